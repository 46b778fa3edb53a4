"""Read a table of known multipliers of the rate, by calendar period and by centre age."""

from __future__ import annotations

from dataclasses import replace
from datetime import date
from itertools import pairwise
from typing import Any

import numpy as np

from recruitxl.errors import InputError
from recruitxl.model.curve import TimeCurve
from recruitxl.reading.cells import headings, values
from recruitxl.reading.formats.sheet import Book
from recruitxl.reading.options import Options
from recruitxl.reading.shapes.side_files import plain_tables
from recruitxl.reading.tables import columns, locate, spans
from recruitxl.reading.tables.table import Column, Table
from recruitxl.trial import Floats

_HEADINGS = {
    "from": "from", "fromdate": "from", "to": "to", "todate": "to", "multiplier": "multiplier",
    "fromage": "from_age", "fromagedays": "from_age", "toage": "to_age", "toagedays": "to_age",
}  # fmt: skip
_KINDS = (("from", "to"), ("from_age", "to_age"))


def _find(book: Book, options: Options) -> tuple[Table, dict[str, Column]]:
    found = plain_tables.find(
        book, options, lambda text: _HEADINGS.get(headings.squashed(text)), {"multiplier"}
    )
    if len(found) == 1:
        table, roles = found[0]
        own = [role for role in roles if role]
        pairs = [{first, last}.intersection(own) for first, last in _KINDS]
        if len(set(own)) == len(own) and {*map(len, pairs)} in ({2}, {0, 2}):
            return table, {role: table.column(i) for i, role in enumerate(roles) if role}
    raise InputError(
        f"{book.name or 'The time curve'} must hold one table, with the headings from, to and "
        "multiplier for dates, or from_age, to_age and multiplier for days since opening."
    )


def _check(table: Table, first: Floats, last: Floats, whole_days: bool) -> None:
    """Each span must have a start, run forwards, and lie apart from the others."""
    stop = np.nan_to_num(last + whole_days, nan=np.inf)
    table.refuse(np.isnan(first) & ~np.isnan(last), None, lambda row: "give where it starts.")
    table.refuse(stop <= first, None, lambda row: "it must end after it starts.")
    order = [row for row in np.argsort(first).tolist() if stop[row] > first[row]]
    for before, after in pairwise(order):
        if first[after] < stop[before]:
            rows = table.where(table.places(sorted((before, after))))
            table.findings.problem(f"{rows}: these overlap. Give each day one multiplier.")


def read_curve(source: Any, *, date_order: str | None = None) -> TimeCurve:
    """Read a time curve from a file, a data frame or a dict of columns. See docs/data.md.

    A row has `from`, `to` and `multiplier` (dates or whole months; both ends count), or
    `from_age`, `to_age` and `multiplier` (days since a centre opened). A blank end is for ever.

    >>> read_curve({"from": ["2026-08"], "to": ["2026-08"], "multiplier": [0.5]}).calendar
    [(datetime.date(2026, 8, 1), datetime.date(2026, 8, 31), 0.5)]
    """
    options = Options(date_order=date_order)
    table, found = _find(locate.open_book(source, options, "the time curve"), options)
    if not len(table):
        raise InputError(table.about("there are no rows under the headings. Give the periods."))
    first = last = young = old = np.full(len(table), np.nan)
    if "from" in found:
        first = spans.bounds(table, found["from"], last=False)
        last = spans.bounds(table, found["to"], last=True, open_ended=True)
    if "from_age" in found:
        young, old = (columns.numbers(table, found[role], whole=False) for role in _KINDS[1])
        old[found["to_age"].blank()] = np.nan
        young[found["from_age"].blank()] = np.nan
    factor = found["multiplier"]
    shares = [cell if (own := values.share(cell)) is None else own for cell in factor.distinct]
    multiplier = columns.numbers(
        table, replace(factor, distinct=shares), whole=False, wanted="a multiplier"
    )
    table.refuse(factor.blank(), factor, lambda row: "give one; 0 is a hold.")
    table.findings.stop_if_any()
    table.refuse(
        np.isnan(first) == np.isnan(young),
        None,
        lambda row: "start it at either a date (from) or an age (from_age).",
    )
    _check(table, first, last, whole_days=True)
    _check(table, young, old, whole_days=False)
    table.findings.stop_if_any()
    rows = list(
        zip(*(each.tolist() for each in (first, last, young, old, multiplier)), strict=True)
    )
    return TimeCurve(
        calendar=[
            (date.fromordinal(int(a)), date.fromordinal(int(b)) if b > 0 else None, times)
            for a, b, _, _, times in rows
            if a > 0
        ],
        age=[(a, b if b > 0 else None, times) for _, _, a, b, times in rows if a >= 0],
    )
