"""R's own `bayes` and `drift` agree with ours, and would notice a change in either."""

import ast
import inspect
import json
import shutil
import sys
import types
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

import recruitxl as rx
from r_bridge import session
from r_bridge.session import routes
from recruitxl.model import fitting
from recruitxl.model.methods import bayes, drift, grid
from recruitxl.reading import load
from tests.r.conftest import seeds
from tests.support import CASES, REFERENCE, real_trial, run

METHODS = ("bayes", "drift")
CENSUS = date(2026, 6, 30)
DEMO = REFERENCE.parent / "simulated_patients.csv"


def assert_plain_agreement(rows, method):
    own = [row for row in rows if row["quantity"].startswith(method)]
    assert len(own) == 8 and {row["verdict"] for row in own} == {"agree"}, own


def checked(capsys, method, *arguments):
    status, out, err = run(capsys, "crosscheck", *arguments, "--method", method, "--json")
    assert status == 0, out + err
    assert_plain_agreement(json.loads(out)["rows"], method)


@pytest.mark.parametrize("method", METHODS)
def test_the_reference_cases(method, route, capsys):
    for case in CASES:
        question = ("--census", case["census"], "--by", case["by"], "--target", case["target"])
        checked(capsys, method, REFERENCE / case["file"], *question)


@pytest.mark.parametrize(
    "name, census, target",
    [
        ("ist", "1994-06-30", 19000),
        ("rhdnase", "1992-03-01", 647),
        ("cgd", "1988-12-31", 128),
        ("copcov", "2021-03-31", 4642),
        ("iud", "1990-06-30", 918),
        ("oropharynx", "1970-06-30", 195),
        ("gbsg", "1986-06-30", 686),
    ],
)
def test_the_real_trials(name, census, target, route, capsys):
    question = ("--census", census, "--horizon", 365, "--target", target)
    for method in METHODS:
        checked(capsys, method, real_trial(f"{name}.csv"), *question)


