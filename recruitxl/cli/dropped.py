"""The committee's report without typing: the program behind the desktop shortcut on Windows.

Windows starts it with the files that were dropped on the shortcut. No shell comes between, so
their names may hold any sign.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from itertools import count
from pathlib import Path

from recruitxl.cli import main
from recruitxl.cli.common import terminal
from recruitxl.errors import InputError, SetupError

SHORTCUT = "recruitxl report.lnk"
_HOW = (
    "Drop one of these on the shortcut: a filled monitoring workbook; a settings file (.toml) "
    "that names its data; or a settings file and one export together."
)


def report(dropped: Sequence[Path]) -> Path:
    """Write the report beside the dropped files, under a name that no file has, and return it."""
    settings = [path for path in dropped if path.suffix.lower() == ".toml"]
    data = [path for path in dropped if path not in settings]
    if not dropped or len(settings) > 1 or len(data) > 1:
        raise InputError(_HOW)
    first = (settings or data)[0]
    copies = (f" ({number})" if number > 1 else "" for number in count(1))
    names = (first.parent / f"{first.stem} report {date.today()}{copy}.docx" for copy in copies)
    out = next(name for name in names if not os.path.lexists(name))
    arguments = [*map(str, data), *(f"--settings={path}" for path in settings), f"--out={out}"]
    if main.main(["report", *arguments]):
        raise InputError(
            "No report was written. What the message above asks for goes in the workbook, or in "
            "a settings file, where --target 600 is the line target = 600."
        )
    return out


def make_shortcut() -> int:
    """Put the shortcut on this user's desktop, wherever Windows keeps that."""
    import pythoncom
    from win32com.shell import shell, shellcon

    try:
        desktop = shell.SHGetFolderPath(0, shellcon.CSIDL_DESKTOPDIRECTORY, None, 0)
        link = pythoncom.CoCreateInstance(
            shell.CLSID_ShellLink, None, pythoncom.CLSCTX_INPROC_SERVER, shell.IID_IShellLink
        )
        link.SetPath(sys.executable)
        # With -P, no Python file that lies beside the dropped ones can be imported.
        link.SetArguments("-P -m recruitxl.cli.dropped")
        link.SetDescription(_HOW)
        link.QueryInterface(pythoncom.IID_IPersistFile).Save(str(Path(desktop, SHORTCUT)), 0)
    except pythoncom.com_error as error:
        raise SetupError(
            f"Cannot put a shortcut on the desktop: {error.strerror} "
            "Ask IT to let Python write there."
        ) from error
    return 0


def _report_and_open() -> int:
    path = report([Path(name).absolute() for name in sys.argv[1:]])
    if sys.platform == "win32":
        # Without Word, the report is still where the window says.
        with suppress(OSError):
            os.startfile(path)
    return 0


if __name__ == "__main__":
    if sys.argv[1:] == ["--make-shortcut"]:
        sys.exit(terminal.run(make_shortcut))
    try:
        sys.exit(terminal.run(_report_and_open))
    except Exception:
        # Shown now, as the window closes when Python ends.
        sys.excepthook(*sys.exc_info())
        sys.exit(1)
    finally:
        with suppress(EOFError, KeyboardInterrupt):
            input("\nPress Enter to close this window.")
