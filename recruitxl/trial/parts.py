"""What a trial holds beside its centres: its history, its source and its groups."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any, TypeAlias, TypedDict

import numpy as np
from numpy.typing import NDArray

from recruitxl import checks
from recruitxl.errors import InputError

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
When: TypeAlias = date | str | float | np.datetime64

DAYS_PER_MONTH = 30.4375


@dataclass(frozen=True, eq=False)
class History:
    """When patients came: `count[i]` joined centre `centre[i]` within `(start[i], end[i]]`.

    Only spans with patients are kept. `period` is "day", "week", "month", "quarter", "year", or
    "period" for spans of any other length.
    """

    centre: Ints
    start: Floats
    end: Floats
    count: Ints
    period: str

    def where(self, keep: NDArray[np.bool_]) -> History:
        """The records marked in `keep`."""
        return History(
            self.centre[keep], self.start[keep], self.end[keep], self.count[keep], self.period
        )

    def joined(self, later: History) -> History:
        """These records, and then some later ones."""
        names = ("centre", "start", "end", "count")
        both = {name: np.append(getattr(self, name), getattr(later, name)) for name in names}
        return History(**both, period=self.period)

    def latest(self, centres: int) -> Floats:
        """When each of this many centres had its last patient; minus infinity if it had none."""
        found = np.full(centres, -np.inf)
        np.maximum.at(found, self.centre, self.end)
        return found

    def running_total(self) -> tuple[Floats, Ints]:
        """The distinct ends of the spans in order, and the patients in by each."""
        ends, index = np.unique(self.end, return_inverse=True)
        return ends, np.bincount(index, self.count, len(ends)).cumsum().astype(np.int64)


class Tally(TypedDict):
    """What became of a table's rows, blank ones aside: `read` is `used` plus all of `left_out`."""

    read: int
    used: int
    left_out: dict[str, int]


@dataclass(frozen=True)
class Source:
    """What was read, for the report. `columns` maps a role to the heading that filled it."""

    name: str = ""
    shape: str = "centre table"
    columns: Mapping[str, str] = field(default_factory=dict)
    census_from: str = "given"
    # What made someone a recruit, as 'people with a date under "Randomised"'; "" if not read.
    rule: str = ""
    # A filled-in template states its own question.
    target: int | None = None
    deadline: date | None = None
    level: float | None = None
    method: str | None = None
    more_centres: int | None = None
    # Running totals by date, and each pilot's target by its date.
    targets: tuple[tuple[date, float], ...] = ()
    checkpoints: tuple[tuple[date, int], ...] = ()
    # A template's name for the trial, and its filled cells under the names of their settings.
    title: str = ""
    settings: Mapping[str, Any] = field(default_factory=dict)
    # The cells that only the workbook uses, such as its what-if, under their defined names.
    own_cells: Mapping[str, Any] = field(default_factory=dict)
    # The rows of its sheet Reported, and each centre's own target and country by its name.
    reported: tuple[tuple[Any, ...], ...] = ()
    centre_targets: Mapping[str, int] = field(default_factory=dict)
    countries: Mapping[str, str] = field(default_factory=dict)
    rows: Tally | None = None
    # The headings that played no part.
    unused: tuple[str, ...] = ()
    # The patients counted under each label of the unused columns that split a log.
    splits: Mapping[str, Mapping[str, int]] = field(default_factory=dict)
    # The sheet, columns and rule, as the option `layout` takes them.
    layout: tuple[str, ...] = ()
    # The options that were found to give the expected total.
    answers: tuple[Mapping[str, Any], ...] = ()


@dataclass(frozen=True)
class Group:
    """A country, region or kind of centre: its cap on patients, and what more centres cost.

    `cap` counts those already recruited. At most `most_extra` centres can be added, none before
    `earliest_opening`: a date, or a time after the census.
    """

    name: str
    cap: float = math.inf
    cost_per_centre: float | None = None
    cost_per_patient: float | None = None
    most_extra: int | None = None
    earliest_opening: When | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", str(self.name))
        if self.cap is None:
            object.__setattr__(self, "cap", math.inf)
        for part in ("cap", "cost_per_centre", "cost_per_patient", "most_extra"):
            value, whole = getattr(self, part), not part.startswith("cost")
            if value is None or (part == "cap" and value == math.inf):
                continue
            number = checks.number(value, name := f"Group {self.name}: {part}")
            if number < 0 or (whole and not number.is_integer()):
                raise InputError(
                    f"{name} is {number:g}. Give a {'whole ' * whole}number, 0 or more."
                )
