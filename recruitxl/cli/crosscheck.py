"""`recruitxl crosscheck`: our numbers beside R's, with exit status 1 if they disagree."""

from __future__ import annotations

import argparse
import sys
from dataclasses import replace

from r_bridge import crosscheck
from recruitxl.answer import inputs as assumed
from recruitxl.cli.common import inputs, options
from recruitxl.report import strict_json

_NO_DELAY = (
    "R does not check late openings. Both sides open the centres on time, so these forecasts are "
    "not those of `recruitxl forecast` with the delay."
)
_PASSED_ON = (
    "level",
    "method",
    "more_centres",
    "against",
    "fit",
    "alpha",
    "beta",
    "fit_unit",
    "script",
)


def configure(parser: argparse.ArgumentParser) -> None:
    """The trial, the question, R's side and the outputs."""
    options.add(
        parser,
        "crosscheck",
        method="check only this method (default: plugin, adjusted and the outlook)",
        out="write a workbook (.xlsx) to sign and file",
    )


def run(args: argparse.Namespace) -> int:
    """Print the comparison."""
    with inputs.asked(args, out=(".xlsx",)) as (results, paths):
        settings, trial, (target, by) = results.settings, results.trial, results.question
        result = crosscheck(
            trial,
            by=by,
            target=target,
            curve=assumed.curve(settings),
            prior=assumed.prior(settings),
            **{name: settings.get(name) for name in _PASSED_ON},
        )
        # A trial's settings file may hold a delay, so it is taken, and said to be left out.
        if assumed.delay(settings, trial) is not None:
            result = replace(result, warnings=(*result.warnings, _NO_DELAY))
        print(result.printed, end="", file=sys.stderr)
        if paths:
            from r_bridge import workbook

            workbook.write(result, paths["out"], settings.files)
        print(strict_json.dumps(result.as_dict()) if settings.json else result)
    return 0 if result.agrees else 1
