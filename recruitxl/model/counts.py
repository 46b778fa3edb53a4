"""Distributions of the number of further recruits.

Each is handled through its probit, `Φ⁻¹(cdf)`. The adjustment is a division on that scale, and a
probit stays finite far past where a probability rounds to 0 or 1.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from recruitxl.trial import Floats

# A rate variance below this share of the mean leaves the count Poisson to working precision.
_POISSON = 1e-10
# Tails below this are near underflow, where the incomplete beta function loses its accuracy.
_FAR_TAIL = 1e-250
_LARGEST = 2.0**52


class Law(Protocol):
    """A distribution on 0, 1, 2, ..."""

    def probit_cdf(self, n: Floats) -> Floats:
        """Φ⁻¹ of the chance of at most `n`, for `n` of 0 or more."""

    def guess(self, z: Floats) -> Floats:
        """Roughly the count whose probit is `z`."""


def tail(
    n: Floats | float, mean: Floats | float, variance: Floats | float, upper: ArrayLike
) -> Floats:
    """P(N > n) where `upper`, else P(N ≤ n), for N Poisson with a gamma mean of these moments."""
    poisson = variance <= _POISSON * mean
    if np.count_nonzero(poisson):
        n, mean, variance, upper, poisson = np.broadcast_arrays(n, mean, variance, upper, poisson)
        result = np.empty(n.shape)
        for side, function in ((poisson & upper, special.pdtrc), (poisson & ~upper, special.pdtr)):
            result[side] = function(n[side], mean[side])
        rest = ~poisson
        result[rest] = tail(n[rest], mean[rest], variance[rest], upper[rest])
        return result
    size, more = mean * mean / variance, n + 1.0
    chance = special.betainc(
        np.where(upper, more, size),
        np.where(upper, size, more),
        np.where(upper, variance, mean) / (mean + variance),
    )
    # Here V/(M + V) is so near 1 that rounding it would lose the chance of a small count.
    wide = np.logical_and(upper, variance > 1e4 * mean)
    if np.count_nonzero(wide):
        chance = np.where(wide, special.betaincc(size, more, mean / (mean + variance)), chance)
    return chance


@dataclass(frozen=True)
class NegativeBinomial:
    """Poisson counts whose gamma mean has moments `mean` (M) and `variance` (V), widened by `k`.

    The fields may be arrays, one entry a trial, which broadcast with the argument of `probit_cdf`.
    """

    mean: Floats | float
    variance: Floats | float
    k: Floats | float = 1.0

    def probit_cdf(self, n: Floats) -> Floats:
        upper = n > self.mean - 0.5
        nearer = tail(n, self.mean, self.variance, upper)
        z = special.ndtri(nearer) * np.where(upper, -1.0, 1.0)
        far = nearer < _FAR_TAIL
        if np.count_nonzero(far):
            z = np.where(far & (np.asarray(self.mean) > 0), self._saddlepoint(n), z)
        return z / self.k

    def guess(self, z: Floats) -> Floats:
        # Wilson and Hilferty's cube, with the skewness of the negative binomial.
        spread = np.sqrt(self.mean + self.variance)
        skew = (1 + 2 * self.variance / (self.mean + 1e-300)) / (spread + 1e-3) / 6
        root = np.maximum(1 - skew * skew + skew * self.k * z, 0.0)
        reach = spread / (3 * skew)
        return self.mean - 0.5 - reach + reach * root**3

    def _saddlepoint(self, n: Floats) -> Floats:
        """Barndorff-Nielsen's r* with a continuity correction, for probits beyond ±33."""
        with np.errstate(all="ignore"):
            mean, x = np.asarray(self.mean), n + 0.5
            size = mean * mean / np.maximum(self.variance, 1e-6 * _POISSON * mean)
            stretch = np.log1p((x - mean) / (size + mean))
            tilt = np.log(x / mean) - stretch
            w = np.sign(tilt) * np.sqrt(2 * (x * tilt - size * stretch))
            u = 2 * np.sinh(tilt / 2) * np.sqrt(x * (1 + x / size))
            return w + np.log(u / w) / w


@dataclass(frozen=True)
class Mixture:
    """An average of negative binomials, with one weight, mean and variance for each."""

    weight: Floats
    mean: Floats
    variance: Floats

    def probit_cdf(self, n: Floats) -> Floats:
        upper = n + 0.5 > np.exp(self.weight @ np.log(self.mean + 1e-300))
        nearer = tail(n[..., None], self.mean, self.variance, upper[..., None]) @ self.weight
        return special.ndtri(np.minimum(nearer, 1.0)) * np.where(upper, -1.0, 1.0)

    def guess(self, z: Floats) -> Floats:
        shifted = self.mean + 1
        logs = np.log(shifted)
        centre = self.weight @ logs
        within = self.weight @ np.log1p((self.mean + self.variance) / shifted**2)
        spread = np.sqrt(self.weight @ (logs - centre) ** 2 + within)
        return np.exp(centre - within / 2 + z * spread) - 1.5


@dataclass(frozen=True)
class AtLeast:
    """An approximate law of a sum, held to be no smaller than a `part` of that sum."""

    whole: Law
    part: Law

    def probit_cdf(self, n: Floats) -> Floats:
        return np.minimum(self.whole.probit_cdf(n), self.part.probit_cdf(n))

    def guess(self, z: Floats) -> Floats:
        return np.maximum(self.whole.guess(z), self.part.guess(z))


def quantile(law: Law, p: ArrayLike) -> Floats:
    """The smallest whole numbers whose cdf reaches each `p`.

    Each round tries a count and the one below it. That either proves the answer or gives a slope
    for a Newton step, which is kept inside the bracket found so far.
    """
    z = special.ndtri(p)
    n = np.minimum(np.maximum(np.ceil(law.guess(z)), 0.0), _LARGEST)
    short: Floats | float = -1.0
    enough: Floats | float = _LARGEST
    rounds = 0
    while True:
        below, at = law.probit_cdf(np.array([np.maximum(n - 1.0, 0.0), n]))
        reached = at >= z
        earlier = (below >= z) & (n > 0.0)
        if not np.count_nonzero(reached <= earlier):
            return n
        searching = enough - short > 1
        enough = np.where(searching & (reached | earlier), n - earlier, enough)
        short = np.where(searching & ~earlier, n - reached, short)
        if (enough - short <= 1).all():
            return enough
        rounds += 1
        with np.errstate(all="ignore"):
            newton = np.ceil(n + (z - at) / (at - below))
        halfway = np.minimum(np.ceil((short + enough) / 2), 4 * short + 8)
        usable = (newton > short) & (newton <= enough) & (rounds < 8)
        n = np.where(usable, newton, halfway)


def smooth_quantile(law: Law, p: Floats) -> Floats:
    """Where the cdf, joined by straight lines between whole numbers, reaches each `p`."""
    n = quantile(law, p)
    below, at = special.ndtr(law.probit_cdf(np.array([np.maximum(n - 1, 0.0), n])))
    return n - (at - p) / (at - below * (n > 0))
