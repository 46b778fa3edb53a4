"""What-ifs side by side: add or close centres, move the deadline, change the rate."""

from __future__ import annotations

import difflib
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from datetime import date
from typing import NamedTuple

import numpy as np

from recruitxl import checks, words
from recruitxl.analysis.forecast import Forecast, ask
from recruitxl.analysis.planning import openings
from recruitxl.errors import InputError
from recruitxl.frames import Rows
from recruitxl.model.fitting import Model
from recruitxl.model.forecasts import LEVEL
from recruitxl.trial import Trial, When

BASELINE = "As it stands"
# The range of a rate factor. Anything more is a percentage, typed by mistake.
FACTORS = (0.01, 9)


@dataclass(frozen=True)
class Scenario:
    """Changes to a trial, any number of which go together.

    `add` centres open on `open_on`, or at `pace` a month from then. The centres named in `close`
    stop at the end of `close_on`. Either happens straight after the census unless dated. `by` and
    `target` replace the question's. `rate_factor` multiplies every rate from the census on.
    The added centres join `group`, or else are shared among the groups as the present ones are.
    Every centre of the groups named in `stop` closes like those in `close`.
    """

    name: str = ""
    _: KW_ONLY
    add: int = 0
    open_on: When | None = None
    pace: float | None = None
    close: Sequence[str] = ()
    close_on: When | None = None
    by: When | None = None
    target: int | None = None
    rate_factor: float = 1.0
    group: str | None = None
    stop: Sequence[str] = ()


class Outcome(NamedTuple):
    """A scenario's total by its deadline, date of its target, and chance of the one by the other.

    `centres` counts those open or still expected, less any that the scenario closes. A field is
    None where its question was not asked; for never, a date is None and its days infinite.
    """

    name: str
    centres: int
    by: date | None
    target: int | None
    chance: float | None
    low: int | None
    median: int | None
    high: int | None
    low_date: date | None
    median_date: date | None
    high_date: date | None
    low_days: float | None
    median_days: float | None
    high_days: float | None


def what_if(
    model: Model,
    scenarios: Sequence[Scenario] = (),
    *,
    by: When | None = None,
    target: int | None = None,
    level: float = LEVEL,
) -> Rows[Outcome]:
    """The outcome of the trial as it stands, and then of each scenario. Nothing is refitted.

    >>> import recruitxl as rx
    >>> model = rx.fit(rx.Trial.from_counts(recruited=[4, 0, 9, 15, 7], exposure=180))
    >>> [row.name for row in what_if(model, [Scenario(add=3, rate_factor=1.2)], by=365)]
    ['As it stands', 'Add 3 centres straight away, rate × 1.2']
    """
    asked = forecasts(model, scenarios, by=by, target=target, level=level)
    return Rows(outcome(*pair) for pair in asked)


def forecasts(
    model: Model,
    scenarios: Sequence[Scenario],
    *,
    by: When | None,
    target: int | None,
    level: float,
) -> list[tuple[str, Forecast]]:
    """The name and forecast of the trial as it stands, and of each scenario."""
    openings.check_model(model)
    if by is None and target is None:
        raise InputError("There is nothing to compare. Give a deadline, a target or both.")
    if not isinstance(scenarios, list | tuple) or not all(
        isinstance(scenario, Scenario) for scenario in scenarios
    ):
        raise InputError(f"The scenarios are {scenarios!r}. Give a list such as [Scenario(add=5)].")

    def answer(scenario: Scenario) -> tuple[str, Forecast]:
        when = by if scenario.by is None else scenario.by
        forecast = ask(
            changed(model, scenario),
            by=None if when is None else openings.deadline(model.trial, when),
            target=target if scenario.target is None else scenario.target,
            level=level,
        )
        return str(scenario.name) or described(scenario, model.trial), forecast

    outcomes = [answer(Scenario(BASELINE))]
    for place, scenario in enumerate(scenarios, 1):
        try:
            outcomes.append(answer(scenario))
        except InputError as error:
            raise InputError(f"What-if {scenario.name or place}: {error}") from None
    return outcomes


def outcome(name: str, forecast: Forecast) -> Outcome:
    """A forecast as one row of a table."""
    schedule, trial = forecast.model.schedule, forecast.model.trial
    stays = np.isfinite(schedule.start) & (schedule.end > np.maximum(schedule.start, 0.0))
    rows = np.arange(len(stays)) if schedule.first_row is None else schedule.first_row
    closed = schedule.end[rows][: len(trial)] < trial.end
    counted = (schedule.expected(stays.astype(float)) > 0) & (
        schedule.padded(closed.astype(float)) == 0
    )
    total, time = forecast.total, forecast.time
    return Outcome(
        name=name,
        centres=int((schedule.copies * counted).sum()),
        by=total.by if total else None,
        target=forecast.target,
        chance=forecast.chance,
        low=total.low if total else None,
        median=total.median if total else None,
        high=total.high if total else None,
        low_date=time.low_date if time else None,
        median_date=time.median_date if time else None,
        high_date=time.high_date if time else None,
        low_days=time.low if time else None,
        median_days=time.median if time else None,
        high_days=time.high if time else None,
    )


