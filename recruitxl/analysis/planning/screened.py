"""The share of those screened who are recruited, and how many more must be screened.

Each centre passes its own share p ~ Beta(a, b), so its recruits are beta-binomial in its screened.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from recruitxl import checks, words
from recruitxl.analysis.planning import openings
from recruitxl.errors import InputError, Use
from recruitxl.frames import Columns, Rows, Tabular, columns_of
from recruitxl.model import counts, likelihood, rates
from recruitxl.model.fitting import Model
from recruitxl.model.forecasts import LEVEL, tails
from recruitxl.trial import Floats

# The chance, on each side, that a centre with the others' pass rate is flagged.
STANDS_OUT = 0.01
# The posterior grid: the spread (a+b)^-½, whose prior is half-normal of this scale, by the mean.
_SCALE, _SPREADS, _MEANS = 0.5, 40, 41
_SCORES = np.linspace(-5, 5, 201)


class ToScreen(NamedTuple):
    """The further people to screen, after the census, to reach the target."""

    low: int
    median: int
    high: int


class Screened(NamedTuple):
    """One centre's own pass rate. `flag` is "low" or "high" if it stands out, and else ""."""

    name: str
    screened: int
    recruited: int
    pass_rate: float
    flag: str


@dataclass(frozen=True)
class Screening(Tabular):
    """The screening so far, at the centres that gave a count, with those that stand out first.

    `to_screen` is None with no target, or if the target will probably never be reached.
    `pass_rate` is None while nobody has been screened. `to_frame` gives the centres.
    """

    screened: int
    recruited: int
    pass_rate: float | None
    to_screen: ToScreen | None
    centres: Rows[Screened]
    warnings: tuple[str, ...]

    def _columns(self) -> Columns:
        return columns_of(self.centres)


def screening(model: Model, *, target: int | None = None, level: float = LEVEL) -> Screening:
    """The pass rate, the centres that stand out, and how many more to screen for a target.

    A centre stands out if, at the other centres' pass rate, so few or so many would pass less than
    1 time in 100.

    >>> import recruitxl as rx
    >>> trial = rx.Trial.from_counts([14, 11, 2, 15], 180, screened=[20, 19, 25, 20])
    >>> result = screening(rx.fit(trial), target=100)
    >>> result.pass_rate, result.centres[0].name, result.centres[0].flag
    (0.5, '3', 'low')
    """
    openings.check_model(model)
    trial, (low, high) = model.trial, tails(level)
    if trial.screened is None:
        raise InputError(
            "The trial does not say how many were screened. Name the column that does, like ",
            Use("columns", {"screened": "Screened"}),
            ".",
        )
    known = np.nan_to_num(trial.screened) > 0
    s, n = np.where(known, trial.screened, 0.0), np.where(known, trial.recruited, 0.0)
    notes, more = [], None
    if missing := int((~known & (trial.recruited > 0)).sum()):
        notes.append(
            f"The pass rate leaves out {words.count(missing, 'centre')} with recruits but no "
            "count of those screened."
        )
    if n.any() and (s == n).all():
        notes.append("Everyone screened was recruited. Check that the screen failures are there.")
    needed = None if target is None else checks.patients(target, "The target") - trial.total
    if needed is not None and needed <= 0:
        more = ToScreen(0, 0, 0)
    elif needed is not None and not n.any():
        notes.append("Nobody has passed screening yet, so the number to screen cannot be judged.")
    elif needed is not None and target is not None:
        if math.isfinite(when := model.time_to(target).median):
            law = _failures(n, s, *_shares(model, s, known, when), needed)
            more = ToScreen(*(needed + int(x) for x in counts.quantile(law, [low, 0.5, high])))
        else:
            notes.append("The target will probably never be reached, however many are screened.")
    rate = float(n.sum() / s.sum()) if s.any() else None
    return Screening(int(s.sum()), int(n.sum()), rate, more, _centres(model, n, s), tuple(notes))


