"""Forecasts with groups and caps, against closed forms and simulation."""

import subprocess
import sys
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from scipy import stats

import recruitxl as rx
from benchmarks.groups import simulate, specification, study
from recruitxl import planning
from recruitxl.model.fitting import METHODS
from recruitxl.model.groups.paces import GROUP_SPREAD
from recruitxl.reading import load

COUNTS, DAYS = [14, 3, 27, 9, 0, 11], [200, 120, 260, 200, 30, 90]


@pytest.mark.parametrize("method", METHODS)
def test_one_group_and_caps_out_of_reach_change_nothing(method):
    def answers(**more):
        model = rx.fit(rx.Trial.from_counts(COUNTS, DAYS, **more), method)
        total, wait = model.total_by(300), model.time_to(150)
        return total.interval(), total.cdf(170), wait.interval(), model.chance(150, 200)

    assert answers(group=["UK"] * 6) == answers(cap=[None] * 6) == answers()
    assert answers(cap=[10**7] * 6) == answers()


def test_a_plain_forecast_loads_none_of_it():
    code = (
        "import sys, recruitxl as rx; rx.outlook(rx.Trial.from_counts([4, 9], 90)).time_to(30);"
        "print([name for name in sys.modules if 'groups' in name])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_groups_that_do_not_differ_give_the_plain_plug_in_forecast():
    plain = rx.fit(rx.Trial.from_counts(COUNTS * 2, DAYS * 2), "plugin")
    trial = rx.Trial.from_counts(COUNTS * 2, DAYS * 2, group=["A"] * 6 + ["B"] * 6)
    grouped = rx.fit(trial, "plugin")
    assert grouped.group_fit.tau == 0 and grouped.group_fit.alpha == plain.alpha
    assert grouped.total_by(300).cdf(320) == plain.total_by(300).cdf(320)


def _cut(chances, room):
    return np.append(chances[:room], 1 - chances[:room].sum())


@pytest.mark.parametrize("horizon", [60, 300, 2000])
def test_caps_on_centres_and_groups_equal_a_direct_convolution(horizon):
    rooms, table = [9, 4, 20, 30, 12, 1], [rx.Group("A", cap=64 + 40), rx.Group("B")]
    trial = rx.Trial.from_counts(
        COUNTS * 2,
        DAYS * 2,
        group=["A"] * 6 + ["B"] * 6,
        groups=table,
        cap=[*np.add(COUNTS, rooms)] * 2,
    )
    model, one = rx.fit(trial, "plugin"), np.ones(1)
    for n, t, room in zip(COUNTS, DAYS, rooms, strict=True):
        law = stats.nbinom(model.alpha + n, (model.beta + t) / (model.beta + t + horizon))
        one = np.convolve(one, _cut(law.pmf(range(room)), room))
    expected = np.convolve(_cut(one, 40), one).cumsum()
    total = model.total_by(horizon)
    found = [total.cdf(trial.total + n) for n in range(len(expected))]
    # The method's own two-moment law is kept, and it differs a little from the exact one.
    assert found == pytest.approx(expected, abs=0.004)
    by_group = model.grouped.of_group(model.full_schedule, horizon, 1).probit_cdf(
        np.arange(len(one)) * 1.0
    )
    assert stats.norm.cdf(by_group) == pytest.approx(one.cumsum(), abs=0.006)


def test_a_very_large_group_is_cut_at_its_cap():
    table = [rx.Group("A", cap=70_000), rx.Group("B")]
    counts = [20_000, 15_000, 9_000, 30_000]
    trial = rx.Trial.from_counts(counts, 300, group=list("AABB"), groups=table)
    # Each group doubles, give or take the root of twice its count.
    a, b = np.random.default_rng(0).normal([[70_000], [78_000]], [[265], [279]], (2, 10**5))
    expected = np.quantile(np.minimum(a, 70_000) + b, [0.05, 0.95])
    assert rx.fit(trial).total_by(300).interval() == pytest.approx(expected, abs=15)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("groups", "opened"), [(1, 30), (3, 9), (12, 48)])
def test_the_total_is_within_two_points_of_the_specification(groups, opened, method):
    made, _ = simulate.trial(1, groups, opened=opened, planned=20, lopsided=True)
    caps = [(None, None), *study.CAPS.values()]
    assert study.gaps_to_specification(made, method, caps, 16_000).max() < 0.02


