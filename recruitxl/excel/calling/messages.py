"""Errors, questions and warnings in the terms of a worksheet, which has no command line."""

from __future__ import annotations

import textwrap
from collections.abc import Callable
from typing import NamedTuple

from recruitxl.errors import Choice, Message, QuestionError, RecruitError, Speller, Use
from recruitxl.excel.calling import assumptions
from recruitxl.reading.cells import option_text
from recruitxl.reading.findings import listing
from recruitxl.reading.worksheet.argument import ERROR

# Excel cannot take longer text in an array from VBA, nor as help in the function wizard.
LONGEST_TEXT = 255
# What the RECRUIT_ functions have in place of some settings.
_ARGUMENTS = {
    "by": "the deadline",
    "census": "the census",
    "centres": "the arguments opened and names",
    "data": "the argument history",
    "in group": "the argument open_in",
}


class Wording(NamedTuple):
    """How a family of functions is given its settings.

    `answer` writes a choice among the reader's, and `where` says where that goes. `more` is the
    formula that has room for a whole message.
    """

    spell: Speller
    answer: Callable[[Choice], str]
    where: str
    more: str

    def text(self, message: str) -> str:
        """A message or a note, with each setting in it as these functions take it."""
        return Message(message).spelled(self.spell)

    def in_full(self, error: RecruitError) -> list[str]:
        """Each problem that an error reports; or its question, with every way to answer it."""
        if not isinstance(error, QuestionError):
            return [ERROR + problem for problem in self._problems(error)]
        lines = [line.strip() for line in self.text(error.worded(self.answer)).splitlines()]
        asked, choices = lines[: len(lines) - len(error.choices)], lines[-len(error.choices) :]
        asked = self._problems(error) if getattr(error, "problems", None) else asked
        ending = f"{self.where} the text that ends one of those lines."
        return [*(ERROR + line for line in asked), *choices, ending]

    def in_one_cell(self, error: RecruitError) -> str:
        """What a formula shows in place of its result."""
        if not isinstance(error, QuestionError) or len(self._problems(error)) > 1:
            first, *more = self._problems(error)
            return _cut(first, f" ({len(more)} more: see {self.more}.)" if more else "")
        totals = len({choice.total for choice in error.choices}) > 1
        ways = (
            self.answer(choice)
            + f" (gives {choice.total or 0:,})" * (totals and bool(choice.total))
            for choice in error.choices
        )
        question = " ".join(self.text(error.question).split())
        whole = f"{ERROR}{question} {self.where} {listing(ways, 9, 'or')}."
        if error.choices and len(whole) <= LONGEST_TEXT:
            return whole
        return _cut(question, f" ({self.more} lists the ways to answer.)")

    def _problems(self, error: RecruitError) -> list[str]:
        return list(map(self.text, getattr(error, "problems", None) or [error.message]))


def _cut(message: str, tail: str) -> str:
    return textwrap.shorten(ERROR + message, LONGEST_TEXT - len(tail)) + tail


def _name(use: Use) -> str:
    return "column" if use.setting == "columns" else use.setting.replace("_", " ")


def _rows(use: Use) -> str:
    """A name and a value, each in quotes, for each time that the setting is given."""
    texts = ["yes" if use.value else "no"] if isinstance(use.value, bool) else use.texts
    return " and ".join(f'"{_name(use)}" | "{text}"' for text in texts) or f'"{_name(use)}"'


def as_row(use: Use) -> str:
    """A setting as `RECRUIT` takes it. A bar divides the two cells of its row.

    >>> print(as_row(Use("columns", {"date": "Day"})), "or", as_row(Use("more_centres")))
    the setting "column" | "date=Day" or the setting "more centres"
    """
    if use.setting in ("data", "centres"):
        return f"the argument {use.setting}"
    return f"the setting {_rows(use)}"


def as_argument(use: Use) -> str:
    """A setting as the RECRUIT_ functions take it.

    >>> print(as_argument(Use("where", "Arm=A")), "or", as_argument(Use("more_centres")))
    the option "where Arm=A" or the row More centres in assumptions
    """
    name = _name(use)
    if name in option_text.NAMES and use.value is None:
        return f'the option "{name}"'
    if name in option_text.NAMES:
        option = f"the option {option_text.spelled(Choice('', {use.setting: use.value}))}"
        own = [
            role for role in ("group", "cap", "screened") if name == "column" and role in use.value
        ]
        return f"the argument {own[0]} or, with a history, {option}" if own else option
    if name in assumptions.LABELS:
        return f"the row {name.capitalize()} in assumptions"
    return " ".join([_ARGUMENTS.get(name, f"the argument {use.setting}"), *use.texts])


IN_SETTINGS = Wording(
    as_row,
    lambda choice: " and ".join(map(_rows, choice.remedies)),
    "As a row of the settings, add",
    'RECRUIT("summary", …)',
)
IN_OPTIONS = Wording(as_argument, option_text.spelled, "As options, add", "RECRUIT_CHECK")
