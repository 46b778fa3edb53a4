"""Against answers computed in R, closed forms and arbitrary-precision arithmetic."""

import math
import shutil
import subprocess

import mpmath
import numpy as np
import pytest
from scipy import special, stats

import recruitxl as rx
from benchmarks import accuracy
from recruitxl.model.counts import NegativeBinomial, tail
from tests.support import CASES, REFERENCE, require


@pytest.mark.parametrize("method", ["plugin", "adjusted"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_cases_against_R(case, method):
    model = rx.fit(rx.read(REFERENCE / case["file"], census=case["census"]), method)
    expected, total, wait = case[method], model.total_by(case["by"]), model.time_to(case["target"])
    assert model.trial.total == case["recruited"]
    for name in ("alpha", "beta", "mean_rate", "t_star"):
        assert getattr(model, name) == pytest.approx(case[name] or math.inf, rel=1e-5)
    assert [total.quantile(p) for p in (0.05, 0.5, 0.95)] == expected["total"]
    assert [*total.interval(0.9)] == expected["total"][::2]
    low, high = wait.interval(0.9)
    assert [low, wait.median, high] == pytest.approx(expected["days"], rel=1e-5)
    first, last = wait.date_interval(0.9)
    assert [str(first), str(wait.median_date), str(last)] == expected["dates"]
    chance = model.chance(target=case["target"], by=case["by"])
    assert chance == pytest.approx(expected["chance"], rel=1e-5)


def test_likelihood_and_standard_errors_against_R():
    require(shutil.which("Rscript"), "R")
    script = """
    d <- read.csv(file("stdin")); t <- as.numeric(as.Date("2026-06-30") - as.Date(d$opened)) + 1
    d <- d[t > 0, ]; t <- t[t > 0]
    cost <- function(p) -sum(dnbinom(d$recruited, p[1], mu = p[1] / p[2] * t, log = TRUE))
    f <- MASS::glm.nb(d$recruited ~ 1 + offset(log(t)))
    p <- c(f$theta, f$theta / exp(coef(f)))
    v <- solve(optimHess(p, cost)); g <- c(1 / p[2], -p[1] / p[2]^2)
    cat(logLik(f), sqrt(diag(v)), sqrt(g %*% v %*% g))"""
    path = REFERENCE / "staggered.csv"
    printed = subprocess.check_output(["Rscript", "-e", script], input=path.read_bytes())
    likelihood, *errors = map(float, printed.split())
    model = rx.fit(rx.read(path, census="2026-06-30"))
    assert model.log_likelihood == pytest.approx(likelihood, abs=1e-5)
    assert model.standard_errors == pytest.approx(errors, rel=1e-3)


def test_the_papers_closed_forms_hold_when_all_centres_stay_open():
    n, t = np.array([11, 0, 3, 25, 7, 0]), np.array([100, 60, 90, 140, 30, 0])
    model = rx.fit(rx.Trial.from_counts(n, t), "plugin")
    a, b, star, h = model.alpha, model.beta, model.t_star, 250
    m, v = ((a + n) / (b + t)).sum(), ((a + n) / (b + t) ** 2).sum()
    assert model.n_star == pytest.approx(m * m / v - len(n) * a)
    waiting = stats.betaprime(80 - n.sum(), m * m / v, scale=b + star)
    assert model.time_to(80).interval(0.8) == pytest.approx(waiting.ppf([0.1, 0.9]))
    k = rx.fit(model.trial).total_by(h).k
    assert k * k == pytest.approx((b + star) * (star + h) / (star * (b + star + h)))


def test_the_boundary_is_poisson():
    model = rx.fit(rx.Trial.from_counts([5, 5, 10], [100, 100, 200]), "plugin")
    assert (model.alpha, model.beta, model.mean_rate) == (math.inf, math.inf, 0.05)
    assert model.total_by(100).cdf(20 + 12) == pytest.approx(stats.poisson(15).cdf(12))
    assert model.log_likelihood == pytest.approx(stats.poisson.logpmf([5, 5, 10], [5, 5, 10]).sum())
    assert rx.fit(model.trial).total_by(100).k == pytest.approx(math.sqrt(1 + 300 / 400))
    assert "one rate" in model.warnings[0]


@pytest.mark.parametrize(("mean", "size", "n"), [(5000, 4000, 1500), (5000, 4000, 11000)])
def test_scores_where_probabilities_underflow(mean, size, n):
    p, upper = mpmath.mpf(size) / (size + mean), n > mean
    terms = range(n + 1, n + 400) if upper else range(n - 400, n + 1)
    chance = sum(mpmath.binomial(size + j - 1, j) * p**size * (1 - p) ** j for j in terms)
    assert chance < 1e-300
    z = special.ndtri_exp(float(mpmath.log(chance))) * (-1 if upper else 1)
    score = NegativeBinomial(float(mean), mean**2 / size).probit_cdf(np.array([float(n)]))
    assert score == pytest.approx(z, abs=1e-4)


def test_adjusted_coverage_with_30_open_and_120_planned():
    _, counts, times = accuracy.mostly_planned(*accuracy.OPENING_SPANS[0], repeats=2000)
    assert 0.88 <= counts <= 0.93
    assert 0.88 <= times <= 0.93


def test_the_upper_tail_of_a_very_wide_law_against_R():
    """pnbinom(15, mu = 1e15, size = 1e30 / 2e31, lower.tail = FALSE)"""
    found = tail(*np.array([[15.0], [1e15], [2e31]]), np.array([True]))
    assert found == pytest.approx([0.819629311248846], rel=1e-9)