@pytest.mark.parametrize("method", METHODS)
def test_each_groups_total_and_each_caps_chance_match_the_specification(method):
    made, _ = simulate.trial(1, 3, opened=9, planned=20, lopsided=True)
    model = rx.fit(simulate.capped(made, groups=6), method)
    totals, caps = specification.totals(model, 365), planning.caps(model, by=365)
    for place, row in enumerate(planning.groups(model, by=365)):
        own = totals[:, place]
        for n, p in ((row.low, 0.05), (row.median, 0.5), (row.high, 0.95)):
            assert (own < n).mean() - 0.02 < p < (own <= n).mean() + 0.02
        (cap,) = [cap for cap in caps if cap.name == row.group]
        assert cap.chance == pytest.approx((own == row.cap).mean(), abs=0.02)
        if cap.days < 365:
            then = specification.totals(model, cap.days)[:, place]
            assert (then == row.cap).mean() == pytest.approx(0.5, abs=0.02)


@pytest.mark.parametrize("method", METHODS)
def test_the_last_open_group_has_the_trials_range(method):
    assert max(study.all_but_one_full(seed, method) for seed in range(8)) == 0


@pytest.mark.parametrize("method", ["adjusted", "drift"])
@pytest.mark.parametrize("kind", ["centres", "groups"])
def test_large_caps_that_add_up_to_the_target_keep_their_chance(kind, method):
    """Their counts are binned. Arrivals this many are as good as normal, so need no simulating."""
    counts, rng = [40_000, 60_000, 30_000, 70_000], np.random.default_rng(0)
    made = rx.Trial.from_counts(counts, 300, group=list("AABB"))
    rooms = np.array(counts) if kind == "centres" else 50_000
    model = rx.fit(simulate.capped(made, **{kind: rooms}), method)
    if method == "drift":
        expected = specification.outlook_patients(model, 301, rng, 40_000)
    else:
        expected = 301 / 300 * rng.gamma(counts, size=(40_000, 4))
    further = rng.poisson(expected)
    further = further if kind == "centres" else further.reshape(-1, 2, 2).sum(axis=2)
    totals = made.total + np.minimum(further, rooms * (1 + (kind == "groups"))).sum(axis=1)
    assert model.chance(400_000, 301) == pytest.approx((totals == 400_000).mean(), abs=0.02)
    assert study.gap(model.total_by(301), totals) < 0.02


@pytest.mark.parametrize("kind", ["centres", "groups"])
def test_large_caps_that_only_a_wild_pace_would_reach_leave_the_total_alone(kind):
    """The total is above each cap, so all are convolved, though bins would be too coarse."""
    made, _ = simulate.trial(0, 100, rate=0.1, opened=100)
    free, capped = (rx.outlook(one) for one in (made, simulate.capped(made, **{kind: 3000})))
    law, totals = capped.total_by(400).law.capped, free.total_by(400).quantile([0.1, 0.5, 0.9])
    assert stats.norm.cdf(law.probit_cdf(totals - 1.0 * made.total)) == pytest.approx(
        [0.1, 0.5, 0.9], abs=0.003
    )


def test_a_centres_chance_of_its_cap_is_negative_binomial():
    model = rx.fit(rx.Trial.from_counts(COUNTS, DAYS, cap=[30] + [None] * 5), "plugin")
    (cap,) = planning.caps(model, by=365)

    def chance(days):
        return stats.nbinom.sf(15, model.alpha + 14, (model.beta + 200) / (model.beta + 200 + days))

    assert cap.chance == pytest.approx(chance(365), abs=1e-9)
    assert chance(cap.days) == pytest.approx(0.5, abs=0.005)


