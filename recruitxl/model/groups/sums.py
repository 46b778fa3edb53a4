"""The distribution of a sum of groups, each a sum of centres, with caps on either.

At each node of its group's rate a centre is negative binomial. Those whose caps are out of reach
are pooled by two moments, as in the plain method. The others are cut at their caps and convolved.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy import fft, special

from recruitxl.model import counts
from recruitxl.model.groups.posterior import Layer
from recruitxl.model.groups.series import ECHO, Complexes, Points, Series
from recruitxl.trial import Floats, Ints

# The convolution is trusted for chances at least this far from 0 and 1.
ACCURACY = 1e-4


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


@dataclass(frozen=True, eq=False)
class Limited:
    """Centres that may reach their caps. Each has a row (by nodes) for each way it may open."""

    mean: Floats
    scale: Floats
    chance: Floats
    first_row: Ints
    room: Floats

    @cached_property
    def table(self) -> Floats:
        """Each centre's chance at each node of adding 0, 1, ... up to its room."""
        room = self.room.astype(np.int64)
        table = chances(self.mean, self.scale, room.max() + 1)
        if self.chance.min() < 1:
            table = np.add.reduceat(table * self.chance[:, None, None], self.first_row)
            table[..., 0] += 1 - np.add.reduceat(self.chance, self.first_row)[:, None]
        table *= np.arange(table.shape[-1]) < room[:, None, None]
        table[np.arange(len(room)), :, room] = 1 - table.sum(axis=-1)
        return table

    def full(self) -> Floats:
        """Each centre's chance at each node of reaching its cap."""
        return self.table[np.arange(len(self.room)), :, self.room.astype(np.int64)]

    def expected(self) -> Floats:
        """Each centre's expected further patients at each node."""
        return self.table @ np.arange(float(self.table.shape[-1]))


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
            product *= points.of(one.table).prod(axis=0)
        return product

    def below(self, size: int) -> Floats:
        """The chance at each node that its centres add at most 0, 1, ... `size` − 1."""
        return Series(self._centres, fft.next_fast_len(3 * size, True)).table(size, self.mass)

    @cached_property
    def _table(self) -> Floats:
        return np.diff(self.below(int(self.room)), prepend=0.0, append=1.0)

    def generating(self, points: Points) -> Complexes:
        """E[z^N] at each node."""
        return self._centres(points) if math.isinf(self.room) else points.of(self._table)

    @cached_property
    def expected(self) -> Floats:
        """Its expected further patients at each node."""
        if math.isinf(self.room):
            return sum((one.expected().sum(axis=0) for one in self.limited), self.pool_mean.sum(0))
        return self._table @ np.arange(self.room + 1)

    @cached_property
    def mean(self) -> float:
        """The same over all the nodes."""
        return float(self.mass @ self.expected)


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

    def _generating(self, parts: list[dict[int, Part]], points: Points) -> Complexes:
        """Σ over the points (α, m, τ) of weight × Π over groups of Σ over nodes."""
        total = np.zeros(len(points.log), complex)
        for layer, groups in zip(self._layers, parts, strict=True):
            product = np.ones((len(layer.weight), len(total)), complex)
            for g, part in groups.items():
                product *= (layer.chance[g] @ part.generating(points).view(float)).view(complex)
            total += layer.weight @ product
        return total

    def _up_to(self, top: float) -> list[dict[int, Part]]:
        return self._parts(2.0 ** math.ceil(math.log2(top + 1)))

    def kept(self, top: float) -> float:
        """The share of the mean that is left by the caps that matter to counts up to `top`."""
        mean = sum(part.mean for layer in self._up_to(top) for part in layer.values())
        return min(max(mean, 0.0) / (float(self._rough.mean) + 1e-300), 1.0)

    def _probit(self, n: Floats) -> Floats:
        top = float(n.max())
        parts, kept = self._up_to(top), self.kept(top)
        # Next to nothing lies 24 sds from the mean, so a narrow law needs only a short period.
        sd = math.sqrt(self._rough.mean + self._rough.variance)
        stray = 24 * sd + np.abs(n - kept * self._rough.mean).max() + 16
        reach, echo = min((max(stray, top / 20), 0.9), (3 * top + 16, ECHO))
        for same, series in self._series:
            if (same, series.echo) == (parts, echo) and reach <= series.period <= 3 * reach:
                break
        else:
            period = fft.next_fast_len(int(1.2 * reach), True)
            series = Series(partial(self._generating, parts), period, echo)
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
