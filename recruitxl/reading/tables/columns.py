"""Read a whole column as days, numbers or ids, recording a problem for each cell that is not."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from datetime import date
from typing import Any

import numpy as np

from recruitxl import checks
from recruitxl.errors import Choice, Message, Use
from recruitxl.reading import limits
from recruitxl.reading.cells import dates, headings, values
from recruitxl.reading.findings import SHOWN, Question, listing
from recruitxl.reading.formats.sheet import UNCALCULATED
from recruitxl.reading.tables import mends
from recruitxl.reading.tables.table import Column, Table
from recruitxl.trial import Floats, Ints

_NOT_YET = re.compile(
    r"no|tb[acd]|pending|planned|ongoing|open|still open"
    r"|not (yet|open(ed)?|activ\w+|randomi\w+)( .*)?"
    r"|screen(ing)? fail\w*"
)
_NO_CENTRE = re.compile(r"""[-.?"'“”„〃 ]*|n/a|nan|null|ditto|as above""", re.I)
_CODES = (999, 9999, 99999, 999999, 888, 8888)
_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


def complaint(cell: Any, wanted: str, remedy: str) -> str:
    """Why a cell is not what was wanted."""
    if cell == UNCALCULATED:
        return f"this is {cell}. Open the file in a spreadsheet, recalculate it and save it."
    if values.is_error(cell):
        return f"the cell shows the error {values.text(cell)}. Mend it or type the value."
    return f"{values.shown(cell)} is not {wanted}. " + remedy


def possible_orders(readings: Sequence[dates.Readings]) -> list[str]:
    """The orders under which most of these cells are dates, less those that change nothing."""
    fits = {order: [each[order] for each in readings if order in each] for order in _ORDERS}
    most = max(len(fits["dmy"]), len(fits["mdy"]))
    orders = [order for order in ("dmy", "mdy") if len(fits[order]) == most]
    if len(fits["ymd"]) == len(readings) == most:
        # 14/12/25 could be year first. That is a question only if the other ways scatter the years.
        spread = {order: max(fits[order]) - min(fits[order]) for order in (*orders, "ymd")}
        if min(spread[order] for order in orders) > max(spread["ymd"], 3 * 365):
            orders.append("ymd")
    return [o for i, o in enumerate(orders) if all(fits[o] != fits[e] for e in orders[:i])]


def _order(table: Table, column: Column, parsed: Sequence[Any]) -> str | None:
    """Settle day-first or month-first for a whole column, or record why that cannot be done."""
    readings = [each for each in parsed if isinstance(each, dict)]
    if table.options.date_order or not readings:
        return table.options.date_order
    orders = possible_orders(readings)
    if len(orders) == 1:
        if any(each.get("dmy") != each.get("mdy") for each in readings):
            table.date_order = orders[0]
        _check_half_converted(table, column, readings, orders[0])
        return orders[0]
    for known in (headings.date_order(column.heading), table.date_order):
        if known in orders:
            if known == table.date_order:
                note = f'"{column.heading}" was read {_ORDERS[known]}, like the other dates.'
                table.findings.note(table.about(note))
            return known
    doubtful = column.spread(
        isinstance(each, dict) and len({each.get(order) for order in orders}) > 1 for each in parsed
    )
    row = int(doubtful.argmax())
    example = parsed[column.codes[row]]
    mixed = {("dmy" in each, "mdy" in each) for each in readings} >= {(True, False), (False, True)}
    where = table.where(table.place(row), column)
    if mixed or not all(order in example for order in orders):
        why = "the column mixes day-first and month-first dates. Write them all one way."
        table.findings.problem(f"{where}: {why}", int(table.at[row]))
        return None
    meanings = listing((dates.said(example[order]) for order in orders), joint="or")
    raise Question(
        f"{where}: {values.shown(column[row])} could be {meanings}, and no date in the column "
        "shows which way round day and month are. Which is it?",
        [Choice(_ORDERS[order].capitalize(), {"date_order": order}) for order in orders],
    )


