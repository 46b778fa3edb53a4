"""An unused column that could as well be the count, the date or the patient's id."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from recruitxl.errors import Choice
from recruitxl.reading.audit.evidence import Reading, accepting
from recruitxl.reading.cells import dates, headings, values
from recruitxl.reading.findings import Question
from recruitxl.reading.guess import vocabulary as known
from recruitxl.reading.shapes import per_period, running_totals
from recruitxl.reading.tables.locate import PART_OF_TIME
from recruitxl.reading.tables.table import Column, using
from recruitxl.trial import Floats

_EARLIER_YEARS = re.compile(r"^(?:(?:previous|prior|earlier) years|(?:brought|carried) \w+|b ?f)$")


def doubts(reading: Reading) -> Iterator[Question]:
    """A question for each column whose values could fill a role that the user has not named."""
    table = reading.table
    in_log = {"date": _date, "patient": _id, "recruited": _weight}
    kinds = in_log if reading.is_log else {"recruited": _count}
    for role, doubt in kinds.items():
        if role not in table.options.named:
            for column in table.unused():
                if not table.accepts(column.heading) and (found := doubt(reading, column)):
                    yield found


def _heading(reading: Reading, column: Column) -> str:
    own = column.index < len(reading.table.headings)
    return known.spaced(reading.table.full_heading(column.index)) if own else ""


def _count(reading: Reading, column: Column) -> Question | None:
    table, chosen = reading.table, reading.used("recruited")
    other = per_period.whole_numbers(column)
    own = reading.patients
    if other is None or not other.any() or (other == own).all():
        return None
    heading = _heading(reading, column)
    role, rank = headings.role(column.heading) or ("", 99)
    in_all, of_recruits = known.IN_ALL.search(heading), known.RECRUITS.search(heading)
    # "Since opening" reads like the heading of a date, but these are counts.
    role = "" if role == "opened" and in_all else role
    if role not in ("", "event", "recruited") or (role and rank >= headings.CONSENTED):
        return None
    rest = known.IN_ALL.sub("", heading)
    if chosen is None and known.EARLIER.search(heading) and not known.OTHER_NUMBERS.search(rest):
        return _brought_forward(reading, column, other)
    if chosen and not role and (found := _term(reading, chosen, column, other)):
        return found
    if not role and (known.OTHER_NUMBERS.search(rest) or PART_OF_TIME.search(heading)):
        return None
    more = {}
    if reading.records is not None and chosen is not None:
        centre, totals = reading.records.centre, other[reading.records.row]
        gains = running_totals.gains(centre, reading.records.last, totals)
        if in_all or running_totals.seem_running(centre, gains, totals - gains):
            more, other, own = {"cumulative": True}, gains, reading.records.count.astype(float)
            if (other == own).all():
                return None
    larger = bool((other >= own).all() or (more and other.sum() > own.sum()))
    mine = _heading(reading, chosen) if chosen else ""
    if chosen is None:
        # A grid, which may show only the last few months of this total.
        likely = larger and reading.records is not None
        likely = likely and (bool(in_all) or _moves_like_a_total(other, own, reading))
    elif role and rank < headings.VAGUE:
        # More are enrolled than randomised, but seldom twice as many.
        likely = larger and other.sum() > 2 * own.sum() and not known.IN_ALL.search(mine)
    elif of_recruits:
        likely = larger or table.rank("recruited") > 0 or other.sum() > 0.8 * own.sum()
    elif larger:
        likely = bool(in_all or role) or _moves_like_a_total(other, own, reading)
        likely = likely and not _is_explained(reading, column, other, own)
    else:
        close = not role and other.sum() > 0.8 * own.sum()
        likely = (close or table.rank("recruited") >= headings.VAGUE) and bool((other <= own).all())
    if not likely:
        return None
    if chosen is None:
        text = f'"{column.heading}" is more than the periods add up to. Are some missing?'
        as_read = accepting("Use the periods", column.heading)
    else:
        text = f'"{chosen.heading}" and "{column.heading}" differ. Which counts all the recruits?'
        as_read = using("recruited", chosen)
    return reading.doubt(table.about(text), [using("recruited", column, **more)], as_read)


def _term(reading: Reading, chosen: Column, column: Column, other: Floats) -> Question | None:
    """Patients of earlier years may have to be added to a count, or mistakes taken from it."""
    heading = _heading(reading, column)
    earlier = reading.records is None and _EARLIER_YEARS.search(heading)
    if earlier and not known.IN_ALL.search(_heading(reading, chosen)):
        sign, meaning, asked = "+", "Add them up", f'Does "{chosen.heading}" include these?'
    elif known.VOID.search(heading) and (other <= reading.patients).all():
        sign, meaning, asked = "-", "Take them off", f'Are they to come off "{chosen.heading}"?'
    else:
        return None
    text = reading.table.about(f'"{column.heading}" adds up to {other.sum():,.0f}. {asked}')
    both = Choice(meaning, {"columns": {"recruited": f"{chosen.heading} {sign} {column.heading}"}})
    return reading.doubt(text, [both], using("recruited", chosen))


def _brought_forward(reading: Reading, column: Column, other: Floats) -> Question | None:
    if not reading.table.periods or column.index > reading.table.periods[0]:
        return None
    text = (
        f'"{column.heading}" may hold {other.sum():,.0f} patients from before the first period. '
        "If so, head it with its own period, like Jan-Dec 2025."
    )
    return Question(reading.table.about(text), [accepting("Leave it out", column.heading)])


def _moves_like_a_total(other: Floats, own: Floats, reading: Reading) -> bool:
    """Targets are round or all alike, ids run in order, and neither is 0 before a centre opens."""
    if len(other) < 2 or len(np.unique(other)) < min(3, len(other)):
        return False
    if len(other) > 2 and ((other % 5 == 0).all() or (np.diff(other) == 1).all()):
        return False
    if reading.records is None:
        unopened = np.append(reading.trial.exposure, 0)[reading.centre] == 0
        if other[unopened].any():
            return False
    return bool(other.min() < 100 or other.max() > 2 * other.min() or other.sum() < 30 * own.sum())


def _is_explained(reading: Reading, column: Column, other: Floats, own: Floats) -> bool:
    """Whether a larger number is that of the screened, or the recruits with the screen failures."""
    rest = [
        numbers
        for each in reading.table.unused()
        if each.index != column.index
        and re.search(r"screen|fail|consent|eligib|declin", _heading(reading, each))
        and (numbers := per_period.whole_numbers(each)) is not None
        and len(numbers) == len(other)
    ]
    sums = [*rest, *(own + each for each in rest), own + sum(rest)]
    return any((each == other).all() for each in sums)


def _weight(reading: Reading, column: Column) -> Question | None:
    """With no ids and no two rows for a centre and day, mostly 1s may be each day's patients."""
    table, records = reading.table, reading.records
    if records is None or "patient" in {*table.used, *table.options.named}:
        return None
    if len(column.distinct) > 12 or (numbers := per_period.whole_numbers(column)) is None:
        return None
    heading, numbers = _heading(reading, column), numbers[records.row]
    if known.TRAIT.search(heading) or known.OTHER_NUMBERS.search(heading) or not len(numbers):
        return None
    days = np.unique(records.centre * 10**7 + records.last)
    if len(days) < len(numbers) or numbers.min() < 1 or not 0.5 < (numbers == 1).mean() < 1:
        return None
    if table.rank("date") != headings.VAGUE:
        return None
    text = f'"{column.heading}" is mostly 1. Is it the number of patients on each day?'
    each = accepting("Each row is one patient", column.heading)
    return reading.doubt(table.about(text), [using("recruited", column)], each)


