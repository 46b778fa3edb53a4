"""Simulated event-driven trials, and how often the ranges hold on them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

import recruitxl as rx
from recruitxl.reading import load

START = np.datetime64("2024-01-01")
ROLES = {"event": "event", "left": "left"}


class Design(NamedTuple):
    """Twenty centres recruit `patients` in about two years, and 5% leave a year.

    Times to the event are Weibull, with this `shape` and `median` in days, except for a `cured`
    share who never have one. The trial wants this many `events`.
    """

    events: int = 250
    shape: float = 1.0
    median: float = 500.0
    cured: float = 0.0
    follow_up: int | None = None
    patients: int = 400


DESIGNS = {
    "constant hazard": Design(),
    "constant hazard, 60 events of 150 patients": Design(60, patients=150),
    "constant hazard, a year's follow-up": Design(120, follow_up=365),
    "Weibull, shape 0.7": Design(shape=0.7),
    "Weibull, shape 1.5": Design(shape=1.5),
    "a third cured": Design(180, median=330, cured=1 / 3),
}


def dates(days: np.ndarray) -> list[str]:
    """Days from the start as a column of a log, blank where they are infinite."""
    return [
        str(START + np.timedelta64(int(day), "D")) if day < np.inf else "" for day in days.tolist()
    ]


def tables(design: Design, seed: int) -> tuple[dict[str, list], dict[str, list]]:
    """The log of a trial that is followed for twenty years, and its list of centres."""
    random, n = np.random.default_rng(seed), design.patients
    opened = np.append(0, random.integers(0, 180, 19))
    rates = random.gamma(2, n / (2 * 20 * 640), 20)
    daily = random.poisson(rates * (np.arange(3000)[:, None] >= opened))
    entered, centre = (
        np.repeat(index.ravel(), daily.ravel())[:n] for index in np.indices(daily.shape)
    )
    wait = design.median * (random.exponential(size=n) / np.log(2)) ** (1 / design.shape)
    wait[random.random(n) < design.cured] = np.inf
    stay, end = random.exponential(365.25 / -np.log(0.95), n), design.follow_up or 7300
    event = np.where(wait < np.minimum(stay, end), entered + np.ceil(wait), np.inf)
    left = np.where(stay < np.minimum(wait, end), entered + np.ceil(stay), np.inf)
    names = np.array([f"C{place + 1:02d}" for place in range(20)])
    log = {"centre": names[centre].tolist(), "randomised": dates(entered)}
    centres = {"centre": names.tolist(), "opened": dates(opened)}
    return log | {"event": dates(event), "left": dates(left)}, centres


def trial(design: Design, seed: int) -> rx.Trial:
    """A finished trial, as the reader gives it."""
    return load(*tables(design, seed), columns=ROLES, expect=design.patients)


class Outcome(NamedTuple):
    """Whether a 90% range held, the test rejected a constant hazard, and the events came late."""

    held: bool
    flagged: bool
    late: bool


def outcomes(design: Design, seed: int) -> list[Outcome]:
    """The forecasts of the last event wanted, from when 30% and 60% of them were in."""
    finished, results = trial(design, seed), []
    assert finished.follow_up is not None
    times = np.sort(finished.follow_up.event)
    for share in (0.3, 0.6):
        census = times[round(share * design.events) - 1]
        events = rx.events(rx.outlook(finished.as_at(census)), design.patients, design.follow_up)
        early, late = np.ceil(events.time_to(design.events).interval(0.9))
        actual = times[design.events - 1] - census
        flagged = events.constancy is not None and events.constancy.rejected
        results.append(Outcome(early <= actual <= late, flagged, actual > late))
    return results
