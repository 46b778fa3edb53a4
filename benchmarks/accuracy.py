"""`python -m benchmarks.accuracy planned | bayes | slowing`:
the coverage of 90% intervals, as the tables of docs/accuracy.md.
"""

from __future__ import annotations

import sys
from dataclasses import replace

import numpy as np
from scipy import special

import recruitxl as rx
from benchmarks import families
from recruitxl.analysis import trend
from recruitxl.model.curve import Clock
from recruitxl.model.methods.bayes import GRID, Bayes
from recruitxl.model.prior import Prior
from recruitxl.trial import Floats

FEW_CENTRES = ((3, 0), (5, 0), (10, 0), (5, 20))
# The first keeps one pace of opening throughout.
OPENING_SPANS = ((80, 320), (200, 200))


def few_centres(opened: int, planned: int, repeats: int) -> tuple[float, float, float]:
    """Coverage by adjusted and by bayes, and the largest move of a quantile on a doubled grid.

    α = 2, β = 30 and the horizon is 400 days. Centres opened evenly over the last 150 days, and
    planned ones open over the next 150. Coverage is exact given the true rates. A move is in
    units of what is allowed: one recruit or 0.5%, whichever is more.
    """
    random = np.random.default_rng([opened, planned])
    covered, moved = [], 0.0
    for _ in range(repeats):
        rates = random.gamma(2, 1 / 30, opened + planned)
        exposure = np.append(random.uniform(0, 150, opened), np.zeros(planned))
        wait = np.append(np.zeros(opened), random.uniform(0, 150, planned))
        trial = rx.Trial.from_counts(random.poisson(rates * exposure), exposure, wait)
        if not trial.total:
            continue
        model = rx.fit(trial, "bayes")
        ends = np.array([m.total_by(400).interval() for m in (rx.fit(trial), model)]) - trial.total
        mean = rates @ (400 - wait)
        below = np.where(ends[:, 0] > 0, special.pdtr(ends[:, 0] - 1, mean), 0)
        covered.append(special.pdtr(ends[:, 1], mean) - below)
        finer = Bayes.fit(trial, Clock(trial), Prior(), (2 * GRID[0], 2 * GRID[1]))
        one, other = (
            np.array(m.total_by(400).quantiles([0.05, 0.5, 0.95]))
            for m in (model, replace(model, engine=finer))
        )
        moved = max(moved, (np.abs(one - other) / np.maximum(0.005 * other, 1)).max())
    adjusted, averaged = np.mean(covered, axis=0)
    return adjusted, averaged, moved


def bayes() -> None:
    print("| open + planned | adjusted | bayes | largest move ÷ allowed |\n|---|---|---|---|")
    for opened, planned in FEW_CENTRES:
        adjusted, averaged, moved = few_centres(opened, planned, 2000)
        print(
            f"| {opened} + {planned} | {100 * adjusted:.1f} | {100 * averaged:.1f} | {moved:.2f} |"
        )


def mostly_planned(past: float, future: float, repeats: int) -> Floats:
    """Coverage of the plug-in total, the adjusted total and the adjusted time.

    α = 2 and β = 150. Thirty centres opened at random in the `past` days, and 120 open in the
    `future` days. The total is 400 days on, and the time is to a further 500 patients.
    """
    random = np.random.default_rng(2)
    covered = []
    for _ in range(repeats):
        rates = random.gamma(2, 1 / 150, 150)
        exposure = np.append(random.uniform(0, past, 30), np.zeros(120))
        wait = np.append(np.zeros(30), random.uniform(0, future, 120))
        trial = rx.Trial.from_counts(random.poisson(rates * exposure), exposure, wait)
        model = rx.fit(trial)
        totals = np.array([m.total_by(400).interval() for m in (model.under("plugin"), model)])
        counts = special.gammaincc(totals - trial.total + [0, 1], rates @ (400 - wait))
        ends = np.array(model.time_to(trial.total + 500).interval())
        times = special.gammainc(500, np.maximum(ends[:, None] - wait, 0) @ rates)
        covered.append(np.diff([*counts, times])[:, 0])
    return np.mean(covered, axis=0)


def planned() -> None:
    print("| opened over | the rest open over | plug-in total | adjusted total | adjusted time |")
    print("|---" * 5 + "|")
    for past, future in OPENING_SPANS:
        cells = " | ".join(f"{100 * share:.1f}" for share in mostly_planned(past, future, 8000))
        print(f"| {past} days | {future} days | {cells} |")


def false_alarms(repeats: int) -> tuple[float, float]:
    """How often steady trials are called slowing, and speeding up, at the 5% level."""
    steady = (families.simulate("steady", 5000 + seed) for seed in range(repeats))
    tests = [trend.halves(trial, Clock(trial)) for trial in steady]
    slowing, speeding = np.mean([(t.slowing < 0.05, t.speeding < 0.05) for t in tests if t], axis=0)
    return slowing, speeding


def slowing() -> None:
    print("Of 4,000 steady trials, {:.1%} slow and {:.1%} speed up.".format(*false_alarms(4000)))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (planned, bayes, slowing)}
    if sys.argv[1:2] and sys.argv[1] in parts:
        parts[sys.argv[1]](*sys.argv[2:])  # type: ignore[operator]
    else:
        sys.exit(__doc__)
