"""The time to a target under groups or caps, where each try is a whole convolution."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy import special

from recruitxl.model.forecasts import FOREVER, TimeForecast, first_time
from recruitxl.model.groups.engine import Grouped
from recruitxl.trial.caps import remaining_by_group

# The search ends at a step of this share of the time, which leaves an error far smaller.
_LAST_STEP = 2e-2
# A usual rise in the probit as the log of the time rises by 1.
_SLOPE = 8.0


@dataclass(frozen=True)
class Wait(TimeForecast):
    """A `TimeForecast` that finds each date in a few tries."""

    engine: Grouped = field(repr=False)

    @cached_property
    def _uncapped(self) -> TimeForecast | None:
        """The method's own forecast, which caps can only put later."""
        base = self.engine.base
        return TimeForecast(self.target, self._trial, base, self.schedule) if base else None

    @cached_property
    def k(self) -> float:
        """The adjustment, taken at the median if caps put that later."""
        uncapped = self._uncapped
        if uncapped is None or uncapped.k == 1:
            return 1.0
        if math.isinf(when := self._middle[0]) or not self._binds(when):
            return uncapped.k
        return max(uncapped.k, self.engine.widening(self.schedule, when))

    def _binds(self, time: float) -> bool:
        return bool(self.engine.outcomes(self.schedule, time).binds.any())

    def _unadjusted(self, time: float, *, searching: bool = False) -> float:
        law = (self.engine.for_search if searching else self.engine.further)(self.schedule, time)
        z = -float(law.probit_cdf(np.array([self.needed - 1.0]))[0])
        return z * self.engine.widening(self.schedule, time)

    def probit_cdf(self, time: float) -> float:
        """Φ⁻¹ of the chance of the target within this time, under the caps."""
        if (
            self._uncapped is None
            or self.needed > self.engine.outcomes(self.schedule, time).room.sum()
        ):
            return self._unadjusted(time)
        z = self._uncapped.probit_cdf(time)
        return min(z, self._unadjusted(time) / self.k) if self._binds(time) else z

    @cached_property
    def _room(self) -> float:
        return self.engine.remaining_cap(self.schedule)

    @cached_property
    def _middle(self) -> tuple[float, dict[float, float]]:
        """The median, which no adjustment moves, and the probits found on the way to it."""
        tried: dict[float, float] = {}
        return self._reach(0.5, 1.0, tried), tried

    def _quantile(self, p: float) -> float:
        if self.needed <= 0:
            return 0.0
        return self._middle[0] if p == 0.5 else self._reach(p, self.k, dict(self._middle[1]))

    def _reach(self, p: float, k: float, tried: dict[float, float]) -> float:
        """When the unadjusted probit reaches kΦ⁻¹(p). `tried` holds probits by the log of time."""
        forever, z = self.time_scale * FOREVER, k * float(special.ndtri(p))
        earliest = 0.0 if self._uncapped is None else self._uncapped.quantile(p)
        if math.isinf(earliest) or self.needed > self._room:
            return math.inf
        if earliest and not self._binds(earliest):
            return earliest
        at = math.log(max(earliest, self._start))
        for turn in range(200):
            if tried:
                at, done = _next(tried, z, turn)
                if done:
                    break
            if at > math.log(forever):
                if math.log(forever) in tried:
                    return math.inf
                at = math.log(forever)
            tried[at] = min(max(self._unadjusted(math.exp(at), searching=True), -1e3), 1e3)
        return max(math.exp(at), earliest)

    @cached_property
    def _start(self) -> float:
        """When the target would be reached if every centre brought its typical number."""
        centre_rates, schedule, trial = self.engine.centre_rates, self.schedule, self._trial
        rate = schedule.copies * centre_rates.typical(schedule)

        def spare(time: float) -> float:
            each = rate * schedule.expected(schedule.exposure(centre_rates.steady.clock, time))
            groups = centre_rates.by_group(
                np.minimum(centre_rates.by_source(schedule, each), centre_rates.remaining_cap)
            )
            return float(np.minimum(groups, remaining_by_group(trial)).sum()) - self.needed

        return when if (when := first_time(spare, self.time_scale)) < math.inf else self.time_scale


def _next(tried: dict[float, float], z: float, turn: int) -> tuple[float, bool]:
    """Where a rising function may reach `z`, by the nearest points; and whether that is final."""
    near = sorted(tried, key=lambda at: abs(tried[at] - z))[:3]
    misses = [tried[at] - z for at in near]
    if len(near) == 1:
        at = near[0] - misses[0] / _SLOPE
    elif len(set(misses)) < len(misses):
        at = math.nan
    else:
        at = sum(
            x * math.prod(other / (other - miss) for other in misses if other != miss)
            for x, miss in zip(near, misses, strict=True)
        )
    low = max((x for x in tried if tried[x] < z), default=-math.inf)
    high = min((x for x in tried if tried[x] >= z and x > low), default=math.inf)
    if (
        low <= at <= high
        and abs(at - near[0]) < _LAST_STEP
        and abs(misses[0]) < (0.02 if len(near) > 1 else 1e-6)
    ):
        return at, True
    stride = 0.5 * 2.0**turn
    if math.isinf(high):
        return (at if low < at < low + stride else low + stride), False
    if math.isinf(low):
        return (at if high - stride < at < high else high - stride), False
    if low < at < high and (turn < 8 or turn % 2):
        return at, False
    return (low + high) / 2, high - low < 1e-7
