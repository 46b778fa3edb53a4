"""The outlook's engine. tests/r repeats its formulas in R, and benchmarks/ has the large runs."""

import math
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import recruitxl as rx
from benchmarks import families, sense, trials, yardsticks
from benchmarks.scoring import VIEWS, cases, mark, mean, method
from recruitxl.analysis.planning import Delay, Prior, evenly, plan, with_delay
from recruitxl.analysis.planning.scenarios import Scenario, forecasts
from tests.support import ROOT, real_trial

P = (0.005, 0.05, 0.25, 0.5, 0.75, 0.95, 0.995)
PRIOR = Prior.assume(1, low=0.7, high=1.4)


@st.composite
def models(draw):
    """Outlooks of young and old trials that slow or grow, in each view, some with a plan."""
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    size, days = draw(st.sampled_from([1, 2, 6, 40])), draw(st.sampled_from([10, 90, 700]))
    opened = np.append(0, random.integers(0, 1.5 * days, size - 1))
    growth = np.exp(draw(st.sampled_from([-4, 0, 4])) * np.linspace(-0.5, 0.5, days))
    rates = random.gamma(1, draw(st.sampled_from([0.01, 0.2, 3])), (size, 1))
    counts = random.poisson(rates * growth * (np.arange(days) >= opened[:, None]))
    counts[0, [0, -1]] += 1
    view = draw(st.sampled_from(VIEWS))
    trial = families.from_daily(counts, None if view == "log" else opened)
    trial = replace(
        trial, listed=view != "log", history=None if view == "totals" else trial.history
    )
    model = rx.outlook(trial, prior=draw(st.sampled_from([None, PRIOR])))
    return with_delay(model, draw(st.sampled_from([None, Delay(30, never=0.1)])))


def test_centre_totals_worked_by_hand():
    """One centre with 23 patients in 181 days, a year ahead, by the lines of docs/method.md."""
    unseen = math.exp(-4)
    seen = 0.95 * 23 / 181 * 365 * (1 - unseen)
    median = seen + 0.75 * 0.95 * 23 / 181 * 365 * unseen
    total = rx.outlook(rx.Trial.from_counts([23], [181])).total_by(365)
    for further in (0, 20, 46, 150):
        x = further + 2 / 3
        m = min(x, median)
        variance = 2 / (x + median) + 1 / (23 + 1) + (0.8 if x < median else 0.6) ** 2 * 0.15
        variance += 0.2**2 * math.sqrt(m / 23) + (max(m - seen, 0) / x) ** 2 / 2
        expected = stats.t.cdf(math.log(x / median) / math.sqrt(variance), 4)
        assert total.cdf(23 + further) == pytest.approx(expected, rel=1e-9)


@given(models())
def test_no_quantile_falls_with_a_later_deadline_or_lies_below_the_patients_in(model):
    rows = [model.total_by(h).quantiles(P) for h in (0, 0.5, 1, 9, 50, 51, 400, 3000, 30000)]
    assert (np.diff(rows, axis=0) >= 0).all()
    assert set(rows[0]) == {model.trial.total}


@given(models(), st.sampled_from([3, 60, 900]))
def test_no_quantile_falls_with_an_added_centre_or_a_higher_rate(model, horizon):
    added = [Scenario(add=n) for n in (1, 2, 30)]
    faster = [Scenario(rate_factor=factor) for factor in (1.01, 1.5, 9)]
    for changes in (added, faster):
        asked = forecasts(model, changes, by=horizon, target=None, level=0.9)
        rows = [one.model.total_by(horizon).quantiles(P) for _, one in asked]
        assert (np.diff(rows, axis=0) >= 0).all()


@given(models())
def test_no_quantile_falls_with_more_unlisted_centres(model):
    each = (rx.outlook(model.trial, prior=model.prior, more_centres=n) for n in (0, 1, 2, 50))
    assert (np.diff([one.total_by(200).quantiles(P) for one in each], axis=0) >= 0).all()


@given(models(), st.sampled_from([1, 7, 300]))
def test_totals_dates_and_chances_are_one_distribution(model, further):
    target = model.trial.total + further
    wait = model.time_to(target)
    for p in (0.05, 0.5, 0.8):
        if (time := wait.quantile(p)) < math.inf:
            assert 1 - model.total_by(time).cdf(target - 1) == pytest.approx(p)
            assert model.chance(target, time) == pytest.approx(p)


@given(models(), st.sampled_from([1 / 365.25, 1 / 7, 24]))
def test_the_unit_of_time_does_not_matter(model, unit):
    trial = model.trial
    one, other = (
        rx.outlook(
            rx.Trial.from_counts(trial.counted, trial.exposure * u, trial.opens_in * u),
            more_centres=3,
        ).chance(trial.counted.sum() + 20, 100 * u)
        for u in (1, unit)
    )
    assert one == pytest.approx(other, rel=1e-5)


@pytest.mark.parametrize(
    ("counts", "days"),
    [([[1] * 200], 200), ([[0] * 29 + [1]], 30), ([[1, 0] * 5, [0] * 9 + [1], [0] * 10], 10)],
    ids=["one centre", "one patient", "ten days old"],
)
def test_a_small_trial_expects_about_as_many_again_in_as_long_again(counts, days):
    trial = families.from_daily(np.array(counts), np.zeros(len(counts)))
    total, so_far = rx.outlook(trial).total_by(days), trial.total
    low, high = total.interval()
    assert so_far <= low < 2 * so_far < high <= 40 * so_far
    assert abs(total.median - 2 * so_far) <= 1 + 0.1 * so_far


