"""Templates that were filled in under any format version open whole in every later release.

The files in format_*/ hold one invented trial, and must never be changed or made again. `_from` was
written by `recruitxl template --from`; `_typed` was filled in and saved in LibreOffice.
"""

import hashlib
import json
from dataclasses import replace
from datetime import date
from functools import cache
from pathlib import Path

import pytest

import recruitxl as rx
from recruitxl.excel.workbooks import verify
from recruitxl.excel.workbooks.kit.pages import Draft
from recruitxl.excel.workbooks.monitoring.contents import Contents
from recruitxl.reading import load
from tests.support import run
from tests.workbooks import trials

FOLDER = Path(__file__).parent
FROZEN = {
    "format_1/monitoring_from.xlsx": "25308737fd2a976c",
    "format_1/monitoring_functions_typed.xlsx": "7f6cd161288da06e",
    "format_1/monitoring_typed.xlsx": "64712d710f8e1c89",
    "format_2/monitoring_from.xlsx": "068619f9d93f803b",
    "format_2/monitoring_functions_typed.xlsx": "a09a3a1d8d3cbe61",
    "format_2/monitoring_typed.xlsx": "7dfd90a9fc1f53f0",
    "format_3/monitoring_from.xlsx": "52a95ba6b3d44abf",
    "format_3/monitoring_functions_typed.xlsx": "2ffa6b29a3978ab2",
    "format_3/monitoring_typed.xlsx": "4630daf25d8df0df",
}
CENSUS = date(2026, 5, 31)
# What the macro-free workbook's own formulas showed when it was saved.
SHOWN = {
    "adjusted": ([31, 43, 59], ["2026-11-09", "2027-03-19", "2028-07-17"], 0.4598166),
    "plugin": ([33, 43, 57], ["2026-11-17", "2027-03-19", "2028-03-27"], 0.4535704),
}


@cache
def stored(name):
    return load(FOLDER / name)


@pytest.mark.parametrize("name", FROZEN)
def test_a_stored_template_opens_whole(capsys, name):
    path = FOLDER / name
    trial = stored(name)
    assert list(trial.names) == ["Genève", "=1+1", "007", "North, annex", "Late start"]
    assert trial.recruited.tolist() == [6, 0, 1, 9, 0]
    assert trial.exposure.tolist() == [210, 140, 79, 119, 0]
    assert trial.opens_in.tolist() == [0, 0, 0, 0, 77]
    assert trial.closes_in.tolist() == [float("inf"), float("inf"), 0, 201, float("inf")]

    status, out, _ = run(capsys, "forecast", path, "--json")
    found, method = json.loads(out), "plugin" if "functions" in name else "adjusted"
    assert (status, found["census"], found["level"]) == (0, "2026-05-31", 0.8)
    assert (found["total"]["by"], found["time"]["target"]) == ("2027-02-28", 45)
    assert found["method"] == method
    totals, days, chance = SHOWN[method]
    assert [found["total"][end] for end in ("low", "median", "high")] == totals
    assert [found["time"][f"{end}_date"] for end in ("low", "median", "high")] == days
    assert found["chance"] == pytest.approx(chance, abs=1e-6)
    assert hashlib.sha256(path.read_bytes()).hexdigest().startswith(FROZEN[name])


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize(
    ("name", "period"), [("from", "day"), ("typed", "month"), ("functions_typed", None)]
)
def test_later_formats_also_keep_their_history_targets_and_checkpoint(version, name, period):
    trial = stored(f"format_{version}/monitoring_{name}.xlsx")
    assert (trial.history and trial.history.period) == period
    if period:
        assert trial.as_at(-61).recruited.tolist() == [4, 0, 1, 5, 0]
    assert trial.planned[[0, 4]].tolist() == [-243, 77]
    aims = ((date(2026, 3, 31), 10), (date(2026, 8, 31), 25), (date(2027, 2, 28), 45))
    assert (trial.source.targets, trial.source.more_centres) == (aims, 0)
    assert trial.source.checkpoints == ((date(2026, 9, 30), 30),)


@pytest.mark.parametrize("name", [name for name in FROZEN if "format_3" in name])
def test_format_3_also_keeps_its_tracker(name):
    source = stored(name).source
    assert source.title == "=SAMPLE, étude 3"
    assert source.settings == {
        "name": source.title,
        "target": 45,
        "by": date(2027, 2, 28),
        "open_on": date(2026, 8, 3),
        "pace": 1.5,
        "follow_up": 90,
        "dropout": 0.1,
        "evaluable": 40,
    }
    assert (source.own_cells["What_If_Rate"], source.own_cells["Total_So_Far"]) == (1.2, 16)
    assert source.centre_targets == {"Genève": 12, "=1+1": 0, "North, annex": 20, "Late start": 8}
    assert source.countries["007"] == "United Kingdom" and "Late start" not in source.countries
    march, april = source.reported
    assert march[4:] == (date(2027, 4, 12), date(2026, 10, 20), "never", 0.42)
    assert april[:4] == (date(2026, 4, 30), 13, 45, date(2027, 2, 28))


