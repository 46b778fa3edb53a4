"""A forecast of events beside one of recruitment, and a portfolio beside one trial."""

from __future__ import annotations

import tempfile
from functools import partial
from pathlib import Path

import recruitxl as rx
from benchmarks.events import simulated
from benchmarks.speed.harness import Ratio, seconds


def _recruiting(patients: int) -> rx.Trial:
    """A trial with about this many patients, which is two thirds of its target."""
    finished = simulated.trial(simulated.Design(patients=patients * 3 // 2), 0)
    assert finished.follow_up is not None
    return finished.as_at(finished.follow_up.entered[patients])


def _recruitment(trial: rx.Trial) -> object:
    model = rx.outlook(trial)
    wait = model.time_to(trial.total * 3 // 2)
    return model.total_by(365).interval(), wait.date_interval(), wait.median_date


def _events(trial: rx.Trial) -> object:
    events = rx.events(rx.outlook(trial), trial.total * 3 // 2)
    wait = events.time_to(trial.total * 3 // 4)
    return events.total_by(365).interval(), wait.date_interval(), wait.median_date


def _portfolio() -> Ratio:
    data = Path(rx.__file__).parent / "data"
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{place}.toml") for place in range(20)]
        for path in paths:
            path.write_text(
                f"data = '{data / 'simulated_events.csv'}'\ncensus = 2026-06-30\n"
                f"centres = '{data / 'simulated_centres.csv'}'\n"
                "target = 600\nby = 2027-06-30\nevents = 350",
                encoding="utf-8",
            )
        # One trial is timed as the mean of twenty, so that a busy machine slows both alike.
        together, apart = seconds(
            partial(rx.portfolio, paths), lambda: list(map(rx.portfolio, paths)), rounds=3
        )
    return Ratio("a portfolio of 20 trials", "one trial", together, apart / 20, 25)


def measure() -> list[Ratio]:
    some, many = _recruiting(5_000), _recruiting(50_000)
    jobs = (partial(_events, some), partial(_recruitment, some), partial(_events, many))
    events, recruitment, more = (1000 * time for time in seconds(*jobs, rounds=15))
    work = "events: a fit, a total and three dates, {} patients"
    return [
        Ratio(work.format("5,000"), "the same for recruitment", events, recruitment, 3, "ms"),
        Ratio(work.format("50,000"), "5,000 patients", more, events, 12, "ms"),
        _portfolio(),
    ]
