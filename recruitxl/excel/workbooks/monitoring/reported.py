"""The sheet Reported: this census's row, and the log of rows that the front compares with.

Nothing that gives the row may read the log, or a formula would lead back to itself.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from recruitxl.excel.workbooks.kit import phrases
from recruitxl.excel.workbooks.kit.pages import Draft, Formula, Page
from recruitxl.excel.workbooks.kit.phrases import say
from recruitxl.excel.workbooks.kit.table_checks import filled
from recruitxl.excel.workbooks.kit.workings import Workings, first, only
from recruitxl.reading.shapes.side_files.record import HEADINGS
from recruitxl.reading.shapes.template.format_3 import FIRST_REPORTED_ROW

_LAST_ROW = 2000
_OWN_ROW = FIRST_REPORTED_ROW - 2
# What goes under each heading, and its style.
_COLUMNS = {
    "census": ("w_census", "date"),
    "recruited": ("w_recruited", "count"),
    "target": ("w_target", "count"),
    "deadline": ("w_typed_deadline", "date"),
    "median": ("w_outlook_date_median", "date"),
    "early": ("w_outlook_date_low", "date"),
    "late": ("w_outlook_date_high", "date"),
    "chance": ("w_outlook_chance", "whole_chance"),
}


def _log(key: str) -> str:
    """A column of the log. It starts at the title above, so that it takes in an inserted row."""
    letter = xl_col_to_name(list(_COLUMNS).index(key))
    return f"Reported!${letter}${FIRST_REPORTED_ROW - 1}:${letter}${_LAST_ROW}"


def write(draft: Draft, rows: Sequence[Sequence[Any]]) -> Page:
    """The sheet, with these rows in its log."""
    page = draft.page("Reported", [14] * len(_COLUMNS))
    looks = [f"input right {style}" for _, style in _COLUMNS.values()]
    for place, look in enumerate(looks):
        page.sheet.set_column(place, place, 14, draft.format(look))
    page.put("A1:H1", "What was reported", "title")
    page.height(1, 38)
    page.put("A2:H2", Formula("w_to_record"), "wrap")
    page.height(2, 36)
    page.row(f"A{_OWN_ROW - 1}", HEADINGS, "heading right")
    for place, (source, style) in enumerate(_COLUMNS.values()):
        # A plain paste would bring the formula, and the record would follow the data.
        value = first((f"ROW()>{_OWN_ROW}", '"Paste values"'), ("AND(w_ok,w_example=0)", source))
        page.put(f"{xl_col_to_name(place)}{_OWN_ROW}", Formula(value), f"result right {style}")
    page.section(f"A{_OWN_ROW + 1}:H{_OWN_ROW + 1}", "The log, with a row for each report")
    for row, values in enumerate(rows, FIRST_REPORTED_ROW):
        page.row(f"A{row}", values, looks)
    page.sheet.freeze_panes(FIRST_REPORTED_ROW - 1, 0)
    return page


def workings(sheet: Workings) -> None:
    """A section that gives `w_since_words` and `w_to_record`."""
    sheet.section(
        "Since the last report",
        "The last report is the row of Reported with the latest census before this one, or the "
        "lowest such row.",
    )
    days, own = _log("census"), "AND(w_ok,w_example=0)"
    whole = f'COUNTIFS({days},">0",{_log("recruited")},">=0")'
    unread = f"MAX({filled(days)}-1,{filled(_log('recruited'))})-{whole}"
    sheet.value("w_unread_reports", "Rows with no census or no count", unread, own)
    earlier = f'COUNTIF({days},"<"&w_census)'
    sheet.value("w_reports", "Reports before this census", earlier, "w_unread_reports=0")
    known = "IF(ISNUMBER(w_reports),w_reports>0,FALSE)"
    row = f"SUMPRODUCT(MAX(({days}=SMALL({days},w_reports))*ROW({days})))-ROW(INDEX({days},1))+1"
    sheet.value("w_last_report", "The last one's place in the log", f"IFERROR({row},1)", known)
    for key in ("census", "recruited", "target", "deadline", "median", "chance"):
        cell = phrases.typed(f"INDEX({_log(key)},w_last_report)")
        sheet.value(f"w_then_{key}", f"Then: {key}", cell, known, _COLUMNS[key][1])
    since = first(
        (
            "N(w_unread_reports)>0",
            '"A row of Reported lacks its census or its count, so there is no comparison with '
            'last time. Mend or clear it, and always paste as values."',
        ),
        (known, _since()),
    )
    sheet.message("w_since_words", "Since last time", since)
    advice = first(
        (f"NOT({own})", '"Once Forecast has answers for your trial, they show in the blue row."'),
        (f"COUNTIF({days},w_census)>0", '"This census is in the log."'),
        otherwise='"When you report this census, copy the blue row. Select column A of the first '
        'empty yellow row, and choose Paste Special, Values. Forecast then compares with it."',
    )
    sheet.message("w_to_record", "What Reported says", advice)


def _since() -> str:
    gained, moved = "(w_recruited-w_then_recruited)", "(w_outlook_date_median-w_then_median)"
    patients = say(
        "{n} {side} patient{s}",
        n=phrases.number(f"ABS({gained})"),
        side=f'IF({gained}<0,"fewer","more")',
        s=only(f"ABS({gained})<>1", '"s"'),
    )
    then = phrases.day("w_then_median")
    date = first(
        ('w_then_median=""', '""'),
        ("COUNT(w_outlook_date_median,w_then_median)<2", say("; the date was {d}", d=then)),
        (f"{moved}=0", '"; the date has not moved"'),
        otherwise=say(
            "; the date has moved {n} {side}, from {d}",
            n=phrases.count(f"ABS({moved})", "day"),
            side=f'IF({moved}>0,"later","earlier")',
            d=then,
        ),
    )
    chance = first(
        (
            "w_then_deadline<>w_typed_deadline",
            only(
                'w_then_deadline<>""',
                say("; the deadline was then {d}", d=phrases.day("w_then_deadline")),
            ),
        ),
        ("ISNUMBER(w_then_chance)", say("; the chance was {p}", p=phrases.chance("w_then_chance"))),
    )
    other = only(
        "ISNUMBER(w_then_target)",
        say("; the target was then {n}", n=phrases.number("w_then_target")),
    )
    return say(
        "Since the report of {day}: {patients}{rest}.",
        day=phrases.day("w_then_census"),
        patients=patients,
        rest=first(
            ("w_then_target<>w_target", other),
            ("w_recruited<N(w_target)", f"{date}&{chance}"),
        ),
    )
