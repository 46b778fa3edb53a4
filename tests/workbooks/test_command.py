"""`recruitxl template`, and `recruitxl forecast` on what it writes."""

import errno
import json
from datetime import date, datetime
from pathlib import Path

import openpyxl
import pytest

import recruitxl as rx
from recruitxl.excel.workbooks import verify
from recruitxl.excel.workbooks.monitoring import contents
from tests.support import CASES, REFERENCE, ROOT, run
from tests.workbooks import trials
from tests.workbooks.sheets import cells, formulas

(CASE,) = (case for case in CASES if case["file"] == "planned_openings.csv")
QUESTION = ("--census", CASE["census"], "--by", CASE["by"], "--target", CASE["target"])
AWKWARD = ["=1+1", "@x", "+41 Genève", "-2", "007", "{=A1}", "#N/A site", "http://site"]
DATA = Path(rx.__file__).parent / "data"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def table(rows, heading="centre,opened,recruited"):
    Path("in.csv").write_text("\n".join([heading, *rows]), encoding="utf-8")
    return "in.csv"


def forecast(capsys, *arguments):
    status, out, err = run(capsys, "forecast", *arguments, "--json")
    assert (status, err) == (0, "")
    return {key: part for key, part in json.loads(out).items() if key not in ("read", "warnings")}


