"""`recruitxl crosscheck`: saved fits, its outputs, and a machine without R."""

import hashlib
import importlib
import json
import os
import subprocess
import sys

import openpyxl
import pytest

import r_bridge
import recruitxl as rx
from tests.support import REFERENCE, run

TRIAL = (REFERENCE / "staggered.csv", "--census", "2026-06-30", "--by", "2027-06-30")
SAVE = """
    table <- read.csv(commandArgs(TRUE)[1])
    table$days <- as.numeric(as.Date("2026-06-30") - as.Date(table$opened)) + 1
    table <- table[table$days > 0, ]
    nb <- MASS::glm.nb(recruited ~ offset(log(days)), table)
    tmb <- glmmTMB::glmmTMB(recruited ~ offset(log(days)), table, family = glmmTMB::nbinom2)
    alpha <- 1.826361; beta <- 61.52107
    saveRDS(nb, "nb.rds"); saveRDS(tmb, "tmb.rds"); save(nb, table, file = "nb.RData")
    saveRDS(list(alpha = alpha, beta = beta), "list.rds"); save(alpha, beta, file = "loose.RData")
    saveRDS(update(nb, . ~ offset(log(days / 30.4375))), "months.rds")
    saveRDS(update(nb, . ~ . + days), "covariate.rds")
    saveRDS(update(tmb, family = glmmTMB::nbinom1), "nbinom1.rds")
    saveRDS(update(tmb, ziformula = ~1), "inflated.rds")
    save(nb, tmb, file = "two.RData"); save(table, file = "none.RData")
    saveRDS(list(alpha = Inf, mean_rate = 0.03), "infinite.rds"); writeLines("alpha", "text.rds")
    even <- read.csv(commandArgs(TRUE)[2])
    even$days <- as.numeric(as.Date("2026-06-30") - as.Date(even$opened)) + 1
    saveRDS(MASS::glm.nb(recruited ~ offset(log(days)), even), "huge.rds")
"""


@pytest.fixture(scope="module")
def saved(tmp_path_factory, rscript):
    folder = tmp_path_factory.mktemp("fits")
    rscript(SAVE, TRIAL[0], REFERENCE / "underdispersed.csv", cwd=folder)
    return folder


@pytest.mark.parametrize("name", ["nb.rds", "tmb.rds", "list.rds", "nb.RData", "loose.RData"])
def test_a_saved_fit_agrees_and_can_be_forecast_from(saved, name, route, capsys):
    assert run(capsys, "crosscheck", *TRIAL, "--target", 650, "--fit", saved / name)[0] == 0
    assert r_bridge.saved_parameters(saved / name) == pytest.approx((1.826361, 61.52107), rel=1e-5)


def test_another_unit_must_be_stated(saved, capsys):
    months = ("--fit", saved / "months.rds")
    status, out, _ = run(capsys, "crosscheck", *TRIAL, *months)
    assert status == 1 and "--fit-unit month" in " ".join(out.split())
    assert run(capsys, "crosscheck", *TRIAL, *months, "--fit-unit", "month")[0] == 0

    status, _, err = run(capsys, "forecast", *TRIAL, *months)
    assert status == 2 and "--fit-unit" in err
    out = run(capsys, "forecast", *TRIAL, *months, "--fit-unit", "month", "--json")[1]
    assert [json.loads(out)["total"][end] for end in ("low", "high")] == [498, 664]


def test_a_huge_theta_is_the_boundary(saved):
    trial = rx.read(REFERENCE / "underdispersed.csv", census="2026-06-30")
    result = rx.crosscheck(trial, by=365, target=110, fit=saved / "huge.rds")
    assert result.agrees and result.rows[0].verdict == "agree: boundary"
    alpha, beta = r_bridge.saved_parameters(saved / "huge.rds", trial)
    assert rx.fit(trial, alpha=alpha, beta=beta).total_by(365).interval() == (91, 149)


def test_a_huge_theta_is_no_excuse_where_centres_differ(capsys):
    status, out, _ = run(capsys, "crosscheck", *TRIAL, "--alpha", 1e6, "--beta", 1e6 / 0.0297)
    assert status == 1 and "is not known" in out


