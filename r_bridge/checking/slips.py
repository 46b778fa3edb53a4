"""Make the common slips in fitting, alone and together, and see which gives R's estimates."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from r_bridge import units
from r_bridge.checking.verdicts import is_huge
from r_bridge.fits import Fit
from r_bridge.units import Form
from recruitxl.model import likelihood
from recruitxl.model.curve import Clock
from recruitxl.model.fitting import Model
from recruitxl.trial import Floats

# The units of time that scripts use, in days.
_UNITS = (*units.UNITS.values(), 30, 30.44, 30.4, 365 / 12, 30.5, 31, 28, 365, 360, 1 / 24)
# A slip must give R's estimates this nearly: as a careful search does, or failing that any search.
_NEARLY = (2e-5, 2e-3)

_FROM_FIRST = "R times each centre from its first patient"
TEXTS = {
    "zeros": "R left out the centres without recruits, which makes the rate too high and the "
    "centres too alike. Keep them, with a count of 0.",
    "day": "R's exposures are a day short. The opening day and the census day both count, so the "
    "exposure is census - opened + 1.",
    "first_recruits": "R's fit counts the first patients of centres that have no opening date. "
    "They start the centre's clock, so counting them makes the rate too high.",
    "first_patient": f"{_FROM_FIRST}, and counts that patient. That drops the wait before it, and "
    "any centre without one, so the rate is too high. Time each centre from its opening, or else "
    "leave its first day out of both its count and its exposure.",
    "openings": f"{_FROM_FIRST}, as recruitxl does where there is no opening date. Give both sides "
    "the opening dates, or neither.",
    "closed": "R counts closed centres as open up to the census. Their exposure ends on closing.",
    "curve": "R's exposures leave out the time curve. Weight them by it, or check without it.",
    "scale": "R's beta is the gamma distribution's scale, where recruitxl means its rate, which is "
    "1 / scale.",
    "mean": "R's beta is the mean rate, where recruitxl means the gamma distribution's rate "
    "parameter, which is alpha / mean.",
    "dispersion": "R's alpha is 1 / alpha, the dispersion. recruitxl means the gamma "
    "distribution's shape, which glm.nb calls theta.",
}


class Data(NamedTuple):
    """Each centre's count and days of exposure under some `slips`, and the estimates from them."""

    slips: tuple[str, ...]
    counts: Floats
    exposure: Floats
    alpha: float
    mean_rate: float


class Match(NamedTuple):
    """R's two numbers come out of these `data`, in this `form` and in a `unit` of so many days.

    `misnamed` are the slips by which that form is not the one that their names say.
    """

    data: Data
    form: Form
    unit: float
    misnamed: tuple[str, ...] = ()


def fitted(counts: Floats, exposure: Floats, slips: tuple[str, ...] = ()) -> Data:
    """The maximum-likelihood fit of these data."""
    alpha, mean_rate = likelihood.maximise(counts[None], exposure[None])
    return Data(slips, counts, exposure, float(alpha[0]), float(mean_rate[0]))


def _slipped(model: Model, slips: tuple[str, ...]) -> tuple[Floats, Floats]:
    trial, history = model.trial, model.trial.history
    counts, start = trial.counted.astype(float), trial.start
    if {"first_recruits", "first_patient"} & {*slips}:
        counts = trial.recruited.astype(float)
    if history is not None and {"first_patient", "openings"} & {*slips}:
        start = np.full(len(trial), np.inf)
        np.minimum.at(start, history.centre, history.end if "openings" in slips else history.start)
        if "openings" in slips:
            later = history.count * (history.end > start[history.centre])
            counts = np.bincount(history.centre, later, len(trial)).astype(float)
    end = np.minimum(trial.end, 0.0) * ("closed" not in slips)
    clock = Clock(trial) if "curve" in slips else model.steady.clock
    exposure = clock.between(start + ("day" in slips), -np.inf, end)
    kept = (exposure > 0) & ((counts > 0) | ("zeros" not in slips))
    return counts[kept], exposure[kept]


def every_slip(model: Model) -> list[Data]:
    """Each distinct set of data that up to three slips give, with the fewest slips first."""
    causes = ("zeros", "day", "first_recruits", "first_patient", "openings", "closed", "curve")
    distinct: dict[bytes, Data] = {}
    for slips in (each for size in range(4) for each in combinations(causes, size)):
        counts, exposure = _slipped(model, slips)
        if counts.any() and (key := counts.tobytes() + exposure.tobytes()) not in distinct:
            distinct[key] = fitted(counts, exposure, slips)
    return list(distinct.values())


