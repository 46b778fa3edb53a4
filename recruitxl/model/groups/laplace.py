"""Maximum likelihood for groups, as glmmTMB fits `n ~ 1 + (1|g) + offset(log(t))` with nbinom2.

A group's log mean rate η is normal about m with variance v = τ². With ℓ the log-likelihood of its
centres, S its slope in η and H its curvature, all at the mode η = m + vS, Laplace's method gives

    L = Σ [ℓ − vS²/2 − ln(1 + vH)/2]   over the groups.

In v and κ = 1/α this is smooth up to both boundaries, τ = 0 and α = ∞.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from recruitxl.model import likelihood, optimise
from recruitxl.trial import Floats, Ints

# Overdispersion below this share of the Poisson variance stands for none.
_EVEN = 1e-7
_MOST_KAPPA, _MOST_VARIANCE = 1e4, 400.0
# A gain in L below this is rounding, and does not move the answer off a boundary.
_TIE = 1e-8


class GroupFit(NamedTuple):
    """The estimates. Rates are per centre per day (or per the trial's own unit).

    `mean_rate` is that of a middling group, `tau` the sd of the groups' log rates, and `rates` each
    group's rate at its mode. `tau` may be 0, and `alpha` infinite.
    """

    alpha: float
    mean_rate: float
    tau: float
    log_likelihood: float
    rates: tuple[float, ...]


class _Laplace:
    """L and its gradient. Each call starts from the modes of the last."""

    def __init__(self, n: Floats, t: Floats, group: Ints, size: int) -> None:
        self.n, self.t, self.group = n[t > 0], t[t > 0], group[t > 0]
        self.counts = likelihood.Counts(self.n[None])
        self.recruits = np.bincount(self.group, self.n, size)
        self.mode = np.full(size, math.log(n.sum() / t.sum()))
        self.least_kappa = _EVEN / max(self.counts.largest, 1.0)

    def _sums(self, values: Floats) -> Floats:
        return np.bincount(self.group, values, len(self.mode)).astype(float, copy=False)

    def __call__(self, kappa: float, m: float, v: float) -> tuple[float, Floats]:
        """L without the constant, and its slopes in κ, m and v."""
        n, eta = self.n, self.mode if v else np.full(len(self.mode), m)
        lifted = 1 + kappa * n
        for turn in range(200):
            x = np.exp(eta)[self.group] * self.t
            q = 1 / (1 + kappa * x)
            bend = x * lifted * q * q
            s, h = self._sums((n - x) * q), self._sums(bend)
            d = 1 + v * h
            step = (m + v * s - eta) / d
            if np.abs(step).max() < 1e-11:
                break
            # Newton's method can swing for ever about the mode, so long steps shrink.
            limit = 0.95**turn
            eta = eta + np.clip(step, -limit, limit)
        self.mode = eta
        alpha, logs = 1 / kappa, np.log1p(kappa * x)
        shape = np.array([[alpha]])
        value = self.counts.value(shape).item() + self.recruits @ eta - (alpha + n) @ logs
        value -= (v * s @ s + np.log(d).sum()) / 2
        # The last term moves with each parameter directly, and through the mode.
        pull = v * self._sums(bend * q * (1 - kappa * x)) / (2 * d * d)
        by_alpha = self.counts.slopes(shape)[0].item() - logs.sum() + kappa * (x - n) @ q
        by_kappa = (
            -alpha * alpha * by_alpha
            - v / 2 * self._sums(x * q * q * (n - 2 * x * lifted * q)) @ (1 / d)
            - v * pull @ self._sums((x - n) * x * q * q)
        )
        by_v = (s @ s - h @ (1 / d)) / 2 - pull @ s
        return value, np.array([by_kappa, (s - pull).sum(), by_v])


def log_likelihood(
    n: Floats, t: Floats, group: Ints, alpha: float, mean_rate: float, tau: float
) -> float:
    """L at these values, with the constant that R's `logLik` includes."""
    n = np.asarray(n, float)
    laplace = _Laplace(n, t, group, int(group.max()) + 1)
    kappa = max(1 / alpha, 1e-6 * laplace.least_kappa)
    return float(laplace(kappa, math.log(mean_rate), tau * tau)[0] + likelihood.constant(n, t))


def maximise(n: Floats, t: Floats, group: Ints, size: int) -> GroupFit:
    """Fit counts `n`, of which one at least is above 0, in exposures `t` and `size` groups.

    Spread can be put down to the centres or to the groups, and each reading may have its own peak.
    So the search starts from both, and must beat the fit with τ = 0, which is found exactly.
    """
    alpha, rate = (float(value[0]) for value in likelihood.maximise(n[None], t[None]))
    pooled = log_likelihood(n, t, group, alpha, rate, 0.0)
    best = GroupFit(alpha, rate, 0.0, pooled, (rate,) * size)
    laplace = _Laplace(n, t, group, size)
    seen = len(np.unique(laplace.group))
    if seen == 1:
        return best
    # κ and v are searched as logs, offset by the size at which each begins to matter.
    centres, least = len(laplace.n), laplace.least_kappa
    offset = np.array([centres / n.sum(), seen / n.sum() + seen / centres / alpha])
    scale = np.sqrt([centres, seen / offset[1] / 4, seen])

    def values(point: Floats) -> tuple[float, float, float]:
        kappa, v = offset * np.expm1(point[::2] / scale[::2])
        return float(kappa) + least, float(point[1] / scale[1]), float(v)

    def place(kappa: float, m: float, v: float) -> Floats:
        return scale * [math.log1p(kappa / offset[0]), m, math.log1p(v / offset[1])]

    def misfit(point: Floats) -> tuple[float, Floats]:
        kappa, m, v = values(point)
        value, slopes = laplace(kappa, m, v)
        return -value, -slopes * [kappa - least + offset[0], 1, v + offset[1]] / scale

    m = math.log(rate)
    bounds = np.array([place(0, m - 40, 0), place(_MOST_KAPPA, m + 40, _MOST_VARIANCE)]).T
    for start in (place(1 / alpha, m, 0.05), place(0.1 / alpha, m, 1.0)):
        kappa, centre, v = values(optimise.minimum(misfit, start, bounds))
        alpha_found = 1 / kappa if kappa > least else math.inf
        value = log_likelihood(n, t, group, alpha_found, math.exp(centre), math.sqrt(v))
        if v > 0 and value > best.log_likelihood + _TIE:
            laplace(kappa, centre, v)
            rates = tuple(np.exp(laplace.mode).tolist())
            best = GroupFit(alpha_found, math.exp(centre), math.sqrt(v), value, rates)
    return best
