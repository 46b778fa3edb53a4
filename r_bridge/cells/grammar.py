"""What a formula means, apart from how Excel, LibreOffice or XlsxWriter happened to spell it."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from openpyxl.utils import column_index_from_string

LAST_ROW = 2**20
# Deleting a pasted export's columns narrows a reference such as A:IV. Beyond this, none is read.
_WIDE = 128
_TEXT = r'"[^"]*"'
_SHEET = r"'(?:[^']|'')+'|\w+"
_CELL, _COLUMN, _ROW = r"\$?[A-Z]{1,3}\$?\d+", r"\$?[A-Z]{1,3}", r"\$?\d+"
_REFERENCE = re.compile(
    rf"{_TEXT}|(?<![\w.$])(?:({_SHEET})!)?"
    rf"({_CELL}(?::{_CELL})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW})(?![\w(.!])"
)
_END = re.compile(r"(\$?)([A-Z]*)(\$?)(\d*)")
_OPEN_DOCUMENT = re.compile(
    rf"{_TEXT}|\[\$?({_SHEET})?\.([$\w]+)(?::\$?(?:{_SHEET})?\.([$\w]+))?\]"
)
# Marks of a function's age or origin, such as the path of the add-in that holds it.
_PREFIX = re.compile(
    r"_XL(?:FN|UDF|L)\.|COM\.MICROSOFT\.|LEGACY\.|(?:'[^']*'!|\[\d+\]!|[\w.]+[.!])(?=RECRUIT)"
)
_NUMBER = re.compile(r"(?<![\w.])(?:\d+\.?\d*|\.\d+)(?:E[+-]?\d+)?")


class Area(NamedTuple):
    """A block of cells, counted from 1, with both ends included."""

    sheet: str
    top: int
    left: int
    bottom: int
    right: int


class Formula(NamedTuple):
    """Text in Excel's grammar, without its `=`, as if copied so far `down` and `across`.

    `size` is the rows and columns that it fills, if it is an array formula.
    """

    text: str
    down: int = 0
    across: int = 0
    size: tuple[int, int] = (1, 1)

    def meaning(self, sheet: str) -> tuple[str, list[Area]]:
        """Its operations in one spelling, and the areas that it reads from a cell of `sheet`.

        >>> Formula("_xlfn.T.DIST( a, 1E-009, TRUE())+$B2", down=3).meaning("S")
        ('T.DIST(A,1e-09,TRUE)+§', [Area(sheet='S', top=5, left=2, bottom=5, right=2)])
        """
        operations, references = _split(self.text)
        moved = (self.down, self.across)
        return operations, [_area(title or sheet, cells, *moved) for title, cells in references]

    def is_copied_below(self, text: str) -> bool:
        """Whether it becomes this text when it is copied one more row down."""
        pattern, rows = _pattern(self.text)
        return text == pattern.format(*[row + self.down + 1 for row in rows])


@lru_cache(maxsize=256)
def _pattern(text: str) -> tuple[str, list[int]]:
    """A formula with a field for each row that a copy moves, and those rows."""
    rows = []

    def field(number: re.Match[str]) -> str:
        rows.append(int(number[0]))
        return "{}"

    def with_fields(match: re.Match[str]) -> str:
        cells = match[2] or ""
        return match[0].removesuffix(cells) + re.sub(r"(?<![$\d])\d+", field, cells)

    return _REFERENCE.sub(with_fields, text.replace("{", "{{").replace("}", "}}")), rows


@lru_cache(maxsize=4096)
def _split(text: str) -> tuple[str, list[tuple[str, str]]]:
    references = []

    def taken(match: re.Match[str]) -> str:
        if match[2] is None:
            return match[0]
        references.append(((match[1] or "").strip("'").replace("''", "'"), match[2]))
        return "§"

    return _spelled(_REFERENCE.sub(taken, text)), references


@lru_cache(maxsize=4096)
def _spelled(operations: str) -> str:
    parts = re.split(f"({_TEXT})", operations)
    for place in range(0, len(parts), 2):
        code = _PREFIX.sub("", "".join(parts[place].upper().split()))
        code = re.sub(r"\b(TRUE|FALSE)\(\)", r"\1", code).replace(";", ",").replace("|", ",")
        parts[place] = _NUMBER.sub(lambda number: f"{float(number[0]):.14g}", code)
    return "".join(parts)


def _area(sheet: str, cells: str, down: int, across: int) -> Area:
    ends = [_end(end) for end in cells.split(":")]
    rows = [row + down * moves for row, moves, _, _ in ends]
    columns = [column + across * moves for _, _, column, moves in ends]
    if not ends[0][0]:
        rows = [1, LAST_ROW]
    if not ends[0][2]:
        columns = [1, _WIDE]
    whole = rows == [1, LAST_ROW] or columns[-1] >= 1024
    right = min(columns[-1], _WIDE) if whole and columns[0] == 1 else columns[-1]
    return Area(sheet, rows[0], columns[0], rows[-1], right)


@lru_cache(maxsize=2**16)
def _end(text: str) -> tuple[int, bool, int, bool]:
    """A row and whether a copy moves it, and the same of a column. One that is missing is 0."""
    match = _END.fullmatch(text)
    assert match is not None
    first, letters, second, digits = match.groups()
    column = column_index_from_string(letters) if letters else 0
    return int(digits or 0), not (second if letters else first), column, not first


def from_open_document(text: str) -> str:
    """An OpenDocument formula with Excel's references.

    >>> from_open_document("of:=SUM([$'Log rows'.$A$2:.$A$9];[.B1])")
    "SUM('Log rows'!$A$2:$A$9;B1)"
    """

    def rewritten(match: re.Match[str]) -> str:
        sheet, first, last = match.groups()
        if first is None:
            return match[0]
        return (f"{sheet}!" if sheet else "") + first + (f":{last}" if last else "")

    return _OPEN_DOCUMENT.sub(rewritten, text.partition("=")[2])
