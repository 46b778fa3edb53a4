"""Test whether the hazard of the event is constant."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from recruitxl.analysis.events.cohort import Cohort
from recruitxl.trial import Floats

# Thirds of fewer events than this are too small for the chi-squared distribution.
FEWEST_EVENTS = 10
SIGNIFICANCE = 0.05
# The two clocks share the significance, and most goes to the one on which hazards usually change.
_SHARES = {"time since entry": 0.8, "calendar time": 0.2}


class Constancy(NamedTuple):
    """The test's p-value, and the `clock` on which the hazard is least constant.

    `relative` is the hazard in each third of the events on that clock, over the overall hazard.
    """

    p_value: float
    clock: str
    relative: tuple[float, ...]

    @property
    def rejected(self) -> bool:
        """Whether the hazard is shown not to be constant."""
        return self.p_value < SIGNIFICANCE


def constancy(cohort: Cohort) -> Constancy | None:
    """Likelihood-ratio tests of one hazard against three, on two clocks; None with few events."""
    if cohort.event.sum() < FEWEST_EVENTS:
        return None
    tests = []
    origins = (cohort.entered, 0 * cohort.entered)
    for (clock, share), origin in zip(_SHARES.items(), origins, strict=True):
        p_value, relative = _thirds(cohort.entered - origin, cohort.until - origin, cohort.event)
        tests.append(Constancy(min(p_value / share, 1.0), clock, tuple(relative.tolist())))
    return min(tests, key=lambda test: test.p_value)


def _thirds(start: Floats, stop: Floats, event: NDArray[np.bool_]) -> tuple[float, Floats]:
    """Split a clock at the events that end the first two thirds, where ties leave room to."""
    times = np.sort(stop[event])
    cuts = np.unique(times[len(times) * np.array([1, 2]) // 3 - 1])
    edges = np.append(cuts, np.inf)
    exposure = (np.minimum(stop, edges[:, None]) - np.minimum(start, edges[:, None])).sum(axis=1)
    # A part with no time at risk joins the next, or the last the one before it.
    kept = np.flatnonzero(np.diff(exposure, prepend=0.0) > 0)
    if len(kept) < 2:
        return 1.0, np.ones(1)
    seen = np.diff([0, *np.searchsorted(times, edges[kept[:-1]], "right"), len(times)])
    expected = np.diff(exposure[kept], prepend=0.0) * len(times) / exposure[-1]
    statistic = max(2 * special.xlogy(seen, seen / expected).sum(), 0.0)
    return float(special.chdtrc(len(kept) - 1, statistic)), seen / expected
