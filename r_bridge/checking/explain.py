"""Explain a disagreement. A cause is given only where it reproduces R's figures."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from r_bridge import units
from r_bridge.checking import slips, verdicts
from r_bridge.checking.sides import METHODS, STEADY, Figures, Sides, our_figures
from r_bridge.checking.verdicts import Row, Tolerances
from r_bridge.fits import Fit
from recruitxl import words
from recruitxl.errors import Message, Use
from recruitxl.model.schedule import Schedule

# Loose enough for an optimiser's error.
_NEAR = 2e-3
# An interval from 1,000 simulated trials is seldom further out, as a share of further recruits.
_SIMULATED = 0.03
_MOST_LISTED = 8


class Explanation(NamedTuple):
    """A short `cause` that a program can test, and the `text` for a reader."""

    cause: str
    text: str


def explain(
    sides: Sides, rows: Sequence[Row], tolerances: Tolerances, fit: Fit | None, unit: float
) -> list[Explanation]:
    """The reasons for the rows that differ. R's `fit` was said to have a `unit` of so many days."""
    differing = [row.quantity for row in rows if not row.agrees]
    reasons: list[Explanation] = []
    if fit is not None and {"alpha", "beta", "mean_rate"} & {*differing}:
        reasons += _about_fit(sides, fit, unit)
    fit_differs = bool(reasons)
    for group in dict.fromkeys(map(_group, differing)):
        names = [name for name in differing if _group(name) == group]
        # The other methods take nothing from R's fit, so no slip in that explains them.
        follows = names[0] in sides.ours_at_theirs
        if not sides.stated.keys() & names:
            reasons += (
                []
                if follows and fit_differs
                else [formula(group.partition("_")[0] if group.startswith(METHODS) else "the fit")]
            )
        elif slipped := _about_forecast(sides, group, tolerances):
            reasons += slipped
        # Wrong estimates spoil every forecast, and not always in the way that ours would.
        elif not (follows and fit_differs):
            reasons.append(_unknown(sides, group, names))
    return list(dict.fromkeys(reasons))


def _group(name: str) -> str:
    return "_".join(name.split("_")[:2]) if name.startswith(METHODS) else name


def formula(what: str) -> Explanation:
    """The reason where our reference in R differs from us, given the same data."""
    return Explanation(
        "formula",
        f"Given the same centres, recruitxl and the reference in R differ in {what}. One of them "
        "does not follow docs/method.md. Please report it.",
    )


def _unknown(sides: Sides, group: str, names: Sequence[str]) -> Explanation:
    what = group.replace("log_", "log-").replace("_", " ")
    text = Message(
        f"Why the {what} differs is not known: no common slip gives R's figure. Compare R's "
        "formulas with docs/method.md, and its level, deadline and target with those above."
    )
    loose = verdicts.LOOSE._replace(simulation=_SIMULATED)
    if all(verdicts.close(sides, name, sides.ours[name], loose) for name in names):
        text += Message(" If it was simulated, allow for that with ", Use("tolerance", "3%"), ".")
    return Explanation("unknown", text)


def _about_fit(sides: Sides, fit: Fit, unit: float) -> Iterator[Explanation]:
    model, found = sides.model, sides.found
    match = slips.match(model, fit, unit)
    reasons = list(_of_match(match, unit)) if match else []
    if "recruited" in found:
        # It is our model, on data that it shows.
        own = slips.fitted(np.array(found["recruited"]), np.array(found["exposure"]))
        if match is None:
            reasons.append(Explanation("data", _other_data(sides)))
        if not reasons or slips.misfit(model, own, found["alpha"], found["mean_rate"]) > _NEAR:
            reasons.append(_optimiser(sides, same_data=not reasons))
    elif reasons:
        pass
    elif sides.shortfall < -1e-6 or _is_our_likelihood(sides, fit):
        reasons.append(_optimiser(sides, same_data=True))
    elif slips.is_rounding(model, fit, unit):
        text = "R's estimates are ours, rounded. Give them with six digits or more."
        reasons.append(Explanation("rounded", text))
    else:
        reasons.append(_unknown_fit(sides))
    yield from reasons


def _of_match(match: slips.Match, unit: float) -> Iterator[Explanation]:
    for cause in match.misnamed:
        remedy = Message(" Or say so, with ", Use("fit_parameters", ", ".join(match.form)), ".")
        yield Explanation(cause, slips.TEXTS[cause] + remedy)
    if match.unit != unit:
        theirs, given = units.unit_of(match.unit)
        text = f"R's unit of time is {theirs}, and was taken as {units.unit_of(unit)[0]}. Add "
        yield Explanation("unit", Message(text, Use("fit_unit", given), "."))
    yield from (Explanation(cause, slips.TEXTS[cause]) for cause in match.data.slips)


def _is_our_likelihood(sides: Sides, fit: Fit) -> bool:
    """Whether the height that R reached is that of our model, on our data, at R's estimates."""
    heights = [sides.stated.get("log_likelihood"), fit.height, fit.height and -fit.height]
    fitter = sides.found.get("failure") or sides.found.get("abandoned_alpha")
    return bool(fitter) or any(
        height is not None and math.isclose(height, sides.their_model.log_likelihood - constant)
        for height, constant in product(heights, (0, *sides.constants))
    )


def _heights(sides: Sides) -> str:
    return (
        f"the log-likelihood of these data is {sides.their_model.log_likelihood:.6f} at R's "
        f"estimates and {sides.model.log_likelihood:.6f} at ours"
    )


