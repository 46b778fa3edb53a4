"""Say what a table lacks, and offer the columns that could supply it, ranked by their values."""

from __future__ import annotations

import re
from collections.abc import Iterator
from copy import copy

import numpy as np

from recruitxl import words
from recruitxl.errors import Choice, InputError
from recruitxl.reading.cells import dates, headings, values
from recruitxl.reading.cells.periods import is_period
from recruitxl.reading.findings import Question
from recruitxl.reading.formats.packed import factorise
from recruitxl.reading.guess import rules
from recruitxl.reading.guess import vocabulary as known
from recruitxl.reading.tables import columns, filters, implied
from recruitxl.reading.tables.table import Column, Table, adding, naming, summing, using
from recruitxl.trial import Ints

_PLACE = re.compile(
    r"site|cent(?!il)|ctr|zentr|hosp(?!itali[sz])|hopital|clin(?!ical)|klin|inst(?!r|an)|facilit"
    r"|locat|unit|ward|practice|dag|access|village|cluster|school|city|town|district|region|countr"
)
_ID = re.compile("(id|no|num|number|code)$", re.I)
_DECIMAL = re.compile(r"-?\d+[.,]\d*[1-9]\d*")
_DATED = re.compile(r"date|dat$|dt[cm]?$|datum|fecha|day|time")
ONE_CENTRE = Choice("All rows are one centre", {"columns": {"centre": implied.ONE_CENTRE}})


def lacking(table: Table) -> InputError:
    """The error that says what a table lacks: a question, where something could supply it."""
    if not table.has("centre") and not (table.has("opened") and table.header.score > 1):
        likely, unlikely = centres(table)
        timed = table.periods or any(map(table.has, ("date", "month", "week"))) or _dates(table)
        choices = [*likely, *[ONE_CENTRE] * bool(timed), *unlikely]
        return _asking(table.lacking("the centre", "centre", "Centre"), choices)
    monthly = [h for h in table.headings if {*re.findall(r"\w+", h.lower())} & {*dates.MONTHS}]
    if len(monthly) > 1 and (unread := [h for h in monthly if not is_period(h)]):
        return InputError(
            table.about(
                f"{values.shown(unread[0])} has no year, or is not a month or week that can be "
                "read. Head the columns like Jan 2026, or like w/c 5 Jan 2026."
            )
        )
    if table.has("patient", 4) or (table.has("patient") and not table.has("opened")):
        error = table.lacking("the date of randomisation", "date", "Randomised")
        return _asking(error, joining_dates(table))
    single = table.has("centre") and len(table.first("centre").distinct) == len(table)
    if table.has("recruited") and single:
        error = table.lacking("each centre's opening date", "opened", "Opened")
        return _asking(error, [using("opened", column) for column in _dates(table)])
    if table.has("recruited"):
        error = table.lacking("each count's period, or each centre's opening", "date", "Date")
        return _asking(error, [using("date", column) for column in _dates(table)])
    if any(map(table.has, ("opened", "exposure", "planned", "month", "week"))):
        error = table.lacking("the number recruited", "recruited", "Recruited")
        return _asking(error, counts(table) + ([] if table.has("opened") else joining_dates(table)))
    what = "each patient's date of randomisation, or each centre's count"
    error = table.lacking(what, "date", "Randomised")
    error = InputError(error.message, " For a count, that is ", naming("recruited"), ".")
    return _asking(error, joining_dates(table) or counts(table))


def refuse_empty_date(table: Table) -> None:
    """An empty column of dates never wins over one that is filled, unless the user names it."""
    empty = all(table.column(index).is_empty() for index in table.best("date"))
    others = empty and table.has("date") and not table.has("date", 0) and joining_dates(table)
    if others:
        when = table.first("date")
        nobody = using("date", when)._replace(meaning="Nobody has been recruited yet")
        text = table.about(f'"{when.heading}" is empty. Which date makes someone a recruit?')
        raise Question(text, [*others[:8], nobody], of_total=True)


