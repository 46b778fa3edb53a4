"""The arguments of `RECRUIT` become settings: two tables, a block of two columns, and pairs."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from recruitxl import checks
from recruitxl.answer.results import Results
from recruitxl.errors import InputError
from recruitxl.excel.calling import assumptions, cache, fits
from recruitxl.excel.calling.arguments import PAIRS
from recruitxl.excel.calling.given import Given
from recruitxl.reading.cells import option_text, values
from recruitxl.reading.formats.sheet import Sheet
from recruitxl.reading.worksheet import trials
from recruitxl.reading.worksheet.argument import Range
from recruitxl.settings import Settings, kinds, name_of, of_command, plain_name

# A saved R fit is a file and nothing else, and a formula reads no file.
ROWS = {name: one for name, one in of_command("ask").items() if name != "fit"}
_HEADINGS = ("value", "values")


def results(given: Given) -> Results:
    """Those that a formula asks about. Formulas with the same settings share them."""
    tables = [(name, _table(given[name], name, given.date1904)) for name in ("data", "centres")]
    pairs = (given[name] for pair in PAIRS for name in pair)

    def make() -> Results:
        _refuse_misplaced(given["centres"])
        stored = _stored(given["settings"], given.date1904)
        typed = [*tables, *_pairs(given)]
        settings = Settings.of(typed, ROWS, over=stored, date1904=given.date1904)
        return Results(settings, cache.remembered)

    return cache.remembered(("results", *tables, given["settings"], *pairs, given.date1904), make)


def _refuse_misplaced(centres: Range) -> None:
    """A comma too few puts the settings where the list of centres goes."""
    names = {plain_name(row[0]) for row in centres.rows if row} if centres.width == 2 else set()
    if names & {"census", "target", "by", "deadline"}:
        raise InputError(
            "centres holds settings. With no list of centres, leave its place empty, as in "
            'RECRUIT("summary", Patients, , Settings).'
        )


def height(given: Given) -> int | None:
    """The rows that the result is to fill, if a pair named "rows" says."""
    for named, valued in PAIRS:
        if plain_name(given[named].single(named)) == "rows":
            return checks.centres(given.number(valued), "rows", least=1)
    return None


def _table(cells: Range, name: str, date1904: bool) -> Sheet | None:
    """A table with its headings. The same cells give the same sheet, by which a fit is known."""
    if cells.size == 1 and cells:
        raise InputError(
            f"{name} is {values.shown(cells.single(name))}. Select the whole table, with its "
            "headings: a formula reads no file."
        )

    def make() -> Sheet | None:
        cells.refuse_pieces(name)
        if name == "curve":
            return fits.curve_table(cells, date1904)
        if name == "data":
            return Sheet(cells.rows, name, cells.top or 1, date1904) if cells else None
        return trials.side_table(cells, name, date1904, ("date", "target") * (name == "targets"))

    return cache.remembered(("table", name, cells, date1904), make)


def _stored(block: Range, date1904: bool) -> Settings:
    """The settings in the block. A row with no value sets nothing, so it may be a title."""
    if block and block.width != 2:
        raise InputError("settings must be two columns: each name, and its value beside it.")
    block.refuse_errors("settings")
    given: list[tuple[str, Any]] = []
    for index, (label, value) in enumerate((*row, None)[:2] for row in block.rows):
        if value is None or (index == 0 and plain_name(value) in _HEADINGS):
            continue
        place = f"{block.place(index)} of the settings: " if block.height > 1 else "settings: "
        if label is None:
            raise InputError(f"{place}{values.shown(value)} has no name beside it. Give it one.")
        if plain_name(label) == "options":
            given += option_text.read([(place.rstrip(": "), value)]).items()
            continue
        name = name_of(label, ROWS, place)
        if ROWS[name].role == "input":
            raise InputError(
                f"{place}{label} is a table, and a formula reads no file. Select the table in the "
                f'formula, as in RECRUIT(…, "{name.replace("_", " ")}", H1:K9).'
            )
        given.append((name, value))
    return Settings.of(given, ROWS, date1904=date1904)


def _pairs(given: Given) -> Iterator[tuple[str, Any]]:
    for named, valued in PAIRS:
        label, cells = given[named].single(named), given[valued]
        if label is None and cells:
            raise InputError(f'{valued} has no name before it. Give pairs, as in "target", 600.')
        if label is not None and plain_name(label) != "rows":
            name = name_of(label, ROWS)
            yield name, _value(name, cells, given.date1904)


def _value(name: str, cells: Range, date1904: bool) -> Any:
    """One cell's value; or a range, as a table or as several values."""
    setting = ROWS[name]
    if setting.role == "input":
        return kinds.NONE if cells.rows == ((kinds.NONE,),) else _table(cells, name, date1904)
    cells.refuse_errors(name)
    if cells.size == 1 or not cells:
        return cells.single(name) if cells else None
    if setting.kind is kinds.CHANGES and cells.width > 1:
        return assumptions.scenarios(cells, date1904)
    if setting.kind is kinds.DATED_COUNTS and cells.width == 2:
        return [row for row in cells.rows if any(row)]
    return [cell for cell in cells.line(name) if cell is not None]
