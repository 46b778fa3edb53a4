"""Formats, workbooks, templates and limits."""

import shutil
import subprocess
from datetime import date

import pandas as pd
import pyreadstat
import pytest
import xlsxwriter

from benchmarks.speed.reading import over_limit
from tests.reading.tables import WRITERS, counts, read, refusal, rezip, warned, write_xlsx
from tests.support import require

JUNE = date(2026, 6, 1)
TABLE = [["Site", "Opened", "Recruited"], [101.0, JUNE, 4], ["001", 46174, 2]]
LOG = [["Subject", "Site", "Randomised"], [1, 101, date(2026, 6, 5)]]


@pytest.mark.parametrize("kind", WRITERS)
def test_sheets_are_found_or_named(tmp_path, kind):
    # The name says nothing of the format, as with many exports.
    path, write = tmp_path / "trial.dat", WRITERS[kind]
    write(path, {"Notes": [["Read me"]], "Sites": TABLE})
    assert (counts(read(path)), read(path).start.tolist()) == ({"101": 4, "001": 2}, [-30, -30])
    write(path, {"Sites": [row[:2] for row in TABLE], "Patients": LOG})
    assert counts(read(path)) == {"101": 1, "001": 0}
    write(path, {"Sites": TABLE, "Withdrawn": LOG})
    assert "--sheet" in refusal(path) and read(path, sheet="sites").total == 6
    assert warned(read(path, sheet="Withdrawn"), "disagrees")
    write(path, {"Sites": TABLE, "Targets": [["Site", "Jun-26"], [101, 9], ["001", 9]]})
    assert "--sheet" in refusal(path)
    write(path, {"May": TABLE, "June": TABLE})
    assert '--sheet "May"' in refusal(path) and '"May" or "June"' in refusal(path, sheet="July")


def test_1904_dates(tmp_path):
    rows = [TABLE[0], ["A", JUNE, 4], ["B", 46174 - 1462, 2]]
    path = write_xlsx(tmp_path / "mac.xlsx", {"A": rows}, date_1904=True)
    assert read(path).start.tolist() == [-30, -30]


