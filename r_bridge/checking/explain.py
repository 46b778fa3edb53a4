"""Explain a disagreement: make each common slip ourselves, and see if R's figures come out."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from r_bridge.checking.sides import METHODS, STEADY, Figures, Sides, our_figures
from r_bridge.checking.verdicts import Row, is_huge
from r_bridge.units import UNITS
from recruitxl import words
from recruitxl.errors import InputError
from recruitxl.model import likelihood
from recruitxl.model.fitting import Model, fit
from recruitxl.trial import Trial

# Loose enough for an optimiser's error, and for a month of 30 or 31 days.
_NEAR, _NEAR_UNIT = 2e-3, 0.025
# An optimiser that stops early is seldom further than this below the top of the likelihood.
_NEAR_TOP = 2.0


class Explanation(NamedTuple):
    """A short `cause` that a program can test, and the `text` for a reader."""

    cause: str
    text: str


def explain(sides: Sides, rows: Sequence[Row]) -> list[Explanation]:
    """The reasons for the rows that differ; none if none does."""
    differing = [row.quantity for row in rows if not row.agrees]
    # These methods take nothing from R's fit, so no slip in that explains them.
    apart = [name for name in differing if name not in sides.ours_at_theirs]
    reasons = [_about_method(name, stated=name in sides.stated) for name in apart]
    steady = _about_steady(sides, [name for name in differing if name not in apart])
    return list(dict.fromkeys([*steady, *reasons]))


def _about_method(name: str, *, stated: bool) -> Explanation:
    if stated:
        return _unknown(_group(name))
    return Explanation(
        "formula",
        f"Given the same centres, recruitxl and the reference in R differ under "
        f"{name.partition('_')[0]}. One of them does not follow docs/method.md. Please report it.",
    )


def _about_steady(sides: Sides, differing: Sequence[str]) -> list[Explanation]:
    found = []
    if {"alpha", "beta", "mean_rate"} & set(differing):
        found.append(next(_about_fit(sides)))
    elif "log_likelihood" in differing:
        found.append(next(_about_likelihood(sides)))
    # A figure that follows from R's estimates needs no reason of its own.
    own = [
        name
        for name in differing
        if name in sides.stated
        and name.startswith((*STEADY, "t_star"))
        and not _near(sides.theirs[name], sides.ours_at_theirs[name], 1e-4)
    ]
    for group in dict.fromkeys(map(_group, own)):
        reason = _about_forecast(sides, [name for name in sides.ours if _group(name) == group])
        # Wrong estimates spoil every forecast, and not always in the way that ours would.
        if reason or not found:
            found.append(reason or _unknown(group))
    if differing and not found:
        found.append(_unknown(_group(differing[0])))
    return found


def _group(name: str) -> str:
    return " ".join(name.split("_")[:2]) if name.startswith(METHODS) else name


def _near(one: float, other: float, tolerance: float = _NEAR) -> bool:
    return math.isclose(one, other, rel_tol=tolerance, abs_tol=1e-12)


def _unknown(group: str) -> Explanation:
    return Explanation(
        "unknown",
        f"The estimates agree but the {group} does not, and no common slip explains it. Compare "
        "R's formulas with docs/method.md, and its level, deadline and target with those above.",
    )


def _unit(days: float) -> str | None:
    return next((unit for unit, size in UNITS.items() if _near(days, size, _NEAR_UNIT)), None)


def _same_alpha(alpha: float, model: Model) -> bool:
    return _near(alpha, model.alpha) or (is_huge(alpha, model) and is_huge(model.alpha, model))


def _about_fit(sides: Sides) -> Iterator[Explanation]:
    """Reasons for different estimates, the best first. The last always applies."""
    model = sides.model
    alpha, beta, rate = (sides.theirs[name] for name in ("alpha", "beta", "mean_rate"))
    if _same_alpha(alpha, model):
        ratio = rate / model.mean_rate
        # Were R's beta a scale, its mean rate would be alpha times beta.
        as_scale = alpha * beta / model.mean_rate
        if _near(as_scale, 1) or (not _unit(ratio) and _unit(as_scale) not in (None, "day")):
            also = "" if _near(as_scale, 1) else f" Its time is also in {_unit(as_scale)}s."
            yield Explanation(
                "scale",
                f"R's beta ({beta:.6g}) is the gamma distribution's scale, where recruitxl means "
                f"its rate ({model.beta:.6g} days). The rate is 1 / scale.{also}",
            )
        if (unit := _unit(ratio)) not in (None, "day"):
            yield Explanation(
                "unit",
                f"R's unit of time is {unit}s, where recruitxl's is days: alpha agrees, and R's "
                f"mean rate is {ratio:.4g} times ours. Give R the exposure in days or, for a "
                f"saved fit, add --fit-unit {unit}.",
            )
    if _near(alpha * model.alpha, 1) and not _same_alpha(alpha, model):
        yield Explanation(
            "dispersion",
            f"R's alpha ({alpha:.6g}) is 1 / alpha, the dispersion. recruitxl means the gamma "
            "distribution's shape, which glm.nb calls theta.",
        )
    for reason, other in _other_fits(model):
        if _same_alpha(alpha, other) and _nearer(rate, other.mean_rate, model.mean_rate):
            yield reason
    yield from _other_data(sides)
    if _same_alpha(alpha, model) and not 0.5 < rate / model.mean_rate < 2:
        yield Explanation(
            "unit",
            f"Alpha agrees, and R's mean rate is {rate / model.mean_rate:.4g} times ours, as if "
            "its unit of time were that many days. Give R the offset log(exposure), in days.",
        )
    yield _by_likelihood(sides)


def _nearer(value: float, slip: float, right: float) -> bool:
    return _near(value, slip) and abs(value - slip) < abs(value - right) / 2


def _only(trial: Trial, keep: NDArray[np.bool_]) -> Trial:
    names = ("recruited", "start", "end", "first_recruits")
    columns = {name: getattr(trial, name)[keep] for name in names}
    return Trial(tuple(np.array(trial.names)[keep]), census=trial.census, **columns)


def _other_fits(model: Model) -> Iterator[tuple[Explanation, Model]]:
    trial = replace(model.trial, history=None, later=None)
    opened, idle = trial.exposure > 0, (trial.exposure > 0) & (trial.counted == 0)
    slips = [
        (
            "zeros",
            f"R left out the centres without recruits ({idle.sum()} of {opened.sum()} open), which "
            "makes the rate too high and the centres too alike. Keep them, with a count of 0.",
            _only(trial, ~idle),
        ),
        (
            "day",
            "R's exposures are a day short. The opening day and the census day both count, so "
            "the exposure is census - opened + 1.",
            replace(trial, start=trial.start + opened),
        ),
        (
            "first_recruits",
            "R's fit counts the first patients of centres that have no opening date. They start "
            "the centre's clock, so counting them makes the rate too high.",
            replace(trial, first_recruits=0 * trial.first_recruits),
        ),
        (
            "closed",
            "R counts closed centres as open up to the census. Their exposure ends on closing.",
            replace(trial, end=np.full(len(trial), np.inf)),
        ),
    ]
    for cause, text, other in slips:
        try:
            usable = _only(other, other.exposure > 0)
            yield Explanation(cause, text), fit(usable, curve=model.curve)
        except InputError:
            continue


def _other_data(sides: Sides) -> Iterator[Explanation]:
    if "recruited" not in sides.found:
        return
    exposure = sides.model.steady.exposure
    ours = (int((exposure > 0).sum()), sides.model.trial.counted.sum(), exposure.sum())
    counts, times = sides.found["recruited"], sides.found["exposure"]
    theirs = (len(counts), sum(counts), sum(times))
    rescaled = ours[:2] == theirs[:2] and np.allclose(
        np.sort(times) / theirs[2], np.sort(exposure[exposure > 0]) / ours[2], rtol=1e-6, atol=0
    )
    # The same data times a large factor are in another unit, which has its own explanation.
    if not rescaled or 1e-6 < abs(math.log2(theirs[2] / ours[2])) < 1:
        said = [
            f"{words.count(centres, 'centre')}, {words.count(patients, 'patient')} and an "
            f"exposure of {time:,.6g}"
            for centres, patients, time in (theirs, ours)
        ]
        yield Explanation(
            "data",
            f"R's fit was made on other data: {said[0]}, where this trial has {said[1]} days. "
            "Check the census and the list of centres.",
        )


def _by_likelihood(sides: Sides) -> Explanation:
    gap = sides.shortfall
    compared = (
        f"on these data the log-likelihood is {sides.their_model.log_likelihood:.6f} at R's "
        f"estimates and {sides.model.log_likelihood:.6f} at ours"
    )
    if gap < -1e-6:
        return Explanation(
            "ours",
            f"R found the better fit: {compared}. That is a fault in recruitxl. Please report it.",
        )
    if sides.found.get("failure") or sides.found.get("abandoned_alpha"):
        return Explanation(
            "optimiser",
            f"R's optimiser stopped early or ran past the maximum: {compared}. That is common "
            "with few and very unequal centres. Check against the reference implementation.",
        )
    if gap < _NEAR_TOP:
        return Explanation(
            "optimiser",
            f"R's optimiser stopped early, or its estimates were rounded: {compared}, so ours fit "
            "better. Tighten its tolerance, or start it from our estimates.",
        )
    return Explanation(
        "optimiser",
        f"R's estimates are far from the best fit: {compared}. Its optimiser stopped early, or it "
        "was given other data or another model.",
    )


def _about_likelihood(sides: Sides) -> Iterator[Explanation]:
    model, theirs = sides.model, sides.theirs["log_likelihood"]
    constant = likelihood.constant(model.trial.counted.astype(float), model.steady.exposure)
    if _near(theirs + constant, model.log_likelihood, 1e-5):
        yield Explanation(
            "constant",
            "R's log-likelihood leaves out the constant sum(n * log(t) - lfactorial(n)), which "
            "logLik() includes. The fit is the same.",
        )
    yield from _other_data(sides)
    yield _by_likelihood(sides) if sides.shortfall < -1e-6 else _unknown("log-likelihood")


def _about_forecast(sides: Sides, names: Sequence[str]) -> Explanation | None:
    """The slip, if any, that turns our figures of these names into R's."""
    for reason, figures in _other_forecasts(sides):
        if all(
            name in figures and _near(sides.theirs[name], figures[name], 1e-3) for name in names
        ):
            return reason
    return None


