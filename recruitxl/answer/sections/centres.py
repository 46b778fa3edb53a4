"""The sections on centres: those opened against the plan, and those to call."""

from __future__ import annotations

from typing import Any

import numpy as np

from recruitxl import frames, words
from recruitxl.analysis.planning import Centre, centres
from recruitxl.analysis.progress import so_far, targets
from recruitxl.answer.results import Results, computed
from recruitxl.answer.section import Section
from recruitxl.errors import Message, Use
from recruitxl.report.blocks import Block, Column, Heading, Paragraph, Table
from recruitxl.report.committee import charts, phrases
from recruitxl.report.forecast import text as forecast_text
from recruitxl.trial import Trial

_LISTED, _PRINTED = 20, 10

section = Section()


@computed
def performance(results: Results) -> list[Centre]:
    """Each centre's rate and further patients, the most urgent first; none before any opens."""
    outlook, trial = results.outlook, results.trial
    if not (trial.start < 0).any() and not trial.total:
        return []
    return centres(outlook.model, by=outlook.horizon, level=outlook.level)


def urgent(results: Results) -> list[Centre]:
    """The centres that are behind, silent or overdue."""
    return [row for row in performance(results) if row.flag or row.status == "overdue"]


@section.figure("centres")
def table(results: Results) -> frames.Table:
    """Each centre's total, rate, further patients and flag, with those that need action first."""
    return frames.Table.of(frames.Rows(performance(results), Centre))


@section.json_of("plan")
def _plan_keys(results: Results) -> dict[str, Any]:
    own = results.under(results.model.method)
    return {"by_centre": [row._asdict() for row in performance(own)]}


@section.json_of("report")
def _report_keys(results: Results) -> dict[str, Any]:
    return {"to_call": [] if results.finished else [row.name for row in urgent(results)]}


@section.shown_on("body")
def _of_report(results: Results) -> list[Block]:
    return [*opened(results), *to_call(results)]


def opened(results: Results) -> list[Block]:
    """How many centres have opened, beside how many were meant to have."""
    trial = results.trial
    is_open = so_far.has_opened(trial)
    count = int(is_open.sum())
    dated = not (trial.first_recruits[is_open] > 0).all() or trial.listed
    verb = "opened" if dated else "recruited"
    said = f"{words.count(count, 'centre')} {'has' if count == 1 else 'have'} {verb}"
    if trial.planned is not None:
        due = (targets.planned_openings(trial) < 0) | (is_open & np.isnan(trial.planned))
        said += f", against {due.sum():,} planned by now"
    others = {
        "Still to open": ~is_open & np.isfinite(trial.start),
        "Overdue": np.isinf(trial.start),
        "Closed": is_open & (trial.end <= 0),
        "Opened, with no patient yet": is_open & (trial.recruited == 0),
    }
    sentences = [f"{said}.", *(f"{k}: {v.sum():,}." for k, v in others.items() if v.any())]
    alt = f"Chart of the number of centres over time. {' '.join(sentences)}"
    if not dated:
        sentences.append("No opening dates were given, so a centre counts from its first patient.")
    if trial.planned is None:
        sentences.append("No planned opening dates were given to compare with.")
    chart = charts.openings(trial, "Opened" if dated else "Have recruited", alt)
    return [Heading("Centres opened"), Paragraph(" ".join(sentences)), chart]


def to_call(results: Results) -> list[Block]:
    """The centres that are behind, silent or overdue, each with its reason."""
    heading, rows, trial = Heading("Centres to call"), urgent(results), results.trial
    if results.finished:
        return []
    note = (
        "Behind: an average centre recruits so few less than 1 time in 40. Silent: at the centre's "
        "own rate, so long a wait happens less than 1 time in 100."
    )
    if trial.history is None:
        note += " Totals show a silence only at a centre that has recruited nobody."
    if not rows:
        return [
            heading,
            Paragraph("No centre is behind, silent or overdue."),
            Paragraph(note, "Note"),
        ]
    verb = "is" if len(rows) == 1 else "are"
    said = (
        f"Of {words.count(len(trial), 'centre')}, {len(rows):,} {verb} behind, silent or overdue."
    )
    if len(rows) > _LISTED:
        said += f" These {_LISTED} have cost the most patients."
        note += ' The command "recruitxl plan --all-centres" lists every centre.'
    listed = [[row.name, f"{row.recruited:,}", _reason(row, trial)] for row in rows[:_LISTED]]
    columns = [Column("Centre", False), Column("Recruited"), Column("Reason", False)]
    return [heading, Paragraph(said), Table(columns, listed), Paragraph(note, "Note")]


def _reason(row: Centre, trial: Trial) -> str:
    if row.status == "overdue":
        due = targets.planned_openings(trial)[trial.names.index(row.name)]
        return f"Overdue: it was due to open on {words.day(trial.date_at(due + 1))}."
    said = []
    if "behind" in row.flag:
        average = f"{row.recruited + row.shortfall:,.0f}"
        said.append(
            f"Behind: an average centre has {average} after {phrases.length(row.days_open)}."
        )
    if "silent" in row.flag:
        assert row.days_silent is not None
        said.append(f"Silent: no patient for {phrases.length(row.days_silent)}.")
    return " ".join(said)


@section.shown_on("plan")
def _of_plan(results: Results) -> list[Block]:
    if not (everyone := performance(results)):
        return []
    flagged = urgent(results)
    shown = everyone if results.settings.all_centres else flagged[:_PRINTED]
    title = (
        f"{words.count(len(flagged), 'centre')} of {len(everyone):,} to look into"
        if flagged
        else "No centre is behind, silent or overdue"
    )
    if len(shown) < len(everyone):
        cut = f"the first {len(shown)} are below, and " if len(shown) < len(flagged) else ""
        title += Message(f" ({cut}", Use("all_centres"), " lists every centre)")
    if not shown:
        return [Paragraph(title + ".")]
    forecast = results.outlook
    level = words.level(forecast.level)
    heading = [
        "Centre",
        "Status",
        "Recruited",
        "Rate",
        f"{level} range",
        "Further",
        "Days silent",
    ]
    span = f"by {forecast_text.deadline(forecast)}" if forecast.total else "in the next 365 days"
    whose = "its group's" if len(forecast.model.trial.groups) > 1 else "the trial's"
    legend = (
        f"Rate is patients a month so far, drawn towards {whose} mean. Further is the patients "
        f"expected {span}. Behind: an average centre recruits so few less than 1 time in "
        "40. Silent: at its own rate, so long a wait happens less than 1 time in 100."
    )
    return [
        Heading(title + ":"),
        Table.of([heading, *map(_centre, shown)]),
        Paragraph(legend, "Note"),
    ]


def _centre(row: Centre) -> list[str]:
    digits = 2 if row.rate >= 0.05 else 4
    return [
        row.name,
        row.flag or row.status,
        f"{row.recruited:,}",
        f"{row.rate:.{digits}f}",
        f"{row.rate_low:.{digits}f} to {row.rate_high:.{digits}f}",
        f"{row.further:,.1f}",
        "" if row.days_silent is None else f"{row.days_silent:,.0f}",
    ]
