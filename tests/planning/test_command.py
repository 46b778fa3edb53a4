"""`recruitxl plan`: its JSON, text, plots and messages."""

import json
import shlex

import pytest

import recruitxl as rx
from recruitxl.analysis.planning import Delay, Prior, centres_needed, evenly, plan, with_delay
from recruitxl.report.plan.text import percent
from tests.support import ROOT, run

EXAMPLES = ROOT / "docs" / "examples" / "planning"
EVENLY = "--planned-centres 40 --first-opening 2026-01-05 --last-opening 2026-10-26"
RUNNING = "patients.csv --centres centres.csv --census 2026-09-30"
ASSUMED = "--rate 1 --rate-range 0.7 1.4"
QUESTION = "--target 600 --by 2027-12-31"
KEYS = ("drift", "outlook")
PRIOR = Prior.assume(1, low=0.7, high=1.4)


@pytest.fixture
def command(capsys, monkeypatch):
    monkeypatch.chdir(EXAMPLES)

    def call(line, *more, name="plan", status=0):
        found, out, err = run(capsys, name, *shlex.split(line), *more)
        assert (found, out if status else err) == (status, "")
        return err if status else json.loads(out) if "--json" in line else " ".join(out.split())

    return call


def test_the_json_gives_the_centres_needed_and_what_drift_says(command):
    found = command(f"{RUNNING} {QUESTION} --open-on 2027-01-04 --chance 0.9 --fit-delay --json")
    trial = rx.read("patients.csv", centres="centres.csv", census="2026-09-30")
    for method, answer in (("adjusted", found), *(("drift", found[key]) for key in KEYS)):
        model = with_delay(rx.fit(trial, method), Delay.from_trial(trial))
        needed = centres_needed(
            model, target=600, by="2027-12-31", open_on="2027-01-04", chance=0.9
        )
        assert answer["extra_centres"] == needed.extra_centres > 0
        assert answer["chance"] == needed.chance_now
    curve = {point["extra_centres"]: point["chance"] for point in found["needed"]["curve"]}
    assert curve[found["extra_centres"] - 1] < 0.9 <= curve[found["extra_centres"]]
    assert sum(row["recruited"] for row in found["by_centre"]) == found["recruited"] == trial.total
    assert found["best_chance"] is None


def test_where_no_number_is_enough_the_best_chance_is_given(command):
    found = command(f"{RUNNING} {QUESTION} --pace 1 --json")
    assert found["extra_centres"] is None
    assert found["chance"] < found["best_chance"] < 0.8
    said = command(f"{RUNNING} {QUESTION} --pace 1")
    assert "No number of extra centres, up to 12 opening at 1 a month from 1 Jan 2027" in said
    assert f"The best chance is {found['outlook']['best_chance']:.0%}" in said
    assert "drift" not in said


def test_with_no_target_the_centres_are_reviewed_and_no_number_is_claimed(command):
    found = command(f"{RUNNING} --json")
    assert "extra_centres" not in found
    assert len(found["by_centre"]) == 40
    said = command(f"{RUNNING} --all-centres")
    assert all(row["name"] in said for row in found["by_centre"])


def test_a_list_of_dates_and_even_openings_give_the_same_plan_as_python(command):
    late = "--delay 45 --delay-sd 30 --never-open 0.1"
    listed, as_file, even = (
        command(f"{centres} {ASSUMED} {QUESTION} {late} --json")
        for centres in ("--centres planned_centres.csv", "planned_centres.csv", EVENLY)
    )
    model = plan(evenly(40, "2026-01-05", "2026-10-26"), PRIOR, delay=Delay(45, sd=30, never=0.1))
    assert listed == as_file == even
    assert even["chance"] == model.chance(600, "2027-12-31")


def test_a_listed_centre_with_no_date_is_named(command, tmp_path):
    listed = tmp_path / "listed.csv"
    listed.write_text("Centre,Planned opening\nLeeds,2026-01-05\nYork,\nHull,2026-02-02\n")
    assert "York" in command(f"{ASSUMED} {QUESTION} --centres", listed, status=2)


def test_a_what_if_opens_its_centres_as_the_extra_ones_unless_it_says_otherwise(command):
    asked = f"{RUNNING} {QUESTION} --open-on 2027-01-04 --json"
    found = command(f"{asked} --what-if add=10 --what-if add=10 open-on=2026-11-02")
    _, inherited, sooner = found["what_if"]
    curve = {point["extra_centres"]: point["chance"] for point in found["needed"]["curve"]}
    assert inherited["name"] == "Add 10 centres on 4 Jan 2027"
    assert curve[0] < inherited["chance"] < sooner["chance"]
    assert len(found["drift"]["what_if"]) == 3


