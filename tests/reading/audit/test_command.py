"""`recruitxl read`, the prompt and the settings file."""

import io
import json
import sys
import tomllib

import pytest

from recruitxl.reading import load
from tests.reading.tables import CENSUS, INPUTS, counts, spans
from tests.support import run

FLAGGED = INPUTS / "exports" / "eligible_flag.csv"
LOG = (INPUTS / "sdtm_dm.csv", "--centres", INPUTS / "sites.csv", "--census", CENSUS)


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_it_shows_the_columns_the_tally_and_the_centres(capsys):
    status, out, _ = run(capsys, "read", FLAGGED, "--where", "eligible=yes")
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert status == 0 and "Columns not used: none." in lines
    assert {"Rows read 44", "used 40", "left out: not Eligible?=yes 4"} <= {*lines}
    assert '- date: "Enrolment date"' in lines
    assert next(line for line in lines if line.startswith("Ashby")).endswith(" 13")


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("name", ["sdtm_dm", "edc_export", "monthly_grid", "ctms_report"])
def test_the_clean_tables_read_back_as_the_same_trial(capsys, tmp_path, name, suffix):
    path, out = INPUTS / f"{name}.csv", tmp_path / f"clean{suffix}"
    listed = INPUTS / "sites.csv" if name == "sdtm_dm" else None
    more = ["--centres", listed] if listed else []
    assert run(capsys, "read", path, *more, "--census", CENSUS, "--out", out)[0] == 0
    first, again = load(path, listed, CENSUS), load(out)
    assert (again.census, counts(again)) == (first.census, counts(first))
    assert again.exposure.tolist() == first.exposure.tolist()
    if first.history:
        assert spans(again, again.history) == spans(first, first.history)


def test_nothing_that_is_shown_or_written_names_a_patient(capsys, tmp_path):
    out = tmp_path / "clean.csv"
    shown = run(capsys, "read", FLAGGED, "--expect", 40, "--out", out)[1]
    shown += run(capsys, "read", FLAGGED, "--expect", 40, "--json")[1]
    assert "Ashby" in shown and "P1" not in shown + out.read_text(encoding="utf-8")


def test_a_question_exits_with_2_away_from_a_terminal(capsys):
    status, out, err = run(capsys, "read", FLAGGED)
    assert (status, out) == (2, "") and '(40 patients): --where "Eligible?!=N"' in err


@pytest.mark.parametrize(("typed", "total"), [("1\n", 40), ("9\nyes\n2\n", 44), ("\n", None)])
def test_a_terminal_is_asked(capsys, monkeypatch, tmp_path, typed, total):
    monkeypatch.setattr(sys, "stdin", Terminal(typed))
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    kept = tmp_path / "trial.toml"
    status, out, _ = run(capsys, "read", FLAGGED, "--json", "--save-settings", kept)
    if total is None:
        assert (status, kept.exists()) == (2, False)
    else:
        assert json.loads(out)["recruited"] == total
        assert json.loads(run(capsys, "read", FLAGGED, "--json", "--settings", kept)[1]) == (
            json.loads(out)
        )


def test_settings_keep_what_lasts_and_what_is_typed_wins(capsys, tmp_path):
    kept = tmp_path / "trial.toml"
    asked = ("--census", CENSUS, "--expect", 40, "--target", 90)
    assert run(capsys, "forecast", FLAGGED, *asked, "--save-settings", kept)[0] == 0
    saved = tomllib.loads(kept.read_text())
    assert "date=Enrolment date" in saved.pop("layout")
    assert saved == {"where": ["Eligible?!=N"], "target": 90}
    assert json.loads(run(capsys, "read", FLAGGED, "--settings", kept, "--json")[1])["rows"] == {
        "read": 44,
        "used": 40,
        "left_out": {"Eligible?=N": 4},
    }
    out = run(capsys, "forecast", FLAGGED, "--settings", kept, "--target", 70, "--json")[1]
    assert json.loads(out)["time"]["target"] == 70


def test_a_file_in_the_settings_is_found_from_their_folder(capsys, tmp_path, monkeypatch):
    kept = tmp_path / "trial.toml"
    assert run(capsys, "read", *LOG, "--save-settings", kept)[0] == 0
    monkeypatch.chdir(INPUTS / "exports")
    assert json.loads(run(capsys, "read", LOG[0], "--settings", kept, "--json")[1])["centres"] == 10


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ('wher = "a=b"', "Write where"),
        ('out = "x.csv"', "out cannot be a setting"),
        ("where == 1", "not a settings file"),
        ('cumulative = "yes"', "Give true or false"),
    ],
)
def test_bad_settings_are_refused(capsys, tmp_path, line, words):
    (kept := tmp_path / "trial.toml").write_text(line)
    status, _, err = run(capsys, "read", FLAGGED, "--settings", kept)
    assert status == 2 and words in err
