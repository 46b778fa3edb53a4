"""Read one cell as a day, a month or a week. Days are ordinals, as `date.toordinal` gives them."""

from __future__ import annotations

import re
from datetime import date
from typing import Any, TypeAlias

from recruitxl import words
from recruitxl.reading.cells import values

# What a cell means under each order of day, month and year in which it can be read.
Readings: TypeAlias = dict[str, int]

# Serial numbers are believed from 1980 to 2098. Below that lie missing-value codes and the day
# counts of SAS, Stata and R, which would pass for dates in the 1950s and 1960s.
FIRST_SERIAL, LAST_SERIAL = 29_221, 72_685
_SERIAL_ZERO = date(1899, 12, 30).toordinal()
_FIRST_DAY, _LAST_DAY = date(1905, 1, 1).toordinal(), date(2098, 12, 31).toordinal()
_ZERO_DAYS = (date(1960, 1, 1).toordinal(), date(1970, 1, 1).toordinal())
# Other ways to write a day as a number: the day of 0 and the units in a day, or an order of digits.
CODINGS: dict[str, tuple[date, int] | str] = {
    "SAS days": (date(1960, 1, 1), 1),
    "SAS seconds": (date(1960, 1, 1), 86_400),
    "days since 1970": (date(1970, 1, 1), 1),
    "seconds since 1970": (date(1970, 1, 1), 86_400),
    "milliseconds since 1970": (date(1970, 1, 1), 86_400_000),
    "Stata milliseconds": (date(1960, 1, 1), 86_400_000),
    "SPSS seconds": (date(1582, 10, 14), 86_400),
    **{order: order for order in ("mmddyy", "ddmmyy", "yymmdd", "mmddyyyy", "ddmmyyyy")},
}
# Smaller numbers are more likely days since the trial began.
_CODED_DAYS = range(date(1975, 1, 1).toordinal(), date(2050, 1, 1).toordinal())

_OTHER_NAMES = (
    "januar janner janvier janv enero ene gennaio gen januari janeiro",
    "februar fevrier fevr fev febrero febbraio februari fevereiro",
    "marz maerz mrz mars marts marzo maart mrt marco",
    "avril avr abril abr aprile",
    "mai mayo maggio mag mei maio maj",
    "juni juin junio giugno giu junho",
    "juli juillet juil julio luglio lug julho",
    "aout agosto ago augustus augusti",
    "sept septembre septiembre settembre set setembro",
    "oktober okt octobre octubre ottobre ott outubro out",
    "novembre noviembre novembro",
    "dezember dez desember des decembre diciembre dic dicembre dezembro",
)
MONTHS = {
    name: month
    for month, (english, others) in enumerate(zip(words.MONTHS, _OTHER_NAMES, strict=True), 1)
    for name in (english.lower(), english[:3].lower(), *others.split())
}
_CLOCK = (
    r"(?:(?:[01]?\d|2[0-4])[:h][0-5]\d(?::[0-6]\d(?:[.,:]\d+)?)?|\d\d?(?:\.\d\d)*(?= ?[ap]\.?m))"
)
# After the time may come AM or PM, a zone's letters or name, and an offset, in any order.
_ZONE = r"(?: ?(?:[a-z/_.()\[\],-]|[+-]\d\d?(?::?\d\d)?(?!\d)))*"
_TIME = re.compile(
    rf"(?:(?<=\d)t|:|,? (?:at |- )?){_CLOCK}{_ZONE}(?=(?: \d{{4}})?$)"
    rf"|^{_CLOCK}(?: ?[ap]\.?m\.?)?,? (?:on )?"
    r"|(?<=\d)t\d\d(?:\d\d){0,2}z?$|(?<=\d{4}-\d\d-\d\d)(?:z|[+-]\d\d:\d\d)$"
    r"|(?:(?<=\d{4})|(?<=\d[-/.]\d\d[-/.]\d\d)) \d\d?(?:\.\d\d){1,2}$"
    r"|(?<=\d{4}-\d\d-\d\d)[-t]\d\d\.\d\d\.\d\d(?:\.\d+)?$"
)
_ISO_TIME = re.compile(r"\d{4}-\d\d-\d\d[T ][012]\d:\d\d(:\d\d)?", re.ASCII)
_WEEKDAY = re.compile(r"^(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b[., ]*")
_ASIDE = re.compile(r"(?<=\d)(st|nd|rd|th|er)\b|\b(of|de)\b|[年月日]")
_SHAPE = re.compile(r"[a-z0-9][a-z0-9 ,./'-]*")
_ISO_WEEK = re.compile(r"(\d{4})[ -]?w(?:eek|k)? ?(\d\d?)|w(?:eek|k)? ?(\d\d?)[ ,/-]+(\d{4})")


def _parts(cell: str) -> list[str]:
    """The numbers and words of a date, without its time or weekday."""
    cell = _WEEKDAY.sub("", _TIME.sub("", cell.lower()))
    cell = values.unaccented(_ASIDE.sub(" ", cell).replace("’", "'"))
    return re.findall(r"[a-z]+|\d+", cell) if _SHAPE.fullmatch(cell) else []


