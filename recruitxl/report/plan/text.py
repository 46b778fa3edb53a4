"""The extra centres needed and the cheapest mix, in words."""

from __future__ import annotations

import math

from recruitxl import words
from recruitxl.analysis.planning import Cheapest, Needed

_NONE_NEEDED = "No extra centres are needed: the chance is already {} or more."


def headline(needed: Needed) -> str:
    """The centres needed, or the best that can be had."""
    goal, chance = words.level(needed.goal), percent(needed.chance, needed.goal)
    if needed.extra_centres == 0:
        return _NONE_NEEDED.format(goal)
    extra = words.count(needed.centres, "extra centre")
    if needed.extra_centres is not None:
        return (
            f"To raise the chance to {goal}, open {extra} {opening(needed)}: that gives {chance}."
        )
    best = f"The best chance is {chance}, " + (f"with {extra}." if needed.centres else "as it is.")
    if not needed.candidates:
        return f"No number of extra centres is enough if they open {opening(needed)}. {best}"
    return (
        f"No number of extra centres, up to {needed.candidates:,} opening {opening(needed)}, "
        f"raises the chance to {goal}. {best}"
    )


def opening(needed: Needed) -> str:
    """Where and when the extra centres open."""
    day = words.day(needed.open_on) if needed.open_on else "the day after the census"
    together = needed.pace is None or needed.extra_centres == 1
    when = f"on {day}" if together else f"at {needed.pace:g} a month from {day}"
    return when if needed.group is None else f"in {needed.group} {when}"


def percent(chance: float, goal: float) -> str:
    """A chance, with enough decimals that one short of the goal does not seem to reach it."""
    if abs(chance - goal) >= 0.01 or not 0.01 <= chance <= 0.99:
        return words.chance(chance)
    decimals = next((n for n in (1, 2, 3) if round(100 * chance, n) < 100 * goal), 1)
    return f"{chance:.{decimals}%}"


def money(cost: float) -> str:
    """A cost, in whatever currency the table of groups uses."""
    return f"{cost:,.0f}" if cost >= 100 or cost.is_integer() else f"{cost:.3g}"


def cheapest_headline(best: Cheapest) -> str:
    """The mix and its cost, or the best that can be had."""
    goal, chance = words.level(best.goal), percent(best.chance, best.goal)
    centres = words.count(sum(row.centres for row in best.mix), "extra centre")
    if best.cost is None:
        if not best.mix:
            return f"No extra centre can open and recruit in time, so the chance stays {chance}."
        return (
            f"No mix of the centres on offer raises the chance to {goal}. With all {centres} it is "
            f"{chance}."
        )
    if not best.mix:
        return _NONE_NEEDED.format(goal)
    where = words.listed([f"{row.centres:,} in {row.group}" for row in best.mix])
    if best.cost == sum(row.centres for row in best.mix):
        return f"To raise the chance to {goal}, open {centres}: {where}. That gives {chance}."
    return (
        f"The cheapest way {'' if best.proved else 'found '}to raise the chance to {goal} is "
        f"{centres}: {where}. That costs {money(best.cost)} and gives {chance}."
    )


def how_near(best: Cheapest) -> str:
    """How far from the best an answer may be; nothing where it is proved."""
    if best.proved or not best.cost or best.least_cost is None:
        return ""
    gap = max(math.ceil(100 * (1 - best.least_cost / best.cost)), 1)
    return (
        f"There are too many mixes to try them all. By estimate, none that is enough costs over "
        f"{gap}% less."
    )


def mix_rows(best: Cheapest) -> list[list[str]]:
    """A heading, and a row for each group with extra centres."""
    rows = [["Group", "Extra centres", "Opening", "Patients added", "Cost"]]
    for row in best.mix:
        opens = words.day(row.opens) if row.opens else ""
        rows.append([row.group, f"{row.centres:,}", opens, f"{row.patients:,.0f}", money(row.cost)])
    return rows
