"""Checks of single arguments, shared by every face so that each has one message."""

from __future__ import annotations

import math
from datetime import date, datetime
from typing import Any

import numpy as np

from recruitxl.errors import InputError

# Beyond this a count is a typing slip, and sums of counts would lose whole patients in floats.
MOST_PATIENTS = 10**9
MOST_CENTRES = 10_000
# There are about 200 countries, and a forecast takes time for each group.
MOST_GROUPS = 500
# How far ahead a deadline may lie: 100 years, in days.
MOST_HORIZON = 36_525.0


def number(value: Any, name: str) -> float:
    """A finite number. Text and TRUE/FALSE are refused."""
    if isinstance(value, bool) or not isinstance(value, int | float | np.integer | np.floating):
        raise InputError(f"{name} is {value!r}, which is not a number. Give a number.")
    if not math.isfinite(value):
        raise InputError(f"{name} is {value}. Give a finite number.")
    return float(value)


def positive(value: Any, name: str) -> float:
    """A finite number above zero."""
    result = number(value, name)
    if result <= 0:
        raise InputError(f"{name} is {result:g}. Give a number above 0.")
    return result


def probability(value: Any, name: str) -> float:
    """A number strictly between 0 and 1."""
    result = number(value, name)
    if not 0 < result < 1:
        hint = f"For {result:g}%, give {result / 100:g}." if 1 < result < 100 else "Try 0.9."
        raise InputError(f"{name} is {result:g}, but must lie between 0 and 1. {hint}")
    return result


def patients(value: Any, name: str) -> int:
    """A whole number of patients, at least one."""
    result = number(value, name)
    if not 1 <= result <= MOST_PATIENTS or not result.is_integer():
        raise InputError(
            f"{name} is {result:.12g}. Give a whole number of patients from 1 to {MOST_PATIENTS:,}."
        )
    return int(result)


def day(value: Any, name: str) -> date:
    """A calendar day, from a date, a timestamp or ISO text."""
    try:
        result = value
        if isinstance(result, np.datetime64):
            result = result.astype("datetime64[D]").item()
        if isinstance(result, str):
            result = datetime.fromisoformat(result.strip())
        if isinstance(result, date):
            return date(result.year, result.month, result.day)
    except (ValueError, TypeError):
        pass
    raise InputError(f"{name} is {value!r}, which is not a date. Write it like 2026-06-30.")


def centres(value: Any, name: str, *, least: int = 0) -> int:
    """A whole number of centres."""
    count = number(value, name)
    if not least <= count <= MOST_CENTRES or not count.is_integer():
        raise InputError(
            f"{name} is {count:.12g}. Give a whole number from {least} to {MOST_CENTRES:,}."
        )
    return int(count)
