"""`python -m benchmarks.kernels`: do the figures depend on the processor?

The same questions are put under two sets of OpenBLAS and numpy kernels, on an x86-64 processor with
AVX2, and the largest relative difference is given for each kind of figure.
"""

from __future__ import annotations

import json
import os
import re
import subprocess
import sys
from collections import defaultdict
from dataclasses import replace

import numpy as np
from numpy.lib.introspect import opt_func_info

import recruitxl as rx
from recruitxl import planning
from recruitxl.model.fitting import METHODS

KERNELS = (
    {"OPENBLAS_CORETYPE": "Haswell"},
    {"OPENBLAS_CORETYPE": "Nehalem", "NPY_DISABLE_CPU_FEATURES": "X86_V3 X86_V4"},
)
GOAL = 1e-7


def figures(seed: int) -> dict[str, list[float]]:
    """Every figure that rests on a search, for one random trial."""
    rng = np.random.default_rng(seed)
    size, count = rng.integers(12, 60), rng.integers(2, 6)
    due, group = rng.integers(-500, 100, size).astype(float), np.arange(size) % count
    start = due + np.floor(rng.gamma(rng.uniform(0.5, 4), rng.choice([0.1, 5, 20]), size))
    start = np.where(
        due >= 0, due, np.where((start >= 0) | (rng.random(size) < 0.1), np.inf, start)
    )
    rates = rng.gamma(2, 0.01, size) * np.exp(rng.normal(0, 0.5, count))[group]
    days = np.maximum(-start, 0)
    plain = rx.Trial.from_counts(rng.poisson(rates * days), days)
    plain = replace(plain, start=start, planned=due)
    caps = np.bincount(group, plain.recruited + rng.integers(3, 12, size))
    table = tuple(rx.Group(str(g), cap, 10.0 + g, most_extra=3) for g, cap in enumerate(caps))
    capped = replace(plain, group=group, groups=table, cap=plain.recruited + 15.0)

    delay, model, by_group = planning.Delay.from_trial(plain), rx.fit(plain), rx.fit(capped)
    assert by_group.group_fit is not None and delay.sd is not None
    found = {
        "the fit": [1 / model.alpha, model.mean_rate],
        # The data are whole days, so a delay of a few minutes is judged against a day.
        "the delay": [1 + delay.mean, 1 + delay.sd, delay.never],
        "the fit with groups": [1 / by_group.group_fit.alpha, *by_group.group_fit[1:4]],
    }
    method = METHODS[seed % 4]
    prior = planning.Prior.assume(0.6) if method in ("bayes", "drift") else None
    for name, trial in (("one pool", plain), ("groups and caps", capped)):
        model = planning.with_delay(rx.fit(trial, method, prior=prior), delay)
        target = model.total_by(300).median
        found[f"{name}: totals"] = list(model.total_by(365).interval())
        found[f"{name}: dates"] = [min(day, 1e9) for day in model.time_to(target).interval()]
        found[f"{name}: chances"] = [model.chance(target, 280)]
        found[f"{name}: centres' rates"] = [row.rate_low for row in planning.centres(model)]
        needed = planning.centres_needed(model, target=target, by=300, most=20)
        found[f"{name}: centres needed"] = [needed.centres]
    found["the cheapest mix"] = [planning.cheapest(model, target=target, by=350).cost or 0]
    return found


def under(kernels: dict[str, str]) -> tuple[str, list[dict[str, list[float]]]]:
    """The kernels that a new process really used, and its figures."""
    command = [sys.executable, "-m", "benchmarks.kernels", "--one"]
    settings = os.environ | kernels | {"OPENBLAS_VERBOSE": "2"}
    ran = subprocess.run(command, env=settings, capture_output=True, text=True, check=True)
    numpys, trials = json.loads(ran.stdout)
    return " and ".join([*{*re.findall(r"Core: (\w+)", ran.stderr)}, numpys]), trials


def main() -> int:
    if sys.argv[1:] == ["--one"]:
        trials = [figures(seed) for seed in range(8)]
        (exp,) = opt_func_info("^exp$", "float64")["exp"].values()
        print(json.dumps([exp["current"], trials]))
        return 0
    (one, ours), (other, theirs) = map(under, KERNELS)
    print(f"{one} against {other}\n\n| figure | differs by |\n|---|---|")
    gaps: dict[str, float] = defaultdict(float)
    for a, b in zip(ours, theirs, strict=True):
        for name in a:
            gap = np.abs(np.subtract(a[name], b[name])) / (np.abs(a[name]) + 1e-9)
            gaps[name] = max(gaps[name], gap.max())
    for name, gap in gaps.items():
        print(f"| {name} | {gap:.0e} |")
    return int(one == other or max(gaps.values()) > GOAL)


if __name__ == "__main__":
    raise SystemExit(main())
