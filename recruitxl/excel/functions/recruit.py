"""`RECRUIT`: any answer by its name, from whole tables and named settings."""

from __future__ import annotations

import textwrap
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from recruitxl import frames
from recruitxl.errors import InputError, RecruitError
from recruitxl.excel.calling.arguments import PAIRS
from recruitxl.excel.calling.function import Rows, function
from recruitxl.excel.calling.given import Given
from recruitxl.excel.calling.messages import IN_SETTINGS, LONGEST_TEXT

_OPTIONAL = " ".join(["centres", "settings", *(name for pair in PAIRS for name in pair)])
# A table with these columns is a block of labels beside values, which needs no headings.
_LABELLED = ["item", "value"]


def answer(given: Given) -> Rows:
    """Any answer about a trial, by name: summary, date, chance, centres and more. It follows the
    outlook, unless the setting method says otherwise.

    Up to four pairs of a name and a value overrule the settings, as in `"add centres", 10`. The
    pair `"rows", 60` fills a table out with blanks to that height.
    [settings.md](settings.md) lists every answer and setting.
    """
    # Loaded here, since the other functions do without them.
    from recruitxl.answer import sections
    from recruitxl.excel.calling import block

    if (what := given.text("what")) is None:
        raise InputError('what is blank. Give the name of an answer, such as "summary".')
    figure, height = sections.figure(what), block.height(given)
    try:
        value = figure.shown(block.results(given), IN_SETTINGS.spell)
        rows = _cells(figure.none if value is None else value)
    except RecruitError as error:
        if figure.name != "summary":
            raise
        rows = _spilled([[line, None] for line in IN_SETTINGS.in_full(error)])
        rows = rows if height else [row[:1] for row in rows]
    if height is None:
        return rows
    if len(rows) > height:
        raise InputError(f"The result has {len(rows):,} rows, and there is room for {height:,}.")
    return [*rows, *[[None] * len(rows[0])] * (height - len(rows))]


def _cells(value: Any) -> Rows:
    if not isinstance(value, frames.Table):
        return [[value]]
    if list(value.columns) == _LABELLED:
        return _spilled(value.rows)
    return _spilled([[name.replace("_", " ").capitalize() for name in value.columns], *value.rows])


def _spilled(rows: Rows) -> Rows:
    """The rows of a table. Text that is too long for a cell of an array goes on beneath."""

    def lines(cell: Any) -> list[Any]:
        long = isinstance(cell, str) and len(cell) > LONGEST_TEXT
        return textwrap.wrap(cell, LONGEST_TEXT) if long else [cell]

    return [line for row in rows for line in zip_longest(*map(lines, row))]


RECRUIT = replace(
    function("what data", _OPTIONAL, (None, 2), example="centres settings")(answer),
    name="RECRUIT",
    wording=IN_SETTINGS,
)
