"""Replay real studies, and score forecasts of when 80% of their events were in.

A file has the columns entered, last_seen and event (1 if it happened on that day). None of the
data is kept in this project.
"""

from __future__ import annotations

import csv
import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import special

import recruitxl as rx
from benchmarks import trials
from recruitxl.analysis.events import Events, engine
from recruitxl.analysis.events.backtest import CENSUS_SHARES, FINAL_SHARE
from recruitxl.reading import load
from recruitxl.trial import Floats

FOLDER = trials.FOLDER / "events"
P = np.array([0.05, 0.25, 0.5, 0.75, 0.95])


class Case(NamedTuple):
    """The forecast from one census. Event number `k` came after `actual` days."""

    events: Events
    k: int
    actual: float


def cases(path: Path) -> list[Case]:
    """A case for each census. The target is the number of patients that the study came to have."""
    rows = list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))
    entered, last = (
        np.array([row[name] for row in rows], "M8[D]") for name in ("entered", "last_seen")
    )
    event = np.array([row["event"] == "1" for row in rows])
    days, results = np.sort(last[event]), []
    k = math.ceil(FINAL_SHARE * len(days))
    for census in (days[math.ceil(share * len(days)) - 1] for share in CENSUS_SHARES):
        known = entered <= census
        log = {
            "centre": np.full(len(rows), "all"),
            "date": entered.astype(str),
            "event": np.where(event & (last <= census), last.astype(str), ""),
            "left": np.where(~event & (last < census), last.astype(str), ""),
        }
        table = {name: column[known].tolist() for name, column in log.items()}
        trial = load(table, None, str(census), expect=int(known.sum()))
        actual = float((days[k - 1] - census).astype(int))
        results.append(Case(rx.events(rx.outlook(trial), len(rows)), k, actual))
    return results


def line(case: Case) -> Floats:
    """A yardstick: events go on at their pace in the later half of the trial so far."""
    half, needed = (case.events.engine.age + 1) / 2, case.k - case.events.observed
    recent = np.count_nonzero(case.events.event_times > -half) + 0.5
    return half * needed / recent * special.fdtri(2 * needed, 2 * recent, P)


def ours(constants: engine.Constants = engine.CONSTANTS) -> Callable[[Case], Floats]:
    """The product's forecast, under these constants."""

    def quantiles(case: Case) -> Floats:
        events, test = case.events, case.events.constancy
        hazard = engine.estimate(
            events.engine.cohort,
            test.p_value if test else 1.0,
            events.leaving_hazard,
            None,
            constants,
        )
        wait = replace(events, engine=replace(events.engine, hazard=hazard)).time_to(case.k)
        return np.array([wait.quantile(p) for p in P])

    return quantiles


def marks(some: list[Case], forecaster: Callable[[Case], Floats]) -> Floats:
    """The mean score, and the shares of 90% and 50% ranges that held.

    The score is twice the mean pinball loss of ln(1 + days). "Never" counts as 100 times late.
    """
    actual = np.array([[case.actual] for case in some])
    said = np.minimum([forecaster(case) for case in some], 100 * (actual + 1))
    error = np.log1p(actual) - np.log1p(said)
    held = (error[:, :2] >= 0) & (error[:, :2:-1] <= 0)
    return np.array([2 * np.mean(error * (P - (error < 0))), *held.mean(axis=0)])
