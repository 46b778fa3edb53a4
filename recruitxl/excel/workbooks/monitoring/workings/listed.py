"""Read and check the sheet Centres."""

from __future__ import annotations

from recruitxl.excel.workbooks.kit import phrases, table_checks
from recruitxl.excel.workbooks.kit.workings import GAP, Workings, first, only
from recruitxl.excel.workbooks.monitoring.centres import MOST, TABLE

NEVER = "10^7"
SETTLE = "If it is a real centre, enter your Total so far on Forecast."
SUMMARY = f"This looks like a summary row, which would count patients twice. Delete it. {SETTLE}"
TOO_MANY = f"this workbook holds at most {MOST} centres. Use the template monitoring_functions."
_SUMMARIES = "|all|sum|summe|gesamt|average|mean|median|target|planned|cumulative|study|trial|"
_SUMMARY_STARTS = ("allsite", "allcent", "allcoun", "wholestu", "wholetri", "overall")


def is_summary(key: str, others: str) -> str:
    """True if a name is that of figures for the whole trial. `others` says that it is not alone."""
    starts = ",".join(f'LEFT({key},{len(start)})="{start}"' for start in _SUMMARY_STARTS)
    named = f'ISNUMBER(FIND("total",{key})),ISNUMBER(FIND("|"&{key}&"|","{_SUMMARIES}")),{starts}'
    return f'IF(AND(w_typed_total_so_far="",{others}),OR({named}),FALSE)'


def name_faults(keys: str) -> list[tuple[str, str]]:
    """The tests of a row's `{key}`, among the column of them all."""
    return [
        ('{key}=""', '"Centre is blank. Give it a name, or delete the row if it is a total."'),
        (is_summary("{key}", f"{keys}_count>1"), f'"{SUMMARY}"'),
        (f"SUMPRODUCT(--({keys}={{key}}))>1", '"This name is on two rows. Keep one."'),
    ]


def _date_faults(cell: str, what: str) -> list[tuple[str, str]]:
    faults = phrases.date_faults(cell, what)
    return [(f'IF({cell}="",FALSE,{test})', text) for test, text in faults]


_ROW_PROBLEM = first(
    ('{name}&{opened}&{recruited}&{closed}&{planned}&{country}&{target}=""', '""'),
    *name_faults(TABLE.name("key")),
    *_date_faults("{opened}", "Opened"),
    *_date_faults("{closed}", "Closed"),
    *_date_faults("{planned}", "Planned opening"),
    ("{until}<={from}", '"Closed is before Opened. Correct one of them."'),
    (
        f'AND({{target}}<>"",{phrases.not_whole("{target}", 0)})',
        '"Own target is not a count. Retype it as a whole number, or clear it."',
    ),
    ("w_totals=0", '""'),
    (
        f'AND({{recruited}}<>"",{phrases.not_whole("{recruited}", 0)})',
        '"Recruited is not a count. Retype it as a whole number."',
    ),
    (
        '{opened}=""',
        only(
            'OR({planned}="",N({recruited})>0)',
            '"Opened is blank. Give its date, past or planned."',
        ),
    ),
    (
        'AND({recruited}="",{from}<=w_census)',
        '"Recruited is blank at an open centre. Enter 0 for none."',
    ),
    (
        "AND(N({recruited})>0,{from}>w_census)",
        '"It has recruits but opens after the census. Check both dates."',
    ),
)


def problem() -> str:
    """A formula for the first thing that is wrong with Centres, or ""."""
    return first(
        (TABLE.overflows(), f'"Centres goes on below row {MOST + 1}, and {TOO_MANY}"'),
        TABLE.row_problem(),
    )


def write(sheet: Workings) -> list[dict[str, str]]:
    """A section with one row for each row of Centres. Gives their cells."""
    sheet.section(
        "Centres, as typed",
        "One row for each row of Centres, with its check. Names are matched without regard to "
        "case or spaces.",
    )
    keys = TABLE.name("key")
    sheet.value(f"{keys}_count", "Rows with a name", f'SUMPRODUCT(--({keys}<>""))')
    columns = {
        "name": "centre | shrink",
        "opened": "opened | date",
        "recruited": "recruited",
        "closed": "closed | date",
        "planned": "planned opening | date",
        "country": "country | shrink",
        "target": "own target",
        "key": "name, as matched | shrink",
        "from": "first day for a patient",
        "until": "day after the last",
    }
    table = sheet.table(row="Row of Centres", **columns, then=GAP, **table_checks.COLUMNS)
    derived = {
        "key": f'IF({{name}}="an error","",LOWER({phrases.key("{name}")}))',
        "from": "INT(N({opened}))",
        "until": f"IF(ISNUMBER({{closed}}),INT({{closed}})+1,{NEVER})",
        "problem": _ROW_PROBLEM,
    }
    rows = [
        table.add(row, **TABLE.read(row, *list(columns)[: len(TABLE.headings)]), **derived)
        for row in range(2, MOST + 2)
    ]
    table.name(**TABLE.names("name", "key", "from", "until", "country", "target"))
    return rows
