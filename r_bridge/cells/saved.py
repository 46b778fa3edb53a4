"""A workbook's formulas, with the values that were saved beside them, from .xlsx or .ods.

The reader keeps only values. It has been through the same file first, and has refused one that is
damaged, too large or unsafe to parse.
"""

from __future__ import annotations

import io
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import product
from pathlib import Path
from typing import Any, TypeAlias
from xml.etree.ElementTree import Element, iterparse

from openpyxl import load_workbook
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH

from r_bridge.cells.grammar import Area, Formula, from_open_document
from recruitxl.reading.formats.xlsx import usual

# A row and a column, counted from 1.
Place: TypeAlias = tuple[int, int]

DAY_ZERO = datetime(1899, 12, 30)
_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}" for part in ("table", "office", "text")
)


@dataclass
class Cells:
    """One sheet. A value is a number or text, and a formula that was never calculated has none."""

    formulas: dict[Place, Formula] = field(default_factory=dict)
    values: dict[Place, float | str] = field(default_factory=dict)

    def add(self, place: Place, formula: Formula) -> None:
        """Keep a formula, as a copy of that above if it is one: a column is then compared once."""
        above = self.formulas.get((place[0] - 1, place[1]))
        if above and above[2:] == formula[2:] == (0, (1, 1)) and not formula.down:
            copied = above.is_copied_below(formula.text)
            formula = Formula(above.text, above.down + 1) if copied else formula
        self.formulas[place] = formula


@dataclass
class Workbook:
    """Its sheets by title, and its defined names. One that a sheet has to itself is `Sheet!name`.

    A date is a number of days after `day_zero`.
    """

    sheets: dict[str, Cells] = field(default_factory=dict)
    names: dict[str, Formula] = field(default_factory=dict)
    day_zero: datetime = DAY_ZERO

    def area(self, name: str) -> Area | None:
        """The cells that a name stands for, in whatever case it is written."""
        formula = next((f for key, f in self.names.items() if key.lower() == name.lower()), None)
        operations, areas = formula.meaning("") if formula else ("", [])
        return areas[0] if operations == "§" and areas[0].sheet in self.sheets else None

    def value(self, name: str) -> float | str | None:
        """What a named cell holds."""
        area = self.area(name)
        return area and self.sheets[area.sheet].values.get((area.top, area.left))


def read_template(path: Path) -> Workbook | None:
    """The workbook in a file, if that is one of our templates, saved as .xlsx or .ods."""
    if not (path.is_file() and zipfile.is_zipfile(path)):
        return None
    with zipfile.ZipFile(path) as archive:
        if "content.xml" in archive.namelist():
            book = _ods(archive)
        elif "xl/workbook.xml" in archive.namelist():
            book = _xlsx(usual(archive) or path.read_bytes())
        else:
            return None
    ours = "Workings" in book.sheets or book.area("Format_Version")
    return book if ours and book.area("Census") else None


def size_of(cells: str) -> tuple[int, int]:
    """The rows and columns of a block such as B2:D3."""
    left, top, right, bottom = range_boundaries(cells)
    return bottom - top + 1, right - left + 1


def _xlsx(content: bytes) -> Workbook:
    source = load_workbook(io.BytesIO(content), read_only=True, keep_links=False)
    book = Workbook(day_zero=MAC_EPOCH if source.epoch == MAC_EPOCH else DAY_ZERO)
    book.names = {name: Formula(one.value) for name, one in source.defined_names.items()}
    # An export has no such name, and need not be parsed again.
    for sheet in source.worksheets if "census" in map(str.lower, book.names) else ():
        for name, one in sheet.defined_names.items():
            book.names[f"{sheet.title}!{name}"] = Formula(one.value)
        with sheet._get_source() as stream:
            book.sheets[sheet.title] = _xlsx_sheet(stream, sheet._shared_strings)
    return book


def _xlsx_sheet(stream: Any, strings: list[str]) -> Cells:
    cells = Cells()
    # Excel writes a formula once for a block of cells that share it.
    shared: dict[str | None, tuple[str, Place]] = {}
    for _, element in iterparse(stream):
        if element.tag != f"{_MAIN}row":
            continue
        for cell in filter(len, element):
            row, column = place = coordinate_to_tuple(cell.get("r"))
            if (value := _xlsx_value(cell, strings)) is not None:
                cells.values[place] = value
            if (formula := cell.find(f"{_MAIN}f")) is None:
                continue
            text, kind, (top, left) = formula.text or "", formula.get("t"), place
            if kind == "shared":
                text, (top, left) = shared.setdefault(formula.get("si"), (text, place))
            size = size_of(formula.get("ref", "")) if kind == "array" else (1, 1)
            if text:
                cells.add(place, Formula(text, row - top, column - left, size))
        element.clear()
    return cells


def _xlsx_value(cell: Element, strings: list[str]) -> float | str | None:
    kind, text = cell.get("t", "n"), cell.findtext(f"{_MAIN}v")
    if kind == "inlineStr":
        return "".join(part.text or "" for part in cell.iter(f"{_MAIN}t"))
    if not text:
        return text if kind == "str" else None
    if kind == "d":
        return _serial(text, DAY_ZERO)
    return float(text) if kind in ("n", "b") else str(strings[int(text)]) if kind == "s" else text


def _serial(text: str, day_zero: datetime) -> float | str:
    try:
        return (datetime.fromisoformat(text[:19]) - day_zero) / timedelta(1)
    except ValueError:
        return text


def _ods(archive: zipfile.ZipFile) -> Workbook:
    book, cells, row = Workbook(), Cells(), 1
    with archive.open("content.xml") as content:
        for _, element in iterparse(content):
            if element.tag == f"{_TABLE}table-row":
                rows = range(row, row := row + int(element.get(f"{_TABLE}number-rows-repeated", 1)))
                _ods_row(element, rows, cells)
                element.clear()
            elif element.tag == f"{_TABLE}table":
                title = element.get(f"{_TABLE}name", "")
                book.names |= {f"{title}!{name}": one for name, one in _ods_names(element)}
                book.sheets[title], cells, row = cells, Cells(), 1
                element.clear()
            elif element.tag == f"{_OFFICE}spreadsheet":
                book.names |= dict(_ods_names(element))
    return book


def _ods_names(parent: Element) -> Iterator[tuple[str, Formula]]:
    for one in parent.iterfind(f"{_TABLE}named-expressions/*"):
        text = one.get(f"{_TABLE}expression") or f"=[{one.get(f'{_TABLE}cell-range-address')}]"
        yield one.get(f"{_TABLE}name", ""), Formula(from_open_document(text))


def _ods_row(element: Element, rows: range, cells: Cells) -> None:
    column = 1
    for cell in element:
        repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        columns = range(column, column := column + repeats)
        value, text = _ods_value(cell), cell.get(f"{_TABLE}formula")
        if value is not None:
            cells.values |= dict.fromkeys(product(rows, columns), value)
        if text:
            spans = (f"{_TABLE}number-matrix-{way}-spanned" for way in ("rows", "columns"))
            height, width = (int(cell.get(span, 1)) for span in spans)
            formula = Formula(from_open_document(text), size=(height, width))
            for place in product(rows, columns):
                cells.add(place, formula)


def _ods_value(cell: Element) -> float | str | None:
    if (number := cell.get(f"{_OFFICE}value")) is not None:
        return float(number)
    if (day := cell.get(f"{_OFFICE}date-value")) is not None:
        return _serial(day, DAY_ZERO)
    lines = ["".join(line.itertext()) for line in cell.iterfind(f"{_TEXT}p")]
    return "\n".join(lines) if lines else None
