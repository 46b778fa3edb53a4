"""Put centres and patients on the trial's clock, where 0 is the end of the census day."""

from __future__ import annotations

from dataclasses import replace
from datetime import date
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from recruitxl import checks, words
from recruitxl.errors import Choice, InputError, Message, NoRecruitsError, Use
from recruitxl.reading import findings, limits
from recruitxl.reading.cells import dates, periods
from recruitxl.reading.records import centres as centre_lists
from recruitxl.reading.records.census import Census
from recruitxl.reading.records.centres import NOT_OPEN, NOT_YET, STOPPED, Centres
from recruitxl.reading.records.dated import Records
from recruitxl.trial import Floats, History, Ints, Trial


def check_span(centres: Centres, census: int, *others: Floats) -> None:
    """Refuse dates that lie further apart than any trial's."""
    days = np.concatenate([[census], centres.opened, centres.planned, centres.closed, *others])
    first, last = days[days > 0].min(), days[days > 0].max()
    if last - first > 365.25 * limits.YEARS:
        raise InputError(
            centres.table.about(
                f"the dates run from {dates.said(first)} to {dates.said(last)}, which is over "
                f"{limits.YEARS} years, the limit. Correct the year that is wrong."
            )
        )


def _note(centres: Centres, marked: NDArray[np.bool_], text: str) -> None:
    if marked.any():
        named = findings.centres(list(compress(centres.names, marked)))
        parts = (p.replace("{}", named) if isinstance(p, str) else p for p in Message(text).parts)
        centres.table.findings.note(findings.sentence(Message(*parts)))


def schedule(
    centres: Centres,
    census: int | None,
    start: Floats,
    recruited: Ints,
    latest: Floats | None = None,
) -> tuple[Trial, NDArray[np.bool_]]:
    """The trial of those centres that have opened or are due to, and which those are.

    `start` is NaN where no opening is known. `latest` is the time of each centre's last patient.
    """
    now = census or 0
    planned = centres.planned - now - 1
    end = np.where(np.isnan(centres.closed), np.inf, centres.closed - now)
    latest = np.where(recruited > 0, 0.0, -np.inf) if latest is None else latest
    idle = np.isinf(latest)
    shut_or_due = centres.status == NOT_OPEN
    waiting = (centres.status == NOT_YET) | (shut_or_due & idle)
    stopped = (centres.status == STOPPED) | (shut_or_due & ~idle)
    _note(
        centres,
        waiting & (recruited > 0),
        "The status of {} says not yet open, but patients were recruited there: counted as open.",
    )
    # The status says that such a date never became more than a plan.
    lapsed = waiting & idle & (start < 0)
    planned = np.where(lapsed & np.isnan(planned), start, planned)
    start = np.where(lapsed, np.nan, start)
    unopened = np.isnan(start)
    start = np.where(unopened & (planned >= 0), planned, start)
    abandoned = (stopped & idle & ~(start < 0)) | (unopened & (end <= np.fmax(planned, 0)))
    overdue = unopened & (planned < 0) & ~abandoned
    start[overdue] = np.inf
    keep = ~np.isnan(start) & ~abandoned
    shut = stopped & keep & np.isinf(end)
    end = np.where(shut, np.maximum(latest, 0.0), end)
    for marked, text in (
        (
            overdue,
            "Overdue, with a planned opening that has passed: {}. Not counted as open, and adding "
            "no patients unless a new date or a delay (" + Message(Use("delay"), ") is given."),
        ),
        (
            lapsed & (planned >= 0),
            "The status of {} says not yet open, so the planned date was used.",
        ),
        (abandoned, "Left out as closed or withdrawn without ever opening: {}."),
        (
            ~keep & ~abandoned & idle,
            "Left out for want of an opening date, actual or planned: {}. Give one to include it.",
        ),
        (
            shut,
            "Not recruiting by its status, but with no closing date: {}. Taken to stop at the "
            "census, or at the last patient if that is later. Give the closing date to be exact.",
        ),
        (
            stopped & keep & ~shut & (end > 0) & (latest <= 0),
            "The status of {} says not recruiting, but the closing date is after the census. "
            "The date was used.",
        ),
    ):
        _note(centres, marked, text)
    if not keep.any():
        raise NoRecruitsError(
            centres.table.about(
                "no centre has opened or recruited by the census. Check the census and the dates."
            )
        )
    if recruited.sum() > checks.MOST_PATIENTS:
        raise InputError(f"The counts add up to over {checks.MOST_PATIENTS:,}. Check them.")
    trial = Trial(
        names=tuple(compress(centres.names, keep)),
        recruited=recruited[keep],
        start=start[keep],
        end=end[keep],
        first_recruits=np.zeros(keep.sum(), np.int64),
        census=None if census is None else date.fromordinal(census),
        planned=None if np.isnan(planned[keep]).all() else planned[keep],
        stopped=shut[keep] if shut.any() else None,
    )
    return trial, keep


