"""Choose the command, and run it.

A command is a module here with `configure(parser)` and `run(args) -> int`. Only the chosen one is
imported.
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator, Sequence
from importlib import import_module
from typing import NoReturn

from recruitxl import shell
from recruitxl._version import __version__
from recruitxl.cli import terminal
from recruitxl.cli.common import settings
from recruitxl.errors import InputError

COMMANDS = {
    "demo": "forecast a simulated trial, to see what you get",
    "read": "show what is understood of a file, before any forecast",
    "forecast": "how many patients by a date, and when the target is reached",
    "report": "write the monthly report for a trial's committee",
    "plan": "plan a trial, or find how many more centres it needs",
    "check": "test whether a trial fits the assumption of steady rates",
    "backtest": "see how each method would have done on this trial's own past",
    "template": "write a workbook to paste centre data into",
    "excel": "install or remove the worksheet functions for Excel",
    "libreoffice": "install or remove the worksheet functions for LibreOffice",
    "doctor": "say what works on this machine, and how to mend the rest",
    "crosscheck": "compare our numbers with R's",
    "simulate": "measure the coverage of intervals on simulated trials",
    "validate": "reproduce the published results, and write a qualification report",
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, *args: object, **options: object) -> None:
        # Abbreviated flags would become promises that a new flag could break.
        super().__init__(*args, **{**options, "allow_abbrev": False})  # type: ignore[arg-type]

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See `{self.prog} --help`.")


def _every_command() -> Iterator[argparse.ArgumentParser]:
    for name in COMMANDS:
        parser = _Parser()
        import_module(f"recruitxl.cli.{name}").configure(parser)
        yield parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    return terminal.run(lambda: _run(list(sys.argv[1:] if arguments is None else arguments)))


def _run(arguments: list[str]) -> int:
    parser = _Parser(
        prog="recruitxl", description="Recruitment forecasts for multi-centre clinical trials."
    )
    parser.add_argument("--version", action="version", version=f"recruitxl {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    chosen = parser
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if arguments[:1] == [name]:
            module = import_module(f"recruitxl.cli.{name}")
            module.configure(chosen := command)
            command.set_defaults(
                run=module.run, command_line=shell.command(["recruitxl", *arguments])
            )
    if not arguments:
        parser.print_help()
        return 0
    kept = settings.arguments(chosen, arguments[1:], _every_command)
    args = parser.parse_args([*arguments[:1], *kept, *arguments[1:]])
    path = settings.destination(args)
    status = int(args.run(args))
    if path:
        settings.save(path, chosen, args)
    return status
