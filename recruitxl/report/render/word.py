"""A report as a Word document, in named styles so that it can be edited."""

from __future__ import annotations

import io
from datetime import UTC, datetime
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Emu, Mm, Pt, RGBColor

from recruitxl.report import blocks, style
from recruitxl.report.blocks import ACCENT, MUTED, PANEL, RULE, TONES, printable

_FONT = "Calibri"
_WIDTH = Mm(170)
# Each style's size, colour, weight, and space before and after, in points.
_STYLES = {
    "Normal": (10.5, style.INK, False, 0, 6),
    "Title": (22, ACCENT, True, 0, 2),
    "Subtitle": (11, MUTED, False, 0, 10),
    "Heading 1": (14, ACCENT, True, 14, 4),
    "Heading 2": (11.5, ACCENT, True, 10, 3),
    "Lead": (13, style.INK, True, 0, 4),
    "Alert": (10, TONES["amber"][0], False, 0, 5),
    "Note": (9, MUTED, False, 5, 4),
    "List Bullet": (9.5, style.INK, False, 0, 2),
    "Footer": (8.5, MUTED, False, 0, 0),
    "Chart": (10.5, style.INK, False, 6, 4),
    "Cell": (9.5, style.INK, False, 1.5, 1.5),
    "Cell Heading": (9.5, ACCENT, True, 1.5, 1.5),
    "Tile Label": (9, MUTED, False, 5, 0),
    "Tile Figure": (16, ACCENT, True, 0, 0),
    "Tile Note": (9, style.INK, False, 0, 5),
}


def render(report: blocks.Report) -> bytes:
    """The bytes of the .docx file."""
    document = docx.Document()
    _set_up(document, report)
    title = document.add_paragraph(printable(report.title), "Title")
    if len(report.title) > blocks.LONG_TITLE:
        title.runs[0].font.size = Pt(15)
    document.add_paragraph(printable(report.subtitle), "Subtitle")
    for block in (*report.front, *report.rest):
        _add(document, block)
    saved = io.BytesIO()
    document.save(saved)
    return saved.getvalue()


def _element(tag: str, **attributes: object) -> Any:
    return OxmlElement(f"w:{tag}", {qn(f"w:{key}"): str(v) for key, v in attributes.items()})


def _set_up(document: Any, report: blocks.Report) -> None:
    about = document.core_properties
    about.title, about.language = printable(report.title)[:255], "en-GB"
    about.author = about.last_modified_by = about.comments = ""
    about.created = about.modified = datetime.now(UTC)
    for language in document.styles.element.xpath("//w:lang"):
        language.set(qn("w:val"), "en-GB")
    # The library's blank document is of Word 2010, which later ones open in compatibility mode.
    for mode in document.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']"):
        mode.set(qn("w:val"), "15")
    for name, look in _STYLES.items():
        _define(document.styles, name, *look)
    # Word insists on the schema's order of a paragraph's properties.
    document.styles["Alert"].element.pPr.insert(0, _shading(TONES["amber"][1]))
    section = document.sections[0]
    section.page_width, section.page_height = Mm(210), Mm(297)
    section.left_margin = section.right_margin = section.bottom_margin = Mm(20)
    section.top_margin, section.footer_distance = Mm(18), Mm(10)
    footer = section.footer.paragraphs[0]
    footer.style.paragraph_format.tab_stops.clear_all()
    footer.style.paragraph_format.tab_stops.add_tab_stop(_WIDTH, WD_TAB_ALIGNMENT.RIGHT)
    name = report.title[: blocks.LONG_TITLE] + "…" * (len(report.title) > blocks.LONG_TITLE)
    footer.add_run(f"{printable(name)}. {printable(report.subtitle)}\tPage ")
    number = _element("fldSimple", instr="PAGE")
    number.append(footer.add_run("1")._r)
    footer._p.append(number)