def test_caps_hold_where_openings_slip():
    trial = rx.Trial.from_counts(
        [*COUNTS, 0, 0], [*DAYS, 0, 0], [0] * 6 + [20, 50], cap=[*np.add(COUNTS, 5), 12, 12]
    )
    model = planning.with_delay(rx.fit(trial, "plugin"), planning.Delay(90, never=0.3))
    rng, size = np.random.default_rng(3), (40_000, 8)
    late = np.where(rng.random(size) < 0.3, np.inf, rng.exponential(90, size))
    days = np.maximum(300 - trial.opens_in - np.where(trial.opens_in > 0, late, 0), 0)
    rates = rng.gamma(model.alpha + trial.recruited, 1 / (model.beta + trial.exposure), size)
    totals = np.minimum(trial.recruited + rng.poisson(rates * days), trial.cap).sum(axis=1)
    for n in range(90, 119, 4):
        assert model.total_by(300).cdf(n) == pytest.approx((totals <= n).mean(), abs=0.02)


def test_a_small_sample_of_trials_is_covered():
    assert study.coverage("adjusted", 8, True, 40, futures=2) == pytest.approx([0.9] * 3, abs=0.08)


@pytest.mark.parametrize("method", METHODS)
def test_a_new_centre_takes_its_groups_rate(method):
    table = [rx.Group(name) for name in ("Fast", "Slow", "New")]
    trial = rx.Trial.from_counts(
        [58, 63, 55, 64, 60, 61, 5, 7, 6, 4, 8, 6],
        300,
        group=["Fast"] * 6 + ["Slow"] * 6,
        groups=table,
    )
    changes = [planning.Scenario(add=10, group=group.name) for group in table]
    changes += [planning.Scenario(add=10), planning.Scenario(stop="fast")]
    now, fast, slow, new, shared, stopped = planning.what_if(rx.fit(trial, method), changes, by=300)
    brings = 0.75 if method == "drift" else 1
    assert fast.median - now.median == pytest.approx(600 * brings, rel=0.1)
    assert slow.median - now.median == pytest.approx(62 * brings, rel=0.2)
    assert shared.median == pytest.approx((fast.median + slow.median) / 2, rel=0.02)
    assert slow.median < new.median < fast.median
    assert new.high - new.low > 1.2 * (slow.high - slow.low)
    # The outlook carries 95% of the pace forward, and a small group's median is below its mean.
    alone = 37 * 0.95 * np.exp(-(GROUP_SPREAD**2) / 2) if method == "drift" else 37
    assert stopped.median - trial.total == pytest.approx(alone, rel=0.15)
    assert (stopped.name, stopped.centres) == ("Stop fast", 6)


@pytest.mark.parametrize("method", ["bayes", "drift"])
def test_a_plan_with_groups_keeps_its_stated_rate(method):
    trial = rx.Trial.from_counts([0] * 40, 0, group=list("ABCDEFGH") * 5, cap=[None] * 40)
    prior = planning.Prior.assume(1, low=0.7, high=1.4)
    plain = rx.fit(replace(trial, group=None, groups=()), method, prior=prior).total_by(365)
    assert rx.fit(trial, method, prior=prior).total_by(365).median == pytest.approx(
        plain.median, rel=0.05
    )


@pytest.mark.parametrize("method", METHODS)
def test_a_target_beyond_the_caps_is_never_reached(method):
    table = [rx.Group("A", cap=60), rx.Group("B")]
    trial = rx.Trial.from_counts(
        COUNTS, DAYS, group=["A", "A", "A", "B", "B", "B"], groups=table, cap=[None] * 3 + [15] * 3
    )
    model = rx.fit(trial, method)
    assert model.time_to(106).chance_ever == model.chance(106, 10_000) == 0
    assert model.time_to(106).interval() == (np.inf, np.inf)
    assert model.time_to(105).median < np.inf
    assert "The caps allow at most 105 patients in all" in model.summary(target=106)
    ask = {"target": 106, "by": 700, "most": 20}
    assert planning.centres_needed(model, **ask, group="A").extra_centres is None
    assert planning.centres_needed(model, **ask, group="B").extra_centres > 0


@pytest.mark.parametrize("method", METHODS)
def test_a_centre_over_its_cap_adds_nobody_and_draws_a_warning(method):
    model = rx.fit(rx.Trial.from_counts(COUNTS, DAYS, cap=[None, None, 20] + [None] * 3), method)
    closed = rx.fit(
        rx.Trial.from_counts(COUNTS, DAYS, closes_in=[np.inf] * 2 + [0] + [np.inf] * 3), method
    )
    assert model.total_by(300).median == pytest.approx(closed.total_by(300).median, abs=2)
    assert any("Centre 3 (27, cap 20)" in text for text in model.warnings)
    (row,) = [row for row in planning.centres(model) if row.name == "3"]
    assert (row.further, row.flag) == (0, "")


