"""The sheet Openings of planning.xlsx: groups of centres, checked and spread into single dates."""

from __future__ import annotations

from datetime import date

from recruitxl.excel.workbooks.kit import entry, phrases, table_checks
from recruitxl.excel.workbooks.kit.entry import Input
from recruitxl.excel.workbooks.kit.front import mark_faulty_rows
from recruitxl.excel.workbooks.kit.pages import Draft
from recruitxl.excel.workbooks.kit.workings import GAP, Workings, first, only
from recruitxl.excel.workbooks.monitoring.centres import MOST as MOST_CENTRES
from recruitxl.excel.workbooks.planning.inputs import MOST_EXTRA
from recruitxl.trial import DAYS_PER_MONTH

_FIELDS = (
    Input("", "Group", "text left", entry.ANY, "A country, a wave or a single centre."),
    Input("", "Centres", "count", entry.whole(1, MOST_CENTRES), "How many. Blank means one."),
    Input("", "First opens", "date", entry.DATE, "The planned opening of the first of them."),
    Input("", "Last opens", "date", entry.DATE, "The rest open evenly. Blank means all at once."),
)
EXAMPLE = (
    ("Lead centre", 1, date(2027, 1, 4), None),
    ("First wave", 24, date(2027, 1, 18), date(2027, 4, 30)),
    ("Second wave", 15, date(2027, 5, 3), date(2027, 8, 31)),
)
TABLE = table_checks.Typed("Openings", tuple(field.label for field in _FIELDS), len(EXAMPLE))
EMPTY = f"IFERROR({TABLE.entries()}=0,FALSE)"
_ROW_PROBLEM = first(
    ('{name}&{count}&{first}&{last}=""', '""'),
    (
        'AND(COUNT(w_first)>1,OR(LEFT({name},5)="total",RIGHT({name},5)="total",'
        'LEFT({name},8)="all site",LEFT({name},8)="all cent"))',
        '"A total would count centres twice. Delete this row, or rename it."',
    ),
    (
        f'AND({{count}}<>"",{phrases.not_whole("{count}", 1)})',
        '"Centres is not a whole number of 1 or more."',
    ),
    (phrases.not_date("{first}"), '"First opens is not a date. Type one, like 2027-01-04."'),
    ('{last}=""', '""'),
    (phrases.not_date("{last}"), '"Last opens is not a date. Retype it, or clear it."'),
    ("INT({last})<INT({first})", '"Last opens is before First opens. Swap them."'),
)


def page(draft: Draft) -> None:
    """The sheet, empty."""
    made = draft.page(TABLE.sheet, [24, 15, 15, 15])
    entry.columns(made, _FIELDS, (), MOST_CENTRES + 1)
    mark_faulty_rows(made, TABLE, MOST_CENTRES + 1)


def problem() -> str:
    """A formula for the first thing that is wrong with Openings, or ""."""
    most = f"this workbook holds at most {MOST_CENTRES} centres. Use recruitxl plan for more."
    return first(
        TABLE.headings_problem(),
        (TABLE.overflows(), f'"Openings goes on below row {MOST_CENTRES + 1}, and {most}"'),
        TABLE.row_problem(),
        ("w_centres=0", '"Openings lists no centre. Enter there when the centres will open."'),
        (f"w_centres>{MOST_CENTRES}", f'"Openings lists "&w_centres&" centres, and {most}"'),
    )


def write(sheet: Workings) -> None:
    """Two sections, which give `w_due`: the plan's own centres, and then the extra ones."""
    sheet.section("The openings, as typed", "One row for each row of Openings, with its check.")
    table = sheet.table(
        row="Row of Openings",
        name="group | shrink",
        count="centres",
        first="first opens | date",
        last="last opens | date",
        size="centres counted",
        running="running total",
        then=GAP,
        **table_checks.COLUMNS,
    )
    for row in range(2, MOST_CENTRES + 2):
        table.add(
            row,
            **TABLE.read(row, "name", "count", "first", "last"),
            size="IF(ISNUMBER({first}),MAX(N({count}),1),0)",
            running="{size}" + ("+{running^}" if row > 2 else ""),
            problem=_ROW_PROBLEM,
        )
    table.name(**TABLE.names("name"), **{key: f"w_{key}" for key in ("first", "last", "size")})
    table.name(running="w_running")

    sheet.section(
        "When each centre is due",
        "Time is in days from the start of the first opening day. The plan's own centres come "
        "first, spread evenly within each group, and the possible extra centres follow.",
    )
    table = sheet.table(place="Centre", group="its group", step="its place there", due="due")
    opens, closes, size = (f"INDEX(w_{key},{{group}})" for key in ("first", "last", "size"))
    span = f'IF({closes}="",0,INT({closes})-INT({opens}))'
    own = f"INT({opens})+INT({{step}}*{span}/MAX({size}-1,1))-w_first_opening"
    gap = f'IF(w_typed_extra_pace="",0,{DAYS_PER_MONTH}/w_typed_extra_pace)'
    extra = f"w_extra_due+INT(({{place}}-w_centres-1)*{gap})"
    for place in range(1, MOST_CENTRES + MOST_EXTRA + 1):
        if place > MOST_CENTRES:
            table.add(place, when="w_ready", due=extra)
            continue
        step = f"{{place}}-1-INDEX(w_running,{{group}})+{size}"
        table.add(
            place,
            when="w_ready",
            group=only("{place}<=w_centres", 'COUNTIF(w_running,"<"&{place})+1'),
            step=only("{place}<=w_centres", step),
            due=f"IF({{place}}<=w_centres,{own},{extra})",
        )
    table.name(place="w_place", due="w_due")
