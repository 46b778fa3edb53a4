"""monitoring.xlsx: the outlook and the adjusted forecast in native formulas."""

from __future__ import annotations

from recruitxl.errors import InputError
from recruitxl.excel.workbooks.kit import about
from recruitxl.excel.workbooks.kit.front import mark_faulty_rows
from recruitxl.excel.workbooks.kit.pages import Draft
from recruitxl.excel.workbooks.kit.workings import Workings
from recruitxl.excel.workbooks.monitoring import (
    centres,
    log_rows,
    months,
    patients,
    sheets,
    targets,
)
from recruitxl.excel.workbooks.monitoring.about import SECTIONS
from recruitxl.excel.workbooks.monitoring.contents import Contents
from recruitxl.excel.workbooks.monitoring.pack import forecast
from recruitxl.excel.workbooks.monitoring.workings import (
    adjusted,
    changes,
    chart,
    checks,
    counts,
    fit,
    grid,
    listed,
    log,
    notes,
    outlook,
    progress,
    question,
    rates,
    tracker,
)


def fill(draft: Draft, contents: Contents | None) -> None:
    """Lay out the workbook, empty or with a user's contents."""
    _check_room(contents or Contents())
    pages = sheets.write(draft, contents, SECTIONS)
    mark_faulty_rows(pages["Centres"], centres.TABLE, centres.MOST + 1)
    sheet = Workings(draft, about.WORKINGS, sections=26 + sheets.SECTIONS)
    for part in (question, checks, outlook, changes, progress, fit, adjusted):
        part.write(sheet)
    sheets.workings(sheet, notes.write(sheet))
    chart.write(sheet)
    tracker.months(sheet)
    log.write(sheet)
    progress.read_targets(sheet)
    grid.write(sheet)
    typed = listed.write(sheet)
    counted = counts.write(sheet, typed)
    rates.write(sheet, counted)
    tracker.centres(sheet, typed, counted)
    log_rows.write(draft)
    forecast.add_chart(pages["Forecast"])


def _check_room(data: Contents) -> None:
    named = {name for name, _ in data.patients}
    for size, most, noun in (
        (max(len(data.centres), len(data.grid.rows), len(named)), centres.MOST, "centres"),
        (len(data.patients), patients.MOST, "patients"),
        (len(data.grid.months), months.MOST, "months"),
        (len(data.targets), targets.MOST, "targets"),
    ):
        if size > most:
            raise InputError(
                f"This trial has {size:,} {noun}, and the template monitoring holds {most:,}. Use "
                "the template monitoring_functions."
            )
