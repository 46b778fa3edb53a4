"""Lay out a Workings sheet from top to bottom: sections, named values and tables of formulas.

Formulas are plain text. In a table, `{key}` is the cell of that column on the same row, and
`{key^}` the one above. Names that start with `w_` are the workbook's own, and may change.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from recruitxl.excel.workbooks.kit.pages import Draft, Formula, Page

# LibreOffice calculates neighbouring columns together. If one of them needs a total of the other,
# it can report a circular reference where there is none, so an empty column must part the two.
GAP = ""
_COLUMNS = 22
_KEY = re.compile(r"\{(\w+)(\^?)\}")


def only(condition: str, formula: str) -> str:
    """A formula that is left blank, and so never an error, unless the condition holds."""
    return f'IF({condition},{formula},"")' if condition else formula


def first(*cases: tuple[str, str], otherwise: str = '""') -> str:
    """The result of the first case whose condition holds.

    >>> first(("A1<0", "-1"), ("A1>0", "1"), otherwise="0")
    'IF(A1<0,-1,IF(A1>0,1,0))'
    """
    return "".join(f"IF({test},{then}," for test, then in cases) + otherwise + ")" * len(cases)


class Workings:
    """The sheet, with a list of links to its `sections` sections at the top."""

    def __init__(
        self, draft: Draft, introduction: str, sections: int, *, protected: bool = True
    ) -> None:
        self.page = page = draft.page("Workings", [24, *[17] * (_COLUMNS - 1)], landscape=True)
        page.put("A1:H1", "Workings", "title")
        page.height(1, 38)
        page.paragraph("A2:H2", introduction)
        # Printed whole, the sheet would run to hundreds of pages.
        page.sheet.print_area(0, 0, sections + 1, 7)
        if protected:
            page.protect()
        self._sections, self._begun = sections, 0
        self.row = 3 + sections

    def section(self, title: str, explanation: str) -> None:
        """Start a numbered part."""
        self._begun += 1
        assert self._begun <= self._sections
        self.row += 1
        title = f"{self._begun}. {title}"
        link = f"internal:Workings!A{self.row}"
        self.page.sheet.write_url(self._begun + 1, 0, link, self.page.draft.format("link"), title)
        self.page.section(f"A{self.row}:H{self.row}", title)
        self.row += 1
        self.page.paragraph(f"A{self.row}:H{self.row}", explanation, "note")
        self.row += 1

    def value(self, name: str, label: str, formula: str, when: str = "", style: str = "") -> None:
        """One named cell, with its meaning on the left and its name on the right."""
        row = self.row
        self.page.put(f"A{row}:D{row}", label, "ruled")
        self.page.put(f"E{row}", Formula(only(when, formula)), f"ruled right {style}", name=name)
        self.page.put(f"F{row}", name, "code quiet indent")
        self.row += 1

    def flag(self, name: str, label: str, condition: str) -> None:
        """One named cell that is 1 where the condition holds, and otherwise 0."""
        self.value(name, f"1 if {label}", f"IF({condition},1,0)")

    def message(self, name: str, label: str, formula: str, lines: int = 3) -> None:
        """One named cell that holds a sentence."""
        row = self.row
        self.page.put(f"A{row}", label, "ruled wrap")
        self.page.put(f"B{row}:G{row}", Formula(formula), "ruled wrap note", name=name)
        self.page.put(f"H{row}", name, "code quiet indent")
        self.page.height(row, 14 * lines)
        self.row += 1

    def table(self, **columns: str) -> Table:
        """Start a table. Each column is `heading`, `heading | style` or `GAP`."""
        self.row += 1
        return Table(self, columns)


class Table:
    """Rows are added one at a time, and nothing else may be written until the last."""

    def __init__(self, workings: Workings, columns: Mapping[str, str]) -> None:
        self._workings = workings
        self._letters = {key: xl_col_to_name(place) for place, key in enumerate(columns)}
        parts = [column.partition(" | ") for column in columns.values()]
        self._styles = dict(zip(columns, (style for _, _, style in parts), strict=True))
        headings = [heading for heading, _, _ in parts]
        workings.row = self.page.table(f"A{workings.row}", headings, [], [*self._styles.values()])
        self._first = self._last = workings.row
        self._last -= 1

    @property
    def page(self) -> Page:
        """The sheet that it is on."""
        return self._workings.page

    def add(self, label: Any = None, /, when: str = "", **cells: Any) -> dict[str, str]:
        """Add a row: a constant in the first column, then formulas. Gives each cell's address."""
        self._last = row = self._last + 1
        # One row is kept free below.
        self._workings.row = row + 2
        addresses = {key: f"{letter}{row}" for key, letter in self._letters.items()}

        def address(found: re.Match[str]) -> str:
            return f"{self._letters[found[1]]}{row - len(found[2])}"

        for key, value in {next(iter(addresses)): label, **cells}.items():
            if key in cells and isinstance(value, str):
                value = Formula(_KEY.sub(address, only(when, value)))
            if value is not None:
                self.page.put(addresses[key], value, f"right {self._styles[key]}")
        return addresses

    def begin(self) -> None:
        """Leave the rows so far out of the columns' references."""
        self._first = self._last + 1

    def column(self, key: str) -> str:
        """The reference to all of a column so far."""
        letter = self._letters[key]
        return self.page.reference(f"{letter}{self._first}:{letter}{self._last}")

    def name(self, **names: str) -> None:
        """Give columns defined names."""
        for key, name in names.items():
            self.page.draft.define(name, self.column(key))

    def name_cell(self, name: str, address: str) -> None:
        """Give one of its cells a defined name."""
        self.page.draft.define(name, self.page.reference(address))
