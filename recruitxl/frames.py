"""Results as tables: a pandas data frame when asked for, and HTML in a notebook."""

from __future__ import annotations

import html
from abc import abstractmethod
from collections import namedtuple
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, TypeVar

from recruitxl.errors import SetupError
from recruitxl.shell import printable

T = TypeVar("T")
Columns = Mapping[str, Sequence[Any]]

_SHOWN_ROWS = 30


class Tabular:
    """A result that is one table. It says which by `_columns`, which needs no pandas."""

    @abstractmethod
    def _columns(self) -> Columns: ...

    def to_frame(self) -> Any:
        """The result as a pandas data frame. Dates become pandas' own, with NaT for none."""
        try:
            import pandas as pd
        except ImportError:
            raise SetupError("to_frame needs pandas: pip install pandas") from None

        def column(values: Sequence[Any]) -> Any:
            dated = any(isinstance(value, date) for value in values)
            # In seconds, because a far-off forecast can pass the year 2262, where nanoseconds end.
            return pd.Series(values, dtype="datetime64[s]" if dated else None)

        return pd.DataFrame({name: column(values) for name, values in self._columns().items()})

    def _repr_html_(self) -> str:
        columns, notes = self._columns(), getattr(self, "warnings", ())
        rows = list(zip(*columns.values(), strict=True))
        parts = [_row("th", columns), *(_row("td", row) for row in rows[:_SHOWN_ROWS])]
        lines = [f"Warning: {text}" for text in notes]
        if len(rows) > _SHOWN_ROWS:
            lines.insert(0, f"The first {_SHOWN_ROWS} of {len(rows):,} rows; to_frame() has all.")
        below = "".join(f"<p>{html.escape(line)}</p>" for line in lines)
        return f"<table>{''.join(parts)}</table>{below}"


class Rows(list[T], Tabular):
    """A list of named tuples. Their `kind` gives the columns of a list that is empty.

    >>> from recruitxl import Interval
    >>> Rows([Interval(3, 8), Interval(4, 9)])[1:].to_frame()
       low  high
    0    4     9
    """

    def __init__(self, rows: Iterable[T] = (), kind: type | None = None) -> None:
        super().__init__(rows)
        self.kind = kind

    def __getitem__(self, index: Any) -> Any:
        picked = super().__getitem__(index)
        return Rows(picked, self._kind) if isinstance(index, slice) else picked

    @property
    def _kind(self) -> Any:
        return type(next(iter(self))) if self else self.kind

    def _columns(self) -> Columns:
        names = getattr(self._kind, "_fields", ())
        return columns_of(self) or {name: [] for name in names}


@dataclass(frozen=True, repr=False)
class Table(Tabular):
    """Named columns of plain values, as an answer gives them. `table["name"]` is one column."""

    columns: Columns

    @classmethod
    def of(cls, result: Tabular) -> Table:
        """The table of any result that has one."""
        return cls(result._columns())

    @classmethod
    def from_rows(cls, names: Sequence[str], rows: Iterable[Sequence[Any]]) -> Table:
        """From rows that have a value for each of the `names`."""
        rows = list(rows)
        return cls({name: [row[place] for row in rows] for place, name in enumerate(names)})

    @property
    def rows(self) -> list[tuple[Any, ...]]:
        """The values, a row at a time."""
        return list(zip(*self.columns.values(), strict=True))

    def __getitem__(self, name: str) -> Sequence[Any]:
        return self.columns[name]

    def __iter__(self) -> Iterator[Any]:
        """Each row, as a named tuple."""
        row = namedtuple("Row", self.columns, rename=True)  # type: ignore[misc]
        return map(row._make, self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __repr__(self) -> str:
        lines = [list(self.columns), *([_shown(value) for value in row] for row in self.rows)]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)

    def _columns(self) -> Columns:
        return self.columns


def columns_of(rows: Iterable[Any]) -> dict[str, list[Any]]:
    """Named tuples of one kind, as a list for each field."""
    columns: dict[str, list[Any]] = {}
    for row in rows:
        for name, value in row._asdict().items():
            columns.setdefault(name, []).append(value)
    return columns


def _row(tag: str, values: Iterable[Any]) -> str:
    cells = (f"<{tag}>{html.escape(_shown(value))}</{tag}>" for value in values)
    return f"<tr>{''.join(cells)}</tr>"


def _shown(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    return "" if value is None else printable(str(value))
