"""A qualification, for the terminal."""

from __future__ import annotations

import math

from recruitxl.report import layout
from recruitxl.report.validation.result import Check, Qualification

_MOST_LISTED = 12


def text(outcome: Qualification) -> str:
    """The verdict of each section, the first failures, and the conclusion."""
    verdicts = [f"{one.title}: {one.verdict} ({one.summary})" for one in outcome.sections]
    failures = [failure(check) for one in outcome.sections for check in one.failures]
    if len(failures) > _MOST_LISTED:
        failures[_MOST_LISTED:] = [f"And {len(failures) - _MOST_LISTED:,} more, in the report."]
    return layout.page(
        layout.bullets(f"recruitxl {outcome.versions['recruitxl']}", verdicts),
        layout.bullets("Failures", failures),
        layout.paragraph(outcome.conclusion),
    )


def failure(check: Check) -> str:
    """A failed check in one sentence."""
    return (
        f"{check.table}; {check.row}; {check.column}: {ours(check)} against "
        f"{figure(check.expected)}, and the rule is: {check.rule}."
    )


def ours(check: Check) -> str:
    """Our figure, with as many decimals as its Monte Carlo error warrants."""
    if isinstance(check.ours, str) or not check.error or not math.isfinite(check.error):
        return figure(check.ours)
    decimals = max(-math.floor(math.log10(check.error)), 1)
    return f"{check.ours:.{decimals}f} ± {check.error:.{decimals}f}"


def figure(value: float | str) -> str:
    """A figure to seven digits."""
    if not isinstance(value, int | float):
        return str(value or "a blank")
    return "∞" if value == math.inf else f"{value:.7g}"
