"""The backtest's first question: how well was the whole trial forecast, new centres and all?"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np

from recruitxl.analysis.forecast import Forecast
from recruitxl.analysis.progress.so_far import beginning
from recruitxl.frames import Rows
from recruitxl.model import history
from recruitxl.model.curve import TimeCurve
from recruitxl.model.fitting import METHOD, OUTLOOK, Model, fit
from recruitxl.trial import Floats, Source, Trial

LINE = "line"
QUESTIONS = ("total", "date", "finish")
_FINISH_SHARES = (0.3, 0.45, 0.6, 0.75, 0.9)
# The last few patients often come after a trial has stopped looking for them.
_NEARLY_ALL = 0.98


class Guess(NamedTuple):
    """One forecast beside the `actual` outcome, both counted from the census.

    For the `question` "total" they are further patients by the day `by`. For "date" they are the
    days until the trial had the total of that day, and for "finish" until it finished on it.
    """

    question: str
    method: str
    census: date | None
    by: date | None
    low: float
    median: float
    high: float
    actual: float

    @property
    def held(self) -> bool:
        """Whether the interval held the outcome."""
        return self.low <= self.actual <= self.high


class Record(NamedTuple):
    """One method's record on one question.

    `miss` is the median of the median's distance from the outcome, as a share of the outcome.
    `bias` is the median of actual over forecast.
    """

    question: str
    method: str
    forecasts: int
    coverage: float
    miss: float
    bias: float


def guesses(
    trial: Trial, time: float, horizons: Floats, level: float, curve: TimeCurve | None
) -> Iterator[Guess]:
    """What the outlook, the straight line and the steady method said at an earlier `time`."""
    past = trial.as_at(time)
    ends, totals = trial._history().running_total()
    for method, model in _models(past, curve and curve.seen_from(time)).items():
        for horizon in horizons.tolist():
            last = np.searchsorted(ends, time + horizon, "right") - 1
            asked = Forecast(model, horizon, int(totals[last]), level)
            place = (method, past.census, past.date_at(horizon))
            assert asked.total is not None and asked.time is not None
            further = (total - past.total for total in (*asked.total[1:], int(totals[last])))
            yield Guess("total", *place, *further)
            if ends[last] > time:
                days = np.ceil([*asked.time[1:4], ends[last] - time])
                yield Guess("date", *place, *days.tolist())


def finish_guesses(
    trial: Trial, target: int | None, level: float, curve: TimeCurve | None
) -> Iterator[Guess]:
    """What each method said of the finish when 30, 45, 60, 75 and 90% of its patients were in.

    The finish is when the `target` was reached. A trial that is short of it, but whose centres
    have all closed, finished when 98% of its patients were in. Any other has no finish yet.
    """
    if target is None or target > trial.total:
        if (trial.end > 0).any():
            return
        target = math.ceil(_NEARLY_ALL * trial.total)
    recorded, totals = trial._history().running_total()
    ends = np.append(beginning(trial), history.period_ends(trial))
    totals = np.append(0, totals)[np.searchsorted(recorded, ends, "right")]
    last = int(np.searchsorted(totals, target))
    if not last:
        return
    # Within the period that reached the target, patients are taken to have come evenly.
    finish = math.ceil(np.interp(target, totals[last - 1 : last + 1], ends[last - 1 : last + 1]))
    censuses = np.unique(np.searchsorted(totals, np.array(_FINISH_SHARES) * target - 1e-9))
    for time in ends[censuses[censuses < last]].tolist():
        past = trial.as_at(time)
        if not past.counted.any():
            continue
        # Closings from the finish on were its result, and would give its date away.
        past = replace(past, end=np.where(past.end >= finish - time, np.inf, past.end))
        for method, model in _models(past, curve and curve.seen_from(time)).items():
            said = Forecast(model, None, target, level).time
            assert said is not None
            days = np.ceil([*said[1:4], finish - time]).tolist()
            yield Guess("finish", method, past.census, trial.date_at(finish), *days)


def _models(past: Trial, curve: TimeCurve | None) -> dict[str, Model]:
    """The three forecasters of a trial as it stood at an earlier census."""
    # A template's number of centres still to come is today's.
    steady = fit(replace(past, source=Source()), METHOD, curve=curve)
    # The straight line is the whole trial as one steady centre.
    line = fit(Trial.from_counts([past.total], [-beginning(past)]))
    return {OUTLOOK: steady.under(OUTLOOK), LINE: line, METHOD: steady}


def records(guessed: Sequence[Guess]) -> Rows[Record]:
    """The record of each method on each question."""
    kinds = dict.fromkeys(one[:2] for one in guessed)
    ordered = sorted(kinds, key=lambda kind: QUESTIONS.index(kind[0]))
    return Rows(_record([one for one in guessed if one[:2] == kind]) for kind in ordered)


def _record(guessed: Sequence[Guess]) -> Record:
    # At least ½, so that a spell with no patients has a ratio.
    median, actual = np.maximum([(one.median, one.actual) for one in guessed], 0.5).T
    return Record(
        guessed[0].question,
        guessed[0].method,
        len(guessed),
        sum(one.held for one in guessed) / len(guessed),
        float(np.median(np.abs(median - actual) / actual)),
        float(np.median(actual / median)),
    )
