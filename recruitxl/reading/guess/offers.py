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
from recruitxl.reading.tables.table import Column, Table, adding, naming, using
from recruitxl.trial import Ints

_PLACE = re.compile(
    r"site|cent(?!il)|ctr|zentr|hosp(?!itali[sz])|hopital|clin(?!ical)|klin|inst(?!r|an)|facilit|locat|unit|ward"
    r"|practice|dag|access|village|cluster|school|city|town|district|region|countr|invid"
)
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
    if (
        empty
        and table.has("date")
        and not table.has("date", 0)
        and (others := joining_dates(table))
    ):
        when = table.first("date")
        nobody = using("date", when)._replace(meaning="Nobody has been recruited yet")
        text = table.about(f'"{when.heading}" is empty. Which date makes someone a recruit?')
        raise Question(text, [*others[:8], nobody], of_total=True)


def _asking(error: InputError, choices: list[Choice]) -> InputError:
    return Question(error.message, choices[:9], of_total=True) if choices else error


def counts(table: Table) -> list[Choice]:
    """The columns of whole numbers, those that speak of recruits first; and perhaps their sum."""
    own = [*table.spare(), *(table.column(i) for _, i in table.roles.get("recruited", ()))]
    own = [c for c in own if not c.is_empty() and columns.whole_numbers(c) is not None]
    own.sort(
        key=lambda column: known.OTHER_NUMBERS.search(known.spaced(column.heading)) is not None
    )
    own.sort(key=lambda column: not known.RECRUITS.search(known.spaced(column.heading)))
    return [using("recruited", column) for column in own[:6]] + adding(own)


def _dates(table: Table) -> list[Column]:
    """The columns that could date entry: the best named first, then the fullest and earliest."""

    def holds_days(column: Column) -> bool:
        sample = [cell for cell in column.distinct[:20] if not values.is_missing(cell)]
        named = _DATED.search(headings.squashed(column.heading)) or _rank(column) < headings.VAGUE
        if column.holds_dates() or not named:
            return column.holds_dates()
        dated = (
            dates.day(c) or dates.month(c) or any(dates.decoded(c, how) for how in dates.CODINGS)
            for c in sample
        )
        return 2 * sum(map(bool, dated)) > len(sample)

    def first_day(column: Column) -> int:
        days = map(dates.day, column.distinct[:200])
        return min((min(d.values()) if isinstance(d, dict) else d for d in days if d), default=0)

    own = (table.column(i) for i in range(min(len(table.labels), len(table.headings) + 20)))
    own = (c for c in own if not re.search("birth|dob|brth", c.heading, re.I))
    return sorted(filter(holds_days, own), key=lambda c: (_rank(c), c.blank().sum(), first_day(c)))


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
    single = not (table.has("date", 99) or table.has("patient"))
    candidates = [(c.heading, filters.by_patient(table, c)) for c in _labels(table, single)]
    parts = list(_parts_of_ids(table))
    ranked = []
    for name, column in (*candidates, *parts):
        size = len(column.distinct)
        placed = bool(_PLACE.search(headings.squashed(column.heading)))
        nested = any(
            size == len(p.distinct) and not p.varies_within(column.codes) for _, p in parts
        )
        moves = table.has("patient") and not table.first("patient").blank().any()
        moves = moves and column.varies_within(table.first("patient").codes)
        if placed or (size > 1 and not (moves and table.rank("patient") < 2)):
            merit = (placed, nested, name == column.heading, _staggering(column.codes))
            meaning = (
                f'Use "{name}", which gives {words.count(size - column.blank().any(), "centre")}'
            )
            ranked.append((merit, column, Choice(meaning, {"columns": {"centre": name}})))
    ranked.sort(key=lambda each: each[0], reverse=True)
    # Of those that group the rows alike, one is enough.
    kept = [
        (any(merit[:2]) or (merit[3] > 10 and len(table) > 30), choice)
        for n, (merit, column, choice) in enumerate(ranked[:12])
        if not any(np.array_equal(column.codes, c.codes) for _, c, _ in ranked[:n])
    ]
    return [c for likely, c in kept if likely][:5], [c for likely, c in kept if not likely][:3]


def _labels(table: Table, single: bool) -> Iterator[Column]:
    """The columns of labels that rows share, or if `single` need not. None may be patients' ids."""
    taken = {index for own in table.roles.values() for _, index in own} | {*table.periods}
    single = single and (table.has("recruited") or len(table.periods) > 1 or table.has("opened"))
    for index in range(min(len(table.labels), len(table.headings) + 20)):
        column = table.column(index)
        sample = [cell for cell in column.distinct[:20] if not values.is_missing(cell)]
        placed = _PLACE.search(headings.squashed(column.heading))
        if (
            index not in taken
            and sample
            and (single or len(column.distinct) <= len(table) / (1.1 if placed else 2))
            and not any(
                is_period(c) or re.fullmatch(r"-?\d+[.,]\d*[1-9]\d*", values.text(c))
                for c in sample
            )
            and not (
                known.answers(column.distinct)
                and not (placed and values.number(sample[-1]) is not None)
            )
            and (placed or column.blank().mean() < 0.5)
            and (placed or not re.search(r"status|\bage|arm|sex|gender", column.heading, re.I))
        ):
            yield column


def _parts_of_ids(table: Table) -> Iterator[tuple[str, Column]]:
    """The implied columns of centres, such as the 103 of X1-103-001 or of 103001."""
    own = [index for _, index in sorted(table.roles.get("patient", ()))]
    own += [
        c.index for c in table.spare() if re.search("(id|no|num|number|code)$", c.heading, re.I)
    ]
    for column in (table.column(index) for index in own[:4]):
        most = max((len(implied.parts(cell)) for cell in column.distinct[:500]), default=0)
        names = [f"part {n}" for n in range(1, min(most, 9))]
        names += [f"parts 1-{n}" for n in range(2, len(names) + 1)]
        names += [f"without its last {n}" for n in _serial_lengths(column)[:1]]
        seen = []
        for name in (f"{column.heading} ({each})" for each in names):
            distinct, codes = factorise(implied.centres_named(table, name) or [])
            if 1 < len(distinct) <= len(column.distinct) / 2 and codes.tolist() not in seen:
                seen.append(codes.tolist())
                yield name, Column(column.index, "", distinct, codes)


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
