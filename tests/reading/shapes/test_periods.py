"""Periods of any length, and times of day."""

from datetime import date

import pytest

from recruitxl.reading.cells import dates
from tests.reading.tables import read, refusal, spans, warned

# The days from the census to the ends of the last two quarters, with each one's patients.
QUARTERS = [("A", -181, -91, 3), ("A", -91, 0, 2), ("B", -91, 0, 1)]


@pytest.mark.parametrize(
    "labels",
    [
        "Q1 2026;Q2 2026", "2026Q1;2026Q2", "1Q26;2Q26", "T1 2026;T2 2026",
        "1. Quartal 2026;2. Quartal 2026", "1st quarter 2026;2nd quarter 2026",
        "Jan-Mar 2026;Apr-Jun 2026", "1 Jan - 31 Mar 2026;1 Apr - 30 Jun 2026",
        "01/01/2026-31/03/2026;01/04/2026-30/06/2026", "Q4 2025/26 (Jan-Mar);Q1 2026/27 (Apr-Jun)",
        "Quarter ending 31 Mar 2026;Quarter ending 30 Jun 2026",
    ],
)  # fmt: skip
def test_quarters(labels):
    one, two = labels.split(";")
    long = f"site,quarter,recruited / A,{one},3 / A,{two},2 / B,{two},1"
    for table in (long, f"site,{one},{two} / A,3,2 / B,0,1"):
        trial = read(table)
        assert (trial.history.period, spans(trial, trial.history)) == ("quarter", QUARTERS)


@pytest.mark.parametrize("ends", ["From,Thru", "Start date,End date", "Od,Do"])
def test_both_ends(ends):
    rows = "A,2026-01-01,2026-03-31,3 / A,2026-04-01,2026-06-30,2 / B,2026-04-01,2026-06-30,1"
    trial = read(f"site,{ends},recruited / {rows}")
    assert spans(trial, trial.history) == QUARTERS


@pytest.mark.parametrize("word", ["Actual", "Act.", "Obs"])
def test_each_period_may_have_a_plan_beside_it(word):
    trial = read(f"site,Q1 2026,,Q2 2026, / ,Plan,{word},Plan,{word} / A,4,3,4,2 / B,4,0,4,1")
    assert spans(trial, trial.history) == QUARTERS


def test_totals_as_of_several_dates():
    trial = read("site,As of,recruited / A,2026-03-31,3 / A,2026-06-30,5 / B,2026-06-30,1")
    assert spans(trial, trial.history) == QUARTERS and warned(trial, "running total")


def test_a_financial_year_needs_its_first_month():
    table = "site,Q4 FY26,Q1 FY27 / A,3,2 / B,0,1"
    assert "April (6 patients): --year-starts 4" in refusal(table)
    trial = read(table, year_starts=4)
    assert spans(trial, trial.history) == QUARTERS


def test_a_row_for_each_year():
    trial = read("site,year,Q1,Q2,Q3,Q4 / A,2025,,,, / A,2026,3,2,, / B,2026,0,1,,")
    assert spans(trial, trial.history) == QUARTERS
    table = "site,year,Apr,Dec,Jan / A,2025/26,1,2,3 / A,2026/27,4,,"
    trial = read(table)
    ends = [trial.date_at(end).isoformat() for end in trial.history.end]
    assert ends == ["2025-04-30", "2025-12-31", "2026-01-31", "2026-04-30"]
    assert "not a clear year" in refusal(table.replace("/26", "").replace("/27", ""))
    assert "row for that year already" in refusal(table.replace("2026/27", "2025/26"))
    assert "--year-starts" in refusal("site,year,Jan,Feb,Dec / A,2025/26,1,2,3")


@pytest.mark.parametrize(
    "text",
    [
        "Mar 13, 2026 11:05:00 PM EST", "Fri, 13 Mar 2026 23:05:00 +0000", "13 Mar 2026 2pm",
        "Fri Mar 13 23:05:00 CET 2026", "2026-03-13T23:05+01:00[Europe/Paris]",
        "2026-03-13 23:05 America/Argentina/Buenos_Aires", "13-Mar-2026 00:05 (UTC+01:00)",
        "2026/03/13 23.05.00", "2026-03-13-23.05.00.000000",
    ],
)  # fmt: skip
def test_the_day_is_the_one_that_is_written(text):
    assert dates.day(text) == date(2026, 3, 13).toordinal()
