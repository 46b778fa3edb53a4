"""The sheet What if: the outlook with changes, beside the trial as it stands.

Workings supplies `w_extra_from` (a date) and `w_extra_pace` (centres a month, or "" for all at
once). While `w_if_go` is 1, it gives each outlook result in `_LINES` again with `_if` after its
name, for the changes `w_if_centres`, `w_if_factor` and `w_if_deadline` of this module.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from recruitxl.analysis.planning.needed import MOST
from recruitxl.analysis.planning.scenarios import FACTORS
from recruitxl.excel.workbooks.kit import phrases
from recruitxl.excel.workbooks.kit.front import highlight, mark_far, shown
from recruitxl.excel.workbooks.kit.pages import Draft, Formula
from recruitxl.excel.workbooks.kit.phrases import say
from recruitxl.excel.workbooks.kit.workings import Workings, first, only
from recruitxl.excel.workbooks.monitoring.pack import look
from recruitxl.excel.workbooks.monitoring.workings import question

# Each result's label, its style, and the defined name of its what-if.
_LINES = {
    "chance": ('"Chance of the target in time"', "whole_chance bold", "What_If_Chance"),
    "date_median": ('"Date of the target"', "date bold", "What_If_Date"),
    "date_low": ('"Early end of the "&w_band_words', "date", ""),
    "date_high": ('"Late end"', "date", ""),
    "date_safe": ('"Safe date"', "date", ""),
    "total_median": ('"Patients by the deadline"', "count bold", ""),
    "total_low": ('"Low end of the "&w_band_words', "count", ""),
    "total_high": ('"High end"', "count", ""),
}
_BESIDE = {
    "What_If_Centres": '"Like the average centre so far."',
    "Extra_From": 'IF(w_ok,"In use here and on Forecast: "&' + phrases.day("w_extra_from") + ',"")',
    "Extra_Pace": only(
        "w_ok", '"In use: "&IF(w_extra_pace="","all at once",w_extra_pace&" a month")'
    ),
    "What_If_Rate": '"For 20% faster from the census on, 1.2."',
    "What_If_Deadline": '"The plan and its target to date stay put."',
}
FIRST_ROW = 14


def write(draft: Draft, values: Mapping[str, Any]) -> None:
    """The sheet, with these values in its inputs."""
    page = look.new_page(draft, "What if", [36, 18, 18, 22], "What if?")
    page.section("B3:E3", "Try any of these: they change neither the data nor the plan")
    centres, *others = question.WHAT_IF
    for row, field in enumerate((centres, *question.EXTRA, *others), 4):
        page.put(f"B{row}", field.label, "ruled")
        field.put(page, f"C{row}", values[field.name])
        page.put(f"D{row}:E{row}", Formula(_BESIDE[field.name]), "note indent shrink")
        page.height(row, 20)
    page.put("B10:E10", Formula("w_if_words"), "answer")
    page.height(10, 58)
    highlight(page, "B10:E10", 'w_if_problem<>""')
    headings = ["The outlook", "As it stands", "What if", "Change"]
    page.table(f"B{FIRST_ROW - 2}", headings, [], ["left", "", "", ""])
    deadlines = ["Deadline", shown("w_typed_deadline"), Formula("w_if_deadline"), None]
    page.row(f"B{FIRST_ROW - 1}", deadlines, ["ruled", *["ruled right date"] * 3])
    page.height(FIRST_ROW - 1, 20)
    for row, (key, (label, style, name)) in enumerate(_LINES.items(), FIRST_ROW):
        kind, looks = key.partition("_")[0], f"ruled right shrink {style}"
        page.put(f"B{row}", Formula(label), "ruled" + " indent" * key.endswith(("low", "high")))
        page.put(f"C{row}", shown(f"w_outlook_{key}"), looks)
        page.put(f"D{row}", Formula(only("w_if_go", f"w_outlook_{key}_if")), looks, name=name)
        change = f"D{row}-C{row}"
        if kind == "chance":
            change = f"ROUND(100*D{row},0)-ROUND(100*C{row},0)"
        formula = only(f"COUNT(C{row}:D{row})=2", change)
        page.put(f"E{row}", Formula(formula), f"ruled right {kind}_change")
        page.height(row, 20)
    mark_far(page, f"C{FIRST_ROW + 1}:D{FIRST_ROW + 4}")
    look.finish(page, FIRST_ROW + len(_LINES) - 1)


def workings(sheet: Workings) -> None:
    """A section that checks the changes, and gives `w_if_go` and the sentence."""
    sheet.section("What if: the changes", "A slip here blanks the what-if, and nothing else.")
    centres, factor, deadline = (f"w_typed_{field.name.lower()}" for field in question.WHAT_IF)
    least, most = FACTORS
    faults = (
        (
            centres,
            phrases.not_whole(centres, 0, MOST),
            f"Extra centres must be a whole number from 0 to {MOST:,}, or blank.",
        ),
        (
            factor,
            f"IF(ISNUMBER({factor}),OR({factor}<{least},{factor}>{most}),TRUE)",
            f"The rate must be multiplied by {least} to {most}. For 20% faster, enter 1.2.",
        ),
        (
            deadline,
            f"IF({phrases.not_date(deadline)},TRUE,{deadline}<N(w_census))",
            "The other deadline must be a date, and not before the census.",
        ),
    )
    problem = first(*((f'IF({cell}="",FALSE,{test})', f'"{text}"') for cell, test, text in faults))
    sheet.message("w_if_problem", "Fault in the what-if", problem)
    sheet.flag("w_if_go", "the what-if can be shown", 'AND(w_ok,w_if_problem="")')
    for name, label, formula, style in (
        ("w_if_centres", "Extra centres", f"N({centres})", ""),
        ("w_if_factor", "Rate factor", f'IF({factor}="",1,{factor})', ""),
        ("w_if_deadline", "Deadline", f'IF({deadline}="",w_typed_deadline,{deadline})', "date"),
    ):
        sheet.value(name, label, formula, "w_if_go", style)
    changes = (
        only(
            "w_if_centres>0",
            say(
                ", {n} opening {how}",
                n=phrases.count("w_if_centres", "extra centre"),
                how="w_opening_words",
            ),
        ),
        only("w_if_factor<>1", '", every rate × "&w_if_factor'),
        only(f'{deadline}<>""', say(", the deadline on {day}", day=phrases.day(deadline))),
    )
    sheet.message("w_if_changes", "The changes", only("w_if_go", f"MID({'&'.join(changes)},3,255)"))
    outcome = first(
        (
            "ISNUMBER(w_outlook_chance_if)",
            say("the chance of the target in time is {p}", p=phrases.chance("w_outlook_chance_if")),
        ),
        (
            "ISNUMBER(w_target)",
            say("the target's date is {day}", day=phrases.day("w_outlook_date_median_if")),
        ),
        otherwise=say("expect {n} in all", n=phrases.count("w_outlook_total_median_if", "patient")),
    )
    words = first(
        ("w_ok=0", '"No forecast yet: see Data check on Forecast."'),
        ('w_if_problem<>""', "w_if_problem"),
        ('w_if_changes=""', '"Nothing is changed yet, so the two columns are the same."'),
        otherwise=say("With {changes}: {outcome}.", changes="w_if_changes", outcome=outcome),
    )
    sheet.message("w_if_words", "The what-if in words", words)
