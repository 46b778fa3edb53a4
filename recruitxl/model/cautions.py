"""The warnings that a fit carries: where its numbers deserve less trust, and what to do."""

from __future__ import annotations

import math

import numpy as np

from recruitxl import words
from recruitxl.model.gap import Gap
from recruitxl.model.history import Pause, timed
from recruitxl.trial import Trial
from recruitxl.trial.caps import is_full

FEW_CENTRES = 10
_NAMED = 6
GIVEN = (
    "Alpha and beta were given, not estimated from these data. The adjustment takes them to come "
    "from as much data as this trial has; bayes and drift do not use them."
)


def about_fit(trial: Trial, method: str, alpha: float, centres: int) -> list[str]:
    """Warnings about the amount of data behind a fit, which forecasts this many `centres`."""
    informative = int((trial.exposure > 0).sum())
    planned = int((trial.start > 0).sum())
    estimated = method in ("plugin", "adjusted")
    notes = []
    if (trial.end <= 0).all() and centres == len(trial):
        notes.append("Every centre has closed, so no further patients are expected.")
    if informative == 1:
        notes.append(
            "One centre says nothing of how much centres differ, so the rate of any other is "
            "little more than a guess."
        )
    elif math.isinf(alpha) and estimated and len(trial.groups) < 2:
        notes.append(
            "The centres differ no more than chance would make them, so the fit gives them all "
            "one rate (alpha is infinite). This is common in small or young trials."
        )
    if estimated and informative < FEW_CENTRES and planned > informative:
        notes.append(
            f"The rates of {words.count(planned, 'planned centre')} are judged from only "
            f"{informative} open. The {method} interval then covers less than it says, and its "
            "lower end can fall as the deadline moves later. The outlook allows for this."
        )
    if method == "drift" and timed(trial) is None and trial.counted.any():
        notes.append(
            "The data do not say when patients were recruited, so the outlook cannot see whether "
            "the pace is changing. A patient log or counts by month would show it."
        )
    return notes


def about_caps(trial: Trial) -> list[str]:
    """Warnings about the centres and groups that have no room left."""
    rows = []
    if trial.cap is not None:
        rows += [
            ("Centre ", *row) for row in zip(trial.names, trial.recruited, trial.cap, strict=True)
        ]
    if trial.group is not None:
        totals = np.bincount(trial.group, trial.recruited, len(trial.groups))
        rows += [("", g.name, n, g.cap) for g, n in zip(trial.groups, totals, strict=True)]
    over = [f"{kind}{name} ({n:,.0f}, cap {cap:,.0f})" for kind, name, n, cap in rows if n > cap]
    if len(over) > _NAMED:
        over[_NAMED - 1 :] = [f"{len(over) - _NAMED + 1} more"]
    notes = []
    if over:
        notes.append(
            f"Already over the cap, and so taken to add nobody: {words.listed(over)}. If a cap has "
            "been raised, give the new one."
        )
    if trial.listed_end is not None:
        closed = words.count(int((trial.end < trial.listed_end).sum()), "centre")
        notes.append(
            f"The forecast closes {closed} at a cap, as of the last patient there, so that time "
            "spent full does not lower the rates."
        )
    elif idle := idle_at_caps(trial):
        notes.append(
            f"A cap has stopped {words.count(idle, 'centre')} with no closing date. Time spent "
            "full counts as time spent recruiting, which lowers the forecast: give the day that "
            "each stopped as its closing."
        )
    return notes


def idle_at_caps(trial: Trial) -> int:
    """How many open centres are full, where the data do not say since when."""
    if trial.history is not None:
        return 0
    return int((is_full(trial) & (trial.exposure > 0) & (trial.end > 0)).sum())


def about_pauses(trial: Trial, pauses: list[Pause], gap: Gap | None = None) -> list[str]:
    """A warning of a gap at the end of the data, and one that names the pauses before it."""
    said: list[str] = [gap.message] if gap else []
    pauses = [pause for pause in pauses if not gap or pause.start < -gap.days]
    if not pauses:
        return said
    spans = words.listed([_span(trial, pause) for pause in pauses])
    expected = words.count(sum(pause.expected for pause in pauses), "patient")
    return [
        *said,
        f"Nobody was recruited {spans}, when steady rates would have given about {expected}. If "
        "recruitment was on hold, give that period a multiplier of 0 in a time curve; otherwise "
        "it counts as time spent recruiting.",
    ]


def _span(trial: Trial, pause: Pause) -> str:
    first, last = trial.date_at(pause.start + 1), trial.date_at(pause.end)
    assert first is not None and last is not None and trial.history is not None
    months = range(12 * first.year + first.month - 1, 12 * last.year + last.month)
    if trial.history.period != "month" or len(months) > 6:
        return f"from {words.day(first)} to {words.day(last)}"
    named = words.listed([f"{words.MONTHS[m % 12]} {m // 12}" for m in months])
    return f"in {named} (from {first} to {last})"
