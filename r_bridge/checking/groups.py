"""A trial with groups or caps: its fit beside R's, and its forecasts beside R's simulation."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from r_bridge import session
from r_bridge.checking import sides, verdicts
from r_bridge.checking.explain import Explanation
from r_bridge.checking.result import label
from r_bridge.checking.verdicts import Row
from recruitxl.analysis.forecast import Forecast
from recruitxl.model.fitting import OUTLOOK, Model, is_plain
from recruitxl.model.forecasts import tails
from recruitxl.trial import Trial
from recruitxl.trial.caps import closed_when_full, remaining_by_group

# glmmTMB searches in ln τ and ln α, so it only creeps towards τ = 0 and α = ∞, and stops when the
# likelihood barely rises. So those two are compared as the variances τ² and 1/α, which are 0 there.
_VARIANCE = _RATE = _HEIGHT = 1e-4


def pooled(trial: Trial) -> Trial:
    """The trial without groups or caps, as one pool of centres. Those that are full stay closed."""
    if is_plain(trial):
        return trial
    return replace(closed_when_full(trial), group=None, groups=(), cap=None, listed_end=None)


def explanations(found: Sequence[Row]) -> list[Explanation]:
    """Why any of these rows differ."""
    fits = (
        "The fits with groups differ, and R does not confirm that ours is at the peak of the "
        "likelihood. Please report it."
    )
    forecasts = (
        "A forecast with groups or caps lies further from R's simulation than chance and its "
        "approximations should put it. Why is not known. Please report it."
    )
    causes = (
        fits if row.quantity.startswith("groups") else forecasts for row in found if not row.agrees
    )
    return [Explanation("groups", text) for text in dict.fromkeys(causes)]


def compare(
    question: Forecast, methods: Sequence[str], against: str
) -> tuple[list[Row], list[str]]:
    """The rows of the fit with groups and of each method's forecasts, and what is not checked."""
    compared, not_checked = rows(question.model, against), []
    for method in methods:
        if method == OUTLOOK or question.model.more_centres:
            not_checked.append(f"The forecasts by {method}, with groups or caps.")
            continue
        forecasts, remote = _simulated(question, method)
        compared += forecasts
        if remote:
            names = "; ".join(map(label, remote))
            not_checked.append(f"What lies too far into a tail to simulate: {names}.")
    return compared, not_checked


def _simulated(question: Forecast, method: str) -> tuple[list[Row], list[str]]:
    """A row for each forecast of a steady method, and the figures that lie too far into a tail.

    A date is checked by the chance of the target by then, which should be that of its quantile.
    """
    asked = replace(question, model=question.model.under(method))
    low, high = tails(asked.level)
    times, chances = {}, dict(zip(sides.ENDS, (low, 0.5, high), strict=True))
    if asked.time is not None and asked.time.target > asked.model.trial.total:
        times = {end: getattr(asked.time, end) for end in sides.ENDS}
    if asked.chance is not None:
        times["deadline"], chances["deadline"] = asked.horizon, asked.chance
    reply = session.run(
        "simulate",
        **sides.trial_for_r(asked.model),
        group_room=remaining_by_group(asked.model.trial),
        question=sides.question_for_r(asked),
        method=method,
        times=times,
    ).value
    pairs = {}
    if asked.total is not None:
        for end, theirs in zip(sides.ENDS, reply["total"], strict=True):
            pairs[f"{method}_total_{end}"] = getattr(asked.total, end), theirs
    for end in times:
        name = "chance" if end == "deadline" else f"chance_by the {end} date"
        pairs[f"{method}_{name}"] = chances[end], reply["reached"][end]
    compared = []
    for name, (ours, theirs) in pairs.items():
        if theirs is not None:
            drawn, least, most = theirs
            verdict = verdicts.SIMULATED if least <= ours <= most else verdicts.DIFFER
            margin = (
                f"{least:.0f} to {most:.0f}" if "total" in name else f"{least:.3f} to {most:.3f}"
            )
            compared.append(Row(name, ours, drawn, ours - drawn, margin, verdict, False))
    return compared, [name for name, (_, theirs) in pairs.items() if theirs is None]


def _figures(fit: Mapping[str, Any], names: list[str]) -> dict[str, float]:
    return {
        "groups_inverse_alpha": 1 / fit["alpha"],
        "groups_tau_squared": fit["tau"] ** 2,
        "groups_mean_rate": fit["mean_rate"],
        "groups_log_likelihood": fit["log_likelihood"],
        **{f"groups_rate:{name}": rate for name, rate in zip(names, fit["rates"], strict=True)},
    }


def _limits(quantity: str) -> tuple[float, float]:
    """The relative and the absolute tolerance."""
    if quantity == "groups_log_likelihood":
        return 0.0, _HEIGHT
    return (
        (_RATE, 0.0)
        if quantity.startswith(("groups_mean_rate", "groups_rate"))
        else (0.0, _VARIANCE)
    )


def rows(model: Model, against: str) -> list[Row]:
    """A row for each estimate. R's side is glmmTMB if that was asked for, or else the reference."""
    fit = model.group_fit
    if fit is None:
        return []
    names = [group.name for group in model.trial.groups]

    def ask(source: str, **given: float) -> dict[str, Any]:
        trial = sides.trial_for_r(model)
        return dict(session.run("groups", **trial, size=len(names), by=source, given=given).value)

    found = ask("glmmTMB" if against == "glmmTMB" else "reference")
    ours, theirs = _figures(fit._asdict(), names), _figures(found, names)
    beyond = [
        name for name in ours if not verdicts.within(ours[name], theirs[name], *_limits(name))
    ]
    verdict = verdicts.DIFFER
    if beyond:
        # Other estimates are no disagreement if R finds that ours are at the peak.
        estimates = {name: getattr(fit, name) for name in ("alpha", "mean_rate", "tau")}
        at_ours = _figures(ask("given", **estimates), names)
        confirmed = all(verdicts.within(ours[name], at_ours[name], 1e-8, 1e-6) for name in ours)
        peak = max(found["log_likelihood"], ask("reference")["log_likelihood"])
        if confirmed and peak <= fit.log_likelihood + verdicts.TIGHT.log_likelihood:
            level = math.isclose(fit.log_likelihood, found["log_likelihood"], abs_tol=_HEIGHT)
            verdict = verdicts.FLAT if level else verdicts.SHORT
    return [
        Row(
            name,
            ours[name],
            theirs[name],
            ours[name] - theirs[name],
            verdicts.described(*_limits(name)),
            verdict if name in beyond else verdicts.AGREE,
            against == "glmmTMB",
        )
        for name in ours
    ]
