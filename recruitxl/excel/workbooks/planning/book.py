"""planning.xlsx: a forecast before the first patient, in native formulas."""

from __future__ import annotations

from recruitxl.excel.workbooks.kit import about, front
from recruitxl.excel.workbooks.kit.pages import Draft
from recruitxl.excel.workbooks.kit.workings import Workings
from recruitxl.excel.workbooks.planning import example, milestones, openings, plan, steady
from recruitxl.excel.workbooks.planning.about import SECTIONS
from recruitxl.excel.workbooks.planning.workings import bayes, checks, model, outlook, sentences


def fill(draft: Draft) -> None:
    """Lay out the workbook, with its example."""
    page = front.new_page(draft, "Plan")
    openings.page(draft)
    milestones.page(draft)
    steady.write(draft)
    about.write(draft, SECTIONS)
    example.write(draft)
    sheet = Workings(draft, about.WORKINGS, sections=17)
    checks.write(sheet)
    outlook.write(sheet)
    milestones.workings(sheet, outlook.PLAN)
    bayes.write(sheet)
    answer = sentences.write(sheet)
    model.write_delay(sheet)
    model.write_grid(sheet)
    openings.write(sheet)
    plan.write(page, answer)
