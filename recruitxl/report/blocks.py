"""What a report is made of, whichever kind of file it goes into. All text in it is plain."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from recruitxl import shell
from recruitxl.errors import Message, Speller

# A tone's text and background. Each stays above a contrast of 4.5 to 1.
TONES = {
    "red": ("#8A1C0C", "#FBE0DA"),
    "amber": ("#6B4700", "#FFF0C7"),
    "green": ("#00543D", "#D9F0E6"),
}
ACCENT, MUTED, PANEL, RULE = "#17456B", "#555555", "#F1F5F9", "#CCD3DA"
# A table of up to this many rows is not split between pages. A longer title is set smaller.
KEPT_WHOLE, LONG_TITLE = 20, 45
# About as many letters of a table as fit across the page.
_LETTERS = 105


@dataclass(frozen=True)
class Heading:
    """The start of a section, or at `level` 2 of a part of one."""

    text: str
    level: int = 1
    new_page: bool = False


@dataclass(frozen=True)
class Paragraph:
    """Running text. A "Lead" stands out, an "Alert" warns, and a "Note" is small print."""

    text: str
    style: Literal["Lead", "Alert", "Normal", "Note"] = "Normal"


@dataclass(frozen=True)
class Bullets:
    """A list of sentences."""

    items: Sequence[str]


class Tile(NamedTuple):
    """One figure, under its `label` and over what it is to be compared with."""

    label: str
    figure: str
    beside: str


@dataclass(frozen=True)
class Tiles:
    """The headline figures, side by side."""

    tiles: Sequence[Tile]


class Column(NamedTuple):
    """A column's heading. Figures go to the right."""

    heading: str
    figures: bool = True


class Toned(str):
    """A cell's text, shaded with one of `TONES`. The text alone must carry the meaning."""

    tone: str

    def __new__(cls, text: str, tone: str) -> Toned:
        cell = super().__new__(cls, text)
        cell.tone = tone
        return cell


@dataclass(frozen=True)
class Table:
    """Rows of text. The first cell of each names it."""

    columns: Sequence[Column]
    rows: Sequence[Sequence[str]]

    @classmethod
    def of(cls, rows: Sequence[Sequence[str]]) -> Table:
        """One of the tables that the commands print: headings, then names with their figures."""
        (corner, *headings), *body = rows
        return cls([Column(corner, False), *map(Column, headings)], body)

    @property
    def shares(self) -> list[float]:
        """Each column's share of the width. If they cannot all fit, only the widest wrap."""
        needs = [
            3 + max(map(len, [*column.heading.split(), *cells]))
            for column, *cells in zip(self.columns, *self.rows, strict=True)
        ]
        most = _LETTERS
        while sum(widths := [min(need, most) for need in needs]) > _LETTERS:
            most -= 1
        return [width / sum(widths) for width in widths]


@dataclass(frozen=True)
class Chart:
    """A picture, with the text that stands in for it. `png(narrow)` draws it for page or phone."""

    alt: str
    png: Callable[[bool], bytes]


Block = Heading | Paragraph | Bullets | Tiles | Table | Chart


def listing(heading: str, items: Iterable[str], level: int = 2) -> list[Block]:
    """A heading over a list of sentences, or nothing if there are none."""
    said = [item for item in items if item]
    return [Heading(heading, level), Bullets(said)] if said else []


def spelled(blocks: Iterable[Block], spell: Speller) -> list[Block]:
    """The blocks that have something to show, with each setting named as one face writes it."""

    def own(text: str) -> str:
        return Message(text).spelled(spell)

    shown: list[Block] = []
    for block in blocks:
        if isinstance(block, Bullets):
            shown.append(Bullets(list(map(own, block.items))))
        elif not isinstance(block, Heading | Paragraph):
            shown.append(block)
        elif block.text:
            shown.append(replace(block, text=own(block.text)))
    return shown


@dataclass(frozen=True)
class Report:
    """Page one is the `title`, `subtitle` and `front`. The `rest` starts on a new page."""

    title: str
    subtitle: str
    front: Sequence[Block]
    rest: Sequence[Block]


def printable(text: str) -> str:
    r"""Text on one line, with an escape in place of each character that a document cannot show.

    >>> print(printable("St\x00 Mary's\nWard"))
    St\x00 Mary's Ward
    """
    return shell.printable(re.sub(r"[\t-\r]+", " ", text))