def _on_list(records: Records, listed: Centres) -> Records:
    own = records.centres
    needed = np.bincount(records.centre, records.count, len(own.names)) > 0
    places = centre_lists.match(listed, own.table, own.names, own.row, needed)
    _note(own, places < 0, "Left out, with no patients and not in the list of centres: {}.")
    listed = centre_lists.merged(listed, own, places)
    return replace(records, centre=places[records.centre], centres=listed)


def _check_openings(records: Records, source: Centres) -> None:
    """Nobody joins a centre before it opens or after it closes."""
    centres, centre = records.centres, records.centre
    some = (records.count > 0) & (centre >= 0)
    opened, closed = (np.append(days, np.nan)[centre] for days in (centres.opened, centres.closed))

    def why(i: int) -> str:
        early = records.last[i] < opened[i]
        when = periods.label(records.period, records.first[i])
        own = "" if source.table is centres.table else f" ({_listed_at(centres, centre[i])})"
        return (
            f"{records.where(i)}: centre {centres.names[centre[i]]} has a patient "
            f"{'on' if records.period == 'day' else 'in'} {when}, "
            f"{'before it opened' if early else 'after it closed'} on "
            f"{dates.said(opened[i] if early else closed[i])}{own}. Correct one of the dates."
        )

    outside = (records.last < opened) | ((records.first > closed) & (closed > 0))
    if (some & outside).any():
        widen = Choice("Stretch each centre's time to take them in", {"accept": "patients' dates"})
        source.table.findings.offer([widen])
    source.table.findings.each(some & outside, source.table.at[records.row], why)


def _stretched(records: Records) -> Centres:
    """The centres, each open from its first patient to its last if its own dates say otherwise."""
    centres, some = records.centres, (records.count > 0) & (records.centre >= 0)
    opened, closed = centres.opened.copy(), centres.closed.copy()
    own = records.centre[some]
    early, late = records.last[some] < opened[own], records.first[some] > closed[own]
    np.minimum.at(opened, own[early], records.first[some][early])
    np.maximum.at(closed, own[late], records.last[some][late])
    moved = (opened < centres.opened) | (closed > centres.closed)
    _note(centres, moved, "The dates of {} were moved to take in every patient.")
    return replace(centres, opened=opened, closed=closed)


def _listed_at(centres: Centres, centre: int) -> str:
    place = centres.table.place(centres.row[centre])
    return f"{centres.table.sheet.name or 'the list of centres'}, {place}"


def checked(records: Records, listed: Centres | None, stated: int | None) -> Records:
    """The records in terms of the centre list. Any problem found so far stops the reading here."""
    own = records.centres
    if listed is not None:
        placed = records.centre >= 0
        safe = replace(records, centre=np.maximum(records.centre, 0), count=records.count * placed)
        records = _on_list(safe, listed) if own.names else replace(records, centres=listed)
    if own.table.accepts("patients' dates") and len(records.count):
        records = replace(records, centres=_stretched(records))
    _check_openings(_shortened(records, stated), own)
    own.table.findings.stop_if_any()
    if listed is None and not len(records.count):
        raise NoRecruitsError(
            own.table.about("no row has the date of a randomised patient. Check the date column.")
        )
    return records


def _shortened(records: Records, stated: int | None) -> Records:
    """The records with their last period cut at the day on which the file says that it stops."""
    if stated is None or records.period == "day":
        return records
    some = records.count > 0
    if (records.first[some] > stated).any():
        return records
    return replace(records, last=np.where(some, np.minimum(records.last, stated), records.last))


