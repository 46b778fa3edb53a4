"""What the data say of each group's mean rate, worked out on a grid.

A group's log mean rate η is normal about m with sd τ. Given α, m and τ the groups are independent,
so each one's η is integrated out over fine bins, and (m, τ) over a small grid of points.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from recruitxl.model import likelihood
from recruitxl.model.prior import Prior
from recruitxl.trial import Floats, Ints

# The scale of the half-normal prior on τ. At τ = 0.7 the best and worst of 8 groups differ 7-fold.
TAU_SCALE = 0.7
# At this α the centres of a group share one rate to working precision.
_ALIKE = 1e9
# The bins of η are this many sds wide, and run this far beyond the data.
_STEP, _MARGIN = 0.15, 9.0
_TAUS, _MEANS, _SPREADS = 20, 17, 11
_SURE, _NEGLIGIBLE = 1e-4, 1e-5


class Data(NamedTuple):
    """Each centre's recruits, exposure and group, among `size` groups."""

    n: Floats
    t: Floats
    group: Ints
    size: int


class Layer(NamedTuple):
    """The groups' rates at one α. The weights of all the layers' points add up to 1.

    At the point `h`, which has `weight[h]`, the groups are independent, and group `g` has the log
    rate `log_rate[g, j]` with `chance[g, h, j]`. These nodes `j` are quantiles of the group's η.
    """

    alpha: float
    weight: Floats
    log_rate: Floats
    chance: Floats

    @property
    def mass(self) -> Floats:
        """The chance of each group's nodes, over all of the layer's points."""
        return self.weight @ self.chance


def normal_scores(count: int) -> Floats:
    """The normal scores of this many nodes."""
    return np.linspace(-4.0, 4.0, count)


def node_count(groups: int) -> int:
    """A sum of many groups is smooth with fewer nodes."""
    return 41 if groups <= 10 else 21


def at_estimates(data: Data, alpha: float, mean_rate: float, tau: float) -> list[Layer]:
    """For `plugin`: α, m and τ are taken as known."""
    alpha, m = min(alpha, _ALIKE), math.log(mean_rate)
    if tau < _SURE:
        nodes = np.full((data.size, 2), m)
        return [Layer(alpha, np.ones(1), nodes, np.full((data.size, 1, 2), 0.5))]
    grid = _Grid(data, alpha, m, tau)
    grid.lay(np.array([m]), np.array([tau]), np.zeros(1))
    return [grid.layer(alpha)]


def given_alpha(data: Data, alpha: float) -> list[Layer]:
    """For `adjusted`: α is taken as known, and m and τ are not."""
    alpha = min(alpha, _ALIKE)
    return [_laid(data, alpha, Prior()).layer(alpha)]


def given_nothing(data: Data, alpha: float, prior: Prior, least_spread: float = 0.0) -> list[Layer]:
    """For `bayes`: a few values stand for the posterior of the spread α^-½, by Gauss's rule.

    `alpha` only sets the width of the bins. Given a `least_spread`, there is one layer.
    """
    grid, sd = _laid(data, min(alpha, _ALIKE), prior), max(prior.spread_sd, _SURE)
    low, high = np.arcsinh([max(prior.spread - 6 * sd, 0.0), prior.spread + 6 * sd])
    for _ in range(6):
        step = (high - low) / _SPREADS
        places = low + step * (np.arange(_SPREADS) + 0.5)
        spread = np.sinh(places)
        height = np.log(np.cosh(places)) - ((spread - prior.spread) / sd) ** 2 / 2
        height += [np.logaddexp.reduce(grid.integrate(value**-2)[2]) for value in spread]
        held = places[height > height.max() - 10]
        if len(held) > _SPREADS / 2:
            break
        low, high = max(held[0] - step, low), min(held[-1] + step, high)
    weight = special.softmax(height)
    mean = weight @ spread
    posterior_sd = math.sqrt(weight @ (spread - mean) ** 2)
    if least_spread or posterior_sd < mean / 10:
        return [grid.layer(max(mean, least_spread) ** -2)]
    # Golub and Welsch: points and weights with the same first moments.
    powers = np.vander(spread - mean, 3 if posterior_sd < 0.15 else 6, True)
    basis = np.linalg.qr(np.sqrt(weight + 1e-12)[:, None] * powers)[0]
    points, vectors = np.linalg.eigh(basis.T @ (spread[:, None] * basis))
    return [grid.layer(at**-2, share) for at, share in zip(points, vectors[0] ** 2, strict=True)]


def quantiles(layers: Sequence[Layer], p: Sequence[float]) -> Floats:
    """These quantiles of each group's mean rate (rows), over all the layers."""
    log_rates, shares = [], np.array([layer.weight.sum() for layer in layers])
    for rows in zip(*(layer.log_rate for layer in layers), strict=True):
        points = np.unique(rows)
        below = [special.ndtr(np.interp(points, row, normal_scores(len(row)))) for row in rows]
        log_rates.append(np.interp(special.ndtri(p), special.ndtri(shares @ below), points))
    return np.exp(log_rates)


