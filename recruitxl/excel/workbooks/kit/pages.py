"""The look of every workbook that we write, and the one way that a value gets into a cell.

Text is always written as text, so a centre named `=1+1` stays a name. Only a `Formula` is live.
"""

from __future__ import annotations

import hashlib
import io
import math
import re
import textwrap
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_cell_to_rowcol, xl_rowcol_to_cell

from recruitxl import files
from recruitxl.report.style import BLUE, GREY, INK, VERMILION

PALE_BLUE = "#E3F1FA"
PALE_YELLOW = "#FFF7DB"
PALE_RED = "#FCE5D6"
RULE = "#D0D7DE"
DATE_FORMAT = "d mmm yyyy"

# A cell's style is any of these names, joined by spaces; later ones win.
STYLES: dict[str, dict[str, Any]] = {
    "title": {"font_size": 20, "bold": True, "font_color": BLUE},
    "section": {"font_size": 13, "bold": True, "font_color": BLUE, "bottom": 1, "valign": "bottom"}
    | {"bottom_color": BLUE},
    "heading": {"bold": True, "font_color": "#FFFFFF", "bg_color": BLUE, "text_wrap": True},
    "answer": {"font_size": 13, "bg_color": PALE_BLUE, "text_wrap": True, "indent": 1},
    "input": {"bg_color": PALE_YELLOW, "border": 1, "border_color": "#D9C27A", "locked": False},
    "result": {"bg_color": PALE_BLUE, "border": 1, "border_color": "#FFFFFF"},
    "ruled": {"bottom": 1, "bottom_color": RULE},
    "note": {"font_color": "#595959", "font_size": 10},
    "muted": {"font_color": "#595959"},
    "unseen": {"num_format": ";;;"},
    "lead": {"font_size": 15, "bold": True, "font_color": "#FFFFFF", "bg_color": BLUE}
    | {"text_wrap": True, "indent": 1},
    "tile": {"bg_color": PALE_BLUE, "align": "center", "left": 5, "right": 5}
    | {"left_color": "#FFFFFF", "right_color": "#FFFFFF"},
    "figure": {"font_size": 24, "bold": True, "font_color": BLUE, "shrink": True},
    "quiet": {"font_color": GREY},
    "alert": {"bold": True, "font_color": "#8F3400", "bg_color": PALE_RED},
    "red": {"bg_color": "#F8D3CC"},
    "amber": {"bg_color": "#FFE7B8"},
    "green": {"bg_color": "#CDEBDD"},
    "subheading": {"bold": True, "bg_color": "#E8EBEE", "shrink": True},
    "warning": {"font_color": VERMILION},
    "link": {"font_color": BLUE, "underline": 1},
    "code": {"font_name": "Consolas", "font_size": 10},
    "bold": {"bold": True},
    "big": {"font_size": 13, "bold": True},
    "shrink": {"shrink": True},
    "wrap": {"text_wrap": True},
    "top": {"valign": "top"},
    "bottom": {"valign": "bottom"},
    "left": {"align": "left"},
    "centre": {"align": "center"},
    "right": {"align": "right"},
    "indent": {"align": "left", "indent": 1},
    "text": {"num_format": "@"},
    "date": {"num_format": DATE_FORMAT},
    "month": {"num_format": "mmm yyyy"},
    "count": {"num_format": "#,##0"},
    "tenths": {"num_format": "#,##0.0"},
    "hundredths": {"num_format": "#,##0.00"},
    "thousandths": {"num_format": "#,##0.000"},
    "percent": {"num_format": "0.0%"},
    # A chance is never rounded to a certainty.
    "chance": {"num_format": '[<0.001]"under 0.1%";[>0.999]"over 99.9%";0.0%'},
    "whole_chance": {"num_format": '[<0.01]"under 1%";[>0.99]"over 99%";0%'},
    "monthly": {"num_format": '[<1]0.00" a month";[<99.95]0.0" a month";#,##0" a month"'},
    "chance_change": {"num_format": '+0" points";-0" points";"none"'},
    "date_change": {"num_format": '#,##0" days later";#,##0" days earlier";"none"'},
    "total_change": {"num_format": '+#,##0;-#,##0;"none"'},
}
_BASE = {"font_name": "Calibri", "font_size": 11, "font_color": INK, "valign": "vcenter"}
_FIRST_DAY = date(1900, 3, 1)
# A file must mark the functions that came after Excel 2007, or Excel shows #NAME?.
_NEWER = re.compile(r"\b(?=(?:BETA|BINOM|GAMMA|POISSON|T|NORM\.S|NORM)\.(?:DIST|INV)\()")
_DATE_AXIS = re.compile(rb"(<c:majorUnit [^>]*><c:majorTimeUnit [^>]*>)?</c:dateAx>")


@dataclass(frozen=True)
class Formula:
    """A formula of ours, in Excel's grammar and without its `=`. Never put a user's text in one."""

    text: str


