"""The coverage study: how often each method's interval holds the truth, on simulated trials."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np

from recruitxl import checks, words
from recruitxl.analysis.simulation import sample
from recruitxl.analysis.simulation.batch import Batch, Question
from recruitxl.analysis.simulation.design import Design
from recruitxl.analysis.simulation.tally import Tally
from recruitxl.analysis.simulation.workers import in_order
from recruitxl.errors import InputError, NoRecruitsError
from recruitxl.model import rates
from recruitxl.model.fitting import METHODS, fit
from recruitxl.model.forecasts import LEVEL, tails
from recruitxl.trial import Floats

# The methods that run on whole arrays. The others fit a trial at a time, in short runs.
ARRAY_METHODS = ("plugin", "adjusted")
_SHORT_RUN = 16


class Coverage(NamedTuple):
    """One method's means over the trials. Each error is a Monte Carlo standard error.

    `coverage` is the exact chance, given the true rates, that the interval holds the outcome;
    `below` and `above` are the chances that the outcome falls outside it. `coverage_without_low`
    leaves out a count equal to the lower end, as the published tables do. `width` is infinite if
    any interval has no upper end.
    """

    method: str
    coverage: float
    coverage_error: float
    below: float
    above: float
    width: float
    width_error: float
    coverage_without_low: float
    coverage_without_low_error: float


@dataclass(frozen=True)
class Study:
    """What was simulated, and the `results` by method.

    `skipped` trials had no recruit and are in no mean. `boundary` is the share fitted with an
    infinite α. `t_star` is the mean t*, `t_star_ratio` that over the open centres' mean exposure,
    and `n_star_ratio` the mean n* over the mean number recruited.
    """

    design: Design
    horizon: float | None
    more: int | None
    level: float
    trials: int
    seed: int
    skipped: int
    boundary: float
    t_star: float
    t_star_error: float
    t_star_ratio: float
    t_star_ratio_error: float
    n_star_ratio: float
    n_star_ratio_error: float
    results: Mapping[str, Coverage]
    warnings: tuple[str, ...]

    def as_dict(self) -> dict[str, Any]:
        """The same, under the keys of `recruitxl simulate --json`."""
        return {
            **{one.name: getattr(self, one.name) for one in fields(self)},
            "design": self.design._as_dict(),
            "results": [result._asdict() for result in self.results.values()],
            "warnings": list(self.warnings),
        }


def coverage(
    design: Design,
    *,
    horizon: float | None = None,
    more: int | None = None,
    methods: str | Iterable[str] = ARRAY_METHODS,
    level: float = LEVEL,
    trials: int = sample.TRIALS,
    seed: int = sample.SEED,
    workers: int | None = None,
    progress: bool = False,
) -> Study:
    """Study the intervals for the count within `horizon` days, or the time to `more` patients.

    Every method sees the same trials. The result does not depend on `workers`, which defaults to
    one a core. "bayes" and "drift" take hundreds of times as long as the other methods.

    >>> study = coverage(Design(openings="uniform"), horizon=200)
    >>> [f"{one.method} {one.coverage:.1f}" for one in study.results.values()]
    ['plugin 0.8', 'adjusted 0.9']
    """
    question, chosen = Question.checked(horizon, more), _chosen(methods)
    level = checks.probability(level, "The level")
    slow = not set(chosen) <= set(ARRAY_METHODS)
    spans = sample.spans(design, trials, _SHORT_RUN) if slow else sample.spans(design, trials)

    def job(span: range) -> dict[str, dict[str, Floats]]:
        batch = Batch(sample.draw(design, seed, span))
        if not len(batch.sample):
            return {}
        judged = {name: _judged(batch, question, level, name) for name in chosen}
        return {"fits": _fits(batch), **judged}

    tallies: dict[str, Tally] = defaultdict(Tally)
    for result in in_order(job, spans, workers, processes=slow, progress=progress):
        for name, values in result.items():
            tallies[name].add(values)
    if not tallies:
        raise NoRecruitsError(
            "No simulated trial had a recruit by the census. Give a later census or a higher rate."
        )
    fits, trials = tallies["fits"], spans[-1].stop
    results = {name: _result(name, tallies[name]) for name in chosen}
    return Study(
        design,
        *question,
        level,
        trials,
        int(seed),
        trials - fits.count,
        fits.mean("boundary")[0],
        *fits.mean("t_star"),
        *fits.mean("t_star", over="exposure"),
        *fits.mean("n_star", over="recruited"),
        results,
        tuple(_warnings(design, trials - fits.count, results)),
    )


def one_by_one(drawn: sample.Sample, question: Question, level: float, method: str) -> Floats:
    """The ends of each trial's interval (2 by trials), from `fit` as a user would call it."""
    intervals = []
    for index in range(len(drawn)):
        model = fit(drawn.trial(index), method)
        if question.more is not None:
            intervals.append(
                np.array(model.time_to(model.trial.total + question.more).interval(level))
            )
        elif question.horizon is not None:
            totals = model.total_by(question.horizon).interval(level)
            intervals.append(np.subtract(totals, model.trial.total))
    return np.array(intervals, float).T


