"""Find the fit among what an R script or a saved file holds."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple, TypeAlias

from r_bridge import units
from r_bridge.units import SHAPE_AND_MEAN, SHAPE_AND_RATE, Form
from recruitxl import checks
from recruitxl.errors import Choice, InputError, QuestionError, Use
from recruitxl.model.fitting import fit
from recruitxl.trial import Trial

# The entries of `inventory` in rpkg/R/existing.R.
Objects: TypeAlias = Sequence[Mapping[str, Any]]

# The words in the names of two numbers that make them a pair, the surest first.
_SHAPES = ("alpha", "shape", "theta", "size", "a")
_PARTNERS = ("beta", "mean_rate", "rate", "b", "scale", "mean", "mu", "lambda")
_WORD = re.compile(
    rf"(?<![a-z])({'|'.join((*_SHAPES, *_PARTNERS))})(?=(hat)?(?![a-z])[^$]*$)", re.IGNORECASE
)
_SAID = {("alpha", "beta"): SHAPE_AND_RATE, ("alpha", "mean_rate"): SHAPE_AND_MEAN}
# An earlier fit of the same trial is seldom this far out, and the smallest slip of unit is 7.
_PLAUSIBLE = 3.0


class Fit(NamedTuple):
    """Two estimates under the `name` that selects them. `form` is None where nothing says it.

    `height` is an optimiser's objective. A fitted `model` may hold its log-likelihood and data.
    """

    name: str
    values: tuple[float, float]
    form: Form | None = None
    height: float | None = None
    model: Mapping[str, Any] | None = None

    def readings(self) -> dict[Form, tuple[float, float]]:
        """α and the mean rate, under each form that the two numbers can have."""
        forms = [self.form] if self.form else units.FORMS
        return {form: one for form in forms if (one := units.estimates(self.values, form))}


def given(alpha: float | None, beta: float | None) -> Objects:
    """The same of two numbers."""
    if alpha is None or beta is None:
        raise InputError("Give ", Use("alpha"), " and ", Use("beta"), " together.")
    pair = {"alpha": checks.positive(alpha, "alpha"), "beta": checks.positive(beta, "beta")}
    return [{"name": name, "kind": "numbers", "values": [one]} for name, one in pair.items()]


def numbers(objects: Objects, name: str) -> list[float] | None:
    """The one to three numbers under a name, in a vector or a list."""
    held = {one["name"]: one["values"] for one in objects if one["kind"] == "numbers"}
    parts = [value for key in held if key.rpartition("$")[0] == name for value in held[key]]
    return held.get(name) or (parts if 0 < len(parts) <= 3 else None)


def find(
    objects: Objects, source: str, name: str | None = None, parameters: str | None = None
) -> Fit:
    """The one fit among the objects, or the one of this `name`. `source` begins a message.

    `parameters` says what its two numbers are. Where there are several fits, it asks which.
    """
    roots = list(dict.fromkeys(one["name"].partition("$")[0] for one in objects))
    fits = _named(objects, name) if name else _distinct(list(_fits(objects)))
    if not fits and not name and len(roots) == 1:
        fits = _named(objects, roots[0])
    if len(fits) > 1:
        choices = [Choice(_described(one), {"fit_name": one.name}) for one in fits]
        listed = "; ".join(one.name for one in fits)
        raise QuestionError(f"{source} holds several fits ({listed}). Which is meant?", choices)
    if not fits:
        for one in objects:
            if "problem" in one and name in (None, one["name"]):
                raise InputError(f"{source}, `{one['name']}`: {one['problem']}")
        raise InputError(
            f"{source} holds no fit{f' called {name}' * bool(name)} "
            f"({', '.join(roots[:30]) or 'it leaves nothing'}). A fit is a result of glm.nb, "
            "glmmTMB, optim or nlminb, or two numbers, which you can name as in ",
            Use("fit_name", "shape,rate"),
            ".",
        )
    (chosen,) = fits
    if parameters is not None:
        if chosen.model:
            known = f" was given, but `{chosen.name}` is a model, which says what they are."
            raise InputError(Use("fit_parameters"), known, " Leave it out.")
        chosen = chosen._replace(form=units.form_of(parameters))
    if not chosen.readings():
        raise InputError(
            f"{source}: {_described(chosen)}, which give no shape and mean rate above 0. Where "
            "alpha is Inf, give `mean_rate` in place of `beta`."
        )
    return chosen


def _described(one: Fit) -> str:
    first, second = (f"{value:.4g}" for value in one.values)
    if one.model:
        return f"`{one.name}`, a model with shape {first} and mean rate {second}"
    return f"`{one.name}`, the numbers {first} and {second}"


def _named(objects: Objects, name: str) -> list[Fit]:
    names = [part.strip(" `") for part in name.split(",")]
    if len(names) == 1:
        inside = [one for one in objects if f"{one['name']}$".startswith(f"{names[0]}$")]
        if fits := _distinct(list(_fits(inside))):
            return fits
    values = [value for part in names for value in numbers(objects, part) or [math.nan] * 3]
    said = _SAID.get((names[0].rpartition("$")[2], names[-1].rpartition("$")[2]))
    return [Fit(",".join(names), (values[0], values[1]), said)] if len(values) == 2 else []


def _fits(objects: Objects) -> Iterator[Fit]:
    """Models, results of optimisers, and numbers whose names differ only in the parameter."""
    stems: dict[tuple[str, str], dict[str, Mapping[str, Any]]] = defaultdict(dict)
    for one in objects:
        name = one["name"]
        if one["kind"] == "model":
            model = one["fit"]
            yield Fit(name, (model["alpha"], model["mean_rate"]), SHAPE_AND_MEAN, model=model)
        elif one["kind"] == "optimum":
            yield Fit(name, (one["values"][0], one["values"][1]), height=one["height"])
        elif len(one.get("values", ())) == 1 and (word := _WORD.search(name)):
            stems[name[: word.start()], name[word.end() :]][word[1].lower()] = one
    for (before, after), words in stems.items():
        shape = next(filter(words.__contains__, _SHAPES), "")
        partners = list(filter(words.__contains__, _PARTNERS))
        if not shape or not partners:
            continue
        infinite = math.isinf(words[shape]["values"][0]) and "mean_rate" in words
        partner = "mean_rate" if infinite else partners[0]
        first, second = words[shape], words[partner]
        said = _SAID.get((shape, partner)) if not after and before[-1:] in "$" else None
        values = first["values"][0], second["values"][0]
        yield Fit(f"{first['name']},{second['name']}", values, said)


def _distinct(fits: Sequence[Fit]) -> list[Fit]:
    """One of each set that have the same α, as a model has with the numbers taken from it.

    Numbers called alpha and beta are the script's last word on that fit, so they stand for it.
    """
    kept: list[Fit] = []
    for one in sorted(fits, key=lambda fit: (not fit.model, not fit.form, fit.height is None)):
        place = next((at for at, other in enumerate(kept) if _share_alpha(one, other)), None)
        if place is None:
            kept.append(one)
        elif one.height is not None:
            kept[place] = kept[place]._replace(height=one.height)
        elif one.form and not _same(one, kept[place]):
            if kept[place].model:
                del kept[place]
            kept.append(one)
    return kept


def _share_alpha(one: Fit, other: Fit) -> bool:
    if one.model and other.model:
        return _same(one, other)
    shapes = ({alpha for alpha, _ in fit.readings().values()} for fit in (one, other))
    return any(
        math.isclose(first, second, rel_tol=1e-9) or math.isclose(first * second, 1, rel_tol=1e-9)
        for first, second in product(*shapes)
    )


def _same(one: Fit, other: Fit) -> bool:
    pairs = product(one.readings().values(), other.readings().values())
    return any(all(map(math.isclose, first, second)) for first, second in pairs)


def parameters(chosen: Fit, trial: Trial | None, unit: str | float | None) -> tuple[float, float]:
    """α and β in days, to forecast from. Nothing is guessed, since nothing then checks it."""
    if chosen.form is None:
        raise InputError(f"Nothing says what {_described(chosen)}, stand for. ", units.HOW_TO_NAME)
    alpha, mean_rate = chosen.readings()[chosen.form]
    mean_rate /= units.days_in(unit)
    if math.isinf(alpha):
        raise InputError(
            "The existing fit has an infinite alpha: every centre has the same rate, and there is "
            "no beta to carry over. Leave the fit out; recruitxl finds that case by itself."
        )
    if unit is None and trial is not None and trial.counted.any():
        own = fit(trial).mean_rate
        if not 1 / _PLAUSIBLE < mean_rate / own < _PLAUSIBLE:
            raise InputError(
                f"The existing fit has a mean rate of {mean_rate:.4g}, but this trial's centres "
                f"recruit {own:.4g} patients a day. State the fit's unit of time with ",
                Use("fit_unit"),
                f" ({', '.join(units.UNITS)}, or a number of days), and check that its beta is a "
                "rate and not a scale.",
            )
    return alpha, alpha / mean_rate
