"""`recruitxl forecast`."""

from __future__ import annotations

import argparse

from recruitxl.answer import pages, sections
from recruitxl.answer.results import Results
from recruitxl.answer.sections import events
from recruitxl.cli.common import inputs, options
from recruitxl.report import strict_json, style
from recruitxl.report.groups import plots

_PLOTS = {
    "group_plot": lambda results: plots.by_group(results.details),
    "event_plot": events.plot,
    "plot": pages.fan,
}


def configure(parser: argparse.ArgumentParser) -> None:
    options.add(parser, "forecast", out="write the results as a workbook (.xlsx)")


def run(args: argparse.Namespace) -> int:
    pictures = dict.fromkeys(_PLOTS, style.PLOT_SUFFIXES)
    with inputs.asked(args, out=(".xlsx",), **pictures) as (results, paths):
        printed = shown(results)
        for name in filter(paths.get, _PLOTS):
            style.save(_PLOTS[name](results), paths[name])
        if "out" in paths:
            pages.write(results, paths["out"], command=args.command_line)
        print(printed)
    return 0


def shown(results: Results) -> str:
    """The text, or the JSON if that was asked for."""
    if results.settings.json:
        return strict_json.dumps(sections.document(results, "forecast"))
    return pages.text(results, "forecast")
