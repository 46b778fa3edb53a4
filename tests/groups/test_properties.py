"""What must hold for every trial with groups and caps, under every method."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import recruitxl as rx
from recruitxl import planning
from recruitxl.model.fitting import METHODS

QUICK = settings(max_examples=40, deadline=None, derandomize=True)
P = (0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99)
methods, horizons = st.sampled_from(METHODS), st.sampled_from([0.0, 3.0, 90.0, 400.0, 3000.0])


@st.composite
def trials(draw):
    """Up to 10 centres in up to 3 groups, some planned, closing, full or over their caps."""
    size, count = draw(st.integers(1, 10)), draw(st.integers(1, 3))

    def each(strategy, size=size):
        return np.array(draw(st.lists(strategy, min_size=size, max_size=size)))

    start, recruited = each(st.integers(-400, 100)), each(st.integers(0, 30))
    start[0], recruited[0] = -abs(start[0]) - 1, recruited[0] + 1
    recruited, group = recruited * (start < 0), each(st.integers(0, count - 1))
    room = st.one_of(st.just(np.inf), st.integers(-2, 60))
    caps = np.maximum(np.bincount(group, recruited, count) + each(room, count), 0)
    return rx.Trial.from_counts(
        recruited,
        np.maximum(-start, 0),
        np.maximum(start, 0),
        each(st.sampled_from([np.inf, np.inf, 200])),
        group=list(map(str, group)),
        groups=[rx.Group(str(g), cap=cap) for g, cap in enumerate(caps)],
        cap=np.maximum(recruited + each(room), 0),
    )


def _quantiles(trial, method, horizon):
    return np.array(rx.fit(trial, method).total_by(horizon).quantiles(P))


@QUICK
@given(trials(), methods, horizons)
def test_no_total_exceeds_the_caps(trial, method, horizon):
    model, most = rx.fit(trial, method), 0
    for place, row in enumerate(planning.groups(model, by=horizon)):
        inside = trial.group == place
        by_centres = np.maximum(trial.cap, trial.recruited)[inside].sum()
        limit = min(by_centres, max(trial.groups[place].cap, row.recruited))
        assert row.recruited <= row.low <= row.median <= row.high <= limit
        most += limit
    total = model.total_by(horizon)
    assert trial.total <= total.quantile(0.001) <= total.quantile(0.999) <= most
    if most < np.inf:
        assert total.cdf(most) == 1 and model.chance(int(most) + 1, horizon) == 0


@QUICK
@given(trials(), methods, horizons)
def test_a_cap_never_raises_a_quantile(trial, method, horizon):
    on_centres = replace(trial, groups=tuple(rx.Group(group.name) for group in trial.groups))
    none, on_groups = replace(on_centres, cap=None), replace(trial, cap=None)
    free, both = _quantiles(none, method, horizon), _quantiles(trial, method, horizon)
    for one in (on_centres, on_groups):
        some = _quantiles(one, method, horizon)
        assert (both <= some).all() and (some <= free).all()
    target = trial.total + 20
    assert rx.fit(trial, method).chance(target, horizon) <= rx.fit(none, method).chance(
        target, horizon
    )


@settings(QUICK, max_examples=25)
@given(trials(), methods, st.integers(1, 60))
def test_dates_chances_and_totals_are_one_distribution(trial, method, more):
    model, target = rx.fit(trial, method), trial.total + more
    wait = model.time_to(target)
    times = [wait.quantile(p) for p in (0.05, 0.5, 0.95)]
    assert times == sorted(times)
    for p, time in zip((0.05, 0.5, 0.95), times, strict=True):
        if time < np.inf:
            assert model.chance(target, time) == pytest.approx(p, abs=0.002)
            # The plain adjusted date takes its k at one time, and the total at another.
            if method != "adjusted" or len(trial.groups) > 1:
                assert 1 - model.total_by(time).cdf(target - 1) == pytest.approx(p, abs=0.002)
        else:
            assert wait.chance_ever < p + 0.002


@settings(QUICK, max_examples=15)
@given(trials(), methods)
def test_neither_the_order_of_rows_nor_the_unit_of_time_matters(trial, method):
    other = rx.Trial.from_counts(
        *(
            x[::-1]
            for x in (trial.recruited, trial.exposure / 7, trial.opens_in / 7, trial.closes_in / 7)
        ),
        group=[trial.groups[g].name for g in trial.group[::-1]],
        groups=trial.groups[::-1],
        cap=trial.cap[::-1],
    )
    ours, theirs = rx.fit(trial, method).total_by(350), rx.fit(other, method).total_by(50)
    assert theirs.cdf(ours.median) == pytest.approx(ours.cdf(ours.median), abs=1e-4)
