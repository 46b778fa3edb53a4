"""The cheapest mix and the screening, against enumeration and simulation."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import recruitxl as rx
from benchmarks.groups import simulate, specification, study
from recruitxl import planning


@pytest.mark.parametrize("seed", range(8))
def test_the_cheapest_mix_equals_a_full_enumeration(seed):
    found, listed = study.mix_both_ways(seed)
    assert found.extra == listed and found.proved


@pytest.mark.parametrize("room", [None, 30, 12, 7])
def test_the_patients_paid_for_are_those_that_simulated_centres_add(room):
    made, _ = simulate.trial(2, 2, opened=16, planned=4, lopsided=False)
    made = simulate.capped(replace(made, group=np.append(made.group[:16], [0] * 4)), groups=room)
    rng = np.random.default_rng(0)
    made = replace(made, start=np.minimum(made.start, 0.0))
    rates = specification.steady_rates(rx.fit(made, "bayes"), rng, 12_000)
    # The same draws, with the last four centres and without them.
    more, fewer = (
        specification.recruit(made, 365 * rates * (np.arange(20) < size), rng)[:, 0].mean()
        for size in (20, 16)
    )
    offer = [replace(g, cost_per_centre=10, cost_per_patient=2, most_extra=4) for g in made.groups]
    before = replace(made, groups=tuple(offer), end=np.where(np.arange(20) < 16, np.inf, 0))
    row = planning.cheapest(rx.fit(before, "bayes"), target=10_000, by=365).mix[0]
    assert row.centres == 4 and row.patients == pytest.approx(more - fewer, rel=0.05, abs=0.5)
    assert row.cost == pytest.approx(40 + 2 * row.patients)


def _two(*table):
    countries = ["UK"] * 3 + ["US"] * 3
    return rx.fit(rx.Trial.from_counts([14, 11, 17, 2, 5, 3], 180, group=countries, groups=table))


def test_a_search_that_is_not_proved_says_how_near_it_is():
    made, _ = simulate.trial(3, 12)
    offer = (replace(g, cost_per_centre=20.0 + k, most_extra=6) for k, g in enumerate(made.groups))
    model = rx.fit(replace(made, groups=tuple(offer)))
    found = planning.cheapest(model, target=model.total_by(365).median + 150, by=365)
    assert not found.proved and 0.9 * found.cost < found.least_cost <= found.cost
    assert found.chance >= 0.8
    assert next(step for step in found.curve if step.chance >= 0.8).cost == found.cost
    assert found.curve[0] == (0, found.chance_now, 0)


def test_no_mix_and_no_need():
    model = _two(rx.Group("UK", 100, 5, 0, 2), rx.Group("US", None, 5, 0, 9, earliest_opening=400))
    none = planning.cheapest(model, target=400, by=365)
    assert (none.extra, none.cost, none.proved) == (None, None, True)
    assert [(row.group, row.centres) for row in none.mix] == [("UK", 2)]
    easy = planning.cheapest(model, target=60, by=365)
    assert (easy.extra, easy.cost) == ({"UK": 0, "US": 0}, 0)
    assert list(easy.to_frame().columns) == ["group", "centres", "opens", "patients", "cost"]


def test_gaps_in_the_costs_are_never_filled_silently():
    fewest = planning.cheapest(_two(rx.Group("UK"), rx.Group("US")), target=200, by=365)
    assert fewest.cost == fewest.extra["UK"] > 0 and "No costs were given" in fewest.warnings[0]
    model = _two(rx.Group("UK"), rx.Group("US", cost_per_centre=9))
    found = planning.cheapest(model, target=200, by=365)
    assert found.extra["UK"] == 0 and "UK has no cost per centre" in found.warnings[0]


def test_extra_centres_keep_to_their_groups_limit_and_earliest_opening():
    model = _two(rx.Group("UK", most_extra=3, earliest_opening=200), rx.Group("US"))
    found = planning.centres_needed(model, target=400, by=365, group="uk")
    assert (found.extra_centres, found.candidates, found.group) == (None, 3, "UK")
    free = _two(rx.Group("UK"), rx.Group("US"))
    _, dated = planning.what_if(
        free, [planning.Scenario(add=3, group="UK", open_on=200)], by=365, target=400
    )
    assert found.chance == dated.chance


def test_with_one_pass_rate_well_known_the_number_to_screen_is_negative_binomial():
    trial = rx.Trial.from_counts([3000] * 40, 300, screened=[5000] * 40)
    found = planning.screening(rx.fit(trial), target=trial.total + 100)
    assert found.pass_rate == 0.6
    assert found.to_screen == pytest.approx(
        100 + stats.nbinom.ppf([0.05, 0.5, 0.95], 100, 0.6), abs=1
    )


def test_the_number_to_screen_follows_the_centres_that_go_on():
    trial = rx.Trial.from_counts([400, 400, 100, 100], 300, screened=[500] * 4)

    def median(**changes):
        return planning.screening(rx.fit(replace(trial, **changes)), target=1200).to_screen.median

    assert median() == pytest.approx(200 / 0.5, rel=0.03)
    assert median(end=np.array([0, 0, np.inf, np.inf])) == pytest.approx(200 / 0.2, rel=0.03)
    assert median(cap=np.array([np.inf, np.inf, 100, 100])) == pytest.approx(200 / 0.8, rel=0.03)


def test_a_small_sample_of_numbers_to_screen_is_covered():
    assert study.screening(60, futures=2) == pytest.approx(0.9, abs=0.07)


def test_few_centres_stand_out_by_chance_and_a_poor_one_does():
    rng = np.random.default_rng(0)
    seen = rng.integers(5, 80, 400)
    passed = rng.binomial(seen, 0.6)
    seen[0], passed[0] = 40, 8
    rows = planning.screening(rx.fit(rx.Trial.from_counts(passed, 300, screened=seen))).centres
    assert rows[0] == ("1", 40, 8, 0.2, "low") and sum(bool(row.flag) for row in rows) <= 9


@pytest.mark.parametrize(
    ("screened", "said"),
    [([4, 9, 0], "Everyone screened was recruited"), ([None, 20, 3], "leaves out 1 centre")],
)
def test_doubtful_screening_draws_a_warning(screened, said):
    model = rx.fit(rx.Trial.from_counts([4, 9, 0], 100, screened=screened))
    found = planning.screening(model, target=50)
    assert said in found.warnings[0] and 37 <= found.to_screen.low <= found.to_screen.high


def test_the_tables_become_data_frames():
    trial = rx.Trial.from_counts([14, 2, 9], 180, group=list("ABB"), cap=30, screened=20)
    model = rx.fit(trial)
    needed = planning.centres_needed(model, target=100, by=365, most=10)
    tables = {
        "rate_high": planning.groups(model),
        "cap": planning.caps(model),
        "pass_rate": planning.screening(model),
        "extra_centres": needed,
        "shortfall": planning.centres(model),
        "median": planning.what_if(model, by=365),
    }
    for column, table in tables.items():
        assert len(table.to_frame()[column]) and f"<th>{column}</th>" in table._repr_html_()