def _other_forecasts(sides: Sides) -> Iterator[tuple[Explanation, Figures]]:
    question, model, right = sides.question, sides.their_model, sides.ours_at_theirs
    unadjusted = Explanation(
        "unadjusted",
        "R's interval is not adjusted: it is the plug-in one, which ignores the error in alpha "
        "and beta and is too narrow. Apply the adjustment, or leave it under the name `plugin`.",
    )
    for figures in (right, sides.ours):
        yield (
            unadjusted,
            {k.replace("plugin", "adjusted"): figures[k] for k in figures if "plug" in k},
        )
    trial = model.trial
    yield (
        Explanation(
            "further",
            f"R gives further recruits, where recruitxl gives totals. Add the {trial.total:,} "
            "patients already recruited.",
        ),
        {name: value - trial.total for name, value in right.items() if "total" in name},
    )
    planned = trial.start > 0
    if planned.any():
        open_now = fit(
            _only(trial, ~planned), curve=model.curve, alpha=model.alpha, beta=model.beta
        )
        yield (
            Explanation(
                "planned",
                f"R's forecast leaves out {words.count(planned.sum(), 'centre')} still to open.",
            ),
            our_figures(question, open_now),
        )
    for unit, days in list(UNITS.items())[1:]:
        reason = Explanation(
            "unit", f"R's forecast has time in {unit}s, where recruitxl's unit of time is days."
        )
        yield reason, {name: value / days for name, value in right.items() if "total" not in name}
        if question.horizon is not None:
            shorter = replace(question, horizon=question.horizon / days, target=None)
            yield reason, our_figures(shorter, model)
    for level in {0.8, 0.9, 0.95} - {question.level}:
        yield (
            Explanation(
                "level",
                f"R's interval has the level {words.level(level)}, and ours "
                f"{words.level(question.level)}. Use `level` in the script, or --level {level}.",
            ),
            our_figures(replace(question, level=level), model),
        )
