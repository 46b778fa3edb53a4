"""A date far from all the rest, a name one slip from another, and a centre that is only a test."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from itertools import combinations

import numpy as np

from recruitxl import words
from recruitxl.errors import Choice, Message, Use
from recruitxl.reading.audit.evidence import Reading, accepting
from recruitxl.reading.cells import dates, values
from recruitxl.reading.findings import Question, listing
from recruitxl.reading.guess.vocabulary import spaced
from recruitxl.reading.records import centres
from recruitxl.reading.tables import filters
from recruitxl.reading.tables.table import Column, Table
from recruitxl.trial import Floats, Ints

_TEST = re.compile(r"test|testing|training|demo|dummy|uat|sandbox")
_GENERIC = {"the", "hospital", "hosp", "site", "centre", "center", "clinic", "nhs", "trust"}
_KINDS = {"royal", "general", "infirmary", "university", "teaching", "district", "medical"}
_FILLER = re.compile(r"site|cent(re|er)|hospital|clinic|dag|only|do|not|use|z+|x+|[a-z]|\d+")


def doubts(reading: Reading) -> Iterator[Question]:
    """A question for each stray."""
    _note_groups(reading)
    yield from _test_sites(reading)
    yield from _slips(reading)
    yield from _out_of_order(reading)
    yield from _far_patients(reading)
    yield from _far_openings(reading)


def _note_groups(reading: Reading) -> None:
    names = tuple(group.name for group in reading.trial.groups)
    if alike := [f'"{names[one]}" / "{names[other]}"' for one, other, _ in _alike(names)]:
        reading.table.findings.note(
            f"Alike, but read as different groups: {listing(alike, 5)}. If two are one, spell "
            "them the same."
        )


def _test_sites(reading: Reading) -> Iterator[Question]:
    def is_test(name: str) -> bool:
        parts = [p for p in re.findall(r"\d+|[a-z]+", spaced(name)) if not _FILLER.fullmatch(p)]
        return bool(parts) and all(map(_TEST.fullmatch, parts))

    table, column = reading.table, reading.table.taken("centre")
    names = [name for name in reading.trial.names if _TEST.search(name.lower()) and is_test(name)]
    if column and 0 < 2 * len(names) <= len(reading.trial) and not table.accepts(*names):
        text = table.about(
            f"{listing(map(values.shown, names))} is named like a test site. Is it one?"
        )
        leave = filters.keeping("Leave it out", column, names, equal=False)
        yield reading.doubt(text, [leave], accepting("Count it as a centre", *names))


def _slips(reading: Reading) -> Iterator[Question]:
    """With no list to check them against, a slip in typing would add a centre."""
    table, trial = reading.table, reading.trial
    if reading.listed or table.periods:
        return
    if reading.records is None:
        yield from _twins(reading)
        return
    known = reading.centre >= 0
    rows = np.bincount(reading.centre[known], reading.patients[known] > 0, len(trial))
    opened = np.where(trial.first_recruits > 0, np.nan, trial.start)
    alike = []
    for one, other, same_letters in _alike(trial.names):
        rare, usual = sorted((one, other), key=lambda c: (rows[c], -c))
        wrong, right = trial.names[rare], trial.names[usual]
        if abs(opened[rare] - opened[usual]) > 0 or table.accepts(wrong):
            continue
        if _told_apart(reading, rare, usual):
            continue
        padded = re.sub(r"\b0+", "", wrong) == re.sub(r"\b0+", "", right)
        seldom = rows[rare] <= max(2, rows[usual] / 3)
        if not padded and rows[usual] > 1 and (same_letters or seldom):
            place = table.where(table.place(int((reading.centre == rare).argmax())))
            text = f'{place}: "{wrong}" is one slip from "{right}". Are they the same centre?'
            merge = Choice(f"One centre, of {len(trial) - 1:,}", {"correct": f"{wrong}={right}"})
            apart = accepting(f"Two centres, of {len(trial):,}", wrong)
            yield reading.doubt(text, [merge], apart, of_total=False)
        else:
            alike.append(" / ".join(f'"{trial.names[c]}"' for c in sorted((one, other))))
    if alike:
        table.findings.note(
            f"Alike, but read as different centres: {listing(alike, 5)}. If two are one, add "
            + Message(Use("correct", "WRONG=RIGHT"), ".")
        )


def _twins(reading: Reading) -> Iterator[Question]:
    """In a centre table, two names a slip apart that have the same opening and count."""
    table, trial, column = reading.table, reading.trial, reading.table.taken("centre")
    rows = np.column_stack([trial.start, trial.recruited])[trial.recruited > 0]
    if column is None or len(np.unique(rows, axis=0)) == len(rows):
        return
    for one, other, _ in _alike(trial.names):
        first, second = trial.names[one], trial.names[other]
        same = trial.start[one] == trial.start[other]
        same &= 0 < trial.recruited[one] == trial.recruited[other]
        if same and not table.accepts(second) and not re.search(r"\d", second):
            text = f'"{second}" is one slip from "{first}", and has its figures. Is it a repeat?'
            leave = filters.keeping("Leave it out", column, [second], equal=False)
            yield reading.doubt(table.about(text), [leave], accepting("Two centres", second))


def _alike(names: tuple[str, ...]) -> Iterator[tuple[int, int, bool]]:
    """The pairs that have the same letters and numbers, or nearly."""
    same, near = defaultdict(list), defaultdict(set)
    short: defaultdict[str, list[tuple[int, str]]] = defaultdict(list)
    long: defaultdict[str, list[tuple[int, str]]] = defaultdict(list)
    for place, name in enumerate(names):
        parts = [part.lstrip("0") for part in re.findall(r"\d+|[^\W\d]+", spaced(name))]
        key = "".join(f"<{part}>" if not part.isalpha() else part for part in parts)
        same[key].append(place)
        words_alone = re.findall(r"\w+", spaced(re.sub(r"\(\D*\)", "", name)))
        near["", " ".join(w for w in words_alone if w not in _GENERIC), "*"].add((place, key))
        # "Leeds" may be short for "Leeds General", though "Leeds Royal" is not.
        telling = [w for w in words_alone if w not in _GENERIC and w not in _KINDS]
        (long if _KINDS & {*words_alone} else short)[" ".join(telling)].append((place, key))
        for n, part in enumerate(parts):
            # A short word, such as the B of "Site B", is meant to differ.
            if part.isalpha() and 3 < len(part) < 30:
                before, after = " ".join(parts[:n]), " ".join(parts[n + 1 :])
                for cut in range(len(part) + 1):
                    near[before, part[:cut] + part[cut + 1 :], after].add((place, key))
    for town, full in long.items():
        if town and len(full) == len(short[town]) == 1:
            near["", town, "+"] = {*full, *short[town]}
    for group in same.values():
        yield from ((group[0], other, True) for other in group[1:])
    pairs = {
        pair for group in near.values() if len(group) < 4 for pair in combinations(sorted(group), 2)
    }
    yield from ((a, b, False) for (a, one), (b, two) in sorted(pairs) if one != two)


def _told_apart(reading: Reading, one: int, other: int) -> bool:
    """Whether another column of the centres, such as their codes, shows that they are two."""
    for _, index in reading.table.roles["centre"]:
        column = reading.table.column(index)
        if column.heading != reading.table.used["centre"]:
            held = [{*column.codes[reading.centre == c].tolist()} for c in (one, other)]
            if not held[0] & held[1]:
                return True
    return False


def _far(days: Floats, least: float) -> Iterator[tuple[Ints, float]]:
    """The one or two places at either end that a long gap parts from the rest, and that gap."""
    for sign in (1, -1):
        ends = np.sort(sign * days)[:13]
        for size in (1, 2):
            rest = ends[size:]
            if len(rest) < 4:
                break
            gap, spacing = rest[0] - ends[size - 1], (rest[-1] - rest[0]) / (len(rest) - 1)
            if gap > least and (gap > 15 * spacing or gap > max(3 * 365, 4 * spacing)):
                yield np.flatnonzero(sign * days <= ends[0]), sign * (rest[0] - ends[0])
                break


def _out_of_order(reading: Reading) -> Iterator[Question]:
    """In a log that is kept in order of date, a date that would be in order in another year."""
    records, column = reading.records, reading.table.taken("date")
    if records is None or column is None or not reading.is_log or records.period != "day":
        return
    days, moves = records.first, np.diff(records.centre) != 0
    if len(days) < 10 or (np.diff(days) < 0).mean() > 0.2:
        return
    before, own, after = days[:-2], days[1:-1], days[2:]
    # A log that is sorted by centre starts again with each.
    comparable = ~(moves[:-1] | moves[1:]) | (moves.sum() > 2 * len(reading.trial))
    odd = comparable & (before <= after) & (after - before < 120) & (abs(own - before) > 240)
    for i in np.flatnonzero(odd)[:20].tolist():
        if years := _other_years(own[i], before[i], after[i]):
            gap, row = years[0].toordinal() - own[i], records.row[i + 1]
            # A correction reaches every row with that date.
            years = years if np.count_nonzero(days == own[i]) == 1 else []
            if found := _dated(
                reading, reading.table, column, row, own[i], gap, years, "beside it"
            ):
                yield found


def _far_patients(reading: Reading) -> Iterator[Question]:
    records, census = reading.records, reading.trial.census
    column = (
        reading.table.taken("date") or reading.table.taken("month") or reading.table.taken("week")
    )
    if records is None or column is None or census is None:
        return
    some = np.flatnonzero(records.count > 0)
    days = records.first[some]
    for places, gap in _far(days, 200):
        record = some[places[0]]
        day = records.first[record]
        if gap > 0 and records.centres.opened[records.centre[record]] <= records.last[record]:
            continue
        fixed = reading.trial.source.census_from in ("given", "stated in the file")
        if gap < 0 and fixed and day <= census.toordinal():
            continue
        rest = np.delete(days, places)
        latest = max(rest.max(), census.toordinal() if fixed else 0)
        years = _other_years(day, rest.min(), latest) if records.period == "day" else []
        if records.period == "day" and not years:
            # It may be the first patient of all, or the last.
            years = _other_years(day, rest.min() - 120, latest + 120 * (not fixed))
        if found := _dated(reading, reading.table, column, records.row[record], day, gap, years):
            yield found


def _far_openings(reading: Reading) -> Iterator[Question]:
    """A lead centre may open a year or two before the others, but hardly more."""
    table, trial = reading.listed or reading.table, reading.trial
    if (column := table.taken("opened")) is None or trial.census is None:
        return
    opened = np.flatnonzero((trial.start < 0) & (trial.first_recruits == 0))
    days = trial.start[opened] + trial.census.toordinal() + 1
    for places, gap in _far(days, 3 * 365):
        rows = np.flatnonzero(centres.of_rows(table, trial.names) == opened[places[0]])
        day = days[places[0]]
        years = _other_years(day, np.delete(days, places).min() - 180, trial.census.toordinal())
        if (
            gap > 0
            and len(rows)
            and (found := _dated(reading, table, column, rows[0], day, gap, years))
        ):
            yield found


def _other_years(day: float, first: float, last: float) -> list[date]:
    """The same day in the years of the other dates, those with one digit changed first."""
    own = date.fromordinal(int(day))
    years = range(date.fromordinal(int(first)).year, date.fromordinal(int(last)).year + 1)
    found = [own.replace(year=year) for year in years if (own.month, own.day) != (2, 29)]
    found = [each for each in found if first <= each.toordinal() <= last]
    return sorted(found, key=lambda d: sum(map(str.__ne__, str(d.year), str(own.year))))[:2]


def _dated(
    reading: Reading,
    table: Table,
    column: Column,
    row: int,
    day: float,
    gap: float,
    years: list[date],
    others: str = "of the rest",
) -> Question | None:
    text = dates.iso(day) if dates.day(column[row]) == day else values.text(column[row])
    if table.accepts(text):
        return None
    size = (
        words.count(abs(gap), "day") if abs(gap) < 730 else words.count(abs(gap) / 365.25, "year")
    )
    asked = (
        f"{table.where(table.place(row), column)}: {text} is {size} "
        f"{'before' if gap > 0 else 'after'} the dates {others}. Is its year right?"
    )
    choices = [Choice(f"It is {words.day(each)}", {"correct": f"{text}={each}"}) for each in years]
    if not years and others == "beside it":
        asked += " If not, correct that row."
    elif column.heading != table.used.get("opened"):
        choices.append(filters.keeping("Leave it out", column, [text], equal=False))
    return Question(asked, [*choices, accepting("It is right", text)])
