"""Give each centre its group, its cap and its number screened, from the columns named for them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from recruitxl import words
from recruitxl.errors import Message, Use
from recruitxl.reading.cells import dates, headings, values
from recruitxl.reading.records import centres
from recruitxl.reading.records.dated import Records
from recruitxl.reading.shapes import per_patient
from recruitxl.reading.tables import columns, filters, tidying
from recruitxl.reading.tables.table import Column, Table, naming
from recruitxl.trial import Floats, Group, Ints, Trial

_UNDECIDED = re.compile(
    r"(in |under |currently )?screening( ongoing)?|pending|consented|awaiting.*"
)
# So small a share of the screened hardly moves the pass rate.
_FEW_UNDECIDED = 0.02
_OFFERS = {
    "group": ("(site)?(country|region)(code|name)?|group", "forecast each at its own rate"),
    "cap": (
        "(site|centre|center|enroll?ment|recruitment)*(cap|limit)|contracted(patients)?"
        "|max(imum)?(patients|subjects|participants|enroll?ment|recruitment)",
        "stop each centre at its cap",
    ),
    "screened": ("", "get the pass rate and the number still to screen"),
}


def added(
    trial: Trial, main: Table, listed: Table | None, whole: Table, records: Records | None
) -> Trial:
    """The trial with what was asked for. `whole` is the main table before any filter."""
    tables = [main, *([listed] if listed else [])]
    if found := list(_named(tables, "group")):
        trial = _grouped(trial, found)
    if found := list(_named(tables, "cap")):
        caps = _agreed(trial, found, _caps, lambda cap: f"has the cap {cap:.0f}", "cap")
        trial = replace(trial, cap=np.array([np.inf if cap is None else cap for cap in caps]))
    if found := list(_named(tables, "screened")):
        trial = replace(trial, screened=_screened(trial, *found[0], main, whole, records))
    main.findings.stop_if_any()
    for table in tables:
        _offer(trial, table, records if table is main else None)
    return trial


def _named(tables: Sequence[Table], role: str) -> Iterator[tuple[Table, Column]]:
    for table in tables:
        for name in table.options.named.get(role, ()):
            if (index := table.find(name)) is not None:
                table.used[role] = table.labels[index]
                column = table.column(index)
                yield table, tidying.fill_merged(table, column) if role == "group" else column


def _agreed(
    trial: Trial,
    found: list[tuple[Table, Column]],
    read: Callable[[Table, Column], list[Any]],
    said: Callable[[Any], str],
    noun: str,
) -> list[Any]:
    """Each centre's one value, or None. `read` gives a value or None for each distinct cell."""
    held: dict[int, tuple[Any, Table, int]] = {}
    for table, column in found:
        cells, centre = read(table, column), centres.of_rows(table, trial.names)
        rows = np.unique(centre * len(cells) + column.codes, return_index=True)[1]
        for row in np.sort(rows).tolist():
            if (value := cells[column.codes[row]]) is None or centre[row] < 0:
                continue
            first, source, place = held.setdefault(int(centre[row]), (value, table, row))
            if values.key(values.text(first)) != values.key(values.text(value)):
                other = "" if source is table else f" of {source.sheet.name or 'the data'}"
                table.findings.problem(
                    f"{table.where(table.place(row), column)}: centre {trial.names[centre[row]]} "
                    f"{said(value)} here but {said(first)} in {source.place(place)}{other}. "
                    f"Give each centre one {noun}.",
                    int(table.at[row]),
                )
    return [held[c][0] if c in held else None for c in range(len(trial))]


def _groups(table: Table, column: Column) -> list[str | None]:
    errors = column.each(values.is_error)
    table.refuse(errors, column, lambda row: columns.complaint(column[row], "a group", ""))
    names = map(values.text, column.distinct)
    return [None if columns.is_nameless(name) else name for name in names]


def _grouped(trial: Trial, found: list[tuple[Table, Column]]) -> Trial:
    names = _agreed(trial, found, _groups, lambda name: f'is in "{name}"', "group")
    table, column = found[-1]
    centre = centres.of_rows(table, trial.names)
    for c in (c for c, name in enumerate(names) if name is None):
        place = next((table.place(int(row)) for row in np.flatnonzero(centre == c)), "")
        table.findings.problem(
            f"{table.where(place, column)}: centre {trial.names[c]} has no group. Give it one."
        )
    table.findings.stop_if_any()
    spellings = {values.key(name): name for name in reversed(names)}
    places = {key: n for n, key in enumerate(dict.fromkeys(map(values.key, names)))}
    group = np.array([places[values.key(name)] for name in names], np.int64)
    return replace(trial, group=group, groups=tuple(Group(spellings[key]) for key in places))


def _caps(table: Table, column: Column) -> list[float | None]:
    def is_none(cell: Any) -> bool:
        return values.is_missing(cell) or values.text(cell).lower() in ("no cap", "unlimited")

    plain = replace(column, distinct=[None if is_none(cell) else cell for cell in column.distinct])
    caps = np.full(len(column.distinct), np.nan)
    caps[column.codes] = columns.numbers(table, plain, whole=True, wanted="a number of patients")
    return [None if np.isnan(cap) else cap for cap in caps.tolist()]


