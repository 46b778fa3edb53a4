"""Every kind of workbook that we write keeps to Excel's limits and habits."""

import shutil

import pytest
import xlsxwriter

from recruitxl.excel.workbooks import templates
from tests.support import ROOT, require, run
from tests.workbooks import lint
from tests.workbooks.test_command import DATA, QUESTION

LOG = (DATA / "simulated_patients.csv", "--centres", DATA / "simulated_centres.csv")
COMMANDS = {
    "results": ("forecast", *LOG, *QUESTION),
    "a plan": ("plan", *LOG, *QUESTION),
    "what was read": ("read", *LOG, *QUESTION[:2]),
    "cross-check": ("crosscheck", *LOG, *QUESTION),
}


@pytest.mark.parametrize("name", templates.TITLES)
def test_a_template(name):
    assert not lint.faults(ROOT / "workbooks" / f"{name}.xlsx")


@pytest.mark.parametrize("name", COMMANDS)
def test_what_a_command_writes(capsys, tmp_path, name):
    require(name != "cross-check" or shutil.which("Rscript"), "R")
    path = tmp_path / "book.xlsx"
    assert run(capsys, *COMMANDS[name], "--out", path)[0] == 0
    assert not lint.faults(path)


def test_a_portfolio(capsys, tmp_path):
    settings = f"data = '{LOG[0]}'\ncentres = '{LOG[2]}'\ntarget = 600\nby = 2027-06-30\n"
    (trial := tmp_path / "trial.toml").write_text(settings, encoding="utf-8")
    path = tmp_path / "book.xlsx"
    assert run(capsys, "portfolio", trial, *QUESTION[:2], "--out", path)[0] == 0
    assert not lint.faults(path)


@pytest.mark.parametrize(
    ("formula", "fault"),
    [
        ("=SUMPRODUCT(IF(A1:A9>0,1,0))", "implicit intersection"),
        ("=rates*2", "implicit intersection"),
        ("=XLOOKUP(1,A1,B1)", "not of Excel 2016"),
        ("=T.INV(0.9,4)", "wrong prefix"),
        ("=OFFSET(A1,1,1)", "volatile"),
        ("=EXP(-A1^2)", "-2^2"),
        ("=missing+1", "not defined"),
        (f'="{"a" * 256}"', "over 255"),
        ("=SUMPRODUCT((rates>0)*rates)+_xlfn.T.INV(0.9,4)", None),
    ],
)
def test_the_lint_finds_a_bad_formula(formula, fault):
    found = list(lint.formula_faults(formula, {"rates": "Sheet1!$A$1:$A$9"}))
    assert fault in found[0] if fault else not found


def test_the_lint_finds_a_bad_chart_and_a_formula_kept_as_text(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "book.xlsx") as book:
        sheet, chart = book.add_worksheet(), book.add_chart({"type": "area"})
        sheet.write_formula("A1", "=1+1", book.add_format({"num_format": "@"}))
        chart.add_series({"values": "=Sheet1!$A$1:$A$3"})
        chart.set_x_axis({"num_font": {"rotation": 120}})
        sheet.insert_chart("C1", chart)
    assert sorted(lint.faults(path).values()) == ["Sheet1!A1", *["xl/charts/chart1.xml"] * 2]
