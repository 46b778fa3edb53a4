"""What a user of scipy.stats or lifelines expects: arrays, means, axes, pickles and names."""

import math
import pickle
from datetime import date

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats

import recruitxl as rx
from recruitxl import planning
from recruitxl.model.fitting import METHODS

COUNTS = [14, 3, 27, 9, 0, 11]
SITES = {"Site": list("ABCDEF"), "Opened": ["2026-01-01"] * 6, "Recruited": COUNTS}
GROUPS = [rx.Group("A", 70, cost_per_centre=2, most_extra=2), rx.Group("B", 60, 3, most_extra=2)]
CAPPED = rx.Trial.from_counts(
    COUNTS, 181, group=list("AAABBB"), groups=GROUPS, cap=40, screened=np.add(COUNTS, 5)
)


@pytest.fixture(scope="module")
def trial():
    return rx.read(SITES, census="2026-06-30")


@pytest.fixture(scope="module")
def law(trial):
    """With equal exposures, the plug-in forecast is negative binomial with this size and rate."""
    model = rx.fit(trial, "plugin")
    return 6 * model.alpha + 64, model.beta + 181


def test_a_total_takes_arrays_as_scipy_does(trial, law):
    (size, rate), days = law, np.array([30, 200, 365])
    model, expected = rx.fit(trial, "plugin"), stats.nbinom(size, rate / (rate + days), 64)
    totals, p = model.total_by(days), [[0.05], [0.5]]
    assert (totals.quantile(p) == expected.ppf(p)).all()
    assert totals.cdf([70, 130, 200]) == pytest.approx(expected.cdf([70, 130, 200]))
    assert np.array_equal(totals.interval(0.8), expected.interval(0.8))
    assert totals.mean == pytest.approx(expected.mean())
    assert totals.to_frame()["median"].tolist() == expected.median().tolist()
    assert totals[2].quantile(p).tolist() == expected.ppf(p)[:, 2:].tolist()
    assert totals[2].cdf(pd.Series([200]))[0] == pytest.approx(expected.cdf(200)[2])
    assert model.chance([[140], [150]], days) == pytest.approx(expected.sf([[139], [149]]))
    assert totals[2].quantile([]).shape == model.total_by([]).median.shape == (0,)


def test_a_wait_takes_arrays_as_scipy_does(trial, law):
    wait = rx.fit(trial, "plugin").time_to(100)
    expected = stats.betaprime(36, law[0], scale=law[1])
    assert wait.quantile((0.1, 0.9)) == pytest.approx(expected.ppf([0.1, 0.9]))
    assert wait.cdf(["2026-09-28", date(2026, 10, 8)]) == pytest.approx(expected.cdf([90, 100]))
    assert wait.mean == pytest.approx(expected.mean())
    day = np.datetime64("2026-06-30") + np.timedelta64(math.ceil(expected.median()), "D")
    assert wait.date_quantile([0.5]).tolist() == [day.item()]


def test_dates_come_in_any_kind_of_array(trial):
    days = pd.date_range("2026-07-31", periods=2, freq="ME")
    for given in (days, days.to_numpy().astype("M8[ns]"), pd.Series(days), days.date):
        assert rx.fit(trial).total_by(given).horizon.tolist() == [31, 62]


def test_a_bad_element_is_quoted(trial):
    with pytest.raises(rx.InputError, match="is 95"):
        rx.fit(trial).total_by(30).quantile([0.5, 95])
    with pytest.raises(rx.InputError, match=r"\(2,\) and \(3,\)"):
        rx.fit(trial).total_by([30, 60]).cdf([1, 2, 3])


@pytest.mark.parametrize("method", METHODS)
def test_a_mean_is_that_of_the_cdf_or_infinite(trial, method):
    for model in (rx.fit(trial, method), rx.fit(CAPPED, method)):
        total, wait = model.total_by(120), model.time_to(90)
        if method == "drift":
            assert wait.mean == math.inf
        else:
            assert wait.mean == pytest.approx(sum(1 - wait.cdf(np.arange(4, 400, 8))) * 8, rel=0.01)
        if method == "drift" and model.trial is trial:
            assert total.mean == math.inf
        else:
            assert total.mean == pytest.approx(sum(1 - total.cdf(range(250))), abs=0.02)
    assert rx.fit(CAPPED, method).time_to(131).mean == math.inf


@pytest.mark.parametrize("method", METHODS)
def test_every_model_and_result_is_pickled_and_names_its_method(trial, method):
    for model in (rx.fit(trial, method), rx.fit(CAPPED, method)):
        total, totals, wait = model.total_by(120), model.total_by([30, 60]), model.time_to(90)
        needed = planning.centres_needed(model, target=110, by=120, most=4)
        before = total.median, totals.median.tolist(), wait.median, needed.chance_with(1)
        results = pickle.loads(pickle.dumps([model, total, totals, wait, needed]))
        assert {result.method for result in results} == {method}
        model, total, totals, wait, needed = results
        assert (total.median, totals.median.tolist(), wait.median, needed.chance_with(1)) == before
        assert model.total_by(120).interval() == total.interval()


def test_the_other_results_are_pickled(trial):
    model = rx.outlook(CAPPED)
    for result in (
        planning.cheapest(model, target=110, by=120),
        planning.screening(model, target=110),
        planning.groups(model),
        planning.caps(model),
        planning.centres(model),
        planning.what_if(model, [planning.Scenario(add=1)], by=120),
        rx.check(trial),
        rx.progress(rx.outlook(trial), target=110, by="2026-12-31"),
    ):
        assert pickle.loads(pickle.dumps(result)).to_frame().equals(result.to_frame())


def test_the_outlook_can_be_named_as_a_method(trial):
    assert rx.fit(trial, "outlook").method == rx.fit(trial).under("outlook").method == "drift"


def test_a_plot_goes_on_the_axes_given(trial):
    left, right = Figure().subplots(1, 2)
    assert rx.fit(trial).plot(by=200, ax=right) is right.figure
    assert right.lines and not left.lines
