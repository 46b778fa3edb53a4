"""The template on the worksheet functions, in a LibreOffice that has them and in one without."""

import re
from dataclasses import replace
from datetime import date

import pytest

import recruitxl as rx
from recruitxl.excel.workbooks import calc, templates, verify
from recruitxl.excel.workbooks.kit import pages
from recruitxl.excel.workbooks.monitoring import contents
from tests.office import office_profile  # noqa: F401
from tests.support import CASES, ROOT
from tests.workbooks import pack, trials
from tests.workbooks.sheets import assert_shows_what_it_calculates, cells, errors, formulas
from tests.workbooks.test_stored import FOLDER, SHOWN

FILE = ROOT / "workbooks" / "monitoring_functions.xlsx"
LOG = contents.example()
TOTALS = replace(LOG, patients=(), centres=contents.reference("planned_openings.csv"))
ANSWERS = ("Total_Low", "Date_High", "Chance", "Alpha", "Outlook_Total_Median", "Target_To_Date")


@pytest.fixture(scope="module")
def installed(office_profile):  # noqa: F811
    with calc.Calc(office_profile) as running:
        yield running


@pytest.fixture
def book(installed):
    with installed.open(FILE) as opened:
        yield opened


def entered(book, data):
    verify.enter(book, data)
    book.recalculate()


def test_the_shipped_values_are_those_that_the_functions_give_now(book):
    book.recalculate()
    assert_shows_what_it_calculates(book, FILE)
    every = (cell for sheet in book.sheets for row in book.rows(f"{sheet}!") for cell in row)
    assert not [cell for cell in every if str(cell).startswith("#RECRUIT")]
    trials.assert_chart(book, trials.assert_whole_front(book, LOG)["outlook"], LOG)
    (case,) = (case for case in CASES if case["file"] == "planned_openings.csv")
    found = verify.answers(book)["adjusted"]
    assert [found["total"], found["dates"]] == [case["adjusted"][k] for k in ("total", "dates")]


def test_both_monitoring_templates_show_the_same_figures():
    one, other = (
        {place: cell.value for place, cell in cells(path, values=True).items() if _is_figure(cell)}
        for path in (FILE, FILE.with_name("monitoring.xlsx"))
    )
    assert len(one) > 300 and one == pytest.approx(other, rel=1e-5)


def _is_figure(cell):
    shown = cell.parent.title in ("Forecast", "Adjusted", "By centre", "By month", "What if")
    return shown and 1 < cell.column < 12 and isinstance(cell.value, int | float)


def test_it_is_built_on_one_function():
    assert set(re.findall(r"RECRUIT\w*\(", " ".join(formulas(FILE).values()))) == {"RECRUIT("}


def test_a_method_that_is_chosen_gives_every_answer(book):
    for method in ("plugin", "bayes", "drift"):
        book.set("Method", method)
        book.recalculate()
        found, fitted = verify.answers(book), rx.fit(trials.read(LOG), method)
        trials.assert_agrees(found["outlook"], fitted, LOG)
        assert found["adjusted"] == found["outlook"] and book.get("Adjusted!B4").endswith(method)
    trials.assert_chart(book, fitted, LOG)


@pytest.mark.parametrize(
    "data",
    [
        replace(LOG, centres=(), more_centres=4, total_so_far=129),
        trials.with_history(5, 9, "log"),
        trials.with_history(0, 9, "grid"),
        replace(trials.with_history(1, 9, "grid"), total_so_far=2989),
        replace(trials.seeded(1, 1), checkpoint=(trials.on(-9), 2)),
    ],
)
def test_each_kind_of_input_against_python(book, data):
    entered(book, data)
    trials.assert_whole_front(book, data)
    assert not errors(book)


@pytest.mark.parametrize("seed", range(3))
def test_the_whole_pack_against_python(book, seed):
    data = pack.with_every_input((LOG, trials.by_month(LOG), TOTALS)[seed], seed)
    entered(book, data)
    pack.assert_whole_pack(book, data, trials.read(data))
    assert not errors(book)


def test_names_in_any_script_are_counted_to_the_last_row(book):
    names = ("Ash", "Ωmega", "Ярославль", "北京")
    log = [(names[turn % 4], trials.on(-5 * turn)) for turn in range(24)]
    entered(book, replace(LOG, centres=(), patients=tuple(log)))
    assert (book.get("Status"), book.get("Recruited")) == ("OK", 24)


def test_more_centres_than_the_table_has_rows_and_then_fewer(book):
    data = trials.seeded(1, 700)
    entered(book, data)
    trials.assert_whole_front(book, data)
    assert "The centres are not shown" in book.get("w_notes")
    book.command("Centres!A2:A301", "DeleteRows")
    book.command("Centres!A2:D401", "SortDescending")
    book.recalculate()
    trials.assert_whole_front(book, replace(data, centres=data.centres[300:]))
    assert not errors(book)


def test_a_slip_is_named_and_blanks_the_answers(book):
    verify.enter(book, TOTALS)
    for place, value, words in (
        ("Centres!B4", "soon", "row 4"),
        ("Centres!C4", -1, "row 4"),
        ("Centres!B1", 5, "Row 1 of Centres"),
        ("Method", "best", "Clear Method"),
        ("Data_From", "Months", "where the counts come from"),
        ("Total_So_Far", 128, "129"),
        ("Deadline", date(2026, 6, 29), "before the census"),
    ):
        before = book.get(place)
        book.set(place, value)
        book.recalculate()
        assert words.lower() in book.get("Status").lower()
        assert {book.get(name) for name in ANSWERS} == {""}
        assert not errors(book)
        book.set(place, before)


def test_a_question_is_answered_in_the_cell_options_for_the_program_too(book, tmp_path):
    slip = replace(LOG, centres=(), patients=(*LOG.patients, ("Test site", trials.on(-3))))
    entered(book, slip)
    assert "Test site" in book.get("Status")
    book.set("Options", '"where" | "Centre!=Test site"')
    book.recalculate()
    trials.assert_whole_front(book, replace(LOG, centres=()))
    book.save(tmp_path / "answered.xlsx")
    assert rx.read(tmp_path / "answered.xlsx").total == 129


def test_a_filled_template_is_calculated_as_it_opens(installed, tmp_path):
    data = replace(LOG, target=600, level=0.8)
    pages.save(templates.build("monitoring_functions", data), tmp_path / "filled.xlsx")
    with installed.open(tmp_path / "filled.xlsx", live=True) as book:
        trials.assert_whole_front(book, data)
        assert not errors(book)


@pytest.mark.parametrize("version", ["format_1", "format_2", "format_3"])
def test_a_stored_template_still_works_with_the_functions_of_today(installed, version):
    with installed.open(FOLDER / version / "monitoring_functions_typed.xlsx") as book:
        book.recalculate()
        totals = [book.get(f"Total_{end}") for end in ("Low", "Median", "High")]
        days = [str(calc.day(book.get(f"Date_{end}"))) for end in ("Low", "Median", "High")]
        assert (book.get("Status"), totals, days) == ("OK", *SHOWN["plugin"][:2])


def test_without_the_functions_an_edit_leaves_no_stale_answer(office):
    with office.open(FILE, live=True) as book:
        verify.enter(book, TOTALS)
        assert "recruitxl doctor" in book.get("Status")
        assert {book.get(name) for name in ANSWERS} == {""}
