"""Each group's total and rate."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from recruitxl import words
from recruitxl.analysis.planning.by_group import GroupForecast
from recruitxl.analysis.planning.details import Details
from recruitxl.analysis.planning.openings import NO_GROUPS
from recruitxl.errors import InputError
from recruitxl.report import style
from recruitxl.report.groups import text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def by_group(details: Details) -> Figure:
    """Each group's total by the deadline against its cap, and its rate beside that."""
    if not details.groups:
        raise InputError(NO_GROUPS)
    rows = details.groups
    figure, (totals, rates) = style.new_figure(1, 2)
    figure.set_figheight(max(6.75, 0.22 * len(rows) + 1.5))
    totals.get_subplotspec().get_gridspec().set_width_ratios([2, 1])  # type: ignore[union-attr]
    y, size = np.arange(len(rows)), 9 if len(rows) <= 12 else 6
    draw_totals(totals, rows, details.forecast.level, size)
    rate, low, high = zip(*((row.rate, row.rate_low, row.rate_high) for row in rows), strict=True)
    rates.hlines(y, low, high, color=style.SKY, lw=size - 1)
    rates.plot(rate, y, "o", color=style.BLUE, ms=size)
    rates.set(xlim=(0, None), ylim=totals.get_ylim())
    names = [f"{textwrap.shorten(r.group, 30, placeholder='…')} ({r.centres:,})" for r in rows]
    totals.set_yticks(y, names, parse_math=False)
    rates.set_yticks(y, [""] * len(rows))
    style.count_ticks(totals.xaxis)
    totals.set_xlabel(f"Patients by {text.deadline(details)}", fontsize=12)
    totals.set_ylabel("Group (centres)", fontsize=12)
    rates.set_xlabel("Patients per centre per month so far", fontsize=12)
    style.legend_below(figure)
    likely = [cap.name for cap in details.caps if cap.kind == "group" and cap.chance >= 0.5]
    who = words.listed(likely) if len(likely) <= 4 else f"{len(likely)} groups"
    note = f" Likely to be at the cap by then: {who}." if likely else ""
    style.title(figure, f"Each group's patients by {text.deadline(details)}.{note}")
    return figure


def draw_totals(axes: Axes, rows: Sequence[GroupForecast], level: float, size: float) -> None:
    """A bar of each group's patients so far, with its forecast as a dot of this `size`."""
    y = np.arange(len(rows))
    _, _, recruited, _, _, _, caps, low, median, high = zip(*rows, strict=True)
    axes.barh(y, recruited, 0.6, color=style.GREY, alpha=0.55, label="Recruited")
    axes.hlines(y, low, high, color=style.SKY, lw=size - 1, label=f"{words.level(level)} range")
    axes.plot(median, y, "o", color=style.BLUE, ms=size, label="Expected")
    # A cap far beyond every forecast would squeeze the rest against the axis.
    if near := [(cap, g) for g, cap in enumerate(caps) if 0 < (cap or 0) <= 1.3 * max(high)]:
        look: dict[str, Any] = {"color": style.VERMILION, "ms": 2.4 * size, "mew": 2}
        axes.plot(*zip(*near, strict=True), "|", label="Cap", **look)
    axes.set(xlim=(0, None), ylim=(len(rows) - 0.4, -0.6))