class Draft:
    """A workbook being written. Nothing reaches the disk until `save`."""

    def __init__(self, title: str, *, created: datetime | None = None) -> None:
        self._file = io.BytesIO()
        self.book = xlsxwriter.Workbook(self._file, {"in_memory": True})
        self.book.set_properties(
            {"title": title, "author": "recruitxl"} | ({"created": created} if created else {})
        )
        self.book.set_size(2000, 1300)
        self.pages: list[Page] = []
        self.names: dict[str, str] = {}
        self._formats: dict[str, Any] = {}

    def format(self, style: str) -> Any:
        """XlsxWriter's format for a style."""
        if style not in self._formats:
            merged = dict(_BASE)
            for name in style.split():
                merged |= STYLES[name]
            self._formats[style] = self.book.add_format(merged)
        return self._formats[style]

    def page(self, name: str, widths: Sequence[float], *, landscape: bool = False) -> Page:
        """A new sheet with these column widths, which prints one page wide."""
        sheet = self.book.add_worksheet(name)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        sheet.hide_gridlines(2)
        sheet.set_paper(9)
        if landscape:
            sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(0.5, 0.5, 0.6, 0.7)
        sheet.set_footer("&L&9recruitxl: &A&R&9Page &P")
        self.pages.append(Page(self, name, sheet, widths))
        return self.pages[-1]

    def define(self, name: str, reference: str) -> None:
        """Add a defined name."""
        assert name.lower() not in map(str.lower, self.names), f"{name} is defined twice"
        self.names[name] = reference
        self.book.define_name(name, f"={reference}")

    def fingerprint(self) -> str:
        """Changes with any formula, number or name, so results from another draft are known."""
        content = [self.names, *((page.name, sorted(page.cells.items())) for page in self.pages)]
        return hashlib.sha256(repr(content).encode()).hexdigest()

    def finish(self, results: Mapping[str, Mapping[str, Any]] | None = None) -> bytes:
        """The file. `results` holds what each formula shows before it is first calculated."""
        for page in self.pages:
            page.write_formulas(None if results is None else results.get(page.name, {}))
        self.book.close()
        return _mended(self._file, calculated=results is not None)

    def save(self, path: files.PathLike) -> None:
        """Write the file, whole or not at all."""
        save(self.finish(), path)


def _mended(file: io.BytesIO, *, calculated: bool) -> bytes:
    """The file with the things that XlsxWriter has no option for."""
    mended = io.BytesIO()
    with zipfile.ZipFile(file) as before, zipfile.ZipFile(mended, "w") as after:
        for part in before.infolist():
            xml = before.read(part)
            if part.filename.startswith("xl/charts/"):
                xml = _DATE_AXIS.sub(_with_unit, xml).replace(b'rot="21600000"', b'rot="0"')
                # Unless told, Excel draws a blank as 0 in a chart that has a stacked area.
                xml = xml.replace(b"</c:chart>", b'<c:dispBlanksAs val="gap"/></c:chart>')
            elif part.filename.startswith("xl/worksheets/") and calculated:
                # An empty result is empty text, where XlsxWriter takes it as not known.
                xml = re.sub(rb"(?=><f[ >][^<]*</f><v></v>)", b' t="str"', xml)
            after.writestr(part, xml)
    return mended.getvalue()


def _with_unit(found: re.Match[bytes]) -> bytes:
    """An axis with a set step places its points by the day, and any other by the month."""
    return b'<c:baseTimeUnit val="%s"/>%s' % (b"days" if found[1] else b"months", found[0])


def save(content: bytes, path: files.PathLike) -> None:
    """Write a finished workbook, whole or not at all."""
    with files.writing(path) as scratch:
        scratch.write_bytes(content)


def corners(place: str) -> tuple[int, int, int, int]:
    """The first row and column of `B2` or `B2:D4`, then the last, counted from 0."""
    first, _, last = place.partition(":")
    return (*xl_cell_to_rowcol(first), *xl_cell_to_rowcol(last or first))


