"""The record of what was reported at each census, which later data do not rewrite."""

from __future__ import annotations

import csv
import os
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from recruitxl import files, words
from recruitxl.errors import InputError, Use
from recruitxl.reading.shapes.side_files.record import HEADINGS, NEVER, read_record
from recruitxl.trial import Trial


class Reported(NamedTuple):
    """What one `census` said of the `target`: its dates, and its `chance` by the deadline `by`.

    A date of None is never. Other fields are None where the record left them blank.
    """

    census: date
    recruited: int
    target: int | None
    by: date | None
    median_date: date | None
    low_date: date | None
    high_date: date | None
    chance: float | None


def of(trial: Trial, record: Any = None) -> tuple[Reported, ...]:
    """The rows of the trial's workbook and of a `record`, in order. A census's last row wins."""
    rows = [*trial.source.reported, *(() if record is None else read_record(record))]
    latest = {row[0]: Reported._make(None if one == NEVER else one for one in row) for row in rows}
    return tuple(latest[census] for census in sorted(latest))


def save(path: files.PathLike, row: Reported, *, overwrite: bool = False) -> None:
    """Add a census to a CSV record, or start one.

    Where the record already gives other figures for that census, only `overwrite` replaces them.
    """
    files.check_output(path, overwrite=True, suffixes=[".csv"])
    rows = read_record(path, whole=True) if os.path.exists(path) else []
    new = (*row[:4], *(day or NEVER for day in row[4:7]), row.chance)
    earlier = [_cells(old) for old in rows if old[0] == row.census]
    if earlier[-1:] == [_cells(new)]:
        return
    if earlier and not overwrite:
        raise InputError(
            f"{Path(path)} already has other figures for {words.day(row.census)}. If those were "
            "never reported, replace them with ",
            Use("overwrite", True),
            ".",
        )
    rows = sorted([*(old for old in rows if old[0] != row.census), new], key=lambda one: one[0])
    with files.writing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([HEADINGS, *map(_cells, rows)])


def _cells(row: tuple[Any, ...]) -> list[str]:
    return ["" if c is None else f"{c:.10g}" if isinstance(c, float) else str(c) for c in row]
