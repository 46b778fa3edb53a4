"""An answer's pages: as text, as the committee's report in a file, and as pictures."""

from __future__ import annotations

from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from recruitxl import files, words
from recruitxl.analysis.planning.openings import is_plan
from recruitxl.answer import sections
from recruitxl.answer.results import Results
from recruitxl.answer.section import Page
from recruitxl.errors import Speller, as_flag
from recruitxl.report import blocks
from recruitxl.report.render import terminal

if TYPE_CHECKING:
    from matplotlib.figure import Figure

REPORTS = {".docx": "word", ".html": "web"}
SUFFIXES = (*REPORTS, ".xlsx")


def text(results: Results, page: Page, spell: Speller = as_flag) -> str:
    """A page as plain text."""
    return terminal.render(blocks.spelled(sections.blocks(results, page), spell))


def printed(results: Results, spell: Speller) -> str:
    """What Python and R print: the page of a forecast, or of a plan that has no data."""
    if is_plan(results.trial):
        return text(results, "plan", spell)
    passed = None not in results.question and results.outlook.horizon is None
    return digest(results, spell) if passed else text(results, "forecast", spell)


def titles(results: Results) -> tuple[str, str]:
    """The report's title, and the line beneath it."""
    census = f"to {words.day(results.trial.census)}"
    if results.name:
        return results.name, f"Recruitment report, with data {census}"
    return "Recruitment report", f"Data {census}"


def digest(results: Results, spell: Speller = as_flag) -> str:
    """The report for a terminal: page one, and what must be read with it."""
    heading = "\n".join(map(blocks.printable, titles(results)))
    parts = (heading, text(results, "front", spell), text(results, "digest", spell))
    return "\n\n".join(filter(None, parts))


def report(results: Results, spell: Speller = as_flag) -> blocks.Report:
    """Everything that the committee's report says, in order."""
    front, (first, *rest) = (
        blocks.spelled(sections.blocks(results, page), spell) for page in ("front", "body")
    )
    assert isinstance(first, blocks.Heading)
    return blocks.Report(*titles(results), front, [replace(first, new_page=True), *rest])


def write(
    results: Results, path: files.PathLike, spell: Speller = as_flag, command: str | None = None
) -> None:
    """Write the report as Word or HTML, or the results as a workbook, by the end of the name.

    `command` is what the user ran, which the workbook records.
    """
    # Each is loaded by name: its library is slow to load, and the workbooks are a later layer.
    suffix = Path(path).suffix.lower()
    if suffix not in REPORTS:
        workbook = import_module("recruitxl.excel.workbooks.results")
        results.need_time_left()
        return workbook.write(results, path, command=command)
    save(report(results, spell), path)


def save(document: blocks.Report, path: files.PathLike) -> None:
    """Write a document as Word or HTML, by the end of the name."""
    renderer = import_module(f"recruitxl.report.render.{REPORTS[Path(path).suffix.lower()]}")
    data = renderer.render(document)
    with files.writing(path) as scratch:
        scratch.write_bytes(data)


def fan(results: Results, ax: Any = None) -> Figure:
    """The fan chart of the total."""
    from recruitxl.answer.sections.headline import supposing
    from recruitxl.report.forecast import fan_chart

    return fan_chart.draw(results.outlook, ax, supposing(results))
