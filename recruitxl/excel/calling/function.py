"""One entry in the table of worksheet functions, and how a call to it is answered."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, TypeAlias

from recruitxl.errors import InputError, RecruitError
from recruitxl.excel.calling.arguments import ARGUMENTS, Argument
from recruitxl.excel.calling.given import Given
from recruitxl.excel.calling.messages import IN_OPTIONS, LONGEST_TEXT, Wording
from recruitxl.reading.worksheet.argument import ERROR, Range

Rows: TypeAlias = Sequence[Sequence[Any]]
Value: TypeAlias = float | str | date

CATEGORY = "Recruitment"
FAULT = "recruitxl itself failed"
LONGEST_CELL = 32_767


@dataclass(frozen=True)
class Function:
    """A worksheet function.

    `shape` is the rows and columns of its result, with None for rows that depend on the data.
    `example` names the optional arguments that an example of it should fill in. One that is
    `steady` assumes steady rates where no method is given, and any other follows the outlook.
    """

    name: str
    required: tuple[Argument, ...]
    optional: tuple[Argument, ...]
    summary: str
    details: str
    shape: tuple[int | None, int]
    example: tuple[str, ...]
    body: Callable[[Given], Rows]
    steady: bool = False
    wording: Wording = IN_OPTIONS

    @property
    def arguments(self) -> tuple[Argument, ...]:
        """All of them, in order."""
        return self.required + self.optional

    @property
    def signature(self) -> str:
        """As a manual shows it, with the optional arguments in brackets."""
        names = [a.name for a in self.required] + [f"[{a.name}]" for a in self.optional]
        return f"{self.name}({', '.join(names)})"

    def __call__(self, *values: Any, **named: Any) -> list[list[Value]]:
        """The cells of the result, or one cell with a message. It never raises."""
        names = [argument.name for argument in self.arguments]
        try:
            if len(values) > len(names) or set(named) - set(names):
                raise InputError(f"The arguments are {self.signature}.")
            given = dict(zip(names, values, strict=False)) | named
            ranges = {name: Range.of(value) for name, value in given.items()}
            rows = self.body(Given(ranges, self.steady))
            # The wrappers hand over one cell as a plain value, which may be longer.
            longest = LONGEST_CELL if len(rows) == len(rows[0]) == 1 else LONGEST_TEXT
            return [[_shown(value, longest) for value in row] for row in rows]
        except RecruitError as error:
            wording = self.wording
            if "options" in names:
                place = names.index("options") + 1
                wording = wording._replace(where=f"As options (argument {place}), add")
            return [[wording.in_one_cell(error)]]
        except Exception as error:
            # Its text is left out, as it could hold a cell of a patient log.
            kind = type(error).__name__
            return [[f"{ERROR}{FAULT} ({kind}). Run `recruitxl doctor`, and report this formula."]]


def numbered(rows: list[list[Value]], date1904: bool) -> list[list[Value]]:
    """A result with its dates as the serial numbers of a workbook."""
    zero = date(1904, 1, 1) if date1904 else date(1899, 12, 30)
    return [
        [(cell - zero).days if isinstance(cell, date) else cell for cell in row] for row in rows
    ]


def _shown(value: Any, longest: int) -> Value:
    if value is None:
        return ""
    if isinstance(value, str):
        return value if len(value) <= longest else value[: longest - 1] + "…"
    if isinstance(value, date):
        return value
    if isinstance(value, bool):
        return "yes" if value else "no"
    # A cell cannot hold these, and Excel would show infinity as 65535.
    if not math.isfinite(value):
        return "infinite" if math.isinf(value) else ""
    return value if type(value) is int else float(value)


def function(
    required: str,
    optional: str,
    shape: tuple[int | None, int],
    example: str = "",
    *,
    steady: bool = False,
) -> Callable[[Callable[[Given], Rows]], Function]:
    """Make a body into `RECRUIT_` and its name. The first paragraph of its docstring is the help
    in the function wizard, and the rest goes in the manual."""

    def make(body: Callable[[Given], Rows]) -> Function:
        summary, _, details = inspect.cleandoc(body.__doc__ or "").partition("\n\n")
        if steady:
            summary += " Assumes steady rates" + ", unless method is outlook" * (
                "method" in optional
            )
            summary += "."
        return Function(
            name=f"RECRUIT_{body.__name__.upper().rstrip('_')}",
            required=tuple(ARGUMENTS[name] for name in required.split()),
            optional=tuple(ARGUMENTS[name] for name in optional.split()),
            summary=" ".join(summary.split()),
            details=details,
            shape=shape,
            example=tuple(example.split()),
            body=body,
            steady=steady,
        )

    return make
