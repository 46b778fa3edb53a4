"""The outcome of a cross-check, and how it reads as text and as JSON."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING, Any

from r_bridge.checking.explain import Explanation
from r_bridge.checking.sides import METHODS
from r_bridge.checking.verdicts import AGREE, DIFFER, SUPERSEDED, Row
from recruitxl import words
from recruitxl.analysis.forecast import Forecast
from recruitxl.analysis.planning.openings import delay_of
from recruitxl.report import layout

if TYPE_CHECKING:
    from r_bridge.cells.answers import Cell, Checked

HEADINGS = ("Quantity", "recruitxl", "R", "Difference", "Tolerance", "Verdict")
CELL_HEADINGS = ("Name", "Cell", "Saved", "recruitxl", "R", "Verdict")
_LABELS = {
    "alpha": "alpha",
    "beta": "beta",
    "mean_rate": "mean rate",
    "log_likelihood": "log-likelihood",
    "t_star": "t*",
    "groups_inverse_alpha": "groups: 1/alpha",
    "groups_tau_squared": "groups: tau squared",
    "groups_mean_rate": "groups: mean rate",
    "groups_log_likelihood": "groups: log-likelihood",
}


@dataclass(frozen=True, repr=False)
class Crosscheck:
    """Both sides' figures as `rows`, with `explanations` of any disagreement.

    `workbook` has the `cells` and `changes` of a filled-in template, and `not_checked` says what
    was left out. It is true when all agree, and prints as the report of `recruitxl crosscheck`.
    """

    against: str
    rows: tuple[Row, ...]
    explanations: tuple[Explanation, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    versions: Mapping[str, str]
    # What a script printed.
    printed: str
    _question: Forecast = field(repr=False)
    _kind: str = "reference"
    not_checked: tuple[str, ...] = ()
    workbook: Checked | None = None
    # R's estimates, with the counts and exposures that its fit holds.
    _found: Mapping[str, Any] = field(default_factory=dict)

    @property
    def route(self) -> str:
        """How R was run: "rpy2" or "Rscript"."""
        return "rpy2" if "rpy2" in self.versions else "Rscript"

    @property
    def agrees(self) -> bool:
        """Whether every row agrees, and any workbook is sound."""
        return all(row.agrees for row in self.rows) and not (self.workbook and self.workbook.faults)

    @property
    def vouched(self) -> dict[str, tuple[int, int]]:
        """How many figures agree, of how many, by where the other side's came from.

        "own" is the script, fit or fitter named, "reference" is our R code, and "cells" a workbook.
        """
        own = [row.agrees for row in self.rows if row.stated and self._kind != "reference"]
        ours = [row.agrees for row in self.rows if not row.stated or self._kind == "reference"]
        verdicts = [cell.verdict for cell in self.workbook.cells] if self.workbook else []
        cells = [verdict == AGREE for verdict in verdicts if verdict in (AGREE, DIFFER)]
        sources = {"own": own, "reference": ours, "cells": cells}
        return {name: (sum(each), len(each)) for name, each in sources.items()}

    def __bool__(self) -> bool:
        return self.agrees

    def as_dict(self) -> dict[str, Any]:
        """The same, under the keys of `recruitxl crosscheck --json`."""
        question, trial, book = self._question, self._question.model.trial, self.workbook
        return {
            "agrees": self.agrees,
            "against": self.against,
            "census": trial.census,
            "centres": len(trial),
            "recruited": trial.total,
            "by": question.total and question.total.by,
            "horizon": question.horizon,
            "target": question.target,
            "level": question.level,
            "rows": [{**row._asdict(), "agrees": row.agrees} for row in self.rows],
            "vouched": {name: {"agree": n, "of": of} for name, (n, of) in self.vouched.items()},
            "workbook": book
            and {
                "format": book.version,
                "formulas": book.formulas,
                "cells": [cell._asdict() for cell in book.cells],
                "changes": [change._asdict() for change in book.changes],
            },
            "explanations": [reason._asdict() for reason in self.explanations],
            "not_checked": list(self.not_checked),
            "notes": list(self.notes),
            "warnings": list(self.warnings),
            "versions": dict(self.versions),
            "route": self.route,
        }

    def __repr__(self) -> str:
        rows = [(label(row.quantity), *shown(row), row.tolerance, row.verdict) for row in self.rows]
        cells = list(map(shown_cell, self.workbook.cells)) if self.workbook else []
        return layout.page(
            layout.bullets("What was checked", (f"{name}: {text}" for name, text in facts(self))),
            _table([HEADINGS, *rows], "<>>><<"),
            _table([CELL_HEADINGS, *cells], "<<>>><") if cells else "",
            *(layout.bullets(heading, texts) for heading, texts in remarks(self).items()),
            layout.bullets(conclusion(self), (f"{name}: {text}" for name, text in vouching(self))),
        )


def _table(rows: Sequence[Sequence[str]], sides: str) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    aligned = (zip(cells, sides, widths, strict=True) for cells in rows)
    return "\n".join("  ".join(f"{x:{side}{n}}" for x, side, n in row).rstrip() for row in aligned)


def label(quantity: str) -> str:
    """A row's key in words.

    >>> label("plugin_days_low"), label("t_star")
    ('plug-in days, low', 't*')
    """
    if quantity in _LABELS:
        return _LABELS[quantity]
    if quantity.startswith("groups_rate:"):
        return f"groups: rate of {quantity.partition(':')[2]}"
    text = quantity.replace("plugin", "plug-in").replace("visit", "last visit")
    return text.replace("_", " ", 1).replace("_", ", ")


def shown(row: Row) -> tuple[str, str, str]:
    """Our figure, R's and the difference, to the digits that reports give."""
    return _rounded(row.ours, 9), _rounded(row.r, 9), _rounded(row.difference, 3)


