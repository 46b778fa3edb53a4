"""Read the table of groups: their caps, and what extra centres cost in each."""

from __future__ import annotations

import math
import re
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np

from recruitxl.errors import InputError, Use
from recruitxl.reading.cells import values
from recruitxl.reading.findings import listing
from recruitxl.reading.options import Options
from recruitxl.reading.shapes.side_files import plain_tables
from recruitxl.reading.tables import columns, locate, spans
from recruitxl.reading.tables.table import Column, Table
from recruitxl.trial import Floats, Group, Trial

_HEADINGS = {
    "group": r"group|country|region",
    "cap": r"(group|country|region|patient)?cap",
    "cost_per_centre": r"costper(extra)?(centre|center|site)|(centre|center|site)cost",
    "cost_per_patient": r"costper(patient|participant|subject)|patientcost",
    "most_extra": r"(most|max|maximum)extra(centres|centers|sites)?",
    "earliest_opening": r"earliest(opening|open)(date)?",
}
_KNOWN = "group, cap, cost per centre, cost per patient, most extra and earliest opening"
_MONEY = re.compile(r"[$£€¥]")
_NO_LIMIT = ("no cap", "no limit", "unlimited", "uncapped")
_TOTALS = ("total", "totals", "all", "overall")


def with_table(trial: Trial, source: Any, options: Options) -> Trial:
    """The trial with its groups as this table gives them, in the table's order."""
    book = locate.open_book(source, options, "the groups")
    if trial.group is None:
        raise InputError(
            f"{book.name or 'The table of groups'} describes groups, but no centre is in one. "
            "Name the column that gives each centre's, like ",
            Use("columns", {"group": "Country"}),
            ".",
        )
    own = trial.source.columns.get("group", "")
    found = plain_tables.find(book, options, lambda text: _role(text, own), {"group"})
    # A workbook may also hold the centres, each with its country.
    found = [pair for pair in found if set(pair[1]) - {"group", "cap", None}] or found
    if len(found) != 1:
        raise InputError(
            f"{book.name or 'The groups'} must hold one table, with the headings {_KNOWN}. "
            "All but the first may be left out."
        )
    table, roles = found[0]
    groups = _read(table, roles, dated=trial.census is not None)
    places = {values.key(group.name): place for place, group in enumerate(groups)}
    used = np.unique(trial.group).tolist()
    for place in used:
        if values.key(name := trial.groups[place].name) not in places:
            centre = trial.names[int((trial.group == place).argmax())]
            text = f'there is no row for "{name}", the group of centre {centre}. Add one'
            table.findings.problem(table.about(f"{text}, or spell it the same in both."))
    table.findings.stop_if_any()
    moved = np.array([places.get(values.key(group.name), -1) for group in trial.groups])
    if empty := [g.name for place, g in enumerate(groups) if place not in moved[used]]:
        table.findings.note(
            f"No centre is in {listing(empty)} yet. One added there takes the rate of a middling "
            "group, with the spread between groups as its doubt."
        )
    notes = (*trial.warnings, *table.findings.notes)
    return replace(trial, group=moved[trial.group], groups=groups, warnings=notes)


def _role(heading: str, own: str) -> str | None:
    if own and values.key(heading) == values.key(own):
        return "group"
    bare = re.sub(r"\(.*?\)|\[.*?\]|\b(eur|usd|gbp|chf)\b|[\W_]", "", heading.lower())
    return next((role for role, rule in _HEADINGS.items() if re.fullmatch(rule, bare)), None)


def _read(table: Table, roles: plain_tables.Roles, *, dated: bool) -> tuple[Group, ...]:
    found: dict[str, Column] = {}
    for index, role in enumerate(roles):
        column = table.column(index)
        if role in found:
            both = f'"{found[role].heading}" and "{column.heading}"'
            raise InputError(table.about(f"{both} could each be the same thing. Remove one."))
        if role is not None:
            found[role] = column
        elif any(map(values.text, column.distinct)):
            note = f'"{column.heading}" was not used. The headings that count are {_KNOWN}.'
            table.findings.note(table.about(note))
    names = _names(table, found.pop("group"))
    cells: dict[str, list[Any]] = {}
    for role, column in found.items():
        if role == "earliest_opening" and dated:
            days = spans.bounds(table, column, last=False).tolist()
            cells[role] = [date.fromordinal(int(day)) if day > 0 else None for day in days]
        else:
            kind = int if role == "most_extra" else float
            numbers = _numbers(table, column, role).tolist()
            cells[role] = [None if math.isnan(number) else kind(number) for number in numbers]
    table.findings.stop_if_any()
    return tuple(
        Group(name, **{role: column[row] for role, column in cells.items()})
        for row, name in enumerate(names)
    )


def _names(table: Table, column: Column) -> list[str]:
    names = [values.text(column[row]) for row in range(len(table))]
    keys = [values.key(name) for name in names]
    table.refuse(
        column.each(lambda cell: not values.text(cell)), column, lambda row: "name the group."
    )
    table.refuse(
        column.each(values.is_error), column, lambda row: columns.complaint(column[row], "", "")
    )
    table.refuse(
        np.array([key in _TOTALS for key in keys], bool) & (len(keys) > 1),
        column,
        lambda row: f"{values.shown(column[row])} is not a group. Delete the row.",
    )
    table.refuse(
        np.array([bool(key) and keys.index(key) < row for row, key in enumerate(keys)], bool),
        column,
        lambda row: f"{values.shown(column[row])} has a row already. Give each group one.",
    )
    return names


def _numbers(table: Table, column: Column, role: str) -> Floats:
    """Each row's number; NaN where it gives none."""

    def bare(cell: Any) -> Any:
        text = values.text(cell).lower()
        # Among the most extra centres, "none" and a dash mean 0.
        if text in _NO_LIMIT or (values.is_missing(cell) and role != "most_extra"):
            return None
        return (
            _MONEY.sub("", cell).strip()
            if role.startswith("cost") and _MONEY.search(text)
            else cell
        )

    if len(signs := {s for cell in column.distinct for s in _MONEY.findall(values.text(cell))}) > 1:
        table.findings.problem(
            f"{table.where('', column)}: the costs are in {listing(sorted(signs))}. "
            "Give them all in one currency."
        )
    column = replace(column, distinct=[bare(cell) for cell in column.distinct])
    wanted = {"cap": "a number of patients", "most_extra": "a number of centres"}.get(role)
    # Where no cost has a fraction, 25,000 is above a thousand.
    whole = all(float(values.number(cell) or 0).is_integer() for cell in column.distinct)
    whole = whole and all((values.number(cell) or 0) >= 0 for cell in column.distinct)
    other = "a cost" if role.startswith("cost") else "a time after the census"
    return columns.numbers(table, column, whole=whole or bool(wanted), wanted=wanted or other)