class Page:
    """A sheet. Places are written `B2`, or `B2:D2` to merge cells. `sheet` is XlsxWriter's."""

    def __init__(self, draft: Draft, name: str, sheet: Any, widths: Sequence[float]) -> None:
        self.draft, self.name, self.sheet, self.widths = draft, name, sheet, widths
        self.cells: dict[str, Any] = {}
        self._formulas: list[tuple[str, Formula, str]] = []
        self._heights: dict[int, float] = {}

    def reference(self, place: str) -> str:
        """The absolute reference to a place, with the sheet's name."""
        ends = (xl_rowcol_to_cell(*xl_cell_to_rowcol(end), True, True) for end in place.split(":"))
        sheet = self.name if self.name.isalpha() else f"'{self.name}'"
        return f"{sheet}!{':'.join(ends)}"

    def put(self, place: str, value: Any, style: str = "", *, name: str = "") -> None:
        """Write text, a number, a date, a `Formula` or None, and perhaps name its cell."""
        cell = place.partition(":")[0]
        if hasattr(value, "item"):
            value = value.item()
        if isinstance(value, float) and not math.isfinite(value):
            value = None if math.isnan(value) else "infinite"
        if isinstance(value, date):
            # Spreadsheets disagree about earlier days.
            value, style = (value, f"date {style}") if value >= _FIRST_DAY else (str(value), style)
        look = self.draft.format(style)
        if place != cell:
            self.sheet.merge_range(place, "", look)
        if name:
            self.draft.define(name, self.reference(cell))
        self.cells[cell] = value
        if isinstance(value, Formula):
            self._formulas.append((cell, value, style))
        elif value is None or value == "":
            self.sheet.write_blank(cell, None, look)
        elif isinstance(value, bool):
            self.sheet.write_string(cell, "yes" if value else "no", look)
        elif isinstance(value, str):
            self.sheet.write_string(cell, value, look)
        elif isinstance(value, date):
            self.sheet.write_datetime(cell, value, look)
        else:
            self.sheet.write_number(cell, value, look)

    def put_array(self, place: str, formula: Formula, style: str | Sequence[str] = "") -> None:
        """One formula that fills a block, with styles that repeat from cell to cell."""
        styles = [style] if isinstance(style, str) else style
        self.cells[place] = formula
        self._formulas.append((place, formula, ",".join(styles)))

    def row(self, place: str, values: Iterable[Any], style: str | Sequence[str] = "") -> None:
        """Write values to the right of a cell, with one style, or one for each."""
        row, first = xl_cell_to_rowcol(place)
        for step, value in enumerate(values):
            look = style if isinstance(style, str) else style[step]
            self.put(xl_rowcol_to_cell(row, first + step), value, look)

    def paragraph(self, place: str, text: str, style: str = "") -> None:
        """Write wrapped text, and make its row tall enough: merged cells never grow unaided."""
        self.put(place, text, f"wrap {style}")
        row, first, _, last = corners(place)
        self.fit(row + 1, text, sum(self.widths[first : last + 1]), style)

    def fit(self, row: int, text: Any, width: float, style: str = "") -> None:
        """Make a row tall enough for text that is wrapped to this width."""
        size = self.draft.format(style).font_size
        # A column's width is counted in digits of 11-point type, which are wider than prose.
        room = int(width * 11 / size * (0.85 if "code" in style else 1.05))
        lines = len(textwrap.wrap(text, room)) if isinstance(text, str) else 1
        self.height(row, max(lines, 1) * size * 1.36 + 4)

    def height(self, row: int, points: float) -> None:
        """Make a row, counted from 1, at least this tall."""
        self._heights[row] = min(max(points, self._heights.get(row, 0)), 409)
        self.sheet.set_row(row - 1, self._heights[row])

    def section(self, place: str, title: str) -> None:
        """A heading with a rule under it."""
        self.put(place, title, "section")
        self.height(corners(place)[0] + 1, 30)

    def table(
        self,
        place: str,
        headings: Sequence[str],
        rows: Iterable[Sequence[Any]],
        styles: Sequence[str],
    ) -> int:
        """Headings at a cell and rows below them. Gives the number of the next free row.

        A column is aligned right unless its style says otherwise.
        """
        row, column = xl_cell_to_rowcol(place)
        sides = [{"left", "centre", "indent"}.intersection(style.split()) for style in styles]
        self.row(place, headings, [f"heading {side.pop() if side else 'right'}" for side in sides])
        widths = self.widths[column:]
        lines = max(
            len(textwrap.wrap(h or "-", int(w))) for h, w in zip(headings, widths, strict=False)
        )
        self.height(row + 1, 15 * lines + 5)
        looks = [f"ruled right {style}" for style in styles]
        for values in rows:
            row += 1
            self.row(xl_rowcol_to_cell(row, column), values, looks)
        return row + 2

    def protect(self) -> None:
        """With no password: it guards against a slip of the hand, and hides nothing."""
        self.sheet.protect("", {"format_columns": True, "format_rows": True})

    def formula_cells(self) -> list[str]:
        """Every cell that a formula fills."""
        return [cell for place, _, _ in self._formulas for cell in _cells_of(place)]

    def write_formulas(self, results: Mapping[str, Any] | None) -> None:
        """With no results, each is left unknown, which makes LibreOffice calculate it."""
        for place, formula, style in self._formulas:
            text = "=" + _NEWER.sub("_xlfn.", formula.text)
            looks = [self.draft.format(part) for part in style.split(",")]
            cells = _cells_of(place)
            shown = ["" if results is None else results.get(cell, "") for cell in cells]
            if ":" not in place:
                self.sheet.write_formula(place, text, looks[0], shown[0])
                continue
            self.sheet.write_array_formula(place, text, looks[0], shown[0])
            for step, (cell, value) in enumerate(zip(cells[1:], shown[1:], strict=True), 1):
                look = looks[step % len(looks)]
                if not isinstance(value, str):
                    self.sheet.write_number(cell, value, look)
                elif value:
                    self.sheet.write_string(cell, value, look)
                else:
                    self.sheet.write_blank(cell, None, look)


def _cells_of(place: str) -> list[str]:
    if ":" not in place:
        return [place]
    top, left, bottom, right = corners(place)
    return [xl_rowcol_to_cell(r, c) for r in range(top, bottom + 1) for c in range(left, right + 1)]
