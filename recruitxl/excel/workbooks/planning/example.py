"""The sheet Example: an invented plan, which shows until anything is entered."""

from __future__ import annotations

from recruitxl.excel.workbooks.kit.pages import Draft
from recruitxl.excel.workbooks.planning import inputs, openings


def write(draft: Draft) -> None:
    """The example's groups, laid out as on Openings, beside its question and assumptions."""
    page = draft.page("Example", [24, 15, 15, 15, 3, 28, 15], landscape=True)
    row = page.table("A1", openings.TABLE.headings, openings.EXAMPLE, ["left", "count", "", ""])
    text = (
        "This plan is invented. Plan shows it only while Openings and your question and "
        "assumptions are all empty, so none of it can get into your own."
    )
    page.put(f"A{row + 1}:D{row + 3}", text, "note wrap top")
    page.row("F1", ["Its question and assumptions", None], "heading")
    for row, (field, value) in enumerate(inputs.EXAMPLE, 2):
        page.put(f"F{row}", field.label, "ruled")
        page.put(f"G{row}", value, f"ruled {field.style}", name=inputs.of_example(field.name))
    page.protect()
