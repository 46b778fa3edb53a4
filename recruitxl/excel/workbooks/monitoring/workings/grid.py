"""Read and check the sheet Months: its columns, and then its rows."""

from __future__ import annotations

from recruitxl.excel.workbooks.kit import phrases
from recruitxl.excel.workbooks.kit.phrases import month_end, say
from recruitxl.excel.workbooks.kit.table_checks import filled
from recruitxl.excel.workbooks.kit.workings import GAP, Workings, first, only
from recruitxl.excel.workbooks.monitoring import centres
from recruitxl.excel.workbooks.monitoring.months import AREA, HEADINGS, MOST, TABLE
from recruitxl.excel.workbooks.monitoring.workings import listed

_ROW = f"INDEX({AREA},{{row}},0)"
_NAME = f"INDEX({AREA},{{row}},1)"
_COLUMN = f"INDEX({AREA},0,{{column}})"
_HEADING = f"INDEX({AREA},1,{{column}})"
# 1 for each month of a row that has patients. Any text, even empty, is greater than any number.
_WITH_PATIENTS = f"({HEADINGS}<10^6)*({HEADINGS}>0)*({_ROW}>0)*({_ROW}<10^7)"
# The heading of a row's last month with patients, up to the census's.
_COLUMNS_SO_FAR = f"({HEADINGS}<w_census_month+1)*COLUMN({HEADINGS})"
_LATEST = f"INDEX({HEADINGS},1,SUMPRODUCT(MAX({_WITH_PATIENTS}*{_COLUMNS_SO_FAR})))"
# Counts look like running totals after so many steps, with at most one exception in so many.
_STEPS, _EXCEPTION = 8, 12


def _counts(test: str) -> str:
    """A row's patients in the months whose headings pass a test."""
    return f"SUMIF({HEADINGS},{test},{_ROW})"


_COLUMN_PROBLEM = first(
    ('{heading}=""', only("{filled}>0", '"the heading is blank. Give the month."')),
    (
        "ISTEXT({heading})",
        '"the heading is text, not a month. Retype a month, like Jan 2026. Delete any other '
        'column: totals are not needed, and opening dates go on Centres."',
    ),
    (phrases.not_date("{heading}"), '"the heading is not a month. Retype it, like Jan 2026."'),
    ("{column}=2", '""'),
    (
        f'IF({{end^}}="",TRUE,{{end}}<>{month_end("{end^}", "1")})',
        '"this is not the month after the one to its left. Give each month one column, in order."',
    ),
)
_ROW_PROBLEM = first(
    ('AND({name}="",{cells}=0)', '""'),
    *listed.name_faults(TABLE.name("key")),
    (
        f'OR({{cells}}<>COUNTIFS({HEADINGS},">0",{_ROW},">=0"),{{all}}<>INT({{all}}),'
        f"{{all}}>{phrases.MOST_PATIENTS})",
        '"A count is text, negative or not a whole number. Retype it, or clear it."',
    ),
    ("w_listed=0", '""'),
    ('{place}=""', '"This centre is not on Centres. Add it there, or correct its name."'),
    (
        "IF({from}>0,"
        + _counts(f'"<"&({month_end("{from}", "-1")}+1)')
        + "+({from}>w_census)*{total}>0,FALSE)",
        '"It has patients before it opened. Correct the count, or Opened on Centres."',
    ),
    (
        f"IF({{until}}<{listed.NEVER},"
        + _counts(f'">="&({month_end("{until}-1")}+1)')
        + ">0,FALSE)",
        '"It has patients after it closed. Correct the count, or Closed on Centres."',
    ),
)


def problem() -> str:
    """A formula for the first thing that is wrong with Months, or ""."""
    bad = "MATCH(1,w_month_bad,0)"
    everything = f"SUM({AREA})-SUM({HEADINGS})-SUM(INDEX({AREA},0,1))"
    return first(
        ("w_grid=0", '""'),
        (
            "SUM(w_month_bad)>0",
            say(
                "Months, column {column}: {what}",
                column=f'SUBSTITUTE(ADDRESS(1,{bad}+1,4),"1","")',
                what=f"INDEX(w_month_problem,{bad})",
            ),
        ),
        # Such a census would also put patients before their centre's opening.
        (
            "AND(w_census<w_census_month,SUMIF(w_month_end,w_census_month,w_month_total)>0,"
            "w_grid_later>0)",
            say(
                "The census falls inside {month}, whose counts may include later patients. Move "
                "it to a month's last day, or clear the later months.",
                month=phrases.month("w_census"),
            ),
        ),
        TABLE.row_problem(),
        (f"ISERROR({everything})", '"A cell of Months shows an error. Clear it."'),
        (
            f"ABS({everything}-SUM(w_month_total))>0.001",
            f'"Months has more than {MOST} months, which is all that this workbook holds. Use the '
            'template monitoring_functions."',
        ),
        (
            f"ABS({everything}-SUM({TABLE.name('all')}))>0.001",
            f'"Months goes on below row {centres.MOST + 1}, and {listed.TOO_MANY}"',
        ),
        (
            'AND(w_typed_total_so_far="",w_grid_running)',
            '"The counts on Months hardly ever fall, so they look like running totals. Give each '
            "month's own patients. If you have, enter your Total so far on Forecast.\"",
        ),
    )


