"""The sheet Centres: each centre's dates, and its total where there is no history."""

from __future__ import annotations

from collections.abc import Sequence

from recruitxl.excel.workbooks.kit import entry
from recruitxl.excel.workbooks.kit.entry import DATE, Input
from recruitxl.excel.workbooks.kit.pages import Draft, Page
from recruitxl.excel.workbooks.kit.table_checks import Typed
from recruitxl.excel.workbooks.monitoring.contents import Centre, example
from recruitxl.reading.shapes.template.format_3 import LAYOUT, LEAST_SERIAL, OUT_OF_ORDER

MOST = 500
TABLE = Typed("Centres", LAYOUT.headings, len(example().centres))
NAME = Input("", "Centre", "text left", entry.ANY, "A name or code, once each.")
_RULES = (
    (NAME.style, NAME.rule, NAME.hint),
    ("date", DATE, "Its first day, past or to come. With Patients or Months, it may be blank."),
    (
        "count",
        entry.whole(0),
        "Its patients up to the census. Blank if you use Patients or Months.",
    ),
    ("date", DATE, "Its last day, past or planned. Blank if it stays open."),
    ("date", DATE, "Optional: when it was meant to open. It sets the target to date."),
    ("indent", entry.ANY, "Optional. By centre adds up each country. It changes no forecast."),
    ("count", entry.whole(0), "Optional: the centre's own target. It changes no forecast."),
)
FIELDS = tuple(Input("", label, *rule) for label, rule in zip(LAYOUT.headings, _RULES, strict=True))
_OPENED, _RECRUITED = TABLE.columns[1:3]
# Tests that a list was pasted with its columns in another order, such as Site, Country, Opened.
LAYOUT_PROBLEMS = (
    TABLE.headings_problem(),
    (
        f"IFERROR(AND(ISTEXT(INDEX({_OPENED},2)),N(INDEX({_RECRUITED},2))>{LEAST_SERIAL}),FALSE)",
        f'"Centres, {OUT_OF_ORDER}"',
    ),
)


def write(draft: Draft, rows: Sequence[Centre]) -> Page:
    """The sheet."""
    longest = max((len(row.name) for row in rows), default=0)
    page = draft.page(TABLE.sheet, [min(max(24, longest + 2), 80), 14, 11, 14, 17, 18, 12])
    entry.columns(page, FIELDS, rows, max(MOST, len(rows)) + 1)
    return page
