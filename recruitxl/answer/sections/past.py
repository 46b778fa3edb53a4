"""How the forecast of the target's date has moved."""

from __future__ import annotations

from recruitxl import frames, words
from recruitxl.analysis.progress import so_far
from recruitxl.analysis.progress.past import PastForecast
from recruitxl.answer.results import Results
from recruitxl.answer.section import Section
from recruitxl.model.fitting import OUTLOOK, Model
from recruitxl.report.blocks import Block, Column, Heading, Paragraph, Table
from recruitxl.report.committee import charts, phrases

# The chart shows every month; the table, the last so many.
_MONTHS_LISTED = 12

section = Section()


@section.figure("past", "target", "deadline")
def table(results: Results) -> frames.Table:
    """The target's date as it would have been forecast at each past month's end: a replay."""
    return frames.Table.of(frames.Rows(results.progress.past_forecasts, PastForecast))


@section.shown_on("body")
def moved(results: Results) -> list[Block]:
    """The date of the target as it would have been forecast at each past month's end."""
    progress, trial, time = results.progress, results.trial, results.outlook.time
    heading, rows = Heading("How the forecast has moved"), list(progress.past_forecasts)
    if trial.history is None:
        return [heading, phrases.needs_history("Past forecasts are")]
    if not rows:
        return [heading, Paragraph("No earlier month's end had a forecast to make.")]
    if time is not None and not results.finished:
        rows.append(PastForecast(so_far.day_at(trial, 0), *time[4:], trial.total))
    change = _change(*rows[-2:]) if len(rows) > 1 and not results.finished else ""
    first, last = rows[0], rows[-1]
    alt = (
        f"Chart of the forecast date of reaching the target, with its range, at "
        f"{words.count(len(rows), 'date')}. On {words.day(first.census)} it was "
        f"{phrases.when(first.median_date, first.census)}, and on {words.day(last.census)} "
        f"{phrases.when(last.median_date, last.census)}."
    )
    level = words.level(progress.level)
    columns = [Column("Forecast on", False), Column("Recruited"), Column("Forecast date")]
    columns += [Column(f"{level} range, from"), Column("to")]
    listed = [
        [
            words.day(row.census),
            f"{row.recruited:,}",
            *(phrases.when(d, row.census) for d in (row.median_date, row.low_date, row.high_date)),
        ]
        for row in rows[-_MONTHS_LISTED:]
    ]
    return [
        heading,
        Paragraph(
            f"{change}Each forecast uses only the patients recruited by its date. "
            f"{_openings(progress.model)}"
        ),
        charts.moved(progress, rows, so_far.reached(trial, progress.target), alt),
        Table(columns, listed),
    ]


def _openings(model: Model) -> str:
    """What the past forecasts knew of the centres that were still to come."""
    said = "Future openings and closings are taken from today's list of centres."
    if not model.trial.listed:
        said = (
            "Future openings would be taken from today's list, but none was given, so each knows "
            "only the centres seen by its date."
        )
    if model.more_centres:
        return f"{said} Each adds the {words.count(model.more_centres, 'more centre')} given."
    if model.more_centres is None and model.method == OUTLOOK and not model.trial.listed:
        return f"{said} Each assumes that more go on opening as they had been."
    return said


def _change(before: PastForecast, now: PastForecast) -> str:
    if any(phrases.is_remote(row.median_date, row.census) for row in (before, now)):
        return ""
    assert now.median_date is not None and before.median_date is not None
    days = (now.median_date - before.median_date).days
    moved = f"moved {phrases.length(abs(days))} {'later' if days > 0 else 'earlier'}"
    return f"The date has {moved if days else 'not moved'} since {words.day(before.census)}. "
