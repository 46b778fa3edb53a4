"""The monitoring templates as they were issued: today's from their builders, and earlier ones.

Of each earlier one, a file in `issued` keeps the names, formulas and numbers, with a formula that
is filled down written once. Rebuilding the templates adds those that it replaces.
"""

from __future__ import annotations

import json
import lzma
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from pathlib import Path

from openpyxl.utils.cell import coordinate_to_tuple

from r_bridge.cells.grammar import Formula
from r_bridge.cells.saved import Cells, Workbook, size_of
from recruitxl.excel.workbooks.kit import pages
from recruitxl.excel.workbooks.monitoring.contents import Contents
from recruitxl.reading.shapes.template import VERSION

ISSUED = Path(__file__).with_name("issued")


def name_of(book: Workbook) -> str:
    """Which of the two monitoring templates this is."""
    return "monitoring_functions" if "Data" in book.sheets or book.area("Method") else "monitoring"


def version_of(book: Workbook) -> int:
    """Its format version. The first templates did not state one."""
    stated = book.value("Format_Version")
    return int(stated) if isinstance(stated, float) else 1


def issued(name: str, version: int) -> Iterator[tuple[Workbook, bool]]:
    """Each form that a template has had under this version, and whether it is today's."""
    if version == VERSION:
        yield _built(name), True
    for path in sorted(ISSUED.glob(f"{name}-{version}-*.json.xz")):
        yield _unpacked(path), False


@cache
def _built(name: str) -> Workbook:
    # Loaded by name, since the worksheet functions import the package that offers `crosscheck`.
    draft = import_module("recruitxl.excel.workbooks.templates").draft(name, Contents())
    book = Workbook(names={key: Formula(text) for key, text in draft.names.items()})
    for page in draft.pages:
        cells = book.sheets[page.name] = Cells()
        for block, content in page.cells.items():
            place = coordinate_to_tuple(block.partition(":")[0])
            if isinstance(content, pages.Formula):
                size = size_of(block) if ":" in block else (1, 1)
                cells.add(place, Formula(content.text, size=size))
            elif isinstance(content, int | float) and not isinstance(content, bool):
                cells.values[place] = float(content)
    return book


@cache
def _unpacked(path: Path) -> Workbook:
    kept = json.loads(lzma.decompress(path.read_bytes()))
    book = Workbook(names={key: Formula(text) for key, text in kept["names"].items()})
    for title, sheet in kept["sheets"].items():
        cells = book.sheets[title] = Cells()
        for column, top, rows, text, *size in sheet["formulas"]:
            for down in range(rows):
                cells.formulas[top + down, column] = Formula(text, down, size=(size[0], size[1]))
        for column, top, rows, first in sheet["numbers"]:
            cells.values |= {(top + down, column): first + down for down in range(rows)}
    return book
