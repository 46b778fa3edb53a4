"""What the self-test calculates, and what Python says that each cell should hold."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any

import openpyxl
import xlsxwriter
from xlsxwriter.utility import xl_range_abs, xl_rowcol_to_cell

from recruitxl.analysis import planning
from recruitxl.analysis.progress import progress
from recruitxl.excel import examples
from recruitxl.excel.calling.function import Value, numbered
from recruitxl.excel.functions import FUNCTIONS
from recruitxl.excel.workbooks import calc, templates
from recruitxl.excel.workbooks.monitoring import contents
from recruitxl.excel.workbooks.planning import inputs
from recruitxl.model.fitting import METHOD, OUTLOOK, Model, fit
from recruitxl.reading import load

_ENDS = ("Low", "Median", "High")


def functions(path: Path, date1904: bool) -> dict[str, list[list[Value]]]:
    """Write each function's example on a sheet of its own. Gives the cells due at each place."""
    options = {"default_date_format": "yyyy-mm-dd", "date_1904": date1904}
    places, due = {}, {}
    with xlsxwriter.Workbook(path, options) as book:
        for argument, value in examples.values().items():
            sheet = book.add_worksheet(f"the_{argument}")
            rows = value if isinstance(value, list) else [value]
            for down, row in enumerate(rows):
                row = row if isinstance(row, tuple) else [row]
                sheet.write_row(down, 0, row)
            places[argument] = f"{sheet.name}!{xl_range_abs(0, 0, len(rows) - 1, len(row) - 1)}"
        for name, function in FUNCTIONS.items():
            given = examples.arguments(function)
            cells = numbered(function(**given), date1904)
            typed = ",".join(places[a.name] if a.name in given else "" for a in function.arguments)
            area = f"A1:{xl_rowcol_to_cell(len(cells) - 1, len(cells[0]) - 1)}"
            book.add_worksheet(name).write_array_formula(area, f"={name}({typed.rstrip(',')})")
            due[f"{name}!{area}"] = cells
    return due


def template(name: str, path: Path) -> dict[str, Any]:
    """Write a template on its example. Gives the value due in each named answer that it has."""
    path.write_bytes(templates.build(name, None if name == "planning" else contents.example()))
    book = openpyxl.load_workbook(path)

    def typed(cell: str) -> Any:
        if name == "planning" and cell not in inputs.USUAL:
            cell = inputs.of_example(cell)
        [(sheet, place)] = book.defined_names[cell].destinations
        return book[sheet][place].value

    by, target, level = typed("Deadline").date(), typed("Target"), typed("Level")
    due: dict[str, Any] = {"Status": "OK"}
    if name == "planning":
        usual, outlook = _plans(book["Example"], typed)
    else:
        trial = load(path)
        usual, outlook = fit(trial, trial.source.method or METHOD), fit(trial, OUTLOOK)
        so_far = progress(outlook, target=target, by=by)
        due |= {"Alpha": usual.alpha, "Beta": usual.beta, "Target_To_Date": so_far.target_to_date}
        due |= {"Required_Rate": so_far.required_rate, "Recent_Rate": so_far.recent_rate}
    for prefix, model in (("", usual), ("Outlook_", outlook)):
        total, wait = model.total_by(by), model.time_to(target)
        (low, high), (early, late) = total.interval(level), wait.date_interval(level)
        days = (early, wait.median_date, late)
        for end, count, day in zip(_ENDS, (low, total.median, high), days, strict=True):
            due[f"{prefix}Total_{end}"] = count
            due[f"{prefix}Date_{end}"] = calc.serial(day) if day else "never"
        due[f"{prefix}Chance"] = model.chance(target, by)
    return {key: v for key, v in due.items() if key in book.defined_names and v is not None}


def _plans(openings: Any, typed: Callable[[str], Any]) -> tuple[Model, Model]:
    days: list[date] = []
    for _, number, first, last in openings.iter_rows(min_row=2, max_col=4, values_only=True):
        if first:
            days += planning.evenly(number or 1, first.date(), (last or first).date())
    low, high, spread = map(typed, ("Rate_Low", "Rate_High", "Spread"))
    prior = planning.Prior.assume(typed("Mean_Rate"), low=low, high=high, spread=spread)
    late, sd, never = map(typed, ("Delay_Mean", "Delay_SD", "Never_Open"))
    delay = planning.Delay(late or 0, sd=sd, never=never or 0)
    usual = planning.plan(days, prior, delay=delay)
    return usual, planning.plan(days, prior, delay=delay, method=OUTLOOK)
