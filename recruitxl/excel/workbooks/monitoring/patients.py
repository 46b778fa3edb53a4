"""The sheet Patients: a centre and a date for each patient."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date

from recruitxl.excel.workbooks.kit import entry
from recruitxl.excel.workbooks.kit.entry import Input
from recruitxl.excel.workbooks.kit.pages import Draft, Page
from recruitxl.excel.workbooks.kit.table_checks import Typed, filled
from recruitxl.excel.workbooks.monitoring import centres
from recruitxl.excel.workbooks.monitoring.contents import example
from recruitxl.reading.shapes.template.format_3 import LAYOUT

MOST = 10_000
FIELDS = (
    centres.NAME._replace(hint="The patient's centre, named as on Centres if it is listed there."),
    Input("", "Randomised", "date", entry.DATE, "The day of recruitment. Enter no identifiers."),
)
AREA = "Patients!$A:$IV"
TABLE = Typed(
    "Patients", tuple(f.label for f in FIELDS), len(example().patients), LAYOUT.example_log, AREA
)
_ADVICE = (
    "Paste two columns here: the centre and the date, with one row for each patient. Or paste a "
    "whole export into A1 and delete its other columns. Keep no patient identifiers.\n\nThen enter "
    "the census, deadline and target on Forecast.\n\nFor a better forecast, also list every centre "
    "with its opening date on Centres, those still to open included."
)
_HEADING = TABLE.own_cells("1")[1]
# Tests that the columns are not a centre and a date. An export's own headings will do.
LAYOUT_PROBLEMS = (
    (
        f"{filled(AREA)}>{'+'.join(map(filled, TABLE.columns))}",
        '"Patients has something to the right of column B. Delete every column but the centre '
        'and the date, with one row for each patient. Counts by month go on Months."',
    ),
    (
        f'IF(ISTEXT({_HEADING}),ISNUMBER(FIND(LEFT(TRIM({_HEADING}),1),"0123456789")),TRUE)',
        TABLE.headings_message(),
    ),
)


def write(draft: Draft, rows: Sequence[tuple[str, date]]) -> Page:
    """The sheet."""
    page = draft.page(TABLE.sheet, [30, 16])
    entry.columns(page, FIELDS, rows, max(MOST, len(rows)) + 1)
    # Any of these may hold the dates of a pasted export, and then become column B.
    page.sheet.set_column("C:IV", page.widths[1])
    entry.advise(page, "D2", _ADVICE)
    return page
