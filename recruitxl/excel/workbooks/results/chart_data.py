"""The sheet Chart data, and the chart of the outlook that is drawn from it."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from xlsxwriter.utility import xl_col_to_name

from recruitxl import words
from recruitxl.analysis.forecast import Bands, Forecast, bands
from recruitxl.excel.workbooks.kit.chart import Fan, fan_chart
from recruitxl.excel.workbooks.kit.pages import Draft
from recruitxl.report.forecast.fan_chart import reach
from recruitxl.trial import DAYS_PER_MONTH, Floats, Trial

_DATE_LABELS = 7
_MOST_HISTORY = 200
_STEPS = 24


def _past(trial: Trial) -> tuple[Floats, list[int]]:
    """The running total before the census, thinned to what a chart can show."""
    if trial.history is None or trial.census is None:
        return np.empty(0), []
    ends, totals = trial.history.running_total()
    keep = np.flatnonzero(ends < 0)[:: math.ceil(len(ends) / _MOST_HISTORY) or 1]
    return ends[keep], totals[keep].tolist()


def write(draft: Draft, outlook: Forecast) -> Any:
    """Add the sheet, and give the chart that is drawn from it."""
    trial = outlook.model.trial
    dated, level = trial.census is not None, words.level(outlook.level)
    times = np.linspace(0, reach(outlook), _STEPS + 1)
    if dated:
        times = np.unique(np.ceil([*times, min(outlook.horizon or 0, times[-1])]))
    ends, totals = _past(trial)
    blanks: list[Any] = [None] * len(ends)
    wide, likely = (bands(one.model, times, one.level) for one in (outlook, outlook.likely))
    # Recruitment stops at the target, and so do the bands.
    top = math.inf if outlook.target is None else max(outlook.target, trial.total)
    wide, likely = (Bands(times, *np.minimum(one[1:], top)) for one in (wide, likely))
    low, high = np.minimum(wide.low, likely.low), np.maximum(wide.high, likely.high)
    flat, points = [0] * len(ends), [*ends.tolist(), *times.tolist()]
    columns: dict[str, tuple[str, list[Any]]] = {
        "times": ("Date", list(map(trial.date_at, points))) if dated else ("Time", points),
        "low": (f"{level} low", [*totals, *low]),
        "lower": ("From there to the 50% range", [*flat, *(likely.low - low)]),
        "middle": ("Width of the 50% range", [*flat, *(likely.high - likely.low)]),
        "upper": (f"From there to {level} high", [*flat, *(high - likely.high)]),
        "median": ("Median", [*blanks, *wide.median]),
        "now": ("At the census", [*blanks, trial.total]),
    }
    length = len(ends) + len(times)
    if totals:
        columns["actual"] = ("Recruited", [*totals, trial.total])
    if outlook.target is not None:
        columns["target"] = ("Target", [outlook.target] * length)
    if dated and outlook.horizon is not None:
        tops = np.maximum(high, outlook.target or 0)
        due = times == math.ceil(outlook.horizon)
        upright = [height if here else None for height, here in zip(tops, due, strict=True)]
        columns["deadline"] = ("Deadline", [*blanks, *upright])
    page = draft.page("Chart data", [16] * len(columns), landscape=True)
    styles = ["left" if dated else "left hundredths", *["count"] * len(columns)]
    page.table("A1", [heading for heading, _ in columns.values()], [], styles)
    for place, (_, values) in enumerate(columns.values()):
        for row, value in enumerate(values, 2):
            # A blank that was written would be kept in the chart as 0.
            if value is not None:
                page.put(f"{xl_col_to_name(place)}{row}", value, styles[place])
    page.sheet.freeze_panes(1, 1)
    page.sheet.repeat_rows(0)
    letters = zip(columns, map(xl_col_to_name, range(len(columns))), strict=True)
    fan = Fan(**{key: page.reference(f"{at}2:{at}{length + 1}") for key, at in letters})
    span = times[-1] - min(ends, default=0)
    months = math.ceil(span / DAYS_PER_MONTH / _DATE_LABELS)
    return fan_chart(draft, fan, (820, 390), f"{level} range", dated=dated, months=months)
