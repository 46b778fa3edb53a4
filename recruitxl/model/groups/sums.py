"""The distribution of a sum of groups, each a sum of centres, with caps on either.

At each node of its group's rate a centre is negative binomial. Those whose caps are out of reach
are pooled by two moments, as in the plain method. The others are cut at their caps and convolved.
The cost does not grow with the size of a cap, since the counts under a large one are binned.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft, special

from recruitxl.model import counts
from recruitxl.model.groups.posterior import Layer
from recruitxl.model.groups.series import ECHO, Complexes, Points, Series
from recruitxl.trial import Floats, Ints

# The convolution is trusted for chances at least this far from 0 and 1.
ACCURACY = 1e-4
# With more room than this under a cap, counts go into bins: a group's and a centre's.
EXACT_ROOM, _GROUP_BINS, _CENTRE_BINS = 1024, 128, 40
# Bins would be too coarse at a node whose mean is under this share of the room. It goes uncut.
_FAR_BELOW = 1 / 32


def scale_of(mean: Floats, variance: Floats) -> Floats:
    """The variance of a Poisson mean as a share of that mean, kept off 0."""
    return variance / (mean + 1e-300) + 1e-12


def chances(mean: Floats, scale: Floats, size: int) -> Floats:
    """A negative binomial's chances of 0, 1, ... `size` − 1, on a new last axis."""
    nobody = -mean * np.log1p(scale) / scale
    mean, scale, k = mean[..., None] + 1e-200, scale[..., None], np.arange(size)
    # Each chance over the one before.
    steps = mean / (1 + scale) * (1 / np.maximum(k, 1))
    steps += scale / (1 + scale) * (1 - 1 / np.maximum(k, 1))
    if nobody.min() > -600:
        steps[..., 0] = np.exp(nobody)
        table = steps.cumprod(axis=-1)
    else:
        steps[..., 0] = 1.0
        table = np.exp(np.log(steps).cumsum(axis=-1) + nobody[..., None])
    # Numbers near underflow would slow all that follows.
    return table + 1e-30


def beyond(mean: Floats, scale: Floats, room: Floats | float) -> Floats:
    """Chernoff's upper bound on the chance that a negative binomial reaches `room`."""
    mean = mean + 1e-200
    x = np.maximum(np.minimum(room, 1e18), mean)
    stretch = np.log1p(scale * (x - mean) / (mean * (1 + scale)))
    return np.exp(np.minimum((x + mean / scale) * stretch - x * np.log(x / mean), 0.0))


def reaches(mean: Floats, scale: Floats, room: Floats | float) -> Floats:
    """A negative binomial's chance of `room` or more, for a room of at least 1."""
    return counts.tail(room - 1.0, mean, mean * scale, True)


def capped_mean(mean: Floats, scale: Floats, room: Floats | float) -> Floats:
    """The mean of the smaller of a negative binomial and `room`, which is at least 1."""
    # n P(n) is the mean times P(n − 1) in a negative binomial whose size is one more.
    under = (1 - reaches(mean + scale, scale, np.maximum(room - 1.0, 1.0))) * (np.asarray(room) > 1)
    return mean * under + room * reaches(mean, scale, room)


def _edges(mean: Floats, scale: Floats, room: float, steps: Floats) -> Floats:
    """Where bins start: at 0, 1, and these `steps` from the lowest count in reach to the `room`."""
    low = (mean - 8 * np.sqrt(mean * (1 + scale))).min(initial=room - len(steps))
    low = max(float(low), 1.0)
    return np.unique(np.append([0.0, 1.0], (low + (room - low) * steps).round()))


