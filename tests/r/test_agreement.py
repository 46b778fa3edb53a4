"""Where both sides are right, they agree."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest

import recruitxl as rx
from tests.support import CASES, REFERENCE, ROOT

REFERENCE_R = ROOT / "r_bridge" / "R" / "reference.R"
ENDS = ("low", "median", "high")


def by_name(result):
    return {row.quantity: row for row in result.rows}


def assert_same(result):
    """The stated limits themselves, with none of the allowances that a verdict may make."""
    rows = by_name(result)
    assert result.agrees, result
    assert rows["mean_rate"].ours == pytest.approx(rows["mean_rate"].r, rel=1e-6)
    assert rows["log_likelihood"].ours >= rows["log_likelihood"].r - 1e-6
    for name, row in rows.items():
        if "total" in name:
            assert row.ours == row.r, result
        elif "days" in name and math.isinf(row.ours):
            # "Never", to within a million years.
            assert row.r > 365e6, result
        elif "days" in name:
            assert row.ours == pytest.approx(row.r, rel=1e-6), result
            assert np.ceil(row.ours) == np.ceil(row.r), result


@pytest.mark.parametrize("against", ["reference", "glm.nb", "glmmTMB"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_the_reference_cases(case, against):
    trial = rx.read(REFERENCE / case["file"], census=case["census"])
    result = rx.crosscheck(trial, by=case["by"], target=case["target"], against=against)
    assert result.agrees and not result.explanations, result
    if against != "glmmTMB":
        assert_same(result)
    rows = by_name(result)
    assert rows["alpha"].r == pytest.approx(case["alpha"] or math.inf, rel=1e-4)
    assert rows["t_star"].r == pytest.approx(case["t_star"], rel=1e-5)
    for method in ("plugin", "adjusted"):
        assert [rows[f"{method}_total_{end}"].r for end in ENDS] == case[method]["total"]
        days = [rows[f"{method}_days_{end}"].r for end in ENDS]
        assert days == pytest.approx(case[method]["days"], rel=1e-4)


def simulated(seed):
    """A trial of 2 to 150 centres. Some are planned, overdue, closed, closing or just opening."""
    random = np.random.default_rng(seed)
    size, alpha = random.choice([2, 5, 20, 60, 150]), random.choice([0.5, 2, 8, 1000])
    exposure = random.integers(1, 300, size) if seed % 3 else np.full(size, 50)
    kind = random.choice(6, size, p=[0.6, 0.15, 0.05, 0.05, 0.1, 0.05])
    kind[0] = 0
    exposure[np.isin(kind, [1, 2, 3])] = 0
    rates = random.gamma(alpha, random.choice([0.01, 0.05, 0.5]) / alpha, size)
    recruited = random.poisson(rates * exposure)
    recruited[0] += not recruited.any()
    waits = np.where(kind == 1, random.integers(1, 200, size), 0)
    ends = np.select([kind == 4, kind == 5], [random.integers(1, 400, size), 0], np.inf)
    trial = rx.Trial.from_counts(recruited, exposure, waits, ends)
    return replace(trial, start=np.where(kind == 2, np.inf, trial.start))


def test_200_seeded_trials():
    boundary = 0
    for seed in range(200):
        trial = simulated(seed)
        level = (0.9, 0.8, 0.99)[seed // 3 % 3]
        result = rx.crosscheck(trial, by=365, target=2 * trial.total + 5, level=level)
        assert_same(result)
        boundary += math.isinf(by_name(result)["alpha"].r)
    assert 40 <= boundary <= 160


def test_glm_nb_agrees_at_the_boundary_whether_it_fails_or_runs_off():
    for recruited, ended in (([5, 5, 5, 5], "failed"), ([4, 5, 6, 5], "stopped at alpha")):
        result = rx.crosscheck(rx.Trial.from_counts(recruited, 100), by=200, against="glm.nb")
        assert_same(result)
        assert any(ended in note for note in result.notes), result


MISSED = rx.Trial.from_counts([12, 0, 35, 0, 0], [290, 18, 233, 114, 178])


def test_a_glm_nb_that_misses_the_peak_fell_short():
    right = rx.crosscheck(MISSED, by=200, target=90)
    assert_same(right)
    result = rx.crosscheck(MISSED, by=200, target=90, against="glm.nb")
    assert result.agrees and not result.explanations
    assert [row.verdict for row in result.rows[:4]] == ["agree: R's fit fell short"] * 4
    assert by_name(result)["log_likelihood"].difference > 1
    assert [row.r for row in result.rows[4:]] == pytest.approx([row.r for row in right.rows[4:]])


@pytest.mark.parametrize("fault", ["off the peak", "wrong height"])
def test_beating_glm_nb_does_not_excuse_a_fault_of_ours(fault, monkeypatch):
    best = rx.fit(MISSED)
    if fault == "off the peak":
        ours = rx.fit(MISSED, alpha=1.1 * best.alpha, beta=1.1 * best.beta)
        monkeypatch.setattr("recruitxl.analysis.fitting.fit", lambda *_, **__: ours)
    else:
        monkeypatch.setattr(rx.Model, "log_likelihood", best.log_likelihood + 0.01)
    assert not rx.crosscheck(MISSED, by=200, method="adjusted", against="glm.nb")


@pytest.mark.parametrize(
    "trial, question",
    [
        (rx.Trial.from_counts([23], [181]), {"by": 0, "target": 23}),
        (rx.Trial.from_counts([9, 1, 20], 90, closes_in=10), {"by": 365, "target": 36}),
        (rx.Trial.from_counts([9, 1, 20], 90, closes_in=0), {"by": 365, "target": 36}),
        (rx.Trial.from_counts([3, 2], 2), {"by": 1000, "target": 2000}),
        (rx.Trial.from_counts([9000, 200, 31000], 900), {"by": 365, "target": 60000}),
    ],
    ids=["reached", "may never be reached", "all closed", "k over 20", "large counts"],
)
def test_the_edges(trial, question):
    assert_same(rx.crosscheck(trial, **question))


def test_a_time_curve():
    trial = rx.read(REFERENCE / "planned_openings.csv", census="2026-06-30")
    calendar = [("2025-12-20", "2026-01-04", 0.3), ("2026-08-01", "2026-08-31", 0)]
    curve = rx.TimeCurve(calendar=calendar, age=[(0, 30, 0.25), (200, None, 0.8)])
    result = rx.crosscheck(trial, by=365, target=650, curve=curve)
    assert_same(result)
    assert by_name(result)["mean_rate"].r > 1.1 * CASES[2]["mean_rate"]


@pytest.mark.parametrize(
    "patients, census, sizes",
    [
        (
            "with(survival::cgd0, data.frame(centre = center, "
            'date = as.Date(sprintf("%06d", random), "%m%d%y")))',
            "1989-03-21",
            (13, 128),
        ),
        (
            "with(survival::rhDNase, "
            "data.frame(centre = inst, date = entry.dt)[!duplicated(id), ])",
            "1992-03-31",
            (51, 647),
        ),
    ],
    ids=["cgd0", "rhDNase"],
)
def test_real_trials_from_the_survival_package(patients, census, sizes, rscript, tmp_path):
    # R goes from the patients' dates to the forecast by itself, so our reading is checked too.
    code = f"""given <- commandArgs(TRUE); source(given[1]); log <- {patients}
        write.csv(log, given[2], row.names = FALSE)
        centres <- centres_from_patients(log$centre, log$date, as.Date(given[3]))
        fit <- maximum_likelihood(centres$n, open_between(centres, -Inf, 0))
        found <- forecast(centres, fit, TRUE, horizon = 60, recruited = nrow(log))
        cat(jsonlite::toJSON(c(fit, found), digits = 12))"""
    alone = json.loads(rscript(code, REFERENCE_R, tmp_path / "log.csv", census))
    trial = rx.read(tmp_path / "log.csv", census=census)
    assert (len(trial), trial.total) == sizes
    for against in ("reference", "glm.nb"):
        result = rx.crosscheck(trial, by=60, target=2 * trial.total, against=against)
        assert_same(result)
    rows = by_name(result)
    assert [rows["mean_rate"].ours] == pytest.approx(alone["mu"], rel=1e-6)
    assert [rows[f"adjusted_total_{end}"].ours for end in ENDS] == alone["total"]


def test_the_reference_goes_from_dates_to_the_answer_by_itself(rscript):
    code = """given <- commandArgs(TRUE); source(given[1]); table <- read.csv(given[2])
        day <- function(text) as.Date(text, "%Y-%m-%d")
        census <- day(given[3])
        centres <- with(table, centres_from_dates(day(opened), recruited, census, day(closed)))
        fit <- maximum_likelihood(centres$n, open_between(centres, -Inf, 0))
        cat(forecast(centres, fit, TRUE, horizon = 365)$total)"""
    case = CASES[2]
    printed = rscript(code, REFERENCE_R, REFERENCE / case["file"], case["census"])
    assert list(map(int, printed.split())) == case["adjusted"]["total"]
