"""Find the headings of a sheet, below any titles and across one row or two."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress, count, islice, zip_longest
from typing import Any

from recruitxl.reading.cells import dates, headings, values
from recruitxl.reading.cells.periods import is_period, is_year
from recruitxl.reading.formats import sources
from recruitxl.reading.formats.sheet import Book, Sheet
from recruitxl.reading.layout import ROLES
from recruitxl.reading.options import Options

SEARCHED = 100
NOT_RECRUITS = re.compile(
    r"target|plan|expect|forecast|project|screen|consent|%"
    r"|\b(?:contracted|committed|commitment|goal|quota|budget|predicted)",
    re.I,
)
PART_OF_TIME = re.compile(
    r"\b(this|last|past|current|previous|prior|latest|in)\b.{0,8}(day|week|month|quarter|year|period)"
    r"|\b[ymq]td\b|year.to.date|today|yesterday",
    re.I,
)


@dataclass(frozen=True)
class Header:
    """The heading of each column, the index of the last row of headings, and how sure that is."""

    cells: Sequence[Any]
    row: int
    score: int
    # The upper heading of each column, where there are two rows.
    above: Sequence[Any] = ()


def role(cell: Any, options: Options) -> tuple[str, int] | None:
    """The role of a heading. One that the user named outranks all others."""
    if cell is None:
        return None
    heading = values.text(cell)
    for name, given in options.named.items():
        if name in ROLES and values.key(heading) in (
            values.key(values.text(each)) for each in given
        ):
            return name, -1
    for name, label in options.layout.columns if options.layout else ():
        if values.key(heading) == values.key(label):
            return name, -1
    unmarked = cell.rstrip(values.FOOTNOTE_MARKS) if isinstance(cell, str) else cell
    return headings.role(values.text(unmarked))


def _score(cells: Sequence[Any], options: Options) -> int:
    roles = {found[0] for cell in cells if (found := role(cell, options))} - {"census"}
    periods = sum(1 for _ in islice(filter(is_period, cells), 2))
    if "centre" in roles:
        return len(roles) + (periods or 2 * (sum(map(is_year, cells)) > 1))
    if len(roles) == 1 and any(map(is_period, cells)) and any(map(_is_count, cells)):
        # A row of data, with a word such as "Randomised" in it.
        return 0
    # A pivot table has nothing over its centres.
    blank_corner = periods == 2 and not values.text(cells[0]) and not any(map(_is_count, cells))
    return len(roles) + 2 * blank_corner


def _is_count(cell: Any) -> bool:
    return values.number(cell, ".") is not None and not is_period(cell)


def _cells(sheet: Sheet, row: int) -> list[Any]:
    cells = [values.plain(cell) for cell in sheet.rows[row]] if 0 <= row < len(sheet.rows) else []
    return [cell if values.text(cell) else None for cell in cells]


def _spread(sheet: Sheet, row: int, width: int) -> list[Any]:
    """An upper row of headings, each repeated over the columns that it spans."""
    cells = _cells(sheet, row)
    cells += [None] * (width - len(cells))
    spans = [(left, right) for top, left, _, right in sheet.merged if top == row]
    for column in range(1, width):
        # Text files lose their merges, and keep only the blanks.
        spanned = any(left < column <= right for left, right in spans) if spans else True
        if cells[column] is None and spanned:
            cells[column] = cells[column - 1]
    return cells


def _narrows(above: Any, below: Any) -> bool:
    """Whether an upper heading makes the lower one a target, or the count of a single period."""
    text = values.text(above)
    counted = (headings.role(values.text(below)) or ("",))[0] in ("event", "recruited")
    return bool(
        NOT_RECRUITS.search(text) or (counted and (is_period(above) or PART_OF_TIME.search(text)))
    )


def _joined(sheet: Sheet, row: int, options: Options) -> list[Any]:
    """The headings that this row and the next make together."""
    own, lower = _cells(sheet, row), _cells(sheet, row + 1)
    joined = []
    for alone, above, below in zip_longest(own, _spread(sheet, row, len(lower)), lower):
        both = f"{values.text(above)} {values.text(below)}"
        if below is None or above is None:
            joined.append(alone if below is None else below)
        elif role(both, options) or _narrows(above, below):
            joined.append(both)
        else:
            joined.append(below if is_period(below) or role(below, options) else both)
    return joined


def _with_second_row(sheet: Sheet, best: Header, options: Options) -> Header:
    roles = [role(cell, options) for cell in best.cells]
    centre = next((i for i, found in enumerate(roles) if found and found[0] == "centre"), None)
    for top in (best.row, best.row - 1):
        other = _cells(sheet, top + 1 if top == best.row else top)
        filled = [i for i, cell in enumerate(other) if cell is not None]
        if not filled or (centre in filled and (top == best.row or len(filled) == 1)):
            continue
        if top == best.row and any(map(_is_count, other)):
            continue
        cells = _joined(sheet, top, options)
        score = _score(cells, options)
        if top == best.row:
            # A row of data that lacks its centre is not a second row of headings.
            telling = any(role(cells[i], options) or is_period(cells[i]) for i in filled)
            dated = any(roles[i] and dates.day(other[i]) for i in filled if i < len(roles))
            fits = telling and (score > best.score or (centre is not None and not dated))
        else:
            fits = score > best.score or (filled[0] > 0 and centre is not None)
        if fits and (score >= best.score or top < best.row):
            return replace(at(sheet, top, top + 1, options), score=max(score, best.score))
    return best


def at(sheet: Sheet, top: int, row: int, options: Options) -> Header:
    """The headings in one row of a sheet, or in two."""
    cells = _cells(sheet, row) if top == row else _joined(sheet, top, options)
    above = () if top == row else _spread(sheet, top, len(cells))
    # A correction may name the period of a grid's column.
    pairs = (text.rpartition("=") for text in options.correct)
    mended = {values.key(old): new for old, _, new in pairs if is_period(new)}
    cells = [mended.get(values.key(values.text(cell)), cell) for cell in cells]
    return Header(cells, row, _score(cells, options), above)


def find(sheet: Sheet, options: Options) -> Header | None:
    """The row that is most like headings, or else has the most words; None if there is none."""
    best, merit, since = None, (-1, 0), 0
    for row in islice(compress(count(), map(len, sheet.rows)), 20 * SEARCHED):
        filled = [cell for cell in _cells(sheet, row) if cell is not None]
        if not filled:
            continue
        score = _score(_cells(sheet, row), options)
        numbers = any(map(_is_count, filled)) or sum(map(is_period, filled)) == 1
        width = min(len(filled), 2) if score or numbers else len(filled)
        if (score, width) > merit:
            best, merit, since = row, (score, width), 0
        since += 1
        if since > (SEARCHED if merit[0] < 2 else 10 if merit[0] == 2 else 3):
            break
    if best is None:
        return None
    header = at(sheet, best, best, options)
    below = zip(header.cells, _cells(sheet, best + 1), strict=False)
    if not header.score and any(is_period(cell) and is_period(under) for cell, under in below):
        # There are no headings, and this row may name a patient.
        return Header([None] * len(header.cells), best - 1, 0)
    return _with_second_row(sheet, header, options)


def open_book(source: Any, options: Options, name: str = "") -> Book:
    """The sheets of a source. Text is split by the separator that gives the best headings."""

    def judge(sheet: Sheet) -> int:
        found = find(sheet, options)
        return found.score if found else 0

    return sources.read(source, name, options.encoding, judge)
