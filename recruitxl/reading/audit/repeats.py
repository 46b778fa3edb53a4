"""Rows that repeat one another, in a log whose ids do not plainly show it."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from recruitxl.errors import Choice
from recruitxl.reading.audit.evidence import Reading, accepting
from recruitxl.reading.cells import headings, values
from recruitxl.reading.findings import Question, listing
from recruitxl.reading.formats.packed import factorise
from recruitxl.reading.guess import rules
from recruitxl.reading.guess.vocabulary import spaced
from recruitxl.reading.tables import filters, implied
from recruitxl.reading.tables.table import Column
from recruitxl.trial import Ints

_PERSON = re.compile(r"pat(ient|\W?_?(id|n))|subj|participant", re.I)
_ID = re.compile(r"(id|no|nr|num|number|code|mrn|identifier)$")
_ENDING = re.compile(r"\n((?:\w|ypoc|pud|dlo)[-_. ]+|\)\d\( ?|[a-z](?=\d))")
_EARLIER_ID = re.compile(
    r"\b(?:prev(?:ious)?|prior|old|original|former|new|same|re ?screen\w*)\b.*"
    r"\b(?:id|no|number|subj\w*|patient|participant|record|as)\b"
)
# Fewer days, or a shorter run of rows, could repeat by chance.
_DAYS, _RUN = 8, 5


def endings(reading: Reading) -> Iterator[Question]:
    """Ids such as 1001--1 and 1001--2 that share their centre and date, as in double data entry."""
    ids, records, table = reading.table.taken("patient"), reading.records, reading.table
    if ids is None or records is None or table.accepts(ids.heading):
        return
    texts = ids.distinct if table.sheet.separator else list(map(values.text, ids.distinct))
    # Searched backwards, which is far quicker on a long log.
    found = {end[::-1] for end in _ENDING.findall("\n" + "\n".join(texts)[::-1])}
    if not 0 < len(found) <= 4:
        return
    ending = re.compile(f"(?:{'|'.join(map(re.escape, sorted(found)))})$")
    stems, stem = factorise([ending.sub("", text) for text in texts])
    person = stem[ids.codes[records.row]]
    people = len(np.unique(person))
    days = len(np.unique(np.column_stack([person, records.centre, records.last]), axis=0))
    bare = not {*texts}.isdisjoint(stems[i] for i in np.flatnonzero(np.bincount(stem) > 1))
    if days == people < len(person) - (0 if bare else 2):
        text = (
            f'"{ids.heading}" has ids that differ only by the ending '
            f"{listing(map(values.shown, sorted(found)), joint='or')}. Are they the same people?"
        )
        once = Choice("Count each once", {"correct": [f"*{end}=*" for end in sorted(found)]})
        yield reading.doubt(table.about(text), [once], accepting("Count every id", ids.heading))


def references(reading: Reading) -> Iterator[Question]:
    """A column such as "Previous subject ID", in which a few rows give the id of another."""
    ids, table, counted = reading.table.taken("patient"), reading.table, reading.patients > 0
    for column in table.unused() if ids and reading.is_log else ():
        if not _EARLIER_ID.search(spaced(column.heading)) or table.accepts(column.heading):
            continue
        assert ids is not None
        own, theirs = (each.each(values.text, object)[counted] for each in (ids, column))
        filled = ~column.blank()[counted]
        if filled.any() and {*theirs[filled]} <= {*own} and (own != theirs)[filled].all():
            text = (
                f'"{column.heading}" gives the id of another row in '
                f"{table.places(np.flatnonzero(counted)[filled])}. Are they the same people?"
            )
            once = filters.keeping("Leave out those rows", column, [""])
            every = accepting("Count every row", column.heading)
            yield reading.doubt(table.about(text), [once], every)


def hidden_ids(reading: Reading) -> Iterator[Question]:
    """A column may be the patient's id, unless a heading has said which is."""
    table = reading.table
    chosen = table.used.get("patient", "")
    if not reading.is_log or "patient" in table.options.named or table.options.layout:
        return
    for column in table.unused():
        is_id = column.index in (index for _, index in table.roles.get("patient", ()))
        if (_PERSON.search(chosen) and not is_id) or table.rank("patient") == 0:
            continue
        if table.accepts(column.heading) or (headings.role(column.heading) and not is_id):
            continue
        if people := _people(reading, column):
            text = (
                f'"{column.heading}" repeats: the rows that were counted have {people:,} different '
                "values in it. Is it the patient's id?"
            )
            once = Choice("Count each of its values once", {"columns": {"patient": column.heading}})
            yield reading.doubt(
                table.about(text), [once], accepting("Count every row", column.heading)
            )


