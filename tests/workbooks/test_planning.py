"""The shipped planning workbook, recalculated by LibreOffice, against Python."""

from datetime import date, timedelta

import numpy as np
import pytest

from recruitxl.analysis import planning
from recruitxl.analysis.progress import checkpoints, milestones, targets
from recruitxl.excel.workbooks import calc
from recruitxl.excel.workbooks.monitoring.contents import Contents
from recruitxl.excel.workbooks.monitoring.targets import TABLE as TARGETS
from recruitxl.excel.workbooks.planning import inputs
from tests.support import ROOT
from tests.workbooks import trials
from tests.workbooks.sheets import errors

START = date(2027, 1, 4)
ENDS = ("Low", "Median", "High")
BLANKED = ("Chance", "Total_Low", "Extra_Centres", "Outlook_Chance", "Outlook_Extra_Centres")


@pytest.fixture(scope="module")
def book(office):
    with office.open(ROOT / "workbooks" / "planning.xlsx") as opened:
        yield opened


def on(days):
    return START + timedelta(days=int(days))


def model(groups, cells, method="bayes"):
    opens = [
        d for _, n, first, last in groups for d in planning.evenly(n or 1, first, last or first)
    ]
    prior = planning.Prior.assume(
        cells["Mean_Rate"], low=cells["Rate_Low"], high=cells["Rate_High"], spread=cells["Spread"]
    )
    late = (cells["Delay_Mean"] or 0, cells["Delay_SD"], cells["Never_Open"] or 0)
    delay = planning.Delay(late[0], sd=late[1], never=late[2])
    return planning.plan(opens, prior, delay=delay, method=method)


