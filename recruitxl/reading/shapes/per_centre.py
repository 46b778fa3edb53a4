"""Read a centre table: one row a centre, with its count at the census."""

from __future__ import annotations

import numpy as np

from recruitxl.errors import InputError, Message, Use
from recruitxl.reading import limits
from recruitxl.reading.cells import dates, headings
from recruitxl.reading.records import assemble, census
from recruitxl.reading.records import centres as centre_lists
from recruitxl.reading.records.centres import NOT_OPEN, NOT_YET, Centres
from recruitxl.reading.tables import columns, mends, tidying
from recruitxl.reading.tables.table import Table
from recruitxl.trial import DAYS_PER_MONTH, Floats, Trial

_DAYS = {"day": 1.0, "week": 7.0, "month": DAYS_PER_MONTH, "year": 12 * DAYS_PER_MONTH}


class NoCountError(Exception):
    """A list of centres was read as a trial, and some of them have opened."""


def _counts(table: Table, centres: Centres) -> Floats:
    """Each centre's count: NaN for a blank, unless the table's total shows that it means none."""
    if not table.has("recruited"):
        return np.full(len(centres.names), np.nan)
    column = table.pick("recruited")
    counts = columns.numbers(table, column, whole=True)
    if tidying.check_total(table, column.index, float(np.nansum(counts))):
        counts = np.nan_to_num(counts)
    if "parts" in table.used:
        centre = centre_lists.of_rows(table, centres.names)
        return np.bincount(centre + 1, counts, len(centres.names) + 1)[1:].astype(float)
    return counts[centres.row]


def _exposure(table: Table, centres: Centres) -> Floats:
    column = table.pick("exposure")
    unit = headings.unit(column.heading)
    exposure = columns.numbers(table, column, whole=False)[centres.row] * _DAYS[unit or "day"]
    if unit not in (None, "day"):
        table.findings.note(
            f'"{column.heading}" was turned into days, at {_DAYS[unit]:g} to the {unit}. '
            "Horizons, rates and waiting times are in days."
        )
    elif unit is None and headings.squashed(column.heading) != "exposure":
        table.findings.note(f'"{column.heading}" names no unit, so it was read as days.')
    return exposure


def _listed(table: Table, own: Centres, counts: Floats, listed: Centres) -> tuple[Centres, Floats]:
    """The centres of the list with the table's counts. A centre with no row has recruited none."""
    places = centre_lists.match(listed, table, own.names, own.row, np.ones(len(counts), bool))
    spread = np.zeros(len(listed.names) + 1)
    spread[places] = counts
    return centre_lists.merged(listed, own, places), spread[:-1]


def _check(centres: Centres, counts: Floats, start: Floats, exposed: bool) -> None:
    heading = centres.table.used.get("recruited", "recruited")
    what = "exposure" if exposed else "opening date"
    blank = np.isnan(counts) & (start < 0) & ~np.isin(centres.status, (NOT_YET, NOT_OPEN))
    if blank.any() and (column := centres.table.taken("recruited")):
        centres.table.findings.offer([mends.mending("A blank is 0", column, f"{mends.BLANKS}0")])
    centres.refuse(
        blank,
        lambda c: f'is open but has no number in "{heading}". Give 0 if it has recruited nobody.',
    )
    centres.refuse(
        (counts > 0) & (np.isnan(start) | ((start == 0) & exposed)),
        lambda c: (
            f"has recruited {counts[c]:.0f} but has no {what}. Give its {what}"
            ", or a history of when its patients came."
        ),
    )
    centres.refuse(
        (counts > 0) & (start >= 0) & (not exposed),
        lambda c: (
            f"has recruited {counts[c]:.0f} but opens after the census. "
            "Correct its opening date or the census."
        ),
    )


