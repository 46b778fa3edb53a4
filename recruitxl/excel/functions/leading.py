"""The functions that give the answer to read out. Their method is the outlook's by default."""

from __future__ import annotations

from typing import TYPE_CHECKING

import recruitxl as rx
from recruitxl import words
from recruitxl.analysis.forecast import LIKELY
from recruitxl.errors import InputError
from recruitxl.excel.calling.function import Rows, function
from recruitxl.excel.calling.given import Given
from recruitxl.excel.functions.forecasts import EXTRAS, NEVER, QUESTION, TRIAL, extras
from recruitxl.model.forecasts import tails

if TYPE_CHECKING:
    from recruitxl.analysis.progress import Progress

_TARGETS = ("date", "target")
_TRACKED = "target deadline history names"


@function(QUESTION, f"level method {EXTRAS}", (4, 6), example="history names")
def outlook(given: Given) -> Rows:
    """The forecast to plan on: the total, the date and the chance, with 50% and 90% ranges.

    It allows for rates that change, as real ones do, and learns how much from a `history`. Give
    `""` as the target or the deadline to leave its rows empty. The other functions agree with it
    when their method is `outlook`. A date stays a date, however far off.
    """
    if not (given.has("target") or given.has("deadline")):
        raise InputError("target and deadline are both blank. Give one of them, or both.")
    model, level = given.model, given.level
    (lowest, highest), (low, high) = tails(level), tails(LIKELY)
    points = (lowest, low, 0.5, high, highest)
    totals: list[object] = [None] * len(points)
    days, chances = totals.copy(), totals.copy()
    if given.has("deadline"):
        totals = list(map(model.total_by(given.day("deadline")).quantile, points))
    if given.has("target"):
        wait = model.time_to(given.target)
        days = [wait.date_quantile(point) or NEVER for point in points]
    if given.has("target") and given.has("deadline"):
        chances[2] = model.chance(given.target, given.day("deadline"))
    wide, likely = words.level(level), words.level(LIKELY)
    return [
        ("", f"{wide} low", f"{likely} low", "Median", f"{likely} high", f"{wide} high"),
        ("Total by the deadline", *totals),
        ("Date of the target", *days),
        ("Chance", *chances),
    ]


@function(QUESTION, f"targets method {EXTRAS}", (6, 2), example="history names")
def progress(given: Given) -> Rows:
    """Whether the trial is ahead or behind: the target to date, the rate now needed, a safe date.

    Without `targets`, the target is shared over the days that the centres are open, from their
    `planned` dates where given. With them, the target and the deadline may be `""`. The recent
    rate needs a `history`. The safe date is met 4 times in 5: it is the extension to ask for.
    """
    found = _progress(given)
    return [
        ("Recruited", found.recruited),
        ("Target to date", found.target_to_date),
        ("Required rate (per month)", found.required_rate),
        ("Recent rate (per month)", found.recent_rate),
        ("Straight-line date", found.straight_line_date or NEVER),
        ("Safe date", found.safe_date or NEVER),
    ]


@function(f"{TRIAL} dates", f"target deadline targets {EXTRAS}", (None, 3), example=_TRACKED)
def track(given: Given) -> Rows:
    """Recruited against target at each of several dates, past or future, as a table to chart.

    The past totals need a `history`; of counts by month, only whole months are in. The column of
    targets needs a target and a deadline, or `targets`, as in `RECRUIT_PROGRESS`.
    """
    from recruitxl.analysis.progress import so_far

    trial = given.model.trial
    aimed = given.table("targets", _TARGETS) or (given.has("target") and given.has("deadline"))
    curve = _progress(given).target_curve if aimed else None
    rows: list[tuple[object, ...]] = [("Date", "Recruited", "Target")]
    for day in given.days(trial.date_at(so_far.beginning(trial))):
        time = trial.time_of(day, "dates")
        known = time == 0 or (time < 0 and trial.history is not None)
        total = so_far.total_between(trial, time)[0] if known else None
        rows.append((day, total, None if curve is None else float(curve.at(time))))
    return rows


def _progress(given: Given) -> Progress:
    points = given.table("targets", _TARGETS)
    return rx.progress(
        given.model,
        target=None if points and not given.has("target") else given.target,
        by=None if points and not given.has("deadline") else given.day("deadline"),
        targets=points,
    )


@function(QUESTION, f"amber green method {EXTRAS}", (2, 3), example="history names")
def checkpoint(given: Given) -> Rows:
    """The chances that a pilot is red, amber or green, for its own target and deadline.

    Once that deadline has passed, the colour that the pilot got has chance 1.
    """
    from recruitxl.analysis.progress import checkpoints

    bands = list(map(given.number, ("amber", "green"), checkpoints.BANDS))
    found = checkpoints.checkpoint(given.model, given.day("deadline"), given.target, bands)
    if found.red is None:
        raise InputError(
            f"The checkpoint on {found.by} has passed, and the data do not say how many patients "
            "were in by then. Give the patient log as history."
        )
    return [("Red", "Amber", "Green"), (found.red, found.amber, found.green)]


@function(
    f"{TRIAL} target history", extras("level method", but="history"), (None, 5), example="names"
)
def past_forecasts(given: Given) -> Rows:
    """How the forecast has moved: the target's date as forecast at each past month's end.

    Each row uses the patients known by then, with today's list of centres.
    """
    from recruitxl.analysis.progress import past

    if not given["history"]:
        raise InputError("history is blank. Give a patient log, or counts by month.")
    rows = (
        (one.census, one.recruited, *(day or NEVER for day in one[1:4]))
        for one in past.forecasts(given.model, given.target, given.level)
    )
    return [("Census", "Recruited", "Date early", "Date median", "Date late"), *rows]
