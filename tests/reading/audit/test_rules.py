"""What makes someone a recruit is asked at most once, and never of a date of randomisation."""

from random import Random

import pytest

from recruitxl.reading.formats.sheet import Sheet
from tests.reading.audit.test_misleading import ROUNDS, World, beside
from tests.reading.tables import counts, question, read

HEADINGS = [
    "Epilepsy", "Diabetes", "Active cancer", "Heart failure", "Genetic test", "Refractive error",
    "17p deletion", "Eligible for surgery", "Prior trial", "Void volume", "Brand", "ANYAEFL",
    "Group", "Treatment", "Status", "Marital status", "Outcome", "Patient age", "Test result",
    "Training completed", "Medication error", "Hospital stay", "Valid passport", "Type", "Score",
    "Exposure", "Location", "Nausea", "Month", "Start date", "Closed",
]  # fmt: skip
VALUES = [
    ["Yes", "No"], ["Y", "N", ""], [0, 1], ["Ja", "Nein"], ["X", ""], [True, False], ["M", "F"],
    range(18, 90), range(1000, 9000), ["Test reference", "Control"], ["18-55", "56-70", "Over 70"],
    ["2026-01-05", "2026-02-09", ""], ["Mild", "Severe", ""], ["Withdrawn", "Completed"],
]  # fmt: skip


def test_columns_that_describe_patients_change_nothing_beside_dates_of_randomisation():
    for seed in range(150 * ROUNDS):
        world = World(seed)
        random, rows = world.random, world.log()
        rows[0][2] = random.choice(["Randomised", "RANDDT", "Date of randomization"])
        rows += [[f"F{n}", world.names[0], None] for n in range(seed % 3)]
        rows = [row[seed % 2 :] for row in rows]
        for heading in random.sample([*HEADINGS, world.word(), world.word()], random.randint(1, 6)):
            cells = random.choice(VALUES)
            weights = [random.random() ** 3 for _ in cells]
            rows = beside(rows, heading, random.choices(cells, weights, k=len(rows) - 1))
        assert counts(read(Sheet(rows))) == world.totals, seed


def log(date, **columns):
    size = len(next(iter(columns.values())))
    rows = [[f"P{n}", "AB"[n % 2], f"2026-03-{n + 11}"] for n in range(size)]
    rows = [["Subject", "Site", date], *rows]
    for heading, cells in columns.items():
        rows = beside(rows, heading, [cell.strip("-") for cell in cells])
    return Sheet(rows)


def test_rules_that_agree_are_one_and_an_answer_settles_all():
    flags = {f"MH{n}": Random(n).choices("YN", k=8) for n in range(9)}
    sheet = log("Enrolled", **flags, Eligible="YYYYYYYN", DS_RANDYN="YYYYYNNN", Arm="ABABA---")
    choices = question(sheet).choices
    assert [choice.total for choice in choices] == [5, 7, 8]
    assert [read(sheet, **choice.options).total for choice in choices] == [5, 7, 8]
    assert read(sheet, expect=7).total == 7


def test_filters_may_be_needed_together():
    sheet = log("Enrolled", Eligible="YYYYYYNN", Allocated="NYYYYYYY")
    assert [choice.total for choice in question(sheet).choices] == [7, 6, 5, 8]


def test_a_flag_is_a_rule_only_where_nothing_says_who_was_recruited():
    assert [c.total for c in question(log("Date", Kelpoinen="YYYYYYNN")).choices] == [8, 6]
    assert read(log("Date", Kelpoinen="YYYYYYNN", Arm="ABABABAB")).total == 8
    assert read(log("Enrolled", Kelpoinen="YYYYYYNN")).total == 8


def test_marked_rows_make_one_question():
    sheet = log("Randomised", Deleted="YNNNNNNN", IsTest="NYYNNNNN", Voided="X-------")
    choices = question(sheet).choices
    assert [read(sheet, **choice.options).total for choice in choices] == [5, 7, 6, 8]


def test_the_account_counts_the_columns_that_split_the_rows():
    notes = ["ask Ann Lee", *"-" * 7]
    trial = read(log("Randomised", Epilepsy="YNNNNNNN", Notes=notes, Age=list("12345678")))
    assert trial.source.splits == {"Epilepsy": {"Y": 1, "N": 7}, "Notes": {"other": 1, "blank": 7}}


@pytest.mark.parametrize("date", ["Randomised", "Date"])
def test_0_and_1_under_randomisation_may_be_the_arms(date):
    sheet = log(date, Randomisation="01010101")
    assert read(sheet, expect=8).total == 8


def test_a_date_that_differs_between_a_centres_patients_is_not_its_opening():
    days = [f"2026-04-0{n}" for n in range(1, 9)]
    trial = read(log("Randomised", **{"Activation date": days, "Count": list("abcdefgh")}))
    assert trial.total == 8 and {"Activation date", "Count"} <= {*trial.source.unused}
