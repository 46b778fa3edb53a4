"""Forecast the events of a trial, pooled over its arms."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from typing import Any, cast

import numpy as np
from scipy import special

from recruitxl import checks, words
from recruitxl.analysis.events import cohort as cohorts
from recruitxl.analysis.events.cohort import Cohort
from recruitxl.analysis.events.constancy import FEWEST_EVENTS, Constancy, constancy
from recruitxl.analysis.events.engine import (
    ASSUMED_EVENTS,
    CONSTANTS,
    Arrivals,
    Engine,
    estimate,
)
from recruitxl.analysis.forecast import Forecast
from recruitxl.errors import InputError, Message, Use
from recruitxl.model.fitting import Model
from recruitxl.model.forecasts import (
    FOREVER,
    LEVEL,
    Many,
    TotalForecast,
    TotalForecasts,
    Waiting,
    first_time,
    for_each,
    is_many,
)
from recruitxl.trial import Floats, Trial, When

METHOD = "events"


@dataclass(frozen=True)
class EventTime(Waiting):
    """The time from the census until there are `target` events.

    It is 0 if they are already in. It may be infinite, and its date None.
    """

    target: int
    _needed: int
    _trial: Trial = field(repr=False)
    _engine: Engine = field(repr=False)
    _tried: dict[float, float] = field(default_factory=dict, repr=False, compare=False)
    method: str = METHOD

    def _cdf(self, horizon: float) -> float:
        if horizon < 0 or self._needed <= 0:
            return float(horizon >= 0)
        if horizon not in self._tried:
            chance = self._engine.chance(np.array(float(self._needed)), horizon)
            self._tried[horizon] = float(chance)
        return self._tried[horizon]

    def _quantile(self, p: float) -> float:
        if self._cdf(0.0) >= p:
            return 0.0
        z = special.ndtri(p)
        return first_time(
            lambda time: min(max(special.ndtri(self._cdf(time)) - z, -8.0), 8.0), self._engine.age
        )

    @property
    def chance_ever(self) -> float:
        """The chance that the events come at all, before patients leave or finish follow-up."""
        return self.cdf(self._engine.age * FOREVER)


@dataclass(frozen=True)
class _Further:
    """The `Law` of the further events by a time."""

    engine: Engine
    time: float

    def probit_cdf(self, n: Floats) -> Floats:
        return -special.ndtri(self.engine.chance(n + 1.0, self.time))

    def guess(self, z: Floats) -> Floats:
        mean = float(np.median(self.engine.expected(self.time)))
        return mean + z * math.sqrt(mean + mean**2 / self.engine.hazard.shape)


@dataclass(frozen=True, eq=False)
class Events:
    """The forecast of a trial's events. Make one with `events`.

    By the census there were `observed` events, `left` patients had left without one, and `at_risk`
    could still have one. `hazard` and `leaving_hazard` are per patient per day at risk. `constancy`
    is the test that the first is constant: None with under ten events.
    """

    model: Model = field(repr=False)
    target: int | None
    follow_up: float | None
    event_rate: float | None
    dropout: float | None
    observed: int
    left: int
    at_risk: int
    hazard: float
    leaving_hazard: float
    constancy: Constancy | None
    engine: Engine = field(repr=False)

    @property
    def trial(self) -> Trial:
        """The trial whose events these are."""
        return self.model.trial

    @property
    def recorded(self) -> bool:
        """Whether the data give events. If not, `observed` is 0 however many there have been."""
        return cohorts.log_with(self.trial, "event") is not None

    def time_to(self, k: int) -> EventTime:
        """The time from the census until the `k`-th event."""
        k = checks.patients(k, "The number of events")
        return EventTime(k, k - self.observed, self.model.trial, self.engine)

    def total_by(self, by: When | Many) -> Any:
        """The events in all by a date, or by a number of days after the census; or by several."""
        if is_many(by):
            return TotalForecasts.of(self.total_by, by, METHOD)
        horizon = self.trial.horizon(cast(When, by))
        return TotalForecast(self.observed, horizon, 1.0, _Further(self.engine, horizon), METHOD)

    def chance(self, k: int | Many, by: When | Many) -> Any:
        """The chance of `k` events by a date or a number of days. Either may be an array."""
        return for_each(lambda n, when: self.time_to(n).cdf(self.trial.horizon(when)), k, by)

    def asked(self, k: int | None, horizon: float | None, level: float = LEVEL) -> Forecast:
        """The date of `k` events, the total `horizon` days ahead and the chance, with ranges."""
        # For those three, a `Forecast` needs only what events share with a model.
        return Forecast(cast(Model, self), horizon, k, level)

    def plot(self, k: int | None = None, by: When | None = None, ax: Any = None) -> Any:
        """A matplotlib figure of the events so far and to come, beside `k` events and a date `by`.

        Give axes as `ax` to draw on those.
        """
        by = self.engine.age if by is None and k is None else by
        horizon = None if by is None else self.trial.horizon(by)
        # Loaded by name, since charts are a later layer.
        return import_module("recruitxl.report.events").plot(self, self.asked(k, horizon), ax)

    @property
    def event_times(self) -> Floats:
        """When the observed events came, in order, as days after the census."""
        return np.sort(self.engine.cohort.until[self.engine.cohort.event])

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What a reader of this forecast should know, beside the model's own warnings."""
        log = cohorts.log_with(self.model.trial, "event")
        notes = list(log.notes) if log else []
        if self.target is None and self.engine.most > self.at_risk:
            notes.append(
                Message("The events assume that recruitment never stops. Give ", Use("target"), ".")
            )
        if self.event_rate is not None:
            notes.append(
                f"The assumed event rate counts for as much as {ASSUMED_EVENTS:.0f} events, beside "
                + (f"the {self.observed:,} seen." if log else "none: the data give no events.")
            )
        elif self.observed < FEWEST_EVENTS:
            notes.append(
                Message(f"The forecast rests on only {words.count(self.observed, 'event')}. ")
                + Message("Give the protocol's assumption with ", Use("event_rate"), ".")
            )
        if self.dropout is None and not (log and "left" in log.columns):
            dated = (", or name the date of leaving with ", Use("columns", {"left": "HEADING"}))
            give = Message("Give ", Use("dropout"), *dated * bool(log), ".")
            notes.append("The events assume that nobody leaves. " + give)
        if log and (beyond := np.count_nonzero(log.event <= 0) - self.observed) > 0:
            notes.append(f"Not counted: {words.count(beyond, 'event')} after the follow-up ended.")
        if log and (unreported := self.total_by(0).median - self.observed):
            notes.append(
                f"About {words.count(unreported, 'event')} may have happened since patients were "
                "last seen, and the forecast counts them as in by the census. Patients who are "
                "lost to follow-up need a date of leaving."
            )
        if self.constancy and self.constancy.rejected:
            notes.append(_not_constant(self.constancy))
        return tuple(notes)


