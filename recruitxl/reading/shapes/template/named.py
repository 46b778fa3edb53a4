"""The named cells of a template, and what each format's reader gives back."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import date
from typing import Any, NamedTuple

from recruitxl import checks
from recruitxl.errors import InputError
from recruitxl.reading.cells import values
from recruitxl.reading.formats.sheet import Book, Sheet
from recruitxl.reading.options import Options
from recruitxl.reading.records import census
from recruitxl.reading.tables import columns
from recruitxl.trial import Source


@dataclass(frozen=True)
class Cells:
    """A workbook's inputs. With `example`, the example's own cell stands in where it has one."""

    book: Book
    options: Options
    example: bool = False

    def sheet(self, title: str) -> Sheet | None:
        """The sheet of this title."""
        titles = self.book.titles
        return self.book.sheets[titles.index(title)] if title in titles else None

    def value(self, name: str) -> Any:
        """What a named cell holds, or None if it is blank or missing."""
        names, key = self.book.names, name.lower()
        own = names.get(key)
        value = values.plain(names.get(f"w_example_{key}", own) if self.example else own)
        if values.is_error(value):
            raise InputError(f"{self.book.name}, {name}: {columns.complaint(value, '', '')}")
        return value if values.text(value) else None

    def day_in(self, value: Any, where: str) -> int:
        """The date in any cell."""
        return census.one_day(value, where, self.options.date_order, self.book.sheets[0].date1904)

    def day(self, name: str) -> int | None:
        """The date in a named cell."""
        value = self.value(name)
        return None if value is None else self.day_in(value, f"{self.book.name}: {name}")

    def count(self, name: str, *, zero: bool = True) -> int | None:
        """The whole number in a named cell."""
        value = self.value(name)
        if value is None:
            return None
        if zero and values.number(value) == 0:
            return 0
        return checks.patients(value, f"{self.book.name}: {name}")

    def question(self, stated: Source) -> Source:
        """What a format has `stated` of its own, with the question that every format asks."""
        level, method, deadline = self.value("Level"), self.value("Method"), self.day("Deadline")
        pilot, wanted = self.day("Checkpoint_Date"), self.count("Checkpoint_Target", zero=False)
        if (pilot is None) != (wanted is None):
            raise InputError(
                f"{self.book.name}: the checkpoint needs both a date and a target. Give both, or "
                "clear both."
            )
        target, by = self.count("Target", zero=False), deadline and date.fromordinal(deadline)
        settings = {"target": target, "by": by, **stated.settings}
        return replace(
            stated,
            settings={name: value for name, value in settings.items() if value is not None},
            target=target,
            deadline=by or None,
            level=None if level is None else checks.probability(level, f"{self.book.name}: Level"),
            method=None if method is None else values.text(method).lower().replace("-", ""),
            more_centres=self.count("More_Centres"),
            checkpoints=((date.fromordinal(pilot), wanted),) if pilot and wanted else (),
        )


class Tables(NamedTuple):
    """The sheet of recruitment, the list of centres that goes with it, and the cells that apply."""

    cells: Cells
    recruitment: Sheet
    centres: Sheet | None = None
    notes: tuple[str, ...] = ()
    stated: Source = Source()


def has_rows(sheet: Sheet) -> bool:
    """Whether anything lies below the headings."""
    return any(values.text(cell) for row in sheet.rows[1:] for cell in row)
