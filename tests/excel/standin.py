"""Run xlwings' real Windows code here, with pywin32 and the objects that it hands over stood in.

Values are as COM gives them: floats, dates in UTC, None for a blank, a negative int for an error.
"""

import atexit
import ctypes
import datetime as dt
import sys
from functools import cache
from importlib import import_module, reload
from types import SimpleNamespace
from unittest import mock

import xlwings as xw

from recruitxl.excel.functions import FUNCTIONS

MODULE = "recruitxl.excel.udfs"
MISSING = -2147352572
NA, DIV0, SPILL = -2146826246, -2146826281, -2146826243
LAST_ROW = 1_048_576
RANGE_IID = "{00020846-0000-0000-C000-000000000046}"
if sys.platform == "win32":
    # There xlwings has already loaded the real pywin32, and compares with its type.
    RANGE_IID = import_module("pywintypes").IID(RANGE_IID)
_PYWIN32 = (
    "pythoncom pywintypes win32api win32con win32gui win32process win32timezone win32event "
    "win32com win32com.client win32com.client.dynamic win32com.server win32com.server.dispatcher "
    "win32com.server.policy win32com.server.util"
)


class Time(dt.datetime):
    """pywintypes.TimeType."""


@cache
def xlwings_udfs():
    """xlwings' module `udfs`, with our own module loaded under its real decorators."""
    fakes = {name: mock.MagicMock(name=name) for name in _PYWIN32.split()}
    for name, fake in fakes.items():
        parent, _, child = name.rpartition(".")
        if parent:
            setattr(fakes[parent], child, fake)
    fakes["pythoncom"].__file__ = "pythoncom"
    fakes["pywintypes"].configure_mock(
        TimeType=Time, IID=str, com_error=type("com_error", (Exception,), {})
    )
    for name in ("CDispatch", "CoClassBaseClass", "DispatchBaseClass"):
        setattr(fakes["win32com.client"], name, type(name, (), {}))
    fakes["win32process"].GetWindowThreadProcessId = lambda window: (0, 0)
    fakes["win32timezone"].TimeZoneInfo.utc.return_value = dt.UTC
    # It must be imported with the real ctypes, and xlwings' Windows code would import it.
    import_module("PIL.ImageGrab")
    sys.modules.update(fakes)
    try:
        libraries = dict.fromkeys(("oledll", "windll", "PyDLL"), mock.MagicMock())
        with mock.patch.multiple(ctypes, create=True, **libraries):
            windows = import_module("xlwings._xlwindows")
            # At exit it would look for Excel processes to end.
            atexit.unregister(windows.cleanup)
            udfs = import_module("xlwings.udfs")
            import_module("xlwings.com_server")
    finally:
        for name in fakes:
            del sys.modules[name]
    xw.engines.add(xw.Engine(impl=windows.engine))
    xw.engines.active = xw.engines["excel"]
    xw.func, xw.arg, xw.ret = udfs.xlfunc, udfs.xlarg, udfs.xlret
    reload(import_module(MODULE))
    return udfs


def com(value):
    """A value, a column or rows as COM hands them over."""
    if isinstance(value, list | tuple):
        rows = (row if isinstance(row, list | tuple) else [row] for row in value)
        return tuple(tuple(map(com, row)) for row in rows)
    if isinstance(value, dt.date):
        return Time(*value.timetuple()[:5], tzinfo=dt.UTC)
    return float(value) if type(value) is int and value > -(2**30) else value


class Worksheet:
    """A sheet of cells, with as much of Excel's object model as is used."""

    def __init__(self, name="Sheet1", date1904=False):
        self.Name = name
        self.Parent = SimpleNamespace(Date1904=date1904, Application=SimpleNamespace(Hwnd=1))
        self.cells, self.cells_read = {}, 0

    def put(self, values, top=1, left=1):
        """Write a value, a column or rows, and return their range."""
        rows = com(values if isinstance(values, list | tuple) else [values])
        for down, row in enumerate(rows):
            self.cells.update({(top + down, left + along): cell for along, cell in enumerate(row)})
        return Cells(self, top, left, len(rows), len(rows[0]))

    def Cells(self, row, column):
        return row, column

    def Range(self, first, last):
        return Cells(self, *first, last[0] - first[0] + 1, last[1] - first[1] + 1)

    @property
    def UsedRange(self):
        rows, columns = zip(*self.cells or [(1, 1)], strict=True)
        return self.Range((min(rows), min(columns)), (max(rows), max(columns)))


class Cells:
    """Excel's Range."""

    _oleobj_ = SimpleNamespace(
        GetTypeInfo=lambda: SimpleNamespace(GetTypeAttr=lambda: SimpleNamespace(iid=RANGE_IID))
    )

    def __init__(self, sheet, top, left, height, width, areas=1):
        self.Worksheet, self.Row, self.Column = sheet, top, left
        self.Rows, self.Columns, self.Areas = (
            SimpleNamespace(Count=count) for count in (height, width, areas)
        )

    @property
    def Value(self):
        sheet, columns = self.Worksheet, range(self.Column, self.Column + self.Columns.Count)
        sheet.cells_read += self.Rows.Count * self.Columns.Count
        rows = tuple(
            tuple([sheet.cells.get((row, column)) for column in columns])
            for row in range(self.Row, self.Row + self.Rows.Count)
        )
        return rows[0][0] if len(rows) == len(columns) == 1 else rows


def call(name, **given):
    """What a formula's cells get, with dates as dates. Arguments not given are left out of it."""
    names = [argument.name for argument in FUNCTIONS[name].arguments]
    assert set(given) <= set(names)
    values = [com(given.get(argument, MISSING)) for argument in names]
    caller = Cells(Worksheet(), 1, 1, 1, 1)
    rows = xlwings_udfs().call_udf(MODULE, name, values, None, caller)
    return [[c.date() if isinstance(c, dt.datetime) else c for c in row] for row in rows]
