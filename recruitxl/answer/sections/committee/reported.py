"""What was reported at each census, which later data do not rewrite."""

from __future__ import annotations

from typing import Any

from recruitxl import frames, words
from recruitxl.analysis.progress.reported import Reported
from recruitxl.answer.results import Results
from recruitxl.answer.section import Section
from recruitxl.reading.shapes.side_files.record import HEADINGS
from recruitxl.report.committee import phrases
from recruitxl.settings import plain_name

section = Section(lambda results: results.trial.census and None not in results.question)


def rows(results: Results) -> list[Reported]:
    """The record's rows before this census, and then its own, which no what-if moves."""
    progress = results.without().progress
    now = progress.as_reported
    return [*(row for row in progress.record if row.census < now.census), now]


@section.figure("reported", "target", "deadline")
def table(results: Results) -> frames.Table:
    """What was reported at each earlier census in the record, and then this census's row."""
    # Under the record's own headings, so that the table can be next month's record.
    return frames.Table.from_rows(list(map(plain_name, HEADINGS)), rows(results))


@section.figure("since last time", "target", "deadline")
def since(results: Results) -> str:
    """What has changed since the last census in the record; nothing if there is none."""
    before, now = results.progress.last_reported, results.progress.as_reported
    if before is None or results.what_if is not None:
        return ""
    more = now.recruited - before.recruited
    said = [f"{abs(more):,} {'more' if more >= 0 else 'fewer'} recruited"]
    if before.target not in (None, now.target):
        said.append(f"the target was then {before.target:,}, so the forecasts do not compare")
    elif not results.finished:
        said += filter(None, [_date_change(before, now), _chance_change(before, now)])
    return f"Since the report of {words.day(before.census)}: {'; '.join(said)}."


def _date_change(before: Reported, now: Reported) -> str:
    was = phrases.when(before.median_date, before.census)
    if before.median_date is None:
        # A blank in the record cannot be told from never.
        return ""
    if now.median_date is None or words.REMOTE in (was, phrases.when(now.median_date, now.census)):
        return f"the target's date was then {was}"
    if not (days := (now.median_date - before.median_date).days):
        return "the target's date has not moved"
    direction = "later" if days > 0 else "earlier"
    return f"the target's date is {phrases.length(abs(days))} {direction} (it was {was})"


def _chance_change(before: Reported, now: Reported) -> str:
    if before.chance is None:
        return ""
    other = "" if before.by in (None, now.by) else f", for a deadline of {words.day(before.by)}"
    return f"the chance was {words.chance(before.chance)}{other}"


@section.json_of("report")
def _keys(results: Results) -> dict[str, Any]:
    return {"reported": [row._asdict() for row in rows(results)]}
