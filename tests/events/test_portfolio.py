"""Several trials on one page."""

import json
import re
import shutil
from datetime import date

import docx
import openpyxl
import pytest

import recruitxl as rx
from tests.support import REFERENCE, ROOT, run

COMMON = 'data = "events.csv"\ncentres = "centres.csv"\nby = 2027-06-30\n'
FILES = {
    "easy.toml": f"{COMMON}target = 400\nfollow-up = 180",
    "hard.toml": f'{COMMON}target = 700\nevents = 350\nname = "=Hard <b>"\nrecord = "record.csv"',
    "done.toml": f"{COMMON}target = 100",
    "lost.toml": 'data = "nowhere.csv"',
    "bare.toml": "target = 100",
    "aimless.toml": COMMON,
    "record.csv": "Census,Recruited,Target,Deadline,Forecast date,Early,Late,Chance\n"
    "2026-05-31,160,700,2027-06-30,2027-12-01,2027-05-01,2029-01-01,0.1",
}
CENSUS = ("--census", "2026-06-30")


@pytest.fixture(autouse=True)
def among_the_files(tmp_path, monkeypatch):
    for name in ("events", "centres"):
        shutil.copy(REFERENCE.parent / f"simulated_{name}.csv", tmp_path / f"{name}.csv")
    shutil.copy(ROOT / "tests" / "workbooks" / "format_2" / "monitoring_typed.xlsx", tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    monkeypatch.chdir(tmp_path)


def test_each_row_is_the_trials_own_answer_and_the_most_at_risk_is_first():
    result = rx.portfolio(["done.toml", "easy.toml", "hard.toml"], census="2026-06-30")
    hard, easy, done = result.trials
    assert [one["name"] for one in result.trials] == ["=Hard <b>", "easy", "done"]
    for row, read_out in ((hard, "event date"), (easy, "last visit")):
        answer = rx.ask(settings=row["file"], census="2026-06-30")
        for what in ("recruited", "target to date", "chance", "date", "safe date", "total low"):
            assert row[what.replace(" ", "_")] == answer[what]
        assert row["read_out"] == answer[read_out]
    assert hard["moved"] == (hard["date"] - date(2027, 12, 1)).days and easy["moved"] is None
    assert done["finished"] and done["reached"] < done["census"]
    assert result.to_frame().shape[0] == 3


def test_a_workbook_brings_its_own_question(capsys):
    (row,) = rx.portfolio("monitoring_typed.xlsx").trials
    own = json.loads(run(capsys, "report", "monitoring_typed.xlsx", "--json")[1])
    assert (row["target"], row["chance"]) == (own["target"], own["outlook"]["chance"])


def test_a_trial_that_cannot_be_read_does_not_stop_the_others(capsys):
    names = ("lost.toml", "bare.toml", "aimless.toml", "absent.xlsx", "easy.toml")
    status, out, _ = run(capsys, "portfolio", *names, *CENSUS, "--json")
    easy, *others = json.loads(out)["trials"]
    assert status == 2 and easy["problem"] is None and easy["recruited"] == 184
    said = ("nowhere.csv", 'data = "patients.csv"', "the setting target", "absent.xlsx")
    for row, part in zip(others, said, strict=True):
        assert part in row["problem"] and row["chance"] is None and row.keys() == easy.keys()
    assert run(capsys, "portfolio", "easy.toml", *CENSUS)[0] == 0
    assert "nowhere.csv" in run(capsys, "portfolio", "lost.toml")[1]


@pytest.mark.parametrize("suffix", ["docx", "html", "xlsx"])
def test_a_page_has_every_trial_as_text_and_one_chart(suffix, capsys, tmp_path):
    out = tmp_path / f"page.{suffix}"
    assert run(capsys, "portfolio", "hard.toml", "lost.toml", *CENSUS, "--out", out)[0] == 2
    if suffix == "html":
        page = out.read_text(encoding="utf-8")
        assert "=Hard &lt;b&gt;" in page and "nowhere.csv" in page and "<img" in page
        return
    if suffix == "docx":
        page = docx.Document(out)
        cells = [cell.text for table in page.tables for row in table.rows for cell in row.cells]
        charts = page.inline_shapes
    else:
        sheet = openpyxl.load_workbook(out).active
        cells = [cell.value for row in sheet for cell in row if cell.data_type == "s"]
        charts = sheet._images
    assert "=Hard <b>" in cells and any("nowhere.csv" in cell for cell in cells)
    assert len(charts) == 1


def test_no_input_is_written_over(capsys):
    name = "monitoring_typed.xlsx"
    status, _, err = run(capsys, "portfolio", name, "--out", name, "--overwrite")
    assert status == 2 and "it is an input" in err


def test_the_manuals_example_runs(capsys, tmp_path):
    page = (ROOT / "docs" / "portfolio.md").read_text(encoding="utf-8")
    settings, command = re.findall(r"```\w+\n(.*?)```", page, re.S)
    (tmp_path / "trial.toml").write_text(settings, encoding="utf-8")
    shutil.copy(ROOT / "workbooks" / "monitoring.xlsx", tmp_path / "tracker.xlsx")
    status, out, _ = run(capsys, *command.split()[1:])
    assert status == 0 and "184 of 600" in out and (tmp_path / "portfolio.docx").exists()
