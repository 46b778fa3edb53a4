"""Tell which shape of table a sheet holds."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from itertools import compress, count, islice, zip_longest
from typing import Any

import numpy as np

from recruitxl.errors import InputError
from recruitxl.reading import limits
from recruitxl.reading.cells import dates, headings, periods, values
from recruitxl.reading.cells.periods import is_period
from recruitxl.reading.findings import Question
from recruitxl.reading.formats.sheet import Sheet, column_letter
from recruitxl.reading.guess.roles import headed
from recruitxl.reading.options import Options
from recruitxl.reading.shapes import per_period
from recruitxl.reading.tables import implied, locate, tidying
from recruitxl.reading.tables.table import Column, Table, naming, using

CENTRES, LIST, LOG, COUNTS, GRID = "centre table", "centre list", "patient log", "counts", "grid"

# The headings of a period's two ends.
_START = re.compile(r"from|start|begin|first|\b(von|du|debut|début|desde|van)\b", re.I)
_END = re.compile(
    rf"{_START.pattern}|(\b|_)to(\b|_|date)|(?-i:[a-z]To)|thru|through|until|end|last"
    r"|\b(bis|au|fin|hasta|tot)\b",
    re.I,
)
_REMARKS = re.compile(r"(comment|note|remark)s?", re.I)


@dataclass(frozen=True, eq=False)
class Found:
    """A tidied table, its shape (None if it has none) and its row of totals."""

    table: Table
    shape: str | None
    grand: list[Any] | None


class _Sideways(Sheet):
    """A grid that had a column for each centre. `first_row` is the index of its first column."""

    def place(self, index: int) -> str:
        return f"column {column_letter(index + self.first_row)}"


def _upright(sheet: Sheet, options: Options) -> tuple[Sheet, list[Any]] | None:
    """A grid with a row for each period, turned to have one for each centre; and its titles."""
    filled = list(islice(compress(count(), map(len, sheet.rows)), 6000))
    rows = [[values.plain(cell) for cell in sheet.rows[index]] for index in filled]
    rows = [row for row in rows if any(map(values.text, row))]
    for top, row in enumerate(rows[: locate.SEARCHED]):
        left = next(i for i, cell in enumerate(row) if values.text(cell))
        if is_period(row[left]) and top and len(row) > left + 1:
            break
    else:
        return None
    top -= 1
    about = ("opened", "planned", "closed", "status")
    while top and (role := locate.role([*rows[top], None][left], options)) and role[0] in about:
        top -= 1
    remarks = {i for i, cell in enumerate(rows[top]) if _REMARKS.fullmatch(values.text(cell))}
    rows[top:] = ([None if i in remarks else c for i, c in enumerate(row)] for row in rows[top:])
    names = rows[top][left + 1 :]
    roles = {locate.role(name, options) for name in names if not tidying.is_summary(name)}
    body = [row[left:] for row in rows[top + 1 :] if any(map(values.text, row[left + 1 :]))]
    cells = [cell for row in body if is_period(row[0]) for cell in row[1:] if values.text(cell)]
    labels = [row[0] for row in body]
    if (
        roles != {None}
        or len(filled) == 6000
        or 2 * len(set(labels)) <= len(labels) + 1
        or sum(values.number(c, ".") is not None or values.is_missing(c) for c in cells)
        <= 0.9 * len(cells)
    ):
        return None
    rest = [row for row in rows[top + 1 :] if not any(map(values.text, row[left + 1 :]))]
    blank_periods = [row[left:] for row in rest if is_period([*row, None][left])]
    limits.cells(len(names) * len(rows), sheet.name)
    turned = list(zip_longest(["Centre", *names], *body, *blank_periods))
    return _Sideways(turned, sheet.name, left, sheet.date1904), [*rows[:top], *rest]


def _find_periods(table: Table) -> None:
    """Beside counts that have several rows a centre, a year or a pair of dates gives the period."""
    if not table.has("centre") or not table.has("recruited") or table.has("patient", 4):
        return
    place = table.column(table.best("centre")[0])
    if len(place.distinct) == len(table) or table.has("from") or table.has("date", headings.VAGUE):
        return
    varying = []
    for column in table.unused() if len(table.periods) < 2 else ():
        role, rank = locate.role(column.heading, table.options) or ("", headings.VAGUE)
        sample = [cell for cell in column.distinct[:20] if not values.is_missing(cell)]
        dated = sample and all(dates.day(cell) or dates.month(cell) for cell in sample)
        free = role in ("", "month", "week") or (rank == headings.VAGUE and role != "centre")
        pairs = np.unique(place.codes * len(table) + column.codes) if dated and free else ()
        if len(pairs) > len(place.distinct):
            varying.append(column.index)
    if len(varying) > 2 or any(map(table.has, ("month", "week", "date"))):
        varying = [index for index in varying if _END.search(table.labels[index])]
    if len(varying) == 2:
        varying.sort(key=lambda index: not _START.search(table.labels[index]))
        for role, found in table.roles.items():
            table.roles[role] = [each for each in found if each[1] not in varying]
        table.roles |= {"from": [(0, varying[0])], "to": [(0, varying[1])]}
    elif table.has("year") and not any(map(table.has, ("month", "week", "date"))):
        table.roles["month"] = table.roles.pop("year")


def _set_aside_numbering(table: Table) -> None:
    """Beside dates, a count that goes up by one a row, in all or at each centre, numbers a log."""
    if not 0 <= table.rank("recruited") < headings.SCREENED or len(table) < 10:
        return
    if not table.has("centre") or not table.has("date") or table.options.cumulative is not None:
        return
    place, when = (table.column(table.best(role)[0]) for role in ("centre", "date"))
    if 2 * len(place.distinct) > len(table) or not when.holds_dates():
        return
    found = (dates.day(cell) for cell in when.distinct[:50])
    readings = [day if isinstance(day, dict) else {"": day} for day in found if day]
    for order in ("dmy", "mdy"):
        days = [day for each in readings if (day := each.get(order) or each.get(""))]
        if periods.rhythm(days) != "day" and len(days) == len(readings):
            return
    sizes = np.bincount(place.codes)
    within = np.concatenate([np.arange(1, size + 1) for size in sizes])
    for index in table.best("recruited"):
        own = per_period.whole_numbers(table.column(index))
        if own is None or not (
            np.array_equal(np.sort(own), np.arange(1, len(table) + 1))
            or np.array_equal(own[np.argsort(place.codes, kind="stable")], within)
        ):
            return
    table.used["numbering"] = table.labels[table.best("recruited")[0]]
    del table.roles["recruited"]


def _has_snapshots(table: Table) -> bool:
    """Whether centres have a row for each of several dates "as of" which they were counted."""
    if not table.has("census") or len(table.periods) > 1:
        return False
    place, when = (table.column(table.best(role)[0]) for role in ("centre", "census"))
    return len(np.unique(place.codes * len(table) + when.codes)) > len(place.distinct)


def shape(table: Table) -> str | None:
    """The shape that a table's headings and cells show, if any."""
    _find_periods(table)
    _set_aside_numbering(table)
    counted, centred = table.has("recruited"), table.has("centre")
    timed = any(map(table.has, ("date", "month", "week")))
    if table.has("from") or (centred and counted and not timed and _has_snapshots(table)):
        return COUNTS
    scheduled = any(map(table.has, ("opened", "planned", "exposure")))
    if centred and table.rank("recruited") >= 0 and len(table.periods) > (counted or timed):
        return GRID
    if centred and timed and table.has("patient", headings.SCREENED if not counted else 4):
        return LOG
    if centred and timed and counted:
        centres = table.column(table.best("centre")[0])
        if table.has("month") or table.has("week") or len(centres.distinct) < len(table):
            return COUNTS
        dated = table.column(table.best("date")[0])
        if table.rank("date") == headings.VAGUE and len(dated.distinct) == 1:
            table.roles.setdefault("census", []).append((0, dated.index))
        elif table.rank("date") < headings.VAGUE and not scheduled:
            return COUNTS
        else:
            table.findings.note(
                f"Each centre has one row, so its count was read as its total at the census, and "
                f'"{dated.heading}" was not used.'
            )
        return CENTRES
    if centred and table.has("date"):
        return LOG
    if counted and (scheduled or centred) and not table.has("patient", 4):
        return CENTRES
    return LIST if centred and scheduled and not table.has("patient", 4) else None


