"""`recruitxl portfolio`: several trials on one page."""

from __future__ import annotations

import argparse

from recruitxl.answer import pages
from recruitxl.answer.portfolio import portfolio
from recruitxl.cli.common import options, terminal
from recruitxl.report import strict_json
from recruitxl.settings import TABLE


def configure(parser: argparse.ArgumentParser) -> None:
    each = "a filled workbook, or a settings file (.toml) that names its data"
    parser.add_argument("trials", nargs="+", metavar="FILE", help=each)
    options.add(
        parser,
        "portfolio",
        rows={name: TABLE[name] for name in ("census", "out", "json", "overwrite")},
        census="the last day that every trial's data cover (default: each trial's own)",
        out="write one page: .docx (Word), .html or .xlsx",
    )


def run(args: argparse.Namespace) -> int:
    typed = options.settings(args)
    paths = options.outputs(typed, out=pages.SUFFIXES)
    result = portfolio(args.trials, census=typed.census)
    if paths:
        result.write(paths["out"], overwrite=bool(typed.overwrite))
    if typed.json:
        print(strict_json.dumps({"trials": result.trials}))
    else:
        print(f"{result}" + (f"\n\nWrote {paths['out']}." if paths else ""))
    return terminal.REFUSED if any(trial["problem"] for trial in result.trials) else 0
