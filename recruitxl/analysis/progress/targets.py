"""The running total that a trial was meant to have at each time."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from recruitxl import checks, words
from recruitxl.analysis.progress import so_far
from recruitxl.errors import InputError
from recruitxl.reading.shapes.side_files.targets import read_targets
from recruitxl.trial import Floats, Trial

Points = list[tuple[date, float]]


class TargetCurve(NamedTuple):
    """Running totals at times on the trial's clock, straight between them and level outside."""

    time: Floats
    total: Floats

    def at(self, time: Any) -> Any:
        """The target at a time, or at each of several."""
        return np.interp(time, self.time, self.total)


def whole(patients: float) -> int:
    """The nearest whole number, with a half rounded up as a spreadsheet does.

    >>> whole(2.5), whole(0.55 * 10 - 1e-12)
    (3, 6)
    """
    return math.floor(round(float(patients), 6) + 0.5)


def pairs(given: Any, name: str) -> list[tuple[date, Any]]:
    """The dates and values of a mapping or a list of pairs, in order of date."""
    rows = given.items() if isinstance(given, Mapping) else given
    rows = [rows] if isinstance(rows, str) or not isinstance(rows, Iterable) else rows
    dated = []
    for row in rows:
        if not isinstance(row, tuple | list) or len(row) != 2:
            raise InputError(
                f'The {name}s hold {row!r}. Give dates with totals, like {{"2026-12-31": 200}}.'
            )
        dated.append((checks.day(row[0], f"The date of a {name}"), row[1]))
    return sorted(dated, key=lambda pair: pair[0])


def checked(given: Any) -> Points:
    """A user's running totals, which may not fall or give one date two values.

    They are dates with their totals, or else a table for the reader.
    """
    paired = isinstance(given, Mapping) and all(map(np.isscalar, given.values()))
    if not paired and not isinstance(given, list | tuple):
        given = read_targets(given)
    points = [
        (day, checks.number(total, f"The target for {words.day(day)}"))
        for day, total in pairs(given, "target")
    ]
    if not points:
        raise InputError("The targets are empty. Give dates, each with a running total.")
    if points[0][1] < 0:
        day, total = points[0]
        raise InputError(f"The target for {words.day(day)} is {total:,.10g}. Give 0 or more.")
    for (day, total), (next_day, next_total) in pairwise(points):
        if day == next_day and total != next_total:
            raise InputError(
                f"There are two targets for {words.day(day)}: {total:,.10g} and "
                f"{next_total:,.10g}. Give one total for the whole trial at each date."
            )
        if next_total < total:
            raise InputError(
                f"The target falls from {total:,.10g} on {words.day(day)} to {next_total:,.10g} "
                f"on {words.day(next_day)}. Targets are running totals: correct one of the two, "
                "or, if each is one period's patients, add them up."
            )
    return list(dict(points).items())


def final(points: Points, target: int | None) -> tuple[int, date]:
    """The total at which the targets end, which must be the trial's, and when they reach it."""
    last = round(points[-1][1])
    day = next(day for day, total in points if total == points[-1][1])
    if target is not None and last != target:
        raise InputError(
            f"The targets end at {last:,} on {words.day(day)}, but the trial's target is "
            f"{target:,}. Make the targets end at {target:,}, or give a target of {last:,}."
        )
    return checks.patients(last, "The last of the targets"), day


def planned_openings(trial: Trial) -> Floats:
    """When each centre was meant to open: as planned where that is given, or else as it did."""
    if trial.planned is None:
        return trial.start
    return np.where(np.isnan(trial.planned), trial.start, trial.planned)


def start(trial: Trial, points: Sequence[tuple[date, float]]) -> float:
    """When the trial or its plan began: by an opening, a patient or the first of the targets."""
    dated = [trial.time_of(day, "A target's date") - 1 for day, _ in points[:1]]
    return min(float(planned_openings(trial).min()), so_far.beginning(trial), *dated)


def through(trial: Trial, points: Points) -> TargetCurve:
    """The user's curve. If it starts above 0, it rises to there from the first opening."""
    time = np.array([trial.time_of(day, "A target's date") for day, _ in points])
    total = np.array([total for _, total in points])
    if total[0] == 0:
        return TargetCurve(time, total)
    return TargetCurve(np.append(start(trial, points), time), np.append(0.0, total))


def by_centre_days(trial: Trial, target: int, deadline: float) -> TargetCurve:
    """The target shared out evenly over all the centre-days up to the deadline."""
    closes = np.minimum(trial.end, deadline)
    opens = planned_openings(trial)
    counted = opens < closes
    if not counted.any():
        raise InputError(
            f"No centre opens before the deadline ({trial.date_at(deadline)}). "
            "Give a later deadline."
        )
    time, place = np.unique([opens[counted], closes[counted]], return_inverse=True)
    running = np.bincount(place.ravel(), np.repeat([1, -1], counted.sum())).cumsum()
    days = np.append(0.0, (running[:-1] * np.diff(time)).cumsum())
    return TargetCurve(time, target * (days / days[-1]))
