"""Excel for Windows as the self-test's program. This has been run only against a stand-in.

It uses pywin32 directly, because xlwings ends other programs' Excels when Python exits.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from recruitxl.errors import SetupError
from recruitxl.excel.addin import install, vba
from recruitxl.excel.doctor import health
from recruitxl.excel.doctor.health import Finding
from recruitxl.excel.workbooks.calc import CellError
from recruitxl.reading.formats.sheet import ErrorCell
from recruitxl.reading.worksheet.argument import Range

_PYWIN32 = ("pythoncom", "win32api", "win32event", "win32gui", "win32process", "win32com.client")
_TERMINATE_AND_WAIT = 0x0001 | 0x00100000
_AS_THE_TRUST_CENTER_SAYS = 2
_PART_OF_A_CELL = 2
_CLOSING_MILLISECONDS = 10_000
_BLOCKED = (
    "Ask whether macros are blocked, or Microsoft Defender has the rule "
    '"Block Win32 API calls from Office macros" or "Block all Office applications from creating '
    'child processes". The macro-free workbook is not affected.'
)


class Excel:
    """A new, hidden Excel. Started this way, it opens no start-up file and none of the user's."""

    def __init__(self) -> None:
        if not install.on_windows():
            raise SetupError("--excel needs Excel for Windows. Here, use --libreoffice.")
        try:
            modules = [import_module(name) for name in _PYWIN32]
        except ImportError as error:
            raise SetupError(
                f"--excel needs pywin32 ({error}). Run `pip install --force-reinstall pywin32`."
            ) from error
        self._com, self._api, self._event, self._gui, self._process, self._client = modules
        self._handle: Any = None
        self._abandoned = False

    def __enter__(self) -> Excel:
        self._com.CoInitialize()
        try:
            # Dispatch would attach to an Excel that is open. DispatchEx starts another.
            self._app = self._client.DispatchEx("Excel.Application")
        except self._com.com_error as error:
            raise SetupError(f"Excel did not start ({error}). Is it installed?") from error
        try:
            self._pid = self._owner(self._app.Hwnd)
            # Unlike its number, a handle can never come to mean another process.
            self._handle = self._api.OpenProcess(_TERMINATE_AND_WAIT, False, self._pid)
            self._app.DisplayAlerts = False
            # A program's Excel runs every macro unless told to do as the user's would.
            self._app.AutomationSecurity = _AS_THE_TRUST_CENTER_SAYS
        except BaseException:
            self._app.Quit()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(self._com.com_error):
            if self._taken():
                self._app.DisplayAlerts = True
                return
            self._app.Quit()
        del self._app
        self._event.WaitForSingleObject(self._handle, _CLOSING_MILLISECONDS)
        self.abandon()

    def _owner(self, window: int) -> int:
        return int(self._process.GetWindowThreadProcessId(window)[1])

    def _taken(self) -> bool:
        """Whether it shows a workbook: Windows may hand it one that the user opens meanwhile."""
        windows: list[int] = []

        def note(window: int, _: None) -> bool:
            windows.append(window)
            return True

        self._gui.EnumWindows(note, None)
        shown = filter(self._gui.IsWindowVisible, windows)
        ours = (window for window in shown if self._owner(window) == self._pid)
        return any(self._gui.GetClassName(window) == "XLMAIN" for window in ours)

    def abandon(self) -> None:
        self._abandoned = True
        if self._handle is not None and not self._taken():
            # It fails if the process has ended already.
            with suppress(self._api.error):
                self._api.TerminateProcess(self._handle, 1)

    def _go_on(self) -> None:
        if self._abandoned or self._taken():
            raise SetupError(
                "A workbook of yours opened in the test's Excel, so the test stopped and left it "
                "open. Close it, and run the test again."
            )

    def version(self) -> str:
        app = self._app
        return f"Excel {app.Version}, build {app.Build:.0f}, on {app.OperatingSystem}."

    def load_functions(self) -> Finding:
        if (addin := health.excel()).state != "works":
            return addin
        try:
            self._app.Workbooks.Open(str(install.startup_folder() / install.NAME), 0, True)
            with self._closing(self._app.Workbooks.Add()) as book:
                cell = book.com.Worksheets(1).Range("A1")
                cell.Formula = health.FIRST_FORMULA
                book.recalculate()
                if (shown := _value(cell.Value2)) != health.FIRST_ANSWER:
                    said = shown.shown if isinstance(shown, CellError) else shown
                    return Finding("broken", f'A first formula shows "{said}". {_BLOCKED}')
                refused = self._app.Run(f"'{install.NAME}'!{vba.HELP_MACRO}")
        except self._com.com_error as error:
            return Finding("broken", f"Excel would not run it ({error}). {_BLOCKED}")
        wizard = f"refused the help of {refused} functions" if refused else "took their help"
        return Finding("works", f"It loads, and answers a formula. The function wizard {wizard}.")

    @contextmanager
    def _closing(self, opened: Any) -> Iterator[_Book]:
        try:
            yield _Book(opened, self)
        finally:
            with suppress(self._com.com_error):
                opened.Close(False)

    @contextmanager
    def open(self, path: Path) -> Iterator[_Book]:
        self._go_on()
        # With no links updated, and read only.
        with self._closing(self._app.Workbooks.Open(str(path), 0, True)) as book:
            yield book

    def reenter(self, book: _Book) -> None:
        self._go_on()
        for sheet in book.com.Worksheets:
            if not sheet.ProtectContents:
                sheet.Cells.Replace("RECRUIT_", "RECRUIT_", _PART_OF_A_CELL)


@dataclass(frozen=True)
class _Book:
    com: Any
    excel: Excel

    @property
    def sheets(self) -> list[str]:
        return [sheet.Name for sheet in self.com.Worksheets]

    def recalculate(self) -> None:
        # It calculates every workbook in its Excel, so those must all be ours.
        self.excel._go_on()
        self.excel._app.CalculateFull()

    def rows(self, place: str) -> list[list[Any]]:
        title, _, cells = place.rpartition("!")
        if not title:
            area = self.com.Names.Item(place).RefersToRange
        else:
            sheet = self.com.Worksheets(title)
            area = sheet.Range(cells) if cells else sheet.UsedRange
        values = area.Value2
        return [list(map(_value, row)) for row in (values if type(values) is tuple else [[values]])]


def _value(cell: Any) -> Any:
    """As LibreOffice gives it. COM hands over numbers as floats, and an error as an integer."""
    if type(cell) is int and isinstance(error := Range.of(cell).rows[0][0], ErrorCell):
        return CellError(str(error))
    return "" if cell is None else cell
