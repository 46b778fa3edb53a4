"""Narrow a table to the rows that are about recruits, before its shape is read."""

from __future__ import annotations

from copy import copy
from dataclasses import replace

from recruitxl.errors import InputError, Message, Use
from recruitxl.reading.cells import values
from recruitxl.reading.findings import listing
from recruitxl.reading.guess import detect, measures, rules, visits
from recruitxl.reading.layout import CENTRES, COUNTS, GRID, LOG
from recruitxl.reading.tables import filters, mends
from recruitxl.reading.tables.table import Column, Table


def select(table: Table, listed: Table | None) -> Table:
    """Apply corrections and filters, and settle the rule. The result is a copy with every row."""
    for each in (table,) if listed is None else (table, listed):
        mends.correct(each)
    whole = copy(table)
    if table.options.where:
        _filter(table, listed)
    if table.shape in (CENTRES, COUNTS, GRID):
        measures.keep_recruits(table)
    if table.options.layout:
        for text in table.rows:
            filters.drop(table, ~filters.required(table, text), "another kind of row")
    elif table.shape in (LOG, None):
        visits.keep_randomisations(table)
    whole.roles = table.roles
    if len(table) < len(whole):
        # The row of totals was for all the rows.
        table.grand = None
    if not table.options.layout:
        # A period may show only when the rows have several.
        if table.shape is None or (len(table) < len(whole) and table.shape not in (LOG, GRID)):
            table.shape = detect.shape(table)
        if table.shape == LOG:
            rules.obey_plain_marks(table)
    return whole


def _filter(table: Table, listed: Table | None) -> None:
    """A filter works on the table that has its column, and on both if it picks out centres."""
    own, theirs = [], []
    for text in table.options.where:
        mine = filters.parse(table, text)
        other = filters.parse(listed, text) if listed is not None else None
        if not mine and not other:
            tables = (each for each in (table, listed) if each is not None)
            known = (values.shown(h) for each in tables for h in each.headings if h)
            found = (
                f"Give {listing(known, 40, 'or')}" if table.header.score else "Check the headings"
            )
            raise InputError(
                table.about(
                    Message(
                        Use("where"),
                        f" names no column, or does not compare with = or !=. {found}.",
                    )
                )
            )
        if listed is not None and mine and (twin := _same_centres(table, mine, listed)):
            theirs.append(twin)
            other = None
        own += [mine] if mine else []
        # The list need not hold a centre that is being left out.
        if mine and mine.index in table.best("centre") and not mine.equal:
            continue
        if listed is not None and other and (not mine or _is_shared(table, mine, listed, other)):
            theirs.append(other)
    filters.keep(table, own)
    if listed is not None and theirs and listed.has("centre") and table.has("centre"):
        before = _centres(listed)
        filters.keep(listed, theirs)
        gone = before - _centres(listed)
        place = table.first("centre")
        unwanted = place.each(lambda cell: values.key(values.text(cell)) in gone)
        table.drop(unwanted, "at a centre that was left out of the list")


def _same_centres(table: Table, mine: filters.Filter, listed: Table) -> filters.Filter | None:
    """A filter that names centres, as it applies to the list, whatever the heading is there."""
    if not listed.has("centre") or mine.index not in (i for _, i in table.roles.get("centre", ())):
        return None
    for _, index in listed.roles["centre"]:
        if any(map(filters.matcher(mine.wanted), listed.column(index).distinct)):
            return replace(mine, index=index, heading=listed.labels[index])
    return None


def _keys(column: Column) -> set[str]:
    return {values.key(values.text(cell)) for cell in column.distinct} - {""}


def _centres(listed: Table) -> set[str]:
    return set().union(*(_keys(listed.column(index)) for _, index in listed.roles["centre"]))


def _is_shared(table: Table, mine: filters.Filter, listed: Table, other: filters.Filter) -> bool:
    """Whether both tables' columns say the same of centres. A patient's "Status" does not."""
    if not table.has("centre"):
        return False
    centre, column = table.first("centre"), table.column(mine.index)
    constant = not column.varies_within(centre.codes)
    return constant and bool(_keys(column) & _keys(listed.column(other.index)))