def seeded(seed, sizes, spread, ends, delay, extra):
    """Groups of centres, the named inputs, and three scenarios as (extra, factor, deadline)."""
    rng = np.random.default_rng(seed)
    groups = []
    for size in sizes:
        first = rng.integers(200)
        last = on(first + rng.integers(300)) if size and rng.random() < 0.8 else None
        groups.append((None, size, on(first), last))
    rate = float(rng.choice([0.1, 1, 4]))
    cells = {"Mean_Rate": rate, "Spread": spread, "Deadline": on(rng.integers(450, 1000))}
    cells |= {"Rate_Low": ends and rate * ends[0], "Rate_High": ends and rate * ends[1]}
    cells |= dict(zip(("Delay_Mean", "Delay_SD", "Never_Open"), delay, strict=True))
    cells |= dict(zip(("Extra_From", "Extra_Pace"), extra, strict=True))
    cells |= {"Level": float(rng.choice([0.8, 0.9, 0.99])), "Chance_Wanted": 0.8}
    total = model(groups, cells).total_by(cells["Deadline"])
    cells["Target"] = total.quantile(rng.uniform(0.1, 0.9)) + 1
    cells |= {"Checkpoint_Date": on(300), "Checkpoint_Target": cells["Target"] // 4 + 1}
    changes = [(int(rng.integers(1, 30)), None, None), (None, 0.7, None), (3, 1.2, on(420))]
    return groups, cells, changes


NO_DELAY, AT_ONCE = (None, None, None), (None, None)
PLANS = {
    "one centre": seeded(0, [None], 0.7, None, NO_DELAY, AT_ONCE),
    "a list of centres": seeded(1, [1] * 12, 3, (0.2, 5), (60, None, 0.2), (on(250), 0.5)),
    "a known rate": seeded(2, [30, 7], 0.1, (1, 1), (45, 0, None), (on(300), None)),
    "a skewed delay": seeded(3, [5, 2, 20], 1.2, (0.7, 1.4), (20, 60, None), (on(210), 7)),
    "a narrow delay": seeded(4, [80], 0.4, (0.8, 1.25), (100, 1, 0.5), (None, 2)),
    "500 centres": seeded(5, [300, 199, 1], 0.7, (0.5, 2), (30, 15, 0.05), (on(200), 30)),
    "extra centres too late": seeded(8, [10], 0.7, (0.6, 1.5), (None, None, 0.1), (on(1001), 1)),
}


def enter(book, groups, cells, changes):
    book.clear("Openings!A2:D502")
    book.set_rows("Openings!A2", groups)
    for name, value in cells.items():
        book.set(name, value)
    for column, change in zip("CEG", changes, strict=True):
        book.set_rows(f"Plan!{column}20", [[value] for value in change])


def dated(cell):
    return None if cell == "never" else calc.day(cell)


def shaped(totals, days, chance):
    return {"total": totals, "dates": [str(dated(d) or "never") for d in days], "chance": chance}


@pytest.mark.parametrize("name", PLANS)
def test_a_plan_against_python(book, name):
    groups, cells, changes = PLANS[name]
    enter(book, groups, cells, changes)
    book.recalculate()
    assert book.get("Status") == "OK"
    by, target, level = map(cells.get, ("Deadline", "Target", "Level"))
    adding = {"open_on": cells["Extra_From"], "pace": cells["Extra_Pace"]}
    for prefix, method in (("", "bayes"), ("Outlook_", "drift")):
        plan = model(groups, cells, method)
        main = ([book.get(f"{prefix}{kind}_{end}") for end in ENDS] for kind in ("Total", "Date"))
        question = Contents(plan.trial.census, (), by, target, level)
        trials.assert_agrees(shaped(*main, book.get(f"{prefix}Chance")), plan, question)
        needed = planning.centres_needed(plan, target=target, by=by, **adding)
        expected = "none is enough" if needed.extra_centres is None else needed.extra_centres
        assert book.get(f"{prefix}Extra_Centres") == expected
        assert book.get(f"{prefix}Extra_Chance") == pytest.approx(needed.chance, abs=1e-5)

    scenarios = [
        planning.Scenario(add=add or 0, rate_factor=factor or 1, by=day, **(adding if add else {}))
        for add, factor, day in changes
    ]
    outcomes = planning.what_if(plan, scenarios, by=by, target=target, level=level)[1:]
    columns = list(zip(*book.rows("Plan!C23:G29"), strict=True))[::2]
    for shown, row in zip(columns, outcomes, strict=True):
        assert shown[0] == pytest.approx(row.chance, abs=1e-5)
        assert shown[1:4] == (row.low, row.median, row.high)
        assert [*map(dated, shown[4:])] == [row.low_date, row.median_date, row.high_date]

    trials.assert_chart(book, plan, question)

    pilot = checkpoints.checkpoint(plan, cells["Checkpoint_Date"], cells["Checkpoint_Target"])
    for colour in checkpoints.COLOURS:
        assert book.get(f"Checkpoint_{colour.title()}") == pytest.approx(getattr(pilot, colour))
    headings, *shown = (row for row in book.rows("Milestones!A4:G125") if any(row))
    expected = milestones.milestones(plan, target, plan.trial.horizon(by))
    for (day, *counts, chance), row in zip(shown, expected, strict=True):
        assert [calc.day(day), *(None if n == "" else n for n in counts)] == list(row[:-1])
        assert chance == pytest.approx(row.chance, abs=1e-6)
    pasted = targets.checked([(calc.day(row[0]), row[1]) for row in shown])
    assert tuple(headings[:2]) == TARGETS.headings and pasted[-1] == (by, target)


def test_the_plans_include_every_kind_of_answer_for_extra_centres():
    found = set()
    for groups, cells, _ in PLANS.values():
        question = {"target": cells["Target"], "by": cells["Deadline"]}
        adding = {"open_on": cells["Extra_From"], "pace": cells["Extra_Pace"]}
        extra = planning.centres_needed(model(groups, cells), **question, **adding).extra_centres
        found.add(extra and "some")
    assert found == {None, 0, "some"}


def test_an_impossible_input_is_named_and_blanks_the_answers(office):
    slips = [
        ("Rate_Low", 1.2, "excludes the rate itself"),
        ("Rate_High", 0.5, "runs backwards"),
        ("Rate_High", None, "both ends"),
        ("Mean_Rate", "one", "The rate must be"),
        ("Spread", 70, "spread between centres"),
        ("Deadline", date(2027, 1, 3), "deadline is before the first opening (4 Jan 2027)"),
        ("Extra_From", date(2026, 1, 1), "extra centres is before the first opening"),
        ("Extra_Pace", 0, "pace"),
        ("Delay_Mean", 0, "sd of the delay"),
        ("Never_Open", 5, "never open"),
        ("Target", None, "Target must be"),
        ("Checkpoint_Date", None, "The pilot needs a date"),
        ("Checkpoint_Date", date(2026, 1, 1), "pilot is before the first opening"),
        ("Checkpoint_Target", 2.5, "The pilot needs a whole number"),
        ("Plan!E21", 0, "Scenario B: the rate factor"),
        ("Plan!G22", "later", "Scenario C: the deadline is not a date"),
        ("Openings!C3", "January", "row 3 (First wave): First opens is not a date"),
        ("Openings!D3", date(2027, 1, 1), "Last opens is before"),
        ("Openings!B3", 485, "501 centres"),
        ("Openings!A4", "All sites", "A total would count centres twice"),
        ("Openings!B1", 5, "Row 1 of Openings"),
    ]
    with office.open(ROOT / "workbooks" / "planning.xlsx") as book:
        book.recalculate()
        example = book.rows("Plan!C7:G13")
        book.set_rows("Openings!A2", book.rows("Example!A2:D4"))
        book.recalculate()
        assert book.get("Status").startswith("Enter the deadline") and book.get("Chance") == ""
        for field, value in inputs.EXAMPLE:
            book.set(field.name, value)
        book.set("Plan!C20", 10)
        book.recalculate()
        assert book.rows("Plan!C7:G13") == example and book.get("Plan!I1") == ""
        for place, value, words in slips:
            before = book.get(place)
            book.set(place, value)
            book.recalculate()
            assert words in book.get("Status")
            assert {book.get(name) for name in BLANKED} == {""}
            assert book.rows("Plan!C23:G23") == [[""] * 5]
            assert not any(book.rows("Milestones!A5:G5")[0])
            book.set(place, before)
        book.command("Openings!A2:A4", "DeleteRows")
        book.recalculate()
        assert "Openings lists no centre" in book.get("Status")
        for field, _ in inputs.EXAMPLE:
            book.set(field.name, None)
        book.recalculate()
        assert book.get("Plan!I1") == "Simulated example"
        assert not errors(book)
