"""Call a worksheet function as the add-in's VBA does, under a Windows Python without Excel.

xlwings' DLL, its COM server, cmd and pywin32 are real. The VBA is read but not run, and Excel's
objects are those of `tests.excel.standin`, served to the other process by COM.
"""

import ctypes
import datetime as dt
import inspect
import re
from importlib import metadata
from pathlib import Path
from types import SimpleNamespace

import pythoncom
import winerror
from win32com.client import VARIANT
from win32com.server.exception import COMException
from win32com.server.policy import DynamicPolicy
from win32com.server.util import Collection, wrap

from recruitxl.excel.addin import install
from recruitxl.excel.functions import FUNCTIONS
from tests.excel import standin

LEFT_OUT = VARIANT(pythoncom.VT_ERROR, winerror.DISP_E_PARAMNOTFOUND)


class Excel:
    """The caller of a built add-in. `folder` takes a scratch file."""

    def __init__(self, addin, folder):
        python, vba = install.contents(addin)
        dll = Path(python).parents[1] / f"xlwings64-{metadata.version('xlwings')}.dll"
        self._dll, self._command = ctypes.WinDLL(str(dll)), _server_command(python, vba)
        self._range_type, self._other_type = _types(str(folder / "standin.tlb"))

    def call(self, name, *arguments):
        """The rows that the function gives. The first call starts the server."""
        variant = (ctypes.c_uint64 * 3)()
        if self._dll.XLPyDLLActivateAuto(variant, self._command.encode("mbcs"), 1):
            raise OSError(ctypes.wstring_at(variant[1]))
        server = pythoncom.ObjectFromAddress(variant[1], pythoncom.IID_IDispatch)
        rest = [LEFT_OUT] * (len(FUNCTIONS[name].arguments) - len(arguments))
        caller = standin.Worksheet().put(None)
        # xlwings looks through the add-in's sheets for Python code.
        addin = SimpleNamespace(Worksheets=wrap(Collection([])))
        sent = (*map(self.sent, arguments), *rest)
        rows = server.Invoke(
            *(server.GetIDsOfNames("CallUDF"), 0, pythoncom.DISPATCH_METHOD, True),
            *(standin.MODULE, name, sent, self.sent(addin), self.sent(caller)),
        )
        # One cell comes back bare, and one row flat.
        rows = rows if isinstance(rows, tuple) else (rows,)
        rows = rows if isinstance(rows[0], tuple) else (rows,)
        return [[c.date() if isinstance(c, dt.datetime) else c for c in row] for row in rows]

    def sent(self, value):
        """A stand-in's value as COM carries it."""
        if isinstance(value, tuple):
            return VARIANT(pythoncom.VT_ARRAY | pythoncom.VT_VARIANT, self._items(value))
        if isinstance(value, standin.Cells | standin.Worksheet | SimpleNamespace):
            kind = self._range_type if isinstance(value, standin.Cells) else self._other_type
            return pythoncom.WrapObject(_Served(value, kind, self.sent))
        return VARIANT(pythoncom.VT_EMPTY, None) if value is None else value

    def _items(self, items):
        return tuple(self._items(i) if isinstance(i, tuple) else self.sent(i) for i in items)


class _Served(DynamicPolicy):
    """A Python object's attributes and methods as those of a COM object."""

    def __init__(self, target, kind, sent):
        self.target, self.kind, self.sent = target, kind, sent
        super().__init__(SimpleNamespace(_dynamic_=self.member))

    def member(self, name, _locale, _flags, arguments):
        value = getattr(self.target, name)
        if inspect.ismethod(value):
            # The caller first tries each name as a property.
            if not arguments:
                raise COMException(scode=winerror.DISP_E_BADPARAMCOUNT)
            value = value(*arguments)
        return self.sent(value)

    def _getdispid_(self, name, flags):
        if name not in dir(self.target):
            raise COMException(scode=winerror.DISP_E_UNKNOWNNAME)
        return super()._getdispid_(name, flags)

    def _GetTypeInfoCount_(self):
        return 1

    def _GetTypeInfo_(self, _index, _locale):
        return 0, self.kind


def _types(path):
    """Type information for a Range, which xlwings knows by its IID, and for anything else."""
    library = pythoncom.CreateTypeLib2(pythoncom.SYS_WIN32, path)
    library.SetGuid(pythoncom.CreateGuid())
    library.SetName("StandIn")
    for name, iid in (("Range", standin.RANGE_IID), ("Other", pythoncom.CreateGuid())):
        kind = library.CreateTypeInfo(name, pythoncom.TKIND_DISPATCH)
        kind.SetGuid(iid)
        kind.LayOut()
    library.SaveAllChanges()
    return map(pythoncom.LoadTypeLib(path).GetTypeInfo, (0, 1))


def _server_command(python, vba):
    """The command line that the add-in's XLPyCommand joins together."""
    names = {"Chr(34)": '"', "ConsoleSwitch": "", "PYTHON_WIN": python, "LicenseKeyEnvString": ""}
    body = re.search(r"Function XLPyCommand\(.*?End Function", vba, re.S)[0]
    head = re.findall(r'PYTHON_WIN = ("cmd.exe.*)', body)[-1]
    tail = re.search(r"tail = (.*)", body)[1]
    terms = re.findall(r'"(?:[^"]|"")*"|[\w()]+', f"{head} & {tail} & Chr(34)")
    return "".join(names[t] if t[0] != '"' else t[1:-1].replace('""', '"') for t in terms)
