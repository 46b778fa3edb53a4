"""Each patient's time under observation, as it was known at the census."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recruitxl import checks, words
from recruitxl.errors import InputError, Use
from recruitxl.trial import Floats, Trial
from recruitxl.trial.follow_up import FollowUp

YEAR = 365.25
_MOST_PATIENTS = 10**6


class Cohort(NamedTuple):
    """Times on the trial's clock, one entry for each patient recruited by the census.

    A patient was observed from `entered` to `until`, which ended in an `event`, or because they
    `left`, or neither. Their follow-up `ends` at a time that is infinite if it has no fixed length.
    """

    entered: Floats
    until: Floats
    ends: Floats
    event: NDArray[np.bool_]
    left: NDArray[np.bool_]

    @classmethod
    def of(cls, log: FollowUp, patients: int, follow_up: float) -> Cohort:
        """The first `patients` of a log, each followed for at most `follow_up`."""
        rows = np.argsort(log.entered, kind="stable")[:patients]
        entered = np.minimum(log.entered[rows], 0.0)
        ends = entered + follow_up
        limit = np.minimum(ends, 0.0)
        event = log.event[rows] <= limit
        left = ~event & (log.left[rows] <= 0) & (log.left[rows] < ends)
        seen = np.minimum(log.last_seen[rows], limit)
        until = np.select([event, left], [log.event[rows], log.left[rows]], seen)
        return cls(entered, until, ends, event, left)

    @property
    def at_risk(self) -> NDArray[np.bool_]:
        """Who may yet have an event, or leave."""
        return ~self.event & ~self.left & (self.until < self.ends)

    @property
    def exposure(self) -> float:
        """The time under observation of all patients together."""
        return float((self.until - self.entered).sum())


def log_with(trial: Trial, role: str) -> FollowUp | None:
    """The trial's follow-up if it has a column for this role, which must have been read soundly."""
    log = trial.follow_up
    if log is None or role not in log.columns:
        return None
    if log.problem:
        raise InputError(log.problem)
    stated = trial.source.census_from in ("given", "stated in the file")
    if log.latest > max(trial.known_until, 0) and not stated:
        last = trial.date_at(log.latest)
        raise InputError(
            f"The log runs to {words.day(last)}, but the census was taken from its last patient "
            f"({words.day(trial.census)}). Give the last day that the data cover, as in ",
            Use("census", last),
            ".",
        )
    return log


def unobserved(trial: Trial) -> FollowUp:
    """The patients of a trial that says nothing of them after entry.

    Those of a period enter in its middle, and those of a centre table evenly over their centre's
    time open.
    """
    if trial.total > _MOST_PATIENTS:
        raise InputError(f"Events are forecast for at most {_MOST_PATIENTS:,} patients.")
    if history := trial.history:
        entered = np.repeat(np.ceil((history.start + history.end) / 2), history.count)
    else:
        counts = trial.recruited
        place = np.arange(trial.total) - np.repeat(counts.cumsum() - counts, counts) + 0.5
        gap = trial.exposure / np.maximum(counts, 1)
        entered = np.repeat(trial.start, counts) + place * np.repeat(gap, counts)
    never = np.full(trial.total, np.inf)
    return FollowUp(entered, never, never, entered)


def checked_length(follow_up: float | None) -> float:
    """A fixed length of follow-up, or infinity for none."""
    return math.inf if follow_up is None else checks.positive(follow_up, "The follow-up")


def checked_dropout(dropout: float) -> float:
    """An assumed share of patients who leave, which may be 0."""
    return checks.number(dropout, "The dropout") and checks.probability(dropout, "The dropout")


def hazard_of(share: float, follow_up: float) -> float:
    """The hazard that takes a share of patients within the follow-up, or a year without one."""
    return -math.log1p(-share) / (follow_up if math.isfinite(follow_up) else YEAR)
