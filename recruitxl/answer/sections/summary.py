"""The answer as one labelled block, for a worksheet or a console."""

from __future__ import annotations

from typing import Any

from recruitxl import frames, words
from recruitxl.answer import sections
from recruitxl.answer.results import Results
from recruitxl.answer.section import Section
from recruitxl.answer.sections import headline, needed, notes
from recruitxl.errors import InputError
from recruitxl.model.fitting import OUTLOOK
from recruitxl.report.plan import text as plan_text

section = Section()


@section.figure("summary")
def summary(results: Results) -> frames.Table:
    """The headline, what was counted, the main figures, the method and the notes."""
    rows: list[tuple[str, Any]] = [("Headline", headline.headline(results))]
    rows.append(("Counted", headline.counted(results)))
    for one in sections.applying(results):
        for figure in one.figures.values():
            if figure.label and figure.is_asked(results):
                try:
                    value = figure.of(results)
                except InputError:
                    # Such as a total by a deadline that has passed.
                    continue
                rows.append((figure.label, figure.none if value is None else value))
    if needed.is_asked(results) and not results.settings.cheapest:
        rows.append(("Extra centres", plan_text.headline(needed.needed(results))))
    method = results.outlook.model.method
    named = "the outlook (drift)" if method == OUTLOOK else f"{method}, for steady rates"
    rows.append(("Method", f"{named}; the ranges are {words.level(results.outlook.level)}"))
    rows += [("Note", note) for note in notes.lines(results)]
    return frames.Table.from_rows(("item", "value"), rows)
