"""Columns whose headings promise one thing, and whose values show another."""

from collections import Counter
from datetime import date, timedelta

import pytest

from recruitxl.reading.formats.sheet import Sheet
from tests.reading.tables import answers, counts, question, read

SITES = ["Ashby", "Brook", "Carlow", "Denby"] * 5
DAYS = [date(2026, 1, 5) + timedelta(8 * n + n % 3) for n in range(20)]
IDS = [f"7-{n:03}" for n in range(1, 21)]
RIGHT = dict(Counter(SITES))
WITHIN = [1 + n // 4 for n in range(20)]


def log(columns, *more):
    return Sheet([list(columns), *map(list, zip(*columns.values(), strict=True)), *more])


def test_a_hospital_number_is_the_patients_own():
    assert counts(read(log({"Hospital number": IDS, "Site": SITES, "Randomised": DAYS}))) == RIGHT
    alone = log({"Hospital No": IDS, "Unit": SITES, "Randomised": DAYS})
    assert answers(alone)[0] == RIGHT and IDS[0] not in str(question(alone))


def test_a_hospital_number_may_be_the_centres():
    codes = [ord(site[0]) for site in SITES]
    trial = read(log({"Hospital number": codes, "Site": SITES, "Randomised": DAYS}))
    assert counts(trial) == {"65": 5, "66": 5, "67": 5, "68": 5}


def test_two_columns_of_centres_that_disagree():
    assert answers(log({"Site number": WITHIN, "Centre": SITES, "Randomised": DAYS}))[0] == RIGHT
    codes = [f"S{ord(site[0])}" for site in SITES * 2]
    twice = {"Site ID": codes, "Site name": SITES * 2, "Randomised": DAYS + DAYS[1:] + DAYS[:1]}
    more = [["S70", "Elmet", DAYS[3]], ["S71", "Frome", DAYS[4]]]
    codes[9] = "S99"
    assert "Row 11, Site ID" in str(question(log(twice, *more), accept="repeats"))
    assert answers(log(twice, *more), accept="repeats")[0]["Brook"] == 10


def test_a_misspelt_name_or_a_kind_of_clinic_is_no_disagreement():
    codes = [site[0] for site in SITES]
    for heading, cells in (("Site name", ["Ashbee", *SITES[1:]]), ("Clinic", ("xyz" * 7)[:20])):
        trial = read(log({"Site ID": codes, heading: cells, "Randomised": DAYS}))
        assert counts(trial) == dict.fromkeys("ABCD", 5)


@pytest.mark.parametrize("numbers", [range(1, 21), WITHIN])
@pytest.mark.parametrize("heading", ["Entry", "Recruited", "Cumulative recruitment", "Total"])
def test_a_count_that_only_numbers_the_rows(heading, numbers):
    assert counts(read(log({"Site": SITES, "Date": DAYS, heading: numbers}))) == RIGHT


def test_mostly_ones_may_be_each_days_patients():
    sheet = log({"Site": SITES, "Date": DAYS, "Qty": [3, 2, *[1] * 18]})
    assert answers(sheet) == [RIGHT | {"Ashby": 7, "Brook": 6}, RIGHT]


@pytest.mark.parametrize("again", ["7003", "7-3", "7_003"])
def test_an_id_that_is_spelt_in_two_ways(again):
    columns = {"Subject": IDS, "Site": SITES, "Randomised": DAYS}
    trial = read(log(columns, [again, SITES[2], DAYS[2]]))
    assert counts(trial) == RIGHT and again not in str(trial.warnings)
    assert read(log(columns, ["7-030", SITES[2], DAYS[2]])).total == 21


def test_a_row_that_gives_the_id_of_another():
    columns = {"Subject": IDS, "Site": SITES, "Enrolled": DAYS, "Previous subject ID": [""] * 20}
    sheet = log(columns, ["7-021", "Ashby", DAYS[5], IDS[4]])
    assert answers(sheet) == [RIGHT, RIGHT | {"Ashby": 6}] and "7-0" not in str(question(sheet))
    assert read(log(columns, ["7-021", "Ashby", DAYS[5], "7-900"])).total == 21


@pytest.mark.parametrize("old", [["Ashby", DAYS[1]], ["Brook", DAYS[0]]])
def test_a_flag_may_tell_which_of_a_patients_rows_holds(old):
    columns = {"Subject": IDS, "Site": SITES, "Randomised": DAYS, "RecordActive": [1] * 20}
    sheet = log(columns, [IDS[0], *old, 0])
    assert "Rows 2 and 22" in str(question(sheet)) and answers(sheet)[0] == RIGHT


@pytest.mark.parametrize(
    ("heading", "good", "bad"),
    [
        ("Primary record", "Y", "N"), ("Completed screening", 1, 0), ("ITTFL", "Y", "N"),
        ("Treatment allocated", "Yes", "No"), ("Date type", "Actual", "Projected"),
        ("Notes", "", "Eintrag wurde gelöscht"), ("Notes", "", "not a real patient"),
    ],
)  # fmt: skip
def test_a_mark_under_a_heading_like_a_traits(heading, good, bad):
    columns = {"Subject": IDS, "Site": SITES, "Enrolled": DAYS, heading: [good] * 12 + [bad] * 8}
    assert answers(log(columns))[0] == dict.fromkeys(RIGHT, 3)


@pytest.mark.parametrize(("heading", "cells"), [("Treatment allocated", "AAAB"), ("ITTFL", "YYYN")])
def test_the_same_headings_may_describe_the_randomised(heading, cells):
    assert read(log({"Site": SITES, "Randomised": DAYS, heading: cells * 5})).total == 20


def test_a_randomisation_visit_that_did_not_take_place():
    rows = [
        [
            person,
            site,
            visit,
            day - timedelta(before),
            "N" if person == IDS[0] and not before else "Y",
        ]
        for person, site, day in zip(IDS, SITES, DAYS, strict=True)
        for visit, before in (("Screening", 3), ("Randomisation", 0))
    ]
    sheet = Sheet([["Subject", "Site", "Visit", "Visit date", "Completed"], *rows])
    assert answers(sheet) == [RIGHT | {"Ashby": 4}, RIGHT]


@pytest.mark.parametrize(
    ("headings", "found"),
    [
        ("Randomised A,Randomised B", [[7, 3], [2, 1], [9, 4]]),
        ("Control,Intervention", [[7, 3], [2, 1], [9, 4]]),
        ("Recruited,Previous years", [[9, 4], [7, 3]]),
        ("Randomised,Of which - in error", [[5, 2], [7, 3]]),
    ],
)
def test_a_count_may_be_the_sum_or_difference_of_columns(headings, found):
    table = f"Site,Opened,{headings} / A,2026-01-05,7,2 / B,2026-01-09,3,1"
    assert [[*each.values()] for each in answers(table)] == found


def test_a_bad_cell_in_a_sum_is_refused():
    table = "Site,Month,x,y / A,2026-05,7,-5 / B,2026-05,3,"
    with pytest.raises(ValueError, match=r'Row 2, x \+ y: "-5" is not a number of patients'):
        read(table, columns={"recruited": "x + y"})
    assert counts(read(table.replace("-5", "1"), columns={"recruited": "x + y"})) == {
        "A": 8,
        "B": 3,
    }


def test_an_upper_heading_may_make_a_count_a_promise():
    table = ",,Contracted,Achieved / Site,Opened,Recruited,Patients / A,2026-01-05,20,3"
    assert counts(read(f"{table} / B,2026-01-09,20,4")) == {"A": 3, "B": 4}


def test_the_year_of_the_date_sets_no_rows_apart():
    days = [day - timedelta(25) for day in DAYS]
    years = [day.year for day in days]
    assert read(log({"Site": SITES, "RANDDAT": days, "RANDDAT_YYYY": years})).total == 20
