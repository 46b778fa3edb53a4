"""What was reported stays put."""

from datetime import date

import pytest

import recruitxl as rx
from recruitxl.analysis.progress import progress, reported
from tests.report.test_progress import CENTRES, QUESTION, log

HEAD = "Census,Recruited,Target,Deadline,Forecast date,Early,Late,Chance\n"


def may(**changes):
    return progress(rx.outlook(log(census="2026-05-31")), **{**QUESTION, **changes}).as_reported


def test_a_newer_list_of_centres_does_not_restate_last_month(tmp_path):
    path, said = tmp_path / "record.csv", may()
    reported.save(path, said)
    newer = {"centre": [*"ABCD"], "opened": [*CENTRES["opened"], "2026-07-01"]}
    june = progress(rx.outlook(log(newer)), record=path, **QUESTION)
    assert june.last_reported[:7] == said[:7]
    assert june.last_reported.chance == pytest.approx(said.chance)
    assert june.past_forecasts[-1].median_date < said.median_date
    reported.save(path, june.as_reported)
    again = progress(june.model, record=path, **QUESTION)
    assert (len(again.record), again.last_reported) == (2, june.last_reported)


def test_other_figures_replace_a_census_only_when_asked(tmp_path):
    path = tmp_path / "record.csv"
    reported.save(path, may())
    before = path.read_bytes()
    reported.save(path, may())
    with pytest.raises(rx.InputError, match="31 May 2026"):
        reported.save(path, may(target=90))
    assert path.read_bytes() == before
    reported.save(path, may(target=90), overwrite=True)
    assert [row.target for row in reported.of(log(), path)] == [90]


def test_a_record_that_a_spreadsheet_has_saved_still_reads(tmp_path):
    path = tmp_path / "record.csv"
    row = "31/05/2026;24;100;31/12/2026;20/02/2027;15/11/2026;never;12,5%\n"
    path.write_text(HEAD.replace(",", ";") + row)
    dates = (date(2026, 12, 31), date(2027, 2, 20), date(2026, 11, 15), None)
    assert reported.of(log(), path) == ((date(2026, 5, 31), 24, 100, *dates, 0.125),)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("centre,date\nA,2026-01-05\n", "not a record"),
        (HEAD + "2026-04-30,17,100,2026-12-31,soon,,,0.2\n", "soon"),
        (HEAD + "2026-04-30,17,100,2026-12-31,,,,20\n", "from 0 to 1"),
        (HEAD + ",17,100,2026-12-31,,,,0.2\n", "fill it in"),
        (HEAD.replace("\n", ",Notes\n") + "2026-04-30,17,,,,,,,mine\n", "would lose"),
        ("My trial\n" + HEAD + "2026-04-30,17,,,,,,\n", "would lose"),
    ],
)
def test_a_file_that_is_not_just_a_record_is_left_alone(tmp_path, text, said):
    path = tmp_path / "record.csv"
    path.write_text(text)
    with pytest.raises(rx.InputError, match=said):
        reported.save(path, may(), overwrite=True)
    assert path.read_text() == text
