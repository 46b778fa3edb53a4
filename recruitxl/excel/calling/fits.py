"""The ranges of the RECRUIT_ functions become a trial, and the assumptions of its fit."""

from __future__ import annotations

import recruitxl as rx
from recruitxl.analysis.fitting import Assumptions
from recruitxl.errors import InputError
from recruitxl.excel.calling import assumptions
from recruitxl.excel.calling.cache import remembered
from recruitxl.model.curve import TimeCurve
from recruitxl.model.fitting import OUTLOOK, Model
from recruitxl.reading import Sheet, read_curve
from recruitxl.reading.cells.periods import is_period
from recruitxl.reading.worksheet import trials
from recruitxl.reading.worksheet.argument import Range
from recruitxl.trial import Trial


def trial(given: trials.TrialRanges) -> Trial:
    """The trial in the ranges."""
    return remembered(given, lambda: trials.trial(given))


def model(given: trials.TrialRanges, method: str | None, known: Range, assumed: Range) -> Model:
    """The trial fitted; or, with no census, the plan."""

    def make() -> Model:
        prior, delay, more = assumptions.read(assumed)
        listed = trial(given)
        if given.census is None:
            if prior is None:
                raise InputError("A plan needs a rate. Add a row for it to the assumptions.")
            if more:
                raise InputError("A plan takes no more centres. List them, with planned dates.")
            listed = rx.planning.openings.plan_of(listed, prior, OUTLOOK, None, None).trial
        return Assumptions(method, prior, curve(known, given.date1904), delay, more).fit(listed)

    return remembered((given, method, known, assumed), make)


def curve_table(cells: Range, date1904: bool) -> Sheet | None:
    """A time curve's table, with the usual headings if it has none. None while it has no rows."""
    if not cells or (len(cells.rows) == 1 and "multiplier" in str(cells.rows[0]).lower()):
        return None
    dated = any(is_period(row[0]) for row in cells.rows)
    headings = ("from", "to", "multiplier") if dated else ("from_age", "to_age", "multiplier")
    return trials.table(cells, "curve", date1904, headings)


def curve(cells: Range, date1904: bool) -> TimeCurve | None:
    """The time curve in a range, or None for a blank."""
    table = curve_table(cells, date1904)
    return None if table is None else read_curve(table)
