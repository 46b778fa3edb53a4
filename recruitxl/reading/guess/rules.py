"""What makes someone in a log a recruit: a date, and perhaps a flag, a status, an id or an arm.

A date of randomisation is the whole rule. Beside any other date, marks in plain words are obeyed,
and every other column that could mark a recruit gives a rival rule. Rules that count the same rows
are one, and those that are left make a single question.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from recruitxl.errors import Choice
from recruitxl.reading.cells import headings, values
from recruitxl.reading.findings import Question
from recruitxl.reading.guess import vocabulary as known
from recruitxl.reading.tables import filters
from recruitxl.reading.tables.columns import rough_days
from recruitxl.reading.tables.filters import Filter
from recruitxl.reading.tables.table import Column, Table, using

# What a log says that its date is.
RANDOMISED, ENROLLED, UNSAID = range(3)
# Beyond this many values a column holds no marks.
MOST_VALUES = 5000
_MOST_CHOICES = 7
# In days.
_LONGEST_SCREENING = 120
_DENIES = re.compile(
    r"scre?e?n(ing)? ?fail|fail\w* screen|no[tn] ?(randomi|enrol|eligible)|ineligible"
    r"|^(in )?screen(ing|ed)$|^consented$|^declined|^excluded$"
)
_CLAIMS = re.compile(r"randomi[sz](ed|ation)")
# What only a column of people's outcomes would hold, whatever its heading.
_OUTCOME = re.compile(rf"(not )?{_CLAIMS.pattern}|screen(ing)? ?fail\w*")
_STEP = re.compile(rf"{_CLAIMS.pattern}|enroll?ed|included|recruited|consented|eligible")
# Parts of a heading that speak of recruitment, the likeliest first. All others rank last.
_TELLING = (
    re.compile(r"rand|alloc|^itt|intent\w*totreat"),
    re.compile(r"enrol|enrl|recruit|accru|included|^inclusion$|participat"),
    re.compile(
        r"elig|screen|scrn|^ie(yn|fl|all)|criteri|geeignet|^exclu"
        r"|^(informed)?consent(ed|given|obtained)?$"
    ),
)
_UNKNOWN = len(_TELLING)
_AGAINST = re.compile(r"fail|inelig|exclu|declin|refus|withdr|\bno[nt]\b")
_SIDE_STUDY = re.compile(r"sub ?study|optional|bio ?bank|ancillary|extension|other|previous|prior")
_ARM = re.compile(f"{known.ALLOCATION.pattern}|group|treatment")
_LABEL = re.compile(r"(?:(?:[^\W\d]*\d?|\d\d)(?: |$)){1,5}")
# What befalls a recruit, and the usual description of one, mark nobody as recruited.
_AFTERWARDS = re.compile("withdr|discontinu|lost|drop|died|dea[dt]|dth|alive|^saf|sex|gender|male")
_TOOK_PLACE = re.compile(r"(visit |event )?(completed|done|occurred|attended|performed)")


class Rule(NamedTuple):
    """A way to count: its rank, the choice that applies it, its column and the rows it counts."""

    rank: int
    choice: Choice
    column: Column
    rows: NDArray[np.bool_]


def date_column(table: Table) -> Column:
    """The column that says when the people of a log joined."""
    role = next(role for role in ("date", "week", "month") if table.has(role, 99))
    return table.taken(role) or table.first(role)


def standing(table: Table) -> int:
    """What the heading of a log's date, the choice of its rows or the user says that it is."""
    when = date_column(table)
    rank = headings.date_rank(when.heading)
    if rank == 0:
        return RANDOMISED
    named = any((-1, when.index) in own for own in table.roles.values())
    said = named or table.rows or (rank is not None and rank < headings.VAGUE)
    return ENROLLED if said else UNSAID


def others(table: Table) -> Iterator[Column]:
    """The columns that could say something of a log's people."""
    own = {table.used.get(role) for role in ("centre", "opened", "closed", "status", "visit")}
    own |= {date_column(table).heading, *(table.labels[i] for i in table.asked_for())}
    return (column for column in table.columns() if column.heading not in own)


def plain_marks(table: Table) -> Iterator[tuple[Column, list[Any], list[Any]]]:
    """Each status, arm or flag in plain words, with its cells that say randomised, and not."""
    date = headings.date_rank(date_column(table).heading)
    best = min(headings.VAGUE - 1 if date is None else date, headings.VAGUE - 1)
    flags: list[tuple[int, Column, list[bool | None]]] = []
    for column in others(table):
        cells = column.distinct
        role, rank = headings.role(column.heading) or ("", 99)
        if role in ("event", "recruited") and rank <= best and (sides := _flag(column)):
            flags.append((rank, column, sides))
        elif role not in ("patient", "centre") and len(cells) <= 60:
            texts = list(map(known.spaced, cells))
            status = role == "arm" or (role, rank) == ("status", 1)
            if status or (date != 0 and any(map(_OUTCOME.fullmatch, texts))):
                claiming = [*compress(cells, map(_CLAIMS.fullmatch, texts))]
                yield column, claiming, known.saying(cells, _DENIES)
    for rank, column, sides in flags:
        if rank == min(each[0] for each in flags):
            # Beside a date of randomisation, a blank is only a box that nobody ticked.
            ticked = zip(column.distinct, sides, strict=True)
            noes = [c for c, yes in ticked if not yes and (date != 0 or not values.is_missing(c))]
            yield column, [*compress(column.distinct, sides)], noes


