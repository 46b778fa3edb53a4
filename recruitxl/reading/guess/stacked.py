"""Read as one table the sheets that share their headings, such as one for each year or centre."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from recruitxl.reading.cells import values
from recruitxl.reading.cells.periods import is_period
from recruitxl.reading.formats.sheet import Sheet
from recruitxl.reading.tables.table import Table

# No sheet can have this name.
EVERY = "*"


@dataclass(frozen=True, eq=False)
class _Stack(Sheet):
    """Each row keeps the number, and the sheet's title, that it had."""

    places: Sequence[str] = ()

    def place(self, index: int) -> str:
        return self.places[index]


def are_alike(tables: Sequence[Table]) -> bool:
    """Whether there are several tables, with the same headings in the same order."""
    kinds = {
        tuple(map(values.key, "\0".join(table.headings).rstrip("\0").split("\0")))
        for table in tables
    }
    plain = all(type(table.sheet) is Sheet for table in tables)
    return len(tables) > 1 and len(kinds) == 1 and plain


def overlap(tables: Sequence[Table]) -> bool:
    """Whether most of the rows of one table are in another, as in a copy or last month's."""
    seen: set[tuple[Any, ...]] = set()
    for table in sorted(tables, key=len, reverse=True):
        own = {tuple(map(values.text, table.row(row))) for row in range(len(table))}
        if 2 * len(own & seen) > len(own):
            return True
        seen |= own
    return False


def sheet(name: str, tables: dict[str, Table]) -> Sheet:
    """The tables, by title, one under another. If they name no centres, their titles do."""
    rows: list[Sequence[Any]] = []
    places: list[str] = []
    merged: list[tuple[int, int, int, int]] = []
    struck: list[tuple[int, int]] = []
    for title, table in tables.items():
        own, titled = table.sheet, not table.has("centre")
        first = table.header.row + 1 if rows else 0
        down = len(rows) - first
        for index in range(first, len(own.rows)):
            cells = own.rows[index]
            if titled:
                dated = index > table.header.row and any(map(is_period, cells))
                cells = ["Centre" if index == table.header.row else title * dated, *cells]
            rows.append(cells)
            places.append(f'{own.place(index)} of "{title}"')
        merged += [
            (a + down, b + titled, c + down, d + titled) for a, b, c, d in own.merged if a >= first
        ]
        struck += [(row + down, column + titled) for row, column in own.struck if row >= first]
    return _Stack(rows, name, date1904=own.date1904, merged=merged, struck=struck, places=places)
