"""Patients by centre and span of days, whichever shape of table they came from."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from recruitxl.reading.records.centres import Centres
from recruitxl.trial import Floats, Ints
from recruitxl.trial.follow_up import FollowUp


@dataclass(frozen=True, eq=False)
class Records:
    """`count[i]` patients joined `centres.names[centre[i]]` from day `first[i]` to `last[i]`.

    Each record came from the table's row `row[i]`. A count may be 0, and `filled` says how far the
    table speaks at all.
    """

    shape: str
    period: str
    centres: Centres
    centre: Ints
    first: Floats
    last: Floats
    count: Ints
    row: Ints
    filled: float
    # Words the place of a record.
    where: Callable[[int], str]
    # How many days may pass from the first opening to the first record without raising a doubt.
    slack: int = 120
    # A log's events, leavings and last contacts, in days of the calendar.
    follow_up: FollowUp | None = None
    # The rows of a log's people who were left out only for want of a date.
    undated: NDArray[np.bool_] | None = None
