import json
from datetime import date, timedelta

import pytest

import recruitxl as rx
from tests.support import REFERENCE, real_trial, run

DATA = REFERENCE.parent
LOG, CENTRES = DATA / "simulated_patients.csv", DATA / "simulated_centres.csv"


@pytest.mark.parametrize(
    ("name", "plugin", "adjusted"), [("ist.csv", 0, 0), ("cgd.csv", 6, 9), ("rhdnase.csv", 2, 2)]
)
def test_independently_measured_coverage_of_real_trials(name, plugin, adjusted):
    found = rx.backtest(rx.read(real_trial(name)), methods=["plugin", "adjusted"])
    assert [round(15 * score.coverage) for score in found.scores.values()] == [plugin, adjusted]


def test_each_forecast_is_that_of_the_file_cut_at_its_census():
    rows = [line.split(",") for line in LOG.read_text().split()[1:]]
    for one in rx.backtest(rx.read(LOG), methods=["adjusted", "drift"]).forecasts:
        known = [row for row in rows if row[1] <= str(one.census)]
        centres, days = zip(*known, strict=True)
        trial = rx.read({"centre": centres, "date": days}, census=one.census)
        model = rx.fit(trial, one.method, more_centres=0)
        assert model.total_by(one.by).interval() == (one.low, one.high)
        assert one.actual == sum(c in centres and day <= str(one.by) for c, day in rows)


@pytest.mark.parametrize("centres", [None, CENTRES], ids=["a log alone", "with a list"])
def test_the_whole_trial_is_forecast_as_it_would_have_been_at_each_census(centres):
    days = sorted(date.fromisoformat(line.split(",")[1]) for line in LOG.read_text().split()[1:])
    found = rx.backtest(rx.read(LOG, centres), methods="plugin").whole_forecasts
    outlook = [one for one in found if one.method == "drift"]
    assert [one.question for one in outlook] == ["total", "date"] * 15
    for one in outlook:
        model = rx.outlook(rx.read(LOG, centres, one.census))
        then, total = (sum(day <= last for day in days) for last in (one.census, one.by))
        if one.question == "total":
            expected = [n - then for n in (*model.total_by(one.by).interval(), total)]
        else:
            ends = (*model.time_to(total).date_interval(), days[total - 1])
            expected = [(day - one.census).days for day in ends]
        assert [one.low, one.high, one.actual] == expected


def test_a_straight_line_is_right_for_one_patient_a_day():
    days = [date(2026, 1, 1) + timedelta(day) for day in range(100)]
    found = rx.backtest(rx.read({"centre": ["A"] * 100, "date": days}))
    lines = [one for one in found.whole_trial if one.method == "line"]
    assert lines == [("total", "line", 15, 1, 0, 1), ("date", "line", 15, 1, 0, 1)]


def test_the_censuses_and_horizons():
    days = [date(2026, 1, 1) + timedelta(day) for day in range(100)]
    found = rx.backtest(rx.read({"centre": ["A"] * 100, "date": days}), methods=["plugin"])
    assert [row.recruited for row in found.forecasts[::3]] == [10, 20, 30, 45, 60]
    assert [row.actual for row in found.forecasts[:3]] == [30, 50, 90]
    assert found.scores["plugin"].bias == 1


DAILY = {"centre": ["A"] * 100, "date": [date(2026, 1, 1) + timedelta(day) for day in range(100)]}


def finishes(trial, method="drift", **given):
    forecasts = rx.backtest(trial, methods="plugin", **given).whole_forecasts
    return [one for one in forecasts if one[:2] == ("finish", method)]


def test_the_finish_is_forecast_as_it_would_have_been_at_each_census():
    forecasts = finishes(rx.read(DAILY), target=80)
    assert [one.actual for one in forecasts] == [56, 44, 32, 20, 8]
    for one in forecasts:
        wait = rx.outlook(rx.read(DAILY, census=one.census)).time_to(80)
        assert one.by == DAILY["date"][79]
        assert [one.low, one.high] == [(day - one.census).days for day in wait.date_interval()]


def test_a_trial_has_a_finish_once_it_reaches_its_target_or_closes():
    assert finishes(rx.read(DAILY)) == finishes(rx.read(DAILY), target=101) == []
    listed = {"centre": ["A"], "opened": DAILY["date"][:1]}
    closed = finishes(rx.read(DAILY, listed | {"closed": DAILY["date"][-1:]}))
    # The closing must not tell the forecast when the trial ended.
    assert closed == finishes(rx.read(DAILY, listed), target=98) != []


def test_a_finish_is_placed_within_its_month():
    months = [f"2025-{month:02}" for month in range(1, 12)]
    counts = {"centre": ["A"] * 11, "month": months, "recruited": [30] * 11}
    trial = rx.read(counts, census="2025-11-30", cumulative=False)
    assert {one.by for one in finishes(trial, target=310)} == {date(2025, 11, 10)}


def test_every_face_scores_the_finish(capsys, tmp_path):
    _, printed, _ = run(capsys, "backtest", LOG, "--target", 180, "--plot", tmp_path / "b.png")
    assert "of 5 finishing dates" in " ".join(printed.split()) and "The finish" in printed
    assert "finish" in rx.ask(LOG, target=180)["backtest"].columns["question"]


def test_the_command(capsys, tmp_path):
    status, printed, _ = run(capsys, "backtest", LOG, "--centres", CENTRES, "--json")
    assert status == 0
    assert list(json.loads(printed)["scores"]) == ["plugin", "adjusted", "bayes", "drift"]
    _, printed, _ = run(capsys, "backtest", LOG, "--plot", tmp_path / "b.png")
    assert printed.startswith("On this trial's own past, the outlook's 90% range held")
    assert printed.index("Straight line") < printed.index("For the statistician")
    assert (tmp_path / "b.png").read_bytes().startswith(b"\x89PNG")


def test_a_centre_table_is_refused(capsys):
    status, _, error = run(
        capsys, "backtest", REFERENCE / "staggered.csv", "--census", "2026-06-30"
    )
    assert status == 2
    assert "patient log" in error
