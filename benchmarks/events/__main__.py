"""`python -m benchmarks.events real [FOLDER] | simulated [TRIALS]`:
the tables of events in docs/accuracy.md.
"""

from __future__ import annotations

import sys
from itertools import product
from pathlib import Path

import numpy as np

from benchmarks.events import real, simulated
from benchmarks.scoreboard import heading, row
from recruitxl.analysis.events.engine import CONSTANTS, Constants

CONSTANT_HAZARD = Constants(0, 0, 0)
CANDIDATES = [Constants(*one) for one in product((0, 2, 4), (0, 0.25, 0.5, 0.75), (0, 0.2, 0.4))]


def on_real_studies(folder: str = str(real.FOLDER)) -> None:
    studies = {path.stem: real.cases(path) for path in sorted(Path(folder).glob("*.csv"))}
    if len(studies) < 2:
        raise SystemExit(f"There are too few studies in {folder}. See docs/accuracy.md.")
    tried = np.array(
        [[real.marks(cases, real.ours(one)) for cases in studies.values()] for one in CANDIDATES]
    )
    # For each study, the constants that score best on all the others.
    best = (tried[..., 0].sum(axis=1, keepdims=True) - tried[..., 0]).argmin(axis=0)
    table = {
        "recent pace": np.array([real.marks(cases, real.line) for cases in studies.values()]),
        "constant hazard": tried[CANDIDATES.index(CONSTANT_HAZARD)],
        "ours": tried[CANDIDATES.index(CONSTANTS)],
        "ours, tuned without each study": tried[best, np.arange(len(studies))],
    }
    heading("forecast", *studies, "score", "90% held", "50% held")
    for name, marks in table.items():
        score, wide, narrow = marks.mean(axis=0)
        each = (f"{one:.2f}" for one in marks[:, 0])
        row(name, *each, f"{score:.3f}", f"{wide:.0%}", f"{narrow:.0%}")
    print("\nChosen without each study:", *(tuple(CANDIDATES[place]) for place in best))


def on_simulated_trials(trials: str = "200") -> None:
    heading("hazard", "90% held", "came later", "flagged", "misses flagged")
    for name, design in simulated.DESIGNS.items():
        each = [one for seed in range(int(trials)) for one in simulated.outcomes(design, seed)]
        held, flagged, late = np.array(each).T
        shares = (held.mean(), late.mean(), flagged.mean(), flagged[~held].mean())
        row(name, *(f"{share:.0%}" for share in shares))


if __name__ == "__main__":
    parts = {"real": on_real_studies, "simulated": on_simulated_trials}
    if sys.argv[1:2] and sys.argv[1] in parts:
        parts[sys.argv[1]](*sys.argv[2:])
    else:
        sys.exit(__doc__)
