"""Replay a finished trial, and score forecasts of its total and its dates."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

import recruitxl as rx
from benchmarks.trials import Log
from recruitxl.reading import load
from recruitxl.trial import Floats

P = np.array([0.05, 0.25, 0.5, 0.75, 0.95])
VIEWS = ("log", "listed", "totals")
QUESTIONS = ("total", "date")
_DAY = np.timedelta64(1, "D")


@dataclass(frozen=True, eq=False)
class Case:
    """What a forecaster is given at one census, and what came of it. Times are days after it.

    By each of the `horizons` a `further` number of patients had come, the last after a `wait`.
    """

    view: str
    census: np.datetime64
    seen: Log
    opened: dict[str, np.datetime64]
    horizons: list[float]
    further: list[int]
    waits: list[float]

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


class Fitted(NamedTuple):
    """One of the product's methods."""

    model: rx.Model

    def further(self, horizon: float) -> Floats:
        return np.array(self.model.total_by(horizon).quantiles(P)) - self.model.trial.total

    def wait(self, further: int) -> Floats:
        wait = self.model.time_to(self.model.trial.total + further)
        return np.array([wait.quantile(p) for p in P])


class Marks(NamedTuple):
    """The score, the coverage of 90% and 50% intervals, and ln(actual / median)."""

    score: float
    in90: float
    in50: float
    log_bias: float

    @property
    def bias(self) -> float:
        return float(np.exp(self.log_bias))


def method(name: str) -> Callable[[Case], Quantiles]:
    """The forecaster that fits a method of the product."""
    return lambda case: Fitted(rx.fit(case.trial, name))


def cases(log: Log, view: str) -> list[Case]:
    """A case at the end of each period in which 10, 20, 30, 45 and 60% of the patients were in.

    Each looks a quarter, half and all of the way to when 90% were. A centre opens on the day after
    its first patient, and the views with a list leave those first patients out.
    """
    names, first, place = np.unique(log.centre, return_index=True, return_inverse=True)
    opened = log.day[first] + _DAY
    kept = (log.day >= opened[place]) | (view == "log")
    *censuses, final = log.day[(np.array([0.1, 0.2, 0.3, 0.45, 0.6, 0.9]) * len(place)).astype(int)]
    found = []
    for census in censuses:
        seen = kept & (log.day <= census)
        if seen.sum() < 10:
            continue
        known = (opened <= census + _DAY) | (view != "log")
        reach = np.maximum(np.round(np.array([0.25, 0.5, 1]) * ((final - census) / _DAY)), 1)
        horizons = (log.period_end(census + reach.astype(int) * _DAY) - census) / _DAY
        later = (log.day[kept & ~seen] - census) / _DAY
        further = np.searchsorted(later, horizons, "right")
        waits = np.append(0.0, later)[further]
        past = Log(log.centre[seen], log.day[seen], log.monthly)
        centres = dict(zip(names[known].tolist(), opened[known], strict=True))
        outcomes = (values.tolist() for values in (horizons, further, waits))
        found.append(Case(view, census, past, centres, *outcomes))
    return found


def mark(found: Iterable[Case], forecaster: Callable[[Case], Quantiles], question: str) -> Marks:
    """A forecaster's mean marks on some cases."""

    def each() -> Iterator[Marks]:
        for case in found:
            said = forecaster(case)
            for horizon, further, wait in zip(case.horizons, case.further, case.waits, strict=True):
                if question == "total":
                    yield _mark(said.further(horizon), further)
                elif further:
                    yield _mark(said.wait(further), wait)

    return mean(each())


def mean(marks: Iterable[Marks]) -> Marks:
    """The mean of each mark."""
    return Marks(*np.mean(list(marks), axis=0).tolist())


def _mark(quantiles: Floats, actual: float) -> Marks:
    """The score is twice the mean pinball loss of ln(1 + x). "Never" counts as 100 times late."""
    error = np.log((1 + actual) / (1 + np.minimum(quantiles, 100 * (actual + 1))))
    held = (error[:2] >= 0) & (error[:2:-1] <= 0)
    return Marks(2 * np.mean(error * (P - (error < 0))), *held, error[2])
