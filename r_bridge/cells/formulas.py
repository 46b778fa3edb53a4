"""Compare a workbook's formulas, numbers and names with those of the template that it came from."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from difflib import SequenceMatcher
from functools import cached_property
from typing import NamedTuple

from openpyxl.utils import get_column_letter

from r_bridge.cells import originals
from r_bridge.cells.grammar import LAST_ROW, Area, Formula
from r_bridge.cells.saved import Cells, Place, Workbook


class Change(NamedTuple):
    """A cell, name or sheet that is not as the template has it, and `what` became of it."""

    place: str
    what: str


def address(sheet: str, place: Place) -> str:
    """A cell as a spreadsheet's Name Box takes it.

    >>> address("Log rows", (2, 28))
    "'Log rows'!AB2"
    """
    title = sheet if sheet.isalnum() else f"'{sheet}'"
    return f"{title}!{get_column_letter(place[1])}{place[0]}"


def closest(book: Workbook) -> Comparison:
    """The comparison with whichever issue of its template the workbook is most like."""
    tried = []
    for template, current in originals.issued(originals.name_of(book), originals.version_of(book)):
        tried.append(Comparison(book, template, current))
        if not tried[-1].changes:
            break
    return min(tried, key=lambda one: len(one.changes))


class Comparison:
    """A workbook beside one template. `current` says that this release still issues it.

    The sheet Centres, in `tables`, is the user's to sort, lengthen and shorten, and each of its
    computed columns has one formula. A `fixed` sheet is compared cell by cell, though rows may have
    been inserted. Sheets of examples, which no answer reads, are neither.
    """

    def __init__(self, book: Workbook, template: Workbook, current: bool) -> None:
        self.book, self.template, self.current = book, template, current
        self.fixed: list[str] = []
        self.tables: dict[str, dict[int, Formula]] = {}
        for title, cells in template.sheets.items():
            if title == "Centres":
                self.tables[title] = {column: one for (_, column), one in cells.formulas.items()}
            elif cells.formulas and "examples" not in title.lower():
                self.fixed.append(title)
        self._judged: dict[tuple[str, Formula, Formula], bool] = {}
        self._rows = {
            title: moved
            for title in self.fixed
            if title in book.sheets
            and (moved := _moved_rows(template.sheets[title], book.sheets[title]))
        }

    @property
    def formulas(self) -> int:
        """How many of the template's formulas were looked for."""
        titles = (*self.fixed, *self.tables)
        return sum(len(self.template.sheets[title].formulas) for title in titles)

    def place_of(self, sheet: str, row: int, column: int) -> Place:
        """Where a cell of the template now lies."""
        return (self._rows[sheet](row) if sheet in self._rows else row), column

    def place_of_name(self, name: str) -> tuple[str, Place] | None:
        """The sheet and cell that have this name in the template, wherever the name now points."""
        area = self.template.area(name)
        if area is None or area.sheet not in self.book.sheets:
            return None
        return area.sheet, self.place_of(area.sheet, area.top, area.left)

    @cached_property
    def changes(self) -> list[Change]:
        """Every difference that could alter a figure."""
        changes = []
        for title in (*self.fixed, *self.tables):
            if title not in self.book.sheets:
                changes.append(Change(f"the sheet {title}", "deleted or renamed"))
                continue
            cells = self._in_table(title) if title in self.tables else self._in_fixed(title)
            changes += [Change(address(title, place), what) for place, what in sorted(cells)]
        return [*changes, *self._in_names()]

    def _same(self, sheet: str, original: Formula, present: Formula) -> bool:
        if any(title == sheet or title in original.text for title in self._rows):
            return self._same_meaning(sheet, original, present)
        if original == present:
            return True
        # Two formulas that agree in two rows agree wherever both are copied alike.
        apart = present.down - original.down
        key = sheet, original._replace(down=0), present._replace(down=apart)
        if original.down and key not in self._judged:
            pairs = ((original._replace(down=n), present._replace(down=apart + n)) for n in (0, 1))
            self._judged[key] = all(self._same_meaning(sheet, *pair) for pair in pairs)
        return self._judged.get(key) or self._same_meaning(sheet, original, present)

    def _same_meaning(self, sheet: str, original: Formula, present: Formula) -> bool:
        operations, areas = original.meaning(sheet)
        now, read = present.meaning(sheet)
        expected = [self._whole_log(self._moved(area)) for area in areas]
        same = (original.size, operations) == (present.size, now)
        return same and expected == list(map(self._whole_log, read))

    def _whole_log(self, area: Area) -> Area:
        """A range over a log may grow and shrink with it, so long as it covers every row."""
        top, last = self._logs.get(area.sheet, (LAST_ROW, 0))
        covers = area.top >= top and area.bottom >= max(last, area.top + 1)
        return area._replace(bottom=LAST_ROW) if covers else area

    @cached_property
    def _logs(self) -> dict[str, tuple[int, int]]:
        """On each fixed sheet, the row below its formulas, and the last that holds anything."""
        return {
            title: (
                self.place_of(title, *max(self.template.sheets[title].formulas))[0] + 1,
                max(self.book.sheets[title].values, default=(0, 0))[0],
            )
            for title in self.fixed
            if title in self.book.sheets
        }

    def _moved(self, area: Area) -> Area:
        """An area keeps its height: one that gained a row no longer lines up with its fellows."""
        if area.bottom == LAST_ROW:
            return area
        down = self.place_of(area.sheet, area.top, 0)[0] - area.top
        return area._replace(top=area.top + down, bottom=area.bottom + down)

    def _in_fixed(self, title: str) -> Iterator[tuple[Place, str]]:
        original, present = self.template.sheets[title], self.book.sheets[title]
        inputs, columns = self._named(title)
        known = set()
        for place, formula in original.formulas.items():
            row, column = now = self.place_of(title, *place)
            height, width = formula.size
            known |= {(row + r, column + c) for r in range(height) for c in range(width)}
            if now not in present.formulas:
                yield now, _lost(present, now)
            elif not self._same(title, formula, present.formulas[now]):
                yield now, "formula changed"
        for place, number in original.values.items():
            if (now := self.place_of(title, *place)) in known or place in inputs:
                continue
            known.add(now)
            value = present.formulas.get(now) or present.values.get(now)
            if not (isinstance(value, float) and math.isclose(value, float(number), rel_tol=1e-13)):
                yield now, f"constant changed from {number:.15g}"
        numbers = {place for place, value in present.values.items() if isinstance(value, float)}
        for row, column in (numbers | present.formulas.keys()) - known:
            if any(a.top <= row <= a.bottom and a.left <= column <= a.right for a in columns):
                yield (row, column), "filled in, where the template reads a blank"

    def _named(self, title: str) -> tuple[set[Place], list[Area]]:
        """The sheet's input cells, and where its named columns of workings now lie."""
        inputs, columns = set(), []
        for name, formula in self.template.names.items():
            for area in formula.meaning("")[1]:
                if area.sheet == title and not name.startswith("w_"):
                    inputs.add((area.top, area.left))
                elif area.sheet == title and area[1:3] != area[3:]:
                    columns.append(self._moved(area))
        return inputs, columns

    def _in_table(self, title: str) -> Iterator[tuple[Place, str]]:
        """A row that was inserted may have no formula, which harms nothing."""
        present, columns = self.book.sheets[title], self.tables[title]
        for row, column in present.values.keys() | present.formulas.keys():
            if row == 1 or column not in columns:
                continue
            if (formula := present.formulas.get((row, column))) is None:
                if present.values[row, column] != "":
                    yield (row, column), "typed over"
            elif not self._same(title, columns[column], formula):
                yield (row, column), "formula changed"

    def _in_names(self) -> Iterator[Change]:
        present = {name.lower(): formula for name, formula in self.book.names.items()}
        for name, formula in self.template.names.items():
            shadows = (f"{title}!{name}".lower() for title in self.fixed)
            for key in (name.lower(), *filter(present.__contains__, shadows)):
                if key not in present:
                    yield Change(f"the name {name}", "deleted")
                elif not self._same("", formula, present[key]):
                    yield Change(f"the name {name}", f"no longer {formula.text}")


def _lost(cells: Cells, place: Place) -> str:
    return "cleared" if cells.values.get(place, "") == "" else "typed over"


def _moved_rows(original: Cells, present: Cells) -> Callable[[int], int] | None:
    """Where each row went, judged by which columns hold formulas. None if no row was inserted."""
    if original.formulas.keys() <= present.formulas.keys():
        return None
    before, after = _shapes(original.formulas), _shapes(present.formulas)
    shift, shifts = 0, [0] * len(before)
    # Rows without formulas match any other, so a gap that grew is where the rows went in.
    for kind, first, last, start, end in SequenceMatcher(None, before, after).get_opcodes():
        if (kind == "equal" and any(before[first:last])) or (
            kind == "replace" and last - first == end - start
        ):
            shift = start - first
        shifts[first:last] = [shift] * (last - first)
    if not any(shifts):
        return None
    return lambda row: row + shifts[min(row, len(shifts) - 1)]


def _shapes(places: Iterable[Place]) -> list[frozenset[int]]:
    rows: dict[int, set[int]] = defaultdict(set)
    for row, column in places:
        rows[row].add(column)
    return [frozenset(rows.get(row, ())) for row in range(max(rows, default=0) + 1)]