def _check_half_converted(
    table: Table, column: Column, readings: list[dates.Readings], order: str
) -> None:
    """A spreadsheet set to the other order turns 03/04 into a wrong date and leaves 13/04 text."""
    real = [cell for cell in column.distinct if isinstance(cell, date)]
    if (
        len(real) > 1
        and all(cell.day <= 12 for cell in real)
        and any(cell.day != cell.month for cell in real)
        and not any("dmy" in each and "mdy" in each for each in readings)
    ):
        raise Question(
            f"{table.where('', column)}: days up to the 12th are date cells and later days are "
            "text, so a spreadsheet may have swapped days and months. Did it?",
            [
                mends.mending("Swap them back", column, mends.SWAPPED),
                Choice("The date cells are right", {"date_order": order}),
            ],
        )


def days(
    table: Table,
    column: Column,
    *,
    open_ended: bool = False,
    private: Callable[[Any], bool] = lambda cell: False,
) -> Floats:
    """Each row's day: NaN where it has none, and -1 where a problem was recorded.

    With `open_ended`, a placeholder such as 9999-12-31 says "none". A `private` cell is not quoted.
    """
    parsed = [dates.day(cell, table.sheet.date1904) for cell in column.distinct]
    hidden = False
    order = _order(table, column, parsed)
    ordinals, reasons = [], {}
    for place, (cell, found) in enumerate(zip(column.distinct, parsed, strict=True)):
        day: float = found.get(order or "", -1) if isinstance(found, dict) else found or -1
        if day > 0 and dates.is_placeholder(int(day)):
            day = np.nan if open_ended else -1
            if open_ended:
                note = f'{values.shown(cell)} in "{column.heading}" was read as no date.'
                table.findings.note(table.about(note))
            else:
                remedy = "It looks like a placeholder: give the true date, or leave it blank."
                reasons[place] = complaint(cell, "a real date", remedy)
        elif found is None and (
            values.is_missing(cell) or _NOT_YET.fullmatch(values.text(cell).lower())
        ):
            day = np.nan
        elif found is None:
            remedy = "Write the date like 2026-06-30, or leave it blank if there is none."
            secret = private(cell) or (len(reasons) < SHOWN and table.names_patient(cell))
            reasons[place] = complaint("..." if secret else cell, "a date", remedy)
            hidden |= secret
        elif day < 0 and order:
            wanted = f"a date when read {_ORDERS[order]}"
            reasons[place] = complaint(
                cell, wanted, Message("Correct it, or give ", Use("date_order"), ".")
            )
        ordinals.append(day)
    # Only the trial's own tables can be corrected as they are read.
    if reasons and table.used and table.find(column.heading) is not None:
        cells = [column.distinct[place] for place in reasons]
        if any(map(values.number, cells[:50])) and (coded := list(mends.codings(column))):
            asked = f"{table.where('', column)}: these are numbers, not dates. What do they count?"
            raise Question(asked, coded)
        table.findings.offer(() if hidden else mends.for_dates(column, cells))
    bad = np.isin(column.codes, list(reasons))
    table.refuse(bad, column, lambda row: reasons[int(column.codes[row])])
    return column.spread(ordinals, float)


def rough_days(table: Table, column: Column) -> Floats:
    """Each row's day, or NaN. Nothing is asked or refused, so this serves only to compare rows."""
    order = table.options.date_order or table.date_order or ""
    read = (dates.day(cell) or np.nan for cell in column.distinct)
    days = (d.get(order, min(d.values())) if isinstance(d, dict) else d for d in read)
    return column.spread(days, float)


def _decimal_mark(table: Table, column: Column, whole: bool, stated: bool) -> str:
    """The decimal mark of a column, or "" if nothing shows whether 1,234 is above a thousand."""
    texts = [values.text(c) for c in column.distinct if isinstance(c, str) and not c.isdigit()]
    doubtful = [t for t in texts if values.number(t) is None and values.number(t, ".") is not None]
    if not doubtful:
        return "."
    for text in texts:
        if values.number(text) is not None and (end := re.search(r"([.,])\d+$", text)):
            return end[1] if text.count(end[1]) == 1 else ".,".replace(end[1], "")
    mark, separator = doubtful[0][-4], table.sheet.separator
    if any(text[-4] != mark for text in doubtful):
        return ""
    bare = any(values.text(cell).isdigit() for cell in column.distinct)
    # Counts may be written with three decimals, and hardly come in exact thousands as targets do.
    padded = whole and not (stated or bare) and all(text.endswith("000") for text in doubtful)
    if padded and (len(doubtful) > 2 or (mark, separator) == (".", ",")):
        return mark
    # A file with semicolons comes from a country that writes a decimal comma.
    if whole and (mark == ("." if separator == ";" else ",") or (bare and separator == ";")):
        return ".,".replace(mark, "")
    return "." if (mark, separator) == (".", ",") and not (stated and whole) else ""


