"""What became of a table's rows and columns, for the account of what was read."""

from __future__ import annotations

import numpy as np

from recruitxl.reading.audit.evidence import Reading
from recruitxl.reading.cells import values
from recruitxl.reading.guess import vocabulary as known
from recruitxl.reading.records import centres
from recruitxl.reading.tables import filters
from recruitxl.reading.tables.table import Table
from recruitxl.trial.parts import Tally

_MOST_LABELS = 6


def rule(reading: Reading) -> str:
    """What was counted, in a phrase that can follow "counting"."""
    table, used = reading.table, reading.table.used
    kind = "running totals" if table.options.cumulative else "numbers"
    if reading.is_log:
        when = next(used[role] for role in ("date", "week", "month") if role in used)
        said = f'{"people" if "patient" in used else "rows"} with a date under "{when}"'
    elif "recruited" in used:
        said = f'the {kind} under "{used["recruited"]}"'
    elif reading.records is not None:
        said = f"the {kind} for each {reading.records.period}"
    else:
        return ""
    return f"{said}, where {' and '.join(table.conditions)}" if table.conditions else said


def tally(reading: Reading) -> Tally:
    """What became of each row of the main table."""
    table, records, trial = reading.table, reading.records, reading.trial
    rows = np.ones(len(table), bool)
    if records is not None and trial.census is not None:
        rows = np.bincount(records.row, minlength=len(table)) > 0
        seen = records.first <= trial.census.toordinal()
        early = np.bincount(records.row[seen], minlength=len(table)) > 0
        table.set_aside(rows & ~early, "after the census")
        rows = early
    if not reading.is_log:
        kept = centres.of_rows(table, trial.names) >= 0
        table.set_aside(rows & ~kept, "a centre that has not opened and is not due to")
        rows &= kept
    return Tally(read=table.read, used=int(rows.sum()), left_out=dict(table.left_out))


def unused(*tables: Table | None) -> tuple[str, ...]:
    """The headings that played no part."""
    headings = (
        column.heading
        for table in tables
        if table is not None
        for filtered in [filters.columns_named(table)]
        for column in table.unused()
        if column.heading in table.headings or any(map(values.text, column.distinct))
        if column.index not in filtered
    )
    return tuple(dict.fromkeys(headings))


def splits(reading: Reading) -> dict[str, dict[str, int]]:
    """The patients counted under each label of the unused columns that split a log."""
    table, records, census = reading.table, reading.records, reading.trial.census
    if not reading.is_log or records is None or census is None:
        return {}
    counted = np.zeros(len(table), bool)
    counted[records.row[records.first <= census.toordinal()]] = True
    split: dict[str, dict[str, int]] = {}
    for column in table.unused():
        if len(column.distinct) > 2 * _MOST_LABELS or column.holds_dates():
            continue
        own = filters.by_patient(table, column).where(counted)
        if not 1 < len(own.distinct) <= min(_MOST_LABELS, len(own.codes) / 2):
            continue
        labels = split[column.heading] = {}
        for cell, times in zip(own.distinct, np.bincount(own.codes).tolist(), strict=True):
            # What only one row says, beyond a yes or no, may be a remark that names a patient.
            shared = times > 1 or values.is_missing(cell) or known.answers([cell])
            label = (values.text(cell)[:40] or "blank") if shared else "other"
            labels[label] = labels.get(label, 0) + times
    return split
