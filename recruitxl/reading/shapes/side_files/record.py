"""Read the record of what was reported at each census."""

from __future__ import annotations

from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np

from recruitxl.errors import InputError
from recruitxl.reading.cells import values
from recruitxl.reading.options import Options
from recruitxl.reading.shapes.side_files import plain_tables
from recruitxl.reading.tables import columns, locate
from recruitxl.reading.tables.table import Column, Table

HEADINGS = ("Census", "Recruited", "Target", "Deadline", "Forecast date", "Early", "Late", "Chance")
NEVER = "never"
_COUNTS = ("Recruited", "Target")


def read_record(source: Any, *, whole: bool = False) -> list[tuple[Any, ...]]:
    """The rows of a file, a data frame or a dict of columns, each in the order of `HEADINGS`.

    A blank is None, and a date that never comes is `NEVER`. With `whole`, a table that holds any
    more is refused, because writing these rows back would lose it.

    >>> row = ["2026-05-31", 150, 600, "2027-06-30", "2027-09-01", "2027-03-01", "never", "35%"]
    >>> read_record({heading: [cell] for heading, cell in zip(HEADINGS, row)})[0][5:]
    (datetime.date(2027, 3, 1), 'never', 0.35)
    """
    options = Options()
    book = locate.open_book(source, options, "the record")
    tables = plain_tables.find(book, options, _role, set(HEADINGS))
    if len(tables) != 1:
        raise InputError(
            f"{book.name or 'The record'} is not a record of what was reported. It must hold one "
            f"table, with the headings {', '.join(HEADINGS)}."
        )
    table, roles = tables[0]
    if whole and (
        len(roles) > len(HEADINGS)
        or table.left_out
        or _role(values.text(book.sheets[0].rows[0][0])) is None
    ):
        raise InputError(
            f"{book.name} holds more than the record, and adding a census would lose the rest. "
            f"Keep only the columns {', '.join(HEADINGS)}, with their headings in the first row."
        )
    cells = [_cells(table, table.column(roles.index(name)), name) for name in HEADINGS]
    table.findings.stop_if_any()
    return list(zip(*cells, strict=True))


def _role(heading: str) -> str | None:
    wanted = heading.replace("_", " ").casefold()
    return next((name for name in HEADINGS if name.casefold() == wanted), None)


def _cells(table: Table, column: Column, name: str) -> list[Any]:
    """One column's values, with a problem noted for each that is wrong."""
    never = column.each(lambda cell: values.text(cell).lower() == NEVER) & (name in HEADINGS[4:7])
    if name == "Chance":
        numbers = column.each(values.share, float)
        wrong = column.each(values.text, bool) & ~((numbers >= 0) & (numbers <= 1))
        table.refuse(wrong, column, lambda row: "give a chance from 0 to 1, or from 0% to 100%.")
        cells: list[Any] = numbers.tolist()
    elif name in _COUNTS:
        numbers = columns.numbers(table, column, whole=True, wanted="a number of patients")
        cells = np.nan_to_num(numbers).astype(int).tolist()
    else:
        dated = ["" if values.text(cell).lower() == NEVER else cell for cell in column.distinct]
        numbers = columns.days(table, replace(column, distinct=dated))
        cells = [date.fromordinal(int(day)) for day in np.fmax(numbers, 1)]
    if name in HEADINGS[:2]:
        table.refuse(np.isnan(numbers), column, lambda row: "fill it in, or delete the row.")
    rows = zip(cells, never, np.isnan(numbers), strict=True)
    return [NEVER if is_never else None if blank else cell for cell, is_never, blank in rows]