def read(
    table: Table,
    listed: Centres | None,
    given: int | None,
    named: int | None,
    *,
    plan: bool = False,
) -> tuple[Trial, census.Census | None]:
    """The trial in a centre table, and its census. A `plan` starts at its first opening."""
    centres = centre_lists.read(table)
    counts = _counts(table, centres)
    exposed = table.has("exposure") and not table.has("opened") and listed is None
    exposure = _exposure(table, centres) if exposed else None
    if listed is not None:
        centres, counts = _listed(table, centres, counts, listed)
    if plan:
        return _plan(centres, counts)
    found = census.known(table, given, named)
    if found is None and (
        exposure is None or not np.isnan([centres.planned, centres.closed]).all()
    ):
        table.findings.problem(
            table.about(
                "a centre table does not say when its counts were taken. Give that date, as in "
                + Message(Use("census", "2026-06-30"), ".")
            )
        )
        table.findings.stop_if_any()
    now = found.day if found else 0
    if exposure is None:
        start = centres.opened - now - 1
        # The date has been refused already, and must not be blamed again.
        counts = np.where(centres.opened < 0, 0, counts)
    else:
        start = np.fmin(centres.closed - now, 0) - exposure
        due = (exposure == 0) & ~(counts > 0) & (centres.planned > 0)
        start[due] = np.nan
    if not table.has("recruited") and (start < 0).any():
        raise NoCountError
    _check(centres, counts, start, exposed)
    table.findings.stop_if_any()
    if found:
        assemble.check_span(centres, now)
        centres.refuse(
            start < -365.25 * limits.YEARS,
            lambda c: f"has been open for over {limits.YEARS} years, the limit. Check the unit.",
        )
        table.findings.stop_if_any()
        if found.stated not in (None, now):
            table.findings.note(
                f"The file's counts are as of {dates.said(found.stated or 0)}, but were read as "
                f"counts at the census, {dates.said(now)}. Unless that is so, the forecast is too "
                f"{'high' if now < (found.stated or 0) else 'low'}."
            )
    recruited = np.nan_to_num(counts).astype(np.int64)
    return assemble.schedule(centres, now or None, start, recruited)[0], found


def _plan(centres: Centres, counts: Floats) -> tuple[Trial, census.Census]:
    opens = np.where(np.isnan(centres.opened), centres.planned, centres.opened)
    centres.refuse(
        counts > 0,
        lambda c: "has recruited already. Give this file as the trial, with its census.",
    )
    centres.refuse(np.isnan(opens), lambda c: "has no opening date. Give the planned one.")
    centres.table.findings.stop_if_any()
    eve = int(opens.min()) - 1
    assemble.check_span(centres, eve)
    nobody = np.zeros(len(opens), np.int64)
    trial = assemble.schedule(centres, eve, centres.opened - eve - 1, nobody)[0]
    return trial, census.Census(eve, "the day before the first opening")


def read_undated(table: Table, now: float) -> Trial:
    """The trial in a centre table whose times, like its census, are plain numbers in one unit."""
    if not table.has("opened") or not table.has("recruited"):
        raise InputError(f"The census is {now:g}, which is not a date. Write it like 2026-06-30.")
    centres = centre_lists.read(table, dated=False)
    times = {}
    for role in ("opened", "closed"):
        times[role] = np.full(len(centres.names), np.nan)
        if column := table.optional(role):
            if any(map(dates.day, column.distinct)):
                raise InputError(
                    f'The census is {now:g}, but "{column.heading}" holds dates. '
                    "Give the census as a date, like 2026-06-30."
                )
            times[role] = columns.numbers(table, column, whole=False, signed=True)[centres.row]
    counts = _counts(table, centres)
    start, end = times["opened"] - now, times["closed"] - now
    _check(centres, counts, start, exposed=False)
    centres.refuse(end < start, lambda c: "closes before it opens. Correct one of the times.")
    centres.refuse((end == start) & (counts > 0), lambda c: "has patients but no time open.")
    table.findings.stop_if_any()
    centres.closed[:] = end
    return assemble.schedule(centres, None, start, np.nan_to_num(counts).astype(np.int64))[0]
