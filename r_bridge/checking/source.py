"""R's side of a cross-check: a fitter that we run, or the user's own script, file or numbers."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from r_bridge import existing, session, units
from r_bridge.adapter import state
from r_bridge.checking import own, sides, slips
from r_bridge.checking.sides import Figures
from r_bridge.fits import Fit
from recruitxl.analysis.forecast import Forecast
from recruitxl.analysis.planning.openings import delay_of
from recruitxl.errors import InputError, Message, Use
from recruitxl.settings import Settings

SOURCES = {
    "reference": "the reference implementation in R",
    "glm.nb": "MASS::glm.nb",
    "glmmTMB": "glmmTMB::glmmTMB",
}
_ABOUT_OBJECTS = ("fit_unit", "fit_name", "fit_parameters", "figure", "tolerance")
_AT_BOUNDARY = (
    "If that came from fitting, it is no disagreement: this trial is at the boundary (alpha is "
    "infinite), where glm.nb can fail. Catch the error, and leave alpha <- Inf and mean_rate."
)


@dataclass(frozen=True)
class Source:
    """`kind` is one of `SOURCES`, or "fit" for the user's own, which alone has the other parts.

    `estimates` and `figures` are in days, and the `fit` is in its own `unit` of so many days.
    """

    kind: str
    name: str
    fit: Fit | None = None
    unit: float = 1.0
    estimates: dict[str, Any] = field(default_factory=dict)
    figures: Figures = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    not_checked: tuple[str, ...] = ()
    reply: session.Reply | None = None


def of(settings: Settings, question: Forecast) -> Source:
    """The side that the settings name. A script is run here."""
    numbers = settings.alpha if settings.beta is None else settings.beta
    if (
        sum(one is not None for one in (settings.against, settings.fit, numbers, settings.script))
        > 1
    ):
        uses = Message.joined(", ", map(Use, ("against", "fit", "script", "alpha")))
        raise InputError("Give only one of ", uses, " with ", Use("beta"), ".")
    reply = None
    if settings.script is not None:
        name, reply = f"the script {Path(settings.script).name}", _run(settings.script, question)
        objects = reply.value["objects"]
    elif settings.fit is not None:
        name, objects = f"the saved fit {Path(settings.fit).name}", existing.read(settings.fit)
    elif numbers is not None:
        name, objects = "the given alpha and beta", existing.given(settings.alpha, settings.beta)
    elif (kind := settings.against or "reference") in SOURCES:
        # A settings file may describe a script that is not being run this time.
        unused = set(_ABOUT_OBJECTS) - settings.stored
        settings.refuse(sorted(unused), "it goes with a saved fit or a script. Leave it out")
        return Source(kind, SOURCES[kind])
    else:
        raise InputError(Use("against"), f" is {kind!r}. Choose one of {', '.join(SOURCES)}.")
    source = _among(objects, name, settings, question)
    if reply is not None and reply.value["called_recruitxl"]:
        called = "The script called recruitxl. A figure taken from there is not a second opinion."
        source = replace(source, notes=(*source.notes, called))
    return replace(source, reply=reply)


def _run(script: Any, question: Forecast) -> session.Reply:
    model = question.model
    assumed = {"curve": model.curve, "more_centres": model.more_centres, "delay": delay_of(model)}
    try:
        return session.run(
            "script",
            **sides.trial_for_r(model),
            question=sides.question_for_r(question),
            path=existing.input_file(script, "script"),
            state=state.dump(
                trial=model.trial, **{k: v for k, v in assumed.items() if v is not None}
            ),
        )
    except InputError as error:
        if math.isinf(model.alpha) and "R says" in str(error):
            raise InputError(f"{error}\n{_AT_BOUNDARY}") from None
        raise


def _among(objects: existing.Objects, name: str, settings: Settings, question: Forecast) -> Source:
    """The fit and the figures among what the user's R left."""
    model, unit, title = (
        question.model,
        units.days_in(settings.fit_unit),
        name[0].upper() + name[1:],
    )
    fit = existing.find(objects, title, settings.fit_name, settings.fit_parameters)
    form, notes = fit.form, [f"The fit is `{fit.name}`."] * (len(objects) > 2)
    if form is None:
        match = slips.match(model, fit, unit)
        form = match.form if match else slips.likeliest_form(model, fit, unit)
        said = (
            f"The fit is `{fit.name}`. Nothing says what its two numbers are, so they are read as "
            f"{' and '.join(form)}, which come nearest to our estimates. To say, give "
        )
        notes = [Message(said, Use("fit_parameters", ", ".join(form)), ".")]
    alpha, mean_rate = fit.readings()[form]
    estimates = {**(fit.model or {}), "alpha": alpha, "mean_rate": mean_rate / unit}
    if "exposure" in estimates:
        estimates["exposure"] = [time * unit for time in estimates["exposure"]]
    names = own.named(settings.figure or ())
    figures = own.figures(objects, names, model.trial.total, unit, title)
    not_checked = []
    if intervals := own.unnamed(objects, names.values(), model.trial.total):
        example = Use("figure", f"plugin total={intervals.split('`')[1]}")
        not_checked.append(
            Message(f"In {name}: {intervals}. To compare an interval, name it as in ", example, ".")
        )
    if unit != 1:
        name += f", with time in {units.unit_of(unit)[0]}"
    return Source("fit", name, fit, unit, estimates, figures, tuple(notes), tuple(not_checked))


def at_boundary(source: Source, found: dict[str, Any]) -> Iterator[str]:
    """A note where R's fitter gave way to the Poisson model."""
    if (found.get("failure") or found.get("abandoned_alpha")) and math.isinf(found["alpha"]):
        ended = (
            f"failed ({found['failure']})"
            if found.get("failure")
            else f"stopped at alpha = {found['abandoned_alpha']:.3g}, fitting no better"
        )
        yield (
            f"R's side is the Poisson fit, the boundary where alpha is infinite: {source.name} "
            f"{ended}."
        )
