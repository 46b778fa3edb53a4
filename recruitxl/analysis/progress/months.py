"""Planned, actual and forecast patients in each calendar month, and as running totals."""

from __future__ import annotations

from datetime import date
from itertools import pairwise
from typing import NamedTuple

from recruitxl import words
from recruitxl.analysis.forecast import Forecast
from recruitxl.analysis.progress import so_far
from recruitxl.analysis.progress.targets import TargetCurve, whole
from recruitxl.frames import Rows
from recruitxl.model.forecasts import tails


class Month(NamedTuple):
    """The patients of the `month` that ends on this date, and the running totals by then.

    In the month of the census, `actual` runs up to the census and `forecast` is the rest.
    `forecast_low` and `forecast_high` are the range of the running total. A figure that does not
    apply, or that the data cannot give, is None.
    """

    month: date
    planned: int | None
    actual: int | None
    forecast: int | None
    planned_total: int | None
    actual_total: int | None
    forecast_total: int | None
    forecast_low: int | None
    forecast_high: int | None


def by_month(
    asked: Forecast, plan: TargetCurve | None = None, start: float | None = None
) -> Rows[Month]:
    """The months from `start` to the deadline, or to the target's date if that is later.

    `start` is in days from the census, and is the trial's beginning unless given. Monthly figures
    are differences of whole running totals, so that each column adds up. A week or other period
    that was counted whole belongs to the month in which it ends.
    """
    model, trial, level, rows = asked.model, asked.model.trial, asked.level, []
    start = so_far.beginning(trial) if start is None else start
    wait = asked.time.median if asked.time and not words.is_remote(asked.time.median) else 0.0
    end = max(asked.horizon or 0.0, wait)
    planned_before, actual_before, forecast_before = 0, 0, trial.total
    for opens, closes in pairwise(so_far.calendar_months(trial, start, end)):
        planned = whole(plan.at(closes)) if plan else None
        actual = forecast = actual_total = median = low = high = None
        if opens < 0 and trial.history is not None:
            actual_total = so_far.total_between(trial, closes)[0]
            actual, actual_before = actual_total - actual_before, actual_total
        elif opens < 0 <= closes and trial.total:
            actual_total = trial.total
        if closes > 0:
            median, low, high = model.total_by(closes).quantiles([0.5, *tails(level)])
            forecast, forecast_before = median - forecast_before, median
        month, totals = so_far.day_at(trial, closes), (planned, actual_total, median, low, high)
        in_month = None if planned is None else planned - planned_before
        rows.append(Month(month, in_month, actual, forecast, *totals))
        planned_before = planned or 0
    return Rows(rows)
