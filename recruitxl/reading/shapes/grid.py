"""Read a grid of counts: a row for each centre and a column for each period."""

from __future__ import annotations

from dataclasses import replace
from datetime import date
from itertools import pairwise

import numpy as np

from recruitxl.errors import Choice, InputError, Message, Use
from recruitxl.reading.cells import dates, headings, periods, values
from recruitxl.reading.records import centres
from recruitxl.reading.records.dated import Records
from recruitxl.reading.shapes.per_period import as_records
from recruitxl.reading.shapes.running_totals import differenced
from recruitxl.reading.tables import columns, tidying
from recruitxl.reading.tables.spans import refuse_longer_periods, spans_of
from recruitxl.reading.tables.table import Column, Table, using
from recruitxl.trial import Floats, Ints


def read(table: Table) -> Records:
    """Counts with one row for each centre and one column for each period."""
    if periods.lacks_year(table.header.cells[table.periods[0]]):
        place = table.pick("centre")
        names, series = columns.centre_ids(table, place)
        centres.refuse_nameless(table, place, series < 0)
        listed = centres.read(table, (names, series))
        period, first, last = _by_year(table, series)
    else:
        listed, series = centres.read(table), np.arange(len(table))
        period, *ends = _grid_periods(table)
        first, last = (np.tile(days, len(table)) for days in ends)
    own = [table.column(index) for index in table.periods]
    grid = np.array([columns.numbers(table, column, whole=True) for column in own]).T
    for column, counts in zip(own, grid.T, strict=True):
        if any(values.text(cell).lower() in ("na", "n/a", "nan") for cell in column.distinct):
            table.findings.note(table.about("a count written as NA was read as no patients."))
        if not table.options.cumulative:
            tidying.check_total(table, column.index, float(np.nansum(counts)))
    table.findings.stop_if_any()
    table.used[period] = f"{own[0].heading} to {own[-1].heading}"
    rows, across = np.divmod(np.arange(grid.size), len(own))

    def where(record: int) -> str:
        return table.where(table.place(rows[record]), own[across[record]])

    count = grid.ravel()
    total = _row_totals(table)
    if table.options.cumulative or total is None or (total != np.nansum(grid, 1)).any():
        count = differenced(table, series[rows], first, last, count, where, rows)
        table.findings.stop_if_any()
    if total is not None:
        found = np.nansum(count.reshape(grid.shape), 1)
        column = table.pick("recruited")
        if (differs := ~np.isnan(total) & (total != found)).any():
            unused = Choice("Use the periods alone", {"columns": {"recruited": None}})
            table.findings.offer([unused, using("recruited", column)])
        table.refuse(
            differs,
            column,
            lambda row: (
                f"this is {total[row]:.0f}, but the {period}s add up to {found[row]:.0f}. "
                "Correct one, or say which to use."
            ),
        )
        table.used["total"] = table.used.pop("recruited")
    centre = centres.of_rows(table, listed.names)[rows]
    records = as_records(listed, period, centre, first, last, count, rows, where)
    # A grid has columns for its empty periods too, so it should begin with the first opening.
    return replace(records, slack=27)


def _row_totals(table: Table) -> Floats | None:
    if not table.has("recruited", headings.CONSENTED) or len(table.best("recruited")) > 1:
        return None
    column = table.first("recruited")
    total = column.each(lambda cell: values.number(cell, "."), float)
    # A total that was never calculated says nothing, and the periods do not need it.
    return None if np.isnan(total).all() else total


def _by_year(table: Table, centre: Ints) -> tuple[str, Floats, Floats]:
    """Each cell's period, where the rows give the years and the columns the months or quarters."""
    year = table.pick("year")
    again = np.ones(len(table), bool)
    again[np.unique(centre * len(table) + year.codes, return_index=True)[1]] = False
    table.refuse(again, year, lambda row: "this centre has a row for that year already.")
    names = [table.headings[index] for index in table.periods]
    if names[0].lower() in dates.MONTHS:
        return "month", *_months(table, year, [dates.MONTHS[name.lower()] for name in names])
    labels = [f"{name} {values.text(own)}" for own in year.distinct for name in names]
    codes = (year.codes[:, None] * len(names) + np.arange(len(names))).ravel()
    return spans_of(table.heading_row(len(codes)), Column(0, "the headings", labels, codes), "grid")


def _months(table: Table, year: Column, months: list[int]) -> tuple[Floats, Floats]:
    if len({*months}) < len(months):
        raise InputError(table.about("a month has two columns. Keep one, or add them up."))
    begins = table.options.year_starts or (1 if months == sorted(months) else months[0])
    found = [periods.ends(label, begins) for label in year.distinct]
    starts = year.spread((dates.month(both[0]) or 0 if both else 0 for both in found), np.int64)
    # A plain 2025 does not say whether a year from April starts or ends then.
    bad = np.array([not day or date.fromordinal(day).month != begins for day in starts.tolist()])
    bad |= year.each(lambda label: periods.ends(label, 1) != periods.ends(label, 4)) & (
        begins == 1 and not table.options.year_starts
    )
    remedy = Message(
        "If it does not start in January, write it like 2025/26 and give ", Use("year_starts"), "."
    )
    table.refuse(bad, year, lambda row: columns.complaint(year[row], "a clear year", remedy))
    table.findings.stop_if_any()
    days = (starts[:, None] + 31 * ((np.array(months) - begins) % 12)).ravel().tolist()
    spans = periods.months(days)
    return np.array(spans.first, float), np.array(spans.last, float)


def _grid_periods(table: Table) -> tuple[str, Floats, Floats]:
    """The period of each of a grid's columns."""
    labels = [table.header.cells[index] for index in table.periods]
    top = table.heading_row(len(labels))
    column = Column(0, "the headings", labels, np.arange(len(labels)))
    period, first, last = spans_of(top, column, "grid")
    table.findings.stop_if_any()
    table.date_order = table.date_order or top.date_order
    starts, times = np.unique(first, return_counts=True)
    for start in starts[times > 1]:
        label = periods.label(period, start)
        table.findings.problem(table.about(f"{label} has two columns. Keep one, or add them up."))
    order = np.argsort(first)
    for a, b in pairwise(order.tolist()):
        if first[a] < first[b] <= last[a]:
            both = f"{values.shown(labels[a])} and {values.shown(labels[b])}"
            table.findings.problem(table.about(f"{both} overlap. Keep one."))
    refuse_longer_periods(table, period, first)
    gaps = (np.sort(first)[1:] > np.sort(last)[:-1] + 1).any()
    if gaps and period != "day":
        table.findings.note(f"A {period} that has no column was read as one with no patients.")
    return period, first, last