class _Grid:
    """Bins of η, fine wherever the data or a belief point, and each bin's chance at each (m, τ)."""

    def __init__(self, data: Data, alpha: float, prior_mean: float, prior_sd: float) -> None:
        self.size = data.size
        order = np.flatnonzero(data.t > 0)
        order = order[np.argsort(data.group[order], kind="stable")]
        self.n, self.t = data.n[order], data.t[order]
        self.seen, self.first = np.unique(data.group[order], return_index=True)
        # Rough estimates, which only place the points: each group's, and then the whole trial's.
        sums, usual = np.zeros((3, 0)), 1.0
        if len(order):
            sums = np.add.reduceat([self.n, self.t, np.ones(len(order))], self.first, axis=1)
            sums = np.column_stack([sums, sums.sum(axis=1)])
            usual = (sums[0, -1] + 0.5) / sums[1, -1]
        self.rough = np.log((sums[0] + 0.5) / (sums[1] + 0.5 / usual))
        self.error = np.sqrt(1 / (sums[0] + 0.5) + 1 / (alpha * sums[2] + 0.5))
        at, sd = self.rough, self.error
        if math.isfinite(prior_sd):
            at, sd = np.append(at, prior_mean), np.append(sd, prior_sd)
        edges, top = [at.min() - _MARGIN], at.max() + _MARGIN
        while edges[-1] < top:
            edges.append(edges[-1] + _STEP * np.hypot(at - edges[-1], sd).min())
        self.edges = np.array(edges)
        self.eta = (self.edges[1:] + self.edges[:-1]) / 2

    def lay(self, m: Floats, tau: Floats, log_prior: Floats) -> None:
        """Take these points (m, τ)."""
        self.chances = _bin_chances((self.edges[1:-1] - m[:, None]) / tau[:, None])
        self.log_prior = log_prior

    def integrate(self, alpha: float) -> tuple[Floats, Floats, Floats]:
        """Each group's likelihood by bin and by point, and the log posterior of each point."""
        logs, shared = np.zeros((self.size, len(self.eta))), 0.0
        if len(self.n):
            each = np.log1p(np.outer(self.t / alpha, np.exp(self.eta)))
            each *= (alpha + self.n)[:, None]
            recruits = np.add.reduceat(self.n, self.first)
            logs[self.seen] = np.outer(recruits, self.eta) - np.add.reduceat(each, self.first)
            shared = likelihood.Counts(self.n[None]).value(np.array([[alpha]])).item()
        peaks = logs.max(axis=1, keepdims=True)
        by_bin = np.exp(np.maximum(logs - peaks, -300.0))
        by_point = by_bin @ self.chances.T
        log_weight = self.log_prior + np.log(by_point).sum(axis=0) + peaks.sum() + shared
        return by_bin, by_point, log_weight

    def layer(self, alpha: float, share: float = 1.0) -> Layer:
        """The posterior at this α, with each group's bins gathered about its nodes."""
        by_bin, by_point, log_weight = self.integrate(alpha)
        weight = special.softmax(log_weight)
        kept = weight > _NEGLIGIBLE
        weight, z = weight[kept] / weight[kept].sum(), normal_scores(node_count(self.size))
        nodes, chances = [], []
        for own, total in zip(by_bin, by_point[:, kept], strict=True):
            given = self.chances[kept] * own / total[:, None]
            below = special.ndtri(np.clip(np.append(0, (weight @ given).cumsum()), 1e-9, 1 - 1e-9))
            nodes.append(np.interp(z, below, self.edges))
            cuts = np.interp((z[1:] + z[:-1]) / 2, below, self.edges)
            under = np.clip((cuts - self.edges[:-1, None]) / np.diff(self.edges)[:, None], 0, 1)
            chances.append(given @ np.diff(under, prepend=0.0, append=1.0))
        return Layer(float(alpha), share * weight, np.array(nodes), np.array(chances))


def _bin_chances(z: Floats) -> Floats:
    """A normal's chances of the bins with these inner edges (last axis), from the nearer tail."""
    tails = special.ndtr(-np.abs(z))
    signed = np.diff(np.where(z > 0, -tails, tails), prepend=0.0, append=0.0)
    return signed + np.diff(z > 0, prepend=False, append=True)


def _laid(data: Data, alpha: float, prior: Prior) -> _Grid:
    """The grid with its points (m, τ). A prior's rate is the mean over all groups."""
    sd = max(prior.log_rate_sd, _SURE)
    grid = _Grid(data, alpha, prior.log_rate, sd)
    if data.size == 1:
        grid.chances = np.eye(len(grid.eta))
        grid.log_prior = np.log(np.diff(grid.edges)) - ((grid.eta - prior.log_rate) / sd) ** 2 / 2
        return grid
    places = math.asinh(4.5 / 0.2) * (np.arange(_TAUS)[:, None] + 0.5) / _TAUS
    tau = 0.2 * TAU_SCALE * np.sinh(places)
    believed = prior.log_rate - tau**2 / 2
    precision = 1 / (grid.error[:-1] ** 2 + tau**2)
    total = precision.sum(axis=1, keepdims=True) + sd**-2
    centre = (precision @ grid.rough[:-1, None] + believed / sd**2) / total
    total = np.minimum(total, (grid.error[-1:] ** -2).sum() + sd**-2)
    # As in bayes.py, each row is shifted by a different part of a step.
    shift = (np.arange(_TAUS)[:, None] * (5**0.5 - 1) / 2 + 0.5) % 1
    steps = 5.4 * ((np.arange(_MEANS) + shift) / _MEANS - 0.5)
    m = centre + np.sinh(steps) / np.sqrt(total)
    log_prior = np.log(np.cosh(places) * np.cosh(steps) / np.sqrt(total))
    log_prior -= ((tau / TAU_SCALE) ** 2 + ((m - believed) / sd) ** 2) / 2
    grid.lay(m.ravel(), tau.repeat(_MEANS), log_prior.ravel())
    return grid
