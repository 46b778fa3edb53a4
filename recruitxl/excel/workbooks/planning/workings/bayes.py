"""The plan's answers if rates stay steady: those of the method bayes."""

from __future__ import annotations

from recruitxl.excel.workbooks.kit import search
from recruitxl.excel.workbooks.kit.workings import Workings
from recruitxl.excel.workbooks.planning.workings import extra, model
from recruitxl.excel.workbooks.planning.workings.model import MOMENTS

_COUNT_HALVINGS = 22
_CHANCES = {"low": "w_tail", "median": "0.5", "high": "(1-w_tail)"}
_CHANCE = f"MAX(1-{model.cdf('w_target-1', {key: f'{{{key}}}' for key in MOMENTS})},0)"


def write(sheet: Workings) -> None:
    """A section that gives the answers, the extra centres and `w_searched`."""
    sheet.section(
        "Steady rates",
        "At each point of the grid, the patients are negative binomial with mean μA and size "
        "A²/(c²B + S), and the cdf is their weighted sum. A total is the least count, and a date "
        "the first day, that reaches its probability.",
    )
    table = sheet.table(**search.SEARCH_COLUMNS, **MOMENTS, chance="chance")
    own = "(w_place<=w_centres)*"
    cells = model.moments("{tried}", own) | {"chance": _CHANCE}
    deadline = table.add("At the deadline", when="w_go", tried="w_horizon", **cells)
    answers = {"w_chance": ("Chance of the target in time", deadline["chance"], "")}
    for end, p in _CHANCES.items():
        tries, ends = (
            search.at_each_try(chance=model.cdf("{tried}", deadline)),
            model.bounds(p, deadline),
        )
        label, reached = f"Patients, {end}", f"{{chance^}}>={p}"
        result = search.halve(table, label, "w_go", ends, _COUNT_HALVINGS, tries, reached)
        answers[f"w_total_{end}"] = (label, search.ended(result, result["enough"]), "count")
    for end, p in _CHANCES.items():
        days = search.halve(
            table,
            f"Days, {end}",
            "w_go",
            ("0", "w_last_day+1"),
            search.DAY_HALVINGS,
            search.at_each_try(**cells),
            f"{{chance^}}>={p}",
            likely=search.LIKELY_DAYS,
        )["enough"]
        answers[f"w_date_{end}"] = (f"Date, {end}", search.date_after(days), "date")
    for name, (label, formula, style) in answers.items():
        sheet.value(name, label, formula, "w_go", style)
    cells = model.moments("w_horizon", extra.WITH_TRIED) | {"chance": _CHANCE}
    names = [*answers, *extra.needed(sheet, "w_", MOMENTS, cells)]
    sheet.flag("w_searched", "every search ended", f"AND(w_go,{search.all_ended(names)})")