def _people(reading: Reading, column: Column) -> int:
    """How many people a column would make of the rows; 0 unless it behaves as their id.

    Those who share an age or initials come from any centre on any day. One person's rows have one
    centre, and one date of randomisation.
    """
    records = reading.records
    assert records is not None
    if len(column.distinct) == len(reading.table) or column.holds_dates():
        return 0
    filled = ~column.blank()[records.row]
    value, centre = column.codes[records.row][filled], records.centre[filled]
    person = np.unique(value * (centre.max(initial=0) + 1) + centre, return_inverse=True)[1]
    people, distinct = int(person.max(initial=-1) + 1), len(np.unique(value))
    repeats = len(person) - people
    if not repeats or 2 * filled.sum() < len(filled) or distinct < 3:
        return 0
    same_day = len(np.unique(person * 10**7 + records.last[filled])) - people <= repeats // 10
    # Where most joined on one day, any rows share their day by chance.
    same_day &= 2 * np.unique(records.last, return_counts=True)[1].max() <= len(records.last)
    centres = len(np.unique(centre))
    # Where there is one centre, or few repeats, any number stays within its centre by chance.
    likely = _ID.search(spaced(column.heading)) or (centres > 1 and repeats > _RUN)
    coded = all(re.search(r"\d", values.text(cell)) for cell in column.distinct[:20] if cell)
    # A trial has more people than visits for each.
    visits = likely and coded and people == distinct > max(2 * centres, len(person) / people)
    visits = visits and rules.standing(reading.table) != rules.RANDOMISED
    visits = visits and ("patient" not in reading.table.used or 2 * repeats >= people)
    return people * bool(visits or (same_day and (people == distinct or repeats > 3)))


def doubts(reading: Reading) -> Iterator[Question]:
    """A question if every patient seems to be there several times, or a block of them twice."""
    table, records, history = reading.table, reading.records, reading.trial.history
    if not reading.is_log or records is None or history is None or table.accepts("repeats"):
        return
    if ("patient" in table.used and table.rank("patient") <= 0) or _PERSON.search(
        table.used.get("patient", "")
    ):
        return
    # The user has already said that rows which share a likely id are different people.
    if any(table.accepts(c.heading) and len(c.distinct) >= _DAYS for c in table.unused()):
        return
    times = int(np.gcd.reduce(history.count)) if len(history.count) >= _DAYS else 1
    if times == 1 and "patient" in table.used:
        return
    keys = records.centre * 10**7 + records.last.astype(np.int64)
    _, firsts, same = np.unique(keys, return_index=True, return_inverse=True)
    every = accepting("Count every row", "repeats")
    if times > 1:
        text = f"each centre and date has {times} rows, or a multiple. Is each row a new patient?"
        choices = [*_kinds(reading, same, times)][:4] + _once(reading)
        yield Question(table.about(text), [*choices, every], of_total=True)
        return
    source = firsts[same]
    steps = np.diff(source)
    follows = (source[1:] < np.arange(1, len(source))) & (steps > 0) & (steps < 3)
    runs = np.convolve(np.append(follows, False), np.ones(_RUN))[: len(follows)]
    # Among many rows for few days, any row repeats some other.
    if (runs == _RUN).any() and (np.bincount(same) > 2).mean() < 0.1:
        first = int((runs == _RUN).argmax()) - _RUN + 1
        first += int(source[first] == first)
        again, earlier = (table.place(records.row[i]) for i in (first, source[first]))
        text = f"from {again}, the rows repeat those from {earlier}. Is each row a new patient?"
        yield Question(table.about(text), [*_once(reading), every], of_total=True)


def _once(reading: Reading) -> list[Choice]:
    return [implied.ONCE] if implied.repeated(reading.table).any() else []


def _kinds(reading: Reading, same: Ints, times: int) -> Iterator[Choice]:
    """Ways to keep one row of each patient, by a column such as the name of the form."""
    assert reading.records is not None
    for column in reading.table.unused():
        codes = column.codes[reading.records.row]
        for code, cell in enumerate(column.distinct if len(column.distinct) == times else ()):
            if (times * np.bincount(same, codes == code) == np.bincount(same)).all():
                meaning = f'Only those with {values.shown(cell)} in "{column.heading}"'
                yield filters.keeping(meaning, column, [cell])