def _asking(error: InputError, choices: list[Choice]) -> InputError:
    return Question(error.message, choices[:9], of_total=True) if choices else error


def counts(table: Table) -> list[Choice]:
    """The columns of whole numbers, those that speak of recruits first; and perhaps their sum."""

    def rank(column: Column) -> tuple[bool, bool]:
        heading = known.spaced(column.heading)
        return not known.RECRUITS.search(heading), bool(known.OTHER_NUMBERS.search(heading))

    own = [c for c in table.unused() if c.sample() and columns.whole_numbers(c) is not None]
    own = [c for c in own if c.index not in (*table.best("centre"), *table.best("year"))]
    # Each recruit is under one present state, such as active, completed or withdrawn.
    states = [column for column in own if known.JOINED.match(known.spaced(column.heading))]
    sums = [summing(states)] if len(states) > 1 else adding(own)
    return [using("recruited", column) for column in sorted(own, key=rank)[:6]] + sums


def _dates(table: Table) -> list[Column]:
    """The columns that could date entry: the best named first, then the fullest and earliest."""

    def holds_days(column: Column) -> bool:
        named = _DATED.search(headings.squashed(column.heading)) or _rank(column) < headings.VAGUE
        dated = [
            ((named or values.number(cell) is None) and is_period(cell))
            or (named and any(dates.decoded(cell, how) for how in dates.CODINGS))
            for cell in column.sample(20)
        ]
        return 2 * sum(map(bool, dated)) > len(dated)

    def order(column: Column) -> tuple[float, int, float]:
        days = np.append(columns.rough_days(table, column), np.inf)
        return _rank(column), int(column.blank().sum()), float(np.nanmin(days))

    own = (c for c in table.columns() if not re.search("birth|dob|brth", c.heading, re.I))
    return sorted(filter(holds_days, own), key=order)


def _rank(column: Column) -> float:
    heading = known.spaced(column.heading)
    if (rank := headings.date_rank(column.heading)) is not None:
        return rank
    if re.search(r"consent|\bicf?\b|rfic|baseline|entry|start|admi", heading):
        return headings.CONSENTED
    return headings.SCREENED + bool(known.OTHER_DATES.search(heading)) - 0.5


def joining_dates(table: Table) -> list[Choice]:
    """The dates that could make someone a recruit. The likeliest comes with its rival rules."""
    if not (dated := _dates(table)):
        return []
    first, *others = (using("date", column) for column in dated[:6])
    supposed = copy(table)
    supposed.roles = table.roles | {"date": [(-1, dated[0].index)]}
    said = rules.UNSAID if _rank(dated[0]) >= headings.VAGUE else rules.standing(supposed)
    if said == rules.RANDOMISED:
        return [first, *others]
    rivals, plain = rules.rivals(supposed, ~dated[0].blank(), said)
    narrowed = [
        Choice(
            first.meaning + ("" if n == plain else f", for t{rule.meaning[1:]}"),
            {**first.options, **rule.options},
        )
        for n, rule in enumerate(rivals)
        if n <= max(plain, 3)
    ]
    return [*(narrowed[: plain + 1] or [first]), *others[:2], *narrowed[plain + 1 :], *others[2:]]


def centres(table: Table) -> tuple[list[Choice], list[Choice]]:
    """The columns and parts of an id that could give the centre: the likely, and the others."""
    parts = list(_parts_of_ids(table))

    def merit(column: Column) -> tuple[bool, bool, bool, float]:
        """Whether it is headed like a place, is in the id and is a column; and its staggering."""
        in_id = any(np.array_equal(column.codes, part.codes) for part in parts)
        own = column not in parts
        return own and _is_place(column), in_id, own, _staggering(column.codes)

    merits = {column: merit(column) for column in (*_labels(table), *parts)}
    ranked = sorted(merits, key=merits.__getitem__, reverse=True)[:12]
    likely: list[Choice] = []
    unlikely: list[Choice] = []
    for place, column in enumerate(ranked):
        # Of those that group the rows alike, one is enough.
        if not any(np.array_equal(column.codes, other.codes) for other in ranked[:place]):
            size = words.count(len(np.unique(column.codes[~column.blank()])), "centre")
            meaning = f'Use "{column.heading}", which gives {size}'
            placed, in_id, _, staggering = merits[column]
            kind = likely if placed or in_id or (staggering > 10 and len(table) > 30) else unlikely
            kind.append(using("centre", column)._replace(meaning=meaning))
    return likely[:5], unlikely[:3]


