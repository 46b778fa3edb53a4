"""Reports and trackers that hold more than recruits, and could pass for something they are not."""

import pytest

from tests.reading.tables import INF, counts, read, refusal, spans, warned

SITES = "site,opened / A,2026-01-01 / B,2026-02-10"
MONTHS = "Site,Mar-26,Apr-26,May-26,Jun-26"
A, B, C = "A,1,2,0,1", "B,,1,2,0", "C,,1,,1"


@pytest.mark.parametrize(
    "grid",
    [
        f"{MONTHS} / {A} / {B} / {C} / Razem,1,4,2,2",
        f"{MONTHS} / STUDY-1,1,4,2,2 / {A} / {B} / {C}",
        f"{MONTHS} / UK,1,3,2,1 / {A} / {B} / France,,1,,1 / {C} / Grand Total,1,4,2,2",
        f"{MONTHS} / {A} / {B} / UK,1,3,2,1 / {C} / France,,1,,1",
        f"{MONTHS} / {A} / {B} / {C} / Monthly target,3,3,3,3 / Sites open,1,3,3,3 / % of plan,5%",
        "Month,A,B,C,Target,Cumulative / Mar-26,1,,,3,1 / Apr-26,2,1,1,3,5 / May-26,0,2,,3,7 / "
        "Jun-26,1,0,1,3,9",
    ],
)
def test_figures_for_a_group_are_no_centre(grid):
    trial = read(grid)
    assert counts(trial) == {"A": 4, "B": 3, "C": 2} and warned(trial, "left out as")


def test_a_centre_may_equal_the_sum_of_others():
    rows = f"{A} / {B} / {C} / D,1,4,2,2"
    assert read(f"{MONTHS} / {rows} / E,1,,,").total == 19
    assert read(f"{MONTHS} / {rows} / Total,2,8,4,4").total == 18
    dated = " / ".join(f"{row},2026-03-01" for row in rows.split(" / "))
    assert read(f"{MONTHS},Opened / {dated}").total == 18


def test_a_plan_among_counts_is_left_out():
    table = "Site,Month,Type,Patients / A,2026-05,Actual,1 / A,2026-06,Forecast,9"
    assert read(table).total == 1 and warned(read(table), '"Forecast" in "Type" were left out')
    assert "every row is a plan" in refusal(table.replace("Actual", "Forecast"))


@pytest.mark.parametrize(
    "table",
    [
        "Date,Site,Randomised to date / 2026-05-31,A,3 / 2026-06-30,A,5",
        f"{MONTHS} / A,1,3,2,4 / B,1,2,5,6 / C,2,4,5,9 / D,1,2,3,5 / E,3,4,6,7",
    ],
)
def test_running_totals_are_not_added_up(table):
    assert "--cumulative" in refusal(table)


@pytest.mark.parametrize("columns", [None, {"status": "Result"}])
def test_an_outcome_is_known_by_its_cells(columns):
    trial = read(
        "Site,Subject,Date,Result / A,1,2026-03-01,Screening / A,1,2026-03-08,Randomisation / "
        "A,2,2026-03-02,Ineligible / B,3,2026-03-03,Declined / B,4,2026-03-04,Withdrawn",
        SITES,
        columns=columns,
    )
    assert spans(trial, trial.history) == [("A", -115, -114, 1), ("B", -119, -118, 1)]
    assert (trial.source.columns["outcome"], trial.end.tolist()) == ("Result", [INF, INF])
    assert '"Result" is not Screening, Ineligible or Declined' in trial.source.rule


@pytest.mark.parametrize("heading", ["Total", "Randomisation", "Cumulative recruitment"])
def test_a_number_beside_each_patient_is_not_taken_for_a_count(heading):
    log = f"Site,Date randomised,{heading} / A,2026-03-02,1 / A,2026-03-04,2 / B,2026-03-05,3"
    assert '--column "recruited="' in refusal(log)
    assert read(log, SITES, columns={"recruited": None}).total == 3
    assert read(log.replace(heading, "Patients"), SITES).total == 6


def test_patients_who_await_an_id_are_not_one_patient():
    assert read("Site,Patient,Randomised / A,TBC,2026-03-03 / A,TBC,2026-03-03", SITES).total == 2


def test_a_log_of_months_stored_as_first_days():
    trial = read(" / ".join(["Site,Randomised", *(f"A,2026-0{m}-01" for m in "3456")]), SITES, None)
    assert (trial.history.period, str(trial.census)) == ("month", "2026-06-30")


def test_a_ditto_mark_is_no_centre():
    assert "Row 3, Site: there is no" in refusal('Site,Date / A,2026-03-01 / """",2026-03-02')


def test_counts_and_times_do_not_rival_dates():
    assert read("Site,Activated,Enrolled,Active / A,2026-06-01,4,3").start.tolist() == [-30]
    assert read("Site,Date randomised,Time randomised / A,2026-06-01,10:12", SITES).total == 1


def test_mixed_orders_are_called_mixed():
    assert "mixes" in refusal("Site,Date / A,03/02/2026 / A,15/03/2026 / B,04/15/2026")


@pytest.mark.parametrize(
    ("table", "pattern"),
    [
        ("Site,Date / St Mary's,2026-03-01 / St. Marys,2026-03-02", "Alike.*St. Marys"),
        ("Site,Opened,Date / A,2026-01-01,2026-03-01 / A.,2026-01-01,2026-03-02 / A,,", "Alike"),
        ("Site,Date / 001,2026-03-01 / 1,2026-03-02", 'Alike.*"001" / "1"'),
        (f"Patients screened / {MONTHS} / {A}", "Screening is mentioned"),
        ("Site,Opened,Screen failures,Total / A,2026-01-01,2,9", "Screening is mentioned"),
        ("Site,Opened,Enrolled,Notes / A,2026-01-01,2,Closed in May", '"Notes".*stop at A'),
        ("Site,Opened,Enrolled,Paused on / A,2026-01-01,2,2026-05-01", "stop at A"),
        ("Site,Opened,Enrolled,Recruiting? / A,2026-01-01,2,No", "Not recruiting.*centre A"),
    ],
)
def test_what_may_mislead_is_noted(table, pattern):
    assert warned(read(table), pattern)


def test_a_grid_on_its_side_may_have_a_column_of_remarks():
    table = "Month,Leeds,York,Comments / May-26,3,1,slow start / Jun-26,2,0,nurse on leave"
    assert counts(read(table)) == {"Leeds": 5, "York": 1}


def test_an_empty_column_is_no_rival():
    table = "HOSPITAL,SITE,DATE_X000D_ RANDOMISED / ,A,2026-03-02 / ,B,2026-03-04 / ,A,2026-03-09"
    assert counts(read(table)) == {"A": 2, "B": 1}
