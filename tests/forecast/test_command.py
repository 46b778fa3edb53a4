"""`recruitxl forecast` and `recruitxl demo`."""

import json

import pytest

import recruitxl as rx
from recruitxl.analysis.forecast import ask
from recruitxl.report.forecast import fan_chart
from tests.support import CASES, REFERENCE, run

STAGGERED = ("forecast", REFERENCE / "staggered.csv", "--census", "2026-06-30")


def words(capsys, *arguments):
    status, printed, error = run(capsys, *arguments)
    assert (status, error) == (0, "")
    return " ".join(printed.split())


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_json_against_R(capsys, case):
    options = [part for name in ("census", "by", "target") for part in (f"--{name}", case[name])]
    printed = words(capsys, "forecast", REFERENCE / case["file"], *options, "--json")
    found, expected = json.loads(printed, parse_constant=pytest.fail), case["adjusted"]
    ends = ("low", "median", "high")
    assert found["total"] == {"by": case["by"], **dict(zip(ends, expected["total"], strict=True))}
    assert [found["time"][f"{end}_date"] for end in ends] == expected["dates"]
    assert found["fit"]["alpha"] == (case["alpha"] and pytest.approx(case["alpha"], rel=1e-5))
    assert found["chance"] == pytest.approx(expected["chance"], rel=1e-5)
    assert (found["method"], found["level"]) == ("adjusted", 0.9)


def test_reached_and_never_are_answers(capsys, tmp_path):
    assert "already been reached" in words(capsys, *STAGGERED, "--target", 100)
    path = tmp_path / "closing.csv"
    path.write_text("centre,opened,recruited,closed\nA,2026-01-01,20,2026-07-31\n")
    closing = ("forecast", path, "--census", "2026-06-30", "--target", 60)
    assert "probably never reach" in words(capsys, *closing, "--plot", tmp_path / "never.png")
    assert json.loads(words(capsys, *closing, "--json"))["time"]["median_date"] is None


def test_a_trial_without_dates(capsys, tmp_path):
    path = tmp_path / "plain.csv"
    path.write_text("centre,exposure,recruited\nA,181,23\n")
    text = words(capsys, "forecast", path, "--horizon", 365, "--plot", tmp_path / "days.png")
    assert text.startswith("By day 365, expect 67 patients in all (50% range")
    assert "the 90% adjusted interval gives 69 patients (51 to 90)" in text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--level", 90), "give 0.9"),
        (("--by", "2026-01-01"), "before the census"),
        (("--by", "soon"), "--by is 'soon'"),
        (("--horizon", "nan"), "finite"),
        (("--target", 0), "The target is 0"),
        (("--target", "1,000"), "--target is '1,000'. Give a whole number"),
        (("--plot", "chart.gif"), ".png or .svg or .pdf"),
        (("--alpha", 2), "together"),
        (("--alpha", 2, "--beta", 2), "--fit-unit"),
        (("--alpha", 2, "--beta", 60, "--rate", 1), "--rate"),
    ],
)
def test_bad_input_gives_one_message(capsys, options, message):
    status, printed, error = run(capsys, *STAGGERED, *options)
    assert (status, printed, error.count("\n")) == (2, "", 1)
    assert message in error


@pytest.mark.parametrize(
    ("name", "start"), [("a.png", b"\x89PNG"), ("a.svg", b"<?xml"), ("a.PDF", b"%PDF")]
)
def test_plots_are_written_and_never_replaced_unasked(capsys, tmp_path, name, start):
    path = tmp_path / name
    path.write_text("mine")
    assert run(capsys, "demo", "--plot", path)[0] == 2
    assert path.read_text() == "mine"
    assert "simulated" in words(capsys, "demo", "--plot", path, "--overwrite")
    assert path.read_bytes().startswith(start)
    assert list(tmp_path.iterdir()) == [path]


def test_the_chart_follows_the_whole_trial_past_the_census():
    log = {
        "centre": ["A", "A", "A", "B", "A"],
        "date": ["2026-01-01", "2026-01-20", "2026-02-05", "2026-02-06", "2026-02-10"],
    }
    fan = fan_chart.numbers(ask(rx.outlook(rx.read(log, census="2026-01-31")), by=30))
    assert (fan.past.total[-1], fan.later.total[-1], fan.later.time[-1]) == (2, 5, 10)
    assert list(fan.bands) == ["drift", "adjusted"]


def test_a_time_curve_from_a_file(capsys, tmp_path):
    path = tmp_path / "curve.csv"
    path.write_text("from,to,multiplier\n2027-07-01,2027-07-31,0\n")
    text = words(capsys, *STAGGERED, "--by", "2027-07-31", "--curve", path)
    assert "the 90% adjusted interval gives 576 patients (498 to 664)" in text


def test_a_total_and_dates_that_are_at_odds_are_warned_of():
    model = rx.fit(rx.Trial.from_counts([2, 0, 0], [30, 0, 0]))
    forecast = ask(model, by=180, target=128)
    assert forecast.total.high < 128 and forecast.time.low < 180
    assert "The dates put the chance" in forecast.warnings[-1]


def test_a_results_workbook_is_not_taken_for_data(capsys, tmp_path):
    words(capsys, "demo", "--out", tmp_path / "report.xlsx")
    status, _, error = run(capsys, "forecast", tmp_path / "report.xlsx")
    assert status == 2
    assert "holds the results of a forecast" in error


def test_a_trial_whose_centres_have_all_closed_says_so():
    model = rx.fit(rx.Trial.from_counts([4, 9], 100, closes_in=0))
    assert model.total_by(365).interval() == (13, 13)
    assert "Every centre has closed" in model.warnings[0]
