"""Centre tables: the clock, planned and closed centres, totals, and what is refused."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from recruitxl import InputError
from recruitxl.reading import load_plan
from recruitxl.reading.formats.sheet import ErrorCell, Sheet
from tests.reading.tables import INF, counts, read, refusal, text, warned

HEAD = "centre,opened,recruited"


def test_both_end_days_count():
    trial = read(
        f"{HEAD},closed / A,2026-06-30,1, / B,2026-06-01,2,2026-06-10 / C,2026-07-01,,2026-07-31"
    )
    assert trial.start.tolist() == [-1, -30, 0]
    assert trial.end.tolist() == [INF, -20, 31]
    assert (trial.exposure.tolist(), trial.warnings) == ([1, 10, 0], ())


@pytest.mark.parametrize(
    ("heading", "days"),
    [("exposure", 2), ("Days open", 2), ("Months open", 60.875), ("exposure (weeks)", 14),
     ("exposure_yrs", 730.5), ("Time open (mo)", 60.875)],
)  # fmt: skip
def test_exposure_has_its_unit(heading, days):
    trial = read(f"centre,{heading},recruited / A,2,5", census=None)
    assert (trial.exposure.tolist(), trial.census) == ([days], None)
    assert bool(trial.warnings) == (days != 2)


def test_exposure_ends_at_closing():
    trial = read("centre,exposure,recruited,closed / A,10,5,2026-06-20")
    assert (trial.start.tolist(), trial.end.tolist()) == ([-20], [-10])


def test_plain_numbers_in_any_unit():
    trial = read({"opened": [0, 2.5, 14], "recruited": [9, 4, None]}, census=12)
    assert (trial.start.tolist(), trial.census) == ([-12, -9.5, 2], None)
    assert "holds dates" in refusal(f"{HEAD} / A,2026-01-01,1", census=0)


def test_planned_and_overdue():
    trial = read(
        "Site,Planned opening,Actual opening,Recruited / A,2026-06-01,2026-06-11,3 / "
        "B,2026-07-11,,0 / C,2026-06-30,, / D,,,0"
    )
    assert (trial.names, trial.start.tolist()) == (("A", "B", "C"), [-20, 10, INF])
    assert trial.planned.tolist() == [-30, 10, -1]
    assert warned(trial, "Overdue.*centre C") and warned(trial, "Left out.*centre D")


@pytest.mark.parametrize(
    ("status", "patients", "start", "end"),
    [("In set-up", 0, INF, INF), ("Not yet recruiting", 0, INF, INF), ("Not open", 0, INF, INF),
     ("Planned", 2, -30, INF), ("Closed", 2, -30, 0), ("Suspended", 2, -30, 0),
     ("Active, not recruiting", 2, -30, 0), ("Amber", 2, -30, INF)],
)  # fmt: skip
def test_a_status_is_never_contradicted_silently(status, patients, start, end):
    trial = read(f'{HEAD},Status / A,2026-01-01,5,Active / B,2026-06-01,{patients},"{status}"')
    assert (trial.start[1], trial.end.tolist()) == (start, [INF, end])
    assert warned(trial, "centre B|Amber")


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("A,2026-01-01,-1", 'Row 2, recruited: "-1" is not a number of patients'),
        ("A,2026-01-01,1.5", '"1.5" is not a number of patients'),
        ("A,2026-01-01,NaN", "centre A is open but has no number"),
        ("A,2026-01-01,3 / B,2026-01-01,999", "missing-value code"),
        ("A,2026-13-01,1", 'Row 2, opened: "2026-13-01" is not a date'),
        ("A,1900-01-01,1", "placeholder"),
        ("A,24100,1", "SAS days, from 25 Dec 2025"),
        ("A,,1", "no opening date"),
        ("A,2026-07-01,1", "opens after the census"),
        ("A,2026-01-01,1 / a ,2026-01-01,1", "Rows 2 and 3: centre A is listed twice"),
        ("A,2026-01-01,1 / ,2026-01-01,1", "Row 3, centre: there is no centre"),
        ("A,2026-01-01,1,234", "4 cells under 3 headings"),
        ('A,2026-01-01,1 / "B,2026-01-01,1 / C,2026-01-01,1', "row 3: a quotation mark"),
        ("A,13/01/2026,1 / B,01/14/2026,1", "mixes day-first and month-first"),
        ("A,17/01/26,1 / B,31/02/26,1", '"31/02/26" is not a date'),
        ("A,1920-01-01,1", "over 100 years"),
    ],
)
def test_refusals(rows, words):
    assert words in refusal(f"{HEAD} / {rows}")


def test_all_problems_at_once_and_twenty_in_full():
    lines = refusal(" / ".join([HEAD, *(f"C{n},never {n},x" for n in range(30))])).splitlines()
    assert (lines[0], len(lines), lines[-1]) == (
        "60 problems need mending:",
        22,
        "... and 40 more.",
    )
    assert lines[1].startswith("- Row 2, opened") and lines[2].startswith("- Row 2, recruited")


def test_the_census_is_given_or_stated():
    table = f"{HEAD} / A,2026-06-01,4"
    assert "--census" in refusal(table, census=None)
    assert "--census" in refusal(f"Printed 2026-07-02 / {table}", census=None)
    for stated in (f"Data cut-off:,30 June 2026 / {table}", f"{table} /  / Data as of 30/06/2026."):
        assert read(stated, census=None).census == date(2026, 6, 30)
    assert "3 Jul 2026" in refusal(f"As of 03/07/2026 / {table}", census=None)
    assert warned(read(f"As of 2026-09-30 / {table}"), "too high")


def test_titles_subtotals_and_footnotes():
    trial = read(
        "Enrolment, by site /  / Country,Site,Opened,Enrolled / Spain,1,2026-01-01,4 / "
        "Spain,ALL,2026-01-01, / Spain total,,,4 /  / Country,Site,Opened,Enrolled / "
        "Italy,Total Care,2026-01-01,2 / ,Subtotal,2026-01-01,2 / Grand total,,,6 / "
        "* Excludes withdrawals, if any"
    )
    assert counts(trial) == {"1": 4, "ALL": 0, "Total Care": 2}
    assert warned(read(f"{HEAD} / A,2026-01-01,4 / Total,,9"), "given as 9.*add up to 4")


def test_a_total_with_no_label_must_add_up():
    rows = f"{HEAD}¹ / A,2026-01-01,4 / B,2026-01-01,2"
    assert read(f"{rows} / ,,6").total == 6
    assert "no centre" in refusal(f"{rows} / ,,7")


def test_exposure_may_be_a_time_difference():
    frame = pd.DataFrame({"exposure": pd.to_timedelta([36], "h"), "recruited": [3]})
    assert read(frame).exposure.tolist() == [1.5]


def test_two_rows_of_headings():
    for top in (
        "Site,Opening,,Patients, / ,Planned,Actual,Screened,Randomised",
        ",Planned,Actual,Target,Actual / Site,Opening,Opening,Randomised,Randomised",
    ):
        trial = read(f"{top} / A,2026-01-01,2026-06-01,9,4")
        assert (trial.start[0], trial.planned[0], trial.total) == (-30, -181, 4)


def test_columns_are_chosen_by_rank_or_asked_about():
    row = "A,2026-01-01,9,4"
    assert read(f"site,opened,Consented,Randomised / {row}").total == 4
    assert read(f"site,opened,Target enrolment,Enrolled / {row}").total == 4
    assert "recruited=Randomised (ITT)" in refusal(f"site,opened,Total,Randomised (ITT) / {row}")
    tied = f"site,opened,Enrolled,Recruited / {row}"
    assert '--column "recruited=Enrolled"' in refusal(tied)
    assert read(tied, columns={"recruited": "recruited"}).total == 4
    assert "No column is headed" in refusal(tied, columns={"recruited": "Got"})
    assert "number recruited" in refusal("site,opened,Screened / A,2026-01-01,9")
    assert warned(read(f"{HEAD},Closed by sponsor on / A,2026-01-01,9,2026-03-01"), "not used")


def test_decimal_and_thousands_marks():
    trial = read("centre;exposure;recruited / A;1,5;1.234 / B;1.200,25;7")
    assert (trial.exposure.tolist(), trial.total) == ([1.5, 1200.25], 1241)
    assert read('centre,exposure,recruited / A,1.234,"1,234"').exposure.tolist() == [1.234]
    assert "decimal mark or a thousands mark" in refusal("centre;exposure;recruited / A;1,234;5")


def test_date_order():
    table = f"{HEAD} / A,01/06/2026,1"
    assert read(table, date_order="dmy").start.tolist() == [-30]
    assert read(table, date_order="mdy").start.tolist() == [-176]
    assert read(table.replace("opened", "opened (dd/mm/yyyy)")).start.tolist() == [-30]
    assert read(f"{HEAD},closed / A,13/01/2026,1,01/07/2026").end.tolist() == [1]
    assert "ymd" in refusal(f"{HEAD} / A,25-11-07,1 / B,26-01-21,1")
    half = {"centre": list("ABC"), "opened": [date(2026, 1, 2), date(2026, 3, 1), "14/01/2026"]}
    assert "swapped" in refusal({**half, "recruited": [1, 1, 1]})


def test_a_placeholder_closing_date_means_none():
    assert read(f"{HEAD},closed / A,2026-01-01,1,9999-12-31").end.tolist() == [INF]


def test_frames_and_cells():
    frame = pd.DataFrame(
        {"opened": pd.to_datetime(["2026-06-01 09:00", None]), "planned opening": [None, 46214],
         "recruited": pd.array([3, None], "Int64")},
        index=pd.Index([101.0, 102.0], name="site"),
    )  # fmt: skip
    trial = read(frame, census=np.datetime64("2026-06-30"))
    assert (counts(trial), trial.start.tolist()) == ({"101": 3, "102": 0}, [-30, 10])
    rows = [["opened", "recruited"], [46174, 1], [46174, True], [ErrorCell("#N/A"), 1]]
    message = refusal(Sheet(rows, "A1:B4", first_row=0))
    assert 'A1:B4, row 2, recruited: "TRUE"' in message and "row 3, opened: the cell" in message
    assert "2 values" in refusal({"centre": ["A"], "exposure": [1, 2]})


def test_a_plan_starts_on_the_eve_of_its_first_opening():
    plan = "centre,planned opening / A,2027-01-01 / B,2027-02-01"
    trial = load_plan(text(plan))
    assert (trial.census, trial.start.tolist(), trial.total) == (date(2026, 12, 31), [0, 31], 0)
    assert read(plan).start.tolist() == [184, 215]
    with pytest.raises(InputError, match="has recruited already"):
        load_plan(text(f"{HEAD} / A,2026-01-01,1"))
