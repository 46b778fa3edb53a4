"""What Excel 2016 would refuse, or take differently, in a file that LibreOffice accepts."""

import re
import zipfile
from collections import Counter
from itertools import takewhile
from xml.etree import ElementTree

from openpyxl.formula.tokenizer import Tokenizer
from openpyxl.utils import FORMULAE
from openpyxl.worksheet.cell_range import CellRange

from tests.workbooks import sheets

OF_2007 = {*FORMULAE, "IFERROR", "COUNTIFS", "SUMIFS", "AVERAGEIF"}
# These give #NAME? unless the file marks them with _xlfn.
OF_2010 = {
    f"_xlfn.{law}.{kind}"
    for law in ("BETA", "BINOM", "GAMMA", "POISSON", "T", "NORM", "NORM.S")
    for kind in ("DIST", "INV")
}
VOLATILE = {"OFFSET", "INDIRECT", "NOW", "TODAY", "RAND", "RANDBETWEEN", "CELL", "INFO"}
BY_LANGUAGE = {"TEXT", "DATEVALUE"}
# Without Ctrl+Shift+Enter these take one cell of a range, even inside SUMPRODUCT.
ONE_CELL = {"IF", "IFERROR", "CHOOSE", "N", "T", "EOMONTH", "EDATE"}
WHOLE_RANGE = {
    *("SUM", "SUMIF", "SUMIFS", "SUMPRODUCT", "COUNT", "COUNTA", "COUNTIF", "COUNTIFS"),
    *("MAX", "MIN", "SMALL", "LARGE", "RANK", "INDEX", "MATCH", "LOOKUP", "ROWS", "COLUMNS"),
}
CELL = r"\$?[A-Z]{1,3}(?:\$?\d+)?"
REFERENCE = re.compile(rf"(?:[^!(]+!)?({CELL})(?::({CELL}))?")
QUOTED = re.compile(r'"[^"]*"')


def faults(path):
    """Each fault of a workbook, with the first place that has it."""
    cells = list(sheets.cells(path).values())
    book = cells[0].parent.parent
    names = {name.lower(): each.attr_text for name, each in book.defined_names.items()}
    found = [*_charts(path), *_names(book, names), *_cells(cells, names)]
    for sheet in book:
        found += [*_layout(sheet, names), *_rules(sheet)]
    return {fault: place for place, fault in reversed(found)}


def formula_faults(text, names, *, array=False):
    """The faults of one formula, given what the workbook's names stand for."""
    if len(text) > 8192:
        yield "a formula of over 8,192 characters"
    if re.search(r"(^|[(,*/=<>])-[\w.]+\^", QUOTED.sub("", text)):
        yield "a minus sign before a power: in Excel, -2^2 is 4"
    calls = []
    for token in Tokenizer(text).items:
        if token.type == "FUNC" and token.subtype == "OPEN":
            calls.append(name := token.value[:-1].rpartition(":")[2])
            if len(calls) > 64:
                yield "functions nested over 64 deep"
            if name in VOLATILE | BY_LANGUAGE:
                yield f"{name} is volatile, or depends on Excel's language"
            elif name not in OF_2007 | OF_2010 and not _is_ours(name):
                yield f"{name} is not of Excel 2016, or has the wrong prefix"
        elif token.type == "FUNC":
            calls.pop()
        elif token.subtype == "TEXT" and len(token.value[1:-1].replace('""', '"')) > 255:
            yield "a text of over 255 characters"
        elif token.subtype == "RANGE":
            target = names.get(token.value.lower(), token.value)
            if not (ends := REFERENCE.fullmatch(target)):
                if target == token.value:
                    yield f"the name {target} is not defined"
                else:
                    yield from formula_faults(f"={target}", names, array=True)
            elif not array and ends[2] not in (None, ends[1]) and _cut_to_one_cell(calls):
                yield f"the range {token.value} is cut to one cell by implicit intersection"


def _is_ours(function):
    return function.partition("_")[0] == "RECRUIT"


def _cut_to_one_cell(calls):
    inner = list(takewhile(lambda call: call not in WHOLE_RANGE, reversed(calls)))
    if calls and _is_ours(calls[-1]):
        return False
    return len(inner) == len(calls) or bool(ONE_CELL.intersection(inner))


def _charts(path):
    with zipfile.ZipFile(path) as package:
        for part in package.namelist():
            if not re.fullmatch(r"xl/charts/chart\d+\.xml", part):
                continue
            chart = ElementTree.fromstring(package.read(part))
            if len(chart.findall(".//{*}dispBlanksAs")) != 1:
                yield part, "no single dispBlanksAs, so a stacked area draws a blank as 0"
            for body in chart.iterfind(".//{*}bodyPr[@rot]"):
                # In 60,000ths of a degree. A thousand degrees back stands for automatic.
                if abs(turn := int(body.get("rot"))) > 90 * 60_000 and turn != -1000 * 60_000:
                    yield part, "text is turned by over 90 degrees"


def _names(book, names):
    if len(names) < len(book.defined_names):
        yield "names", "two names differ only by case"
    for name in names:
        if re.fullmatch(r"[a-z]{1,3}\d+|(r\d*)?(c\d*)?|true|false", name) or len(name) > 255:
            yield name, "a name looks like a reference, or is too long"


def _cells(cells, names):
    shapes = set()
    for cell in cells:
        place = f"{cell.parent.title}!{cell.coordinate}"
        if cell.data_type == "s" and len(cell.value) > 32_767:
            yield place, "a text of over 32,767 characters"
        if cell.data_type != "f":
            continue
        if cell.number_format == "@":
            yield place, "a formula in a cell for text stops working when it is edited"
        text, array = getattr(cell.value, "text", cell.value), hasattr(cell.value, "ref")
        # Formulas that differ only in their digits have the same faults.
        if (shape := (re.sub(r"\d", "0", text), array)) not in shapes:
            shapes.add(shape)
            yield from ((place, fault) for fault in formula_faults(text, names, array=array))


def _layout(sheet, names):
    title = sheet.title
    if len(title) > 31 or title.lower() == "history" or len(str(sheet.oddFooter)) > 255:
        yield title, "a sheet's name or footer is not allowed"
    tables = list(sheet.tables.values())
    areas = [*sheet.array_formulae.values(), *(table.ref for table in tables)]
    blocks = [*sheet.merged_cells.ranges, *map(CellRange, areas)]
    for (row, column), uses in Counter(cell for block in blocks for cell in block.cells).items():
        if uses > 1:
            yield f"{title}!R{row}C{column}", "merged cells, tables or array formulas overlap"
    for table in tables:
        headings = [column.name for column in table.tableColumns]
        distinct = len({heading.lower() for heading in headings}) == len(headings)
        if headings != [cell.value for cell in sheet[table.ref][0]] or not distinct:
            yield table.name, "a table's headings repeat, or differ from its cells"
        if table.name.lower() in names:
            yield table.name, "a table's name is taken"


def _rules(sheet):
    for rule in sheet.data_validations.dataValidation:
        texts = (rule.promptTitle, rule.errorTitle, rule.prompt, rule.error, rule.formula1)
        limits = zip(texts, (32, 32, 255, 255, 257), strict=True)
        if any(len(text or "") > most for text, most in limits):
            yield f"{sheet.title}!{rule.sqref}", "a validation's text is too long"
    for area in sheet.conditional_formatting:
        if any("!" in QUOTED.sub("", text) for rule in area.rules for text in rule.formula):
            yield f"{sheet.title}!{area.sqref}", "a conditional format names another sheet"
