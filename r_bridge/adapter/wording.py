"""The settings that a message points to, as R's arguments."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from typing import Any

from recruitxl.errors import Choice, Message, QuestionError, Use


def as_argument(use: Use) -> str:
    """A setting as R takes it.

    >>> print(as_argument(Use("census", "2026-06-30")), as_argument(Use("more_centres")))
    census = "2026-06-30" `more_centres`
    """
    return f"`{use.setting}`" if use.value is None else _named({use.setting: use.value})


def for_r(message: str) -> str:
    """A message or a note, with each setting in it as R takes it."""
    return Message(message).spelled(as_argument)


def arguments(choice: Choice) -> str:
    """An answer as a user would type it.

    >>> print(arguments(Choice("", {"columns": {"recruited": 'To "date"'}, "cumulative": True})))
    columns = list(recruited = "To \\"date\\""), cumulative = TRUE
    """
    return _named(choice.options)


def _named(values: Mapping[str, Any]) -> str:
    return ", ".join(
        f"{name if re.fullmatch('[a-z][a-z_]*', name) else _literal(name)} = {_literal(value)}"
        for name, value in values.items()
    )


def _literal(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"list({_named(value)})"
    if isinstance(value, list | tuple):
        return f"c({', '.join(map(_literal, value))})"
    if value is None:
        return "NULL"
    # R reads JSON's numbers and strings as they stand.
    if isinstance(value, bool):
        return str(value).upper()
    return json.dumps(value, ensure_ascii=False, default=str)


def question(error: QuestionError) -> dict[str, Any]:
    """The parts of R's condition, from which a program can answer."""
    return {
        "question": for_r(error.question),
        "choices": [choice._asdict() for choice in error.choices],
    }
