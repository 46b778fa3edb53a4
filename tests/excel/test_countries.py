"""Groups, caps, screening and costs, through xlwings, against the Python face and by hand."""

import math
from datetime import date

import pytest

import recruitxl as rx
from recruitxl.excel.functions import FUNCTIONS
from recruitxl.reading import load
from tests.excel.cases import CENSUS, DEADLINE, EXAMPLE, TABLE, message
from tests.excel.standin import call

GROUPED = {**TABLE, **{name: EXAMPLE[name] for name in ("names", "group", "cap", "groups")}}
QUESTION = {"target": 650, "deadline": DEADLINE}
SMALL = {
    "opened": [date(2026, 1, 1)] * 4,
    "recruited": [14, 11, 2, 15],
    "census": CENSUS,
    "names": list("ABCD"),
}
COUNTRIES = ["UK", "UK", "US", "US"]


@pytest.fixture(scope="module")
def trial():
    parts = ("opened", "recruited", "closed", "group", "cap", "screened")
    table = {"centre": EXAMPLE["names"], **{part: EXAMPLE[part] for part in parts}}
    headings, *rows = EXAMPLE["groups"]
    groups = dict(zip(headings, map(list, zip(*rows, strict=True)), strict=True))
    return load(table, census=CENSUS, columns={part: part for part in parts[3:]}, groups=groups)


def cells(rows):
    return [["" if value is None else value for value in row] for row in rows]


@pytest.mark.parametrize("method", ["plugin", "adjusted", "bayes", "drift"])
def test_the_forecasts_honour_groups_and_caps(trial, method):
    model, given = rx.fit(trial, method), {"method": method, "deadline": DEADLINE}
    total = model.total_by(DEADLINE)
    found = call("RECRUIT_TOTAL", **GROUPED, **given)
    assert found == [[total.quantile(p) for p in (0.05, 0.5, 0.95)]]
    assert found != call("RECRUIT_TOTAL", **TABLE, **given)


@pytest.mark.parametrize("name", [n for n, f in FUNCTIONS.items() if "[method]" in f.signature])
def test_no_function_with_a_method_is_blind_to_them(name):
    assert {"group", "cap", "groups"} <= {argument.name for argument in FUNCTIONS[name].arguments}


def test_caps_by_hand():
    capped = {**SMALL, "cap": [14, 12, 3, 16]}
    assert call("RECRUIT_TOTAL", **capped, deadline="2046-01-01") == [[45, 45, 45]]
    assert call("RECRUIT_DATE", **capped, target=46) == [["never"] * 3]
    whole = {**SMALL, "group": COUNTRIES, "groups": [("Country", "Cap"), ("UK", 30), ("US", 20)]}
    assert call("RECRUIT_OUTLOOK", **whole, target=51, deadline=DEADLINE)[3][3] == 0
    plan = {"opened": SMALL["opened"], "assumptions": 5, "cap": [1, 2, 3, 4]}
    assert call("RECRUIT_PLAN", **plan, target=10, deadline="2036-01-01")[1][1:] == [10] * 3


def test_the_tables_of_groups_and_caps_are_the_outlooks(trial):
    model = rx.outlook(trial)
    found = call("RECRUIT_GROUPS", **GROUPED, deadline=DEADLINE, level=0.8)
    assert found[1:] == cells(rx.planning.groups(model, by=DEADLINE, level=0.8))
    assert [row[0] for row in found] == ["Group", "Poland", "Spain", "Canada"]
    caps = ((*cap[:5], cap.date) for cap in rx.planning.caps(model, by=DEADLINE))
    assert call("RECRUIT_CAPS", **GROUPED, deadline=DEADLINE)[1:] == cells(caps)
    assert "in 3 groups: Poland, Spain and Canada" in str(call("RECRUIT_CHECK", **GROUPED))


def test_screening(trial):
    _, whole, first, *rest = call("RECRUIT_SCREENING", **SMALL, screened=[20, 19, 25, 20])
    assert (whole, first) == (["All centres", 84, 42, 0.5, ""], ["C", 25, 2, 0.08, "low"])
    assert len(rest) == 3
    found = call("RECRUIT_TO_SCREEN", **GROUPED, screened=EXAMPLE["screened"], target=650)
    assert found == [list(rx.planning.screening(rx.outlook(trial), target=650).to_screen)]
    full = {**SMALL, "screened": [20, 19, 25, 20], "cap": [20] * 4}
    assert call("RECRUIT_TO_SCREEN", **full, target=81) == [["never"] * 3]
    assert call("RECRUIT_TO_SCREEN", **full, target=42) == [[0, 0, 0]]


