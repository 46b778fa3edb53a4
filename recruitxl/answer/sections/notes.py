"""The warnings of every section, in one place."""

from __future__ import annotations

from typing import Any

from recruitxl import words
from recruitxl.answer import sections
from recruitxl.answer.results import Results
from recruitxl.answer.section import Section
from recruitxl.answer.sections import alerts, headline, needed
from recruitxl.errors import Message, Use
from recruitxl.report.blocks import Block, Heading, listing
from recruitxl.report.forecast import text

section = Section()


@section.warns
def _of_outlook(results: Results) -> list[str]:
    said = [*results.outlook.warnings, *results.settings.notes]
    if (day := results.settings.open_on) != results.open_on:
        passed = f" is {words.day(day)}, which has passed, so it was set aside. Give a new date."
        said.append(Message("The saved ", Use("open_on"), passed))
    return said


def lines(results: Results) -> list[str]:
    """The alerts, the centres that the outlook assumes, and every other warning."""
    unlisted = text.unlisted(results.outlook.model)
    return list(filter(None, [*alerts.of_data(results), unlisted, *remaining(results)]))


@section.figure("notes")
def notes(results: Results) -> str:
    """What was assumed or left out that could change how the answer is used, a line each."""
    return Message.joined("\n", filter(None, [headline.supposing(results), *lines(results)]))


def remaining(results: Results) -> list[str]:
    """The warnings that are not said beside the answer."""
    return [text for text in sections.warnings(results) if text not in alerts.of_data(results)]


@section.shown_on("forecast", "digest")
def _listed(results: Results) -> list[Block]:
    return listing("Warnings", remaining(results))


@section.shown_on("plan")
def _of_plan(results: Results) -> list[Block]:
    return listing("Warnings", [*remaining(results), *needed.warnings(results)])


@section.shown_on("body")
def _appendix(results: Results) -> list[Block]:
    return [Heading("Appendix for the statistician", new_page=True), *_listed(results)]


@section.json_of("report")
def _report_keys(results: Results) -> dict[str, Any]:
    return {"warnings": sections.warnings(results)}


@section.json_of("forecast")
def _forecast_keys(results: Results) -> dict[str, Any]:
    """The top level has the warnings of its own method in place of the outlook's."""
    return _report_keys(results.under(results.model.method))


@section.json_of("plan")
def _plan_keys(results: Results) -> dict[str, Any]:
    own, drift = results.under(results.model.method), results.under("drift")
    said = [*sections.warnings(own), *drift.outlook.model.warnings]
    if needed.is_asked(results):
        said += [*needed.as_promised(results).warnings, *needed.needed(drift).warnings]
    return {"warnings": list(dict.fromkeys(said))}