def changed(model: Model, scenario: Scenario) -> Model:
    """The model with a scenario's centres added and closed, and its rate factor. No refit."""
    trial, schedule = model.trial, model.schedule
    add = checks.centres(scenario.add, "The number of centres to add")
    if not add and (scenario.open_on is not None or scenario.pace is not None):
        raise InputError("It says when extra centres open, but adds none. Give a number to add.")
    if not add and scenario.group is not None:
        raise InputError("It names a group for extra centres, but adds none. Give a number to add.")
    group = openings.group_named(trial, scenario.group)
    stopped = [openings.group_named(trial, name) for name in _names(scenario.stop)]
    if group in stopped:
        raise InputError(f"It both stops {scenario.group} and adds centres there. Choose one.")
    factor = checks.positive(scenario.rate_factor, "The rate factor")
    if not FACTORS[0] <= factor <= FACTORS[1]:
        raise InputError(f"The rate factor is {factor:g}. For 20% faster, give 1.2.")
    end = schedule.end
    if (closing := _names(scenario.close)) or stopped:
        for name in closing:
            if name not in trial.names:
                near = difflib.get_close_matches(name, trial.names, 3, 0.0)
                raise InputError(f"No centre is named {name!r}. The nearest: {', '.join(near)}.")
        when = 0.0
        if scenario.close_on is not None:
            when = openings.time_from_census(trial, scenario.close_on, "The closing")
        closed = np.isin(trial.names, closing)
        if trial.group is not None:
            closed |= np.isin(trial.group, stopped)
        if schedule.first_row is not None:
            closed = closed.repeat(np.diff(schedule.first_row, append=len(end)))
        end = np.where(closed, np.minimum(end, when), end)
        if trial.group is not None and model.unlisted_centres:
            # They keep their groups, or closing slow centres would move them to faster ones.
            shares = enumerate(model.grouped.centre_rates.shares(model.full_schedule)[-1].tolist())
            places = tuple((g, share, when if g in stopped else np.inf) for g, share in shares)
            model = replace(model, _unlisted=places)
    elif scenario.close_on is not None:
        raise InputError("It says when centres close, but names none. Name the centres to close.")
    model = replace(model, schedule=replace(schedule, end=end, speed=schedule.speed * factor))
    due = openings.extra_openings(trial, add, scenario.open_on, scenario.pace, group)
    return openings.with_extra(model, due, group)


def _names(given: Sequence[str]) -> list[str]:
    names = [given] if isinstance(given, str | int) else given
    return list(dict.fromkeys(map(str, names)))


def described(scenario: Scenario, trial: Trial) -> str:
    """A scenario in words, like "Add 3 centres straight away, rate × 1.2"."""

    def shown(when: When) -> str:
        if openings.is_date(when):
            return words.day(checks.day(when, "The date"))
        return f"day {when:g}"

    parts = []
    if scenario.add:
        pace = "" if scenario.pace is None else f" at {scenario.pace:g} a month"
        link = "on" if scenario.pace is None else "from"
        when = " straight away"
        if scenario.open_on is not None:
            when = f" {link} {shown(scenario.open_on)}"
        where, group = "", openings.group_named(trial, scenario.group)
        if group >= 0:
            where = f" in {trial.groups[group].name}"
            asked, due = (
                openings.extra_openings(trial, 1, scenario.open_on, None, g) for g in (-1, group)
            )
            if due > asked and (earliest := trial.groups[group].earliest_opening) is not None:
                when = f" {link} {shown(earliest)}"
        parts.append(f"add {words.count(scenario.add, 'centre')}{where}{pace}{when}")
    when = "" if scenario.close_on is None else f" on {shown(scenario.close_on)}"
    if closing := _names(scenario.close):
        parts.append(f"close {words.count(len(closing), 'centre')}{when}")
    if stopped := _names(scenario.stop):
        parts.append(f"stop {words.listed(stopped)}{when}")
    if scenario.by is not None:
        parts.append(f"deadline {shown(scenario.by)}")
    if scenario.target is not None:
        parts.append(f"target {scenario.target:,.0f}")
    if scenario.rate_factor != 1:
        parts.append(f"rate × {scenario.rate_factor:g}")
    text = ", ".join(parts) or "no change"
    return text[0].upper() + text[1:]
