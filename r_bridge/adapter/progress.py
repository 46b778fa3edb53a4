"""Behind `recruit_progress` and `recruit_report`."""

from __future__ import annotations

from typing import Any

from r_bridge.adapter import state, wording
from r_bridge.adapter.values import Answer, Table, table_or_path
from recruitxl import files
from recruitxl.analysis import progress as analysis
from recruitxl.analysis.progress.checkpoints import Checkpoint
from recruitxl.analysis.progress.past import PastForecast
from recruitxl.answer import pages
from recruitxl.answer.results import Results


def _asked(fit: str, targets: Any, checkpoints: Any, **question: Any) -> Results:
    targets = targets if isinstance(targets, list) else table_or_path(targets, "targets")
    return state.asked(fit, targets=targets, checkpoint=checkpoints, **question)


def progress(fit: str, **question: Any) -> Answer:
    """The figures of the committee's report."""
    results = _asked(fit, **question)
    found = results.under(results.model.method).progress
    return Answer(
        {
            "method": found.model.method,
            "census": found.model.trial.census,
            **{name: getattr(found, name) for name in ("recruited", "target", "by")},
            # NA, not NULL, for never and for unknown.
            **{name: [getattr(found, name)] for name in analysis.FIGURES},
            "checkpoints": Table.of(found.checkpoints, Checkpoint._fields),
            "past_forecasts": Table.of(found.past_forecasts, PastForecast._fields),
        }
    )


def report(fit: str, file: Any, overwrite: bool, name: Any, **question: Any) -> Answer:
    """Write the report."""
    path = files.check_output(str(file), overwrite=overwrite, suffixes=pages.SUFFIXES)
    pages.write(_asked(fit, name=name and str(name), **question), path, wording.as_argument)
    return Answer(str(path))
