"""A refusal offers a choice that can be run, and no message quotes a patient's id."""

import re
from contextlib import suppress
from datetime import date, timedelta

import pandas as pd
import pyreadstat
import pytest

from recruitxl.errors import InputError
from recruitxl.reading.formats.sheet import Sheet
from recruitxl.reading.layout import ROLES
from recruitxl.reading.options import ASKED_FOR
from recruitxl.report import understood
from tests.reading.audit.test_misleading import ROUNDS, TRAPS, World, beside
from tests.reading.tables import answers, counts, essence, question, read, refusal

LOG = "Subject,Site,Randomised / P1,A,2026-03-13 / P2,B,2026-03-14"
OPEN = "Site,Opened"


@pytest.mark.parametrize(
    ("table", "found"),
    [
        ("Subject,Randomised / x,2026-03-13 / y,2026-03-14", [{"One centre": 2}]),
        ("Month,Recruited / 2026-05,3 / 2026-06,2", [{"One centre": 5}]),
        (
            "Subject,Date / 11001,2026-03-13 / 11002,2026-03-14 / 12001,2026-03-15 / "
            "12002,2026-03-19",
            [{"11": 2, "12": 2}, {"One centre": 4}],
        ),
        ("Site,Randomised / Where,When / A,2026-03-13", [{"A": 1}, {"A": 1}]),
        ("Site,RANDDT / A,24100 / A,24101", [{"A": 2}]),
        (f"{LOG} / P2,B,2026-04-01", [{"A": 1, "B": 1}]),
        (f"{LOG} / P3,B,UN-MAR-2026", [{"A": 1, "B": 2}]),
        (f"{LOG} / P3,B,-5", [{"A": 1, "B": 1}]),
        (f"{LOG} / P3,,2026-03-15", [{"A": 1, "B": 1, "Unknown": 1}, {"A": 1, "B": 1}]),
        (f"{OPEN},Recruited / A,2026-01-05,3 / A,2026-01-05,3", [{"A": 3}]),
        (f"{OPEN},Recruited / A,2026-01-05,3 / B,2026-01-05,", [{"A": 3, "B": 0}]),
        (f"{OPEN},Randomised,Enrolled / A,2026-01-05,,3", [{"A": 3}]),
        ("Site,Month,n / A,2026-05,3 / A,2026-05,3 / A,2026-06,1", [{"A": 4}, {"A": 7}]),
        ("Site,Apr-26,May-26,So far in June / A,3,1,2 / B,0,2,1", [{"A": 6, "B": 3}]),
        ("Site,w/e 2026-06-14,w/e 2026-06-21,Latest / A,3,1,2 / B,0,2,1", [{"A": 6, "B": 3}]),
        (f"{OPEN},Enrolled,Completed,Discontinued / A,2026-01-05,5,2,1", [{"A": 8}, {"A": 5}]),
        (
            f"{OPEN},Status,n / A,2026-01-05,Enrolled,5 / A,2026-01-05,Completed,2 / "
            "A,2026-01-05,Discontinued,1",
            [{"A": 8}, {"A": 5}],
        ),
    ],
)
def test_the_first_choices(table, found):
    choices = question(table).choices[: len(found)]
    assert [counts(read(table, **choice.options)) for choice in choices] == found
    assert [choice.total for choice in choices] == [sum(each.values()) for each in found]


@pytest.mark.parametrize(
    "columns",
    [
        "Enrolled,Ongoing,Completed,Discontinued / A,2026-01-05,8,5,2,1",
        "Enrolled,Gaku,Xoza / A,2026-01-05,8,5,3 / B,2026-01-05,0,0,0",
        "Enrolled,Gaku,Screen failures / A,2026-01-05,8,11,3",
    ],
)
def test_numbers_that_add_up_explain_one_another(columns):
    assert read(f"{OPEN},{columns}").total == 8


def test_a_log_with_no_headings():
    log = " / ".join(f"ZQ{n},{'AB'[n % 2]},2026-03-1{n}" for n in range(6))
    choice = next(each for each in question(log).choices if "column B" in each.flags)
    assert counts(read(log, **choice.options)) == {"A": 3, "B": 3}


