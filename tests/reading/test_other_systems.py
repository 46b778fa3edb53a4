"""Exports shaped like those of other systems give their right result, or one question."""

import json
import re
import shlex
from collections import Counter

import pytest

from recruitxl.errors import QuestionError
from recruitxl.reading import Options, load
from recruitxl.reading.cells import option_text
from tests.reading.tables import CENSUS, INPUTS, essence, reached
from tests.support import run

TWENTY = json.loads((INPUTS / "exports" / "expected.json").read_text(encoding="utf-8"))


def reading(capsys, path, *options):
    status, out, err = run(capsys, "read", path, "--census", CENSUS, "--json", *options)
    return json.loads(out) if status == 0 else err


@pytest.mark.parametrize("name", TWENTY)
def test_the_twenty(capsys, name):
    path, words = INPUTS / "exports" / name, TWENTY[name]["or_a_question_naming_one_of"]
    found = reading(capsys, path)
    if isinstance(found, str):
        assert any(word in found for word in words), found
        offered = re.findall(r"^  \d\. .* \((\d+) patients?\): (.*)$", found, re.M)
        answers = [reading(capsys, path, *shlex.split(flags)) for _, flags in offered]
        assert [each["recruited"] for each in answers] == [int(total) for total, _ in offered]
        assert len(answers) > 1
        found = answers[0]
    else:
        assert TWENTY[name]["recruited"] is not None
    assert (found["centres"], found["recruited"]) == (5, 40)
    rows = found["rows"]
    assert rows["read"] == rows["used"] + sum(rows["left_out"].values())


def assert_layout_reads_back(trial, path, listed, census, options):
    again = load(path, listed, census, **vars(options) | {"layout": trial.source.layout})
    assert essence(again) == essence(trial)
    assert (again.source.layout, again.source.rule) == (trial.source.layout, trial.source.rule)


SHAPES = json.loads((INPUTS / "real_shapes" / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", SHAPES)
def test_the_shapes_of_public_files(name):
    path, truth = INPUTS / "real_shapes" / name, SHAPES[name]
    _, options, trial = reached(
        path, truth["recruited"], None, truth["census"], truth["most_questions"]
    )
    assert len(trial) == truth["centres"]
    assert_layout_reads_back(trial, path, None, truth["census"], options)


@pytest.mark.parametrize("name", sorted({*TWENTY} - {"year_typo.csv"}))
def test_a_layout_reads_back(name):
    _, options, trial = reached(path := INPUTS / "exports" / name, 40)
    assert_layout_reads_back(trial, path, None, CENSUS, options)


SYSTEMS = INPUTS / "systems"
FORTY = json.loads((SYSTEMS / "expected.json").read_text(encoding="utf-8"))
# The clean exports whose headings leave something open.
MAY_ASK = {"31_TAB_Enrolment_2025-06-16.tsv"}


@pytest.mark.parametrize("name", FORTY)
def test_the_forty(name):
    """Each is right at once, or after the first choice of each question."""
    truth, options = FORTY[name], Options()
    listed = truth.get("centres_file") and SYSTEMS / truth["centres_file"]
    for _ in range(4):
        try:
            trial = load(SYSTEMS / name, listed, truth["census"], **vars(options))
            break
        except QuestionError as error:
            assert truth["kind"] == "trap" or name in MAY_ASK, error
            options = options.plus(error.choices[0].options)
    assert trial.total == truth["recruited"]
    assert_layout_reads_back(trial, SYSTEMS / name, listed, truth["census"], options)
    assert sorted(filter(None, trial.recruited)) == sorted(
        filter(None, truth["by_centre"].values())
    )
    assert truth["centres_recruiting"] <= (trial.opens_in == 0).sum() <= truth["centres"]
    rows = trial.source.rows
    assert rows["read"] == rows["used"] + sum(rows["left_out"].values())
    if trial.history is not None:
        days, periods = list(map(trial.date_at, trial.history.end)), Counter()
        for day, count in zip(days, trial.history.count, strict=True):
            periods.update({f"{day:%Y-%m}": count, f"{day.year}-Q{(day.month + 2) // 3}": count})
        assert (truth.get("by_month") or truth["by_quarter"]).items() <= periods.items()
        if truth["first"]:
            assert (str(min(days)), str(max(days))) == (truth["first"], truth["last"])


@pytest.mark.parametrize("name", [name for name in SHAPES if SHAPES[name]["most_questions"]])
def test_each_choice_can_be_given_as_flags_and_in_cells(capsys, name):
    path = INPUTS / "real_shapes" / name
    try:
        load(path, census=CENSUS)
    except QuestionError as error:
        for choice in (each for each in error.choices[:3] if each.total):
            typed = option_text.read([("A1", option_text.spelled(choice))])
            assert Options(**typed).named == Options(**choice.options).named
            assert load(path, census=CENSUS, **typed).total == choice.total
            assert reading(capsys, path, *shlex.split(choice.flags))["recruited"] == choice.total
    else:
        assert name in (
            "label_row_then_name_row.csv",
            "site_and_study_columns.csv",
            "starred_month.csv",
        )
