"""The sheet Example: a simulated trial, which shows until anything is entered."""

from __future__ import annotations

from xlsxwriter.utility import xl_col_to_name

from recruitxl.excel.workbooks.kit.pages import Draft
from recruitxl.excel.workbooks.monitoring import centres, contents, patients
from recruitxl.excel.workbooks.monitoring.workings.question import EXAMPLE_INPUTS, typed_values


def write(draft: Draft) -> None:
    """Its centres and its log, laid out as on the user's sheets, and then its question."""
    data = contents.example()
    page = draft.page("Example", [14, 14, 11, 14, 16, 12, 12, 3, 14, 14, 3, 28, 14], landscape=True)
    for table, rows in ((centres.TABLE, data.centres), (patients.TABLE, data.patients)):
        styles = ["left", *[""] * (len(table.headings) - 1)]
        page.table(f"{xl_col_to_name(table.example_column)}1", table.headings, rows, styles)
    page.row("L1", ["Its question", None], "heading")
    values = typed_values(data)
    for row, field in enumerate(EXAMPLE_INPUTS, 2):
        page.put(f"L{row}", field.label, "ruled")
        name = f"w_example_{field.name.lower()}"
        page.put(f"M{row}", values[field.name], f"ruled {field.style}", name=name)
    page.put(
        f"L{row + 2}:M{row + 6}",
        "This trial is simulated. Forecast shows it only while your own sheets and cells are all "
        "empty, so none of it can get into your forecast.",
        "note wrap top",
    )
    page.sheet.freeze_panes(1, 0)
    page.protect()
