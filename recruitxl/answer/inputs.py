"""From settings to the trial that they name, and to the assumptions of its fit."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date
from importlib import import_module
from typing import Any

from recruitxl.analysis.fitting import Assumptions
from recruitxl.analysis.planning import openings
from recruitxl.errors import InputError, Message, Use
from recruitxl.model.curve import TimeCurve
from recruitxl.model.delay import Delay
from recruitxl.model.prior import Prior
from recruitxl.reading import load, load_plan, read_curve
from recruitxl.settings import Settings, crosscheck, fitting, kinds, reading
from recruitxl.settings.declare import Setting
from recruitxl.trial import Trial

# The settings on which a fit depends.
OF_FIT = (*reading.SETTINGS, *fitting.SETTINGS, *crosscheck.OF_A_FIT)
OF_ESTIMATES = [one.name for one in (*fitting.ESTIMATES, *crosscheck.OF_A_FIT)]

NO_RATES = Message(
    "Give ",
    Use("rate"),
    " (patients per centre per month), or ",
    Use("earlier"),
    " with an earlier trial's data.",
)
_EVENLY = [one.name for one in fitting.PLAN]
_LEAVE_OUT = ". Leave one out"


def of_trial(settings: Settings) -> tuple[Setting, ...]:
    """The settings on which `trial` depends. Only with no census can it turn out to be a plan."""
    return (*reading.SETTINGS, *fitting.PLAN) if "census" in settings else OF_FIT


def trial(settings: Settings) -> Trial:
    """The trial in the data; or, where there are none, a plan on the eve of its first opening."""
    if settings.data is None:
        return _plan(settings)
    settings.refuse(_EVENLY, "the data give the centres. To add some, give ", Use("add_centres"))
    if isinstance(settings.data, Trial):
        unused = [one.name for one in (*reading.DATA[1:], *reading.OPTIONS)]
        settings.refuse(set(unused) - settings.stored, "the trial has been read. Leave it out")
        return settings.data
    try:
        return load(settings.data, settings.centres, settings.census, **read_options(settings))
    except InputError as error:
        if {"census", "centres"} & {*settings} or not {"rate", "earlier"} & {*settings}:
            raise
        # The data may be a bare list of planned centres, which needs no census.
        listed = settings.changed(data=None, centres=settings.data)
        try:
            _planned_centres(listed)
        except InputError:
            raise error from None
        return _plan(listed)


def read_options(settings: Settings) -> dict[str, Any]:
    """The keyword arguments of the reader."""
    options = settings.among(reading.OPTIONS)
    columns: dict[str, list[str]] = {}
    for pair in options.pop("column", ()):
        role, equals, heading = pair.partition("=")
        if not equals:
            example = Use("columns", {"centre": "Site code"})
            raise InputError(Use("column"), f" is {pair!r}. Write it like ", example, ".")
        columns.setdefault(role.strip().lower(), []).append(heading)
    return {"columns": columns, **options}


def _planned_centres(settings: Settings) -> Trial:
    options = read_options(settings)
    options["sheet"] = options.pop("centres_sheet", settings.sheet)
    return load_plan(settings.centres, **options)


def _plan(settings: Settings) -> Trial:
    settings.refuse(["census"], "a plan has no data. Leave it out, or give ", Use("data"))
    settings.refuse(["more_centres"], "a plan lists all its centres. Leave it out")
    settings.refuse(["fit_delay"], "no centre of a plan has opened. Give ", Use("delay"))
    if settings.centres is not None:
        settings.refuse(_EVENLY, Use("centres"), " lists the centres", _LEAVE_OUT)
    elif settings.planned_centres is None or settings.first_opening is None:
        evenly = Message.joined(", ", map(Use, _EVENLY))
        listed = Message(Use("centres"), " with a list of opening dates")
        plan = Message("to plan without any, ", listed, ", or ", evenly)
        raise InputError("Give ", Use("data"), " for a trial; or, ", plan, ".")
    elif settings.last_opening is None and settings.planned_centres != 1:
        same = ": the same date as the first, if all open together."
        raise InputError("Give ", Use("last_opening"), same)
    if (assumed := prior(settings)) is None:
        raise InputError("A plan without data needs a rate. ", NO_RATES)
    if settings.centres is not None:
        return openings.plan_of(_planned_centres(settings), assumed, "drift", None, None).trial
    settings.refuse(["groups"], "no list puts the centres in groups. Give ", Use("centres"))
    first, last = settings.first_opening, settings.last_opening or settings.first_opening
    days = openings.evenly(settings.planned_centres, first, last)
    return openings.plan(days, assumed, method="drift").trial


def assumptions(settings: Settings, trial: Trial) -> Assumptions:
    """What the settings assume of this trial."""
    alpha, beta = _estimates(settings, trial)
    return Assumptions(
        settings.method,
        prior(settings),
        curve(settings),
        delay(settings, trial),
        settings.more_centres,
        alpha,
        beta,
    )


def curve(settings: Settings) -> TimeCurve | None:
    """The time curve, if one was given."""
    if isinstance(settings.curve, TimeCurve | None):
        return settings.curve
    return read_curve(settings.curve, date_order=settings.date_order)


def prior(settings: Settings) -> Prior | None:
    """The prior from an assumed rate or from earlier trials, if either was given."""
    stated = ("rate", "rate_range", "spread")
    if settings.earlier:
        settings.refuse(stated, Use("earlier"), " gives the rates", _LEAVE_OUT)
        lists, days = (_for_each_earlier(settings, f"earlier_{x}") for x in ("centres", "census"))
        return Prior.from_trials(list(map(_earlier_trial, settings.earlier, lists, days)))
    _refuse_without(settings, "earlier", "earlier_centres", "earlier_census")
    _refuse_without(settings, *stated)
    if settings.rate is None:
        return None
    low, high = settings.rate_range or (None, None)
    return Prior.assume(settings.rate, low=low, high=high, spread=settings.spread)


def delay(settings: Settings, trial: Trial) -> Delay | None:
    """The delay in opening, as stated or as learned from the trial, if either was asked for."""
    if settings.fit_delay:
        settings.refuse(
            ("delay", "delay_sd", "never_open"), "so was ", Use("fit_delay"), _LEAVE_OUT
        )
        return Delay.from_trial(trial)
    _refuse_without(settings, "delay", "delay_sd")
    if settings.delay is None and settings.never_open is None:
        return None
    return Delay(settings.delay or 0.0, sd=settings.delay_sd, never=settings.never_open or 0.0)


def _estimates(settings: Settings, trial: Trial) -> tuple[float | None, float | None]:
    """α and β in days, from a fit made elsewhere."""
    if not {"alpha", "beta", "fit"} & {*settings}:
        _refuse_without(settings, "fit", "fit_unit", "fit_name", "fit_parameters")
        return None, None
    # Loaded by name, since the bridge to R is a later layer.
    existing = import_module("r_bridge.existing")
    settings.refuse(("rate", "earlier"), "so was an existing fit", _LEAVE_OUT)
    if settings.fit is None:
        objects = existing.given(settings.alpha, settings.beta)
    else:
        settings.refuse(("alpha", "beta"), "so was ", Use("fit"), _LEAVE_OUT)
        objects = existing.read(settings.fit)
    chosen = existing.find(objects, "The saved fit", settings.fit_name, settings.fit_parameters)
    return existing.parameters(chosen, trial, settings.fit_unit)


def _refuse_without(settings: Settings, needed: str, *names: str) -> None:
    if needed not in settings:
        settings.refuse(names, "there is no ", Use(needed), ". Add it")


def _for_each_earlier(settings: Settings, name: str) -> list[Any]:
    values = settings.get(name) or [kinds.NONE] * len(settings.earlier)
    if len(values) != len(settings.earlier):
        counts = Message(
            f"There are {len(settings.earlier)} of ", Use("earlier"), f" and {len(values)} of "
        )
        remedy = Message("Give one for each, in order, with ", Use(name, kinds.NONE))
        raise InputError(counts, Use(name), ". ", remedy, " where there is none.")
    return [None if isinstance(value, str) and value == kinds.NONE else value for value in values]


def _earlier_trial(data: Any, centres: Any, census: date | None) -> Trial:
    if isinstance(data, Trial):
        return data
    try:
        return load(data, centres, census)
    except InputError as error:
        own: Mapping[str, str] = {"census": "earlier_census", "centres": "earlier_centres"}
        parts = (
            Use(own.get(part.setting, part.setting), part.value) if isinstance(part, Use) else part
            for part in error.message.parts
        )
        name = f" {data}" if isinstance(data, str) else ""
        raise InputError(f"Earlier trial{name}: ", *parts) from None
