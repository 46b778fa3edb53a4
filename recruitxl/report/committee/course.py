"""The sections on the trial's course: its checkpoints, its past forecasts and its months."""

from __future__ import annotations

from datetime import date

from recruitxl import words
from recruitxl.analysis.progress import record
from recruitxl.analysis.progress.briefing import Briefing
from recruitxl.analysis.progress.checkpoints import COLOURS, Checkpoint
from recruitxl.analysis.progress.past import PastForecast
from recruitxl.model.fitting import OUTLOOK, Model
from recruitxl.report.blocks import Block, Column, Heading, Paragraph, Table, Toned
from recruitxl.report.committee import charts, phrases

# The charts show every month; the tables, the last so many.
_MONTHS_LISTED = 12


def checkpoints(found: Briefing) -> list[Block]:
    """The chances of red, amber and green at each checkpoint, or its result."""
    progress, census = found.progress, record.day_at(found.trial, 0)
    if not progress.checkpoints:
        return []
    amber, green = map(words.level, progress.bands)
    headings = ("Target", *(colour.capitalize() for colour in COLOURS), "Result")
    rows = [_checkpoint(one, census) for one in progress.checkpoints]
    note = (
        f"Red is a total under {amber} of the checkpoint's target, green is {green} of it or more, "
        "and amber lies between."
    )
    if any(one.by > census for one in progress.checkpoints):
        note = f"Each percentage is the chance of the totals in brackets. {note}"
    if any(one.by <= census and one.recruited is None for one in progress.checkpoints):
        note += " The data do not give the exact total on the day of every past checkpoint."
    table = Table([Column(heading, False) for heading in headings], rows)
    return [Heading("Pilot checkpoints"), table, Paragraph(note, "Note")]


def _checkpoint(one: Checkpoint, census: date) -> list[str]:
    target, amber, green = f"{one.target:,} by {words.day(one.by)}", one.amber_from, one.green_from
    between = f"{amber:,} to {green - 1:,}" if amber < green else "none"
    totals = [f"0 to {amber - 1:,}", between, f"{green:,} or more"]
    if one.by <= census:
        total = "" if one.recruited is None else f", with {one.recruited:,}"
        result = one.result and Toned(f"{one.result.capitalize()}{total}", one.result)
        return [target, *totals, result or "Not known"]
    chances = [getattr(one, colour) for colour in COLOURS]
    cells = [f"{words.chance(p)} ({span})" for p, span in zip(chances, totals, strict=True)]
    return [target, *cells, f"Most likely {COLOURS[chances.index(max(chances))]}"]


def moved(found: Briefing) -> list[Block]:
    """The date of the target as it would have been forecast at each past month's end."""
    progress, trial, time = found.progress, found.trial, found.outlook.time
    heading, rows = Heading("How the forecast has moved"), list(progress.past_forecasts)
    if trial.history is None:
        return [heading, phrases.needs_history("Past forecasts are")]
    if not rows:
        return [heading, Paragraph("No earlier month's end had a forecast to make.")]
    if time is not None and not found.finished:
        rows.append(PastForecast(record.day_at(trial, 0), *time[4:], trial.total))
    change = _change(*rows[-2:]) if len(rows) > 1 and not found.finished else ""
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
        charts.moved(progress, rows, record.reached(trial, progress.target), alt),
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


def months(found: Briefing) -> list[Block]:
    """Each month's patients beside its target."""
    progress, trial = found.progress, found.trial
    if trial.history is None:
        missing = phrases.needs_history("The months and the recent rate are")
        return [Heading("Patients by month"), missing]
    unit = "month" if trial.history.period in ("day", "week", "month") else "period"
    spans = record.months(trial)
    if not spans:
        return []
    totals = progress.target_curve.at(
        [trial.time_of(span.last, "A month") for span in spans]
    ).tolist()
    wanted = [now - before for before, now in zip([0.0, *totals], totals, strict=False)]
    rows, running, met = [], 0, 0
    for span, total, exact in zip(spans, totals, wanted, strict=True):
        # Differences of rounded totals, so that the printed columns add up.
        running, target = running + span.recruited, round(total) - round(total - exact)
        met += span.recruited >= target
        counts = (span.recruited, target, running, round(total))
        gap = running - round(total)
        signed = f"{gap:+,}".replace("-", "−") if gap else "0"
        rows.append([phrases.month(span), *(f"{n:,}" for n in counts), signed])
    said = f"Recruitment met the {unit}'s target in {met:,} of {words.count(len(spans), unit)}."
    if len(rows) > _MONTHS_LISTED:
        said += f" The table has the last {_MONTHS_LISTED}."
    headings = ("Recruited", "Target", "Running total", "Target to date", "Ahead (+) or behind (−)")
    return [
        Heading(f"Patients by {unit}", new_page=bool(progress.past_forecasts)),
        Paragraph(said),
        charts.months(spans, wanted, f"Chart of patients by {unit}, beside the target. {said}"),
        Table([Column(unit.capitalize(), False), *map(Column, headings)], rows[-_MONTHS_LISTED:]),
    ]
