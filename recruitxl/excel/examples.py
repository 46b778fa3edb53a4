"""A value for every argument, from one simulated trial, for examples and self-checks."""

from __future__ import annotations

import csv
import math
import random
from datetime import date, timedelta
from functools import cache
from importlib import resources
from typing import Any

from recruitxl.excel.calling.function import Function

_CENSUS = date(2026, 6, 30)
_COUNTRIES = ("Poland", "Spain", "Canada")


@cache
def values() -> dict[str, Any]:
    """By argument: one value, a list for a line, or rows under their headings for a table."""
    text = (resources.files("recruitxl") / "data/reference/planned_openings.csv").read_text()
    rows = list(csv.DictReader(text.splitlines()))
    names = [row["centre"] for row in rows]
    opened = [date.fromisoformat(row["opened"]) for row in rows]
    closed = [date.fromisoformat(row["closed"]) if row["closed"] else None for row in rows]
    recruited = [int(row["recruited"]) for row in rows]
    # At a steady rate, a centre's patients fall at random within its time open.
    draw = random.Random(1).random
    log = sorted(
        (first + timedelta(int(draw() * ((min(last or _CENSUS, _CENSUS) - first).days + 1))), name)
        for name, first, last, count in zip(names, opened, closed, recruited, strict=True)
        for _ in range(count)
    )
    planned = [day - timedelta(int(90 * draw() ** 2) * (day <= _CENSUS)) for day in opened]
    return {
        "what": "centres curve",
        "data": [("Centre", "Date"), *((name, day) for day, name in log)],
        "settings": [("Census", _CENSUS), ("Target", 650), ("Deadline", date(2027, 6, 30))],
        "names": names,
        "opened": opened,
        "recruited": recruited,
        "closed": closed,
        "centres": [("Centre", "Opened", "Closed"), *zip(names, opened, closed, strict=True)],
        "centre": [name for _, name in log],
        "randomised": [day for day, _ in log],
        "history": [("Centre", "Date"), *((name, day) for day, name in log)],
        "curve": [("From", "To", "Multiplier"), (date(2026, 12, 21), date(2027, 1, 3), 0.25)],
        "planned": planned,
        "group": [_COUNTRIES[place % len(_COUNTRIES)] for place in range(len(names))],
        "cap": [40 if place < 4 else None for place in range(len(names))],
        "screened": [sum(1 + int(math.log(draw(), 0.4)) for _ in range(n)) for n in recruited],
        "groups": [
            ("Group", "Cap", "Cost per centre", "Cost per patient", "Most extra"),
            *zip(
                _COUNTRIES,
                (250, None, None),
                (9000, 15000, 20000),
                (900, 700, 1100),
                (30, 30, 30),
                strict=True,
            ),
        ],
        "trials": ["Example"] * len(names),
        "assumptions": [("Rate", 1.0), ("Low", 0.7), ("High", 1.4), ("Spread", 0.7)],
        "scenarios": [
            ("Name", "Add", "Open on", "Rate factor"),
            ("Ten more centres", 10, date(2026, 9, 1), None),
            ("A fifth slower", None, None, 0.8),
        ],
        "chance": 0.8,
        "open_on": date(2026, 9, 1),
        "pace": 2,
        "number": 6,
        "first": date(2026, 9, 1),
        "last": date(2027, 1, 29),
        "census": _CENSUS,
        "deadline": date(2027, 6, 30),
        "dates": date(2027, 6, 30),
        "target": 650,
        "probability": 0.1,
        "level": 0.9,
        "method": "adjusted",
    }


def arguments(function: Function) -> dict[str, Any]:
    """The arguments of a function's example, in order. It leaves out the others."""
    # Some of this trial's centres close, so every example that can say so does.
    wanted = {"closed", *function.example, *(argument.name for argument in function.required)}
    return {a.name: values()[a.name] for a in function.arguments if a.name in wanted}
