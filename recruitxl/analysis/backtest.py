"""Replay a trial: forecast from points in its past, and score each method on what then happened."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from recruitxl import checks
from recruitxl.analysis.forecast import bands
from recruitxl.analysis.whole_trial import Guess, Record, finish_guesses, guesses, records
from recruitxl.errors import InputError, NoRecruitsError
from recruitxl.frames import Columns, Rows, Tabular, columns_of
from recruitxl.model import history
from recruitxl.model.curve import TimeCurve
from recruitxl.model.fitting import METHODS, Model, fit
from recruitxl.model.forecasts import LEVEL
from recruitxl.trial import Floats, Trial

_CENSUS_SHARES = (0.1, 0.2, 0.3, 0.45, 0.6)
_FINAL_SHARE = 0.9
_REACHES = (0.25, 0.5, 1.0)


class Replay(NamedTuple):
    """One forecast of the total of the centres seen by `census`, and the `actual` total."""

    method: str
    census: date | None
    by: date | None
    recruited: int
    low: int
    median: int
    high: int
    actual: int
    score: float


class Score(NamedTuple):
    """One method's record.

    `below` and `above` count the outcomes outside the interval. `bias` is the median of actual
    over forecast further recruits, so under 1 means too hopeful. A lower `score` is better.
    """

    method: str
    forecasts: int
    coverage: float
    below: int
    above: int
    bias: float
    score: float


@dataclass(frozen=True)
class Backtest(Tabular):
    """How the whole trial was forecast, and how each method forecast the centres that it had seen.

    `whole_trial` has the records of the outlook, the straight line and `adjusted`, from the
    `whole_forecasts`. `scores` has each method's on the centres seen by each census, from the
    `forecasts`, which are also what `to_frame` gives.
    """

    level: float
    scores: dict[str, Score]
    forecasts: tuple[Replay, ...]
    warnings: tuple[str, ...]
    whole_forecasts: Rows[Guess] = field(default_factory=Rows)

    @property
    def whole_trial(self) -> Rows[Record]:
        """The record on the whole trial's total and date, and on its finish if it has one."""
        return records(self.whole_forecasts)

    def _columns(self) -> Columns:
        return columns_of(self.forecasts)

    def _repr_html_(self) -> str:
        return self.whole_trial._repr_html_()

    def as_dict(self) -> dict[str, Any]:
        """Every record and forecast, under the keys of `recruitxl backtest --json`."""
        return {
            "level": self.level,
            "whole_trial": [row._asdict() for row in self.whole_trial],
            "whole_forecasts": [row._asdict() for row in self.whole_forecasts],
            "scores": {method: score._asdict() for method, score in self.scores.items()},
            "forecasts": [row._asdict() for row in self.forecasts],
            "warnings": list(self.warnings),
        }


def backtest(
    trial: Trial,
    *,
    methods: Sequence[str] = METHODS,
    level: float = LEVEL,
    curve: TimeCurve | None = None,
    target: int | None = None,
    progress: bool = False,
) -> Backtest:
    """Score the methods on a trial that has a history (a patient log, or counts by period).

    It takes a census when 10, 20, 30, 45 and 60% of the patients were in, and from each looks a
    quarter, half and all of the way to when 90% were. Each fit sees only the patients known then.
    Those of the whole trial also see the list of centres, if there is one, as it is today.

    A trial that has reached `target`, or whose centres have all closed, is also scored on the date
    of its finish. The target defaults to the one that a template states.
    """
    level = checks.probability(level, "The level")
    methods = [methods] if isinstance(methods, str) else methods
    target = trial.source.target if target is None else checks.patients(target, "The target")
    steps = list(origins(trial))
    rows: list[Replay] = []
    whole = Rows[Guess]()
    notes = list(trial.warnings)
    for time, horizons in _shown(progress)(steps):
        past = trial.rewound(time)
        try:
            for method in methods:
                model = fit(past, method, curve=curve and curve.seen_from(time), more_centres=0)
                rows += replay(model, horizons, level)
            whole += guesses(trial, time, horizons, level, curve)
        except NoRecruitsError:
            notes.append(f"The census of {past.census} is left out: it had no rate to go on.")
    if not whole:
        raise InputError(
            f"This trial is too short to backtest: its {trial.total} patients came in too few "
            "days or periods. Try again when it has run for longer."
        )
    whole += finish_guesses(trial, target, level, curve)
    scores = {
        method: summarise([row for row in rows if row.method == method]) for method in methods
    }
    return Backtest(level, scores, tuple(rows), tuple(dict.fromkeys(notes)), whole)


def interval_score(low: int, high: int, actual: int, further: int, level: float) -> float:
    """The width, plus 2/(1 − level) for each patient missed by, over max(further recruits, 10).

    >>> interval_score(low=120, high=150, actual=115, further=40, level=0.5)
    1.25
    """
    missed = max(low - actual, actual - high, 0)
    return (high - low + 2 / (1 - level) * missed) / max(further, 10)


def summarise(rows: Sequence[Replay]) -> Score:
    """The record of some forecasts by one method."""
    below = sum(row.actual < row.low for row in rows)
    above = sum(row.actual > row.high for row in rows)
    return Score(
        rows[0].method,
        len(rows),
        1 - (below + above) / len(rows),
        below,
        above,
        float(np.median([actual_share(row) for row in rows])),
        float(np.mean([row.score for row in rows])),
    )


def actual_share(row: Replay) -> float:
    """Actual further recruits over the median forecast of them, each taken as at least ½."""
    return max(row.actual - row.recruited, 0.5) / max(row.median - row.recruited, 0.5)


def origins(trial: Trial) -> Iterable[tuple[float, Floats]]:
    """Each census on the trial's clock, with its horizons. All fall at the ends of periods."""
    ends, totals = trial._history().running_total()
    if not len(ends):
        return
    *censuses, final = ends[
        np.searchsorted(totals, np.array([*_CENSUS_SHARES, _FINAL_SHARE]) * totals[-1] - 1e-9)
    ]
    exact = history.period_ends(trial)
    for census in np.unique(censuses):
        if census < final:
            ahead = exact[exact > census] - census
            wanted = np.array(_REACHES)[:, None] * (final - census)
            yield float(census), np.unique(ahead[np.abs(ahead - wanted).argmin(axis=1)])


def replay(model: Model, horizons: Floats, level: float) -> Iterable[Replay]:
    """The forecasts of a model of a rewound trial, beside what happened."""
    past, method = model.trial, model.method
    assert past.later is not None
    ranges = bands(model, horizons, level)
    for horizon, low, median, high in zip(*(column.tolist() for column in ranges), strict=True):
        further = int(past.later.count[past.later.end <= horizon].sum())
        actual = past.total + further
        score = interval_score(low, high, actual, further, level)
        by = past.date_at(horizon)
        yield Replay(method, past.census, by, past.total, low, median, high, actual, score)


def _shown(progress: bool) -> Callable[[list], Iterable]:
    if not progress:
        return iter
    from tqdm import tqdm

    return lambda steps: tqdm(steps, "Replaying", unit=" census", leave=False, disable=None)
