"""Read CSV and TSV: find the encoding and the separator, and split the rows."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice, zip_longest
from typing import Any, TypeAlias

from recruitxl.errors import InputError
from recruitxl.reading import limits
from recruitxl.reading.formats.packed import BLOCK, Packed
from recruitxl.reading.formats.sheet import Book, Sheet

# How good the headings of a sheet are, which only a later stage can tell.
Judge: TypeAlias = Callable[[Sheet], int]

SEPARATORS = ",;\t|"
_UNCLOSED = 'a quotation mark (") is not closed, and swallows the rows below. Remove or close it.'
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Latin-1 fills the five gaps in Windows-1252, so that no two ids become one.
_WINDOWS = {
    chr(0xDC00 + b): bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(128, 256)
}


def _declared(content: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16, give away."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:400]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if 4 * zeros.count(0) > len(head):
            return encoding
    return None


def _decode(content: bytes, name: str, given: str | None) -> tuple[str, str]:
    """The text, and its encoding if that was a guess."""
    encoding = _declared(content) or given
    try:
        return content.decode(encoding or "utf-8"), ""
    except LookupError:
        raise InputError(f"{given!r} is not an encoding. Give one such as cp1250.") from None
    except UnicodeError:
        if encoding:
            raise InputError(f"{name} is not {encoding} text. Save it as CSV UTF-8.") from None
    # Byte by byte, because rows pasted from two systems must spell a centre alike. A wrong guess
    # garbles only names.
    text = content.decode("utf-8", "surrogateescape")
    return re.sub("[\udc80-\udcff]", lambda byte: _WINDOWS[byte[0]], text), "Windows-1252"


def _lines(text: str) -> Iterator[str]:
    """The lines, each ending in a line feed whatever it had."""
    return io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), "utf-8")


def _split(lines: Iterable[str], separator: str) -> Any:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _separator(text: str, judge: Judge) -> str:
    """The separator that gives the best headings, or else the most rows of one width."""
    head = text[:100_000]

    def merit(separator: str) -> tuple[int, int, int]:
        rows = list(islice(_split(_lines(head), separator), 200))
        widths = Counter(len(row) for row in rows if len(row) > 1)
        if not widths:
            return 0, 0, 0
        width, times = widths.most_common(1)[0]
        return judge(Sheet(rows)), times, width

    present = [separator for separator in SEPARATORS if separator in head] or [","]
    return present[0] if len(present) == 1 else max(present, key=merit)


def _refuse_swallowed(rows: list[list[str]], before: int, separator: str, name: str) -> None:
    """A comment may run over lines, but its lines do not look like rows of the table."""
    widths = Counter(len(row) for row in rows if len(row) > 1)
    width = max([2, len(rows[0]), *(width for width, _ in widths.most_common(1))])
    for number, row in enumerate(rows, before + 1):
        for cell in row:
            lines = cell.splitlines()[1:]
            full = sum(line.count(separator) >= width - 1 for line in lines)
            if full and full >= len(lines) - 1 and any(map(str.isdigit, lines[0])):
                raise InputError(f"{name}, row {number}: {_UNCLOSED}")


def _quoted_block(lines: Iterator[str], before: int, separator: str, name: str) -> list[list[str]]:
    rows: list[list[str]] = []
    reader = _split(lines, separator)
    try:
        rows.extend(islice(reader, BLOCK))
    except csv.Error:
        place = f"{name}, row {before + len(rows) + 1}"
        raise InputError(f"{place}: a cell is too long. Perhaps {_UNCLOSED}") from None
    if reader.line_num > len(rows):
        _refuse_swallowed(rows, before, separator, name)
    return rows


def _rows(text: str, separator: str, name: str) -> Packed:
    packed, lines, padding = Packed(), _lines(text), 0
    while block := list(islice(lines, BLOCK)):
        joined, width = "".join(block), block[0].count(separator) + 1
        if '"' not in joined and f"{separator} " not in joined and width > 1:
            # Lines of one width with no quotes need no parser, which halves the time.
            cells = joined.replace("\n", f"{separator}\n{separator}").split(separator)
            ends = cells[width :: width + 1]
            if len(cells) == len(block) * (width + 1) + 1 and ends.count("\n") == len(block):
                packed.add((cells[i : -1 : width + 1] for i in range(width)), [width] * len(block))
                continue
        rows = _quoted_block(chain(block, lines), len(packed), separator, name)
        widths = list(map(len, rows))
        padding += max(widths) * len(rows) - sum(widths)
        limits.cells(padding, name)
        packed.add(zip_longest(*rows, fillvalue=""), widths)
    return packed


def read(content: bytes, name: str, encoding: str | None, judge: Judge) -> Book:
    """The one sheet of a text file."""
    called = name or "The text"
    text, guessed = _decode(content, called, encoding)
    if len(text) > limits.ROWS:
        limits.rows(text.count("\n") or text.count("\r"), name)
    # secuTrial writes a byte-order mark before every cell.
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError(f"{called} is not a table of text. Save the table as CSV or .xlsx.")
    if re.match(r"\s*(<[!?a-zA-Z]|MIME-Version)", text):
        from recruitxl.reading.formats import markup

        return replace(markup.read(text, called), guessed_encoding=guessed)
    if re.match(r'\s*[\[{]\s*[\[{"]', text):
        raise InputError(
            f"{called} holds JSON, whatever its name says. Export the table as .xlsx or CSV."
        )
    hint = re.match(r'"?sep=([^\w"\r\n])"?[,;]*(?=[\r\n])', text, re.I)
    if hint:
        text = text[hint.end() :]
    separator = hint[1] if hint else _separator(text, judge)
    sheet = Sheet(_rows(text, separator, called), name, separator=separator)
    return Book([sheet], name, guessed_encoding=guessed)
