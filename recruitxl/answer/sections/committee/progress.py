"""Progress against the plan: the target to date, and the rate so far beside the rate needed."""

from __future__ import annotations

from typing import Any

from recruitxl import words
from recruitxl.analysis.planning.openings import is_plan
from recruitxl.analysis.progress import so_far
from recruitxl.answer.results import Results
from recruitxl.answer.section import Section

section = Section(lambda results: results.trial.census and None not in results.question)


def _due(results: Results) -> str:
    if is_plan(results.trial):
        return ""
    return "Target to date" if results.targets else "Even spread to date (no plan was given)"


def _recent(results: Results) -> str:
    return "" if is_plan(results.trial) else "Recent rate (patients a month)"


@section.figure("target to date", "target", "deadline", label=_due)
def target_to_date(results: Results) -> float:
    """The total that the trial was meant to have at the census."""
    return results.progress.target_to_date


@section.figure("recent rate", label=_recent, none="not known")
def recent_rate(results: Results) -> float | None:
    """Patients a month in the last 91 days, or three whole months. Centre totals do not give it."""
    span = so_far.recent(results.trial)
    return None if span is None else span.rate


@section.figure("required rate", "target", "deadline", label="Rate needed (patients a month)")
def required_rate(results: Results) -> float:
    """The patients a month that would meet the target on the deadline."""
    return results.progress.required_rate


@section.warns
def _at_odds(results: Results) -> list[str]:
    targets = results.targets
    if not targets:
        return []
    progress = results.progress
    end = next(day for day, total in targets if total == targets[-1][1])
    if end == progress.by:
        return []
    return [
        f"The targets reach {progress.target:,} on {words.day(end)}, but the deadline is "
        f"{words.day(progress.by)}. The target to date follows the targets; the rate needed and "
        "the chance follow the deadline."
    ]


@section.json_of("report")
def _keys(results: Results) -> dict[str, Any]:
    progress = results.progress
    named = {"name": results.name or None, "target": progress.target, "by": progress.by}
    return named | progress.as_dict()
