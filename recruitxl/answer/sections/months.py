"""Patients by month, beside the plan."""

from __future__ import annotations

from recruitxl import frames, words
from recruitxl.analysis.progress import so_far
from recruitxl.answer.results import Results
from recruitxl.answer.section import Section
from recruitxl.report.blocks import Block, Column, Heading, Paragraph, Table
from recruitxl.report.committee import charts, phrases

# The chart shows every month; the table, the last so many.
_MONTHS_LISTED = 12

section = Section()


@section.figure("months", "target", "deadline")
def table(results: Results) -> frames.Table:
    """Each month's patients, and the running total beside the target to date."""
    trial, curve, rows, running = results.trial, results.progress.target_curve, [], 0
    for span in so_far.months(trial) if trial.history else []:
        running += span.recruited
        planned = float(curve.at(trial.time_of(span.last, "A month")))
        rows.append((span.last, span.recruited, running, planned))
    return frames.Table.from_rows(("month", "recruited", "running_total", "target_to_date"), rows)


@section.shown_on("body")
def months(results: Results) -> list[Block]:
    """Each month's patients beside its target."""
    progress, trial = results.progress, results.trial
    if trial.history is None:
        missing = phrases.needs_history("The months and the recent rate are")
        return [Heading("Patients by month"), missing]
    unit = "month" if trial.history.period in ("day", "week", "month") else "period"
    spans = so_far.months(trial)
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
