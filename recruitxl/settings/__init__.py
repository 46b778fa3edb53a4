"""Everything that a user may say, declared once.

The command line's flags, the settings file, a block of cells, and the arguments of `ask` in Python
and R all derive from `TABLE`. To add a setting, give it a row in one of the modules here.
"""

from __future__ import annotations

import difflib
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from recruitxl import words
from recruitxl.errors import InputError, Message, Use
from recruitxl.settings import (
    crosscheck,
    events,
    fitting,
    kinds,
    outputs,
    question,
    reading,
    simulation,
)
from recruitxl.settings.declare import Setting

_MODULES = (reading, question, events, fitting, crosscheck, simulation, outputs)
TABLE: dict[str, Setting] = {one.name: one for module in _MODULES for one in module.SETTINGS}
_OTHER_NAMES = {
    "columns": "column",
    "deadline": "by",
    "checkpoints": "checkpoint",
    "trial_name": "name",
}

Rows = Mapping[str, Setting]
Given = Mapping[str, Any] | Iterable[tuple[Any, Any]]


def of_command(command: str) -> dict[str, Setting]:
    """The rows of the table that a command takes. Those of "ask" serve Python, R and cells."""
    return {name: one for name, one in TABLE.items() if command in one.commands}


def plain_name(name: Any) -> str:
    """A name in lower case, with underscores between its words and British spelling.

    >>> plain_name(" Add-Centers: ")
    'add_centres'
    """
    return "_".join(re.findall(r"[^\s_.:-]+", str(name).lower())).replace("center", "centre")


def nearest(name: str, known: Iterable[str]) -> str:
    """The remedy for a mistyped name, or nothing if no name is near it."""
    known = list(known)
    near = difflib.get_close_matches(name, known, 3) or [one for one in known if name in one][:3]
    return " or ".join(one.replace("_", " ") for one in near)


def name_of(name: Any, rows: Rows, place: str = "") -> str:
    """The setting that a user means by a name. `place` begins a message."""
    plain = plain_name(name)
    plain = _OTHER_NAMES.get(plain, plain)
    if plain in rows:
        return plain
    if plain in TABLE:
        commands = words.listed([one for one in TABLE[plain].commands if one != "ask"])
        raise InputError(f"{place}{name} is only for the command line ({commands}). Remove it.")
    near = nearest(plain, rows)
    remedy = f"Write {near}, or remove it" if near else "Remove it"
    raise InputError(f"{place}{name!r} is not a setting. {remedy}.")


@dataclass(frozen=True)
class Settings(Mapping[str, Any]):
    """The settings that were given, each in its own type. Make them with `of`.

    As an attribute, one that was not given is its default, or None. The `stored` ones came from a
    file or a block of cells, which may be months old. `notes` says what was passed over there.
    """

    given: Mapping[str, Any] = field(default_factory=dict)
    stored: frozenset[str] = frozenset()
    notes: tuple[str, ...] = ()

    @classmethod
    def of(
        cls,
        given: Given,
        rows: Rows | None = None,
        *,
        over: Settings | None = None,
        place: str = "",
        date1904: bool = False,
    ) -> Settings:
        """Read names and values, as a mapping or as pairs in which a name may come again.

        A value of None is not given. `rows` are the settings allowed, by default those of `ask`.
        What is given overrules the stored settings that it is laid `over`.

        >>> Settings.of([("Add centres", "3"), ("where", "Arm=A"), ("WHERE", {"Site": 7})]).given
        {'add_centres': 3, 'where': ('Arm=A', 'Site=7')}
        """
        rows = of_command("ask") if rows is None else rows
        pairs = given.items() if isinstance(given, Mapping) else given
        named = [(name_of(name, rows, place), value) for name, value in pairs]
        # First, since the dates are read by it.
        named.sort(key=lambda pair: pair[0] != "date_order")
        read: dict[str, Any] = {}
        for name, value in named:
            if value is None:
                continue
            kind = rows[name].kind
            if name in read and not kind.repeated:
                raise InputError(place, Use(name), " is given twice. Keep one.")
            calendar = kinds.Calendar(read.get("date_order", over and over.date_order), date1904)
            value = kinds.read(kind, name, value, calendar, place)
            read[name] = (*read.get(name, ()), *value) if kind.repeated else value
        for name in read:
            for rival in {*rows[name].rivals} & {*read}:
                both = Message(Use(name), " and ", Use(rival))
                raise InputError(place, both, " cannot go together. Leave one out.")
        return cls(read) if over is None else cls(read).over(over)

    def over(self, stored: Settings) -> Settings:
        """These settings, and those of the `stored` ones that they do not overrule.

        Of a setting that is repeated, a value replaces only one with the same heading or date.
        """
        typed = self.given
        kept = {
            name: value
            for name, value in stored.items()
            if not any(name in TABLE[one].rivals or one in TABLE[name].rivals for one in typed)
        }
        merged = {**kept, **typed}
        for name in {*kept} & {*typed}:
            if TABLE[name].kind.repeated:
                replaced = {_subject(each) for each in typed[name]} - {None}
                others = (each for each in kept[name] if _subject(each) not in replaced)
                merged[name] = (*others, *typed[name])
        return Settings(
            merged, self.stored.union(kept.keys() - typed.keys()), self.notes + stored.notes
        )

    def answered(self, options: Mapping[str, Any]) -> Settings:
        """These settings with the answer to a question of the reader's."""
        merged = dict(self.given)
        for name, value in Settings.of(options, TABLE).items():
            if TABLE[name].kind.repeated:
                roles = {_subject(each) for each in value} if name == "column" else set()
                kept = (each for each in merged.get(name, ()) if _subject(each) not in roles)
                value = tuple(dict.fromkeys([*kept, *value]))
            merged[name] = value
        return replace(self, given=merged)

    def changed(self, **values: Any) -> Settings:
        """These settings with other values, already in their own types. None takes one away."""
        merged = {name: one for name, one in {**self.given, **values}.items() if one is not None}
        return replace(self, given=merged, stored=self.stored.difference(values))

    def among(self, rows: Iterable[Setting]) -> dict[str, Any]:
        """Those of these rows that were given."""
        return {one.name: self.given[one.name] for one in rows if one.name in self.given}

    @property
    def files(self) -> list[Any]:
        """The names of the files that are read, which no output may replace."""
        read = (value for name, value in self.items() if TABLE[name].role in ("input", "code"))
        each = (one for value in read for one in (value if isinstance(value, tuple) else [value]))
        return [one for one in each if isinstance(one, str | os.PathLike)]

    def refuse(self, names: Iterable[str], *reason: str | Use) -> None:
        """Stop at the first of these settings that was given, since it would have no effect."""
        for name in names:
            if name in self.given:
                raise InputError(Use(name), " was given, but ", *reason, ".")

    def __getattr__(self, name: str) -> Any:
        if name not in TABLE:
            raise AttributeError(name)
        return self.given.get(name, TABLE[name].default)

    def __getitem__(self, name: str) -> Any:
        return self.given[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.given)

    def __len__(self) -> int:
        return len(self.given)


def _subject(value: Any) -> Any:
    """What one value of a repeated setting is about: the heading in "Arm=A", or a pilot's date."""
    if isinstance(value, str):
        return None if "!=" in value else value.partition("=")[0]
    return value[0] if isinstance(value, tuple) and not isinstance(value[0], str) else None
