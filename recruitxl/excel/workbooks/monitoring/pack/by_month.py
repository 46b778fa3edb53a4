"""The sheet By month: planned, actual and forecast patients, each month and as running totals.

Workings supplies a column `w_calendar_` of `MOST` cells for each key of `COLUMNS`, in order of
month. A month is any date in it, and a cell that does not apply is "".
"""

from __future__ import annotations

from xlsxwriter.utility import xl_col_to_name

from recruitxl.excel.workbooks.kit.pages import PALE_BLUE, Draft, Formula
from recruitxl.excel.workbooks.kit.phrases import month_end
from recruitxl.excel.workbooks.kit.workings import Workings, first, only
from recruitxl.excel.workbooks.monitoring.pack import look

MOST = 250
KINDS = ("planned", "actual", "forecast")
COLUMNS = ("month", *KINDS, *(f"{kind}_total" for kind in KINDS))
FIRST_ROW = 6
_PRINTED = 60
# Where the months do not all fit on the page, it keeps at least so many before the census.
_LEAST_PAST = 24


def write(draft: Draft) -> None:
    """The sheet. Column A holds, unseen, the place on Workings of each row's month."""
    page = look.new_page(draft, "By month", [16, *[14] * 6], "The months")
    page.put("B3:H3", Formula(only("w_ok", "w_calendar_words")), "muted wrap top")
    page.height(3, 50)
    page.put("B4", None, "subheading")
    page.put("C4:E4", "Patients in the month", "subheading centre")
    page.put("F4:H4", "Running total at its end", "subheading centre")
    styles = ["left month", *["count"] * 6]
    page.table("B5", ["Month", *[kind.title() for kind in KINDS] * 2], [], styles)
    parting = FIRST_ROW + _PRINTED
    others = only(f"N(w_calendar_rows)>{_PRINTED}", '"The other months"')
    page.put(f"B{parting}:H{parting}", Formula(others), "bold")
    for step in range(MOST):
        row = FIRST_ROW + step + (step >= _PRINTED)
        place = f"IF({step}<N(w_calendar_rows),MOD({step}+w_calendar_skip,w_calendar_rows)+1,0)"
        page.put(f"A{row}", Formula(place), "unseen")
        page.height(row, 13.5)
        for column, (key, style) in enumerate(zip(COLUMNS, styles, strict=True), 1):
            formula = only(f"$A{row}>0", f"INDEX(w_calendar_{key},$A{row})")
            page.put(f"{xl_col_to_name(column)}{row}", Formula(formula), f"right {style}")
    area = f"B{FIRST_ROW}:H{FIRST_ROW + MOST}"
    look.where(page, area, f"$A{FIRST_ROW}=w_calendar_now", bold=True, bg_color=PALE_BLUE)
    look.rule_filled_rows(page, area, f"$A{FIRST_ROW}>0")
    page.sheet.freeze_panes(FIRST_ROW - 1, 0)
    look.finish(page, parting - 1)


def workings(sheet: Workings) -> None:
    """A section that chooses the months for the printed page."""
    sheet.section("The months that print", "Those that do not fit follow them on the sheet.")
    now = f'COUNTIF(w_calendar_month,"<="&{month_end("w_census")})'
    sheet.value("w_calendar_rows", "Months", "COUNT(w_calendar_month)", "w_ok")
    sheet.value("w_calendar_now", "The place of the census's month", f"IF(w_ok,{now},-1)")
    skip = f"MAX(MIN(w_calendar_rows-{_PRINTED},w_calendar_now-{_LEAST_PAST}),0)"
    sheet.value("w_calendar_skip", "Early months that are put last", skip, "w_ok")
    plan = first(
        ("w_has_targets", '"Planned is read off Targets. "'),
        (
            "COUNT(w_calendar_planned)>0",
            '"No plan was given on Targets, so Planned is an even spread of the target over the '
            'days that centres are open. "',
        ),
    )
    forecast = (
        '"Forecast is the outlook\'s median, as if recruitment went on past the target. The "&'
        '"census\'s month is shaded: its forecast is for any days that are left in it."'
    )
    rest = only(f"w_calendar_rows>{_PRINTED}", '" The other months follow, off the page."')
    sheet.message("w_calendar_words", "Above the months", only("w_ok", f"{plan}&{forecast}&{rest}"))
