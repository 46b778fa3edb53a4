"""Whether the worksheet functions can work on this machine, and what to do where they cannot."""

from __future__ import annotations

import json
import re
import subprocess
import sys
import tempfile
from importlib import metadata
from pathlib import Path
from typing import Literal, NamedTuple

from recruitxl.excel.addin import install as addin
from recruitxl.excel.addin import interpreter, vba
from recruitxl.excel.libreoffice import basic, install
from recruitxl.excel.libreoffice.component import Child
from recruitxl.excel.workbooks import calc

# One centre with 23 patients in 181 days has a median of 69 a year later.
_QUESTION = ["2026-01-01", 23, "2026-06-30", "2027-06-30", 0.5]
FIRST_FORMULA = f"=RECRUIT_TOTAL_QUANTILE({', '.join(map(json.dumps, _QUESTION))})"
FIRST_ANSWER = 69


class Finding(NamedTuple):
    """One verdict. What is "absent" is optional and not set up; what is "broken" needs mending."""

    state: Literal["works", "absent", "broken"]
    text: str


def excel() -> Finding:
    """The Excel add-in, and all that it needs short of Excel itself."""
    if not addin.on_windows():
        return Finding(
            "absent",
            "Excel can call Python only on Windows. Use the macro-free workbook: run "
            "`recruitxl template`.",
        )
    path, again = addin.startup_folder() / addin.NAME, "Close Excel; run `recruitxl excel install`."
    if not path.exists():
        return Finding("absent", "The add-in is not installed. Run `recruitxl excel install`.")
    try:
        python, code = addin.contents(path)
    except Exception:
        # A damaged file can fail in any of three libraries.
        return Finding("broken", f"{path} cannot be read. {again}")
    version = metadata.version("xlwings")
    if vba.wrappers() not in code or f'XLWINGS_VERSION As String = "{version}"' not in code:
        return Finding("broken", f"The add-in is from another version. {again}")
    if fault := interpreter.fault(python):
        return Finding("broken", fault)
    return Finding(
        "works",
        f"{path} is in place, and {python} answers. Excel itself was not started: "
        "`recruitxl doctor --excel` does that.",
    )


def libreoffice(profile: Path) -> Finding:
    """LibreOffice, and the extension and Basic module in a profile."""
    if calc.soffice() is None:
        return Finding("absent", "It is not installed. It is free from libreoffice.org.")
    command, code = install.installed_command(profile), install.installed_basic(profile)
    if sys.platform == "linux" and not calc.available():
        remedy = "Its Python bridge is missing. On Debian and Ubuntu, install python3-uno."
        return Finding("broken" if command else "absent", remedy)
    if command is None and code is None:
        return Finding(
            "absent", "The functions are not installed. Run `recruitxl libreoffice install`."
        )
    again = "Close LibreOffice; run `recruitxl libreoffice install`."
    if command is None or code is None:
        return Finding("broken", f"Only part of the add-in is in {profile}. {again}")
    if code.strip() != basic.source().strip():
        return Finding("broken", f"The add-in is from another version. {again}")
    if not _answers(command):
        return Finding("broken", f"The add-in starts {command[0]}, which does not answer. {again}")
    return Finding("works", f"The functions are in {profile}, and {command[0]} answers.")


def libreoffice_version() -> str:
    """The number of the LibreOffice that is installed, as "7.4.7.2", or "unknown"."""
    program = calc.soffice()
    assert program is not None
    # On Windows only the .com program prints; the .exe shows a window and waits.
    console = program.with_suffix(".com")
    command = [str(console if console.exists() else program), "--headless", "--version"]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command.append(f"-env:UserInstallation={Path(profile).as_uri()}")
        try:
            printed = subprocess.run(
                command, input=b"", env=calc._environment(), capture_output=True, timeout=30
            )
        except (OSError, subprocess.TimeoutExpired):
            return "unknown"
    number = re.search(rb"\d+(\.\d+)+", printed.stdout)
    return number[0].decode() if number else "unknown"


def _answers(command: list[str]) -> bool:
    child = Child(command)
    try:
        request = ["RECRUIT_TOTAL_QUANTILE", [{"values": value} for value in _QUESTION]]
        return bool(child.ask(request) == [[FIRST_ANSWER]])
    finally:
        child.stop()
