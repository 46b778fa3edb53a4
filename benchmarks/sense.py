"""`python -m benchmarks.sense [TRIALS]`: what the outlook makes of a month and a year with no
patient, on seeded simulated trials, as the table of docs/accuracy.md.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from dataclasses import replace
from itertools import count, islice
from typing import NamedTuple

import numpy as np

import recruitxl as rx
from benchmarks import families
from benchmarks.scoreboard import heading, row
from recruitxl.model.gap import final_gap

CHANCES = (0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99)
# Days from the first census to each deadline.
DEADLINES = (60, 180, 365, 730)
LEAST_A_MONTH = 10


class Running(NamedTuple):
    """A trial under way: counts by centre and day, and opening days if it lists its centres."""

    counts: np.ndarray
    opened: np.ndarray | None

    def outlook(self, empty_days: int = 0) -> rx.Model:
        """The outlook after so many further days with no patient."""
        trial = families.from_daily(np.pad(self.counts, ((0, 0), (0, empty_days))), self.opened)
        return rx.outlook(replace(trial, listed=self.opened is not None))


class Sense(NamedTuple):
    """Whether one trial's outlook behaved in each way."""

    month_lifts_nothing: bool
    year_ends_it: bool
    month_noticed: bool
    false_notice: bool


HEADINGS = (
    "an empty month lifts no quantile",
    "after an empty year, 90 days bring a median of at most 3, and the range includes 0",
    "the empty month is noticed",
    "a gap is noticed where none was added",
)


def running() -> Iterator[Running]:
    """Trials of every family, 25 to 85% through, whose outlook expects ten or more a month.

    Half have a log alone.
    """
    names = list(families.FAMILIES)
    for seed in count():
        counts, opened = families.daily(names[seed // 2 % len(names)], 9000 + seed)
        days = int(counts.shape[1] * np.random.default_rng(seed).uniform(0.25, 0.85))
        trial = Running(counts[:, :days], None if seed % 2 else opened)
        if trial.counts.sum() >= 2 * LEAST_A_MONTH:
            model = trial.outlook()
            if model.total_by(30).median - model.trial.total >= LEAST_A_MONTH:
                yield trial


def judge(trial: Running) -> Sense:
    """Compare a trial's outlook with those after an empty month and an empty year."""
    now, month, year = map(trial.outlook, (0, 30, 365))
    before = [now.total_by(days).quantiles(CHANCES) for days in DEADLINES]
    after = [month.total_by(days - 30).quantiles(CHANCES) for days in DEADLINES]
    low, median = np.array(year.total_by(90).quantiles([0.05, 0.5])) - year.trial.total
    noticed = (final_gap(model.steady) is not None for model in (month, now))
    return Sense(bool(np.less_equal(after, before).all()), low == 0 and median <= 3, *noticed)


def tally(trials: int) -> Sense:
    """How many of the first so many trials behaved in each way."""
    return Sense(*np.sum([judge(trial) for trial in islice(running(), trials)], axis=0).tolist())


def main(trials: str = "100") -> None:
    heading(f"of {trials} simulated trials", "")
    for title, number in zip(HEADINGS, tally(int(trials)), strict=True):
        row(title, number)


if __name__ == "__main__":
    main(*sys.argv[1:])
