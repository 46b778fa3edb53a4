"""Turn a path, standard input, a data frame or a dict of columns into sheets."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from recruitxl.errors import InputError
from recruitxl.reading import limits
from recruitxl.reading.formats import binary, delimited
from recruitxl.reading.formats.sheet import Book, Sheet

_FOREIGN = (
    (b"%PDF", "a PDF"),
    (b"\x1f\x8b", "compressed"),
    (b"PAR1", "a Parquet file"),
    (b"\x89PNG", "a picture"),
    (b"\xff\xd8\xff", "a picture"),
)


def read(source: Any, name: str, encoding: str | None, judge: delimited.Judge) -> Book:
    """The sheets of a source. `name` is what messages call one that has no name of its own."""
    if isinstance(source, list | tuple) and all(isinstance(row, list | tuple) for row in source):
        source = Sheet(source, name)
    if isinstance(source, Sheet):
        return Book([_without_blank_foot(source)], source.name)
    if isinstance(source, str | os.PathLike):
        name = "standard input" if source == "-" else Path(source).name
        return _from_bytes(_content(source, name), name, encoding, judge)
    if callable(getattr(source, "read", None)):
        content = source.read(limits.BYTES + 1)
        if isinstance(content, str):
            content, encoding = content.encode(errors="replace"), None
        return _from_bytes(content, name, encoding, judge)
    if isinstance(source, Mapping):
        return _from_columns(list(source.items()), name)
    if hasattr(source, "columns"):
        return _from_frame(source, name)
    raise InputError(
        f"Cannot read a {type(source).__name__}. Give a path, a data frame, a dict of columns "
        "or a list of rows."
    )


def _without_blank_foot(sheet: Sheet) -> Sheet:
    """A range of whole columns ends in up to a million blank rows."""
    end = len(sheet.rows)
    while end and all(
        cell is None or (type(cell) is str and not cell) for cell in sheet.rows[end - 1]
    ):
        end -= 1
    return sheet if end == len(sheet.rows) else replace(sheet, rows=sheet.rows[:end])


def _content(path: str | os.PathLike[str], name: str) -> bytes:
    try:
        if path == "-":
            if sys.stdin is None or sys.stdin.isatty():
                raise InputError("Nothing is piped to standard input. Give a file's name.")
            return sys.stdin.buffer.read(limits.BYTES + 1)
        if os.path.isdir(path):
            raise InputError(f"{path} is a folder. Give the file that holds the data.")
        with open(path, "rb") as file:
            size = os.fstat(file.fileno()).st_size
            limits.size(size, name)
            return file.read() if size else file.read(limits.BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"There is no file {path}. Check its name and folder.") from None
    except OSError as error:
        raise InputError(
            f"Cannot read {path}: {error.strerror or error}. Close it if it is open elsewhere."
        ) from None


def _from_bytes(content: bytes, name: str, encoding: str | None, judge: delimited.Judge) -> Book:
    """The content decides the format, because exports are often named .xls whatever they hold."""
    limits.size(len(content), name)
    if content.startswith(binary.MARKS):
        return binary.read(content, name)
    for mark, kind in _FOREIGN:
        if content.startswith(mark):
            raise InputError(f"{name or 'The file'} is {kind}. Save the table as CSV or .xlsx.")
    return delimited.read(content, name, encoding, judge)


def _from_frame(frame: Any, name: str) -> Book:
    limits.rows(len(frame) + 1, name)
    if not hasattr(frame, "iloc"):
        return _from_columns([(label, frame[label]) for label in frame.columns], name)
    columns = [(label, frame.iloc[:, place]) for place, label in enumerate(frame.columns)]
    index = frame.index
    # An index that has a name, or is not numbers, holds centres or periods.
    if any(index.names) or index.dtype.kind not in "iu":
        levels = [(label, index.get_level_values(i)) for i, label in enumerate(index.names)]
        columns = [level for level in levels if level[0] not in list(frame.columns)] + columns
    return _from_columns(columns, name)


def _cells(label: Any, column: Any) -> list[Any]:
    if isinstance(column, str | bytes | Mapping) or not hasattr(column, "__iter__"):
        raise InputError(f"The column {label!r} is not a list. Give one value for each row.")
    dtype = str(getattr(column, "dtype", ""))
    if dtype.startswith("datetime64") and "," not in dtype and dtype != "datetime64[M]":
        # Whole days at once, since a Timestamp for each row is slow to make.
        array = column.to_numpy() if hasattr(column, "to_numpy") else column
        return list(array.astype("datetime64[D]").tolist())
    plain = hasattr(column, "tolist") and not dtype.startswith("datetime64")
    return list(column.tolist() if plain else column)


def _from_columns(columns: list[tuple[Any, Any]], name: str) -> Book:
    cells = [_cells(label, column) for label, column in columns]
    labels = [label for label, _ in columns]
    for label, column in zip(labels, cells, strict=True):
        if len(column) != len(cells[0]):
            raise InputError(
                f"The column {label!r} has {len(column)} values and {labels[0]!r} has "
                f"{len(cells[0])}. Give every column one value for each row."
            )
    return Book([Sheet([labels, *zip(*cells, strict=True)], name, first_row=0)], name)
