"""The last visit and the evaluable patients of a trial with a fixed length of follow-up."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from recruitxl import checks
from recruitxl.analysis.events import cohort as cohorts
from recruitxl.analysis.events.cohort import Cohort
from recruitxl.analysis.events.engine import at_least
from recruitxl.analysis.forecast import Time
from recruitxl.errors import InputError, Use
from recruitxl.model import counts
from recruitxl.trial import Floats, Trial


def last_visit(trial: Trial, reached: Time, follow_up: float) -> Time:
    """The visit `follow_up` days after the target is `reached`, at a negative time if it is past.

    Once the target is reached, the last patient is the latest recruit, who is taken to have come at
    the census if the data do not say when.
    """
    offset = checks.positive(follow_up, "The follow-up")
    if trial.total >= reached.target and (history := trial.history) is not None:
        offset += float(history.end[history.count > 0].max())
    low, median, high = days = [time + offset for time in reached[1:4]]
    early, middle, late = (trial.census and trial.date_at(time) for time in days)
    return Time(reached.target, low, median, high, early, middle, late)


@dataclass(frozen=True)
class Evaluable:
    """How many of a trial's `patients` will complete their follow-up without leaving.

    `completed` already have, `left` never will, and `expected_losses` of the others are expected to
    leave. `dropout` is the share that a whole follow-up loses. The error of its hazard is a gamma
    factor of this `shape`, which is infinite for an assumed share.
    """

    patients: int
    completed: int
    left: int
    expected_losses: float
    dropout: float
    shape: float

    @property
    def _open(self) -> int:
        return self.patients - self.completed - self.left

    def _more_than(self, n: Floats) -> Floats:
        """The chance that over `n` of those whose outcome is open complete."""
        if not self._open:
            return np.zeros(n.shape)
        too_many = np.maximum(self._open - n, 1.0)
        if math.isinf(self.shape):
            share = self.expected_losses / self._open
            failing = special.betainc(too_many, self._open - too_many + 1, share)
        else:
            failing = at_least(too_many, self._open, self.expected_losses, self.shape)
        return np.where(n < self._open, 1 - failing, 0.0)

    def probit_cdf(self, n: Floats) -> Floats:
        """With `guess`, the `Law` of the further patients who complete."""
        return -special.ndtri(self._more_than(n))

    def guess(self, z: Floats) -> Floats:
        return self._open - self.expected_losses + z * math.sqrt(self.expected_losses)

    def quantile(self, p: float) -> int:
        """The smallest number of evaluable patients whose cdf reaches `p`."""
        (further,) = counts.quantile(self, [checks.probability(p, "The probability")])
        return self.completed + int(further)

    def chance(self, wanted: int) -> float:
        """The chance of at least this many evaluable patients."""
        needed = checks.patients(wanted, "The evaluable target") - self.completed
        return float(self._more_than(np.array(needed - 1.0))) if needed > 0 else 1.0

    def to_recruit(self, wanted: int) -> int:
        """The patients in all who are expected to give this many evaluable ones."""
        expected = self.patients - self.left - self.expected_losses
        short = checks.patients(wanted, "The evaluable target") - expected
        return max(math.ceil(round(self.patients + short / (1 - self.dropout), 6)), wanted)


def evaluable(
    trial: Trial, target: int, follow_up: float | None = None, dropout: float | None = None
) -> Evaluable:
    """The evaluable patients once `target` are recruited: those who do not leave within follow-up.

    `dropout` is the assumed share who leave within `follow_up` days of entry. Without it, patients
    leave at the hazard seen in the log's column `left`.
    """
    patients = max(checks.patients(target, "The target"), trial.total)
    length = cohorts.checked_length(follow_up)
    dropout = None if dropout is None else cohorts.checked_dropout(dropout)
    # An assumed share does not need a column that nobody named, and that cannot be used.
    known = trial.follow_up
    unusable = known is not None and not known.named and (known.problem or follow_up is None)
    log = None if unusable and dropout is not None else cohorts.log_with(trial, "left")
    if log is None and dropout is not None:
        return Evaluable(patients, 0, 0, patients * dropout, dropout, math.inf)
    if log is None:
        raise _no_dropout("The data do not say who has left")
    if follow_up is None:
        raise InputError("Patients are evaluable once followed up. Give ", Use("follow_up"), ".")
    never = np.full(len(log.entered), np.inf)
    cohort = Cohort.of(replace(log, event=never, last_seen=never), trial.total, length)
    left = int(cohort.left.sum())
    if dropout is not None:
        hazard, shape = cohorts.hazard_of(dropout, length), math.inf
    elif cohort.exposure >= length:
        # Jeffreys' half a leaver keeps a trial that has lost nobody yet from being sure.
        hazard, shape = (left + 0.5) / cohort.exposure, left + 0.5
    else:
        raise _no_dropout("Patients have been followed too briefly to show a dropout")
    share = -math.expm1(-hazard * length)
    losses = -np.expm1(-hazard * cohort.ends[cohort.at_risk])
    completed = trial.total - left - len(losses)
    expected = float(losses.sum()) + (patients - trial.total) * share
    return Evaluable(patients, completed, left, expected, min(share, 1 - 1e-9), shape)


def _no_dropout(why: str) -> InputError:
    return InputError(f"{why}. Give the share expected to leave with ", Use("dropout"), ".")
