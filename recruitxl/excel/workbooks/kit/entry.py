"""The cells and tables that a user types into, with the rules that Excel applies to them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from xlsxwriter.utility import xl_col_to_name

from recruitxl.excel.workbooks.kit.pages import PALE_BLUE, Page
from recruitxl.excel.workbooks.kit.phrases import EARLIEST, LATEST, MOST_PATIENTS

Rule = dict[str, Any]

ANY: Rule = {"validate": "any"}
DATE: Rule = {
    "validate": "date",
    "criteria": "between",
    "minimum": EARLIEST,
    "maximum": LATEST,
    "error_message": "Enter a date, such as 2026-06-30.",
}


def whole(least: int, most: int = MOST_PATIENTS) -> Rule:
    """A whole number."""
    message = f"Enter a whole number from {least} to {most:,}."
    return between(least, most, message) | {"validate": "integer"}


def between(least: float, most: float, message: str) -> Rule:
    """A number."""
    limits = {"criteria": "between", "minimum": least, "maximum": most}
    return {"validate": "decimal", **limits, "error_message": message}


def choice(options: Sequence[str]) -> Rule:
    """One of a list."""
    message = f"Choose one of {', '.join(options)}."
    return {"validate": "list", "source": list(options), "error_message": message}


LEVEL = between(0.001, 0.9999, "Enter a percentage below 100. For 90%, type 90.")


class Input(NamedTuple):
    """A named cell, or a column, to fill in. The hint shows when it is selected."""

    name: str
    label: str
    style: str
    rule: Rule
    hint: str

    def guard(self, page: Page, place: str) -> None:
        """Put the rule and the hint on cells."""
        page.sheet.data_validation(place, self.rule | {"input_message": self.hint})

    def put(self, page: Page, place: str, value: Any) -> None:
        """Write the cell, marked as an input, and name it."""
        page.put(place, value, f"input right {self.style}", name=self.name)
        self.guard(page, place)


def columns(page: Page, fields: Sequence[Input], rows: Sequence[Sequence[Any]], last: int) -> None:
    """A table down to the row `last`. Whole columns have its look, so only filled rows print."""
    styles = [f"input {field.style}" for field in fields]
    for place, field in enumerate(fields):
        letter = xl_col_to_name(place)
        page.sheet.set_column(place, place, page.widths[place], page.draft.format(styles[place]))
        field.guard(page, f"{letter}2:{letter}{last}")
    page.row("A1", [field.label for field in fields], "heading centre")
    page.height(1, 24)
    for row, values in enumerate(rows, 2):
        page.row(f"A{row}", values, styles)
    page.sheet.freeze_panes(1, 0)
    page.sheet.repeat_rows(0)
    page.sheet.ignore_errors({"number_stored_as_text": f"A2:A{last}"})


def advise(page: Page, place: str, text: str) -> None:
    """A note that floats beside a table, so that no paste can cover it or take it for data."""
    look = {"fill": {"color": PALE_BLUE}, "line": {"none": True}, "object_position": 3}
    size = {"width": 400, "height": 20 * (len(text) // 55 + text.count("\n") + 2)}
    page.sheet.insert_textbox(place, text, look | size | {"x_offset": 8, "y_offset": 8})
