"""A known time curve: multipliers of the rate by calendar period and by centre age."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from numbers import Real
from typing import Any

import numpy as np

from recruitxl import checks
from recruitxl.errors import InputError
from recruitxl.trial import Floats, Trial, When

Span = tuple[float, float, float]


@dataclass(frozen=True)
class TimeCurve:
    """Multipliers of every centre's rate that are known in advance. Elsewhere it is 1.

    `calendar` holds `(first day, last day, multiplier)`: both days count, and 0 is a hold. Numbers
    in place of dates are times from the census, negative in the past. `age` holds
    `(from, to, multiplier)` in time since the centre opened. An end of None means for ever.

    >>> TimeCurve(calendar=[("2026-08-01", "2026-08-31", 0.5)], age=[(0, 30, 0.25)]).age
    [(0, 30, 0.25)]
    """

    calendar: Sequence[tuple[When, When | None, float]] = ()
    age: Sequence[tuple[float, float | None, float]] = ()

    def seen_from(self, time: float) -> TimeCurve:
        """The same curve for a census moved to `time`. Dates stay; numbers shift."""

        def moved(when: Any) -> Any:
            return when - time if isinstance(when, Real) else when

        rows = [(moved(first), moved(last), factor) for first, last, factor in self.calendar]
        return TimeCurve(rows, self.age)


class Clock:
    """Turns time open into exposure, under a time curve or none."""

    def __init__(self, trial: Trial, curve: TimeCurve | None = None) -> None:
        self.plain = curve is None or not (curve.calendar or curve.age)
        if curve is None:
            return
        self._calendar = checked_spans(curve.calendar, trial, "calendar")
        self._ages = []
        reached = 0.0
        for first, last, multiplier in checked_spans(curve.age, trial, "age"):
            self._ages += [(reached, first, 1.0), (first, last, multiplier)]
            reached = last
        self._ages = [span for span in [*self._ages, (reached, np.inf, 1.0)] if span[0] < span[1]]
        if trial.first_recruits.any() and self._ages[0][2] < max(span[2] for span in self._ages):
            raise InputError(
                "The time curve has centres start slowly, but centre "
                f"{trial.names[trial.first_recruits.argmax()]} has no opening date. Timed from its "
                "first patient, it would go through that slow start twice. Give the opening dates, "
                "or leave the ages out of the curve."
            )

    def between(self, opened: Floats, low: Floats | float, high: Floats | float) -> Floats:
        """The exposure from `low` to a finite `high` of centres that open at `opened`."""
        low = np.minimum(np.maximum(low, opened), high)
        if self.plain:
            return high - low
        total = np.zeros(low.shape)
        for young, old, by_age in self._ages:
            first, last = np.maximum(low, opened + young), np.minimum(high, opened + old)
            piece = np.maximum(last - first, 0.0)
            for begin, finish, multiplier in self._calendar:
                overlap = np.minimum(last, finish) - np.maximum(first, begin)
                piece += (multiplier - 1) * np.maximum(overlap, 0.0)
            total += by_age * np.maximum(piece, 0.0)
        return total

    def past(self, trial: Trial) -> Floats:
        """Each centre's exposure up to the census. Patients inside a hold are refused."""
        if self.plain:
            return trial.exposure
        exposure = self.between(trial.start, -np.inf, np.minimum(trial.end, 0.0))
        impossible = (exposure == 0) & (trial.counted > 0)
        if (seen := trial.history) is not None:
            opened = trial.start[seen.centre]
            held = (seen.end > opened) & (self.between(opened, seen.start, seen.end) == 0)
            impossible[seen.centre[held]] = True
        if impossible.any():
            raise InputError(
                f"Centre {trial.names[impossible.argmax()]} recruited while the time curve is 0. "
                "Shorten that period of the curve, or give it a small multiplier above 0."
            )
        return exposure


def checked_spans(rows: Sequence[Sequence[object]], trial: Trial, kind: str) -> list[Span]:
    spans = sorted((_span(row, trial, kind, place), place) for place, row in enumerate(rows, 1))
    for (one, first), (other, second) in pairwise(spans):
        if other[0] < one[1]:
            raise InputError(
                f"Time curve: {kind} periods {first} and {second} overlap. Give each day one."
            )
    return [span for span, _ in spans]


def _span(row: Sequence, trial: Trial, kind: str, place: int) -> Span:
    name = f"Time curve, {kind} period {place}"
    if isinstance(row, str) or not isinstance(row, Sequence) or len(row) != 3:
        raise InputError(f"{name} is {row!r}. Give its start, its end and its multiplier.")
    time = trial.time_of if kind == "calendar" else checks.number
    first = time(row[0], f"{name}: the start") - isinstance(row[0], date | str | np.datetime64)
    last = np.inf if row[1] is None else time(row[1], f"{name}: the end")
    multiplier = checks.number(row[2], f"{name}: the multiplier")
    if last <= first or (kind == "age" and first < 0):
        raise InputError(f"{name} runs from {row[0]} to {row[1]}. Give a start, then a later end.")
    if multiplier < 0:
        raise InputError(f"{name}: the multiplier is {multiplier:g}. Give 0 (a hold) or more.")
    return first, last, multiplier
