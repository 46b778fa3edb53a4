"""Four simulated centre tables, whose answers were computed in R alone."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import recruitxl
from recruitxl.analysis.forecast import ask
from recruitxl.model.fitting import fit
from recruitxl.reading import load
from recruitxl.report.validation.result import Check, Findings, near
from recruitxl.trial import Trial

FOLDER = Path(recruitxl.__file__).parent / "data" / "reference"
CASES = (
    "Four centre tables are read from their files and forecast at the 90% level. The expected "
    "answers were computed in R alone, and are stored with six or seven digits. The cases have "
    "centres that open together; that open in turn; that close, or open after the census; and that "
    "differ so little that α is infinite."
)
_SHARE = 1e-5
ENDS = ("low", "median", "high")
_METHODS = {"plugin": "plug-in", "adjusted": "adjusted", "outlook": "outlook"}
_FIT = {"alpha": "α", "beta": "β", "mean_rate": "Mean rate", "t_star": "t*"}
_TOTALS, _TIMES = (
    "The total by the deadline, and the chance of the target",
    "The time to the target",
)
_INTERVALS = {
    "total": (_TOTALS, "Total", 0.0),
    "days": (_TIMES, "Days", _SHARE),
    "dates": (_TIMES, "Date", 0.0),
}


class Case(NamedTuple):
    """A trial, and its question and answers as stored."""

    name: str
    trial: Trial
    expected: dict[str, Any]


def cases() -> list[Case]:
    """Every reference case."""
    stored = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))
    return [
        Case(one["file"], load(FOLDER / one["file"], census=one["census"]), one) for one in stored
    ]


def compare(quick: bool) -> Findings:
    """Our answer to every case. There is no quicker way."""
    return Findings([check for case in cases() for check in judged(case, _answers(case))])


def _answers(case: Case) -> dict[str, Any]:
    model = fit(case.trial)
    estimates = {key: getattr(model, key) for key in _FIT}
    return estimates | {method: answered(case, method) for method in ("plugin", "adjusted")}


def answered(case: Case, method: str) -> dict[str, Any]:
    """One method's answers to a case, in the stored form."""
    one = ask(fit(case.trial, method), by=case.expected["by"], target=case.expected["target"])
    assert one.total and one.time
    return {
        "total": [getattr(one.total, end) for end in ENDS],
        "days": [getattr(one.time, end) for end in ENDS],
        "dates": [str(getattr(one.time, f"{end}_date")) for end in ENDS],
        "chance": one.chance,
    }


def judged(case: Case, answers: dict[str, Any], chance_points: float = 0.0) -> Iterator[Check]:
    """Answers in the stored form, against those stored. A workbook gives only some."""
    for key, label in _FIT.items():
        if key in answers and key in case.expected:
            stored = math.inf if case.expected[key] is None else case.expected[key]
            yield near(("The fit", case.name, label), answers[key], stored, share=_SHARE)
    for method in filter(case.expected.__contains__, _METHODS):
        row = f"{case.name}, {_METHODS[method]}"
        ours, expected = answers[method], case.expected[method]
        for key, (table, label, share) in _INTERVALS.items():
            if key in ours:
                for end, value, stored in zip(ENDS, ours[key], expected[key], strict=True):
                    yield near((table, row, f"{label}, {end}"), value, stored, share=share)
        yield near(
            (_TOTALS, row, "Chance"),
            ours["chance"],
            expected["chance"],
            points=chance_points,
            share=0.0 if chance_points else _SHARE,
        )
