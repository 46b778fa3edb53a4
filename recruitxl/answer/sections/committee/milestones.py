"""Milestones by month and quarter, as a funder asks for them."""

from __future__ import annotations

from recruitxl import frames
from recruitxl.analysis.planning import openings
from recruitxl.analysis.progress.milestones import milestones
from recruitxl.answer.results import Results
from recruitxl.answer.section import Section

section = Section()


@section.figure("milestones", "target", "deadline", sheet="Milestones")
def table(results: Results) -> frames.Table:
    """Running totals to promise, by month and quarter, that end at the target on the deadline.

    They follow the openings and their delays. Date and Target paste into the sheet Targets of
    monitoring.xlsx. Forecast is the median total, and Chance is that of meeting the milestone.
    """
    target, by = results.question
    assert target is not None and by is not None
    # This refuses a trial that has no dates.
    results.trial.date_at(0.0)
    horizon = openings.deadline(results.trial, by)
    return frames.Table.of(milestones(results.outlook.model, target, horizon))
