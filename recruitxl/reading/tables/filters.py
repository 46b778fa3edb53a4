"""Keep the rows that the user, or a layout, asks for.

A filter is a comparison of text. Nothing in it is ever evaluated.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from typing import Any

import numpy as np
from numpy.typing import NDArray

from recruitxl.errors import Choice, InputError, Message, Use
from recruitxl.reading.cells import dates, headings, values
from recruitxl.reading.findings import listing
from recruitxl.reading.tables.table import Column, Table


@dataclass(frozen=True)
class Filter:
    """Keep the rows in which the column at `index` is, or is not, one of the `wanted` values."""

    index: int
    heading: str
    equal: bool
    wanted: str

    @classmethod
    def of(cls, column: Column, cells: Iterable[Any], *, equal: bool = True) -> Filter:
        """The filter that keeps the rows with these cells, or those without them."""
        wanted = "|".join(dict.fromkeys(map(values.text, cells)))
        return cls(column.index, column.heading, equal, wanted)

    def __str__(self) -> str:
        # A space keeps the end of a heading from joining the sign.
        heading = self.heading + " " * self.heading.endswith(tuple("!<>~="))
        return f"{heading}{'' if self.equal else '!'}={self.wanted}"

    @property
    def said(self) -> str:
        """The filter in words, as '"Status" is not Deleted'."""
        wanted = [each.replace("*", " ").strip() or "blank" for each in self.wanted.split("|")]
        said = f"{'not ' * (not self.equal)}{listing(wanted, 4, 'or')}"
        return f'"{self.heading}" is {"filled in" if said == "not blank" else said}'

    def passing(self, table: Table) -> NDArray[np.bool_]:
        """The rows that it keeps."""
        matches = by_patient(table, table.column(self.index)).each(matcher(self.wanted))
        return matches if self.equal else ~matches


def parse(table: Table, text: str) -> Filter | None:
    """A filter such as "Status!=Deleted", or None if the table has no such column."""
    for sign in re.finditer(r"(?<![<>~=])(!?)==?", text):
        # A heading may hold the sign too, as REDCap's "Arm (choice=A)" does.
        if sign.start() and (index := table.find(text[: sign.start()])) is not None:
            return Filter(index, table.labels[index], not sign[1], text[sign.end() :])
    return None


def columns_named(table: Table) -> set[int]:
    """The places of the columns that filters compare."""
    texts = (*table.options.where, *table.rows, *table.rule)
    return {found.index for text in texts if (found := parse(table, text))}


def is_chosen(table: Table, column: Column) -> bool:
    """Whether the user has listed the values of a column that count."""
    parsed = (parse(table, text) for text in table.options.where)
    return any(each and each.equal and each.index == column.index for each in parsed)


def keeping(meaning: str, column: Column, cells: Iterable[Any], *, equal: bool = True) -> Choice:
    """The choice that keeps the rows with these cells, or those without them."""
    return Choice(meaning, {"where": str(Filter.of(column, cells, equal=equal))})


def _yes_or_no(cell: Any) -> bool | None:
    """X may be a tick, but as well the arm that is not Y."""
    return None if values.text(cell) in ("x", "X") else values.answer(cell)


def matcher(wanted: str) -> Callable[[Any], bool]:
    """Case and spaces do not matter, Y is yes, a date may be in any spelling, and * is anything."""
    texts = [values.text(each) for each in (wanted, *wanted.split("|"))]
    keys = set(map(values.key, texts))
    answers = set(map(_yes_or_no, texts)) - {None}
    days = {dates.day(text) for text in texts if re.fullmatch(r"\d{4}-\d\d-\d\d", text)} - {None}
    starred = (values.unaccented(key) for key in keys if "*" in key and key.strip("*"))
    patterns = [re.sub(r"([?[])", r"[\1]", key) for key in starred]

    def matches(cell: Any) -> bool:
        key = values.key(values.text(cell))
        return (
            key in keys
            or ("" in keys and values.is_missing(cell))
            or (bool(answers) and _yes_or_no(cell) in answers)
            or (bool(days) and isinstance(day := dates.day(cell), int) and day in days)
            or any(fnmatchcase(values.unaccented(key), pattern) for pattern in patterns)
        )

    return matches


def by_patient(table: Table, column: Column) -> Column:
    """A column in which an answer on one of a patient's undated rows stands for their blanks too.

    An export with a row for each form has the date on one row and "Eligible" on another.
    """
    if not table.has("patient") or not table.has("date"):
        return column
    ids = table.first("patient")
    if len(ids.distinct) == len(table) or not (blank := column.blank()).any():
        return column
    person = ids.codes
    known = ~ids.blank()
    giving = ~blank & known
    if column.index not in table.best("centre"):
        giving &= table.first("date").blank()
        if table.has("centre"):
            centre = by_patient(table, table.first("centre")).codes
            person = np.unique(person * (centre.max() + 1) + centre, return_inverse=True)[1]
    low, high = np.full(person.max() + 1, len(column.distinct)), np.full(person.max() + 1, -1)
    np.minimum.at(low, person[giving], column.codes[giving])
    np.maximum.at(high, person[giving], column.codes[giving])
    return replace(column, codes=np.where(blank & (low == high)[person], low[person], column.codes))


def required(table: Table, text: str) -> NDArray[np.bool_]:
    """The rows that meet a filter of the table's layout, which joins the rule that is reported."""
    chosen = parse(table, text)
    assert chosen is not None
    table.conditions.append(chosen.said)
    return chosen.passing(table)


def drop(table: Table, unwanted: NDArray[np.bool_], reason: str) -> None:
    """Leave out rows, though one of them may be the only row to give a patient's centre."""
    if table.has("centre") and unwanted.any():
        table.replace(by_patient(table, table.first("centre")))
    table.drop(unwanted, reason)


def keep(table: Table, filters: Iterable[Filter]) -> None:
    """Apply filters. All must hold, except that several values for one column are alternatives."""
    merged: dict[Filter, list[str]] = {}
    for each in filters:
        merged.setdefault(replace(each, wanted=""), []).append(each.wanted)
    places, verdicts = table.at, []
    for each, texts in merged.items():
        each = replace(each, wanted="|".join(texts))
        kept = each.passing(table)
        private = any(each.index == i for _, i in table.roles.get("patient", ()))
        if private and each.wanted and "*" not in each.wanted:
            each = replace(each, wanted="...")
        use = Use("where", str(each))
        if len(table) and not kept.any():
            held = _held(table, table.column(each.index))
            raise InputError(table.about(Message(use, f" leaves no row.{held} Correct it.")))
        if kept.all() and not each.equal:
            table.findings.note(table.about(Message(use, " left out no row.")))
        table.conditions.append(each.said)
        verdicts.append((places[~kept], f"{'not ' * each.equal}{replace(each, equal=True)}"))
    for unwanted, reason in verdicts:
        drop(table, np.isin(table.at, unwanted), reason)
    if left := len(places) - len(table):
        note = Message(Use("where"), f" left out {left:,} of the {len(places):,} rows.")
        table.findings.note(table.about(note))


def _held(table: Table, column: Column) -> str:
    """The values of a column, unless they could identify patients."""
    role = headings.role(column.heading)
    if len(column.distinct) > min(12, len(table) / 2) or (role and role[0] == "patient"):
        return ""
    return f" The column holds {listing(map(values.shown, column.distinct), 12)}."