def _table(sheet: Sheet, options: Options) -> Found | None:
    found = locate.find(sheet, options)
    if found is None:
        return None
    table = headed(sheet, found, options)
    if not table.has("centre") and len(table.periods) > 1 and "centre" not in options.named:
        # A pivot table leaves the corner above its centres blank.
        for index in range(table.periods[0]):
            if not table.headings[index] and any(map(values.text, table.column(index).distinct)):
                table.roles["centre"] = [(headings.VAGUE, index)]
                break
    implied.add(table)
    grand = tidying.tidy(table) if found.score > 1 else None
    return Found(table, shape(table), grand)


def _daily(table: Table) -> bool:
    found = (dates.day(table.header.cells[index]) for index in table.periods)
    return 1 in np.diff(sorted(day for day in found if isinstance(day, int)))


def examine(sheet: Sheet, options: Options) -> Found | None:
    """What a sheet holds, or None if it is empty. Its findings are its own until it is chosen."""
    limits.rows(len(sheet.rows), sheet.name)
    found = _table(sheet, options)
    if found and found.shape is None and (upright := _upright(sheet, options)):
        turned = _table(upright[0], replace(options, columns=None))
        # With a row for each day, it is more likely a log that lacks its centres.
        if turned and turned.shape == GRID and not _daily(turned.table):
            turned.table.asides += upright[1]
            turned.table.findings.note("The grid was read with a column for each centre.")
            return turned
    return found


