"""What a forecast or a plan takes for granted, in sentences."""

from __future__ import annotations

from recruitxl import words
from recruitxl.analysis.planning.openings import delay_of, is_plan
from recruitxl.model.fitting import OUTLOOK, Model
from recruitxl.trial import DAYS_PER_MONTH
from recruitxl.trial.caps import has_caps


def of_forecast(model: Model) -> list[str]:
    """Sentences on the rates and on the list of centres."""
    planned = model.prior is not None or delay_of(model) is not None
    others = "those above" if model.unlisted_centres else "those listed"
    if not model.trial.listed and not model.unlisted_centres:
        others = "those that have recruited"
    return [
        _rates(model),
        *_of_groups(model),
        *(_of_plan(model) if planned else []),
        f"No centre opens beyond {others}, and none closes unless its closing is listed.",
    ]


def of_plan(model: Model) -> list[str]:
    """Sentences on the rates, the planned centres, the prior and the delay."""
    return [_rates(model), *_of_groups(model), *_of_plan(model)]


def _rates(model: Model) -> str:
    curve = " Rates also follow the time curve given." if model.curve else ""
    if model.method != OUTLOOK:
        return f"Each centre keeps a steady rate.{curve}"
    room = f"with room for the swings of real trials.{curve}"
    if not model.trial.counted.any():
        return f"The trial keeps about its planned pace, {room}"
    return (
        "The trial goes on from its recent pace, faster as centres open and slower as they close, "
        f"{room}"
    )


def _of_groups(model: Model) -> list[str]:
    trial, said = model.trial, []
    if len(trial.groups) > 1:
        said.append(
            "A centre yet to open takes its group's rate. One with no group named is shared among "
            "the groups as the present centres are."
        )
    if has_caps(trial):
        said.append(
            "A centre or group stops at its cap, and the others do not make up for it. A centre "
            "that is not listed has no cap of its own."
        )
    return said


def _of_plan(model: Model) -> list[str]:
    trial, delay, said = model.trial, delay_of(model), []
    if is_plan(trial):
        first, last = (words.day(trial.date_at(day + 1)) for day in (0, trial.start.max()))
        when = f"on {first}" if first == last else f"from {first} to {last}"
        said.append(f"{words.count(len(trial), 'centre')}, due to open {when}.")
    if prior := model.prior and model.prior.assumptions:
        said.append(
            f"Before any data, the mean patients per centre per month is {prior.rate:.3g} "
            f"(90% range {prior.low:.3g} to {prior.high:.3g}), and centres differ by about "
            f"{prior.spread:.0%} of it."
        )
    if trial.counted.any() and len(trial.groups) < 2:
        said.append(
            f"The trial's own data give {model.mean_rate * DAYS_PER_MONTH:.3g} patients per centre "
            "per month. Centres yet to open are taken to be like those that have."
        )
    if delay is None:
        said.append("Centres open on their dates, with no delay.")
    else:
        never = f", and {words.chance(delay.never)} never open" if delay.never else ""
        said.append(
            f"Centres still to open, and extra ones, are {words.count(delay.mean, 'day')} late on "
            f"average (sd {delay.sd:.0f}){never}."
        )
    return said