def _year(digits: str) -> int:
    if len(digits) == 2 and digits.isdigit():
        return int(digits) + (1900 if digits >= "69" else 2000)
    return int(digits) if len(digits) == 4 and digits.isdigit() else 0


def _day(year: str, month: str, day: str) -> int | None:
    try:
        if max(len(day), len(month) * month.isdigit()) > 2:
            return None
        return date(_year(year), MONTHS.get(month) or int(month), int(day)).toordinal()
    except ValueError:
        return None


def day(value: Any, date1904: bool = False) -> int | Readings | None:
    """The day in a cell; its possible readings where the order matters; None if it is no date.

    >>> day("07NOV2025:10:30:00") == day("Nov 7, 2025") == day(45968) == day("2025-11-07")
    True
    >>> sorted(day("01/02/2026")), sorted(day("13/02/2026"))
    (['dmy', 'mdy'], ['dmy'])
    """
    if isinstance(value, date):
        return value.toordinal()
    if not isinstance(value, str | int | float):
        return None
    cell = values.text(value)
    if len(cell) == 10 and cell[4] == cell[7] == "-" and cell.isascii():
        return _day(cell[:4], cell[5:7], cell[8:])
    if _ISO_TIME.fullmatch(cell):
        return _day(cell[:4], cell[5:7], cell[8:10])
    if len(cell) > 80:
        return None
    serial = values.number(value, ".")
    if serial is not None:
        if len(cell) == 8 and cell.isdigit() and cell[:2] in ("19", "20"):
            return _day(cell[:4], cell[4:6], cell[6:])
        serial += 1462 * date1904
        return _SERIAL_ZERO + int(serial) if FIRST_SERIAL <= serial < LAST_SERIAL + 1 else None
    parts = _parts(cell)
    if len(parts) != 3:
        return None
    a, b, c = parts
    if a in MONTHS:
        return _day(c, a, b)
    if len(a) == 4:
        return _day(a, b, c)
    if b in MONTHS and len(c) == 4:
        return _day(c, b, a)
    found = {"dmy": _day(c, b, a), "mdy": _day(c, a, b), "ymd": _day(a, b, c)}
    if b in MONTHS:
        found["mdy"] = found["dmy"]
    return {order: ordinal for order, ordinal in found.items() if ordinal} or None


def decoded(value: Any, coding: str) -> int | None:
    """The day that a number stands for under one of the `CODINGS`.

    >>> iso(decoded(23757, "SAS days")), iso(decoded("82888", "mmddyy"))
    ('2025-01-16', '1988-08-28')
    """
    number, rule = values.number(value, "."), CODINGS[coding]
    if number is None:
        return None
    if isinstance(rule, str):
        digits = values.text(number).zfill(len(rule))
        part = {p: digits[rule.index(p) : rule.rindex(p) + 1] for p in "ymd"}
        ordinal = _day(*part.values()) if len(digits) == len(rule) and digits.isdigit() else None
    else:
        ordinal = rule[0].toordinal() + int(number // rule[1])
    return ordinal if ordinal and ordinal in _CODED_DAYS else None


def is_placeholder(ordinal: int) -> bool:
    """Whether this is a day that systems write where they have none, such as 1 Jan 1900."""
    return not _FIRST_DAY <= ordinal <= _LAST_DAY or ordinal in _ZERO_DAYS


def month(value: Any) -> int | None:
    """The first day of a month written without a day.

    >>> month("Nov-25") == month("2025-11") == month("11/2025") == month(202511)
    True
    """
    if not isinstance(value, str | int | float) or len(cell := values.text(value)) > 30:
        return None
    if isinstance(value, float) and not value.is_integer():
        # As a number, 2025.10 is the same as 2025.1.
        return None
    parts = [cell[:4], cell[4:]] if len(cell) == 6 and cell.isdigit() else _parts(cell)
    if len(parts) == 3 and parts[1] == "m":
        del parts[1]
    if len(parts) != 2:
        return None
    a, b = parts
    if a in MONTHS or (len(b) == 4 and b.isdigit()):
        a, b = b, a
    elif len(a) != 4:
        return None
    first = _day(a, b, "1")
    return None if first is None or is_placeholder(first) else first


def week(value: Any) -> int | None:
    """The Monday of an ISO week such as 2026-W03."""
    found = _ISO_WEEK.fullmatch(values.text(value).lower())
    if found is None:
        return None
    try:
        year, number = int(found[1] or found[4]), int(found[2] or found[3])
        return date.fromisocalendar(year, number, 1).toordinal()
    except ValueError:
        return None


def month_end(ordinal: int) -> int:
    """The last day of the month that holds this day."""
    when = date.fromordinal(ordinal)
    return date(when.year + when.month // 12, when.month % 12 + 1, 1).toordinal() - 1


def said(ordinal: float) -> str:
    """A day as a message writes it."""
    return words.day(date.fromordinal(int(ordinal)))


def iso(ordinal: float) -> str:
    """A day as an option takes it."""
    return date.fromordinal(int(ordinal)).isoformat()
