"""One reading of a source, with all that it was made from."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from recruitxl.errors import Choice
from recruitxl.reading.cells import values
from recruitxl.reading.findings import Question
from recruitxl.reading.records import centres
from recruitxl.reading.records.dated import Records
from recruitxl.reading.tables.table import Table
from recruitxl.trial import Floats, Ints, Trial


@dataclass(frozen=True, eq=False)
class Reading:
    """A trial and its table. A centre table has no `records`."""

    trial: Trial
    table: Table
    listed: Table | None
    records: Records | None

    @property
    def is_log(self) -> bool:
        """Whether each record is one patient."""
        return self.records is not None and self.records.shape == "patient log"

    @cached_property
    def centre(self) -> Ints:
        """Each row's place among the trial's centres, or -1."""
        return centres.of_rows(self.table, self.trial.names)

    @cached_property
    def patients(self) -> Floats:
        """The patients that each row gives, those after the census included."""
        if self.records is None:
            if "parts" in self.table.used and (column := self.table.taken("recruited")):
                return column.each(lambda cell: values.number(cell, ".") or 0, float)
            return np.append(self.trial.recruited, 0.0)[self.centre]
        return np.bincount(self.records.row, self.records.count, len(self.table)).astype(float)

    @property
    def undated(self) -> NDArray[np.bool_]:
        """The rows of a log's people who were left out only for want of a date."""
        rows = self.records.undated if self.records else None
        return np.zeros(len(self.table), bool) if rows is None else rows

    def doubt(
        self, text: str, others: list[Choice], as_read: Choice, *, of_total: bool = True
    ) -> Question:
        """A question between this reading and some others."""
        return Question(text, [*others, as_read], moot=True, of_total=of_total)


def accepting(meaning: str, *names: str) -> Choice:
    """The choice that leaves things as they were read."""
    return Choice(meaning, {"accept": names[0] if len(names) == 1 else list(names)})
