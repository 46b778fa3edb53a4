"""A user's own script: the contract, the explanations of a wrong one, and our functions in it."""

import json
import os

import pytest

import recruitxl as rx
from tests.support import REFERENCE, ROOT, run

BY_EACH_ROUTE = pytest.mark.usefixtures("route")

EXAMPLES = ROOT / "r_bridge" / "examples"
OWN = (EXAMPLES / "own_intervals.R").read_text()
GLM = (EXAMPLES / "glm_nb.R").read_text()
QUESTION = ("--census", "2026-06-30", "--by", "2027-06-30", "--target", "650")
LOG = [REFERENCE.parent / f"simulated_{name}.csv" for name in ("patients", "centres")]


@pytest.fixture
def script(tmp_path):
    def write(code):
        path = tmp_path / "mine.R"
        path.write_text(code, encoding="utf-8")
        return path

    return write


@pytest.fixture
def check(script, capsys):
    def command(code, *options, case="staggered.csv"):
        path = script(code)
        return run(capsys, "crosscheck", REFERENCE / case, *QUESTION, "--script", path, *options)

    return command


def changed(code, old, new):
    assert old in code
    return code.replace(old, new)


@pytest.mark.parametrize("code", [GLM, OWN], ids=["glm_nb", "own_intervals"])
@pytest.mark.parametrize("case", ["staggered.csv", "planned_openings.csv", "underdispersed.csv"])
@BY_EACH_ROUTE
def test_the_examples_agree(check, code, case):
    status, out, _ = check(code, case=case)
    assert status == 0, out


def test_rows_say_which_figures_the_script_gave(check):
    rows = json.loads(check(OWN, "--json")[1])["rows"]
    stated = {row["quantity"] for row in rows if row["stated"]}
    assert {"alpha", "t_star", "log_likelihood", "adjusted_total_low"} <= stated
    assert "adjusted_days_low" not in stated


ESTIMATES = GLM + "alpha <- fit$theta; beta <- alpha / exp(coef(fit)[[1]])\n"
UNADJUSTED = "adjusted <- plugin\n"
WRONG = {
    "months": (changed(GLM, "log(exposure)", "log(exposure / 30.4375)"), ["unit"], "months"),
    "months of 30": (ESTIMATES + "beta <- beta / 30", ["unit"], "months"),
    "months throughout": (
        changed(
            changed(OWN, "$exposure", "$exposure / 30.4375"), "(horizon)\n", "(horizon) / 30.4375\n"
        ),
        ["unit"],
        "months",
    ),
    "weeks": (changed(GLM, "log(exposure)", "log(exposure / 7)"), ["unit"], "weeks"),
    "hours": (changed(GLM, "log(exposure)", "log(exposure * 24)"), ["unit"], "0.0416667 days"),
    "horizon in months": (
        changed(OWN, "open(horizon)", "open(horizon / 30.4375)"),
        ["unit"],
        "months",
    ),
    "scale": (ESTIMATES + "beta <- 1 / beta", ["scale"], "1 / scale"),
    "scale throughout": (
        changed(OWN, "alpha / exp(best$par[2])", "exp(best$par[2]) / alpha"),
        ["scale"],
        "rate",
    ),
    "scale in months": (ESTIMATES + "beta <- 30.4375 / beta", ["scale", "unit"], "months"),
    "the mean for beta": (ESTIMATES + "beta <- alpha / beta", ["mean"], "shape, mean"),
    "rounded": ("alpha <- 1.83; beta <- 61.5", ["rounded"], "six digits"),
    "no adjustment": (OWN + UNADJUSTED, ["unadjusted"], "not adjusted"),
    "two slips": (OWN + UNADJUSTED + "beta <- 1 / beta", ["scale", "unadjusted"], "not adjusted"),
    "dispersion": (ESTIMATES + "alpha <- 1 / alpha", ["dispersion"], "theta"),
    "zeros": (changed(GLM, "exposure > 0", "recruited > 0"), ["zeros"], "without recruits"),
    "a day short": (
        "centres$exposure <- as.numeric(census - centres$opened)\n" + GLM,
        ["day"],
        "opened + 1",
    ),
    "stopped early": (
        changed(OWN, "upper = c(log(1e6), Inf)", "control = list(iter.max = 2)"),
        ["optimiser"],
        "stopped early",
    ),
    "other data": (
        "centres <- centres[-(1:9), ]\n" + GLM,
        ["data"],
        "only recruitxl has 11 in 325 (C001)",
    ),
    "further": (changed(OWN, "total_recruited + ", ""), ["further"], "144"),
    "level": ("level <- 0.95\n" + OWN, ["level"], "95%"),
    "three slips in the fit": (
        changed(
            changed(OWN, "$exposure", "$exposure; t <- pmax(t - 1, 0) * (n > 0) / 30"),
            "if (!is.null(horizon))",
            "if (FALSE)",
        )
        + "rm(t_star, log_likelihood)",
        ["unit", "zeros", "day"],
        "opened + 1",
    ),
    "three in the forecast": (
        "level <- 0.8\n" + changed(OWN, "total_recruited + ", "") + UNADJUSTED + "rm(plugin)",
        ["level", "unadjusted", "further"],
        "144",
    ),
    "one patient out": (
        OWN + "adjusted$total[3] <- adjusted$total[3] + 1",
        ["unknown"],
        "adjusted total",
    ),
    "a lower likelihood": (
        OWN + "log_likelihood <- 2 * log_likelihood",
        ["unknown"],
        "log-likelihood",
    ),
}


