"""How late centres open: a gamma delay, and a chance of never opening."""

from __future__ import annotations

import math
from dataclasses import KW_ONLY, dataclass, field

import numpy as np
from scipy import special

from recruitxl import checks, words
from recruitxl.errors import InputError
from recruitxl.model import optimise
from recruitxl.trial import Floats, Trial

# A delay is cut into bins, which are finer in its tails. These are the chances beyond each edge.
BIN_EDGES = (1 + np.cos(np.linspace(0, np.pi, 17))) / 2
# A centre later than all but this share of openings is not one that the delay describes. Its
# gamma tail would say that it is about to open.
_IMPLAUSIBLE = 1e-3
_LONGEST = 36525.0
_FEWEST_OPENINGS = 5
# Where the likelihood is flat, as when every centre opened on time, this penalty picks one answer.
_TIE_BREAK = 1e-6


@dataclass(frozen=True)
class Delay:
    """Each centre opens `mean` days late on average, give or take `sd`, or with chance `never` not.

    Delays are gamma-distributed and independent. `sd` is the mean unless given. `learned` marks one
    that `from_trial` fitted, which a forecast from an earlier census must fit afresh.

    >>> Delay(30, never=0.1)
    Delay(mean=30.0, sd=30.0, never=0.1)
    """

    mean: float
    _: KW_ONLY
    sd: float | None = None
    never: float = 0.0
    warnings: tuple[str, ...] = field(default=(), compare=False, repr=False)
    learned: bool = field(default=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        mean = _days(self.mean, "The mean delay")
        sd = mean if self.sd is None else _days(self.sd, "The sd of the delay")
        never = checks.number(self.never, "The chance of never opening")
        if mean == 0 and sd > 0:
            raise InputError(
                f"The mean delay is 0 but its sd is {sd:g}, and centres are not taken to open "
                "early. Give a mean above 0, or an sd of 0."
            )
        if not 0 <= never < 1:
            raise InputError(
                f"The chance of never opening is {never:g}. Give 0 or more and less than 1; "
                "for 10%, give 0.1."
            )
        for name, value in (("mean", mean), ("sd", sd), ("never", never)):
            object.__setattr__(self, name, value)

    @classmethod
    def from_trial(cls, trial: Trial) -> Delay:
        """Fit the delay to the planned and actual openings of the centres due by the census.

        This is maximum likelihood on whole days. An overdue centre is censored: it is later than
        it is now, or will never open. An early one counts as on time.
        """
        low, high, overdue = _observed(trial)
        notes = (
            f"The delay was fitted to {words.count(len(low), 'opening')} and "
            f"{words.count(len(overdue), 'overdue centre')}, and is then taken as known.",
        )
        if not len(overdue) and low.max() < high.min():
            return cls(math.ceil(low.max()), sd=0.0, warnings=notes, learned=True)

        mean, shape, never = _most_likely(low, high, overdue)
        return cls(
            mean, sd=mean / math.sqrt(shape), never=round(never, 6), warnings=notes, learned=True
        )

    def opening_times(self, due: Floats) -> tuple[Floats, Floats]:
        """When centres that are `due` at these times may open, and the chances: a row for each.

        One that was due in the past is known to be at least that late. Each bin of the delay
        stands at its own mean, which keeps the mean delay exact.
        """
        late = np.maximum(-due, 0.0)[:, None]
        if not self.sd or self.sd < 1e-4 * self.mean:
            left = (late <= self.mean).astype(float)
            delay, share = np.full(late.shape, self.mean), np.ones(1)
        else:
            shape, scale = (self.mean / self.sd) ** 2, self.sd**2 / self.mean
            # Inverting the gamma is slow, and every centre not yet due has the same bins.
            distinct, which = np.unique(late[:, 0], return_inverse=True)
            left = special.gammaincc(shape, distinct[:, None] / scale)
            beyond = np.maximum(left, _IMPLAUSIBLE) * BIN_EDGES
            held = special.gammaincc(shape + 1, special.gammainccinv(shape, beyond))
            delay = (self.mean * np.diff(held) / np.diff(beyond))[which]
            left, share = left[which], -np.diff(BIN_EDGES)
        opens = (1 - self.never) * left
        opens = np.where(left < _IMPLAUSIBLE, 0.0, opens / (opens + self.never + 1e-300))
        return np.maximum(due[:, None] + delay, 0.0), opens * share


def _days(value: float, name: str) -> float:
    days = checks.number(value, name)
    if not 0 <= days <= _LONGEST:
        raise InputError(f"{name} is {days:g}. Give a number of days from 0 to {_LONGEST:,.0f}.")
    return days


def _observed(trial: Trial) -> tuple[Floats, Floats, Floats]:
    """The bounds on each opened centre's delay, and the least delay of each overdue one."""
    if not isinstance(trial, Trial) or trial.planned is None or np.isnan(trial.planned).all():
        raise InputError(
            "Fitting the delay needs a trial with planned opening dates beside the actual ones. "
            'Add a "Planned opening" column to the centres, or give the delay yourself.'
        )
    # Of the centres not yet due, only the early ones have been seen, so none of them counts.
    due = trial.planned < 0
    opened = due & ((trial.start < 0) | (trial.recruited > 0))
    if opened.sum() < _FEWEST_OPENINGS:
        raise InputError(
            f"Fitting the delay needs {_FEWEST_OPENINGS} centres that were due by the census and "
            f"have opened, and there are {opened.sum()}. Give the delay yourself."
        )
    delay = np.maximum(trial.start - trial.planned, 0.0)[opened]
    # A centre with no opening date opened at some time up to its first patient.
    low = np.where(trial.first_recruits[opened] > 0, 0.0, np.maximum(delay - 0.5, 0.0))
    return low, delay + 0.5, np.maximum(-trial.planned[due & ~opened] - 0.5, 0.0)


def _most_likely(low: Floats, high: Floats, overdue: Floats) -> tuple[float, float, float]:
    """The gamma's mean and shape, and the chance of never opening."""
    spans, opened = np.unique([low, high], axis=1, return_counts=True)
    waits, waiting = np.unique(overdue, return_counts=True)

    def misfit(point: Floats) -> float:
        # As a squared sine, a chance of 0 is an ordinary minimum and needs no bound.
        (mean, shape), never = np.exp(point[:2]), math.sin(point[2]) ** 2
        edges = shape * spans / mean
        # From the nearer tail, so that an unusual delay keeps its digits.
        below, above = special.gammainc(shape, edges), special.gammaincc(shape, edges)
        within = np.where(edges[0] > shape, above[0] - above[1], below[1] - below[0])
        later = never + (1 - never) * special.gammaincc(shape, shape * waits / mean)
        fit = opened @ np.log((1 - never) * within + 1e-300) + waiting @ np.log(later + 1e-300)
        return float(_TIE_BREAK * (point[:2] @ point[:2]) - fit)

    share = len(overdue) / (len(low) + len(overdue))
    bounds = np.array([np.log([0.01, _LONGEST / 10]), np.log([0.01, 1e4]), [-1.5, 1.5]])
    guess, objective = min(math.log(high.mean()), bounds[0, 1]), optimise.with_gradient(misfit)
    # Long delays and centres that never open can explain the same data, so start from each.
    starts = [np.array([guess, 0.0, math.asin(math.sqrt(part * share))]) for part in (0.1, 0.9)]
    best = min((optimise.minimum(objective, start, bounds) for start in starts), key=misfit)
    return math.exp(best[0]), math.exp(best[1]), math.sin(best[2]) ** 2
