"""Worksheet functions: what the cache saves, and the wait at the first formula."""

from __future__ import annotations

from datetime import date, timedelta

import numpy as np

from benchmarks.speed.harness import Ratio, python_seconds, seconds
from recruitxl.excel.addin import vba
from recruitxl.excel.calling import cache
from tests.excel import standin

_CENSUS = date(2026, 6, 30)
_CENTRES, _FORMULAS = 150, 200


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

    # A date is the slowest first answer, as it also loads scipy.optimize.
    first_call = (
        f"{vba.START}from recruitxl.excel.udfs import RECRUIT_DATE as f\n"
        f"assert len(f({[str(day) for day in opened]}, {recruited}, '{_CENSUS}', 900)[0]) == 3\n"
        "os._exit(0)"
    )
    cached, uncached = seconds(
        lambda: formulas(cached=True), lambda: formulas(cached=False), rounds=5
    )
    peer = "import os, xlwings, scipy.optimize; os._exit(0)"
    first, imports = python_seconds(["-c", first_call], ["-c", peer])
    return [
        Ratio(f"{_FORMULAS} formulas over {_CENTRES} centres", "no cache", cached, uncached, 0.5),
        Ratio("first formula", "import xlwings, scipy.optimize", first, imports, 1),
    ]
