"""The `bayes` method: the plug-in forecast averaged over the posterior of α and μ on a grid."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from recruitxl.model import rates
from recruitxl.model.counts import Mixture
from recruitxl.model.curve import Clock
from recruitxl.model.methods.grid import GRID, Grid, posterior_grid
from recruitxl.model.prior import Prior
from recruitxl.model.schedule import Schedule
from recruitxl.trial import Floats, Trial


@dataclass(frozen=True)
class Bayes:
    """Steady rates, with the uncertainty in α and μ carried into the forecast."""

    clock: Clock
    grid: Grid
    # The rates at each grid point of the trial's centres and, last, of a centre with no data.
    known: rates.Rates

    @classmethod
    def fit(cls, trial: Trial, clock: Clock, prior: Prior, size: tuple[int, int] = GRID) -> Bayes:
        """Lay the grid over the posterior."""
        n, t = np.append(trial.counted, 0.0), np.append(clock.past(trial), 0.0)
        grid = posterior_grid(n, t, prior, size)
        return cls(clock, grid, rates.posterior(n, t, grid.alpha, grid.mean_rate))

    def further(self, schedule: Schedule, horizon: float) -> Mixture:
        mean, variance = (schedule.extended(values) for values in self.known[:2])
        w = schedule.exposure(self.clock, horizon)
        return Mixture(self.grid.weight, *schedule.moments(mean, variance, w))

    def widening(self, schedule: Schedule, horizon: float) -> float:
        return 1.0

    def by_centre(self, schedule: Schedule, horizon: float) -> Floats:
        w = schedule.expected(schedule.exposure(self.clock, horizon))
        return schedule.copies * w * schedule.extended(self.grid.weight @ self.known.mean)
