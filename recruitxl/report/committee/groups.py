"""The sections of a trial that names its groups, caps or screening, and the cheapest mix."""

from __future__ import annotations

from recruitxl import words
from recruitxl.analysis.progress.briefing import Briefing
from recruitxl.report.blocks import Block, Bullets, Heading, Paragraph, Table
from recruitxl.report.committee import charts
from recruitxl.report.groups import text
from recruitxl.report.plan import text as plan_text

_LISTED, _DRAWN = 40, 15
# Of the columns that `forecast` prints: the rate's range would not fit a phone.
_SO_FAR, _AHEAD = slice(4), slice(5, None)


def by_group(found: Briefing) -> list[Block]:
    """Each group's patients so far and by the deadline, the largest first."""
    details = found.details
    if not details.groups:
        return []
    heading, *printed = text.group_rows(details)
    pairs = zip(details.groups, printed, strict=True)
    groups, rows = zip(*sorted(pairs, key=lambda pair: -pair[0].recruited), strict=True)
    said = f"The centres are in {words.count(len(groups), 'group')}, with the most patients first."
    if len(groups) > _LISTED:
        said += f' The table has the first {_LISTED}: "recruitxl forecast" lists them all.'
    shown = [heading, *rows[:_LISTED]]
    opening: list[Block] = [Heading("Countries or groups", new_page=True), Paragraph(said)]
    if found.finished:
        note = Paragraph("Rate is patients per centre per month.", "Note")
        return [*opening, Table.of([row[_SO_FAR] for row in shown]), note]
    by, drawn = text.deadline(details), groups[:_DRAWN]
    alt = (
        f"Chart of the patients in {words.count(len(drawn), 'group')}, so far and by {by}. "
        f"{drawn[0].group} has the most, with {drawn[0].recruited:,} so far and "
        f"{drawn[0].median:,} expected. The table below has the figures."
    )
    return [
        *opening,
        charts.groups(drawn, by, found.progress.level, alt),
        Table.of([[*row[_SO_FAR], *row[_AHEAD]] for row in shown]),
        Paragraph(text.group_legend(details), "Note"),
    ]


def caps(found: Briefing) -> list[Block]:
    """Which caps have been reached, and which are likely to be."""
    said = [] if found.finished else text.cap_sentences(found.details)
    return [Heading("Caps"), Bullets(said)] if said else []


def screening(found: Briefing) -> list[Block]:
    """The pass rate, the number still to screen, and the centres that stand out."""
    said = text.screening_sentences(found.details)
    return [Heading("Screening"), Bullets(said)] if said else []


def cheapest(found: Briefing) -> list[Block]:
    """Where the extra centres of page one open, and what they cost."""
    mix = found.mix
    if mix is None or not mix.mix:
        return []
    said = " ".join(filter(None, [plan_text.how_near(mix), *mix.warnings]))
    return [
        Heading("Where to add centres"),
        Table.of(plan_text.mix_rows(mix)),
        *([Paragraph(said, "Note")] if said else []),
    ]
