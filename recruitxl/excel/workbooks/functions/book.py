"""monitoring_functions.xlsx: the same front sheets on the function RECRUIT, for any method."""

from __future__ import annotations

from recruitxl.excel.workbooks.functions import calls, ranges
from recruitxl.excel.workbooks.functions.about import SECTIONS
from recruitxl.excel.workbooks.kit import entry, phrases
from recruitxl.excel.workbooks.kit.entry import Input
from recruitxl.excel.workbooks.kit.pages import Draft, Formula
from recruitxl.excel.workbooks.kit.workings import Workings
from recruitxl.excel.workbooks.monitoring import sheets
from recruitxl.excel.workbooks.monitoring.contents import Contents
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
    "Settings (if Data check asks)",
    "left shrink",
    entry.ANY,
    'What Data check says to add, such as "accept" | "Test site". Put a semicolon between two.',
)


def fill(draft: Draft, contents: Contents | None) -> None:
    """Lay out the workbook, empty or with a user's contents."""
    steady = Formula('IF(w_method="","Adjusted","Method: "&w_method)')
    pages = sheets.write(draft, contents, SECTIONS, more=[_METHOD, _OPTIONS], steady=steady)
    # Excel may need the calls entered again with Replace, which passes over a protected sheet.
    introduction = "The calls of the worksheet function RECRUIT. There is nothing to enter here."
    sheet = Workings(
        draft, introduction, sections=calls.SECTIONS + 2 + sheets.SECTIONS, protected=False
    )
    question.write(sheet)
    sheet.value(
        "w_method", "The method, if one is chosen", f"LOWER(TRIM({phrases.typed('Method')}))"
    )
    ranges.write(sheet)
    calls.write(sheet)
    forecast.add_chart(pages["Forecast"])
