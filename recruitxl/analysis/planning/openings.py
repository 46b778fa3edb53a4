"""When centres will open: a plan with no data, openings that slip, and extra centres."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from datetime import date, timedelta
from functools import cached_property
from typing import Any

import numpy as np

from recruitxl import checks, words
from recruitxl.errors import InputError, Message, Use
from recruitxl.model.curve import TimeCurve
from recruitxl.model.delay import Delay
from recruitxl.model.fitting import Model, fit
from recruitxl.model.prior import Prior
from recruitxl.model.schedule import Schedule
from recruitxl.trial import DAYS_PER_MONTH, Floats, Trial, When

UNCAPPED = "Extra centres have no caps of their own, though their group's cap holds."
UNLIMITED = Message(
    "This number ignores the groups' earliest openings and limits on extra centres: ",
    Use("cheapest"),
    " keeps to them.",
)
NO_GROUPS = Message(
    "The trial's centres are in no groups. Name the column that gives each centre's, like ",
    Use("columns", {"group": "Country"}),
    ".",
)


class _Unstarted(Trial):
    """A trial on the eve of its first opening, whose planner has never heard of a census."""

    def horizon(self, when: When) -> float:
        time = self.time_of(when, "The deadline")
        # A fan chart starts at time 0, which as a date is the eve of the first opening.
        if time < 0 or is_date(when):
            _check_deadline(self, time)
        return time


@dataclass(frozen=True, eq=False, repr=False)
class Planned(Model):
    """A model that remembers its delay, so that centres added to it slip like the others."""

    delay: Delay | None = None
    _notes: tuple[str, ...] = ()

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """Those of the fit, and those of the delay."""
        return (*super().warnings, *self._notes)


def evenly(centres: int, first: date | str, last: date | str) -> list[date]:
    """The opening days of `centres` spread evenly from the `first` day to the `last`.

    >>> [str(day) for day in evenly(3, "2026-01-01", "2026-03-02")]
    ['2026-01-01', '2026-01-31', '2026-03-02']
    """
    count = checks.centres(centres, "The number of centres", least=1)
    first, last = checks.day(first, "The first opening"), checks.day(last, "The last opening")
    if last < first:
        raise InputError(f"The last opening ({last}) is before the first ({first}). Swap them.")
    span = (last - first).days
    return [first + timedelta(place * span // max(count - 1, 1)) for place in range(count)]


def plan(
    openings: Iterable[date | str],
    prior: Prior,
    *,
    method: str = "bayes",
    delay: Delay | None = None,
    closings: Iterable[date | str | None] | None = None,
    names: Sequence[str] | None = None,
    curve: TimeCurve | None = None,
) -> Model:
    """A forecast before any data, from each centre's planned opening day and a prior.

    It is `fit` on a trial whose census is the eve of the first opening, so the same prior carries
    on into the forecasts once patients arrive. `method` is "bayes" or "drift".

    >>> model = plan(evenly(40, "2026-01-01", "2026-06-30"), Prior.assume(1, low=0.7, high=1.4))
    >>> round(model.chance(500, "2027-06-30"), 1)
    0.7
    """
    opens = _days(openings, "opening")
    if not opens or None in opens:
        raise InputError("Give a planned opening date for every centre, and at least one centre.")
    closes = [None] * len(opens) if closings is None else _days(closings, "closing")
    if len(closes) != len(opens):
        raise InputError(
            f"There are {len(closes)} closing dates for {words.count(len(opens), 'centre')}. "
            "Give one each, or None for a centre that stays open."
        )
    first = min(opens)
    if first == date.min:
        raise InputError(f"The first opening is {first}. Give the planned date.")
    for place, (one, other) in enumerate(zip(opens, closes, strict=True), 1):
        if other is not None and other < one:
            raise InputError(
                f"Centre {place} closes ({other}) before it opens ({one}). Correct one date."
            )
    trial = Trial.from_counts(
        np.zeros(len(opens)),
        0,
        [(day - first).days for day in opens],
        [math.inf if day is None else (day - first).days + 1 for day in closes],
        census=first - timedelta(1),
        names=names,
    )
    return plan_of(trial, prior, method, delay, curve)


def plan_of(
    trial: Trial, prior: Prior, method: str, delay: Delay | None, curve: TimeCurve | None
) -> Model:
    """The plan of a trial whose census is the eve of its first opening."""
    if not isinstance(prior, Prior) or prior.assumptions is None:
        raise InputError("A plan needs a prior: make one with Prior.assume or Prior.from_trials.")
    if method in ("plugin", "adjusted"):
        raise InputError(f"The method {method} needs recruits. For a plan, choose bayes or drift.")
    trial = _Unstarted(**{part.name: getattr(trial, part.name) for part in fields(Trial)})
    return with_delay(fit(trial, method, prior=prior, curve=curve), delay)


def with_delay(model: Model, delay: Delay | None) -> Model:
    """The model with every opening still to come slipping by `delay`, in place of any other.

    An overdue centre may open later, given that it is this late already; it is never taken to be
    open at the census. With no delay, centres open as listed and an overdue one never does.
    """
    check_model(model)
    if delay is not None and not isinstance(delay, Delay):
        raise InputError(f"The delay is {delay!r}. Give a Delay, such as Delay(30).")
    trial = model.trial
    kept = {part.name: getattr(model, part.name) for part in fields(Model)}
    if delay is None:
        return Planned(**{**kept, "schedule": Schedule.of(trial)})
    due = due_times(trial)
    waiting = np.isfinite(due)
    times, chances = delay.opening_times(due[waiting])
    rows = np.where(waiting, times.shape[1], 1)
    start, chance, slipping = (
        np.repeat(trial.start, rows),
        np.ones(rows.sum()),
        waiting.repeat(rows),
    )
    start[slipping], chance[slipping] = times.ravel(), chances.ravel()
    schedule = Schedule(start, trial.end.repeat(rows), rows.cumsum() - rows, chance)
    notes = list(delay.warnings)
    overdue = due[waiting] < 0
    if overdue.any():
        expected = chances[overdue].sum()
        notes.append(
            f"With the delay, overdue centres may still open: {expected:.1f} of the "
            f"{overdue.sum()} are expected to."
        )
    if (lost := int((~chances.any(axis=1)).sum())) > 0:
        notes.append(
            f"The delay is too short to explain {words.count(lost, 'overdue centre')}, taken never "
            "to open. Give a longer delay, or a new planned date."
        )
    return Planned(**{**kept, "schedule": schedule}, delay=delay, _notes=tuple(notes))


def due_times(trial: Trial) -> Floats:
    """When each centre that may yet open is, or was, due to. It is NaN for the others."""
    planned = np.nan if trial.planned is None else trial.planned
    due = np.where(np.isinf(trial.start), planned, trial.start)
    return np.where((trial.start >= 0) & (trial.recruited == 0) & (trial.end > 0), due, np.nan)


def extra_openings(
    trial: Trial, count: int, open_on: When | None, pace: float | None, group: int = -1
) -> Floats:
    """When `count` extra centres are due: all on one day, or `pace` a month from that day.

    That day is never before their `group`'s earliest opening.
    """
    first = 0.0
    if open_on is not None:
        first = time_from_census(trial, open_on, "The opening of the extra centres")
        first = max(first - is_date(open_on), 0.0)
    if group >= 0 and (earliest := trial.groups[group].earliest_opening) is not None:
        name = f"The earliest opening in {trial.groups[group].name}"
        first = max(first, trial.time_of(earliest, name) - is_date(earliest))
    if pace is None:
        return np.full(count, first)
    gap = DAYS_PER_MONTH / checks.positive(pace, "The pace (centres a month)")
    return first + np.floor(np.arange(count) * min(gap, 1e9))


def with_extra(model: Model, due: Floats, group: int = -1) -> Model:
    """The model with new centres due at these times, which slip by its delay if it has one."""
    if not len(due):
        return model
    old, delay = model.schedule, delay_of(model)
    days, copies = np.unique(due, return_counts=True)
    times, chances = (
        delay.opening_times(days) if delay else (days[:, None], np.ones((len(days), 1)))
    )
    return replace(model, schedule=old.plus(times, chances, copies.astype(float), group))


def delay_of(model: Model) -> Delay | None:
    """The delay that a model carries, if any."""
    return model.delay if isinstance(model, Planned) else None


def deadline(trial: Trial, by: When) -> float:
    """The time from the census to a deadline, which may not come before every opening."""
    time = trial.deadline(by)
    _check_deadline(trial, time)
    return time


def time_from_census(trial: Trial, when: When, name: str) -> float:
    """The time of a change to the trial, which may not lie in its past."""
    time = trial.time_of(when, name)
    if time < 0:
        if is_plan(trial):
            limit = f"the first opening ({trial.date_at(1)})"
        else:
            limit = f"the census ({trial.census})" if trial.census else "the census"
        raise InputError(f"{name} ({when}) is before {limit}. Give a later date.")
    return time


def group_named(trial: Trial, name: str | None) -> int:
    """A group's place among the trial's; -1 for none."""
    if name is None:
        return -1
    if trial.group is None:
        raise InputError(NO_GROUPS)
    names = [group.name for group in trial.groups]
    for spelled in (str, lambda text: str(text).strip().casefold()):
        if spelled(name) in (known := list(map(spelled, names))):
            return known.index(spelled(name))
    raise InputError(
        f"No group is named {name!r}. The groups: {', '.join(names)}. For a new one, give it a "
        "row in the table of groups."
    )


def check_model(model: Model) -> None:
    """Refuse what is not a fitted model; a Trial is the likely slip."""
    if not isinstance(model, Model):
        raise InputError(
            f"This needs a Model, not a {type(model).__name__}. "
            "Make one with recruitxl.fit or recruitxl.planning.plan."
        )


def is_plan(trial: Trial) -> bool:
    """Whether this is the trial of a plan without data."""
    return isinstance(trial, _Unstarted)


def is_date(when: When) -> bool:
    """Whether this is a day, and not a length of time."""
    return isinstance(when, date | str | np.datetime64)


def _check_deadline(trial: Trial, time: float) -> None:
    first = float(trial.start.min())
    if trial.total or not 0 <= first < math.inf or time > first:
        return
    shown = (
        (trial.date_at(time) or time, trial.date_at(first + 1)) if trial.census else (time, first)
    )
    raise InputError(
        f"The deadline ({shown[0]}) is before the first opening ({shown[1]}). "
        "Give a later deadline, or open centres sooner."
    )


def _days(values: Any, kind: str) -> list[Any]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"The {kind} dates are {values!r}. Give a list with one for each centre.")
    return [
        None if value is None else checks.day(value, f"The {kind} of centre {place}")
        for place, value in enumerate(values, 1)
    ]
