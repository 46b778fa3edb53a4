"""The sheet Forecast of both monitoring templates: the page that goes to a meeting."""

from __future__ import annotations

from collections.abc import Sequence

from recruitxl.analysis.progress.checkpoints import COLOURS
from recruitxl.excel.workbooks.kit import front
from recruitxl.excel.workbooks.kit.entry import Input
from recruitxl.excel.workbooks.kit.front import shown
from recruitxl.excel.workbooks.kit.pages import Formula, Page
from recruitxl.excel.workbooks.monitoring.contents import Contents
from recruitxl.excel.workbooks.monitoring.workings import question

HEADINGS = ("Outlook", "If rates stay as they are")
_FIGURES = (
    (15, "B", "C", "Recruited so far", "w_recruited", "count", ""),
    (15, "E15:F", "G", "Target to date", "w_target_to_date", "count", "Target_To_Date"),
    (16, "B", "C", "Recent rate, patients a month", "w_recent_rate", "tenths", "Recent_Rate"),
    (16, "E16:F", "G", "Required rate", "w_required_rate", "tenths", "Required_Rate"),
)


def write(
    page: Page,
    contents: Contents | None,
    answer: str,
    *,
    headings: tuple[str | Formula, str | Formula] = HEADINGS,
    more: Sequence[Input] = (),
) -> None:
    """The whole sheet. `headings` are those of the outlook and of the answers beneath it."""
    filled = contents is not None
    front.head(page, "Recruitment forecast", Formula("w_subtitle"), answer, filled=filled)
    front.outlook(page, *headings)
    values = question.typed_values(contents or Contents())
    for row, title, fields in (
        (5, "Your question (yellow cells)", (*question.INPUTS, *more)),
        (14, "Pilot checkpoint (optional)", question.CHECKPOINT),
    ):
        page.section(f"I{row}:J{row}", title)
        front.inputs(page, row + 1, [(field, values[field.name]) for field in fields])
    for row, colour in enumerate(COLOURS, 17):
        page.put(f"I{row}", Formula(f"w_{colour}_words"), f"ruled shrink {colour}")
        name = f"Checkpoint_{colour.title()}"
        page.put(f"J{row}", shown(f"w_{colour}"), "ruled right shrink chance", name=name)
        page.height(row, 19)
    page.section("B14:G14", "Progress")
    for row, left, right, label, source, style, name in _FIGURES:
        page.put(f"{left}{row}", label, "ruled")
        page.put(f"{right}{row}", shown(source), f"ruled right bold shrink {style}", name=name)
    page.put("B17:G19", shown("w_progress_words"), "wrap")
    front.foot(page, front.chart(page, 20), 170)
    page.sheet.set_selection("J6")
