"""A cross-check as a workbook to sign and file. It holds values only, so it never changes."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any

from r_bridge.checking import result as report
from r_bridge.checking.result import Crosscheck
from r_bridge.checking.verdicts import DIFFER
from recruitxl.excel.workbooks.kit.pages import Draft, Page
from recruitxl.files import PathLike

_TITLE = "Cross-check against R"


def write(result: Crosscheck, path: PathLike, inputs: Sequence[PathLike] = ()) -> None:
    """The page to sign, with a checksum of each input file; then the figures and the data."""
    draft = Draft(_TITLE)
    _signature(draft.page("Cross-check", [24, 86]), result, inputs)
    if (book := result.workbook) is not None:
        page = draft.page("Cells", [26, 18, 14, 14, 14, 28])
        cells = list(map(report.shown_cell, book.cells))
        row = _verdicts(page, report.CELL_HEADINGS, cells, ["left", "left", "", "", "", "indent"])
        changes = [(place, what) for place, what in book.changes[:500]]
        if changes:
            page.section(f"A{row}:F{row}", "Changes to the template")
        for at, (place, what) in enumerate(changes, row + 1):
            page.put(f"A{at}", place)
            page.put(f"B{at}:F{at}", what)
    figures = [
        (report.label(row.quantity), *map(float, report.shown(row)), row.tolerance, row.verdict)
        for row in result.rows
    ]
    page = draft.page("Figures", [32, 16, 16, 14, 17, 26])
    _verdicts(page, report.HEADINGS, figures, ["left", "", "", "", "indent", "left"])
    _centres(draft, result)
    draft.save(path)


def _signature(page: Page, result: Crosscheck, inputs: Sequence[PathLike]) -> None:
    page.put("A1:B1", _TITLE, "title")
    page.height(1, 32)
    page.paragraph("A2:B2", report.conclusion(result), "answer" if result.agrees else "big alert")
    page.height(2, 28)
    row = _pairs(page, 3, "Who vouches for what", report.vouching(result))
    remarks = report.remarks(result)
    row = _list(page, row, "Why they differ", remarks.pop("Why they differ"))
    checked = [*report.facts(result), ("Run on", str(date.today()))]
    row = _pairs(page, row, "What was checked", checked)
    for title, texts in reversed(remarks.items()):
        row = _list(page, row, title, texts)
    row = _pairs(page, row, "Files, with their SHA-256", _checksums(inputs), "code")
    if result.agrees:
        page.section(f"A{row}:B{row}", "Sign-off")
        for place, name in enumerate(("Name", "Role", "Date", "Signature"), row + 1):
            page.put(f"A{place}", name, "bold")
            page.put(f"B{place}", None, "left input")
            page.height(place, 22)
    else:
        _list(page, row, "Sign-off", ["There is nothing to sign until the check passes."])
    page.sheet.fit_to_pages(1, 1)


def _pairs(
    page: Page, row: int, title: str, pairs: Sequence[tuple[str, str]], style: str = ""
) -> int:
    if not pairs:
        return row
    page.section(f"A{row}:B{row}", title)
    for place, (name, text) in enumerate(pairs, row + 1):
        page.paragraph(f"A{place}", name, "bold top")
        page.paragraph(f"B{place}", text, f"top {style}")
    return row + len(pairs) + 1


def _list(page: Page, row: int, title: str, texts: Sequence[str]) -> int:
    if not texts:
        return row
    page.section(f"A{row}:B{row}", title)
    for place, text in enumerate(texts, row + 1):
        page.paragraph(f"A{place}:B{place}", text, "top")
    return row + len(texts) + 1


def _verdicts(
    page: Page, headings: Sequence[str], rows: Sequence[Sequence[Any]], styles: Sequence[str]
) -> int:
    """A table whose last column is a verdict. Gives the next free row."""
    after = page.table("A1", headings, rows, styles)
    for place, row in enumerate(rows, 2):
        if row[-1] == DIFFER:
            page.put(f"F{place}", DIFFER, f"ruled {styles[-1]} alert")
    page.sheet.repeat_rows(0)
    return after


def _checksums(inputs: Sequence[PathLike]) -> list[tuple[str, str]]:
    found = []
    # Standard input and pipes cannot be read twice.
    for path in filter(Path.is_file, map(Path, inputs)):
        with path.open("rb") as file:
            found.append((path.name, hashlib.file_digest(file, "sha256").hexdigest()))
    return found


def _centres(draft: Draft, result: Crosscheck) -> None:
    trial, theirs = result._question.model.trial, result._found
    page = draft.page("Centres", [30, 14, 17, 14, 14, 14, 3, 17, 17])
    page.paragraph(
        "A1:F1",
        "Our reference started from this table, so check it against the trial's records. Times are "
        "days, before any time curve. A centre that is overdue never opens.",
        "note",
    )
    columns = (trial.recruited, trial.counted, trial.exposure, trial.opens_in, trial.closes_in)
    page.table(
        "A2",
        ["Centre", "Recruited", "Used in the fit", "Exposure", "Opens in", "Closes in"],
        (
            (name, *("never" if value == float("inf") else value for value in values))
            for name, *values in zip(trial.names, *columns, strict=True)
        ),
        ["left", "count", "count", "", "", ""],
    )
    if "recruited" in theirs:
        page.paragraph("H1:I1", "The data that R's fit holds, in its own order.", "note")
        held = zip(theirs["recruited"], theirs["exposure"], strict=True)
        page.table("H2", ["Recruited", "Exposure"], held, ["count", ""])
    page.sheet.freeze_panes(2, 0)
    page.sheet.repeat_rows(1)
