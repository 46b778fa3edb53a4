"""Format 2: totals on Centres, a log on Patients or a grid on Months, and the example apart."""

from __future__ import annotations

from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

from recruitxl import checks, words
from recruitxl.errors import InputError, Use
from recruitxl.reading.cells import dates, values
from recruitxl.reading.formats.sheet import Sheet
from recruitxl.reading.shapes.template.named import Cells, Tables, has_rows
from recruitxl.trial import Source

SOURCES = ("Centres", "Patients", "Months")
AUTOMATIC = "Whichever is filled"
_LIST = (0, 1, 3, 4)
_FEWEST_MONTHS = 3


class Layout(NamedTuple):
    """The `headings` of Centres, and the column of Example at which its log starts, from 0.

    The example shows for as long as the `typed` cells, and all the user's tables, are empty.
    """

    headings: tuple[str, ...]
    typed: tuple[str, ...]
    example_log: int


LAYOUT = Layout(
    ("Centre", "Opened", "Recruited", "Closed", "Planned opening"),
    (
        "Census", "Deadline", "Target", "Checkpoint_Date", "Checkpoint_Target", "More_Centres",
        "Total_So_Far",
    ),
    example_log=6,
)  # fmt: skip


def tables(cells: Cells, layout: Layout = LAYOUT) -> Tables | None:
    """The tables in use, or None if there is no sheet Centres."""
    if (sheet := cells.sheet("Centres")) is None:
        return None
    centres = _columns(sheet, range(len(LAYOUT.headings)))
    patients, months, targets = (
        cells.sheet(title) or Sheet([], title) for title in ("Patients", "Months", "Targets")
    )
    example = cells.sheet("Example")
    typed = any(cells.value(name) is not None for name in layout.typed)
    whole = _columns(sheet, range(len(layout.headings)))
    if example and not typed and not any(map(has_rows, (whole, patients, months, targets))):
        note = f"{cells.book.name} has not been filled in, so this is its simulated example."
        log = _columns(example, (layout.example_log, layout.example_log + 1))
        return Tables(replace(cells, example=True), log, _columns(example, _LIST), (note,))

    _check_headings(whole, layout.headings)
    holding = map(has_rows, (_columns(centres, [2]), patients, months))
    filled = [title for title, holds in zip(SOURCES, holding, strict=True) if holds]
    chosen = _choice(cells, filled)
    notes = tuple(
        f"The counts come from the sheet {chosen}. Those on {other} were not used."
        for other in filled
        if other != chosen
    )
    found = Tables(cells, centres, notes=notes, stated=Source(targets=_targets(cells, targets)))
    if chosen == "Centres":
        return found
    listed = _columns(centres, _LIST)
    history = _log(patients) if chosen == "Patients" else _grid(months)
    return found._replace(recruitment=history, centres=listed if has_rows(listed) else None)


def _columns(sheet: Sheet, places: Any) -> Sheet:
    rows = [[sheet.cell(row, place) for place in places] for row in range(len(sheet.rows))]
    return replace(sheet, rows=rows, merged=())


def _check_headings(centres: Sheet, headings: tuple[str, ...]) -> None:
    found = [values.text(centres.cell(0, place)).lower() for place in range(len(headings))]
    if found != [heading.lower() for heading in headings]:
        raise InputError(
            f"{centres.name}: row 1 must hold the headings {', '.join(headings)}. Put them "
            "back, and paste your rows from A2."
        )


def _choice(cells: Cells, filled: list[str]) -> str:
    name = cells.book.name
    chosen = (cells.options.sheet or values.text(cells.value("Data_From"))).capitalize()
    if chosen in ("", AUTOMATIC):
        if len(filled) == 1:
            return filled[0]
        if filled:
            raise InputError(
                f"{name} has counts on {words.listed(filled)}. Choose one in its cell "
                '"Counts come from", or with ',
                Use("sheet"),
                ".",
            )
        raise InputError(
            f"{name} holds no counts. Paste a log into its sheet Patients, a grid into Months, or "
            "totals into Centres."
        )
    if chosen not in filled:
        choices = " or ".join(filled) or "a sheet, and fill it"
        raise InputError(f'{name} has no counts in "{chosen}". Choose {choices}.')
    return chosen


def _log(patients: Sheet) -> Sheet:
    """The first two columns, whatever their headings. A third may be counts, so it is refused."""
    for place, row in enumerate(patients.rows):
        if any(map(values.text, row[2:])):
            raise InputError(
                f"{patients.name}, {patients.place(place)}: there is something to the right of "
                "column B. Keep only the centre and the date, with one row for each patient."
            )
    heading = patients.cell(0, 1)
    if not isinstance(heading, str) or not heading.strip() or heading.strip()[0].isdigit():
        raise InputError(
            f"{patients.name}: row 1 must hold the headings Centre, Randomised. Put them back, and "
            "paste your rows from A2."
        )
    return replace(patients, rows=[["Centre", "Randomised"], *patients.rows[1:]], merged=())


def _grid(months: Sheet) -> Sheet:
    """The grid with its months written out, as any day of a month may stand for it."""
    filled = (at for row in months.rows for at, cell in enumerate(row) if values.text(cell))
    headings: list[int] = []
    for place in range(1, max(filled) + 1):
        month = _month(months, place)
        if month is None or (headings and month != headings[-1] + 1):
            raise InputError(
                f"{months.name}, row 1: column {place + 1} is headed "
                f"{values.shown(months.cell(0, place))}. Give each month one column from B on, in "
                "order, like Jan 2026. Totals are not needed, and opening dates go on Centres."
            )
        headings.append(month)
    if not headings:
        raise InputError(f"{months.name} has no months. Give them from B1, with counts below.")
    # A grid of fewer months could pass for a table of another kind, so empty ones go before it.
    before = max(_FEWEST_MONTHS - len(headings), 0)
    names = (f"{m // 12}-{m % 12 + 1:02}" for m in range(headings[0] - before, headings[-1] + 1))
    rows = [[*row[:1], *[None] * before, *row[1:]] for row in months.rows[1:]]
    return replace(months, rows=[["Centre", *names], *rows], merged=())


def _month(months: Sheet, place: int) -> int | None:
    """A heading's month, counted from the year 0."""
    cell = values.plain(months.cell(0, place))
    found = dates.month(cell) or dates.day(cell, months.date1904)
    if not isinstance(found, int):
        return None
    day = date.fromordinal(found)
    return 12 * day.year + day.month - 1


def _targets(cells: Cells, sheet: Sheet) -> tuple[tuple[date, float], ...]:
    points = []
    for place in range(len(sheet.rows)):
        day, total = (values.plain(sheet.cell(place, column)) for column in (0, 1))
        where = f"{sheet.name}, {sheet.place(place)}"
        if place == 0 and values.number(total) is not None:
            raise InputError(f"{where} must hold the headings Date, Target. Paste from A2.")
        if place and (values.text(day) or values.text(total)):
            when = date.fromordinal(cells.day_in(day, f"{where}: the date"))
            points.append((when, checks.number(total, f"{where}: the target")))
    return tuple(points)
