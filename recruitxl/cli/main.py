"""Choose the command, and run it.

A command is a module here with `configure(parser)` and `run(args) -> int`. Only the chosen one is
imported.
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from recruitxl import shell
from recruitxl._version import __version__
from recruitxl.cli.common import terminal
from recruitxl.errors import InputError

_TRIAL = "patients.csv --centres centres.csv --census 2026-06-30"
_QUESTION = "--target 600 --by 2027-06-30"
# Each command's summary, and the example that leads its help.
COMMANDS = {
    "demo": ("forecast a simulated trial, to see what you get", "--plot demo.png"),
    "read": ("show what is understood of a file, before any forecast", _TRIAL),
    "forecast": (
        "how many patients by a date, and when the target is reached",
        f"{_TRIAL} {_QUESTION}",
    ),
    "report": (
        "write the monthly report for a trial's committee",
        f"{_TRIAL} {_QUESTION} --out committee.docx",
    ),
    "portfolio": (
        "put several trials on one page, the most at risk first",
        "first.toml second.toml tracker.xlsx --out portfolio.docx",
    ),
    "plan": ("plan a trial, or find how many more centres it needs", f"{_TRIAL} {_QUESTION}"),
    "check": ("test whether a trial fits the assumption of steady rates", _TRIAL),
    "backtest": ("see how each method would have done on this trial's own past", _TRIAL),
    "template": ("write a workbook to paste centre data into", "monitoring --out trial.xlsx"),
    "excel": ("install or remove the worksheet functions for Excel", "install"),
    "libreoffice": ("install or remove the worksheet functions for LibreOffice", "install"),
    "doctor": ("say what works on this machine, and how to mend the rest", ""),
    "crosscheck": ("compare our numbers with R's", "trial.xlsx --out signed.xlsx"),
    "simulate": ("measure the coverage of intervals on simulated trials", "--centres 40"),
    "validate": ("reproduce the published results, and write a qualification report", "--quick"),
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, *args: object, **options: object) -> None:
        # Abbreviated flags would become promises that a new flag could break.
        super().__init__(*args, **{**options, "allow_abbrev": False})  # type: ignore[arg-type]

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See `{self.prog} --help`.")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    return terminal.run(lambda: _run(list(sys.argv[1:] if arguments is None else arguments)))


def _run(arguments: list[str]) -> int:
    parser = _Parser(
        prog="recruitxl", description="Recruitment forecasts for multi-centre clinical trials."
    )
    parser.add_argument("--version", action="version", version=f"recruitxl {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, (summary, example) in COMMANDS.items():
        usage = f"recruitxl {name} {example}".strip()
        about = f"{summary[0].upper()}{summary[1:]}. The line above is an example."
        command = commands.add_parser(name, help=summary, usage=usage, description=about)
        if arguments[:1] == [name]:
            module = import_module(f"recruitxl.cli.{name}")
            module.configure(command)
            command.set_defaults(
                run=module.run, command_line=shell.command(["recruitxl", *arguments])
            )
    if not arguments:
        parser.print_help()
        return 0
    args = parser.parse_args(arguments)
    return int(args.run(args))
