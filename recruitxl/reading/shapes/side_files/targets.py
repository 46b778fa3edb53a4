"""Read a table of dates and the running totals that a trial is meant to have by them."""

from __future__ import annotations

import re
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np

from recruitxl.errors import InputError
from recruitxl.reading.cells import dates, periods, values
from recruitxl.reading.findings import listing
from recruitxl.reading.options import Options
from recruitxl.reading.shapes.side_files import plain_tables
from recruitxl.reading.tables import columns, locate, spans
from recruitxl.reading.tables.table import Column, Table
from recruitxl.trial import Floats

_RUNNING = re.compile(r"cum|running|to.?date|total", re.I)
_TARGET = re.compile(r"target|plan|project|expect|goal", re.I)
_OWN_SHEET = re.compile(r'sheet "(milestones|targets)"$', re.I)
_WHEN = re.compile(r"date|month|week|quarter|period|deadline|^by$|^w/?[ceb]$", re.I)
# What was achieved, a count of something else, and one period's share are not the target.
_OTHER = re.compile(r"actual|achieved|%|(?<!all )(site|cent[re])|screen|ly\b|\bper\b", re.I)


def read_targets(
    source: Any, *, date_order: str | None = None, encoding: str | None = None
) -> list[tuple[date, float]]:
    """Read running totals from a file, a data frame or a dict of columns. See docs/report.md.

    A month or a week stands for its last day.

    >>> read_targets({"Month": ["Jan 2026", "Feb 2026"], "Cumulative target": [4, 12]})
    [(datetime.date(2026, 1, 31), 4.0), (datetime.date(2026, 2, 28), 12.0)]
    """
    options = Options(date_order=date_order, encoding=encoding)
    book = locate.open_book(source, options, "the targets")
    found = plain_tables.find(book, options, _role, {"date", "target"})
    # A plan's workbook has other sheets with dates and targets.
    found = [each for each in found if _OWN_SHEET.search(each[0].sheet.name)] or found
    if len(found) != 1:
        raise InputError(
            f"{book.name or 'The targets'} must hold one table, with the headings date and target. "
            "Each target is the whole trial's running total by its date."
        )
    table, roles = found[0]
    if not len(table):
        raise InputError(table.about("there are no rows under the headings. Give the targets."))
    when = _column(table, roles, "date", re.compile(r"^date$|\bend", re.I))
    target = _column(table, roles, "target", _RUNNING)
    # A plan may hold fractions of a patient. Where none does, 1,200 is above a thousand.
    whole = all(float(values.number(cell) or 0).is_integer() for cell in target.distinct)
    totals = columns.numbers(table, target, whole=whole, wanted="a number of patients")
    days = _last_days(table, when)
    table.refuse(np.isnan(days), when, lambda row: "give the date of this target.")
    table.refuse(np.isnan(totals), target, lambda row: "give the running total, or delete the row.")
    table.findings.stop_if_any()
    return [(date.fromordinal(int(day)), float(n)) for day, n in zip(days, totals, strict=True)]


def _role(heading: str) -> str | None:
    heading = heading.replace("_", " ")
    if _OTHER.search(heading):
        return None
    if _WHEN.search(heading) and not _RUNNING.search(heading):
        return "date"
    return "target" if _TARGET.search(heading) or _RUNNING.search(heading) else None


def _column(table: Table, roles: plain_tables.Roles, role: str, better: re.Pattern[str]) -> Column:
    """The one column for a role. Of several, those that name a target win, then the `better`."""
    found = [table.column(index) for index, own in enumerate(roles) if own == role]
    for sign in (_TARGET, better):
        found = [column for column in found if sign.search(column.heading)] or found
    if len(found) > 1:
        names = listing(f'"{column.heading}"' for column in found)
        raise InputError(table.about(f"{names} could each be the {role}. Remove all but one."))
    return found[0]


def _last_days(table: Table, column: Column) -> Floats:
    labels = [periods.bare(cell) for cell in column.distinct]
    cells = [dates.iso(monday + 6) if (monday := dates.week(cell)) else cell for cell in labels]
    days = spans.bounds(table, replace(column, distinct=cells), last=True, open_ended=True)
    if not (days > 0).all():
        return days
    if "month" in column.heading.lower() and periods.rhythm(days.astype(int).tolist()) == "month":
        # A spreadsheet keeps a typed "Jan 2026" as 1 January.
        return np.array([dates.month_end(int(day)) for day in days], float)
    starts = column.each(lambda cell: periods.side(values.text(cell)) == "first")
    return days + 6 * (starts | (periods.side(column.heading) == "first"))
