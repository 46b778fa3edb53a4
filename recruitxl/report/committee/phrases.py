"""How the report words its rates, spans and far-off dates."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date, timedelta

from recruitxl import words
from recruitxl.analysis.progress import Progress
from recruitxl.analysis.progress.so_far import Span
from recruitxl.report.blocks import Paragraph
from recruitxl.trial import DAYS_PER_MONTH


def rate(patients: float) -> str:
    """Patients a month, with a decimal only where it matters.

    >>> rate(1234.5), rate(34.66), rate(0.04)
    ('1,234', '34.7', '0.04')
    """
    return f"{patients:,.{0 if patients >= 99.95 else 2 if 0 < patients < 1 else 1}f}"


def rate_and_range(patients: float, low: float, high: float) -> list[str]:
    """Two cells for a rate per centre per month, with more decimals where it is very low.

    >>> rate_and_range(0.8, 0.512, 1.2)
    ['0.80', '0.51 to 1.20']
    """
    digits = 2 if patients >= 0.05 else 4
    return [f"{patients:.{digits}f}", f"{low:.{digits}f} to {high:.{digits}f}"]


def signed(number: int) -> str:
    """A difference, with a plus or a true minus sign unless it is 0."""
    return f"{number:+,}".replace("-", "\N{MINUS SIGN}") if number else "0"


def length(days: float, rounded: Callable[[float], int] = round) -> str:
    """A length of time in the unit that a person would use.

    >>> length(9), length(200), length(1000)
    ('9 days', '7 months', '2.7 years')
    """
    if days <= 60:
        return words.count(rounded(days), "day")
    if days < 730:
        return words.count(rounded(days / DAYS_PER_MONTH), "month")
    return f"{rounded(days / 36.525) / 10:.1f} years"


def against(day: date, deadline: date) -> str:
    """A date beside the deadline."""
    late = (day - deadline).days
    if not late:
        return "on the deadline"
    return f"{length(abs(late))} {'after' if late > 0 else 'before'} the deadline"


def is_remote(day: date | None, census: date) -> bool:
    """Whether a forecast date is too far off to be worth giving."""
    return day is None or words.is_remote((day - census).days)


def when(day: date | None, census: date) -> str:
    """A forecast date."""
    return words.REMOTE if is_remote(day, census) else words.day(day)


def month(span: Span) -> str:
    """The name of a month, or its days where it is not one of the calendar's.

    >>> month(Span(date(2026, 6, 1), date(2026, 6, 30), 0))
    'Jun 2026'
    >>> month(Span(date(2026, 6, 1), date(2026, 6, 12), 0))
    '1 to 12 Jun 2026'
    """
    first, last = words.day(span.first).split(), words.day(span.last).split()
    if first[1:] == last[1:] and span.first.day == (span.last + timedelta(1)).day == 1:
        return " ".join(last[1:])
    while first and first[-1] == last[len(first) - 1]:
        first.pop()
    return " ".join([*first, *["to"] * bool(first), *last])


def plan(progress: Progress) -> str:
    """What the trial is set beside: an even spread is nobody's target."""
    return "Target" if progress.targets else "Even spread"


def needs_history(what: str) -> Paragraph:
    """Why a part is missing from the report of a trial that has totals alone."""
    return Paragraph(
        f"{what} left out, because the data give each centre's total and not when its patients "
        "came. A patient log, or counts by month, would give that history."
    )