@pytest.mark.parametrize(
    "name, message",
    [
        ("covariate.rds", r"the terms \(Intercept\), days"),
        ("nbinom1.rds", "the family nbinom1"),
        ("inflated.rds", "zero inflation"),
        ("two.RData", r"several fits \(nb; tmb\)"),
        ("none.RData", r"no fit \(table\)"),
        ("infinite.rds", "Leave the fit out"),
        ("text.rds", "cannot read text.rds"),
        ("absent.rds", "no such file"),
    ],
)
def test_what_is_not_our_model_is_refused(saved, name, message):
    with pytest.raises(rx.InputError, match=message):
        r_bridge.saved_parameters(saved / name)


@pytest.mark.parametrize(
    "options, message",
    [
        (("--method", "magic"), "plugin, adjusted, bayes, drift"),
        (("--against", "glm.nb", "--beta", 2), "cannot go together"),
        (("--alpha", 2), "together"),
        (("--fit-unit", "week"), "goes with a saved fit"),
        (("--script", "absent.R"), "no such file"),
        (("--out", "check.csv"), ".xlsx"),
    ],
)
def test_options_that_make_no_sense_are_refused(capsys, options, message):
    status, out, err = run(capsys, "crosscheck", *TRIAL, *options)
    assert (status, out) == (2, "") and message in err


def test_json_is_strict_at_the_boundary_and_a_method_keeps_its_own_rows(capsys):
    even = (REFERENCE / "underdispersed.csv", *TRIAL[1:])
    out = run(capsys, "crosscheck", *even, "--method", "plugin", "--json")[1]
    found = json.loads(out, parse_constant=pytest.fail)
    assert (found["agrees"], found["by"], found["recruited"]) == (True, "2027-06-30", 32)
    assert [row["r"] for row in found["rows"][:2]] == [None, None]
    assert [row["r"] for row in found["rows"][5:]] == [104, 118, 134]


def test_the_workbook_records_a_disagreement(capsys, tmp_path):
    data, out = tmp_path / "=centres.csv", tmp_path / "check.xlsx"
    data.write_text(TRIAL[0].read_text().replace("C001", "=1+1"))
    command = ("crosscheck", data, *TRIAL[1:], "--alpha", 1.826361, "--beta", 2.0212, "--out", out)
    assert run(capsys, *command)[0] == 1
    book = openpyxl.load_workbook(out)
    rows = {row[0]: row[1:] for title in ("Cross-check", "Figures") for row in book[title].values}
    assert "DISAGREE" in book["Cross-check"]["A2"].value
    assert rows["beta"][:2] == pytest.approx((61.52107, 2.0212)) and rows["beta"][4] == "DIFFER"
    assert any("months" in text for text in rows) and "Signature" not in rows
    assert rows["Your R"][0].startswith("1 of 3 figures agree")
    assert rows["=centres.csv"][0] == hashlib.sha256(data.read_bytes()).hexdigest()
    assert [cell.value for cell in book["Centres"][3]] == ["=1+1", 11, 11, 325, 0, "never"]
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)
    assert "--overwrite" in run(capsys, *command)[2]


def test_a_forecast_needs_no_r():
    code = """import sys; sys.modules["rpy2"] = None
from recruitxl.cli.main import main
sys.exit(main(sys.argv[1:]))"""
    command = [sys.executable, "-c", code, "forecast", *map(str, TRIAL)]
    bare = os.environ | {"PATH": "", "R_HOME": ""}
    assert subprocess.run(command, env=bare, capture_output=True).returncode == 0


def test_importing_the_bridge_starts_no_r():
    code = "import sys, r_bridge; assert 'rpy2' not in sys.modules and not r_bridge.session._worker"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize(
    "path",
    [
        "checking.SOURCES",
        "existing.parameters",
        "explain.Explanation",
        "result.Crosscheck",
        "session.versions",
        "sides.Sides",
        "verdicts.Row",
        "workbook.write",
        "worker.to_r",
        "adapter.call",
    ],
)
def test_released_import_paths_still_work(path):
    module, name = path.split(".")
    assert hasattr(importlib.import_module(f"r_bridge.{module}"), name)
