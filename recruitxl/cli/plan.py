"""`recruitxl plan`: a plan before any data, or the rescue of a trial that is behind."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from recruitxl.answer import pages, sections
from recruitxl.answer.results import Results
from recruitxl.answer.sections import centres, needed, what_if
from recruitxl.cli.common import inputs, options
from recruitxl.errors import InputError
from recruitxl.report import strict_json, style
from recruitxl.report.groups import plots
from recruitxl.report.plan import plots as plan_plots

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
    return plan_plots.chances(results.outlook, needed.needed(results), what_if.compared(results))


_PLOTS = {
    "plot": _chances,
    "group_plot": lambda results: plots.by_group(results.details),
    "fan": pages.fan,
    "funnel": lambda results: plan_plots.funnel(results.model, centres.performance(results)),
}


def configure(parser: argparse.ArgumentParser) -> None:
    plot = "draw the chance against extra centres, or against cost: .png, .svg or .pdf"
    options.add(parser, "plan", plot=plot, out="write the milestones and results (.xlsx)")


def run(args: argparse.Namespace) -> int:
    pictures = dict.fromkeys(_PLOTS, style.PLOT_SUFFIXES)
    with inputs.asked(args, out=(".xlsx",), **pictures) as (results, paths):
        if results.settings.json:
            printed = strict_json.dumps(sections.document(results, "plan"))
        else:
            printed = pages.text(results, "plan")
        # All are drawn before any is saved, so that a refusal leaves no file behind.
        for figure, path in [(_PLOTS[n](results), paths[n]) for n in _PLOTS if n in paths]:
            style.save(figure, path)
        if "out" in paths:
            pages.write(results, paths["out"], command=args.command_line)
        print(printed)
    return 0
