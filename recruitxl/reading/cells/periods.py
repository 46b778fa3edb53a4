"""Turn the labels of months, weeks or days into spans of the calendar."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import Any

from recruitxl.reading.cells import dates, values

_STARTING = r"w/?[cb]|(?:week|wk)[ _]?(?:commencing|beginning|start(?:ing)?|of)"
_ENDING = r"w/?e|(?:week|wk|period)[ _]?end(?:ing|ed)?"
_PREFIX = re.compile(rf"(?:({_STARTING})|({_ENDING})|week|wk)[ .:]+", re.I)
# The likes of R and REDCap cannot start a name with a digit.
_LEADING_X = re.compile(r"^[Xx_](?=\d{4}[._])")
# Beside a column of targets, a month's own is headed like "Jul-25 Actual".
_WORD = (
    r"(?:actuals?|act\.?|achieved|done|obs(?:erved|\.)?|ist|réalisé|real|recruit(?:ed|s|ment)"
    r"|randomi[sz](?:ed|ations)|enroll?(?:ed|ment)|accrual)"
)
_COUNTED = re.compile(rf"^{_WORD}[ :_-]+(?:in )?|[ :_(-]+{_WORD}\)?$", re.I)
_YEAR = r"(?:(?P<fy>fy) ?'?|cy ?|')?(?P<year>(?:19|20)?\d\d)(?:[/-](?P<next>(?:19|20)?\d\d))?"
_QUARTER = "q|qtr|quarter|quartal|kwartaal|trimestre"
_PART = rf"(?P<part>(?:{_QUARTER}|t|h)[ .]?[1-4]|[1-4](?:st|nd|rd|th|er|e|o|\.)? ?(?:{_QUARTER}))"
_UP_TO = re.compile(r"(quarter|qtr|year|q/?e|y/?e) (?:end(?:ing|ed)? |to )?(.+)")
_LONG = tuple(map(re.compile, (rf"{_PART}[ ,/-]*{_YEAR}", rf"{_YEAR}(?:[ ,/-]*{_PART})?")))
_RANGE = re.compile(
    r" (?:-|to|thru|through|until) |(?<=\d{4}-\d\d-\d\d)/|(?<=[a-z]{3})-(?=[a-z]{3})"
    r"|(?<=[/. ]\d{4})-(?=\d\d?[/. ]|[a-z]{3})"
)


def bare(label: Any) -> Any:
    """A label without words such as "w/c"."""
    if not isinstance(label, str):
        return label
    text = values.text(label.rstrip(values.FOOTNOTE_MARKS))
    text = _LEADING_X.sub("", _COUNTED.sub("", text)).replace("_", "-")
    prefix = _PREFIX.match(text)
    return text[prefix.end() :] if prefix and not dates.week(text) else text


def is_short(label: Any) -> bool:
    """Whether a cell names a month, a week or a day."""
    if label is None or (isinstance(label, str) and not any(map(str.isdigit, label))):
        return False
    label = bare(label)
    return bool(dates.day(label) or dates.month(label) or dates.week(label))


def is_year(label: Any) -> bool:
    """Whether a cell could be a year. It could as well be a count."""
    return re.fullmatch(r"19[89]\d|20\d\d", values.text(label)) is not None


def lacks_year(label: Any) -> bool:
    """Whether a cell is just the name of a month or a quarter."""
    return values.text(label).lower() in (*dates.MONTHS, "q1", "q2", "q3", "q4")


def is_period(label: Any) -> bool:
    """Whether a cell names a period of any length, other than by a year's number alone."""
    return is_short(label) or (isinstance(label, str) and not is_year(label) and bool(ends(label)))


