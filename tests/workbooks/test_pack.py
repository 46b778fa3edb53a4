"""The pack from month to month: what it records, what it warns of, and what stays put."""

import re
from dataclasses import replace
from datetime import date

import pytest

import recruitxl as rx
from recruitxl import words
from recruitxl.excel.workbooks import calc, verify
from recruitxl.excel.workbooks.monitoring import contents
from recruitxl.excel.workbooks.monitoring.contents import Centre
from tests.support import ROOT
from tests.workbooks import pack, trials
from tests.workbooks.sheets import cells
from tests.workbooks.trials import on

FILE = ROOT / "workbooks" / "monitoring.xlsx"
JUNE = contents.example()
MAY = replace(JUNE, census=date(2026, 5, 31))
CHECK = "Forecast!C6"


@pytest.fixture(scope="module")
def book(office):
    with office.open(FILE) as opened:
        yield opened


def entered(book, data):
    verify.enter(book, data)
    book.recalculate()


def test_the_front_compares_with_what_was_reported_and_not_with_a_replay(book, tmp_path):
    entered(book, replace(MAY, centres=JUNE.centres[:40]))
    later = sum(day > MAY.census for _, day in JUNE.patients)
    assert book.get("Status") == "OK" and f"after the census: {later} patients" in book.get(CHECK)
    (row,) = book.rows("Reported!A4:H4")
    entered(book, replace(JUNE, reported=(row,)))
    then, now = calc.day(row[4]), calc.day(book.get("Outlook_Date_Median"))
    assert book.get(CHECK) == "OK" and now < then
    assert book.get("w_also_words").startswith(
        f"Since the report of 31 May 2026: {later} more patients; the date has moved "
        f"{(then - now).days} days earlier, from {words.day(then)}; the chance was "
        f"{words.chance(row[7])}."
    )
    book.save(tmp_path / "june.ods")
    table = rx.ask(tmp_path / "june.ods")["reported"]
    assert [[pack.as_cell(cell) for cell in one] for one in table] == [
        row,
        *book.rows("Reported!A4:H4"),
    ]
    book.command("Reported!A6", "InsertRowsBefore")
    book.set("Reported!A6", on(-9))
    book.recalculate()
    assert book.get("Status") == "OK" and "no comparison" in book.get("w_also_words")


def test_the_page_for_a_first_forecast_gives_what_it_shows(book):
    page = (ROOT / "docs" / "start-workbook.md").read_text(encoding="utf-8")
    typed = dict(re.findall(r"^\| ([A-Z][\w ]+) \| ([\d-]+) \|$", page, re.M))
    verify.enter(book, contents.Contents())
    (copied,) = re.findall(r"copy ([A-Z]\d+:\w+)", page)
    book.set_rows("Patients!A2", book.rows(f"Example!{copied}"))
    for label, text in typed.items():
        value = int(text) if text.isdigit() else date.fromisoformat(text)
        book.set(label.title().replace(" ", "_"), value)
    book.recalculate()
    assert len(typed) == 4 and book.get(CHECK) == "OK" and f"> {book.get('Forecast!B4')}" in page


def test_a_silence_is_said_beside_the_answer(book):
    entered(book, replace(JUNE, census=on(120), checkpoint=None))
    assert "No patient came in the 121 days since 29 Jun 2026" in book.get(CHECK)


def test_a_what_if_moves_nothing_else_and_a_slip_in_it_stops_nothing_else(book):
    def others():
        return [
            book.rows(area) for area in ("Forecast!B1:I41", "By month!B6:H40", "Reported!A4:H4")
        ]

    entered(book, JUNE)
    before = others()
    entered(book, replace(JUNE, what_if_centres=10, what_if_rate=1.2, what_if_deadline=on(500)))
    assert others() == before and book.get("What_If_Chance") > book.get("Outlook_Chance")
    entered(book, replace(JUNE, what_if_rate=20))
    assert others() == before and book.get("What_If_Chance") == ""
    assert "enter 1.2" in book.get("What if!B10")


def test_a_first_opening_that_has_passed_gives_way_to_the_usual_one(book):
    entered(book, replace(JUNE, extra_from=on(-5)))
    pack.assert_whole_pack(book, JUNE, trials.read(JUNE))
    assert "a month from 1 Oct 2026" in book.get("w_extra_words")


def test_countries_beside_a_log_alone_do_not_change_the_forecast(book, tmp_path):
    alone = replace(JUNE, centres=())
    labels = (Centre("example 02", None, None, None, country="Peru", target=40),)
    entered(book, replace(alone, centres=labels))
    trial = trials.assert_whole_front(book, alone)["outlook"].trial
    peru = next(row for row in book.rows("By centre!B19:F22") if row[0] == "Peru")
    assert peru[3:] == [trial.recruited[trial.names.index("Example 02")], 40]
    book.save(tmp_path / "labelled.xlsx")
    saved = rx.read(tmp_path / "labelled.xlsx")
    assert not saved.listed and saved.source.centre_targets["Example 02"] == 40


def test_a_list_pasted_in_another_order_is_named_as_such(book, tmp_path):
    rows = [(one.name, one.country, one.opened) for one in JUNE.centres]
    entered(book, replace(JUNE, centres=()))
    book.set_rows("Centres!A2", rows)
    book.recalculate()
    assert "a country goes in column F" in book.get(CHECK)
    book.save(tmp_path / "pasted.xlsx")
    with pytest.raises(rx.InputError, match="a country goes in column F"):
        rx.read(tmp_path / "pasted.xlsx")


def test_the_empty_text_that_a_paste_of_values_leaves_is_no_data(book):
    grid = trials.by_month(replace(JUNE, centres=()))
    verify.enter(book, grid)
    places = ["Patients!A2", "Centres!C2", "Targets!B9", "Months!B9", "Months!Z3", "Reported!A6"]
    assert book.get("Months!B9") == ""
    for place in places:
        book.set_formula(place, '=""')
    book.recalculate()
    pack.assert_whole_pack(book, grid, trials.assert_whole_front(book, grid)["outlook"].trial)
    assert "no comparison" not in book.get("w_also_words")


def test_the_pack_comes_first_and_prints_on_five_pages():
    sheets = cells(FILE)["About!B1"].parent.parent.worksheets
    titles = ["Forecast", "Adjusted", "By centre", "By month", "What if"]
    assert [sheet.title for sheet in sheets[:5]] == titles
    for sheet in sheets[:5]:
        assert sheet.print_area and sheet.sheet_properties.pageSetUpPr.fitToPage
        assert {sheet.page_setup.fitToHeight, sheet.page_setup.fitToWidth} <= {None, 1}
    # A cell with no more than a look would print, so the tables have none below their headings.
    assert {sheet.max_row for sheet in sheets[5:9]} == {1}