def _centres(model: Model, n: Floats, s: Floats) -> Rows[Screened]:
    rows = []
    for c in np.flatnonzero(s):
        # The others' pass rate, with its doubt, under Jeffreys's prior.
        a, b = n.sum() - n[c] + 0.5, (s - n).sum() - (s - n)[c] + 0.5
        p = special.betaincinv(a, b, special.ndtr(_SCORES[::5]))
        weight, passed, seen = special.softmax(-(_SCORES[::5] ** 2) / 2), int(n[c]), int(s[c])
        few = weight @ special.bdtr(passed, seen, p)
        many = weight @ special.bdtrc(passed - 1, seen, p)
        flag = "low" if few < STANDS_OUT else "high" if many < STANDS_OUT else ""
        row = Screened(
            model.trial.names[c], seen, passed, passed / seen, flag * int(seen < s.sum())
        )
        rows.append((min(few, many), row))
    return Rows(row for _, row in sorted(rows, key=lambda pair: pair[0]))


def _shares(model: Model, s: Floats, known: np.ndarray, horizon: float) -> tuple[Floats, Floats]:
    """Each centre's share of the screening to come, and the variance of that share.

    People come to be screened as recruits come in the main model, and stop where a cap is reached.
    """
    trial, steady, schedule = model.trial, model.steady, model.full_schedule
    rate, t = trial.recruited[known].sum() / s.sum(), steady.exposure
    # Whoever started a centre's clock says nothing of its rate, nor do those who failed before.
    seen = np.where(known, s, trial.recruited / rate) - trial.first_recruits / rate
    seen = np.rint(np.maximum(seen, trial.counted)) * (t > 0)
    alpha, mean = math.inf, 1.0
    if seen.any():
        alpha, mean = (float(x[0]) for x in likelihood.maximise(seen[None], t[None]))
    seen, t = schedule.padded(seen), schedule.padded(t)
    weight = schedule.copies * schedule.expected(schedule.exposure(steady.clock, horizon))
    weight *= rates.posterior(seen, t, alpha, mean).mean
    ahead = model.grouped.outcomes(schedule, horizon)
    weight *= ahead.expected(capped=True) / (ahead.expected(capped=False) + 1e-300)
    share = weight / weight.sum()
    each = share**2 / np.maximum(schedule.copies, 1.0)
    return share, np.array([each, each / (alpha + seen)])


def _failures(n: Floats, s: Floats, share: Floats, squares: Floats, needed: int) -> counts.Mixture:
    """The law of the failures before `needed` more pass, at the centres' joint pass rate P.

    P = Σ share × p is given a beta distribution with its posterior mean and variance.
    """
    weight, a, b = _posterior(n[s > 0], s[s > 0])
    n, s = (np.pad(values, (0, len(share) - len(values))) for values in (n, s))
    size = (a + b)[:, None] + s
    p = (a[:, None] + n) / size
    joint = p @ share
    within = (p * (1 - p) / (size + 1)) @ squares.sum(axis=0)
    within += (p - joint[:, None]) ** 2 @ squares[1]
    mean = weight @ joint
    variance = weight @ (within + (joint - mean) ** 2)
    worth = max(float(mean * (1 - mean) / variance) - 1, 1.0)
    passing = special.betaincinv(mean * worth, (1 - mean) * worth, special.ndtr(_SCORES))
    failures = needed * (1 / np.maximum(passing, 1e-9) - 1)
    return counts.Mixture(special.softmax(-(_SCORES**2) / 2), failures, failures**2 / needed)


def _posterior(n: Floats, s: Floats) -> tuple[Floats, Floats, Floats]:
    """Points (a, b) and their weights, under a flat prior on the mean a/(a+b)."""
    places = (np.arange(_SPREADS)[:, None] + 0.5) / _SPREADS
    spread = 4 * _SCALE * places**2
    size = spread**-2
    # A centre tells as much of the mean as this many independent people would.
    worth = s / (1 + (s - 1) / (size + 1))
    total = worth.sum(axis=1, keepdims=True)
    rough = (worth @ (n / s)[:, None] + 1) / (total + 2)
    width = ((total + 2) * rough * (1 - rough)) ** -0.5
    steps = np.linspace(-2.7, 2.7, _MEANS)
    mean = special.expit(special.logit(rough) + np.clip(width * np.sinh(steps), -20, 20))
    a, b = mean * size, (1 - mean) * size
    pairs, times = np.unique([n, s], axis=1, return_counts=True)
    logs = special.betaln(a[..., None] + pairs[0], b[..., None] + pairs[1] - pairs[0]) @ times
    logs += np.log(places * width * np.cosh(steps) * mean * (1 - mean))
    logs -= len(n) * special.betaln(a, b) + (spread / _SCALE) ** 2 / 2
    weight = special.softmax(logs)
    kept = weight > 1e-8
    return weight[kept] / weight[kept].sum(), a[kept], b[kept]
