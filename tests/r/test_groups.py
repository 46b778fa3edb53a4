"""The fit with groups agrees with glmmTMB, and with the reference in base R."""

import json

import numpy as np
import pytest

import recruitxl as rx
from r_bridge.checking import groups
from recruitxl.model.groups import laplace
from recruitxl.trial.caps import remaining_by_group
from tests.r.conftest import seeds
from tests.support import run


def simulated(seed):
    """3 to 20 groups, whose true τ is 0 in a third of the trials. Some centres are yet to open."""
    random = np.random.default_rng([17, seed])
    size, each = random.choice([3, 8, 20]), random.choice([2, 5, 12])
    group = np.repeat(np.arange(size), random.integers(1, 2 * each, size))
    alpha, tau = random.choice([0.7, 2, 8, 1000]), (0, 0.3, 0.8)[seed % 3]
    mean = random.choice([0.02, 0.1]) * np.exp(random.normal(0, tau, size))
    exposure = random.integers(20, 400, len(group)) * (random.random(len(group)) > 0.1)
    recruited = random.poisson(random.gamma(alpha, mean[group] / alpha) * exposure)
    return rx.Trial.from_counts(recruited, exposure, group=[f"G{place}" for place in group])


def own_rows(result):
    return {row.quantity: row for row in result.rows if row.quantity.startswith("groups")}


@pytest.mark.parametrize("against", ["glmmTMB", "reference"])
def test_seeded_trials(against):
    taus = []
    for seed in seeds(50):
        result = rx.crosscheck(simulated(seed), against=against, method="drift")
        rows = own_rows(result)
        assert result.agrees, f"seed {seed}\n{result}"
        assert {row.verdict for row in rows.values()} == {"agree"}, f"seed {seed}\n{result}"
        taus.append(rows["groups_tau_squared"].ours)
    assert min(taus) == 0 < max(taus)


@pytest.mark.parametrize("part", ["tau", "alpha", "mean_rate", "log_likelihood"])
def test_a_wrong_estimate_disagrees(part, monkeypatch):
    trial = simulated(2)
    right = rx.fit(trial).group_fit
    assert isinstance(right, laplace.GroupFit) and right.tau > 0 and right.alpha < np.inf
    monkeypatch.setattr(
        rx.Model, "group_fit", right._replace(**{part: 0.98 * getattr(right, part)})
    )
    result = rx.crosscheck(trial, against="glmmTMB", method="drift")
    assert not result and [reason.cause for reason in result.explanations] == ["groups"]


def test_the_command_takes_groups_and_caps(route, tmp_path, capsys):
    rows = zip(["Côte_d'Ivoire"] * 3 + ["=US, West"] * 3, [14, 11, 27, 2, 5, 3], strict=True)
    table = "".join(f'{i},2026-01-01,{n},"{group}",30\n' for i, (group, n) in enumerate(rows))
    (path := tmp_path / "sites.csv").write_text(
        f"centre,opened,recruited,land,most\n{table}", "utf-8"
    )
    command = ("crosscheck", path, "--census", "2026-06-30", "--column", "cap=most")
    status, out, _ = run(capsys, *command, "--json")
    found = json.loads(out)
    assert status == 0 and found["rows"][0]["verdict"] == "agree: simulation"
    status, out, _ = run(capsys, *command, "--column", "group=land", "--out", tmp_path / "x.xlsx")
    assert status == 0 and "rate of Côte_d'Ivoire" in out and "rate of =US, West" in out


def capped(seed):
    """One pool or several groups, with caps that bind on a third of the centres and on a group."""
    random = np.random.default_rng([18, seed])
    size, count = (1, 3, 6)[seed % 3], 24
    group = np.arange(count) % size
    exposure = random.integers(100, 400, count) * (random.random(count) > 0.2)
    rates = random.gamma(2, 0.02 * np.exp(random.normal(0, 0.5, size))[group])
    recruited = random.poisson(rates * exposure)
    cap = np.where(random.random(count) < 1 / 3, recruited + random.integers(1, 9, count), np.inf)
    groups = [rx.Group("G0", cap=int(1.6 * recruited[group == 0].sum()) + 5)] * (size > 1)
    trial = rx.Trial.from_counts(
        recruited,
        exposure,
        30 * (exposure == 0),
        group=[f"G{place}" for place in group] if size > 1 else None,
        groups=[*groups, *(rx.Group(f"G{place}") for place in range(1, size))] or None,
        cap=cap,
    )
    return trial, {"by": 200, "target": int(1.7 * trial.total)}


@pytest.mark.parametrize("seed", seeds(30, 3))
def test_forecasts_with_groups_and_caps_agree_with_a_simulation(seed):
    trial, question = capped(seed)
    method = ("adjusted", "plugin", "bayes")[(seed + seed // 3) % 3]
    delay = rx.planning.Delay(40, never=0.1) if seed % 2 else None
    prior = rx.planning.Prior.assume(1.5) if method == "bayes" and seed % 4 == 2 else None
    result = rx.crosscheck(trial, method=method, delay=delay, prior=prior, **question)
    assert result.agrees, result
    assert sum(row.verdict == "agree: simulation" for row in result.rows) >= 3, result


def test_the_simulation_notices_a_cap_that_is_a_little_wrong(monkeypatch):
    trial, question = capped(1)
    monkeypatch.setattr(groups, "remaining_by_group", lambda trial: remaining_by_group(trial) + 4)
    result = rx.crosscheck(trial, method="plugin", **question)
    assert [reason.cause for reason in result.explanations] == ["groups"] and not result


def test_the_fit_that_is_checked_is_the_one_that_closes_full_centres():
    days = [f"2026-0{month}-{12 + month}" for month in (1, 2, 2, 3, 1, 4, 6, 5)]
    log = {"centre": list("AAAABBBC"), "randomised": days}
    listed = {"centre": list("ABC"), "opened": ["2026-01-01"] * 3, "most": [4, None, None]}
    trial = rx.read(log, listed, "2026-06-30", columns={"cap": "most"})
    model, result = rx.fit(trial), rx.crosscheck(trial)
    assert model.trial.exposure.tolist() == [74, 181, 181]
    (rate,) = (row.r for row in result.rows if row.quantity == "mean_rate")
    assert result.agrees and rate == pytest.approx(model.mean_rate)
