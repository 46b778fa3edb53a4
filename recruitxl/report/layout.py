"""Paragraphs, lists and tables of plain text, for a terminal."""

from __future__ import annotations

import statistics
import textwrap
import unicodedata
from collections.abc import Iterable, Sequence

from recruitxl import words
from recruitxl.analysis.progress.tracker import count_of_centres
from recruitxl.shell import printable
from recruitxl.trial import Trial

WIDTH = 96


def paragraph(text: str) -> str:
    """Text wrapped to the page."""
    return printable(textwrap.fill(text, WIDTH, break_on_hyphens=False))


def bullets(heading: str, items: Iterable[str]) -> str:
    """A heading over a list, or nothing if the list is empty."""
    wrap = textwrap.TextWrapper(WIDTH, "- ", "  ", break_on_hyphens=False)
    lines = [printable(wrap.fill(item)) for item in items]
    return "\n".join([heading, *lines]) if lines else ""


def table(rows: Sequence[Sequence[str]]) -> str:
    """Aligned columns: the first to the left, the others to the right.

    A cell far longer than the rest does not widen its column. In the first, it gets its own line.
    """
    cells = [[printable(cell.replace("\n", " ")) for cell in row] for row in rows]
    first, *others = map(_column_width, zip(*cells, strict=True))
    lines = []
    for label, *values in cells:
        if _width(label) > first:
            lines.append(label)
            label = ""
        padded = (_padding(cell, width) + cell for cell, width in zip(values, others, strict=True))
        lines.append("   ".join([label + _padding(label, first), *padded]).rstrip())
    return "\n".join(lines)


def _column_width(column: Sequence[str]) -> int:
    widths = list(map(_width, column))
    limit = max(WIDTH // 2, 2 * statistics.median_low(widths))
    return max(width for width in widths if width <= limit)


def _padding(text: str, width: int) -> str:
    return " " * (width - _width(text))


def _width(text: str) -> int:
    """The columns that text takes: two for an East Asian letter, and none for an accent."""
    spacing = (letter for letter in text if not unicodedata.combining(letter))
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in spacing)


def page(*parts: str) -> str:
    """The parts that are not empty, with a blank line between each, and safe to print."""
    return printable("\n\n".join(filter(None, parts)))


def what_was_read(trial: Trial) -> list[str]:
    """Sentences on the file, its columns, the census and the centres."""
    source = trial.source
    columns = ", ".join(f'{role} = "{heading}"' for role, heading in source.columns.items())
    return [
        f"{source.name or 'The data'}: {source.shape}" + (f", with {columns}." if columns else "."),
        *([f"Census: {words.day(trial.census)} ({source.census_from})."] if trial.census else []),
        f"{words.count(trial.total, 'patient')} at {count_of_centres(trial)}.",
    ]
