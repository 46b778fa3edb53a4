"""Read a patient log: each person counts once, and only if they were randomised."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from itertools import compress, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from recruitxl import words
from recruitxl.errors import Choice
from recruitxl.reading.cells import dates, headings, periods, values
from recruitxl.reading.formats.packed import factorise
from recruitxl.reading.records import centres
from recruitxl.reading.records.dated import Records
from recruitxl.reading.shapes import follow_up
from recruitxl.reading.tables import columns, filters, mends
from recruitxl.reading.tables.spans import spans_of
from recruitxl.reading.tables.table import Column, Table, naming
from recruitxl.trial import Floats, Ints

_NO_ID = values.MISSING | {"#n/a", "#ref!", "?", "tba", "tbc", "tbd", "pending", "unknown"}
# A log that is longer than this is not typed, so its ids are spelt in one way.
_MOST_RESPELT = 5000
_LIKE_ID = re.compile(r"(id|no|nr|num|number|code)$|mrn|visit|event")


def _people(table: Table) -> tuple[Column | None, Ints]:
    """The column of patient ids, and a number for each row's person: -1 where the id is blank."""
    if not table.has("patient"):
        return None, np.full(len(table), -1)
    # Two kinds of id, such as a screening and a subject number, are no question: take the fuller.
    candidates = [table.column(index) for index in table.best("patient")]
    column = max(candidates, key=lambda each: len(each.distinct))
    if (
        table.rank("patient") > headings.VAGUE
        and 2 * len(column.distinct) <= len(table.first("centre").distinct) + 1
    ):
        # "Study ID" is the trial's own name here.
        return None, np.full(len(table), -1)
    table.used["patient"] = column.heading
    ids, codes = column.distinct, column.codes
    joined = "|".join(ids) if table.sheet.separator else " "
    if not re.fullmatch(r"[-0-9A-Z_|/.]*|[-0-9a-z_|/.]*", joined):
        ids, merged = factorise([values.key(values.text(cell)) for cell in ids])
        codes = merged[codes]
    blanks = {*_NO_ID, *map(str.upper, _NO_ID)}.intersection(ids)
    return column, np.where(np.isin(codes, [ids.index(blank) for blank in blanks]), -1, codes)


def persons(table: Table) -> Ints:
    """A number for each row's person, which is its own where the row has no id."""
    person = _people(table)[1]
    person = np.where(person < 0, len(table) + np.arange(len(table)), person)
    place = table.first("centre")
    centre = np.where(place.each(lambda cell: not values.text(cell)), -1, place.codes)
    return _one_centre_each(table, person, centre, np.ones(len(table), bool))[0]


def _numbered_within_centres(person: Ints, centre: Ints) -> bool:
    """Whether ids recur across centres too widely to be a few patients who were entered twice."""
    size = int(centre.max(initial=0)) + 1
    pairs = np.unique(person * size + centre)
    who, where = np.divmod(pairs, size)
    spread = np.bincount(who)
    sharing = len(np.unique(where[spread[who] > 1]))
    widely = (spread > 1).sum() > 1 or spread.max(initial=0) > 2
    return bool(widely and 2 * sharing > len(np.unique(where)))


def _days(table: Table, when: Column) -> tuple[str, Floats, Floats]:
    """The first and last day on which each row's patient can have joined."""
    sample = when.sample(50)
    if not table.has("date") or (sample and all(map(dates.month, sample))):
        return spans_of(table, when)

    def private(cell: Any) -> bool:
        prose = re.findall(r"[^\W\d]{3,}", values.text(cell).lower())
        return len({*prose} - {*dates.MONTHS, "not", "done", "known"}) > 1

    days = columns.days(table, when, private=private)
    seen = np.unique(days[days > 0]).astype(np.int64).tolist()
    # A spreadsheet stores "Jan 2026" as 1 Jan 2026.
    if len(seen) > 3 and periods.rhythm(seen) == "month":
        return spans_of(table, when)
    return "day", days, days


