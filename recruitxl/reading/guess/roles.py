"""Which column plays which role, by its heading and the cells below it."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from recruitxl.reading.cells import dates, headings, values
from recruitxl.reading.cells.periods import is_period
from recruitxl.reading.findings import Findings
from recruitxl.reading.formats.sheet import Sheet
from recruitxl.reading.options import Options
from recruitxl.reading.tables import grids, locate
from recruitxl.reading.tables.table import Column, Table

_PERSONS_ID = re.compile(r"\w*(subj|patient|participant)\w*(id|identifier)|\w{0,3}p(at)?id")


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
    _pass_over_blanks(table)
    _find_wordy_id(table)
    _pass_over_traits(table)
    for name, given in options.named.items():
        if not given:
            table.roles.pop(name, None)
    for index in table.asked_for():
        for name in {"centre", "recruited"} & {*table.roles}:
            table.roles[name] = [(r, i) for r, i in table.roles[name] if r < 0 or i != index]
    table.periods = grids.period_columns(table)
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
    sample = table.column(index).sample(60)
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
    """A long heading over dates may give randomisation where the plain ones give only less.

    One that is understood only in part is taken if it dates the same rows as they do, or if there
    is no other. Otherwise it is a rule of counting to be asked about.
    """
    best = table.rank("date")
    taken = {index for found in table.roles.values() for _, index in found}
    for index, heading in enumerate(table.headings if best > 0 else ()):
        rank = None if index in taken else headings.date_rank(heading)
        if rank is None or rank >= best or not table.column(index).holds_dates():
            continue
        same = best >= headings.SCREENED or np.array_equal(
            table.column(index).blank(), table.first("date").blank()
        )
        if headings.wordy_date(heading) is not None or (same and not table.has("recruited")):
            table.roles.setdefault("date", []).append((rank, index))


def _find_wordy_id(table: Table) -> None:
    """A heading such as "Subject name or identifier" is the id, if no value is at two centres."""
    for column in () if table.has("patient") or table.has("recruited") else table.spare():
        if _PERSONS_ID.fullmatch(headings.squashed(column.heading)) and len(column.distinct) > 5:
            if not (table.has("centre") and table.first("centre").varies_within(column.codes)):
                table.roles["patient"] = [(3, column.index)]
            return


def _pass_over_traits(table: Table) -> None:
    """In a log, a heading that suits a centre or a count may only describe the patient."""
    if not table.has("date", headings.VAGUE) or not table.has("centre"):
        return

    def fits(role: str, column: Column) -> bool:
        if role == "centre":
            return len(table.roles[role]) == 1 or not any(map(values.answer, column.sample()))
        if role == "recruited":
            return not column.sample() or any(
                values.number(c, ".") is not None for c in column.sample()
            )
        # A centre has one opening, though a row or two may be mistyped.
        pairs = np.unique(
            (table.first("centre").codes * len(table) + column.codes)[~column.blank()]
        )
        dates_each = np.unique(pairs // len(table), return_counts=True)[1]
        dated = any(
            len(values.text(cell)) > 4 and re.search(r"\d", str(cell)) for cell in column.sample()
        )
        return column.is_empty() or (
            dated and 2 * (dates_each > 1).sum() <= max(len(dates_each), 2)
        )

    for role in ("centre", "recruited", "opened"):
        own = table.roles.get(role, [])
        table.roles[role] = [(r, i) for r, i in own if r < 0 or fits(role, table.column(i))]
        if role == "centre":
            table.roles[role] = table.roles[role] or own


def _pass_over_blanks(table: Table) -> None:
    """An empty column gives no centre or id. `Table.pick` asks about the other roles."""
    for role in {"centre", "patient"} & {*table.roles}:
        own = table.roles[role]
        filled = [(rank, i) for rank, i in own if rank < 0 or not table.column(i).is_empty()]
        table.roles[role] = filled if len(table) else own


def _find_hospital_number(table: Table) -> None:
    """A "Hospital number" is the patient's own, if another column holds far fewer centres."""
    found = table.roles.get("centre", [])
    for rank, index in found if len(found) > 1 and table.has("date") else ():
        if rank == 0 and headings.squashed(table.headings[index]).startswith("hosp"):
            own, when = table.column(index), table.first("date")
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


def _counts_or_times(cells: list[Any]) -> bool:
    texts = [values.text(cell) for cell in cells if not values.is_missing(cell)]
    return bool(texts) and all(re.fullmatch(r"\d{1,3}|\d\d?:\d\d.*", text) for text in texts)
