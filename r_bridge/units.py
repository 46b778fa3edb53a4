"""What the two numbers of a fit made elsewhere mean: their parameters, and their unit of time."""

from __future__ import annotations

import math
import re
from itertools import product
from typing import Any, TypeAlias

from recruitxl.errors import InputError, Message, Use
from recruitxl.trial import DAYS_PER_MONTH

# What each of two numbers is, such as ("log shape", "log rate").
Form: TypeAlias = tuple[str, str]

UNITS = {"day": 1.0, "week": 7.0, "month": DAYS_PER_MONTH, "year": 12 * DAYS_PER_MONTH}
SHAPE_AND_RATE: Form = ("shape", "rate")
SHAPE_AND_MEAN: Form = ("shape", "mean")
_PAIRS = [
    (f"{one}{shape}", f"{other}{second}")
    for shape, second in product(("shape", "dispersion"), ("rate", "mean", "scale"))
    for one, other in (("", ""), ("log ", "log "), ("", "log "), ("log ", ""))
]
FORMS: tuple[Form, ...] = tuple(form for one, two in _PAIRS for form in ((one, two), (two, one)))
_OTHER_WORDS = {"alpha": "shape", "theta": "shape", "size": "shape", "beta": "rate", "mu": "mean"}


def days_in(unit: Any) -> float:
    """The length of a unit of time, which is a name or a number of days. None is a day.

    >>> days_in("Weeks"), days_in("30.44 days"), days_in(30)
    (7.0, 30.44, 30.0)
    """
    text = "day" if unit is None else str(unit).strip().lower().removesuffix("s")
    number = re.fullmatch(r"(\d+\.?\d*|\.\d+)\s*(day)?", text)
    if not (days := float(number[1]) if number else UNITS.get(text)):
        raise InputError(
            Use("fit_unit"), f" is {unit!r}. Give {', '.join(UNITS)}, or a number of days, like 30."
        )
    return days


def unit_of(days: float) -> tuple[str, str]:
    """A unit of this length in words, and as `days_in` takes it.

    >>> unit_of(7), unit_of(30.44)
    (('weeks', 'week'), ('months of 30.44 days', '30.44'))
    """
    for name, length in UNITS.items():
        if math.isclose(days, length, rel_tol=1e-6):
            return f"{name}s", name
    noun = next((name for name, length in UNITS.items() if abs(days / length - 1) < 0.03), "unit")
    return f"{noun}s of {days:.6g} days", f"{days:.6g}"


def form_of(text: str) -> Form:
    """The parameters that a user names.

    >>> form_of("log(alpha), Mean")
    ('log shape', 'mean')
    """
    parts = (re.findall("[a-z]+", part.lower()) for part in str(text).split(","))
    named = tuple(" ".join(_OTHER_WORDS.get(word, word) for word in part) for part in parts)
    for form in FORMS:
        if form == named:
            return form
    raise InputError(Use("fit_parameters"), f" is {text!r}. ", HOW_TO_NAME)


HOW_TO_NAME = Message(
    "Name the two in order, as in ",
    Use("fit_parameters", "log shape, log rate"),
    ". One is the gamma's shape or its dispersion (1 / shape), and the other its rate, scale or "
    "mean.",
)


def estimates(values: tuple[float, float], form: Form) -> tuple[float, float] | None:
    """α and the mean rate, in the fit's own unit; None if the numbers cannot have this form.

    >>> estimates((60.0, 0.5), ("rate", "dispersion"))
    (2.0, 0.03333333333333333)
    """
    named = {
        name.removeprefix("log "): math.exp(min(value, 700)) if "log" in name else value
        for name, value in zip(form, values, strict=True)
    }
    if min(named.values()) <= 0:
        return None
    alpha = named.get("shape") or 1 / named["dispersion"]
    mean = named.get("mean") or (
        alpha / named["rate"] if "rate" in named else alpha * named["scale"]
    )
    return (alpha, mean) if alpha > 0 and 0 < mean < math.inf else None
