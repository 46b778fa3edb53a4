"""What to expect if every centre keeps its average rate so far, and the ranges for a chart."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from recruitxl import frames
from recruitxl.analysis.forecast import LIKELY, Forecast, bands
from recruitxl.answer.results import Results
from recruitxl.answer.section import Section
from recruitxl.errors import InputError
from recruitxl.report.blocks import Block, Paragraph
from recruitxl.report.forecast import fan_chart, text

ADJUSTED = (
    "method", "total_low", "total", "total_high", "date_early", "date", "date_late", "chance",
)  # fmt: skip
_STEPS = 24

section = Section()


@section.figure("adjusted")
def adjusted(results: Results) -> frames.Table:
    """The published adjusted intervals, with plug-in: if every centre keeps its average rate."""
    beside = results.outlook.beside
    if "plugin" not in beside:
        raise InputError("The adjusted interval needs recruits, and there are none yet.")
    return by_method([beside["adjusted"], beside["plugin"]])


def by_method(forecasts: Iterable[Forecast]) -> frames.Table:
    """A row for each. In a trial that has no dates, the days after the census stand for them."""
    rows = []
    for one in forecasts:
        totals = one.total[1:] if one.total else [None] * 3
        days = (
            (one.time[4:] if one.model.trial.census else one.time[1:4]) if one.time else [None] * 3
        )
        rows.append([one.model.method, *totals, *days, one.chance])
    return frames.Table.from_rows(ADJUSTED, rows)


@section.figure("fan")
def fan(results: Results) -> frames.Table:
    """The total at even steps from the census, with its 50% range and its wider one, to chart."""
    outlook = results.outlook
    times = np.unique(np.linspace(0, fan_chart.reach(outlook), _STEPS + 1).round())
    wide, likely = (bands(outlook.model, times, level) for level in (outlook.level, LIKELY))
    ends = {"low": wide.low, "likely_low": likely.low, "total": wide.median}
    ends |= {"likely_high": likely.high, "high": wide.high}
    days = [results.trial.date_at(time) for time in times.tolist()]
    return frames.Table({"date": days, **{name: end.tolist() for name, end in ends.items()}})


@section.shown_on("forecast", "plan")
def _sentence(results: Results) -> list[Block]:
    return [Paragraph(text.if_steady(results.outlook))]