def _flag(column: Column) -> list[bool | None] | None:
    """The answers under a heading such as "Randomised". Under "Randomisation", 0 may be an arm."""
    cells = column.sample(20)
    worded = 2 * sum(values.answer(cell) is not None for cell in cells) >= len(cells) > 0
    asks = re.search("(ed|yn|fl|flag)$", headings.squashed(column.heading))
    if len(column.distinct) < 20 and (worded or (asks and {*map(values.text, cells)} <= {*"01"})):
        sides = [values.answer(cell) or values.text(cell) == "1" for cell in column.distinct]
        return [*sides] if cells else None
    return None


def obey_plain_marks(table: Table) -> None:
    """Add them to the rule, unless a date of randomisation speaks against them."""
    if standing(table) == RANDOMISED:
        return
    for column, ayes, noes in plain_marks(table):
        if noes and not table.accepts(column.heading):
            flag = any(map(values.answer, ayes)) or "1" in map(values.text, ayes)
            table.rule.append(str(Filter.of(column, ayes if flag else noes, equal=flag)))
            table.used.setdefault("recruited" if flag else "outcome", column.heading)
    # A patient's status must not be read again as their centre's.
    if table.has("status", 0) and table.first("status").heading == table.used.get("outcome"):
        del table.roles["status"]


def question(table: Table, counted: NDArray[np.bool_]) -> Question | None:
    """The one question between the rule that gave the `counted` rows and its rivals, if any."""
    when, said = date_column(table), standing(table)
    if said == RANDOMISED or table.accepts(when.heading) or not counted.any():
        return None
    choices, as_read = rivals(table, counted, said)
    if not choices:
        return None
    text = "the columns give different totals. What makes someone a recruit?"
    return Question(table.about(text), choices, moot=True, of_total=True, as_read=as_read)


def rivals(table: Table, counted: NDArray[np.bool_], said: int) -> tuple[list[Choice], int]:
    """The rules ranked, unless they all count these rows; and the place of the one that does."""
    when = date_column(table)
    rules = [rule for column in others(table) for rule in _rules(table, column, counted, said)]
    rules.sort(key=lambda rule: rule.rank)
    ids = {index for _, index in table.roles.get("patient", ())}
    telling = (rule for rule in rules if rule.rank < _UNKNOWN and rule.column.index not in ids)
    if table.rule or any(np.array_equal(rule.rows, counted) for rule in telling):
        # The file says who its recruits are, so its other columns only describe them.
        rules = [rule for rule in rules if rule.rank < _UNKNOWN]
    declined = {rule.rows.tobytes() for rule in rules if table.accepts(rule.column.heading)}
    declined |= {counted.tobytes(), np.zeros_like(counted).tobytes()}
    merged: dict[bytes, Rule] = {}
    for rule in rules:
        if rule.rows.tobytes() not in declined:
            merged.setdefault(rule.rows.tobytes(), rule)
    left = list(merged.values())[:_MOST_CHOICES]
    if not left:
        return [], 0
    choices = [rule.choice for rule in left]
    filtering = {r.column.index: r for r in left[::-1] if r.rank < _UNKNOWN}
    both = [rule for rule in filtering.values() if "where" in rule.choice.options][::-1]
    together = np.logical_and.reduce([counted, *(rule.rows for rule in both)])
    if together.tobytes() not in {*merged, *declined}:
        every = {"where": [rule.choice.options["where"] for rule in both]}
        place = sum(rule.rank < _UNKNOWN for rule in left)
        choices.insert(place, Choice("Those who meet all the filters above", every))
    # Where several columns disagree, an answer settles them all.
    one = len({rule.column.index for rule in left}) == 1
    settled = {"accept": left[0].column.heading if one else when.heading}
    if not one:
        choices = [_settling(choice, when.heading) for choice in choices]
    place = len(choices) - sum(rule.rank == _UNKNOWN for rule in left)
    choices.insert(place, Choice(f'Everyone with a date under "{when.heading}"', settled))
    return choices, place


def _settling(choice: Choice, heading: str) -> Choice:
    date = choice.options.get("columns", {}).get("date", heading)
    return choice._replace(options={**choice.options, "accept": date})


