"""The forecast of events against closed forms and simulation, and what must always hold."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import recruitxl as rx
from benchmarks.events import real, simulated
from benchmarks.events.simulated import DESIGNS, Design
from recruitxl.analysis.events.completion import evaluable, last_visit
from recruitxl.analysis.forecast import ask
from recruitxl.analysis.planning import scenarios
from tests.events.trials import midway, one_centre, together
from tests.support import real_trial

P = (0.05, 0.25, 0.5, 0.75, 0.95)


def waits(events, k):
    wait = events.time_to(k)
    return [wait.quantile(p) for p in P]


def test_the_hazards_are_events_and_leavers_over_time_at_risk():
    events = rx.events(rx.outlook(together(100, 8, left=4)), target=100)
    exposure = 88 * 100 + 12 * 50
    assert (events.observed, events.left, events.at_risk) == (8, 4, 88)
    assert (events.hazard, events.leaving_hazard) == pytest.approx((8 / exposure, 4 / exposure))


def test_the_next_event_has_the_lomax_wait():
    """With a gamma(D, E) hazard and n at risk, no event by t has the chance (1 + nt/E)^-D."""
    events = rx.events(rx.outlook(together(50, 8)), target=50)
    assert waits(events, 9) == pytest.approx(stats.lomax.ppf(P, 8, scale=4600 / 42))


def test_rare_events_are_negative_binomial():
    events = rx.events(rx.outlook(together(200_000, 9)), target=200_000)
    total = events.total_by(300)
    for further in (10, 27, 45):
        assert total.cdf(9 + further) == pytest.approx(stats.nbinom.cdf(further, 9, 0.25), abs=1e-3)


@pytest.mark.parametrize("follow_up, left", [(None, 0), (None, 20), (400, 20)])
def test_a_closed_cohort_agrees_with_simulation(follow_up, left):
    events = rx.events(rx.outlook(together(300, 40, left)), 300, follow_up)
    random, n, exposure = np.random.default_rng(1), 260 - left, 30_000 - 50 * (40 + left)
    hazard = random.gamma(40, 1 / exposure, (4000, 1))
    event = random.exponential(1 / hazard, (4000, n))
    stays = random.exponential(exposure / left, (4000, n)) if left else np.inf
    further = (event < np.minimum(stays, 300 if follow_up else 500)).sum(axis=1)
    expected = 40 + np.quantile(further, P)
    assert events.total_by(500).quantiles(P) == pytest.approx(expected, abs=4)


def test_recruits_to_come_add_the_convolution():
    """A million past recruits fix the rate at 100 a day, and the hazard is all but known."""
    trial = together(1_000_000, 100_000, age=10_000)
    events = rx.events(rx.fit(trial, "plugin"), target=1_200_000)
    h, t = events.hazard, 5000
    old = 900_000 * -math.expm1(-h * t)
    new = 100 * (2000 - (math.exp(-h * (t - 2000)) - math.exp(-h * t)) / h)
    assert events.engine._steady(t)[12] == pytest.approx(old + new, rel=1e-4)


def test_an_assumed_rate_serves_a_trial_with_no_events():
    events = rx.events(rx.outlook(together(200, 0, age=1e-6)), 200, 365, event_rate=0.3)
    assert events.hazard == pytest.approx(-math.log(0.7) / 365)
    assert events.total_by(365).median == pytest.approx(200 * 0.3, abs=2)
    with pytest.raises(rx.InputError, match="No event was seen"):
        rx.events(rx.outlook(together(200, 0)), 200)


def test_an_assumed_rate_counts_as_ten_events():
    events = rx.events(rx.outlook(together(100, 8)), 100, event_rate=0.5)
    assert events.hazard == pytest.approx(18 / (9600 + 10 * 365.25 / math.log(2)))


def test_events_may_never_be_reached():
    events = rx.events(rx.outlook(together(100, 9)), 100, follow_up=200)
    wait = events.time_to(18)
    assert 0.3 < wait.chance_ever < 0.7
    assert wait.chance_ever == pytest.approx(1 - events.total_by(100).cdf(17))
    assert wait.quantile(0.95) == math.inf
    assert events.time_to(101).chance_ever == 0


def test_patients_are_at_risk_from_their_last_contact():
    event = np.where(np.arange(100) < 9, -150.0, np.inf)
    events = rx.events(rx.outlook(one_centre(-200, event, last_seen=-100)), 100)
    assert events.hazard == pytest.approx(9 / (9 * 50 + 91 * 100))
    assert events.total_by(0).median == 9 + round(91 * -math.expm1(-100 * events.hazard))
    assert any("since patients were last seen" in text for text in events.warnings)


@pytest.mark.parametrize("name", DESIGNS)
@pytest.mark.parametrize("seed", [0, 1])
def test_what_holds_for_every_trial(name, seed):
    design = DESIGNS[name]
    model = rx.outlook(midway(design, seed, 0.2 + 0.2 * seed))
    events = rx.events(model, design.patients, design.follow_up)
    horizons = (0, 1, 30, 31, 200, 1000, 30_000)
    totals = np.array([events.total_by(h).quantiles([*P, 0.999]) for h in horizons])
    assert (np.diff(totals, axis=0) >= 0).all() and (np.diff(totals, axis=1) >= 0).all()
    assert set(totals[0]) == {events.observed}
    possible = events.observed + events.at_risk + design.patients - model.trial.total
    assert totals.max() <= possible and events.time_to(possible + 1).chance_ever == 0
    for h in horizons[2:]:
        by_total = 1 - events.total_by(h).cdf(design.events - 1)
        assert events.chance(design.events, h) == pytest.approx(by_total, abs=1e-9)

    sooner = scenarios.changed(model, scenarios.Scenario(add=10))
    more = rx.events(sooner, design.patients, design.follow_up)
    assert (np.array([more.total_by(h).quantiles([*P, 0.999]) for h in horizons]) >= totals).all()
    if model.trial.total < 0.8 * design.patients:
        assert more.time_to(design.events).median < events.time_to(design.events).median


# Both are exact in binary, so that events on one day stay tied.
@pytest.mark.parametrize("unit", [1 / 8, 24])
@pytest.mark.parametrize("name", ["constant hazard, a year's follow-up", "Weibull, shape 0.7"])
def test_the_unit_of_time_does_not_matter(name, unit):
    design = DESIGNS[name]
    log = midway(design, 3).follow_up
    known = log.entered <= 0

    def days(scale):
        trial = one_centre(*(times[known] * scale for times in (log.entered, log.event, log.left)))
        follow_up = design.follow_up and design.follow_up * scale
        events = rx.events(rx.fit(trial), design.patients, follow_up)
        return np.array(waits(events, design.events)) / scale

    assert days(unit) == pytest.approx(days(1), rel=1e-6)


def test_a_changing_hazard_is_flagged_with_its_direction():
    for shape, falling in ((0.7, True), (1.5, False)):
        events = rx.events(rx.outlook(midway(Design(shape=shape), 0, 0.6)), 400)
        test = events.constancy
        assert test.rejected and (test.relative[0] > test.relative[-1]) == falling
        assert any("not constant" in text for text in events.warnings)


def test_ranges_hold_and_the_test_keeps_its_size_under_a_constant_hazard():
    design = Design(60, patients=150)
    held, flagged, _ = np.mean([o for s in range(80) for o in simulated.outcomes(design, s)], 0)
    assert 0.87 <= held <= 0.97 and flagged < 0.1


def test_real_studies_score_better_than_the_recent_pace():
    studies = [real.cases(path) for path in sorted(real_trial("events").glob("*.csv"))]
    ours, line = (
        np.mean([real.marks(cases, one) for cases in studies], axis=0)
        for one in (real.ours(), real.line)
    )
    assert ours[0] < 0.75 * line[0] and ours[1] >= 0.85


def test_a_forecast_can_be_pickled():
    events = rx.events(rx.outlook(midway(Design(), 0)), 400)
    assert waits(pickle.loads(pickle.dumps(events)), 250) == waits(events, 250)


def test_the_last_visit_follows_the_last_recruit():
    model = rx.outlook(midway(Design(), 0, 0.2))
    reached = ask(model, target=400).time
    visit = last_visit(model.trial, reached, 180)
    assert [(a - b).days for a, b in zip(visit[4:], reached[4:], strict=True)] == [180] * 3
    finished = midway(Design(), 0, 1.0)
    last = finished.follow_up.entered.max()
    reached = ask(rx.outlook(finished), target=400).time
    assert last < 0 and last_visit(finished, reached, 180).median == last + 180


def test_an_assumed_dropout_gives_a_binomial_number_evaluable():
    result = evaluable(rx.Trial.from_counts([50], [100]), 300, dropout=0.15)
    assert [result.quantile(p) for p in P] == stats.binom.ppf(P, 300, 0.85).tolist()
    assert result.chance(250) == pytest.approx(stats.binom.sf(249, 300, 0.85))
    assert (result.to_recruit(255), result.to_recruit(256)) == (300, 302)


def test_the_dropout_seen_agrees_with_simulation():
    """Of 200, 20 have left in 100 days; the others have 100 days to go, and 100 more have 200."""
    result = evaluable(together(200, 0, left=20), 300, follow_up=200)
    random = np.random.default_rng(2)
    staying = np.exp(-100 * random.gamma(20.5, 1 / 19_000, 20_000))
    completing = random.binomial(180, staying) + random.binomial(100, staying**2)
    assert [result.quantile(p) for p in P] == pytest.approx(np.quantile(completing, P), abs=1)


def test_nothing_after_the_census_is_used():
    trial = midway(Design(), 0)
    log = trial.follow_up
    hidden = {
        name: np.where(getattr(log, name) > 0, np.inf, getattr(log, name))
        for name in ("event", "left")
    }
    blind = replace(trial, follow_up=replace(log, **hidden))
    assert waits(rx.events(rx.outlook(blind), 400), 250) == waits(
        rx.events(rx.outlook(trial), 400), 250
    )
