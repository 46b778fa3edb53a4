"""The worksheet functions through xlwings' real DLL and COM server. See scripts/test-windows."""

import datetime as dt
from decimal import Decimal

import pytest

import recruitxl as rx
from recruitxl.cli.main import main
from recruitxl.excel import examples
from recruitxl.excel.addin import install
from recruitxl.excel.functions import FUNCTIONS
from scripts.windows.com_excel import LEFT_OUT, Excel
from tests.excel import cases, standin
from tests.support import CASES

# The totals and dates of this case were computed in R.
CASE = CASES[0]
COLUMNS = cases.columns(CASE)
OPENED, RECRUITED = COLUMNS["opened"], COLUMNS["recruited"]
CENSUS, BY = (dt.date.fromisoformat(CASE[key]) for key in ("census", "by"))

PATIENTS, CENTRES = (examples.values()[name] for name in ("history", "centres"))
SETTINGS = [("Census", examples.values()["census"]), ("Target", 650), ("By", dt.date(2027, 6, 30))]


@pytest.fixture(scope="module")
def excel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("profile")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("APPDATA", str(folder))
        assert main(["excel", "install"]) == 0
        return Excel(install.startup_folder() / install.NAME, folder)


def cells(values, **sheet):
    return standin.Worksheet(**sheet).put(values, top=2, left=2)


def about(rows):
    return [[pytest.approx(c, rel=1e-9) if isinstance(c, float) else c for c in r] for r in rows]


def total(excel, opened=OPENED, recruited=RECRUITED, *more):
    ranges = (cells(each) if isinstance(each, list) else each for each in (opened, recruited))
    return excel.call("RECRUIT_TOTAL", *ranges, cells(CENSUS), cells(BY), *more)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_gives_what_it_gives_in_python(excel, name):
    function = FUNCTIONS[name]
    given = examples.arguments(function)
    ranges = [cells(given[a.name]) if a.name in given else LEFT_OUT for a in function.arguments]
    wanted = function(**given)
    assert not str(wanted[0][0]).startswith("#RECRUIT")
    assert excel.call(name, *ranges) == about(wanted)


def whole_columns(rows, width=1):
    """A range like A:K, with these rows at its top."""
    return standin.Cells(standin.Worksheet().put(rows).Worksheet, 1, 1, standin.LAST_ROW, width)


SPELLINGS = {
    "ranges": (),
    "text": ([day.isoformat() for day in OPENED],),
    "blank rows": ([None, *OPENED, None], [None, *RECRUITED, None]),
    "times of day": ([dt.datetime.combine(day, dt.time(23, 59)) for day in OPENED],),
    "currency": (OPENED, list(map(Decimal, RECRUITED))),
    "blank optional cell": (OPENED, RECRUITED, cells(None)),
    "whole columns": (whole_columns(["Opened", *OPENED]), whole_columns(["Recruited", *RECRUITED])),
    "arrays": (standin.com(OPENED), standin.com(RECRUITED)),
}


@pytest.mark.parametrize("arguments", SPELLINGS.values(), ids=SPELLINGS)
def test_each_kind_of_cell_gives_the_total_that_r_gives(excel, arguments):
    assert total(excel, *arguments) == [CASE["adjusted"]["total"]]


def test_typed_values(excel):
    typed = ("2026-01-01", 23.0, "2026-06-30", 46568.0, 0.5)
    assert excel.call("RECRUIT_TOTAL_QUANTILE", *typed) == [[69]]


@pytest.mark.parametrize("date1904", [False, True])
def test_dates_come_back_in_the_workbooks_system(excel, date1904):
    ranges = (cells(v, date1904=date1904) for v in (OPENED, RECRUITED, CENSUS, CASE["target"]))
    days = cases.dates(CASE, "adjusted")
    wanted = [(day - dt.date(1904, 1, 1)).days for day in days] if date1904 else days
    assert excel.call("RECRUIT_DATE", *ranges) == [wanted]


@pytest.mark.parametrize(
    ("cell", "named"),
    [
        (standin.NA, "#N/A"),
        (standin.DIV0, "#DIV/0!"),
        (standin.SPILL, "#SPILL!"),
        (True, "Row 2"),
        (dt.date(1900, 1, 20), "Row 2"),
    ],
    ids=str,
)
def test_a_cell_that_is_no_count_is_named(excel, cell, named):
    assert named in cases.message(total(excel, OPENED, [cell, *RECRUITED[1:]]))


def test_a_time_alone_is_no_date(excel):
    noon = dt.datetime(1899, 12, 30, 12)
    assert "Row 2" in cases.message(total(excel, [noon, *OPENED[1:]]))


def test_a_range_in_two_pieces_is_refused(excel):
    opened = cells(OPENED)
    opened.Areas.Count = 2
    assert "2 pieces" in cases.message(total(excel, opened))


def recruit(excel, what, *pairs):
    return excel.call("RECRUIT", what, cells(PATIENTS), cells(CENTRES), cells(SETTINGS), *pairs)


def asked(what, **more):
    """What Python answers for the same tables and settings."""
    settings = {name.lower(): value for name, value in SETTINGS} | more
    return rx.ask(columns(PATIENTS), columns(CENTRES), **settings)[what]


def columns(rows):
    return {heading: values for heading, *values in zip(*rows, strict=True)}


@pytest.mark.parametrize("what", ["total", "safe date", "chance"])
def test_recruit_gives_what_ask_gives(excel, what):
    assert recruit(excel, what) == about([[asked(what)]])


@pytest.mark.parametrize("what", ["summary", "months", "centres"])
def test_recruit_gives_a_block_whole(excel, what):
    wanted = FUNCTIONS["RECRUIT"](what, PATIENTS, CENTRES, SETTINGS)
    assert len(wanted) > 5
    assert recruit(excel, what) == about(wanted)


# Each pair as a formula gives it, and its value in Python.
PAIRS = {
    "target": (("target", 700.0), 700),
    "by": ((cells("BY"), cells(dt.date(2027, 9, 30))), "2027-09-30"),
    "method": (("Method", "adjusted"), "adjusted"),
    "add_centres": (("add centres", cells(10)), 10),
}


@pytest.mark.parametrize("count", [1, 2, 3, 4])
def test_each_pair_overrules_the_settings(excel, count):
    names = list(PAIRS)[:count]
    given = {name: PAIRS[name][1] for name in names}
    wanted = asked("chance", **given)
    del given[names[-1]]
    assert wanted != asked("chance", **given)
    pairs = [argument for name in names for argument in PAIRS[name][0]]
    assert recruit(excel, "chance", *pairs) == about([[wanted]])


def test_a_pairs_value_may_be_a_table(excel):
    curve = examples.values()["curve"]
    wanted = asked("total", curve=columns(curve))
    assert recruit(excel, "total", "curve", cells(curve)) == [[wanted]] != [[asked("total")]]


def test_recruit_takes_whole_columns_and_a_skipped_argument(excel):
    export = [
        ("Centre", "Date", "Study"),
        *((*row, "AB"[i % 2]) for i, row in enumerate(PATIENTS[1:])),
    ]
    arguments = (whole_columns(export, 11), LEFT_OUT, cells(SETTINGS), "where", "Study=B")
    assert excel.call("RECRUIT", "recruited", *arguments) == [[len(PATIENTS[1:]) // 2]]


def test_recruit_names_what_it_cannot_take(excel):
    assert "safe date" in cases.message(recruit(excel, "save date"))
    assert "no name" in cases.message(recruit(excel, "chance", LEFT_OUT, 700.0))
    assert "#N/A" in cases.message(recruit(excel, "chance", "target", cells(standin.NA)))
