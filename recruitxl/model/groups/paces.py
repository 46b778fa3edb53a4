"""The outlook for groups and caps: one pace for the trial, and one of its own for each group.

Every centre's rate is multiplied by both, patients arrive at those rates, and caps turn some away.
The trial's total and each group's come from that one model. docs/countries.md has the formulas,
and benchmarks/groups/specification.py simulates them a patient at a time.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy import special

from recruitxl.model.groups import posterior
from recruitxl.model.groups.centre_rates import CentreRates
from recruitxl.model.groups.outcomes import Outcomes
from recruitxl.model.groups.posterior import Layer
from recruitxl.model.methods.drift import DEGREES, Drift
from recruitxl.model.methods.steady import Steady
from recruitxl.model.prior import Prior
from recruitxl.model.schedule import Schedule
from recruitxl.trial import Floats
from recruitxl.trial.caps import remaining_by_group

# The sd of the log of a small group's pace about the trial's: `python -m benchmarks.groups real`.
GROUP_SPREAD = 0.5
# The trial's pace keeps at least this part of the outlook's squared scale.
LEAST_SHARED = 0.25
# The logs of the trial's pace at which its distribution is worked out, closest about 0.
_LOGS = 12 * np.sinh(np.linspace(-4, 4, 81)) / np.sinh(4)


@dataclass(frozen=True, eq=False)
class Paces:
    """The outlook's engine `drift`, with the groups' rates as capacity, and the groups' paces."""

    drift: Drift
    centre_rates: CentreRates
    spread: float = GROUP_SPREAD

    @classmethod
    def fit(
        cls, steady: Steady, prior: Prior | None, centre_rates: CentreRates, pooled: Drift
    ) -> Paces:
        """The rates keep the sum of the `pooled` ones, which is what a plan's rate speaks of."""
        if centre_rates.data.size == 1:
            return cls(pooled, centre_rates)
        listed = Schedule.of(steady.trial)
        scale = pooled.rate(listed).sum() / centre_rates.by_centre(listed, centre_rates.mean).sum()
        rate = partial(centre_rates.by_centre, by_source=scale * centre_rates.mean)
        return cls(Drift.fit(steady, prior, rate=rate), centre_rates)

    @cached_property
    def _share(self) -> Floats:
        """Each group's share of the patients so far, with one more for each."""
        n, _, group, size = self.centre_rates.data
        return (np.bincount(group, n, size) + 1) / (n.sum() + size)

    def _group_sd(self, patients: Floats) -> Floats:
        """The sd of each group's log pace, when its sources bring these patients.

        A large group's pace is mostly the trial's. The error in a group's rate is added.
        """
        sources = self.centre_rates
        total, error = sources.by_group(np.column_stack([patients, patients * sources.log_sd])).T
        return np.hypot(self.spread * (1 - self._share), error / (total + 1e-300))

    @cached_property
    def _between_groups(self) -> float:
        """The variance that the groups' paces give to the log of a total, at past shares."""
        patients = self.centre_rates.each.n.copy()
        # A group with no patient yet has the error of a new centre.
        patients[len(self.centre_rates.trial) :] = 1e-9
        return float(self._share**2 @ self._group_sd(patients) ** 2)

    def outcomes(self, schedule: Schedule, horizon: float, *, capped: bool) -> Outcomes:
        """What each group and centre may add. Unless `capped`, the trial's pace ignores caps."""
        sources, drift = self.centre_rates, self.drift
        seen, new, time, luck = self._by_source(schedule, horizon)
        patients = seen + new
        count = posterior.node_count(sources.data.size)
        # The trial's pace has three points to each of a group's nodes.
        z, fine = posterior.normal_scores(count), posterior.normal_scores(3 * count - 2)
        t = self._t_values(seen, new, luck, capped)
        shared = np.interp(special.stdtrit(DEGREES, special.ndtr(fine)), t, _LOGS)
        low, middle, high = np.interp([-1, 0, 1], t, _LOGS)
        # The far upper tail would otherwise rule every mean.
        shared = np.minimum(shared - middle, max(4.0, 2.5 * (high - low)))

        sd = self._group_sd(patients)[:, None] + 1e-6
        nodes = np.sign(z) * np.hypot(shared[::3], sd * z)
        cuts = (nodes[:, None, 1:] + nodes[:, None, :-1]) / 2
        chance = np.ones((len(sd), len(fine), count))
        chance[..., :-1] = special.ndtr((cuts - shared[:, None]) / sd[:, None])
        chance[..., 1:] -= chance[..., :-1].copy()
        nodes += middle - sd**2 / 2
        layer = Layer(sources.layers[0].alpha, special.softmax(-(fine**2) / 2), nodes, chance)
        rate = np.where(time > 0, patients / (time + 1e-300), drift.pace.level * sources.median)
        rates = rate[:, None] * np.exp(nodes)[sources.each.group]
        return Outcomes(sources, schedule, horizon, [layer], [rates])

    def _by_source(self, schedule: Schedule, horizon: float) -> tuple[Floats, ...]:
        """Each source's two `Drift.parts`, its exposure, and the relative variance of its rate."""
        sources = self.centre_rates
        each = schedule.expected(schedule.exposure(sources.steady.clock, horizon))
        time, squares = sources.by_source(schedule, schedule.copies * np.array([each, each**2]))
        luck = squares / (time**2 + 1e-300) / (sources.layers[0].alpha + sources.each.n)
        # A new centre that is shared among the groups has the rate of each for its share of time.
        parts = self.drift.parts(schedule, horizon) / sources.by_centre(schedule, sources.mean)
        return *(sources.by_source(schedule, parts) * sources.mean), time, luck

    def _t_values(self, seen: Floats, new: Floats, luck: Floats, capped: bool) -> Floats:
        """For each of `_LOGS`, the t whose cdf is the chance that the trial's pace is lower.

        It is the outlook's, less the variation that arrivals, centres and groups bring themselves.
        The outlook's trend and spread grow with the patients that it expects. Those whom a cap
        turns away must not count, or centres added to a full group would move the other groups.
        """
        pace, groups = np.exp(_LOGS), self._between_groups
        seen, new = seen[:, None], new[:, None]
        if capped:
            first = self._with_room(seen * pace, np.zeros(seen.shape))
            seen, new = first / pace, self._with_room(new * pace, first) / pace
        total = (seen + new).sum(axis=0) + 1e-9
        growth = self.drift.growth(total)
        medians: dict[str, Any] = {"median": growth * total, "seen": growth * seen.sum(axis=0)}
        law = replace(self.drift.law(0.0, 0.0), **medians)
        centres = np.minimum(luck @ ((seen + new) / total) ** 2, 1.0)
        x = pace * total
        whole = law.log_scale(x) ** 2
        brought = 2 / (x + np.maximum(x, law.median)) + centres + groups
        scale = np.sqrt(np.maximum(whole - brought, LEAST_SHARED * whole))
        # That variation is skewed, and would leave the median below the outlook's.
        return np.maximum.accumulate((np.log(x / law.median) - centres / 3 - groups / 2) / scale)

    def _with_room(self, patients: Floats, taken: Floats) -> Floats:
        """What the caps leave of patients by source (rows), after those already `taken`."""
        sources = self.centre_rates
        left = np.minimum(patients, sources.remaining_cap[:, None] - taken)
        room = remaining_by_group(sources.trial)[:, None] - sources.by_group(taken)
        return left * np.clip(room / (sources.by_group(left) + 1e-100), 0, 1)[sources.each.group]
