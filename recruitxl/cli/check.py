"""`recruitxl check`."""

from __future__ import annotations

import argparse

from recruitxl.answer.sections import checks
from recruitxl.cli.common import inputs, options
from recruitxl.report import diagnostics, strict_json, style


def configure(parser: argparse.ArgumentParser) -> None:
    options.add(parser, "check")


def run(args: argparse.Namespace) -> int:
    with inputs.asked(args, plot=style.PLOT_SUFFIXES) as (results, paths):
        tests = checks.diagnostics(results)
        if paths:
            style.save(diagnostics.draw(tests), paths["plot"])
        as_json = results.settings.json
        print(
            strict_json.dumps(tests.as_dict())
            if as_json
            else diagnostics.text(tests, results.trial)
        )
    return 0
