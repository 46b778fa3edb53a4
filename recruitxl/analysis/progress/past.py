"""The date of the target as it would have been forecast at each past month's end."""

from __future__ import annotations

import math
from datetime import date
from typing import NamedTuple

from recruitxl.analysis.fitting import refit
from recruitxl.analysis.forecast import Forecast
from recruitxl.analysis.progress import so_far
from recruitxl.errors import InputError
from recruitxl.model.fitting import Model


class PastForecast(NamedTuple):
    """The forecast date of the target at an earlier `census`. A date of None is never."""

    census: date
    low_date: date | None
    median_date: date | None
    high_date: date | None
    recruited: int

    @property
    def has_range(self) -> bool:
        """False where a record gives the date alone: its early end cannot have been never."""
        return self.low_date is not None or self.median_date is None


def forecasts(model: Model, target: int, level: float, most: int = 0) -> list[PastForecast]:
    """One for each month's end at which there was a rate to go on, and the target was not met.

    Given a `most`, months are skipped evenly, back from the latest, to leave no more than that.
    """
    rows, times = [], so_far.month_ends(model.trial)
    step = math.ceil(len(times) / most) if most and times else 1
    for time in times[::-step][::-1]:
        if so_far.total_between(model.trial, time)[0] >= target:
            break
        try:
            earlier = refit(model, time)
        except InputError:
            # Today's trial was fitted, so this is only too little data: no rate yet, or no delay.
            continue
        then, wait = earlier.trial, Forecast(earlier, None, target, level).time
        assert wait is not None and then.census is not None
        dates = (wait.low_date, wait.median_date, wait.high_date)
        rows.append(PastForecast(then.census, *dates, then.total))
    return rows
