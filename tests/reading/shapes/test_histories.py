"""Patient logs and counts by period: who counts, when, and what lies past the census."""

from datetime import date

import pandas as pd
import pytest

from recruitxl.reading import load
from tests.reading.tables import INF, answers, counts, read, refusal, spans, warned

SITES = "site,opened / A,2026-01-01 / B,2026-02-10"
LOG = "patient,site,randomised"
MONTHLY = "centre,month,recruited"


def test_without_opening_dates_the_first_day_starts_the_clock():
    trial = read(
        "centre,date / A,2026-06-20 / A,2026-06-20 / A,2026-06-25 / A,2026-07-02 / B,2026-07-05"
    )
    assert (counts(trial), trial.start[0], trial.first_recruits[0]) == ({"A": 3}, -10, 2)
    assert spans(trial, trial.history) == [("A", -11, -10, 2), ("A", -6, -5, 1)]
    assert (spans(trial, trial.later), trial.known_until) == ([("A", 1, 2, 1)], 5)
    assert warned(trial, "2 patients in 2 rows.*1 centre") and warned(trial, "not yet recruited")


def test_centres_are_listed_by_a_list_a_table_or_opening_dates():
    log = "site,date / A,2026-03-01"
    assert not read(log).listed and not read(log).rewound(-10).listed
    assert not read(f"{MONTHLY} / A,2026-05,3").listed
    assert read(log, SITES).listed and read(log, SITES).rewound(-10).listed
    assert read("site,opened,date / A,2026-01-01,2026-03-01").listed
    assert read("site,opened,recruited / A,2026-01-01,3").listed


def test_a_list_adds_idle_and_planned_centres():
    trial = read("site,date / C,2026-07-20 / a,2026-03-01", f"{SITES} / C,2026-07-11")
    assert (counts(trial), trial.start.tolist()) == ({"A": 1, "B": 0, "C": 0}, [-181, -141, 10])
    assert spans(trial, trial.later) == [("C", 19, 20, 1)]
    assert warned(trial, "case or spaces") and not trial.first_recruits.any()


def test_a_list_is_matched_by_name_if_the_log_has_names():
    sites = "Site ID,Site name,Opened / 1,Leeds,2026-01-01"
    assert counts(read("Site,Date / Leeds,2026-03-01", sites)) == {"Leeds": 1}


def test_a_named_heading_leaves_the_other_table_its_own():
    assert read("unit,when / A,2026-03-01", SITES, columns={"centre": "unit", "date": "when"}).total


def test_the_default_census():
    trial = read(f"{LOG} / 1,A,2026-03-04", SITES, None)
    assert (trial.census, trial.later) == (date(2026, 3, 4), None)
    assert warned(trial, "No census was given")
    assert read(f"{MONTHLY} / A,2028-02,1", census=None).census == date(2028, 2, 29)
    assert read("site,Jan-26,Feb-26,Mar-26 / A,1,0,", census=None).census == date(2026, 2, 28)
    assert warned(read(f"{LOG} / 1,A,2026-03-04 / 2,A,2062-03-04", census=None), "Check its year")


def test_each_randomised_person_counts_once():
    trial = read(
        f"{LOG} / p1,A,2026-03-01 / P1 ,A,2026-03-01 / p2,B, / p2,,2026-03-02 / p3,A, / p3,A,NA",
        SITES,
    )
    assert counts(trial) == {"A": 1, "B": 1}
    assert warned(trial, "1 person was never randomised")


@pytest.mark.parametrize(
    ("column", "yes", "no"),
    [("Status", "Withdrawn", "Screen failure"), ("ARMCD", "A", "SCRNFAIL"),
     ("Randomised?", "Yes", "No"), ("Randomised", "1", "0")],
)  # fmt: skip
def test_people_marked_as_not_randomised(column, yes, no):
    trial = read(f"subject,site,date,{column} / 1,A,2026-03-01,{yes} / 2,A,2026-03-02,{no}", SITES)
    assert trial.total == 1 and warned(trial, "never randomised")


@pytest.mark.parametrize(("column", "mark"), [("Status", "Randomised"), ("Randomised", "Yes")])
def test_a_randomised_patient_needs_a_date(column, mark):
    log = f"subject,site,rand_date,{column} / 1,A,2026-03-01,{mark} / 1,A,,{mark} / 2,A,,{mark}"
    assert refusal(log).startswith(f'Row 4, rand_date: "{column}" marks a recruit, who has no date')
    assert answers(log) == [{"A": 2}, {"A": 1}]


