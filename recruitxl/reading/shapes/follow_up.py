"""Read each patient's event, leaving and last contact from a log. No arm is read."""

from __future__ import annotations

import re
from copy import copy

import numpy as np

from recruitxl.errors import Choice, InputError, Message, Use
from recruitxl.reading.cells import dates, headings, values
from recruitxl.reading.findings import Findings, Question
from recruitxl.reading.tables import columns
from recruitxl.reading.tables.table import Column, Table
from recruitxl.trial import Floats, Ints
from recruitxl.trial.follow_up import FollowUp

# Only these headings are taken unasked. A "Date of death" may not be the trial's own event.
_HEADINGS = {
    "event": "(?:primary|first)?(?:event|endpoint)",
    "left": "left(?:study|trial)?|withdr[ae]w(?:al|n)?|drop(?:ped)?out|losttofollowup",
    "last_seen": "last(?:seen|contact|followup|knownalive)",
}
_NOUNS = {"event": "event", "left": "leaving", "last_seen": "last contact"}
_FLAGS = dict.fromkeys(("1", "event", "dead", "died"), True) | dict.fromkeys(
    ("0", "censored", "alive"), False
)
_CENSORED = re.compile("cnsr|(?:is)?censor(?:ed|ing)?(?:yn|fl|flag)?")
_OUTCOME = re.compile("death|died|dth|progress|relapse|recurr|endpoint|failure|withdr[ae]w|dropout")
_POSSIBLE_OUTCOME = re.compile("event|outcome|infection|exacerbation")


def read(table: Table, person: Ints, rows: Ints, first: Floats, last: Floats) -> FollowUp | None:
    """The follow-up of the patients in `rows`, in days of the calendar; None with no such column.

    `person` numbers each row's patient, who entered from the day `first` to `last`. A problem in a
    column that the user named stops the reading. One in a column known only by its heading is kept
    in the result, so that it cannot stop a forecast of recruitment.
    """
    chosen = {role: column for role in _HEADINGS if (column := _column(table, role))}
    if not chosen:
        return None
    aside = copy(table)
    aside.findings = Findings()
    entered = np.floor((first + last) / 2)[rows]
    unknown = np.full(len(rows), np.inf)
    used = {role: column.heading for role, column in chosen.items()}
    try:
        times = _times(aside, chosen, person, rows, first)
        aside.findings.stop_if_any()
    except InputError as error:
        if is_named(table):
            raise
        return FollowUp(entered, unknown, unknown, unknown, used, problem=error.message)
    if "another visit" in table.left_out:
        aside.findings.note("Events and leaving were read only from the rows of randomisation.")
    if is_named(table):
        table.used.update(used)
    event, left, seen = (times.get(role, unknown) for role in _HEADINGS)
    # Where only the month of entry is known, what followed may lie in its first half.
    entered = np.minimum.reduce([entered, event, left, seen])
    notes = tuple(aside.findings.notes)
    return FollowUp(entered, event, left, seen, used, notes, named=is_named(table))


def is_named(table: Table) -> bool:
    """Whether the user has named a column of events, leaving or last contact."""
    return any(table.options.named.get(role) for role in _HEADINGS)


def _column(table: Table, role: str) -> Column | None:
    if role in table.options.named:
        places = [table.find(heading) for heading in table.options.named[role]]
        if len(places) > 1:
            raise InputError(
                table.about(f"several columns are named for the {_NOUNS[role]}. ")
                + Message("Name one with ", Use("columns", {role: "HEADING"}), ".")
            )
        return next((table.column(place) for place in places if place is not None), None)
    return max(_headed(table, _HEADINGS[role]), key=Column.holds_dates, default=None)


def _headed(table: Table, word: str) -> list[Column]:
    pattern = f"(?:date(?:of)?)?(?:{word})(?:date|dt|on|yn|flag)?"
    return [c for c in table.unused() if re.fullmatch(pattern, headings.squashed(c.heading))]


def _flag(cell: object) -> bool | None:
    return _FLAGS.get(values.text(cell).lower(), values.answer(cell))


def _times(
    table: Table, chosen: dict[str, Column], person: Ints, rows: Ints, first: Floats
) -> dict[str, Floats]:
    """Each counted patient's day for each role: the last contact, or the first of the others."""
    counted = np.isin(person, person[rows])
    entry = np.full(person.max(initial=0) + 1, np.nan)
    entry[person[rows]] = first[rows]
    days: dict[str, Floats] = {}
    times = {}
    for role, column in reversed(chosen.items()):
        if role != "last_seen" and _is_flag(column):
            day = _flagged(table, column, counted, days.get("last_seen"))
        else:
            day = columns.days(table, column, open_ended=True, private=lambda cell: True)
            if role == "event" and (censored := _censored(table, column, counted, day)).any():
                seen = np.fmax(days.get("last_seen", np.nan), np.where(censored, day, np.nan))
                times["last_seen"] = _per_patient(np.fmax, seen, person)
                day = np.where(censored, np.nan, day)
        days[role] = day = np.where(counted & (day > 0), day, np.nan)
        _refuse_order(table, column, role, day, "before entry", entry[person], day < entry[person])
        times[role] = _per_patient(np.fmax if role == "last_seen" else np.fmin, day, person)
    if "event" in times and "left" in times:
        day, left = days["event"], times["left"][person]
        late = (day > left) & (day == times["event"][person])
        _refuse_order(table, chosen["event"], "event", day, "after the patient left", left, late)
    return {role: each[person[rows]] for role, each in times.items()}


