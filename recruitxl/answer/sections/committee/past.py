"""How the forecast of the target's date has moved: as reported, or else in a replay."""

from __future__ import annotations

from recruitxl import frames, words
from recruitxl.analysis.progress import so_far
from recruitxl.analysis.progress.past import PastForecast, forecasts
from recruitxl.analysis.progress.reported import Reported
from recruitxl.answer.results import Results
from recruitxl.answer.section import Section
from recruitxl.answer.sections.committee import reported
from recruitxl.errors import Message, Use
from recruitxl.model.fitting import OUTLOOK, Model, is_plain
from recruitxl.report.blocks import Block, Column, Heading, Paragraph, Table
from recruitxl.report.committee import charts, phrases

# The chart shows every month; the table, the last so many.
_MONTHS_LISTED = 12
# With groups or caps each date takes several convolutions, so the report replays fewer months.
_REPLAYED_IN_GROUPS = 8

section = Section()


@section.figure("past", "target", "deadline")
def table(results: Results) -> frames.Table:
    """A replay from today's data: the target's date as forecast at each past month's end."""
    return frames.Table.of(frames.Rows(results.progress.past_forecasts, PastForecast))


@section.shown_on("body")
def moved(results: Results) -> list[Block]:
    """The record, if it has an earlier census for this target, and otherwise a replay."""
    progress = results.progress
    *earlier, now = (
        PastForecast(row.census, row.low_date, row.median_date, row.high_date, row.recruited)
        for row in reported.rows(results)
        if row.target in (None, progress.target) and not _is_blank(row, results)
    )
    latest = [] if results.finished or results.what_if else [now]
    if earlier:
        said = "Each row is what was reported at the time, with its range at the level then used."
        shown = _dates(results, [*earlier, *latest], "Census")
        return [Heading("How the forecast has moved"), Paragraph(said), *shown]
    heading = Heading("A replay of past forecasts")
    if results.trial.history is None:
        return [heading, phrases.needs_history("The replay is")]
    most = 0 if is_plain(results.trial) else _REPLAYED_IN_GROUPS
    replayed = forecasts(progress.model, progress.target, progress.level, most)
    if not replayed:
        return [heading, Paragraph("No earlier month's end had a forecast to make.")]
    said = Message(
        "This is a replay from today's data, so it can differ from what was reported. Each "
        f"forecast uses only the patients recruited by its date. {_openings(progress.model)} To "
        "keep what is reported, give ",
        Use("record"),
        ".",
    )
    shown = _dates(results, [*replayed, *latest], "Replayed at")
    return [heading, Paragraph(said), *shown]


def _is_blank(row: Reported, results: Results) -> bool:
    """Whether an earlier row gives no forecast. One whose date is never still has a chance."""
    return (row.median_date, row.chance) == (None, None) and row.census != results.trial.census


def _dates(results: Results, rows: list[PastForecast], label: str) -> list[Block]:
    """A chart and a table of these forecasts, whose censuses go under `label`."""
    progress, first, last = results.progress, rows[0], rows[-1]
    alt = (
        f"Chart of the forecast date of reaching the target, with its range, at "
        f"{words.count(len(rows), 'date')}. On {words.day(first.census)} it was "
        f"{phrases.when(first.median_date, first.census)}, and on {words.day(last.census)} "
        f"{phrases.when(last.median_date, last.census)}."
    )
    columns = [Column(label, False), Column("Recruited"), Column("Forecast date")]
    columns += [Column(f"{words.level(progress.level)} range, from"), Column("to")]
    listed = [
        [
            words.day(row.census),
            f"{row.recruited:,}",
            phrases.when(row.median_date, row.census),
            *(phrases.when(d, row.census) * row.has_range for d in (row.low_date, row.high_date)),
        ]
        for row in rows[-_MONTHS_LISTED:]
    ]
    reached = so_far.reached(results.trial, progress.target)
    return [charts.moved(progress, rows, reached, label, alt), Table(columns, listed)]


def _openings(model: Model) -> str:
    """What the replay knew of the centres that were still to come."""
    if model.trial.listed:
        said = "Future openings and closings are taken from today's list of centres."
    else:
        said = "With no list of centres, each knows only the centres seen by then."
    if model.more_centres:
        return f"{said} Each adds the {words.count(model.more_centres, 'more centre')} given."
    if model.more_centres is None and model.method == OUTLOOK and not model.trial.listed:
        return f"{said} Each assumes that more go on opening as they had been."
    return said
