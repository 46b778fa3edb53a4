"""Install or upgrade recruitxl, its Excel add-in and its desktop shortcut, for this user alone.

install-windows.cmd runs this before anything is installed, so it needs only the standard library.
With --suitable it only tells, by its exit status, whether this Python will do.
"""

import os
import subprocess
import sys
import sysconfig
from pathlib import Path

PROJECT = Path(__file__).absolute().parents[2]
OLDEST = (3, 11)
NEXT = """
recruitxl is installed. What to do next:

1. Open {workbook},
   paste in your trial's data, and save it under a name of your own.
2. For the committee's report, drop that workbook on "recruitxl report" on your desktop.
3. For forecasts as formulas, close Excel and start it again.

In the Command Prompt, the program is "{program}".
To upgrade, close Excel and double-click install-windows.cmd in the newer folder.
"""


def suitable() -> bool:
    """xlwings has no DLL for ARM64, scipy no 32-bit build, and pywin32 none without the GIL."""
    from_store = "PythonSoftwareFoundation" in sys.base_prefix
    usual = sysconfig.get_platform() == "win-amd64" and not sysconfig.get_config_var(
        "Py_GIL_DISABLED"
    )
    return sys.version_info >= OLDEST and usual and not from_store


def environment() -> Path:
    """Where recruitxl goes. Excel can start only a path that the legacy code page can spell."""
    home = Path.home()
    try:
        str(home).encode("mbcs")
    except UnicodeEncodeError:
        home = Path(os.environ["SYSTEMDRIVE"] + "\\")
    return home / "recruitxl-python"


def step(doing: str, command: list[object], remedy: str) -> None:
    """Run a command, and stop with the remedy if it fails."""
    print(f"{doing} ...", flush=True)
    if subprocess.run(list(map(str, command))).returncode:
        sys.exit(f"\nThat step failed. {remedy}")


def works(python: Path) -> bool:
    """Whether an earlier environment can be kept. It cannot once its Python has been removed."""
    try:
        return not subprocess.run([python, __file__, "--suitable"], capture_output=True).returncode
    except OSError:
        return False


def main() -> None:
    folder = environment()
    python = folder / "Scripts" / "python.exe"
    if not works(python):
        # Only an environment is ever emptied, and never a folder that merely has this name.
        clear = ["--clear"] if (folder / "pyvenv.cfg").exists() else []
        step(
            f"Making {folder}",
            [sys.executable, "-m", "venv", *clear, folder],
            "Close Excel, delete that folder, and try again.",
        )
    # -P keeps the project's own folder, where this starts, from hiding what is installed.
    module = [python, "-P", "-m"]
    quiet = ["--quiet", "--disable-pip-version-check"]
    step(
        "Downloading and installing, which takes a few minutes",
        [*module, "pip", "install", *quiet, "--prefer-binary", PROJECT],
        "Close Excel, check that you are online, and try again. At work, ask IT whether pip "
        "needs a proxy.",
    )
    above = "Do as the message above says, and try again."
    step("Making the shortcut", [*module, "recruitxl.cli.dropped", "--make-shortcut"], above)
    step("Installing the Excel add-in", [*module, "recruitxl", "excel", "install"], above)
    workbook = PROJECT / "workbooks" / "monitoring.xlsx"
    print(NEXT.format(workbook=workbook, program=python.with_name("recruitxl.exe")))


if __name__ == "__main__":
    if sys.argv[1:] == ["--suitable"]:
        sys.exit(not suitable())
    sys.stdout.reconfigure(errors="backslashreplace")
    main()