def _history(records: Records, census: Census) -> History:
    """One entry for each centre and span with patients, in order of time."""
    some = records.count > 0
    first, last = records.first[some], records.last[some]
    size = len(records.centres.names)
    keys = last.astype(np.int64) * size + records.centre[some]
    spans, own = np.unique(keys, return_inverse=True)
    index = np.zeros(len(spans), np.int64)
    index[own] = np.arange(len(own))
    count = np.bincount(own, records.count[some], len(spans)).astype(np.int64)
    start, end = first[index] - census.day - 1, last[index] - census.day
    return History(spans % max(size, 1), start, end, count, records.period)


def _note_late_start(records: Records) -> None:
    """A report of the last few months alone would pass for a trial that began with none."""
    opened = records.centres.opened[records.centres.opened > 0]
    if len(opened) and len(records.first):
        began, first = records.first.min(), opened.min()
        if began - first > records.slack:
            records.centres.table.findings.note(
                f"The records begin on {dates.said(began)}, but the first centre opened on "
                f"{dates.said(first)}. The time between counts as having no patients: if it had "
                "some, add them."
            )


def from_records(records: Records, census: Census, listed: bool) -> Trial:
    """The trial that a log or a table of counts shows at its census."""
    centres, size = records.centres, len(records.centres.names)
    note = centres.table.findings.note
    check_span(centres, census.day, records.first)
    _note_late_start(records)
    every = _history(_shortened(records, census.stated), census)
    seen = every.end <= 0
    past = every.where(seen)
    recruited = np.bincount(past.centre, past.count, size).astype(np.int64)
    earliest, latest = np.full(size, np.inf), every.latest(size)
    np.minimum.at(earliest, past.centre, past.end)
    undated = np.isnan(centres.opened) & (recruited > 0)
    start = np.where(undated, earliest, centres.opened - census.day - 1)
    starters = undated[past.centre] & (past.end == earliest[past.centre])
    first_recruits = np.bincount(past.centre, past.count * starters, size).astype(np.int64)
    rule = (
        f"clock starts at the end of its first patient's {records.period}; those patients count in "
        "the totals but not in the rates."
    )
    unlisted = bool(np.isnan(centres.opened).all()) and not listed
    if unlisted:
        note(
            f"There are no opening dates, so each centre's {rule} Centres that have not yet "
            "recruited are missing from such data. Give a list of all centres with "
            + Message(Use("centres"), ".")
        )
    else:
        _note(centres, undated, f"No opening date is given for {{}}, so each one's {rule}")
    # A first patient's day may be the closing day; a first month may end after it.
    start = np.where(undated, np.fmin(start, centres.closed - census.day), start)
    trial, keep = schedule(centres, census.day, start, recruited, latest)
    after = (records.first > census.day) & ((records.count > 0) | (records.last <= records.filled))
    if (left := int(records.count[after].sum())) > 0:
        rows = words.count(len(np.unique(records.row[after])), "row")
        late = int((~keep & (latest > 0)).sum())
        note(
            f"{words.count(left, 'patient')} in {rows} came after the census, and "
            f"{'was' if left == 1 else 'were'} left out of the fit"
            + (
                f", as {'was' if late == 1 else 'were'} {words.count(late, 'centre')} first seen "
                "after it."
                if late
                else "."
            )
        )
    elsewhere = every.where(~keep[every.centre])
    every = replace(every, centre=(keep.cumsum() - 1)[every.centre]).where(keep[every.centre])
    reach = max(census.stated or records.filled, census.day + latest.max(initial=0))
    known_until = float(max(reach - census.day, 0))
    if not after.any() and (census.stated or 0) <= census.day:
        known_until = 0.0
    return replace(
        trial,
        first_recruits=first_recruits[keep],
        history=every.where(every.end <= 0),
        later=every.where(every.end > 0) if known_until else None,
        later_elsewhere=elsewhere if len(elsewhere.count) else None,
        known_until=known_until,
        listed=not unlisted,
        follow_up=records.follow_up and records.follow_up.shifted(census.day),
    )
