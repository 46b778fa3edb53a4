"""The workbook of `forecast --out` and `plan --out`: an answer's tables and chart, as values."""

from __future__ import annotations

from datetime import date
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from recruitxl import files, words
from recruitxl.analysis.planning.openings import is_plan
from recruitxl.analysis.progress.checkpoints import COLOURS
from recruitxl.answer import sections
from recruitxl.answer.results import Results
from recruitxl.answer.section import Figure
from recruitxl.errors import InputError, as_flag
from recruitxl.excel.workbooks.kit.pages import Draft, Page
from recruitxl.excel.workbooks.results import about, chart_data
from recruitxl.frames import Table

_CHART_ROWS = 20
_HEADINGS_ROW = 3
_WIDEST = 60


def write(results: Results, path: files.PathLike, *, command: str | None = None) -> None:
    """Write the workbook, whole or not at all. `command` is what the user ran, for the record."""
    kind = "Plan" if is_plan(results.trial) else "Forecast"
    draft = Draft(title := results.name or f"Recruitment {kind.lower()}")
    front = draft.page(kind, [2, 36, 78])
    for section in sections.applying(results):
        for figure in section.figures.values():
            if figure.sheet and figure.is_asked(results):
                _sheet(draft, figure, results)
    about.write(draft, results, command)
    _front(front, title, results, chart_data.write(draft, results.outlook))
    draft.save(path)


def _front(page: Page, title: str, results: Results, chart: Any) -> None:
    """The summary and the chart, on one printed page."""
    page.put("B1:C1", title, "title shrink")
    page.height(1, 38)
    rows = sections.figure("summary").shown(results, as_flag).rows
    lead = next(place for place, (label, _) in enumerate(rows) if place and label)
    page.paragraph("B2:C2", " ".join(text for _, text in rows[:lead]), "answer")
    for row, (label, value) in enumerate(rows[lead:], 3):
        page.put(f"B{row}", label, "ruled shrink")
        page.put(f"C{row}", value, "ruled left wrap" + " count" * isinstance(value, int))
        page.fit(row, value, page.widths[2])
    dated = results.trial.census and results.outlook.total
    upright = " (the dotted upright line is the deadline)" if dated else ""
    page.section(f"B{row + 1}:C{row + 1}", f"Patients over time{upright}")
    options = {"y_offset": 4, "description": "Fan chart of the total number of patients"}
    page.sheet.insert_chart(f"B{row + 2}", chart, options)
    page.sheet.print_area(0, 0, row + _CHART_ROWS + 1, 2)
    page.sheet.fit_to_pages(1, 1)


def _sheet(draft: Draft, figure: Figure, results: Results) -> None:
    """A table under its own description, without the columns that have nothing in them."""
    try:
        table: Table = figure.shown(results, as_flag)
    except InputError:
        # It has no meaning here, as groups have none in a trial that names no groups.
        return
    columns = {
        name.replace("_", " ").capitalize(): [_near(value, results) for value in values]
        for name, values in table.columns.items()
        if any(value not in (None, "") for value in values)
    }
    if not columns:
        return
    widths = [
        min(max(15, *(len(value) + 2 for value in values if isinstance(value, str)), 0), _WIDEST)
        for values in columns.values()
    ]
    # Enough for the description above the table.
    widths += [15] * (5 - len(widths))
    page = draft.page(figure.sheet, widths, landscape=sum(widths) > 110)
    right = xl_col_to_name(len(widths) - 1)
    page.put(f"A1:{right}1", figure.sheet, "title")
    page.height(1, 38)
    page.paragraph(f"A2:{right}2", " ".join(figure.description.split()), "note")
    styles = [_style(*column) for column in columns.items()]
    if "indent" not in styles[0]:
        styles[0] += " left"
    page.table(f"A{_HEADINGS_ROW}", list(columns), zip(*columns.values(), strict=True), styles)
    page.sheet.freeze_panes(_HEADINGS_ROW, 1)
    page.sheet.repeat_rows(_HEADINGS_ROW - 1)


def _near(value: Any, results: Results) -> Any:
    """A value, with a date that is too far off to mean anything put in words."""
    census = results.trial.census
    is_far = census and isinstance(value, date) and words.is_remote((value - census).days)
    return words.REMOTE if is_far else value


def _style(label: str, values: list[Any]) -> str:
    if any(isinstance(value, float) for value in values):
        # A pilot that is over has chances of exactly 0 and 1.
        shares = dict.fromkeys(COLOURS, "percent") | {"chance": "chance"}
        return shares.get(label.lower(), "hundredths")
    if any(isinstance(value, date) for value in values):
        return "date shrink"
    return "count" if any(isinstance(value, int) for value in values) else "text indent"
