"""Read counts that have one row for each centre and month, week or day."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import product

import numpy as np

from recruitxl.errors import Choice, Message, Use
from recruitxl.reading.cells import headings, periods
from recruitxl.reading.findings import Question
from recruitxl.reading.records import centres
from recruitxl.reading.records.dated import Records
from recruitxl.reading.shapes.running_totals import differenced, gains
from recruitxl.reading.tables import columns, implied, tidying
from recruitxl.reading.tables.spans import between, refuse_longer_periods, spans_of, up_to
from recruitxl.reading.tables.table import Column, Table
from recruitxl.trial import Floats, Ints

_PLAINLY_COUNTS = re.compile(r"n|(number|no|n)of.*|.*(count|number|s|ed)")


def _runs_with(centre: Ints, last: Floats, own: Floats, total: Floats) -> bool:
    """Whether `total` runs up `own`: for each centre, down the page, or for the whole trial."""
    period = np.unique(last, return_inverse=True)[1]
    whole = own.cumsum(), np.bincount(period, own).cumsum()[period]
    return bool((gains(centre, last, total) == own).all() or any((total == w).all() for w in whole))


def _counted(table: Table, centre: Ints, last: Floats) -> Column:
    """The column of counts. One that stands beside its own running total is in no doubt."""
    if table.options.cumulative or table.options.layout:
        return table.pick("recruited")
    best = table.best("recruited")
    numbers = {c.index: n for c in table.unused() if (n := columns.whole_numbers(c)) is not None}
    for one, other in product(best, numbers):
        for own, total in ((one, other), (other, one))[: 1 + (table.rank("recruited") >= 0)]:
            differ = one in numbers and (numbers[own] != numbers[total]).any()
            if differ and _runs_with(centre, last, numbers[own], numbers[total]):
                table.options = replace(table.options, cumulative=False)
                table.used |= {"recruited": table.labels[own], "running total": table.labels[total]}
                return table.column(own)
    return table.pick("recruited")


def read(table: Table) -> Records:
    """Counts with one row for each centre and period."""
    place = table.pick("centre")
    names, centre = columns.centre_ids(table, place)
    if table.has("from"):
        when = table.pick("to")
        period, first, last = between(table, table.pick("from"), when)
    elif role := next(filter(table.has, ("week", "month", "date")), None):
        when = table.pick(role)
        period, first, last = spans_of(table, when, role)
    else:
        when = table.pick("census")
        period, first, last = up_to(table, when, centre)
        table.roles = {role: found for role, found in table.roles.items() if role != "census"}
        table.used["date"] = table.used.pop("census")
        table.as_of = True
        if table.options.cumulative is None:
            table.options = replace(table.options, cumulative=True)
            table.findings.note(
                f'Each count was read as a running total up to its "{when.heading}". If it is '
                "only the gain since the last, give " + Message(Use("cumulative", False), ".")
            )
    # Each of a centre's parts has its own run of counts.
    series = centre
    if parts := table.taken("parts"):
        series = centre * len(table) + parts.codes
    counted = _counted(table, series, last)
    count = columns.numbers(table, counted, whole=True)
    centres.refuse_nameless(table, place, (centre < 0) & (count > 0))
    table.refuse(
        np.isnan(last) & (count > 0), when, lambda row: "these patients have no date. Give one."
    )
    _ask_if_log(table, counted, count, period)
    rows = np.flatnonzero((centre >= 0) & (last > 0))
    table.set_aside(~((centre >= 0) & (last > 0)), "no centre or period, and no patients")
    if (period != "day" or np.nanmax(count, initial=0) > 1) and not table.accepts("repeats"):
        order = rows[np.lexsort((first[rows], series[rows]))]
        lead, later = order[:-1], order[1:]
        twice = (series[lead] == series[later]) & (first[later] <= last[lead])
        if twice.any():
            table.findings.offer([implied.ONCE] if implied.repeated(table).any() else [])
            if (first[lead] == first[later])[twice].all() and not table.options.cumulative:
                table.findings.offer(
                    [Choice("Add them up", {"accept": "repeats", "cumulative": False})]
                )
        table.findings.each(
            twice,
            table.at[later],
            lambda i: (
                f"{table.where(table.places(sorted((lead[i], later[i]))))}: centre "
                f"{names[centre[later[i]]]} has two counts for "
                f"{periods.label(period, first[later[i]])}. Keep one, or add them up."
            ),
        )
    if len(blank := rows[np.isnan(count[rows])]):
        note = f'"{counted.heading}" is blank in {table.places(blank)}, which was read as none.'
        table.findings.note(table.about(note))
    refuse_longer_periods(table, period, first)
    if not table.options.cumulative:
        tidying.check_total(table, counted.index, float(np.nansum(count)))

    def where(record: int) -> str:
        return table.where(table.place(rows[record]), counted)

    own_count = differenced(table, series[rows], first[rows], last[rows], count[rows], where, rows)
    listed = centres.read(table, (names, centre))
    return as_records(listed, period, centre[rows], first[rows], last[rows], own_count, rows, where)


def as_records(
    listed: centres.Centres,
    period: str,
    centre: Ints,
    first: Floats,
    last: Floats,
    count: Floats,
    rows: Ints,
    where: Callable[[int], str],
) -> Records:
    filled = float(last[~np.isnan(count)].max(initial=0))
    whole = np.nan_to_num(count).astype(np.int64)
    shape = f"counts by {period}"
    return Records(shape, period, listed, centre, first, last, whole, rows, filled, where)


def _ask_if_log(table: Table, counted: Column, count: Floats, period: str) -> None:
    """Beside a date, "N" may number the rows, "Total" be a tally and "Randomisation" an arm."""
    numbered = table.rank("recruited") == headings.VAGUE and len(count) > 5
    numbered = numbered and bool((np.diff(count) == 1).all())
    plain = _PLAINLY_COUNTS.fullmatch(headings.squashed(counted.heading))
    said = plain or table.has("recruited", 0) or table.options.cumulative is not None
    daily = period == "day" and table.has("date", headings.VAGUE) and (count != 1).any()
    if numbered or (daily and not said):
        raise Question(
            f"{table.where('', counted)}: this may not be a count of each row's patients. Is it?",
            [
                Choice("It counts them", {"columns": {"recruited": counted.heading}}),
                Choice("Each row is one patient", {"columns": {"recruited": None}}),
            ],
            of_total=True,
        )
