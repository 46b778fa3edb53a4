"""The sections on centres: those opened against the plan, and those to call."""

from __future__ import annotations

import numpy as np

from recruitxl import words
from recruitxl.analysis.planning import Centre
from recruitxl.analysis.progress import record, targets
from recruitxl.analysis.progress.briefing import Briefing
from recruitxl.report.blocks import Block, Column, Heading, Paragraph, Table
from recruitxl.report.committee import charts, phrases
from recruitxl.trial import Trial

_LISTED = 20


def opened(found: Briefing) -> list[Block]:
    """How many centres have opened, beside how many were meant to have."""
    trial = found.trial
    is_open = record.has_opened(trial)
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


def to_call(found: Briefing) -> list[Block]:
    """The centres that are behind, silent or overdue, each with its reason."""
    heading, rows, trial = Heading("Centres to call"), found.to_call, found.trial
    if found.finished:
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
