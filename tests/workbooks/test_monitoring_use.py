"""What users do to the macro-free workbook: slips, pastes, sorts and deletions."""

import json
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

import recruitxl as rx
from recruitxl.excel.workbooks import calc, verify
from recruitxl.excel.workbooks.monitoring import contents
from recruitxl.excel.workbooks.monitoring.contents import Centre, Contents
from tests.support import ROOT, run
from tests.workbooks import pack, trials
from tests.workbooks.sheets import errors
from tests.workbooks.trials import CENSUS, on

FILE = ROOT / "workbooks" / "monitoring.xlsx"
BLANK = {"total": [""] * 3, "dates": [""] * 3, "chance": ""}
LOG = contents.example()
GRID = trials.by_month(LOG)
UNLISTED = replace(LOG, centres=())
TOTALS = replace(LOG, patients=(), centres=contents.reference("planned_openings.csv"))
SIX = tuple(
    Centre(name, on(-days), count, None)
    for name, days, count in zip(
        ("Leeds", "York", "Hull", "Bath", "Derby", "Ely"),
        (270, 240, 200, 150, 90, 40),
        (17, 12, 11, 7, 5, 2),
        strict=True,
    )
)
SMALL = Contents(CENSUS, SIX, on(365), 200)


@pytest.fixture(scope="module")
def shared(office):
    with office.open(FILE) as opened:
        yield opened


def assert_refused(book, words):
    book.recalculate()
    found = verify.answers(book)
    assert words in found["status"]
    assert [found[key] for key in ("outlook", "adjusted", "plugin", "alpha")] == [*[BLANK] * 3, ""]
    assert book.get("Forecast!B4") == "No forecast yet: see Data check."
    assert book.get("Forecast!C6") == found["status"]
    assert {book.get(name) for name in (*trials.PROGRESS, "Checkpoint_Red", "w_fan_median")} == {""}
    for place in ("By centre!B19:M20", "By month!B6:H6", "What if!C13:E21", "Reported!A4:H4"):
        assert {cell for row in book.rows(place) for cell in row} == {""}


SLIPS = {
    "totals": [
        ("Centres!B4", "13/02/2026", "): Opened is text, not a date"),
        ("Centres!B4", 120, "Opened is not a date"),
        ("Centres!B4", None, "Opened is blank"),
        ("Centres!B4", date(2026, 7, 1), "has recruits but opens after the census"),
        ("Centres!C4", "24", "Recruited is not a count"),
        ("Centres!C4", -1, "Recruited is not a count"),
        ("Centres!C4", 2.5, "Recruited is not a count"),
        ("Centres!C4", None, "Recruited is blank"),
        ("Centres!D4", "n/a", "Closed is text"),
        ("Centres!D4", date(2025, 11, 1), "Closed is before Opened"),
        ("Centres!A4", None, "row 4: Centre is blank"),
        ("Centres!A4", "TOTAL", "looks like a summary row"),
        ("Centres!A4", f" {TOTALS.centres[0].name.lower()}", "Keep one. In all, 2 rows"),
        ("Centres!G4", "lots", "Own target is not a count"),
        ("Centres!C501", 3, "row 501: Centre is blank"),
        ("Centres!A502", "One too many", "at most 500 centres"),
        ("Centres!B1", date(2026, 1, 1), "Row 1 of Centres"),
        ("Patients!A2", "Leeds", "More than one sheet holds counts"),
        ("Data_From", "Months", "no counts on Months"),
        ("Census", "30 June", "Census is not a date"),
        ("Deadline", "soon", "Deadline is not a date"),
        ("Deadline", date(2026, 6, 29), "before the census"),
        ("Target", 650.5, "Target must be a whole number"),
        ("Level", 90, "Level must lie between"),
        ("Total_So_Far", 128, "add up to 129"),
        ("Checkpoint_Target", None, "needs both a date and a target"),
        ("Follow_Up", "a year", "Follow-up must be"),
        ("Dropout", 10, "Dropout must be"),
        ("Extra_Pace", 0, "centres a month must be"),
        ("Targets!A2", "June", "Targets, row 2: Date is text"),
    ],
    "log": [
        ("Patients!A5", "Leedz", "row 5 (Leedz): this centre is not on Centres"),
        ("Patients!A5", "Example 0?", "this centre is not on Centres"),
        ("Patients!A5", None, "row 5: the centre is blank"),
        ("Patients!B5", "13/02/2026", "): the date is text"),
        ("Patients!B5", 7, "column B does not hold a date"),
        ("Patients!B5", date(2025, 1, 1), "this patient came before the centre opened"),
        ("Patients!C5", 3, "to the right of column B"),
        ("Patients!B1", date(2026, 1, 1), "Row 1 of Patients"),
        ("Patients!B10002", date(2026, 1, 1), "at most 10,000 patients"),
    ],
    "log alone": [
        ("Patients!A5", "All sites", "(All sites): This looks like a summary row"),
        ("Patients!B5", date(2016, 3, 1), "row 5: 1 Mar 2016 is long before every other date"),
    ],
    "grid": [
        ("Months!A3", "Leedz", "row 3 (Leedz): This centre is not on Centres"),
        ("Months!A3", "Total", "looks like a summary row"),
        ("Months!C3", "2", "A count is text"),
        ("Months!C3", -1, "A count is text, negative"),
        ("Months!B20", 1, "before it opened"),
        ("Months!C1", "Oct-25", "column C: the heading is text"),
        ("Months!C1", date(2024, 1, 1), "column C: this is not the month after"),
        ("Months!Z3", 4, "column Z: the heading is blank"),
        ("Months!C502", 4, "at most 500 centres"),
        ("Census", date(2026, 5, 20), "The census falls inside May 2026"),
    ],
}


