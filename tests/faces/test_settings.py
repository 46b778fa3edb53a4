"""Each setting in the table changes an answer, alike in every face, and survives being saved."""

import json
import shutil
import subprocess
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

import pytest
import xlsxwriter

import recruitxl as rx
from recruitxl.answer import manual, sections
from recruitxl.answer.results import Results
from recruitxl.cli.main import COMMANDS
from recruitxl.report import strict_json
from recruitxl.settings import TABLE, Settings, file, of_command
from tests.faces import faces
from tests.support import ROOT, require, run

pytestmark = pytest.mark.filterwarnings("ignore::recruitxl.RecruitWarning")

NAMES = ["Ash", "Birch", "Cedar", "Damson", "Elm", "Fir"]
OPENED = [date(2026, 2, 2) + timedelta(9 * place) for place in range(6)]
LOG = [
    (name, first + timedelta(turn * 90 // count + 1))
    for name, first, count in zip(NAMES, OPENED, (19, 6, 11, 3, 9, 14), strict=True)
    for turn in range(count)
]
CENTRES = [
    (name, day, day - timedelta(7 * place), ("Spain", "Peru")[place % 2])
    for place, (name, day) in enumerate(zip(NAMES, OPENED, strict=True))
] + [("Gorse", "", "2026-08-01", "Peru")]
MONTHS = [(2, 3, 5, 9), (1, 1, 4, 6), (0, 2, 2, 7)]
TABLES = {
    "log.csv": ("Site,Randomised", LOG),
    "later.csv": ("Site,Randomised", [*LOG, ("Ash", "2026-06-29")]),
    "sites.csv": ("Site,Opened,Planned opening,Country", CENTRES),
    "flagged.csv": (
        "Site,Randomised,Eligible",
        [(*row, "Yes" if place % 9 else "No") for place, row in enumerate(LOG)],
    ),
    "slip.csv": ("Site,Randomised", [*LOG, ("Asch", "2026-06-01")]),
    "unclear.csv": ("Site,Opened,Recruited", [("A", "01/02/2026", 9), ("B", "03/04/2026", 4)]),
    "grid.csv": (
        "Site,Mar 2026,Apr 2026,May 2026,Jun 2026",
        [(name, *row) for name, row in zip(NAMES, MONTHS, strict=False)],
    ),
    "quarters.csv": ("Site,Q4 2025/26,Q1 2026/27", [("A", 9, 4), ("B", 3, 7)]),
    "events.csv": (
        "Site,Randomised,Event date",
        [(*row, "" if at % 3 else row[1] + timedelta(at % 9)) for at, row in enumerate(LOG)],
    ),
    "costs.csv": ("Country,Cap,Cost per centre", [("Spain", 70, 900), ("Peru", "", 500)]),
    "targets.csv": ("Date,Target", [("2026-06-30", 90), ("2026-12-31", 170)]),
    "curve.csv": ("From,To,Multiplier", [("2026-08-01", "2026-08-31", 0.5)]),
    "earlier.csv": ("Site,Days open,Recruited", [("A", 300, 9), ("B", 300, 20), ("C", 200, 3)]),
    "record.csv": (
        "Census,Recruited,Target,Deadline,Forecast date,Early,Late,Chance",
        [("2026-05-31", 58, 170, "2026-12-31", "2027-01-10", "2026-10-01", "2027-09-01", 0.45)],
    ),
}
BASE = {"data": "log.csv", "centres": "sites.csv", "census": "2026-06-30"}
BASE |= {"target": 170, "by": "2026-12-31"}
ALONE = {"centres": None}
GROUPED = {"column": ["group=Country"]}
EVENTS = {"data": "events.csv", "column": ["event=Event date"], "events": 40}
EARLIER = {"earlier": ["log.csv"], "earlier_census": ["2026-06-30"]}
ESTIMATES = {"alpha": 2, "beta": 1.5, "fit_unit": "month", "method": "plugin"}
SAVED = {"fit": "fit.rds", "fit_unit": "month", "fit_parameters": "shape,rate", "method": "plugin"}
PLAN = {"data": None, "centres": None, "census": None, "rate": 2, "planned_centres": 9}
PLAN |= {"first_opening": "2026-01-05", "last_opening": "2026-04-06"}


class Case(NamedTuple):
    """A value for a setting, the answer that it changes, and the other settings that it needs."""

    value: object
    what: str = "total"
    beside: dict = {}  # noqa: RUF012
    in_cells: bool = True


CASES = {
    "data": Case("later.csv", "recruited"),
    "centres": Case("sites.csv"),
    "census": Case("2026-05-31"),
    "where": Case(["Eligible=Yes"], beside={"data": "flagged.csv"}),
    "expect": Case(55, beside={"data": "flagged.csv"}),
    "accept": Case(["Eligible"], beside={"data": "flagged.csv"}),
    "correct": Case(["Asch=Ash"], beside={"data": "slip.csv"}),
    "sheet": Case("Old", "recruited", {"data": "two.xlsx"}, in_cells=False),
    "centres_sheet": Case("Late", beside={"centres": "lists.xlsx"}, in_cells=False),
    "column": Case(["group=Country"], "groups"),
    "groups": Case("costs.csv", beside=GROUPED),
    "date_order": Case("dmy", beside={"data": "unclear.csv", **ALONE}),
    "cumulative": Case(True, "recruited", {"data": "grid.csv", **ALONE}),
    "year_starts": Case(4, "recruited", {"data": "quarters.csv", **ALONE}),
    "encoding": Case("cp1250", "centres", {"data": "polish.txt", **ALONE}, in_cells=False),
    "layout": Case(
        ["shape=patient log", "centre=Site", "date=Randomised", "rule=Eligible=Yes"],
        beside={"data": "flagged.csv"},
    ),
    "target": Case(150, "date"),
    "by": Case("2027-02-28"),
    "horizon": Case(100, beside={"by": None}),
    "level": Case(0.8, "total low"),
    "name": Case("=Trial 'A'", "name"),
    "targets": Case("targets.csv", "target to date"),
    "checkpoint": Case(["2026-09-30=140"], "checkpoints"),
    "bands": Case([0.6, 0.9], "checkpoints", {"checkpoint": ["2026-09-30=140"]}),
    "record": Case("record.csv", "reported"),
    "add_centres": Case(3),
    "rate_factor": Case(1.3),
    "what_if": Case([["add=3", "open-on=2026-08-01"], ["rate-factor=0.5"]], "what if"),
    "open_on": Case("2026-08-01", beside={"add_centres": 5}),
    "pace": Case(0.5, beside={"add_centres": 5, "open_on": "2026-08-01"}),
    "in_group": Case("Peru", "chance", {"add_centres": 5, "groups": "costs.csv", **GROUPED}),
    "chance": Case(0.5, "centres needed", {"open_on": "2026-07-15"}),
    "most": Case(1, "centres needed", {"open_on": "2026-07-15"}),
    "cheapest": Case(
        True, "centres needed", {"groups": "costs.csv", "open_on": "2026-07-15", **GROUPED}
    ),
    "events": Case(45, "event date", EVENTS),
    "events_by": Case("2026-09-30", "events by deadline", EVENTS),
    "follow_up": Case(90, "last visit"),
    "event_rate": Case(0.1, "event date", EVENTS),
    "dropout": Case(0.2, "evaluable", {"follow_up": 90}),
    "evaluable": Case(150, "to recruit", {"follow_up": 90, "dropout": 0.2}),
    "method": Case("plugin"),
    "more_centres": Case(5),
    "curve": Case("curve.csv"),
    "rate": Case(4, "chance"),
    "rate_range": Case([3.9, 4.1], "chance", {"rate": 4}),
    "spread": Case(0.1, "chance", {"rate": 4}),
    "earlier": Case(["earlier.csv"], "chance"),
    "earlier_centres": Case(["sites.csv"], "chance", EARLIER),
    "earlier_census": Case(["2026-05-15"], "chance", EARLIER),
    "delay": Case(60, "chance"),
    "delay_sd": Case(5, "chance", {"delay": 120}),
    "never_open": Case(0.5, "chance"),
    "fit_delay": Case(True, "chance"),
    "alpha": Case(3, "chance", ESTIMATES),
    "beta": Case(1, "chance", ESTIMATES),
    "fit_unit": Case("week", "chance", ESTIMATES),
    "fit": Case("fit.rds", "chance", {"fit_unit": "month", "method": "plugin"}, in_cells=False),
    "fit_name": Case("fit$alpha,fit$slower", "chance", SAVED, in_cells=False),
    "fit_parameters": Case("shape, mean", "chance", ESTIMATES),
    "planned_centres": Case(12, beside=PLAN),
    "first_opening": Case("2026-03-02", beside=PLAN),
    "last_opening": Case("2026-08-03", beside=PLAN),
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("settings")
    for name, (headings, rows) in TABLES.items():
        faces.write(folder / name, [headings.split(","), *rows])
    (folder / "polish.txt").write_text("Site,Days open,Recruited\nŁódź,99,9\nA,80,3\n", "cp1250")
    late = [(name, str(day - timedelta(30))) for name, day, *_ in CENTRES[:6]]
    for name, headings, sheets in (
        ("two.xlsx", ("Site", "Randomised"), {"New": LOG, "Old": LOG[5:]}),
        ("lists.xlsx", ("Site", "Opened"), {"Early": [c[:2] for c in CENTRES[:6]], "Late": late}),
    ):
        with xlsxwriter.Workbook(folder / name) as book:
            for title, rows in sheets.items():
                sheet = book.add_worksheet(title)
                for place, row in enumerate([headings, *rows]):
                    sheet.write_row(place, 0, list(map(str, row)))
    return folder


def settings_of(name, folder, *, given=True):
    """A case's settings, with the one that it is about or without."""
    case = CASES[name]
    if "fit" in (name, *case.beside):
        require(shutil.which("Rscript"), "R")
        saving = "saveRDS(list(alpha = 2, beta = 1.5, slower = 3), 'fit.rds')"
        subprocess.run(["Rscript", "--vanilla", "-e", saving], cwd=folder, check=True)
    settings = BASE | case.beside | ({name: case.value} if given else {})
    if not given and settings.get(name) == case.value:
        del settings[name]

    def located(value):
        return list(map(located, value)) if isinstance(value, list) else folder / value

    return {
        key: located(value) if TABLE[key].role == "input" else value
        for key, value in settings.items()
        if value is not None
    }


def test_every_setting_has_a_case():
    assert set(CASES) == set(of_command("ask"))


def test_every_setting_serves_a_face():
    assert all(one.commands and set(one.commands) <= {"ask", *COMMANDS} for one in TABLE.values())


@pytest.mark.parametrize("name", CASES)
def test_a_setting_changes_the_answer_in_python_and_in_cells(name, folder):
    case, settings = CASES[name], settings_of(name, folder)
    expected = faces.in_python(settings, [case.what])
    try:
        without = faces.in_python(settings_of(name, folder, given=False), [case.what])
    except rx.InputError:
        without = None
    assert without != expected
    if case.in_cells:
        assert faces.in_cells(settings, [case.what]) == expected


@pytest.mark.parametrize("name", CASES)
def test_a_setting_is_a_flag_and_survives_being_saved(name, folder, capsys, tmp_path):
    settings = settings_of(name, folder)
    command = next(
        one for one in ("forecast", "plan", "report") if set(settings) <= set(of_command(one))
    )
    saved = tmp_path / "trial.toml"
    printed = faces.command(capsys, command, *faces.flags(settings), "--save-settings", saved)
    expected = sections.document(Results(Settings.of(settings)), command)
    assert printed == json.loads(strict_json.dumps(expected))
    monthly = {key: value for key, value in settings.items() if not TABLE[key].saved}
    if TABLE[name].saved:
        assert name in file.names_in(saved)
    again = faces.command(capsys, command, *faces.flags(monthly), "--settings", saved)
    # What `expect` settled is saved as an answer, which then needs no warning.
    assert again == printed or (name, again["total"]) == ("expect", printed["total"])


def test_each_setting_gives_the_same_answer_in_r(folder, tmp_path):
    cases = [(settings_of(name, folder), [case.what]) for name, case in CASES.items()]
    for name, answer, case in zip(CASES, faces.in_r(cases, tmp_path), cases, strict=True):
        assert answer == faces.in_python(*case), name


def test_none_among_the_earlier_lists_is_read_back(folder, capsys, tmp_path):
    line = [*faces.flags(settings_of("earlier", folder)), "--earlier-centres", "none"]
    printed = faces.command(capsys, "plan", *line, "--save-settings", tmp_path / "trial.toml")
    again = [folder / "log.csv", "--census", "2026-06-30", "--settings", tmp_path / "trial.toml"]
    assert faces.command(capsys, "plan", *again) == printed


@pytest.mark.parametrize("name", [name for name, one in TABLE.items() if one.role == "output"])
def test_a_settings_file_writes_nothing(name, folder, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    value = "true" if TABLE[name].kind.words == 0 else '"written.png"'
    Path("trial.toml").write_text(f"{name} = {value}\n")
    line = [*faces.flags(settings_of("target", folder)), "--settings", "trial.toml"]
    _, out, err = run(capsys, "plan", *line)
    assert [path.name for path in tmp_path.iterdir()] == ["trial.toml"]
    assert "cannot be a setting" in err or "was passed over" in out


def test_a_picture_is_not_saved_with_the_settings(folder, capsys, tmp_path):
    line = [*faces.flags(settings_of("column", folder)), "--group-plot", tmp_path / "groups.svg"]
    assert run(capsys, "forecast", *line, "--save-settings", tmp_path / "trial.toml")[0] == 0
    assert "group_plot" not in file.names_in(tmp_path / "trial.toml")


def test_a_saved_opening_date_that_has_passed_is_set_aside_with_a_warning(folder, capsys, tmp_path):
    (tmp_path / "trial.toml").write_text("open-on = 2026-05-01\n")
    line = faces.flags(settings_of("target", folder))
    printed = faces.command(capsys, "report", *line, "--settings", tmp_path / "trial.toml")
    assert printed["extra_centres"] == faces.command(capsys, "report", *line)["extra_centres"]
    assert any("1 May 2026, which has passed" in warning for warning in printed["warnings"])
    assert run(capsys, "plan", *line, "--open-on", "2026-05-01")[0] == 2


@pytest.mark.parametrize("typed", [r"C:\Users\me\centres.csv", r"new\trial.csv", r"\\host\a.csv"])
def test_a_windows_path_in_a_settings_file_means_what_it_says(typed, tmp_path):
    (tmp_path / "trial.toml").write_text(f'centres = "{typed}"\n')
    assert file.read(tmp_path / "trial.toml", TABLE).centres == str(tmp_path / typed)


def test_a_date_is_read_as_a_log_would_read_it_and_never_guessed():
    for typed in ("31/08/2026", "8/31/2026", "31 Aug 2026", 46265):
        assert Settings.of({"census": typed}).census == date(2026, 8, 31)
    with pytest.raises(rx.InputError, match="2 Jan 2026 or 1 Feb 2026"):
        Settings.of({"census": "01/02/2026"})
    assert Settings.of({"by": "01/02/2026", "date order": "dmy"}).by == date(2026, 2, 1)


def test_the_page_of_answers_and_settings_is_current():
    page = (ROOT / "docs" / "settings.md").read_text("utf-8")
    assert page == manual.text(), "Run: python -m recruitxl.answer.manual > docs/settings.md"
