"""The sheet Log rows: each row of Patients, checked and given the number of its centre.

Names are matched here, once, since COUNTIF would take the centres 001 and 1 for the same.
"""

from __future__ import annotations

from recruitxl.excel.workbooks.kit import phrases
from recruitxl.excel.workbooks.kit.pages import Draft, Formula
from recruitxl.excel.workbooks.kit.phrases import say
from recruitxl.excel.workbooks.kit.workings import first
from recruitxl.excel.workbooks.monitoring import patients

# A patient's code is this times the centre's number, plus the day.
STEP = "10^6"
_TEXT = f"the date is text. {phrases.TEXT_DATES} If the row holds headings, delete it."
# The test of each fault and its words, in order. A faulty row's code is minus its place here.
_FAULTS = (
    ("ISTEXT({day})", _TEXT),
    (phrases.not_date("{day}"), "column B does not hold a date. Retype it, like 2026-06-30."),
    ('{centre}=""', "the centre is blank. Give it."),
    ("{centre}=0", "this centre is not on Centres. Add it there, or correct its name."),
    (
        "IF(w_listed,{day}<INDEX(w_centres_from,{centre}),FALSE)",
        "this patient came before the centre opened. Correct this date, or Opened on Centres.",
    ),
    (
        "IF(w_listed,{day}>=INDEX(w_centres_until,{centre}),FALSE)",
        "this patient came after the centre closed. Correct this date, or Closed on Centres.",
    ),
)
_CODE = first(
    ('{day}=""', '""'),
    *((test, str(-place)) for place, (test, _) in enumerate(_FAULTS, 1)),
    ("{day}<w_census+1", f"{{centre}}*{STEP}+INT({{day}})"),
)
_CENTRE = (
    'IF({key}="","",IFERROR(IF(w_listed,MATCH({key},w_centres_key,0),MATCH({key},w_log_key,0)),0))'
)
_HEADINGS = {
    "key": "Centre, as matched",
    "day": "Date",
    "centre": "Number: its row in the list, or else its first row here",
    "code": "Number × 1,000,000 + day; below 0 if faulty; blank after the census",
}


def write(draft: Draft) -> None:
    """The sheet. Its rows are level with those of Patients."""
    page = draft.page("Log rows", [24, 14, 28, 34])
    page.table("A1", list(_HEADINGS.values()), [], ["left", "", "", ""])
    last = patients.MOST + 1
    for row in range(2, last + 1):
        name, day = patients.TABLE.cells(row, "ROW()")
        own = {key: f"{column}{row}" for key, column in zip(_HEADINGS, "ABCD", strict=True)}
        formulas = (
            f'IF(w_log,IFERROR({phrases.key(name)},""),"")',
            f'IF(w_log,{phrases.typed(day)},"")',
            _CENTRE.format(**own),
            _CODE.format(**own),
        )
        for cell, formula, style in zip(own.values(), formulas, ("", "date", "", ""), strict=True):
            page.put(cell, Formula(formula), style)
    for key, column in zip(_HEADINGS, "ABCD", strict=True):
        draft.define(f"w_log_{key}", page.reference(f"{column}2:{column}{last}"))
    page.sheet.freeze_panes(1, 0)
    page.sheet.print_area(0, 0, 40, 3)
    page.protect()


def row_problem() -> tuple[str, str]:
    """The test that a row is faulty, and what to say of the first with the most basic fault."""
    bad = 'COUNTIF(w_log_code,"<0")'
    kind = f"(-SMALL(w_log_code,{bad}))"
    row = f"(MATCH(-{kind},w_log_code,0)+1)"
    name = f'IFERROR(TRIM({patients.TABLE.own_cells(row)[0]}),"")'
    texts = ",".join(f'"{text}"' for _, text in _FAULTS)
    return f"{bad}>0", say(
        "Patients, row {row}{name}: {what}{more}",
        row=row,
        name=f'IF({name}="",""," ("&LEFT({name},40)&")")',
        what=f"CHOOSE({kind},{texts})",
        more=f'IF({bad}>1,{say(" In all, {n} rows need mending.", n=phrases.number(bad))},"")',
    )