@pytest.mark.parametrize("kind", SLIPS)
def test_a_slip_is_named_and_blanks_the_answers(shared, kind):
    verify.enter(shared, {"totals": TOTALS, "log": LOG, "log alone": UNLISTED, "grid": GRID}[kind])
    for place, value, words in SLIPS[kind]:
        before = shared.get(place)
        shared.set(place, value)
        assert_refused(shared, words)
        assert place != SLIPS[kind][0][0] or not errors(shared)
        shared.set(place, before)


@pytest.mark.parametrize(
    ("data", "place", "words"),
    [
        (TOTALS, "Centres!D4", "Closed is text"),
        (LOG, "Patients!B4", "Patients, row 4"),
        (LOG, "Patients!A4", "Patients, row 4"),
        (GRID, "Months!C4", "Months"),
    ],
)
def test_an_error_value_is_a_bad_row(shared, data, place, words):
    verify.enter(shared, data)
    shared.set_formula(place, "=NA()")
    assert_refused(shared, words)


def running(grid):
    rows = ((name, *np.cumsum([n or 0 for n in counts]).tolist()) for name, *counts in grid.rows)
    return grid._replace(rows=tuple(rows))


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (replace(TOTALS, centres=()), "There are no counts yet"),
        (trials.table([0, 0], [9, 30], target=9), "Nobody has been recruited"),
        (replace(TOTALS, deadline=None, target=None), "a deadline, a target or both"),
        # Some 60 billion patients: more than the search for a total can narrow down.
        (trials.table([10**6, 0], [1, 1], deadline=date(2190, 1, 1)), "did not converge"),
        (replace(SMALL, centres=(*SIX, Centre("UK", on(-270), 54, None))), "sum of all the others"),
        (replace(GRID, grid=running(GRID.grid)), "look like running totals"),
        (
            trials.by_month(replace(UNLISTED, patients=(("A", on(-3700)), *LOG.patients))),
            "more than 120 months",
        ),
        (replace(LOG, targets=((on(9), 90), (on(90), 600))), "Targets ends at 600"),
        (
            replace(UNLISTED, patients=tuple((n, d.replace(day=1)) for n, d in LOG.patients)),
            "they look like months",
        ),
        (
            replace(UNLISTED, patients=tuple((f"P{n}", on(-n)) for n in range(30))),
            "must name the centre, not the patient",
        ),
        (
            replace(UNLISTED, patients=tuple((f"S{n % 501}", on(-n // 9)) for n in range(1500))),
            "at most 500 centres",
        ),
    ],
)
def test_a_question_with_no_answer(shared, data, words):
    verify.enter(shared, data)
    assert_refused(shared, words)


def test_the_total_so_far_settles_a_doubt(shared):
    data = replace(SMALL, centres=(*SIX, Centre("Total Care", on(-99), 54, None)), total_so_far=108)
    verify.enter(shared, data)
    shared.recalculate()
    trials.assert_agrees(verify.answers(shared)["adjusted"], trials.model(data), data)


def test_the_choice_on_the_front_says_which_counts_are_used(shared):
    both = replace(GRID, patients=LOG.patients[:90])
    for source, used in (("Months", GRID), ("Patients", replace(both, grid=LOG.grid))):
        verify.enter(shared, replace(both, source=source))
        shared.recalculate()
        trials.assert_whole_front(shared, used)
        assert f"The counts come from {source}" in shared.get("w_notes")


FIRST = LOG.patients[0][0]
PASTES = {
    "three columns, and fewer rows than the example": (SMALL, None),
    "a dated row for all sites": (
        replace(SMALL, centres=(*SIX, Centre("All sites", on(-270), 54, None))),
        "All sites",
    ),
    "a centre that is not listed": (
        replace(LOG, patients=(*LOG.patients, ("Leeds", CENSUS))),
        "Leeds",
    ),
    "a patient before the opening": (
        replace(LOG, patients=(*LOG.patients, ("Example 24", LOG.patients[0][1]))),
        "Example 24",
    ),
    "dates as text": (
        replace(LOG, patients=tuple((n, f"{d:%d/%m/%Y}") for n, d in LOG.patients)),
        FIRST,
    ),
}


@pytest.mark.parametrize("name", PASTES)
def test_a_paste_is_right_or_named_in_the_workbook_and_in_the_program(
    shared, capsys, tmp_path, name
):
    data, named = PASTES[name]
    right = LOG if data.patients else SMALL
    verify.enter(shared, data)
    if named:
        assert_refused(shared, f"({named})")
    else:
        shared.recalculate()
        trials.assert_whole_front(shared, right)
    shared.save(path := tmp_path / "pasted.xlsx")
    status, out, err = run(capsys, "forecast", path, "--json")
    if status:
        assert status == 2 and named in err
        return
    found = json.loads(out)
    if named is None or named not in str(found["warnings"]):
        expected = rx.outlook(trials.read(right)).total_by(right.deadline).median
        assert found["outlook"]["total"]["median"] == expected
    if not data.patients:
        assert (found["centres"], found["recruited"]) == (6, 54)


def test_the_example_is_in_no_table_and_goes_at_the_first_entry(office):
    with office.open(FILE, live=True) as book:
        for place in ("Centres!A2:G501", "Patients!A2:B501", "Months!B1:Z501", "Targets!A2:B99"):
            assert {cell for row in book.rows(place) for cell in row} == {""}
        assert book.get("Forecast!B1") == "Simulated example"
        book.set("Target", 300)
        assert book.get("Forecast!B1") == "Recruitment forecast" and book.get("Safe_Date") == ""
        assert "There are no counts yet" in book.get("Status")


def test_a_whole_export_is_pasted_and_its_other_columns_deleted(office):
    rows = [(f"PT{n}", "UK", name, "F", day) for n, (name, day) in enumerate(LOG.patients)]
    with office.open(FILE, live=True) as book:
        book.set_rows("Patients!A1", [("Subject", "Country", "Site", "Sex", "Rand. date"), *rows])
        assert "Enter the census" in book.get("Status")
        for name in ("Census", "Deadline", "Target"):
            book.set(name, getattr(LOG, name.lower()))
        assert "Delete every column but the centre and the date" in book.get("Status")
        book.command("Patients!D1", "DeleteColumns")
        book.command("Patients!A1:B1", "DeleteColumns")
        trials.assert_whole_front(book, replace(UNLISTED, checkpoint=None))
        more = rx.outlook(trials.read(UNLISTED)).unlisted_centres
        assert f"as they have been: {more} more centres by" in book.get("Forecast!B2")


def test_editing_the_tables_as_a_user_does(office):
    with office.open(FILE) as book:

        def check():
            book.recalculate()
            rows = [row for row in book.rows("Centres!A2:D80") if row[0]]
            centres = tuple(
                Centre(name, calc.day(opened), int(n or 0), calc.day(closed) if closed else None)
                for name, opened, n, closed in rows
            )
            data = replace(TOTALS, centres=centres)
            pack.assert_whole_pack(
                book, data, trials.assert_whole_front(book, data)["outlook"].trial
            )
            return [row[0] for row in rows]

        verify.enter(book, TOTALS)
        names = sorted((centre.name for centre in TOTALS.centres), reverse=True)
        book.command("Centres!A2:G55", "SortDescending")
        assert check() == names
        book.command("Centres!A2:A6", "DeleteRows")
        assert len(check()) == 49
        book.command("Centres!A40:D42", "ClearContents")
        assert len(check()) == 46
        book.command("Centres!A2:D4", "Cut")
        book.command("Centres!A70", "Paste")
        assert check()[-1] == names[7]
        book.command("Centres!A2", "InsertRowsBefore")
        book.set_rows("Centres!A5", [("=1+1", 46000.75, 9, None), ("A*", 46300, None, None)])
        assert check()[:2] == ["=1+1", "A*"]
        book.command("Centres!A2:A600", "DeleteRows")
        assert_refused(book, "There are no counts yet")

        verify.enter(book, LOG)
        book.command("Patients!A2:B130", "SortDescending")
        book.command("Patients!A2:A4", "DeleteRows")
        book.command("Patients!A9", "InsertRowsBefore")
        book.recalculate()
        left = tuple((name, calc.day(day)) for name, day in book.rows("Patients!A2:B130") if name)
        assert len(left) == 126
        trials.assert_whole_front(book, replace(LOG, patients=left))

        verify.enter(book, GRID)
        book.command("Months!B1", "DeleteColumns")
        book.recalculate()
        months, rows = GRID.grid
        later = GRID.grid._make((months[1:], tuple((row[0], *row[2:]) for row in rows)))
        trials.assert_whole_front(book, replace(GRID, grid=later))
        assert not errors(book)
