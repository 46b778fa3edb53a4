"""The report for a trial's committee: its content is built once, and rendered as Word or HTML."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from recruitxl import files, words
from recruitxl.analysis.progress.briefing import Briefing
from recruitxl.report.blocks import Heading, Report
from recruitxl.report.committee import appendix, centres, course, front, groups

SUFFIXES = (".docx", ".html")


def titles(found: Briefing) -> tuple[str, str]:
    """The title and the line beneath it."""
    census = f"to {words.day(found.trial.census)}"
    if found.name:
        return found.name, f"Recruitment report, with data {census}"
    return "Recruitment report", f"Data {census}"


def content(found: Briefing) -> Report:
    """Everything that the report says, in order."""
    parts = [course.checkpoints, course.moved, course.months, centres.opened, centres.to_call]
    parts += [groups.cheapest, groups.by_group, groups.caps, groups.screening, appendix.sections]
    first, *rest = [block for part in parts for block in part(found)]
    assert isinstance(first, Heading)
    return Report(*titles(found), front.page(found), [replace(first, new_page=True), *rest])


def write(found: Briefing, path: files.PathLike) -> None:
    """Write the report as Word or HTML, by the end of the file's name."""
    # Each library is loaded only for its own kind of file.
    if Path(path).suffix.lower() == ".docx":
        from recruitxl.report.render.word import render
    else:
        from recruitxl.report.render.web import render
    data = render(content(found))
    with files.writing(path) as scratch:
        scratch.write_bytes(data)
