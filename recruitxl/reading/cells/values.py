"""What one cell holds: nothing, text, a yes or no, or a number."""

from __future__ import annotations

import math
import re
import unicodedata
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

import numpy as np

from recruitxl.reading.formats.sheet import ErrorCell

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u2060\ufeff\xad"))
_DASHES = dict.fromkeys(map(ord, "‐‑‒–—―−"), "-")
# How a workbook writes a character such as a carriage return. It survives into other formats.
_ESCAPE = re.compile(r"_[xX](00[0-9A-Fa-f]{2})_")
_ERROR = re.compile(r"#(N/A|NV|[A-Z/0_]+[!?]|#+)|Err:\d+")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '’])\d{3}(\1\d{3})*", re.ASCII)

FOOTNOTE_MARKS = "*†‡§^¹²³⁴ "
DASHES = frozenset({"-", "--", "---"})
MISSING = DASHES | {
    "", ".", "na", "n/a", "n.a.", "nan", "nat", "null", "none", "<na>", "\\n", "(blank)",
    "not applicable",
}  # fmt: skip
_ANSWERS = dict.fromkeys(("yes", "y", "true", "checked", "x"), True) | dict.fromkeys(
    ("no", "n", "false", "unchecked"), False
)


def plain(value: Any) -> Any:
    """A value from numpy, pandas or R as one of the few types that a cell can hold."""
    if value is None or type(value) in (str, int, date, ErrorCell):
        return value
    if isinstance(value, bool | np.bool_):
        # As text, because True would otherwise pass for the number 1.
        return "TRUE" if value else "FALSE"
    if isinstance(value, float | np.floating | Decimal):
        return None if math.isnan(value) else float(value)
    if isinstance(value, timedelta | np.timedelta64):
        day: Any = timedelta(1) if isinstance(value, timedelta) else np.timedelta64(1, "D")
        return plain(value / day)
    if isinstance(value, int | np.integer):
        return int(value)
    if isinstance(value, np.datetime64):
        if np.datetime_data(value.dtype)[0] == "M":
            return str(value)
        return plain(value.astype("datetime64[D]").item())
    if isinstance(value, tuple):
        # The heading of a frame with several levels of columns.
        return " ".join(text(plain(part)) for part in value)
    if type(value).__name__ in ("NaTType", "NAType"):
        return None
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def text(value: Any) -> str:
    """A cell as trimmed text, without the marks that keep `001` from becoming a number.

    >>> text(101.0), text('="001"'), text(" St  Mary ")
    ('101', '001', 'St Mary')
    """
    if not isinstance(value, str):
        if isinstance(value, float) and value.is_integer() and abs(value) < 1e16:
            return str(int(value))
        return "" if value is None else str(value)
    if "_x00" in value or "_X00" in value:
        value = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), value)
    if not value.isascii():
        value = unicodedata.normalize("NFKC", value).translate(_INVISIBLE).translate(_DASHES)
    value = " ".join(value.split())
    if value[:2] == '="' and value[-1] == '"':
        return value[2:-1].strip()
    return value[1:] if value[:1] == "'" and re.match(r"'[\d=+@-]", value) else value


def key(name: str) -> str:
    """What is left of an id when case and spaces are set aside."""
    return name.replace(" ", "").casefold()


def form(value: Any) -> str:
    """A cell with 9 for each digit, so that ids of one kind have one form."""
    return re.sub(r"\d", "9", text(value))


def unaccented(words: str) -> str:
    """Text without its accents."""
    return "".join(c for c in unicodedata.normalize("NFD", words) if not unicodedata.combining(c))


def is_error(value: Any) -> bool:
    """Whether a cell shows an error, also once it has been saved as text."""
    return isinstance(value, ErrorCell) or (
        isinstance(value, str) and _ERROR.fullmatch(value.strip()) is not None
    )


def is_missing(value: Any) -> bool:
    """Whether a cell is blank, or holds one of the usual ways to write a blank."""
    return text(value).lower() in MISSING


def answer(value: Any) -> bool | None:
    """Yes or no, where a cell says so in words."""
    return _ANSWERS.get(text(value).lower())


def is_no(value: Any) -> bool:
    """Whether a cell says no, in words or as 0."""
    return answer(value) is False or text(value) == "0"


def shown(value: Any) -> str:
    """A cell as a message quotes it."""
    words = "".join(c if c.isprintable() else "?" for c in text(value)[:41])
    if isinstance(value, ErrorCell):
        return words
    return f'"{words[:40]}{"..." * (len(words) > 40)}"' if words else "a blank"


def number(value: Any, decimal: str = "") -> float | None:
    """A cell as a finite number, or None.

    `decimal` is the decimal mark. Without it, the likes of 1,234 could be either, and give None.

    >>> number("1,5"), number("1 234"), number("1.234,5"), number("1,234"), number("1,234", ".")
    (1.5, 1234.0, 1234.5, None, 1234.0)
    """
    if isinstance(value, int | float):
        return float(value) if abs(value) < 1e300 else None
    if not isinstance(value, str):
        return None
    words = text(value)
    if grouped := _GROUPED.match(words):
        mark, rest = grouped[1], words[grouped.end() :]
        doubtful = not rest and not grouped[2] and mark in ".,"
        if doubtful and not decimal:
            return None
        if not (doubtful and mark == decimal) and (not rest or rest[0] in ".,".replace(mark, "")):
            words = grouped[0].replace(mark, "") + rest
    words = words.replace(",", ".")
    return number(float(words)) if _NUMBER.fullmatch(words) else None


def share(value: Any) -> float | None:
    """A small number, which may be a percentage. So 1,125 has a decimal comma."""
    words = text(value).replace(",", ".")
    amount = number(words.removesuffix("%"), ".")
    return amount and amount / (100 if words.endswith("%") else 1)
