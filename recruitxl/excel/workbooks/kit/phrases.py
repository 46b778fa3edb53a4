"""Formulas that put values into words as `recruitxl.words` does, and tests of typed values.

TEXT is avoided, because its format codes differ with the language of Excel.
"""

from __future__ import annotations

from datetime import date

from recruitxl import words
from recruitxl.excel.workbooks.calc import serial
from recruitxl.trial import DAYS_PER_MONTH

# A number outside these is a count or a slip, not a date of a trial.
EARLIEST, LATEST = date(1950, 1, 1), date(2199, 12, 31)
MOST_PATIENTS = 1_000_000
TEXT_DATES = "Retype it, or convert its column with Data, Text to Columns."
_MONTHS = "".join(month[:3] for month in words.MONTHS)


def say(text: str, **values: str) -> str:
    """Text with formulas in its braces.

    >>> say("Row {row} is bad.", row="A1")
    '"Row "&A1&" is bad."'
    """
    assert '"' not in text
    joined = '"' + text.format(**{key: f'"&{value}&"' for key, value in values.items()}) + '"'
    return joined.removeprefix('""&').removesuffix('&""')


def day(cell: str) -> str:
    """A date as `3 Jun 2027`; text such as "never" as it stands."""
    written = f'DAY({cell})&" "&MID("{_MONTHS}",3*MONTH({cell})-2,3)&" "&YEAR({cell})'
    return f"IF(ISNUMBER({cell}),{written},{cell})"


def month(cell: str) -> str:
    """A date's month, as `Jun 2027`."""
    return f'MID("{_MONTHS}",3*MONTH({cell})-2,3)&" "&YEAR({cell})'


def month_end(cell: str, later: str = "0") -> str:
    """The last day of a date's month, or of the month so many later."""
    return f"EOMONTH({cell},{later})"


def months_between(first: str, last: str) -> str:
    """How many months one date's month lies after another's."""
    return f"(12*(YEAR({last})-YEAR({first}))+MONTH({last})-MONTH({first}))"


def number(cell: str) -> str:
    """A whole number with the user's own separator of thousands."""
    return f"FIXED({cell},0)"


def count(cell: str, noun: str) -> str:
    """A count with its noun."""
    return f'{number(cell)}&IF({cell}=1," {noun}"," {noun}s")'


def chance(cell: str) -> str:
    """A whole percentage that is not rounded to a certainty."""
    return f'IF({cell}<0.01,"under 1%",IF({cell}>0.99,"over 99%",ROUND(100*{cell},0)&"%"))'


def rate(cell: str) -> str:
    """Patients a month, with a decimal only where it matters."""
    return f"FIXED({cell},IF({cell}>=99.95,0,IF({cell}<1,2,1)))"


def length(days: str, rounded: str = "ROUND") -> str:
    """A number of days in the unit that a person would use. `rounded` names a function."""
    months = count(f"{rounded}({days}/{DAYS_PER_MONTH},0)", "month")
    years = f'FIXED({rounded}({days}/365.25,1),1)&" years"'
    return f"IF({days}<=60,{count(days, 'day')},IF({days}<730,{months},{years}))"


def level(cell: str) -> str:
    """The level of an interval, unrounded."""
    return f'ROUND(100*{cell},4)&"%"'


def typed(cell: str) -> str:
    """What is in a cell, with spaces alone as a blank and an error as text."""
    return f'IFERROR(IF(TRIM({cell})="","",{cell}),"an error")'


def key(cell: str) -> str:
    """A centre's name as it is matched: with no space, and no sign that MATCH would act on."""
    for sign, other in ((" ", ""), ("\xa0", ""), ("~", "≈"), ("*", "×"), ("?", "¿")):
        cell = f'SUBSTITUTE({cell},"{sign}","{other}")'
    return cell


def date_faults(cell: str, what: str) -> list[tuple[str, str]]:
    """The tests that a filled cell holds no date, each with what to say."""
    return [
        (f"ISTEXT({cell})", f'"{what} is text, not a date. {TEXT_DATES}"'),
        (not_date(cell), f'"{what} is not a date. Retype it, like 2026-06-30."'),
    ]


def not_date(cell: str) -> str:
    """True unless the cell holds a plausible date."""
    return f"IF(ISNUMBER({cell}),OR({cell}<{serial(EARLIEST)},{cell}>={serial(LATEST) + 1}),TRUE)"


def not_whole(cell: str, least: int, most: int = MOST_PATIENTS) -> str:
    """True unless the cell holds a whole number in this range."""
    return f"IF(ISNUMBER({cell}),OR({cell}<{least},{cell}>{most},{cell}<>INT({cell})),TRUE)"


def not_between(cell: str, above: float, below: float) -> str:
    """True unless the cell holds a number strictly between these."""
    return f"IF(ISNUMBER({cell}),OR({cell}<={above},{cell}>={below}),TRUE)"
