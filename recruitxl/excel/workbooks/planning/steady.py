"""The sheet Steady rates: the plan's answers by the method bayes."""

from __future__ import annotations

from recruitxl.excel.workbooks.kit import front
from recruitxl.excel.workbooks.kit.pages import Draft
from recruitxl.excel.workbooks.planning import plan

_EXPLANATION = (
    "These figures, by the method bayes, hold only if every centre keeps one rate from its opening "
    "to the end. Few real trials do, so plan on the outlook. Use these to compare with other "
    "software for the Poisson-gamma model, or where a protocol names that model."
)


def write(draft: Draft) -> None:
    """The sheet, which only shows what Workings has found."""
    page = draft.page("Steady rates", [2, 30, *[13] * 5])
    page.put("B1:G1", "If every centre keeps a steady rate", "title")
    page.height(1, 38)
    page.paragraph("B2:G2", _EXPLANATION)
    front.answers(page, 4, "Steady rates", "w_", "", main=False)
    page.section("B8:G8", "Extra centres")
    plan.extra_centres(page, 9, "w_", "")
    page.protect()
