"""The types of settings. Each takes a value as any face gives it: as text, or as itself."""

from __future__ import annotations

import re
import shlex
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from recruitxl import checks, words
from recruitxl.errors import InputError, Message, Use
from recruitxl.reading.cells import dates, values

# Where a list of files or dates has none for one of its places.
NONE = "none"


class Calendar(NamedTuple):
    """How to read a date: the order of 01/02/2026, and whether serial numbers count from 1904."""

    date_order: str | None = None
    date1904: bool = False


class UnusableError(Exception):
    """A value is not of its setting's type. The argument says what to give."""


@dataclass(frozen=True)
class Kind:
    """A type of setting: the word that stands for its value in help, and how it is read.

    One that is `repeated` may be given several times, and its value is a tuple. `words` is how
    many words follow its flag on a command line: 0 for a switch, or "+" for one or more.
    """

    placeholder: str | tuple[str, ...]
    read: Callable[[Any, Calendar], Any]
    repeated: bool = False
    words: int | str | None = None


def _is_many(value: Any) -> bool:
    return isinstance(value, list | tuple | np.ndarray)


def _one(value: Any) -> Any:
    if _is_many(value) and len(value) == 1:
        value = value[0]
    if _is_many(value) or isinstance(value, Mapping):
        raise UnusableError("Give one value")
    return value


def _text(value: Any, _: Calendar) -> str:
    value = _one(value)
    return value if isinstance(value, str) else values.text(value)


def _number(value: Any, _: Calendar) -> float:
    value = _one(value)
    try:
        if isinstance(value, str):
            return float(value.strip().removesuffix("%")) / (100 if "%" in value else 1)
        return checks.number(value, "")
    except ValueError:
        raise UnusableError("Give a number, like 2.5") from None


def _whole(value: Any, calendar: Calendar) -> int:
    value = _one(value)
    try:
        # Not through a float, since "1.200" means 1200 in much of the world.
        number = int(value) if isinstance(value, str) else _number(value, calendar)
        if number == int(number):
            return int(number)
    except (ValueError, UnusableError):
        pass
    raise UnusableError("Give a whole number, in digits alone, like 1200")


def _day(value: Any, calendar: Calendar) -> date:
    """A day in any spelling that a file's dates may have. 01/02/2026 is never guessed at."""
    value = _one(value)
    try:
        return checks.day(value, "")
    except InputError:
        # A missing date in pandas, NaT, differs from itself.
        is_no_date = isinstance(value, bool) or value != value
        read = None if is_no_date else dates.day(value, calendar.date1904)
    if isinstance(read, dict):
        if calendar.date_order:
            read = {order: day for order, day in read.items() if order == calendar.date_order}
        days = sorted({*read.values()})
        if len(days) > 1:
            either = " or ".join(words.day(date.fromordinal(day)) for day in days)
            example = dates.iso(days[0])
            order = Use("date_order")
            raise UnusableError(f"That could be {either}. Write it like {example}, or give ", order)
        read = days[0] if days else None
    if read is None:
        raise UnusableError("That is not a date. Write it like 2026-06-30")
    return date.fromordinal(read)


def _day_or_none(value: Any, calendar: Calendar) -> date | str:
    return NONE if _text(value, calendar).strip().lower() in (NONE, "") else _day(value, calendar)


def _yes_or_no(value: Any, _: Calendar) -> bool:
    answer = value if isinstance(value, bool) else values.answer(values.plain(_one(value)))
    if answer is None:
        raise UnusableError("Give true or false")
    return answer


def _two_numbers(value: Any, calendar: Calendar) -> tuple[float, ...]:
    pair = re.split(r"\s+to\s+|[;\s]+|,\s", value.strip()) if isinstance(value, str) else value
    if not _is_many(pair) or len(pair) != 2:
        raise UnusableError("Give two numbers")
    return tuple(_number(each, calendar) for each in pair)


def _table(value: Any, _: Calendar) -> Any:
    """A file's name, or a table in any form that the reader takes."""
    if _is_many(value) and len(value) and all(isinstance(each, str) for each in value):
        return _one(value)
    if isinstance(value, bool | int | float):
        raise UnusableError("Give a table")
    return value


def _changes(value: Any, calendar: Calendar) -> Any:
    """A what-if's changes, as a tuple of NAME=VALUE. A `Scenario` passes as it is."""
    if isinstance(value, Mapping):
        return tuple(Use("", value).texts)
    if isinstance(value, str):
        try:
            return tuple(shlex.split(value))
        except ValueError:
            raise UnusableError("Close its quotation marks") from None
    return tuple(_text(each, calendar) for each in value) if _is_many(value) else value


def _dated_count(value: Any, calendar: Calendar) -> tuple[date, int]:
    pair = value.split("=") if isinstance(value, str) else value
    if _is_many(pair) and len(pair) == 2 and str(pair[1]).strip().removesuffix(".0").isdecimal():
        return _day(pair[0], calendar), _whole(pair[1], calendar)
    raise UnusableError("Give a date and a number of patients, as 2026-12-31=200")


def choice(allowed: Sequence[str], also: Mapping[str, str] | None = None) -> Kind:
    """One of some names, in any case. `also` maps other spellings to them."""
    spellings = {name.lower(): name for name in allowed} | dict(also or {})

    def read(value: Any, calendar: Calendar) -> str:
        if (name := spellings.get(_text(value, calendar).strip().lower())) is None:
            raise UnusableError(f"Choose one of {', '.join(allowed)}")
        return name

    return Kind(f"{{{','.join(allowed)}}}", read)


def text(placeholder: str) -> Kind:
    """Text, such as a name."""
    return Kind(placeholder, _text)


def number(placeholder: str) -> Kind:
    """A number. Text may end in a percent sign."""
    return Kind(placeholder, _number)


def two_numbers(first: str, second: str) -> Kind:
    """Two numbers: a list, a range of two cells, or text such as "2 to 3"."""
    return Kind((first, second), _two_numbers, words=2)


def repeated(kind: Kind) -> Kind:
    """Any number of values of a kind."""
    return Kind(kind.placeholder, kind.read, True, kind.words)


def read(kind: Kind, name: str, value: Any, calendar: Calendar, place: str = "") -> Any:
    """A setting's value in its own type. `place` begins a message, as "trial.toml: "."""

    def one(each: Any) -> Any:
        try:
            return kind.read(each, calendar)
        except UnusableError as remedy:
            setting = place + name.replace("_", " ") if place else Use(name)
            raise InputError(setting, f" is {each!r}. ", Message(*remedy.args), ".") from None

    if not kind.repeated:
        return one(value)
    if isinstance(value, Mapping) and kind.read not in (_changes, _table):
        value = Use(name, value).texts
    return tuple(map(one, value if _is_many(value) else [value]))


WHOLE = Kind("N", _whole)
DATE = Kind("DATE", _day)
DATES = Kind("DATE", _day_or_none, repeated=True)
TABLE = Kind("FILE", _table)
SWITCH = Kind("", _yes_or_no, words=0)
# Unlike a switch, it is unknown until it is given, so its flag has an opposite.
YES_OR_NO = Kind("", _yes_or_no, words=0)
CHANGES = Kind("CHANGE", _changes, repeated=True, words="+")
DATED_COUNTS = Kind("DATE=N", _dated_count, repeated=True)
