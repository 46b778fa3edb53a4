"""Keep each patient's randomisation, in a log that has a row for each visit or event."""

from __future__ import annotations

import re
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from recruitxl.reading.cells import dates, headings, values
from recruitxl.reading.findings import Question
from recruitxl.reading.guess import rules
from recruitxl.reading.shapes import per_patient
from recruitxl.reading.tables import filters, mends
from recruitxl.reading.tables.columns import rough_days
from recruitxl.reading.tables.table import Column, Table
from recruitxl.trial import Floats, Ints

VISIT = re.compile(r"visit|event|folder|timepoint|milestone|transaction|activity|decod", re.I)
_JOINED = tuple(map(re.compile, (r"\brandomi[sz]|\brand\b", r"\benrol|\binclusion")))
_BESIDE = re.compile(r"\b(pre|post|no[nt]|re|un|after|before|since|from|error|fail\w*|cancel\w*)\b")
_ITS_DATE = re.compile(r"vis|event|form|status|transaction|activity|milestone|^(sv|ds)st|^date")


def _joined(column: Column) -> list[bool]:
    """Which labels say that this is the visit at which a patient joined."""
    labels = [values.text(cell).lower().replace("_", " ") for cell in column.distinct]
    for words in _JOINED:
        found = [bool(words.search(label)) and not _BESIDE.search(label) for label in labels]
        if any(found):
            break
    return found


def _several_days(person: Ints, day: Floats) -> NDArray[np.bool_]:
    """For each person with a date, whether they have more than one."""
    pairs = np.unique(person[day > 0] * 10**7 + day[day > 0].astype(np.int64))
    return np.unique(pairs // 10**7, return_counts=True)[1] > 1


def keep_randomisations(table: Table) -> None:
    """Leave out the other visits; or ask which it is, if no label says."""
    if not table.has("centre") or not table.has("patient", headings.VAGUE + 1):
        return
    if len(table.first("patient").distinct) == len(table):
        return _date_the_visit(table, [])
    kinds = [c for c in table.unused() if len(c.distinct) <= 200 and c.index not in _roles(table)]
    _date_the_visit(table, kinds)
    if not table.has("date"):
        return None
    person, day = per_patient.persons(table), rough_days(table, table.first("date"))
    for column, _, noes in rules.plain_marks(table):
        if noes and not table.accepts(column.heading):
            day[filters.Filter.of(column, noes).passing(table)] = np.nan
    several = _several_days(person, day)
    kinds.sort(
        key=lambda c: (not VISIT.search(c.heading), values.number(c.distinct[0]) is not None)
    )
    for column in kinds:
        named = VISIT.search(column.heading) is not None
        found = _joined(column)
        kept = column.spread(found)
        needed = several.any() or (named and table.rank("date") >= headings.VAGUE)
        once = (day[kept] > 0).any() and not _several_days(person[kept], day[kept]).any()
        if needed and once and not kept.all():
            return _keep(table, column, found)
    for column in (
        kinds if several.any() and not mends.is_earliest(table, table.first("date")) else ()
    ):
        if VISIT.search(column.heading) or 2 * several.sum() > len(several):
            _ask(table, column, person, day)
    return None


def _roles(table: Table) -> set[int]:
    return {i for role, found in table.roles.items() if role != "status" for _, i in found}


def _date_the_visit(table: Table, kinds: list[Column]) -> None:
    """A heading such as "Visit date" gives the date of randomisation only beside such a visit."""
    if table.has("date", headings.CONSENTED) or "date" in table.options.named:
        return
    kinds = kinds or [column for column in table.spare() if len(column.distinct) == 1]
    others = [column for column in table.spare() if column.holds_dates()]
    if len(others) == 1 and not table.has("date") and any(any(_joined(c)) for c in kinds):
        # The only date, if it changes from row to row of a patient, is that of the row's event.
        several = _several_days(per_patient.persons(table), rough_days(table, others[0]))
        if 2 * several.sum() > len(several):
            table.roles.setdefault("date", []).append((headings.VAGUE, others[0].index))
            return
    dated = [
        column.index
        for column in table.spare()
        if _ITS_DATE.search(headings.squashed(column.heading))
        and not re.search("birth|last|next|plan|sched|expect|end|creat|modif", column.heading, re.I)
        and any(map(dates.day, column.distinct[:20]))
    ]
    if dated and any(any(_joined(column)) for column in kinds if VISIT.search(column.heading)):
        table.roles.setdefault("date", []).extend((headings.VAGUE, index) for index in dated)


def _keep(table: Table, column: Column, found: list[bool]) -> None:
    table.used["visit"] = column.heading
    table.rows.append(str(filters.Filter.of(column, compress(column.distinct, found))))
    filters.drop(table, ~filters.required(table, table.rows[-1]), "another visit")
    table.findings.note(table.about(f"only the rows where {table.conditions[-1]} count."))


def _ask(table: Table, column: Column, person: Ints, day: Floats) -> None:
    """Offer the earliest usual kinds of row that no patient has on two days."""
    began = np.full(person.max() + 1, np.inf)
    np.fmin.at(began, person, day)
    waits = {}
    for code, cell in enumerate(column.distinct):
        rows = (column.codes == code) & (day > 0)
        if (
            rows.any()
            and not table.names_patient(cell)
            and not _several_days(person[rows], day[rows]).any()
        ):
            rare = 4 * len(np.unique(person[rows])) < np.isfinite(began).sum()
            waits[values.text(cell)] = rare, float(np.mean(day[rows] - began[person[rows]]))
    if len(waits) > 1 and 2 * len(waits) <= len(table) and not any(map(dates.day, waits)):
        raise Question(
            f"{table.where('', column)}: patients have several dates. Which row is that of "
            "their randomisation?",
            [
                *(
                    filters.keeping(f"The one with {values.shown(label)}", column, [label])
                    for label in sorted(waits, key=waits.__getitem__)[:5]
                ),
                mends.mending("Each patient's earliest", table.first("date"), mends.EARLIEST),
            ],
            of_total=True,
        )