def _date(reading: Reading, column: Column) -> Question | None:
    table, chosen, records = reading.table, reading.used("date"), reading.records
    if chosen is None or records is None or table.rank("date") == 0 or "visit" in table.used:
        return None
    heading = _heading(reading, column)
    if headings.role(column.heading) or not column.holds_dates():
        return None
    named = re.search(r"\b(rand|allocat)", heading) or (
        table.rank("date") >= headings.VAGUE and known.RECRUITS.search(heading)
    )
    if named and re.search(r"\b(plan|expect|sched|due|since|post|pre|window)", heading):
        return None
    if not named:
        if table.rank("date") < headings.VAGUE or known.OTHER_DATES.search(heading):
            return None
        # A later step that comes soon after, and that some people never reach.
        found = (dates.day(cell) or np.nan for cell in column.distinct)
        order = table.options.date_order or table.date_order or "dmy"
        days = (day.get(order, np.nan) if isinstance(day, dict) else day for day in found)
        wait = column.spread(days, float)[records.row] - records.first
        reached = wait[~np.isnan(wait)]
        if not len(wait) / 4 < len(reached) < len(wait) or reached.min() < 0 or reached.max() > 120:
            return None
    text = f'"{chosen.heading}" and "{column.heading}" differ. Which is the date of randomisation?'
    return reading.doubt(table.about(text), [using("date", column)], using("date", chosen))


def _id(reading: Reading, column: Column) -> Question | None:
    """Rows that share this column's value, and their centre or date too, may be one person."""
    table, chosen, records = reading.table, reading.used("patient"), reading.records
    assert records is not None
    role = (headings.role(column.heading) or ("",))[0]
    role = "patient" if column.index in (i for _, i in table.roles.get("patient", ())) else role
    if role not in ("", "patient") or len(column.distinct) == len(table) or column.holds_dates():
        return None
    if chosen is not None and table.rank("patient") == 0:
        return None
    filled = ~column.each(values.is_missing)[records.row]
    value, centre = column.codes[records.row][filled], records.centre[filled]
    people = np.unique(value * (centre.max(initial=0) + 1) + centre, return_inverse=True)[1]
    size, distinct = people.max(initial=-1) + 1, len(np.unique(value))
    repeats = len(people) - size
    if not repeats or 2 * filled.sum() < len(filled) or distinct < 3:
        return None
    if any(re.fullmatch(r"\d+[.,]\d\d?", values.text(cell)) for cell in column.distinct[:20]):
        return None
    heading = _heading(reading, column)
    like_id = role or re.search(r"\b(id|mrn|nhs|patient|subject|participant|name)\b", heading)
    if known.TRAIT.search(heading) and not like_id:
        return None
    dated = len(np.unique(people * 10**7 + records.last[filled].astype(np.int64))) - size
    # By chance, people who share an age or initials come from any centre on any day.
    scattered = size - distinct
    same_day = dated <= repeats // 10 and (scattered <= repeats or repeats >= size / 2)
    nested = not scattered and distinct > 2 * len(np.unique(centre)) and 12 * size > len(people)
    coded = like_id or all(re.search(r"\d", values.text(c)) for c in column.distinct[:20] if c)
    if not (same_day or (nested and coded and (chosen is None or repeats >= size / 2))):
        return None
    text = (
        f'"{column.heading}" repeats: {len(people):,} rows were counted, and it has {size:,} '
        "different values in them. Is it the patient's id?"
    )
    once = Choice("Count each of its values once", {"columns": {"patient": column.heading}})
    return reading.doubt(table.about(text), [once], accepting("Count every row", column.heading))
