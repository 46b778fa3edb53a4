"""Files, data frames and cell ranges become a `Trial` here, and are checked nowhere else."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

from recruitxl.errors import Choice, QuestionError, RecruitWarning
from recruitxl.reading import pipeline
from recruitxl.reading.formats.sheet import Sheet
from recruitxl.reading.options import Options
from recruitxl.reading.shapes.side_files.curves import read_curve
from recruitxl.reading.shapes.side_files.targets import read_targets
from recruitxl.trial import Trial, When

__all__ = ["Options", "Sheet", "load", "load_plan", "read", "read_curve", "read_targets"]


def read(
    source: Any,
    centres: Any = None,
    census: When | None = None,
    *,
    sheet: str | None = None,
    centres_sheet: str | None = None,
    columns: Mapping[str, str | Sequence[str] | None] | None = None,
    date_order: str | None = None,
    cumulative: bool | None = None,
    encoding: str | None = None,
    where: str | Sequence[str] | Mapping[str, Any] | None = None,
    accept: str | Sequence[str] | None = None,
    correct: str | Sequence[str] | Mapping[str, str] | None = None,
    expect: int | None = None,
    year_starts: int | None = None,
    groups: Any = None,
    layout: Sequence[str] | None = None,
) -> Trial:
    """Read a centre table, a patient log, or counts by period. See docs/data.md.

    `source` is a path ("-" for standard input), an open file, a data frame or a dict of columns.
    `centres` is a list of centres with their opening dates, in any of the same forms. `census` is
    the last day that the data cover; by default it is taken from the data, never from the clock.
    `groups` is a table of caps and costs by country (docs/countries.md).

    `where` keeps only some rows, as "Eligible=Yes" or "Status!=Deleted". `expect` is the total
    that you know: it settles the questions that it can, and any other total is refused.

    The other options are needed only when a message asks for one. `sheet` and `centres_sheet`
    choose within a workbook. `columns` maps a role to its heading, as {"centre": "Unit"}.
    `date_order` is "dmy", "mdy" or "ymd". `cumulative` says whether counts are running totals.
    `accept` names what was asked about and is right as it stands. `correct` mends a centre's name
    or a date, as {"Leedz": "Leeds"}. `year_starts` is the first month of a financial year.

    `layout` is the `source.layout` of a trial that was read before. With it, the same sheet,
    columns and rule are used without guessing, and a column that has gone is named.

    Whatever was assumed or left out is in `trial.warnings`, and is issued as a `RecruitWarning`.
    Bad input raises one `InputError` that names every problem. Where a file can be read in two
    ways, that is a `QuestionError`, whose `choices` hold the options for each.

    >>> table = {"Site": ["A", "B"], "Activated": ["1 Jan 2026", "2026-06-01"], "Enrolled": [9, 2]}
    >>> read(table, census="2026-06-30").exposure
    array([181.,  30.])
    """
    options = Options(
        sheet, centres_sheet, columns, date_order, cumulative, encoding,
        where, accept, correct, expect, year_starts, groups, layout,
    )  # fmt: skip
    try:
        trial = pipeline.trial(source, centres, census, options)
    except QuestionError as error:
        error.add_note(f"In Python, add {', or '.join(map(_keywords, error.choices))}.")
        raise
    for warning in trial.warnings:
        warnings.warn(warning, RecruitWarning, stacklevel=2)
    return trial


def _keywords(choice: Choice) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in choice.options.items())


def load(source: Any, centres: Any = None, census: When | None = None, **options: Any) -> Trial:
    """`read` without issuing warnings, for the faces that show `trial.warnings` themselves."""
    return pipeline.trial(source, centres, census, Options(**options))


def load_plan(source: Any, **options: Any) -> Trial:
    """A list of centres that have yet to open, as a trial on the eve of the first opening."""
    return pipeline.trial(source, None, None, Options(**options), plan=True)
