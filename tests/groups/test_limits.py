"""Limits are refused at once, and the size of a cap costs nothing."""

import tracemalloc

import pytest

import recruitxl as rx
from recruitxl import planning
from recruitxl.model.fitting import METHODS
from tests.support import run


def one_centre_each(count):
    return rx.Trial.from_counts([3] * count, 90, group=list(map(str, range(count))))


def test_too_many_groups_are_refused():
    with pytest.raises(rx.InputError, match="501 groups, and the limit is 500"):
        rx.fit(one_centre_each(501))
    with pytest.raises(rx.InputError, match=r"61 groups can take extra centres.*at most 60"):
        planning.cheapest(rx.fit(one_centre_each(61)), target=900, by=90)


@pytest.mark.parametrize("deadline", [("--horizon", "1e9"), ("--by", "2127-06-30")])
@pytest.mark.parametrize("command", ["forecast", "plan"])
def test_a_deadline_past_a_hundred_years_is_refused(capsys, tmp_path, command, deadline):
    (path := tmp_path / "sites.csv").write_text("Site,Opened,Recruited\nA,2026-01-01,9\n")
    status, out, err = run(capsys, command, path, "--census", "2026-06-30", *deadline)
    assert (status, out) == (2, "") and "limit of 100 years" in err


def test_a_trial_timed_in_minutes_can_look_as_far_ahead():
    model = rx.fit(rx.Trial.from_counts([40, 60], 500_000), "plugin")
    assert planning.what_if(model, [], by=1_000_000)[0].median == pytest.approx(300, abs=2)
    with pytest.raises(rx.InputError, match="limit of 50,000,000"):
        planning.what_if(model, [], by=1e9)


@pytest.mark.parametrize("method", METHODS)
def test_caps_of_millions_take_little_memory(method):
    table = [rx.Group("A", cap=9_000_000), rx.Group("B")]
    trial = rx.Trial.from_counts(
        [900, 1200, 700, 300], 2, group=list("AABB"), groups=table, cap=[None, None, 4e6, 2e6]
    )
    model = rx.fit(trial, method)
    tracemalloc.start()
    high, chance = model.total_by(36_000).quantile(0.99), model.chance(15_000_000, 36_000)
    planning.centres(model, by=36_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert high == 15_000_000 and chance > 0.1 and peak < 50e6
