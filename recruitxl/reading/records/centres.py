"""What a table says of each centre: when it opened, was meant to, closes, and its status."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from recruitxl.errors import Choice, Message, Use
from recruitxl.reading.cells import dates, headings, values
from recruitxl.reading.findings import Question, listing
from recruitxl.reading.formats.packed import factorise
from recruitxl.reading.tables import columns, filters, implied, mends
from recruitxl.reading.tables.table import Column, Table, naming
from recruitxl.trial import Floats, Ints

# NOT_OPEN may mean "not yet" or "no longer": whether the centre has had patients tells which.
UNSAID, UNKNOWN, OPEN, NOT_YET, NOT_OPEN, STOPPED = range(6)
# The first match decides, so "not yet recruiting" and "active, not recruiting" are not open.
_STATUSES = (
    (NOT_YET, r"not yet|not (activated|initiated|started)|\bpre\b|\bpend|plann|await|to be|soon"),
    (STOPPED, r"clos|terminat|withdr|suspen|hold|paus|stop|drop|cancel|declin|ended|halt"),
    (STOPPED, r"^((recruitment|enroll?ment) )?complet|deactiv|no longer|finish|discont|follow.?up"),
    (NOT_OPEN, r"\b(in|non.?)activ|\bno[tn] (open|activ|recruit|enrol|randomi)"),
    (NOT_YET, r"set.?up|start.?up|select|feasib|identif|qualif|contract|submit|opening"),
    (OPEN, r"activ(e|ated)|open|recruiting|enroll?ing|randomi[sz]ing|ongoing|live|initiated"),
)
_SAYS_STOPPED = re.compile(r"\b(closed|suspended|paused|on hold|terminated)\b", re.I)


@dataclass(frozen=True, eq=False)
class Centres:
    """One entry a centre. Days are ordinals, NaN where there is none; `row` is its first row."""

    names: list[str]
    opened: Floats
    planned: Floats
    closed: Floats
    status: Ints
    row: Ints
    table: Table

    def refuse(self, bad: NDArray[np.bool_], why: Callable[[int], str]) -> None:
        """Record a problem for each marked centre."""
        self.table.findings.each(
            bad,
            self.table.at[self.row],
            lambda c: (
                f"{self.table.where(self.table.place(self.row[c]))}: "
                f"centre {self.names[c]} {why(c)}"
            ),
        )


def _status(cell: Any) -> int:
    if values.is_missing(cell):
        return UNSAID
    text = values.text(cell).lower().replace("_", " ")
    return next((status for status, words in _STATUSES if re.search(words, text)), UNKNOWN)


def _statuses(table: Table, patients: bool) -> Ints:
    """Each row's status. In a patient log only a heading that names the centre is the centre's."""
    status = np.zeros(len(table), np.int64)
    if column := table.optional("status", 1 if patients else 2):
        status = column.each(_status, np.int64)
        if unknown := [values.shown(c) for c in column.distinct if _status(c) == UNKNOWN]:
            table.findings.note(
                table.about(
                    f'{listing(unknown)} in "{column.heading}" was not understood, so the dates '
                    "alone say whether those centres are open."
                )
            )
    if not patients:
        for role, stops in (("is opened", False), ("is closed", True)):
            if column := table.optional(role):
                answers = column.each(values.answer, object)
                status[answers == stops] = STOPPED if stops else NOT_OPEN
    return status


def _numbered(table: Table) -> Column:
    """The rows' numbers, which stand for the names where a table has none."""
    names = [table.place(row).split()[-1] for row in range(len(table))]
    return Column(0, "", names, np.arange(len(table)))


def _identify(table: Table) -> tuple[list[str], Ints]:
    """The centres of a table that has one row for each."""
    if not table.has("centre"):
        return columns.centre_ids(table, _numbered(table))
    column = table.pick("centre")
    names, centre = columns.centre_ids(table, column)
    refuse_nameless(table, column, centre < 0)
    if "parts" in table.used:
        return names, centre
    first = _first_rows(centre, len(names))
    again = (centre >= 0) & (np.append(first, 0)[centre] != np.arange(len(table)))
    if again.any() and (same := implied.repeated(table)).any():
        if not table.has("recruited"):
            table.findings.note(
                table.about(f"{table.places(np.flatnonzero(same))}: a repeated row was read once.")
            )
            again &= ~same
        table.findings.offer([implied.ONCE] if table.has("recruited") else [])
    table.findings.each(
        again,
        table.at,
        lambda row: (
            f"{table.where(table.places((first[centre[row]], row)))}: centre "
            f"{names[centre[row]]} is listed twice. Keep one row for it, as "
            + Message(Use("where"), " can, or give each its own id.")
        ),
    )
    return names, centre


