"""Rows that contradict the rule of counting, or that plainly say test, deleted or in error."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from recruitxl.errors import Choice
from recruitxl.reading.audit.evidence import Reading, accepting
from recruitxl.reading.cells import headings, values
from recruitxl.reading.findings import Question
from recruitxl.reading.guess import rules
from recruitxl.reading.guess import vocabulary as known
from recruitxl.reading.tables import filters, mends
from recruitxl.reading.tables.filters import Filter
from recruitxl.reading.tables.implied import SECTION, STRUCK
from recruitxl.reading.tables.table import Column

_STUDY = re.compile(r"(study|trial|protocol|project)(id|no|number|name|code|title|acronym)?")
_IN_IDS = ("test", "dummy", "demo", "train")
_TITLES = (
    known.VOID, known.NOT_JOINED, known.SET_ASIDE,
    re.compile(rf"^(?:{known.PLANS}|screen(?:ed|ing)|in screening|pending)\b"),
)  # fmt: skip


def _without(column: Column, cells: list[Any]) -> list[Filter]:
    """The filter that leaves out the rows with these cells, if there are any."""
    return [Filter.of(column, cells, equal=False)] if cells else []


def doubts(reading: Reading) -> Iterator[Question]:
    """One question about all the marked rows that were counted."""
    table, counted = reading.table, reading.patients > 0
    alike: dict[bytes, list[Filter]] = {}
    phrases = []
    for mark in (each for each in _marks(reading) if not table.accepts(each.heading)):
        rows = np.flatnonzero(counted & ~mark.passing(table))
        if len(rows) and (len(rows) < counted.sum() or table.implied(mark.heading)):
            said = replace(mark, equal=not mark.equal).said
            said = "the text is struck through" if mark.heading == STRUCK else said
            phrases += [f"{said} in {table.places(rows)}"] * (rows.tobytes() not in alike)
            alike.setdefault(rows.tobytes(), []).append(mark)
    if not alike:
        return
    texts = [str(marks[0]) for marks in alike.values()]
    names = dict.fromkeys(mark.heading for marks in alike.values() for mark in marks)
    choices = [Choice("Leave them out", {"where": texts[0] if len(texts) == 1 else texts})]
    for marks in [*alike.values()][:6]:
        if rest := [name for name in names if name not in {mark.heading for mark in marks}]:
            only = accepting(f'Leave out only those marked under "{marks[0].heading}"', *rest)
            choices.append(only._replace(options={"where": str(marks[0]), **only.options}))
    asked = table.about(f"{'; '.join(phrases)}. Do they count?")
    yield reading.doubt(asked, choices, accepting("Count every row", *names))


def _marks(reading: Reading) -> Iterator[Filter]:
    """The filters that would leave out marked rows."""
    table = reading.table
    randomised = reading.is_log and rules.standing(table) == rules.RANDOMISED
    for column, _, noes in rules.plain_marks(table) if randomised else ():
        yield from _without(column, noes)
    for column in rules.others(table) if reading.is_log else table.unused():
        settled = column is table.taken("patient") or filters.is_chosen(table, column)
        if 1 < len(column.distinct) <= rules.MOST_VALUES and not settled:
            yield from _in_column(column, reading.is_log, randomised)
    if ids := table.taken("patient"):
        texts = ids.distinct if table.sheet.separator else map(values.text, ids.distinct)
        joined = "\n".join(texts).lower()
        rare = (word for word in _IN_IDS if 0 < 2 * joined.count(word) < len(ids.distinct))
        yield from _without(ids, [f"*{word}*" for word in rare])
    if struck := table.implied(STRUCK):
        yield Filter.of(struck, ["No"])
    if section := table.implied(SECTION):
        yield from _without(section, known.saying(section.distinct, *_TITLES))


def _in_column(column: Column, is_log: bool, randomised: bool) -> Iterator[Filter]:
    heading, cells = known.spaced(column.heading), column.distinct
    sides = known.answers(cells)
    # Among counts, a 0 or 1 is a count too, and "Active" describes a centre.
    if sides and (is_log or not ("activ" in heading or any(map(values.number, cells)))):
        void = known.MARKS_VOID.fullmatch(heading) or (
            randomised and known.FAILED.fullmatch(heading)
        )
        real = known.MARKS_REAL.fullmatch(heading) or (
            randomised and known.QUALIFIED.fullmatch(heading)
        )
        yield from _without(column, sides[0] if void else (sides[1] or [""]) if real else [])
    elif is_log and known.DELETED.fullmatch(heading):
        yield Filter.of(column, [""])
    elif is_log and known.RECORD_STATUS.fullmatch(heading) and len(cells) <= 12:
        usual = column.commonest(1)[0]
        odd = [c for c in column.sample() if c != usual and not known.JOINED.match(known.spaced(c))]
        yield from _without(column, odd)
    status = known.STATUS.fullmatch(heading)
    words = [known.VOID]
    if is_log and (status or known.ABOUT_RECORD.fullmatch(heading)):
        words.append(known.SET_ASIDE)
    if randomised:
        outcome = status or known.ALLOCATION.fullmatch(heading)
        words.append(known.NOT_JOINED if outcome else known.NOT_RANDOMISED)
    yield from _without(column, known.saying(cells, *words))


def studies(reading: Reading) -> Iterator[Question]:
    """A question if the rows are of several trials."""
    table, counted = reading.table, reading.patients > 0
    for column in table.unused():
        if not _STUDY.fullmatch(headings.squashed(column.heading)) or table.accepts(column.heading):
            continue
        own = column.where(counted & ~column.blank())
        names = {values.key(values.text(cell)) for cell in own.distinct}
        if 1 < len(names) <= min(len(own.codes) // 2, 50) and not filters.is_chosen(table, column):
            cells = own.commonest(4)
            choices = [filters.keeping(f"Only {values.shown(c)}", column, [c]) for c in cells]
            text = f'"{column.heading}" has several values. Are these rows all of one trial?'
            every = accepting("Count every row", column.heading)
            yield reading.doubt(table.about(text), choices, every)


def undated(reading: Reading) -> Iterator[Question]:
    """A question if people with no date have an arm, or are marked as randomised."""
    table = reading.table
    if not reading.is_log or not (left := reading.undated).any():
        return
    claims = []
    for column, ayes, noes in rules.plain_marks(table):
        claims += [Filter.of(column, ayes)] * bool(ayes)
        left = left & ~Filter.of(column, noes).passing(table) if noes else left
    for column in rules.others(table):
        if known.ALLOCATION.fullmatch(known.spaced(column.heading)):
            arms = filters.by_patient(table, column).where(reading.patients > 0)
            none = ["", *known.saying(column.distinct, known.NOT_JOINED)]
            none += ["0"] * (
                "0" in {*map(values.text, column.sample())} - {*map(values.text, arms.distinct)}
            )
            claims += [] if arms.blank().any() else _without(column, none)
    for claim in [] if any(table.accepts(each.heading) for each in claims) else claims:
        if len(rows := np.flatnonzero(left & claim.passing(table))):
            when = rules.date_column(table)
            asked = (
                f'{table.where(table.places(rows), when)}: "{claim.heading}" marks a recruit, who '
                "has no date. Give the date in the file, or say what to do."
            )
            count = mends.mending("Count each on the date above", when, f"{mends.ABOVE}{claim}")
            yield reading.doubt(asked, [count], accepting("Leave them out", claim.heading))
            return
