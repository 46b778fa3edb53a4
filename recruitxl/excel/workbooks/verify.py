"""Put a trial into a monitoring template in LibreOffice, and read its answers."""

from __future__ import annotations

import csv
import tempfile
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

import recruitxl
from recruitxl.excel.workbooks import calc, templates
from recruitxl.excel.workbooks.calc import Book, Calc
from recruitxl.excel.workbooks.kit import pages
from recruitxl.excel.workbooks.kit.front import ENDS
from recruitxl.excel.workbooks.monitoring import contents
from recruitxl.excel.workbooks.monitoring.contents import Contents
from recruitxl.excel.workbooks.monitoring.workings import question
from recruitxl.reading import load
from recruitxl.reading.shapes.template.format_3 import FIRST_REPORTED_ROW


def enter(book: Book, data: Contents) -> None:
    """Replace every table of an open monitoring template, and its question."""
    grid = [["Centre", *data.grid.months], *data.grid.rows] if data.grid.rows else [["Centre"]]
    for start, end, rows in (
        ("Centres!A2", "G2000", data.centres),
        ("Patients!A2", "B30000", data.patients),
        ("Months!A1", "IV2000", grid),
        ("Targets!A2", "B2000", data.targets),
        (f"Reported!A{FIRST_REPORTED_ROW}", "H2000", data.reported),
    ):
        book.clear(f"{start}:{end}")
        if rows:
            book.set_rows(start, rows)
    values = question.typed_values(data)
    for field in question.INPUTS:
        book.set(field.name, values[field.name])


def answers(book: Book) -> dict[str, Any]:
    """The outputs of an open monitoring template, by method."""

    def block(prefix: str) -> dict[str, Any]:
        def get(name: str) -> Any:
            return book.get(f"{prefix}{name}")

        days = [get(f"Date_{end}") for end in ENDS]
        return {
            "total": [get(f"Total_{end}") for end in ENDS],
            "dates": [calc.day(day).isoformat() if isinstance(day, float) else day for day in days],
            "chance": get("Chance"),
        }

    return {
        **{name.lower(): book.get(name) for name in ("Status", "Alpha", "Beta")},
        "outlook": block("Outlook_"),
        "adjusted": block(""),
        "plugin": block("w_shown_plugin_"),
    }


def reference_answers() -> dict[str, dict[str, Any]]:
    """The workbook's answers to each reference case, by its name and shaped as in expected.json.

    Raises SetupError if LibreOffice is missing.
    """
    data = Path(recruitxl.__file__).parent / "data"
    cases = csv.DictReader((data / "reference/outlook.csv").read_text("utf-8").splitlines())
    shown = {}
    with tempfile.TemporaryDirectory() as folder, Calc() as office:
        path = Path(folder, "monitoring.xlsx")
        pages.save(templates.build("monitoring"), path)
        with office.open(path) as book:
            for case in cases:
                centres = data / case["centres"] if case["centres"] else None
                typed = contents.of(load(data / case["file"], centres, case["census"]))
                by, target = date.fromisoformat(case["by"]), int(case["target"])
                enter(book, replace(typed, deadline=by, target=target))
                book.recalculate()
                shown[case["name"]] = answers(book)
    return shown