def read(table: Table) -> Records:
    """The randomised patients of a log."""
    place = table.pick("centre")
    _refuse_shifted(table, place)
    names, centre = columns.centre_ids(table, place)
    when = table.pick(next(role for role in ("date", "week", "month") if table.has(role)))
    follow_up.ask_if_events(table, when)
    ids, person = _people(table)
    period, first, last = _days(table, when)
    failed = np.zeros(len(table), bool)
    for text in table.rule:
        failed |= ~filters.required(table, text)
    joined = (last > 0) & ~failed
    anonymous = person < 0
    person = np.where(anonymous, len(table) + np.arange(len(table)), person)
    people = len(table)
    rows = np.flatnonzero(joined)
    if ids and len(ids.distinct) <= _MOST_RESPELT:
        person = _respelt(table, ids, person, centre, last, rows[~anonymous[rows]])
    if ids and np.bincount(person).max(initial=0) > 1:
        person, centre, within = _one_centre_each(table, person, centre, joined)
        if within:
            table.findings.note(
                "The same patient ids occur at several centres, so they were taken to be numbered "
                "within each centre."
            )
        people = len(np.unique(person))
        rows = _once_each(table, when, person, centre, last, rows)
    centres.refuse_nameless(table, place, joined & (centre < 0))
    left = np.bincount(rows, minlength=len(table)) == 0
    again = left & (np.bincount(person[rows], minlength=2 * len(table))[person] > 0)
    table.set_aside(again, "another row of a patient who was counted")
    table.set_aside(left & ~again & failed, "marked as not randomised")
    table.set_aside(left & ~again & ~failed, "no date")
    _note(table, when, people, len(rows), int((anonymous & joined).sum()) if ids else 0)
    followed = follow_up.read(table, person, rows, first, last)
    latest = followed.latest if followed and follow_up.is_named(table) else 0
    return Records(
        shape="patient log",
        period=period,
        centres=centres.read(table, (names, centre), patients=True),
        centre=centre[rows],
        first=first[rows],
        last=last[rows],
        count=np.ones(len(rows), np.int64),
        row=rows,
        filled=float(last[rows].max(initial=max(latest, 0))),
        follow_up=followed,
        undated=left & ~again & ~failed,
        where=lambda record: table.where(table.place(rows[record]), when),
    )


def _refuse_shifted(table: Table, place: Column) -> None:
    """A row whose cells have slipped would make a centre of a patient's id, and print it."""
    if not table.has("patient") or len(place.distinct) < 2:
        return
    ids, times = table.first("patient"), np.bincount(place.codes)
    forms = Counter(map(values.form, ids.distinct[:200]))
    usual = {values.form(cell) for cell in compress(place.distinct, times > 1)}
    like_ids = {shape for shape, seen in forms.items() if seen > 2 and "9" in shape} - usual
    suspect = place.each(lambda cell: values.form(cell) in like_ids) & (times[place.codes] == 1)
    rows = [row for row in np.flatnonzero(suspect).tolist() if forms[values.form(ids[row])] <= 2]
    if rows and usual:
        why = "this looks like a patient's id, so the row's cells may have slipped. Put them back."
        table.refuse(np.isin(np.arange(len(table)), rows), place, lambda row: why)
        patterns = (values.form(place[row]).replace("9", "*") for row in rows)
        if any(shown := [re.sub(r"\*+", "*", p) for p in patterns if p.strip("*")]):
            table.findings.offer(
                [filters.keeping("Leave out those rows", place, shown, equal=False)]
            )
        table.findings.stop_if_any()


def _respelt(
    table: Table, ids: Column, person: Ints, centre: Ints, day: Floats, rows: Ints
) -> Ints:
    """Ids such as 01-007 and 01007, or 007 and 7, are one person if centre and date agree too."""
    rows = rows[np.sort(np.unique(person[rows] * 10**6 + centre[rows], return_index=True)[1])]
    entry = centre[rows] * 10**7 + day[rows]
    _, same, times = np.unique(entry, return_inverse=True, return_counts=True)
    seen: dict[tuple[int, Any], int] = {}
    person, merged = person.copy(), []
    for place in np.flatnonzero(times[same] > 1).tolist():
        row = int(rows[place])
        parts = re.findall(r"\d+|[^\W\d_]+", values.text(ids[row]).casefold())
        for spelling in ("".join(parts), tuple(part.lstrip("0") for part in parts)):
            first = seen.setdefault((same[place], spelling), row)
            if person[first] != person[row]:
                person[(person == person[row]) & (centre == centre[row])] = person[first]
                merged.append(row)
    if merged:
        table.findings.note(
            table.about(
                f"{table.places(merged)}: an earlier row has the same centre, date and id, but "
                "for punctuation or leading zeros, and was taken for the same patient."
            )
        )
    return person


