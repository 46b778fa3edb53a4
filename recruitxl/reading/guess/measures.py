"""Keep the rows of recruits, in a table that also has rows of targets or of other figures."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

import numpy as np

from recruitxl.errors import Choice
from recruitxl.reading.cells import dates, headings, values
from recruitxl.reading.findings import Question, listing
from recruitxl.reading.guess.vocabulary import FINISHED, JOINED, spaced
from recruitxl.reading.tables import filters
from recruitxl.reading.tables.table import Column, Table
from recruitxl.trial import Ints

_HOPED = r"targets?|forecast|plan(?:ned)?|expected|projected|projection|predicted|goal|budget"
_OTHER = re.compile(
    rf"\b(?:{_HOPED})\b|screen|consent|approach|eligible|cumul|running|variance|differ|withdr|%",
    re.I,
)
_ENDING = re.compile(rf"(.+?)[ :,(_-]+(?:({_HOPED})|actuals?)\)?", re.I)
_REASON = "not a count of recruits"


def keep_recruits(table: Table) -> None:
    """Leave out each row whose label says that it is a plan, or counts something else."""
    if not table.has("centre") or not len(table):
        return
    centre = _plain_names(table, table.first("centre")).codes
    if table.options.layout:
        return
    if np.bincount(centre).max() > 1:
        roles = {i for role, found in table.roles.items() if role != "status" for _, i in found}
        for index in [each.index for each in table.unused() if each.index not in roles]:
            _keep_best(table, table.column(index), table.first("centre").codes)
        _ask_of_parts(table)
    if table.periods or any(map(table.has, ("month", "week", "date", "from"))):
        for column in table.spare():
            if all(map(_is_plan, column.distinct)):
                table.findings.problem(
                    f"{table.where('', column)}: every row is a plan, not a count of patients. "
                    "Give the actual counts."
                )


def _is_plan(cell: Any) -> bool:
    return re.fullmatch(_HOPED, values.text(cell), re.I) is not None


def _plain_names(table: Table, centre: Column) -> Column:
    """The centres, where the label is part of the name, as in "Leeds (target)"."""
    found = [_ENDING.fullmatch(values.text(cell)) for cell in centre.distinct]
    if sum(bool(each and each[2]) for each in found) < 2:
        return centre
    names = [each[1] if each else cell for each, cell in zip(found, centre.distinct, strict=True)]
    table.replace(replace(centre, distinct=names))
    hoped = centre.spread(bool(each and each[2]) for each in found)
    table.findings.note(
        table.about(f"{table.places(np.flatnonzero(hoped))} were left out as plans.")
    )
    table.drop(hoped, _REASON)
    return table.column(centre.index)


def _rank(label: str) -> int:
    role, rank = headings.role(label) or ("", 0)
    return rank if role in ("event", "recruited") else 99


def _keep_best(table: Table, column: Column, centre: Ints) -> None:
    if not 1 < len(column.distinct) <= 12 or table.accepts(column.heading):
        return
    labels = [values.text(cell) for cell in column.distinct]
    other = [bool(_OTHER.search(label)) and len(label.split()) <= 4 for label in labels]
    own = [label for label, is_other in zip(labels, other, strict=True) if not is_other]
    best = [label for label in own if _rank(label) == min(map(_rank, own))]
    known = bool(best) and _rank(best[0]) < 99
    if not column.varies_within(centre) or not (any(other) or (known and "" not in own)):
        return
    if not known and _is_remark(table, column, other):
        return
    # Beside those who have finished, "Enrolled" may be only those who are still in the trial.
    finished = [label for label in labels if FINISHED.match(spaced(label))]
    if len(best) != 1 or (known and ("" in own or _may_be_states(column, best, finished))):
        choices = [
            filters.keeping(f"Those with {values.shown(x)}", column, [x]) for x in own or labels
        ]
        if finished:
            states = [x for x in labels if x in finished or (x in own and JOINED.search(spaced(x)))]
            options = {"where": str(filters.Filter.of(column, states)), "accept": column.heading}
            choices.insert(0, Choice(f"{listing(map(values.shown, states))}, added up", options))
        raise Question(
            f"{table.where('', column)}: the rows are of several kinds. Which count the recruits?",
            choices[:9],
            of_total=True,
        )
    table.used["measure"] = column.heading
    table.rows.append(str(filters.Filter.of(column, best)))
    rest = listing(values.shown(label) for label in labels if label != best[0])
    table.findings.note(
        table.about(
            f'the rows with {rest} in "{column.heading}" were left out: they are not recruits.'
        )
    )
    table.drop(~filters.required(table, table.rows[-1]), _REASON)


def _may_be_states(column: Column, best: list[str], finished: list[str]) -> bool:
    """Whether rows may split the recruits by where they are now, and not count steps they took."""
    return bool(finished) and (
        "status" in column.heading.lower() or (len(finished) > 1 and "rand" not in best[0].lower())
    )


def _tell_apart(table: Table, *more: Column) -> bool:
    """Whether no two rows share their centre, their period and their cells in `more`."""
    roles = ("month", "week", "date", "year", "from", "census")
    own = (table.best("centre")[0], *(index for role in roles for index in table.best(role)))
    keys = np.zeros(len(table), np.int64)
    for column in (*map(table.column, own), *more):
        keys = np.unique(keys * len(column.distinct) + column.codes, return_inverse=True)[1]
    return bool(keys.max() + 1 == len(table))


def _ask_of_parts(table: Table) -> None:
    """A centre's rows may be parts of its count, such as arms; or only one kind may be it."""
    daily = table.has("date") and not table.has("month") and not table.has("week")
    if _tell_apart(table) or (daily and _are_all_single(table)):
        return
    counted = {index for _, index in table.roles.get("recruited", ())}
    for column in table.unused():
        dated = all(dates.day(cell) for cell in column.distinct)
        few = dated or len(column.distinct) <= 12
        if column.index in counted or not few or not _tell_apart(table, column):
            continue
        if table.accepts(column.heading):
            table.used["parts"] = column.heading
            return
        if 2 * len(column.distinct) > len(table):
            continue
        cells = column.distinct[:-5:-1] if dated else column.distinct[:4]
        raise Question(
            f"{table.where('', column)}: each centre has rows of several kinds. Which count?",
            [
                *(filters.keeping(f"Those with {values.shown(c)}", column, [c]) for c in cells),
                *([] if dated else [Choice("All, added up", {"accept": column.heading})]),
            ],
            of_total=True,
        )


def _are_all_single(table: Table) -> bool:
    """Whether no row counts more than one patient, as in a log."""
    cells = (cell for index in table.best("recruited") for cell in table.column(index).distinct)
    return all((values.number(cell, ".") or 0) <= 1 for cell in cells)


def _is_remark(table: Table, column: Column, other: list[bool]) -> bool:
    """Whether labels such as "Below target" only comment on rows that each have a period."""
    plain = (_is_plan(cell) for cell, marked in zip(column.distinct, other, strict=True) if marked)
    return _tell_apart(table) and not any(plain)
