"""The sheet Centres."""

from __future__ import annotations

import math

from recruitxl.analysis.forecast import Forecast
from recruitxl.excel.workbooks.kit.pages import Page
from recruitxl.excel.workbooks.results.times import reach_of, said, when
from recruitxl.trial import DAYS_PER_MONTH


def write(page: Page, forecast: Forecast) -> None:
    model, trial = forecast.outlook.model, forecast.model.trial
    dated = trial.census is not None
    horizon = reach_of(forecast) if forecast.horizon is None else forecast.horizon
    further = model.engine.by_centre(model.full_schedule, horizon)
    rate = model.steady.posterior(model.schedule).mean
    if len(trial.groups) > 1:
        rate = model.grouped.centre_rates.median
    rate = rate * (DAYS_PER_MONTH if dated else 1)
    headings = [
        *("Centre", "Opened", "Recruited", "Closed", "Days open" if dated else "Time open"),
        "Steady rate" + (", patients a month" if dated else ""),
        f"Its part of the outlook's further recruits by {said(trial, horizon)}",
    ]
    rows = []
    for place, name in enumerate(trial.names):
        start, end = float(trial.start[place]), float(trial.end[place])
        # A clock that starts at the first patient is no opening date, and must not pass for one.
        opened = "not given" if trial.first_recruits[place] else when(trial, start + dated)
        closed = None if math.isinf(end) else when(trial, end)
        known = (trial.recruited[place], closed, trial.exposure[place], rate[place], further[place])
        rows.append([name, "not open" if math.isinf(start) else opened, *known])
    if model.unlisted_centres:
        others = f"{model.unlisted_centres:,} more, in no list"
        rows.append([others, "not open", 0, None, 0, None, further[len(trial) :].sum()])
    time = "count" if dated else "hundredths"
    page.table(
        "A1", headings, rows, ["text left shrink", "", "count", "", time, "hundredths", "tenths"]
    )
    page.sheet.freeze_panes(1, 1)
    page.sheet.repeat_rows(0)
    page.sheet.autofilter(0, 0, len(rows), len(headings) - 1)
    # At the top of a tall row, a heading is clear of its filter button.
    page.row("A1", headings, ["heading top", *["heading top right"] * (len(headings) - 1)])
    page.height(1, 50)