@dataclass(frozen=True, eq=False)
class Limited:
    """Centres that may reach their caps. Each has a row (by nodes) for each way it may open.

    A centre with more than `EXACT_ROOM` comes alone.
    """

    mean: Floats
    scale: Floats
    chance: Floats
    first_row: Ints
    room: Floats

    def _by_centre(self, rows: NDArray[Any]) -> NDArray[Any]:
        """Each centre's expectation of values by row (first axis)."""
        if self.chance.min() == 1:
            return rows
        return np.add.reduceat((rows.T * self.chance).T, self.first_row)

    @property
    def _never(self) -> Floats:
        """Each centre's chance of not opening."""
        return 1 - self._by_centre(np.ones(len(self.mean)))[:, None]

    @cached_property
    def _row_room(self) -> Floats:
        return self.room.repeat(np.diff(self.first_row, append=len(self.mean)))[:, None]

    @cached_property
    def _table(self) -> Floats:
        """Each centre's chance at each node of adding 0, 1, ... up to its room."""
        room = self.room.astype(np.int64)
        table = self._by_centre(chances(self.mean, self.scale, room.max() + 1))
        table[..., 0] += self._never
        table *= np.arange(table.shape[-1]) < room[:, None, None]
        table[np.arange(len(room)), :, room] = 1 - table.sum(axis=-1)
        return table

    @cached_property
    def _near(self) -> NDArray[np.bool_]:
        return self.mean.max(axis=0) > _FAR_BELOW * self.room[0]

    @cached_property
    def _bins(self) -> tuple[Floats, Floats]:
        """The chance of each bin at the nodes that are `_near` a large cap, and the bins' edges."""
        mean, scale = self.mean[:, self._near, None], self.scale[:, self._near, None]
        edges = _edges(mean, scale, self.room[0], np.linspace(0, 1, _CENTRE_BINS + 1) ** 1.5)
        past = self._by_centre(reaches(mean, scale, edges[1:]))
        return -np.diff(past, prepend=1.0, append=0.0), edges

    def generating(self, points: Points) -> Complexes:
        """E[z^N] at each node, for the centres' further patients together."""
        if self.room[0] <= EXACT_ROOM:
            return points.of(self._table).prod(axis=0)
        uncut = np.exp(points.negative_binomial(self.mean, self.scale))
        values = self._by_centre(uncut) + self._never[..., None]
        if self._near.any():
            values[:, self._near] = points.of_bins(*self._bins)
        return values[0]

    @cached_property
    def full(self) -> Floats:
        """Each centre's chance at each node of reaching its cap."""
        return self._by_centre(reaches(self.mean, self.scale, self._row_room))

    @cached_property
    def expected(self) -> Floats:
        """Each centre's expected further patients at each node."""
        if self.room[0] > EXACT_ROOM:
            return self._by_centre(capped_mean(self.mean, self.scale, self._row_room))
        return self._table @ np.arange(float(self._table.shape[-1]))


@dataclass(frozen=True, eq=False)
class Part:
    """One group at each node: pools of centres (rows), capped centres, and its own `room`."""

    pool_mean: Floats
    pool_scale: Floats
    mass: Floats
    limited: Sequence[Limited] = ()
    room: float = math.inf

    def _centres(self, points: Points) -> Complexes:
        product = np.exp(points.negative_binomial(self.pool_mean, self.pool_scale).sum(axis=0))
        for one in self.limited:
            product *= one.generating(points)
        return product

    def at_most(self, n: Floats) -> Floats:
        """The chance at each node that its centres add at most each of the rising counts `n`."""
        period = fft.next_fast_len(3 * int(n[-1] + 1), True)
        return Series(self._centres, period).table(n, self.mass)

    @property
    def _before_cap(self) -> Floats:
        return sum((one.expected.sum(axis=0) for one in self.limited), self.pool_mean.sum(axis=0))

    @property
    def pooled(self) -> tuple[Floats, Floats]:
        """The mean at each node before its own cap, and the scale of its pools together."""
        variance = (self.pool_mean * self.pool_scale).sum(axis=0)
        return self._before_cap, scale_of(self.pool_mean.sum(axis=0), variance)

    @cached_property
    def _bins(self) -> tuple[Floats, Floats]:
        """The chance at each node of each count, or bin of counts, up to its room; and those."""
        edges = np.arange(min(self.room, EXACT_ROOM) + 1)
        if self.room > EXACT_ROOM:
            steps = np.linspace(0, 1, _GROUP_BINS + 1)
            edges = _edges(self.pool_mean.sum(axis=0), self.pooled[1], self.room, steps)
        return np.diff(self.at_most(edges[1:] - 1), prepend=0.0, append=1.0), edges

    def generating(self, points: Points) -> Complexes:
        """E[z^N] at each node."""
        if math.isinf(self.room):
            return self._centres(points)
        if self.room <= EXACT_ROOM:
            return points.of(self._bins[0])
        near = self._before_cap[:, None] > _FAR_BELOW * self.room
        cut = points.of_bins(*self._bins) if near.any() else 0.0
        return np.where(near, cut, 0.0 if near.all() else self._centres(points))

    @property
    def expected(self) -> Floats:
        """Its expected further patients at each node."""
        if self.room <= EXACT_ROOM:
            return self._bins[0] @ self._bins[1]
        if math.isinf(self.room):
            return self._before_cap
        return capped_mean(*self.pooled, self.room)

    @property
    def mean(self) -> float:
        """The same over all the nodes."""
        return float(self.mass @ self.expected)

    @property
    def ceiling(self) -> float:
        """The most that it can add."""
        centres = math.inf if len(self.pool_mean) else sum(one.room.sum() for one in self.limited)
        return min(self.room, centres)

    @cached_property
    def chance_of_ceiling(self) -> Floats:
        """The chance of that at each node, where it is finite."""
        if self.room < math.inf:
            return self._bins[0][:, -1].copy()
        each = (one.full.prod(axis=0) for one in self.limited)
        return math.prod(each, start=np.ones(len(self.mass)))


