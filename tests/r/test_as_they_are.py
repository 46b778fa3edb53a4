"""Scripts that were written with no thought of recruitxl run unedited.

Those in `scripts` read the demo from their own folder, and must never be changed to suit the check.
"""

import io
import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import recruitxl as rx
from benchmarks.events.simulated import DESIGNS
from tests.events.trials import midway
from tests.r.conftest import seeds
from tests.support import REFERENCE, run

SCRIPTS = Path(__file__).with_name("scripts")
TRIAL = ("patients.csv", "--centres", "centres.csv", "--census", "2026-06-30", "--by", "2027-06-30")


@pytest.fixture
def check(tmp_path, monkeypatch, capsys):
    for name in ("patients", "centres"):
        shutil.copy(REFERENCE.parent / f"simulated_{name}.csv", tmp_path / f"{name}.csv")
    monkeypatch.chdir(tmp_path)

    def command(script, *options):
        side = ("--fit", script) if "." in script else ("--script", SCRIPTS / f"{script}.R")
        status, out, err = run(capsys, "crosscheck", *TRIAL, *side, *options, "--json")
        if status == 2:
            return err
        found = json.loads(out)
        assert found["agrees"] == (status == 0) != bool(found["explanations"])
        return found | {"causes": [reason["cause"] for reason in found["explanations"]]}

    return command


# What each script truly does otherwise than recruitxl, and the options that then describe it.
TRUTH = {
    "nb_model": ([], None),
    "optim_logs": ([], None),
    "simulated_interval": ([], None),
    "tmb_pipes": (["unit"], ("--fit-unit", "year")),
    "nlminb_weeks": (["unit"], ("--fit-unit", "week")),
    "thirty_day_months": (["unit"], ("--fit-unit", "30")),
    "months_day_short": (["unit", "day"], None),
    "first_patient": (["first_patient"], None),
    "decaying_rate": (["unknown"], None),
    "moments_batch": (["unknown"], None),
}


@pytest.mark.parametrize("name", TRUTH)
def test_each_is_agreed_with_or_gets_its_true_cause(name, check):
    causes, options = TRUTH[name]
    found = check(name)
    assert found["causes"] == causes, found
    assert found["vouched"]["own"]["of"] in (3, 4) and found["vouched"]["reference"]["of"] > 9
    if options:
        assert " ".join(options) in found["explanations"][0]["text"]
        assert check(name, *options)["agrees"]


@pytest.mark.parametrize(
    "name, right, wrong, cause",
    [
        ("error_rates", "fit", "alpha,beta", "unknown"),
        ("sensitivity", "models$main", "models$without_top", "data"),
    ],
)
def test_among_several_fits_it_asks(name, right, wrong, cause, check, route):
    question = check(name)
    assert "Which is meant?" in question and right in question and wrong in question
    assert check(name, "--fit-name", right)["agrees"]
    assert check(name, "--fit-name", wrong)["causes"] == [cause]


def test_an_answer_at_the_terminal_is_kept_and_the_script_is_not(check, monkeypatch):
    monkeypatch.setattr("sys.stdin", typed := io.StringIO("1\n"))
    monkeypatch.setattr(typed, "isatty", lambda: True)
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    own = ("--figure", "plugin total=pi90", "--tolerance", "1%", "--fit-unit", "1")
    assert check("simulated_interval", *own, "--save-settings", "own.toml")["agrees"]
    assert check("simulated_interval", "--settings", "own.toml")["vouched"]["own"]["of"] == 7
    assert check("sensitivity", "--save-settings", "main.toml")["agrees"]
    kept = Path("main.toml").read_text()
    assert "models$main" in kept and "sensitivity" not in kept


def test_a_simulated_interval_needs_its_name_and_a_tolerance(check):
    assert "`pi90`" in check("simulated_interval")["not_checked"][0]
    strict = check("simulated_interval", "--figure", "plugin total=pi90")
    assert strict["causes"] == ["unknown"] and "--tolerance" in strict["explanations"][0]["text"]
    misnamed = check("simulated_interval", "--figure", "adjusted total=pi90", "--tolerance", "1%")
    assert misnamed["causes"] == ["unadjusted"]


def test_a_log_likelihood_without_its_constant_agrees(check):
    found = check("nlminb_weeks", "--fit-unit", "week", "--figure", "log likelihood=loglik")
    assert found["agrees"] and found["rows"][3]["verdict"] == "agree: but for a constant"


def test_stated_parameters_are_not_second_guessed(check):
    assert "log shape and log rate" in check("optim_logs")["notes"][0]
    assert check("optim_logs", "--fit-parameters", "log alpha, log beta")["agrees"]
    assert not check("optim_logs", "--fit-parameters", "log shape, log mean")["agrees"]


def test_a_saved_workspace_serves_as_its_script_does(check, rscript, capsys):
    rscript("source(commandArgs(TRUE)); save.image('all.RData')", SCRIPTS / "optim_logs.R")
    assert check("all.RData")["agrees"]
    forecast = ("forecast", *TRIAL, "--json")
    assert "Nothing says what `res`" in run(capsys, *forecast, "--fit", "all.RData")[2]
    described = ("--fit", "all.RData", "--fit-parameters", "log shape, log rate")
    ours, theirs = (json.loads(run(capsys, *forecast, *more)[1]) for more in ((), described))
    assert theirs["total"] == ours["total"]


@pytest.mark.parametrize(
    "options, words",
    [
        (("--figure", "total=pi90"), "Write it like"),
        (("--figure", "plugin total=pi95"), "there is no `pi95`"),
        (("--fit-name", "pq"), "no fit called pq"),
        (("--fit-parameters", "shape, rate"), "is a model"),
        (("--fit-unit", "fortnight"), "a number of days"),
        (("--tolerance", "2"), "like 1%"),
    ],
)
def test_a_description_that_cannot_be_used_is_refused(check, options, words):
    Path("short.R").write_text(
        "pg <- MASS::glm.nb(recruited ~ offset(log(exposure)), centres, subset = exposure > 0)"
    )
    assert words in check(str(Path("short").absolute()), *options)


def test_estimates_from_another_model_get_no_cause():
    """Each pair is ours with an error of about 10%, as another estimator would have."""
    trial = rx.read(
        *(REFERENCE.parent / f"simulated_{n}.csv" for n in ("patients", "centres")), "2026-06-30"
    )
    model, random = rx.fit(trial), np.random.default_rng(24)
    causes = []
    for _ in seeds(200, 20):
        alpha, beta = (model.alpha, model.beta) * np.exp(random.normal(0, 0.1, 2))
        result = rx.crosscheck(trial, by=1, method="plugin", alpha=alpha, beta=beta)
        causes += [reason.cause for reason in result.explanations]
    assert causes.count("unknown") >= 0.99 * len(causes), causes


def test_events_the_last_visit_and_the_evaluable_are_checked_too(monkeypatch):
    design = next(one for one in DESIGNS.values() if one.follow_up)
    asked = {"events": design.events, "follow_up": design.follow_up, "dropout": 0.1}
    trial = midway(design, 5)
    question = {"by": 600, "target": 2 * trial.total, "method": "outlook", **asked}
    result = rx.crosscheck(trial, **question)
    names = {row.quantity for row in result.rows}
    assert {"events_days_low", "events_chance", "visit_days_high", "evaluable_total_low"} <= names
    assert result.agrees, result
