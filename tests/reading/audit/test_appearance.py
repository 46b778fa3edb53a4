"""Rows that are struck through or under a title, and recruitment that is spread over sheets."""

from datetime import date

import pytest
import xlsxwriter
import xlwt

from recruitxl.reading.formats.sheet import Sheet
from tests.reading.tables import (
    answers,
    cells,
    counts,
    question,
    read,
    refusal,
    rezip,
    write_ods,
    write_xlsx,
)

HEAD = ["Subject", "Site", "Randomised", "Note"]
ROWS = [[f"P{n}", "AB"[n % 2], date(2026, 3, n), "seen"] for n in range(1, 7)]


def struck_book(path, kind, struck):
    rows = [HEAD, *([*row[:2], str(row[2]), row[3]] for row in ROWS)]
    if kind == "xlsx":
        with xlsxwriter.Workbook(path) as book:
            sheet, line = book.add_worksheet(), book.add_format({"font_strikeout": True})
            for i, j, value in cells(rows):
                sheet.write(i, j, value, *[line] * ((i, j) in struck))
    elif kind == "xls":
        book, line = xlwt.Workbook(), xlwt.easyxf("font: struck_out on")
        sheet = book.add_sheet("Log")
        for i, j, value in cells(rows):
            sheet.write(i, j, value, *[line] * ((i, j) in struck))
        book.save(str(path))
    else:
        for i, j in struck:
            rows[i][j] = f"~{rows[i][j]}"
        style = (
            b'<s:style xmlns:s="urn:oasis:names:tc:opendocument:xmlns:style:1.0" s:name="ce1">'
            b'<s:text-properties s:text-line-through-style="solid"/></s:style><t:table '
        )

        def styled(_, part):
            return part.replace(b"<t:table ", style).replace(
                b"><x:p>~", b' t:style-name="ce1"><x:p>'
            )

        rezip(write_ods(path, {"Log": rows}), styled)
    return path


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_a_line_through_a_row_is_asked_about(tmp_path, kind):
    # The line through the note alone says nothing of its patient.
    path = struck_book(tmp_path / "log", kind, {(2, 0), (4, 1), (4, 2), (5, 3)})
    assert "struck through in rows 3 and 5" in str(question(path))
    assert answers(path) == [{"B": 3, "A": 1}, {"B": 3, "A": 3}]


def test_the_answer_serves_an_export_with_nothing_struck_through():
    assert read(Sheet([HEAD, *ROWS]), where=["Struck through=No", "Section!=*error*"]).total == 6


@pytest.mark.parametrize(
    "title", ["Screen failures (n=2)", "Ann Lee and one more: randomised in error", "Gelöscht"]
)
@pytest.mark.parametrize("again", [[], HEAD])
def test_rows_under_a_title_that_speaks_against_them(title, again):
    sheet = Sheet([HEAD, *ROWS[:4], [], [title], again, *ROWS[4:]])
    assert "Lee" not in str(question(sheet))
    assert answers(sheet) == [{"B": 2, "A": 2}, {"B": 3, "A": 3}]


def test_other_titles_draw_no_question():
    sheet = Sheet([["Screening and enrolment"], HEAD, *ROWS[:4], ["Withdrawn later"], *ROWS[4:]])
    assert read(sheet).total == 6


def test_each_centre_may_be_a_title_over_its_patients():
    head = ["Subject", "Randomised"]
    a, b = ([[row[0], row[2]] for row in rows] for rows in (ROWS[:4], ROWS[4:]))
    for rows in (
        [head, ["Site: Leeds (n=4)"], *a, ["Site: York"], *b],
        [["Site: Leeds"], head, *a, ["Total", 4], [], ["Site: York"], head, *b, ["Total", 2]],
    ):
        trial = read(Sheet(rows))
        tally = trial.source.rows
        assert counts(trial) == {"Leeds": 4, "York": 2}
        assert tally["read"] == tally["used"] + sum(tally["left_out"].values())


def test_sheets_with_the_same_headings_may_be_read_as_one(tmp_path):
    sheets = {"Early": [HEAD, *ROWS[:4]], "Late": [["Since April"], HEAD, *ROWS[4:]]}
    path = write_xlsx(tmp_path / "log.xlsx", sheets)
    assert [choice.total for choice in question(path).choices] == [4, 2, 6]
    assert counts(read(path, expect=6)) == {"B": 3, "A": 3}
    sheets["Late"].append(["P7", "A", "soon"])
    assert 'row 5 of "Late", Randomised' in refusal(write_xlsx(path, sheets), sheet="*")


def test_a_copy_or_an_unlike_sheet_is_not_added(tmp_path):
    path = write_xlsx(tmp_path / "log.xlsx", {"May": [HEAD, *ROWS[:4]], "June": [HEAD, *ROWS]})
    assert [choice.total for choice in question(path).choices] == [4, 6]
    write_xlsx(path, {"May": [HEAD, *ROWS[:4]], "June": [row[1:] for row in (HEAD, *ROWS[4:])]})
    assert "same headings" in refusal(path, sheet="*")


def test_each_sheet_may_be_a_centre(tmp_path):
    head, *rows = ([row[0], row[2]] for row in (HEAD, *ROWS))
    path = write_xlsx(
        tmp_path / "log.xlsx", {"Leeds": [head, *rows[:4]], "York": [head, *rows[4:]]}
    )
    assert answers(path) == [{"Leeds": 4, "York": 2}]
