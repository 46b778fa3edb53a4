"""What the sheets of the pack have in common: a title, a line under it, and one printed page."""

from __future__ import annotations

from collections.abc import Sequence

from xlsxwriter.utility import xl_col_to_name

from recruitxl.excel.workbooks.kit.pages import RULE, Draft, Formula, Page
from recruitxl.report.style import BLUE


def new_page(
    draft: Draft, name: str, widths: Sequence[float], title: str | Formula, lines: int = 1
) -> Page:
    """A sheet with a margin in column A, then these columns, with `lines` rows under its title."""
    page = draft.page(name, [2, *widths])
    right = xl_col_to_name(len(widths))
    page.put(f"B1:{right}1", title, "title shrink")
    page.height(1, 36)
    under = "w_subtitle" if isinstance(title, Formula) else "w_byline"
    page.put(f"B2:{right}{1 + lines}", Formula(under), "wrap muted top")
    page.sheet.set_tab_color(BLUE)
    return page


def finish(page: Page, last_row: int) -> None:
    """Print down to this row on one page, and guard the formulas."""
    page.sheet.print_area(0, 1, last_row - 1, len(page.widths) - 1)
    page.sheet.fit_to_pages(1, 1)
    page.sheet.center_horizontally()
    page.protect()


def where(page: Page, place: str, condition: str, **look: object) -> None:
    """Give cells a look of XlsxWriter's where a condition holds. It is written for the first."""
    rule = {"type": "formula", "criteria": f"={condition}"}
    page.sheet.conditional_format(place, rule | {"format": page.draft.book.add_format(look)})


def rule_filled_rows(page: Page, place: str, condition: str) -> None:
    """Rule only the rows in use, so that the others leave the page blank."""
    where(page, place, condition, bottom=1, bottom_color=RULE)
