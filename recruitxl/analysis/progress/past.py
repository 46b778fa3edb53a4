"""The date of the target as it would have been forecast at each past month's end."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date
from typing import NamedTuple

from recruitxl.analysis.forecast import Forecast
from recruitxl.analysis.planning.openings import delay_of, with_delay
from recruitxl.analysis.progress import so_far
from recruitxl.errors import InputError
from recruitxl.model.fitting import Model, fit
from recruitxl.trial import Trial


class PastForecast(NamedTuple):
    """The forecast date of the target at an earlier `census`. A date of None is never."""

    census: date
    low_date: date | None
    median_date: date | None
    high_date: date | None
    recruited: int


def forecasts(
    model: Model, target: int, level: float, refit: Callable[[Trial], Model] | None = None
) -> list[PastForecast]:
    """One for each month's end at which there was a rate to go on, and the target was not met.

    `refit` fits an earlier state of the trial; by default, with the model's own assumptions.
    """
    rows = []
    for time in so_far.month_ends(model.trial):
        if so_far.total_between(model.trial, time)[0] >= target:
            break
        try:
            then = model.trial.as_at(time)
            earlier = refit(then) if refit else _refitted(model, then, time)
        except InputError:
            # Today's trial was fitted, so this is only too little data: no rate yet, or no delay.
            continue
        wait = Forecast(earlier, None, target, level).time
        assert wait is not None and then.census is not None
        dates = (wait.low_date, wait.median_date, wait.high_date)
        rows.append(PastForecast(then.census, *dates, then.total))
    return rows


def _refitted(model: Model, then: Trial, time: float) -> Model:
    curve = model.curve and model.curve.seen_from(time)
    earlier = fit(
        then, model.method, prior=model.prior, curve=curve, more_centres=model.more_centres
    )
    return with_delay(earlier, delay_of(model))
