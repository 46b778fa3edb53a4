"""Rows that are set apart by how the sheet looks: a line through them, or a title over them."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from recruitxl.reading.audit.evidence import Reading, accepting
from recruitxl.reading.cells import values
from recruitxl.reading.findings import Question, listing
from recruitxl.reading.guess import vocabulary as known
from recruitxl.reading.tables import filters
from recruitxl.reading.tables.implied import SECTION, STRUCK

_NOT_RECRUITS = re.compile(rf"^(?:{known.PLANS}|screen(?:ed|ing)|in screening|pending)\b")


def doubts(reading: Reading) -> Iterator[Question]:
    """A question if such rows were counted."""
    table, counted = reading.table, reading.patients > 0
    if (column := table.implied(STRUCK)) and not table.accepts(STRUCK):
        rows = np.flatnonzero(counted & column.each(lambda cell: cell == "Yes"))
        if len(rows):
            asked = (
                "this is struck through. Does it"
                if len(rows) == 1
                else ("these are struck through. Do they")
            )
            leave = filters.keeping("Leave out what is struck through", column, ["No"])
            text = f"{table.where(table.places(rows))}: {asked} count?"
            yield reading.doubt(text, [leave], accepting("Count every row", STRUCK))
    if (column := table.implied(SECTION)) and not table.accepts(SECTION):
        found = [_against(known.spaced(cell)) for cell in column.distinct]
        rows = np.flatnonzero(counted & column.spread(map(bool, found)))
        if len(rows):
            # A title may name a patient, so only the telling words of it are repeated.
            said = list(dict.fromkeys(found[code] for code in column.codes[rows].tolist()))
            patterns = [f"*{each.replace(' ', '*')}*" for each in said]
            leave = filters.keeping("Leave them out", column, patterns, equal=False)
            text = (
                f"{table.where(table.places(rows))}: the title over these says "
                f"{listing(map(values.shown, said), joint='or')}. Do they count?"
            )
            yield reading.doubt(text, [leave], accepting("Count every row", SECTION))


def _against(title: str) -> str:
    """The words of a title that speak against the rows under it."""
    found = known.VOID.search(title) or known.NOT_JOINED.search(title)
    found = found or known.SET_ASIDE.match(title) or _NOT_RECRUITS.search(title)
    return found[0] if found else ""
