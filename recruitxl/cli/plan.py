"""`recruitxl plan`: a plan before any data, or the rescue of a trial that is behind."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from recruitxl.answer import pages
from recruitxl.answer.results import Results
from recruitxl.answer.sections import centres, needed, what_if
from recruitxl.cli import forecast
from recruitxl.cli.common import options
from recruitxl.errors import InputError
from recruitxl.report.groups.plots import by_group
from recruitxl.report.plan import plots

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _chances(results: Results) -> Figure:
    if not needed.is_asked(results):
        raise InputError(
            "--plot draws the chance against extra centres, which needs --target and --by. "
            "Give both, or use --fan for the fan chart."
        )
    if results.settings.cheapest:
        return plots.cost(needed.mix(results))
    return plots.chances(results.outlook, needed.needed(results), what_if.compared(results))


_PLOTS = {
    "plot": _chances,
    "group_plot": lambda results: by_group(results.details),
    "fan": pages.fan,
    "funnel": lambda results: plots.funnel(results.model, centres.performance(results)),
}


def configure(parser: argparse.ArgumentParser) -> None:
    plot = "draw the chance against extra centres, or against cost: .png, .svg or .pdf"
    options.add(parser, "plan", plot=plot, out="write the milestones and results (.xlsx)")


def run(args: argparse.Namespace) -> int:
    return forecast.answer(args, "plan", _PLOTS)