@pytest.mark.parametrize("name", ["2/monitoring_from", "2/monitoring_typed", "3/monitoring_typed"])
def test_the_upgrade_keeps_all_that_a_later_format_states(capsys, tmp_path, name):
    name, path = f"format_{name}.xlsx", tmp_path / "upgraded.xlsx"
    upgrade = ("template", "monitoring_functions", "--from", FOLDER / name, "--out", path)
    assert run(capsys, *upgrade)[0] == 0
    old, new = stored(name), load(path)
    assert new.to_frame().equals(old.to_frame()) and new.listed == old.listed
    assert new.as_at(-61).to_frame().equals(old.as_at(-61).to_frame())
    assert old.source.own_cells.items() <= new.source.own_cells.items()
    unread = {"name": "", "rows": None, "columns": {}, "own_cells": {}}
    assert replace(new.source, **unread) == replace(old.source, **unread)


@pytest.mark.parametrize("name", ["monitoring_from", "monitoring_typed"])
def test_the_upgrade_keeps_the_patients_after_the_census(capsys, tmp_path, name):
    older, path = FOLDER / "format_2" / f"{name}.xlsx", tmp_path / "upgraded.xlsx"
    line = ("--from", older, "--census", "2026-03-31", "--out", path)
    assert run(capsys, "template", "monitoring_functions", *line)[0] == 0
    new, then = load(path), load(older, census="2026-03-31")
    assert (new.total, new.after_census) == (then.total, load(older).total - then.total)
    assert new.after_census > 0 and new.to_frame().equals(then.to_frame())


@pytest.mark.parametrize("name", ["monitoring_typed.xlsx", "monitoring_functions_typed.xlsx"])
def test_the_upgrade_keeps_the_trial_and_its_adjusted_answers(capsys, office, tmp_path, name):
    older, path = FOLDER / "format_1" / name, tmp_path / "upgraded.xlsx"
    assert run(capsys, "template", "monitoring", "--from", older, "--out", path)[0] == 0
    old, new = rx.read(older), rx.read(path)
    assert new.to_frame().equals(old.to_frame())
    assert (new.history is None) == (old.history is None)
    with office.open(path, live=True) as book:
        found = verify.answers(book)
        trials.assert_whole_front(book, Contents(CENSUS, (), date(2027, 2, 28), 45, 0.8), old)
    for method, (totals, days, chance) in SHOWN.items():
        assert found[method] == {
            "total": totals,
            "dates": days,
            "chance": pytest.approx(chance, abs=1e-6),
        }


def test_the_method_that_format_1_came_with_is_no_choice(capsys, tmp_path):
    _, out, _ = run(capsys, "forecast", small(tmp_path / "old.xlsx", Method="adjusted"), "--json")
    assert (json.loads(out)["method"], json.loads(out)["outlook"]["method"]) == (
        "adjusted",
        "drift",
    )


def test_what_is_left_of_the_example_in_format_1_is_named(capsys, tmp_path):
    path = small(tmp_path / "old.xlsx", ("Example 02", date(2026, 2, 3), 5, None))
    assert "1 row of the simulated example (Example 02)" in " ".join(
        run(capsys, "forecast", path)[1].split()
    )


def test_the_dates_of_a_stored_log_are_read():
    earlier = rx.read(FOLDER / "format_1/monitoring_functions_typed.xlsx", census="2026-02-02")
    assert earlier.recruited.tolist() == [4, 0, 0, 0, 0]


def small(path, second=(), **changes):
    """The least that counts as a template."""
    draft = Draft("Small")
    front, centres = draft.page("Forecast", [10]), draft.page("Centres", [10] * 4)
    named = {"Census": CENSUS, "Target": 45, "Format_Version": 1} | changes
    for row, (name, value) in enumerate(named.items(), 1):
        front.put(f"A{row}", value, name=name)
    centres.row("A1", ["Centre", "Opened", "Recruited", "Closed"])
    centres.row("A2", ["A", date(2026, 1, 12), 7, None])
    centres.row("A3", second)
    draft.save(path)
    return path


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"Format_Version": 4}, "Upgrade recruitxl"),
        ({"Target": "lots"}, "Target"),
        ({"Level": 90}, "Level"),
        ({"Deadline": "soon"}, "Deadline"),
        ({"Census": "last week"}, "Census"),
        ({"Census": None}, "census"),
        ({"Method": "best"}, "best"),
        ({"Data_From": "Patients"}, "Patients"),
    ],
)
def test_a_cell_that_cannot_be_used_is_named(capsys, tmp_path, changes, words):
    status, out, err = run(capsys, "forecast", small(tmp_path / "small.xlsx", **changes))
    assert (status, out) == (2, "") and words in err