def _is_place(column: Column) -> bool:
    return _PLACE.search(headings.squashed(column.heading)) is not None


def _labels(table: Table) -> Iterator[Column]:
    """The columns of labels. In a log they must be shared, or they could be patients' ids."""
    taken = {index for own in table.roles.values() for _, index in own} | {*table.periods}
    logged = table.has("date", 99) or table.has("patient")
    single = not logged and (table.has("recruited") or table.has("opened") or table.periods)
    for column in table.columns():
        sample, size = column.sample(20), len(column.distinct)
        measured = any(is_period(c) or _DECIMAL.fullmatch(values.text(c)) for c in sample)
        flag = known.answers(column.distinct) and not any(map(values.number, sample))
        if column.index in taken or not sample or measured or flag:
            continue
        column = filters.by_patient(table, column)
        if _is_place(column):
            fits = bool(single) or size < 0.9 * len(table)
        else:
            fits = size > 1 and bool(single or 2 * size <= len(table))
            fits &= bool(column.blank().mean() < 0.5)
            fits &= not re.search(r"status|\bage|arm|sex|gender", column.heading, re.I)
            fits &= not (
                table.has("patient", 2) and column.varies_within(table.first("patient").codes)
            )
        if fits:
            yield column


def _parts_of_ids(table: Table) -> Iterator[Column]:
    """The implied columns of centres, such as the 103 of X1-103-001 or of 103001."""
    ids = [table.column(index) for _, index in sorted(table.roles.get("patient", ()))]
    for column in (*ids, *(each for each in table.spare() if _ID.search(each.heading)))[:4]:
        most = min(max(map(len, map(implied.parts, column.distinct[:500])), default=0), 9)
        names = [*(f"part {n}" for n in range(1, most)), *(f"parts 1-{n}" for n in range(2, most))]
        names += [f"without its last {n}" for n in _serial_lengths(column)[:1]]
        for name in (f"{column.heading} ({each})" for each in names):
            part = Column(column.index, name, *factorise(implied.centres_named(table, name) or []))
            if 1 < len(part.distinct) <= len(column.distinct) / 2:
                yield part


def _serial_lengths(column: Column) -> list[int]:
    """How many of an id's last digits may number patients: most centres then start near 1."""
    ids = [text for text in map(values.text, column.distinct) if re.search(r"[0-9]{4}$", text)]
    shares = {}
    for length in (4, 3, 2):
        firsts: dict[str, int] = {}
        for own in ids:
            firsts[own[:-length]] = min(firsts.get(own[:-length], 10**4), int(own[-length:]))
        if len(firsts) > 1 and "" not in firsts:
            shares[length] = np.mean([first < 10 for first in firsts.values()])
    return sorted((n for n in shares if shares[n] > 0.5), key=lambda n: -shares[n])


def _staggering(codes: Ints) -> float:
    """The F ratio of the rows' order between labels. Centres differ in it, and traits do not."""
    order = np.arange(len(codes)) - (len(codes) - 1) / 2
    sizes = np.maximum(np.bincount(codes), 1)
    between = (np.bincount(codes, order) ** 2 / sizes).sum()
    within = (order**2).sum() - between + 1
    return float(between / max(len(sizes) - 1, 1) / within * (len(codes) - len(sizes) + 1))