def _screened(
    trial: Trial, table: Table, column: Column, main: Table, whole: Table, records: Records | None
) -> Floats:
    centre = centres.of_rows(table, trial.names)
    census = trial.census.toordinal() if trial.census else 0
    if table is main and records is not None and records.shape == "patient log":
        return _screened_people(trial, main, whole, whole.column(column.index), records, census)
    counts = columns.numbers(table, column, whole=True, wanted="a number of people")
    known = (centre >= 0) & ~np.isnan(counts)
    if table is main and records is not None and not table.periods:
        known &= np.isin(np.arange(len(table)), records.row[records.first <= census])
    screened = np.full(len(trial), np.nan)
    screened[centre[known]] = 0
    (np.maximum if table.options.cumulative else np.add).at(screened, centre[known], counts[known])
    for c in np.flatnonzero(screened < trial.recruited):
        table.findings.problem(
            f"{table.where(table.place(int((centre == c).argmax())), column)}: centre "
            f"{trial.names[c]} screened {screened[c]:.0f} but recruited {trial.recruited[c]}. "
            "Count the recruits among those screened."
        )
    return screened


def _screened_people(
    trial: Trial, main: Table, whole: Table, column: Column, records: Records, census: int
) -> Floats:
    """Each centre's recruits, and the people whom it had screened and turned away by the census."""
    whole.replace(filters.by_patient(whole, whole.first("centre")))
    centre, person = centres.of_rows(whole, trial.names), per_patient.persons(whole)
    dated = 2 * sum(dates.day(cell) is not None for cell in column.sample()) > len(column.sample())
    if dated and (headings.role(column.heading) or ("",))[0] != "patient":
        days = columns.days(whole, column)
        seen = days <= census
    else:
        days = np.full(len(whole), np.nan)
        seen = column.each(lambda c: not values.is_missing(c) and not values.is_no(c))
    joined = np.isin(person, person[np.searchsorted(whole.at, main.at[records.row])])
    later = main.at[records.row[records.first > census]]
    undecided = np.isin(person, person[np.searchsorted(whole.at, later)])
    unexplained = np.ones(len(whole), bool)
    for index, heading in enumerate(whole.headings):
        if re.search("status|outcome|result", heading, re.I):
            each = whole.column(index)
            unexplained &= each.blank()
            waiting = each.each(lambda c: _UNDECIDED.fullmatch(values.text(c).lower()) is not None)
            undecided |= ~joined & ~np.isin(person, person[~waiting & ~each.blank()]) & waiting
    if left := len(np.unique(person[seen & undecided])):
        main.findings.note(
            f"{words.count(left, 'patient')} still in screening at the census did not count as "
            "screened."
        )
    if main.options.where:
        main.findings.note(
            Message("People whom ", Use("where"), " left out still count as screened.")
        )
    failed = seen & ~joined & ~undecided & (centre >= 0)
    waits = records.first - days[np.searchsorted(whole.at, main.at[records.row])]
    if len(waits := waits[waits >= 0]):
        usual = round(np.median(waits))
        recent = len(np.unique(person[failed & unexplained & (days > census - usual)]))
        if recent > _FEW_UNDECIDED * len(np.unique(person[seen])):
            main.findings.note(
                f"The failures include {words.count(recent, 'patient')} screened within the last "
                f"{words.count(usual, 'day')}, the usual wait for randomisation. If they are still "
                'in screening, the pass rate is too low: give them the status "In screening".'
            )
    firsts = np.unique(person[failed], return_index=True)[1]
    return trial.recruited + np.bincount(centre[failed][firsts], minlength=len(trial)).astype(float)


def _offer(trial: Trial, table: Table, records: Records | None) -> None:
    """Say how to use a column that looks like a group, a cap or the screened."""
    for index, label in enumerate(table.labels):
        rank = (headings.role(label) or ("", 0))[1]
        for role, (usual, purpose) in _OFFERS.items():
            fits = (
                re.fullmatch(usual, headings.squashed(label))
                if usual
                else rank == headings.SCREENED
            )
            if not fits or role in table.options.named or label in table.used.values():
                continue
            if _is_usable(role, table.column(index), centres.of_rows(table, trial.names), records):
                table.findings.note(
                    f'"{label}" was not used. To {purpose}, add ' + naming(role, label) + "."
                )


def _is_usable(role: str, column: Column, centre: Ints, records: Records | None) -> bool:
    filled = ~column.blank() & (centre >= 0)
    if role == "screened":
        logged = records is not None and records.shape == "patient log"
        return bool(filled.sum() > (len(records.row) if records and logged else 0))
    size, kinds = len(np.unique(centre[filled])), len(np.unique(column.codes[filled]))
    constant = len(np.unique(centre[filled] * len(column.distinct) + column.codes[filled])) == size
    return constant and (kinds > 1 if role == "group" else size > 0)
