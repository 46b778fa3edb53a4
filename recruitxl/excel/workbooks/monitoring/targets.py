"""The sheet Targets: the running total that the trial is meant to have at some dates."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date

from recruitxl.excel.workbooks.kit import entry
from recruitxl.excel.workbooks.kit.entry import Input
from recruitxl.excel.workbooks.kit.pages import Draft, Page
from recruitxl.excel.workbooks.kit.phrases import MOST_PATIENTS
from recruitxl.excel.workbooks.kit.table_checks import Typed

MOST = 150
_TOTAL = entry.between(0, MOST_PATIENTS, "Enter a number of patients.")
FIELDS = (
    Input(
        "", "Date", "date left", entry.DATE, "A day, such as a month's last. Keep them in order."
    ),
    Input("", "Target", "count", _TOTAL, "The running total wanted by the end of that day."),
)
TABLE = Typed("Targets", tuple(field.label for field in FIELDS))
_ADVICE = (
    "Optional. If the trial has a recruitment plan, give its running totals here, in order of "
    "date and ending at the target on Forecast. The milestones of a plan paste in here.\n\n"
    "With none, the target is shared evenly over "
    "the days that the centres are open up to the deadline."
)


def write(draft: Draft, rows: Sequence[tuple[date, float]]) -> Page:
    """The sheet."""
    page = draft.page(TABLE.sheet, [16, 16])
    entry.columns(page, FIELDS, rows, max(MOST, len(rows)) + 1)
    entry.advise(page, "D2", _ADVICE)
    return page
