"""Behind `recruit_ask` and its answer."""

from __future__ import annotations

from typing import Any

from r_bridge.adapter import state, wording
from r_bridge.adapter.values import Answer, Table, table_or_path
from recruitxl import frames
from recruitxl.answer import pages, sections
from recruitxl.answer.results import Results
from recruitxl.settings import Settings, file, name_of, of_command


def ask(given: dict[str, Any], settings: str | None, trial: str | None) -> Answer:
    """Read the data, or take a `trial` that has been read. Figures are worked out when asked."""
    rows = of_command("ask")
    pairs = [(name_of(name, rows), value) for name, value in dict(given).items()]
    pairs = [
        (name, _tables(value, name) if rows[name].role == "input" else value)
        for name, value in pairs
    ]
    pairs += [("data", state.load(trial)["trial"])] if trial else []
    stored = None if settings is None else file.read(settings, rows)
    results = Results(Settings.of(pairs, over=stored))
    value = {"state": state.of_results(results), "names": list(sections.figures())}
    return Answer(value, results.trial.warnings)


def _tables(value: Any, name: str) -> Any:
    """Each data frame in a setting's value, as a sheet."""
    if isinstance(value, list):
        return [_tables(each, name) for each in value]
    is_frame = isinstance(value, dict) and set(value) == {"headings", "columns"}
    return table_or_path(value, name) if is_frame else value


def figure(answer: str, what: Any) -> Answer:
    """One figure, text or table, under its own name, which gives an NA its type."""
    wanted = sections.figure(what)
    value = wanted.shown(state.results(answer), wording.as_argument)
    if isinstance(value, frames.Table):
        return Answer({"value": Table(value.columns)})
    return Answer({"date" if "date" in wanted.name or "visit" in wanted.name else "value": [value]})


def printed(answer: str) -> Answer:
    """The text."""
    return Answer(pages.printed(state.results(answer), wording.as_argument))
