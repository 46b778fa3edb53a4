"""The sheet Milestones, whose first two columns are those of Targets in monitoring.xlsx."""

from __future__ import annotations

from xlsxwriter.utility import xl_col_to_name

from recruitxl.excel.workbooks.kit import phrases
from recruitxl.excel.workbooks.kit.law import Law
from recruitxl.excel.workbooks.kit.pages import RULE, Draft, Formula
from recruitxl.excel.workbooks.kit.workings import Workings, first, only
from recruitxl.words import TEN_YEARS

# Ten years touch this many calendar months. The first `_PRINTED` fill one page.
MOST, _PRINTED = 121, 60
FIRST_ROW = 5
COLUMNS = {
    "date": ("Date", "date left"),
    "target": ("Target", "count bold"),
    "in_month": ("In the month", "count"),
    "in_quarter": ("In the quarter", "count"),
    "centres_open": ("Centres open", "count"),
    "forecast": ("Forecast (median)", "count"),
    "chance": ("Chance of meeting it", "chance"),
}
_EXPLANATION = (
    '"Target is the running total to promise. It follows the openings and their delays, and ends '
    'at your target on the deadline. "&"When the trial starts, copy Date and Target into the sheet '
    'Targets of monitoring.xlsx, with Paste Special, Values."'
)


def page(draft: Draft) -> None:
    """The sheet, which only shows what Workings has found."""
    own = draft.page("Milestones", [15, *[14] * (len(COLUMNS) - 1)])
    own.put("A1:G1", "Milestones by month and quarter", "title")
    own.height(1, 38)
    own.put("A2:G2", Formula("w_milestone_words"), "wrap top")
    own.height(2, 62)
    own.height(3, 4)
    headings, styles = zip(*COLUMNS.values(), strict=True)
    own.table("A4", headings, [], styles)
    for place in range(MOST):
        own.height(FIRST_ROW + place, 14)
        for column, (key, style) in enumerate(zip(COLUMNS, styles, strict=True)):
            shown = Formula(only("w_ok", f"INDEX(w_milestone_{key},{place + 1})"))
            own.put(f"{xl_col_to_name(column)}{FIRST_ROW + place}", shown, f"right {style}")
    ruled = draft.book.add_format({"bottom": 1, "bottom_color": RULE})
    quarter = {"type": "formula", "criteria": f"=ISNUMBER($D{FIRST_ROW})", "format": ruled}
    own.sheet.conditional_format(f"A{FIRST_ROW}:G{FIRST_ROW + MOST - 1}", quarter)
    own.sheet.freeze_panes(FIRST_ROW - 1, 0)
    own.sheet.print_area(0, 0, FIRST_ROW + _PRINTED - 2, len(COLUMNS) - 1)
    own.sheet.fit_to_pages(1, 1)
    own.protect()


def workings(sheet: Workings, law: Law) -> None:
    """A section that gives a column `w_milestone_` for each of `COLUMNS`."""
    sheet.section(
        "The milestones",
        "Each is the target times the share of the deadline's median that is due by then.",
    )
    end = sheet.table(at="At | left", **law.columns).add(
        "The deadline", when="w_go", **law.median("w_horizon")
    )
    months = phrases.months_between("w_first_opening", "w_census+w_horizon")
    count = f"IF(AND(w_horizon<={TEN_YEARS},{end['M']}>0),{months}+1,0)"
    sheet.value("w_milestones", "Months up to the deadline", count, "w_go")
    more = only(f"w_milestones>{_PRINTED}", f'" Only the first {_PRINTED} months print."')
    words = first(
        ("w_ok=0", '"No milestones yet: the sheet Plan says what to mend."'),
        (f"w_horizon>{TEN_YEARS}", '"Milestones cover at most ten years."'),
        ("w_milestones=0", '"No centre recruits before the deadline."'),
        otherwise=only("w_example", '"Simulated example. "') + f"&{_EXPLANATION}&{more}",
    )
    sheet.message("w_milestone_words", "Above the milestones", words)
    shown = {key: " | ".join(column) for key, column in COLUMNS.items()}
    table = sheet.table(month="Month", h="h, days", **law.columns, **shown, base="by last quarter")
    month_end = phrases.month_end("w_first_opening", "{month}-1")
    closes_quarter = "OR({h}=w_horizon,MOD(MONTH({date}),3)=0)"
    # A centre that is due at time h opens on the following day.
    is_open = "LOOKUP({h}-w_due-0.000001,w_late,w_late_p)"
    for month in range(1, MOST + 1):
        last_month, last_quarter = ("{target^}", "{base^}") if month > 1 else ("0", "0")
        table.add(
            month,
            when="{month}<=N(w_milestones)",
            h=f"MIN({month_end}-w_census,w_horizon)",
            **law.median("{h}"),
            date="w_census+{h}",
            target=f"ROUND(ROUND(w_target*{{M}}/{end['M']},6),0)",
            in_month=f"{{target}}-{last_month}",
            in_quarter=only(closes_quarter, f"{{target}}-{last_quarter}"),
            centres_open=f"ROUND(ROUND(SUMPRODUCT((w_place<=w_centres)*{is_open}),6),0)",
            forecast="MAX(-INT(2/3-{M}),0)",
            chance=f"1-{law.at_most('{target}-1', law.own_row)}",
            base=f"IF({closes_quarter},{{target}},{last_quarter})",
        )
    table.name(**{key: f"w_milestone_{key}" for key in COLUMNS})