def test_counts_that_begin_late_are_noted():
    assert warned(read("site,opened,Jun-26 / A,2026-05-01,2"), "begin on 1 Jun 2026")
    assert warned(read(f"{MONTHLY} / A,2026-06,2", SITES), "begin on 1 Jun 2026")


def test_patients_numbered_within_centres():
    rows = " / ".join(f"{n},{site},2026-03-0{n}" for site in "AB" for n in (1, 2, 3))
    assert counts(read(f"{LOG} / {rows}", SITES)) == {"A": 3, "B": 3}


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("ZQ7,A,2026-03-01 / ZQ7,A,2026-03-02", "Rows 2 and 3, randomised: one patient has two"),
        ("ZQ7,A,2026-03-01 / ZQ7,B,2026-03-01", "Rows 2 and 3: one patient has two centres"),
        ("ZQ7,B,2026-02-09", "before it opened on 10 Feb 2026 (the list of centres, row 3)"),
        ("ZQ7,C,2026-03-01", "Row 2: centre C is not in"),
        ("ZQ7,,2026-03-01 / 2,A,2026-03-01", "there is no centre"),
        ("ZQ7,A,ZQ7", "is not a date"),
        ("1,A,ask ZQ7 about this", "is not a date"),
        ("ZQ7,A,9999-12-31", "placeholder"),
    ],
)
def test_conflicts_name_rows_and_never_patients(rows, words):
    message = refusal(f"{LOG} / {rows}", SITES)
    assert words in message and "ZQ7" not in message


def test_a_file_without_headings_is_not_quoted():
    assert "ZQ7" not in refusal("ZQ7,A,2026-03-01 / ZQ8,A,2026-03-02")


def test_what_might_be_pooled_or_repeated_is_noted():
    assert warned(read("site,date,MRN / A,2026-03-01,x / A,2026-03-01,x"), "several rows")
    assert warned(read("Country,site,date / ES,1,2026-03-01 / IT,1,2026-03-02"), "countries")
    rows = " / ".join(f"{study},A,2026-03-02" for study in "XXYY")
    assert "one trial" in refusal(f"Study,site,date / {rows}")


@pytest.mark.parametrize(
    "table",
    [
        f"{MONTHLY} / A,2026-05,3 / A,2026-06,2 / B,2026-05,0 / B,2026-06,1",
        f"{MONTHLY} / A,01/05/2026,3 / A,01/06/2026,2 / A,Total,5 / B,01/06/2026,1",
        "site,date,n / A,2026-05-31,3 / A,2026-06-30,2 / B,2026-06-30,1",
        "site,year,month,enrolled / A,2026,May,3 / A,2026,6,2 / B,2026,June,1",
        "site,May 2026,Jun 2026,Total / A,3,2,5 / B,-,1,1 / Total,3,3,6",
        ",2026-05,2026-06 / A,3,2 / B,,1",
        "Site,2026, / ,May,Jun / A,3,2 / B,,1",
        "Site,Screened,,Randomised, / ,May-26,Jun-26,May-26,Jun-26 / A,9,9,3,2 / B,9,9,,1",
        "Month,A,B,Total / May-26,3,,3 / Jun-26,2,1,3 / Total,5,1,6",
        "Title /  / Site,A,B / 202605,3,0 / 202606,2,1",
        "patient,site,month / 1,A,May-26 / 2,A,May-26 / 3,A,May-26 / 4,A,Jun-26 / 5,A,Jun-26 / "
        "6,B,Jun-26",
        pd.DataFrame({"A": [3, 2], "B": [0, 1]}, pd.period_range("2026-05", periods=2, freq="M")),
    ],
)
def test_layouts_of_monthly_counts(table):
    trial = read(table)
    assert spans(trial, trial.history) == [("A", -61, -30, 3), ("A", -30, 0, 2), ("B", -30, 0, 1)]
    assert (trial.start.tolist(), trial.first_recruits.tolist()) == ([-30, 0], [3, 1])
    assert trial.history.period == "month"


def test_a_grid_on_its_side_may_hold_opening_dates():
    grid = "Site,A,B / Opened,2026-05-02,2026-06-01 / May-26,3, / Jun-26,2,"
    assert read(f"{grid}1").start.tolist() == [-60, -30]
    assert "Column C, Jun-26" in refusal(f"{grid}-1")


