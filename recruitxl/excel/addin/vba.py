"""The VBA of the Excel add-in: a wrapper for each function, and xlwings' module made private."""

from __future__ import annotations

import re

from recruitxl.errors import SetupError
from recruitxl.excel.calling.arguments import ARGUMENTS
from recruitxl.excel.calling.function import CATEGORY, Function
from recruitxl.excel.functions import FUNCTIONS
from recruitxl.reading.worksheet.argument import ERROR

MODULE = "recruitxl.excel.udfs"
SETTINGS_SHEET = "recruitxl.conf"
# It registers the function wizard's help, and gives the number of functions that were refused.
HELP_MACRO = "UndescribedRecruitFunctions"
_UNCLEAR = (
    "One workbook here uses the 1904 date system. Take the dates from cells in the workbook that "
    "holds this formula."
)
START = (
    # xlwings imports these if it can, which would double the wait at the first formula.
    "import atexit, os, sys; sys.modules.update(matplotlib=None, pandas=None); import xlwings; "
    # At a normal exit it ends every Excel with no workbook window. The last handler runs first.
    "atexit.register(os._exit, 1); "
)

_HEAD = f"""\
Option Explicit
' Written by `recruitxl excel install`. Run that again instead of editing this.

Private RetryAt As Date
Private LastFailure As String
Private Refusals As Long

Private Function Failure(ByVal reason As String) As String
    Failure = "{ERROR}Python did not answer. Run recruitxl doctor, then restart Excel. "
    Failure = Failure & Left$(reason, 175)
End Function

' Python learns how the workbook counts days from the cells that it is given.
Private Function DatesUnclear(ByVal given As Variant) As Boolean
    Dim place As Long, seen As Boolean
    On Error Resume Next
    For place = LBound(given) To UBound(given)
        If IsObject(given(place)) Then seen = seen Or given(place).Worksheet.Parent.Date1904
    Next place
    DatesUnclear = (seen <> Application.Caller.Worksheet.Parent.Date1904)
End Function

' Excel may call a function before the formulas in its arguments are calculated, and then calls
' it again. Until then a range that holds formulas counts as having no values.
Private Function Premature(ByVal given As Variant) As Boolean
    Dim place As Long, formulas As Variant
    On Error GoTo unknown
    For place = LBound(given) To UBound(given)
        If IsObject(given(place)) Then
            formulas = given(place).HasFormula
            If IsNull(formulas) Then formulas = True
            If formulas Then
                If Application.WorksheetFunction.CountA(given(place)) = 0 Then Premature = True
            End If
        End If
    Next place
unknown:
End Function

' Text in an array may have 255 letters, but as a plain value it may fill a cell.
Private Function Unwrapped(ByVal block As Variant) As Variant
    Unwrapped = block
    If Not IsArray(block) Then Exit Function
    If UBound(block, 1) = LBound(block, 1) And UBound(block, 2) = LBound(block, 2) Then
        Unwrapped = block(LBound(block, 1), LBound(block, 2))
    End If
End Function

' Why a formula cannot be answered, or no text if it can.
Private Function Obstacle(ByVal given As Variant) As String
    Dim began As Date
    began = Now
    If Premature(given) Then
        Obstacle = "{ERROR}Its inputs are not calculated yet. Press F9."
    ElseIf DatesUnclear(given) Then
        Obstacle = "{ERROR}{_UNCLEAR}"
    ElseIf began < RetryAt Then
        Obstacle = LastFailure
    Else
        On Error GoTo failed
        Call XLPy
    End If
    Exit Function
failed:
    ' A start can take two minutes to fail, and each formula would wait again.
    LastFailure = Failure(Err.Description)
    RetryAt = Now + TimeSerial(0, 0, 30) + 10 * (Now - began)
    Obstacle = LastFailure
End Function

Sub Auto_Open()
    ' Excel refuses descriptions while it is still starting.
    On Error Resume Next
    Application.OnTime Now + TimeSerial(0, 0, 2), \
"'" & ThisWorkbook.Name & "'!DescribeRecruitFunctions"
End Sub
"""

# xlwings' own version takes settings from the active workbook and its folder first, so a workbook
# from a stranger could choose the program that the add-in starts.
_GET_CONFIG = f"""\
Function GetConfig(configKey As String, Optional default As String = "", \
Optional source As String = "") As Variant
    Dim cell As Range
    GetConfig = default
    For Each cell In ThisWorkbook.Worksheets("{SETTINGS_SHEET}").Range("A1:A9")
        If UCase(cell.Value) = configKey Then GetConfig = cell.Offset(0, 1).Value
    Next cell
End Function"""


