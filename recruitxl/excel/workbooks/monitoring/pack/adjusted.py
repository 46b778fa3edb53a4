"""The sheet Statistics: the fit of steady rates, and the plug-in forecast."""

from __future__ import annotations

from recruitxl.excel.workbooks.kit import front
from recruitxl.excel.workbooks.kit.pages import Page

WIDTHS = [2, 32, *[13] * 5]


def write(page: Page) -> None:
    """Fill the sheet."""
    page.put("B1:G1", "For the statistician", "title")
    page.height(1, 38)
    page.paragraph(
        "B2:G2",
        "The maximum-likelihood fit of steady rates. The plug-in forecast takes it as exact, so "
        "its range is too narrow: it is here for comparison with other software.",
    )
    page.section("B3:G3", "The fit")
    facts = (
        ("Patients a centre a month", "w_monthly", "hundredths", ""),
        ("Alpha (gamma shape)", "w_alpha", "thousandths", "Alpha"),
        ("Beta (gamma rate, days)", "w_beta", "tenths", "Beta"),
    )
    for row, (label, source, style, name) in enumerate(facts, 4):
        page.put(f"B{row}", label, "ruled")
        page.put(f"C{row}", front.shown(source), f"ruled right {style}", name=name)
        page.height(row, 19)
    page.section("B7:G7", "The plug-in forecast")
    front.answers(page, 8, "Plug-in", "w_plugin_", "w_shown_plugin_", main=False)
    page.protect()
