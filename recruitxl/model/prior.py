"""What is believed about the rates before the trial's own data."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy import special

from recruitxl import checks
from recruitxl.errors import InputError
from recruitxl.model.methods.grid import Belief, posterior_grid
from recruitxl.trial import DAYS_PER_MONTH, Floats, Trial

SPREAD = 0.7
# A planner's range holds the mean rate 9 times in 10. Unless given, high is this many times low.
RANGE_SCORE = float(special.ndtri(0.95))
RANGE_RATIO = 4.0
# A stated spread has this share of itself as its sd, so that the trial's data can correct it.
SPREAD_RELATIVE_SD = 1 / 3
MOST_SPREAD = 3.0
_MOST_RATIO = 1000.0
_RATES = (1e-6, 1e6)
# An end of the range that moves by more than this factor is worth a warning.
_LOPSIDED = 1.2
# Half-normal scales of the sd between trials, of ln μ and of the spread.
_BETWEEN_TRIALS = (0.5, 0.25)


class Assumptions(NamedTuple):
    """A prior in a planner's words: patients per centre per month, a 90% range, and the spread."""

    rate: float
    low: float
    high: float
    spread: float


@dataclass(frozen=True)
class Prior(Belief):
    """Independent beliefs about μ and about the spread α^-½ of the centres' rates.

    ln μ (per day, or per the trial's own unit) is normal, or flat where `log_rate_sd` is infinite.
    The spread is normal, cut off at 0. Either sd may be 0, for a value taken as known.
    Make one with `assume` or `from_trials`.
    """

    warnings: tuple[str, ...] = field(default=(), compare=False, repr=False)

    @classmethod
    def assume(
        cls,
        rate: float,
        *,
        low: float | None = None,
        high: float | None = None,
        spread: float = SPREAD,
    ) -> Prior:
        """A prior from the mean `rate`, in patients per centre per month, for times in days.

        `low` and `high` are a range that holds the true mean 9 times in 10. Their ratio (4 unless
        given) sets the width of a log-normal whose mean is `rate`. `spread` is the sd of the
        centres' own rates as a share of their mean: 0 if all are alike, 1 if they differ a lot.

        >>> [round(x, 2) for x in Prior.assume(1.0, low=0.7, high=1.4).assumptions]
        [1.0, 0.69, 1.38, 0.7]
        """
        rate = checks.positive(rate, "The rate")
        if not _RATES[0] <= rate <= _RATES[1]:
            raise InputError(f"The rate is {rate:g}. Give patients per centre per month, like 0.8.")
        spread = checks.number(spread, "The spread between centres")
        if not 0 <= spread <= MOST_SPREAD:
            raise InputError(
                f"The spread between centres is {spread:g}. Give the sd of their rates as a share "
                f"of the mean, from 0 (all alike) to {MOST_SPREAD:g}; for 70%, give 0.7."
            )
        sd = math.log(_range_ratio(rate, low, high)) / (2 * RANGE_SCORE)
        values = (
            math.log(rate / DAYS_PER_MONTH) - sd * sd / 2,
            sd,
            spread,
            spread * SPREAD_RELATIVE_SD,
        )
        used = cls(*values).assumptions
        assert used is not None
        span = f"{used.low:.3g} to {used.high:.3g}"
        if low is None:
            return cls(*values, (f"No range was given for the rate, so it is taken as {span}.",))
        if abs(math.log(used.low / low)) > math.log(_LOPSIDED):
            note = (
                f"The range {low:g} to {high:g} is lopsided about the rate {rate:g}. The plan "
                f"keeps the rate and the range's width, and so uses {span}. If the range is what "
                f"you believe, give the rate {rate * low / used.low:.3g}."
            )
            return cls(*values, (note,))
        return cls(*values)

    @classmethod
    def from_trials(cls, trials: Trial | Sequence[Trial]) -> Prior:
        """A prior for a new trial that is like these earlier ones, but not the same as them.

        Each trial gives ln μ and the spread, with their errors. A random-effects model of each
        then predicts a new trial's, so that even one large trial leaves a wide range.
        """
        earlier = _earlier(trials)
        estimates, errors = np.empty((2, 2, len(earlier)))
        for place, trial in enumerate(earlier):
            grid = posterior_grid(trial.counted.astype(float), trial.exposure, cls())
            values = np.array([np.log(grid.mean_rate), grid.alpha**-0.5])
            estimates[:, place] = mean = values @ grid.weight
            errors[:, place] = (values - mean[:, None]) ** 2 @ grid.weight
        rate, spread = map(_next_trial, estimates, errors, _BETWEEN_TRIALS)
        notes = [
            f"Earlier trial {_label(trial, place)}: {text}"
            for place, trial in enumerate(earlier, 1)
            for text in trial.warnings
        ]
        return cls(*rate, *spread, tuple(notes))

    @property
    def assumptions(self) -> Assumptions | None:
        """This prior in a planner's words; None if it says nothing of the rate."""
        sd = self.log_rate_sd
        if math.isinf(sd):
            return None
        shifts = (sd * sd / 2, -RANGE_SCORE * sd, RANGE_SCORE * sd)
        rate, low, high = (DAYS_PER_MONTH * math.exp(self.log_rate + shift) for shift in shifts)
        return Assumptions(rate, low, high, self.spread)


