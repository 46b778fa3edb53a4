"""The sheet About of a template, and the passages that the templates share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from recruitxl.excel.workbooks.kit.pages import Draft
from recruitxl.reading.shapes.template import VERSION

STATUS = "Read Data check. If the answers are blank, it says what to mend."
READING = (
    "The median is as likely to be passed as not. The outcome lies in the 50% range half the "
    "time, and in the 90% range 9 times in 10: below it once in 20, and above it once in 20. For "
    "dates, low is the early end.",
    "Both end days count: a centre opens at the start of its day, and a census, closure or "
    "deadline falls at the end of its day. A month is 30.4375 days.",
)
PROTECTION = (
    "The sheets that hold formulas are protected against slips, with no password: choose Review, "
    "Unprotect Sheet to trace or change them."
)
TESTED = (
    "It is tested by recalculation in LibreOffice Calc. It has not been run in Excel itself. In "
    "LibreOffice, save it as .ods: saving as .xlsx piles the chart's lines on top of each other."
)
MACRO_FREE = f"It has no macros or links, and uses only functions of Excel 2016. {TESTED}"
WORKINGS = (
    "Every step from the inputs to the answers. There is nothing to enter here. A name that starts "
    "with w_ is a cell or a column of this sheet: pick it in the Name Box to go there."
)


def write(draft: Draft, sections: Mapping[str, Sequence[str]]) -> None:
    """The sheet. The passages of the first section are steps, and are numbered."""
    page = draft.page("About", [2, 18, 84])
    page.put("B1:C1", "About this workbook", "title")
    page.height(1, 38)
    row = 1
    for place, (title, passages) in enumerate(sections.items()):
        row += 1
        page.section(f"B{row}:C{row}", title)
        for step, passage in enumerate(passages, 1):
            row += 1
            page.paragraph(f"B{row}:C{row}", passage if place else f"{step}. {passage}")
    page.put(f"B{row + 1}", "Format version", "bold")
    page.put(f"C{row + 1}", VERSION, "left", name="Format_Version")
    page.height(row + 1, 26)
    page.protect()
