"""The extra centres that would give the chance wanted, and the cheapest mix of them by group."""

from __future__ import annotations

from dataclasses import fields
from typing import Any

from recruitxl import frames, words
from recruitxl.analysis.planning import Cheapest, Needed, centres_needed, cheapest, openings
from recruitxl.analysis.planning.needed import CHANCE
from recruitxl.answer.results import Results, computed
from recruitxl.answer.section import Section
from recruitxl.answer.sections.headline import by_method
from recruitxl.errors import InputError, Use
from recruitxl.report.blocks import Block, Heading, Paragraph, Table
from recruitxl.report.plan import text

_SHOWN_POINTS = 8
# More groups than this would crowd page one.
_NAMED_GROUPS = 6

section = Section()


def goal(results: Results) -> float:
    """The chance wanted."""
    return results.settings.get("chance", CHANCE)


def is_asked(results: Results) -> bool:
    """Whether there is a target, and a deadline still to come."""
    return results.outlook.chance is not None


def _question(results: Results) -> dict[str, Any]:
    results.need(target=True, deadline=True)
    results.need_time_left()
    outlook, most = results.outlook, results.settings.most
    asked = {"target": outlook.target, "by": outlook.horizon, "chance": goal(results)}
    return asked | {"open_on": results.open_on} | ({} if most is None else {"most": most})


@computed
def needed(results: Results) -> Needed:
    """The fewest extra centres."""
    pace, group = results.settings.pace, results.settings.in_group
    return centres_needed(results.outlook.model, **_question(results), pace=pace, group=group)


@computed
def mix(results: Results) -> Cheapest:
    """The cheapest extra centres by group."""
    results.settings.refuse(("pace", "in_group"), "so was ", Use("cheapest"), ". Leave one out")
    return cheapest(results.outlook.model, **_question(results))


@section.figure(
    "centres needed", "target", "deadline", label="Extra centres needed", none="no number is enough"
)
def extra_centres(results: Results) -> int | None:
    """The fewest extra centres that give the chance wanted; with `cheapest`, those of the mix."""
    if not results.settings.cheapest:
        return needed(results).extra_centres
    extra = mix(results).extra
    return None if extra is None else sum(extra.values())


@section.figure("centres curve", "target", "deadline")
def curve(results: Results) -> frames.Table:
    """The chance in time against the number of extra centres."""
    return frames.Table.of(needed(results))


@section.figure("cheapest", "target", "deadline")
def mix_table(results: Results) -> frames.Table:
    """How many extra centres to open in each group, at the least cost."""
    return frames.Table.of(mix(results))


def is_behind(results: Results) -> bool:
    """Whether the trial is likely to be late, or short of both its target to date and the goal."""
    progress, chance = results.progress, results.chance
    if results.settings.cheapest and not results.trial.groups:
        raise InputError(openings.NO_GROUPS)
    if progress.days_left <= 0 or chance is None or chance >= goal(results):
        return False
    return chance < 0.5 or results.trial.total < round(progress.target_to_date)


def advice(results: Results) -> list[Block]:
    """The extra centres for page one of the report, if the trial is behind."""
    if not is_behind(results):
        return []
    if results.settings.cheapest:
        said = [_short_mix(mix(results))]
    else:
        fewest = needed(results)
        said = [text.headline(fewest)]
        if fewest.extra_centres is not None and results.open_on is None:
            said.append("That is the best case: centres that open later bring fewer patients.")
        said += [one for one in (openings.UNCAPPED, openings.UNLIMITED) if one in fewest.warnings]
    if extra_centres(results) is not None and results.outlook.model.unlisted_centres:
        said.append("The extra centres are on top of those assumed above.")
    return [Heading("Extra centres needed", 2), Paragraph(words.joined(said))]


def _short_mix(chosen: Cheapest) -> str:
    if chosen.cost is None or len(chosen.mix) <= _NAMED_GROUPS:
        return text.cheapest_headline(chosen)
    centres = sum(row.centres for row in chosen.mix)
    return (
        f"To raise the chance to {words.level(chosen.goal)}, open {centres:,} extra centres in "
        f'{len(chosen.mix):,} groups, at a cost of {text.money(chosen.cost)}. See "Where to add '
        'centres".'
    )


@section.shown_on("body")
def _where(results: Results) -> list[Block]:
    if not (results.settings.cheapest and is_behind(results) and mix(results).mix):
        return []
    chosen = mix(results)
    note = Paragraph(words.joined([text.how_near(chosen), *chosen.warnings]), "Note")
    return [Heading("Where to add centres"), Table.of(text.mix_rows(chosen)), note]


def _is_wanted_in_plan(results: Results) -> bool:
    """A plan gives the centres needed where it can. To ask for more than that is refused."""
    settings = results.settings
    if (by := results.question[1]) is not None:
        openings.deadline(results.trial, by)
    own = {"chance", "most", "cheapest"}
    own |= set() if settings.add_centres or settings.what_if else {"open_on", "pace", "in_group"}
    if own & {*settings} - settings.stored:
        results.need(target=True, deadline=True)
    return is_asked(results)


@section.shown_on("plan")
def _plan(results: Results) -> list[Block]:
    if not _is_wanted_in_plan(results):
        return []
    if results.settings.cheapest:
        chosen = mix(results)
        said = words.joined([text.cheapest_headline(chosen), text.how_near(chosen)])
        return [Paragraph(said), *([Table.of(text.mix_rows(chosen))] if chosen.mix else [])]
    fewest = needed(results)
    if fewest.extra_centres == 0 or not fewest.candidates:
        return [Paragraph(text.headline(fewest))]
    top = fewest.curve[-1].extra_centres
    steps = {round(top * step / (_SHOWN_POINTS - 2)) for step in range(_SHOWN_POINTS - 1)}
    counts = sorted(steps | {fewest.centres, max(fewest.centres - 1, 0)})
    chances = (text.percent(fewest.chance_with(count), fewest.goal) for count in counts)
    rows = [["Extra centres", *(f"{count:,}" for count in counts)], ["Chance", *chances]]
    return [Paragraph(text.headline(fewest)), Table.of(rows)]


def warnings(results: Results) -> tuple[str, ...]:
    """What to know about the extra centres."""
    if not is_asked(results):
        return ()
    return (mix if results.settings.cheapest else needed)(results).warnings


def _fields(result: Needed | Cheapest) -> dict[str, Any]:
    values = {part.name: getattr(result, part.name) for part in fields(result) if part.repr}
    if isinstance(result, Cheapest):
        values["mix"] = [row._asdict() for row in result.mix]
    return values | {"curve": [point._asdict() for point in result.curve]}


def _keys(results: Results) -> dict[str, Any]:
    fewest = needed(results)
    best = fewest.chance if fewest.extra_centres is None else None
    keys: dict[str, Any] = {"extra_centres": fewest.extra_centres, "best_chance": best}
    return keys | ({"cheapest": _fields(mix(results))} if results.settings.cheapest else {})


@section.json_of("plan")
def _plan_keys(results: Results) -> dict[str, Any]:
    # Null means that no number is enough, so those keys are left out where nobody asked.
    if not _is_wanted_in_plan(results):
        return {"needed": None}
    own = needed(results.under(results.model.method))
    return {"needed": _fields(own), **by_method(results, _keys, drift=True)}


@section.json_of("report")
def _report_keys(results: Results) -> dict[str, Any]:
    behind = is_behind(results)
    keys: dict[str, Any] = {"extra_centres": extra_centres(results) if behind else None}
    if results.settings.cheapest:
        keys["cheapest"] = _fields(mix(results)) if behind else None
    return keys