def _rules(table: Table, column: Column, counted: NDArray[np.bool_], said: int) -> Iterator[Rule]:
    """The rules that one column could give."""
    heading, letters = known.spaced(column.heading), headings.stems(column.heading)
    # A record's own marks are asked about in any log.
    marks = any(
        each.fullmatch(heading) for each in (known.DELETED, known.MARKS_VOID, known.MARKS_REAL)
    )
    if marks or _SIDE_STUDY.search(heading) or filters.is_chosen(table, column):
        return
    rank = next((i for i, part in enumerate(_TELLING) if part.search(letters)), _UNKNOWN)
    role = (headings.role(column.heading) or ("",))[0]
    against = _AGAINST.search(heading) is not None
    if not against and column.holds_dates():
        yield from _dated(table, column, counted, said)
        return
    arm = _ARM.fullmatch(heading) or (rank == 0 and re.search("treat|trt|arm|gr", letters))
    visit = re.fullmatch("(study|redcap)?(visit|event|folder)(name|type)?", letters)
    if arm:
        rank = 0
    elif role == "patient" and (said == UNSAID or column.heading != table.used.get("patient")):
        rank = min(rank, 1)
    elif table.rows and _TOOK_PLACE.fullmatch(heading):
        rank = 1
    elif visit and said == UNSAID:
        rank = 2
    elif letters.endswith("complete") and said != UNSAID:
        # The state of a form says little of its patient.
        return
    telling = rank < _UNKNOWN
    if not telling and len(column.distinct) > MOST_VALUES:
        return
    own = filters.by_patient(table, column).where(counted)
    sides = known.answers(own.distinct)
    tests: list[tuple[list[Any], bool]] = []
    # A 0 or 1 may be an arm.
    if sides and not (arm and any(map(values.number, own.distinct))):
        if telling or (said == UNSAID and not _AFTERWARDS.search(letters)):
            yes, no = sides
            # An unknown mark on a few rows may as well be against them.
            rare = not telling and own.each(yes.__contains__).mean() < 0.5
            tests += [(no, False), (yes, True)] * (not against) + [(yes, False)] * (
                against or bool(rare)
            )
    else:
        tests += [([""], against)] * (rank < 2 or (telling and against))
        if role != "patient" and len(own.distinct) <= MOST_VALUES:
            # "Recruitment source" and "Enrolled by" say how, and not whether.
            whether = bool(role or visit or re.search("(ed|result|outcome|status)$", letters))
            tests += _by_label(own, heading, telling, telling and whether and not (arm or against))
        rank = min(rank, 1)
    for cells, equal in tests:
        if cells:
            chosen = Filter.of(column, cells, equal=equal)
            choice = Choice(f"Those for whom {chosen.said}", {"where": str(chosen)})
            yield Rule(rank, choice, column, counted & chosen.passing(table))


def _by_label(
    column: Column, heading: str, telling: bool, outcome: bool
) -> Iterator[tuple[list[Any], bool]]:
    """The filters on a status or a remark, in the same form."""
    cells = column.distinct
    texts = list(map(known.spaced, cells)) if len(cells) <= 12 else []
    status = (bool(texts) and known.STATUS.fullmatch(heading)) or any(map(_STEP.fullmatch, texts))
    words = known.NOT_JOINED if status or telling or heading == "outcome" else known.NOT_RANDOMISED
    yield known.saying(cells, words), False
    # A long text, or one with a number in it, may name a patient.
    short = (c for c, text in zip(cells, texts, strict=False) if _LABEL.fullmatch(text))
    filled = [cell for cell in short if not values.is_missing(cell)]
    joined = [c for c in filled if known.JOINED.search(known.spaced(c))]
    if "actual" in texts:
        yield [cells[texts.index("actual")]], True
    elif (status or outcome) and joined:
        strange = [c for c in filled if c not in joined]
        yield [*known.saying(joined, words), *strange], False
    elif (status and not heading.endswith("type")) or (outcome and len(filled) <= 3):
        yield from (([cell], True) for cell in column.commonest(3) if cell in filled)


def _dated(table: Table, column: Column, counted: NDArray[np.bool_], said: int) -> Iterator[Rule]:
    """Another date may be that of a later step, which some people never reach."""
    if table.has("date", 0) or table.rows or not table.has("date"):
        return
    rank, rows = headings.date_rank(column.heading), ~filters.by_patient(table, column).blank()
    if rank is None:
        if said != UNSAID or known.OTHER_DATES.search(known.spaced(column.heading)):
            return
        rank, rows = _UNKNOWN, rows & counted
        waits = (rough_days(table, column) - rough_days(table, date_column(table)))[rows]
        if (
            headings.role(column.heading)
            or not ((waits >= 0) & (waits <= _LONGEST_SCREENING)).all()
        ):
            return
    elif rank >= table.rank("date"):
        return
    meaning = f'Those with a date under "{column.heading}"'
    yield Rule(min(rank, _UNKNOWN), using("date", column)._replace(meaning=meaning), column, rows)
