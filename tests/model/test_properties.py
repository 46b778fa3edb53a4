"""What must hold for every trial."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import recruitxl as rx
from recruitxl.model.fitting import METHODS

P = (0.005, 0.05, 0.3, 0.5, 0.7, 0.95, 0.995)


@st.composite
def centres(draw, planned=True):
    """Columns for `from_counts`, with centres that are unequal, idle, planned and closing."""
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    size = draw(st.sampled_from([1, 2, 3, 6, 20, 80]))
    exposure = np.exp(random.uniform(0, 6, size))
    shape = draw(st.sampled_from([0.3, 2, 1000]))
    rates = random.gamma(shape, draw(st.sampled_from([0.01, 0.1, 3])) / shape, size)
    waiting = (random.random(size) < 0.3) & (np.arange(size) > 0) & planned
    exposure[waiting] = 0
    recruited = random.poisson(rates * exposure)
    recruited[0] += 1
    opens = waiting * random.uniform(0, 200, size)
    closing = (random.random(size) < 0.2) & planned
    return recruited, exposure, opens, np.where(closing, opens + random.uniform(0, 300), np.inf)


def answers(columns, method, unit=1.0):
    recruited, *times = columns
    model = rx.fit(rx.Trial.from_counts(recruited, *(time * unit for time in times)), method)
    target = model.trial.total + 20
    return [
        model.mean_rate * unit,
        1 / model.alpha,
        *model.total_by(150 * unit).interval(),
        *(time / unit for time in model.time_to(target).interval()),
        model.chance(target, 150 * unit),
    ]


@given(centres(), st.sampled_from(METHODS), st.sampled_from([1 / 365.25, 1 / 7, 86400]))
def test_order_and_unit_do_not_matter(columns, method, unit):
    order = np.random.default_rng(0).permutation(len(columns[0]))
    other = answers([column[order] for column in columns], method, unit)
    assert other == pytest.approx(answers(columns, method), rel=1e-5, abs=1e-8)


@given(centres(), st.sampled_from(METHODS))
def test_quantiles_rise_with_p_and_invert_the_cdf(columns, method):
    model = rx.fit(rx.Trial.from_counts(*columns), method)
    total, wait = model.total_by(200), model.time_to(model.trial.total + 15)
    totals, times = [total.quantile(p) for p in P], [wait.quantile(p) for p in P]
    assert totals == sorted(totals)
    assert times == sorted(times)
    for p, n, time in zip(P, totals, times, strict=True):
        assert total.cdf(n - 1) < p <= total.cdf(n)
        assert wait.cdf(time) == pytest.approx(p) if time < math.inf else wait.chance_ever < p


@given(centres(planned=False), st.sampled_from(METHODS))
def test_quantiles_rise_with_the_horizon(columns, method):
    model = rx.fit(rx.Trial.from_counts(*columns), method)
    rows = [model.total_by(h).quantiles(P) for h in (0, 1, 10, 50, 51, 400, 3000)]
    assert (np.diff(rows, axis=0) >= 0).all()
    assert set(rows[0]) == {model.trial.total}


@given(centres(), st.sampled_from([0.5, 0.9, 0.99]))
def test_adjusted_contains_plugin(columns, level):
    trial = rx.Trial.from_counts(*columns)
    plugin, adjusted = rx.fit(trial, "plugin"), rx.fit(trial)
    for ask in (lambda m: m.total_by(300), lambda m: m.time_to(trial.total + 30)):
        inner, outer = ask(plugin).interval(level), ask(adjusted).interval(level)
        assert outer.low <= inner.low <= inner.high <= outer.high


@settings(max_examples=200)
@given(centres())
def test_no_point_of_a_grid_is_more_likely(columns):
    model = rx.fit(rx.Trial.from_counts(*columns))
    n, t = (column[columns[1] > 0] for column in columns[:2])
    alpha = np.geomspace(0.01, 1e5, 60)[:, None, None]
    mean = model.mean_rate * np.geomspace(0.05, 20, 41)[:, None] * t
    grid = stats.nbinom.logpmf(n, alpha, alpha / (alpha + mean)).sum(axis=-1)
    assert model.log_likelihood >= grid.max() - 1e-7
    assert model.log_likelihood <= grid.max() + 0.5


EXTREMES = {
    "one recruit": ([1], [10.0]),
    "one recruit in 5,000 centres": ([1] + [0] * 4999, np.linspace(1, 400, 5000)),
    "a million in one centre": ([10**6], [365.0]),
    "a million in one of 5,000": ([10**6] + [0] * 4999, np.linspace(400, 1, 5000)),
    "a million spread out": (np.arange(5000) % 401, np.linspace(1, 400, 5000)),
    "large and nearly equal": ([250_000, 250_900, 249_300, 249_800], [100.0] * 4),
    "a moment of exposure": ([3, 1], [1e-3, 2e-3]),
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", EXTREMES)
def test_nothing_is_nan(name, method):
    model = rx.fit(rx.Trial.from_counts(*EXTREMES[name]), method)
    total, target = model.total_by(365), 2 * model.trial.total
    low, high = total.interval(0.99)
    assert model.trial.total <= low <= total.median <= high
    numbers = [model.alpha, model.beta, model.t_star, model.n_star, model.log_likelihood]
    numbers += [*model.standard_errors, *model.time_to(target).interval()]
    assert not np.isnan([*numbers, model.chance(target, 365)]).any()


@pytest.mark.parametrize("horizon", [150, 10_000])
def test_a_large_k_keeps_its_meaning(horizon):
    """With very many recruits everything is normal, so the adjusted sd is k times the plug-in's."""
    total = rx.fit(rx.Trial.from_counts([10**6], [1.0])).total_by(horizon)
    assert total.k > 10
    half = stats.norm.ppf(0.95) * math.sqrt(1e6 * horizon * (1 + horizon))
    further = np.array(total.interval(0.9)) - 10**6
    assert further - 1e6 * horizon == pytest.approx([-half, half], rel=1e-3)