def test_forecast_takes_the_same_assumptions_from_no_recruits_on(command):
    planned = command(f"{EVENLY} {ASSUMED} {QUESTION} --json")
    unstarted = f"planned_centres.csv --census 2025-12-01 {ASSUMED} {QUESTION} --json"
    assert command(unstarted, name="forecast")["total"] == planned["total"]
    running = f"{RUNNING} {ASSUMED} {QUESTION} --delay 45 --json"
    assert command(running, name="forecast")["time"] == command(running)["time"]


def test_the_rates_can_come_from_earlier_trials(command):
    found = command(
        f"{EVENLY} {QUESTION} --json --earlier earlier_a.csv --earlier patients.csv "
        "--earlier-centres none --earlier-centres centres.csv "
        "--earlier-census none --earlier-census 2026-09-30"
    )
    earlier = [rx.read("earlier_a.csv"), rx.read("patients.csv", "centres.csv", "2026-09-30")]
    assert found["assumptions"] == Prior.from_trials(earlier).assumptions._asdict()


def test_plots_are_written_with_names_as_text_and_never_replaced_unasked(command, tmp_path):
    table = tmp_path / "table.csv"
    rows = [f"C{n},300,{n}" for n in range(15, 25)]
    table.write_text("\n".join(["Centre,Days open,Recruited", r"$\bad$,300,0", *rows]))
    plots = [f"--{name}={tmp_path / name}.svg" for name in ("plot", "funnel")]
    line = r"--census 2026-06-30 --target 600 --by 2027-06-30 --what-if 'close=$\bad$' 'name=$\x$'"
    command(line, *plots, table)
    assert r"$\bad$" in (tmp_path / "funnel.svg").read_text()
    assert r"$\x$" in (tmp_path / "plot.svg").read_text()
    assert "already exists" in command(line, *plots, table, status=2)


def test_a_plan_has_a_fan_chart_but_no_funnel(command, tmp_path):
    line, fan = f"{EVENLY} {ASSUMED} {QUESTION}", tmp_path / "fan.png"
    assert "no funnel plot" in command(line, "--fan", fan, "--funnel", tmp_path / "f.png", status=2)
    assert not fan.exists()
    command(line, "--fan", fan)
    assert fan.read_bytes().startswith(b"\x89PNG")


def test_a_chance_just_short_of_the_goal_is_not_rounded_up_to_it():
    assert [percent(p, 0.8) for p in (0.7996, 0.796, 0.803, 0.85)] == [
        "79.96%", "79.6%", "80.3%", "85%",
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "Give FILE for a trial; or, to plan without any"),
        (f"{EVENLY} {QUESTION}", "needs a rate. Give --rate"),
        (f"{EVENLY} --rate 1 --rate-range 2 3", "(2 to 3) excludes the rate itself (1)"),
        (f"{EVENLY} --rate 1 --by 2025-06-30", "(2025-06-30) is before the first opening"),
        (f"{EVENLY} --rate 1 --fit-delay", "no centre of a plan has opened. Give --delay"),
        (f"{EVENLY} --rate 1 --method adjusted", "choose bayes or drift"),
        (f"{EVENLY} --rate 1 --census 2026-01-01", "--census was given"),
        (f"{EVENLY} --rate 1 --earlier earlier_a.csv", "--rate was given, but --earlier"),
        (f"{EVENLY} --earlier missing.csv", "Earlier trial missing.csv"),
        ("--planned-centres 5 --first-opening 2026-01-01 --rate 1", "Give --last-opening"),
        (f"planned_centres.csv --census 2025-12-01 {QUESTION}", "Give --rate"),
        ("planned_centres.csv --census 2025-12-01 --rate 1 --by 2026-01-04", "first opening"),
        (f"{RUNNING} --planned-centres 5", "give --add-centres"),
        (f"{RUNNING} --spread 1", "there is no --rate"),
        (f"{RUNNING} --delay 30 --fit-delay", "--delay was given, but so was --fit-delay"),
        (f"{RUNNING} --target 600 --open-on 2027-01-01", "needs a deadline. Give --by"),
        (f"{RUNNING} --plot chance.png", "needs --target and --by"),
        (f"{RUNNING} --fan a.png --funnel a.png", "name the same file"),
        (f"{RUNNING} {QUESTION} --what-if more=5", "--what-if has 'more=5'"),
        (f"{RUNNING} {QUESTION} --what-if add=5,pace=2", "Put a space before each change"),
        (f"{RUNNING} {QUESTION} --what-if add=5 add=6", "has add twice"),
        (f"{RUNNING} {QUESTION} --what-if by=soon", "In a what-if, by is 'soon'"),
    ],
)
def test_bad_input_gets_one_message(command, line, message):
    said = command(line, status=2)
    assert message in said
    assert said.count("\n") == 1
