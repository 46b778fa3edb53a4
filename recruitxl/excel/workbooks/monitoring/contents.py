"""What a user would type into a monitoring template, and how a trial that was read becomes it."""

from __future__ import annotations

import csv
import math
from collections import Counter
from dataclasses import dataclass, replace
from datetime import date
from importlib import resources
from random import Random
from typing import Any, NamedTuple

from recruitxl import words
from recruitxl.errors import InputError
from recruitxl.excel.workbooks.kit.phrases import EARLIEST, LATEST
from recruitxl.model.forecasts import LEVEL
from recruitxl.model.methods.drift import usual_more_centres
from recruitxl.trial import History, Trial

_LONGEST_PERIOD = 31


class Centre(NamedTuple):
    """A row of the sheet Centres."""

    name: str
    opened: date | None
    recruited: int | None
    closed: date | None
    planned: date | None = None
    country: str | None = None
    target: int | None = None


class Grid(NamedTuple):
    """The sheet Months: the first day of each month, and a row of a name and counts a centre."""

    months: tuple[date, ...] = ()
    rows: tuple[tuple[str | int | None, ...], ...] = ()


@dataclass(frozen=True)
class Contents:
    """The inputs. `patients` is a log of (centre, date), and `source` the sheet with the counts.

    A field that stands for one cell has its defined name, in lower case.
    """

    census: date | None = None
    centres: tuple[Centre, ...] = ()
    deadline: date | None = None
    target: int | None = None
    level: float = LEVEL
    method: str | None = None
    patients: tuple[tuple[str, date], ...] = ()
    grid: Grid = Grid()  # noqa: RUF009
    source: str | None = None
    targets: tuple[tuple[date, float], ...] = ()
    checkpoint: tuple[date, int] | None = None
    more_centres: int | None = None
    total_so_far: int | None = None
    trial_name: str | None = None
    extra_from: date | None = None
    extra_pace: float | None = None
    follow_up: float | None = None
    dropout: float | None = None
    evaluable_target: int | None = None
    what_if_centres: int | None = None
    what_if_rate: float | None = None
    what_if_deadline: date | None = None
    reported: tuple[tuple[Any, ...], ...] = ()
    notes: tuple[str, ...] = ()


def reference(file: str) -> tuple[Centre, ...]:
    """The rows of a packaged reference case."""
    text = (resources.files("recruitxl") / "data" / "reference" / file).read_text()
    return tuple(
        Centre(
            row["centre"],
            date.fromisoformat(row["opened"]),
            int(row["recruited"]),
            date.fromisoformat(row["closed"]) if row.get("closed") else None,
        )
        for row in csv.DictReader(text.splitlines())
    )


def example() -> Contents:
    """A simulated reference case, with a patient log that is drawn to match its counts."""
    census = date(2026, 6, 30)
    # Unlike numpy's, this stream is promised to stay the same in every release.
    draw = Random(1).random
    centres, patients = [], []
    for place, (_, opened, recruited, closed, *_) in enumerate(
        reference("planned_openings.csv"), 1
    ):
        assert opened is not None and recruited is not None
        name, first = f"Example {place:02}", opened.toordinal()
        days = min(closed or census, census).toordinal() - first + 1
        centres.append(Centre(name, opened, None, closed, country=f"Country {'ABC'[place % 3]}"))
        patients += [(name, date.fromordinal(first + int(draw() * days))) for _ in range(recruited)]
    patients.sort(key=lambda patient: patient[1])
    return Contents(
        census,
        tuple(centres),
        date(2027, 6, 30),
        650,
        patients=tuple(patients),
        checkpoint=(date(2026, 12, 31), 400),
    )