def _range_ratio(rate: float, low: float | None, high: float | None) -> float:
    if low is None and high is None:
        return RANGE_RATIO
    if low is None or high is None:
        raise InputError("The range of the rate has only one end. Give both, or neither.")
    low = checks.positive(low, "The low end of the rate's range")
    high = checks.positive(high, "The high end of the rate's range")
    name = f"The range of the rate ({low:g} to {high:g})"
    if high < low:
        raise InputError(f"{name} runs backwards. Give the low end first.")
    if not low <= rate <= high:
        raise InputError(f"{name} excludes the rate itself ({rate:g}). Widen it, or move the rate.")
    if high > _MOST_RATIO * low:
        raise InputError(
            f"{name} is too wide to plan with. Keep its high end within {_MOST_RATIO:,.0f} times "
            "its low end."
        )
    return high / low


def _label(trial: Trial, place: int) -> str:
    return trial.source.name or str(place)


def _earlier(trials: Trial | Sequence[Trial]) -> list[Trial]:
    listed: list = list(trials) if isinstance(trials, list | tuple) else [trials]
    if not listed:
        raise InputError("No earlier trial was given. Give at least one.")
    for place, trial in enumerate(listed, 1):
        if not isinstance(trial, Trial):
            raise InputError(
                f"Earlier trial {place} is a {type(trial).__name__}, not a Trial. "
                "Make one with recruitxl.read."
            )
        if not trial.counted.any():
            raise InputError(
                f"Earlier trial {_label(trial, place)} has no recruits that give a rate. "
                "Leave it out, or give its centres' opening dates."
            )
    return listed


def _next_trial(estimate: Floats, error: Floats, scale: float) -> tuple[float, float]:
    """The mean and sd of a new trial's value, from estimates with variances `error`.

    Trials' values are normal about a common mean (flat prior) with sd τ ~ half-normal(`scale`).
    """
    tau = scale * (np.arange(400) + 0.5) / 40
    precision = 1 / (error + tau[:, None] ** 2)
    total = precision.sum(axis=1)
    mean = precision @ estimate / total
    misfit = np.vecdot(precision, (estimate - mean[:, None]) ** 2) + (tau / scale) ** 2
    weight = special.softmax((np.log(precision).sum(axis=1) - np.log(total) - misfit) / 2)
    centre = float(weight @ mean)
    return centre, math.sqrt(weight @ (tau**2 + 1 / total + (mean - centre) ** 2))
