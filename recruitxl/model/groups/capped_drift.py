"""Caps under `drift`, whose trend and spread grow with the patients that it expects.

Those whom a cap turns away must not count, or centres added to a full group would move the rest.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from recruitxl.model.drift import Drift
from recruitxl.model.groups import caps, pace_effects
from recruitxl.model.groups.centre_rates import CentreRates
from recruitxl.model.groups.outcomes import Outcomes
from recruitxl.model.schedule import Schedule
from recruitxl.trial import Floats
from recruitxl.trial.caps import remaining_by_group

# Logs of an outcome over its median, closest where the law is steepest.
_LOGS = 12 * np.sinh(np.linspace(-5, 5, 201)) / np.sinh(5)


class CappedDrift(caps.Matched):
    """The law under caps, matched to that of a trial with no more capacity than it has room."""

    def __init__(
        self, drift: Drift, centre_rates: CentreRates, schedule: Schedule, horizon: float
    ) -> None:
        self._drift, self._seats = drift, centre_rates
        self._seen, new = pace_effects.by_source(
            centre_rates, schedule, np.array(drift.parts(schedule, horizon))
        )
        first = self._with_room(self._seen[:, None])
        seen, kept = first[:, 0], (first + self._with_room(new[:, None], first))[:, 0] + 1e-6
        self._flat, self._smaller = (
            kept.sum(),
            pace_effects.law(drift, centre_rates, seen, kept - seen),
        )
        self._scores = self._smaller.probit_cdf(self._smaller.median * np.exp(_LOGS) - 2 / 3)
        growth, everyone = drift.growth(self._flat), list(range(centre_rates.data.size))
        layer, factors = pace_effects.nodes(centre_rates, self._smaller, growth * kept)
        capped, uncapped = (
            Outcomes(centre_rates, schedule, horizon, [layer], [rates]).law(everyone, capped=cut)
            for cut, parts in ((True, self._seen + new), (False, kept))
            for rates in [
                pace_effects.rates(centre_rates, schedule, horizon, growth * parts) * factors
            ]
        )
        super().__init__(capped, uncapped, self._smaller)

    def _with_room(self, patients: Floats, taken: Floats | None = None) -> Floats:
        """What the caps leave of patients by source (rows), after those `taken`."""
        centre_rates = self._seats
        taken = np.zeros((len(patients), 1)) if taken is None else taken
        left = np.minimum(patients, centre_rates.remaining_cap[:, None] - taken)
        room = remaining_by_group(centre_rates.trial)[:, None] - centre_rates.by_group(taken)
        return (
            left
            * np.clip(room / (centre_rates.by_group(left) + 1e-100), 0.0, 1.0)[
                centre_rates.each.group
            ]
        )

    def probit_cdf(self, n: Floats) -> Floats:
        """If `n` with caps is as likely as `x` without, the capacity that counts is `n/x` of it."""
        z, law = super().probit_cdf(n), self._smaller
        luck = np.exp(np.interp(z, self._scores, _LOGS))
        x = law.median * luck
        share = (n + 2 / 3) / x
        growth = self._drift.growth(share * self._flat)
        seen = self._with_room(self._seen[:, None] * growth * luck).sum(axis=0) / luck
        # Counts stay on the scale of `x`, as the convolution has their chance variation already.
        laws = zip(growth * self._flat, seen / share, law.patients / share, x[:, None], strict=True)
        own = [
            replace(law, median=m, seen=s, patients=p).probit_cdf(at - 2 / 3)
            for m, s, p, at in laws
        ]
        return z + np.concatenate(own) - law.probit_cdf(x - 2 / 3)