def _chosen(methods: str | Iterable[str]) -> list[str]:
    chosen = list(methods) if isinstance(methods, Iterable) else []
    chosen = [methods] if isinstance(methods, str) else chosen
    if not chosen or any(name not in METHODS for name in chosen):
        raise InputError(f"The methods are {methods!r}. Choose from {', '.join(METHODS)}.")
    return list(dict.fromkeys(chosen))


def _fits(batch: Batch) -> dict[str, Floats]:
    posterior, (alpha, mean_rate) = batch.posterior, batch.estimate
    return {
        "boundary": np.isinf(alpha).astype(float),
        "t_star": rates.t_star(posterior, batch.t, batch.opened),
        "exposure": batch.t.sum(axis=1) / batch.opened.sum(),
        "n_star": rates.n_star(posterior, batch.n, batch.t, mean_rate, batch.opened),
        "recruited": batch.n.sum(axis=1),
    }


def _judged(batch: Batch, question: Question, level: float, method: str) -> dict[str, Floats]:
    if method in ARRAY_METHODS:
        low, high = batch.quantiles(question, np.array(tails(level)), method == "adjusted")
    else:
        low, high = one_by_one(batch.sample, question, level, method)
    below = to_low = batch.true_cdf(question, low)
    if question.more is None:
        below = batch.true_cdf(question, low - 1)
    # An interval that ends at "never" holds a target that is never reached.
    endless = np.isinf(high)
    to_high = np.where(endless, 1.0, batch.true_cdf(question, high))
    return {
        "coverage": to_high - below,
        "without_low": to_high - to_low,
        "below": below,
        "above": 1 - to_high,
        "endless": endless.astype(float),
        "width": np.subtract(high, low, out=np.zeros(len(low)), where=~endless),
    }


def _result(method: str, tally: Tally) -> Coverage:
    width = (math.inf, math.inf) if tally.mean("endless")[0] else tally.mean("width")
    misses = tally.mean("below")[0], tally.mean("above")[0]
    return Coverage(method, *tally.mean("coverage"), *misses, *width, *tally.mean("without_low"))


def _warnings(design: Design, skipped: int, results: Mapping[str, Coverage]) -> Iterator[str]:
    if design._like is not None:
        yield from design._like.trial.warnings
    if math.isinf(design.alpha):
        yield (
            "The trial's centres differ no more than chance would make them, so every simulated "
            "centre has the same rate. Give an alpha, such as 2, to see centres that do differ."
        )
    if skipped:
        yield (
            f"{words.count(skipped, 'simulated trial')} had no recruit by the census, and so no "
            "forecast. The figures are for the others."
        )
    if any(math.isinf(result.width) for result in results.values()):
        yield "Some intervals end at never, so their mean width is infinite."
