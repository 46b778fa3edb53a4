"""An unused column of numbers that would give another total, unless arithmetic explains it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import combinations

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
from recruitxl.reading.tables.table import Column, using
from recruitxl.trial import Floats

_EARLIER_YEARS = re.compile(r"^(?:(?:previous|prior|earlier) years|(?:brought|carried) \w+|b ?f)$")
_MISTAKES = re.compile("in error|mistake|duplicate|deleted|void")
_SUMMARY = re.compile(r"\bq[1-4]\b|quarter|ytd|\bsum\b|total|\b(19|20)\d\d$")


def doubts(reading: Reading) -> Iterator[Question]:
    """One question about all such columns, unless the user or a layout has named the count."""
    table = reading.table
    if "recruited" in table.options.named or table.has("recruited", 0):
        return
    if reading.is_log and (table.options.layout or "patient" in table.options.named):
        return
    if reading.is_log and "patient" in table.used and table.rank("patient") < headings.VAGUE:
        return
    numbers = {
        column: own
        for column in table.unused()
        if (own := columns.whole_numbers(column)) is not None and own.any()
    }
    chosen, choices, names = table.taken("recruited"), [], []
    for column in numbers:
        if table.accepts(column.heading) or (numbers[column] == reading.patients).all():
            continue
        kind = _weight if reading.is_log else _count if chosen or not table.periods else _period
        if own_choices := list(kind(reading, column, numbers)):
            choices += own_choices
            names.append(column.heading)
    if chosen and not reading.is_log and (states := _present_states(reading, chosen, numbers)):
        choices.append(Choice("Add them up", {"columns": {"recruited": " + ".join(states)}}))
        names += states[1:]
    if not choices:
        return
    shown = listing(map(values.shown, dict.fromkeys(names)))
    if reading.is_log:
        text = f"{shown} may count each row's patients. Does it?"
        as_read = accepting("Each row is one patient", *names)
    elif chosen is None:
        text = f"{shown} holds numbers that no period explains, under a heading that names none."
        as_read = accepting("Leave it out, and use the periods", *names)
    else:
        text = f'"{chosen.heading}" does not explain {shown}. What counts all the recruits?'
        as_read = using("recruited", chosen)
    yield reading.doubt(table.about(text), choices[:8], as_read)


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
    """Targets are round or all alike, ids run in order, and neither is 0 before a centre opens."""
    patterned = (other % 5 == 0).all() or (np.diff(other) == 1).all() or len({*other}) == 1
    unopened = np.append(reading.trial.exposure, 0)[reading.centre] == 0
    return bool(
        (len(other) > 2 and patterned) or (reading.records is None and other[unopened].any())
    )


def _adds_up(total: Floats, parts: list[Floats]) -> bool:
    """Whether some of the `parts` add up to `total`."""
    some = (each for size in (1, 2, 3) for each in combinations(parts[:15], size))
    return any(np.array_equal(sum(each), total) for each in (*some, parts) if each)


def _count(reading: Reading, column: Column, numbers: dict[Column, Floats]) -> Iterator[Choice]:
    """What a column beside the count could be: the whole of it, or a term to add or take off."""
    table, own, other = reading.table, reading.patients, numbers[column]
    chosen, heading = table.taken("recruited"), _heading(reading, column)
    if chosen is None:
        return
    role = headings.role(column.heading)
    in_all, mine = known.IN_ALL.search(heading), known.IN_ALL.search(_heading(reading, chosen))
    if reading.records is None and _EARLIER_YEARS.search(heading) and not mine:
        yield Choice(
            "Add them up", {"columns": {"recruited": f"{chosen.heading} + {column.heading}"}}
        )
        return
    if _MISTAKES.search(heading) and (other <= own).all():
        yield Choice(
            "Take them off", {"columns": {"recruited": f"{chosen.heading} - {column.heading}"}}
        )
        return
    if _is_known(reading, column) or (PART_OF_TIME.search(heading) and not in_all):
        return
    more, of_recruits = {}, known.RECRUITS.search(heading)
    if (records := reading.records) is not None:
        totals = other[records.row]
        gains = running_totals.gains(records.centre, records.last, totals)
        if in_all or running_totals.seem_running(records.centre, records.last, totals):
            more, other, own = {"cumulative": True}, gains, records.count.astype(float)
    larger = bool((other >= own).all() or (more and other.sum() > own.sum()))
    rest = {c: n for c, n in numbers.items() if c is not column and len(n) == len(other)}
    if (other == own).all():
        return
    if len({*own}) == 1 < len(own) and other.sum() == own[0]:
        # The whole trial's total is repeated on each row.
        unexplained = True
    elif role and role[0] in ("event", "recruited") and role[1] < headings.VAGUE:
        # More are enrolled than randomised, but seldom twice as many.
        unexplained = larger and other.sum() > 2 * own.sum() and not mine
    elif larger:
        failures = [
            n
            for c, n in rest.items()
            if re.search("screen|fail|consent|eligib|declin", _heading(reading, c))
        ]
        unexplained = bool(of_recruits) or not (
            (failures and (_adds_up(other, failures) or _adds_up(other - own, failures)))
            or (not (in_all or role or more) and _is_no_count(reading, other))
        )
    else:
        # A part of the randomised is no rival. Any other part may be the randomised.
        part = (other <= own).all() and not _adds_up(own - other, [*rest.values()])
        unexplained = bool(of_recruits or part) and (
            table.rank("recruited") > 0 or not (other <= own).all()
        )
        unexplained &= bool(of_recruits) or not _is_no_count(reading, numbers[column])
    if unexplained:
        yield using("recruited", column, **more)


def _present_states(reading: Reading, chosen: Column, numbers: dict[Column, Floats]) -> list[str]:
    """The headings to add up, if "Enrolled" may count only those who are still in the trial."""
    own, heading = reading.patients, known.spaced(chosen.heading)
    done = {c: n for c, n in numbers.items() if known.FINISHED.match(known.spaced(c.heading))}
    rest = [n for column, n in numbers.items() if column not in done]
    gone = sum(done.values(), np.zeros(len(own)))
    if not done or reading.records or (gone == own).all() or _adds_up(own - gone, rest):
        return []
    # Those who completed, and those who left early, are different people.
    both = len({known.spaced(column.heading)[:4] in ("comp", "fini") for column in done}) > 1
    in_all = "rand" in heading or known.IN_ALL.search(heading)
    too_few = any((n > own).any() for n in (*done.values(), *[gone] * both))
    return [c.heading for c in (chosen, *done)] if too_few or (both and not in_all) else []


def _period(reading: Reading, column: Column, numbers: dict[Column, Floats]) -> Iterator[Choice]:
    """What a column beside a grid's periods could be: another period, or the whole count."""
    table, records, other = reading.table, reading.records, numbers[column]
    if records is None or len(records.count) != len(table) * len(table.periods):
        return
    heading, size = _heading(reading, column), len(table.periods)
    dated = {*heading.split()} & {*dates.MONTHS} and not NOT_RECRUITS.search(heading)
    in_all, earlier = known.IN_ALL.search(heading), known.EARLIER.search(heading)
    running = np.pad(records.count.reshape(-1, size).cumsum(1), ((0, 0), (1, 0)))
    # A subtotal adds up a run of periods.
    runs = (running[:, n + 2 :] - running[:, [n]] for n in range(size))
    if not dated and (
        _is_known(reading, column)
        or any((sums == other[:, None]).all(0).any() for sums in runs)
        or (not in_all and _is_no_count(reading, other))
    ):
        return
    if (other >= reading.patients).all() and not (dated or earlier or table.options.layout):
        yield using("recruited", column)._replace(meaning=f'Use "{column.heading}" alone')
    beside = {column.index - 1, column.index + 1} & {*table.periods}
    if dated or earlier or (beside and not in_all and not _SUMMARY.search(heading)):
        before = int(np.searchsorted(table.periods, column.index))
        near = max(before - 1, 0)
        later = bool(before) == (records.first[size - 1] >= records.first[0])
        cell, length = (
            table.header.cells[table.periods[near]],
            records.last[near] - records.first[near] + 1,
        )
        # A week is headed by its first day or by its last, like its neighbour.
        day = own if isinstance(own := dates.day(periods.bare(cell)), int) else records.first[near]
        label = dates.iso(day + (length if later else -length))
        if records.period == "month":
            label = dates.iso(records.last[near] + 1 if later else records.first[near] - 1)[:7]
        said = f"the {records.period} {'after' if later else 'before'} {values.shown(cell)}"
        mend = {"correct": f"{table.headings[column.index]}={label}"}
        yield Choice(f'Count "{column.heading}" in {said}', mend)


def _weight(reading: Reading, column: Column, numbers: dict[Column, Floats]) -> Iterator[Choice]:
    """With no two rows for a centre and day, a log without ids may be a table of counts."""
    table, records = reading.table, reading.records
    assert records is not None
    screened = (headings.role(column.heading) or ("", 0))[1] >= headings.CONSENTED
    if (_is_known(reading, column) and not screened) or "numbering" in table.used:
        return
    if (
        len(np.unique(records.centre * 10**7 + records.last)) < len(records.row)
        or len(records.row) < 2
    ):
        return
    days = np.unique(records.last).astype(np.int64).tolist()
    regular = len(days) > 1 and (records.period != "day" or periods.rhythm(days) != "day")
    unsaid = rules.standing(table) == rules.UNSAID
    one_each = len(np.unique(records.centre)) == len(records.row)
    own = numbers[column][records.row]
    if regular or (unsaid and (one_each or (np.median(own) <= 1 < own.max()))):
        yield using("recruited", column)
