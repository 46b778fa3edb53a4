"""An unused column of numbers that would give another total, unless arithmetic explains it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import combinations
from typing import TypeAlias

import numpy as np

from recruitxl.errors import Choice
from recruitxl.reading.audit.evidence import Reading, accepting
from recruitxl.reading.cells import dates, headings, periods, values
from recruitxl.reading.findings import Question, listing
from recruitxl.reading.guess import rules
from recruitxl.reading.guess import vocabulary as known
from recruitxl.reading.shapes import running_totals
from recruitxl.reading.tables import columns
from recruitxl.reading.tables.locate import NOT_RECRUITS, PART_OF_TIME
from recruitxl.reading.tables.table import Column, summing, using
from recruitxl.trial import Floats

# The unused columns that could be counts, with each row's number.
Numbers: TypeAlias = dict[Column, Floats]

_EARLIER_YEARS = re.compile(r"^(?:(?:previous|prior|earlier) years|(?:brought|carried) \w+|b ?f)$")
_MISTAKES = re.compile("in error|mistake|duplicate|deleted|void")
_TURNED_AWAY = re.compile("screen|fail|consent|eligib|declin")


def doubts(reading: Reading) -> Iterator[Question]:
    """One question about all such columns, unless the user or a layout has named the count."""
    table, chosen = reading.table, reading.table.taken("recruited")
    with_ids = "patient" in table.options.named or table.has("patient", headings.VAGUE)
    if "recruited" in table.options.named or table.has("recruited", 0):
        return
    if reading.is_log and (with_ids or table.options.layout or "numbering" in table.used):
        return
    every = ((column, columns.whole_numbers(column)) for column in table.unused())
    numbers = {column: own for column, own in every if own is not None and own.any()}
    ways = _weight if reading.is_log else _count if chosen else _period
    offered = {
        column.heading: choices
        for column, own in numbers.items()
        if not table.accepts(column.heading) and (own != reading.patients).any()
        if (choices := list(ways(reading, column, numbers)))
    }
    if chosen and (states := _present_states(reading, chosen, numbers)):
        offered |= {state.heading: [summing([chosen, *states])] for state in states}
    if not offered:
        return
    shown = listing(map(values.shown, offered))
    if reading.is_log:
        text = f"{shown} may count each row's patients. Does it?"
        as_read = accepting("Each row is one patient", *offered)
    elif chosen is None:
        text = f"{shown} holds numbers that no period explains, under a heading that names none."
        as_read = accepting("Leave it out, and use the periods", *offered)
    else:
        text = f'"{chosen.heading}" does not explain {shown}. What counts all the recruits?'
        as_read = using("recruited", chosen)
    distinct = {choice.meaning: choice for own in offered.values() for choice in own}
    yield reading.doubt(table.about(text), [*distinct.values()][:8], as_read)


def _heading(reading: Reading, column: Column) -> str:
    own = column.index < len(reading.table.headings)
    return known.spaced(reading.table.full_heading(column.index)) if own else ""


def _is_known(reading: Reading, column: Column) -> bool:
    """Whether a heading says that its numbers are something other than recruits."""
    heading = _heading(reading, column)
    role, rank = headings.role(column.heading) or ("", 0)
    if role in ("event", "recruited"):
        return rank >= headings.CONSENTED
    # "Since opening" reads like the heading of a date, but these are counts.
    since = role == "opened" and known.IN_ALL.search(heading)
    return bool((role and not since) or known.OTHER_NUMBERS.search(known.IN_ALL.sub("", heading)))


def _is_no_count(reading: Reading, other: Floats) -> bool:
    """Targets are round or alike, codes run in order or are long, and neither waits to open."""
    coded = (np.diff(other) == 1).all() or 100 <= other.min() >= other.max() / 2
    patterned = len(other) > 2 and (coded or (other % 5 == 0).all() or len({*other}) == 1)
    unopened = np.append(reading.trial.exposure, 0)[reading.centre] == 0
    return bool(patterned or (reading.records is None and other[unopened].any()))


def _adds_up(total: Floats, parts: list[Floats]) -> bool:
    """Whether some of the `parts` add up to `total`."""
    some = (each for size in (1, 2, 3) for each in combinations(parts[:15], size))
    return any(np.array_equal(sum(each), total) for each in (*some, parts) if each)


def _count(reading: Reading, column: Column, numbers: Numbers) -> Iterator[Choice]:
    """What a column beside the count could be: a term to add or take off, or the true count."""
    chosen, heading = reading.table.taken("recruited"), _heading(reading, column)
    assert chosen is not None
    in_all, records = known.IN_ALL.search(heading), reading.records
    whole = known.IN_ALL.search(_heading(reading, chosen)) is not None
    own, other = reading.patients, numbers[column]
    if records is None and _EARLIER_YEARS.search(heading) and not whole:
        yield summing([chosen, column])
    elif _MISTAKES.search(heading) and (other <= own).all():
        difference = f"{chosen.heading} - {column.heading}"
        yield Choice(f'Take off "{column.heading}"', {"columns": {"recruited": difference}})
    elif _is_known(reading, column) or (PART_OF_TIME.search(heading) and not in_all):
        return
    elif (gains := _gains(reading, other, bool(in_all))) is not None:
        if gains.sum() > own.sum() and (in_all or not _is_no_count(reading, gains)):
            yield using("recruited", column, cumulative=True)
    elif _is_rival(reading, column, numbers, whole):
        yield using("recruited", column)


def _is_rival(reading: Reading, column: Column, numbers: Numbers, whole: bool) -> bool:
    """Whether a column could count the recruits. The chosen one may say that it is the `whole`."""
    own, other, heading = reading.patients, numbers[column], _heading(reading, column)
    role, rank = headings.role(column.heading) or ("", headings.VAGUE)
    of_recruits, larger = known.RECRUITS.search(heading), (other >= own).all()
    rest = {each: held for each, held in numbers.items() if each is not column}
    if len({*own}) == 1 < len(own) and other.sum() == own[0]:
        # The whole trial's total is repeated on each row.
        return True
    if role in ("event", "recruited") and rank < headings.VAGUE:
        # More are enrolled than randomised, but seldom twice as many.
        return bool(larger and other.sum() > 2 * own.sum() and not whole)
    if not (of_recruits or role or known.IN_ALL.search(heading)) and _is_no_count(reading, other):
        return False
    if larger:
        lost = [n for each, n in rest.items() if _TURNED_AWAY.search(_heading(reading, each))]
        return bool(of_recruits) or not (_adds_up(other, lost) or _adds_up(other - own, lost))
    if (other > own).any():
        return bool(of_recruits)
    # A part of the randomised is no rival. Most of any other count may be the randomised.
    mine = reading.table.rank("recruited")
    most = (of_recruits and not whole) or mine >= headings.VAGUE or 2 * other.sum() > own.sum()
    return bool(mine > 0 and most) and not _adds_up(own - other, [*rest.values()])


def _present_states(reading: Reading, chosen: Column, numbers: Numbers) -> list[Column]:
    """The columns to add to the count, if it may be only of those who are still in the trial."""
    own, heading = reading.patients, known.spaced(chosen.heading)
    done = {c: n for c, n in numbers.items() if known.FINISHED.match(known.spaced(c.heading))}
    rest = [n for column, n in numbers.items() if column not in done]
    gone = sum(done.values(), np.zeros(len(own)))
    if not done or reading.records or (gone == own).all() or _adds_up(own - gone, rest):
        return []
    # Those who completed, and those who left early, are different people.
    both = len({known.spaced(column.heading)[:4] in ("comp", "fini") for column in done}) > 1
    too_few = any((n > own).any() for n in (*done.values(), *[gone] * both))
    present = any(known.spaced(column.heading).endswith("screening") for column in numbers)
    in_all = known.IN_ALL.search(heading) or ("rand" in heading and not present)
    return [*done] if too_few or (both and not in_all) else []


def _period(reading: Reading, column: Column, numbers: Numbers) -> Iterator[Choice]:
    """What a column beside a grid's periods could be: the whole count, or another period."""
    table, records, other = reading.table, reading.records, numbers[column]
    heading, size = _heading(reading, column), len(table.periods)
    if records is None or len(records.count) != len(table) * size:
        return
    dated = {*heading.split()} & {*dates.MONTHS} and not NOT_RECRUITS.search(heading)
    timed = dated or known.EARLIER.search(heading)
    running = np.pad(records.count.reshape(-1, size).cumsum(1), ((0, 0), (1, 0)))
    runs = (running[:, n + 2 :] - running[:, [n]] for n in range(size))
    subtotal = any((sums == other[:, None]).all(0).any() for sums in runs)
    if not dated and (subtotal or _is_known(reading, column) or _is_no_count(reading, other)):
        return
    larger = (other >= reading.patients).all()
    if larger and not timed:
        yield using("recruited", column)._replace(meaning=f'Use "{column.heading}" alone')
    beside = {column.index - 1, column.index + 1} & {*table.periods}
    if timed or (beside and not (larger and known.IN_ALL.search(heading))):
        before = int(np.searchsorted(table.periods, column.index))
        near = max(before - 1, 0)
        later = bool(before) == (records.first[size - 1] >= records.first[0])
        cell = table.header.cells[table.periods[near]]
        first, last = records.first[near], records.last[near]
        # A week is headed by its first day or by its last, like its neighbour.
        day = own if isinstance(own := dates.day(periods.bare(cell)), int) else first
        label = dates.iso(day + (last - first + 1) * (1 if later else -1))
        if records.period == "month":
            label = dates.iso(last + 1 if later else first - 1)[:7]
        said = f"the {records.period} {'after' if later else 'before'} {values.shown(cell)}"
        mend = {"correct": f"{table.headings[column.index]}={label}"}
        yield Choice(f'Count "{column.heading}" in {said}', mend)


def _weight(reading: Reading, column: Column, numbers: Numbers) -> Iterator[Choice]:
    """With no two rows for a centre and day, a log without ids may be a table of counts."""
    records = reading.records
    assert records is not None
    own, days = numbers[column][records.row], np.unique(records.last).astype(np.int64).tolist()
    screened = (headings.role(column.heading) or ("", 0))[1] >= headings.CONSENTED
    apart = 1 < len(own) == len(np.unique(records.centre * 10**7 + records.last))
    if not apart or (_is_known(reading, column) and not screened):
        return
    regular = len(days) > 1 and (records.period != "day" or periods.rhythm(days) != "day")
    like_counts = len(np.unique(records.centre)) == len(own) or np.median(own) <= 1 < own.max()
    if regular or (like_counts and rules.standing(reading.table) == rules.UNSAID):
        yield using("recruited", column)


def _gains(reading: Reading, column: Floats, in_all: bool) -> Floats | None:
    """What each period adds, if a column holds running totals or its heading says that it does."""
    if (records := reading.records) is None:
        return None
    totals = column[records.row]
    gains = running_totals.gains(records.centre, records.last, totals)
    running = in_all or running_totals.seem_running(records.centre, gains, totals - gains)
    return gains if running else None
