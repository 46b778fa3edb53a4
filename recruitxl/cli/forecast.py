"""`recruitxl forecast`."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Mapping
from typing import Any, Literal

from recruitxl.answer import pages, sections
from recruitxl.answer.results import Results
from recruitxl.answer.sections import events
from recruitxl.cli.common import inputs, options
from recruitxl.report import strict_json, style
from recruitxl.report.groups.plots import by_group

_Page = Literal["forecast", "plan"]
_Plot = Callable[[Results], Any]

_PLOTS: dict[str, _Plot] = {
    "group_plot": lambda results: by_group(results.details),
    "event_plot": events.plot,
    "plot": pages.fan,
}


def configure(parser: argparse.ArgumentParser) -> None:
    options.add(parser, "forecast", out="write the results as a workbook (.xlsx)")


def run(args: argparse.Namespace) -> int:
    return answer(args, "forecast", _PLOTS)


def answer(args: argparse.Namespace, page: _Page, plots: Mapping[str, _Plot]) -> int:
    """Print a page, and write the workbook and those of the `plots` whose settings were given."""
    pictures = dict.fromkeys(plots, style.PLOT_SUFFIXES)
    with inputs.asked(args, out=(".xlsx",), **pictures) as (results, paths):
        printed = shown(results, page)
        # All are drawn before any is saved, so that a refusal leaves no file behind.
        for figure, path in [(plots[n](results), paths[n]) for n in plots if n in paths]:
            style.save(figure, path)
        if "out" in paths:
            pages.write(results, paths["out"], command=args.command_line)
        print(printed)
    return 0


def shown(results: Results, page: _Page) -> str:
    """A page's text, or its JSON if that was asked for."""
    if results.settings.json:
        return strict_json.dumps(sections.document(results, page))
    return pages.text(results, page)
