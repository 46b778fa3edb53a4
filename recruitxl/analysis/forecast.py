"""The whole answer to one question about one trial: the numbers behind every report."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np

from recruitxl import checks, words
from recruitxl.model import rates
from recruitxl.model.fitting import METHOD, OUTLOOK, Model, is_plain
from recruitxl.model.forecasts import LEVEL, tails
from recruitxl.model.prior import Prior
from recruitxl.trial import Floats, Ints, When

LIKELY = 0.5
# The safe date is met this often.
SAFE = 0.8
# With neither a deadline nor a target, look this many days ahead.
_DEFAULT_HORIZON = 365.0
# The adjusted total and dates take k at different times, so their chances can be this far apart.
_AT_ODDS = 0.05
_DRAWN_STEP = 4


class Total(NamedTuple):
    """The total number of patients by the deadline."""

    by: date | None
    low: int
    median: int
    high: int


class Time(NamedTuple):
    """The days from the census to the target, and their dates. Never is infinity and None."""

    target: int
    low: float
    median: float
    high: float
    low_date: date | None
    median_date: date | None
    high_date: date | None


class Bands(NamedTuple):
    """The interval and median of the total at each of several times after the census."""

    time: Floats
    low: Ints
    median: Ints
    high: Ints


@dataclass(frozen=True)
class Forecast:
    """A model and a question. Each answer is computed when first asked for."""

    model: Model
    horizon: float | None
    target: int | None
    level: float
    notes: tuple[str, ...] = ()

    @cached_property
    def total(self) -> Total | None:
        """The range and median of the total by the deadline; None if there is no deadline."""
        if self.horizon is None:
            return None
        trial = self.model.trial
        values = bands(self.model, np.array([self.horizon]), self.level)[1:]
        return Total(trial.census and trial.date_at(self.horizon), *(int(v[0]) for v in values))

    @cached_property
    def time(self) -> Time | None:
        """The range and median of the time to the target; None if there is no target."""
        if self.target is None:
            return None
        trial, wait = self.model.trial, self.model.time_to(self.target)
        low, high = wait.interval(self.level)
        days = (low, wait.median, high)
        first, middle, last = (trial.census and trial.date_at(time) for time in days)
        return Time(self.target, *days, first, middle, last)

    @cached_property
    def chance(self) -> float | None:
        """The chance of the target by the deadline; None unless both were given."""
        if self.horizon is None or self.target is None:
            return None
        return self.model.chance(self.target, self.horizon)

    @cached_property
    def most_patients(self) -> float:
        """The highest total that the caps allow; infinite if they set no limit."""
        model = self.model
        if is_plain(model.trial) or math.isinf(
            room := model.grouped.remaining_cap(model.full_schedule)
        ):
            return math.inf
        return model.trial.total + int(room)

    @cached_property
    def plugin_coverage(self) -> float:
        """What the plug-in interval would cover under steady rates: the total's, or the date's."""
        adjusted = self.model.under("adjusted")
        if not is_plain(adjusted.trial):
            # No one k links the two, so the interval's chance is read off the adjusted forecast.
            plugin = self.beside["plugin"]
            if plugin.total is not None and self.horizon is not None:
                total = adjusted.total_by(self.horizon)
                return total.cdf(plugin.total.high) - total.cdf(plugin.total.low - 1)
            assert plugin.time is not None
            wait, (low, _, high) = adjusted.time_to(plugin.time.target), plugin.time[1:4]
            return (wait.cdf(high) if high < math.inf else 1) - (
                wait.cdf(low) if 0 < low < math.inf else 0
            )
        if self.horizon is not None:
            return rates.plugin_coverage(self.level, adjusted.total_by(self.horizon).k)
        assert self.target is not None
        return rates.plugin_coverage(self.level, adjusted.time_to(self.target).k)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """The model's warnings, and those about this question."""
        notes = [*self.model.warnings, *self.notes]
        if self.time is not None and self.time.target > self.most_patients:
            notes.append(
                f"The caps allow at most {words.count(self.most_patients, 'patient')}. To reach "
                "the target, raise a cap or add centres where there is room."
            )
        elif self.time is not None and math.isinf(self.time.high):
            ever = self.model.time_to(self.time.target).chance_ever
            notes.append(
                "The target may never be reached, because recruitment may end or fade away first: "
                f"the chance of ever reaching it is {words.chance(ever)}."
            )
        if self.model.method == "adjusted" and self.chance is not None:
            assert self.horizon is not None and self.target is not None
            by_total = 1 - self.model.total_by(self.horizon).cdf(self.target - 1)
            if abs(by_total - self.chance) > _AT_ODDS:
                notes.append(
                    f"The dates put the chance at {words.chance(self.chance)}, but the total puts "
                    f"it at {words.chance(by_total)}. There is too little data for the adjustment "
                    "to reach this far. The outlook has no such gap."
                )
        return tuple(notes)

    @cached_property
    def beside(self) -> dict[str, Forecast]:
        """This question under this method, then under those that reports show beside it."""
        others = ["adjusted", "plugin"] if self.model.trial.counted.any() else []
        forecasts = {self.model.method: self}
        for method in [*others, OUTLOOK]:
            if method not in forecasts:
                forecasts[method] = replace(self, model=self.model.under(method))
        return forecasts

    @cached_property
    def steady(self) -> Forecast | None:
        """What to expect if every centre keeps its average rate; None unless this is drift."""
        if self.model.method != OUTLOOK:
            return None
        method = default_method(self.model.prior)
        return self.beside.get(method) or replace(self, model=self.model.under(method))

    @cached_property
    def likely(self) -> Forecast:
        """This question with 50% ranges."""
        return replace(self, level=LIKELY)


def ask(
    model: Model,
    *,
    by: When | None = None,
    target: int | None = None,
    level: float | None = None,
) -> Forecast:
    """Put a question to a model. What is left out comes from the file, if it is a template."""
    trial, stated = model.trial, model.trial.source
    by = stated.deadline if by is None else by
    target = stated.target if target is None else checks.patients(target, "The target")
    level = checks.probability((stated.level or LEVEL) if level is None else level, "The level")
    if by is None and target is None:
        note = "Neither a deadline nor a target was given, so this looks 365 days ahead."
        return Forecast(model, _DEFAULT_HORIZON, None, level, (note,))
    return Forecast(model, None if by is None else trial.deadline(by), target, level)


def default_method(prior: Prior | None) -> str:
    """The steady-rate method that a program gets where it names none."""
    return METHOD if prior is None else "bayes"


def bands(model: Model, times: Floats, level: float = LEVEL) -> Bands:
    """The interval and median of the total at each of these times after the census."""
    low, high = tails(level)
    rows = [model.total_by(time).quantiles([low, 0.5, high]) for time in times.tolist()]
    return Bands(times, *np.array(rows, np.int64).reshape(-1, 3).T)


def drawn_bands(model: Model, times: Floats, *levels: float) -> list[Bands]:
    """`bands` at each level, to draw at evenly spaced times.

    With groups or caps every time takes a convolution, so only some are worked out, and straight
    lines join them.
    """
    known = times if is_plain(model.trial) else np.unique([*times[::_DRAWN_STEP], times[-1]])
    p = [one for low, high in map(tails, levels) for one in (low, 0.5, high)]
    totals = np.transpose([model.total_by(time).quantiles(p) for time in known.tolist()])
    lines = np.rint([np.interp(times, known, line) for line in totals]).astype(np.int64)
    return [Bands(times, *three) for three in lines.reshape(len(levels), 3, -1)]
