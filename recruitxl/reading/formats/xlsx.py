"""Read .xlsx and .xlsm in one pass of openpyxl's parser, keeping only the cells that hold values.

Its public reader fills a claimed range with blanks, and cannot tell a blank from a formula that
was never calculated without reading the file twice.
"""

from __future__ import annotations

import io
import re
import zipfile
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils.cell import range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

from recruitxl.reading import limits
from recruitxl.reading.formats.sheet import (
    UNCALCULATED,
    Book,
    ErrorCell,
    Sheet,
    sheet_name,
    zero_padded,
)

_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_EMPTY_FILL = re.compile(rb"<(\w+:|)fill\s*(?:/>|>\s*</\1fill>)")
_USUAL = rb"http://schemas.openxmlformats.org/\1/2006/"


class _Parser(WorkSheetParser):
    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell: dict[str, Any] = super().parse_cell(element)
        cell["formula"] = element.find(FORMULA_TAG) is not None
        if cell["data_type"] == "e":
            cell["value"] = ErrorCell(str(cell["value"] or "#VALUE!"))
        elif cell["formula"] and cell["value"] is None:
            empty_text = element.get("t") == "str" and element.find(VALUE_TAG) is not None
            cell["value"] = "" if empty_text else UNCALCULATED
        return cell


def check_rows(archive: zipfile.ZipFile, name: str) -> None:
    """Count the rows of a large sheet in its raw bytes, which is far quicker than parsing them."""
    for member in archive.infolist():
        if member.file_size > len(b"<row/>") * limits.ROWS and "worksheets/" in member.filename:
            rows = 0
            with archive.open(member) as part:
                while chunk := part.read(2**20):
                    rows += chunk.count(b"<row")
                    limits.rows(rows, name)


def usual(archive: zipfile.ZipFile) -> bytes | None:
    """A copy of a workbook that openpyxl would refuse, or None if this is not one.

    It knows no Strict Open XML, and fails on the odd fills that some report servers write.
    """
    parts = dict.fromkeys(archive.namelist())
    heads = (archive.read(part) for part in parts if part.endswith(("workbook.xml", "styles.xml")))
    if not any(_STRICT.search(head) or _EMPTY_FILL.search(head) for head in heads):
        return None
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as mended:
        for part in parts:
            content = _STRICT.sub(_USUAL, archive.read(part))
            mended.writestr(part, _EMPTY_FILL.sub(rb"<\1fill><\1patternFill/></\1fill>", content))
    return copy.getvalue()


class _Reader:
    """Reads a workbook's sheets, and keeps count of its cells and formulas."""

    def __init__(self, book: Any, name: str) -> None:
        self.book, self.name = book, name
        self.cells = 0
        self.calculated = False
        self.zeros: list[tuple[list[Any], int]] = []
        self.gapped: list[tuple[list[Any], list[int]]] = []
        self.formats = [
            book._number_formats[style.numFmtId - 164]
            if 0 <= style.numFmtId - 164 < len(book._number_formats)
            else ""
            for style in book._cell_styles
        ]
        fonts = {i for i, font in enumerate(book._fonts) if font.strike}
        self.striking = {i for i, style in enumerate(book._cell_styles) if style.fontId in fonts}

    def _row(self, cells: list[dict[str, Any]]) -> list[Any]:
        """A row's values. Its blanks come later, once the whole workbook is within the limits."""
        cells = [cell for cell in cells if cell["value"] not in (None, "")]
        places = [cell["column"] - 1 for cell in cells]
        self.cells += max(places, default=-1) + 1
        limits.cells(self.cells, self.name)
        row: list[Any] = []
        if places != list(range(len(places))):
            self.gapped.append((row, places))
        for cell in cells:
            value, style = cell["value"], cell["style_id"]
            if style and style < len(self.formats):
                value = zero_padded(value, self.formats[style])
            row.append(value)
            if cell["formula"] and value is not UNCALCULATED:
                if value == 0 or str(value) == "00:00:00":
                    self.zeros.append((row, cell["column"] - 1))
                else:
                    self.calculated = True
        return row

    def fill_gaps(self) -> None:
        for row, places in self.gapped:
            held = dict(zip(places, row, strict=True))
            row[:] = map(held.get, range(max(places) + 1))

    def sheet(self, sheet: Any) -> Sheet:
        rows: list[Any] = []
        struck: list[tuple[int, int]] = []
        book = self.book
        with sheet._get_source() as source:
            parser = _Parser(
                source, sheet._shared_strings, True, book.epoch, date_formats=book._date_formats
            )
            for number, cells in parser.parse():
                limits.rows(number, self.name)
                if row := self._row(cells):
                    rows += [()] * (number - len(rows))
                    rows[number - 1] = row
                    if self.striking:
                        own = (cell for cell in cells if cell["style_id"] in self.striking)
                        struck += [(number - 1, cell["column"] - 1) for cell in own]
        blocks = parser.merged_cells.mergeCell if parser.merged_cells else ()
        return Sheet(
            rows,
            sheet_name(self.name, sheet.title, len(book.worksheets)),
            date1904=book.epoch == MAC_EPOCH,
            merged=[(b.min_row - 1, b.min_col - 1, b.max_row - 1, b.max_col - 1) for b in blocks],
            hidden=sheet.sheet_state != "visible",
            struck=struck,
        )


def _names(book: Any, sheets: dict[str, Sheet]) -> dict[str, Any]:
    found = {}
    for name, defined in book.defined_names.items():
        try:
            ((title, cell),) = defined.destinations
            left, top, right, bottom = range_boundaries(cell)
            if (left, top) == (right, bottom) and left and top:
                found[name.lower()] = sheets[title.replace("''", "'")].cell(top - 1, left - 1)
        except (ValueError, KeyError, AttributeError, IndexError, TypeError):
            # A name for a formula, a broken reference or another file is none of ours.
            continue
    return found


def read(content: bytes, name: str) -> Book:
    """The sheets and named cells of a workbook."""
    book = load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
    try:
        reader = _Reader(book, name)
        sheets = {sheet.title: reader.sheet(sheet) for sheet in book.worksheets}
        reader.fill_gaps()
        # Programs that cannot calculate save 0 for every formula, and ask for a calculation.
        if not reader.calculated and reader.zeros and _asks_to_calculate(book):
            for row, column in reader.zeros:
                row[column] = UNCALCULATED
        return Book(list(sheets.values()), name, list(sheets), _names(book, sheets))
    finally:
        book.close()


def _asks_to_calculate(book: Any) -> bool:
    # openpyxl reports the flag as set where the file does not have it.
    parts = (part for part in book._archive.namelist() if part.endswith("workbook.xml"))
    return any(b'fullCalcOnLoad="1"' in book._archive.read(part) for part in parts)
