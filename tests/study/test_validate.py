"""`recruitxl validate`: the whole run passes, and a broken product does not."""

import contextlib
import csv
import io
import json
import math
import re
import shutil
import subprocess

import numpy as np
import pytest

import r_bridge
import recruitxl as rx
from recruitxl.analysis.simulation import LimitLaw
from recruitxl.cli.main import main
from recruitxl.excel.workbooks import calc, verify
from recruitxl.model import rates
from recruitxl.model.methods import drift
from recruitxl.model.methods.steady import Steady
from recruitxl.report.validation.result import near
from recruitxl.validation import programs, sections
from tests.support import CASES, REFERENCE, ROOT, require, run


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    """The exit status, the sections by name and the report of one whole run."""
    path = tmp_path_factory.mktemp("validate") / "report.html"
    with contextlib.redirect_stdout(io.StringIO()) as out:
        status = main(["validate", "--json", "--out", str(path)])
    return status, by_name(out.getvalue()), path.read_text(encoding="utf-8")


@pytest.fixture
def only(monkeypatch):
    """Keep some sections, since each takes seconds."""

    def keep(*keys):
        monkeypatch.setattr(sections, "SECTIONS", [s for s in sections.SECTIONS if s[0] in keys])

    return keep


def by_name(printed):
    return {section["name"]: section for section in json.loads(printed)["sections"]}


def verdicts(capsys):
    status, out, _ = run(capsys, "validate", "--quick", "--json")
    return status, {name: section["verdict"] for name, section in by_name(out).items()}


def test_all_77_published_rows_are_within_their_tolerances(whole):
    columns = {
        "plugin_coverage": ("Plug-in coverage (%)", {"abs": 3}),
        "adjusted_coverage": ("Adjusted coverage (%)", {"abs": 2}),
        "plugin_width": ("Plug-in width", {"rel": 0.03}),
        "adjusted_width": ("Adjusted width", {"rel": 0.03}),
        "t_star": ("t*", {"rel": 0.03}),
        "t_star_ratio": ("t* ÷ mean t", {"rel": 0.03}),
        "n_star_ratio": ("n* ÷ n", {"rel": 0.03}),
    }
    ours = {(c["row"].partition(".")[0], c["column"]): c for c in whole[1]["published"]["checks"]}
    rows = list(csv.DictReader((REFERENCE / "published_coverage.csv").read_text().splitlines()))
    assert len(rows) == 77
    for number, row in enumerate(rows, 1):
        for key, (column, tolerance) in columns.items():
            if row[key]:
                check = ours[str(number), column]
                assert check["ours"] == pytest.approx(float(row[key]), **tolerance), check
                assert check["passed"] and check["error"] > 0


def test_the_whole_run_passes(whole):
    status, found, _ = whole
    assert [c for section in found.values() for c in section["checks"] if not c["passed"]] == []
    own = ("published", "single_trials", "reference", "outlook", "theorem_1", "theorem_2")
    assert {found[name]["verdict"] for name in own} == {"passed"}
    assert status == 0


@pytest.mark.parametrize(("name", "program"), [("r", "R"), ("workbooks", "LibreOffice")])
def test_the_other_programs_agree_and_their_versions_are_reported(whole, name, program):
    require(whole[1][name]["verdict"] != "not run", program)
    assert whole[1][name]["verdict"] == "passed"
    assert re.search(rf"<th>{program}</th><td>\d+\.\d+", whole[2])


def test_the_report_holds_every_check_and_needs_no_other_file(whole):
    _, found, page = whole
    assert page.count("</small></td>") == sum(len(one["checks"]) for one in found.values())
    assert f"<th>recruitxl</th><td>{rx.__version__}</td>" in page
    links = re.findall(r'(?:src|href)="(#|data:image/png|.)', page)
    assert set(links) == {"#", "data:image/png"} and links.count("data:image/png") == 2
    assert "<script" not in page and "url(" not in page


@pytest.mark.parametrize("power", [0.0, 0.9], ids=["none", "a little short"])
def test_validation_fails_when_the_adjustment_is_broken(capsys, monkeypatch, only, power):
    right = rates.widening
    monkeypatch.setattr(rates, "widening", lambda *moments: right(*moments) ** power)
    only("published", "reference")
    assert verdicts(capsys) == (1, {"published": "failed", "reference": "failed"})


