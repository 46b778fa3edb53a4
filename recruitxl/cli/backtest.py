"""`recruitxl backtest`."""

from __future__ import annotations

import argparse

from recruitxl.analysis.backtest import backtest
from recruitxl.cli.common import inputs, options
from recruitxl.model.forecasts import LEVEL
from recruitxl.report import backtest as report
from recruitxl.report import strict_json, style


def configure(parser: argparse.ArgumentParser) -> None:
    options.add(parser, "backtest")


def run(args: argparse.Namespace) -> int:
    with inputs.asked(args, plot=style.PLOT_SUFFIXES) as (results, paths):
        settings, trial, curve = results.settings, results.trial, results.assumptions.curve
        level = settings.get("level", LEVEL)
        shown, target = not settings.json, settings.target
        record = backtest(trial, level=level, curve=curve, target=target, progress=shown)
        if paths:
            style.save(report.draw(record), paths["plot"])
        print(strict_json.dumps(record.as_dict()) if settings.json else report.text(record, trial))
    return 0