@pytest.mark.parametrize("slip", WRONG)
def test_a_wrong_script_exits_with_1_and_the_reason(check, slip):
    code, causes, words = WRONG[slip]
    status, out, _ = check(code, "--json")
    found = json.loads(out)
    assert (status, found["agrees"]) == (1, False)
    assert [reason["cause"] for reason in found["explanations"]] == causes
    assert words in found["explanations"][-1]["text"]


@pytest.mark.parametrize(
    "code, cause",
    [
        (changed(OWN, "time_open(horizon)", "time_open(horizon) * open"), "planned"),
        ("centres$exposure <- as.numeric(census - centres$opened) + 1\n" + GLM, "closed"),
    ],
    ids=["planned", "closed"],
)
def test_slips_about_planned_and_closed_centres(check, code, cause):
    found = json.loads(check(code, "--json", case="planned_openings.csv")[1])
    assert [reason["cause"] for reason in found["explanations"]] == [cause]


def test_a_wrong_unit_is_found_at_the_boundary_too(check):
    found = json.loads(check(WRONG["months"][0], "--json", case="underdispersed.csv")[1])
    assert [reason["cause"] for reason in found["explanations"]] == ["unit"]


def test_counting_the_patients_who_start_a_clock_is_explained(script):
    code = "centres$recruited <- with(centres, recruited + first_recruits)\n" + GLM
    result = rx.crosscheck(rx.read(LOG[0], census="2026-06-30"), by=100, script=script(code))
    assert [reason.cause for reason in result.explanations] == ["first_recruits"]


@pytest.mark.parametrize(
    "code, message",
    [
        ("x <- 1\n\nlog(nothing)", "line 3. R says: Error: object 'nothing' not found"),
        ("f <- function() stop('no such arm'); f()", "Error in f(): no such arm"),
        ("x <- (1 +", "unexpected end of input"),
        ("x <- 1", "holds no fit (x)"),
        ("alpha <- 2; beta <- -1", "the numbers 2 and -1"),
        ("fit <- lm(recruited ~ 1, centres)", "the class lm"),
        (GLM + "adjusted <- list(total = 1:4)", "low, median and high"),
        ("f <- function() f(); f()", "line 1. R says: Error"),
        ("quit()", "it leaves nothing"),
        (GLM + "quit(status = 3)", "status 3"),
        ("recruit_fit(centres, method = 'magic')", "'magic'"),
    ],
)
@BY_EACH_ROUTE
def test_a_broken_script_exits_with_2_and_one_message(check, code, message):
    status, out, err = check(code)
    assert (status, out) == (2, "")
    assert message in err and "mine.R" in err and "Traceback" not in err


