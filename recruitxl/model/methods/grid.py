"""The posterior of α and μ, on a fixed grid."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from recruitxl.model import likelihood
from recruitxl.trial import Floats

GRID = (25, 21)
# Floors that let a value taken as known, or a spread of 0, go through the same arithmetic.
_SURE = 1e-6
_LEAST_SPREAD = 1e-4
# Grid points and ranges that hold less of the posterior than this are dropped.
NEGLIGIBLE = 1e-6


@dataclass(frozen=True)
class Belief:
    """The four numbers of a `Prior`, which says what they mean."""

    log_rate: float = 0.0
    log_rate_sd: float = float("inf")
    spread: float = 0.0
    spread_sd: float = 1.0


class Grid(NamedTuple):
    """Points (α, μ) and their posterior weights, which add up to 1."""

    weight: Floats
    alpha: Floats
    mean_rate: Floats


def posterior_grid(n: Floats, t: Floats, prior: Belief, size: tuple[int, int] = GRID) -> Grid:
    """The posterior on `size[0]` values of the spread α^-½ by `size[1]` of ln μ for each."""
    n, t = n[t > 0], t[t > 0]
    if len(n) == 0:
        n = t = np.zeros(1)
    spreads, rows = size
    # Even steps in asinh(spread) are even near 0 and geometric in the long upper tail.
    sd = max(prior.spread_sd, _SURE)
    low = np.arcsinh(max(prior.spread - 12 * sd, 0.0))
    high = np.arcsinh(prior.spread + 12 * sd)
    for _ in range(6):
        step = (high - low) / spreads
        places = low + step * (np.arange(spreads) + 0.5)
        spread = np.maximum(np.sinh(places), _LEAST_SPREAD)
        alpha = spread**-2
        belief = np.log(np.cosh(places)) - ((np.sinh(places) - prior.spread) / sd) ** 2 / 2
        mode, width = rate_mode(n, t, alpha, prior, last_step=0.1)
        height = _log_posterior(n, t, alpha, mode[:, None], prior)[:, 0] + belief + np.log(width)
        held = places[height > height.max() + np.log(NEGLIGIBLE)]
        if len(held) > spreads / 2:
            break
        low, high = max(held[0] - step, low), min(held[-1] + step, high)

    # Each row is shifted by a different part of a step. Lined up, the rows would give a long
    # forecast as few distinct means as one row has, and a staircase for a cdf.
    shift = (np.arange(spreads)[:, None] * (5**0.5 - 1) / 2 + 0.5) % 1
    steps = 6.0 * ((np.arange(rows) + shift) / rows - 0.5)
    log_rate = mode[:, None] + np.clip(width[:, None] * np.sinh(steps), -40, 40)
    density = _log_posterior(n, t, alpha, log_rate, prior)
    density += (belief + np.log(width))[:, None] + np.log(np.cosh(steps))
    weight = np.exp(density - density.max())
    kept = weight > NEGLIGIBLE * weight.sum()
    return Grid(
        weight[kept] / weight[kept].sum(), alpha[np.nonzero(kept)[0]], np.exp(log_rate[kept])
    )


def _log_posterior(n: Floats, t: Floats, alpha: Floats, log_rate: Floats, prior: Belief) -> Floats:
    distance = (log_rate - prior.log_rate) / max(prior.log_rate_sd, _SURE)
    return likelihood.log_likelihood(n, t, alpha, np.exp(log_rate)) - distance**2 / 2


def rate_mode(
    n: Floats, t: Floats, alpha: Floats, prior: Belief, last_step: float = 1e-7
) -> tuple[Floats, Floats]:
    """For each α, the posterior mode of ln μ, and the sd that the curvature there implies.

    Newton's method stops at a `last_step` of this many sds. A rough mode will centre a grid.
    """
    precision = max(prior.log_rate_sd, _SURE) ** -2
    total = n.sum()
    mode = np.full(len(alpha), np.log(total / t.sum()) if total else prior.log_rate)
    shape = alpha[:, None] + n
    for _ in range(100):
        x = np.exp(mode)[:, None] * t
        share = x / (alpha[:, None] + x)
        bend = np.vecdot(shape, share * (1 - share)) + precision
        step = (total - np.vecdot(shape, share) - precision * (mode - prior.log_rate)) / bend
        mode = mode + np.clip(step, -1.0, 1.0)
        if (np.abs(step) * np.sqrt(bend)).max() < last_step:
            break
    return mode, bend**-0.5