def like_centres(table: Table) -> list[Column]:
    """The columns of labels that could be centres, those with the most labels first."""
    if not table.header.score or "centre" in table.options.named:
        return []
    most = len(table) // 2 if table.has("date") or table.has("patient") else len(table)
    found = [
        column
        for column in table.spare()
        if 2 < len(column.distinct) <= most
        and not any(values.is_missing(c) or is_period(c) for c in column.distinct[:20])
        and not re.search(r"status|\bage|arm", column.heading, re.I)
    ]
    return sorted(found, key=lambda c: (values.number(c[0]) is not None, -len(c.distinct)))


def shapeless(table: Table) -> InputError:
    """The error that says what a table lacks."""
    screened = [table.labels[i] for role in ("date", "recruited") for i in table.best(role)]
    if not table.has("centre") and not (table.has("opened") and table.header.score > 1):
        error = table.lacking("the centre", "centre", "Centre")
        choices = [using("centre", column) for column in like_centres(table)[:3]]
        return Question(error.message, choices) if choices else error
    monthly = [h for h in table.headings if {*re.findall(r"\w+", h.lower())} & {*dates.MONTHS}]
    if len(monthly) > 1 and (unread := [h for h in monthly if not is_period(h)]):
        return InputError(
            table.about(
                f"{values.shown(unread[0])} has no year, or is not a month or week that can be "
                "read. Head the columns like Jan 2026, or like w/c 5 Jan 2026."
            )
        )
    if table.has("patient", 4) or (table.has("patient") and not table.has("opened")):
        error = table.lacking("the date of randomisation", "date", "Randomised")
    elif table.has("recruited"):
        return table.lacking("each centre's opening date", "opened", "Opened")
    elif any(map(table.has, ("opened", "exposure", "planned", "month", "week"))):
        error = table.lacking("the number recruited", "recruited", "Recruited")
    else:
        what = "each patient's date of randomisation, or each centre's count"
        error = table.lacking(what, "date", "Randomised")
        error = InputError(error.message, " For a count, that is ", naming("recruited"), ".")
    dated = [
        c
        for c in table.spare()
        if any(map(dates.day, c.distinct[:5])) and "birth" not in c.heading.lower()
    ]
    if dated and "date" not in table.options.named and not table.has("opened"):
        return Question(error.message, [using("date", column) for column in dated[:5]])
    if not table.has("patient", 4):
        error = per_period.offering(table, error)
    if isinstance(error, Question):
        return error
    if screened:
        role = "date" if table.best("date") else "recruited"
        return InputError(
            error.message, " Screening counts only if named: ", naming(role, screened[0]), "."
        )
    return error
