"""`python -m benchmarks [NAME ...]`: run each `speed.NAME.measure()` and print the ratios."""

from __future__ import annotations

import sys
from importlib import import_module

PARTS = (
    "core",
    "methods",
    "planning",
    "groups",
    "limits",
    "reading",
    "report",
    "events",
    "cells",
    "workbooks",
)


def main(names: list[str]) -> int:
    if set(names) - set(PARTS):
        print(f"Choose from: {', '.join(PARTS)}", file=sys.stderr)
        return 2
    print("| work | peer | ours | peer's | ratio | goal | met |\n|---|---|---|---|---|---|---|")
    missed = False
    for name in names or PARTS:
        for row in import_module(f"benchmarks.speed.{name}").measure():
            ratio = row.ours / row.theirs
            missed |= ratio > row.goal
            print(
                f"| {row.work} | {row.peer} | {row.ours:.3g} {row.unit} "
                f"| {row.theirs:.3g} {row.unit} | {ratio:.3g} | ≤ {row.goal:.3g} "
                f"| {'yes' if ratio <= row.goal else 'no'} |",
                flush=True,
            )
    return int(missed)


if __name__ == "__main__":
    raise SystemExit(main(sys.argv[1:]))