def refuse_nameless(table: Table, column: Column, bad: NDArray[np.bool_]) -> None:
    """Record a problem for each marked row, which has no centre."""
    if (bad & column.blank()).any():
        other = mends.mending("Count them as one more centre", column, f"{mends.BLANKS}Unknown")
        table.findings.offer([other, filters.keeping("Leave them out", column, [""], equal=False)])
    table.refuse(
        bad & ~column.each(values.is_error),
        column,
        lambda row: 'there is no centre. Give one; or, if the row is a total, write "Total".',
    )


def _first_rows(centre: Ints, size: int) -> Ints:
    first = np.full(size + 1, len(centre))
    np.minimum.at(first, centre, np.arange(len(centre)))
    return first[:-1]


def _agreed(table: Table, column: Column, days: Floats, names: list[str], centre: Ints) -> Floats:
    """Each centre's day, where every row of the centre may repeat it."""
    giver = _first_rows(np.where(days > 0, centre, -1), len(names))
    agreed = np.append(days, np.nan)[giver]
    agreed[centre[(days < 0) & (centre >= 0)]] = -1
    mine = np.append(agreed, -1)[centre]
    table.findings.each(
        (days > 0) & (mine > 0) & (days != mine),
        table.at,
        lambda row: (
            f"{table.where(table.places((giver[centre[row]], row)), column)}: centre "
            f"{names[centre[row]]} has both {dates.said(mine[row])} and {dates.said(days[row])}. "
            "Keep one."
        ),
    )
    return agreed


def read(
    table: Table,
    ids: tuple[list[str], Ints] | None = None,
    *,
    patients: bool = False,
    dated: bool = True,
) -> Centres:
    """The centres of a table with one row for each, or, given their `ids`, with many rows."""
    names, centre = ids or _identify(table)
    found = {}
    for role in ("opened", "planned", "closed"):
        # Beside patients or periods, a bare "Start" or "End" is theirs and not the centre's.
        below = headings.VAGUE if ids else headings.SCREENED
        column = table.optional(role, below) if dated else None
        if patients and role == "closed" and column and not _of_centre(table, column):
            column = None
            del table.used[role]
        found[role] = np.full(len(names), np.nan)
        if column:
            days = columns.days(table, column, open_ended=role != "opened")
            found[role] = _agreed(table, column, days, names, centre)
    status = np.zeros(len(names) + 1, np.int64)
    said = _statuses(table, patients)
    status[centre[said > 0]] = said[said > 0]
    rows = _first_rows(centre, len(names))
    centres = Centres(names, **found, status=status[:-1], row=rows, table=table)
    centres.refuse(
        (centres.closed > 0) & (centres.closed < centres.opened),
        lambda c: (
            f"closes on {dates.said(centres.closed[c])}, before it opens on "
            f"{dates.said(centres.opened[c])}. Correct one of the dates."
        ),
    )
    if not patients:
        _note_unread(table)
        _note_comments(centres, centre)
    _note_pooled(table, names, centre)
    return centres


def _of_centre(table: Table, column: Column) -> bool:
    """Whether a closing date in a patient log is the centre's, and not the patient's own."""
    if re.match(headings.SITE, headings.squashed(column.heading)) or table.rank("closed") < 0:
        return True
    if "opened" in table.used:
        table.findings.note(
            table.about(
                f'"{column.heading}" was read as each centre\'s closing date. If it is the '
                "patient's own, give " + naming("closed", "") + " to leave it out."
            )
        )
    return "opened" in table.used


def _note_pooled(table: Table, names: list[str], centre: Ints) -> None:
    """Say so if one id serves in several countries."""
    for index, heading in enumerate(map(headings.squashed, table.headings)):
        if heading != "country" or table.labels[index] in table.used.values():
            continue
        column = table.column(index)
        labels = [values.key(values.text(cell)) for cell in column.distinct]
        kinds = column.spread(factorise(labels)[1], np.int64)
        rows = column.spread(map(bool, labels)) & (centre >= 0)
        pairs = np.unique(centre[rows] * len(table) + kinds[rows]) // len(table)
        if spread := [names[c] for c in np.flatnonzero(np.bincount(pairs) > 1)]:
            note = f"an id in several countries was read as one centre: {listing(spread)}."
            table.findings.note(table.about(note))


def _note_unread(table: Table) -> None:
    """A closing or planned date that goes unread would change the forecast without a word."""
    for column in table.spare():
        for role, hint in (
            ("closed", r"clos|deactiv|terminat|\bend\b"),
            ("planned", r"plan|expect"),
        ):
            if (
                role not in table.used
                and role not in table.options.named
                and re.search(hint, column.heading, re.I)
                and any(map(dates.day, column.distinct[:20]))
            ):
                table.findings.note(
                    table.about(
                        f'"{column.heading}" was not used. If it gives each centre\'s {role} '
                        f"{'opening ' * (role == 'planned')}date, add "
                        + naming(role, column.heading)
                        + "."
                    )
                )
                break


