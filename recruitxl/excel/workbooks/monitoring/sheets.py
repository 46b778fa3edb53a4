"""The sheets that a user sees, in their order, as both monitoring templates have them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from recruitxl.excel.workbooks.kit import about
from recruitxl.excel.workbooks.kit.entry import Input
from recruitxl.excel.workbooks.kit.pages import Draft, Formula, Page
from recruitxl.excel.workbooks.kit.workings import Workings
from recruitxl.excel.workbooks.monitoring import (
    centres,
    example,
    months,
    patients,
    reported,
    targets,
)
from recruitxl.excel.workbooks.monitoring.contents import Contents
from recruitxl.excel.workbooks.monitoring.pack import (
    adjusted,
    by_centre,
    by_month,
    completion,
    forecast,
    sentences,
    what_if,
)
from recruitxl.excel.workbooks.monitoring.workings import question

# How many sections `workings` adds.
SECTIONS = 6
_INPUT_TAB = "#E8C547"


def write(
    draft: Draft,
    contents: Contents | None,
    passages: Mapping[str, Sequence[str]],
    *,
    more: Sequence[Input] = (),
    steady: str | Formula = "Adjusted",
) -> dict[str, Page]:
    """The pack, the user's tables, About with these `passages`, and Example, by title.

    `more` are a template's own inputs, and `steady` names the method on Adjusted.
    """
    data = contents or Contents()
    values = question.typed_values(data)
    forecast.write(draft, values, more, filled=contents is not None)
    adjusted.write(draft, steady)
    by_centre.write(draft)
    by_month.write(draft)
    what_if.write(draft, values)
    for page in (
        patients.write(draft, data.patients),
        months.write(draft, data.grid),
        centres.write(draft, data.centres),
        targets.write(draft, data.targets),
        reported.write(draft, data.reported),
    ):
        page.sheet.set_tab_color(_INPUT_TAB)
    about.write(draft, passages)
    example.write(draft)
    return {page.name: page for page in draft.pages}


def workings(sheet: Workings, notes: Mapping[str, str]) -> None:
    """The sections that turn a template's results into what the sheets show, with its `notes`."""
    sentences.write(sheet)
    sentences.notes(sheet, notes)
    for part in (completion, reported, what_if, by_month, by_centre):
        part.workings(sheet)
