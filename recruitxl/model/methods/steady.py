"""The `plugin` and `adjusted` methods: steady rates, with α and μ at their estimates."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from recruitxl.model import rates
from recruitxl.model.counts import NegativeBinomial
from recruitxl.model.curve import Clock
from recruitxl.model.schedule import Schedule
from recruitxl.trial import Floats, Trial


@dataclass(frozen=True)
class Steady:
    """Mountain and Sherlock's forecast, with or without their adjustment."""

    trial: Trial
    clock: Clock
    exposure: Floats
    alpha: float
    mean_rate: float
    adjust: bool

    def posterior(self, schedule: Schedule) -> rates.Rates:
        """The rate of each centre in the schedule."""
        if len(schedule) == len(self.exposure):
            return self._own
        n = schedule.padded(self.trial.counted.astype(float))
        return rates.posterior(n, schedule.padded(self.exposure), self.alpha, self.mean_rate)

    @cached_property
    def _own(self) -> rates.Rates:
        n = self.trial.counted.astype(float)
        return rates.posterior(n, self.exposure, self.alpha, self.mean_rate)

    def further(self, schedule: Schedule, horizon: float) -> NegativeBinomial:
        posterior = self.posterior(schedule)
        w = schedule.exposure(self.clock, horizon)
        return NegativeBinomial(*schedule.moments(posterior.mean, posterior.variance, w))

    def widening(self, schedule: Schedule, horizon: float) -> float:
        if not self.adjust:
            return 1.0
        posterior = self.posterior(schedule)
        w = schedule.exposure(self.clock, horizon)
        added = rates.estimation_variance(
            posterior,
            schedule.padded(self.exposure),
            schedule.padded((self.trial.start <= 0).astype(float)) > 0,
            schedule.copies * schedule.expected(w),
        )
        return float(
            rates.widening(*schedule.moments(posterior.mean, posterior.variance, w), added)
        )

    def by_centre(self, schedule: Schedule, horizon: float) -> Floats:
        w = schedule.expected(schedule.exposure(self.clock, horizon))
        return schedule.copies * w * self.posterior(schedule).mean