def test_the_cheapest_mix_and_its_curve(trial):
    due = rx.planning.cheapest(rx.outlook(trial), target=650, by=DEADLINE, chance=0.6)
    _, *rows = call("RECRUIT_CHEAPEST", **GROUPED, **QUESTION, chance=0.6)
    mix, (whole, chance, *notes) = rows[: len(due.mix)], rows[len(due.mix) :]
    assert mix == cells(due.mix) and chance[:2] == ["Chance", due.chance]
    assert whole[1] == sum(row[1] for row in mix) > 0
    assert math.isclose(whole[4], sum(row[4] for row in mix)) and "best case" in str(notes)
    assert call("RECRUIT_COST_CURVE", **GROUPED, **QUESTION, chance=0.6)[1:] == cells(due.curve)


def test_no_mix_is_enough():
    groups = [("Group", "Cost per centre", "Most extra"), ("UK", 5, 1), ("US", 4, 1)]
    _, whole, chance, *_ = call(
        "RECRUIT_CHEAPEST", **SMALL, **QUESTION, group=COUNTRIES, groups=groups
    )
    assert whole == ["In all", "no number is enough", "", "", ""] and chance[1] < 0.8


def test_centres_are_added_to_a_group_and_a_group_is_stopped(trial):
    model, Scenario = rx.fit(trial), rx.planning.Scenario
    needed = rx.planning.centres_needed(model, target=650, by=DEADLINE, group="Spain")
    found = call("RECRUIT_CENTRES_NEEDED", **GROUPED, **QUESTION, open_in="Spain")
    assert found == [[needed.extra_centres, needed.chance]]
    table = [("Add", "Group", "Stop"), (5, "Canada", None), (None, None, "Spain; Poland")]
    scenarios = [Scenario(add=5, group="Canada"), Scenario(stop=["Spain", "Poland"])]
    outcomes = rx.planning.what_if(model, scenarios, by=DEADLINE, target=650)
    _, *rows = call("RECRUIT_WHAT_IF", **GROUPED, **QUESTION, scenarios=table)
    assert [row[4] for row in rows] == [outcome.chance for outcome in outcomes]


def test_the_group_may_come_from_the_history_and_an_arm_is_not_taken_for_it():
    country = dict(zip(EXAMPLE["names"], EXAMPLE["group"], strict=True))
    log = [(*row, country[row[0]], "AB"[n % 2]) for n, row in enumerate(EXAMPLE["history"][1:])]
    history = {"history": [("Centre", "Date", "Land", "Group"), *log], "deadline": DEADLINE}
    listed = {**TABLE, "names": EXAMPLE["names"], "group": EXAMPLE["group"]}
    alone = {"opened": "", "recruited": "", "census": CENSUS, "options": "column group=Land"}
    for given in (listed, alone):
        _, *rows = call("RECRUIT_GROUPS", **given, **history)
        assert {row[0]: row[2] for row in rows} == {"Poland": 34, "Spain": 55, "Canada": 40}


@pytest.mark.parametrize(
    ("name", "edits", "said"),
    [
        ("GROUPS", {"group": ""}, "the argument group or, with a history"),
        ("GROUPS", {"group": ["UK", None, "US", "US"]}, "Row 2, centre's group: centre B has no"),
        ("GROUPS", {"group": COUNTRIES[:3]}, "row 4 has no partner"),
        ("GROUPS", {"groups": [("Group", "Cap"), ("UK", 30)]}, 'no row for "US"'),
        ("GROUPS", {"groups": [("UK", 30), ("US", 30)]}, "headings"),
        ("GROUPS", {"groups": [("Group", "Cost per centre"), ("UK", -1), ("US", 2)]}, "row 2"),
        ("TOTAL", {"group": "", "groups": [("Group", "Cap"), ("UK", 30)]}, "argument group"),
        ("CAPS", {}, "Nothing has a cap"),
        ("CAPS", {"cap": [20, "lots", 20, 20]}, "Row 2, centre's cap"),
        ("TO_SCREEN", {}, "like the argument screened"),
        ("TO_SCREEN", {"screened": [20, 10, 25, 20]}, "screened 10 but recruited 11"),
        ("CENTRES_NEEDED", {"open_in": "France"}, "France"),
    ],
)
def test_slips_get_a_message(name, edits, said):
    takes = {argument.name for argument in FUNCTIONS[f"RECRUIT_{name}"].arguments}
    given = {**SMALL, **QUESTION, "group": COUNTRIES, **edits}
    assert said in message(call(f"RECRUIT_{name}", **{k: given[k] for k in takes & {*given}}))
