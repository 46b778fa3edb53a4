"""The reader's questions in a cell, and the argument that answers them."""

import csv
import json
import re
from datetime import date, timedelta

import pytest

from recruitxl.errors import Message, QuestionError, Use
from recruitxl.excel.calling.messages import IN_OPTIONS
from recruitxl.excel.functions import FUNCTIONS
from recruitxl.reading import load
from tests.excel.cases import CENSUS, DEADLINE, message
from tests.excel.standin import Worksheet, call
from tests.support import ROOT

EXPORTS = ROOT / "tests" / "reading" / "inputs" / "exports"
NAMES = ["Ash", "Birch", "Cedar", "Damson", "Elm"]
TABLE = {
    "opened": [date(2025, 10, 1) + timedelta(20 * n) for n in range(5)],
    "recruited": [9, 6, 7, 2, 3],
    "names": NAMES,
}
LOG = [("Site", "Date", "Eligible")] + [
    (name, date(2026, 2, 1) + timedelta(15 * turn + place), "Yes")
    for place, (name, count) in enumerate(zip(NAMES, TABLE["recruited"], strict=True))
    for turn in range(count)
]
FLAGGED = LOG + [("Ash", date(2026, 5, day), "No") for day in (5, 6, 7)]


def total(**given):
    """The patients that were read, or the message."""
    cells = call("RECRUIT_FIT", **{"opened": "", "recruited": "", "census": CENSUS, **given})
    return message(cells) if len(cells) == 1 else cells[1][1]


def check(**given):
    cells = call("RECRUIT_CHECK", **{"opened": "", "recruited": "", "census": CENSUS, **given})
    return [line for [line] in cells]


@pytest.mark.parametrize("path", sorted(EXPORTS.glob("*.csv")), ids=lambda path: path.stem)
def test_a_range_is_asked_what_its_file_is_and_each_answer_gives_its_total(path):
    with open(path, newline="", encoding="utf-8-sig") as file:
        history = Worksheet().put([[cell or None for cell in row] for row in csv.reader(file)])
    due = json.loads((EXPORTS / "expected.json").read_text())[path.name]
    try:
        load(path, census=CENSUS)
    except QuestionError as error:
        ways = re.findall(r'\((\d+) patients?\): (".*")$', "\n".join(check(history=history)), re.M)
        assert [int(count) for count, _ in ways] == [choice.total for choice in error.choices]
        assert ways[0][0] == "40"
        for count, answer in ways:
            assert re.search(f"{re.escape(answer)}|RECRUIT_CHECK lists", total(history=history))
            for typed in (answer, answer[1:-1]):
                assert total(history=history, options=typed) == int(count)
    else:
        assert total(history=history) == due["recruited"]


@pytest.mark.parametrize("name", [n for n, f in FUNCTIONS.items() if "opened" in f.signature])
def test_every_function_that_reads_centres_takes_options(name):
    assert "[options]" in FUNCTIONS[name].signature


def test_the_question_says_where_its_answer_goes():
    given = ["", "", CENSUS, DEADLINE, None, None, None, FLAGGED]
    asked = message(FUNCTIONS["RECRUIT_TOTAL"](*given))
    place, answer = re.search(r'argument (\d+)\), add "(.*?)" \(gives 27\)', asked).groups()
    given += [None] * (int(place) - 1 - len(given)) + [answer]
    assert FUNCTIONS["RECRUIT_TOTAL"](*given) == FUNCTIONS["RECRUIT_TOTAL"](*given[:7], LOG)


@pytest.mark.parametrize(
    "options",
    [
        "where Eligible=Yes; expect 27;",
        ["Options", "Where Eligible=Yes", None, "EXPECT: 27"],
        [("where Eligible=Yes", "expect 27")],
        "expect 27",
    ],
)
def test_ways_to_give_several_options(options):
    assert total(history=FLAGGED, options=options) == 27


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("Eligible=Yes", "is not an option"),
        ("expect 28", "You expect 28 patients"),
        ("where Eligible=Yes; expect 28", 'Without the option "expect"'),
        ("expect 27; expect 28", "there twice"),
        ("where Arm=A", 'option "where" names no column'),
        ("where Eligible=Maybe", 'option "where Eligible=Maybe" leaves no row'),
        ("column date", "has no ="),
        ("cumulative perhaps", "Give yes or no"),
    ],
)
def test_a_bad_option_gets_a_message(options, said):
    assert said in total(history=FLAGGED, options=options)


def test_check_accounts_for_every_row():
    notes = " ".join(check(history=FLAGGED, options="where Eligible!=No"))
    assert "Rows: 30 read, 27 used, 3 left out (Eligible=No)" in notes and " --" not in notes


def test_counts_beside_a_history_settle_a_question_only_if_they_agree_with_an_answer():
    assert total(**TABLE, history=FLAGGED) == 27
    assert total(**{**TABLE, "recruited": [12, 6, 7, 2, 3]}, history=FLAGGED) == 30
    for counts in ([10, 6, 7, 2, 3], [8, 7, 7, 2, 3], ""):
        assert "What makes someone a recruit?" in total(
            **{**TABLE, "recruited": counts}, history=FLAGGED
        )


def test_a_centre_that_is_left_out_or_renamed_is_compared_as_such():
    assert total(**TABLE, history=LOG, options="where centre!=Elm") == 24
    misspelt = {**TABLE, "names": ["Ahs", *NAMES[1:]], "history": LOG, "options": "correct Ahs=Ash"}
    assert total(**misspelt) == 27
    assert "Row 1, recruited: it is 8" in total(**{**misspelt, "recruited": [8, 6, 7, 2, 3]})


def test_columns_side_by_side_are_doubted_too():
    summed = {"opened": TABLE["opened"], "recruited": [21, 6, 11, 2, 40]}
    assert '"where recruited!=40" (gives 40) or "accept 40" (gives 80)' in total(**summed)
    assert [total(**summed, options=one) for one in ("expect 40", "accept 40")] == [40, 80]
    early = {**TABLE, "opened": [date(2015, 10, 1), *TABLE["opened"][1:]], "census": CENSUS}
    assert "Is its year right?" in total(**early)
    mended = call("RECRUIT_FIT", **early, options="correct 2015-10-01=2025-10-01")
    assert mended == call("RECRUIT_FIT", **TABLE, census=CENSUS)


@pytest.mark.parametrize(
    ("use", "shown"),
    [
        (Use("columns", {"closed": ""}), 'The option "column closed="'),
        (Use("cumulative", False), 'The option "cumulative no"'),
        (Use("delay"), "The row Delay in assumptions"),
        (Use("targets"), "The argument targets"),
    ],
)
def test_a_setting_is_named_as_these_functions_take_it(use, shown):
    assert IN_OPTIONS.text(Message("It fell. ", use, " mends it.")) == f"It fell. {shown} mends it."
