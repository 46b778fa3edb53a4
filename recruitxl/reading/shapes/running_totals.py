"""Tell running totals from counts that are each period's own, and take their differences."""

from __future__ import annotations

import re
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaln, xlogy

from recruitxl import words
from recruitxl.errors import Choice, Message, Use
from recruitxl.reading.cells import values
from recruitxl.reading.findings import Question
from recruitxl.reading.tables.table import Table
from recruitxl.trial import Floats, Ints

# The odds at which to ask. Less is needed once several centres are seen to fall in the same month.
_ODDS, _ODDS_BY_YEAR = 1000, 20
# The chance that a running total which moves over two to four periods has risen.
_RISES, _LAGS = 0.96, (2, 3, 4)
_RUNNING = re.compile(r"\b[ck]um(ul|\b|_)|running total|to[ _]date|so far", re.I)


def gains(centre: Ints, last: Floats, totals: Floats) -> Floats:
    """What each period adds, if these are each centre's running totals."""
    order = np.lexsort((last, centre))
    follows = np.append(False, np.diff(centre[order]) == 0)[: len(order)]
    found = np.empty(len(totals))
    found[order] = totals[order] - np.where(follows, np.roll(totals[order], 1), 0)
    return found


def _is_correction(gain: Floats, before: Floats) -> NDArray[np.bool_]:
    """A running total falls a little now and then, when a patient is struck off."""
    return (gain < 0) & (-gain <= np.maximum(before / 4, 1))


def seem_running(centre: Ints, gain: Floats, before: Floats, odds: float = _ODDS) -> bool:
    """Whether counts rise too steadily to be each period's own, which would as often fall."""
    later = before > 0
    steps = gain[later]
    rises, falls = int((steps > 0).sum()), int((steps < 0).sum())
    if (len(steps) >= 8 or rises >= 5) and rises > 12 * falls:
        return True
    large = falls - int(_is_correction(gain, before).sum())
    # Over two or three periods, a first that is only part of one would pass for a trend.
    brief = len(steps) < 3 * len(np.unique(centre[later]))
    if rises <= falls or (large and (brief or rises <= 4 * falls)):
        return False
    # The odds against steady rates of running totals, of which one in 20 is corrected a little
    # and one in 200 by more.
    own = _steady(centre[later], (before + gain)[later])
    running = _steady(centre[later][steps >= 0], steps[steps >= 0])
    running -= falls * np.log(20) + large * np.log(10)
    return bool(running - own > np.log(odds))


def _rise_over_time(centre: Ints, count: Floats) -> bool:
    """Whether counts, in order, nearly always pass those a few periods earlier at their centre.

    Corrections hide single rises from `seem_running`, but not these.
    """
    odds = 0.0
    for lag in _LAGS:
        steps = (count[lag:] - count[:-lag])[(centre[lag:] == centre[:-lag]) & (count[:-lag] > 0)]
        # A sign test, in which a period's own count rises with chance 1/2, and a total with _RISES.
        odds += (steps > 0).sum() * np.log(2 * _RISES) + (steps < 0).sum() * np.log(2 - 2 * _RISES)
    return bool(odds / len(_LAGS) > np.log(_ODDS))


def _steady(centre: Ints, count: Floats) -> float:
    """The log likelihood of counts if each centre has a Poisson rate of its own."""
    _, own, times = np.unique(centre, return_inverse=True, return_counts=True)
    mean = (np.bincount(own, count) / times)[own]
    return float((xlogy(count, mean) - mean - gammaln(count + 1)).sum())