def ends(label: Any, year_starts: int = 4) -> tuple[str, str] | None:
    """The first and last day or month of a quarter, a half, a year or a range.

    A financial year starts in the month `year_starts`, and FY26 is the one that ends in 2026.

    >>> ends("Q3 2025"), ends("Q4 FY26"), ends("Jul-Sep 2025")
    (('2025-07', '2025-09'), ('2026-01', '2026-03'), ('jul 2025', 'sep 2025'))
    """
    text = values.text(bare(label)).lower()
    if len(text) > 60:
        return None
    # The months in brackets settle which quarter is meant, as in "Q1 2026 (Apr-Jun)".
    text, _, aside = text.removesuffix(")").partition(" (")
    if found := _LONG[0].fullmatch(text) or _LONG[1].fullmatch(text):
        if not aside:
            return _months(found, year_starts)
        month = dates.MONTHS.get(aside[:3])
        options = (_months(found, start) for start in range(1, 13))
        return next((both for both in options if both and int(both[0][-2:]) == month), None)
    if found := _UP_TO.fullmatch(text):
        day = dates.month(found[2]) or dates.day(found[2])
        if not isinstance(day, int) or not (dates.month(found[2]) or day == dates.month_end(day)):
            return None
        begin = dates.month_end(day) - (80 if found[1][0] == "q" else 350)
        return dates.iso(begin)[:7], dates.iso(day)[:7]
    first, *rest = _RANGE.split(text)
    if aside or len(rest) != 1 or not is_short(last := rest[0]):
        return None
    # The year may be written only once, at the end.
    month, day = dates.MONTHS.get(first.rpartition(" ")[2]), dates.month(last) or dates.day(last)
    if month and isinstance(day, int):
        end = date.fromordinal(day)
        first = f"{first} {end.year - (month > end.month)}"
    return (first, last) if is_short(first) else None


def _months(found: re.Match[str], year_starts: int) -> tuple[str, str] | None:
    year, part = int(found["year"]), found["part"] or ""
    year += 0 if year > 99 else 1900 if year > 68 else 2000
    if found["next"] and int(found["next"]) % 100 != (year + 1) % 100:
        return None
    if not (part or found["fy"] or len(found["year"]) == 4):
        return None
    first = 12 * year
    if found["fy"] or found["next"]:
        first += year_starts - 1 - 12 * (not found["next"] and year_starts > 1)
    length = 12 if not part else 6 if part[0] == "h" else 3
    skipped = length * (int(re.sub(r"\D", "", part) or 1) - 1)
    a, b = (divmod(first + skipped + months, 12) for months in (0, length - 1))
    return (f"{a[0]}-{a[1] + 1:02}", f"{b[0]}-{b[1] + 1:02}") if skipped < 12 else None


def kind(spans: Collection[tuple[int, int]]) -> str:
    """What periods with these first and last days are. The first and last may be cut short."""
    whole = {(a, b) for a, b in spans if a > min(spans)[0] and b < max(spans)[1]} or set(spans)
    lengths = {b - a + 1 for a, b in spans}
    if lengths == {1}:
        return "day"
    if (
        {b - a for a, b in whole} == {6}
        and max(lengths) == 7
        and len({b % 7 for _, b in whole}) == 1
    ):
        return "week"
    if all(date.fromordinal(a).day == 1 and b == dates.month_end(b) for a, b in whole):
        for name, months in (("month", 1), ("quarter", 3), ("year", 12)):
            if {round((b - a) / 30.4) for a, b in whole} == {months} and max(
                lengths
            ) <= 31 * months:
                return name
    return "period"


def side(label: Any) -> str | None:
    """Whether a label or heading says that its date is the "first" or "last" day of a week."""
    text = values.text(label)
    if re.match(rf"({_ENDING})(?![a-z])", text, re.I):
        return "last"
    return "first" if re.match(rf"({_STARTING})(?![a-z])", text, re.I) else None


@dataclass(frozen=True)
class Spans:
    """The first and last day of each label, and the kind of period."""

    period: str
    first: list[int]
    last: list[int]


def months(days: Sequence[int]) -> Spans:
    """The months that hold these days."""
    first = [day - date.fromordinal(day).day + 1 for day in days]
    return Spans("month", first, [dates.month_end(day) for day in days])


def weeks(days: Sequence[int], ending: bool) -> Spans:
    """The weeks that start, or end, on these days."""
    first = [day - 6 * ending for day in days]
    return Spans("week", first, [day + 6 for day in first])


def rhythm(days: Sequence[int]) -> str:
    """Whether days mark each "month" or each "week", or are only "day"s."""
    within = {date.fromordinal(day).day for day in days}
    if within in ({1}, {15}) or all(day == dates.month_end(day) for day in days):
        return "month"
    return "week" if len({day % 7 for day in days}) == 1 else "day"


def step(spans: Spans) -> int:
    """The largest number of periods that divides every gap: 3 for quarters given as months."""
    length = {"day": 1, "week": 7, "month": 30.4375}[spans.period]
    gaps = (round((b - a) / length) for a, b in pairwise(sorted(set(spans.first))))
    return math.gcd(*gaps)


def label(period: str, first: float) -> str:
    """A period as a message names it."""
    day = dates.said(first)
    return {"day": day, "month": day.partition(" ")[2]}.get(period, f"the {period} from {day}")
