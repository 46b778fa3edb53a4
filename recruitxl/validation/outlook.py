"""The outlook: its answers beside R's, its common sense, and what its ranges cover."""

from __future__ import annotations

import csv
import math
from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

from recruitxl.analysis.simulation import Design, coverage
from recruitxl.model.fitting import OUTLOOK, outlook
from recruitxl.model.forecasts import LEVEL
from recruitxl.reading import load
from recruitxl.report.validation.result import Check, Findings, rounded
from recruitxl.validation.reference import ENDS, FOLDER, Case, answered, judged

METHOD = (
    "The outlook is forecast for the four centre tables, and for the demo's simulated log: with "
    "its list of centres, alone, and after a month and a year with no patient. The expected "
    "answers were computed in R alone. The empty month must lift no quantile of the total, and "
    "after the empty year the next 90 days must be expected to bring next to nobody. In simulated "
    "trials with steady rates, the 90% range must cover at least 90%. What it covers in real "
    "trials is measured in the manual, and not here."
)
_CHANCES = (0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99)
_DESIGNS = {
    "20 centres that open together": Design(centres=20),
    "30 centres open and 30 planned": Design(
        centres=30, openings="uniform", planned=30, planned_over=200
    ),
}
_TRIALS = 100


def cases() -> list[Case]:
    """Every case of the outlook, with its answers under "outlook"."""
    rows = csv.DictReader((FOLDER / "outlook.csv").read_text(encoding="utf-8").splitlines())
    return list(map(_case, rows))


def _case(row: dict[str, str]) -> Case:
    census, data = date.fromisoformat(row["census"]), FOLDER.parent
    stored: dict[str, Any] = {
        key: [float(row[f"{key}_{end}"]) for end in ENDS] for key in ("total", "days")
    }
    stored["dates"] = [str(census + timedelta(math.ceil(days))) for days in stored["days"]]
    stored["chance"] = float(row["chance"])
    trial = load(data / row["file"], data / row["centres"] if row["centres"] else None, census)
    expected = {"by": row["by"], "target": int(row["target"]), "outlook": stored}
    return Case(row["name"], trial, expected)


def qualify(quick: bool) -> Findings:
    """Every check. The quick run is the same."""
    every = cases()
    answers = ({"outlook": answered(case, OUTLOOK)} for case in every)
    checks = [check for pair in zip(every, answers, strict=True) for check in judged(*pair)]
    return Findings([*checks, *_sense({case.name: case for case in every}), *_covered()])


def _sense(named: dict[str, Case]) -> Iterator[Check]:
    case = named["After an empty month"]
    before, after = (
        outlook(one.trial).total_by(case.expected["by"]).quantiles(_CHANCES)
        for one in (named["A log and a list"], case)
    )
    for chance, was, now in zip(_CHANCES, before, after, strict=True):
        place = ("An empty month lifts no quantile", "Total by the deadline", f"{chance:.0%}")
        yield Check(*place, now, was, "at most", now <= was)
    trial = named["After an empty year"].trial
    total = outlook(trial).total_by(90)
    for column, ours, most in (("Low", total.interval().low, 0), ("Median", total.median, 3)):
        further = ours - trial.total
        place = ("After an empty year", "Patients in the next 90 days", column)
        yield Check(*place, further, most, "at most", further <= most)


def _covered() -> Iterator[Check]:
    for name, design in _DESIGNS.items():
        study = coverage(design, horizon=200, methods=OUTLOOK, trials=_TRIALS, workers=1)
        covered = study.results[OUTLOOK].coverage
        place = (f"Coverage in {_TRIALS} simulated steady trials", name, "Total in 200 days")
        yield Check(*place, rounded(covered), LEVEL, "at least", covered >= LEVEL)
