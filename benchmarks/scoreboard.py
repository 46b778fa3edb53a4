"""`python -m benchmarks.scoreboard real [FOLDER] | since COMMIT [FOLDER] | steady | families`:
the outlook beside other forecasts, as the tables of docs/accuracy.md.
"""

from __future__ import annotations

import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping
from functools import cache
from itertools import product
from pathlib import Path

from benchmarks import families, trials, yardsticks
from benchmarks.scoring import (
    QUESTIONS,
    VIEWS,
    Forecaster,
    Marks,
    cases,
    mark,
    mean,
    method,
    resampled,
)

FORECASTERS = {
    "straight line": yardsticks.Line,
    "`adjusted`": method("adjusted"),
    "`pace`": yardsticks.Pace,
    "outlook": method("drift"),
}
ROWS = list(product(QUESTIONS, VIEWS))
REPEATS = 40

Board = Mapping[tuple[str, str], list[Marks]]


def row(*cells: object) -> None:
    """Print a row of a table."""
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells: object) -> None:
    """Print the head of a table."""
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def brief(marks: Marks) -> str:
    """The score, and the coverage of 90% intervals."""
    return f"{marks.score:.3f}, {marks.in90:.0%}"


def board(logs: Mapping[str, trials.Log], forecaster: Forecaster) -> Board:
    """A forecaster's marks in each row, for each study."""
    replayed = {view: [cases(log, view) for log in logs.values()] for view in VIEWS}
    once = cache(forecaster)
    return {(q, view): [mark(some, once, q) for some in replayed[view]] for q, view in ROWS}


def record(marks: Board) -> None:
    """Print the outlook's record, with ranges from resampling whole studies."""
    shares = {"in90": "90% range held", "by75": "75% date met", "by80": "safe date met"}
    heading("question, view", "score", *shares.values(), "50% range held", "bias")
    for (question, view), studies in marks.items():
        overall = mean(studies)
        cells = [resampled(getattr(one, name) for one in studies) for name in shares]
        if question == "total":
            cells[1:] = "", ""
        more = (f"{overall.in50:.0%}", f"{overall.bias:.2f}")
        row(f"{question}, `{view}`", f"{overall.score:.3f}", *cells, *more)


def real(folder: str = str(trials.FOLDER)) -> None:
    logs = trials.real(Path(folder))
    boards = {who: board(logs, forecaster) for who, forecaster in FORECASTERS.items()}
    heading("question, view", *boards)
    for question, view in ROWS:
        row(f"{question}, `{view}`", *(brief(mean(one[question, view])) for one in boards.values()))
    record(boards["outlook"])
    heading("the outlook, by study", *(f"{question}, `{view}`" for question, view in ROWS))
    for place, name in enumerate(logs):
        row(name, *(brief(studies[place]) for studies in boards["outlook"].values()))


def scores(folder: str = str(trials.FOLDER)) -> None:
    """Print the outlook's mean marks in each row, as JSON."""
    print(json.dumps(list(map(mean, board(trials.real(Path(folder)), method("drift")).values()))))


def since(commit: str, folder: str = str(trials.FOLDER)) -> None:
    """The outlook beside that of an earlier commit, on the same questions."""
    root = Path(__file__).parent.parent
    with tempfile.TemporaryDirectory() as earlier:
        archive = Path(earlier, "source.zip")
        subprocess.run(["git", "archive", "-o", archive, commit, "recruitxl"], cwd=root, check=True)
        shutil.unpack_archive(archive, earlier)
        shutil.copytree(root / "benchmarks", Path(earlier, "benchmarks"))
        command = [sys.executable, "-m", __spec__.name, "scores", str(Path(folder).resolve())]
        printed = [subprocess.check_output(command, cwd=place) for place in (earlier, root)]
    heading("question, view", commit, "its 75% quantile met", "now", "score now ÷ then")
    for (question, view), *both in zip(ROWS, *map(json.loads, printed), strict=True):
        then, now = (Marks(*one) for one in both)
        ratio = f"{now.score / then.score:.3f}"
        row(f"{question}, `{view}`", brief(then), f"{then.by75:.0%}", brief(now), ratio)


def simulated(logs: Iterable[trials.Log], view: str, name: str) -> Marks:
    """A method's marks on the totals of simulated trials."""
    return mean(mark(cases(log, view), method(name), "total") for log in logs)


def steady() -> None:
    heading("steady trials, `listed`", "90% held", "bias", "score ÷ `adjusted`")
    for design in families.STEADY:
        logs = [families.steady(design, seed) for seed in range(REPEATS)]
        ours, peer = (simulated(logs, "listed", name) for name in ("drift", "adjusted"))
        row(design, f"{ours.in90:.0%}", f"{ours.bias:.2f}", f"{ours.score / peer.score:.2f}")


def changing() -> None:
    heading("90% held, and bias, of totals", *(f"`{view}`" for view in VIEWS))
    for family in families.FAMILIES:
        logs = [families.log(family, seed) for seed in range(REPEATS)]
        marks = (simulated(logs, view, "drift") for view in VIEWS)
        row(family, *(f"{one.in90:.0%}, {one.bias:.2f}" for one in marks))


if __name__ == "__main__":
    parts = {"real": real, "since": since, "scores": scores, "steady": steady, "families": changing}
    if sys.argv[1:2] and sys.argv[1] in parts:
        parts[sys.argv[1]](*sys.argv[2:])
    else:
        sys.exit(__doc__)
