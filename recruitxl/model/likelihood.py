"""Maximum likelihood for gamma rates and Poisson counts, for many trials as one array.

With `x = μt`, and `H_j` the number of centres that have more than `j` recruits,

    ℓ(α, μ) = Σ_j H_j ln(1 + j/α) + N ln μ − Σ_c (α + n) ln(1 + x/α).

This equals the form with lnΓ, but stays accurate as α grows, and needs no special function.

The search has one dimension. Each α has one best β, and the α to which a given β belongs is

    α(β) = Σ nβ/(β+t) ÷ Σ t/(β+t).

So β traces the whole profile likelihood exactly, however unequal the exposures. Its slope in α,
times (α + a typical x)², is nearly a straight line in 1/β; the search finds that line's zeros.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from recruitxl.trial import Floats, Ints

# Counts up to here go through the histogram; what lies above goes through lnΓ.
_HISTOGRAM_LENGTH = 1024
# Overdispersion below this share of the Poisson variance cannot be told from none.
_EVEN = 1e-7
# The scan runs in ln β, from below α = e^-3 to above e^3 times the largest count.
_MARGIN = 3.0
_SCAN_STEP = 1.0
_FAR = 18.0
# The scan works on about this many numbers at once, so that they stay in the processor's cache.
_CACHE = 2**14
# The error left after a Newton step is about the square of the step.
_LAST_STEP = 5e-5


class Estimate(NamedTuple):
    """One entry a trial. `alpha` is infinite at the boundary, where all centres share a rate."""

    alpha: Floats
    mean_rate: Floats


class Counts:
    """The term of the likelihood that depends only on α and the counts (trials by centres)."""

    def __init__(self, n: Floats) -> None:
        trials, centres = n.shape
        self.largest = float(n.max())
        self.large = None
        if self.largest > _HISTOGRAM_LENGTH:
            columns = (n > _HISTOGRAM_LENGTH).any(axis=0)
            self.large = np.maximum(n[:, columns] - _HISTOGRAM_LENGTH, 0.0)
            n = np.minimum(n, _HISTOGRAM_LENGTH)
        width = int(min(self.largest, _HISTOGRAM_LENGTH)) + 1
        cells = n.astype(np.int64) + np.arange(0, trials * width, width)[:, None]
        tally = np.bincount(cells.ravel(), minlength=trials * width).reshape(trials, 1, width)
        self.above = float(centres) - tally.cumsum(axis=-1)
        self.steps = np.arange(float(width))

    def value(self, alpha: Floats, rows: Ints | slice = slice(None)) -> Floats:
        """Σ lnΓ(α+n) − lnΓ(α) − n ln α, for α of shape (trials or 1, values)."""
        a = alpha[..., None]
        total = np.vecdot(np.log1p(self.steps / a), self.above[rows])
        if self.large is not None:
            more = self.large[rows, None]
            some = np.maximum(more, 1.0)
            rise = special.gammaln(some) - special.betaln(a + _HISTOGRAM_LENGTH, some)
            total = total + np.where(more > 0, rise - more * np.log(a), 0.0).sum(axis=-1)
        return total

    def slopes(self, alpha: Floats, rows: Ints | slice = slice(None)) -> tuple[Floats, Floats]:
        """Σ ψ(α+n) − ψ(α) and Σ ψ′(α) − ψ′(α+n), for α as in `value`."""
        a, above = alpha[..., None], self.above[rows]
        inverse = np.reciprocal(a + self.steps)
        first, second = np.vecdot(inverse, above), np.vecdot(inverse * inverse, above)
        if self.large is not None:
            # Stirling's series, because a difference of two digammas cancels at a large α.
            more = self.large[rows, None]
            base, top = 1 / (a + _HISTOGRAM_LENGTH), 1 / (a + _HISTOGRAM_LENGTH + more)
            gap = more * base * top
            first += (np.log1p(more * base) + gap * (1 / 2 + (base + top) / 12)).sum(axis=-1)
            second += (gap * (1 + (base + top) / 2 + base * top / 2)).sum(axis=-1)
        return first, second


def maximise(n: Floats, t: Floats) -> Estimate:
    """Fit each row of counts `n` and exposures `t`. Every row needs at least one recruit.

    With unequal exposures the likelihood can have several peaks, one of them at α = ∞. So a scan
    brackets the peaks, Newton's method climbs each, and the highest wins.
    """
    counts = Counts(n)
    total = n.sum(axis=1)
    mean_rate = total / t.sum(axis=1)
    # From here on the unit of time is that in which the pooled rate is 1.
    n, x = n[:, None], (mean_rate[:, None] * t)[:, None]
    typical = np.vecdot(x, x) / total[:, None]
    grid, slope = _scan(counts, n, x, total, typical)
    rising = slope > 0.0
    rows, places = (rising[:, :-1] > rising[:, 1:]).nonzero()
    alpha = np.full(len(n), np.inf)
    if len(rows) == 0:
        return Estimate(alpha, mean_rate)

    n, x = n.take(rows, axis=0), x.take(rows, axis=0)
    low, high, up = grid[places], grid[1:][places], slope[rows, places]
    # Start where a straight line in 1/β between the bracket's ends crosses zero.
    crossing = low - np.log1p(math.expm1(-_SCAN_STEP) * up / (up - slope[:, 1:][rows, places]))
    bracket = low[:, None], np.maximum(crossing, grid[1])[:, None], high[:, None]
    peak, beta = _climb(counts, rows, n, x, typical.take(rows, axis=0), bracket)
    ratio = peak / beta
    # Only where the likelihood turns up again is there a choice to make.
    if np.count_nonzero(rising[:, :-1] < rising[:, 1:]):
        gain = (
            counts.value(peak, rows)
            + total[rows, None] * (np.log(ratio) + 1.0)
            - np.vecdot(np.log1p(x / beta[..., None]), peak[..., None] + n)
        )[:, 0]
        # The gain is over the boundary, which competes where the likelihood rises towards it.
        highest = np.where(rising[:, -1], 0.0, -np.inf)
        np.maximum.at(highest, rows, gain)
        best = gain == highest[rows]
        rows, peak, ratio = rows[best], peak[best], ratio[best]
    alpha[rows] = peak[:, 0]
    mean_rate[rows] *= ratio[:, 0]
    return Estimate(alpha, mean_rate)


def log_likelihood(n: Floats, t: Floats, alpha: Floats, mean_rate: Floats) -> Floats:
    """ℓ of one trial, for finite `alpha` of shape (A,) and `mean_rate` of shape (A, M).

    It leaves out Σ (n ln t − ln n!), which `constant` gives.
    """
    shape = alpha[:, None]
    spread = np.log1p((mean_rate / shape)[..., None] * t)
    return (
        Counts(n[None]).value(alpha[None]).T
        + n.sum() * np.log(mean_rate)
        - np.vecdot(spread, (shape + n)[:, None])
    )


def constant(n: Floats, t: Floats) -> float:
    """What turns ℓ into the log of the counts' probability, as R's `logLik` reports it."""
    return float((special.xlogy(n, t) - special.gammaln(n + 1)).sum())


def information(n: Floats, t: Floats, alpha: float, mean_rate: float) -> Floats:
    """The observed information of one trial in (ln α, ln μ), at a finite α."""
    first, second = (value.item() for value in Counts(n[None]).slopes(np.array([[alpha]])))
    scaled = mean_rate / alpha * t
    share = scaled / (1 + scaled)
    shares = alpha * share.sum()
    mm = (alpha + n) @ (share / (1 + scaled))
    aa = alpha * (alpha * second - first + np.log1p(scaled).sum()) - 2 * shares + mm
    return np.array([[aa, shares - mm], [shares - mm, mm]])


def _profile(n: Floats, x: Floats, log_beta: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """At each ln β: α(β), Σ ln(1 + t/β), Σ t/(β+t), and each centre's β/(β+t).

    `log_beta` is trials by values, and `n` and `x` are trials by 1 by centres.
    """
    scaled = x / np.exp(log_beta)[..., None]
    kept = np.reciprocal(scaled + 1.0)
    shares = np.vecdot(scaled, kept)
    return np.vecdot(kept, n) / shares, np.log1p(scaled).sum(axis=-1), shares, kept


def _scan(
    counts: Counts, n: Floats, x: Floats, total: Floats, typical: Floats
) -> tuple[Floats, Floats]:
    """A grid of ln β, and each trial's straightened slope there."""
    lowest = -_MARGIN - math.log((n / (x + 1e-300)).max())
    highest = _MARGIN + math.log(max(counts.largest, x.max()))
    grid = np.arange(lowest - _SCAN_STEP, highest + 2 * _SCAN_STEP, _SCAN_STEP)
    # One long step at each end catches a peak that lies beyond the rest.
    grid[0], grid[-1] = lowest - _FAR, highest + _FAR
    slope = np.empty((len(n), len(grid)))
    block = 1 + _CACHE // n.size
    for first in range(1, len(grid) - 1, block):
        part = slice(first, min(first + block, len(grid) - 1))
        alpha, logs, _, _ = _profile(n, x, grid[None, part])
        slope[:, part] = (counts.slopes(alpha)[0] - logs) * (alpha + typical) ** 2
    # At the ends only the sign matters: ℓ rises from α = 0, and falls to α = ∞ if overdispersed.
    residual = (n - x)[:, 0]
    slope[:, 0] = 1.0
    slope[:, -1] = total * (1 + _EVEN) - np.vecdot(residual, residual)
    return grid, slope


