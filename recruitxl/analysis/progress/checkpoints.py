"""The chances of red, amber and green at a pilot's checkpoint."""

from __future__ import annotations

import math
from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

from recruitxl import checks
from recruitxl.analysis.progress import so_far
from recruitxl.errors import InputError
from recruitxl.model.fitting import Model

BANDS = (0.5, 0.8)
COLOURS = ("red", "amber", "green")


class Checkpoint(NamedTuple):
    """A pilot's `target` by a date. Amber starts at a total of `amber_from`, green at `green_from`.

    Once the date has passed, `result` is its colour, which has chance 1, and `recruited` its total.
    Each is None if the data cannot tell; the chances are then None with the result.
    """

    by: date
    target: int
    red: float | None
    amber: float | None
    green: float | None
    amber_from: int
    green_from: int
    result: str | None = None
    recruited: int | None = None


def checked_bands(bands: Any) -> tuple[float, float]:
    """The shares of a checkpoint's target at which amber and green start."""
    if isinstance(bands, str) or not isinstance(bands, Sequence) or len(bands) != 2:
        raise InputError(f"The bands are {bands!r}. Give two shares of the target, as 0.5 and 0.8.")
    amber, green = (checks.number(share, "A band") for share in bands)
    if not 0 < amber <= green <= 1:
        raise InputError(
            f"The bands are {amber:g} and {green:g}. Give the shares of the target at which amber "
            "and then green start, above 0 and at most 1: for 50% and 80%, give 0.5 and 0.8."
        )
    return amber, green


def checkpoint(
    model: Model, by: date | str, target: int, bands: Sequence[float] = BANDS
) -> Checkpoint:
    """One checkpoint, from the forecast of the total or, once it has passed, from the record."""
    by = checks.day(by, "The date of a checkpoint")
    target = checks.patients(target, f"The target of the checkpoint on {by}")
    # Rounded first, because 0.55 × 100 is a shade over 55 in floating point.
    low, high = (max(math.ceil(round(share * target, 6)), 1) for share in checked_bands(bands))
    time = model.trial.time_of(by, "A checkpoint")
    if time < (began := so_far.beginning(model.trial)) <= 0:
        first = model.trial.date_at(began + 1)
        raise InputError(
            f"The checkpoint on {by} is before the trial began ({first}). Correct its date."
        )
    if time > 0:
        total = model.total_by(time)
        red, not_green = total.cdf(low - 1), total.cdf(high - 1)
        return Checkpoint(by, target, red, not_green - red, 1 - not_green, low, high)
    least, most = so_far.total_between(model.trial, time)
    worst, best = (COLOURS[(total >= low) + (total >= high)] for total in (least, most))
    if worst != best:
        return Checkpoint(by, target, None, None, None, low, high)
    red, amber, green = (float(colour == best) for colour in COLOURS)
    recruited = least if least == most else None
    return Checkpoint(by, target, red, amber, green, low, high, best, recruited)
