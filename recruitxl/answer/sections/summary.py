"""The answer as one labelled block, for a worksheet or a console."""

from __future__ import annotations

import math
from datetime import date
from typing import Any

from recruitxl import frames, words
from recruitxl.answer import sections
from recruitxl.answer.results import Results
from recruitxl.answer.section import Figure, Section
from recruitxl.answer.sections import alerts, headline, last_visit, needed, notes
from recruitxl.errors import InputError
from recruitxl.model.fitting import OUTLOOK
from recruitxl.report.plan import text as plan_text

section = Section()


@section.figure("name")
def name(results: Results) -> str:
    """The trial's name, from the setting or from its workbook."""
    return results.name


@section.figure("summary")
def summary(results: Results) -> frames.Table:
    """A block to read: the headline, what was counted, the main figures, the method, the notes."""
    said = headline.sentences(results)
    rows: list[tuple[str, Any]] = [("" if at else "Headline", one) for at, one in enumerate(said)]
    if results.question[1] is not None and results.outlook.horizon is None:
        rows.append(("", "The deadline has passed."))
    if last_visit.is_asked(results):
        # This refuses a follow-up or a dropout that cannot be used, whose rows would just vanish.
        last_visit.sentences(results)
    rows.append(("Data", headline.counted(results)))
    urgent = alerts.of_data(results)
    rows += [("Data check", text) for text in urgent]
    for one in sections.applying(results):
        for figure in one.figures.values():
            label = figure.label(results) if callable(figure.label) else figure.label
            if label and figure.is_asked(results):
                try:
                    rows.append((label, _written(figure, results)))
                except InputError:
                    # Such as a total by a deadline that has passed.
                    continue
    if needed.is_asked(results) and not results.settings.cheapest:
        advice = [plan_text.headline(needed.needed(results)), needed.in_all(results)]
        rows.append(("", words.joined(advice)))
    method = results.outlook.model.method
    named = "the outlook (drift)" if method == OUTLOOK else f"{method}, for steady rates"
    rows.append(("Method", f"{named}; the ranges are {words.level(results.outlook.level)}"))
    rows += [("Note", note) for note in notes.lines(results) if note not in urgent]
    return frames.Table.from_rows(("item", "value"), rows)


def _written(figure: Figure, results: Results) -> str | float:
    """A figure that reads rightly with no format: in a cell, a bare date would show as 46557."""
    value = figure.of(results)
    if value is None:
        return figure.none
    if isinstance(value, date):
        remote = words.is_remote(results.trial.time_of(value, figure.name))
        return words.REMOTE if remote else words.day(value)
    if value == math.inf:
        return "no time is left"
    if "chance" in figure.name:
        return words.chance(value)
    return round(value, 1) if isinstance(value, float) else value
