"""Worksheet functions: what the cache saves, and the wait at the first formula."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date, timedelta
from itertools import cycle

import numpy as np

from benchmarks.speed.harness import Ratio, python_seconds, seconds
from recruitxl.excel.addin import vba
from recruitxl.excel.calling import cache
from tests.excel import standin

_CENSUS = date(2026, 6, 30)
_CENTRES, _FORMULAS, _PATIENTS = 150, 200, 5000


def _on_a_log(random: np.random.Generator) -> list[float]:
    """The seconds for as many RECRUIT as RECRUIT_OUTLOOK formulas, each with its own target."""
    came = zip(
        random.integers(50, size=_PATIENTS), random.integers(700, size=_PATIENTS), strict=True
    )
    sheet = standin.Worksheet()
    log = sheet.put(
        [("Centre", "Date"), *((f"C{c}", _CENSUS - timedelta(int(d))) for c, d in came)]
    )
    deadline = _CENSUS + timedelta(365)
    settings = sheet.put([("census", _CENSUS), ("deadline", deadline)], left=4)
    whats = cycle(("total", "date", "safe date", "chance"))

    def recruit(target: int) -> list[list[object]]:
        pair = {"name1": "target", "value1": target}
        return standin.call("RECRUIT", what=next(whats), data=log, settings=settings, **pair)

    def older(target: int) -> list[list[object]]:
        asked = {"census": _CENSUS, "target": target, "deadline": deadline}
        return standin.call("RECRUIT_OUTLOOK", opened="", recruited="", history=log, **asked)

    def sheetful(formula: Callable[[int], list[list[object]]]) -> None:
        cache.kept.clear()
        for target in range(7000, 7000 + _FORMULAS):
            assert not str(formula(target)[0][0]).startswith("#")

    return seconds(lambda: sheetful(recruit), lambda: sheetful(older), rounds=2)


def measure() -> list[Ratio]:
    random = np.random.default_rng(1)
    days = random.integers(1, 400, _CENTRES)
    recruited = random.poisson(random.gamma(2, 1 / 150, _CENTRES) * days).tolist()
    opened = [_CENSUS - timedelta(day - 1) for day in days.tolist()]
    sheet = standin.Worksheet()
    table = {"opened": sheet.put(opened), "recruited": sheet.put(recruited, left=2)}

    def formulas(*, cached: bool) -> None:
        """Through xlwings' own `call_udf`, from an empty cache, each with its own deadline."""
        cache.kept.clear()
        for step in range(1, _FORMULAS + 1):
            deadline = _CENSUS + timedelta(3 * step)
            cells = standin.call("RECRUIT_TOTAL", **table, census=_CENSUS, deadline=deadline)
            assert len(cells[0]) == 3, cells
            if not cached:
                cache.kept.clear()

    recruit, older = _on_a_log(random)
    first_call = (
        f"{vba.START}from recruitxl.excel.udfs import RECRUIT_DATE as f\n"
        f"assert len(f({[str(day) for day in opened]}, {recruited}, '{_CENSUS}', 900)[0]) == 3\n"
        "os._exit(0)"
    )
    cached, uncached = seconds(
        lambda: formulas(cached=True), lambda: formulas(cached=False), rounds=5
    )
    peer = "import os, xlwings, scipy.optimize; os._exit(0)"
    rows = [("Opened", "Recruited"), *zip(map(str, opened), recruited, strict=True)]
    by_name = (
        f"{vba.START}from recruitxl.excel.udfs import RECRUIT as f\n"
        f"assert f('date', {rows}, None, [('census', '{_CENSUS}'), ('target', 900)])[0][0].year\n"
        "os._exit(0)"
    )
    first, first_recruit, imports = python_seconds(
        ["-c", first_call], ["-c", by_name], ["-c", peer]
    )
    return [
        Ratio(f"{_FORMULAS} formulas over {_CENTRES} centres", "no cache", cached, uncached, 0.5),
        Ratio(
            f"{_FORMULAS} RECRUIT over {_PATIENTS:,} patients", "RECRUIT_OUTLOOK", recruit, older, 2
        ),
        Ratio("first RECRUIT", "import xlwings, scipy.optimize", first_recruit, imports, 1),
        Ratio("first RECRUIT_DATE", "import xlwings, scipy.optimize", first, imports, 1),
    ]
