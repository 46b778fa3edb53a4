"""The sheet Forecast: one forecast for a meeting, with the question beside it and off the page.

Workings supplies `w_ok`, `w_status`, `w_recruited`, `w_outlook_total_` and `w_outlook_date_` with
each of the five ends, `w_outlook_date_safe`, `w_outlook_chance`, `w_recent_rate`, `w_red`,
`w_amber`, `w_green`, `w_notes` and the `w_fan_` columns. The words are those of `sentences`.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from recruitxl.analysis.planning.needed import CHANCE
from recruitxl.analysis.progress.checkpoints import COLOURS
from recruitxl.excel.workbooks.kit import fan_data
from recruitxl.excel.workbooks.kit.chart import fan_chart
from recruitxl.excel.workbooks.kit.entry import Input
from recruitxl.excel.workbooks.kit.front import ENDS, highlight, mark_far, shown
from recruitxl.excel.workbooks.kit.pages import Draft, Formula, Page
from recruitxl.excel.workbooks.kit.question import CHANCES
from recruitxl.excel.workbooks.monitoring.pack import look
from recruitxl.excel.workbooks.monitoring.workings import question

# Each row down to the table has this height, so that the inputs beside the page stand evenly.
_HEIGHT = 20
_TILE_ROW, _CHART_ROW, _TABLE_ROW = 8, 14, 30
# The label of each large figure, its source and style, and its defined name.
_TILES = {
    "recruited": ('"Recruited so far"', "w_recruited", "count", "Recruited"),
    "rate": ('"Recent rate"', "w_recent_rate", "monthly", "Recent_Rate"),
    "chance": (
        '"Chance of finishing in time"',
        "w_outlook_chance",
        "whole_chance",
        "Outlook_Chance",
    ),
    "safe": ("w_safe_label", "w_outlook_date_safe", "date", "Safe_Date"),
}


def write(draft: Draft, values: Mapping[str, Any], more: Sequence[Input], *, filled: bool) -> Page:
    """All but the chart. `values` go in the inputs, of which `more` are a template's own."""
    page = look.new_page(draft, "Forecast", [14.5] * 8, Formula("w_title"), lines=2)
    page.put("B4:I5", Formula('IF(w_ok,w_lead,"No forecast yet: see Data check.")'), "lead")
    page.put("B6:B7", "Data check", "note bold indent")
    page.put("C6:I7", Formula("w_data_check"), "note wrap")
    highlight(page, "B6:I7", '$C$6<>"OK"')
    _tiles(page)
    page.put(f"B{_CHART_ROW - 1}:I{_CHART_ROW - 1}", shown("w_chart_words"), "note bottom")
    _table(page, _TABLE_ROW)
    row = _TABLE_ROW + 3
    for at in range(2, row):
        page.height(at, _HEIGHT)
    for title, source, style, height in (
        ("What it would take", "w_extra_words", "", 40),
        ("Also for the meeting", "w_also_words", "", 100),
        ("Notes", "w_notes", "note", 90),
    ):
        page.put(f"B{row}:I{row}", title, "section")
        page.height(row, _HEIGHT + 8)
        page.height(row + 1, 4)
        page.put(f"B{row + 2}:I{row + 2}", shown(source), f"wrap top {style}")
        page.height(row + 2, height)
        row += 3
    look.finish(page, row - 1)
    _question(page, values, more, filled=filled)
    return page


def add_chart(page: Page) -> None:
    """The fan chart, once Workings has its numbers."""
    draft, size = page.draft, (850, round(_HEIGHT * (_TABLE_ROW - _CHART_ROW) / 0.75) - 12)
    drawn = fan_chart(draft, fan_data.references(draft), size, f"={draft.names['w_band_words']}")
    options = {"y_offset": 2, "description": "Fan chart of the total number of patients"}
    page.sheet.insert_chart(f"B{_CHART_ROW}", drawn, options)


def _tiles(page: Page) -> None:
    top, middle = _TILE_ROW, _TILE_ROW + 1
    for (key, (label, source, style, name)), a, b in zip(
        _TILES.items(), "BDFH", "CEGI", strict=True
    ):
        page.put(f"{a}{top}:{b}{top}", Formula(label), "tile bold bottom")
        page.put(f"{a}{middle}:{b}{middle + 1}", shown(source), f"tile figure {style}", name=name)
        beside = shown(f"w_beside_{key}")
        page.put(f"{a}{middle + 2}:{b}{middle + 3}", beside, "tile note top wrap")
    chance, safe = f"F{middle}", f"H{middle}"
    # A chance that is just short of the one wanted must not seem to reach it.
    look.where(page, chance, f"ABS(N({chance})-{CHANCE})<0.01", num_format="0.0%")
    look.where(page, chance, f"OR({chance}=0,{chance}=1)", num_format="0%")
    mark_far(page, safe)


def _table(page: Page, row: int) -> None:
    low, high = (Formula(f'TRIM(w_level_words&" {end}")') for end in ("low", "high"))
    page.put(f"B{row}:D{row}", "The outlook", "heading")
    page.row(f"E{row}", [low, "50% low", "Median", "50% high", high], "heading right")
    lines = (("Total", "Patients by the deadline", "count"), ("Date", "Date of the target", "date"))
    for at, (kind, label, style) in enumerate(lines, row + 1):
        page.put(f"B{at}:D{at}", label, "ruled")
        for column, end in zip("EFGHI", CHANCES, strict=True):
            page.put(
                f"{column}{at}",
                shown(f"w_outlook_{kind.lower()}_{end}"),
                f"ruled right shrink {style} {'bold' * (end == 'median')}",
                name=f"Outlook_{kind}_{end.title()}" * (end.title() in ENDS),
            )
    mark_far(page, f"E{row + 2}:I{row + 2}")


def _question(
    page: Page, values: Mapping[str, Any], more: Sequence[Input], *, filled: bool
) -> None:
    """The inputs, and the pilot's chances beneath them."""
    for column, width in (("J", 3), ("K", 28), ("L", 19)):
        page.sheet.set_column(f"{column}:{column}", width)
    row = 0
    for title, fields in (
        ("Your question (yellow cells)", question.QUESTION),
        ("Only if you need them", (*question.OPTIONAL, *more)),
        ("After recruitment (optional)", question.FOLLOW_UP),
        ("Pilot checkpoint (optional)", question.CHECKPOINT),
    ):
        page.put(f"K{row + 1}:L{row + 1}", title, "section")
        row += 2
        for field in fields:
            page.put(f"K{row}", field.label, "ruled")
            field.put(page, f"L{row}", values.get(field.name))
            row += 1
    for at, colour in enumerate(COLOURS, row):
        page.put(f"K{at}", Formula(f"w_{colour}_words"), f"ruled shrink {colour}")
        name = f"Checkpoint_{colour.title()}"
        page.put(f"L{at}", shown(f"w_{colour}"), "ruled right shrink whole_chance", name=name)
    if filled:
        page.put("K7:L7", "No answers? Choose Enable Editing.", "note")
        look.where(page, "K7:L7", '$C$6<>""', num_format=";;;")
    # At this size the page and its inputs both fit the screen of a laptop.
    page.sheet.set_zoom(85)
    page.sheet.set_selection("L2")
