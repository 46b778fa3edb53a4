"""monitoring_functions.xlsx: the same front sheets on the RECRUIT_ functions, for any method."""

from __future__ import annotations

from recruitxl.excel.workbooks.functions import calls, centres, examples, ranges
from recruitxl.excel.workbooks.functions.about import SECTIONS
from recruitxl.excel.workbooks.kit import about, entry, front, phrases
from recruitxl.excel.workbooks.kit.entry import Input
from recruitxl.excel.workbooks.kit.pages import Draft, Formula
from recruitxl.excel.workbooks.kit.workings import Workings
from recruitxl.excel.workbooks.monitoring import (
    example,
    months,
    patients,
    targets,
)
from recruitxl.excel.workbooks.monitoring.contents import Contents
from recruitxl.excel.workbooks.monitoring.pack import adjusted as statistics
from recruitxl.excel.workbooks.monitoring.pack import forecast
from recruitxl.excel.workbooks.monitoring.workings import question
from recruitxl.model.fitting import METHODS

_METHOD = Input(
    "Method",
    "Method (optional)",
    "",
    entry.choice(METHODS),
    "Leave it blank for the outlook. A method that you choose gives every answer on this sheet.",
)
_OPTIONS = Input(
    "Options",
    "Options (only if Status asks for one)",
    "left wrap",
    {"validate": "any"},
    "What Status says to add, such as: accept Test site. Put a semicolon between two.",
)


def fill(draft: Draft, contents: Contents | None) -> None:
    """Lay out the workbook, empty or with a user's contents."""
    data = contents or Contents()
    page = front.new_page(draft)
    patients.write(draft, data.patients)
    months.write(draft, data.grid)
    centres.write(draft, data.centres)
    targets.write(draft, data.targets)
    about.write(draft, SECTIONS)
    statistics.write(draft.page("Statistics", statistics.WIDTHS))
    example.write(draft)
    # Excel may need the calls entered again with Replace, which passes over a protected sheet.
    introduction = "The calls of the worksheet functions. There is nothing to enter here."
    sheet = Workings(draft, introduction, sections=6, protected=False)
    question.write(sheet)
    sheet.value(
        "w_method", "The method, if one is chosen", f"LOWER(TRIM({phrases.typed('Method')}))"
    )
    ranges.write(sheet)
    answer = calls.write(sheet)
    examples.write(draft)
    # Beside Status, and off the page that is printed.
    page.sheet.set_column("L:L", 36)
    page.put("L3", _OPTIONS.label, "note bottom")
    _OPTIONS.put(page, "L4", None)
    leading, beneath = (
        Formula(f'IF(w_method="","{usual}","Method: "&w_method)') for usual in forecast.HEADINGS
    )
    forecast.write(page, contents, answer, headings=(leading, beneath), more=[_METHOD])
