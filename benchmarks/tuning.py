"""`python -m benchmarks.tuning [FOLDER]`: the outlook on each real trial, with constants chosen
on the other trials alone; and the same with a part taken away or added.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np

import recruitxl as rx
from benchmarks import trials, yardsticks
from benchmarks.scoreboard import brief, heading, row
from benchmarks.scoring import QUESTIONS, VIEWS, Case, Fitted, Marks, cases, mark, mean
from recruitxl.model.drift import Constants, Drift, blocks
from recruitxl.model.schedule import Schedule

Forecaster = Callable[[Case], Fitted]

GRID = {
    "forgetting": (1.0, 2.0, 4.0),
    "follow": (0.5, 0.6, 0.7, 0.8),
    "unrest": (0.1, 0.15, 0.2),
    "ignored_trend": (0.0, 0.3, 0.6),
    "swing": (0.5, 0.75, 1.0),
    "wander": (0.05, 0.1, 0.2),
}
DRAWS = 200
# A setting must hold this share of the tuning trials' outcomes in every view.
LEAST_HELD = 0.85
# The sd of γ between trials, where it is learned.
FOLLOW_SD = 0.1


def settings() -> Iterator[Constants]:
    """A seeded sample of the grid."""
    random = np.random.default_rng(0)
    for _ in range(DRAWS):
        yield Constants(**{name: float(random.choice(values)) for name, values in GRID.items()})


@cache
def _fitted(case: Case) -> rx.Model:
    return rx.outlook(case.trial)


def whole(constants: Constants) -> Forecaster:
    """The outlook under other constants."""

    def fitted(case: Case) -> Fitted:
        model = _fitted(case)
        return Fitted(replace(model, engine=Drift.fit(model.steady, None, constants)))

    return fitted


def without_trend(constants: Constants) -> Forecaster:
    """The same, with b = 0."""
    return whole(constants._replace(ignored_trend=np.inf))


def learning(constants: Constants) -> Forecaster:
    """The same, with γ drawn towards the slope of the log pace on log capacity in the past."""

    def fitted(case: Case) -> Fitted:
        model, trial = whole(constants)(case).model, case.trial
        engine, (edges, y) = model.engine, blocks(trial)
        assert isinstance(engine, Drift)
        c = np.diff(engine.rate(Schedule.of(trial)) @ np.maximum(edges - trial.start[:, None], 0))
        v = np.exp(constants.forgetting * (edges[1:] + edges[:-1]) / (2 * engine.age))
        e, x = c * (v @ y) / (v @ c), np.log(c / np.diff(edges))
        x -= np.average(x, weights=v * e)
        doubt = (1 + engine.pace.unrest * (v @ y)) / FOLLOW_SD**2
        follow = np.average(
            [1 + (v * y) @ x / ((v * e) @ x**2 + 1e-9), constants.follow],
            weights=[(v * e) @ x**2, doubt],
        )
        pace = engine.pace._replace(follow=float(np.clip(follow, 0, 1)))
        return Fitted(replace(model, engine=replace(engine, pace=pace)))

    return fitted


def left_out(found: dict[str, dict[str, list[Case]]], tried: list[Forecaster]) -> list[Forecaster]:
    """For each trial, the forecaster with the best score for totals on all the others."""
    marks = np.array(
        [
            [[mark(some, one, "total") for some in views.values()] for one in tried]
            for views in found.values()
        ]
    )
    chosen = []
    for place in range(len(found)):
        score, held = np.delete(marks, place, axis=0).mean(axis=0).T[:2]
        chosen.append(tried[np.argmin(score.mean(axis=0) + (held.min(axis=0) < LEAST_HELD))])
    return chosen


def main(folder: str = str(trials.FOLDER)) -> None:
    logs = trials.real(Path(folder))
    found = {name: {view: cases(log, view) for view in VIEWS} for name, log in logs.items()}
    rows = list(product(QUESTIONS, VIEWS))

    def board(forecasters: list) -> list[Marks]:
        pairs = list(zip(found.values(), forecasters, strict=True))
        return [mean(mark(views[v], one, q) for views, one in pairs) for q, v in rows]

    heading("each trial left out", *(f"{question}, `{view}`" for question, view in rows))
    row("`pace`", *map(brief, board([yardsticks.Pace] * len(found))))
    forms = {"the outlook": whole, "with no trend": without_trend, "with `γ` learned": learning}
    for name, form in forms.items():
        row(name, *map(brief, board(left_out(found, list(map(form, settings()))))))


if __name__ == "__main__":
    main(*sys.argv[1:])