def test_a_rate_that_rises_or_falls_inside_one_centre_is_carried_forward():
    def next_year(factor):
        counts = np.diff(np.round(np.cumsum(factor ** np.linspace(-1, 0, 366)) * 3)).astype(int)
        model = rx.outlook(families.from_daily(counts[None], np.zeros(1)))
        return (model.total_by(365).median - counts.sum()) / counts.sum()

    assert next_year(1 / 8) < 0.6 and next_year(8) > 2
    assert next_year(1) == pytest.approx(0.95, abs=0.02)


def test_an_empty_month_lifts_nothing_and_an_empty_year_ends_a_trial():
    behaved = sense.tally(100)
    assert behaved.month_lifts_nothing >= 95 and behaved.year_ends_it == 100
    assert behaved.month_noticed >= 95 and behaved.false_notice <= 2


def test_an_empty_month_does_not_discredit_a_smooth_decline():
    total = np.round(np.cumsum(8 * 0.2 ** np.linspace(0, 1, 500)))
    assert sense.judge(sense.Running(np.diff(total).astype(int)[None], np.zeros(1)))[0]


def test_closures_and_holds_count_in_full():
    trial = rx.Trial.from_counts([50, 50], 100)
    whole = rx.outlook(trial).total_by(200).median - 100
    closed = rx.outlook(rx.Trial.from_counts([50, 50], 100, closes_in=[0, np.inf]))
    assert closed.total_by(200).median - 100 == pytest.approx(whole / 2, abs=1)
    dated = replace(trial, census=date(2026, 6, 30))
    hold = rx.TimeCurve(calendar=[("2026-07-01", "2026-07-31", 0)])
    assert rx.outlook(dated, curve=hold).total_by(231).median - 100 == whole


def test_a_log_alone_assumes_that_centres_go_on_opening():
    """One opens every tenth day, so in another 1,000 days about 2∫exp(-2x)dx of 100 would."""
    days = [date(2020, 1, 1) + timedelta(10 * (place // 2) + place % 2) for place in range(200)]
    log = {"centre": [f"C{place // 2}" for place in range(200)], "date": days}
    listed = {"centre": log["centre"][::2], "opened": days[::2]}
    assert rx.outlook(rx.read(log)).unlisted_centres == pytest.approx(84, abs=2)
    assert rx.outlook(rx.read(log, listed)).unlisted_centres == 0
    assert rx.fit(rx.read(log)).unlisted_centres == 0


@pytest.mark.parametrize("centres", [1, 2, 5, 40, 200])
@pytest.mark.parametrize("delay", [None, Delay(45, never=0.1)])
def test_a_plan_is_near_that_of_bayes_and_wider(centres, delay):
    openings = evenly(centres, "2026-01-05", "2026-10-26")
    bayes, drift = (
        plan(openings, PRIOR, method=name, delay=delay).total_by("2027-12-31")
        for name in ("bayes", "drift")
    )
    assert bayes.quantile(0.35) < drift.median < bayes.quantile(0.65)
    assert np.ptp(drift.interval()) > 1.2 * np.ptp(bayes.interval())
    if centres >= 5:
        assert drift.median == pytest.approx(bayes.median, rel=0.06)
        assert drift.interval().low < bayes.interval().low


def test_the_forecast_moves_smoothly_from_plan_to_data():
    """Twenty centres bring half of what was planned: one patient every third day."""
    counts = np.zeros((20, 300), int)
    counts[np.arange(100) % 20, np.arange(2, 300, 3)] = 1
    medians = [
        rx.outlook(families.from_daily(counts[:, :day], np.zeros(20)), prior=PRIOR)
        .total_by(730 - day)
        .median
        for day in range(1, 301)
    ]
    planned = plan([date(2026, 1, 1)] * 20, PRIOR, method="drift").total_by(730).median
    medians.insert(0, planned)
    assert medians[-1] == pytest.approx(730 / 3, rel=0.1)
    assert np.abs(np.diff(np.log(medians))).max() < 0.06


@pytest.mark.parametrize("design", list(families.STEADY)[:3])
def test_steady_trials_are_covered_at_a_fair_price(design):
    found = [case for seed in range(10) for case in cases(families.steady(design, seed), "listed")]
    ours, peer = (mark(found, method(name), "total") for name in ("drift", "adjusted"))
    assert ours.in90 >= 0.88 and 0.85 < ours.bias < 1.15 and ours.score <= 1.6 * peer.score


@pytest.mark.parametrize("view", VIEWS)
def test_real_trials_are_covered_and_scored_within_4_percent_of_the_yardstick(view):
    logs = trials.real(real_trial("ist.csv").parent).values()
    found = [cases(log, view) for log in logs]
    ours, peer = (
        mean(mark(some, one, "total") for some in found)
        for one in (method("drift"), yardsticks.Pace)
    )
    assert ours.score <= 1.04 * peer.score
    assert 0.85 <= ours.in90 <= 0.95 and 0.4 <= ours.in50 <= 0.6 and 0.8 <= ours.bias <= 1.25


@pytest.mark.parametrize("view", ["log", "listed"])
def test_real_finishes_are_covered_and_not_forecast_too_early(view):
    logs = trials.real(real_trial("ist.csv").parent).values()
    ours = mean(mark(cases(log, view), method("drift"), "finish") for log in logs)
    assert ours.in90 >= 0.85 and ours.by75 >= 0.62


def test_the_engine_is_small_enough_to_check():
    assert len((ROOT / "recruitxl/model/methods/drift.py").read_text("utf-8").splitlines()) < 300
