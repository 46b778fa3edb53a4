"""A column of centres that may be something else, such as each patient's hospital number."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from recruitxl.reading.audit.evidence import Reading, accepting
from recruitxl.reading.cells import headings, values
from recruitxl.reading.findings import Question
from recruitxl.reading.guess import offers
from recruitxl.reading.tables.table import Column, using

# Fewer centres could each have one patient by chance.
_SINGLES = 15


def doubts(reading: Reading) -> Iterator[Question]:
    """A question if a log's centres, which no list bears out, do not behave like centres."""
    table, chosen = reading.table, reading.table.taken("centre")
    if not reading.is_log or chosen is None or reading.listed or table.has("centre", 0):
        return
    rest = (i for rank, i in table.roles["centre"] if rank < headings.VAGUE and i != chosen.index)
    others = [table.column(index) for index in rest]
    rows = np.flatnonzero(reading.patients > 0)
    patients = np.bincount(chosen.codes[rows])
    if np.count_nonzero(patients) >= _SINGLES and patients.max() == 1:
        text = f'each patient has a "{chosen.heading}" of their own. Is that their centre?'
        likely, unlikely = offers.centres(table)
        choices = [*(using("centre", each) for each in others), *likely, *unlikely][:4]
        yield Question(table.about(text), [*choices, offers.ONE_CENTRE, using("centre", chosen)])
    for other in others:
        if found := _disagreement(reading, chosen, other):
            yield found


def _disagreement(reading: Reading, chosen: Column, other: Column) -> Question | None:
    """Two centres may share a name, and a name be misspelt: only other disagreements are asked."""
    table = reading.table
    rows = np.flatnonzero((reading.patients > 0) & ~other.blank())
    width = len(other.distinct)
    pairs, times = np.unique(chosen.codes[rows] * width + other.codes[rows], return_counts=True)
    own, theirs = np.divmod(pairs, width)
    names, ids = np.bincount(own)[own], np.bincount(theirs)[theirs]
    # Numbers that patients are given within each centre.
    if 2 * ((names > 1) & (ids > 1)).sum() > len(pairs) > 0.9 * len(rows):
        text = f'"{chosen.heading}" and "{other.heading}" disagree. Which gives the centre?'
        return reading.doubt(
            table.about(text), [using("centre", other)], using("centre", chosen), of_total=False
        )
    # Where most names have one id, a second id on a single row is likely a slip.
    lone = (times == 1) & (ids == 2) & (np.bincount(theirs, times)[theirs] > 3)
    matched = (ids == 1) & (names == 1)
    if 2 * matched.sum() < len(pairs) or table.accepts(chosen.heading) or not lone.any():
        return None
    pair = int(lone.argmax())
    row = rows[(chosen.codes[rows] == own[pair]) & (other.codes[rows] == theirs[pair])][0]
    usual = chosen.distinct[own[(theirs == theirs[pair]) & (own != own[pair])][0]]
    text = (
        f"{table.where(table.place(row), chosen)}: {values.shown(other[row])} is "
        f"{values.shown(chosen[row])} here, and {values.shown(usual)} elsewhere. Which gives the "
        "centre?"
    )
    by_name = using("centre", other)
    as_read = accepting(f'Use "{chosen.heading}"', chosen.heading)
    return reading.doubt(text, [by_name], as_read, of_total=False)
