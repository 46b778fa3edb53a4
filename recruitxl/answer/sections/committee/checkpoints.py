"""A pilot's checkpoints: the chances of red, amber and green."""

from __future__ import annotations

from datetime import date
from typing import Any

from recruitxl import frames, words
from recruitxl.analysis.progress import so_far
from recruitxl.analysis.progress.checkpoints import COLOURS, Checkpoint
from recruitxl.answer.results import Results
from recruitxl.answer.section import Section
from recruitxl.report.blocks import Block, Column, Heading, Paragraph, Table, Toned

section = Section()


@section.figure("checkpoints", "target", "deadline", sheet="Pilot")
def table(results: Results) -> frames.Table:
    """The chances of red, amber and green at each of a pilot's checkpoints, or its result."""
    return frames.Table.of(frames.Rows(results.progress.checkpoints, Checkpoint))


@section.shown_on("plan")
def _of_plan(results: Results) -> list[Block]:
    return checkpoints(results) if _is_asked(results) else []


@section.json_of("plan")
def _plan_keys(results: Results) -> dict[str, Any]:
    rows = results.progress.checkpoints if _is_asked(results) else ()
    return {"outlook": {"checkpoints": [row._asdict() for row in rows]}} if rows else {}


def _is_asked(results: Results) -> bool:
    """Checkpoints that were typed need the whole question. Stored ones can wait for it."""
    typed = "checkpoint" in results.settings and "checkpoint" not in results.settings.stored
    results.need(target=typed, deadline=typed)
    return "checkpoint" in results.settings and None not in results.question


@section.shown_on("body", "digest")
def checkpoints(results: Results) -> list[Block]:
    """The chances of red, amber and green at each checkpoint, or its result."""
    progress, census = results.progress, so_far.day_at(results.trial, 0)
    if not progress.checkpoints:
        return []
    amber, green = map(words.level, progress.bands)
    headings = ("Target", *(colour.capitalize() for colour in COLOURS), "Result")
    rows = [_checkpoint(one, census) for one in progress.checkpoints]
    note = (
        f"Red is a total under {amber} of the checkpoint's target, green is {green} of it or more, "
        "and amber lies between."
    )
    if any(one.by > census for one in progress.checkpoints):
        note = f"Each percentage is the chance of the totals in brackets. {note}"
    if any(one.by <= census and one.recruited is None for one in progress.checkpoints):
        note += " The data do not give the exact total on the day of every past checkpoint."
    table = Table([Column(heading, False) for heading in headings], rows)
    return [Heading("Pilot checkpoints"), table, Paragraph(note, "Note")]


def _checkpoint(one: Checkpoint, census: date) -> list[str]:
    target, amber, green = f"{one.target:,} by {words.day(one.by)}", one.amber_from, one.green_from
    between = f"{amber:,} to {green - 1:,}" if amber < green else "none"
    totals = [f"0 to {amber - 1:,}", between, f"{green:,} or more"]
    if one.by <= census:
        total = "" if one.recruited is None else f", with {one.recruited:,}"
        result = one.result and Toned(f"{one.result.capitalize()}{total}", one.result)
        return [target, *totals, result or "Not known"]
    chances = [getattr(one, colour) for colour in COLOURS]
    cells = [f"{words.chance(p)} ({span})" for p, span in zip(chances, totals, strict=True)]
    return [target, *cells, f"Most likely {COLOURS[chances.index(max(chances))]}"]
