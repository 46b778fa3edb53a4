"""Blocks as plain text. Charts are left out."""

from __future__ import annotations

from collections.abc import Iterable

from recruitxl.report import blocks, layout
from recruitxl.report.blocks import Block


def render(shown: Iterable[Block]) -> str:
    """The text, with a blank line between blocks, except those that belong together."""
    text, last = "", None
    for block in shown:
        if lines := _lines(block):
            text += ("" if last is None else "\n" if _follows(block, last) else "\n\n") + lines
            last = block
    return text


def _follows(block: Block, last: Block) -> bool:
    styles = tuple(getattr(one, "style", "") for one in (last, block))
    note = isinstance(last, blocks.Table) and styles[1] == "Note"
    return isinstance(last, blocks.Heading) or styles == ("Lead", "Lead") or note


def _lines(block: Block) -> str:
    match block:
        case blocks.Paragraph(text, "Alert"):
            return layout.paragraph(f"Note: {text}")
        case blocks.Heading(text) | blocks.Paragraph(text):
            return layout.paragraph(text)
        case blocks.Bullets(items):
            return layout.bullets("", items).lstrip("\n")
        case blocks.Tiles(tiles):
            return "\n".join(f"{label}: {figure}. {beside}." for label, figure, beside in tiles)
        case blocks.Table(columns, rows):
            return layout.table([[column.heading for column in columns], *rows])
    return ""
