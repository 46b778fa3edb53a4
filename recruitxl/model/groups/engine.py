"""The engine of a trial with groups or caps, under any of the four methods."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from recruitxl.model.forecasts import FOREVER, TotalForecast
from recruitxl.model.groups.caps import Cut, Matched
from recruitxl.model.groups.centre_rates import CentreRates
from recruitxl.model.groups.outcomes import Outcomes
from recruitxl.model.groups.paces import Paces
from recruitxl.model.methods.drift import Drift
from recruitxl.model.methods.engine import Engine
from recruitxl.model.methods.steady import Steady
from recruitxl.model.prior import Prior
from recruitxl.model.schedule import Schedule
from recruitxl.trial import Floats
from recruitxl.trial.caps import has_caps


@dataclass(frozen=True, eq=False)
class Grouped:
    """Forecasts by convolution over centres and groups.

    `base` is the method's engine for one pool, which gives the total without caps. It is None where
    groups differ, and that total is itself the convolution. The outlook also has `paces`.
    """

    centre_rates: CentreRates
    base: Engine | None
    paces: Paces | None = None
    # What was worked out for the last schedule and horizon: a total and its chance need the same.
    _last: dict[str, Any] = field(default_factory=dict, repr=False, init=False)

    @classmethod
    def fit(cls, method: str, steady: Steady, prior: Prior | None, pooled: Engine) -> Grouped:
        """`pooled` is the method's engine for one pool with no cap, wherever that has a use."""
        rates = CentreRates(method, steady, prior)
        alike = rates.data.size == 1 or (method == "plugin" and rates.fit and not rates.fit.tau)
        paces = Paces.fit(steady, prior, rates, pooled) if isinstance(pooled, Drift) else None
        return cls(rates, pooled if alike else None, paces)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_last": {}}

    @property
    def uncapped(self) -> Engine | None:
        """The engine whose `by_centre` is the method's own before caps, if there is one."""
        return self.paces.drift if self.paces else self.base

    @property
    def _everyone(self) -> list[int]:
        return list(range(self.centre_rates.data.size))

    def _kept(self, schedule: Schedule, horizon: float) -> dict[str, Any]:
        if self._last.get("schedule") is not schedule or self._last["horizon"] != horizon:
            self._last.clear()
            self._last.update(schedule=schedule, horizon=horizon)
        return self._last

    def outcomes(self, schedule: Schedule, horizon: float) -> Outcomes:
        """What each group and centre may add within the horizon."""
        kept, rates = self._kept(schedule, horizon), self.centre_rates
        if "outcomes" not in kept:
            kept["outcomes"] = (
                self.paces.outcomes(schedule, horizon, capped=has_caps(rates.trial))
                if self.paces
                else Outcomes(rates, schedule, horizon, rates.layers, rates.rates)
            )
        return kept["outcomes"]

    def further(self, schedule: Schedule, horizon: float) -> Cut:
        """The distribution of further recruits within the horizon, with any adjustment made."""
        kept = self._kept(schedule, horizon)
        if "further" not in kept:
            kept["further"] = self._further(schedule, horizon)
        return kept["further"]

    def _further(self, schedule: Schedule, horizon: float) -> Cut:
        trial, everyone = self.centre_rates.trial, self._everyone
        outcomes = free = self.outcomes(schedule, horizon)
        if self.paces and has_caps(trial):
            free = self.paces.outcomes(schedule, horizon, capped=False)
        room = float(outcomes.room.sum())
        capped = outcomes.law(everyone, capped=True) if outcomes.binds.any() else None
        if self.base is None:
            return Cut(free.law(everyone, capped=False), room, capped)
        own = TotalForecast.of(trial, self.base, schedule, horizon).law
        if len(everyone) > 1:
            # Plug-in groups that do not differ: under caps, the sum of what each group is given.
            return Cut(own, room, capped)
        return Cut(own, room, capped and Matched(capped, free.law(everyone, capped=False), own))

    def for_search(self, schedule: Schedule, horizon: float) -> Cut:
        """`further` at half the cost, for a search over times.

        It is not held below the law without caps, which moves a chance by under 0.001.
        """
        if self.base is not None:
            return self.further(schedule, horizon)
        outcomes = self.outcomes(schedule, horizon)
        return Cut(outcomes.law(self._everyone, capped=True), float(outcomes.room.sum()))

    def of_group(self, schedule: Schedule, horizon: float, group: int) -> Cut:
        """The distribution of one group's further recruits within the horizon."""
        if self.centre_rates.data.size == 1:
            return self.further(schedule, horizon)
        outcomes = self.outcomes(schedule, horizon)
        capped = outcomes.law([group], capped=True) if outcomes.binds[group] else None
        return Cut(outcomes.law([group], capped=False), float(outcomes.room[group]), capped)

    def remaining_cap(self, schedule: Schedule) -> float:
        """The most further patients that the caps allow; infinite unless it is they that end it."""
        span = np.abs(schedule.start[np.isfinite(schedule.start)]).max(initial=0.0) or 1.0
        rates = self.centre_rates
        outcomes = Outcomes(rates, schedule, float(span) * FOREVER, rates.layers, rates.rates)
        ended = outcomes.binds.any() or rates.trial.listed_end is not None
        return float(outcomes.room.sum()) if ended else np.inf

    def widening(self, schedule: Schedule, horizon: float) -> float:
        """The adjustment k, which only one pool of centres has."""
        return 1.0 if self.base is None else self.base.widening(schedule, horizon)

    def by_centre(self, schedule: Schedule, horizon: float) -> Floats:
        """Each centre's expected further recruits within the horizon, under the caps."""
        outcomes = self.outcomes(schedule, horizon)
        capped = outcomes.expected(capped=True)
        if self.uncapped is None:
            return capped
        own = self.uncapped.by_centre(schedule, horizon)
        return np.where(capped < outcomes.expected(capped=False), np.minimum(own, capped), own)
