"""The plug-in and adjusted forecasts of a whole sample at once, and the truth that judges them."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from recruitxl import checks
from recruitxl.analysis.simulation.sample import Sample
from recruitxl.errors import InputError
from recruitxl.model import counts, forecasts, likelihood, rates
from recruitxl.model.curve import Clock
from recruitxl.model.schedule import Schedule
from recruitxl.trial import Floats

# Beyond this probit a tail's chance is too near underflow to be inverted.
_FAR_SCORE = 20.0


class Question(NamedTuple):
    """The further recruits within `horizon`, or else the time to `more` of them."""

    horizon: float | None
    more: int | None

    @classmethod
    def checked(cls, horizon: float | None, more: int | None) -> Question:
        if more is None and horizon is not None:
            return cls(checks.positive(horizon, "The horizon"), None)
        if horizon is None and more is not None:
            return cls(None, checks.patients(more, "The number of further patients"))
        raise InputError(
            "Give either horizon, to study the count that many days after the census, or more, "
            "to study the time to that many further patients."
        )


class Batch:
    """The trials of a sample that have a recruit, fitted. Trials are the last axis of a result."""

    def __init__(self, drawn: Sample) -> None:
        some = drawn.recruited.any(axis=1)
        self.sample = sample = drawn if some.all() else drawn._where(np.flatnonzero(some))
        template = sample.design._template
        self._clock, self._schedule = Clock(template), Schedule.of(template)
        self.opened = template.start <= 0
        self._all_running = bool(self.opened.all() and np.isinf(template.end).all())
        self._span = max(sample.design.census, sample.design.planned_over)
        self.n, self.t = sample.recruited.astype(float), sample.exposure
        if len(sample):
            self.estimate = likelihood.maximise(self.n, self.t)
            self.posterior = rates.posterior(self.n, self.t, *self.estimate)

    def quantiles(self, question: Question, p: Floats, adjust: bool) -> Floats:
        """Further recruits or times, with a row for each of `p`."""
        column = p[:, None]
        if question.horizon is not None:
            k = self._widening(question.horizon) if adjust else 1.0
            law = counts.NegativeBinomial(*self._moments(question.horizon), k)
            return counts.quantile(law, column)
        assert question.more is not None
        more, z = question.more, special.ndtri(column) * np.ones(len(self.n))
        if self._all_running:
            m, v = self._moments(1.0)
            z *= self._widening(more / m) if adjust else 1.0
            if np.abs(z).max() < _FAR_SCORE:
                return _pearson(z, more, m, v)
        elif adjust:
            due = self._first(lambda h: self._moments(h)[0] >= more, z[0].shape)
            z *= self._widening(self._finite(due))
        short = np.array(more - 1.0)
        return self._first(
            lambda h: -counts.NegativeBinomial(*self._moments(h)).probit_cdf(short) >= z, z.shape
        )

    def true_cdf(self, question: Question, value: Floats) -> Floats:
        """Given the true rates, the chance that the count or the time is at most `value`."""
        if question.more is not None:
            return special.pdtrc(question.more - 1, self.true_mean(self._finite(value)))
        assert question.horizon is not None
        chance = special.pdtr(np.maximum(value, 0.0), self.true_mean(question.horizon))
        return np.where(value < 0, 0.0, chance)

    def true_mean(self, horizon: Floats | float) -> Floats:
        """Given the true rates, the further recruits to expect."""
        return np.vecdot(self.sample.rates, self._exposure(horizon))

    def _exposure(self, horizon: Floats | float) -> Floats:
        return self._schedule.exposure(self._clock, np.asarray(horizon)[..., None])  # type: ignore[arg-type]

    def _moments(self, horizon: Floats | float) -> tuple[Floats, Floats]:
        posterior = self.posterior
        return self._schedule.moments(posterior.mean, posterior.variance, self._exposure(horizon))

    def _widening(self, horizon: Floats | float) -> Floats:
        w = self._exposure(horizon)
        added = rates.estimation_variance(self.posterior, self.t, self.opened, w)
        return rates.widening(*self._moments(horizon), added)

    def _finite(self, time: Floats) -> Floats:
        return np.where(np.isinf(time), self._span * forecasts.FOREVER, time)

    def _first(self, reached: Callable[[Floats], np.ndarray], shape: tuple[int, ...]) -> Floats:
        """The first time at which each test comes true, by halving on a log scale; or infinity."""
        high, stride = np.full(shape, self._span * forecasts.FOREVER), 2.0**64
        ever = reached(high)
        while stride > 1 + 1e-9:
            stride **= 0.5
            high = np.where(reached(high / stride), high / stride, high)
        return np.where(ever, high, np.inf)


def _pearson(z: Floats, more: int, m: Floats, v: Floats) -> Floats:
    """Times with probits `z`, where the summed rate has mean `m` and variance `v` for good.

    T v/m is beta-prime (more, m²/v); where v = 0, T m is gamma. Each is read from the nearer tail.
    """
    late, nearer = z > 0, special.ndtr(-np.abs(z))
    # Beyond this size the two laws differ by less than the inverse's rounding.
    size = m * m / np.maximum(v, m * m / (1e8 * more))
    share = special.betaincinv(np.where(late, size, more), np.where(late, more, size), nearer)
    with np.errstate(divide="ignore", over="ignore"):
        return size / m * np.where(late, (1 - share) / share, share / (1 - share))
