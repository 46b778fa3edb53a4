"""Read a column of labels as months, weeks or days."""

from __future__ import annotations

import re
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np

from recruitxl import words
from recruitxl.errors import Choice, InputError
from recruitxl.reading.cells import dates, periods, values
from recruitxl.reading.findings import Question, listing
from recruitxl.reading.formats.packed import factorise
from recruitxl.reading.tables import columns
from recruitxl.reading.tables.table import Column, Table
from recruitxl.trial import Floats, Ints


def _settled(table: Table, labels: list[Any]) -> list[Any]:
    """Write out labels such as 01/02/2026, where only one order makes them months or weeks."""
    parsed = [dates.day(label) for label in labels]
    readings = [each for each in parsed if isinstance(each, dict)]
    if len(readings) < 2 or table.options.date_order:
        return labels
    orders = [
        order
        for order in columns.possible_orders(readings)
        if all(order in each for each in readings)
        and periods.rhythm([each[order] for each in readings]) != "day"
    ]
    if len(orders) != 1:
        return labels
    return [
        dates.iso(each[orders[0]]) if isinstance(each, dict) else label
        for label, each in zip(labels, parsed, strict=True)
    ]


def _from_days(table: Table, column: Column, days: list[int], role: str) -> periods.Spans:
    """The periods that dates stand for. `role` is what the heading calls them, or "grid"."""
    rhythm = periods.rhythm(days)
    sides = {periods.side(each) for each in (column.heading, *column.distinct)} - {None}
    distinct = len(set(days))
    if rhythm == "month" and role != "week" and (role != "date" or distinct > 1):
        if role == "date":
            table.findings.note(f'Each date in "{column.heading}" was taken for its whole month.')
        return periods.months(days)
    if len({day % 7 for day in days}) == 1 and (
        role == "week" or sides or distinct > (3 if role == "date" else 1)
    ):
        if len(sides) != 1:
            table.findings.note(
                "Each date was taken as the first day of its week. If it is the last, write "
                '"Week ending" in the heading.'
            )
        return periods.weeks(days, ending=sides == {"last"})
    spans = periods.Spans("day", days, days)
    if role != "date" and (role != "grid" or 1 not in np.diff(sorted(days))):
        raise InputError(
            f"{table.where('', column)}: {listing(map(dates.said, sorted(set(days))), most=4)} do "
            "not mark regular months or weeks. Write months like 2026-06, or date each week by "
            "its first day."
        )
    return spans


def spans_of(table: Table, column: Column, role: str = "") -> tuple[str, Floats, Floats]:
    """The kind of period in a column, and each row's first and last day (NaN blank, -1 bad)."""
    role = role or next(name for name, heading in table.used.items() if heading == column.heading)
    if role in ("month", "week") and table.has("year"):
        column = _with_year(table, column, table.pick("year"), role)
    ends = _ends(table, column)
    rest = [None if both else label for label, both in zip(column.distinct, ends, strict=True)]
    period, first, last = _short(table, replace(column, distinct=rest), role)
    if any(ends):
        sides = (replace(column, distinct=[both and both[i] for both in ends]) for i in (0, 1))
        _, start, end = between(table, *sides)
        first, last = np.fmax(first, start), np.fmax(last, end)
        return _kind(first, last), first, last
    if period == "month" and re.search("quarter|qtr", column.heading, re.I):
        return "quarter", *_quarters(column.heading, first, last)
    return period, first, last


def _ends(table: Table, column: Column) -> list[tuple[str, str] | None]:
    """The two ends of each label that is not of one month, week or day."""
    month = table.options.year_starts
    ends = [periods.ends(label, month or 4) for label in column.distinct]
    long = [
        label
        for label, both in zip(column.distinct, ends, strict=True)
        if both and not periods.is_short(label)
    ]
    financial = [label for label in long if periods.ends(label, 1) != periods.ends(label, 4)]
    if financial:
        _year_starts(table, column, financial[0])
    # Among financial years, 2011-12 is one too; among months it is December.
    return ends if long else [None] * len(ends)


def _year_starts(table: Table, column: Column, label: Any) -> int:
    """The first month of the financial year, which only the user can give."""
    if table.options.year_starts is None:
        raise Question(
            f"{table.where('', column)}: {values.shown(label)} is in a financial year. "
            "In which month does that start? Any month's number can be given.",
            [Choice(words.MONTHS[m - 1], {"year_starts": m}) for m in (4, 7, 10, 1)],
        )
    return table.options.year_starts


def _quarters(heading: str, first: Floats, last: Floats) -> tuple[Floats, Floats]:
    """The quarters that are labelled by their first or their last month."""
    months = {date.fromordinal(int(day)).month % 3 for day in np.unique(first[first > 0])}
    starting = re.search("start|begin", heading, re.I)
    ending = re.search("end", heading, re.I) or (months == {0} and not starting)
    first, last = first.copy(), last.copy()
    for day in np.unique(first[first > 0]).tolist():
        same = first == day
        if ending:
            first[same] = periods.months([int(day) - 45]).first[0]
        else:
            last[same] = dates.month_end(int(day) + 75)
    return first, last


def _kind(first: Floats, last: Floats) -> str:
    good = (first > 0) & (last >= first)
    spans = np.unique((first[good] * 10**7 + last[good]).astype(np.int64)).tolist()
    return periods.kind([divmod(span, 10**7) for span in spans]) if spans else "month"


