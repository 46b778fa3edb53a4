"""What a trial has done so far: its totals at past dates, its months, and its rates."""

from __future__ import annotations

import calendar
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recruitxl.model.history import period_ends
from recruitxl.trial import DAYS_PER_MONTH, Trial

RECENT_DAYS = 91


class Span(NamedTuple):
    """The patients recruited from the `first` day to the `last`, both included."""

    first: date
    last: date
    recruited: int

    @property
    def rate(self) -> float:
        """Patients a month."""
        return self.recruited * DAYS_PER_MONTH / ((self.last - self.first).days + 1)


def day_at(trial: Trial, time: float) -> date:
    """The day on which a time within the trial's own span falls."""
    day = trial.date_at(time)
    assert day is not None
    return day


def beginning(trial: Trial) -> float:
    """The first opening, or the start of the first patient's day or period if that is earlier."""
    first = min(float(trial.start.min()), 0.0)
    if trial.history is None:
        return first
    undated = trial.first_recruits[trial.history.centre] > 0
    return float(trial.history.start[undated].min(initial=first))


def has_opened(trial: Trial) -> NDArray[np.bool_]:
    """Which centres had opened by the census, whether or not they have closed since."""
    return (trial.start < 0) | (trial.recruited > 0)


def total_between(trial: Trial, time: float) -> tuple[int, int]:
    """The least and the most that the total can have been at a past time.

    They differ inside a period that was counted whole, and where there is no history.
    """
    seen = trial.history
    if time >= 0:
        return trial.total, trial.total
    if seen is None:
        shut, opened = trial.end <= time, trial.start < time
        return int(trial.recruited[shut].sum()), int(trial.recruited[opened].sum())
    return int(seen.count[seen.end <= time].sum()), int(seen.count[seen.start < time].sum())


def reached(trial: Trial, target: int) -> date | None:
    """The last day of the period in which the total reached the target, if the data show one."""
    if trial.history is None or trial.total < target:
        return None
    ends, totals = trial.history.running_total()
    return day_at(trial, float(ends[np.searchsorted(totals, target)]))


def recent(trial: Trial) -> Span | None:
    """The last 91 days, or the whole periods nearest to them; in a younger trial, all of it."""
    if trial.history is None or beginning(trial) >= 0:
        return None
    ends = _exact_times(trial)
    if trial.history.period == "month" and len(ends) > 2 and not _ends_month(day_at(trial, 0)):
        ends = ends[:-1]
    start = ends[np.abs(ends[:-1] - (ends[-1] - RECENT_DAYS)).argmin()]
    return _span(trial, float(start), float(ends[-1]))


def calendar_months(trial: Trial, start: float, end: float) -> list[float]:
    """The edges of the calendar months that cover the times from `start` to `end`."""
    one = np.timedelta64(1, "M")
    first, last = (np.datetime64(day_at(trial, time), "M") for time in (min(start + 1, end), end))
    firsts = np.arange(first, last + 2 * one, one).astype("datetime64[D]")
    return [float(days) - 1 for days in (firsts - np.datetime64(day_at(trial, 0))).astype(int)]


def month_ends(trial: Trial) -> list[float]:
    """The end of each month before the census, or the last time before it with an exact total."""
    if trial.history is None:
        return []
    exact = _exact_times(trial)
    times = calendar_months(trial, exact[0], 0.0)[1:-1]
    places = np.unique(np.searchsorted(exact, times, side="right") - 1)
    return exact[places[places > 0]].tolist()


def months(trial: Trial) -> list[Span]:
    """The patients of each month, or of the whole periods that end in it."""
    if trial.history is None or beginning(trial) >= 0:
        return []
    edges = [beginning(trial), *month_ends(trial), 0.0]
    return [_span(trial, start, end) for start, end in pairwise(edges)]


def straight_line(trial: Trial) -> float:
    """Patients a day, on average since the first opening."""
    age = -beginning(trial)
    return trial.total / age if age > 0 else 0.0


def _exact_times(trial: Trial) -> np.ndarray:
    return np.union1d([beginning(trial), min(float(trial.start.min()), 0.0)], period_ends(trial))


def _ends_month(day: date) -> bool:
    return day.day == calendar.monthrange(day.year, day.month)[1]


def _span(trial: Trial, start: float, end: float) -> Span:
    recruited = total_between(trial, end)[0] - total_between(trial, start)[0]
    return Span(day_at(trial, start) + timedelta(1), day_at(trial, end), recruited)