def _climb(
    counts: Counts, rows: Ints, n: Floats, x: Floats, typical: Floats, bracket: tuple[Floats, ...]
) -> tuple[Floats, Floats]:
    """α and β at the peaks, by Newton's method, or by halving where that goes astray."""
    low, at, high = bracket
    for turn in range(100):
        alpha, logs, shares, kept = _profile(n, x, at)
        first, second = counts.slopes(alpha, rows)
        slope = first - logs
        # dα/d(ln β); the fall of the straightened slope; and a step of at most 3 upwards.
        rise = np.vecdot(kept - kept * kept, alpha[..., None] + n) / shares
        fall = (second - (slope + slope) / (alpha + typical)) * rise - shares
        step = -np.log1p(np.maximum(-slope / np.maximum(fall, 1e-200), -0.95))
        if np.abs(step).max() < _LAST_STEP:
            break
        rising = slope > 0.0
        low, high = np.where(rising, at, low), np.where(rising, high, at)
        landing = at + step
        astray = (landing < low) | (landing > high)
        if turn > 40:
            # Rounding can keep Newton's method from settling; halving always ends.
            astray |= np.abs(step) >= _LAST_STEP
        if np.count_nonzero(astray):
            landing = np.where(astray, (low + high) / 2, landing)
            step = landing - at
            if np.abs(step).max() < _LAST_STEP:
                break
        at = landing
    return alpha * np.exp(rise / alpha * step), np.exp(at + step)


class StandardErrors(NamedTuple):
    """From the observed information. Those of α and β are infinite at the boundary."""

    alpha: float
    beta: float
    mean_rate: float


def standard_errors(n: Floats, t: Floats, alpha: float, mean_rate: float) -> StandardErrors:
    """Those of the estimates from recruits `n` in exposures `t`."""
    if not n.any():
        return StandardErrors(math.inf, math.inf, math.inf)
    if math.isinf(alpha):
        return StandardErrors(math.inf, math.inf, mean_rate / math.sqrt(n.sum()))
    (aa, am), (_, mm) = information(n, t, alpha, mean_rate)
    determinant = aa * mm - am * am
    if determinant <= 0:
        return StandardErrors(math.inf, math.inf, mean_rate / math.sqrt(mm))
    return StandardErrors(
        alpha * math.sqrt(mm / determinant),
        alpha / mean_rate * math.sqrt((aa + mm + 2 * am) / determinant),
        mean_rate * math.sqrt(aa / determinant),
    )
