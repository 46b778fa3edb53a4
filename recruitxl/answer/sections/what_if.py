"""Scenarios side by side with the trial as it stands."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from recruitxl import frames, words
from recruitxl.analysis.forecast import Forecast
from recruitxl.analysis.planning import scenarios
from recruitxl.analysis.planning.scenarios import Scenario, outcome
from recruitxl.answer.results import Results, computed
from recruitxl.answer.section import Section
from recruitxl.errors import InputError, Use
from recruitxl.report.blocks import Block, Paragraph, Table
from recruitxl.report.forecast import text
from recruitxl.settings import kinds, plain_name

_NAME, _NUMBER = kinds.text("NAME"), kinds.number("N")
_CHANGES = {
    "name": _NAME,
    "add": kinds.WHOLE,
    "group": _NAME,
    "open_on": kinds.DATE,
    "pace": _NUMBER,
    "close": kinds.repeated(_NAME),
    "stop": kinds.repeated(_NAME),
    "close_on": kinds.DATE,
    "by": kinds.DATE,
    "target": kinds.WHOLE,
    "rate_factor": _NUMBER,
}

section = Section()


def _scenario(changes: Any, results: Results, promised: bool) -> Scenario:
    """One from its NAME=VALUE texts. Added centres open as extra ones do, unless it says when.

    As `promised` to programs, they open at once where no date applies.
    """
    if not isinstance(changes, Scenario):
        changes = Scenario(**_read(changes, kinds.Calendar(results.settings.date_order)))
    if not changes.add or changes.open_on is not None or (promised and changes.pace is not None):
        return changes
    open_on, pace = (results.open_on, results.settings.pace) if promised else results.timing
    return replace(changes, open_on=open_on, pace=pace if changes.pace is None else changes.pace)


def _read(changes: Any, calendar: kinds.Calendar) -> dict[str, Any]:
    given: dict[str, Any] = {}
    for change in changes if isinstance(changes, tuple) else [changes]:
        key, _, value = str(change).partition("=")
        name = plain_name(key)
        if name not in _CHANGES or not value:
            known = ", ".join(_CHANGES).replace("_", "-")
            raise InputError(
                Use("what_if"),
                f" has {change!r}. Write each change like add=10, with spaces between, and the "
                'data before them. Put a name that has spaces in quotes: "close=North Bay". '
                f"The changes: {known}.",
            )
        kind = _CHANGES[name]
        if name in given and not kind.repeated:
            raise InputError(Use("what_if"), f" has {key} twice. Give each scenario by itself.")
        if "=" in value and kind.read is not _NAME.read:
            raise InputError(Use("what_if"), f" has {change!r}. Put a space before each change.")
        read = kinds.read(kind, name, value, calendar, "In a what-if, ")
        given[name] = (*given.get(name, ()), *read) if kind.repeated else read
    return given


@computed
def compared(results: Results) -> list[tuple[str, Forecast]]:
    """The name and forecast of the trial as it stands, then of each scenario; or nothing."""
    return _compared(results, promised=False)


def _compared(results: Results, promised: bool) -> list[tuple[str, Forecast]]:
    asked, outlook = results.settings.what_if, results.without().outlook
    if not asked:
        return []
    # The change that every other figure supposes is one more scenario here.
    supposed = [] if results.what_if is None else [results.what_if]
    return scenarios.forecasts(
        outlook.model,
        [*supposed, *(_scenario(changes, results, promised) for changes in asked)],
        by=outlook.horizon,
        target=outlook.target,
        level=outlook.level,
    )


@section.figure("what if", sheet="What if")
def table(results: Results) -> frames.Table:
    """The total, the date and the chance under each scenario of the setting `what if`."""
    if not compared(results):
        raise InputError("There is no scenario to compare. Give ", Use("what_if", "add=10"), ".")
    return frames.Table.of(frames.Rows(outcome(*pair) for pair in compared(results)))


@section.shown_on("plan")
def _side_by_side(results: Results) -> list[Block]:
    if not compared(results):
        return []
    level = words.level(results.outlook.level)
    labels = [
        "Centres open or to come",
        "Deadline",
        "Patients by then",
        f"  {level} range",
        "Target",
    ]
    labels += ["  reached around", f"  {level} range, from", f"  {level} range, to", "Chance"]
    columns, names = [["", *labels]], []
    for place, (name, forecast) in enumerate(compared(results)):
        row, total = outcome(name, forecast), forecast.total
        cells = [f"What-if {place}" if place else name, f"{row.centres:,}"]
        if total is None:
            cells += [""] * 3
        else:
            cells += [text.deadline(forecast), f"{total.median:,}", text.total_range(forecast)]
        if row.target is None:
            cells += [""] * 4
        else:
            low, median, high = text.moments(forecast)
            cells += [f"{row.target:,}", median, low, high]
        columns.append([*cells, "" if row.chance is None else words.chance(row.chance)])
        names += [Paragraph(f"What-if {place}: {name}", "Lead")] if place else []
    return [*names, Table.of([row for row in zip(*columns, strict=True) if any(row[1:])])]


@section.json_of("plan")
def _keys(results: Results) -> dict[str, Any]:
    def keys(pairs: list[tuple[str, Forecast]]) -> dict[str, Any]:
        return {"what_if": [outcome(*pair)._asdict() for pair in pairs]}

    own = _compared(results.under(results.model.method), promised=True)
    under = {"outlook": results, "drift": results.under("drift")}
    return keys(own) | {name: keys(compared(one)) for name, one in under.items()}
