"""What a reader must know before trusting the answer, and so is said beside it."""

from __future__ import annotations

from typing import Any

from recruitxl import words
from recruitxl.answer.results import Results, computed
from recruitxl.answer.section import Section
from recruitxl.errors import Message
from recruitxl.report.blocks import Block, Paragraph

section = Section()


def after_census(results: Results) -> str:
    """How many patients in the data came after the census, if any did."""
    trial = results.trial
    if not trial.after_census:
        return ""
    later = (one.end.max(initial=0.0) for one in (trial.later, trial.later_elsewhere) if one)
    last = trial.date_at(float(max(later)))
    return (
        f"Check the census: the data go on to {words.day(last)}, and this leaves out the "
        f"{words.count(trial.after_census, 'patient')} who came after {words.day(trial.census)}."
    )


@section.warns
@computed
def silence(results: Results) -> list[str]:
    """A notice of last weeks that are far emptier than those before, unless the target is met."""
    gap = None if results.finished else results.model.gap
    return [gap.message] if gap else []


def of_data(results: Results) -> list[str]:
    """Each thing about the data that could make the whole answer wrong."""
    return list(filter(None, [after_census(results), *silence(results)]))


@section.json_of("forecast", "plan", "report")
def _gap_keys(results: Results) -> dict[str, Any]:
    gap = results.model.gap
    return {"gap": gap and gap._asdict()}


@section.figure("alerts")
def alerts(results: Results) -> str:
    """What could make the whole answer wrong: patients after the census, or a gap before it."""
    return Message.joined(" ", of_data(results))


@section.shown_on("forecast", "plan")
def _beside_the_answer(results: Results) -> list[Block]:
    return [Paragraph(text, "Alert") for text in of_data(results)]
