"""How counts, dates and chances are put into sentences, the same way in every face."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from datetime import date
from typing import SupportsFloat

from recruitxl.errors import Message

# Spelled out because strftime follows the machine's locale.
MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip

REMOTE = "not within ten years"
TEN_YEARS = 3652


def is_remote(days: float) -> bool:
    """Whether a forecast time is too far off for its date to be worth giving in words."""
    return days > TEN_YEARS


def count(number: SupportsFloat, noun: str) -> str:
    """A count with its noun.

    >>> count(1, "centre"), count(1200, "patient")
    ('1 centre', '1,200 patients')
    """
    return f"{float(number):,.0f} {noun}{'' if number == 1 else 's'}"


def day(when: date | None) -> str:
    """A date that cannot be read the wrong way round; None is "never".

    >>> day(date(2027, 6, 3))
    '3 Jun 2027'
    """
    return "never" if when is None else f"{when.day} {MONTHS[when.month - 1][:3]} {when.year}"


def chance(probability: float) -> str:
    """A whole percentage that is not rounded to a certainty.

    >>> chance(0.0854), chance(0.9999), chance(1.0)
    ('9%', 'over 99%', '100%')
    """
    if 0 < probability < 0.01:
        return "under 1%"
    return "over 99%" if 0.99 < probability < 1 else f"{probability:.0%}"


def level(probability: float) -> str:
    """The level of an interval, unrounded.

    >>> level(0.975)
    '97.5%'
    """
    return f"{100 * probability:.6g}%"


def listed(items: Sequence[str]) -> str:
    """Items joined as in a sentence.

    >>> listed(["March", "April", "May"])
    'March, April and May'
    """
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def joined(sentences: Iterable[str]) -> str:
    """Sentences as one paragraph, which keeps the settings that they point to. Empty ones go."""
    return Message.joined(" ", filter(None, sentences))
