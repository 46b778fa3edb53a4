"""`recruitxl report`: its options, its refusals, and the manual's examples."""

import doctest
import json
import re
import shlex
import shutil
from pathlib import Path

import docx
import pytest

from tests.support import ROOT, run

QUESTION = ["--target", 600, "--by", "2027-06-30"]


def test_the_json_has_the_promised_keys(demo, capsys):
    status, out, _ = run(
        capsys, "report", *demo, *QUESTION, "--checkpoint", "2026-12-31=450", "--json"
    )
    found = json.loads(out)
    assert status == 0
    assert set(found["outlook"]) >= {"method", "total", "time", "chance"}
    assert list(found["progress"]) == [
        "target_to_date",
        "required_rate",
        "recent_rate",
        "straight_line_date",
        "safe_date",
    ]
    assert set(found["checkpoints"][0]) >= {"by", "target", "red", "amber", "green"}
    assert set(found["past_forecasts"][0]) >= {"census", "low_date", "median_date", "high_date"}


def test_the_report_names_its_targets_and_warns_of_another_end(demo, capsys):
    Path("plan.csv").write_text("Month,Cumulative target\nJun 2026,250\nMar 2027,600\n")
    status, out, _ = run(capsys, "report", *demo, *QUESTION, "--targets", "plan.csv")
    out = " ".join(out.split())
    assert status == 0
    assert "66 behind the target to date of 250" in out
    assert "The target to date comes from plan.csv." in out
    assert "The targets reach 600 on 31 Mar 2027, but the deadline is 30 Jun 2027." in out


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--targets", "falls.csv"], "falls from 300 on 30 Jun 2026 to 280 on 31 Dec 2026"),
        (["--targets", "short.csv"], "end at 500 on 30 Jun 2027, but the trial's target is 600"),
        (["--targets", "absent.csv"], "absent.csv"),
        (["--checkpoint", "2026-12-31"], "as 2026-12-31=200"),
        (["--checkpoint", "December=200"], "'December=200'. That is not a date"),
        (["--bands", 50, 80], "give 0.5 and 0.8"),
        (["--chance", 80], "For 80%, give 0.8"),
        (["--out", "report.pdf"], "end its name with .docx or .html"),
        (["--out", "old.html"], "already exists"),
        (["--targets", "old.html", "--out", "old.html", "--overwrite"], "it is an input"),
    ],
)
def test_bad_input_gets_one_message_and_no_file(demo, capsys, options, said):
    Path("falls.csv").write_text("date,target\n2026-06-30,300\n2026-12-31,280\n2027-06-30,600\n")
    Path("short.csv").write_text("date,target\n2027-06-30,500\n")
    Path("old.html").write_text("mine")
    status, out, err = run(capsys, "report", *demo, *QUESTION, "--out", "new.docx", *options)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert said in err
    assert not Path("new.docx").exists()
    assert Path("old.html").read_text() == "mine"


def test_the_manual_prints_what_it_shows(demo, capsys):
    shutil.copy(ROOT / "docs" / "examples" / "report" / "targets.csv", ".")
    page = (ROOT / "docs" / "report.md").read_text(encoding="utf-8").replace("\\\n", "")
    commands = re.findall(r"```console\n\$ recruitxl (.*?)\n(.*?)```", page, re.S)
    assert len(commands) == page.count("$ recruitxl") > 1
    for line, shown in commands:
        status, out, _ = run(capsys, *shlex.split(line))
        assert status == 0
        for part in shown.split("...\n"):
            assert " ".join(part.split()) in " ".join(out.split())
    (code,) = re.findall(r"```pycon\n(.*?)```", page, re.S)
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(code, {}, "", "", 0))
    assert result.failed == 0 < result.attempted


def test_settings_hold_the_name_targets_and_checkpoints(demo, capsys, monkeypatch):
    Path("plan.csv").write_text("date,target\n2026-06-30,250\n2027-06-30,600\n")
    options = ["--name", 'The "A" trial', "--targets", "plan.csv", "--bands", 0.6, 1]
    options += ["--checkpoint", "2026-03-31=120", "--checkpoint", "2026-12-31=400"]
    first = run(capsys, "report", *demo, *options, "--save-settings", "trial.toml", "--json")[1]
    Path("july").mkdir()
    monkeypatch.chdir("july")
    again = run(capsys, "report", "../patients.csv", "--settings", "../trial.toml", "--json")[1]
    first, again = ({**json.loads(out), "warnings": 0, "outlook": 0} for out in (first, again))
    assert again == first
    assert (again["name"], again["progress"]["target_to_date"]) == ('The "A" trial', 250)
    assert [one["amber_from"] for one in again["checkpoints"]] == [72, 240]


def test_the_demo_writes_a_report_and_replaces_nothing(demo, capsys):
    status, out, _ = run(capsys, "demo")
    assert status == 0
    assert "recruitxl-demo.html" in out
    assert "<h1>Simulated trial</h1>" in Path("recruitxl-demo.html").read_text(encoding="utf-8")
    Path("recruitxl-demo.html").write_text("mine")
    status, out, _ = run(capsys, "demo")
    assert (status, Path("recruitxl-demo.html").read_text()) == (0, "mine")
    assert "was not written" in out
    assert json.loads(run(capsys, "demo", "--out", "demo.docx", "--json")[1])["recruited"] == 184
    assert docx.Document("demo.docx").paragraphs[0].text == "Simulated trial"
