"""Format 3: the tables of format 2, with countries, centres' own targets and what was reported."""

from __future__ import annotations

from dataclasses import replace
from datetime import date
from typing import Any

from recruitxl import checks
from recruitxl.errors import InputError
from recruitxl.reading.cells import values
from recruitxl.reading.formats.sheet import Sheet
from recruitxl.reading.shapes.side_files.record import read_record
from recruitxl.reading.shapes.template import format_2
from recruitxl.reading.shapes.template.named import Cells, Tables

LAYOUT = format_2.Layout(
    (*format_2.LAYOUT.headings, "Country", "Own target"),
    (*format_2.LAYOUT.typed, "Trial_Name"),
    example_log=8,
)
# The row of the sheet Reported at which its log starts. Its headings stand three rows above.
FIRST_REPORTED_ROW = 6
OUT_OF_ORDER = (
    "row 2 has text under Opened and a date under Recruited. Put each column under its own "
    "heading: a country goes in column F."
)
# A count above this is a date, from 1950 on, that was pasted as a value.
LEAST_SERIAL = 18_264
_WHAT_IF = ("What_If_Centres", "What_If_Rate", "What_If_Deadline")


def tables(cells: Cells) -> Tables | None:
    """The tables in use, or None if there is no sheet Centres."""
    if (centres := cells.sheet("Centres")) is None:
        return None
    opened, recruited = (values.plain(centres.cell(1, column)) for column in (1, 2))
    dated = isinstance(recruited, date) or (values.number(recruited) or 0) > LEAST_SERIAL
    if isinstance(opened, str) and opened and dated:
        raise InputError(f"{centres.name}, {OUT_OF_ORDER}")
    found = format_2.tables(cells, LAYOUT)
    assert found is not None
    if found.cells.example:
        centres = cells.sheet("Example") or centres
    # Names with no date only label the centres. As a list, they would say that none is to come.
    if found.centres and not any(values.text(c) for row in found.centres.rows[1:] for c in row[1:]):
        found = found._replace(centres=None)
    countries, targets = _labels(centres, found.recruitment)
    reported, notes = ((), ()) if found.cells.example else _reported(cells)
    # A slip in a what-if stops nothing else, so these go unchecked.
    typed = {name: values.plain(cells.book.names.get(name.lower())) for name in _WHAT_IF}
    stated = replace(
        found.stated,
        title=values.text(cells.value("Trial_Name")),
        settings=_settings(found.cells),
        own_cells={name: cell for name, cell in typed.items() if not values.is_error(cell)},
        reported=reported,
        centre_targets=targets,
        countries=countries,
    )
    return found._replace(stated=stated, notes=(*found.notes, *notes))


def _settings(cells: Cells) -> dict[str, Any]:
    def checked(name: str, check: Any) -> Any:
        value = cells.value(name)
        return value if value in (None, 0) else check(value, f"{cells.book.name}: {name}")

    start, census = cells.day("Extra_From"), cells.day("Census")
    return {
        "name": values.text(cells.value("Trial_Name")) or None,
        # As in the workbook, a date that has passed gives way to the usual one.
        "open_on": date.fromordinal(start) if start and start > (census or 0) else None,
        "pace": checked("Extra_Pace", checks.positive),
        "follow_up": checked("Follow_Up", checks.positive),
        "dropout": checked("Dropout", checks.probability),
        "evaluable": cells.count("Evaluable_Target", zero=False),
    }


def _labels(centres: Sheet, recruitment: Sheet) -> tuple[dict[str, str], dict[str, int]]:
    """Each centre's country and own target, under every spelling of its name on the two sheets."""
    names = {values.text(row[0]) for s in (centres, recruitment) for row in s.rows[1:] if row}
    keys = (values.key(values.text(centres.cell(row, 0))) for row in range(len(centres.rows)))
    rows = {key: row for row, key in enumerate(keys) if row and key}
    countries, targets = {}, {}
    for name in sorted(names):
        if (row := rows.get(values.key(name))) is None:
            continue
        country, target = (values.plain(centres.cell(row, column)) for column in (5, 6))
        if values.text(country):
            countries[name] = values.text(country)
        if values.text(target):
            where = f"{centres.name}, {centres.place(row)}: Own target"
            targets[name] = 0 if target == 0 else checks.patients(target, where)
    return countries, targets


def _reported(cells: Cells) -> tuple[tuple[tuple[Any, ...], ...], tuple[str, ...]]:
    """The log's rows, or else a note of its fault, which need not stop a forecast."""
    sheet, top = cells.sheet("Reported"), FIRST_REPORTED_ROW - 1
    if sheet is None or not any(values.text(cell) for row in sheet.rows[top:] for cell in row):
        return (), ()
    log = replace(sheet, rows=[sheet.rows[top - 3], *sheet.rows[top:]], first_row=top, merged=())
    try:
        return tuple(read_record(log)), ()
    except InputError as error:
        return (), (f"What was reported earlier is not used. {error}",)
