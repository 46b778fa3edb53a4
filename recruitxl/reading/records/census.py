"""Settle the census: the one given, else the one that the file states, else its last day."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from recruitxl import words
from recruitxl.errors import Choice, InputError, Message, Use
from recruitxl.reading.cells import dates, periods, values
from recruitxl.reading.findings import Question, listing
from recruitxl.reading.records.dated import Records
from recruitxl.reading.tables.table import Table

_STATEMENT = re.compile(
    r"\b(?:as[ _-](?:of|at|on)|cut[ -]?off|data[ -]cut|census|snapshot"
    r"|(?:data|recruitment|enroll?ment|randomi[sz]ed|recruited|enrolled)"
    r" (?:through|up to|to|until))"
    r"(?: date)?(?: (?:on|of|is))?[ :=]+",
    re.I,
)


@dataclass(frozen=True)
class Census:
    """The census day, where it came from, and the day up to which the file says that it runs."""

    day: int
    origin: str
    stated: int | None = None


def _use(day: float) -> Use:
    return Use("census", dates.iso(day))


def one_day(value: Any, name: str, order: str | None = None, date1904: bool = False) -> int:
    """The day in an argument or a named cell."""
    cell = values.plain(value)
    days = _meanings(dates.day(cell, date1904), order)
    if len(days) != 1 or dates.is_placeholder(days[0]):
        why = "could be day first or month first" if len(days) > 1 else "is not a date"
        raise InputError(f"{name} is {values.shown(cell)}, which {why}. Write it like 2026-06-30.")
    return days[0]


def _meanings(found: int | dates.Readings | None, order: str | None) -> list[int]:
    if not isinstance(found, dict):
        return [found] if found else []
    if order in found:
        return [found[order]]
    return sorted({day for each, day in found.items() if each != "ymd"})


def _statements(table: Table) -> list[list[int]]:
    """What each "data as of" in the titles, headings, footnotes or a column may mean."""
    order = table.options.date_order or table.date_order
    lines = [" ".join(values.text(values.plain(cell)) for cell in row) for row in table.asides]
    found = []
    for line in (*lines, *table.headings):
        for statement in _STATEMENT.finditer(line):
            parts = line[statement.end() :][:80].split()
            for size in range(min(len(parts), 5), 0, -1):
                text = " ".join(parts[:size]).strip(".,;()[]")
                month = dates.month(text)
                day = dates.day(text, table.sheet.date1904) or (month and dates.month_end(month))
                if day:
                    found.append(_meanings(day, order))
                    break
    for index in table.best("census"):
        cells = table.column(index).distinct[:50]
        found += [_meanings(dates.day(cell, table.sheet.date1904), order) for cell in cells]
    return [days for days in found if days and not any(map(dates.is_placeholder, days))]


def stated(table: Table, given: int | None) -> int | None:
    """The day up to which the table says that its data run."""
    days = sorted({day for meanings in _statements(table) for day in meanings})
    if len(days) <= 1:
        return days[0] if days else None
    if given is None:
        raise InputError(
            table.about(
                f"the data could be as of {listing(map(dates.said, days), joint='or')}. "
                + Message("Say which, as in ", _use(days[-1]), ".")
            )
        )
    return given if given in days else None


def known(table: Table, given: int | None, named: int | None) -> Census | None:
    """The census that was given or stated. `named` is the one in a template's own cell."""
    own = named or stated(table, given)
    if given is not None:
        return Census(given, "given", given if table.accepts("census") else own)
    if own is None:
        return None
    if named is None:
        table.findings.note(f"The census is {dates.said(own)}, as the file states.")
    return Census(own, "stated in the file", own)


def of_records(records: Records, census: Census | None) -> Census:
    """The census of a log or of counts, which must not fall inside a count."""
    table, period = records.centres.table, records.period
    if census is None:
        census = _last_day(records)
    elif census.stated is not None and census.day > census.stated:
        table.findings.note(
            f"The data are as of {dates.said(census.stated)}, before the census "
            f"({dates.said(census.day)}). The days between count as days with no patients, which "
            "lowers the forecast."
        )
    elif period != "day" and census.day > records.filled > 0 and census.stated is None:
        table.findings.note(
            f"The counts end on {dates.said(records.filled)}, before the census "
            f"({dates.said(census.day)}). The days between count as days with no patients, which "
            "lowers the forecast."
        )
    some = records.count > 0
    split = some & (records.first <= census.day) & (census.day < records.last)
    if split.any():
        first, last = records.first[split][0], records.last[split][0]
        label = periods.label(period, first)
        text = table.about(
            f"the census ({dates.said(census.day)}) falls inside {label}, whose count may include "
            + Message("later patients. Give ", _use(first - 1), " or ", _use(last))
        )
        if (records.first[some] > census.day).any():
            raise InputError(text, ".")
        if census.day != census.stated:
            stop = Choice("The data stop at the census", {"accept": "census"})
            raise Question(text + "; or say that it does not.", [stop], of_total=True)
        table.findings.note(f"The count for {label} was taken to run only to the census.")
    return census


def _last_day(records: Records) -> Census:
    table, period = records.centres.table, records.period
    if records.filled <= 0:
        raise InputError(
            table.about("there is no patient and so no last date. Give "), Use("census"), "."
        )
    # Events may go on after the last patient.
    later = records.follow_up is not None and records.filled > records.last.max()
    began = records.first[records.last == records.filled].max(initial=0)
    if records.filled - began > 100 and not later:
        raise InputError(
            table.about(f"the last {period} may not be over. Give the last day covered as "),
            Use("census"),
            ".",
        )
    logged = records.shape == "patient log" and period == "day"
    origin = "the last patient's date" if logged else f"the end of the last {period}"
    origin = "the last date in the log" if later else origin
    advice = "the data run later" if period == "day" else f"that {period} is not complete"
    table.findings.note(
        f"No census was given, so it is {dates.said(records.filled)}, {origin}. "
        + Message("Give ", Use("census"), f" if {advice}.")
    )
    active = np.unique(records.last[records.count > 0])
    if len(active) and active[-1] < records.filled and period != "day":
        table.findings.note(
            f"Nobody was recruited after {dates.said(active[-1])}. If the later {period}s are "
            + Message("still to come, give ", _use(active[-1]), ".")
        )
    if len(active) > 1 and active[-1] - active[-2] > 300:
        record = int(np.flatnonzero((records.count > 0) & (records.last == active[-1]))[0])
        table.findings.note(
            f"{records.where(record)}: the last date is "
            f"{words.count(active[-1] - active[-2], 'day')} after any other, and it sets the "
            "census. Check its year."
        )
    return Census(int(records.filled), origin)