def bounds(table: Table, column: Column, *, last: bool, open_ended: bool = False) -> Floats:
    """Each row's day. A month stands for its first day, or for its `last`."""
    cells = [
        dates.iso(dates.month_end(month) if last else month)
        if (month := dates.month(cell))
        else cell
        for cell in column.distinct
    ]
    return columns.days(table, replace(column, distinct=cells), open_ended=open_ended)


def between(table: Table, start: Column, end: Column) -> tuple[str, Floats, Floats]:
    """As `spans_of`, for periods that are given by both their ends."""
    try:
        last, first = bounds(table, end, last=True), bounds(table, start, last=False)
    except Question:
        # The other end may show which way round day and month are.
        first, last = bounds(table, start, last=False), bounds(table, end, last=True)
    table.refuse(np.isnan(first) & (last > 0), start, lambda row: "give the period's first day.")
    table.refuse((last > 0) & (last < first), end, lambda row: "the period ends before it starts.")
    last[~(first > 0) & (last > 0) | (last < first)] = -1
    good = last > 0
    if np.isin(last[good], first[good]).sum() > np.isin(last[good] + 1, first[good]).sum() and (
        (last > first)[good].all()
    ):
        table.findings.note("Each period ends on the day that the next starts, so it stops before.")
        last[good] -= 1
    return _kind(first, last), first, last


def up_to(table: Table, end: Column, centre: Ints) -> tuple[str, Floats, Floats]:
    """As `spans_of`, for periods that each run on from their centre's last.

    A centre's first is taken to start where the table's previous period ends.
    """
    last = bounds(table, end, last=True)
    table.findings.stop_if_any()
    days = np.unique(last[last > 0])
    if not len(days):
        return "month", last, last
    step = np.diff(days)[:1].sum() or 1
    start = days[:1] - step
    if periods.rhythm(days.astype(int).tolist()) == "month" and step > 1:
        start = np.array([dates.month_end(int(start[0]) - 10)])
    before = np.append(start, days)[np.searchsorted(days, np.nan_to_num(last))]
    order = np.lexsort((last, centre))
    follows = (np.diff(centre[order]) == 0) & (np.diff(last[order]) > 0)
    before[order[1:][follows]] = last[order[:-1][follows]]
    return _kind(before + 1, last), before + 1, last


def _short(table: Table, column: Column, role: str) -> tuple[str, Floats, Floats]:
    given = column
    labels = _settled(table, [periods.bare(label) for label in column.distinct])
    named = [(dates.month(label), dates.week(label)) for label in labels]
    plain = [None if any(found) else label for label, found in zip(labels, named, strict=True)]
    days = columns.days(table, replace(column, distinct=plain))
    in_months = column.spread((month or np.nan for month, _ in named), float)
    in_weeks = column.spread((week or np.nan for _, week in named), float)
    marks = np.fmax(days, np.fmax(in_months, in_weeks))
    good = marks > 0
    if not good.any():
        return "month", marks, marks
    distinct, index = np.unique(marks[good].astype(np.int64), return_inverse=True)
    if (in_months > 0).any():
        role = "month"
    elif (in_weeks > 0).any():
        role, given = "week", replace(given, heading="Week starting")
    spans = _from_days(table, given, distinct.tolist(), role)
    first, last = marks.copy(), marks.copy()
    first[good], last[good] = np.array(spans.first)[index], np.array(spans.last)[index]
    return spans.period, first, last


def _with_year(table: Table, column: Column, year: Column, role: str) -> Column:
    """Join a column of years to one of month names or of month or week numbers."""
    quarter = re.fullmatch("quarter|qtr", column.heading, re.I)
    mark = "W" if role == "week" else "Q" if quarter else ""
    headed = re.match("fi|fy", year.heading, re.I)

    def joined(label: Any, own: Any) -> Any:
        if periods.is_period(label) or periods.is_year(label) or values.is_missing(label):
            return label
        own = f"FY{values.text(own)}" if headed and periods.is_year(own) else values.text(own)
        month = dates.MONTHS.get(values.text(label).lower())
        if month and periods.ends(own, 1) != periods.ends(own, 4):
            starts = _year_starts(table, year, own)
            first = (periods.ends(own, starts) or "0")[0]
            return f"{int(first[:4]) + (month < starts)}-{month:02}"
        return f"{own}-{mark}{values.text(label).removeprefix(mark)}"

    pairs, codes = factorise(list(zip(column.codes.tolist(), year.codes.tolist(), strict=True)))
    labels = [joined(column.distinct[own], year.distinct[other]) for own, other in pairs]
    return replace(column, distinct=labels, codes=codes)


def refuse_longer_periods(table: Table, period: str, first: Floats) -> None:
    """Months that lie three apart may each stand for a quarter, and do not say which."""
    starts = np.unique(first[first > 0]).astype(np.int64).tolist()
    if period not in ("week", "month") or len(starts) < 3:
        return
    if (step := periods.step(periods.Spans(period, starts, starts))) > 1:
        table.findings.problem(
            table.about(
                f"the counts are {step} {period}s apart. If each covers all that time, name it "
                f"like Q1 2026, or give its ends in columns From and To; if not, add the {period}s "
                "between, with 0."
            )
        )
