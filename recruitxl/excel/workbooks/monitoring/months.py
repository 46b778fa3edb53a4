"""The sheet Months: a row for each centre, and a column for each month."""

from __future__ import annotations

from xlsxwriter.utility import xl_col_to_name

from recruitxl.excel.workbooks.kit import entry
from recruitxl.excel.workbooks.kit.entry import Input
from recruitxl.excel.workbooks.kit.pages import Draft, Page
from recruitxl.excel.workbooks.kit.table_checks import Typed, filled
from recruitxl.excel.workbooks.monitoring import centres
from recruitxl.excel.workbooks.monitoring.contents import Grid

MOST = 120
TABLE = Typed("Months", ("Centre",))
# Far wider than the grid and from column A, so that columns may be inserted and deleted.
AREA = "Months!$A:$IV"
HEADINGS = f"INDEX({AREA},1,0)"
ENTRIES = f"({filled(AREA)}-{filled(HEADINGS)})"
_MONTH = Input(
    "",
    "",
    "month",
    entry.DATE,
    "One month a column, from B1, with none left out. Type the first two, like Jan 2026 and "
    "Feb 2026, and drag them along. Or paste a whole grid into A1.",
)
_COUNT = Input("", "", "count", entry.whole(0), "The month's own patients, not a running total.")


def write(draft: Draft, grid: Grid) -> Page:
    """The sheet."""
    width, last = max(MOST, len(grid.months)), max(centres.MOST, len(grid.rows)) + 1
    page, right = draft.page(TABLE.sheet, [24], landscape=True), xl_col_to_name(width)
    entry.columns(page, [centres.NAME], [row[:1] for row in grid.rows], last)
    page.sheet.set_column(1, width, 10, draft.format("input count"))
    # The row has the look, since cells that had it would print however empty.
    page.sheet.set_row(0, 24, draft.format("input bold right month"))
    page.row("B1", grid.months, "input bold right month")
    for row, (_, *counts) in enumerate(grid.rows, 2):
        for column, count in enumerate(counts, 1):
            if count is not None:
                page.put(f"{xl_col_to_name(column)}{row}", count, "input count")
    _MONTH.guard(page, f"B1:{right}1")
    _COUNT.guard(page, f"B2:{right}{last}")
    page.sheet.freeze_panes(1, 1)
    page.sheet.repeat_columns(0)
    page.sheet.fit_to_pages(0, 0)
    # So that the hint is the first thing seen.
    page.sheet.set_selection("B1")
    return page
