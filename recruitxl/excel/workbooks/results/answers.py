"""The sheet Forecast: the outlook and its chart, and then the other methods."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from recruitxl import words
from recruitxl.analysis.forecast import Forecast
from recruitxl.excel.workbooks.kit.pages import Page
from recruitxl.excel.workbooks.results.times import label_of, methods, said, when
from recruitxl.report.forecast import text as forecast_text

WIDTHS = [2, 34, *[16] * 5, 2]
_CHART_ROWS = 20


def write(page: Page, forecast: Forecast, chart: Any) -> None:
    """The whole sheet, which prints on one page."""
    outlook, trial = forecast.outlook, forecast.model.trial
    page.put("B1:G1", "Recruitment forecast", "title")
    page.height(1, 38)
    census = "the census" if trial.census is None else words.day(trial.census)
    page.put(
        "B2:G2",
        f"{words.count(trial.total, 'patient')} at {words.count(len(trial), 'centre')} by {census}",
        "note",
    )
    page.paragraph("B3:G3", " ".join(forecast_text.answer(forecast)), "answer")
    page.section("B4:G4", "The outlook")
    row = _outlook(page, 5, outlook)
    for text in (
        forecast_text.unlisted(outlook.model, remedy=False),
        forecast_text.if_steady(forecast),
    ):
        if text:
            page.paragraph(f"B{row}:G{row}", text, "ruled")
            row += 1
    row = listed(page, row, "Warnings", list(outlook.warnings))
    upright = " (the dotted upright line is the deadline)" if trial.census and outlook.total else ""
    page.section(f"B{row}:G{row}", f"Patients over time{upright}")
    options = {"y_offset": 4, "description": "Fan chart of the total number of patients"}
    page.sheet.insert_chart(f"B{row + 1}", chart, options)
    row = _methods(page, row + _CHART_ROWS + 1, forecast)
    others = forecast_text.other_warnings(forecast)
    row = listed(page, row, "Warnings about the other methods", others)
    page.sheet.print_area(0, 0, row - 2, len(WIDTHS) - 1)
    page.sheet.fit_to_pages(1, 1)


def _times(forecast: Forecast) -> list[Any]:
    """The early, median and late time of the target, with one that is remote in words."""
    assert forecast.time is not None
    trial = forecast.model.trial
    return [
        words.REMOTE if (day := when(trial, days)) != "never" and words.is_remote(days) else day
        for days in forecast.time[1:4]
    ]


def _unit(forecast: Forecast) -> str:
    return "shrink date" if forecast.model.trial.census else "shrink hundredths"


def _outlook(page: Page, row: int, outlook: Forecast) -> int:
    trial, likely = outlook.model.trial, outlook.likely
    wide, narrow = (words.level(one.level) for one in (outlook, likely))
    headings = ["", f"{wide} low", f"{narrow} low", "Median", f"{narrow} high", f"{wide} high"]
    row = page.table(f"B{row}", headings, [], ["left", *[""] * 5])
    lines: list[tuple[str, Sequence[Any], Sequence[Any], str]] = []
    if outlook.horizon is not None and outlook.total and likely.total:
        label = f"Patients by {said(trial, outlook.horizon)}"
        lines.append((label, outlook.total[1:], likely.total[1:], "count"))
    if outlook.target is not None:
        label = f"Target of {outlook.target:,} reached"
        lines.append((label, _times(outlook), _times(likely), _unit(outlook)))
    if outlook.chance is not None:
        lines.append(
            ("Chance of it by the deadline", [None, outlook.chance, None], [None] * 3, "chance")
        )
    for label, (low, median, high), (lower, _, upper), style in lines:
        looks = [f"ruled right {style}{' bold' * (place == 2)}" for place in range(5)]
        page.row(f"B{row}", [label, low, lower, median, upper, high], ["ruled shrink", *looks])
        page.height(row, 19)
        row += 1
    return row


def _methods(page: Page, row: int, forecast: Forecast) -> int:
    trial, shown = forecast.model.trial, methods(forecast)
    level = words.level(forecast.level)
    page.section(f"B{row}:G{row}", "For the statistician")
    ends, row = [f"{level} low", "Median", f"{level} high"], row + 1
    if forecast.horizon is not None:
        totals = [[label_of(name), *one.total[1:]] for name, one in shown.items() if one.total]
        heading = f"Patients by {said(trial, forecast.horizon)}"
        row = page.table(f"B{row}", [heading, *ends], totals, ["left", *["count"] * 3])
    if forecast.target is not None:
        headings = [f"Target of {forecast.target:,} reached", *ends]
        headings += [] if forecast.chance is None else ["Chance in time"]
        times = [
            [label_of(name), *_times(one), one.chance][: len(headings)]
            for name, one in shown.items()
        ]
        row = page.table(f"B{row}", headings, times, ["left", *[_unit(forecast)] * 3, "chance"])
    page.paragraph(f"B{row}:G{row}", forecast_text.legend(forecast), "note")
    return row + 1


def listed(page: Page, row: int, title: str, texts: Sequence[str], right: str = "G") -> int:
    """Sentences under a title, from column B to `right`. Gives the next free row."""
    if not texts:
        return row
    page.section(f"B{row}:{right}{row}", title)
    for step, text in enumerate(texts, 1):
        page.paragraph(f"B{row + step}:{right}{row + step}", text, "ruled")
    return row + len(texts) + 1
