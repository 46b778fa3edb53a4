"""Patients by month: planned, actual and forecast."""

from __future__ import annotations

import numpy as np

from recruitxl import frames, words
from recruitxl.analysis.planning.openings import is_plan
from recruitxl.analysis.progress import so_far
from recruitxl.analysis.progress.months import Month, by_month
from recruitxl.analysis.progress.targets import whole
from recruitxl.answer.results import Results, computed
from recruitxl.answer.section import Section
from recruitxl.report.blocks import Block, Column, Heading, Paragraph, Table
from recruitxl.report.committee import charts, phrases

# The chart shows every past month. The tables have the last so many, and the next so many.
_PAST, _AHEAD = 12, 6

section = Section()


@computed
def _months(results: Results) -> frames.Rows[Month]:
    # This refuses a trial that has no dates.
    results.trial.date_at(0.0)
    if None in results.question or is_plan(results.trial):
        return by_month(results.outlook)
    return results.progress.months


@section.figure("months", sheet="By month")
def table(results: Results) -> frames.Table:
    """Planned, actual and forecast patients in each month, and as running totals at its end.

    With no targets by date, planned is an even spread of the target over the centres' days. The
    forecast is the median, with the range of its running total, and does not stop at the target.
    """
    return frames.Table.of(_months(results))


@section.shown_on("body")
def _of_report(results: Results) -> list[Block]:
    return [*_past(results), *_ahead(results)]


def _past(results: Results) -> list[Block]:
    """Each month's patients beside the plan's, up to the census."""
    progress, trial = results.progress, results.trial
    if trial.history is None:
        missing = phrases.needs_history("The months and the recent rate are")
        return [Heading("Patients by month"), missing]
    unit = "month" if trial.history.period in ("day", "week", "month") else "period"
    spans, plan = so_far.months(trial), phrases.plan(progress)
    if not spans:
        return []
    due = progress.target_curve.at([trial.time_of(span.last, "A month") for span in spans])
    rows, running, due_before, met = [], 0, 0, 0
    # Differences of whole totals, so that the printed columns add up.
    for span, total in zip(spans, map(whole, due), strict=True):
        running += span.recruited
        met += span.recruited >= total - due_before
        counts = (span.recruited, total - due_before, running, total)
        gap = phrases.signed(running - total)
        rows.append([phrases.month(span), *(f"{n:,}" for n in counts), gap])
        due_before = total
    said = f"Recruitment met the {plan.lower()} in {met:,} of {words.count(len(spans), unit)}."
    if len(rows) > _PAST:
        said += f" The table has the last {_PAST}."
    headings = ("Recruited", plan, "Running total", f"{plan} to date", "Ahead (+) or behind (−)")
    alt = f"Chart of patients by {unit}, beside the {plan.lower()}. {said}"
    return [
        Heading(f"Patients by {unit}"),
        Paragraph(said),
        charts.months(spans, np.diff(due, prepend=0.0).tolist(), plan, alt),
        Table([Column(unit.capitalize(), False), *map(Column, headings)], rows[-_PAST:]),
    ]


def _ahead(results: Results) -> list[Block]:
    """The next months' running totals, as far as the one in which the target is expected."""
    progress, rows = results.progress, list[list[str]]()
    for month in () if results.finished else progress.months:
        if month.forecast_total is not None and len(rows) < _AHEAD:
            span = f"{month.forecast_low:,} to {month.forecast_high:,}"
            totals = (f"{month.planned_total:,}", f"{month.forecast_total:,}")
            rows.append([words.day(month.month), *totals, span])
            if month.forecast_total >= progress.target:
                break
    headings = ["Running total by", phrases.plan(progress), "Forecast"]
    headings.append(f"{words.level(progress.level)} range")
    return [Heading("The months ahead", 2), Table.of([headings, *rows])] if rows else []
