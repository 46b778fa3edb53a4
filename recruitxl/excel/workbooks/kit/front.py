"""The parts of a front sheet, which only shows what Workings has found.

Answers go in the columns B to G, and inputs in I and J.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from recruitxl.excel.workbooks.kit import fan_data
from recruitxl.excel.workbooks.kit.chart import fan_chart
from recruitxl.excel.workbooks.kit.entry import Input
from recruitxl.excel.workbooks.kit.pages import PALE_RED, Draft, Formula, Page
from recruitxl.excel.workbooks.kit.question import CHANCES
from recruitxl.excel.workbooks.kit.table_checks import Typed
from recruitxl.excel.workbooks.kit.workings import only
from recruitxl.words import REMOTE

ENDS = ("Low", "Median", "High")
_CHART_ROWS = 21
_LINES = (("Total", "Patients by the deadline", "count"), ("Date", "Date of the target", "date"))


def new_page(draft: Draft, name: str = "Forecast") -> Page:
    """The sheet, empty: it must come first, and is filled last."""
    return draft.page(name, [2, 27, *[12.5] * 5, 2, 25, 18, 2])


def shown(name: str) -> Formula:
    """A result of the workings, which is blank unless there is a forecast."""
    return Formula(only("w_ok", name))


def head(page: Page, title: str, subtitle: str | Formula, answer: str, *, filled: bool) -> None:
    """Rows 1 to 4: the title, a line under it, the answer in words, and Status."""
    page.put("B1:G1", title, "title")
    page.height(1, 38)
    if filled:
        page.put("I1:J1", "No answers? Choose Enable Editing.", "note right wrap")
        unseen = page.draft.book.add_format({"num_format": ";;;"})
        calculated = {"type": "formula", "criteria": '=$C$4<>""', "format": unseen}
        page.sheet.conditional_format("I1:J1", calculated)
    else:
        page.put("I1:J1", Formula(only("w_example", '"Simulated example"')), "centre")
        highlight(page, "I1:J1", '$I$1<>""')
    page.put("B2:J2", subtitle, "wrap")
    page.height(2, 34)
    page.put("B3:J3", Formula(f'IF(w_ok,{answer},"No forecast yet: see Data check.")'), "answer")
    page.height(3, 68)
    page.put("B4", "Data check", "bold ruled")
    page.put("C4:J4", Formula("w_status"), "wrap ruled", name="Status")
    page.height(4, 34)
    highlight(page, "B4:J4", '$C$4<>"OK"')


def highlight(page: Page, place: str, condition: str) -> None:
    """Mark cells that need attention, by weight as well as by colour."""
    look = page.draft.book.add_format({"bold": True, "bg_color": PALE_RED, "font_color": "#8F3400"})
    rule = {"type": "formula", "criteria": f"={condition}", "format": look}
    page.sheet.conditional_format(place, rule)


def mark_faulty_rows(page: Page, table: Typed, last_row: int) -> None:
    """Mark every row of a typed table that fails its check, since Data check names only one."""
    area = f"A2:{xl_col_to_name(len(table.headings) - 1)}{last_row}"
    highlight(page, area, f"IFERROR(INDEX({table.name('bad')},ROW()-1),0)=1")


def mark_far(page: Page, place: str) -> None:
    """Put in words a target's date that is over ten years off, or that has already come.

    The cell keeps the date, or the census, for programs.
    """
    cell = place.partition(":")[0]
    for test, text in ((f"=N({cell})>w_far", REMOTE), (f"={cell}=w_census", "Reached")):
        look = page.draft.book.add_format({"num_format": f'"{text}"'})
        page.sheet.conditional_format(place, {"type": "formula", "criteria": test, "format": look})


def answers(
    page: Page, row: int, heading: str | Formula, source: str, names: str, *, main: bool
) -> None:
    """Four rows: headings, the total, the date and the chance. The `main` ones have five ends.

    They show the cells of Workings whose names start with `source`. Their own names start with
    `names`.
    """
    low, high = (Formula(f'TRIM(w_level_words&" {end}")') for end in ("low", "high"))
    inner = ("50% low", "50% high") if main else (None, None)
    look, strong = ("heading", "bold") if main else ("subheading", "")
    headings = [heading, low, inner[0], "Median", inner[1], high]
    page.row(f"B{row}", headings, [look, *[f"{look} right"] * 5])
    for step, (kind, label, style) in enumerate(_LINES, 1):
        page.put(f"B{row + step}", label, "ruled")
        for column, end in zip("CDEFG", CHANCES, strict=True):
            public = end.title() in ENDS
            page.put(
                f"{column}{row + step}",
                shown(f"{source}{kind.lower()}_{end}") if public or main else None,
                f"ruled right shrink {style} {strong * (end == 'median')}",
                name=f"{names}{kind}_{end.title()}" if public else "",
            )
    mark_far(page, f"C{row + 2}:G{row + 2}")
    page.row(f"B{row + 3}", ["Chance of the target in time", *[None] * 5], "ruled")
    name = f"{names}Chance"
    page.put(f"E{row + 3}", shown(f"{source}chance"), f"ruled right chance {strong}", name=name)
    for step in range(4):
        page.height(row + step, 19)


def inputs(page: Page, row: int, fields: Sequence[tuple[Input, Any]]) -> int:
    """Labelled inputs down the right. Gives the next free row."""
    for field, value in fields:
        page.put(f"I{row}", field.label, "ruled")
        field.put(page, f"J{row}", value)
        page.height(row, 19)
        row += 1
    return row


def chart(page: Page, row: int) -> int:
    """The fan chart with a heading. Gives the next free row."""
    title = "Patients at each month's end (the dotted upright line is the deadline)"
    page.section(f"B{row}:J{row}", title)
    draft, size = page.draft, (970, 20 * _CHART_ROWS - 8)
    drawn = fan_chart(draft, fan_data.references(draft), size, f"={draft.names['w_band_words']}")
    options = {"y_offset": 4, "description": "Fan chart of the total number of patients"}
    page.sheet.insert_chart(f"B{row + 1}", drawn, options)
    for step in range(_CHART_ROWS):
        page.height(row + 1 + step, 15)
    return row + _CHART_ROWS + 1


def foot(page: Page, row: int, height: float) -> None:
    """The notes. Then the sheet is set to print on one page, and its formulas are guarded."""
    page.section(f"B{row}:J{row}", "Notes")
    page.put(f"B{row + 1}:J{row + 1}", shown("w_notes"), "note wrap top")
    page.height(row + 1, height)
    page.sheet.print_area(0, 0, row, 10)
    page.sheet.fit_to_pages(1, 1)
    page.sheet.protect("", {"objects": True, "format_columns": True, "format_rows": True})
