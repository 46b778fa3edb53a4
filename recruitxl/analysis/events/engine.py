"""The distribution of further events. docs/events.md has the formulas and their reasons.

Where the data agree with one constant hazard of the event and one of leaving, that is the model.
As the evidence against it grows, the forecast leans on recent events and widens.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special

from recruitxl.analysis.events.cohort import Cohort
from recruitxl.model.fitting import Model
from recruitxl.model.forecasts import FOREVER
from recruitxl.trial import Floats

# An assumed event rate counts for as much as this many events.
ASSUMED_EVENTS = 10.0
# Recruitment is followed along these normal scores of its forecast, at these multiples of a
# span of time. Both are fixed, so that more recruits can only mean more events.
_SCORES = np.linspace(-3.0, 3.0, 25)
_CHANCES = special.ndtr(_SCORES).tolist()
_WEIGHTS = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()
_SPANS = 2.0 ** np.array([-4, -3, -2, -1.5, -1, -0.5, 0, 0.5, 1, 1.5, 2, 3, 4, 6, 12])


class Constants(NamedTuple):
    """How far the forecast leaves a constant hazard, given overwhelming evidence against one."""

    # What happened a share d of the trial's age ago has the weight exp(-forgetting × d).
    forgetting: float = 2.0
    # The weight, on the log scale, of events going on at their recent pace.
    pace_weight: float = 0.5
    # The standard deviation that is added to the log of the hazard.
    hazard_sd: float = 0.2


CONSTANTS = Constants()


class Hazard(NamedTuple):
    """Events and leavers a day at risk, and what else the past says about future events.

    `shape` is that of the gamma distribution of the event's hazard. `pace` is the events a day in
    the later half of the trial so far, and `pace_weight` how much it counts.
    """

    event: float
    leaving: float
    shape: float
    pace: float
    pace_weight: float


def estimate(
    cohort: Cohort, p_value: float, leaving: float, assumed: float | None, constants: Constants
) -> Hazard:
    """The hazard, from a cohort, the p-value of its test of constancy, and any `assumed` hazard."""
    # The statistic on two degrees of freedom, less what chance would give it.
    excess = max(-2 * math.log(max(p_value, 1e-300)) - 2, 0.0)
    evidence = excess / (excess + 6)
    age = -float(cohort.entered.min(initial=0.0)) or 1.0
    fading, spell = evidence * constants.forgetting / age, cohort.until - cohort.entered
    weight = np.exp(fading * cohort.until)
    exposure = weight @ (spell * special.exprel(-fading * spell))
    prior, prior_exposure = (ASSUMED_EVENTS, ASSUMED_EVENTS / assumed) if assumed else (0.0, 0.0)
    events, squares = (prior + (weight[cohort.event] ** power).sum() for power in (1, 2))
    recent = np.count_nonzero(cohort.event & (cohort.until > -age / 2))
    return Hazard(
        event=float(events / (exposure + prior_exposure)),
        leaving=leaving,
        shape=float(1 / (squares / events**2 + evidence * constants.hazard_sd**2)),
        pace=(recent + 0.5) / (age / 2),
        pace_weight=evidence * constants.pace_weight,
    )


class Arrivals(NamedTuple):
    """Further recruits, who come at `rate` from `start` to `stop`: a row for each path."""

    start: Floats
    stop: Floats
    rate: Floats

    @classmethod
    def of(cls, model: Model, room: int, span: float) -> Arrivals:
        """Quantiles of a model's forecast, straight between fixed times, that stop at `room`."""
        totals = [[model.trial.total] * len(_CHANCES)]
        for spans in _SPANS.tolist():
            if totals[-1][0] < model.trial.total + room:
                totals.append(model.total_by(span * spans).quantiles(_CHANCES))
        times = np.append(0.0, span * _SPANS[: len(totals) - 1])
        paths = np.maximum.accumulate(np.array(totals, float).T - model.trial.total, axis=1)
        rate, taken = np.diff(paths) / np.diff(times), np.diff(np.minimum(paths, room))
        return cls(times[:-1], times[:-1] + taken / np.where(rate > 0, rate, 1.0), rate)

    def by(self, time: float) -> Floats:
        """The recruits on each path by a time."""
        return (self.rate * np.maximum(np.minimum(time, self.stop) - self.start, 0.0)).sum(axis=1)


