"""Late openings: their moments, overdue centres, and the fit to planned and actual dates."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import recruitxl as rx
from recruitxl.analysis.planning import Delay, centres, with_delay
from tests.planning import simulate


def with_waiting_centre(due):
    """Two open centres, and one that is not open and is or was due at this time."""
    trial = rx.Trial.from_counts([10, 30, 0], [100, 100, 0])
    start = np.array([-100, -100, due if due >= 0 else np.inf])
    return replace(trial, start=start, planned=np.array([-100.0, -100, due]))


def seen(planned, late):
    """Centres with these delays in whole days, as known at time 0."""
    start = planned + np.rint(late)
    trial = rx.Trial.from_counts(np.zeros(len(planned)), 0)
    waiting = np.where(planned < 0, np.inf, planned)
    return replace(trial, start=np.where(start < 0, start, waiting), planned=planned)


@pytest.mark.parametrize("due", [0, 50, -1, -120])
@pytest.mark.parametrize(("mean", "sd", "never"), [(60, 40, 0), (60, 90, 0.2), (150, 50, 0.1)])
def test_the_moments_match_integration(due, mean, sd, never):
    model = rx.fit(with_waiting_centre(due), "plugin", alpha=2, beta=10)
    law = with_delay(model, Delay(mean, sd=sd, never=never)).total_by(300).law
    gamma, late = stats.gamma((mean / sd) ** 2, scale=sd**2 / mean), max(-due, 0)
    waiting = never + (1 - never) * gamma.sf(late)
    w, w_square = (
        (1 - never)
        * gamma.expect(lambda d, k=k: (300 - due - d) ** k, lb=late, ub=300 - due)
        / waiting
        for k in (1, 2)
    )
    rate, rate_variance = 2 / 10, 2 / 100
    variance = w * w * rate_variance + (w_square - w * w) * (rate_variance + rate**2)
    assert law.mean - 300 * 44 / 110 == pytest.approx(w * rate, rel=0.005)
    assert law.variance - 300**2 * 44 / 110**2 == pytest.approx(variance, rel=0.01)


@pytest.mark.parametrize("method", ["adjusted", "bayes", "drift"])
def test_an_overdue_centre_is_never_taken_to_be_open(method):
    def further(model):
        (row,) = (row for row in centres(model, by=100) if row.status == "overdue")
        assert row.days_open == 0
        return row.further

    model = rx.fit(with_waiting_centre(-90), method)
    opening_now = centres(rx.fit(with_waiting_centre(0), method), by=100)[-1].further
    assert further(model) == further(with_delay(model, None)) == 0
    assert 0 < further(with_delay(model, Delay(60))) < 0.6 * opening_now
    for short in (Delay(0), Delay(30, sd=0), Delay(10, sd=3), Delay(0, never=0.1)):
        assert further(with_delay(model, short)) == 0
        assert "too short to explain 1 overdue centre" in with_delay(model, short).warnings[-1]


def test_a_fixed_delay_moves_the_date_and_a_second_delay_replaces_the_first():
    late = with_delay(with_delay(rx.fit(with_waiting_centre(20)), Delay(99)), Delay(30, sd=0))
    assert late.chance(150, 200) == pytest.approx(rx.fit(with_waiting_centre(50)).chance(150, 200))


def test_a_delay_changes_nothing_once_every_centre_is_open():
    model = rx.fit(rx.Trial.from_counts([10, 30], [100, 100]))
    assert with_delay(model, Delay(60, never=0.5)).chance(120, 200) == model.chance(120, 200)


@pytest.mark.parametrize("truth", [(60, 45, 0.0), (90, 60, 0.2), (20, 40, 0.1)])
def test_the_fit_recovers_a_delay_from_censored_openings(truth):
    rng = np.random.default_rng(0)
    planned = rng.integers(-400, 100, 3000).astype(float)
    found = Delay.from_trial(seen(planned, simulate.delays(rng, 3000, *truth)))
    assert (found.mean, found.sd) == pytest.approx(truth[:2], rel=0.1)
    assert found.never == pytest.approx(truth[2], abs=0.02)


def test_the_fit_matches_scipy_where_every_centre_will_open():
    planned = np.array([-300.0, -280, -250, -200, -180, -150, -120, -100, -30, -20, 10])
    late = np.array([40.0, 95, 20, 61, 130, 33, 72, 18, 999, 999, 999])
    data = stats.CensoredData(interval=late[:8, None] + [-0.5, 0.5], right=[29.5, 19.5])
    shape, _, scale = stats.gamma.fit(data, floc=0)
    found = Delay.from_trial(seen(planned, late))
    expected = (shape * scale, shape**0.5 * scale, 0)
    assert (found.mean, found.sd, found.never) == pytest.approx(expected, rel=1e-3)
    assert "8 openings and 2 overdue centres" in found.warnings[0]


def test_the_fit_copes_with_centres_that_are_on_time_early_or_all_equally_late():
    planned = np.arange(-400.0, -100, 30)
    assert Delay.from_trial(seen(planned, np.tile([0, -5], 5))) == Delay(0)
    assert Delay.from_trial(seen(planned, np.full(10, 14))) == Delay(14, sd=0)
    lost = Delay.from_trial(seen(planned, np.array([0] * 8 + [np.inf] * 2)))
    assert lost.mean < 1
    assert lost.never == pytest.approx(0.2, abs=0.01)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: Delay(-5), "The mean delay is -5"),
        (lambda: Delay(0, sd=10), "mean delay is 0 but its sd is 10"),
        (lambda: Delay(30, never=10), "for 10%, give 0.1"),
        (lambda: Delay.from_trial(rx.Trial.from_counts([1], [9])), "planned opening dates"),
        (lambda: Delay.from_trial(with_waiting_centre(5)), "needs 5 centres .* there are 2"),
        (lambda: with_delay(rx.fit(with_waiting_centre(5)), 30), r"such as Delay\(30\)"),
    ],
)
def test_an_impossible_delay_is_named(attempt, message):
    with pytest.raises(rx.InputError, match=message):
        attempt()