def _by_year(
    table: Table, centre: Ints, first: Floats, last: Floats, count: Floats, order: Ints
) -> Ints | None:
    """A run for each centre and year, if the counts are totals that start again each year."""
    gain = gains(centre[order], last[order], count[order])
    before = count[order] - gain
    days = np.datetime64("0001-01-01") + (first - 1).astype("m8[D]")
    month = days.astype("M8[M]").astype(np.int64)
    resets = month[order][(gain < 0) & ~_is_correction(gain, before)] % 12
    if len({*resets}) != 1 or len(np.unique(month[count > 0])) < 6:
        return None
    # One centre's slip is no new year, if the others carry on.
    across = (month[order] % 12 == resets[0]) & (before > 1)
    if 2 * (gain[across] < 0).sum() <= across.sum():
        return None
    runs: Ints = centre * 1000 + (month - resets[0]) // 12 + 100
    gain = gains(runs[order], last[order], count[order])
    odds = _ODDS_BY_YEAR if len(resets) > 1 else _ODDS
    if not seem_running(runs[order], gain, count[order] - gain, odds):
        return None
    if table.options.cumulative:
        note = f"The running totals were taken to start again each {words.MONTHS[resets[0]]}."
        table.findings.note(note)
    return runs


def differenced(
    table: Table,
    centre: Ints,
    first: Floats,
    last: Floats,
    count: Floats,
    where: Callable[[int], str],
    rows: Ints,
) -> Floats:
    """Counts for each period, from running totals if the user says that they are."""
    order = np.flatnonzero(~np.isnan(count))
    order = order[np.lexsort((last[order], centre[order]))]
    yearly = _by_year(table, centre, first, last, count, order)
    centre = centre if yearly is None else yearly
    gain = gains(centre[order], last[order], count[order])
    before = count[order] - gain
    if table.options.cumulative:
        large = (gain < 0) & ~_is_correction(gain, before)
        # Of a small total, two or three patients are a large share.
        if large.any() and seem_running(centre[order], gain, before):
            large &= (gain < -3) | (-2 * gain > before)
        large &= not table.accepts("falls")
        table.findings.offer(
            [Choice("Each fall is a correction", {"accept": "falls"})] * bool(large.any())
        )
        table.findings.each(
            large,
            table.at[rows[order]],
            lambda i: (
                f"{where(order[i])}: the running total falls from {before[i]:.0f} to "
                f"{count[order[i]]:.0f}. Correct it, or leave out "
                + Message(Use("cumulative"), ".")
            ),
        )
        if falls := int((gain < 0).sum()):
            table.findings.note(
                f"The running totals fall in {words.count(falls, 'place')}. These were read as "
                "corrections, which strike off the centre's latest patients."
            )
        # No total may be above a later one of its centre.
        apart = np.unique(centre[order], return_inverse=True)[1] * (count[order].max(initial=0) + 1)
        totals = np.minimum.accumulate((count[order] + apart)[::-1])[::-1] - apart
        count = count.copy()
        count[order] = gains(centre[order], last[order], totals)
    elif table.options.cumulative is None:
        said = " ".join(values.text(c) for row in (*table.asides, table.headings) for c in row)
        steps, rises, falls = (int(n.sum()) for n in (before > 0, gain[before > 0] > 0, gain < 0))
        slight = _is_correction(gain, before).sum() == falls < rises
        # Where periods with nothing new are left out, a running total rises across each gap.
        gap = (first[order] > np.roll(last[order], 1) + 1) & (before > 0)
        # A few rises are evidence only where each centre has every period to the end, as a table
        # of running totals would. One that leaves out the periods with nobody holds their own.
        to_the_end = np.unique(centre[order][last[order] == last[order].max(initial=0)])
        unbroken = not gap.any() and np.isin(centre[order], to_the_end).all()
        if (gain[gap] > 0).all() and (
            yearly is not None
            or seem_running(centre[order], gain, before)
            or _rise_over_time(centre[order], count[order])
            or (slight and _RUNNING.search(said))
            or (unbroken and not falls and rises > 1 and steps > 2)
        ):
            raise Question(
                table.about(
                    f"the counts {'seldom' if falls else 'never'} fall. Are they running totals?"
                ),
                [
                    Choice("They are running totals", {"cumulative": True}),
                    Choice("Each is its period's own", {"cumulative": False}),
                ],
                of_total=True,
            )
    return count
