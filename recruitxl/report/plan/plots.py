"""The chance against extra centres or their cost, the what-ifs, and the centres' funnel plot."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from recruitxl import words
from recruitxl.analysis.forecast import Forecast
from recruitxl.analysis.planning import Centre, Cheapest, Needed, centre_performance
from recruitxl.errors import InputError
from recruitxl.model.fitting import Model
from recruitxl.report import style
from recruitxl.report.forecast import text as forecast_text
from recruitxl.report.plan import text as plan_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_NAMED_CENTRES = 10
_FLAGS = {
    "": ("o", style.BLUE),
    "behind": ("v", style.VERMILION),
    "silent": ("s", style.ORANGE),
    "behind and silent": ("D", style.VERMILION),
}


WhatIfs = Sequence[tuple[str, Forecast]]


def chances(forecast: Forecast, needed: Needed, what_ifs: WhatIfs) -> Figure:
    """The chance of the target against extra centres, and under each what-if if there are any."""
    figure, panels = style.new_figure(1, 2 if what_ifs else 1)
    _draw_curve(panels[0], forecast, needed)
    if what_ifs:
        _draw_what_ifs(panels[1], what_ifs, needed.goal)
    style.title(figure, plan_text.headline(needed))
    if note := forecast_text.unlisted(forecast.model, remedy=False):
        figure.supxlabel(textwrap.fill(note, 135), x=0.01, ha="left", fontsize=11, color=style.INK)
    return figure


def cost(best: Cheapest) -> Figure:
    """The best chance found for each outlay, with the cheapest mix marked."""
    figure, (axes,) = style.new_figure()
    costs, heights, _ = zip(*best.curve, strict=True)
    label = "The best mix for its cost"
    axes.plot(costs, heights, ".-", color=style.BLUE, lw=2.2, ms=9, label=label)
    if best.cost is not None:
        look: dict[str, Any] = {"c": style.ORANGE, "mec": style.INK, "ms": 12, "clip_on": False}
        axes.plot(best.cost, best.chance, "o", label="The cheapest that is enough", **look)
    _chance_axis(axes, best, words.day(best.by) if best.by else "the deadline")
    axes.set_xlim(0, 1.02 * costs[-1] or 1)
    axes.xaxis.set_major_formatter(lambda x, _: plan_text.money(float(x)))
    axes.set_xlabel("Cost of the extra centres and their patients", fontsize=12)
    style.legend_below(figure)
    style.title(figure, plan_text.cheapest_headline(best))
    style.subtitle(axes, [plan_text.how_near(best)])
    return figure


def funnel(model: Model, centres: Sequence[Centre]) -> Figure:
    """Each centre's raw rate against its time open, within the limits of an average centre."""
    numbers = centre_performance.funnel(model)
    if not len(numbers.names):
        raise InputError("No centre has been open yet, so there is no funnel plot to draw.")
    figure, (axes,) = style.new_figure()
    months = numbers.limit_months
    label = "Where an average centre falls, 19 times in 20"
    axes.fill_between(months, numbers.low, numbers.high, color=style.SKY, alpha=0.25, label=label)
    axes.axhline(numbers.mean_rate, color=style.INK, lw=1.2, label="The trial's mean")
    rows = {row.name: row for row in centres}
    kinds = np.array(
        ["closed" if rows[n].status == "closed" else rows[n].flag for n in numbers.names]
    )
    for kind, (marker, colour) in {**_FLAGS, "closed": ("x", style.GREY)}.items():
        if (chosen := kinds == kind).any():
            x, y, label = numbers.months[chosen], numbers.rate[chosen], kind.capitalize() or "Open"
            axes.plot(x, y, marker, color=colour, ms=7, alpha=0.85, label=label, clip_on=False)
    top = 1.08 * max(numbers.rate.max(), 2 * numbers.mean_rate)
    axes.set(xlim=(0, months[-1]), ylim=(-0.06 * top, top))
    flagged = [row.name for row in centres if row.flag]
    _name_points(axes, numbers, flagged[:_NAMED_CENTRES], top)
    axes.set_xlabel("Months open", fontsize=12)
    axes.set_ylabel("Patients a month", fontsize=12)
    style.legend_below(figure)
    open_now = words.count(sum(row.status == "open" for row in centres), "open centre")
    style.title(figure, f"Behind or silent: {len(flagged) or 'none'} of {open_now}.")
    return figure


def _chance_axis(axes: Axes, wanted: Needed | Cheapest, by: str) -> None:
    """Make the upright axis the chance of the target by the deadline, with the goal as a line."""
    goal = f"Goal: {words.level(wanted.goal)}"
    axes.axhline(wanted.goal, color=style.VERMILION, lw=1.4, label=goal)
    axes.set_ylim(0, 1.01)
    axes.yaxis.set_major_formatter("{x:.0%}")
    axes.set_ylabel(f"Chance of {words.count(wanted.target, 'patient')} by {by}", fontsize=12)


def _draw_curve(axes: Axes, forecast: Forecast, answer: Needed) -> None:
    counts, heights = zip(*answer.curve, strict=True)
    axes.plot(counts, heights, color=style.BLUE, lw=2.2, label="The chance")
    label = f"With {words.count(answer.centres, 'extra centre')}"
    axes.plot(answer.centres, answer.chance, "o", c=style.BLUE, ms=9, clip_on=False, label=label)
    _chance_axis(axes, answer, forecast_text.deadline(forecast))
    axes.set_xlim(0, max(counts[-1], 1))
    style.count_ticks(axes.xaxis)
    axes.set_xlabel(f"Extra centres, opening {plan_text.opening(answer)}", fontsize=12)
    axes.legend(frameon=False, fontsize=11)


def _draw_what_ifs(axes: Axes, what_ifs: WhatIfs, goal: float) -> None:
    for place, (name, forecast) in enumerate(what_ifs):
        chance = forecast.chance or 0.0
        axes.barh(place + 0.1, chance, 0.4, color=style.BLUE)
        label = f"{textwrap.shorten(name, 56, placeholder='…')}: {words.chance(chance)}"
        box = {"facecolor": "white", "edgecolor": "none", "pad": 1}
        axes.text(0.01, place - 0.16, label, fontsize=11, parse_math=False, bbox=box)
    axes.axvline(goal, color=style.VERMILION, lw=1.4)
    axes.set(xlim=(0, 1), ylim=(len(what_ifs) - 0.5, -0.6), yticks=[])
    axes.xaxis.set_major_formatter("{x:.0%}")
    axes.set_xlabel("Chance of the target by the deadline", fontsize=12)


def _name_points(
    axes: Axes, numbers: centre_performance.Funnel, names: list[str], top: float
) -> None:
    """Write each name beside its point, lifted on a line where it would cover another."""
    width, taken = numbers.limit_months[-1], list[tuple[float, float]]()
    for name in names:
        place = numbers.names.index(name)
        point = numbers.months[place], numbers.rate[place]
        shown = name if len(name) <= 16 else f"{name[:15]}…"
        x, y = point[0] / width - 0.012, point[1] / top - 0.03
        while any(abs(x - a) < 0.008 * (len(shown) + 2) and abs(y - b) < 0.033 for a, b in taken):
            y += 0.035
        taken.append((x, y))
        line = {"arrowstyle": "-", "color": style.GREY, "lw": 0.6, "shrinkA": 0, "relpos": (1, 0.5)}
        look: dict[str, Any] = {"ha": "right", "va": "center", "fontsize": 10, "parse_math": False}
        axes.annotate(shown, point, (x * width, y * top), arrowprops=line, **look)
