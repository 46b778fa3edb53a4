"""Columns that a sheet implies without having them, so that options can name them like any other.

They tell which rows are struck through or repeat another, which title each row is under, the sum of
some counts, and the centre where that is a part of the id or the same for all.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from recruitxl.errors import Choice
from recruitxl.reading.cells import headings, values
from recruitxl.reading.cells.periods import is_period
from recruitxl.reading.formats.packed import factorise
from recruitxl.reading.tables.table import Table

STRUCK, SECTION, REPEATED = "Struck through", "Section", "Repeated row"
TITLES, ONE_CENTRE = "Title over the rows", "One centre"
ONCE = Choice("Drop each row that repeats another", {"where": f"{REPEATED}=No"})
_PART = re.compile(r"(.+) \((?:parts? (\d)(?:-(\d))?|without its last ([1-9]))\)")
# Titles among the rows are typed by people, or set by a report that is meant to be printed.
_LONGEST = 5000
_SITE_TITLE = re.compile(
    rf"{headings.SITE}(?: (?:name|no\.?|number|id))? ?(?::|(?= \d)) ?(.+)", re.I
)
_TALLY = re.compile(r" ?\((?:n ?= ?\d+|\d+ \w+)\)$", re.I)
_TOTAL = re.compile(r"\b(?:(?:sub)?total|count)\b", re.I)


def add(table: Table, named: Mapping[str, list[str]]) -> None:
    """Give a table each of these columns that it has a use for, with the headings `named`."""
    filtered = " ".join(table.options.where).lower()
    titles = _titles(table) if len(table) <= _LONGEST else {}
    if not table.has("centre") and named.get("centre", [TITLES]) == [TITLES]:
        _centres_from_titles(table, titles)
    for name in named.get("centre", ()):
        if (cells := centres_named(table, name)) and (index := table.add(name, cells)) is not None:
            table.roles["centre"] = [(-1, index)]
    if REPEATED.lower() in filtered:
        table.add(REPEATED, ["Yes" if again else "No" for again in repeated(table)])
    if table.sheet.struck or STRUCK.lower() in filtered:
        table.add(STRUCK, _struck(table))
    below = {row: text for row, text in titles.items() if row > table.header.row}
    if below or SECTION.lower() in filtered:
        table.add(SECTION, _under(table, below))
    for name in named.get("recruited", ()):
        _add_sum(table, name)


def repeated(table: Table) -> NDArray[np.bool_]:
    """Whether each row is the same as one above it."""
    rows = factorise(tuple(map(values.text, table.row(row))) for row in range(len(table)))[1]
    return np.append(False, rows[1:] <= np.maximum.accumulate(rows)[:-1])[: len(rows)]


def parts(cell: Any) -> list[str]:
    """The runs of letters and of digits in an id."""
    return re.findall(r"\d+|[^\W\d_]+", values.text(cell))


def centres_named(table: Table, name: str) -> list[str] | None:
    """Each row's centre, under a name like "Subject (part 2)" or "Subject (without its last 3)"."""
    match = _PART.fullmatch(name)
    if not match or (source := table.find(match[1])) is None:
        return [name] * len(table) if name == ONE_CENTRE else None
    first, last, cut = (int(number or 0) for number in match.groups()[1:])

    def centre(cell: Any) -> str:
        return values.text(cell)[:-cut] if cut else "-".join(parts(cell)[first - 1 : last or first])

    return list(table.column(source).each(centre, object))


def exists(table: Table, name: str) -> bool:
    """Whether a table has a column of this name, or implies one."""
    return table.find(name) is not None or bool(centres_named(table, name) or _terms(table, name))


def _struck(table: Table) -> list[str]:
    """A line through one cell of a row counts if the cell is its id, centre, date or total."""
    across = defaultdict(set)
    for row, column in table.sheet.struck:
        across[row].add(column)
    telling = {i for role in ("patient", "centre", "date", "recruited") for i in table.best(role)}

    def is_struck(row: int) -> bool:
        filled = {i for i, cell in enumerate(table.sheet.rows[row]) if values.text(cell)}
        own = across[row] & filled
        return bool(own & telling) or 2 * len(own) > len(filled)

    return ["Yes" if row in across and is_struck(row) else "No" for row in table.at.tolist()]


def _titles(table: Table) -> dict[int, str]:
    """The text of each row of the sheet that holds a few words and nothing else."""
    found = {}
    gapped = np.zeros(len(table), bool)
    for index in range(min(len(table.labels), 2)):
        gapped |= table.column(index).each(_is_empty)
    for row in (*range(table.header.row), *table.at[gapped].tolist()):
        filled = [cell for cell in table.sheet.rows[row] if not _is_empty(cell)]
        if len(filled) == 1 and isinstance(filled[0], str) and len(filled[0].split()) <= 12:
            found[row] = values.text(filled[0])
    return found


def _is_empty(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def _under(table: Table, titles: dict[int, str]) -> list[str]:
    texts = ["", *titles.values()]
    return [texts[i] for i in np.searchsorted(list(titles), table.at, "right").tolist()]


def _centres_from_titles(table: Table, titles: dict[int, str]) -> None:
    """A report may name each centre in a row of its own, as "Site: Leeds", over its patients."""
    found = {row: _SITE_TITLE.fullmatch(text) for row, text in titles.items()}
    names = {row: _TALLY.sub("", match[1]) for row, match in found.items() if match}
    if len({*names.values()}) < 2 or max(names) < table.header.row or not table.has("date"):
        return
    table.drop(np.isin(table.at, list(names)), "a centre's title")
    rows = map(table.row, range(len(table)))
    cells = [
        name if _is_record(table, row) else ""
        for name, row in zip(_under(table, names), rows, strict=True)
    ]
    if (index := table.add(TITLES, cells)) is not None:
        table.roles["centre"] = [(headings.VAGUE, index)]


def _is_record(table: Table, row: list[Any]) -> bool:
    texts = list(map(values.text, row))
    other = [*filter(None, texts)] == [*filter(None, table.headings)] or not any(texts)
    return any(map(is_period, row)) or not (other or any(map(_TOTAL.search, texts)))


def _terms(table: Table, name: str) -> list[tuple[int, int]]:
    """The sign and place of each column in "A + B + C", or in "A - B"."""
    places = [table.find(part) for part in name.split(" + ")]
    if len(places) > 1 and None not in places:
        return [(1, index) for index in places if index is not None]
    for dash in re.finditer(" - ", name):
        first, second = table.find(name[: dash.start()]), table.find(name[dash.end() :])
        if first is not None and second is not None:
            return [(1, first), (-1, second)]
    return []


def _add_sum(table: Table, name: str) -> None:
    named = any(values.key(label) == values.key(values.text(name)) for label in table.labels)
    if named or not (terms := _terms(table, name)):
        return

    def total(row: int) -> Any:
        cells = [(sign, table.column(index)[row]) for sign, index in terms]
        found = 0.0
        for sign, cell in cells:
            number = 0.0 if values.is_missing(cell) else values.number(cell)
            if number is None or number < 0 or not number.is_integer():
                # It is refused, or known for a repeated heading, as it would be on its own.
                return cell
            found += sign * number
        return found if any(values.text(cell) for _, cell in cells) else None

    index = table.add(name, list(map(total, range(len(table)))))
    if index is not None:
        table.roles["recruited"] = [(-1, index)]
        table.terms = [place for _, place in terms]