def simulated(seed):
    """A trial whose pace changes, as a log or as counts by week or month, and its settings.

    Half list their centres, some of which are planned or closed. Some have a curve, and some say
    how many centres are still to come.
    """
    random = np.random.default_rng([14, seed])
    size, days = random.choice([1, 3, 10, 40, 120]), random.choice([20, 100, 400, 1500])
    opened = random.integers(-days, days // 4, size)
    opened[0] = -days
    closed = np.where(random.random(size) < 0.15, opened + random.integers(9, 2 * days, size), 9999)
    time = np.arange(-days, 1)
    pace = np.exp(random.normal(0, 1.5) * time / days + random.normal(0, 0.3, days + 1))
    rates = random.gamma(random.choice([0.7, 2, 50]), size=(size, 1)) * pace
    rates *= (time >= opened[:, None]) & (time <= closed[:, None])
    counts = random.poisson(rates * random.choice([15, 100, 1000]) / rates.sum())
    counts[0, [0, -1 if closed[0] > 0 else 9]] += 1

    def day(time):
        return CENSUS + timedelta(int(time))

    centre, at = np.nonzero(counts)
    names, dates = [f"C{place}" for place in centre], [day(time[place]) for place in at]
    period, dates = [
        ("date", dates),
        ("month", [f"{one:%Y-%m}" for one in dates]),
        ("week ending", [one + timedelta((CENSUS - one).days % 7) for one in dates]),
    ][seed % 3 if days > 20 else 0]
    totals = {}
    for key, count in zip(zip(names, dates, strict=True), counts[centre, at], strict=True):
        totals[key] = totals.get(key, 0) + int(count)
    columns = zip(*((*key, count) for key, count in totals.items()), strict=True)
    table = dict(zip(("centre", period, "recruited"), map(list, columns), strict=True))
    listed = {
        "centre": [f"C{place}" for place in range(size)],
        "opened": list(map(day, opened)),
        "closed": [day(time) if time < 9999 else None for time in closed],
    }
    curve = rx.TimeCurve(calendar=[(day(-15), day(10), 0.4)], age=[(0, 30, 0.5)] * (seed % 2))
    settings = {
        "curve": curve if seed % 5 == 4 else None,
        "more_centres": (None, None, None, 0, None, 7, None)[seed % 7],
        "level": (0.9, 0.5, 0.99)[seed // 6 % 3],
    }
    # In a sparse trial the reader would ask about a date far from the rest.
    accept = sorted(set(map(str, dates)))
    trial = load(table, listed if seed % 2 else None, CENSUS, cumulative=False, accept=accept)
    return trial, {"by": int(days), "target": 2 * trial.total, **settings}


@pytest.mark.parametrize("method", METHODS)
def test_seeded_trials(method, route):
    for seed in seeds(100):
        trial, question = simulated(seed)
        result = rx.crosscheck(trial, method=method, **question)
        assert result.agrees, f"seed {seed}\n{result}"
        assert_plain_agreement(result.as_dict()["rows"], method)


@pytest.mark.parametrize("growth", [-7, 7])
def test_a_trend_steep_enough_to_be_clipped(growth):
    share = np.exp(growth * np.arange(120) / 120)
    counts = np.random.default_rng(0).poisson(3000 * share / share.sum()).tolist()
    days = [CENSUS - timedelta(119 - day) for day in range(120)]
    table = {"centre": ["A"] * 120, "date": days, "recruited": counts}
    trial = load(table, {"centre": ["A"], "opened": days[:1]}, CENSUS, cumulative=False)
    result = rx.crosscheck(trial, method="drift", by=60, target=trial.total + 50)
    assert_plain_agreement(result.as_dict()["rows"], "drift")


def test_bayes_and_the_outlook_with_a_plan():
    for seed in seeds(100):
        trial, question = simulated(seed)
        random = np.random.default_rng(seed)
        rate, width = random.choice([0.3, 1, 5]), random.choice([1, 1.3, 3])
        spread = random.choice([0, 0.2, 0.7, 1.5])
        prior = rx.planning.Prior.assume(rate, low=rate / width, high=rate * width, spread=spread)
        if seed % 3 == 2:
            # Before the first patient: with centres open, or on the eve of the first.
            size = random.choice([2, 30])
            waits = random.integers(0, 200, size) * (np.arange(size) >= seed % 2)
            trial = rx.Trial.from_counts(0 * waits, 25 * (waits == 0) * (seed % 2), waits)
            question = {"by": 365, "target": 100}
        result = rx.crosscheck(trial, prior=prior, **question)
        assert result.agrees, f"seed {seed}\n{result}"
        for method in METHODS:
            assert_plain_agreement(result.as_dict()["rows"], method)


def test_the_command_takes_a_plan_and_a_delay(capsys):
    listed = ("--centres", DEMO.with_name("simulated_centres.csv"))
    asked = (DEMO, *listed, "--census", CENSUS, "--by", "2027-06-30", "--rate", 3, "--delay", 90)
    ours = json.loads(run(capsys, "forecast", *asked, "--json")[1])
    found = json.loads(run(capsys, "crosscheck", *asked, "--json")[1])
    theirs = {row["quantity"]: row["r"] for row in found["rows"]}
    assert found["agrees"] and theirs["bayes_total_median"] == ours["total"]["median"]
    assert theirs["drift_total_median"] == ours["outlook"]["total"]["median"]


def test_late_openings_under_every_method():
    for seed in seeds(40, 4):
        trial, question = simulated(2 * seed + 1)
        random = np.random.default_rng(seed)
        mean = float(random.choice([10, 60]))
        delay = rx.planning.Delay(mean, sd=mean * (1, 0, 0.3, 2)[seed % 4], never=0.2 * (seed % 3))
        # Half of the centres still to open are overdue, some by more than any delay.
        overdue = (trial.start > 0) & (random.random(len(trial)) < 0.5)
        due = np.where(overdue, -random.integers(1, 150, len(trial)), np.nan)
        trial = replace(trial, start=np.where(overdue, np.inf, trial.start), planned=due)
        for method in (None, "bayes"):
            result = rx.crosscheck(trial, delay=delay, method=method, **question)
            assert {row.verdict for row in result.rows} == {"agree"}, f"seed {seed}\n{result}"


def test_the_outlook_is_checked_unasked_and_is_what_forecast_gives(capsys):
    question = (DEMO, "--census", CENSUS, "--by", "2027-06-30")
    totals = []
    for more in ((), ("--more-centres", 0), ("--more-centres", 30)):
        status, out, _ = run(capsys, "crosscheck", *question, *more, "--json")
        rows = {row["quantity"]: row["r"] for row in json.loads(out)["rows"]}
        model = rx.outlook(load(DEMO, census=CENSUS), more_centres=more[1] if more else None)
        assert (status, rows["drift_total_median"]) == (0, model.total_by(365).median)
        totals.append(rows["drift_total_median"])
    assert len(set(totals)) == 3


CHANGED = ("crosscheck", DEMO, "--census", CENSUS, "--by", "2027-06-30", "--target", 600)


@pytest.mark.parametrize(
    "user, module, part, old, new",
    [
        (fitting, drift, "Drift", 0.75, 0.76),
        (fitting, drift, "Drift", 0.15, 0.16),
        (fitting, drift, "Drift", 4, 5),
        (bayes, grid, "posterior_grid", 2, 3),
    ],
)
def test_a_changed_constant_in_python_exits_with_1(
    user, module, part, old, new, monkeypatch, capsys
):
    tree = ast.parse(inspect.getsource(module))
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and node.value == old:
            node.value = new
    changed = types.ModuleType("changed")
    monkeypatch.setitem(sys.modules, "changed", changed)
    exec(compile(tree, "changed", "exec"), vars(changed))
    monkeypatch.setattr(user, part, getattr(changed, part))
    status, out, _ = run(capsys, *CHANGED, "--method", "drift" if module is drift else "bayes")
    assert status == 1 and "does not follow docs/method.md" in " ".join(out.split())


def test_a_changed_constant_in_r_exits_with_1(tmp_path, monkeypatch, capsys):
    for part in ("R", "rpkg"):
        shutil.copytree(routes.FOLDER / part, tmp_path / part)
    for name, old, new in (
        ("bayes", "spread_sd)^2 / 2", "spread_sd)^2 / 2.1"),
        ("drift", "0.6^2", "0.61^2"),
    ):
        path = tmp_path / "R" / f"{name}.R"
        path.write_text(path.read_text().replace(old, new))
    monkeypatch.setattr(routes, "FOLDER", tmp_path)
    monkeypatch.setenv(session.ROUTE, "Rscript")
    session.stop()
    try:
        statuses = [run(capsys, *CHANGED, "--method", name)[0] for name in ("adjusted", *METHODS)]
    finally:
        session.stop()
    assert statuses == [0, 1, 1]