def _one_centre_each(
    table: Table, person: Ints, centre: Ints, joined: NDArray[np.bool_]
) -> tuple[Ints, Ints, bool]:
    """Tell apart people who share a number, or else give a person's centre to all their rows.

    The last result says that people did share numbers.
    """
    placed = centre >= 0
    sure = placed & joined
    if table.rank("patient") != 0 and _numbered_within_centres(person[sure], centre[sure]):
        return np.unique(person * (centre.max() + 2) + centre, return_inverse=True)[1], centre, True
    lowest, highest = np.full(2 * len(table), len(table)), np.full(2 * len(table), -1)
    np.minimum.at(lowest, person[placed], centre[placed])
    np.maximum.at(highest, person[placed], centre[placed])
    return person, np.where(~placed & (lowest == highest)[person], highest[person], centre), False


def _once_each(
    table: Table, when: Column, person: Ints, centre: Ints, day: Floats, rows: Ints
) -> Ints:
    """The first of each patient's dated rows. The others must agree, or be known to be later."""
    if mends.is_earliest(table, when):
        rows = rows[np.argsort(day[rows], kind="stable")]
        table.conditions.append("each one's earliest date is taken")
        return np.sort(rows[np.unique(person[rows], return_index=True)[1]])
    _, firsts, own = np.unique(person[rows], return_index=True, return_inverse=True)
    lead = rows[firsts][own]

    def why(i: int) -> str:
        moved = centre[rows[i]] != centre[lead[i]]
        days = f"two dates, {dates.said(day[lead[i]])} and {dates.said(day[rows[i]])}"
        return (
            f"{table.where(table.places((lead[i], rows[i])), None if moved else when)}: "
            f"one patient has {'two centres' if moved else days}. "
            "Keep the one of their randomisation."
        )

    differs = (centre[rows] != centre[lead]) | (day[rows] != day[lead])
    if differs.any():
        table.findings.offer(islice(_versions(table, person, centre, day, rows), 4))
        table.findings.offer([mends.mending("Take each patient's earliest", when, mends.EARLIEST)])
        if table.rank("patient") > 2:
            table.findings.offer([Choice("Each row is a patient", {"columns": {"patient": None}})])
    table.findings.each(differs, table.at[rows], why)
    return np.sort(rows[firsts])


def _versions(
    table: Table, person: Ints, centre: Ints, day: Floats, rows: Ints
) -> Iterator[Choice]:
    """Ways to leave each patient one centre and date, by a flag such as "Active" on a few rows."""

    def entries(some: Ints) -> Ints:
        found = np.unique(np.column_stack([person[some], centre[some], day[some]]), axis=0)
        return np.bincount(found[:, 0].astype(np.int64), minlength=person.max() + 1)

    torn = entries(rows) > 1
    for column in table.unused():
        own = column.codes[rows]
        if len(column.distinct) > 3 or len(table) < 10 or column.holds_dates():
            continue
        for code, cell in enumerate(column.distinct):
            rare = 3 * (own == code).sum() <= len(own)
            if rare and (entries(rows[own != code])[torn] == 1).all():
                meaning = f'Leave out the rows with {values.shown(cell)} in "{column.heading}"'
                if len(values.text(cell).split()) <= 2:
                    yield filters.keeping(meaning, column, [cell], equal=False)


def _note(table: Table, when: Column, people: int, patients: int, anonymous: int) -> None:
    note = table.findings.note
    if people < len(table):
        who = "1 person" if people == 1 else f"{people:,} people"
        note(f"The {len(table):,} rows are about {who}. Each was counted only once.")
    if left := people - patients:
        who = "1 person was" if left == 1 else f"{left:,} people were"
        note(
            f'{who} never randomised (no date in "{when.heading}", or marked so), and not counted.'
        )
    if anonymous:
        note(f"{words.count(anonymous, 'row')} with no patient id counted as one patient each.")
    if "patient" not in {*table.used, *table.options.named} and not table.options.layout:
        for column in table.spare():
            if len(column.distinct) < len(table) and _LIKE_ID.search(
                headings.squashed(column.heading)
            ):
                note(
                    "Each dated row was counted as one patient. If a patient can have several "
                    "rows, name the column of their ids with " + naming("patient") + "."
                )
