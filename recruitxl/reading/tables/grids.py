"""Find the columns of a grid's periods, and turn a grid that lies on its side."""

from __future__ import annotations

import re
from itertools import compress, count, islice, zip_longest
from typing import Any

from recruitxl.reading import limits
from recruitxl.reading.cells import dates, periods, values
from recruitxl.reading.cells.periods import is_period
from recruitxl.reading.formats.sheet import Sheet, column_letter
from recruitxl.reading.options import Options
from recruitxl.reading.tables import locate, tidying
from recruitxl.reading.tables.table import Table

_REMARKS = re.compile(r"(comment|note|remark)s?", re.I)


def period_columns(table: Table) -> list[int]:
    """The columns of a grid. A quarter or year among months is their subtotal, or sums up
    the time before them."""
    cells = {i: c for i, c in enumerate(table.header.cells) if not locate.role(c, table.options)}
    short = [i for i, cell in cells.items() if periods.is_short(cell)]
    yearless = [i for i, cell in cells.items() if periods.lacks_year(cell)]
    if table.has("year") and len(yearless) > max(len(short), 2):
        # Quarters among months are their subtotals.
        return [i for i in yearless if table.headings[i].lower() in dates.MONTHS] or yearless
    long = {i: both for i, cell in cells.items() if (both := periods.ends(cell))}
    months = {i: (dates.month(a) or 0, dates.month(b) or 0) for i, (a, b) in long.items()}
    if short:
        labels = (periods.bare(cells[i]) for i in short)
        days = (dates.month(c) or dates.week(c) or dates.day(c) for c in labels)
        begin = min(day if isinstance(day, int) else 0 for day in days)
        return sorted({*short, *(i for i, (_, b) in months.items() if 0 < b < begin - 27)})
    if table.has("recruited") and (table.has("opened") or table.has("exposure")):
        # These totals need no more, and the census may well lie inside a long period.
        return []
    spans = set(months.values())
    return [
        i
        for i, (a, b) in months.items()
        if not any(a <= c and d <= b and (a, b) != (c, d) for c, d in spans)
    ]


class Sideways(Sheet):
    """A grid that had a column for each centre. `first_row` is the index of its first column."""

    def place(self, index: int) -> str:
        return f"column {column_letter(index + self.first_row)}"


def upright(sheet: Sheet, options: Options) -> tuple[Sheet, list[Any]] | None:
    """A grid with a row for each period, turned to have one for each centre; and its titles."""
    filled = list(islice(compress(count(), map(len, sheet.rows)), 6000))
    rows = [[values.plain(cell) for cell in sheet.rows[index]] for index in filled]
    rows = [row for row in rows if any(map(values.text, row))]
    for top, row in enumerate(rows[: locate.SEARCHED]):
        left = next(i for i, cell in enumerate(row) if values.text(cell))
        if is_period(row[left]) and top and len(row) > left + 1:
            break
    else:
        return None
    top -= 1
    about = ("opened", "planned", "closed", "status")
    while top and (role := locate.role([*rows[top], None][left], options)) and role[0] in about:
        top -= 1
    remarks = {i for i, cell in enumerate(rows[top]) if _REMARKS.fullmatch(values.text(cell))}
    rows[top:] = ([None if i in remarks else c for i, c in enumerate(row)] for row in rows[top:])
    names = rows[top][left + 1 :]
    roles = {locate.role(name, options) for name in names if not tidying.is_summary(name)}
    body = [row[left:] for row in rows[top + 1 :] if any(map(values.text, row[left + 1 :]))]
    cells = [cell for row in body if is_period(row[0]) for cell in row[1:] if values.text(cell)]
    labels = [row[0] for row in body]
    if (
        roles != {None}
        or len(filled) == 6000
        or 2 * len(set(labels)) <= len(labels) + 1
        or sum(values.number(c, ".") is not None or values.is_missing(c) for c in cells)
        <= 0.9 * len(cells)
    ):
        return None
    rest = [row for row in rows[top + 1 :] if not any(map(values.text, row[left + 1 :]))]
    blank_periods = [row[left:] for row in rest if is_period([*row, None][left])]
    limits.cells(len(names) * len(rows), sheet.name)
    turned = list(zip_longest(["Centre", *names], *body, *blank_periods))
    return Sideways(turned, sheet.name, left, sheet.date1904), [*rows[:top], *rest]
