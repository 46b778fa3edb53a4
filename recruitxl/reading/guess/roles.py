"""Which column plays which role, by its heading and the cells below it."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from recruitxl.reading.cells import dates, headings, periods, values
from recruitxl.reading.cells.periods import is_period
from recruitxl.reading.findings import Findings
from recruitxl.reading.formats.sheet import Sheet
from recruitxl.reading.options import Options
from recruitxl.reading.tables import locate
from recruitxl.reading.tables.table import Table


def headed(sheet: Sheet, found: locate.Header, options: Options) -> Table:
    """The table under these headings, with its columns' roles."""
    table = Table(sheet, found, options, Findings())
    for index, cell in enumerate(found.cells):
        if role := _role(table, index, cell):
            table.roles.setdefault(role[0], []).append((role[1], index))
    for name in ("date", "opened", "planned", "closed"):
        _prefer_dates(table, name)
    _find_wordy_date(table)
    _find_hospital_number(table)
    for name, given in options.named.items():
        if not given:
            table.roles.pop(name, None)
    for index in table.asked_for():
        for name in {"centre", "recruited"} & {*table.roles}:
            table.roles[name] = [(r, i) for r, i in table.roles[name] if r < 0 or i != index]
    table.periods = _periods(table)
    return table


def _role(table: Table, index: int, cell: Any) -> tuple[str, int] | None:
    """The role of a heading, settled by the cells below where its words leave a doubt."""
    named = table.labels[index] != table.headings[index] and table.options.columns
    found = locate.role(table.labels[index], table.options) if named else None
    found = found if found and found[1] < 0 else locate.role(cell, table.options)
    if found is None or found[1] < 0:
        return found
    name, rank = found
    if name not in ("event", "opened", "closed", "planned"):
        return found
    sample = [v for v in table.column(index).distinct[:60] if not values.is_missing(v)]
    dated = sum(dates.day(v) is not None or is_period(v) for v in sample)
    answers = sum(values.answer(v) is not None for v in sample)
    if name == "event":
        return _event(table, sample, dated, answers), rank
    if name != "planned" and 2 * answers >= len(sample) > dated == 0:
        return f"is {name}", rank
    # "Planned" alone may head the number of patients that each centre promised.
    return None if rank > headings.VAGUE and not dated else found


def _prefer_dates(table: Table, role: str) -> None:
    """Beside a column of dates, "Active" may count patients and "Time" give the hour."""
    found = table.roles.get(role, [])
    if len(found) > 1:
        samples = {each: table.column(each[1]).distinct[:60] for each in found}
        kept = [each for each in found if each[0] < 0 or not _counts_or_times(samples[each])]
        if any(dates.day(cell) for each in kept for cell in samples[each]):
            table.roles[role] = kept


def _find_wordy_date(table: Table) -> None:
    """A long heading over dates may give randomisation where the plain ones give only less."""
    best = table.rank("date")
    taken = {index for found in table.roles.values() for _, index in found}
    for index, heading in enumerate(table.headings if best > 0 else ()):
        rank = None if index in taken else headings.wordy_date(heading)
        if rank is not None and rank < best and table.column(index).holds_dates():
            table.roles.setdefault("date", []).append((rank, index))


def _find_hospital_number(table: Table) -> None:
    """A "Hospital number" is the patient's own, if another column holds far fewer centres."""
    found = table.roles.get("centre", [])
    for rank, index in found if len(found) > 1 and table.has("date") else ():
        if rank == 0 and headings.squashed(table.headings[index]).startswith("hosp"):
            own, when = table.column(index), table.column(table.best("date")[0])
            fewest = min(len(table.column(i).distinct) for _, i in found)
            days = len(np.unique(own.codes * len(table) + when.codes))
            if 2 * fewest < len(own.distinct) > 0.9 * days and not table.has("recruited"):
                table.roles["centre"] = [each for each in found if each[1] != index]
                table.roles.setdefault("patient", []).append((3, index))
                return


def _event(table: Table, sample: list[Any], dated: int, answers: int) -> str:
    """Whether a column headed, say, "Randomised" holds dates, counts or a yes or no."""
    found = [role for cell in table.header.cells if (role := locate.role(cell, table.options))]
    logged = any(name == "patient" and rank < headings.VAGUE for name, rank in found)
    # Another heading may give the date: a second event, or one that says so.
    timed = sum(name in ("date", "event", "month", "week") for name, _ in found) > 1
    counted = sum(values.number(v, ".") is not None and not is_period(v) for v in sample)
    if dated >= max(counted, 1):
        return "date"
    if (logged or timed) and 2 * answers >= len(sample) > 0:
        return "is event"
    return "date" if logged and not (sample and timed) else "recruited"


def _periods(table: Table) -> list[int]:
    """The columns of a grid. A quarter or year among months is their subtotal, or sums up
    the time before them."""
    cells = {i: c for i, c in enumerate(table.header.cells) if not locate.role(c, table.options)}
    short = [i for i, cell in cells.items() if periods.is_short(cell)]
    yearless = [i for i, cell in cells.items() if periods.lacks_year(cell)]
    if table.has("year") and len(yearless) > max(len(short), 2):
        # Quarters among months are their subtotals.
        return [i for i in yearless if table.headings[i].lower() in dates.MONTHS] or yearless
    long = {i: both for i, cell in cells.items() if (both := periods.ends(cell))}
    months = {i: (dates.month(a) or 0, dates.month(b) or 0) for i, (a, b) in long.items()}
    if short:
        labels = (periods.bare(cells[i]) for i in short)
        days = (dates.month(c) or dates.week(c) or dates.day(c) for c in labels)
        begin = min(day if isinstance(day, int) else 0 for day in days)
        return sorted({*short, *(i for i, (_, b) in months.items() if 0 < b < begin - 27)})
    if table.has("recruited") and (table.has("opened") or table.has("exposure")):
        # These totals need no more, and the census may well lie inside a long period.
        return []
    spans = set(months.values())
    return [
        i
        for i, (a, b) in months.items()
        if not any(a <= c and d <= b and (a, b) != (c, d) for c, d in spans)
    ]


def _counts_or_times(cells: list[Any]) -> bool:
    texts = [values.text(cell) for cell in cells if not values.is_missing(cell)]
    return bool(texts) and all(re.fullmatch(r"\d{1,3}|\d\d?:\d\d.*", text) for text in texts)
