"""The add-in's own VBA, run by LibreOffice's Basic with Excel and xlwings' DLL stood in for."""

import re
import shutil

import pytest

from recruitxl.excel.addin import vba
from recruitxl.excel.libreoffice import basic, install
from recruitxl.excel.workbooks.calc import Calc
from tests.office import office_profile  # noqa: F401

# Each of Excel's properties is a variable here, and each of its methods a procedure.
EXCEL = """
Dim AddinName As String, AddinIsAddin As Boolean, AddinSaved As Boolean
Dim ExcelCaller As Object, ExcelScreenUpdating As Boolean, TheActiveBook As Object
Dim Clock As Date, Starts As Long, Described As Long, Booked As String
Dim Fails As Boolean, Hangs As Boolean, Fussy As Boolean

Function CellOf(old)
    Dim cell As New Collection
    cell.Add old
    cell.Add False
    Set CellOf = cell
End Function

Sub StartExcel(old)
    AddinIsAddin = True : AddinSaved = False : ExcelScreenUpdating = True
    Set ExcelCaller = CellOf(old) : Set TheActiveBook = Nothing
    Clock = Clock + 1 : Starts = 0 : Described = 0 : Booked = "" : Fails = False
End Sub

Function XLPy()
    If Not Fails Then Exit Function
    Starts = Starts + 1
    If Hangs Then Clock = Clock + 2 / 1440
    Err.Raise 1000, "xlwings", "Could not activate Python COM server"
End Function

Function CallUDF(a, b, c, d, e)
    XLPy
    CallUDF = "answer"
End Function

Sub OnTime(at, macro)
    Booked = Mid(macro, InStr(macro, "!") + 1)
End Sub

Sub MacroOptions(Macro, Description, Category, ArgumentDescriptions)
    If AddinIsAddin And (Fussy Or TheActiveBook Is Nothing) Then Err.Raise 1004
    Described = Described + 1
End Sub

Function FAILING(slowly)
    Dim turn As Long, said
    StartExcel False
    Fails = True : Hangs = slowly
    For turn = 1 To 27
        said = RECRUIT_FIT(1, 2, 3)
        Clock = Clock + 1 / 86400
    Next turn
    Fails = False : Clock = Clock + 5 / 1440
    FAILING = Starts & "|" & said & "|" & RECRUIT_FIT(1, 2, 3)
    Clock = Clock + 1 / 24
    FAILING = FAILING & "|" & RECRUIT_FIT(1, 2, 3)
End Function

Function HELPING(strict)
    Dim turn As Long
    StartExcel False
    Fussy = strict
    Auto_Open
    For turn = 1 To 6
        If turn = 4 Then Set TheActiveBook = ExcelCaller
        If Booked = "DescribeRecruitFunctions" Then
            Booked = ""
            DescribeRecruitFunctions
        End If
    Next turn
    HELPING = Join(Array(Described, Booked, AddinIsAddin, AddinSaved), "|")
    HELPING = HELPING & "|" & ExcelScreenUpdating
End Function

Function DATED(formula, cell)
    StartExcel formula = 1904
    If cell = 0 Then
        DATED = RECRUIT_FIT(1, 2, 3)
    Else
        DATED = RECRUIT_FIT(1, CellOf(cell = 1904), 3)
    End If
End Function

Function CountA(cell)
    CountA = cell.Item(3)
End Function

Function WAITING(formulas, filled)
    Dim cell As New Collection
    StartExcel False
    cell.Add False
    cell.Add Choose(formulas + 1, False, True, Null)
    cell.Add filled
    WAITING = RECRUIT("total", cell)
End Function

Function LONE(rows)
    Dim block(rows - 1, 0)
    LONE = IsArray(Unwrapped(block))
End Function
"""
NAMES = {
    r"\.HasFormula": ".Item(2)",
    r"XLPy\.|Application\.(?=OnTime|MacroOptions)|Application\.WorksheetFunction\.": "",
    r"\bApplication\.": "Excel",
    r"\bThisWorkbook\.": "Addin",
    r"\bThisWorkbook\b": "0",
    r"\.Worksheet\.Parent\.Date1904": ".Item(1)",
    r"\bActiveWorkbook\b": "TheActiveBook",
    r"\bNow\b": "Clock",
}


@pytest.fixture(scope="module")
def run(office_profile, tmp_path_factory):  # noqa: F811
    code = vba.wrappers()
    for name, stand_in in NAMES.items():
        code = re.sub(name, stand_in, code)
    code = code.replace("Option Explicit\n", f"Option VBASupport 1\nOption Explicit\n{EXCEL}")
    profile = shutil.copytree(office_profile, tmp_path_factory.mktemp("vba") / "profile")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(basic, "source", lambda: code)
        install.module_path(profile).write_text(basic.module_file())
    with Calc(profile, patience=60) as calc, calc.open() as book:

        def value(formula):
            book.set_formula("Sheet1!A1", formula)
            book.recalculate()
            return book.get("Sheet1!A1")

        yield value


@pytest.mark.parametrize("hangs", [0, 1])
def test_a_failed_start_is_tried_once_for_a_whole_workbook_and_again_later(run, hangs):
    starts, said, soon, later = run(f"=FAILING({hangs})").split("|")
    assert starts == "1" and later == "answer" and soon == (said if hangs else "answer")
    assert said.startswith("#RECRUIT: Python did not answer") and "COM server" in said


@pytest.mark.parametrize("only_when_unhidden", [0, 1])
def test_help_is_registered_after_the_start_screen(run, only_when_unhidden):
    assert run(f"=HELPING({only_when_unhidden})") == f"{len(vba.FUNCTIONS)}||True|True|True"


def test_a_formula_whose_date_system_python_cannot_see_is_refused(run):
    for formula, cell in ((1900, 0), (1900, 1900), (1904, 1904)):
        assert run(f"=DATED({formula};{cell})") == "answer"
    for formula, cell in ((1904, 0), (1904, 1900), (1900, 1904)):
        assert "1904" in run(f"=DATED({formula};{cell})")


def test_python_is_not_asked_until_the_formulas_in_the_arguments_are_calculated(run):
    for formulas, filled in ((0, 0), (1, 5), (2, 5)):
        assert run(f"=WAITING({formulas};{filled})") == "answer"
    for formulas in (1, 2):
        assert "not calculated yet" in run(f"=WAITING({formulas};0)")


def test_one_cell_is_handed_over_as_a_plain_value(run):
    assert [bool(run(f"=LONE({rows})")) for rows in (1, 2)] == [False, True]