def of(trial: Trial, *, most_patients: float = math.inf) -> Contents:
    """A trial as rows. Its history becomes a log if it is by day and short enough, or a grid."""
    if trial.census is None:
        raise InputError("A template needs dates, and this trial has none. Give a census.")
    history, notes = trial.history, []
    if history is not None and (history.end - history.start).max(initial=0) > _LONGEST_PERIOD:
        history = None
        notes.append(
            "The template has no sheet for periods longer than a month, so only each centre's "
            "total was kept. Its outlook cannot learn how the pace has changed."
        )
    if trial.group is not None or trial.cap is not None or trial.screened is not None:
        notes.append(
            "The template knows nothing of groups, caps or screening, so its forecast leaves "
            "them out. For those, use recruitxl forecast."
        )
    centres = tuple(_centre(trial, place, history is None) for place in range(len(trial)))
    found = Contents(trial.census, centres)
    dated = any(c.opened or c.closed or c.planned for c in centres)
    if dated != trial.listed:
        # The sheet Centres passes for a complete list exactly when it holds a date.
        found = replace(found, more_centres=usual_more_centres(trial))
    elif not dated and all(c.country is None and c.target is None for c in centres):
        found = replace(found, centres=())
    if history is None:
        return replace(found, notes=tuple(notes))
    if history.period == "day" and trial.total <= most_patients:
        return replace(found, patients=_log(trial, history), notes=tuple(notes))
    if history.period != "month":
        why = f"counts by {history.period}"
        if history.period == "day":
            why = f"more than {words.count(most_patients, 'patient')}"
        notes.append(
            f"The template has no room for {why}, so they went on the sheet Months, each in the "
            f"month in which its {history.period} ends. The forecast may differ a little."
        )
    return replace(found, grid=_grid(trial, history), notes=tuple(notes))


def _centre(trial: Trial, place: int, counted: bool) -> Centre:
    name, start, end = trial.names[place], float(trial.start[place]), float(trial.end[place])
    due = math.nan if trial.planned is None else float(trial.planned[place])
    if counted and trial.first_recruits[place]:
        raise InputError(
            f"Centre {name} has no opening date, and a template needs one beside a total. Add the "
            "opening dates with --centres, or give a patient log or counts by month."
        )
    # A centre that is yet to open keeps its date under Planned, so that it can fall overdue.
    undated = trial.first_recruits[place] or math.isinf(start) or 0 <= start == due
    group = -1 if trial.group is None else int(trial.group[place])
    return Centre(
        name,
        None if undated else _day(trial, start + 1, name),
        int(trial.recruited[place]) if counted else None,
        None if math.isinf(end) else _day(trial, end, name),
        None if math.isnan(due) else _day(trial, due + 1, name),
        trial.groups[group].name if group >= 0 else trial.source.countries.get(name),
        trial.source.centre_targets.get(name),
    )


def _log(trial: Trial, history: History) -> tuple[tuple[str, date], ...]:
    patients = []
    for place in history.end.argsort(kind="stable").tolist():
        name = trial.names[history.centre[place]]
        patients += [(name, _day(trial, history.end[place], name))] * int(history.count[place])
    return tuple(patients)


def _grid(trial: Trial, history: History) -> Grid:
    assert trial.census is not None
    counts: Counter[tuple[str, int]] = Counter()
    for centre, end, count in zip(history.centre, history.end, history.count, strict=True):
        name = trial.names[centre]
        day = _day(trial, min(end, trial.end[centre]), name)
        counts[name, 12 * day.year + day.month - 1] += int(count)
    last = 12 * trial.census.year + trial.census.month - 1
    months = range(min((month for _, month in counts), default=last), last + 1)
    return Grid(
        tuple(date(month // 12, month % 12 + 1, 1) for month in months),
        tuple((name, *(counts.get((name, month)) for month in months)) for name in trial.names),
    )


def _day(trial: Trial, time: float, name: str) -> date:
    day = trial.date_at(time)
    if day is None or time != math.floor(time) or not EARLIEST <= day <= LATEST:
        raise InputError(
            f"Centre {name} has a time that is not a whole day from {EARLIEST.year} to "
            f"{LATEST.year}, so a template cannot hold it. Give its dates."
        )
    return day
