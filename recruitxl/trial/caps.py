"""The room that a trial's caps leave."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from recruitxl.trial import Floats, Trial


def has_caps(trial: Trial) -> bool:
    """Whether any centre or group has a cap."""
    on_centres = trial.cap is not None and bool(np.isfinite(trial.cap).any())
    return on_centres or any(group.cap < np.inf for group in trial.groups)


def remaining_by_centre(trial: Trial) -> Floats:
    """The most patients that each centre may still add."""
    if trial.cap is None:
        return np.full(len(trial), np.inf)
    return np.maximum(trial.cap - trial.recruited, 0.0)


def remaining_by_group(trial: Trial) -> Floats:
    """The most that each group may still add. A trial without groups is one with no cap."""
    if trial.group is None:
        return np.full(1, np.inf)
    recruited = np.bincount(trial.group, trial.recruited, len(trial.groups))
    return np.maximum(np.array([group.cap for group in trial.groups]) - recruited, 0.0)


def is_full(trial: Trial) -> NDArray[np.bool_]:
    """The centres that may add nobody, by their own caps or their groups'."""
    in_group = remaining_by_group(trial)[0 if trial.group is None else trial.group]
    return np.asarray(np.minimum(remaining_by_centre(trial), in_group) == 0)


def closed_when_full(trial: Trial) -> Trial:
    """The trial with each full centre or group closed at its last patient, if a history has it.

    Time spent full says nothing of a rate, and would pass for a trial that is slowing.
    """
    if trial.history is None or trial.listed_end is not None:
        return trial
    last = trial.history.latest(len(trial))
    stop = np.where(remaining_by_centre(trial) == 0, last, np.inf)
    if trial.group is not None:
        latest = np.full(len(trial.groups), -np.inf)
        np.maximum.at(latest, trial.group, last)
        stop = np.minimum(
            stop, np.where(remaining_by_group(trial) == 0, latest, np.inf)[trial.group]
        )
    end = np.minimum(trial.end, np.maximum(stop, trial.start))
    return replace(trial, end=end, listed_end=trial.end) if (end < trial.end).any() else trial
