"""Bad input, and questions whose answer is "already" or "never"."""

import math
from datetime import date

import pytest
from scipy import stats
from scipy.optimize import brentq

import recruitxl as rx
from recruitxl.model.fitting import METHODS
from recruitxl.model.optimise import root

TRIAL = rx.Trial.from_counts([4, 0, 9], [120, 45, 200], census="2026-06-30")


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        (([4, -1], [9, 9]), "Centre 2: recruited is -1"),
        (([4, 1.5], [9, 9]), "Centre 2: recruited is 1.5. Give a whole number"),
        (([4, 2], [9, 0]), "Centre 2: recruited is 2. Its exposure is 0"),
        (([4, math.nan], [9, 9]), "Centre 2: recruited is nan"),
        (([4, 1], [math.inf, 9]), "Centre 1: exposure is inf"),
        (([4, 1], [9]), "exposure has 1 entries for 2 centres"),
        (([4, "many"], [9, 9]), "recruited must hold only numbers"),
        (([], []), "one number for each centre"),
        (([4, 0], [9, 9], [0, 5]), "Centre 2: opens_in is 5"),
        (([4, 0], [9, 0], [0, 5], [9, 2]), "cannot close before it opens"),
    ],
)
def test_bad_columns(columns, message):
    with pytest.raises(rx.InputError, match=message):
        rx.Trial.from_counts(*columns)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda m: m.total_by(9).interval(90), "The level is 90.*give 0.9"),
        (lambda m: m.time_to(20).interval(1), "between 0 and 1"),
        (lambda m: m.total_by(9).quantile(math.nan), "finite"),
        (lambda m: m.total_by("2026-06-29"), r"\(2026-06-29\) is before the census \(2026-06-30\)"),
        (lambda m: m.chance(20, -1), "before the census"),
        (lambda m: m.total_by("30/06/2027"), "not a date"),
        (lambda m: m.time_to(20.5), "whole number"),
        (lambda m: rx.fit(m.trial, "best"), "plugin, adjusted, bayes, drift"),
        (lambda m: rx.fit(m.trial, alpha=2), "together"),
        (lambda m: rx.fit([1, 2]), "needs a Trial"),
        (lambda m: rx.fit(rx.Trial.from_counts([1], [2])).total_by("2027-01-01"), "no census"),
    ],
)
def test_bad_questions(ask, message):
    with pytest.raises(rx.InputError, match=message):
        ask(rx.fit(TRIAL))


@pytest.mark.parametrize("method", METHODS)
def test_no_recruits_points_to_a_prior(method):
    with pytest.raises(rx.NoRecruitsError, match="prior"):
        rx.fit(rx.Trial.from_counts([0, 0], [10, 20]), method)


@pytest.mark.parametrize("method", METHODS)
def test_a_target_already_reached(method):
    model = rx.fit(TRIAL, method)
    assert model.time_to(13).interval() == (0, 0)
    assert model.time_to(5).median_date == date(2026, 6, 30)
    assert (model.chance(13, 0), model.chance(14, 0)) == (1, 0)


def test_a_target_that_closing_centres_may_never_reach():
    trial = rx.Trial.from_counts([10], [100], closes_in=[100], census="2026-06-30")
    wait = rx.fit(trial, "plugin").time_to(22)
    assert wait.chance_ever == pytest.approx(stats.poisson(10).sf(11))
    assert wait.quantile(0.05) == pytest.approx(stats.gamma(12, scale=10).ppf(0.05))
    assert (wait.median, wait.date_interval().high) == (math.inf, None)


@pytest.mark.parametrize("method", METHODS)
def test_every_centre_has_closed(method):
    model = rx.fit(rx.Trial.from_counts([10, 3], [100, 50], closes_in=0), method)
    assert model.total_by(100).interval() == (13, 13)
    assert (model.time_to(14).chance_ever, model.time_to(14).quantile(0.01)) == (0, math.inf)


def test_few_open_and_many_planned_is_warned_of():
    trial = rx.Trial.from_counts([9, 0] + [0] * 8, [90, 50] + [0] * 8, [0, 0] + [30] * 8)
    assert any("8 planned centres" in warning for warning in rx.fit(trial).warnings)
    assert not rx.fit(trial, "bayes").warnings


@pytest.mark.parametrize(
    "function",
    [
        lambda x: x**9 - 0.3,
        lambda x: math.atan(1e4 * (x - 0.7)),
        lambda x: min(max(500 * (x - 1.9), -50), 50),
        lambda x: math.log(x) + 2 if x else -math.inf,
        lambda x: float(x > 0.4) - 0.5,
    ],
)
def test_a_root_is_scipys_in_no_more_steps_than_bisection_takes(function):
    tried = []
    ours = root(lambda x: tried.append(x) or function(x), 0, 2, 1e-12)
    assert ours == pytest.approx(brentq(function, 1e-300, 2, xtol=1e-13), abs=3e-12)
    assert len(tried) <= 43
