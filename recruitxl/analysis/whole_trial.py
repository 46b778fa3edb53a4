"""The backtest's first question: how well was the whole trial forecast, new centres and all?"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np

from recruitxl.analysis.forecast import Forecast
from recruitxl.analysis.progress.so_far import beginning
from recruitxl.frames import Rows
from recruitxl.model.curve import TimeCurve
from recruitxl.model.fitting import METHOD, OUTLOOK, fit
from recruitxl.trial import Floats, Source, Trial

LINE = "line"


class Guess(NamedTuple):
    """One forecast beside the `actual` outcome, both counted from the census.

    For the `question` "total" they are further patients by the day `by`. For "date" they are the
    days until the trial had the total of that day.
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
    # A template's number of centres still to come is today's.
    past = replace(trial.as_at(time), source=Source())
    steady = fit(past, METHOD, curve=curve and curve.seen_from(time))
    # The straight line is the whole trial as one steady centre.
    line = fit(Trial.from_counts([past.total], [-beginning(past)]))
    ends, totals = trial._history().running_total()
    for method, model in ((OUTLOOK, steady.under(OUTLOOK)), (LINE, line), (METHOD, steady)):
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


def records(found: Sequence[Guess]) -> Rows[Record]:
    """The record of each method on each question."""
    kinds = sorted(dict.fromkeys(one[:2] for one in found), key=lambda kind: kind[0] == "date")
    return Rows(_record([one for one in found if one[:2] == kind]) for kind in kinds)


def _record(found: Sequence[Guess]) -> Record:
    # At least ½, so that a spell with no patients has a ratio.
    median, actual = np.maximum([(one.median, one.actual) for one in found], 0.5).T
    return Record(
        found[0].question,
        found[0].method,
        len(found),
        sum(one.held for one in found) / len(found),
        float(np.median(np.abs(median - actual) / actual)),
        float(np.median(actual / median)),
    )