def wrappers() -> str:
    """The module that Excel calls, with the help for its function wizard."""
    return "\n".join([_HEAD, _descriptions(), *map(_wrapper, FUNCTIONS.values())])


def _parameters(function: Function) -> str:
    required = [argument.name for argument in function.required]
    return ", ".join(required + [f"Optional {argument.name}" for argument in function.optional])


def _wrapper(function: Function) -> str:
    name, values = function.name, ", ".join(argument.name for argument in function.arguments)
    return f"""\
Function {name}({_parameters(function)})
    Dim refusal As String
    On Error GoTo failed
    refusal = Obstacle(Array({values}))
    {name} = refusal
    If Len(refusal) > 0 Then Exit Function
    {name} = XLPy.CallUDF("{MODULE}", "{name}", Array({values}), ThisWorkbook, Application.Caller)
    {name} = Unwrapped({name})
    Exit Function
failed:
    {name} = Failure(Err.Description)
End Function
"""


def _descriptions() -> str:
    """Each argument's help is written once, as VBA compiles no procedure of over 64 KB."""
    cases = "".join(
        f"        Case {_quoted(name)}\n            HelpFor = {_quoted(argument.help)}\n"
        for name, argument in ARGUMENTS.items()
    )
    calls = "".join(
        f"    Describe {_quoted(name)}, {_quoted(function.summary)}, "
        f"{_quoted(' '.join(argument.name for argument in function.arguments))}\n"
        for name, function in FUNCTIONS.items()
    )
    return f"""\
Private Function HelpFor(ByVal argument As String) As String
    Select Case argument
{cases}    End Select
End Function

Private Sub Describe(ByVal title As String, ByVal summary As String, ByVal arguments As String)
    Dim hints() As String, place As Long
    hints = Split(arguments, " ")
    For place = 0 To UBound(hints)
        hints(place) = HelpFor(hints(place))
    Next place
    On Error GoTo refused
    Application.MacroOptions Macro:="'" & ThisWorkbook.Name & "'!" & title, \
Description:=summary, Category:={_quoted(CATEGORY)}, ArgumentDescriptions:=hints
    Exit Sub
refused:
    Refusals = Refusals + 1
End Sub

Private Sub DescribeAll()
    Refusals = 0
{calls}End Sub

Private Function {HELP_MACRO}() As Long
    On Error Resume Next
    DescribeAll
    If Refusals > 0 Then
        ' Excel may refuse to edit a macro in a hidden workbook, which an add-in is.
        Application.ScreenUpdating = False
        ThisWorkbook.IsAddin = False
        DescribeAll
        ThisWorkbook.IsAddin = True
        Application.ScreenUpdating = True
    End If
    ThisWorkbook.Saved = True
    {HELP_MACRO} = Refusals
End Function

Private Sub DescribeRecruitFunctions()
    ' On the Start screen and in Protected View there is no workbook yet, so it comes back later.
    If ActiveWorkbook Is Nothing Then
        Auto_Open
    Else
        Call {HELP_MACRO}
    End If
End Sub
"""


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def private_xlwings(source: str) -> str:
    """xlwings' module for add-ins, changed to fail promptly and to give no open workbook a say."""
    source, start = source.replace("\r\n", "\n"), f'-B -P -c ""{START}'
    for old, new in (
        (r"^Function GetConfig\(.*?^End Function", _GET_CONFIG),
        # Excel's working folder is often a workbook's, and it must not supply Python's modules.
        (r'-B -c ""import sys, os;[^\n]*?;import xlwings; (?=xlwings\.serve)', start),
        # With /K the shell outlives a Python that fails, and the DLL waits two minutes for it.
        *[(r'(?<=ConsoleSwitch & " /)K(?= ")', "C")] * 2,
        # There may be no active workbook.
        (r'ActiveWorkbook\.FullName(?= & ";" & ThisWorkbook\.FullName)', "ThisWorkbook.FullName"),
        (r'(?<=PROJECT_NAME As String = )"myaddin"', '"recruitxl"'),
        (r"^(?=#Const App = )", "Option Private Module\n"),
    ):
        source, found = re.subn(old, new, source, count=1, flags=re.MULTILINE | re.DOTALL)
        if not found:
            raise SetupError(
                "This version of xlwings has VBA that recruitxl does not know. "
                'Run: pip install "xlwings==0.37.8"'
            )
    return source
