"""The appendix for the statistician: the other methods, the checks, and what was read."""

from __future__ import annotations

import platform
from importlib import metadata

from recruitxl import words
from recruitxl._version import __version__
from recruitxl.analysis.progress import record
from recruitxl.analysis.progress.briefing import Briefing
from recruitxl.report import assumed, backtest, diagnostics, layout
from recruitxl.report.blocks import Block, Bullets, Heading, Paragraph, Table
from recruitxl.report.committee import phrases
from recruitxl.report.forecast import text as forecast_text
from recruitxl.trial import Source

_LIBRARIES = ("numpy", "scipy", "matplotlib", "python-docx", "Jinja2")


def sections(found: Briefing) -> list[Block]:
    """The whole appendix, from a new page."""
    warnings: list[Block] = [Heading("Warnings", 2), Bullets(found.warnings)]
    return [
        Heading("Appendix for the statistician", new_page=True),
        *(warnings if found.warnings else []),
        *_methods(found),
        *_checks(found),
        *_backtest(found),
        Heading("What was read", 2),
        Bullets([*layout.what_was_read(found.trial), *_rows(found.trial.source)]),
        *_assumed(found),
        Heading("Versions", 2),
        Bullets([_versions()]),
    ]


def _methods(found: Briefing) -> list[Block]:
    if found.finished:
        return []
    outlook, census = found.outlook, record.day_at(found.trial, 0)
    line = phrases.when(found.progress.straight_line_date, census)
    about = [
        forecast_text.legend(outlook),
        *forecast_text.estimates(outlook),
        f"The straight line's date, at the average rate since the first opening: {line}.",
        "The safe date is the 80% quantile of the wait. A month is 30.4375 days.",
    ]
    others = forecast_text.other_warnings(outlook)
    return [
        Heading("The forecast under each method", 2),
        Paragraph(forecast_text.if_steady(outlook)),
        Table.of(forecast_text.comparison(outlook)),
        Paragraph(" ".join(about), "Note"),
        *([Bullets(others)] if others else []),
    ]


def _checks(found: Briefing) -> list[Block]:
    if found.checks is None:
        return []
    return [
        Heading("Checks of steady rates", 2),
        Bullets(diagnostics.sentences(found.checks)),
    ]


def _backtest(found: Briefing) -> list[Block]:
    heading = Heading("Backtest", 2)
    if isinstance(found.backtest, str):
        return [heading, Paragraph(f"There is no backtest. {found.backtest}")]
    return [
        heading,
        Paragraph(backtest.verdict(found.backtest)),
        Table.of(backtest.rows(found.backtest)),
        Paragraph(backtest.legend(found.trial), "Note"),
    ]


def _rows(source: Source) -> list[str]:
    """The tally of rows. Its reasons can quote the file's cells, so they stay out of the report."""
    if not source.rows:
        return []
    read, used = source.rows["read"], source.rows["used"]
    why = ' The command "recruitxl read" says why the others were left out.' * (used < read)
    return [f"{words.count(read, 'row')} read, and {used:,} used.{why}"]


def _assumed(found: Briefing) -> list[Block]:
    if found.finished:
        return []
    model = found.progress.model
    said = [forecast_text.unlisted(model, forecast_text.MORE_CENTRES), *assumed.of_forecast(model)]
    return [Heading("What was assumed", 2), Bullets(list(filter(None, said)))]


def _versions() -> str:
    used = [f"{name} {metadata.version(name)}" for name in _LIBRARIES]
    return (
        f"recruitxl {__version__}, on Python {platform.python_version()} with {words.listed(used)}."
    )
