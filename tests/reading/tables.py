"""Small ways to write a table and to look at what was read."""

import io
import re
import zipfile
from datetime import date
from pathlib import Path
from xml.sax.saxutils import escape

import pytest
import xlsxwriter
import xlwt

from recruitxl import InputError
from recruitxl.errors import QuestionError
from recruitxl.reading import Options, load

INPUTS = Path(__file__).parent / "inputs"
CENSUS = "2026-06-30"
INF = float("inf")


def text(table):
    """An open file of these lines, which may also be parted by " / "."""
    return io.StringIO(table.replace(" / ", "\n")) if isinstance(table, str) else table


def read(table, centres=None, census=CENSUS, **options):
    return load(text(table), text(centres), census, **options)


def refusal(table, centres=None, census=CENSUS, **options):
    with pytest.raises(InputError) as caught:
        read(table, centres, census, **options)
    return str(caught.value)


def question(table, *more, **options):
    with pytest.raises(QuestionError) as caught:
        read(table, *more, **options)
    return caught.value


def answers(table, **options):
    """Each centre's count under each choice of the question that a table draws."""
    choices = question(table, **options).choices
    return [counts(read(table, **vars(Options(**options).plus(c.options)))) for c in choices]


def reached(source, total, centres=None, census=CENSUS, most=2):
    """The fewest answers that lead to this total: how many, their options, and the trial."""
    tries = [Options()]
    for asked in range(most + 1):
        following = []
        for options in tries:
            try:
                trial = read(source, centres, census, **vars(options))
            except QuestionError as error:
                likely = (each for each in error.choices if each.total in (None, total))
                following += [options.plus(each.options) for each in likely]
                continue
            assert asked or trial.total == total, f"{trial.total} were counted without a question"
            if trial.total == total:
                return asked, options, trial
        tries = following
    pytest.fail(f"{most} answers do not lead to {total} patients")


def essence(trial):
    """All that a forecast depends on, with the centres in order of name."""
    planned = [None] * len(trial) if trial.planned is None else map(str, trial.planned)
    columns = (trial.names, trial.recruited, trial.first_recruits, trial.start, trial.end, planned)
    history = trial.history and (trial.history.period, spans(trial, trial.history))
    return trial.census, trial.listed, sorted(zip(*columns, strict=True)), history


def counts(trial):
    return dict(zip(trial.names, trial.recruited.tolist(), strict=True))


def spans(trial, history):
    columns = (history.centre, history.start, history.end, history.count)
    return sorted((trial.names[c], a, b, n) for c, a, b, n in zip(*columns, strict=True))


def warned(trial, pattern):
    return any(re.search(pattern, warning) for warning in trial.warnings)


def cells(rows):
    return ((i, j, v) for i, row in enumerate(rows) for j, v in enumerate(row) if v is not None)


def write_xlsx(path, sheets, **settings):
    with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yy", **settings}) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for cell in cells(rows):
                sheet.write(*cell)
    return path


def write_xls(path, sheets):
    book, dated = xlwt.Workbook(), xlwt.easyxf(num_format_str="dd/mm/yy")
    for title, rows in sheets.items():
        sheet = book.add_sheet(title)
        for i, j, value in cells(rows):
            sheet.write(i, j, value, *[dated] * isinstance(value, date))
    book.save(str(path))
    return path


def write_ods(path, sheets):
    def cell(value):
        if isinstance(value, date):
            return f'<t:table-cell o:value-type="date" o:date-value="{value.isoformat()}"/>'
        if isinstance(value, int | float):
            return f'<t:table-cell o:value-type="float" o:value="{value}"/>'
        if value is None:
            return "<t:table-cell/>"
        return f'<t:table-cell o:value-type="string"><x:p>{escape(value)}</x:p></t:table-cell>'

    spaces = " ".join(
        f"xmlns:{name[0] if name != 'text' else 'x'}="
        f'"urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    tables = "".join(
        f'<t:table t:name="{title}">'
        + "".join(f"<t:table-row>{''.join(map(cell, row))}</t:table-row>" for row in rows)
        + '<t:table-row t:number-rows-repeated="1048000">'
        + '<t:table-cell t:number-columns-repeated="16384"/></t:table-row></t:table>'
        for title, rows in sheets.items()
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(
            "content.xml", f"<o:document-content {spaces}>{tables}</o:document-content>"
        )
    return path


WRITERS = {"xlsx": write_xlsx, "xls": write_xls, "ods": write_ods}


def rezip(path, change):
    """Rewrite each part of a zipped workbook as `change(name, content)` gives it."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, change(name, content))
    return path