def _optimiser(sides: Sides, *, same_data: bool) -> Explanation:
    if sides.shortfall < -1e-6:
        text = f"R found the better fit: {_heights(sides)}. That is a fault in recruitxl."
        return Explanation("ours", f"{text} Please report it.")
    why = f"It has our model and data, and {_heights(sides)}"
    return Explanation(
        "optimiser",
        f"R's optimiser stopped early or ran past the peak. "
        f"{why if same_data else 'Its estimates are not the best for its own data'}. Tighten its "
        "tolerance, or start it from our estimates.",
    )


def _unknown_fit(sides: Sides) -> Explanation:
    model, counts = sides.model, sides.model.trial.counted
    exposure = model.steady.exposure
    text = Message(
        "Why the estimates differ is not known: no common slip, alone or with others, gives R's. "
        f"R may have another model, another estimator or other data: {_heights(sides)}. Its fit "
        f"does not hold its data; ours are {_totals(counts[exposure > 0], exposure[exposure > 0])}."
    )
    if math.isclose(sides.found["alpha"], model.alpha, rel_tol=_NEAR):
        ratio = sides.found["mean_rate"] / model.mean_rate
        text += Message(
            f" Alpha agrees, and R's mean rate is {ratio:.5g} times ours. If that is its unit of "
            "time, state it with ",
            Use("fit_unit"),
            ".",
        )
    return Explanation("unknown", text)


def _totals(counts: Sequence[float] | np.ndarray, days: Sequence[float] | np.ndarray) -> str:
    centres, patients = words.count(len(counts), "centre"), words.count(sum(counts), "patient")
    return f"{centres}, {patients} and an exposure of {sum(days):,.6g} days"


def _other_data(sides: Sides) -> str:
    """The totals of each side, and the centres that the other side does not have."""
    trial, exposure = sides.model.trial, sides.model.steady.exposure
    counts, days = sides.found["recruited"], sides.found["exposure"]
    theirs = Counter(f"{n:g} in {t:.5g}" for n, t in zip(counts, days, strict=True))
    only_ours = []
    for name, n, t in zip(trial.names, trial.counted, exposure, strict=True):
        if theirs[pair := f"{n:g} in {t:.5g}"] > 0:
            theirs[pair] -= 1
        elif t > 0:
            only_ours.append(f"{pair} ({name})")

    def listed(pairs: list[str]) -> str:
        more = [f"{len(pairs) - _MOST_LISTED} more"] * (len(pairs) > _MOST_LISTED)
        return words.listed([*pairs[:_MOST_LISTED], *more]) or "none"

    return (
        f"R's fit was made on other data, and why is not known: {_totals(counts, days)}, where "
        f"this trial has {_totals(trial.counted[exposure > 0], exposure[exposure > 0])}. As "
        f"patients in days, only recruitxl has {listed(only_ours)}; only R has "
        f"{listed(list(theirs.elements()))}. Check the census, the centres and the unit of time."
    )


def _about_forecast(sides: Sides, group: str, tolerances: Tolerances) -> list[Explanation]:
    """The fewest slips, if any, that turn our figures of this group into R's."""
    names = [name for name in sides.stated if _group(name) == group and name in sides.ours]
    if not group.startswith(STEADY):
        return []
    loose = tolerances._replace(forecast=1e-3)
    fitting = [
        reasons
        for reasons, figures in _other_forecasts(sides, group)
        if all(
            name in figures and verdicts.close(sides, name, figures[name], loose) for name in names
        )
    ]
    return min(fitting, key=len, default=[])


def _other_forecasts(sides: Sides, group: str) -> Iterator[tuple[list[Explanation], Figures]]:
    """Our figures at R's estimates and at ours, under each combination of slips."""
    question, trial = sides.question, sides.model.trial
    planned = trial.start > 0
    of_total = group.endswith("total")
    said = {
        "planned": f"R's forecast leaves out {words.count(planned.sum(), 'centre')} still to open.",
        "unadjusted": "R's interval is not adjusted: it is the plug-in one, which ignores the "
        "error in alpha and beta and is too narrow. Apply the adjustment, or name it as plugin.",
        "further": f"R gives further recruits, where recruitxl gives totals. Add the "
        f"{trial.total:,} patients already recruited.",
    }
    open_now = Schedule(np.where(planned, np.inf, trial.start), trial.end)
    for model, alone, level, (unit, days) in product(
        (sides.their_model, sides.model),
        {False, bool(planned.any())},
        {question.level, 0.8, 0.9, 0.95},
        units.UNITS.items(),
    ):
        # A total's horizon may be in another unit, and a wait may be given in one.
        horizon = question.horizon and question.horizon / days if "days" not in group else None
        asked = replace(
            question, level=level, horizon=horizon, target=None if of_total else question.target
        )
        figures = our_figures(asked, replace(model, schedule=open_now) if alone else model)
        reasons = [Explanation("planned", said["planned"])] * alone
        if level != question.level:
            text = f"R's interval has the level {words.level(level)}, and ours "
            remedy = Message(words.level(question.level), ". Give ", Use("level", level), ".")
            reasons.append(Explanation("level", text + remedy))
        if days != 1:
            text = f"R's forecast has time in {unit}s, where recruitxl's unit of time is days."
            reasons.append(Explanation("unit", text))
        for unadjusted, further in product((False, True), {False, of_total}):
            source = group.replace("adjusted", "plugin") if unadjusted else group
            more = ["unadjusted"] * unadjusted + ["further"] * further
            yield (
                [*reasons, *(Explanation(cause, said[cause]) for cause in more)],
                {
                    name.replace(source, group): value / days
                    if "days" in name
                    else value - trial.total * further
                    for name, value in figures.items()
                    if name.startswith(source)
                },
            )
