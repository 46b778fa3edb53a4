"""Each centre's rate given its group's, and the groups that new centres join."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from recruitxl.model import rates
from recruitxl.model.groups import laplace, posterior
from recruitxl.model.groups.posterior import Data, Layer
from recruitxl.model.methods.drift import MOST_ALPHA
from recruitxl.model.methods.steady import Steady
from recruitxl.model.prior import Prior
from recruitxl.model.schedule import Schedule
from recruitxl.trial import Floats, Trial
from recruitxl.trial.caps import remaining_by_centre, remaining_by_group


@dataclass(frozen=True, eq=False)
class CentreRates:
    """The posterior rate of each source of patients, in patients a day.

    The sources are the trial's own centres, and then one for each group's new centres together.
    """

    method: str
    steady: Steady
    prior: Prior | None

    @property
    def trial(self) -> Trial:
        """The trial. Without groups it counts as one group."""
        return self.steady.trial

    @cached_property
    def data(self) -> Data:
        """The recruits, exposure and group of each of the trial's centres."""
        trial, exposure = self.trial, self.steady.exposure
        group = np.zeros(len(trial), np.int64) if trial.group is None else trial.group
        return Data(trial.counted.astype(float), exposure, group, max(len(trial.groups), 1))

    @cached_property
    def fit(self) -> laplace.GroupFit | None:
        """The maximum-likelihood fit; None without two groups and a recruit."""
        return laplace.maximise(*self.data) if self.data.size > 1 and self.data.n.any() else None

    @cached_property
    def layers(self) -> list[Layer]:
        """The groups' rates as the method sees them."""
        data, prior = self.data, self.prior or Prior()
        if self.method == "drift":
            return posterior.given_nothing(data, self.steady.alpha, prior, MOST_ALPHA**-0.5)
        best, tau = self.fit or self.steady, self.fit.tau if self.fit else 0.0
        if self.method == "plugin":
            return posterior.at_estimates(data, best.alpha, best.mean_rate, tau)
        if self.method == "adjusted":
            return posterior.given_alpha(data, best.alpha)
        return posterior.given_nothing(data, best.alpha, prior)

    @cached_property
    def each(self) -> Data:
        """The recruits, exposure and group of each source."""
        n, t, group, size = self.data
        none = np.zeros(size)
        return Data(np.append(n, none), np.append(t, none), np.append(group, range(size)), size)

    @cached_property
    def rates(self) -> list[Floats]:
        """In each layer, each source's mean rate (rows) at each of its group's nodes."""
        n, t, group, _ = self.each
        n, t = n[:, None, None], t[:, None, None]
        return [
            rates.posterior(n, t, layer.alpha, np.exp(layer.log_rate)[group]).mean[..., 0]
            for layer in self.layers
        ]

    @cached_property
    def median(self) -> Floats:
        """Each source's mean rate, with its group's at its median."""
        shares = np.array([layer.weight.sum() for layer in self.layers])
        return shares @ [rate[:, rate.shape[1] // 2] for rate in self.rates]

    @cached_property
    def log_sd(self) -> Floats:
        """The sd of each source's log rate that comes from its group's, given the trial's mean."""
        alpha, weight, log_rate, chance = self.layers[0]
        if self.data.size == 1:
            return np.zeros(len(self.median))
        logs = (log_rate - log_rate[:, [log_rate.shape[1] // 2]])[..., None]
        variance = (chance @ logs**2 - (chance @ logs) ** 2)[..., 0] @ weight / weight.sum()
        _, t, group, _ = self.each
        middle = np.exp(log_rate[group, log_rate.shape[1] // 2])
        return np.sqrt(np.maximum(variance, 0.0))[group] * alpha / (alpha + middle * t)

    @cached_property
    def mean(self) -> Floats:
        """Each source's mean rate, with its log taken as normal about that of the `median`."""
        return self.median * np.exp(self.log_sd**2 / 2)

    @cached_property
    def remaining_cap(self) -> Floats:
        """The most that each source's own cap lets it add."""
        return np.append(remaining_by_centre(self.trial), np.full(self.data.size, np.inf))

    def typical(self, schedule: Schedule) -> Floats:
        """The posterior median rate of each centre in a schedule, in patients a day."""
        return self.by_centre(schedule, self.median)

    def shares(self, schedule: Schedule) -> Floats:
        """The share of each new centre (rows) that goes to each group.

        One with no group of its own is shared as the centres are that can go on recruiting.
        """
        own, size, group = len(self.trial), self.data.size, self.data.group
        if len(schedule) == own:
            return np.zeros((0, size))
        ends = schedule.end[slice(own) if schedule.first_row is None else schedule.first_row[:own]]
        free = remaining_by_group(self.trial)[group] > 0
        for staying in (free & np.isinf(ends), free & (ends > 0), free, np.ones(own, bool)):
            if staying.any():
                break
        ways = np.vstack([np.eye(size), np.bincount(group, staying, size) / staying.sum()])
        return ways[np.full(len(schedule), schedule.joins)[own:]]

    def by_source(self, schedule: Schedule, amounts: Floats) -> Floats:
        """Amounts for each centre of a schedule (last axis), summed for each source."""
        own = len(self.trial)
        new = amounts[..., own:] @ self.shares(schedule)
        return np.concatenate([amounts[..., :own], new], axis=-1)

    def by_centre(self, schedule: Schedule, by_source: Floats) -> Floats:
        """Values by source, for each centre of a schedule."""
        own = len(self.trial)
        return np.append(by_source[:own], self.shares(schedule) @ by_source[own:])

    def by_group(self, values: Floats) -> Floats:
        """The sums of values by source (rows) over each group."""
        return self._members @ values

    @cached_property
    def _members(self) -> Floats:
        return np.eye(self.data.size)[:, self.each.group]
