"""Several trials on one page: a row for each, the most at risk first."""

from __future__ import annotations

import json
import math
import os
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from importlib import import_module
from pathlib import Path
from typing import Any

from recruitxl import files
from recruitxl.analysis.progress import so_far
from recruitxl.answer import pages, sections
from recruitxl.answer.results import Results
from recruitxl.answer.sections import alerts
from recruitxl.answer.sections.headline import supposing
from recruitxl.errors import InputError, Message, RecruitError, Use
from recruitxl.frames import Columns, Tabular
from recruitxl.report import portfolio as shown
from recruitxl.report.render import terminal
from recruitxl.settings import Settings, file, of_command

_FIGURES = (
    *("census", "recruited", "target_to_date", "recent_rate", "required_rate"),
    *("total", "total_low", "total_high", "date", "date_early", "date_late", "safe_date", "chance"),
    *("centres_needed", "event_date", "event_date_early", "event_date_late", "events_by_deadline"),
    *("event_chance", "last_visit", "last_visit_early", "last_visit_late", "evaluable", "method"),
)
_OTHERS = (
    *("target", "by", "level", "planned", "finished", "reached", "last_reported", "moved"),
    *("events", "events_by", "read_out_at", "read_out", "what_if", "alerts", "warnings"),
)
KEYS = ("name", "file", "problem", *_FIGURES, *_OTHERS)


@dataclass(frozen=True, repr=False)
class Portfolio(Tabular):
    """Several `trials`, each a dict with the keys in docs/portfolio.md. Make one with `portfolio`.

    A trial that could not be read has a `problem`, and None for its figures.
    """

    trials: list[dict[str, Any]]
    _inputs: list[Any] = field(compare=False)

    def __repr__(self) -> str:
        """The text of `recruitxl portfolio`."""
        return terminal.render(shown.page(self.trials).front)

    def _columns(self) -> Columns:
        return {key: [trial[key] for trial in self.trials] for key in KEYS}

    def write(self, path: files.PathLike, *, overwrite: bool = False) -> Path:
        """Write one page, as Word (.docx), HTML (.html) or a workbook (.xlsx)."""
        target = files.check_output(
            path, overwrite=overwrite, inputs=self._inputs, suffixes=pages.SUFFIXES
        )
        if target.suffix.lower() in pages.REPORTS:
            pages.save(shown.page(self.trials), target)
        else:
            # Loaded by name, since the workbooks are a later layer.
            import_module("recruitxl.excel.workbooks.portfolio").write(self.trials, target)
        return target


def portfolio(*trials: Any, census: Any = None) -> Portfolio:
    """Answer for several trials at once. See docs/portfolio.md.

    Give files, or one list of them. Each is a filled workbook, or a settings file (.toml) that
    names its `data`. `census` is the last day that their data cover, and overrules each file's own.
    """
    given = Settings.of({"census": census})
    paths = [one for each in trials for one in (each if isinstance(each, list | tuple) else [each])]
    if not paths:
        raise InputError("Give a settings file (.toml) or a filled workbook for each trial.")
    if odd := [one for one in paths if not isinstance(one, str | os.PathLike)]:
        raise InputError(f"portfolio needs the names of files, not a {type(odd[0]).__name__}.")
    rows, inputs = [], list(paths)
    for path in paths:
        row: dict[str, Any] = dict.fromkeys(KEYS)
        row |= {"name": Path(path).stem, "file": str(path)}
        try:
            settings = _settings(Path(path), given)
            inputs += settings.files
            row["name"] = " ".join((settings.name or "").split()) or row["name"]
            row |= _figures(Results(settings))
        except RecruitError as error:
            row["problem"] = error.message.spelled(_as_line)
        rows.append(row)
    return Portfolio(sorted(rows, key=_safety), inputs)


def _settings(path: Path, given: Settings) -> Settings:
    if path.suffix.lower() != ".toml":
        return given.changed(data=str(path))
    settings = Settings.of(given, over=file.read(path, of_command("ask")))
    if settings.data is None:
        raise InputError(f"{path} does not name its data. Add ", Use("data", "patients.csv"), ".")
    return settings


def _as_line(use: Use) -> str:
    """A setting as a line of a settings file.

    >>> print(_as_line(Use("columns", {"event": "Died"})), _as_line(Use("more_centres", 3)))
    column = "event=Died" more-centres = 3
    """
    name = "column" if use.setting == "columns" else "-".join(use.setting.replace("_", " ").split())
    if use.value is None:
        return f"the setting {name}"
    value = use.value if isinstance(use.value, int | float) else use.texts
    one = isinstance(value, list) and len(value) == 1
    return f"{name} = {json.dumps(use.texts[0] if one else value, ensure_ascii=False)}"


def _figures(results: Results) -> dict[str, Any]:
    results.need(target=True, deadline=True)
    progress, settings = results.progress, results.settings
    # This comes first, since it raises whatever would stop the trial's own report.
    warnings = [Message(one).spelled(_as_line) for one in sections.warnings(results)]
    applying = {
        name: one for each in sections.applying(results) for name, one in each.figures.items()
    }
    row: dict[str, Any] = {}
    for key in _FIGURES:
        # Such as a total by a deadline that has passed.
        with suppress(InputError):
            if figure := applying.get(key.replace("_", " ")):
                row[key] = figure.of(results)
    if (last := progress.last_reported) is not None:
        row["last_reported"] = last.census
        alike = last.target in (None, progress.target) and not (results.what_if or results.finished)
        if alike and last.median_date and row["date"]:
            row["moved"] = (row["date"] - last.median_date).days
    at = next((key for key in ("event_date", "last_visit") if key in row), None)
    if results.name:
        row["name"] = results.name
    return row | {
        "target": progress.target,
        "by": progress.by,
        "level": progress.level,
        "planned": bool(progress.targets),
        "finished": results.finished,
        "reached": so_far.reached(results.trial, progress.target),
        "events": settings.events,
        "events_by": settings.events_by,
        "read_out_at": at,
        "read_out": at and row[at],
        "what_if": supposing(results) or None,
        "alerts": [Message(one).spelled(_as_line) for one in alerts.of_data(results)],
        "warnings": warnings,
    }


def _safety(trial: dict[str, Any]) -> tuple[float, float]:
    """The lowest chance of a deadline that is still to be met; then the latest against it."""
    if trial["problem"]:
        return math.inf, 0.0
    chances = [] if trial["finished"] else [trial["chance"] or 0.0]
    awaited = (trial["event_date"] or date.max) > trial["census"]
    if trial["events"] and trial["events_by"] and awaited:
        chances.append(trial["event_chance"] or 0.0)
    return min(chances, default=2.0), (trial["by"] - (trial["date"] or date.max)).days