def _note_comments(centres: Centres, centre: Ints) -> None:
    """A tracker may say only in a comment, or a column of pauses, that a centre has stopped."""
    table = centres.table
    running = np.append(np.isnan(centres.closed) & (centres.status <= OPEN), False)[centre]
    for column in table.spare():
        said = column.each(lambda cell: _SAYS_STOPPED.search(values.text(cell)) is not None)
        if re.search(r"paus|suspen|\bhold", column.heading, re.I):
            said |= column.each(lambda cell: dates.day(cell) is not None)
        if names := [centres.names[c] for c in np.unique(centre[said & running])]:
            table.findings.note(
                table.about(
                    f'"{column.heading}" speaks of a stop at {listing(names)}, and was not used. '
                    'If recruitment there has ended, give the date in a column "Closed".'
                )
            )


def of_rows(table: Table, names: Sequence[str]) -> Ints:
    """The place among `names` of each row's centre, or -1."""
    places = {values.key(name): place for place, name in enumerate(names)}
    column = table.taken("centre") or _numbered(table)
    return column.each(lambda cell: places.get(values.key(values.text(cell)), -1), np.int64)


def match(
    listed: Centres, table: Table, names: list[str], rows: Ints, needed: NDArray[np.bool_]
) -> Ints:
    """The place in a centre list of each of a table's centres, or -1.

    `rows` holds a row of each, for the message about one that is `needed` and not listed.
    """
    places = {values.key(name): place for place, name in enumerate(listed.names)}
    found = np.array([places.get(values.key(name), -1) for name in names], np.int64)
    pairs = (
        (listed.names[place], name) for place, name in zip(found, names, strict=True) if place >= 0
    )
    columns.note_spellings(table, [pair for pair in pairs if pair[0] != pair[1]])

    def why(c: int) -> str:
        alike = (n for n in listed.names if _unpadded(n) == _unpadded(names[c]))
        hint = next((f" The list has {n}, but ids are compared as text." for n in alike), "")
        return (
            f"{table.where(table.place(rows[c]))}: centre {names[c]} is not in "
            f"{listed.table.sheet.name or 'the list of centres'}. Add it, or correct its id"
            + Message(" with ", Use("correct", f"{names[c]}=RIGHT"), f".{hint}")
        )

    missing = np.flatnonzero(needed & (found < 0)).tolist()
    if 0 < len(missing) <= min(8, len(names) // 2) and table.has("centre"):
        table.findings.stop_if_any()
        absent = [names[c] for c in missing]
        near = [f"{name}={like}" for name in absent if (like := _nearest(name, listed.names))]
        mend = [Choice("Correct the spelling", {"correct": near})] if near else []
        column = table.first("centre")
        leave = filters.keeping("Leave out their patients", column, absent, equal=False)
        raise Question(Message.joined("\n", map(why, missing)), [*mend, leave], of_total=not near)
    table.findings.each(needed & (found < 0), table.at[rows], why)
    return found


def _nearest(name: str, listed: Sequence[str]) -> str | None:
    """The listed name that is most like this one. Numbers must be the same."""

    def numbers(text: str) -> list[str]:
        return [digits.lstrip("0") for digits in re.findall(r"\d+", text)]

    alike = {each.casefold(): each for each in listed if numbers(each) == numbers(name)}
    starts = [each for each in alike if name.casefold().startswith(f"{each} ")]
    close = get_close_matches(name.casefold(), alike, 1, 0 if name.isdigit() else 0.75) or starts
    return alike[close[0]] if close else None


def _unpadded(name: str) -> str:
    return name.lstrip("0").removesuffix(".0")


def _disagreement(role: str, mine: Floats, theirs: Floats, c: int) -> str:
    return (
        f"has the {role} date {dates.said(mine[c])}, but the list of centres has "
        f"{dates.said(theirs[c])}. Correct one."
    )


def merged(listed: Centres, own: Centres, places: Ints) -> Centres:
    """A centre list with whatever the table of patients adds to it. The two must agree."""
    known = places >= 0
    mended = {}
    for role in ("opened", "planned", "closed"):
        days, mine = getattr(listed, role).copy(), getattr(own, role)
        theirs = np.append(days, np.nan)[places]
        own.refuse(
            (mine > 0) & (theirs > 0) & (mine != theirs),
            partial(_disagreement, role, mine, theirs),
        )
        days[places[known]] = np.where(np.isnan(theirs), mine, theirs)[known]
        mended[role] = days
    status = listed.status.copy()
    status[places[known]] = np.where(
        status[places[known]] > OPEN, status[places[known]], own.status[known]
    )
    return replace(listed, status=status, **mended)
