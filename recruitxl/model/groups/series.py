"""From a count's generating function E[z^N] back to its cdf, by a Fourier series.

The generating function of a sum of independent counts is the product of theirs, so this is how
they are convolved. It is read at evenly spaced points z on a circle just inside |z| = 1. A smooth
distribution needs only the first few of them, however large the counts.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from recruitxl.trial import Floats

Complexes: TypeAlias = NDArray[np.complex128]

# Terms are doubled until the last quarter of them moves the answer by less than this, which
# leaves an error several times smaller.
_SETTLED = 2e-4
# A table goes into a further sum, which smooths its errors.
_TABLE_LEEWAY = 10
_FEWEST, _MOST, _BLOCK = 32, 2**14, 512
ECHO = 1e-5


class Points:
    """The points z = exp((ln echo − 2πif)/period), for f from `first` up to `last`."""

    def __init__(self, period: int, echo: float, first: int, last: int) -> None:
        self.log = (math.log(echo) - 2j * np.pi * np.arange(first, last)) / period
        self.gap = -np.expm1(self.log)
        self._powers = np.ones((1, last - first), complex)

    def negative_binomial(self, mean: Floats, scale: Floats) -> Complexes:
        """The log of E[z^N], for N Poisson with a gamma mean whose variance is `mean × scale`."""
        x, y = scale[..., None] * self.gap.real, scale[..., None] * self.gap.imag
        # ln(1 + x + iy), in real arithmetic because that is several times faster.
        logs = np.empty(x.shape, complex)
        logs.real, logs.imag = np.log1p(x * (2 + x) + y * y) / 2, np.arctan2(y, 1 + x)
        return -(mean / scale)[..., None] * logs

    def of(self, chances: Floats) -> Complexes:
        """E[z^N], for N with these chances of 0, 1, 2, ... (last axis)."""
        length = chances.shape[-1]
        while len(self._powers) < length:
            further = self._powers * np.exp(len(self._powers) * self.log)
            self._powers = np.concatenate([self._powers, further])
        return _weighted(chances, self._powers[:length])

    def of_bins(self, chances: Floats, edges: Floats) -> Complexes:
        """E[z^N], for N with these chances of each bin, in which all counts are as likely.

        A bin runs from its edge to just before the next. The last is its edge alone.
        """
        edges = np.append(edges, edges[-1] + 1)[:, None]
        sums: Any = -np.diff(np.exp(edges * self.log), axis=0) / self.gap
        return _weighted(chances, sums / np.diff(edges, axis=0))


def _weighted(chances: Floats, values: Complexes) -> Complexes:
    flat = chances.reshape(-1, len(values)) @ values.view(float)
    return flat.view(complex).reshape(*chances.shape[:-1], -1)


class Series:
    """The cdf of a count, to which the series adds the cdf a `period` higher times `echo`.

    A period lower counts too, times 1/`echo`. So with the usual `echo` the period must reach back
    past 0. With one near 1 it need only be longer than the count can stray either way.
    `generating` may give several counts at once, with the points on the last axis.
    """

    def __init__(
        self, generating: Callable[[Points], Complexes], period: int, echo: float = ECHO
    ) -> None:
        self._generating, self.period, self.echo = generating, period, echo
        self._echoes = echo / (1 - echo)
        self._every = period // 2 + 1
        self._blocks: list[Complexes] = []

    def _terms(self, count: int) -> Complexes:
        # In blocks, to bound the memory that they take.
        while (done := sum(block.shape[-1] for block in self._blocks)) < count:
            points = Points(self.period, self.echo, done, min(count, done + _BLOCK))
            self._blocks.append(self._generating(points) / points.gap / self.period)
        return np.concatenate(self._blocks, axis=-1)[..., :count]

    def _enough(
        self, moves: Callable[[Complexes], float], count: int = _FEWEST, most: int = _MOST
    ) -> Complexes:
        """The terms needed, tapered so that those left out do not ripple along the whole cdf."""
        while count < self._every:
            terms, f = self._terms(count), np.arange(count) / count
            taper, shorter = np.exp(-20 * f**12), np.exp(-20 * (f / 0.75) ** 12)
            if count >= most or moves(terms * (taper - shorter)) < _SETTLED:
                return terms * taper
            count *= 2
        return self._terms(self._every)

    def _summed(self, n: Floats, terms: Complexes) -> Complexes:
        f = np.arange(terms.shape[-1])
        # Each term but the first and the middle one also stands for its conjugate.
        both = np.where((f == 0) | (2 * f == self.period), 1.0, 2.0)
        return (both * terms) @ np.exp(-n * Points(self.period, self.echo, 0, len(f)).log[:, None])

    def cdf(self, n: Floats) -> Floats:
        """The chance of at most each `n`, for one count."""
        terms = self._enough(lambda terms: np.abs(self._summed(n, terms)).max())
        return self._summed(n, terms).real - self._echoes

    def table(self, n: Floats, weight: Floats) -> Floats:
        """The chance of at most each rising `n` for several counts, as likely as `weight`."""
        every = n[-1] == len(n) - 1
        growth = self.period * self.echo ** (-n / self.period)

        def summed(terms: Complexes) -> Floats:
            if every:
                return fft.irfft(terms, self.period)[:, : len(n)] * growth
            return self._summed(n, terms).real

        def moves(terms: Complexes) -> float:
            return float((weight @ np.abs(summed(terms))).max()) / _TABLE_LEEWAY

        # Detail within a step between the counts would be of no use.
        most = min(int(2 * self.period / np.diff(n[-2:], prepend=-1)[-1]), _MOST)
        return summed(self._enough(moves, 48, most)) - self._echoes
