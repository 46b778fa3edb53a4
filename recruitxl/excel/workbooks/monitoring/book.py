"""monitoring.xlsx: the outlook and the adjusted forecast in native formulas."""

from __future__ import annotations

from recruitxl.errors import InputError
from recruitxl.excel.workbooks.kit import about, front
from recruitxl.excel.workbooks.kit.entry import Computed, beside
from recruitxl.excel.workbooks.kit.pages import Draft
from recruitxl.excel.workbooks.kit.workings import Workings
from recruitxl.excel.workbooks.monitoring import (
    centres,
    example,
    log_rows,
    months,
    patients,
    targets,
)
from recruitxl.excel.workbooks.monitoring.about import SECTIONS
from recruitxl.excel.workbooks.monitoring.contents import Contents
from recruitxl.excel.workbooks.monitoring.pack import adjusted as statistics
from recruitxl.excel.workbooks.monitoring.pack import forecast, sentences
from recruitxl.excel.workbooks.monitoring.workings import (
    adjusted,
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
)

_BESIDE_EACH_CENTRE = (
    Computed("Patients counted", "count", 12, beside("w_total_shown")),
    Computed("Steady rate, patients a month", "hundredths", 16, beside("w_monthly_rate")),
    Computed("Further by the deadline, at that rate", "tenths", 20, beside("w_further")),
    Computed("Check", "warning bold indent shrink", 70, beside(centres.TABLE.name("problem"))),
)


def fill(draft: Draft, contents: Contents | None) -> None:
    """Lay out the workbook, empty or with a user's contents."""
    data = contents or Contents()
    _check_room(data)
    page = front.new_page(draft)
    patients.write(draft, data.patients)
    months.write(draft, data.grid)
    centres.write(draft, data.centres, _BESIDE_EACH_CENTRE, centres.MOST)
    targets.write(draft, data.targets)
    about.write(draft, SECTIONS)
    statistics.write(draft.page("Statistics", statistics.WIDTHS))
    example.write(draft)
    sheet = Workings(draft, about.WORKINGS, sections=22)
    question.write(sheet)
    checks.write(sheet)
    outlook.write(sheet)
    progress.write(sheet)
    fit.write(sheet)
    adjusted.write(sheet)
    answer = sentences.write(sheet, more="w_more")
    notes.write(sheet)
    chart.write(sheet)
    log.write(sheet)
    progress.read_targets(sheet)
    grid.write(sheet)
    rates.write(sheet, counts.write(sheet, listed.write(sheet)))
    log_rows.write(draft)
    forecast.write(page, contents, answer)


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
