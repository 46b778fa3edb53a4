"""Commands on groups and caps, each a whole process, against a forecast with neither.

They are timed by processor time, and their memory is the process's peak. Unix only.
"""

from __future__ import annotations

import csv
import os
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from benchmarks.groups.simulate import countries_tables
from benchmarks.speed.harness import Ratio
from recruitxl import checks

CENSUS = "--census 2026-06-30"
GROUPED = f"{CENSUS} --column group=Country"
YEAR = "--by 2027-06-30"
FAR = "--target 1000000 --by 2100-01-01 --more-centres 10000"
CASES = {
    "a cap of 900,000 and 10,000 more centres, to 2100": (
        f"forecast five.csv {GROUPED} --groups huge.csv {FAR}"
    ),
    "caps of 50,000 on groups, which add up to the target": (
        f"forecast five.csv {GROUPED} --groups large.csv --target 150000 --by 2100-01-01 "
        "--more-centres 1000"
    ),
    "caps of 50,000 on 150 centres": (
        f"forecast capped.csv {GROUPED} --column cap=Cap --target 100000 --by 2100-01-01"
    ),
    "2,000 groups (refused)": f"forecast 2000.csv {GROUPED} --target 30000 {YEAR}",
    "the most groups allowed": f"forecast most.csv {GROUPED} --target 12000 {YEAR}",
    "the cheapest mix in 200 groups (refused)": (
        f"plan 200.csv {GROUPED} --cheapest --target 4000 {YEAR}"
    ),
    "a horizon of 1e9 days (refused)": f"forecast five.csv {CENSUS} --horizon 1e9",
}


def _write(folder: str, name: str, columns: Mapping[str, Sequence[object]]) -> None:
    with Path(folder, name).open("w", newline="") as file:
        csv.writer(file).writerows([list(columns), *zip(*columns.values(), strict=True)])


def _centres(size: int, groups: int) -> dict[str, Sequence[object]]:
    return {
        "Site": [f"S{place}" for place in range(size)],
        "Country": [f"G{place % groups}" for place in range(size)],
        "Opened": ["2025-10-01"] * size,
        "Recruited": np.random.default_rng(0).negative_binomial(2, 0.25, size).tolist(),
    }


def _cost(folder: str, command: str, rounds: int, status: int = 0) -> tuple[float, float]:
    """The least seconds and megabytes that a command takes."""
    costs, arguments = [], [sys.executable, "-m", "recruitxl", *command.split()]
    settings = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    for _ in range(rounds):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL if status else None}
        with subprocess.Popen(arguments, cwd=folder, env=settings, **quiet) as process:
            _, ended, used = os.wait4(process.pid, 0)
        if os.waitstatus_to_exitcode(ended) != status:
            raise SystemExit(f"recruitxl {command} did not exit with {status}.")
        costs.append((used.ru_utime + used.ru_stime, used.ru_maxrss / 1024))
    return min(costs)


def measure(rounds: int = 2) -> list[Ratio]:
    with tempfile.TemporaryDirectory() as folder:
        for name, table in zip(("log", "sites", "countries"), countries_tables(), strict=True):
            _write(folder, f"{name}.csv", table)
        most = checks.MOST_GROUPS
        sizes = {"five": (5, 3), "200": (200, 200), "2000": (2000, 2000), "most": (2 * most, most)}
        for name, size in sizes.items():
            _write(folder, f"{name}.csv", _centres(*size))
        _write(folder, "capped.csv", _centres(150, 20) | {"Cap": [50_000] * 150})
        _write(folder, "huge.csv", {"Group": ["G0", "G1", "G2"], "Cap": [60, "", 900_000]})
        _write(folder, "large.csv", {"Group": ["G0", "G1", "G2"], "Cap": [50_000] * 3})

        trial = f"log.csv --centres sites.csv {GROUPED} --groups countries.csv --target 1900 {YEAR}"
        forecast = _cost(folder, f"forecast {trial}", rounds)[0]
        report = _cost(folder, f"report {trial} --out report.docx --overwrite", rounds)[0]
        work = "a report on 150 centres in 20 countries, a third of them capped"
        rows = [Ratio(work, "its forecast", report, forecast, 4)]
        plain = _cost(folder, f"forecast five.csv {CENSUS} --target 100 {YEAR}", rounds)[0]
        for work, command in CASES.items():
            time, memory = _cost(folder, command, 1, 2 if "refused" in work else 0)
            rows.append(Ratio(work, "a plain forecast", time, plain, 10))
            rows.append(Ratio("the same: memory", "500 MB", memory, 500, 1, "MB"))
    return rows