def shown_cell(cell: Cell) -> tuple[str, ...]:
    """A cell's row as text."""
    values = (
        words.day(one)
        if isinstance(one, date)
        else one
        if isinstance(one, str)
        else _rounded(one, 6)
        for one in (cell.saved, cell.ours, "" if cell.r is None else cell.r)
    )
    return (cell.name.replace("w_shown_plugin_", "plug-in "), cell.place, *values, cell.verdict)


def _rounded(value: float, digits: int) -> str:
    if math.isinf(value):
        return "Inf" if value > 0 else "-Inf"
    return f"{value:.0f}" if value == round(value) and abs(value) < 1e9 else f"{value:.{digits}g}"


def facts(result: Crosscheck) -> list[tuple[str, str]]:
    """What was checked, against what, and with which programs."""
    question, model = result._question, result._question.model
    forecasts = any(row.quantity.startswith(METHODS) for row in result.rows)
    asked = [f"{words.level(question.level)} intervals"]
    if question.total is not None:
        by = question.total.by
        asked.append(f"total by {words.day(by)}" if by else f"total in {question.horizon:g} days")
    if question.target is not None:
        asked.append(f"days to {words.count(question.target, 'patient')}")
    if model.more_centres is not None:
        asked.append(f"with {words.count(model.more_centres, 'more centre')}")
    assumed = {
        "assumed rates": model.prior,
        "a time curve": model.curve,
        "late openings": delay_of(model),
    }
    asked += [f"with {name}" for name, value in assumed.items() if value is not None]
    book = result.workbook
    cells = book and f"{book.file}, of format {book.version}, on the question in its own cells"
    return [
        ("Trial", " ".join(layout.what_was_read(model.trial))),
        ("Question", ", ".join(asked) if forecasts else "the estimates alone"),
        *([("Workbook", cells)] if cells else []),
        ("Against", f"{result.against}, run through {result.route}"),
        ("Versions", ", ".join(f"{name} {number}" for name, number in result.versions.items())),
    ]


def remarks(result: Crosscheck) -> dict[str, tuple[str, ...]]:
    """The warnings, the notes, what was not checked and the explanations, by heading."""
    return {
        "Warnings": result.warnings,
        "Notes": result.notes,
        "Not checked": result.not_checked,
        "Why they differ": tuple(reason.text for reason in result.explanations),
    }


def conclusion(result: Crosscheck) -> str:
    """The verdict in one sentence."""
    if (book := result.workbook) is None:
        return f"recruitxl and R {'agree' if result.agrees else 'DISAGREE'}."
    if not all(row.agrees for row in result.rows):
        return f"recruitxl and R DISAGREE{', and the workbook FAILS' * bool(book.faults)}."
    if book.faults:
        return "The workbook FAILS the check, though recruitxl and R agree on its data."
    if any(cell.verdict == SUPERSEDED for cell in book.cells):
        return "The workbook's adjusted cells, recruitxl and R agree. Its outlook is out of date."
    return "The workbook, recruitxl and R agree."


def vouching(result: Crosscheck) -> list[tuple[str, str]]:
    """Who vouches for what: each source of figures, and how many of them agree with ours."""
    counts = {
        name: f"{agree} of {words.count(size, 'figure')} agree" if size else "no figures"
        for name, (agree, size) in result.vouched.items()
    }
    lines = [("Our reference in R", counts["reference"])]
    if result._kind != "reference":
        stated = (label(row.quantity).partition(",")[0] for row in result.rows if row.stated)
        own = f"{counts['own']} ({', '.join(dict.fromkeys(stated))}), from {result.against}"
        lines = [
            ("Your R" if result._kind == "fit" else "R's fitter", own),
            ("Our reference in R", f"{counts['reference']}; plug-in and adjusted use that fit"),
        ]
    if book := result.workbook:
        changed = words.count(len(book.changes), "change") if book.changes else "no change"
        counts["cells"] += f"; {changed} to the template's {book.formulas:,} formulas"
    return [*lines, ("Workbook's cells", counts["cells"])]
