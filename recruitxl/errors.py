"""The errors and warnings that recruitxl raises. Each message is written for the user.

A message points to a setting with a `Use`, and never spells it. Each face then writes that in its
own way: a flag, an argument in R, or a row in a block of cells. As plain text it is a flag.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from recruitxl import shell


class Use(NamedTuple):
    """A setting that a message points to, with the value to give it where there is one."""

    setting: str
    value: Any = None

    @property
    def texts(self) -> list[str]:
        """The value as a user types it: one text for each time that the setting is given.

        >>> Use("columns", {"centre": "Site", "date": ["Day", "Month"]}).texts
        ['centre=Site', 'date=Day', 'date=Month']
        """
        if isinstance(self.value, Mapping):
            return [f"{key}={one}" for key, each in self.value.items() for one in _texts(each)]
        return [] if self.value is None else _texts(self.value)


def _texts(value: Any) -> list[str]:
    many = value if isinstance(value, list | tuple) else [value]
    return ["" if one is None else str(one) for one in many] or [""]


Speller = Callable[[Use], str]


def as_flag(use: Use) -> str:
    """A setting as the command line takes it.

    >>> as_flag(Use("date_order", "dmy")), as_flag(Use("where", "Arm=A")), as_flag(Use("census"))
    ('--date-order dmy', '--where "Arm=A"', '--census')
    """
    if use.setting == "data":
        return "FILE"
    name = "column" if use.setting == "columns" else re.sub("[_ ]", "-", use.setting)
    if use.value is None or isinstance(use.value, bool):
        return f"--{'no-' * (use.value is False)}{name}"
    bare = name not in ("accept", "sheet", "centres-sheet")
    return " ".join(
        f"--{name}{'=' if text[:1] == '-' else ' '}{_quoted(text, bare)}" for text in use.texts
    )


def _quoted(text: str, bare: bool) -> str:
    return text if bare and re.fullmatch(r"[\w./-]+", text, re.ASCII) else shell.quoted(text)


class Message(str):
    """Text for the user that keeps the settings that it points to as data.

    It serves for errors and notes alike. Build on one with `+`, `Message` or `Message.joined`:
    an f-string makes it plain text, with the command line's flags in every face.

    >>> note = "No census. " + Message("Give ", Use("census", "2026-06-30"), ".")
    >>> print(note)
    No census. Give --census 2026-06-30.
    >>> note.spelled(lambda use: f"{use.setting} = {use.value!r}")
    "No census. Give census = '2026-06-30'."
    """

    parts: tuple[str | Use, ...]

    def __new__(cls, *parts: str | Use) -> Message:
        flat = [one for part in parts for one in getattr(part, "parts", [part])]
        message = super().__new__(cls, _spelled(flat, as_flag))
        message.parts = tuple(flat)
        return message

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.parts

    def __add__(self, other: str) -> Message:
        return Message(self, other)

    def __radd__(self, other: str) -> Message:
        return Message(other, self)

    @classmethod
    def joined(cls, separator: str, items: Iterable[str | Use]) -> Message:
        """The items with `separator` between them."""
        return cls(*[part for item in items for part in (separator, item)][1:])

    @property
    def remedies(self) -> tuple[Use, ...]:
        """The settings that the text points to."""
        return tuple(part for part in self.parts if isinstance(part, Use))

    def spelled(self, spell: Speller) -> str:
        """The text, with each setting as `spell` writes it."""
        return _spelled(self.parts, spell)


def _spelled(parts: Iterable[str | Use], spell: Speller) -> str:
    text = ""
    for part in parts:
        if isinstance(part, Use):
            part = spell(part)
            # A face may spell a setting as a phrase, and a phrase may begin a sentence.
            if part.startswith("the ") and (not text or text.endswith((". ", "\n"))):
                part = f"T{part[1:]}"
        text += part
    return text


class RecruitError(Exception):
    """Something that the user can mend. The command line prints it and exits with 2.

    It is made from the parts of a `Message`. `remedies` lists the settings that would mend it,
    each with its `setting` and `value`. A face sets `spell` to have them printed in its own way.
    """

    spell: Speller | None = None

    @property
    def message(self) -> Message:
        """The whole text."""
        return Message(*(part if isinstance(part, str | Use) else str(part) for part in self.args))

    @property
    def remedies(self) -> tuple[Use, ...]:
        """The settings that the message points to."""
        return self.message.remedies

    def __str__(self) -> str:
        return self.message.spelled(self.spell or as_flag)


class InputError(RecruitError, ValueError):
    """A bad value, file or argument. The message names the place, the value and the remedy."""


class NoRecruitsError(InputError):
    """Nobody has been recruited, so the data give no rate to forecast from."""


class Choice(NamedTuple):
    """One way to read a file: what it means, the keyword arguments of `read`, and its total."""

    meaning: str
    options: Mapping[str, Any]
    total: int | None = None

    @property
    def remedies(self) -> tuple[Use, ...]:
        """The options, as settings to give."""
        return tuple(Use(name, value) for name, value in self.options.items())

    @property
    def flags(self) -> str:
        """The options as the command line takes them.

        >>> Choice("", {"columns": {"recruited": "To date"}, "cumulative": False}).flags
        '--column "recruited=To date" --no-cumulative'
        """
        return " ".join(map(as_flag, self.remedies))


class QuestionError(InputError):
    """A file can be read in ways that give different answers, and does not say which is right.

    `question` names the column or row. To answer, read again with the `options` of one of the
    `choices`.
    """

    def __init__(self, question: str, choices: Sequence[Choice] = ()) -> None:
        super().__init__(question, tuple(choices))
        self.question, self.choices = question, tuple(choices)

    @property
    def message(self) -> Message:
        """The question, and a numbered line for each choice."""
        return self.worded(lambda choice: Message.joined(" ", choice.remedies))

    def worded(self, spell: Callable[[Choice], str]) -> Message:
        """The question and its choices, with the options of each as `spell` writes them."""
        lines = [self.question]
        for number, choice in enumerate(self.choices, 1):
            total = choice.total
            gives = "" if total is None else f" ({total:,} patient{'s' * (total != 1)})"
            lines.append(Message(f"  {number}. ", choice.meaning, f"{gives}: ", spell(choice)))
        return Message.joined("\n", lines)


class SetupError(RecruitError, RuntimeError):
    """A program or package that this job needs is missing or broken."""


class RecruitWarning(UserWarning):
    """Something assumed or left out that could change how a forecast should be used."""
