"""What a user may say about a file that does not explain itself."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from recruitxl import checks
from recruitxl.errors import InputError
from recruitxl.reading.layout import DATE_ORDERS, ROLES, Layout

# No heading has one of these roles unless the user names it, or `follow_up` knows it.
ASKED_FOR = ("group", "cap", "screened", "event", "left", "last_seen")
_LISTS = ("where", "accept", "correct")


@dataclass(frozen=True)
class Options:
    """The keyword arguments of `read`, checked.

    `where`, `accept` and `correct` become tuples of text, as the command line writes them.
    `layout` becomes a `Layout`, or None.
    """

    sheet: str | None = None
    centres_sheet: str | None = None
    columns: Mapping[str, str | Sequence[str] | None] | None = None
    date_order: str | None = None
    cumulative: bool | None = None
    encoding: str | None = None
    where: Any = ()
    accept: Any = ()
    correct: Any = ()
    expect: int | None = None
    year_starts: int | None = None
    groups: Any = None
    layout: Any = None

    def __post_init__(self) -> None:
        if self.date_order not in (None, *DATE_ORDERS):
            raise InputError(f"date_order is {self.date_order!r}. Give dmy, mdy or ymd.")
        if self.cumulative not in (None, True, False):
            raise InputError(f"cumulative is {self.cumulative!r}. Give True or False.")
        if not isinstance(self.columns, Mapping | None):
            raise InputError('columns must map roles to headings, like {"centre": "Site code"}.')
        for role in self.columns or ():
            if role not in (*ROLES, *ASKED_FOR):
                roles = ", ".join((*ROLES, *ASKED_FOR))
                raise InputError(f"{role!r} is not a column's role. Give {roles}.")
        for name in _LISTS:
            object.__setattr__(self, name, _texts(name, getattr(self, name)))
        for name, example in (("where", "Eligible=Yes"), ("correct", "Leedz=Leeds")):
            for text in getattr(self, name):
                if "=" not in text[1:]:
                    raise InputError(f'{name} is {text!r}. Write it like "{example}".')
        if not isinstance(self.layout, Layout):
            texts = _texts("layout", self.layout)
            object.__setattr__(self, "layout", Layout.of(texts) if texts else None)
        if self.expect is not None:
            none = checks.number(self.expect, "expect") == 0
            object.__setattr__(
                self, "expect", 0 if none else checks.patients(self.expect, "expect")
            )
        if self.year_starts is not None:
            if self.year_starts not in range(1, 13):
                raise InputError(
                    f"year_starts is {self.year_starts!r}. Give the number of a month, as 4 for "
                    "April."
                )
            object.__setattr__(self, "year_starts", int(self.year_starts))

    @property
    def named(self) -> dict[str, list[str]]:
        """The headings given for each role. An empty list says that no column has that role."""
        named = {}
        for role, given in (self.columns or {}).items():
            headings = given if isinstance(given, list | tuple) else [given]
            named[role] = [str(heading) for heading in headings if heading not in (None, "")]
        return named

    def plus(self, answer: Mapping[str, Any]) -> Options:
        """These options with the answer to a question.

        >>> Options(where="Arm!=").plus({"where": "Eligible=Yes"}).where
        ('Arm!=', 'Eligible=Yes')
        """
        changes = dict(answer)
        for name in {*_LISTS} & {*answer}:
            changes[name] = (*getattr(self, name), *_texts(name, answer[name]))
        if "columns" in answer:
            changes["columns"] = {**(self.columns or {}), **answer["columns"]}
        return replace(self, **changes)


def _texts(name: str, given: Any) -> tuple[str, ...]:
    if isinstance(given, Mapping):
        given = [f"{key}={'' if value is None else value}" for key, value in given.items()]
    given = [given] if isinstance(given, str) else [] if given is None else given
    if not isinstance(given, list | tuple) or not all(isinstance(each, str) for each in given):
        raise InputError(f"{name} is a {type(given).__name__}. Give text, or a list of texts.")
    return tuple(dict.fromkeys(given))
