"""The sheet Adjusted: Mountain and Sherlock's interval, with plug-in and the fit.

Workings supplies `w_total_` and `w_date_` with each of three ends and `w_chance`, the same after
`w_plugin_`, and `w_monthly`, `w_alpha` and `w_beta`.
"""

from __future__ import annotations

from recruitxl.excel.workbooks.kit import front
from recruitxl.excel.workbooks.kit.pages import Draft, Formula
from recruitxl.excel.workbooks.monitoring.pack import look

_WHEN = (
    "Use it when a protocol or a statistician asks for Mountain and Sherlock's method, or to see "
    "what this trial would do if no centre sped up or slowed down. It allows for chance, for "
    "differences between centres, and for the error in its own estimates. It counts only the "
    "centres that you have listed, or said will open.",
    "Plan on Forecast. In most real trials the pace changes, and outcomes then fall outside this "
    "range far more often than its level says. A chance here that differs from the one on Forecast "
    "shows how much rests on the rates staying as they have been.",
)
_FIT = (
    ("Patients a centre a month", "w_monthly", "hundredths", ""),
    ("Alpha (gamma shape)", "w_alpha", "thousandths", "Alpha"),
    ("Beta (gamma rate, days)", "w_beta", "tenths", "Beta"),
)


def write(draft: Draft, heading: str | Formula = "Adjusted") -> None:
    """The sheet. `heading` names the method in its first table."""
    page = look.new_page(draft, "Adjusted", [30, *[13] * 5], "The adjusted interval")
    page.section("B3:G3", "If every centre keeps its average rate so far")
    front.answers(page, 4, heading, "w_", "", main=False)
    page.section("B8:G8", "When it is the right answer")
    for row, passage in enumerate(_WHEN, 9):
        page.paragraph(f"B{row}:G{row}", passage)
    page.section("B11:G11", "For the statistician")
    page.paragraph(
        "B12:G12",
        "The plug-in forecast takes the fit below as exact, so its range is too narrow. It is here "
        "for comparison with other software. Alpha and beta are infinite where centres differ no "
        "more than chance would make them.",
    )
    front.answers(page, 13, "Plug-in", "w_plugin_", "w_shown_plugin_", main=False)
    page.row("B18", ["The fit, by maximum likelihood", None], "subheading")
    for row, (label, source, style, name) in enumerate(_FIT, 19):
        page.put(f"B{row}", label, "ruled")
        page.put(f"C{row}", front.shown(source), f"ruled right {style}", name=name)
        page.height(row, 19)
    look.finish(page, 21)
