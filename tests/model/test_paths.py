"""Simulated paths have the forecast's quantiles at each date, and hang together as arrivals do."""

from datetime import date

import numpy as np
import pytest

import recruitxl as rx
from tests.support import REFERENCE

TRIAL = rx.read(REFERENCE / "planned_openings.csv", census="2026-06-30")
CAPPED = rx.Trial.from_counts([9, 1, 20], 90, cap=[12, None, 30], census="2026-06-30")


@pytest.mark.parametrize("trial", [TRIAL, CAPPED], ids=["plain", "capped"])
@pytest.mark.parametrize("method", ["plugin", "adjusted", "bayes", "drift"])
def test_paths_never_fall_and_have_the_forecasts_quantiles(trial, method):
    model = rx.fit(trial, method)
    drawn = model.simulate([0, 1, 30, 31, 200], paths=400)
    assert (np.diff(drawn.totals) >= 0).all() and (drawn.totals[:, 0] == trial.total).all()
    for time, totals in zip(drawn.times, np.sort(drawn.totals.T), strict=True):
        for place in (20, 100, 200, 300, 380):
            assert totals[place - 1] <= model.total_by(time).quantile(place / 400) <= totals[place]


def test_dates_are_correlated_as_in_a_plain_simulation_of_the_centres():
    model, random = rx.fit(TRIAL, "plugin"), np.random.default_rng(1)
    shape, rate = model.alpha + TRIAL.recruited, model.beta + TRIAL.exposure
    times = np.array([0, 7, 30, 180, 365])
    time_open = np.clip(times[:, None], TRIAL.opens_in, TRIAL.closes_in)
    rates = random.gamma(shape, 1 / rate, (20_000, len(TRIAL)))
    plain = random.poisson(rates @ np.diff(time_open, axis=0).T).cumsum(axis=1)
    drawn = model.simulate(times[1:], paths=5000).totals
    assert np.corrcoef(drawn.T) == pytest.approx(np.corrcoef(plain.T), abs=0.04)
    assert np.diff(drawn).std(axis=0) == pytest.approx(np.diff(plain).std(axis=0), rel=0.06)


def test_a_seed_fixes_the_paths_and_one_date_brings_the_month_ends_before_it():
    model = rx.outlook(TRIAL)
    one, same, other = (model.simulate("2026-09-15", 50, seed) for seed in (7, 7, 8))
    assert (one.totals == same.totals).all() and (one.totals != other.totals).any()
    assert one.dates == (date(2026, 7, 31), date(2026, 8, 31), date(2026, 9, 15))
    frame = one.to_frame()
    assert list(frame) == ["path", "by", "horizon", "total"]
    assert frame[frame.path == 2].total.tolist() == one.totals[1].tolist()
    undated = rx.fit(rx.Trial.from_counts([23], [6])).simulate(24, 5)
    assert undated.dates is None and undated.times.tolist() == list(range(2, 25, 2))


@pytest.mark.parametrize(
    "by, paths, seed, words",
    [
        ([30, 10], 5, 0, "in order"),
        ([], 5, 0, "at least one"),
        ("2020-01-01", 5, 0, "before the census"),
        (30, 0, 0, "number of paths is 0"),
        (30, 5, -1, "seed is -1"),
        (3000, 10**6, 0, "fewer"),
    ],
)
def test_what_cannot_be_simulated_is_refused(by, paths, seed, words):
    with pytest.raises(rx.InputError, match=words):
        rx.fit(TRIAL).simulate(by, paths, seed)
