"""Replay a trial's own events: forecast a later one from points in its past."""

from __future__ import annotations

import math
from collections.abc import Callable
from datetime import date
from typing import NamedTuple

from recruitxl.analysis.events.forecast import Events, events
from recruitxl.errors import InputError
from recruitxl.frames import Rows
from recruitxl.model.fitting import Model
from recruitxl.model.forecasts import LEVEL

CENSUS_SHARES = (0.2, 0.35, 0.5, 0.65)
FINAL_SHARE = 0.8
_FEWEST_EVENTS = 5


class Replay(NamedTuple):
    """The dates forecast for event number `target` from a `census`, and whether they `held`."""

    census: date | None
    observed: int
    target: int
    early: date | None
    median: date | None
    late: date | None
    actual: date | None
    held: bool


def backtest(
    forecast: Events, refit: Callable[[float], Model], level: float = LEVEL
) -> Rows[Replay]:
    """Forecast when 80% of the events so far were in, from when 20, 35, 50 and 65% were.

    `refit` gives the model of recruitment at a time before the census. A past census with under
    five events, or with no rate of recruitment, is passed over. The past knows of events as they
    are recorded today, without the delay in reporting them.
    """
    times, rows = forecast.event_times.tolist(), Rows[Replay](kind=Replay)
    trial, k = forecast.model.trial, math.ceil(FINAL_SHARE * len(times))
    counts = [math.ceil(share * len(times)) for share in CENSUS_SHARES]
    censuses = {times[n - 1] for n in counts if n >= _FEWEST_EVENTS and times[n - 1] < times[k - 1]}
    for census in sorted(censuses):
        try:
            past = events(
                refit(census),
                forecast.target,
                forecast.follow_up,
                event_rate=forecast.event_rate,
                dropout=forecast.dropout,
            )
        except InputError:
            continue
        wait, actual = past.time_to(k), times[k - 1] - census
        early, late = wait.interval(level)
        days = [trial.date_at(census + time) for time in (0, early, wait.median, late, actual)]
        held = early <= actual < late + 1
        rows.append(Replay._make([days[0], past.observed, k, *days[1:], held]))
    return rows
