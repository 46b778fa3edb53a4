"""`recruitxl read`."""

from __future__ import annotations

import argparse

from recruitxl.cli.common import inputs, options
from recruitxl.report import strict_json, understood


def configure(parser: argparse.ArgumentParser) -> None:
    out = "write the clean tables, with no patient identifier: .xlsx or .csv"
    options.add(parser, "read", out=out)


def run(args: argparse.Namespace) -> int:
    with inputs.asked(args, out=understood.SUFFIXES) as (results, paths):
        trial, path = results.trial, paths.get("out")
        if path:
            understood.write(trial, path)
        if results.settings.json:
            print(strict_json.dumps(understood.as_dict(trial)))
        else:
            print(understood.text(trial) + (f"\n\nWrote {path}." if path else ""))
    return 0