def misfit(model: Model, data: Data, alpha: float, mean_rate: float) -> float:
    """How far these estimates, in days, lie from those of the data, as a relative error."""
    both_huge = is_huge(alpha, model) and is_huge(data.alpha, model)
    in_alpha = 0.0 if both_huge else abs(math.log(alpha) - math.log(data.alpha))
    return max(in_alpha, abs(math.log(mean_rate / data.mean_rate)))


def _readings(fit: Fit) -> Iterator[tuple[Form, tuple[str, ...], float, float]]:
    """Each form with its α and mean rate, and then those of the slips that misname the two."""
    for form, (alpha, mean_rate) in fit.readings().items():
        yield form, (), alpha, mean_rate
    if fit.form == units.SHAPE_AND_RATE:
        for form in units.FORMS:
            slips = tuple(name for name in form if name not in fit.form)
            in_order = form[0] in ("shape", "dispersion") and "log" not in form[1]
            if slips and in_order and (other := units.estimates(fit.values, form)):
                yield form, slips, *other
        # As 1/α over the mean, β gives the right mean rate beside the wrong α.
        shape, rate = fit.values
        yield ("dispersion", "mean"), ("dispersion",), 1 / shape, shape / rate


def match(model: Model, fit: Fit, unit: float) -> Match | None:
    """The fewest slips that give R's fit, whose `unit` was said to be so many days."""
    tried = every_slip(model)
    if fit.model and "recruited" in fit.model:
        return _by_data(tried, fit.model, unit)
    # Every combination with its number of slips, and its misfit.
    ranked = [
        (len(data.slips) + len(misnamed) + (days != unit), error, Match(data, form, days, misnamed))
        for data in tried
        for form, misnamed, alpha, rate in _readings(fit)
        for days in dict.fromkeys((unit, *_UNITS))
        if (error := misfit(model, data, alpha, rate / days)) < _NEARLY[-1]
    ]
    for nearly in _NEARLY:
        # At the boundary only the mean rate tells, so a rough match of several slips is chance.
        close = [
            one
            for one in ranked
            if one[1] < nearly
            and (nearly == _NEARLY[0] or one[0] < 2 or not is_huge(one[2].data.alpha, model))
        ]
        if close:
            return min(close, key=lambda one: one[:2])[2]
    return None


def _by_data(tried: list[Data], held: Mapping[str, Any], unit: float) -> Match | None:
    """A model holds its counts and exposures, which settle it, whatever its unit."""
    theirs = _in_order(np.array(held["recruited"]), np.array(held["exposure"]))
    for data in tried:
        ours = _in_order(data.counts, data.exposure)
        if ours.shape != theirs.shape:
            continue
        days = float(ours[1].sum() / theirs[1].sum())
        # Where exposures are all equal, any other census would pass for a unit.
        known = [one for one in (unit, *_UNITS) if math.isclose(days, one, rel_tol=1e-7)]
        if (known or np.ptp(ours[1])) and np.allclose(ours, theirs * [[1], [days]], 1e-7, 0):
            return Match(data, units.SHAPE_AND_MEAN, known[0] if known else days)
    return None


def _in_order(counts: Floats, exposure: Floats) -> Floats:
    return np.array([counts, exposure])[:, np.lexsort((exposure, counts))]


def likeliest_form(model: Model, fit: Fit, unit: float) -> Form:
    """For numbers that no slip gives: of the plain forms, that nearest to our estimates."""
    ours, readings = fitted(*_slipped(model, ())), fit.readings()

    def distance(form: Form) -> tuple[bool, float]:
        alpha, rate = readings[form]
        unusual = sum("log" in name for name in form) == 1 or "dispersion" in "".join(form)
        each = (misfit(model, ours, alpha, rate / days) for days in (unit, *units.UNITS.values()))
        return unusual or "scale" in "".join(form), min(each)

    return min(readings, key=distance)


def is_rounding(model: Model, fit: Fit, unit: float) -> bool:
    """Whether R's two numbers are ours, to the few digits that they have."""
    ours = {"shape": model.alpha, "rate": model.beta / unit, "mean": model.mean_rate * unit}
    return fit.form is not None and all(
        name in ours and any(float(f"{ours[name]:.{digits}g}") == value for digits in (2, 3, 4))
        for name, value in zip(fit.form, fit.values, strict=True)
    )
