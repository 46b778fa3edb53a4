import json

import numpy as np
import pytest

import recruitxl as rx
from benchmarks import accuracy, families
from recruitxl.analysis import trend
from tests.support import REFERENCE, run

MONTHS = [f"2026-{month:02}" for month in range(1, 7)]


def flagged(trial, **options):
    return {one.name for one in rx.check(trial, **options).findings if one.flagged}


def monthly(counts, opened="2026-01-01"):
    names = [f"C{place}" for place in range(len(counts))]
    table = {
        "centre": np.repeat(names, 6).tolist(),
        "month": MONTHS * len(names),
        "recruited": np.ravel(counts).tolist(),
    }
    return rx.read(table, {"centre": names, "opened": [opened] * len(names)})


def test_the_published_p_values():
    assert trend.compare(60, 40).slowing == pytest.approx(0.0223874, abs=1e-7)
    assert trend.compare(40, 60).speeding == pytest.approx(0.0223874, abs=1e-7)
    assert trend.compare(1, 0).slowing == pytest.approx(0.12, abs=0.001)


def test_steady_trials_are_rejected_at_the_stated_rate():
    assert all(0.03 <= rate <= 0.07 for rate in accuracy.false_alarms(1500))


def test_monthly_counts_keep_the_stated_rate():
    random = np.random.default_rng(0)
    days = np.array([0, 0, 0, 15, 31, 30])
    trials = (monthly(random.poisson(0.2 * days, (12, 6)), "2026-04-16") for _ in range(2500))
    slowing = [trend.halves(t, rx.fit(t).steady.clock).slowing < 0.05 for t in trials]
    assert 0.03 <= np.mean(slowing) <= 0.07


def test_each_departure_is_named():
    assert flagged(families.simulate("ageing", 4)) >= {"slowing", "age"}
    assert flagged(families.simulate("rising", 4)) >= {"speeding"}
    two_kinds = rx.Trial.from_counts([10] * 60 + [100] * 60, [100] * 120)
    assert flagged(two_kinds) == {"gamma"}


def test_a_pause_is_named_until_a_curve_explains_it():
    trial = monthly([[9, 7, 0, 0, 0, 12], [3, 4, 0, 0, 0, 5]])
    assert any("March 2026, April 2026 and May 2026" in text for text in rx.fit(trial).warnings)
    assert "pauses" in flagged(trial)
    assert flagged(trial, curve=rx.TimeCurve([("2026-03-01", "2026-05-31", 0)])) == {"centres"}


def test_the_rate_by_age_recovers_a_known_curve():
    rate = np.where(np.arange(400) < 100, 0.3, 0.1)
    trial = families.from_daily(np.random.default_rng(0).poisson(rate, (200, 400)), np.zeros(200))
    ages = rx.check(trial).by_age
    assert ages.recruited.sum() == pytest.approx(trial.total)
    assert ages.rate[[0, -1]] == pytest.approx(np.array([0.3, 0.1]) * 30.4375, rel=0.07)


def test_the_command_on_centre_totals(capsys, tmp_path):
    arguments = ("check", REFERENCE / "staggered.csv", "--census", "2026-06-30")
    status, printed, _ = run(capsys, *arguments, "--plot", tmp_path / "check.svg")
    assert status == 0
    assert "Slowing down (not tested)" in printed
    assert "<svg" in (tmp_path / "check.svg").read_text()
    found = json.loads(run(capsys, *arguments, "--json")[1])
    assert [one["flagged"] for one in found["findings"]] == [None] * 4 + [False] * 2


def test_two_early_patients_are_no_trend():
    assert "slowing" not in flagged(monthly([[2, 0, 0, 0, 0, 0]]))