def _define(
    styles: Any, name: str, size: float, colour: str, bold: bool, before: float, after: float
) -> None:
    if name not in styles:
        styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
    own = styles[name]
    # The blank document's theme fonts, rules and letter spacing would outrank ours.
    for unwanted in own.element.xpath(
        "w:rPr/w:rFonts | w:rPr/w:spacing | w:pPr/w:pBdr | w:pPr/w:contextualSpacing"
    ):
        unwanted.getparent().remove(unwanted)
    font, spacing = own.font, own.paragraph_format
    font.name, font.size, font.bold, font.italic = _FONT, Pt(size), bold, False
    font.color.rgb = RGBColor.from_string(colour[1:])
    spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1.0


def _add(document: Any, block: blocks.Block) -> None:
    match block:
        case blocks.Heading(text, level, new_page):
            heading = document.add_heading(printable(text), level)
            heading.paragraph_format.page_break_before = new_page or None
        case blocks.Paragraph(text, name):
            paragraph = document.add_paragraph(printable(text), name)
            # It introduces the chart or table below, unless it is a note on the one above.
            paragraph.paragraph_format.keep_with_next = name != "Note" or None
        case blocks.Bullets(items):
            for place, item in enumerate(items, 1):
                paragraph = document.add_paragraph(printable(item), "List Bullet")
                paragraph.paragraph_format.keep_with_next = place < len(items) or None
        case blocks.Chart(alt, png):
            run = document.add_paragraph(style="Chart").add_run()
            picture = run.add_picture(io.BytesIO(png(False)), width=_WIDTH)
            picture._inline.docPr.set("descr", printable(alt))
            picture._inline.attrib.update({f"dist{side}": "0" for side in "TBLR"})
        case blocks.Tiles(tiles):
            _tiles(document, tiles)
        case blocks.Table():
            _table(document, block)


def _grid(document: Any, rows: int, shares: list[float], borders: dict[str, Any]) -> Any:
    table = document.add_table(rows, len(shares))
    table.autofit = False
    lines = _element("tblBorders")
    for side, (eighths, colour) in borders.items():
        lines.append(_element(side, val="single", sz=eighths, space=0, color=colour[1:]))
    # Word insists on the schema's order of a table's properties.
    table._tbl.tblPr.find(qn("w:tblLayout")).addprevious(lines)
    for column, share in zip(table.columns, shares, strict=True):
        column.width = Emu(int(_WIDTH * share / sum(shares)))
        for cell in column.cells:
            cell.width = column.width
    for row in table.rows:
        row._tr.get_or_add_trPr().append(_element("cantSplit"))
    return table


def _shading(colour: str) -> Any:
    return _element("shd", val="clear", color="auto", fill=colour[1:])


def _shade(cell: Any, colour: str) -> None:
    cell._tc.get_or_add_tcPr().append(_shading(colour))


def _tiles(document: Any, tiles: Any) -> None:
    table = _grid(document, 1, [1.0] * len(tiles), {"insideV": (36, "#FFFFFF")})
    for cell, (label, figure, beside) in zip(table.rows[0].cells, tiles, strict=True):
        _shade(cell, PANEL)
        cell.paragraphs[0].text, cell.paragraphs[0].style = label, "Tile Label"
        cell.add_paragraph(figure, "Tile Figure")
        cell.add_paragraph(beside, "Tile Note")


def _table(document: Any, block: blocks.Table) -> None:
    rows = [[column.heading for column in block.columns], *block.rows]
    table = _grid(document, len(rows), block.shares, {"bottom": (4, RULE), "insideH": (4, RULE)})
    table.rows[0]._tr.trPr.append(_element("tblHeader"))
    # Looked up once, because the library searches every style at each use of a name.
    body, top = (document.styles[name].style_id for name in ("Cell", "Cell Heading"))
    for place, (row, texts) in enumerate(zip(table.rows, rows, strict=True)):
        for cell, column, text in zip(row.cells, block.columns, texts, strict=True):
            paragraph = cell.paragraphs[0]
            paragraph._p.style = body if place else top
            run = paragraph.add_run(printable(text))
            if column.figures:
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            if place < (len(rows) - 1 if len(block.rows) <= blocks.KEPT_WHOLE else 3):
                paragraph.paragraph_format.keep_with_next = True
            if isinstance(text, blocks.Toned):
                ink, ground = TONES[text.tone]
                run.bold, run.font.color.rgb = True, RGBColor.from_string(ink[1:])
                _shade(cell, ground)
            elif not place:
                _shade(cell, PANEL)
