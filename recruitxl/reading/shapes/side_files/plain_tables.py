"""Find the small table of a side file, such as a time curve or the targets, and read its dates."""

from __future__ import annotations

from collections.abc import Callable

from recruitxl.reading.cells import values
from recruitxl.reading.findings import Findings
from recruitxl.reading.formats.sheet import Book
from recruitxl.reading.options import Options
from recruitxl.reading.tables import locate, tidying
from recruitxl.reading.tables.table import Table

Roles = list[str | None]


def find(
    book: Book, options: Options, role: Callable[[str], str | None], needed: set[str]
) -> list[tuple[Table, Roles]]:
    """The first table of each sheet whose headings have the `needed` roles, less its footnotes."""
    found = []
    for sheet in book.sheets:
        for top, row in enumerate(sheet.rows[: locate.SEARCHED]):
            cells = [values.plain(cell) for cell in row]
            roles = [role(values.text(cell)) for cell in cells]
            if needed <= set(roles) and not sheet.hidden:
                table = Table(sheet, locate.Header(cells, top, 1), options, Findings())
                tidying.drop_asides(table)
                found.append((table, roles))
                break
    return found