@pytest.mark.parametrize("constant", ["MOST_OVER_LATEST", "PRIOR_PATIENTS", "DEGREES"])
def test_validation_fails_when_the_outlook_is_changed(capsys, monkeypatch, only, constant):
    monkeypatch.setattr(drift, constant, getattr(drift, constant) + 1)
    only("reference", "outlook")
    assert verdicts(capsys) == (1, {"reference": "passed", "outlook": "failed"})


def test_the_stored_outlooks_are_what_r_alone_gives():
    require(shutil.which("Rscript"), "R")
    script = ["Rscript", "--vanilla", "tests/r/outlook_reference.R"]
    printed = subprocess.check_output(script, cwd=ROOT, text=True)
    stored = (REFERENCE / "outlook.csv").read_text()
    for now, then in zip(
        *(csv.reader(text.splitlines()[1:]) for text in (printed, stored)), strict=True
    ):
        assert now[:6] == then[:6]
        assert list(map(float, now[6:])) == pytest.approx(list(map(float, then[6:])), rel=1e-6)


def test_a_fault_that_the_arrays_bypass_is_still_found(capsys, monkeypatch, only):
    monkeypatch.setattr(Steady, "widening", lambda *_: 1.0)
    only("single_trials")
    assert verdicts(capsys) == (1, {"single_trials": "failed"})


def test_the_width_ratio_as_misprinted_fails(capsys, monkeypatch, only):
    right = LimitLaw.of

    def misprinted(design, p, *, horizon, more):
        law = right(design, p, horizon=horizon, more=more)
        if more is None:
            return law
        ratio = 1 + design.alpha * design.centres / more / (1 + design.census / design.beta)
        return LimitLaw(p, law.spread, ratio**0.5)

    monkeypatch.setattr(LimitLaw, "of", misprinted)
    only("theorem_1")
    assert verdicts(capsys) == (1, {"theorem_1": "failed"})


def test_missing_programs_are_not_run_and_say_so(capsys, monkeypatch, only, tmp_path):
    def no_r():
        raise rx.SetupError("Install R.")

    monkeypatch.setattr(r_bridge, "versions", no_r)
    monkeypatch.setattr(calc, "available", lambda: False)
    monkeypatch.chdir(tmp_path)
    only("reference", "r", "workbooks")
    status, out, _ = run(capsys, "validate")
    (report,) = tmp_path.iterdir()
    assert status == 0 and report.name in out
    assert "not run (Install R.)" in out and out.count("not run") == 2
    assert "Not run: The cross-check with R; " in report.read_text(encoding="utf-8")


def test_a_wrong_workbook_fails_and_the_report_shows_where(capsys, monkeypatch, only, tmp_path):
    answers = {case["file"]: {**case, "status": "<b>Check</b>"} for case in CASES}
    monkeypatch.setattr(calc, "available", lambda: True)
    monkeypatch.setattr(verify, "reference_answers", lambda: answers)
    monkeypatch.setattr(programs, "libreoffice_version", lambda: "stood in for")
    only("workbooks")
    status, out, _ = run(capsys, "validate", "--out", tmp_path / "report.html")
    assert status == 1 and "staggered.csv; Status" in out
    assert "FAILED &lt;b&gt;Check" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_an_error_fails_its_section_and_the_others_still_run(capsys, monkeypatch, only):
    monkeypatch.setattr(rates, "widening", lambda *_: 1 / 0)
    only("reference", "theorem_2")
    assert verdicts(capsys) == (1, {"reference": "failed", "theorem_2": "passed"})


@pytest.mark.parametrize(
    ("ours", "expected"),
    [(np.nan, 1.0), (5.0, math.inf), (math.inf, 5.0), ("#N/A", 1.0), (None, 1)],
)
def test_what_is_not_a_finite_number_is_not_near_one(ours, expected):
    assert not near(("", "", ""), ours, expected, share=0.5).passed


def test_an_existing_report_is_kept(capsys, tmp_path):
    path = tmp_path / "report.html"
    path.write_text("signed")
    status, _, err = run(capsys, "validate", "--out", path)
    assert (status, path.read_text()) == (2, "signed") and "--overwrite" in err