def refused(capsys, *arguments):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    status, out, err = run(capsys, *arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
    return err


@pytest.mark.parametrize("name", ["monitoring", "monitoring_functions"])
def test_a_shipped_template_is_read_with_its_question(capsys, name):
    found = forecast(capsys, ROOT / "workbooks" / f"{name}.xlsx")
    assert [found["total"][end] for end in ("low", "median", "high")] == CASE["adjusted"]["total"]
    assert (found["census"], found["total"]["by"]) == (CASE["census"], CASE["by"])
    assert found["chance"] == pytest.approx(CASE["adjusted"]["chance"], abs=1e-6)


def test_options_overrule_the_cells(capsys):
    asked = ("--by", "2027-01-31", "--target", 400, "--level", 0.8, "--method", "plugin")
    found = forecast(capsys, ROOT / "workbooks" / "monitoring.xlsx", *asked)
    direct = forecast(capsys, REFERENCE / CASE["file"], "--census", CASE["census"], *asked)
    assert (found["method"], found["total"]) == ("plugin", direct["total"])
    assert found["time"] == pytest.approx(direct["time"])


def test_the_example_is_written_under_its_own_name(capsys):
    status, out, _ = run(capsys, "template", "planning")
    assert status == 0 and "planning.xlsx" in out and "simulated" in out
    assert openpyxl.load_workbook("planning.xlsx", data_only=True)["Plan"]["C4"].value == "OK"
    assert "no trial in it" in refused(capsys, "forecast", "planning.xlsx")


def test_from_a_table_to_the_answers_in_the_sheet_and_back(capsys, office, tmp_path):
    (case,) = (case for case in CASES if case["file"] == "staggered.csv")
    asked = ("--census", case["census"], "--by", case["by"], "--target", case["target"])
    assert run(capsys, "template", "monitoring", "--from", REFERENCE / case["file"], *asked)[0] == 0
    path = tmp_path / "monitoring.xlsx"
    with office.open(path, live=True) as book:
        found = verify.answers(book)["adjusted"]
    assert [found["total"], found["dates"]] == [case["adjusted"][k] for k in ("total", "dates")]
    assert forecast(capsys, path) == forecast(capsys, REFERENCE / case["file"], *asked)


@pytest.mark.parametrize("listed", [(), ("--centres", DATA / "simulated_centres.csv")])
def test_a_patient_log_keeps_its_history(capsys, listed, tmp_path):
    source = (DATA / "simulated_patients.csv", *listed, *QUESTION, "--level", 0.8)
    assert run(capsys, "template", "monitoring_functions", "--from", *source)[0] == 0
    path = tmp_path / "monitoring_functions.xlsx"
    assert not formulas(path).keys() & cells(path, values=True).keys(), "stale values"
    found, direct = (forecast(capsys, *s, "--method", "drift") for s in ([path], source))
    assert found["total"] == direct["total"] and found["level"] == 0.8
    assert found["time"] == pytest.approx(direct["time"])


def test_names_stay_text_and_no_identifier_is_copied(capsys):
    Path("sites.csv").write_text(
        "\n".join(["centre,opened", *(f"{centre},2026-01-05" for centre in AWKWARD)]), "utf-8"
    )
    rows = [f"PT-9{n},{centre},2026-03-1{n}" for n, centre in enumerate(AWKWARD)]
    source = ("--from", table(rows, "patient id,centre,date"), "--centres", "sites.csv")
    assert (
        run(capsys, "template", "monitoring_functions", *source, *QUESTION, "--out", "out.xlsx")[0]
        == 0
    )
    book = openpyxl.load_workbook("out.xlsx")
    for sheet in ("Centres", "Patients"):
        typed = [(cell.value, cell.data_type) for (cell,) in book[sheet]["A2:A9"]]
        assert typed == [(centre, "s") for centre in AWKWARD]
    assert book["Centres"]["B2"].value == datetime(2026, 1, 5)
    assert not any("PT-9" in str(row) for sheet in book for row in sheet.values)
    assert list(rx.read("out.xlsx").names) == AWKWARD


def test_no_file_is_replaced_unasked_and_an_input_never(capsys):
    Path("monitoring_functions.xlsx").write_bytes(b"mine")
    assert "--overwrite" in refused(capsys, "template", "monitoring_functions")
    assert run(capsys, "template", "monitoring_functions", "--overwrite")[0] == 0
    own = ("monitoring_functions.xlsx", "--out", "./monitoring_functions.xlsx", "--overwrite")
    assert "is an input" in refused(capsys, "template", "monitoring", "--from", *own)
    assert "is an input" in refused(capsys, "forecast", *own)


@pytest.mark.parametrize(
    "command", [("template", "monitoring_functions"), ("forecast", REFERENCE / CASE["file"])]
)
def test_a_full_disk_leaves_the_old_file_and_nothing_else(capsys, monkeypatch, command):
    Path("out.xlsx").write_bytes(b"mine")
    whole = Path.write_bytes

    def half(path, content):
        whole(path, content[: len(content) // 2])
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", half)
    asked = QUESTION if command[0] == "forecast" else ()
    assert "No space" in refused(capsys, *command, *asked, "--out", "out.xlsx", "--overwrite")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["forecasting"], "monitoring_functions"),
        (["monitoring", "--out", "out.csv"], "end its name with .xlsx"),
        (["monitoring", "--out", "missing/out.xlsx"], "make the folder"),
        (["monitoring", "--target", 5], "--target needs a trial"),
        (["planning", "--from", "in.csv"], "takes no data"),
        (["monitoring", "--from", "in.csv", *QUESTION], "501 centres"),
        (["monitoring", "--from", "in.csv", *QUESTION, "--level", 90], "level"),
        (["monitoring", "--from", "in.csv", *QUESTION[:2], "--by", "2026-01-01"], "census"),
    ],
)
def test_what_cannot_be_done_is_said_and_nothing_is_written(capsys, arguments, words):
    table(f"S{place},2026-01-05,1" for place in range(501))
    assert words in refused(capsys, "template", *arguments)


def filled(capsys, *source):
    """Make a template, whose outlook must be the source's. Gives the warnings and its trial."""
    status, _, err = run(capsys, "template", "monitoring_functions", "--from", *source, *QUESTION)
    assert status == 0
    found, direct = (
        forecast(capsys, "monitoring_functions.xlsx"),
        forecast(capsys, *source, *QUESTION),
    )
    assert found["outlook"]["total"] == direct["outlook"]["total"]
    assert found["total"] == direct["total"]
    return err, rx.read("monitoring_functions.xlsx")


