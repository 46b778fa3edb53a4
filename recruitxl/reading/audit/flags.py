"""A flag, a status or a remark that splits the rows so that some may not count."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import compress
from typing import Any

import numpy as np

from recruitxl import words
from recruitxl.errors import Choice, Message, Use
from recruitxl.reading.audit.evidence import Reading, accepting
from recruitxl.reading.cells import headings, periods, values
from recruitxl.reading.findings import Question, listing
from recruitxl.reading.guess import vocabulary as known
from recruitxl.reading.guess.visits import VISIT
from recruitxl.reading.tables import filters
from recruitxl.reading.tables.table import Column

_YES = {*"1 -1 t ja j oui si sim tak ano igen evet kylla да wahr vrai ✓ ✔ *".split()}  # noqa: SIM905
_NO = {*"0 f nein nee nej nei non nao nie ne nem hayır ei нет falsch faux ✗ ✘".split()}  # noqa: SIM905
_NEGATION = re.compile(r"(not|non|no|un|in|nicht|niet|pas) ?(?=\w{4})")
_STUDY = re.compile(r"(study|trial|protocol|project)(id|no|number|name|code|title|acronym)?")
_ALLOCATION = re.compile(
    r"((treatment|trial|study|allocated|randomi[sz]ed|planned) )*(arm(cd)?|allocation|treatment)"
    r"|((treatment|trial|study) )?group|kit( (no|number|id))?|gruppe|groupe|grupo|bras|brazo"
    r"|rand\w* (no|number|id|code|arm|group|result|treatment)|rand(no|num|id)"
)
_STRUCK = re.compile(r"\b(delet|cancel|void|invalid|exclusion reason|reason (for )?exclu)")
# Beyond this many values a column is free text, and only its plainest words are searched.
_FEW = 12
# With more unexplained yes/no columns than this, a table is a clinical data set.
_MOST_FLAGS = 2


def doubts(reading: Reading) -> Iterator[Question]:
    """A question for each column that marks some of the counted rows."""
    table, counted = reading.table, reading.patients > 0
    unknown = []
    # An outcome may have told of some people, and not of others.
    outcome = [column for role in ("outcome", "status") if (column := reading.used(role))]
    for column in (*table.unused(), *outcome):
        if table.accepts(column.heading) or not counted.any():
            continue
        if len(column.distinct) > 5000:
            continue
        own = filters.by_patient(table, column).where(counted)
        if len(own.distinct) < 2:
            continue
        if found := _worded(reading, own) or _studies(reading, own) or _gaps(reading, own):
            yield found
        elif not _is_chosen(reading, column) and (found := _flag(reading, own)):
            if _is_telling(reading, own):
                yield found
            elif len(column.where(counted).distinct) > 1:
                unknown.append((column.heading, found))
    if len(unknown) <= _MOST_FLAGS:
        yield from (found for _, found in unknown)
    else:
        names = listing((f'"{heading}"' for heading, _ in unknown), most=4)
        table.findings.note(
            table.about(
                f"{names} were taken to describe the patients. If one says who counts, add "
                + Message(Use("where"), ".")
            )
        )
    yield from _test_patients(reading)


def _is_telling(reading: Reading, column: Column) -> bool:
    """Whether a heading says that its column is about who counts."""
    table, heading = reading.table, known.spaced(column.heading)
    asks = (
        known.ASKS_VALIDITY.search(heading)
        or (table.rank("date") != 0 and known.POPULATION.search(heading))
        or ("visit" in table.used and known.TOOK_PLACE.fullmatch(heading))
    )
    if asks and reading.is_log and _sides(column.distinct):
        return True
    weak = known.WEAK_VALIDITY.search(heading) and not known.TRAIT.search(heading)
    return bool(weak or known.VALIDITY.search(heading)) and not known.SIDE_STUDY.search(heading)


def _is_chosen(reading: Reading, column: Column) -> bool:
    """Whether the user has listed the values that count."""
    parsed = (filters.parse(reading.table, text) for text in reading.table.options.where)
    return any(each and each.equal and each.index == column.index for each in parsed)


def _rows(column: Column, marked: list[bool]) -> str:
    found = int(column.spread(marked).sum())
    return f"{found:,} of the {words.count(len(column.codes), 'row')} that were counted"


def _asked(reading: Reading, column: Column, text: str, *choices: Choice) -> Question:
    asked = reading.table.about(f'"{column.heading}" {text}')
    return reading.doubt(asked, list(choices), accepting("Count every row", column.heading))


def _worded(reading: Reading, column: Column) -> Question | None:
    """Cells that say in words that their row does not count, or a status that is not understood."""
    heading = known.spaced(column.heading)
    texts = list(map(known.spaced, column.distinct))
    few = len(texts) <= _FEW
    if _is_chosen(reading, column) or not any(text.strip("0123456789 ") for text in texts):
        return None
    is_status = reading.is_log and few and known.STATUS.fullmatch(heading)
    is_visit = reading.is_log and few and VISIT.search(heading) and "last" not in heading
    trait = known.TRAIT.search(heading) and not is_status
    vague = reading.table.rank("date") != 0
    joined = [bool(known.JOINED.search(text)) for text in texts]

    def against(text: str) -> str:
        """The words of a cell that speak against its row."""
        found = known.VOID.search(text)
        if reading.is_log:
            found = found or known.NOT_JOINED.search(text)
            if few and (is_status or not trait) and len(text.split()) <= 3:
                found = found or known.SET_ASIDE.match(text)
            if few and "actual" in texts:
                found = found or re.fullmatch(known.PLANS, text)
        return found[0] if found else ""

    def strange(text: str) -> str:
        """A status that is not understood, or a visit that may not be the randomisation."""
        if is_status and _answer(text) is None and not known.JOINED.search(text):
            # Beside a date of randomisation, an outcome may be the trial's end point; and if the
            # commonest status is strange too, it is the language that is not known.
            odd = joined[np.bincount(column.codes).argmax()] and heading != "outcome"
            return text if vague or odd else ""
        events = is_visit and vague and any("randomi" in each for each in texts)
        return text if events and "randomi" not in text else ""

    found = list(map(against, texts))
    found = found if any(found) else list(map(strange, texts))
    if not any(found) and is_visit and reading.table.rank("date") >= headings.VAGUE:
        return _one_of(reading, column, "has several values. Which rows are of randomisation?")
    if not any(found) or (all(found) and not is_status):
        return None
    if all(found):
        return _one_of(reading, column, "has values that are not understood. Which rows count?")
    marked = list(map(bool, found))
    # Free text may name a patient, so only the telling words of it are repeated.
    cells = [
        cell if text == word or (few and re.fullmatch(r"[^\W\d]+", text)) else f"*{word}*"
        for cell, text, word in compress(zip(column.distinct, texts, found, strict=True), marked)
    ]
    cells = [cell.replace(" ", "*") if str(cell)[:1] == "*" else cell for cell in cells]
    shown = listing(dict.fromkeys(values.shown(str(c).replace("*", " ")) for c in cells), 4, "or")
    text = f"says {shown} in {_rows(column, marked)}. Do they count?"
    return _asked(
        reading, column, text, filters.keeping("Leave them out", column, cells, equal=False)
    )


def _one_of(reading: Reading, column: Column, text: str) -> Question:
    commonest = np.argsort(-np.bincount(column.codes), kind="stable")[:4]
    cells = [column.distinct[code] for code in commonest]
    choices = [filters.keeping(f"Only those with {values.shown(c)}", column, [c]) for c in cells]
    return _asked(reading, column, text, *choices)


def _studies(reading: Reading, column: Column) -> Question | None:
    """Rows from several trials."""
    names = {values.key(values.text(cell)) for cell in column.distinct} - {""}
    several = 1 < len(names) <= min(len(column.codes) // 2, 50)
    named = _STUDY.fullmatch(headings.squashed(column.heading))
    if several and named and not _is_chosen(reading, column):
        return _one_of(reading, column, "has several values. Are these rows all of one trial?")
    return None


def _gaps(reading: Reading, column: Column) -> Question | None:
    """A blank where every recruit has an arm, or an entry where only others have one."""
    blank = list(map(values.is_missing, column.distinct))
    if not reading.is_log or not any(blank) or all(blank):
        return None
    if any(_answer(known.spaced(cell)) is not None for cell in column.distinct[:_FEW]):
        return None
    heading = known.spaced(column.heading)
    if _ALLOCATION.fullmatch(heading) and reading.table.rank("date") != 0:
        text = f"is blank in {_rows(column, blank)}. Were those people randomised?"
        choice = filters.keeping("Leave them out", column, [""], equal=False)
        return _asked(reading, column, text, choice)
    if any(each.search(heading) for each in (known.VOID, known.NOT_JOINED, _STRUCK)):
        text = f"is filled in {_rows(column, [not each for each in blank])}. Do they count?"
        return _asked(reading, column, text, filters.keeping("Leave them out", column, [""]))
    return None


def _answer(text: str) -> bool | None:
    return True if text in _YES else False if text in _NO else values.answer(text)


def _sides(cells: list[Any]) -> list[bool | None] | None:
    """Yes or no for each cell, and None for a blank, if that is all that a column holds."""
    texts = ["" if values.is_missing(c) else known.spaced(c) or values.text(c) for c in cells]
    texts = [re.sub(r"^[012] (?=yes$|no$)", "", text) for text in texts]
    said = {*texts} - {"", "unknown", "unk", "u"}
    if said <= {"m", "f"}:
        return None
    if all(_answer(text) is not None for text in said):
        return [_answer(text) for text in texts]
    # Such as "gültig" and "ungültig".
    if len(said) == 2:
        short, long = sorted(said, key=len)
        if (prefix := _NEGATION.match(long)) and long[prefix.end() :] == short:
            return [text == short if text in said else None for text in texts]
    return None


def _flag(reading: Reading, column: Column) -> Question | None:
    """A column of yes and no, in any spelling, that is not known to describe recruits."""
    if len(column.distinct) > _FEW or column.holds_dates():
        return None
    heading = known.spaced(column.heading)
    telling = _is_telling(reading, column)
    if known.TRAIT.search(heading) and not telling:
        return None
    sides = _sides(column.distinct)
    numbers = all(values.number(c) is not None or values.is_missing(c) for c in column.distinct)
    if not reading.is_log:
        # Among counts, a 0 or 1 is a count too; and a yes or no may describe a centre.
        centre = reading.centre[reading.patients > 0]
        varies = len(np.unique(centre * _FEW + column.codes)) > len(np.unique(centre))
        plain = telling and not re.search("activ|fail|eligib|count|error", heading)
        if not plain and (numbers or not varies):
            return None
    if sides is None:
        if not reading.is_log:
            return None
        coded = numbers and known.STATUS.fullmatch(heading) and reading.table.rank("date") != 0
        if coded or (telling and len(column.distinct) <= 3):
            return _one_of(reading, column, "has values that are not understood. Which rows count?")
        return _minority(reading, column)
    yes, no = ([side is answer for side in sides] for answer in (True, False))
    if not any(yes) or not any(no):
        # A tick or a blank.
        yes, no = [side is not None for side in sides], [side is None for side in sides]
    share = column.spread(yes).mean()
    fewer, more = (yes, no) if share < 0.5 else (no, yes)
    if not any(fewer) or not any(more):
        return None
    if not telling and reading.table.rank("date") == 0 and min(share, 1 - share) > 1 / 4:
        # So many are never randomised by mistake.
        return None
    few, many = (list(compress(column.distinct, side)) for side in (fewer, more))
    choices = [filters.keeping("Leave them out", column, few, equal=False)]
    if min(share, 1 - share) > 0.2:
        choices.append(filters.keeping("Leave out the others", column, many, equal=False))
    text = f"is {values.shown(few[0])} in {_rows(column, fewer)}. Do they count?"
    return _asked(reading, column, text, *choices)


def _minority(reading: Reading, column: Column) -> Question | None:
    """A label in any words that nearly all rows share, and another that sets a few apart."""
    times, texts = np.bincount(column.codes), list(map(known.spaced, column.distinct))
    rare = [code != times.argmax() for code in range(len(times))]
    most = 0.4 if reading.table.rank("date") >= headings.VAGUE else 0.2
    if len(times) != 2 or times.min() > most * times.sum() or times.sum() < 10:
        return None
    if any(map(known.TRAIT_VALUE.fullmatch, texts)) or known.JOINED.search(texts[rare.index(True)]):
        return None
    # An export may give each part of a date a column of its own.
    if all(map(periods.is_year, column.distinct)):
        return None
    # A blank is a gap in the data, and words among blanks are a comment.
    if any(map(values.is_missing, column.distinct)):
        return None
    centre = reading.centre[reading.patients > 0]
    if len(np.unique(centre * 2 + column.codes)) == len(np.unique(centre)):
        return None
    cell = column.distinct[rare.index(True)]
    text = f"is {values.shown(cell)} in only {_rows(column, rare)}. Do they count?"
    leave = filters.keeping("Leave them out", column, [cell], equal=False)
    return _asked(reading, column, text, leave)


def _test_patients(reading: Reading) -> Iterator[Question]:
    """Ids such as TEST01 among the real ones."""
    ids = reading.used("patient")
    if ids is None or reading.table.accepts(ids.heading):
        return
    texts = ids.distinct if reading.table.sheet.separator else map(values.text, ids.distinct)
    joined = "\n".join(texts).lower()
    for word in ("test", "dummy", "demo", "train"):
        if 0 < 2 * joined.count(word) < len(ids.distinct):
            choice = filters.keeping("Leave them out", ids, [f"*{word}*"], equal=False)
            yield _asked(reading, ids, f'has ids with "{word}" in them. Do they count?', choice)
