"""Each centre's rate, its flags and the funnel."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import recruitxl as rx
from recruitxl.analysis.planning import Prior, centres
from recruitxl.analysis.planning.centre_performance import funnel
from tests.planning import simulate
from tests.planning.simulate import MONTH


@pytest.mark.parametrize(
    ("size", "monthly", "days", "alpha"),
    [(40, 1.0, 365, 2), (12, 8.0, 700, 2), (100, 0.3, 365, 1), (40, 3.0, 500, 1e9)],
)
def test_at_most_one_average_centre_in_twenty_is_flagged(size, monthly, days, alpha):
    rng = np.random.default_rng(size)
    flags, average = [], size if alpha > 1e6 else size // 4
    for _ in range(1200 // average if size > 20 else 200):
        rate = rng.gamma(alpha, monthly / MONTH / alpha, size)
        rate[:average] = monthly / MONTH
        trial = simulate.running_trial(rng, rate, -rng.integers(30, days, size))
        # Flags are the same under every method, and this one is the quickest.
        rows = centres(rx.fit(trial, "plugin"))
        flags += [bool(row.flag) for row in rows if int(row.name) < average]
    print(f"flagged {np.mean(flags):.1%} of {len(flags)}")
    assert np.mean(flags) <= 0.05


def test_rate_intervals_hold_the_true_rates():
    rng = np.random.default_rng(0)
    held = []
    for alpha in [1, 2, 4, 10] * 50:
        rate, exposure = rng.gamma(alpha, 1 / alpha / MONTH, 25), rng.integers(30, 300, 25)
        trial = rx.Trial.from_counts(rng.poisson(rate * exposure), exposure, names=range(25))
        rows = centres(rx.fit(trial))
        held += [row.rate_low <= MONTH * rate[int(row.name)] <= row.rate_high for row in rows]
    print(f"held {np.mean(held):.1%}")
    assert 0.87 <= np.mean(held) <= 0.93


def test_plugin_rates_are_the_gamma_posterior():
    trial = rx.Trial.from_counts([3, 12], [100, 150], closes_in=[50, np.inf])
    rows = centres(rx.fit(trial, "plugin", alpha=2, beta=40), by=200, level=0.8)
    for row, n, t, w in zip(rows, (3, 12), (100, 150), (50, 200), strict=True):
        law = stats.gamma(2 + n, scale=MONTH / (40 + t))
        assert row[4:8] == pytest.approx((law.mean(), *law.interval(0.8), law.mean() * w / MONTH))


def test_centres_that_look_alike_keep_an_interval():
    model = rx.fit(rx.Trial.from_counts([10] * 8, 200))
    assert model.alpha == np.inf
    assert all(row.rate_low < 0.9 * row.rate < row.rate_high / 1.1 for row in centres(model))


@pytest.mark.parametrize("method", ["adjusted", "bayes", "drift"])
def test_a_planned_centre_judged_from_two_has_a_sane_rate_and_a_wide_interval(method):
    row = centres(rx.fit(rx.Trial.from_counts([9, 2, 0], [100, 80, 0]), method))[-1]
    assert row.status == "planned"
    assert 0 < row.rate_low < 0.5 < row.rate < 3 < row.rate_high < 30
    assert row.further < 40


@pytest.fixture(scope="module")
def troubled():
    """Centre 0 is slow, 1 stopped 100 days ago, 2 is slow but closed, 3 overdue and 4 planned."""
    rng = np.random.default_rng(3)
    rate, start = np.full(20, 0.15), np.full(20, -400.0)
    rate[:3], start[3:5] = (0.04, 0.22, 0.01), (np.inf, 30)
    trial = simulate.running_trial(rng, rate, start)
    history = trial.history.where((trial.history.centre != 1) | (trial.history.end < -100))
    recruited = np.bincount(history.centre, minlength=20)
    end = np.where(np.arange(20) == 2, 0.0, np.inf)
    planned = np.where(np.isinf(start), -50, start)
    return replace(trial, history=history, recruited=recruited, end=end, planned=planned)


@pytest.mark.parametrize("method", ["plugin", "adjusted", "bayes", "drift"])
def test_centres_in_trouble_come_first(troubled, method):
    rows = centres(rx.fit(troubled, method))
    found = [(row.name, row.flag or row.status) for row in rows]
    assert found[:3] == [("0", "behind"), ("1", "silent"), ("3", "overdue")]
    assert found[-2:] == [("4", "planned"), ("2", "closed")]
    assert 100 < rows[1].days_silent < 120
    assert rows[-1].further == 0


def test_a_busy_centre_gone_silent_comes_before_one_that_is_a_little_behind():
    rate = np.array([0.1, 1.0, *[0.2] * 30])
    trial = simulate.running_trial(np.random.default_rng(5), rate, np.full(32, -300.0))
    history = trial.history.where((trial.history.centre != 1) | (trial.history.end < -150))
    trial = replace(trial, history=history, recruited=np.bincount(history.centre))
    first, second, *_ = centres(rx.fit(trial))
    assert (first.name, first.flag, second.name) == ("1", "silent", "0")
    assert first.shortfall < 0 < second.shortfall


def test_a_hopeful_plan_does_not_put_every_centre_behind():
    hopeful = Prior.assume(10, low=9, high=11, spread=0.1)
    rows = centres(rx.fit(rx.Trial.from_counts([10] * 8, 200), "bayes", prior=hopeful))
    assert [row.flag for row in rows] == [""] * 8


def test_silence_is_unknown_in_a_centre_table_unless_nobody_was_recruited():
    rows = centres(rx.fit(rx.Trial.from_counts([0, *[20] * 60], 200)))
    assert (rows[0].days_silent, rows[0].flag) == (200, "behind and silent")
    assert rows[1].days_silent is None


def test_a_hold_is_not_silence(troubled):
    held = replace(
        troubled,
        start=troubled.start - 200,
        history=replace(
            troubled.history, start=troubled.history.start - 200, end=troubled.history.end - 200
        ),
    )

    def silent(curve):
        return {row.name for row in centres(rx.fit(held, curve=curve)) if "silent" in row.flag}

    assert len(silent(None)) > 15
    assert silent(rx.TimeCurve(calendar=[(-200, 0, 0)])) == {"1"}


def test_the_centres_below_the_funnel_are_those_flagged_as_behind():
    rng = np.random.default_rng(4)
    rate = rng.gamma(1.5, 0.05, 60)
    model = rx.fit(simulate.running_trial(rng, rate, -rng.integers(30, 400, 60)))
    numbers = funnel(model)
    below = numbers.rate < numbers.low[np.searchsorted(numbers.limit_months, numbers.months)]
    behind = {row.name for row in centres(model) if "behind" in row.flag}
    assert set(np.array(numbers.names)[below]) == behind != set()
    assert numbers.mean_rate == pytest.approx(MONTH * model.mean_rate, rel=0.02)


@pytest.mark.parametrize("method", ["adjusted", "bayes"])
def test_a_lone_centre_is_the_trials_mean(method):
    model = rx.fit(rx.Trial.from_counts([12, 0], [304.375, 0], [0, 30]), method)
    assert funnel(model).mean_rate == pytest.approx(1.2)
    assert [centre.rate for centre in centres(model)] == pytest.approx([1.2, 1.2])
