"""Mountain and Sherlock's Theorem 1: how far a plug-in quantile is from the one it aims at."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from recruitxl import checks
from recruitxl.analysis.simulation import sample
from recruitxl.analysis.simulation.batch import Batch, Question
from recruitxl.analysis.simulation.design import Design
from recruitxl.analysis.simulation.workers import in_order
from recruitxl.errors import InputError, NoRecruitsError
from recruitxl.model import counts
from recruitxl.model.forecasts import LEVEL, tails
from recruitxl.trial import Floats


@dataclass(frozen=True)
class LimitLaw:
    """The true chance of being at or under the plug-in `p` quantile, as centres become many.

    That chance varies from trial to trial as Φ(`spread` Z + `width_ratio` Φ⁻¹(p)), Z ~ N(0, 1).
    `width_ratio` is also a plug-in interval's width over what known rates would give.

    >>> law = LimitLaw.of(Design(census=200), 0.5, horizon=200)
    >>> round(float(law.cdf(0.3)), 6), round(law.width_ratio, 4)
    (0.3, 1.2536)
    """

    p: float
    spread: float
    width_ratio: float

    @classmethod
    def of(
        cls, design: Design, p: float, *, horizon: float | None = None, more: int | None = None
    ) -> LimitLaw:
        """The law for the count within `horizon` (part 1), or the time to `more` (part 2).

        Part 2 is part 1 at the horizon aβ/α, where a is `more` over the number of centres.
        """
        horizon, more = Question.checked(horizon, more)
        plain = isinstance(design, Design) and design.openings == "simultaneous"
        if not plain or design.planned or design.beta2 is not None:
            raise InputError(
                "The theorem is for gamma rates at centres that all open together. Give a Design "
                "with simultaneous openings, no planned centres and no beta2."
            )
        h = horizon or (more or 0) / (design.centres * design.mean_rate)
        ratio = math.sqrt(1 + h / (design.beta + design.census))
        return cls(checks.probability(p, "The probability"), math.sqrt(h / design.census), ratio)

    def cdf(self, chance: ArrayLike) -> Floats:
        """The share of trials in which the true chance is at most this."""
        return special.ndtr(self._z(special.ndtri(np.clip(chance, 0.0, 1.0))))

    def density(self, chance: ArrayLike) -> Floats:
        """The derivative of `cdf` between 0 and 1, and 0 elsewhere."""
        chance = np.asarray(chance, float)
        outside = (chance <= 0) | (chance >= 1)
        probit = special.ndtri(np.where(outside, 0.5, chance))
        return np.where(outside, 0.0, np.exp((probit**2 - self._z(probit) ** 2) / 2) / self.spread)

    def _z(self, probit: Floats) -> Floats:
        return (probit - self.width_ratio * special.ndtri(self.p)) / self.spread


@dataclass(frozen=True, eq=False)
class LimitComparison:
    """The `law` beside simulated trials: their true `chances`, and their `width_ratio` at 90%.

    `distance` is the largest gap between the law's cdf and that of the chances.
    """

    design: Design
    horizon: float | None
    more: int | None
    law: LimitLaw
    distance: float
    width_ratio: float
    chances: Floats = field(repr=False)


def compare_with_limit(
    design: Design,
    p: float,
    *,
    horizon: float | None = None,
    more: int | None = None,
    trials: int = sample.TRIALS,
    seed: int = sample.SEED,
    workers: int | None = None,
) -> LimitComparison:
    """Simulate what `LimitLaw.of` describes, with the design's own number of centres."""
    law = LimitLaw.of(design, p, horizon=horizon, more=more)
    question, ends = Question.checked(horizon, more), np.array(tails(LEVEL))

    def job(span: range) -> Floats:
        batch = Batch(sample.draw(design, seed, span))
        if not len(batch.sample):
            return np.empty((3, 0))
        low, high, aimed = batch.quantiles(question, np.append(ends, law.p), adjust=False)
        if question.horizon is None:
            known = special.gammaincinv(question.more, ends[:, None]) / batch.true_mean(1.0)
        else:
            mean = batch.true_mean(question.horizon)
            known = counts.quantile(counts.NegativeBinomial(mean, 0.0), ends[:, None])
        return np.array([batch.true_cdf(question, aimed), high - low, known[1] - known[0]])

    parts = in_order(job, sample.spans(design, trials), workers)
    chances, widths, known_widths = np.hstack(list(parts))
    if not known_widths.any():
        raise NoRecruitsError("The simulated trials recruit too few to compare. Give higher rates.")
    expected, steps = law.cdf(np.sort(chances)), np.linspace(0, 1, len(chances) + 1)
    distance = float(max((steps[1:] - expected).max(), (expected - steps[:-1]).max()))
    ratio = float(widths.sum() / known_widths.sum())
    return LimitComparison(design, *question, law, distance, ratio, chances)
