"""Take a sheet's table as a layout gives it. No heading is interpreted, and a lost one is named."""

from __future__ import annotations

from dataclasses import replace

from recruitxl.errors import InputError, Message, Use
from recruitxl.reading.cells import values
from recruitxl.reading.findings import Findings, listing
from recruitxl.reading.formats.sheet import Sheet
from recruitxl.reading.layout import CENTRES, GRID, OTHER_ROLES, ROLES, Layout
from recruitxl.reading.options import Options
from recruitxl.reading.tables import filters, grids, implied, locate, tidying
from recruitxl.reading.tables.table import Table, naming

_AFRESH = Message("take ", Use("layout"), " out of the settings to have the file guessed afresh.")


def table(sheet: Sheet, options: Options) -> Table | None:
    """The table of `options.layout`, or None if the sheet is empty. Other options overrule it."""
    layout: Layout = options.layout
    options = replace(
        options,
        date_order=options.date_order or layout.date_order,
        cumulative=layout.cumulative if options.cumulative is None else options.cumulative,
    )
    sheet, titles = (layout.sideways and grids.upright(sheet, options)) or (sheet, [])
    headers = [locate.find(sheet, options)]
    if layout.headings:
        top, row = layout.headings
        headers.insert(0, locate.at(sheet, top - 1, row - 1, options))
    tries = [_under(sheet, header, options) for header in headers if header]
    if not tries or headers[-1] is None:
        return None
    chosen, lost = min(tries, key=lambda each: len(each[1]))
    if lost:
        role = next((role for role, heading in layout.columns if heading == lost[0]), "")
        rename = Message("Name its successor with ", naming(role), ", or ")
        raise InputError(
            chosen.about(f"the layout needs {listing(map(values.shown, lost))}, which ")
            + f"{'is' if len(lost) == 1 else 'are'} no longer there. "
            + (rename if role in ROLES else "Restore it, or ")
            + _AFRESH
        )
    chosen.asides += titles
    tidying.tidy(chosen)
    return chosen


def _under(sheet: Sheet, header: locate.Header, options: Options) -> tuple[Table, list[str]]:
    """The table under these headings, and what it lacks of the layout."""
    layout: Layout = options.layout
    table = Table(sheet, header, options, Findings())
    table.shape, table.rows, table.rule = layout.shape, [*layout.rows], [*layout.rule]
    wanted = dict(layout.columns)
    for role, given in options.named.items():
        if not given:
            wanted.pop(role, None)
        elif role in ROLES:
            wanted[role] = next(
                (n for n in given if implied.exists(table, n)), wanted.get(role, "")
            )
    wanted = {role: name for role, name in wanted.items() if name}
    table.roles = {
        r: [(-1, i)] for r, name in wanted.items() if (i := table.find(name)) is not None
    }
    implied.add(table, {role: [name] for role, name in wanted.items()})
    lost = [name for role, name in wanted.items() if role not in table.roles]
    lost += [t.partition("=")[0].rstrip("!") for t in (*table.rows, *table.rule)
             if not filters.parse(table, t)]  # fmt: skip
    if "parts" in table.roles:
        table.pick("parts")
    if layout.shape == GRID and options.named.get("recruited"):
        table.shape = CENTRES
    elif layout.shape == GRID:
        table.periods = grids.period_columns(table)
        lost += [] if table.periods else ["a column for each period"]
    return table, lost


def of(table: Table, sheet: str | None) -> Layout:
    """The layout of a table that has been read. `sheet` is its title, where there was a choice."""
    used = {"recruited" if role == "total" else role: name for role, name in table.used.items()}
    if table.as_of:
        used["census"] = used.pop("date")
    elif table.has("census"):
        used["census"] = table.first("census").heading
    if table.rule:
        used.pop("recruited", None)
    row = table.header.row + 1
    assert table.shape is not None
    return Layout(
        shape=table.shape,
        sheet=sheet,
        headings=(row - bool(table.header.above), row) if any(table.headings) else None,
        sideways=isinstance(table.sheet, grids.Sideways) or None,
        columns=tuple(
            (role, used[role]) for role in (*ROLES, *OTHER_ROLES) if used.get(role) in table.labels
        ),
        rows=tuple(table.rows),
        rule=tuple(table.rule),
        date_order=table.options.date_order or table.date_order,
        cumulative=table.options.cumulative,
    )
