"""Seeded future paths of the total, for simulations that build on a forecast.

A forecast says how the total is distributed at each date, and nothing of how dates hang together.
So each date gets its forecast's own quantiles, and only their order among the paths is simulated.
"""

from __future__ import annotations

import heapq
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from numbers import Integral
from typing import Any

import numpy as np
from scipy import special

from recruitxl.errors import InputError, RecruitWarning
from recruitxl.frames import Columns, Tabular
from recruitxl.model.forecasts import TotalForecast
from recruitxl.model.methods.steady import Steady
from recruitxl.model.schedule import Schedule
from recruitxl.trial import Floats, Ints, Trial, When

_MOST_TOTALS = 10**7
# Without a calendar, a single time is reached in this many equal steps.
_STEPS = 12
# The quantiles from which a total's variance is taken, and their normal scores.
_EVEN = (np.arange(200) + 0.5) / 200
_SCORES = special.ndtri(_EVEN)


@dataclass(frozen=True, eq=False, repr=False)
class Paths(Tabular):
    """Simulated running totals: `totals` has a row for each path, and a column for each time.

    `times` are days (or the trial's own unit) after the census, and `dates` are theirs, or None
    where the trial has no census. `to_frame` gives one row for each path and time.
    """

    seed: int
    times: Floats
    dates: tuple[date | None, ...] | None
    totals: Ints

    def __repr__(self) -> str:
        paths, times = self.totals.shape
        return f"Paths({paths} at {times} times, seed={self.seed})"

    def _columns(self) -> Columns:
        paths, times = self.totals.shape
        columns: dict[str, Any] = {"path": np.arange(1, paths + 1).repeat(times).tolist()}
        if self.dates is not None:
            columns["by"] = self.dates * paths
        columns["horizon"] = self.times.tolist() * paths
        return columns | {"total": self.totals.ravel().tolist()}


def simulate(
    total_by: Callable[[float], TotalForecast],
    steady: Steady,
    schedule: Schedule,
    by: When | Iterable[When],
    paths: int,
    seed: int,
) -> Paths:
    """Paths that never fall, and whose totals at each time are the quantiles of `total_by`.

    The `i`-th lowest total at every time has one probability, drawn from the `i`-th of `paths`
    equal slices of 0 to 1. `steady` and `schedule` serve only to say how times hang together.
    """
    trial = steady.trial
    times = _times(trial, by)
    for value, name, least in ((paths, "number of paths", 1), (seed, "seed", 0)):
        if isinstance(value, bool) or not isinstance(value, Integral) or value < least:
            raise InputError(f"The {name} is {value!r}. Give a whole number, {least} or more.")
    if max(paths, len(times)) * len(times) > _MOST_TOTALS:
        raise InputError(
            f"{paths:,} paths at {len(times):,} times are too many to hold. Ask for fewer, and "
            "repeat with other seeds."
        )
    random = np.random.default_rng(seed)
    chances = np.clip((np.arange(paths) + random.random(paths)) / paths, 1e-9, 1 - 1e-9)
    quantiles = np.array([total_by(time).quantiles([*_EVEN, *chances]) for time in times.tolist()])
    even, wanted = np.hsplit(quantiles, [len(_EVEN)])
    covariance = _covariance(steady, schedule, times, even.var(axis=1) / _SCORES.var())
    orders = np.linalg.cholesky(covariance) @ random.standard_normal((len(times), paths))
    rising = np.maximum.accumulate(wanted)
    totals = [np.full(paths, trial.total)]
    for sorted_totals, order in zip(rising, orders, strict=True):
        totals.append(_dealt(sorted_totals, totals[-1], order))
    held = np.count_nonzero(rising - wanted > 1, axis=1).max()
    if held > paths / 100:
        warnings.warn(
            f"The forecast's lower quantiles fall with time, which no path can do, so up to "
            f"{held:,} of the {paths:,} paths lie above them. The outlook has no such fall.",
            RecruitWarning,
            stacklevel=3,
        )
    dates = tuple(map(trial.date_at, times.tolist())) if trial.census else None
    return Paths(int(seed), times, dates, np.transpose(totals[1:]))


def _covariance(steady: Steady, schedule: Schedule, times: Floats, variance: Floats) -> Floats:
    """The covariance of the totals at these times, given the forecast's `variance` at each.

    Arrivals are Poisson, and each centre keeps one rate. Whatever variance that leaves unexplained
    is taken as one pace that all centres share and keep.
    """
    rates = steady.posterior(schedule)
    time_open = np.array([schedule.expected(schedule.exposure(steady.clock, t)) for t in times])
    weighted = schedule.copies * time_open
    mean = weighted @ rates.mean
    own = np.minimum.outer(mean, mean) + (weighted * rates.variance) @ time_open.T
    pace = np.sqrt(np.maximum(variance - np.diag(own), 0.0))
    covariance = own + np.outer(pace, pace)
    # The small addition keeps it positive definite where no centre is open between two times.
    return covariance + np.diag(1e-9 * (np.diag(covariance) + 1))


def _times(trial: Trial, by: When | Iterable[When]) -> Floats:
    """The times asked for; or, for a single one, each month's end up to it."""
    if isinstance(by, Iterable) and not isinstance(by, str):
        times = np.array([trial.horizon(when) for when in by])
        if not len(times) or (np.diff(times) <= 0).any():
            raise InputError("Give at least one date to simulate, in order and each once.")
        return times
    last = trial.horizon(by)
    if trial.census is None or (day := trial.date_at(last)) is None:
        return np.unique(np.linspace(0, last, _STEPS + 1)[1:])
    month = np.timedelta64(1, "M")
    months = np.arange(np.datetime64(trial.census, "M"), np.datetime64(day, "M"), month) + month
    ends = (months.astype("M8[D]") - np.datetime64(trial.census)).astype(float) - 1
    return np.append(ends[ends > 0], last)


def _dealt(totals: Ints, before: Ints, order: Floats) -> Ints:
    """Give each of the sorted totals to the path lowest in `order` that would not fall by it."""
    dealt, waiting = np.empty_like(totals), np.argsort(before, kind="stable").tolist()
    eligible: list[tuple[float, int]] = []
    reached = np.searchsorted(before[waiting], totals, side="right").tolist()
    for total, first, last in zip(totals.tolist(), [0, *reached], reached, strict=False):
        for path in waiting[first:last]:
            heapq.heappush(eligible, (order[path], path))
        dealt[heapq.heappop(eligible)[1]] = total
    return dealt
