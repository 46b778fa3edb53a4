"""The sections on centres: those opened against the plan, and those to call."""

from __future__ import annotations

from typing import Any

import numpy as np

from recruitxl import frames, words
from recruitxl.analysis.planning import Centre, centres
from recruitxl.analysis.progress import so_far, targets, tracker
from recruitxl.analysis.progress.tracker import TrackedCentre
from recruitxl.answer.results import Results, computed
from recruitxl.answer.section import Section
from recruitxl.errors import Message, Use
from recruitxl.report.blocks import Block, Column, Heading, Paragraph, Table
from recruitxl.report.committee import charts, phrases
from recruitxl.report.forecast import text as forecast_text

_RULES = (
    "Behind: an average centre recruits so few less than 1 time in 40, and this one has been open "
    f"{tracker.BEHIND_AFTER} days or more. Silent: no patient for {tracker.SILENT_AFTER} days or "
    "more, which at the centre's own rate happens less than 1 time in 100."
)

section = Section()


@computed
def performance(results: Results) -> list[Centre]:
    """Each centre's rate and further patients, the most urgent first; none before any opens."""
    outlook = results.outlook
    return (
        centres(outlook.model, by=outlook.horizon, level=outlook.level) if _begun(results) else []
    )


def _begun(results: Results) -> bool:
    return bool(so_far.has_opened(results.trial).any())


@computed
def tracked(results: Results) -> frames.Rows[TrackedCentre]:
    """Every centre in the list's order; none before any opens."""
    if not _begun(results):
        return frames.Rows(kind=TrackedCentre)
    outlook = results.outlook
    return tracker.centres(outlook.model, outlook.horizon, outlook.target, outlook.level)


@section.figure("centres", sheet="Centres")
def table(results: Results) -> frames.Table:
    """Each centre's total, last patient, rate, share of the forecast and flag, in the list's order.

    Rate is patients a month, drawn towards the mean. Further is the centre's share of the patients
    expected by the deadline, or else in 365 days. At stake is the patients a month behind a flag.
    """
    return frames.Table.of(tracked(results))


@section.figure("to call")
def calls(results: Results) -> frames.Table:
    """The centres that are behind, silent or overdue, with most patients at stake first."""
    return frames.Table.of(tracker.to_call(tracked(results)))


@section.figure("countries", sheet="Countries")
def countries(results: Results) -> frames.Table:
    """The sums of each country's centres, where a template or a column of groups names them."""
    return frames.Table.of(tracker.by_country(tracked(results)))


@section.json_of("plan")
def _plan_keys(results: Results) -> dict[str, Any]:
    own = results.under(results.model.method)
    return {"by_centre": [row._asdict() for row in performance(own)]}


@section.json_of("report")
def _report_keys(results: Results) -> dict[str, Any]:
    return {"to_call": [row.centre for row in tracker.to_call(tracked(results))]}


@section.shown_on("body")
def _of_report(results: Results) -> list[Block]:
    return [*opened(results), *_by_country(results), *to_call(results)]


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
    sentences = [f"{said}."]
    if not (is_open & (trial.end > 0)).all():
        sentences.append(f"The list has {tracker.count_of_centres(trial)}.")
    if idle := int((is_open & (trial.recruited == 0)).sum()):
        sentences.append(f"Of those that opened, {idle:,} had no patient by the census.")
    alt = f"Chart of the number of centres over time. {' '.join(sentences)}"
    if not dated:
        sentences.append("No opening dates were given, so a centre counts from its first patient.")
    if trial.planned is None:
        sentences.append("No planned opening dates were given to compare with.")
    chart = charts.openings(trial, "Opened" if dated else "Have recruited", alt)
    return [Heading("Centres opened"), Paragraph(" ".join(sentences)), chart]


def _by_country(results: Results) -> list[Block]:
    """A template's countries, which only label its centres. Groups have a section of their own."""
    sums = tracker.by_country(tracked(results))
    if results.trial.groups or not sums:
        return []
    rows = [["Country", "Centres", "Open", "Recruited", "Last 3 months", "To call"]]
    for one in sums:
        counts = (one.centres, one.open, one.recruited, one.last_three_months, one.to_call)
        rows.append([one.country, *("" if n is None else f"{n:,}" for n in counts)])
    return [Heading("By country", 2), Table.of(rows)]


def to_call(results: Results) -> list[Block]:
    """The centres that are behind, silent or overdue, each with its reason."""
    heading, rows = Heading("Centres to call"), tracker.to_call(tracked(results))
    if results.finished:
        return []
    note = f"At stake is the patients a month that a centre is not bringing. {_RULES}"
    if results.trial.history is None:
        note += " Totals show a silence only at a centre that has recruited nobody."
    if not rows:
        return [heading, Paragraph(f"{_how_many(results)}."), Paragraph(note, "Note")]
    if len(rows) > tracker.SHOWN:
        note += ' The command "recruitxl plan --all-centres" lists every centre.'
    listed = [
        [row.centre, f"{row.recruited:,}", f"{row.at_stake:,.1f}", row.reason]
        for row in rows[: tracker.SHOWN]
    ]
    columns = [Column("Centre", False), Column("Recruited"), Column("At stake")]
    shown = Table([*columns, Column("Reason", False)], listed)
    return [heading, Paragraph(f"{_how_many(results)}."), shown, Paragraph(note, "Note")]


def _how_many(results: Results, *, cut: bool = True) -> str:
    count = len(tracker.to_call(tracked(results)))
    if not count:
        return "No centre needs a call"
    said = f"{words.count(count, 'centre')} of {len(results.trial):,} to call"
    if cut and count > tracker.SHOWN:
        more = count - tracker.SHOWN
        said += f": these {tracker.SHOWN}, with most patients at stake, and {more:,} more"
    return said


@section.shown_on("plan")
def _of_plan(results: Results) -> list[Block]:
    if not (everyone := tracked(results)):
        return []
    flagged = tracker.to_call(everyone)
    if results.settings.all_centres:
        title = _how_many(results, cut=False)
        shown = [*flagged, *(row for row in everyone if not row.flag)]
    else:
        title = Message(f"{_how_many(results)} (", Use("all_centres"), " lists every centre)")
        shown = flagged[: tracker.SHOWN]
    if not shown:
        return [Paragraph(title + ".")]
    forecast = results.outlook
    heading = ["Centre", "Status", "Recruited", "Rate", f"{words.level(forecast.level)} range"]
    span = f"by {forecast_text.deadline(forecast)}" if forecast.total else "in the next 365 days"
    whose = "its group's" if len(forecast.model.trial.groups) > 1 else "the trial's"
    legend = (
        f"Rate is patients a month so far, drawn towards {whose} mean. Further is the patients "
        f"expected {span}. {_RULES}"
    )
    return [
        Heading(title + ":"),
        Table.of([[*heading, "Further", "Days silent"], *map(_centre, shown)]),
        Paragraph(legend, "Note"),
    ]


def _centre(row: TrackedCentre) -> list[str]:
    rates = ["", ""]
    if row.rate is not None and row.rate_low is not None and row.rate_high is not None:
        rates = phrases.rate_and_range(row.rate, row.rate_low, row.rate_high)
    silent = "" if row.days_silent is None else f"{row.days_silent:,}"
    counts = [f"{row.recruited:,}", *rates, f"{row.further:,.1f}", silent]
    return [row.centre, row.flag or row.status, *counts]
