"""A saved layout reads next month's export without a guess, and names what has gone."""

import json
import tomllib

import pytest

import recruitxl as rx
from tests.reading.tables import CENSUS, counts, read, refusal, write_xlsx
from tests.support import run

JUNE = (
    "Subject,Site,Consent date,Status / 1,A,13/03/2026,Randomised / 2,A,14/03/2026,Screen failure"
    " / 3,B,02/04/2026,Completed"
)


@pytest.fixture(scope="module")
def layout():
    return read(JUNE).source.layout


def test_it_holds_the_table_the_columns_and_the_rule(layout):
    assert layout == (
        "shape=patient log", "headings=1", "centre=Site", "patient=Subject", "date=Consent date",
        "rule=Status!=Screen failure", "date order=dmy",
    )  # fmt: skip


def test_nothing_is_guessed_again(layout):
    """A title, a better heading and dates that could be either way round change nothing."""
    july = (
        "July's export / Randomised,Site ID,Status,Consent date,Site,Subject / "
        "2026-05-01,9,Completed,03/04/2026,A,1 / ,9,Screen failure,04/04/2026,A,2 / "
        ",9,Completed,05/04/2026,B,3"
    )
    trial = read(july, layout=layout)
    assert counts(trial) == {"A": 1, "B": 1} and trial.history.end.tolist() == [-88, -86]
    assert counts(read(july, layout=layout, columns={"centre": "Site ID"})) == {"9": 2}


@pytest.mark.parametrize("heading", ["Site", "Consent date", "Subject", "Status"])
def test_a_column_that_has_gone_is_named(layout, heading):
    renamed = JUNE.replace(heading, "Hospital", 1)
    assert f'needs "{heading}", which is no longer there' in refusal(renamed, layout=layout)


def test_new_rows_that_speak_against_the_rule_are_still_asked_about(layout):
    for status in ("Ineligible", "Entered in error"):
        assert status in refusal(f"{JUNE} / 4,B,15/04/2026,{status}", layout=layout)


def test_it_names_the_sheets_and_takes_new_periods(tmp_path):
    sites = [["Site", "Green light"], ["A", "2026-01-05"], ["B", "2026-02-01"]]
    grid = [["Site", "Apr-26", "May-26"], ["A", 3, 1], ["B", 2, 0]]
    path = write_xlsx(tmp_path / "book.xlsx", {"Sites": sites, "Months": grid})
    layout = read(path).source.layout
    longer = [[*row, cell] for row, cell in zip(grid, ["Jun-26", 1, 1], strict=True)]
    write_xlsx(path, {"Last month": grid, "Sites": sites, "Months": longer})
    trial = read(path, layout=layout)
    assert counts(trial) == {"A": 5, "B": 3} and trial.exposure.tolist() == [177, 150]
    write_xlsx(path, {"Sites": sites, "New": longer})
    assert 'no sheet "Months"' in refusal(path, layout=layout)


@pytest.mark.parametrize("bad", [["centre=Site"], ["shape=log"], ["shape=grid", "headings=0"]])
def test_a_bad_layout_is_refused(bad):
    assert "--layout has" in refusal(JUNE, layout=bad)


def test_saved_settings_hold_it_for_every_face(capsys, tmp_path, layout):
    (path := tmp_path / "june.csv").write_text(JUNE.replace(" / ", "\n"))
    kept = tmp_path / "trial.toml"
    assert run(capsys, "read", path, "--save-settings", kept)[0] == 0
    assert tomllib.loads(kept.read_text()) == {"layout": list(layout)}
    path.write_text(path.read_text().replace("13/03", "03/03").replace("14/03", "04/03"))
    assert run(capsys, "read", path)[0] == 2
    assert json.loads(run(capsys, "read", path, "--settings", kept, "--json")[1])["recruited"] == 2
    assert rx.ask(path, census=CENSUS, layout=layout)["recruited"] == 2
