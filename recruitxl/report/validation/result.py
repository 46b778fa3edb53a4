"""What `recruitxl validate` found: figures beside what they should be, in sections."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING, Any, NamedTuple

from recruitxl import words

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PASSED, FAILED, NOT_RUN = "passed", "failed", "not run"


class Check(NamedTuple):
    """One figure and its place in the report. `error` is its Monte Carlo standard error."""

    table: str
    row: str
    column: str
    ours: float | str
    expected: float | str
    rule: str
    passed: bool
    error: float | None = None


def near(
    place: tuple[str, str, str],
    ours: float | str,
    expected: float | str,
    *,
    points: float = 0.0,
    share: float = 0.0,
    error: float | None = None,
) -> Check:
    """A check that a figure is within so many `points`, or a `share`, of what is expected.

    Text must be equal.
    """
    rule = f"within {points:.3g}" if points else f"within {100 * share:.3g}%" if share else "equal"
    passed = ours == expected
    if (
        isinstance(ours, int | float)
        and isinstance(expected, int | float)
        and math.isfinite(expected)
    ):
        passed = abs(ours - expected) <= points + share * abs(expected)
    return Check(*place, ours, expected, rule, bool(passed), error)


def rounded(value: float) -> float:
    """Four digits, for a figure whose others mean nothing."""
    return float(f"{value:.4g}")


class Findings(NamedTuple):
    """What a section's job gives: checks, pictures (a caption and how to draw it) and versions."""

    checks: list[Check]
    pictures: tuple[tuple[str, Callable[[], Figure]], ...] = ()
    versions: Mapping[str, str] = {}


@dataclass(frozen=True)
class Section:
    """One part of the qualification. `note` says why it was not run, or why it stopped."""

    key: str
    title: str
    method: str
    findings: Findings
    note: str = ""
    ran: bool = True

    @property
    def failures(self) -> list[Check]:
        """The checks that did not pass."""
        return [check for check in self.findings.checks if not check.passed]

    @property
    def verdict(self) -> str:
        """A section that ran and checked nothing has failed."""
        if not self.ran:
            return NOT_RUN
        return PASSED if self.findings.checks and not self.failures else FAILED

    @property
    def summary(self) -> str:
        """The note, or how many checks passed."""
        total = len(self.findings.checks)
        return (
            self.note or f"{total - len(self.failures):,} of {words.count(total, 'check')} passed"
        )


@dataclass(frozen=True)
class Qualification:
    """Every section, and the installation that ran them."""

    when: datetime
    quick: bool
    versions: Mapping[str, str]
    sections: tuple[Section, ...]

    @property
    def passed(self) -> bool:
        """Whether no section failed."""
        return all(section.verdict != FAILED for section in self.sections)

    @property
    def conclusion(self) -> str:
        """The verdict, with whatever limits it."""
        failed, missing = (
            [section.title for section in self.sections if section.verdict == verdict]
            for verdict in (FAILED, NOT_RUN)
        )
        parts = ["This installation passed."]
        if failed:
            parts = [f"This installation FAILED: {'; '.join(failed)}. Do not rely on it."]
        if missing:
            parts.append(f"Not run: {'; '.join(missing)}.")
        if self.quick:
            parts.append("This was the quick run, which makes only some of the checks.")
        return " ".join(parts)

    def as_dict(self) -> dict[str, Any]:
        """Every verdict and check, under the keys of `recruitxl validate --json`."""
        sections = [
            {
                "name": section.key,
                "title": section.title,
                "verdict": section.verdict,
                "summary": section.summary,
                "checks": [_strict(check._asdict()) for check in section.findings.checks],
            }
            for section in self.sections
        ]
        return {
            "passed": self.passed,
            "quick": self.quick,
            "when": self.when,
            "versions": dict(self.versions),
            "sections": sections,
        }


def _strict(values: dict[str, Any]) -> dict[str, Any]:
    # A broken installation may give NaN, and its failure must still be reported.
    return {key: value if value == value else "NaN" for key, value in values.items()}
