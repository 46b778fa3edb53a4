"""The sheet About: what it takes to reproduce the forecast."""

from __future__ import annotations

import platform
from typing import Any

import numpy as np
import scipy

from recruitxl._version import __version__
from recruitxl.analysis.planning.openings import is_plan
from recruitxl.answer import sections
from recruitxl.answer.results import Results
from recruitxl.errors import as_flag
from recruitxl.excel.workbooks.kit.pages import Draft
from recruitxl.report import assumed


def write(draft: Draft, results: Results, command: str | None) -> None:
    """Add the sheet. `command` is what the user ran, if anything."""
    page = draft.page("About", [2, 34, 75])
    model, trial, outlook = results.model, results.trial, results.outlook
    read, fit = (sections.figure(name).shown(results, as_flag) for name in ("read", "fit"))
    said = assumed.of_plan if is_plan(trial) else assumed.of_forecast
    topics: dict[str, list[tuple[str | None, Any]]] = {
        "What was asked": [
            ("Command", command),
            ("Census", trial.census),
            ("Deadline", outlook.total and (outlook.total.by or outlook.horizon)),
            ("Target", outlook.target),
            ("Level", outlook.level),
            ("Prior", model.prior and repr(model.prior)),
            ("Time curve", model.curve and repr(model.curve)),
        ],
        "What was read": []
        if is_plan(trial)
        else [("File", trial.source.name or None), *read.rows],
        "What was assumed": [(None, text) for text in said(outlook.model)],
        "The fit of steady rates, in days": [row[:2] for row in fit.rows if trial.counted.any()],
        "Software": [
            ("recruitxl", __version__),
            ("Python", platform.python_version()),
            ("numpy", np.__version__),
            ("scipy", scipy.__version__),
        ],
    }
    page.put("B1:C1", "How to reproduce this forecast", "title")
    page.height(1, 38)
    page.paragraph(
        "B2:C2",
        "The same data and version give the same numbers: nothing depends on a random draw. "
        "This workbook holds values only. Totals include the patients already recruited.",
    )
    row = 2
    for title, facts in filter(lambda topic: topic[1], topics.items()):
        row += 1
        page.section(f"B{row}:C{row}", title)
        for label, value in (fact for fact in facts if fact[1] is not None):
            row += 1
            if label is None:
                page.paragraph(f"B{row}:C{row}", value, "ruled")
                continue
            page.put(f"B{row}", label, "ruled shrink")
            page.height(row, 19)
            (page.paragraph if isinstance(value, str) else page.put)(f"C{row}", value, "ruled left")
