"""The sections of a trial that names its groups, caps or screening."""

from __future__ import annotations

from typing import Any

from recruitxl import frames, words
from recruitxl.analysis.planning import Cap
from recruitxl.analysis.planning.openings import NO_GROUPS
from recruitxl.answer.results import Results
from recruitxl.answer.section import Section
from recruitxl.answer.sections.headline import by_method
from recruitxl.errors import InputError, Use
from recruitxl.report.blocks import Block, Heading, Paragraph, Table, listing
from recruitxl.report.committee import charts
from recruitxl.report.groups import text

_LISTED, _DRAWN = 40, 15
# Of the columns that `forecast` prints: the rate's range would not fit a phone.
_SO_FAR, _AHEAD = slice(4), slice(5, None)


section = Section()


@section.figure("groups", sheet="Groups")
def groups_table(results: Results) -> frames.Table:
    """Each country's or group's rate, and its total by the deadline.

    Rate is patients per centre per month so far, so it is blank until a centre has opened.
    """
    if not results.trial.groups:
        raise InputError(NO_GROUPS)
    unseen: dict[str, Any] = dict.fromkeys(("rate", "rate_low", "rate_high"))
    rows, begun = results.details.groups, text.begun(results.details)
    shown = (row if row.group in begun else row._replace(**unseen) for row in rows)
    return frames.Table.of(frames.Rows(shown))


@section.figure("caps", sheet="Caps")
def caps_table(results: Results) -> frames.Table:
    """Each cap, with its chance of being reached by the deadline and its likeliest date."""
    return frames.Table.of(frames.Rows(results.details.caps, Cap))


@section.figure("screening", sheet="Screening")
def screening_table(results: Results) -> frames.Table:
    """Each centre's pass rate at screening, with those that stand out flagged."""
    if results.details.screening is None:
        named = Use("columns", {"screened": "Screened"})
        raise InputError("No column gives the numbers screened. Name it, like ", named, ".")
    return frames.Table.of(frames.Rows(results.details.screening.centres))


@section.shown_on("forecast", "plan")
def _printed(results: Results) -> list[Block]:
    details, table = results.details, list[Block]()
    if details.groups:
        table = [Table.of(text.group_rows(details)), Paragraph(text.group_legend(details), "Note")]
    caps = listing("Caps", text.cap_sentences(details))
    return [*table, *caps, *listing("Screening", text.screening_sentences(details))]


@section.shown_on("body")
def _of_report(results: Results) -> list[Block]:
    details = results.details
    caps = listing("Caps", [] if results.finished else text.cap_sentences(details), level=1)
    screening = listing("Screening", text.screening_sentences(details), level=1)
    return [*_by_group(results), *caps, *screening]


def _by_group(results: Results) -> list[Block]:
    """Each group's patients so far and by the deadline, the largest first."""
    details = results.details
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
    if results.finished:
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
        charts.groups(drawn, by, results.progress.level, alt),
        Table.of([[*row[_SO_FAR], *row[_AHEAD]] for row in shown]),
        Paragraph(text.group_legend(details), "Note"),
    ]


def _keys(results: Results) -> dict[str, Any]:
    """A key is there only if the trial has its column."""
    details, trial, keys = results.details, results.trial, dict[str, Any]()
    for group in details.groups:
        row = group._asdict()
        total = {name: row.pop(name) for name in ("low", "median", "high")}
        row["total"] = {"by": trial.census and trial.date_at(details.horizon), **total}
        keys.setdefault("by_group", []).append(row)
    if details.caps:
        keys["caps"] = [cap._asdict() for cap in details.caps]
        keys["most_patients"] = results.outlook.most_patients
    if (screening := details.screening) is not None:
        keys["screening"] = vars(screening) | {
            "to_screen": screening.to_screen and screening.to_screen._asdict(),
            "centres": [row._asdict() for row in screening.centres],
        }
    return keys


@section.json_of("forecast", "plan")
def _forecast_keys(results: Results) -> dict[str, Any]:
    return by_method(results, _keys)


@section.json_of("report")
def _report_keys(results: Results) -> dict[str, Any]:
    return _keys(results) | {"outlook": _keys(results)}
