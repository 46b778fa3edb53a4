"""The worksheet functions through xlwings' real DLL and COM server. See scripts/test-windows."""

import datetime as dt
from decimal import Decimal

import pytest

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

# Each call is a function's name and its arguments. Add here what its example does not reach.
CALLS = {name: (name, examples.arguments(function)) for name, function in FUNCTIONS.items()}


@pytest.fixture(scope="module")
def excel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("profile")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("APPDATA", str(folder))
        assert main(["excel", "install"]) == 0
        return Excel(install.startup_folder() / install.NAME, folder)


def cells(values, **sheet):
    return standin.Worksheet(**sheet).put(values, top=2, left=2)


def total(excel, opened=OPENED, recruited=RECRUITED, *more):
    ranges = (cells(each) if isinstance(each, list) else each for each in (opened, recruited))
    return excel.call("RECRUIT_TOTAL", *ranges, cells(CENSUS), cells(BY), *more)


@pytest.mark.parametrize(("name", "given"), CALLS.values(), ids=CALLS)
def test_a_function_gives_what_it_gives_in_python(excel, name, given):
    function = FUNCTIONS[name]
    ranges = [cells(given[a.name]) if a.name in given else LEFT_OUT for a in function.arguments]
    wanted = function(**given)
    assert not str(wanted[0][0]).startswith("#RECRUIT")
    assert excel.call(name, *ranges) == [pytest.approx(row, rel=1e-9) for row in wanted]


def whole_column(heading, values):
    sheet = standin.Worksheet().put([heading, *values]).Worksheet
    return standin.Cells(sheet, 1, 1, standin.LAST_ROW, 1)


SPELLINGS = {
    "ranges": (),
    "text": ([day.isoformat() for day in OPENED],),
    "blank rows": ([None, *OPENED, None], [None, *RECRUITED, None]),
    "times of day": ([dt.datetime.combine(day, dt.time(23, 59)) for day in OPENED],),
    "currency": (OPENED, list(map(Decimal, RECRUITED))),
    "blank optional cell": (OPENED, RECRUITED, cells(None)),
    "whole columns": (whole_column("Opened", OPENED), whole_column("Recruited", RECRUITED)),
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