def test_a_list_of_centres_may_repeat_a_row():
    assert read(LOG, f"{OPEN} / A,2026-01-05 / B,2026-01-09 / A,2026-01-05").names == ("A", "B")


def test_a_patient_outside_their_centres_dates():
    listed = f"{OPEN},Closed / A,2026-04-01, / B,2026-01-09,2026-03-01"
    (choice,) = question(LOG, listed).choices
    assert read(LOG, listed, **choice.options).exposure.tolist() == [110, 65]


def test_two_planned_openings_that_differ_are_asked_about():
    table = f"{OPEN},Recruited,Planned opening,Expected activation / A,2026-03-01,3,2026-01-01,"
    assert len(question(f"{table}2026-02-20").choices) == 2
    assert read(f"{table}2026-01-01").total == 3


@pytest.mark.parametrize("year", ["2025/26", "FY26", "2026"])
def test_a_months_name_beside_a_financial_year(year):
    table = f"Site,Financial year,Month,Recruited / A,{year},December,3 / A,{year},January,2"
    trial = read(table, **question(table).choices[0].options)
    assert [str(trial.date_at(end)) for end in trial.history.end] == ["2025-12-31", "2026-01-31"]


@pytest.mark.parametrize("kind", ["sav", "dta"])
def test_data_sets_with_labelled_codes(tmp_path, kind):
    frame = pd.DataFrame({"site": [1, 2, 2], "randdt": [date(2026, 3, day) for day in (1, 9, 20)]})
    labels = {"site": {1: "Leeds", 2: "York"}}
    getattr(pyreadstat, f"write_{kind}")(frame, tmp_path / "x", variable_value_labels=labels)
    assert counts(read(tmp_path / "x")) == {"Leeds": 1, "York": 2}


def test_a_row_whose_cells_have_slipped():
    rows = [f"ZQ{n:03},{'AB'[n % 2]},2026-03-1{n}" for n in range(6)]
    log = " / ".join(["Subject,Site,Randomised", *rows, "B,ZQ006,2026-03-20"])
    assert "ZQ006" not in refusal(log) and answers(log) == [{"A": 3, "B": 3}]


def test_no_message_quotes_a_patients_id():
    for seed in range(120 * ROUNDS):
        world = World(seed)
        random, options = world.random, {}
        rows = random.choice(TRAPS)(world)
        rows = rows if "Subject" in rows[0] else world.log()
        if seed % 4 == 0:
            options["columns"] = {random.choice([*ROLES, *ASKED_FOR]): "Subject"}
        elif seed % 4 == 1:
            random.shuffle(random.choice(rows[1:]))
        elif seed % 4 == 2:
            notes = [random.choice(["", "", f"duplicate of {row[0]}", row[0]]) for row in rows[1:]]
            rows = beside(rows, random.choice(["Comment", "Status", "Opened", "Closed"]), notes)
        try:
            said = understood.text(read(Sheet(rows), **options))
        except InputError as error:
            said = str(error)
        assert not re.search(r"\bP[12]\d\d", said), (seed, re.findall(r".*P[12]\d\d.*", said)[0])


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_the_clean_tables_always_read_back_as_the_same_trial(tmp_path, suffix):
    for seed in range(45 * ROUNDS):
        world = World(seed)
        random = world.random
        patients = random.sample(world.patients, random.choice([1, 2, 5, 20]))
        rows = random.choice([world.log(patients), world.log(), world.grid(), world.table()])
        listed = [["Site", "Opened", "Planned opening", "Closed"]]
        listed += [[n, day, day - timedelta(seed % 9), None] for n, day in world.opened.items()]
        listed += [["Next", None, date(2026, 9, 1), None], ["Late", None, date(2026, 1, 1), None]]
        listed += [["Shut", date(2026, 1, 1), None, date(2026, 3, 1)]]
        census = random.choice(["2026-06-30", "2026-06-30", "2026-03-31", None])
        with suppress(InputError):
            trial = None
            trial = read(Sheet(rows), random.choice([None, Sheet(listed)]), census)
        if trial is not None:
            understood.write(trial, path := tmp_path / f"clean{suffix}")
            assert essence(read(path, census=None)) == essence(trial), seed