def test_estimates_from_elsewhere_are_refused():
    with pytest.raises(rx.InputError, match="has groups or caps"):
        rx.fit(rx.Trial.from_counts(COUNTS, DAYS, cap=40), alpha=2, beta=40)


COUNTRIES = ["Fast"] * 4 + ["Slow"] * 4


@pytest.mark.parametrize("room", [0, 3])
def test_centres_added_where_there_is_no_room_change_nothing_in_the_outlook(room):
    counts, groups = [31, 24, 28, 37, 9, 6, 11, 8], [rx.Group("Fast", 120 + room), rx.Group("Slow")]
    model = rx.outlook(rx.Trial.from_counts(counts, 300, group=COUNTRIES, groups=groups))
    added = [planning.Scenario(add=n, group="Fast") for n in (5, 100)]
    now, *others = planning.what_if(model, added, by=365, target=210)
    for row in others:
        # The last few places fill a little more surely.
        assert row[5:8] == pytest.approx((now.low, now.median, now.high), abs=min(room, 1))
        assert row.chance == pytest.approx(now.chance, abs=0.002)


def weekly_log(last_of_fast):
    """A patient a week at each Fast centre until that week, and one in three at each Slow one."""
    rows = [
        (f"C{place}", country, date(2026, 1, 5) + timedelta(7 * week + place))
        for place, country in enumerate(COUNTRIES)
        for week in (range(last_of_fast) if country == "Fast" else range(place % 3, 40, 3))
    ]
    return dict(zip(("centre", "country", "randomised"), zip(*rows, strict=True), strict=True))


@pytest.mark.parametrize("method", ["adjusted", "drift"])
@pytest.mark.parametrize("kind", ["centre", "group"])
def test_time_spent_full_does_not_count_as_time_spent_recruiting(kind, method):
    log, columns = weekly_log(15), {"group": "country"}
    listed = {"centre": [f"C{place}" for place in range(8)], "opened": ["2026-01-01"] * 8}
    last = [date(2026, 4, 13) + timedelta(place if kind == "centre" else 3) for place in range(4)]
    closed = load(log, listed | {"closed": last + [None] * 4}, "2026-10-31", columns=columns)
    trial = load(log, listed, "2026-10-31", columns=columns)
    if kind == "centre":
        trial = replace(trial, cap=np.array([15.0] * 4 + [np.inf] * 4))
    else:
        trial = replace(trial, groups=(rx.Group("Fast", 60), rx.Group("Slow")))
    model, right = rx.fit(trial, method), rx.fit(closed, method)
    assert model.total_by(365).interval() == right.total_by(365).interval()
    assert "closes 4 centres at a cap" in " ".join(model.warnings)
    assert rx.check(trial).findings == rx.check(closed).findings
    # Before they filled, nobody knew when they would.
    assert np.isinf(model.trial.as_at(-250).end).all()


def test_totals_cannot_say_since_when_a_group_has_been_full():
    groups = [rx.Group("Fast", 120), rx.Group("Slow")]
    trial = rx.Trial.from_counts([31, 24, 28, 37, 9, 6, 11, 8], 300, group=COUNTRIES, groups=groups)
    assert "A cap has stopped 4 centres" in " ".join(rx.outlook(trial).warnings)


def test_a_stopped_group_takes_its_unlisted_centres_with_it():
    trial = load(weekly_log(40), census="2026-10-31", columns={"group": "country"})
    model = rx.fit(trial, "plugin", more_centres=20)
    stop, close = planning.Scenario(stop=["Slow"]), planning.Scenario(close=["C7"])
    now, stopped, closed = planning.what_if(model, [stop, close], by=600)
    fast, slow = planning.groups(model, by=600)
    assert stopped.median == pytest.approx(fast.median + slow.recruited, abs=1)
    assert stopped.median < closed.median < now.median


def test_a_path_is_no_curve():
    with pytest.raises(rx.InputError, match=r"not a TimeCurve\. Make one with read_curve"):
        rx.outlook(rx.Trial.from_counts([4], [90]), curve="hold.csv")