def test_a_glm_nb_that_fails_at_the_boundary_is_no_disagreement(script):
    trial = rx.Trial.from_counts([5, 5, 5, 5], 100)
    assert rx.crosscheck(trial, by=200, script=script(GLM))
    bare = "fit <- MASS::glm.nb(recruited ~ offset(log(exposure)), centres)"
    with pytest.raises(rx.InputError, match=r"(?s)R says: Error in.*no disagreement"):
        rx.crosscheck(trial, by=200, script=script(bare))


@BY_EACH_ROUTE
def test_a_script_that_ends_r_is_no_agreement_and_r_starts_again(check):
    assert check("base::quit('no')")[0] == 2
    assert check(GLM + "q('no')")[0] == 0


@BY_EACH_ROUTE
def test_a_script_leaves_nothing_behind_and_keeps_out_of_the_json(check, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    untidy = (
        "\ufeffrm(list = ls()); library(MASS); print('one'); message('two'); system('echo three')\n"
    )
    untidy += "plot(1); warning('four'); setwd('..'); options(warn = 2); sink(nullfile())\n"
    status, out, err = check(untidy + ESTIMATES, "--json")
    assert status == 0 and "R warned: four" in json.loads(out)["warnings"]
    assert all(word in err for word in ("one", "two", "three"))
    assert os.listdir(tmp_path) == ["mine.R"]
    tidy = "stopifnot(!exists('glm.nb'), getOption('warn') == 0, file.exists('mine.R'))"
    assert "holds no fit" in check(tidy)[2]


@BY_EACH_ROUTE
def test_names_reach_r_as_text(script):
    names = ['"); stop("ran"); ("', "Łódź `x` \\n", "NA"]
    trial = rx.Trial.from_counts([9, 1, 20], 90, names=names)
    result = rx.crosscheck(trial, by=10, script=script(GLM + "writeLines(centres$centre)"))
    assert result.agrees and result.printed.splitlines() == names


@BY_EACH_ROUTE
def test_our_functions_run_in_a_script(script):
    code = """
        library(recruitxl)
        fit <- recruit_fit(trial)
        for (method in c("plugin", "adjusted", "bayes", "drift")) {
          cat(predict(recruit_fit(trial, method = method), by = deadline)$high, "\n")
        }
        found <- predict(fit, by = deadline, target = target)
        adjusted <- with(found, list(total = c(low, median, high), chance = chance))
        stopifnot(
          inherits(found$median_date, "Date"),
          identical(predict(recruit_fit(centres, census = census), deadline, target), found),
          is.data.frame(recruit_check(fit)$findings),
          identical(as.data.frame(trial)$centre, centres$centre),
          identical(generics::tidy(fit)$term, c("alpha", "beta", "mean_rate")),
          inherits(tryCatch(predict(fit, by = -1), error = identity), "recruitxl_input_error")
        )"""
    trial = rx.read(LOG[0], census="2026-06-30")
    result = rx.crosscheck(trial, by="2027-06-30", target=600, script=script(code))
    methods = ("plugin", "adjusted", "bayes", "drift")
    highs = [rx.fit(trial, method).total_by(365).quantile(0.95) for method in methods]
    assert list(map(int, result.printed.split())) == highs
    assert result.agrees and any("not a second opinion" in note for note in result.notes)


@BY_EACH_ROUTE
def test_a_script_can_give_our_functions_its_own_data_and_curve(script, monkeypatch):
    monkeypatch.chdir(REFERENCE.parent)
    code = """
        log <- read.csv("simulated_patients.csv", colClasses = c(centre = "factor", date = "Date"))
        summer <- data.frame(from = as.Date("2026-08-01"), to = "2026-08-31", multiplier = 0.5)
        fit <- recruit_fit(log, read.csv("simulated_centres.csv"), census, curve = summer)
        adjusted <- list(total = predict(fit, by = deadline)[c("low", "median", "high")])
    """
    trial = rx.read(*LOG, census="2026-06-30")
    curve = rx.TimeCurve(calendar=[("2026-08-01", "2026-08-31", 0.5)])
    assert rx.crosscheck(trial, by=365, script=script(code), curve=curve)
    assert not rx.crosscheck(trial, by=365, script=script(code))