@pytest.mark.parametrize(
    "table",
    [
        "site,week,n / A,2026-W25,3 / A,2026-W26,2",
        "site,Week ending,n / A,2026-06-21,3 / A,2026-06-28,2",
        "site,w/c 15 Jun 2026,w/c 22 Jun 2026 / A,3,2",
        "site,w/e 21/06/2026,w/e 28/06/2026 / A,3,2",
    ],
)
def test_weeks(table):
    trial = read(table, census=None)
    assert (trial.census, trial.history.period) == (date(2026, 6, 28), "week")
    assert spans(trial, trial.history) == [("A", -14, -7, 3), ("A", -7, 0, 2)]


def test_a_census_never_splits_a_count():
    table = f"{MONTHLY} / A,2026-05,3 / A,2026-06,2"
    assert "--census 2026-05-31 or --census 2026-06-30" in refusal(table, census="2026-06-10")
    short = read(f"Data as of 10 Jun 2026 / {table}", SITES, None)
    assert spans(short, short.history) == [("A", -41, -10, 3), ("A", -10, 0, 2)]
    assert (short.later, short.end.tolist()) == (None, [INF, INF])
    late = "site,opened / A,2026-06-15"
    assert "before it opened" in refusal(f"As of 10 Jun 2026 / {MONTHLY} / A,2026-06,2", late, None)
    assert "falls inside" in refusal(f"As of 10 Jun 2026 / {table} / A,2026-07,1", census=None)
    assert warned(read(table, census="2026-08-31"), "counts end on 30 Jun 2026")


def test_a_few_rises_are_asked_about_only_in_a_table_that_leaves_out_no_period():
    rows = "centre,month,recruited / A,2026-03,2 / A,2026-04,5 / A,2026-05,7 / A,2026-06,12"
    assert "--cumulative" in refusal(rows)
    assert read(f"{rows} / B,2026-04,1").total == 27


def test_running_totals():
    grid = "site,Jan-26,Feb-26,Mar-26,Apr-26,May-26,Jun-26 / A,1,3,3,,7,8 / B,,2,2,5,6,9"
    assert "--cumulative" in refusal(grid)
    assert counts(read(grid, cumulative=True)) == {"A": 8, "B": 9}
    assert counts(read(grid, cumulative=False)) == {"A": 22, "B": 24}
    assert "falls from 6 to 4" in refusal(grid[:-1] + "4", cumulative=True)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (f"{MONTHLY} / A,2026-05,3 / A,May-26,1", "two counts for May 2026"),
        (f"{MONTHLY} / A,2025-10,3 / A,2026-01,1 / A,2026-04,1", "3 months apart"),
        (f"{MONTHLY} / A,,3", "no date"),
        (f"{MONTHLY} / B,2026-01,3", "in Jan 2026, before it opened"),
        ("site,week,n / A,2026-06-01,3 / A,2026-06-10,2", "regular months or weeks"),
        ("site,Jan-26,Fbe-26,Mar-26 / A,1,2,3", '"Fbe-26" holds numbers'),
        ("site,Pilot,May-26,Jun-26 / A,20,2,1", '"Pilot" holds numbers'),
        ("site,Jan-26,Jan-26 / A,1,2", "two columns"),
        ("site,Jan-26,Feb-26,Total / A,2,1,9", "add up to 3"),
        ("site,date,Got / A,2026-01-01,4 / A,2026-02-01,5", '"recruited=Got"'),
        ("id,site,month,Got / 1,A,2026-01,4 / 2,A,2026-02,5", '"recruited=Got"'),
        ("site,Jan,Feb / A,1,2", "no year"),
        ("date,age,weight / 2026-01-01,40,70 / 2026-01-02,50,80", "gives the centre"),
        ("site,month,Got / A,2026-01,4", "number recruited"),
    ],
)
def test_refusals_of_counts(table, words):
    assert words in refusal(table, SITES)


def test_a_closing_date_that_may_be_the_patients_is_noted():
    log = {"site": ["A"] * 2, "opened": ["2026-01-01"] * 2, "date": ["2026-02-01", "2026-03-01"]}
    for heading, noted in (("Date closed", True), ("Site closed", False)):
        trial = load({**log, heading: ["2026-04-30", None]}, census="2026-06-30")
        assert trial.exposure.tolist() == [120]
        assert any("patient's own" in text for text in trial.warnings) == noted
