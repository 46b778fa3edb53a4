"""The results workbook of `recruitxl forecast --out`: values and a chart, with no formulas."""

from __future__ import annotations

from dataclasses import replace

from recruitxl import files
from recruitxl.answer.results import Results
from recruitxl.excel.workbooks.kit.pages import Draft
from recruitxl.excel.workbooks.results import about, answers, by_month, centres, chart_data, groups


def write(results: Results, path: files.PathLike, *, command: str | None = None) -> None:
    """Write the workbook, whole or not at all. `command` is what the user ran, for the record."""
    forecast = replace(results.forecast, named=results.named)
    draft = Draft("Recruitment forecast")
    front = draft.page("Forecast", answers.WIDTHS)
    by_month.write(draft, forecast)
    widest = min(max(20, *map(len, forecast.model.trial.names)), 100) + 4
    centres.write(draft.page("Centres", [widest, *[14] * 4, 18, 26]), forecast)
    groups.write(draft, forecast)
    about.write(draft.page("About", [2, 30, 75]), forecast, command)
    answers.write(front, forecast, chart_data.write(draft, forecast))
    draft.save(path)