def _per_patient(choose: np.ufunc, day: Floats, person: Ints) -> Floats:
    """The first or last of each patient's days, or infinity for none."""
    each = np.full(person.max(initial=0) + 1, np.nan)
    choose.at(each, person, day)
    return np.where(np.isnan(each), np.inf, each)


def _censored(table: Table, dated: Column, counted: np.ndarray, day: Floats) -> np.ndarray:
    """The rows whose date is not an event's, as a yes-or-no column beside the dates says."""
    flags = filter(_is_flag, _headed(table, f"{_HEADINGS['event']}|{_CENSORED.pattern}"))
    if (flag := next(flags, None)) is None:
        return np.zeros(len(day), bool)
    event = _CENSORED.fullmatch(headings.squashed(flag.heading)) is None
    yes = flag.each(lambda cell: _flag(cell) is event)
    why = f'this marks an event, but "{dated.heading}" is blank. Give the date.'
    table.refuse(counted & yes & ~(day > 0), flag, lambda row: why)
    censored = counted & flag.each(lambda cell: _flag(cell) is (not event)) & (day > 0)
    if censored.any():
        table.findings.note(
            f'Where "{flag.heading}" marks no event, "{dated.heading}" was taken as a last contact.'
        )
    return censored


def _is_flag(column: Column) -> bool:
    cells = [cell for cell in column.distinct if not values.is_missing(cell)]
    return any(_flag(cell) is not None for cell in cells) and not any(
        (values.number(cell, ".") or np.inf) > 99 and dates.day(cell) for cell in cells
    )


def _flagged(table: Table, column: Column, counted: np.ndarray, seen: Floats | None) -> Floats:
    """The days of a yes-or-no column: a yes happened at the last contact."""
    if seen is None:
        raise InputError(
            table.about(f'"{column.heading}" says yes or no, but not when. ')
            + Message("Name the date of the event or last contact with ")
            + Message(Use("columns", {"last_seen": "HEADING"}), ".")
        )
    censored = _CENSORED.fullmatch(headings.squashed(column.heading)) is not None
    if censored:
        table.findings.note(f'"{column.heading}" marks the censored, so a 0 was read as an event.')
    odd = column.each(lambda cell: _flag(cell) is None and not values.is_missing(cell))
    table.refuse(counted & odd, column, lambda row: "this is not yes or no. Give 1 or 0.")
    yes = column.each(lambda cell: _flag(cell) is (not censored))
    why = "this says yes, but the last contact has no date. Give the date."
    table.refuse(counted & yes & np.isnan(seen), column, lambda row: why)
    return np.where(yes, seen, np.nan)


def _refuse_order(
    table: Table, column: Column, role: str, day: Floats, how: str, other: Floats, bad: np.ndarray
) -> None:
    table.refuse(
        bad,
        column,
        lambda row: (
            f"the {_NOUNS[role]} ({dates.said(day[row])}) is {how} ({dates.said(other[row])}). "
            "Correct one of the dates."
        ),
    )


def ask_if_events(table: Table, when: Column) -> None:
    """Ask before dates of events are forecast as dates of entry; with only a hint, warn."""
    heading = headings.squashed(when.heading)
    entries = [
        table.column(index)
        for index, label in enumerate(table.headings)
        if index != when.index and (headings.role(label) or ("",))[0] in ("date", "event")
        if table.column(index).holds_dates()
    ]
    # In a log of visits an "event" is a visit, and some rows were chosen to leave randomisation.
    visits = table.options.where or "visit" in table.used
    possible = not visits and _POSSIBLE_OUTCOME.search(heading)
    if table.accepts(when.heading) or not (possible or _OUTCOME.search(heading)):
        return
    remedy = Message(
        "To forecast events, give each patient's entry as the date, this column as ",
        *(Use("columns", {"event": when.heading}), " and the number wanted as ", Use("events")),
    )
    if not (_OUTCOME.search(heading) or entries or when.each(values.is_missing).any()):
        wrong = f'If "{when.heading}" dates events and not entries, this forecast is wrong. '
        return table.findings.note(wrong + remedy + ".")
    choices = [
        Choice(
            f'Patients entered on "{entry.heading}", and these are their events',
            {"columns": {"date": entry.heading, "event": when.heading}},
        )
        for entry in entries
    ]
    raise Question(
        table.about(f'"{when.heading}" seems to date events, which do not come as recruits do. ')
        + Message(remedy, ". What does it hold?"),
        [*choices, Choice("These are dates of entry", {"accept": when.heading})],
    )
