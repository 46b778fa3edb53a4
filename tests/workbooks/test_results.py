"""The results workbook of `recruitxl forecast --out`."""

import json
import shlex
import zipfile
from datetime import date, datetime, timedelta
from itertools import accumulate
from pathlib import Path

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


def lines(rows, label):
    return [row[1:] for row in rows if row[0] == label]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_the_answers_against_R(capsys, case):
    asked = ("--census", case["census"], "--by", case["by"], "--target", case["target"])
    found, _ = report(capsys, REFERENCE / case["file"], *asked)
    for method, label in (("adjusted", "Adjusted"), ("plugin", "Plug-in")):
        total, (*dates, chance) = lines(found["Forecast"], label)
        assert (total, dates) == (case[method]["total"], case[method]["dates"])
        assert chance == pytest.approx(case[method]["chance"], abs=1e-6)
    alpha = pytest.approx(case["alpha"], 1e-5) if case["alpha"] else "infinite"
    assert lines(found["About"], "Alpha (shape)") == [[alpha]]


@pytest.mark.parametrize("method", [None, "plugin", "adjusted", "bayes", "drift"])
def test_the_outlook_leads_and_the_other_methods_follow(capsys, method):
    found, printed = report(capsys, *LOG, *QUESTION, *(("--method", method) if method else ()))
    front = found["Forecast"]
    trial = rx.read(LOG[0], centres=LOG[2], census=CASE["census"])
    leading = rx.fit(trial, method or "drift")
    total, wait = leading.total_by(CASE["by"]), leading.time_to(CASE["target"])
    points = (0.05, 0.25, 0.5, 0.75, 0.95)
    totals = [*map(total.quantile, points)]
    assert printed.startswith(front[2][0])
    assert front[4] == ["90% low", "50% low", "Median", "50% high", "90% high"]
    assert front[5][1:] == totals
    assert front[6][1:] == [str(wait.date_quantile(point)) for point in points]
    assert front[7][1] == pytest.approx(wait.cdf(CASE["by"]))
    assert "if every centre keeps its average rate" in front[8][0].lower()
    assert lines(found["By month"], CASE["by"])[0][:5] == totals
    *widths, median = lines(found["Chart data"], CASE["by"])[0][:5]
    assert [*accumulate(widths), median] == [*totals[:2], *totals[3:], totals[2]]
    for name in ("adjusted", "drift"):
        total = rx.fit(trial, name).total_by(CASE["by"])
        low, high = total.interval()
        assert lines(front, name.capitalize())[0] == [low, total.median, high]
    if method is None:
        labels = [row[0] for row in front]
        assert labels.index("Drift") < labels.index("Adjusted") < labels.index("Plug-in")


def test_the_centres_in_no_list_are_said_and_the_parts_add_up(capsys):
    found, _ = report(capsys, LOG[0], *QUESTION, "--more-centres", 6)
    assert "6 more centres" in found["Forecast"][8][0]
    *_, last = rows = found["Centres"][1:]
    expected = sum(row[2] + row[-1] for row in rows)
    assert last[0] == "6 more, in no list" and found["Forecast"][5][3] == pytest.approx(
        expected, abs=1
    )


def test_the_months_the_centres_and_the_chart(capsys):
    found, _ = report(capsys, *TABLE)
    months = found["By month"][1:]
    days = [date.fromisoformat(row[0]) + timedelta(1) for row in months]
    assert [(d.year * 12 + d.month, d.day) for d in days] == [
        (2026 * 12 + 8 + step, 1) for step in range(len(days))
    ]
    (at_deadline,) = lines(months, CASE["by"])
    assert at_deadline[5:] == CASE["adjusted"]["total"] + CASE["plugin"]["total"]
    assert months[-1][0] >= found["Forecast"][6][3]

    typed = [line.split(",") for line in TABLE[0].read_text().splitlines()[1:]]
    assert [list(map(str, row[:3])) for row in found["Centres"][1:]] == [row[:3] for row in typed]
    *_, recruited, exposure, rate, _ = found["Centres"][1]
    expected = (CASE["alpha"] + recruited) / (CASE["beta"] + exposure)
    assert rate == pytest.approx(30.4375 * expected, 1e-5)

    with zipfile.ZipFile("report.xlsx") as packed:
        assert b"'Chart data'!$B$2" in packed.read("xl/charts/chart1.xml")


def test_every_warning_is_there_and_the_recorded_command_reproduces_it(capsys):
    found, printed = report(capsys, *LOG, "--target", 500, "--delay", 40, "--json")
    warnings = json.loads(printed)["warnings"]
    assert warnings and all([warning] in found["Forecast"] for warning in warnings)
    assert any("40 days" in row[0] for row in found["About"])
    assert lines(found["About"], "recruitxl") == [[rx.__version__]]
    ((command,),) = lines(found["About"], "Command")
    Path("report.xlsx").unlink()
    assert run(capsys, *shlex.split(command)[1:])[0] == 0
    assert sheets() == found


def test_names_stay_text(capsys):
    found, _ = report(capsys, table(f"{name},2026-01-05,3" for name in AWKWARD), *QUESTION)
    assert [row[0] for row in found["Centres"][1:]] == AWKWARD


@pytest.mark.parametrize(
    ("rows", "asked", "words"),
    [
        (["A,2026-01-05,9,2026-03-01"], ("--target", 50), "never"),
        (["A,2026-01-05,9,"], ("--target", 5, "--horizon", 0), "already been reached"),
        (["A,2020-01-05,1,"], ("--target", 900_000), "not within ten years"),
        (["A,2026-01-05,9,"], (), "365 days"),
        (["A,2026-01-05,9,"], ("--horizon", 10.5), "11 Jul 2026"),
        (["A,2026-06-25,0,", "B,2026-09-01,0,"], ("--target", 40, "--rate", 1), "Bayes"),
    ],
)
def test_odd_questions(capsys, rows, asked, words):
    source = table(rows, "centre,opened,recruited,closed")
    found, _ = report(capsys, source, *QUESTION[:2], *asked)
    assert words in str(found) and lines(found["Forecast"], "Drift")
    assert 1 < len(found["By month"]) < 130


def test_a_trial_with_no_dates():
    model = rx.fit(rx.Trial.from_counts([4, 0, 19], [12, 4.5, 20]))
    results.write(Results.of_model(model, horizon=6, target=40), "report.xlsx")
    found = sheets()
    total, wait = lines(found["Forecast"], "Adjusted")
    assert total[::2] == list(model.total_by(6).interval())
    assert wait[1] == pytest.approx(model.time_to(40).median)


def test_groups_caps_and_screening(capsys):
    folder = ROOT / "docs" / "examples" / "countries"
    asked = ("--census", "2026-06-30", "--target", 720, "--by", "2027-06-30")
    book, said = report(capsys, folder / "export.csv", "--settings", folder / "trial.toml", *asked)
    rows = book["Groups and caps"]
    ((centres, recruited, rate, _, _, cap, low, median, high),) = lines(rows, "Poland")
    assert (centres, recruited, cap) == (7, 116, 240)
    assert f"{median} {low} to {high} 240" in said
    sentences = [row[0] for row in rows if len(row) == 1 and row[0].endswith(".")]
    assert len(sentences) == 6 and all(sentence in said for sentence in sentences)
    # A centre that is yet to open has its group's rate.
    assert lines(book["Centres"], "PL05")[0][-2] == pytest.approx(rate, rel=0.02)
