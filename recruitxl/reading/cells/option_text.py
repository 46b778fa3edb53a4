"""The reader's options as short texts in cells, such as `where Eligible=Yes`."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from recruitxl.errors import Choice, InputError
from recruitxl.reading.cells import values

NAMES = (
    "where",
    "expect",
    "accept",
    "correct",
    "column",
    "cumulative",
    "date order",
    "year starts",
)
_NAME = "|".join(NAMES).replace(" ", "[ _-]")
_OPTION = re.compile(rf"({_NAME})\b:?\s*(.*)", re.I | re.S)
# An array such as {"a","b"} is typed differently from one country to the next.
_BETWEEN = re.compile(rf"\s*;\s*(?=(?:{_NAME})\b|$)", re.I)
_TRUTHS = {"": True, "yes": True, "true": True, "no": False, "false": False}


def read(cells: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    """The keyword arguments of `load`, from places and their cells of options, with ; between.

    >>> read([("A1", "where Arm!="), ("A2", "Expect 40; column date=Rand")])
    {'where': ['Arm!='], 'expect': 40.0, 'columns': {'date': ['Rand']}}
    """
    found: dict[str, Any] = {}
    for place, cell in _each(cells):
        option = _OPTION.fullmatch(cell)
        if option is None:
            raise InputError(
                f"{place}: {values.shown(cell)} is not an option. Start it with one of "
                f"{', '.join(NAMES)}, as in: expect 40."
            )
        name, text = re.sub("[ -]", "_", option[1].lower()), option[2]
        if name in ("where", "accept", "correct"):
            found.setdefault(name, []).append(text)
        elif name == "column":
            role, equals, heading = text.partition("=")
            if not equals:
                raise InputError(f"{place}: {values.shown(cell)} has no =. Write: column date=Day.")
            found.setdefault("columns", {}).setdefault(role.strip().lower(), []).append(heading)
        elif name in found:
            raise InputError(f"{place}: {option[1]} is there twice. Keep one.")
        else:
            found[name] = _value(name, text, place)
    return found


def _each(cells: Iterable[tuple[str, Any]]) -> Iterator[tuple[str, str]]:
    """Each option, after its place."""
    for place, cell in cells:
        if text := values.text(cell):
            # An answer may be copied as a message writes it: as a row, or within its quotes.
            text = re.sub(r'"([\w ]+)" \| "(.*?)"(?: and (?=")|(?=\s*;|$))', r"\1 \2;", text)
            text = text[1:-1].replace('""', '"') if text[0] == text[-1] == '"' else text
            yield from ((place, part) for part in _BETWEEN.split(text) if part)


def _value(name: str, text: str, place: str) -> Any:
    if name == "date_order":
        return text.lower()
    if name != "cumulative":
        if (number := values.number(text)) is None:
            raise InputError(f"{place}: {values.shown(text)} is not a number. Give digits alone.")
        return number
    if text.lower() not in _TRUTHS:
        raise InputError(f"{place}: cumulative is {values.shown(text)}. Give yes or no.")
    return _TRUTHS[text.lower()]


def spelled(choice: Choice) -> str:
    """What to give as `options` to make a choice, as a formula takes it.

    >>> print(spelled(Choice("", {"columns": {"recruited": "To date"}, "cumulative": True})))
    "column recruited=To date; cumulative yes"
    """
    texts = []
    for name, value in choice.options.items():
        if isinstance(value, Mapping):
            value = [f"{key}={text or ''}" for key, text in value.items()]
        elif isinstance(value, bool):
            value = "yes" if value else "no"
        word = "column" if name == "columns" else name.replace("_", " ")
        texts += [
            f"{word} {one}" for one in (value if isinstance(value, list | tuple) else [value])
        ]
    return '"' + "; ".join(texts).replace('"', '""') + '"'
