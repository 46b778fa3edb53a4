"""`python -m benchmarks.tuning [FOLDER]`: the outlook on each real study, with its constants
chosen on the other studies alone.
"""

from __future__ import annotations

import sys
from collections import Counter
from dataclasses import replace
from functools import cache, partial
from itertools import product
from pathlib import Path

import numpy as np
from scipy import special

import recruitxl as rx
from benchmarks import trials
from benchmarks.scoreboard import ROWS, heading, record, row
from benchmarks.scoring import VIEWS, Case, Marks, P, cases, mark
from recruitxl.model.methods.drift import DEGREES, Constants, Drift
from recruitxl.trial import Floats

GRID = {
    "forgetting": (2.0, 3.0, 4.0),
    "carried": (0.9, 0.95, 1.0),
    "follow": (0.65, 0.75, 0.85),
    "dispersion": (0.1, 0.15, 0.2),
    "ignored_trend": (0.0, 0.3, 0.6),
    "scale_below": (0.6, 0.8, 1.0),
    "scale_above": (0.4, 0.6, 0.8),
    "walk_scale": (0.1, 0.2, 0.3),
}
DRAWS = 150
# On the studies that it is tuned on, a setting should hold this share of outcomes in every row,
# and meet this share of the finishes' 75% dates where there is a history.
LEAST_HELD = 0.87
LEAST_MET = 0.65

_T = special.stdtrit(DEGREES, P)
_RATIOS = np.exp(np.sinh(np.linspace(-3, 3, 200)))


def settings() -> list[Constants]:
    """A seeded sample of the grid."""
    every = [dict(zip(GRID, values, strict=True)) for values in product(*GRID.values())]
    return [Constants(**every[i]) for i in np.random.default_rng(0).permutation(len(every))[:DRAWS]]


@cache
def _capacity(case: Case) -> tuple[rx.Model, Floats, Floats]:
    """A case's outlook, some horizons, and the two parts of its capacity within each."""
    model = rx.outlook(case.trial)
    engine = model.engine
    assert isinstance(engine, Drift)
    plain = replace(engine, pace=engine.pace._replace(level=1.0, follow=1.0))
    days = np.union1d(engine.age * np.geomspace(1e-3, 1e3, 120), case.horizons)
    return model, days, np.array([np.sum(plain.parts(model.full_schedule, h), 1) for h in days]).T


class Interpolated:
    """The outlook under other constants. It reads quantiles off a grid, which is far quicker."""

    def __init__(self, constants: Constants, case: Case) -> None:
        model, self.days, (seen, new) = _capacity(case)
        engine = Drift.fit(model.steady, None, constants)
        seen, new = engine.pace.level * seen, engine.pace.level * engine.pace.follow * new
        growth = engine.growth(seen + new)
        self.medians, self.seen = growth * (seen + new), growth * seen
        self.law = engine.law(0.0, 0.0)

    def _t(self, x: Floats, at: int | slice) -> Floats:
        law = replace(self.law, median=self.medians[at], seen=self.seen[at])
        return np.log(x / law.median) / law.log_scale(x)

    def further(self, horizon: float) -> Floats:
        at = int(np.searchsorted(self.days, horizon))
        x = self.medians[at] * _RATIOS
        return np.ceil(np.exp(np.interp(_T, self._t(x, at), np.log(x))) - 2 / 3)

    def wait(self, further: int) -> Floats:
        t = self._t(np.array(further - 1 / 3), slice(None))
        return np.exp(np.interp(_T, -t, np.log(self.days)))


def board(views: dict[str, list[Case]], constants: Constants) -> list[Marks]:
    """One study's marks in each row."""
    forecaster = cache(partial(Interpolated, constants))
    return [mark(views[view], forecaster, question) for question, view in ROWS]


def best(marks: Floats) -> int:
    """The setting with the best mean score of those that meet the aims, or else the nearest.

    `marks` has the axes study, setting, row and mark.
    """
    means = Marks(*marks.mean(axis=0).T)
    finishes = [question == "finish" and view != "totals" for question, view in ROWS]
    short = np.maximum(LEAST_HELD - means.in90.min(axis=0), 0)
    short += np.maximum(LEAST_MET - means.by75[finishes].min(axis=0), 0)
    return int(np.argmin(means.score.mean(axis=0) + 10 * short))


def main(folder: str = str(trials.FOLDER)) -> None:
    studies = [{v: cases(log, v) for v in VIEWS} for log in trials.real(Path(folder)).values()]
    tried = settings()
    marks = np.array([[board(views, one) for one in tried] for views in studies])
    chosen = [best(np.delete(marks, study, axis=0)) for study in range(len(studies))]
    left_out = marks[np.arange(len(studies)), chosen]
    record({key: [Marks(*one) for one in left_out[:, place]] for place, key in enumerate(ROWS)})
    heading("chosen for so many studies", *GRID)
    for setting, times in Counter(chosen).most_common():
        row(times, *(getattr(tried[setting], name) for name in GRID))


if __name__ == "__main__":
    main(*sys.argv[1:])