def _not_constant(test: Constancy) -> str:
    p_value = "p < 0.001" if test.p_value < 0.001 else f"p = {test.p_value:.2g}"
    side = "sooner" if test.relative[-1] > test.relative[0] else "later"
    return (
        f"The hazard of the event is not constant ({p_value}): over {test.clock} it has been "
        f"{', then '.join(f'{ratio:.1f}' for ratio in test.relative)} times its average. The "
        "forecast leans on recent events and is wider, but if that trend goes on, the events may "
        f"well come {side} than its range."
    )


def events(
    model: Model,
    target: int | None = None,
    follow_up: float | None = None,
    *,
    event_rate: float | None = None,
    dropout: float | None = None,
) -> Events:
    """Forecast a trial's events, blind to its arms. See docs/events.md.

    `model` is usually the `outlook` of a log with the column role `event`, and perhaps `left` and
    `last_seen`. Recruits still to come are the model's, until there are `target` patients in all.
    Nobody is at risk for more than `follow_up` days after entry.

    `event_rate` and `dropout` are assumed shares of patients, within the follow-up, or within a
    year if it has no fixed length, each as if the other did not occur. The first counts for as much
    as ten events beside those seen. The second takes the place of the leaving seen.

    >>> from recruitxl import Trial, outlook
    >>> model = outlook(Trial.from_counts(recruited=[200], exposure=[365]))
    >>> events(model, target=200, follow_up=730, event_rate=0.4).total_by(730).median
    78
    """
    if not isinstance(model, Model):
        raise InputError(
            f"events needs a Model, not a {type(model).__name__}. Make one with recruitxl.outlook."
        )
    trial, length = model.trial, cohorts.checked_length(follow_up)
    target = trial.source.target if target is None else checks.patients(target, "The target")
    log = cohorts.log_with(trial, "event")
    cohort = Cohort.of(log or cohorts.unobserved(trial), trial.total, length)
    observed, left = int(cohort.event.sum()), int(cohort.left.sum())
    assumed = None
    if event_rate is not None:
        assumed = cohorts.hazard_of(checks.probability(event_rate, "The event rate"), length)
    elif not (observed and cohort.exposure):
        raise _no_events(log is not None)
    leaving = left / (cohort.exposure or math.inf)
    if dropout is not None:
        leaving = cohorts.hazard_of(cohorts.checked_dropout(dropout), length)
    test = constancy(cohort)
    hazard = estimate(cohort, test.p_value if test else 1.0, leaving, assumed, CONSTANTS)
    age = -float(cohort.entered.min(initial=0.0)) or cohorts.YEAR
    room = max((target or checks.MOST_PATIENTS) - trial.total, 0)
    # A trial that is days old would otherwise be followed closely for only a few months.
    arrivals = Arrivals.of(model, room, max(age, cohorts.YEAR / 4) if trial.census else age)
    return Events(
        model,
        target,
        follow_up,
        event_rate,
        dropout,
        observed,
        left,
        at_risk=int(cohort.at_risk.sum()),
        hazard=hazard.event,
        leaving_hazard=leaving,
        constancy=test,
        engine=Engine(cohort, hazard, arrivals, length, age),
    )


def _no_events(logged: bool) -> InputError:
    assume = Message("the share of patients expected to have one with ", Use("event_rate"), ".")
    if logged:
        return InputError("No event was seen after entry and within follow-up. Give ", assume)
    return InputError(
        "The data give no events. Name a patient log's column of them with ",
        Use("columns", {"event": "HEADING"}),
        ", or give ",
        assume,
    )
