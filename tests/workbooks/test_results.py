"""The results workbook of `recruitxl forecast --out`."""

import json
import shlex
import zipfile
from datetime import date, datetime, timedelta
from itertools import accumulate
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest

import recruitxl as rx
from recruitxl.answer.results import Results
from recruitxl.excel.workbooks import results
from tests.support import CASES, REFERENCE, ROOT, run
from tests.workbooks.test_command import AWKWARD, CASE, DATA, QUESTION, table

TABLE = (REFERENCE / CASE["file"], *QUESTION)
LOG = (DATA / "simulated_patients.csv", "--centres", DATA / "simulated_centres.csv")


@pytest.fixture(autouse=True)
def without_libreoffice(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", "")


def report(capsys, *arguments):
    status, out, err = run(capsys, "forecast", *arguments, "--out", "report.xlsx", "--overwrite")
    assert (status, err) == (0, "")
    return sheets(), " ".join(out.split())


def sheets():
    """Each sheet's filled cells, row by row. None may be a formula or an error."""
    found = {}
    for sheet in openpyxl.load_workbook("report.xlsx"):
        filled = [[cell for cell in row if cell.value is not None] for row in sheet.iter_rows()]
        assert not {cell.data_type for row in filled for cell in row} & {"f", "e"}
        found[sheet.title] = [[plain(cell.value) for cell in row] for row in filled if row]
    return found


def plain(value):
    return str(value.date()) if isinstance(value, datetime) else value


def sheet(name):
    """A table's rows, each by its headings."""
    headings, *rows = openpyxl.load_workbook("report.xlsx")[name].iter_rows(3, values_only=True)
    return [dict(zip(headings, map(plain, row), strict=True)) for row in rows]


def lines(rows, label):
    return [row[1:] for row in rows if row[0] == label]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_the_answers_against_R(capsys, case):
    asked = ("--census", case["census"], "--by", case["by"], "--target", case["target"])
    found, _ = report(capsys, REFERENCE / case["file"], *asked)
    for method in ("adjusted", "plugin"):
        ((*figures, chance),) = lines(found["Methods"], method)
        assert figures == case[method]["total"] + case[method]["dates"]
        assert chance == pytest.approx(case[method]["chance"], abs=1e-6)
    alpha = pytest.approx(case["alpha"], 1e-5) if case["alpha"] else "infinite"
    assert lines(found["About"], "alpha") == [[alpha]]


@pytest.mark.parametrize("method", [None, "plugin", "adjusted", "bayes", "drift"])
def test_the_outlook_leads_and_the_other_methods_follow(capsys, method):
    found, printed = report(capsys, *LOG, *QUESTION, *(("--method", method) if method else ()))
    trial = rx.read(LOG[0], centres=LOG[2], census=CASE["census"])
    total = rx.fit(trial, method or "drift").total_by(CASE["by"])
    low, quarter, median, upper, high = map(total.quantile, (0.05, 0.25, 0.5, 0.75, 0.95))
    assert printed.startswith(found["Forecast"][1][0])
    assert lines(found["Forecast"], "Total by the deadline") == [[median]]
    assert lines(found["By month"], CASE["by"])[0][-3:] == [median, low, high]
    *widths, middle = lines(found["Chart data"], CASE["by"])[0][:5]
    drawn = [min(n, CASE["target"]) for n in (low, quarter, upper, high, median)]
    assert [*accumulate(widths), middle] == drawn
    assert sheet("Methods")[0]["Method"] == (method or "drift")
    for name in ("adjusted", "drift"):
        total = rx.fit(trial, name).total_by(CASE["by"])
        assert lines(found["Methods"], name)[0][:3] == total.quantiles([0.05, 0.5, 0.95])


def test_the_centres_in_no_list_are_said_and_the_parts_add_up(capsys):
    found, _ = report(capsys, LOG[0], *QUESTION, "--more-centres", 6)
    assert "6 more centres" in lines(found["Forecast"], "Note")[0][0]
    rows = sheet("Centres")
    expected = sum(row["Recruited"] + row["Further"] for row in rows)
    assert rows[-1]["Status"] == "assumed"
    assert lines(found["Forecast"], "Total by the deadline") == [[pytest.approx(expected)]]


def test_the_months_the_centres_and_the_chart(capsys):
    report(capsys, *TABLE)
    days = [date.fromisoformat(row["Month"]) + timedelta(1) for row in sheet("By month")]
    first = days[0].year * 12 + days[0].month
    assert [(d.year * 12 + d.month, d.day) for d in days] == [
        (first + step, 1) for step in range(len(days))
    ]
    assert str(days[-1]) > sheet("Methods")[0]["Date"]

    typed = [line.split(",") for line in TABLE[0].read_text().splitlines()[1:]]
    rows = sheet("Centres")
    assert [[row["Centre"], str(row["Recruited"])] for row in rows] == [row[:3:2] for row in typed]
    days_open = (date.fromisoformat(CASE["census"]) - date.fromisoformat(typed[0][1])).days + 1
    expected = (CASE["alpha"] + rows[0]["Recruited"]) / (CASE["beta"] + days_open)
    assert (rows[0]["Opened"], rows[0]["Rate"]) == (
        typed[0][1],
        pytest.approx(30.4375 * expected, 1e-5),
    )


def test_the_chart_keeps_no_blank_as_zero(capsys):
    report(capsys, *LOG, *QUESTION)
    with zipfile.ZipFile("report.xlsx") as packed:
        chart = ElementTree.fromstring(packed.read("xl/charts/chart1.xml"))
    kept = [value.text for value in chart.iterfind(".//{*}lineChart//{*}val//{*}v")]
    assert kept and "0" not in kept


def test_the_centres_rates_follow_a_prior(capsys):
    report(capsys, *LOG, *QUESTION, "--rate", 3, "--rate-range", 2.7, 3.3)
    model = rx.outlook(
        rx.read(LOG[0], centres=LOG[2], census=CASE["census"]),
        prior=rx.planning.Prior.assume(3, low=2.7, high=3.3),
    )
    expected = {row.name: pytest.approx(row.rate) for row in rx.planning.centres(model)}
    assert {row["Centre"]: row["Rate"] for row in sheet("Centres")} == expected


def test_a_plan_writes_milestones_that_serve_as_targets(capsys):
    opening = ("--planned-centres", 2, "--first-opening", "2025-06-01", "--last-opening")
    asked = ("--rate", 20, "--target", 699, "--by", "2026-06-30", "--checkpoint", "2025-09-30=90")
    assert run(capsys, "plan", *opening, "2025-08-31", *asked, "--out", "report.xlsx")[0] == 0
    # The two centres have 395 and 304 days, so the target is one patient for each.
    rows = sheet("Milestones")
    assert [row["Target"] for row in rows[:4]] == [30, 61, 93, 153]
    assert [row["In quarter"] for row in rows if row["In quarter"]] == [30, 123, 184, 180, 182]
    assert [row["Centres open"] for row in rows[:3]] == [1, 1, 2]
    assert sum(sheet("Pilot")[0][colour] for colour in ("Red", "Amber", "Green")) == pytest.approx(
        1
    )
    with pytest.warns(rx.RecruitWarning):
        answer = rx.ask(LOG[0], LOG[2], census="2025-09-30", targets="report.xlsx")
    assert answer["target to date"] == 153


def test_every_warning_is_there_and_the_recorded_command_reproduces_it(capsys):
    found, printed = report(capsys, *LOG, "--target", 500, "--delay", 40, "--json")
    warnings = json.loads(printed)["warnings"]
    assert warnings and all(["Note", warning] in found["Forecast"] for warning in warnings)
    assert any("40 days" in row[0] for row in found["About"])
    assert lines(found["About"], "recruitxl") == [[rx.__version__]]
    ((command,),) = lines(found["About"], "Command")
    Path("report.xlsx").unlink()
    assert run(capsys, *shlex.split(command)[1:])[0] == 0
    assert sheets() == found


def test_names_stay_text(capsys):
    report(capsys, table(f"{name},2026-01-05,3" for name in AWKWARD), *QUESTION)
    assert [row["Centre"] for row in sheet("Centres")] == AWKWARD


@pytest.mark.parametrize(
    ("rows", "asked", "words"),
    [
        (["A,2026-01-05,9,2026-03-01"], ("--target", 50), "never"),
        (["A,2026-01-05,9,"], ("--target", 5, "--horizon", 0), "already been reached"),
        (["A,2020-01-05,1,"], ("--target", 900_000), "not within ten years"),
        (["A,2026-01-05,9,"], (), "365 days"),
        (["A,2026-01-05,9,"], ("--horizon", 10.5), "11 Jul 2026"),
        (["A,2026-06-25,0,", "B,2026-09-01,0,"], ("--target", 40, "--rate", 1), "bayes"),
    ],
)
def test_odd_questions(capsys, rows, asked, words):
    source = table(rows, "centre,opened,recruited,closed")
    found, _ = report(capsys, source, *QUESTION[:2], *asked)
    assert words in str(found) and lines(found["Methods"], "drift")
    assert 1 < len(found["By month"]) < 250


def test_a_trial_with_no_dates():
    model = rx.fit(rx.Trial.from_counts([4, 0, 19], [12, 4.5, 20]))
    results.write(Results.of_model(model, horizon=6, target=40), "report.xlsx")
    found = sheets()
    (row,) = lines(found["Methods"], "adjusted")
    assert row[:3:2] == list(model.total_by(6).interval())
    assert row[4] == pytest.approx(model.time_to(40).median)


def test_groups_caps_and_screening(capsys):
    folder = ROOT / "docs" / "examples" / "countries"
    asked = ("--census", "2026-06-30", "--target", 720, "--by", "2027-06-30")
    book, said = report(capsys, folder / "export.csv", "--settings", folder / "trial.toml", *asked)
    rows = book["Groups"]
    ((centres, recruited, rate, _, _, cap, low, median, high),) = lines(rows, "Poland")
    assert (centres, recruited, cap) == (7, 116, 240)
    assert f"{median} {low} to {high} 240" in said
    assert lines(book["Countries"], "Poland")[0][:3:2] == [7, 116]
    assert {row["Kind"] for row in sheet("Caps")} == {"group", "centre"} and sheet("Screening")
    # A centre that is yet to open has its group's rate.
    rates = {row["Centre"]: row["Rate"] for row in sheet("Centres")}
    assert rates["PL05"] == pytest.approx(rate, rel=0.02)
