"""Groups under `drift`: their part in its spread, and its law laid out so that caps can cut it."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy import special

from recruitxl.model.drift import DEGREES, Drift, Further
from recruitxl.model.groups import posterior
from recruitxl.model.groups.centre_rates import CentreRates
from recruitxl.model.groups.posterior import Layer
from recruitxl.model.prior import Prior
from recruitxl.model.schedule import Schedule
from recruitxl.model.steady import Steady
from recruitxl.trial import Floats

# A t's scale times this is the sd of the normal with the same 90% interval.
_AS_SD = float(special.stdtrit(DEGREES, 0.95) / special.ndtri(0.95))
_LEAST_SWING = 0.02


@dataclass(frozen=True)
class GroupDrift(Drift):
    """Drift, with the groups' rates as capacity, and the doubt in them for new centres."""

    centre_rates: CentreRates

    @classmethod
    def among(
        cls, steady: Steady, prior: Prior | None, centre_rates: CentreRates, plain: Drift
    ) -> GroupDrift:
        """The rates keep the sum of the `plain` ones, which is what a plan's rate speaks of."""
        listed = Schedule.of(steady.trial)
        scale = plain.rate(listed).sum() / centre_rates.typical(listed).sum()
        found = Drift.fit(steady, prior, rate=partial(_scaled, centre_rates, scale))
        return cls(**vars(found), centre_rates=centre_rates)

    def further(self, schedule: Schedule, horizon: float) -> Further:
        parts = np.array(self.parts(schedule, horizon))
        return law(self, self.centre_rates, *by_source(self.centre_rates, schedule, parts))


def _scaled(centre_rates: CentreRates, scale: float, schedule: Schedule) -> Floats:
    return scale * centre_rates.typical(schedule)


def by_source(centre_rates: CentreRates, schedule: Schedule, patients: Floats) -> Floats:
    """Patients by centre (last axis), gathered into rows."""
    return (
        centre_rates.by_source(schedule, patients / centre_rates.typical(schedule))
        * centre_rates.median
    )


def law(drift: Drift, centre_rates: CentreRates, seen: Floats, new: Floats) -> Further:
    """Drift's law for these parts by source, with the doubt in the groups' rates."""
    found = drift.law(float(seen.sum()), float(new.sum()))
    if centre_rates.data.size == 1 or not drift.untried:
        return found
    amount, doubt = _doubt(centre_rates, new)
    variance = ((amount * doubt / amount.sum()) ** 2).sum() / _AS_SD**2
    return replace(found, untried=max(found.untried, variance))


def _doubt(centre_rates: CentreRates, patients: Floats) -> tuple[Floats, Floats]:
    """Each group's patients, and the sd of their log that comes from the group's rate."""
    logs = np.log(
        centre_rates.by_group((patients / centre_rates.median)[:, None] * centre_rates.rates[0])
        + 1e-200
    )
    z = posterior.normal_scores(logs.shape[1])
    low, middle, high = np.transpose([np.interp([-1.645, 0, 1.645], z, row) for row in logs])
    return np.exp(middle), (high - low) / 3.29


def rates(centre_rates: CentreRates, schedule: Schedule, horizon: float, mean: Floats) -> Floats:
    """The rate at which each source (rows) brings its `mean`; its own, if it has no time to."""
    w = schedule.copies * schedule.expected(schedule.exposure(centre_rates.clock, horizon))
    w = centre_rates.by_source(schedule, w)
    return np.where(w > 0, mean / (w + 1e-300), centre_rates.median)[:, None]


def nodes(centre_rates: CentreRates, law: Further, mean: Floats) -> tuple[Layer, Floats]:
    """A layer, and the factor on each source's rate at its nodes, that give about drift's `law`.

    Each source brings its `mean` of the median, times a swing common to all, whose log is Student's
    t, and times one of its group's own, whose log is normal.
    """
    alpha, z = (
        centre_rates.layers[0].alpha,
        posterior.normal_scores(posterior.node_count(centre_rates.data.size)),
    )
    median = law.median + 1e-9
    # The scale of the law, less what counts at steady rates have of themselves.
    steady = median + float(
        mean[: len(centre_rates.trial)] ** 2 @ (1 / (alpha + centre_rates.data.n))
    )
    whole = float(law.log_scale(np.array([median]))[0]) ** 2
    swing = max(math.sqrt(max(whole - steady / (_AS_SD * median) ** 2, 0.0)), _LEAST_SWING)
    amount, doubt = _doubt(centre_rates, mean)
    own = (1 - amount / amount.sum()) * np.hypot(doubt, _AS_SD * min(swing, 1.0)) + 1e-6
    # The common swing has three points to each node.
    fine = posterior.normal_scores(3 * len(z) - 2)
    common = swing * special.stdtrit(DEGREES, special.ndtr(fine))
    logs = np.sign(z) * np.hypot(common[::3], own[:, None] * z)
    cuts = (logs[:, None, 1:] + logs[:, None, :-1]) / 2
    chance = posterior.bin_chances((cuts - common[:, None]) / own[:, None, None])
    layer = Layer(alpha, special.softmax(-(fine**2) / 2), logs, chance)
    widest = min(max(4.0, 5 * swing), 12.0)
    return layer, np.exp(np.clip(logs, -widest, widest))[centre_rates.each.group]
