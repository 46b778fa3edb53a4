"""Sums over a trial's history: its periods, its counts by span of time, and its pauses."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from recruitxl.model.curve import Clock
from recruitxl.trial import Floats, History, Trial

# Shorter gaps are weekends and holidays. A gap counts if chance would rarely give one so long.
_SHORTEST_PAUSE = 14
_PAUSE_CHANCE = 0.01


class Pause(NamedTuple):
    """A span in which no centre recruited, and the patients that steady rates would have given."""

    start: float
    end: float
    expected: float


def timed(trial: Trial) -> History | None:
    """The history of the patients that a fit counts; None if it cannot show change over time."""
    if trial.history is None:
        return None
    counted = trial.history.where(trial.history.end > trial.start[trial.history.centre])
    return counted if len(counted.count) and len(period_ends(trial)) > 1 else None


def period_ends(trial: Trial) -> Floats:
    """The times after the first opening at which the history gives exact totals, up to 0."""
    assert trial.history is not None
    first = min(float(trial.start.min()), 0.0)
    if trial.history.period == "month" and trial.census is not None:
        census = np.datetime64(trial.census)
        opening, last = (census + np.array([int(first), 0], "m8[D]")).astype("datetime64[M]")
        month = np.timedelta64(1, "M")
        months = np.arange(opening, last + month, month)
        ends = (months.astype("datetime64[D]") - census).astype(float) - 1
    elif trial.history.period not in ("day", "week"):
        seen = trial.history
        ends = np.unique([seen.start, seen.end])
        # Totals are exact only where no count runs across.
        begun = np.searchsorted(np.sort(seen.start), ends)
        ends = ends[begun == np.searchsorted(np.sort(seen.end), ends, "right")]
    else:
        step = 7.0 if trial.history.period == "week" else 1.0
        anchor = trial.history.end.min(initial=0.0)
        ends = np.arange(anchor - step * np.ceil((anchor - first) / step), 0.0, step)
    return np.append(ends[(ends > first) & (ends < 0)], 0.0)


def shares(trial: Trial, clock: Clock, seen: History, low: Floats, high: Floats) -> Floats:
    """The part of each record's exposure that lies from `low` to `high` (records by spans)."""
    opened = trial.start[seen.centre][:, None]
    start = seen.start[:, None]
    end = np.minimum(seen.end, np.maximum(trial.end[seen.centre], seen.start + 1))[:, None]
    inside = clock.between(opened, np.maximum(start, low), np.minimum(end, high))
    return inside / clock.between(opened, start, end)


def pauses(trial: Trial, clock: Clock, rates: Floats) -> list[Pause]:
    """The gaps in recruitment that centres with these rates would hardly leave by chance."""
    if trial.history is None or not len(trial.history.count):
        return []
    ends, first = np.unique(trial.history.end, return_index=True)
    resumed = np.append(trial.history.start[first][1:], 0.0)
    gaps = []
    for place in np.flatnonzero(resumed - ends >= _SHORTEST_PAUSE):
        start, end = float(ends[place]), float(resumed[place])
        expected = float(rates @ clock.between(trial.start, start, np.minimum(trial.end, end)))
        if len(ends) * np.exp(-expected) < _PAUSE_CHANCE:
            gaps.append(Pause(start, end, expected))
    return gaps
