"""Apply the user's corrections as a table is read, and offer those that would mend a column."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date
from operator import is_not
from typing import Any

import numpy as np

from recruitxl.errors import Choice, InputError, Use
from recruitxl.reading.cells import dates, values
from recruitxl.reading.findings import listing
from recruitxl.reading.formats.packed import factorise
from recruitxl.reading.tables import filters
from recruitxl.reading.tables.table import Column, Table

# What may follow a heading in a correction, as in "Date=swapped". So may a key of `dates.CODINGS`.
SWAPPED, EARLIEST, BLANKS, ABOVE = "swapped", "earliest", "blanks as ", "as above if "
_CORRECTED = ("centre", "date", "opened", "planned", "closed", "month", "week")
_UNKNOWN_DAY = re.compile(r"^(?:un?k?n?|00|xx|\?\?)[-/ .]?(?=[a-z]{3}|\d\d\D)|[-/](?:un?k?|00|xx)$")
_MOST_OFFERED = 12


def mending(meaning: str, column: Column, how: str) -> Choice:
    """The choice that mends a whole column."""
    return Choice(meaning, {"correct": f"{column.heading}={how}"})


def _of_columns(table: Table) -> Iterator[tuple[str, int, str]]:
    """Each correction that names a column: its text, the column's place, and how to mend it."""
    for text in table.options.correct:
        for sign in re.finditer("=", text):
            how = text[sign.end() :]
            known = how in (SWAPPED, EARLIEST, *dates.CODINGS) or how.startswith((BLANKS, ABOVE))
            if known and (index := table.find(text[: sign.start()])) is not None:
                yield text, index, how


def is_earliest(table: Table, column: Column) -> bool:
    """Whether the user has said that each patient's earliest date in this column is the one."""
    return any((index, how) == (column.index, EARLIEST) for _, index, how in _of_columns(table))


def correct(table: Table) -> None:
    """Put the right name, date or number in the place of each one that the user has corrected."""
    whole = {text: (index, how) for text, index, how in _of_columns(table)}
    for text in table.options.correct:
        if text in whole:
            column, how = table.column(whole[text][0]), whole[text][1]
            if how.startswith(ABOVE):
                _fill_down(table, column, how.removeprefix(ABOVE))
            elif how != EARLIEST:
                column = filters.by_patient(table, column) if how.startswith(BLANKS) else column
                _apply(table, column, _converter(how), f'"{column.heading}" was read ({how})')
            continue
        old, _, new = text.partition("=")
        # A note would repeat a whole id, so ids are mended only by a pattern.
        for role in (*_CORRECTED, "patient") if "*" in new else _CORRECTED:
            for index in table.best(role):
                said = f'"{old}" was read as {values.shown(new)}'
                _apply(table, table.column(index), _mender(old, new), said)


def _apply(table: Table, column: Column, mend: Callable[[Any], Any], said: str) -> None:
    cells = list(map(mend, column.distinct))
    if (changed := column.spread(map(is_not, cells, column.distinct))).any():
        distinct, codes = factorise(cells)
        table.replace(replace(column, distinct=distinct, codes=codes[column.codes]))
        table.findings.note(table.about(f"{said} in {table.places(np.flatnonzero(changed))}."))


def _mender(old: str, new: str) -> Callable[[Any], Any]:
    """A * in `new` stands for what it does in `old`, so that "*-old=*" takes an ending off."""
    if old.count("*") == new.count("*") == 1:
        pattern = re.compile("(.+)".join(map(re.escape, old.split("*"))), re.I)
        return lambda c: new.replace("*", m[1]) if (m := pattern.fullmatch(values.text(c))) else c
    matches = filters.matcher(old)
    return lambda cell: new if matches(cell) else cell


def _converter(how: str) -> Callable[[Any], Any]:
    def convert(cell: Any) -> Any:
        if how.startswith(BLANKS):
            return how.removeprefix(BLANKS) if values.is_missing(cell) else cell
        if how == SWAPPED:
            dated = isinstance(cell, date) and cell.day <= 12
            return date(cell.year, cell.day, cell.month).isoformat() if dated else cell
        return dates.iso(day) if (day := dates.decoded(cell, how)) else cell

    return convert


def _fill_down(table: Table, column: Column, condition: str) -> None:
    """Give each undated patient who meets a condition the date of the nearest dated row above."""
    if (chosen := filters.parse(table, condition)) is None:
        raise InputError(table.about(f'"{condition}" names no column. Mend '), Use("correct"), ".")
    dated = ~column.blank()
    person = np.arange(len(table))
    if table.has("patient"):
        ids = table.first("patient")
        person = np.where(ids.blank(), person + len(table), ids.codes)
    rows = np.flatnonzero(chosen.passing(table) & ~np.isin(person, person[dated]))
    rows = np.sort(rows[np.unique(person[rows], return_index=True)[1]])
    if len(rows) and dated.any():
        above = np.maximum.accumulate(np.where(dated, np.arange(len(table)), dated.argmax()))
        codes = column.codes.copy()
        codes[rows] = codes[above[rows]]
        table.replace(replace(column, codes=codes))
        note = f"the date of the row above stands in for a blank in {table.places(rows)}."
        table.findings.note(table.about(note))


def codings(column: Column) -> Iterator[Choice]:
    """The ways in which most of a column's numbers could be dates."""
    for coding in dates.CODINGS:
        days = [day for cell in column.distinct if (day := dates.decoded(cell, coding))]
        if 2 * len(days) > len(column.distinct):
            span = f"{dates.said(min(days))} to {dates.said(max(days))}"
            yield mending(f"They are {coding}, from {span}", column, coding)


def for_dates(column: Column, bad: list[Any]) -> Iterator[Choice]:
    """Ways to read a few `bad` cells among dates."""
    if len(bad) > _MOST_OFFERED:
        return
    texts = list(map(values.text, bad))
    if (
        texts == [values.text(column[0])]
        and texts[0][:1].isalpha()
        and (column.codes == 0).sum() < 2
    ):
        yield filters.keeping("Skip that row, as more headings", column, texts, equal=False)
    months = [dates.month(_UNKNOWN_DAY.sub("", text.lower())) for text in texts]
    if any(months):
        middles = [f"{t}={dates.iso(m + 14)}" for t, m in zip(texts, months, strict=True) if m]
        yield Choice("Take the 15th where the day is missing", {"correct": middles})
    elif not any("=" in text or text in ("0", "1") for text in texts):
        shown = listing(map(values.shown, texts), 3)
        yield Choice(f"Take {shown} for no date", {"correct": "|".join(texts) + "="})
