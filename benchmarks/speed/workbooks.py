"""The macro-free workbooks: a full recalculation against the wait for LibreOffice to open one."""

from __future__ import annotations

import tempfile
import time
from collections.abc import Callable
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from benchmarks.speed.harness import Ratio, seconds
from recruitxl.excel.workbooks import verify
from recruitxl.excel.workbooks.calc import Book, Calc
from recruitxl.excel.workbooks.monitoring import contents
from recruitxl.excel.workbooks.monitoring.centres import MOST as MOST_CENTRES
from recruitxl.excel.workbooks.monitoring.patients import MOST as MOST_PATIENTS

_FOLDER = Path(__file__).parents[2] / "workbooks"
_ROUNDS = 4


def measure() -> list[Ratio]:
    with tempfile.TemporaryDirectory() as profile:
        # A first start makes the profile, which a user waits for only once.
        with Calc(profile):
            pass
        return [
            _ratio(profile, "monitoring.xlsx", f" and {MOST_PATIENTS:,} patients", _trial),
            _ratio(profile, "planning.xlsx", "", _plan),
        ]


def _ratio(profile: str, name: str, size: str, fill: Callable[[Book], None]) -> Ratio:
    """The peer opens the file as shipped. It has its values, so opening calculates nothing."""
    opening, recalculating = [], []
    for _ in range(_ROUNDS):
        began = time.perf_counter()
        with Calc(profile) as office, office.open(_FOLDER / name) as book:
            opening.append(time.perf_counter() - began)
            fill(book)
            recalculating += seconds(book.recalculate, rounds=1)
            assert book.get("Status") == "OK", book.get("Status")
    work = f"recalculate {name}, {MOST_CENTRES} centres{size}"
    return Ratio(work, "start LibreOffice and open it", min(recalculating), min(opening), 1.0)


def _trial(book: Book) -> None:
    census, random = date(2026, 6, 30), np.random.default_rng(1)
    ages = random.integers(-200, 700, MOST_CENTRES)
    share = random.gamma(1, 1, MOST_CENTRES) * ages.clip(0)
    places = random.choice(MOST_CENTRES, MOST_PATIENTS, p=share / share.sum())
    centres = tuple(
        contents.Centre(f"S{place}", census - timedelta(int(age) - 1), None, None)
        for place, age in enumerate(ages)
    )
    log = tuple((f"S{at}", census - timedelta(int(random.integers(ages[at])))) for at in places)
    by, target = census + timedelta(365), 2 * MOST_PATIENTS
    verify.enter(book, contents.Contents(census, centres, by, target, patients=log))


def _plan(book: Book) -> None:
    book.clear("Openings!A2:D20")
    book.set_rows("Openings!A2", [("All", MOST_CENTRES, date(2027, 1, 4), date(2028, 1, 4))])
    for name, value in (("Target", 5000), ("Deadline", date(2028, 12, 31)), ("Mean_Rate", 0.6)):
        book.set(name, value)
