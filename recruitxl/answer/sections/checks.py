"""How far to trust the forecast: tests of steady rates, the backtest, and what computed it all."""

from __future__ import annotations

import platform
from importlib import metadata

from recruitxl import frames, words
from recruitxl._version import __version__
from recruitxl.analysis.backtest import Backtest, backtest
from recruitxl.analysis.diagnostics import Diagnostics, check
from recruitxl.answer.results import Results, computed
from recruitxl.answer.section import Section
from recruitxl.errors import InputError
from recruitxl.report import backtest as backtest_text
from recruitxl.report import diagnostics as diagnostics_text
from recruitxl.report.blocks import Block, Heading, Paragraph, Table, listing

_LIBRARIES = ("numpy", "scipy", "matplotlib", "python-docx", "Jinja2")
# A record is poor where the share of past ranges that held is this far below their level.
_POOR = 0.2

section = Section()


@computed
def diagnostics(results: Results) -> Diagnostics:
    """The tests of steady rates."""
    return check(results.trial, curve=results.assumptions.curve)


@computed
def record(results: Results) -> Backtest:
    """The outlook's record on this trial's own past. Too short a past raises an `InputError`."""
    outlook = results.outlook
    # The record on the whole trial, which is all that is shown, does not use `methods`.
    level, curve, target = outlook.level, outlook.model.curve, outlook.target
    return backtest(results.trial, methods=[], level=level, curve=curve, target=target)


@section.figure("checks")
def checks_table(results: Results) -> frames.Table:
    """Tests of whether rates have been steady, each with its p-value and a sentence."""
    return frames.Table.of(diagnostics(results))


@section.figure("backtest")
def backtest_table(results: Results) -> frames.Table:
    """How often the ranges held on this trial's own past."""
    return frames.Table.of(record(results).whole_trial)


@section.shown_on("body")
def _appendix(results: Results) -> list[Block]:
    tested = diagnostics_text.sentences(diagnostics(results)) if results.trial.counted.any() else []
    used = words.listed([f"{name} {metadata.version(name)}" for name in _LIBRARIES])
    versions = f"recruitxl {__version__}, on Python {platform.python_version()} with {used}."
    return [
        *listing("Checks of steady rates", tested),
        Heading("Backtest", 2),
        *_backtest(results),
        *listing("Versions", [versions]),
    ]


def track_record(results: Results) -> tuple[str, bool]:
    """How often these ranges held on the trial's own past, and whether that is a poor record.

    The sentence is empty where the past is too short to say.
    """
    try:
        past = record(results)
    except InputError:
        return "", False
    method = results.outlook.model.method
    own = [one for one in past.whole_trial if one.method == method]
    if not own:
        return "", False
    said = f"On this trial's own past, that range held {backtest_text.held(past, method)}."
    # The margin also keeps a coverage that is just on the limit from being judged by rounding.
    if all(one.coverage > past.level - _POOR - 1e-9 for one in own):
        return said, False
    misses = [one for one in past.whole_forecasts if one[:2] == ("total", method) and not one.held]
    slower = sum(one.actual < one.low for one in misses)
    lean = "slower" if slower > 0.75 * len(misses) else "faster" * (slower < 0.25 * len(misses))
    return (
        f"Trust the ranges less than they say. On this trial's own past, the "
        f"{words.level(past.level)} range held only {backtest_text.held(past, method)}."
        + f" Where it missed, recruitment was mostly {lean} than forecast."
        * bool(lean)
    ), True


def _backtest(results: Results) -> list[Block]:
    try:
        past = record(results)
    except InputError as error:
        return [Paragraph("There is no backtest. " + error.message)]
    return [
        Paragraph(backtest_text.verdict(past)),
        Table.of(backtest_text.rows(past)),
        Paragraph(backtest_text.legend(results.trial), "Note"),
    ]
