"""Tell which shape of table a sheet holds."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from recruitxl.reading import limits
from recruitxl.reading.cells import dates, headings, periods, values
from recruitxl.reading.formats.sheet import Sheet
from recruitxl.reading.guess.roles import headed
from recruitxl.reading.layout import CENTRES, COUNTS, GRID, LIST, LOG
from recruitxl.reading.options import Options
from recruitxl.reading.tables import columns, grids, implied, laid_out, locate, tidying
from recruitxl.reading.tables.table import Table

# The headings of a period's two ends.
_START = re.compile(r"from|start|begin|first|\b(von|du|debut|début|desde|van)\b", re.I)
_END = re.compile(
    rf"{_START.pattern}|(\b|_)to(\b|_|date)|(?-i:[a-z]To)|thru|through|until|end|last"
    r"|\b(bis|au|fin|hasta|tot)\b",
    re.I,
)


def _find_periods(table: Table) -> None:
    """Beside counts that have several rows a centre, a year or a pair of dates gives the period."""
    if not table.has("centre") or not table.has("recruited") or table.has("patient", 4):
        return
    if {"from", "to", "running total"} <= {*table.labels}:
        # Our own clean table, in which each centre may have only one row.
        table.roles |= {role: [(0, table.labels.index(role))] for role in ("from", "to")}
    place = table.first("centre")
    if len(place.distinct) == len(table) or table.has("from") or table.has("date", headings.VAGUE):
        return
    varying = []
    for column in table.unused() if len(table.periods) < 2 else ():
        role, rank = locate.role(column.heading, table.options) or ("", headings.VAGUE)
        sample = column.sample(20)
        dated = sample and all(dates.day(cell) or dates.month(cell) for cell in sample)
        free = role in ("", "month", "week") or (rank == headings.VAGUE and role != "centre")
        if dated and free and column.varies_within(place.codes):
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
    place, when = table.first("centre"), table.first("date")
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
        own = columns.whole_numbers(table.column(index))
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
    return table.first("census").varies_within(table.first("centre").codes)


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
        centres = table.first("centre")
        if table.has("month") or table.has("week") or len(centres.distinct) < len(table):
            return COUNTS
        dated = table.first("date")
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


def _table(sheet: Sheet, options: Options) -> Table | None:
    header = locate.find(sheet, options)
    if header is None:
        return None
    table = headed(sheet, header, options)
    if not table.has("centre") and len(table.periods) > 1 and "centre" not in options.named:
        # A pivot table leaves the corner above its centres blank.
        for index in range(table.periods[0]):
            if not table.headings[index] and any(map(values.text, table.column(index).distinct)):
                table.roles["centre"] = [(headings.VAGUE, index)]
                break
    implied.add(table, options.named)
    if header.score > 1 or len(table.roles) > 1:
        tidying.tidy(table)
    table.shape = shape(table)
    return table


def _daily(table: Table) -> bool:
    days = (dates.day(table.header.cells[index]) for index in table.periods)
    return 1 in np.diff(sorted(day for day in days if isinstance(day, int)))


def examine(sheet: Sheet, options: Options) -> Table | None:
    """What a sheet holds, or None if it is empty. Its findings are its own until it is chosen."""
    limits.rows(len(sheet.rows), sheet.name)
    if options.layout:
        return laid_out.table(sheet, options)
    table = _table(sheet, options)
    if table is not None and table.shape is None and (upright := grids.upright(sheet, options)):
        turned = _table(upright[0], replace(options, columns=None))
        # With a row for each day, it is more likely a log that lacks its centres.
        if turned is not None and turned.shape == GRID and not _daily(turned):
            turned.asides += upright[1]
            turned.findings.note("The grid was read with a column for each centre.")
            return turned
    return table
