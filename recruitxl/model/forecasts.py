"""The two forecasts: the total by a time, and the time to a total."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from scipy import special

from recruitxl import checks
from recruitxl.model import counts
from recruitxl.model.engine import Engine
from recruitxl.model.schedule import Schedule
from recruitxl.trial import Trial, When

T = TypeVar("T")

LEVEL = 0.9
# A wait this many times the trial's own span stands for "never".
FOREVER = 2.0**24
# With this many centres recruiting, the others cannot skew the total enough to matter.
_MANY = 30


class Interval(NamedTuple, Generic[T]):
    """An interval that includes both of its ends."""

    low: T
    high: T


def tails(level: float) -> tuple[float, float]:
    """The probabilities at the ends of the central interval of this level."""
    level = checks.probability(level, "The level")
    return (1 - level) / 2, (1 + level) / 2


def _further(trial: Trial, engine: Engine, schedule: Schedule, horizon: float) -> counts.Law:
    """The engine's law, with the centres that have recruited as a floor under bayes and drift.

    A few very unequal centres make an untried one's rate very skewed. Matching two moments then
    spreads the total downwards too, as if opening a centre could lose patients.
    """
    law = engine.further(schedule, horizon)
    if not isinstance(law, counts.Mixture):
        return law
    tried = schedule.padded(np.minimum(trial.counted, 1.0))
    if not 0 < tried.sum() < min(_MANY, len(schedule)):
        return law
    alone = replace(schedule, copies=schedule.copies * tried)
    return counts.AtLeast(law, engine.further(alone, horizon))


@dataclass(frozen=True)
class TotalForecast:
    """The total number of patients `horizon` after the census, with those already `recruited`.

    `k` is the factor by which the adjustment widened it: 1 under every method but `adjusted`.
    """

    recruited: int
    horizon: float
    k: float
    law: counts.Law = field(repr=False)

    @classmethod
    def of(cls, trial: Trial, engine: Engine, schedule: Schedule, horizon: float) -> TotalForecast:
        law, k = _further(trial, engine, schedule, horizon), engine.widening(schedule, horizon)
        if isinstance(law, counts.NegativeBinomial):
            law = replace(law, k=k)
        return cls(trial.total, horizon, k, law)

    def quantiles(self, p: Sequence[float]) -> list[int]:
        return [self.recruited + int(n) for n in counts.quantile(self.law, p).tolist()]

    def quantile(self, p: float) -> int:
        """The smallest total whose cdf reaches `p`."""
        return self.quantiles([checks.probability(p, "The probability")])[0]

    def interval(self, level: float = LEVEL) -> Interval[int]:
        """The central prediction interval."""
        return Interval(*self.quantiles(tails(level)))

    @property
    def median(self) -> int:
        """The total that is as likely to be passed as not."""
        return self.quantile(0.5)

    def cdf(self, total: float) -> float:
        """The chance of at most this total."""
        further = math.floor(checks.number(total, "The total")) - self.recruited
        if further < 0:
            return 0.0
        return float(special.ndtr(self.law.probit_cdf(np.array([float(further)])))[0])


def first_time(rising: Callable[[float], float], span: float) -> float:
    """When a rising function of time first reaches zero, searching from the scale of `span`."""
    # Imported here because it doubles the time that `import recruitxl` takes.
    from scipy.optimize import brentq

    low, high = 0.0, span
    while rising(high) < 0:
        if high >= span * FOREVER:
            return math.inf
        low, high = high, 2 * high
    return float(brentq(rising, low, high, xtol=1e-13 * high, rtol=1e-12, maxiter=500))


class Waiting(ABC):
    """A forecast of a time after a trial's census, with its intervals and dates."""

    _trial: Trial

    @abstractmethod
    def quantile(self, p: float) -> float:
        """The time by which the target is reached with probability `p`."""

    def interval(self, level: float = LEVEL) -> Interval[float]:
        """The central prediction interval, as times after the census."""
        low, high = tails(level)
        return Interval(self.quantile(low), self.quantile(high))

    @property
    def median(self) -> float:
        """The time by which the target is as likely to be reached as not."""
        return self.quantile(0.5)

    def date_quantile(self, p: float) -> date | None:
        """The date by which the target is reached with probability `p`."""
        return self._trial.date_at(self.quantile(p))

    def date_interval(self, level: float = LEVEL) -> Interval[date | None]:
        """The central prediction interval, as dates."""
        low, high = tails(level)
        return Interval(self.date_quantile(low), self.date_quantile(high))

    @property
    def median_date(self) -> date | None:
        """The date by which the target is as likely to be reached as not."""
        return self.date_quantile(0.5)


@dataclass(frozen=True)
class TimeForecast(Waiting):
    """The time from the census until the total reaches `target`.

    It is 0 for a target already reached. Where centres close it may be infinite, and its date None.
    """

    target: int
    _trial: Trial = field(repr=False)
    engine: Engine = field(repr=False)
    schedule: Schedule = field(repr=False)

    @property
    def _needed(self) -> int:
        return self.target - self._trial.total

    @cached_property
    def _span(self) -> float:
        """A length of time on the trial's own scale, from which searches start."""
        times = np.abs(self.schedule.start)
        return float(times[np.isfinite(times)].max(initial=0.0)) or 1.0

    @cached_property
    def k(self) -> float:
        """The adjustment, taken at the time when the expected total reaches the target."""
        engine, schedule = self.engine, self.schedule
        if self._needed <= 0 or engine.widening(schedule, self._span * FOREVER) == 1:
            return 1.0
        when = first_time(lambda h: engine.by_centre(schedule, h).sum() - self._needed, self._span)
        return engine.widening(schedule, min(when, self._span * FOREVER))

    def _probit(self, time: float) -> float:
        law = _further(self._trial, self.engine, self.schedule, time)
        return -float(law.probit_cdf(np.array([self._needed - 1.0]))[0]) / self.k

    def quantile(self, p: float) -> float:
        """The time by which the target is reached with probability `p`."""
        z = special.ndtri(checks.probability(p, "The probability"))
        if self._needed <= 0:
            return 0.0
        return first_time(lambda time: min(max(self._probit(time) - z, -50.0), 50.0), self._span)

    def cdf(self, time: When) -> float:
        """The chance of reaching the target by this time or date."""
        horizon = self._trial.time_of(time, "The time")
        if horizon < 0 or self._needed <= 0:
            return float(horizon >= 0)
        return float(special.ndtr(self._probit(horizon)))

    @property
    def chance_ever(self) -> float:
        """The chance of reaching the target at all, which is below 1 if every centre closes."""
        return self.cdf(self._span * FOREVER)
