"""Replay a finished trial, and score forecasts of its total, its dates and its finish."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np

import recruitxl as rx
from benchmarks.trials import Log
from recruitxl.reading import load
from recruitxl.trial import Floats

# The chances whose quantiles are asked for. 80% is the safe date's, and 20% its mirror image.
P = np.array([0.05, 0.2, 0.25, 0.5, 0.75, 0.8, 0.95])
_SCORED = np.isin(P, [0.2, 0.8], invert=True)
VIEWS = ("log", "listed", "totals")
QUESTIONS = ("total", "date", "finish")
_DAY = np.timedelta64(1, "D")


@dataclass(frozen=True, eq=False)
class Case:
    """What a forecaster is given at one census, and what came of it. Times are days after it.

    By each of the `horizons` a `further` number of patients had come, the last after a `wait`.
    `finish` has the further patients and the wait until 98% were in, or is empty.
    """

    view: str
    census: np.datetime64
    seen: Log
    opened: dict[str, np.datetime64]
    horizons: list[float]
    further: list[int]
    waits: list[float]
    finish: list[tuple[int, float]]

    @cached_property
    def trial(self) -> rx.Trial:
        """The view, through the product's own reader."""
        census, (names, days, monthly) = str(self.census), self.seen
        centres = {"centre": list(self.opened), "opened": list(map(str, self.opened.values()))}
        if self.view == "totals":
            counts = Counter(names.tolist())
            return load(
                {**centres, "recruited": [counts[one] for one in self.opened]}, None, census
            )
        table = {"centre": names.tolist(), "date": days.astype(str).tolist()}
        if monthly:
            counts = Counter(zip(table["centre"], (day[:7] for day in table["date"]), strict=True))
            table = dict(
                zip(("centre", "month"), map(list, zip(*counts, strict=True)), strict=True)
            )
            table["recruited"] = list(counts.values())
        return load(table, centres if self.view == "listed" else None, census)


class Quantiles(Protocol):
    """A forecast's quantiles at `P`."""

    def further(self, horizon: float) -> Floats: ...

    def wait(self, further: int) -> Floats: ...


Forecaster = Callable[[Case], Quantiles]


class Fitted(NamedTuple):
    """One of the product's methods."""

    model: rx.Model

    def further(self, horizon: float) -> Floats:
        total = self.model.total_by(horizon)
        return np.array([total.quantile(p) for p in P]) - self.model.trial.total

    def wait(self, further: int) -> Floats:
        wait = self.model.time_to(self.model.trial.total + further)
        return np.array([wait.quantile(p) for p in P])


class Marks(NamedTuple):
    """The score, the shares of outcomes in a range or up to a quantile, and ln(actual / median)."""

    score: float
    in90: float
    in50: float
    by75: float
    by80: float
    log_bias: float

    @property
    def bias(self) -> float:
        return float(np.exp(self.log_bias))


def method(name: str) -> Forecaster:
    """The forecaster that fits a method of the product."""
    return lambda case: Fitted(rx.fit(case.trial, name))


def cases(log: Log, view: str) -> list[Case]:
    """A case at the end of each period in which 10, 20, 30, 45, 60, 75 and 90% of patients were in.

    Those up to 60% look a quarter, half and all of the way to when 90% were, and those from 30%
    ask for the finish. A centre opens on the day after its first patient, and the views with a
    list leave those first patients out.
    """
    names, first, place = np.unique(log.centre, return_index=True, return_inverse=True)
    opened = log.day[first] + _DAY
    kept = (log.day >= opened[place]) | (view == "log")
    final = log.day[int(0.9 * len(place))]
    replayed = []
    for share in (0.1, 0.2, 0.3, 0.45, 0.6, 0.75, 0.9):
        census = log.day[int(share * len(place))]
        seen = kept & (log.day <= census)
        if seen.sum() < 10:
            continue
        known = (opened <= census + _DAY) | (view != "log")
        parts = np.array([0.25, 0.5, 1] if share <= 0.6 else [])
        reach = np.maximum(np.round(parts * ((final - census) / _DAY)), 1)
        horizons = (log.period_end(census + reach.astype(int) * _DAY) - census) / _DAY
        later = (log.day[kept & ~seen] - census) / _DAY
        further = np.searchsorted(later, horizons, "right")
        waits = np.append(0.0, later)[further]
        left = int(0.98 * kept.sum()) + 1 - int(seen.sum())
        # A finish that is known only by its month is taken at the middle of it.
        finish = [(left, later[left - 1] - 14.7 * log.monthly)] if share >= 0.3 and left > 0 else []
        past = Log(log.centre[seen], log.day[seen], log.monthly)
        centres = dict(zip(names[known].tolist(), opened[known], strict=True))
        outcomes = (horizons.tolist(), further.tolist(), waits.tolist(), finish)
        replayed.append(Case(view, census, past, centres, *outcomes))
    return replayed


def mark(replayed: Iterable[Case], forecaster: Forecaster, question: str) -> Marks:
    """A forecaster's mean marks on one question of some cases."""
    quantiles, outcomes = [], []
    for case in replayed:
        asked: list[tuple[Any, float]] = case.finish
        if question == "total":
            asked = list(zip(case.horizons, case.further, strict=True))
        elif question == "date":
            asked = [pair for pair in zip(case.further, case.waits, strict=True) if pair[0]]
        if asked:
            said = forecaster(case)
            quantiles += [(said.further if question == "total" else said.wait)(x) for x, _ in asked]
            outcomes += [outcome for _, outcome in asked]
    return _marks(np.array(quantiles), np.array(outcomes)[:, None])


def mean(marks: Iterable[Marks]) -> Marks:
    """The mean of each mark."""
    return Marks(*np.mean(list(marks), axis=0).tolist())


def resampled(shares: Iterable[float]) -> str:
    """The mean of a share over studies, with the middle 90% of 2,000 draws of whole studies."""
    values = np.array(list(shares))
    means = np.random.default_rng(0).choice(values, (2000, len(values))).mean(axis=1)
    low, high = 100 * np.quantile(means, [0.05, 0.95])
    return f"{values.mean():.0%} ({low:.0f}–{high:.0f})"


def _marks(quantiles: Floats, actual: Floats) -> Marks:
    """The score is twice the mean pinball loss of ln(1 + x). "Never" counts as 100 times late."""
    error = np.log((1 + actual) / (1 + np.minimum(quantiles, 100 * (actual + 1))))
    loss = 2 * (error * (P - (error < 0)))[:, _SCORED].mean(axis=1)
    at = dict(zip(P.tolist(), error.T, strict=True))
    held = ((at[0.05] >= 0) & (at[0.95] <= 0), (at[0.25] >= 0) & (at[0.75] <= 0))
    return Marks(*np.mean([loss, *held, at[0.75] <= 0, at[0.8] <= 0, at[0.5]], axis=1).tolist())