def test_an_overdue_centre_is_kept(capsys):
    rows = ["A,2026-01-05,4,2026-01-01", "B,2026-02-05,9,2026-01-01", "Late,,0,2026-03-01"]
    _, trial = filled(capsys, table(rows, "centre,opened,recruited,planned opening"))
    assert trial.names[2] == "Late" and trial.opens_in[2] == float("inf")


@pytest.mark.parametrize(
    ("heading", "rows"),
    [
        ("centre,opened,2026-04,2026-05,2026-06", ["A,2026-04-05,4,1,3", "B,2026-05-05,0,2,7"]),
        ("centre,2026-04,2026-05,2026-06", ["A,4,1,3", "B,0,2,7"]),
        ("centre,opened,month,recruited", ["A,2026-06-02,2026-06,8", "B,2026-06-09,2026-06,9"]),
    ],
)
def test_counts_by_month_keep_their_history(capsys, heading, rows):
    _, trial = filled(capsys, table(rows, heading))
    assert trial.recruited.tolist() == [8, 9] and trial.history.period == "month"


def test_the_plan_and_the_other_settings_go_into_their_cells(capsys):
    Path("plan.csv").write_text("date,target\n2026-12-31,300\n2027-06-30,650\n")
    more = ("--name", "STAR", "--pace", 2, "--dropout", 0, "--checkpoint", "2026-12-31=200")
    source = ("--from", DATA / "simulated_patients.csv", *QUESTION[:2], "--targets", "plan.csv")
    assert run(capsys, "template", "monitoring_functions", *source, *more)[0] == 0
    stated, end = rx.read("monitoring_functions.xlsx").source, date(2027, 6, 30)
    assert stated.settings == {"name": "STAR", "target": 650, "by": end, "pace": 2, "dropout": 0}
    assert (stated.targets[1], stated.checkpoints[0][1]) == ((end, 650), 200)
    wrong = ("template", "monitoring", *source, "--dropout", 10)
    assert "For 10%, give 0.1" in refused(capsys, *wrong)


def test_the_number_of_unlisted_centres_is_kept(capsys):
    _, trial = filled(capsys, DATA / "simulated_patients.csv", "--more-centres", 3)
    assert rx.outlook(trial).unlisted_centres == 3


@pytest.mark.parametrize(
    ("heading", "row", "more", "words", "period"),
    [
        (
            "centre,opened,week ending,recruited",
            "A,2026-01-05,2026-06-{},{}",
            (),
            "Months",
            "month",
        ),
        (
            "centre,opened,country,recruited",
            "{},2026-01-05,UK,{}",
            ("--column", "group=country"),
            "groups",
            None,
        ),
    ],
)
def test_what_a_template_cannot_hold_is_said(capsys, heading, row, more, words, period):
    source = table([row.format(day, n) for day, n in ((14, 5), (21, 2), (28, 4))], heading)
    status, _, err = run(
        capsys, "template", "monitoring_functions", "--from", source, *more, *QUESTION
    )
    trial = rx.read("monitoring_functions.xlsx")
    assert status == 0 and words in err
    assert (trial.total, trial.history and trial.history.period) == (11, period)


def test_a_log_too_long_for_the_sheet_goes_in_by_month():
    data = contents.example()
    found = contents.of(trials.read(data), most_patients=100)
    assert "more than 100 patients" in found.notes[0] and not found.patients
    counted = {row[0]: row for row in found.grid.rows}
    assert [counted[row[0]] for row in trials.by_month(data).grid.rows] == [
        *trials.by_month(data).grid.rows
    ]


def test_settings_that_a_template_cannot_take_are_named(capsys):
    Path("trial.toml").write_text('target = 40\nby = "2027-01-31"\nrate = 1.5\nbands = [0.6, 1]\n')
    source = table(["A,2026-01-05,7", "B,2026-02-05,2"])
    asked = ("--from", source, "--census", "2026-06-30", "--settings", "trial.toml")
    status, _, err = run(capsys, "template", "monitoring_functions", *asked)
    assert status == 0 and err.endswith(": rate and bands.\n")