def write(sheet: Workings) -> None:
    """A section with a row for each column of Months, then for each row."""
    sheet.section(
        "Months, as typed",
        "First one row for each column of Months, and then one for each of its rows. A month in "
        "which the census falls is taken to run to the census.",
    )
    keys = TABLE.name("key")
    later = 'SUMIF(w_month_end,">"&w_census_month,w_month_total)'
    sheet.value(
        "w_census_month", "The end of the census's month", month_end("w_census"), "w_grid", "date"
    )
    sheet.value("w_grid_later", "Patients in later months", later, "w_grid")
    sheet.value(f"{keys}_count", "Rows with a name", f'SUMPRODUCT(--({keys}<>""))')
    steps, peaked = TABLE.name("steps"), TABLE.name("peaked")
    running = (
        f"SUM({steps})>={_STEPS}",
        f"COUNTIF(w_month_change,1)>{_EXCEPTION}*COUNTIF(w_month_change,-1)",
        f"COUNTIF({peaked},0)>{_EXCEPTION}*COUNTIF({peaked},1)",
    )
    sheet.value("w_month_last", "The last column with patients", "MAX(w_month_latest)", "w_grid")
    sheet.flag("w_grid_running", "they look like running totals", f"AND({','.join(running)})")
    _columns(sheet)
    table = sheet.table(
        row="Row of Months",
        name="centre | shrink",
        key="name, as matched | shrink",
        cells="counts given",
        all="patients in all",
        total="up to the census",
        first="first column with any",
        first_count="its count",
        last="end of the last month with any | date",
        steps="later months with any",
        peaked="1 if a month tops the last",
        place="place on Centres",
        **{"from": "first day for a patient", "until": "day after the last"},
        then=GAP,
        bad="1 if faulty",
        problem="fault | left",
    )
    cells = {
        "name": phrases.typed(_NAME),
        "key": f'IF({{name}}="an error","",LOWER({phrases.key("{name}")}))',
        "cells": f'IFERROR(SUMPRODUCT(--({_ROW}<>""))-({_NAME}<>""),-1)',
        "all": "IFERROR(" + _counts('">0"') + ",0)",
        "total": "IFERROR(" + _counts('"<"&(w_census_month+1)') + ",0)",
        "first": only("{total}>0", f"IFERROR(MATCH(1,INDEX({_WITH_PATIENTS},0),0),2)"),
        "first_count": only("{total}>0", f"IFERROR(INDEX({AREA},{{row}},{{first}}),0)"),
        "last": only("{total}>0", f"IFERROR({month_end(_LATEST)},0)"),
        "steps": only("{all}>0", f'COUNTIFS({HEADINGS},">0",{_ROW},">0")-1'),
        "peaked": only(
            "{all}>0",
            f'IFERROR(SIGN(COUNTIFS({HEADINGS},">0",{_ROW},">"&N(INDEX({AREA},{{row}},w_month_last)))),1)',
        ),
        "place": only('{key}<>""', 'IFERROR(MATCH({key},w_centres_key,0),"")'),
        "from": only('{place}<>""', "INDEX(w_centres_from,{place})"),
        "until": only('{place}<>""', "INDEX(w_centres_until,{place})"),
        "bad": 'IF({problem}="",0,1)',
        "problem": f'IFERROR({_ROW_PROBLEM},"A cell holds an error or no valid value. Clear it.")',
    }
    for row in range(2, centres.MOST + 2):
        table.add(row, when="w_grid", **_written_out(cells, "{row}", row))
    table.name(**{key: TABLE.name(key) for key in cells})


def _columns(sheet: Workings) -> None:
    table = sheet.table(
        column="Column of Months",
        heading="heading | month shrink",
        end="month's end | date",
        filled="counts given",
        total="patients",
        change="sign of the change",
        latest="last column with any",
        bad="1 if faulty",
        problem="fault | left",
    )
    cells = {
        "heading": phrases.typed(_HEADING),
        "end": f'IF({phrases.not_date("{heading}")},"",{month_end("{heading}")})',
        "filled": f'{filled(_COLUMN)}-IFERROR({_HEADING}<>"",1)',
        "total": f"IFERROR(SUM({_COLUMN})-N({{heading}}),0)",
        "change": "IF({total}*N({total^})>0,SIGN({total}-{total^}),0)",
        "latest": "IF({total}>0,{column},MAX(N({latest^}),2))",
        "bad": 'IF({problem}="",0,1)',
        "problem": _COLUMN_PROBLEM,
    }
    for column in range(2, MOST + 2):
        table.add(column, when="w_grid", **_written_out(cells, "{column}", column))
    keys = ("end", "total", "change", "latest", "bad", "problem")
    table.name(**{key: f"w_month_{key}" for key in keys})


def _written_out(cells: dict[str, str], key: str, number: int) -> dict[str, str]:
    """LibreOffice 7.4 shares a run of like formulas among threads, and crashes on these."""
    return {name: formula.replace(key, str(number)) for name, formula in cells.items()}
