"""Read one of our own template workbooks, with the question that was typed into it.

This only finds the tables and the cells. The tables are then checked like those of any file.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from recruitxl.errors import InputError
from recruitxl.reading.cells import option_text, values
from recruitxl.reading.formats.sheet import Book, Sheet
from recruitxl.reading.options import Options
from recruitxl.reading.shapes.template import format_1, format_2, format_3
from recruitxl.reading.shapes.template.named import Cells
from recruitxl.trial import Source

VERSION = 3


class Filled(NamedTuple):
    """What a template holds. `options` are the user's, with those that its cells stand for."""

    question: Source
    census: int | None
    recruitment: Sheet
    centres: Sheet | None
    options: Options
    notes: tuple[str, ...]


def read(book: Book, options: Options, *, own_census: bool) -> Filled | None:
    """The contents, or None if this is no template. A newer or other template is refused.

    `own_census` is False where the caller overrules the cell Census.
    """
    if {"Forecast", "By month", "Chart data"} <= set(book.titles):
        raise InputError(
            f"{book.name} holds the results of a forecast. Give the file that it was made from, "
            "which its sheet About names."
        )
    stated = book.names.get("format_version")
    version = 1 if stated is None else values.number(stated) or VERSION + 1
    if version > VERSION:
        raise InputError(
            f"{book.name} has Format_Version {values.text(stated)}, and this recruitxl reads up "
            f"to {VERSION}. Upgrade recruitxl."
        )
    layout = format_1 if version < 2 else format_2 if version < 3 else format_3
    cells = Cells(book, options)
    found = layout.tables(cells) if "census" in book.names else None
    if found is None:
        if stated is None:
            return None
        raise InputError(
            f"{book.name} is a recruitxl workbook with no trial in it: it lacks the Census cell or "
            "the sheet Centres with its headings. Give a monitoring workbook or a data file."
        )
    cells = found.cells
    options = replace(options, sheet=None, centres_sheet=None)
    if (typed := cells.value("Options")) is not None:
        # The caller's own options overrule the cell's.
        own = {key: v for key, v in vars(options).items() if v is not None and v != ()}
        options = Options(**option_text.read([(f"{book.name}, Options", typed)])).plus(own)
    question = cells.question(found.stated)
    if own_census and options.expect is None and (total := cells.count("Total_So_Far")) is not None:
        # A total that the counts must add up to also says that they are not running totals.
        options = replace(options, expect=total, cumulative=bool(options.cumulative))
        question = replace(question, own_cells={**question.own_cells, "Total_So_Far": total})
    if version < 2 and question.method == "adjusted":
        # That cell could not be blank, and came filled with this, so it says nothing of a choice.
        question = replace(question, method=None)
    census = cells.day("Census")
    return Filled(question, census, found.recruitment, found.centres, options, found.notes)
