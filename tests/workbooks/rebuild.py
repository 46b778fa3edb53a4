"""Rebuild the templates: `python -m tests.workbooks.rebuild [NAME ...]`, in a clone.

Each is built, calculated in LibreOffice, and built again with the results in it.
"""

from __future__ import annotations

import json
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from xlsxwriter.utility import xl_cell_to_rowcol

from recruitxl.excel.workbooks import templates
from recruitxl.excel.workbooks.calc import Book, Calc, CellError
from recruitxl.excel.workbooks.kit import pages
from recruitxl.excel.workbooks.kit.pages import Draft
from tests import office
from tests.r import freeze
from tests.support import ROOT

FOLDER = ROOT / "workbooks"


def results(book: Book, draft: Draft) -> dict[str, dict[str, Any]]:
    """What each formula of a draft gives in the open workbook. Empty text is left out."""
    found: dict[str, dict[str, Any]] = {}
    for page in draft.pages:
        rows, found[page.name] = book.rows(f"{page.name}!"), {}
        for cell in page.formula_cells():
            row, column = xl_cell_to_rowcol(cell)
            value = rows[row][column]
            if isinstance(value, CellError):
                raise ArithmeticError(f"{page.name}!{cell} gives {value.shown}")
            if isinstance(value, float):
                # The last digits differ between machines, and would only clutter the history.
                value = int(value) if value.is_integer() else float(f"{value:.10g}")
            if value != "":
                found[page.name][cell] = value
    return found


def rebuild(calc: Calc, name: str, scratch: Path) -> None:
    """Renew one template's kept results and its file."""
    if name in freeze.NAMES:
        freeze.keep(name)
    draft = templates.draft(name)
    draft.save(scratch / f"{name}.xlsx")
    with calc.open(scratch / f"{name}.xlsx") as book:
        book.recalculate()
        shown = {"fingerprint": draft.fingerprint(), "results": results(book, draft)}
    text = json.dumps(shown, ensure_ascii=False, separators=(",", ":"))
    (templates.SHOWN / f"{name}.json").write_text(text + "\n", encoding="utf-8")
    pages.save(templates.build(name), FOLDER / f"{name}.xlsx")


def main(names: Sequence[str]) -> None:
    """Rebuild these templates, or all."""
    with office.account() as user, tempfile.TemporaryDirectory() as folder:
        done = user.recruitxl("libreoffice", "install", "--profile", user.profile)
        assert done.returncode == 0, done.stderr
        with Calc(user.profile) as calc:
            for name in names or templates.TITLES:
                rebuild(calc, name, Path(folder))
                print(f"Wrote {FOLDER / name}.xlsx")


if __name__ == "__main__":
    main(sys.argv[1:])
