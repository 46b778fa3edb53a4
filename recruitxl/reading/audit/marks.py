"""Rows that contradict the rule of counting, or that plainly say test, deleted or in error."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from recruitxl.errors import Choice
from recruitxl.reading.audit.evidence import Reading, accepting
from recruitxl.reading.cells import headings, values
from recruitxl.reading.findings import Question
from recruitxl.reading.guess import rules
from recruitxl.reading.guess import vocabulary as known
from recruitxl.reading.tables import filters, mends
from recruitxl.reading.tables.implied import SECTION, STRUCK
from recruitxl.reading.tables.table import Column, Table

_STUDY = re.compile(r"(study|trial|protocol|project)(id|no|number|name|code|title|acronym)?")
_TITLES = (
    known.VOID, known.NOT_JOINED, known.SET_ASIDE,
    re.compile(rf"^(?:{known.PLANS}|screen(?:ed|ing)|in screening|pending)\b"),
)  # fmt: skip


class Mark(NamedTuple):
    """The values that speak against their rows; or, with `equal`, the only ones that do not."""

    column: Column
    cells: list[Any]
    equal: bool = False

    @property
    def text(self) -> str:
        """The filter that leaves the marked rows out."""
        return filters.written(self.column, self.cells, equal=self.equal)

    @property
    def filter(self) -> filters.Filter:
        """The same filter, parsed."""
        return filters.Filter(self.column.index, self.equal, "|".join(map(values.text, self.cells)))

    def passing(self, table: Table) -> NDArray[np.bool_]:
        """The rows that are not marked."""
        return filters.passing(table, self.filter) if self.cells else np.ones(len(table), bool)


def doubts(reading: Reading) -> Iterator[Question]:
    """One question about all the marked rows that were counted."""
    table, counted = reading.table, reading.patients > 0
    marked: dict[bytes, tuple[str, str, list[str]]] = {}
    for mark in _marks(reading):
        column, text, rows = mark.column, mark.text, np.flatnonzero(counted & ~mark.passing(table))
        if len(rows) and (len(rows) < counted.sum() or table.implied(column.heading)):
            said = filters.condition(table, replace(mark.filter, equal=not mark.equal))
            said = "the text is struck through" if column.heading == STRUCK else said
            own = marked.setdefault(rows.tobytes(), (text, f"{said} in {table.places(rows)}", []))
            own[2].append(column.heading)
    if not marked:
        return
    texts, phrases, names = zip(*marked.values(), strict=True)
    choices = [Choice("Leave them out", {"where": texts[0] if len(texts) == 1 else list(texts)})]
    for text, own_names in zip(texts[:6], names, strict=False) if len(texts) > 1 else ():
        if rest := [name for each in names for name in each if name not in own_names]:
            meaning = f'Leave out only those marked under "{own_names[0]}"'
            choices.append(Choice(meaning, {"where": text, **accepting("", *rest).options}))
    every = accepting("Count every row", *dict.fromkeys(name for own in names for name in own))
    yield reading.doubt(table.about(f"{'; '.join(phrases)}. Do they count?"), choices, every)


def _marks(reading: Reading) -> Iterator[Mark]:
    table = reading.table
    randomised = reading.is_log and rules.standing(table) == rules.RANDOMISED
    marks = [Mark(c, noes) for c, _, noes in rules.plain_marks(table)] if randomised else []
    for column in (*table.unused(), *[c for c in [table.taken("outcome")] if c]):
        if 1 < len(column.distinct) <= rules.MOST_VALUES and not filters.is_chosen(table, column):
            marks += _in_column(column, reading.is_log, randomised)
    if ids := table.taken("patient"):
        texts = ids.distinct if table.sheet.separator else map(values.text, ids.distinct)
        joined = "\n".join(texts).lower()
        words = ("test", "dummy", "demo", "train")
        rare = (word for word in words if 0 < 2 * joined.count(word) < len(ids.distinct))
        marks.append(Mark(ids, [f"*{word}*" for word in rare]))
    if struck := table.implied(STRUCK):
        marks.append(Mark(struck, ["No"], equal=True))
    if section := table.implied(SECTION):
        marks.append(Mark(section, known.saying(section.distinct, *_TITLES)))
    return (mark for mark in marks if not table.accepts(mark.column.heading))


def _in_column(column: Column, is_log: bool, randomised: bool) -> Iterator[Mark]:
    heading, cells = known.spaced(column.heading), column.distinct
    sides = known.answers(cells)
    # Among counts, a 0 or 1 is a count too, and "Active" describes a centre.
    if sides and (is_log or not ("activ" in heading or any(map(values.number, cells)))):
        yes, no = (
            [c for c, s in zip(cells, sides, strict=True) if s is each] for each in (True, False)
        )
        if known.MARKS_VOID.fullmatch(heading) or (randomised and known.FAILED.fullmatch(heading)):
            yield Mark(column, yes)
        elif known.MARKS_REAL.fullmatch(heading) or (
            randomised and known.QUALIFIED.fullmatch(heading)
        ):
            yield Mark(column, no or [""])
    elif is_log and known.DELETED.fullmatch(heading):
        yield Mark(column, [""], equal=True)
    elif is_log and known.RECORD_STATUS.fullmatch(heading) and len(cells) <= 12:
        usual = cells[np.bincount(column.codes).argmax()]
        odd = (c for c in cells if c != usual and not values.is_missing(c))
        yield Mark(column, [c for c in odd if not known.JOINED.match(known.spaced(c))])
    status = is_log and (known.ABOUT_RECORD.fullmatch(heading) or known.STATUS.fullmatch(heading))
    words = [known.VOID, *[known.SET_ASIDE] * bool(status)]
    if randomised:
        outcome = known.STATUS.fullmatch(heading) or known.ALLOCATION.fullmatch(heading)
        words.append(known.NOT_JOINED if outcome else known.NOT_RANDOMISED)
    yield Mark(column, known.saying(column.distinct, *words))


def studies(reading: Reading) -> Iterator[Question]:
    """A question if the rows are of several trials."""
    table, counted = reading.table, reading.patients > 0
    for column in table.unused():
        if not _STUDY.fullmatch(headings.squashed(column.heading)) or table.accepts(column.heading):
            continue
        own = column.where(counted & ~column.blank())
        names = {values.key(values.text(cell)) for cell in own.distinct}
        if 1 < len(names) <= min(len(own.codes) // 2, 50) and not filters.is_chosen(table, column):
            cells = (
                own.distinct[i] for i in np.argsort(-np.bincount(own.codes), kind="stable")[:4]
            )
            choices = [filters.keeping(f"Only {values.shown(c)}", column, [c]) for c in cells]
            text = f'"{column.heading}" has several values. Are these rows all of one trial?'
            every = accepting("Count every row", column.heading)
            yield reading.doubt(table.about(text), choices, every)


def undated(reading: Reading) -> Iterator[Question]:
    """A question if people with no date have an arm, or are marked as randomised."""
    table = reading.table
    if not reading.is_log or not (left := reading.undated).any():
        return
    claims, denied = [], {}
    for column, ayes, noes in rules.plain_marks(table):
        claims += [Mark(column, ayes, equal=True)] * bool(ayes)
        denied[column.index] = noes
        left = left & Mark(column, noes).passing(table)
    for column in table.unused():
        if known.ALLOCATION.fullmatch(known.spaced(column.heading)):
            none = [
                "",
                *denied.get(column.index, ()),
                *known.saying(column.distinct, known.NOT_JOINED),
            ]
            # A value that no recruit has, such as 0, is no arm.
            arms = filters.by_patient(table, column).where(reading.patients > 0)
            coded = [
                cell
                for cell in column.distinct[:12]
                if cell in (0, "0") and cell not in arms.distinct
            ]
            claims += [] if arms.blank().any() else [Mark(column, [*none, *coded])]
    when = rules.date_column(table)
    for claim in [] if any(table.accepts(each.column.heading) for each in claims) else claims:
        column, text = claim.column, claim.text
        if len(rows := np.flatnonzero(left & ~column.blank() & claim.passing(table))):
            asked = (
                f"{table.where(table.places(rows), when)}: {values.shown(column.heading)} marks a "
                "recruit, who has no date. Give the date in the file, or say what to do."
            )
            count = mends.mending("Count each on the date above", when, mends.ABOVE + text)
            yield reading.doubt(asked, [count], accepting("Leave them out", column.heading))
            return