def at_least(k: Floats, patients: float, expected: Floats | float, shape: float) -> Floats:
    """The chance that `k` or more of some patients have an event, for `k` from 1 to `patients`.

    `expected` of them would at the estimated hazard, whose error is a gamma factor of this `shape`.
    The k-th event comes when the cumulative hazard reaches the k-th smallest of that many unit
    exponentials, which is taken as gamma too. With many patients this is the negative binomial.
    """
    mean = special.psi(patients + 1) - special.psi(patients + 1 - k)
    variance = special.zeta(2, patients + 1 - k) - special.zeta(2, patients + 1)
    with np.errstate(divide="ignore", over="ignore"):
        cumulative = -np.log1p(-np.minimum(expected / patients, 1.0))
        ratio = shape * variance / (mean * cumulative)
    return special.betainc(mean**2 / variance, shape, 1 / (1 + ratio))


@dataclass(frozen=True, eq=False)
class Engine:
    """Further events, from those at risk and the recruits to come. Times are after the census."""

    cohort: Cohort
    hazard: Hazard
    arrivals: Arrivals
    follow_up: float
    age: float

    @cached_property
    def _staying(self) -> tuple[Floats, Floats]:
        """For each patient at risk, the chance of still being so at the census, and at the end."""
        cohort, rate = self.cohort, self.hazard.event + self.hazard.leaving
        seen, ends = cohort.until[cohort.at_risk], cohort.ends[cohort.at_risk]
        return np.exp(rate * seen), np.exp(rate * (seen - ends))

    def _steady(self, time: float) -> Floats:
        """The events expected on each path if both hazards stay as they are."""
        arrivals, rate = self.arrivals, self.hazard.event + self.hazard.leaving
        now, finally_ = self._staying
        old = len(now) - np.maximum(now * math.exp(-rate * time), finally_).sum()
        completing = math.exp(-rate * self.follow_up)

        def pending(since: Floats) -> Floats:
            """Of one recruit a day from `since` on, those whose event or leaving is yet to come."""
            followed = np.minimum(np.maximum(time - since, 0.0), self.follow_up)
            return -np.expm1(-rate * followed) / rate - followed * completing

        waiting = (arrivals.rate * (pending(arrivals.start) - pending(arrivals.stop))).sum(axis=1)
        new = arrivals.by(time) * (1 - completing) - waiting
        return np.maximum(old + new, 0.0) * self.hazard.event / rate

    @cached_property
    def _limits(self) -> tuple[Floats, Floats]:
        return self._steady(0.0), self._steady(self.age * FOREVER)

    def expected(self, time: float) -> Floats:
        """The further events expected by a time, on each path of recruitment."""
        weight, (unreported, ever) = self.hazard.pace_weight, self._limits
        line = np.minimum(unreported + self.hazard.pace * time, ever)
        return self._steady(time) ** (1 - weight) * line**weight

    def _patients(self, time: float) -> Floats:
        return len(self._staying[0]) + np.floor(self.arrivals.by(time) + 1e-6)

    @cached_property
    def most(self) -> int:
        """How many patients could yet have an event."""
        return int(self._patients(self.age * FOREVER).max())

    def chance(self, k: Floats, time: float) -> Floats:
        """The chance of at least `k` further events by a time, for each `k` of 1 or more."""
        if not self.most:
            return np.zeros(k.shape)
        k = k[..., None]
        each = at_least(np.minimum(k, self.most), self.most, self.expected(time), self.hazard.shape)
        return np.minimum((each * (k <= self._patients(time))) @ _WEIGHTS, 1.0)
