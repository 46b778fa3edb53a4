"""When extra centres could open in a running trial, and how fast, where the user has not said."""

from __future__ import annotations

import math
from datetime import date

from recruitxl.analysis.progress import so_far
from recruitxl.trial import DAYS_PER_MONTH, Trial, When

# The whole months that it takes to find, contract and train a new centre. This is an assumption.
SET_UP_MONTHS = 3


def timing(
    trial: Trial, open_on: When | None = None, pace: float | None = None
) -> tuple[When | None, float | None]:
    """The day on which the first extra centre opens, and how many open a month from then.

    With no day, it follows three whole months of set-up. With neither, the pace is that at which
    the trial opened its own centres. A pace of None opens them all on the day. A trial with no
    dates, or with no centre open yet, keeps what was given.

    >>> trial = Trial.from_counts([9, 4, 1, 0], [91, 60, 45, 30], census="2026-06-30")
    >>> timing(trial)
    (datetime.date(2026, 10, 1), 2.0)
    """
    opened = trial.start[so_far.has_opened(trial)]
    if open_on is not None or trial.census is None or not len(opened):
        return open_on, pace
    if pace is None:
        months = max(float(opened.max() - opened.min()) / DAYS_PER_MONTH, 1.0)
        pace = float(max(math.floor(len(opened) / months + 0.5), 1))
    year, month = divmod(12 * trial.census.year + trial.census.month + SET_UP_MONTHS, 12)
    return (date(year, month + 1, 1) if year <= date.max.year else date.max), pace