def _ceiling(parts: list[dict[int, Part]]) -> float:
    return sum(part.ceiling for part in parts[0].values())


class Sum:
    """The law of the further patients of some groups.

    `parts(size)` gives them by layer, with only the caps that leave less room than `size`: no
    other can move the cdf below it. `rough` has the two moments that the sum would have uncapped.
    """

    def __init__(
        self,
        layers: Sequence[Layer],
        parts: Callable[[float], list[dict[int, Part]]],
        rough: counts.NegativeBinomial,
    ) -> None:
        self._layers, self._parts, self._rough = layers, parts, rough
        self._series: list[tuple[list[dict[int, Part]], Series]] = []
        self._by_size: dict[float, tuple[list[dict[int, Part]], float]] = {}

    def _mixed(self, parts: list[dict[int, Part]], at_nodes: Callable[[Part], Any]) -> Any:
        """Σ over the points (α, m, τ) of weight × Π over groups of Σ over nodes."""
        total: Any = 0.0
        for layer, groups in zip(self._layers, parts, strict=True):
            product: Any = 1.0
            for g, part in groups.items():
                values = at_nodes(part)
                product = product * (layer.chance[g] @ values.view(float)).view(values.dtype)
            total += layer.weight @ product
        return total

    def _generating(self, parts: list[dict[int, Part]], points: Points) -> Complexes:
        return self._mixed(parts, lambda part: part.generating(points))

    def _without_ceiling(self, parts: list[dict[int, Part]], points: Points) -> Complexes:
        """The same less the chance that every cap is full, whose step would need every term."""
        full = self._mixed(parts, lambda part: part.chance_of_ceiling)
        return self._generating(parts, points) - full * np.exp(_ceiling(parts) * points.log)

    def _up_to(self, top: float) -> tuple[list[dict[int, Part]], float]:
        """The parts with the caps that matter to counts up to `top`, and the mean of their sum."""
        if (size := 2.0 ** math.ceil(math.log2(top + 1))) not in self._by_size:
            parts = self._parts(size)
            self._by_size[size] = parts, sum(one.mean for layer in parts for one in layer.values())
        return self._by_size[size]

    def kept(self, top: float) -> float:
        """The share of the mean that is left by the caps that matter to counts up to `top`."""
        return min(max(self._up_to(top)[1], 0.0) / (float(self._rough.mean) + 1e-300), 1.0)

    def _probit(self, n: Floats) -> Floats:
        top = float(n.max())
        parts, kept = self._up_to(top)[0], self.kept(top)
        # Next to nothing lies 24 sds from the mean, so a narrow law needs only a short period.
        sd = math.sqrt(self._rough.mean + self._rough.variance)
        stray = 24 * sd + np.abs(n - kept * self._rough.mean).max() + 16
        reach, echo = min((max(stray, top / 20), 0.9), (3 * top + 16, ECHO))
        generating = self._generating
        if max(top, EXACT_ROOM) < _ceiling(parts) < math.inf:
            generating, reach, echo = self._without_ceiling, 3 * top + 16, ECHO
        for same, series in self._series:
            if (same, series.echo) == (parts, echo) and reach <= series.period <= 3 * reach:
                break
        else:
            period = fft.next_fast_len(int(1.2 * reach), True)
            series = Series(partial(generating, parts), period, echo)
            self._series.append((parts, series))
        cdf = series.cdf(n)
        z = special.ndtri(np.clip(cdf, ACCURACY, 1 - ACCURACY))
        # Beyond the series' accuracy, two moments at least keep the probit moving.
        if not ACCURACY < cdf.min() <= cdf.max() < 1 - ACCURACY:
            rough = counts.NegativeBinomial(kept * self._rough.mean, kept**2 * self._rough.variance)
            far = np.clip(rough.probit_cdf(n), -1e3, 1e3)
            z = np.where(cdf <= ACCURACY, np.minimum(z, far), z)
            z = np.where(cdf >= 1 - ACCURACY, np.maximum(z, far), z)
        return z

    def probit_cdf(self, n: Floats) -> Floats:
        z = np.full(n.shape, np.inf)
        left = np.full(n.shape, self._rough.mean > 0)
        # Counts far apart, such as the ends of a wide interval, each get a series of their own.
        while left.any():
            near = left & (8 * (n + 16) > n[left].max())
            z[near], left = self._probit(np.floor(n[near])), left & ~near
        return z

    def guess(self, z: Floats) -> Floats:
        return self._rough.guess(z)