def test_formulas_that_were_never_calculated(tmp_path):
    path = write_xlsx(tmp_path / "a.xlsx", {"A": [TABLE[0], ["A", JUNE, "=2+2"]]})
    assert "row 2, Recruited: this is a formula with no saved value" in refusal(path)
    rezip(
        path,
        lambda name, part: part.replace(
            b"<v>0</v></c></row></sheetData>", b"</c></row></sheetData>"
        ),
    )
    assert "no saved value" in refusal(path)
    assert read(rezip(path, lambda name, part: part.replace(b"</f>", b"</f><v>4</v>"))).total == 4


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """A tracker, a workbook with an error and a template, as LibreOffice saves them."""
    require(shutil.which("soffice"), "LibreOffice")
    folder = tmp_path_factory.mktemp("saved")
    with xlsxwriter.Workbook(folder / "tracker.xlsx") as book:
        sheet, hidden = book.add_worksheet("Now"), book.add_worksheet("Old")
        sheet.merge_range("A1:A2", "Site")
        sheet.merge_range("B1:B2", "Month")
        sheet.merge_range("C1:D1", "Patients")
        sheet.write_row("C2", ["Screened", "Randomised"])
        sheet.merge_range("A3:A4", 7, book.add_format({"num_format": "000"}))
        sheet.write_row("B3", ["2026-05", 9, 3])
        sheet.write_row("B4", ["2026-06", 9])
        sheet.write_formula("D4", "=1+1", None, 2)
        hidden.write_row("A1", ["Site", "Month", "Randomised"])
        hidden.write_row("A2", ["X", "2026-05", 1])
        hidden.hide()
    with xlsxwriter.Workbook(folder / "error.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row("A1", ["Site", "May-26", "Jun-26"])
        sheet.write_row("A2", ["A", 1])
        sheet.write_formula("C2", "=1/0", None, "#DIV/0!")
    template(folder / "template.xlsx")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    for kind in WRITERS:
        options = ["--headless", "--convert-to", kind, "--outdir", folder / kind]
        command = ["soffice", profile, *options, *folder.glob("*.xlsx")]
        subprocess.run(command, check=True, capture_output=True, timeout=120)
    return folder


@pytest.mark.parametrize("kind", WRITERS)
def test_workbooks_saved_by_libreoffice(saved, kind):
    assert counts(read(saved / kind / f"tracker.{kind}")) == {"007": 5}
    assert "row 2, Jun-26: the cell shows the error" in refusal(saved / kind / f"error.{kind}")
    check_template(saved / kind / f"template.{kind}")


def template(path, **changes):
    inputs = {"Census": date(2026, 6, 30), "Deadline": date(2027, 6, 30), "Target": 650}
    inputs |= {"Level": 0.8, "Method": "Bayes", "Format_Version": 1, **changes}
    with xlsxwriter.Workbook(path, {"default_date_format": "d mmm yyyy"}) as book:
        front, centres, log = map(book.add_worksheet, ("My forecast", "Centres", "Patients"))
        for row, (name, value) in enumerate(inputs.items()):
            front.write_row(row, 0, [name, value])
            book.define_name(name, f"='My forecast'!$B${row + 1}")
        centres.write_row(0, 0, ["Centre", "Opened", "Recruited", "Closed", "Exposure"])
        centres.write_column(1, 4, ["=1/0"] * 9)
        centres.write_row(1, 0, ["A", JUNE, 4])
        centres.write_row(3, 0, ["B", date(2026, 7, 11)])
        log.write_row(0, 0, ["Centre", "Randomised"])
        log.write_row(1, 0, ["A", JUNE])
    return path


def check_template(path):
    trial = read(path, census=None)
    assert (counts(trial), trial.start.tolist()) == ({"A": 4, "B": 0}, [-30, 10])
    assert not warned(trial, "census is")
    asked = trial.source
    assert (asked.target, asked.level, asked.method) == (650, 0.8, "bayes")
    assert (trial.census, asked.deadline) == (date(2026, 6, 30), date(2027, 6, 30))


def test_templates(tmp_path):
    path = tmp_path / "t.xlsx"
    check_template(template(path))
    assert counts(read(template(path, Data_From="Patients"))) == {"A": 1, "B": 0}
    assert "Upgrade recruitxl" in refusal(template(path, Format_Version=99))
    assert "give 0.9" in refusal(template(path, Level=90))
    assert "--census" in refusal(template(path, Census=None), census=None)


def test_sas_transport(tmp_path):
    frame = pd.DataFrame(
        {"USUBJID": ["1", "2", "3"], "SITEID": "001", "RANDDT": [JUNE, JUNE, None]}
    )
    pyreadstat.write_xport(frame, str(tmp_path / "dm.xpt"), file_format_version=5)
    trial = read(tmp_path / "dm.xpt")
    assert (counts(trial), trial.start.tolist()) == ({"001": 2}, [-29])


def test_rows_pasted_in_two_encodings(tmp_path):
    path, row = tmp_path / "a.csv", "Côte d’Or,2026-03-01\n"
    path.write_bytes(b"site,date\n" + row.encode() + row.encode("cp1252"))
    assert counts(read(path)) == {"Côte d’Or": 2}


def test_a_code_page_is_noted_or_named(tmp_path):
    path = tmp_path / "a.csv"
    path.write_bytes("site,exposure,n\nŁódź,9,1\n".encode("cp1250"))
    assert warned(read(path), "--encoding")
    assert read(path, encoding="cp1250").names == ("Łódź",)


@pytest.mark.parametrize(
    ("content", "words"),
    [(b"", "is empty"), (b"%PDF-1.7", "a PDF"), (b"<html><table>", "web page"),
     (b"PK\x03\x04abc", "damaged"), (b"\xd0\xcf\x11\xe0abc", "damaged")],
)  # fmt: skip
def test_files_that_hold_no_table(tmp_path, content, words):
    (tmp_path / "a.xls").write_bytes(content)
    assert words in refusal(tmp_path / "a.xls")


def test_paths_that_are_no_file(tmp_path):
    assert "is a folder" in refusal(tmp_path) and "no file" in refusal(tmp_path / "gone.csv")


def test_each_limit(tmp_path):
    for path in over_limit(tmp_path).values():
        assert "the limit" in refusal(path)


def test_a_claimed_range_is_not_believed(tmp_path):
    path = write_xlsx(tmp_path / "a.xlsx", {"A": TABLE})
    for claim in (b"A1:XFD1048576", b"A1"):
        write_xlsx(path, {"A": TABLE})
        assert read(rezip(path, lambda _, part, c=claim: part.replace(b"A1:C3", c))).total == 6
    rezip(path, lambda name, part: part.replace(b'<row r="3"', b'<row r="999999999"'))
    assert "2,000,000 rows" in refusal(path)


def test_a_long_file_is_the_same_with_quotes_gaps_and_times():
    rows = [f"P{n},S{n % 7},2026-03-{n % 28 + 1:02}T10:{n % 60:02}" for n in range(2100)]
    plain = read("\n".join(["patient,site,date", *rows]))
    rows[511], rows[900] = f'{rows[511]},"two\nlines"', f"{rows[900]}\n"
    mixed = read("\n".join(["patient,site,date,comment", *rows, rows[3]]))
    assert counts(plain) == counts(mixed) == {f"S{n}": 300 for n in range(7)}
    assert plain.history.count.tolist() == mixed.history.count.tolist() == [75] * 28