def whole_numbers(column: Column) -> Floats | None:
    """Each row's number, with 0 for a blank; None unless all could be counts."""
    counts = []
    for cell in column.distinct:
        number = 0.0 if values.is_missing(cell) else values.number(cell, ".")
        if number is None or not 0 <= number < dates.FIRST_SERIAL or not number.is_integer():
            return None
        counts.append(number)
    return column.spread(counts, float)


def numbers(
    table: Table, column: Column, *, whole: bool, signed: bool = False, wanted: str = ""
) -> Floats:
    """Each row's number: NaN where it is blank, and 0 for a dash or after a recorded problem.

    `wanted` says what the numbers are, unless they are counts of recruits or lengths of time.
    """
    decimal = _decimal_mark(table, column, whole, stated=bool(wanted))
    wanted = wanted or ("a number of patients" if whole else "a length of time")
    remedy = f"Give a {'whole ' * whole}number, 0 or more."
    found = [values.number(cell, decimal) for cell in column.distinct]
    usual = max((n for n in found if n is not None and n not in _CODES), default=np.inf)
    results, reasons = [], {}
    for place, (cell, number) in enumerate(zip(column.distinct, found, strict=True)):
        if number is None:
            text = values.text(cell).lower()
            number = 0.0 if text in values.DASHES or text in ("none", "nil") else np.nan
            if values.number(cell, ".") is not None:
                reasons[place] = (
                    f"{values.shown(cell)} could have a decimal mark or a thousands mark. "
                    "Write it without a thousands mark, or with fewer decimals."
                )
            elif text not in values.MISSING and text != "nil":
                reasons[place] = complaint(cell, wanted, remedy)
        elif (number < 0 and not signed) or (whole and not number.is_integer()):
            reasons[place] = complaint(cell, wanted, remedy)
        elif abs(number) > checks.MOST_PATIENTS:
            reasons[place] = complaint(cell, wanted, f"The most is {checks.MOST_PATIENTS:,}.")
        elif whole and number in _CODES and number > 10 * max(usual, 1):
            reasons[place] = (
                f"{values.shown(cell)} looks like a missing-value code. Give the count."
            )
        results.append(0.0 if place in reasons else number)
    if reasons:
        bad = np.isin(column.codes, list(reasons))
        table.refuse(bad, column, lambda row: reasons[int(column.codes[row])])
    return column.spread(results, float)


def is_nameless(name: str) -> bool:
    """Whether text names nothing. "NA" and "None" may be real ids, as North America is."""
    return _NO_CENTRE.fullmatch(name) is not None


def centre_ids(table: Table, column: Column) -> tuple[list[str], Ints]:
    """The centres in order of appearance, and each row's place among them (-1 for none)."""
    # Spellings of one centre are few, so this bounds the work on a column of the wrong thing.
    limits.centres(len(column.distinct) // 4, table.sheet.name)
    places: dict[str, int] = {}
    spellings: list[list[str]] = []
    codes = []
    for cell in column.distinct:
        name = values.text(cell)
        if is_nameless(name) or values.is_error(cell):
            codes.append(-1)
            continue
        codes.append(places.setdefault(values.key(name), len(places)))
        if codes[-1] == len(spellings):
            spellings.append([])
        spelling = cell if isinstance(cell, str) else name
        if spelling not in spellings[codes[-1]]:
            spellings[codes[-1]].append(spelling)
    limits.centres(len(places), table.sheet.name)
    table.refuse(
        column.each(values.is_error), column, lambda row: complaint(column[row], "a centre", "")
    )
    note_spellings(table, [each for each in spellings if len(each) > 1])
    return [values.text(each[0]) for each in spellings], column.spread(codes, np.int64)


def note_spellings(table: Table, groups: Sequence[Sequence[str]]) -> None:
    """Say which spellings were taken for one centre."""
    if groups:
        same = listing((" = ".join(f'"{name}"' for name in group) for group in groups), most=5)
        table.findings.note(f"Ids that differ only in case or spaces are one centre: {same}.")
