"""Whether Excel can start a Python and get answers from it, found without Excel."""

from __future__ import annotations

import json
import subprocess
from contextlib import suppress
from importlib import metadata
from pathlib import Path

_PATIENCE = 120
# It loads what the add-in loads: `import xlwings` alone hides a pywin32 that fails. It leaves by
# os._exit, because at a normal exit xlwings ends every Excel that has no workbook window.
_PROBE = """\
import json, os, sysconfig
found = {"platform": sysconfig.get_platform()}
try:
    import pythoncom, xlwings.com_server
    from recruitxl.excel.udfs import RECRUIT_TOTAL_QUANTILE as median
    found["answer"] = median("2026-01-01", 23, "2026-06-30", "2027-06-30", 0.5)
except BaseException as error:
    found["error"] = f"{type(error).__name__}: {error}"
finally:
    try:
        print(json.dumps(found), flush=True)
    finally:
        os._exit(0)
"""
_AGAIN = "Then install recruitxl and the add-in with that one, as docs/excel.md says."


def fault(python: str) -> str | None:
    """What would keep the add-in from working with this interpreter, and the remedy."""
    # The add-in and xlwings' DLL hand the path to Windows in its legacy code page. That codec's
    # error does not say which letter it lacks.
    if lacking := [letter for letter in python if not letter.encode("mbcs", "ignore")]:
        return (
            f'Excel cannot start {python}, because its path holds "{lacking[0]}", which '
            r"this Windows' code page lacks. Make the environment in a folder with a plain name: "
            rf"`py -m venv C:\recruitxl-python`. {_AGAIN}"
        )
    found = _probed(python)
    if not found:
        return f"{python} does not start. Make a new environment with `py -m venv`. {_AGAIN}"
    if found["platform"] == "win-arm64":
        return (
            f"{python} is an ARM64 Python, for which xlwings has no DLL. Install the x64 Python "
            f'("Windows installer (64-bit)" at python.org), which ARM computers also run. {_AGAIN}'
        )
    if found.get("answer") != [[69]]:
        return (
            f"{python} cannot answer Excel ({found.get('error') or found['answer']}). With that "
            "Python, in the recruitxl folder, run `pip install --force-reinstall pywin32 .`."
        )
    # The add-in looks beside the interpreter and one folder up, for the DLL that suits its Excel.
    version = metadata.version("xlwings")
    for name in (f"xlwings64-{version}.dll", f"xlwings32-{version}.dll"):
        if not any((folder / name).exists() for folder in Path(python).parents[:2]):
            return (
                f"{name} is not beside {python}. With that Python, run "
                f"`pip install --force-reinstall --no-deps xlwings=={version}`, without --user."
            )
    return None


def _probed(python: str) -> dict[str, object]:
    with suppress(OSError, subprocess.TimeoutExpired, ValueError, IndexError):
        done = subprocess.run(
            [python, "-B", "-P", "-c", _PROBE],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_PATIENCE,
        )
        return dict(json.loads(done.stdout.splitlines()[-1]))
    return {}
