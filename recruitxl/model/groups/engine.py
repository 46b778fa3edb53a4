"""The engine of a trial with groups or caps, under any of the four methods."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar, cast

import numpy as np

from recruitxl.model.drift import Drift
from recruitxl.model.engine import Engine
from recruitxl.model.forecasts import FOREVER, TotalForecast
from recruitxl.model.groups import pace_effects
from recruitxl.model.groups.capped_drift import CappedDrift
from recruitxl.model.groups.caps import Cut, Matched
from recruitxl.model.groups.centre_rates import CentreRates
from recruitxl.model.groups.outcomes import Outcomes
from recruitxl.model.prior import Prior
from recruitxl.model.schedule import Schedule
from recruitxl.model.steady import Steady
from recruitxl.trial import Floats

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Grouped:
    """Forecasts by convolution over centres and groups.

    `base` is the method's own engine, which gives the total without caps. It is None where that
    total is itself the convolution: for steady rates that differ between groups.
    """

    centre_rates: CentreRates
    base: Engine | None
    # Each job's last question and answer, since a total and its chance ask for the same.
    _last: dict[str, tuple[Schedule, float, Any]] = field(default_factory=dict, repr=False)

    @classmethod
    def fit(cls, method: str, steady: Steady, prior: Prior | None, plain: Engine) -> Grouped:
        """`plain` is the method's engine for one pool with no cap, wherever that has a use."""
        centre_rates = CentreRates.of(method, steady, prior)
        if centre_rates.data.size == 1 or (
            method == "plugin" and centre_rates.fit and not centre_rates.fit.tau
        ):
            return cls(centre_rates, plain)
        if isinstance(plain, Drift):
            return cls(
                centre_rates, pace_effects.GroupDrift.among(steady, prior, centre_rates, plain)
            )
        return cls(centre_rates, None)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_last": {}}

    def _kept(self, job: Callable[[Schedule, float], T], schedule: Schedule, horizon: float) -> T:
        last = self._last.get(job.__name__)
        if last is None or last[0] is not schedule or last[1] != horizon:
            last = self._last[job.__name__] = schedule, horizon, job(schedule, horizon)
        return cast(T, last[2])

    def outcomes(self, schedule: Schedule, horizon: float) -> Outcomes:
        """What each group and centre may add."""
        return self._kept(self._outcomes, schedule, horizon)

    def further(self, schedule: Schedule, horizon: float) -> Cut:
        """The law has any adjustment already made."""
        return self._kept(self._further, schedule, horizon)

    def _outcomes(self, schedule: Schedule, horizon: float) -> Outcomes:
        centre_rates, layers, rates = (
            self.centre_rates,
            self.centre_rates.layers,
            self.centre_rates.rates,
        )
        if isinstance(self.base, Drift):
            parts = pace_effects.by_source(
                centre_rates, schedule, self.base.by_centre(schedule, horizon)
            )
            layer, factors = pace_effects.nodes(
                centre_rates, self.base.further(schedule, horizon), parts
            )
            layers, rates = (
                [layer],
                [pace_effects.rates(centre_rates, schedule, horizon, parts) * factors],
            )
        return Outcomes(centre_rates, schedule, horizon, layers, rates)

    def _further(self, schedule: Schedule, horizon: float) -> Cut:
        outcomes, everyone = (
            self.outcomes(schedule, horizon),
            list(range(self.centre_rates.data.size)),
        )
        if self.base is None:
            return _convolved(outcomes, everyone)
        own = TotalForecast.of(self.centre_rates.trial, self.base, schedule, horizon).law
        room = float(outcomes.room.sum())
        if not outcomes.binds.any():
            return Cut(own, room)
        if isinstance(self.base, Drift):
            return Cut(own, room, CappedDrift(self.base, self.centre_rates, schedule, horizon))
        capped, uncapped = (outcomes.law(everyone, capped=cut) for cut in (True, False))
        return Cut(own, room, Matched(capped, uncapped, own))

    def of_group(self, schedule: Schedule, horizon: float, group: int) -> Cut:
        """The law of one group's further patients."""
        if self.centre_rates.data.size == 1:
            return self.further(schedule, horizon)
        return _convolved(self.outcomes(schedule, horizon), [group])

    def remaining_cap(self, schedule: Schedule) -> float:
        """The most further patients that the caps allow; infinite unless it is they that end it."""
        span = np.abs(schedule.start[np.isfinite(schedule.start)]).max(initial=0.0) or 1.0
        outcomes = self.outcomes(schedule, float(span) * FOREVER)
        ended = outcomes.binds.any() or self.centre_rates.trial.listed_end is not None
        return float(outcomes.room.sum()) if ended else np.inf

    def widening(self, schedule: Schedule, horizon: float) -> float:
        return 1.0 if self.base is None else self.base.widening(schedule, horizon)

    def by_centre(self, schedule: Schedule, horizon: float) -> Floats:
        outcomes = self.outcomes(schedule, horizon)
        capped = outcomes.expected(capped=True)
        if self.base is None:
            return capped
        own = self.base.by_centre(schedule, horizon)
        return np.where(capped < outcomes.expected(capped=False), np.minimum(own, capped), own)


def _convolved(outcomes: Outcomes, groups: list[int]) -> Cut:
    capped = outcomes.law(groups, capped=True) if outcomes.binds[groups].any() else None
    return Cut(outcomes.law(groups, capped=False), float(outcomes.room[groups].sum()), capped)
