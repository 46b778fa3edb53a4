"""Formulas that read a typed table, and say what is wrong with it.

Every reference is to a whole column, by row number. So sorting, clearing, deleting, inserting or
cutting the table's rows can neither break a formula nor leave one on the wrong row.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from xlsxwriter.utility import xl_col_to_name

from recruitxl.excel.workbooks.kit import phrases
from recruitxl.excel.workbooks.kit.phrases import say
from recruitxl.excel.workbooks.kit.workings import only

# The last columns of a copy on Workings.
COLUMNS = {"cells": "cells filled", "bad": "1 if faulty", "problem": "fault | left"}


def filled(area: str) -> str:
    """How many cells hold more than empty text, which pasting a formula's "" as a value leaves.

    The two wildcards differ by just those cells, whether or not an engine lets them match numbers.
    """
    return f'(COUNTIF({area},"<>")-COUNTIF({area},"*")+COUNTIF({area},"?*"))'


def _in_use(cells: Iterable[str]) -> str:
    """The same count, of single cells."""
    return "+".join(f'IFERROR({cell}<>"",1)' for cell in cells)


@dataclass(frozen=True)
class Typed:
    """A sheet with these headings in row 1, from column A on.

    While the example shows, its first `example_rows` rows come from the sheet Example instead,
    where they start in the column `example_column`, counted from 0. Where a user may paste a wide
    export and delete the columns that are not needed, `area` is a reference that survives it.
    """

    sheet: str
    headings: tuple[str, ...]
    example_rows: int = 0
    example_column: int = 0
    area: str = ""

    def _columns(self, sheet: str, first: int) -> list[str]:
        letters = map(xl_col_to_name, range(first, first + len(self.headings)))
        return [f"{sheet}!${letter}:${letter}" for letter in letters]

    @property
    def columns(self) -> list[str]:
        """The reference to each column."""
        if self.area:
            return [f"INDEX({self.area},0,{place + 1})" for place in range(len(self.headings))]
        return self._columns(self.sheet, 0)

    def own_cells(self, row: str) -> list[str]:
        """The cells of the row with this number."""
        if self.area:
            return [f"INDEX({self.area},{row},{place + 1})" for place in range(len(self.headings))]
        return [f"INDEX({column},{row})" for column in self.columns]

    @property
    def example_columns(self) -> list[str]:
        """The same on the sheet Example."""
        return self._columns("Example", self.example_column)

    def name(self, key: str) -> str:
        """The defined name of a column of the copy."""
        return f"w_{self.sheet.lower()}_{key}"

    def names(self, *keys: str) -> dict[str, str]:
        """The names of these columns of the copy, and of those that the checks need."""
        return {key: self.name(key) for key in (*keys, *COLUMNS)}

    def cells(self, row: int, place: str = "{row}") -> list[str]:
        """The cells of a row, whose number is in `place`; or the example's, while it shows."""
        own = self.own_cells(place)
        if row > self.example_rows + 1:
            return own
        return [
            f"IF(w_example,INDEX({column},{place}),{cell})"
            for column, cell in zip(self.example_columns, own, strict=True)
        ]

    def read(self, row: int, *keys: str) -> dict[str, str]:
        """The formulas that copy a row into the columns with these keys."""
        return {
            **dict(zip(keys, map(phrases.typed, self.cells(row)), strict=True)),
            "cells": _in_use(self.own_cells("{row}")),
            "bad": 'IF({problem}="",0,1)',
        }

    def entries(self, *places: int) -> str:
        """How many cells are filled below the headings, in these columns or in all."""
        columns = [self.columns[place] for place in places] or self.columns
        heads = _in_use(f"INDEX({column},1)" for column in columns)
        return f"({'+'.join(map(filled, columns))}-({heads}))"

    def headings_problem(self) -> tuple[str, str]:
        """The test that row 1 has been changed, and what to say."""
        pairs = zip(self.columns, self.headings, strict=True)
        found = ",".join(f'TRIM(INDEX({column},1))="{heading}"' for column, heading in pairs)
        return f"NOT(IFERROR(AND({found}),FALSE))", self.headings_message()

    def headings_message(self) -> str:
        """What to say when row 1 has been changed."""
        return (
            f'"Row 1 of {self.sheet} must hold the headings {", ".join(self.headings)}. Put them '
            'back, and paste your rows from A2."'
        )

    def overflows(self) -> str:
        """True if something lies below the rows that are copied."""
        return f"{self.entries()}>SUM({self.name('cells')})"

    def row_problem(self, *, named: bool = True) -> tuple[str, str]:
        """The test that a row is faulty, and what to say of the first."""
        bad = self.name("bad")
        place = f"MATCH(1,{bad},0)"
        name = f"INDEX({self.name('name')},{place})"
        return f"SUM({bad})>0", say(
            self.sheet + ", row {row}" + "{name}" * named + ": {what}{more}",
            row=f"({place}+1)",
            name=only(f'{name}<>""', f'" ("&LEFT({name},40)&")"'),
            what=f"INDEX({self.name('problem')},{place})",
            more=only(f"SUM({bad})>1", say(" In all, {n} rows need mending.", n=f"SUM({bad})")),
        )
