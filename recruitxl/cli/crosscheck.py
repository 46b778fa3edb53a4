"""`recruitxl crosscheck`: our numbers beside R's, with exit status 1 if they disagree."""

from __future__ import annotations

import argparse
import sys

from r_bridge.checking import Crosscheck, compare
from recruitxl.answer import inputs as assumed
from recruitxl.answer.results import Results, computed
from recruitxl.cli.common import inputs, options
from recruitxl.report import strict_json


def configure(parser: argparse.ArgumentParser) -> None:
    """The trial, the question, R's side and the outputs."""
    options.add(
        parser,
        "crosscheck",
        method="check only this method (default: plugin, adjusted and the outlook)",
        out="write a workbook (.xlsx) to sign and file",
    )


@computed
def _compared(results: Results) -> Crosscheck:
    settings = results.settings
    # A fit from elsewhere is R's side here, and does not take the place of our estimates.
    ours = settings.changed(**dict.fromkeys(assumed.OF_ESTIMATES))
    return compare(results.trial, assumed.assumptions(ours, results.trial), settings, settings.data)


def run(args: argparse.Namespace) -> int:
    """Print the comparison."""
    with inputs.asked(args, _compared, out=(".xlsx",)) as (results, paths):
        result, settings = _compared(results), results.settings
        print(result.printed, end="", file=sys.stderr)
        if paths:
            from r_bridge import workbook

            workbook.write(result, paths["out"], settings.files)
        print(strict_json.dumps(result.as_dict()) if settings.json else result)
    return 0 if result.agrees else 1
