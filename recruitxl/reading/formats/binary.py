"""Open a workbook or a statistical data set. Its library is imported only when it is needed."""

from __future__ import annotations

import io
import tempfile
import warnings
import zipfile
from functools import partial
from pathlib import Path
from typing import Any

from recruitxl.errors import InputError, RecruitError, SetupError
from recruitxl.reading import limits
from recruitxl.reading.formats.sheet import Book, ErrorCell, Sheet, sheet_name, zero_padded

# How each kind of data set begins, and what pyreadstat calls it.
_DATA_SETS = {
    b"HEADER RECORD*******LIB": "xport",
    b"\0" * 12 + b"\xc2\xea\x81\x60": "sas7bdat",
    b"$FL2": "sav",
    b"$FL3": "sav",
    b"<stata_dta>": "dta",
}
MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", *_DATA_SETS)


def read(content: bytes, name: str) -> Book:
    """The sheets of an .xlsx, .xlsm, .ods, .xls, SAS, SPSS or Stata file."""
    name = name or "The workbook"
    try:
        with warnings.catch_warnings():
            # They speak of features, such as data validation, that would be lost on saving.
            warnings.simplefilter("ignore")
            if content.startswith(b"PK"):
                return _zipped(content, name)
            kind = next((k for mark, k in _DATA_SETS.items() if content.startswith(mark)), None)
            return _data_set(content, name, kind) if kind else _xls(content, name)
    except RecruitError:
        raise
    except ImportError as error:
        raise SetupError(f"Reading {name} needs {error.name}: pip install {error.name}") from error
    except Exception as error:
        # The libraries raise all manner of errors, whose text may quote a patient's id.
        raise InputError(
            f"{name} is damaged, or is not a workbook ({type(error).__name__}). Open it in a "
            "spreadsheet and save it again as .xlsx or CSV."
        ) from None


def _zipped(content: bytes, name: str) -> Book:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        # zipfile never gives more of a member than its stated size, so the sum can be trusted.
        limits.size(sum(member.file_size for member in archive.infolist()), name)
        members = archive.namelist()
        if "content.xml" in members:
            from recruitxl.reading.formats import ods

            return ods.read(archive, name)
        if "[Content_Types].xml" not in members or "xl/workbook.bin" in members:
            raise InputError(
                f"{name} is an archive or a kind of workbook that is not read. Unpack it, or "
                "save it as .xlsx or CSV."
            )
        from recruitxl.reading.formats import xlsx

        xlsx.check_rows(archive, name)
        content = xlsx.usual(archive) or content
    return xlsx.read(content, name)


def _xls(content: bytes, name: str) -> Book:
    import xlrd

    locked = InputError(f"{name} has a password. Save a copy without one.")
    if "EncryptedPackage".encode("utf-16-le") in content:
        raise locked
    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except xlrd.XLRDError as error:
        raise locked if "encrypted" in str(error) else error from None

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return ErrorCell(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
        if cell.ctype == xlrd.XL_CELL_DATE and 1 <= cell.value < 2_958_466:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            return zero_padded(cell.value, style.format_str if style else "")
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    fonts = {i for i, font in enumerate(book.font_list) if font.struck_out}
    striking = {i for i, style in enumerate(book.xf_list) if style.font_index in fonts}
    limits.cells(sum(s.row_len(row) for s in book.sheets() for row in range(s.nrows)), name)
    sheets = [
        Sheet(
            [[value(cell) for cell in row] for row in sheet.get_rows()],
            sheet_name(name, sheet.name, book.nsheets),
            date1904=bool(book.datemode),
            merged=[
                (top, left, low - 1, right - 1) for top, low, left, right in sheet.merged_cells
            ],
            hidden=bool(sheet.visibility),
            struck=[
                (i, j)
                for i, row in enumerate(sheet.get_rows() if striking else ())
                for j, cell in enumerate(row)
                if cell.xf_index in striking
            ],
        )
        for sheet in book.sheets()
    ]
    names = {}
    for defined in book.name_obj_list:
        try:
            names[defined.name.lower()] = value(defined.cell())
        except (xlrd.XLRDError, IndexError, AttributeError):
            continue
    return Book(sheets, name, book.sheet_names(), names)


def _data_set(content: bytes, name: str, kind: str) -> Book:
    try:
        import pyreadstat
    except ImportError:
        raise SetupError(
            f"{name} is a data set of SAS, SPSS or Stata, which needs the extra `sas`: "
            "pip install pyreadstat"
        ) from None
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "data")
        path.write_bytes(content)
        reader = getattr(pyreadstat, f"read_{kind}")
        read = partial(reader, str(path), output_format="dict", row_limit=limits.ROWS + 1)
        try:
            columns, about = read()
        except (UnicodeError, pyreadstat.ReadstatError):
            columns, about = read(encoding="cp1252")
        except (OverflowError, ValueError):
            # A time stamp has the format of a date. Its numbers are asked about if they are needed.
            columns, about = read(disable_datetime_conversion=True)
    # SPSS and Stata keep a centre's name, or a yes or no, as the label of a code.
    for heading, labels in about.variable_value_labels.items():
        columns[heading] = [labels.get(cell, cell) for cell in columns[heading]]
    return Book([Sheet([list(columns), *zip(*columns.values(), strict=True)], name, 0)], name)
