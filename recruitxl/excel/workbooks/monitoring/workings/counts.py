"""Each centre's patients and times, whichever sheet they come from."""

from __future__ import annotations

from collections.abc import Sequence

from recruitxl.excel.workbooks.kit import phrases
from recruitxl.excel.workbooks.kit.phrases import month_end, say
from recruitxl.excel.workbooks.kit.workings import GAP, Workings, first, only
from recruitxl.excel.workbooks.monitoring import patients
from recruitxl.excel.workbooks.monitoring.log_rows import STEP
from recruitxl.excel.workbooks.monitoring.workings import listed
from recruitxl.excel.workbooks.monitoring.workings.listed import NEVER

_ALL_SINGLE = 20
_SOME = 'COUNTIF(w_total,">0")'
LARGEST = "MATCH(MAX(w_total),w_total,0)"
# One row has as many patients as all the others, of which there are enough to make that odd.
HALF = f'AND(w_typed_total_so_far="",w_log=0,w_recruited>15,{_SOME}>2,2*MAX(w_total)=w_recruited)'


def _unlike_a_centre() -> str:
    """One of a few centres often has half by chance. A summary has no code, and is at an end."""
    name = f"INDEX(w_name,{LARGEST})"
    digits = "+".join(f"ISNUMBER(FIND({digit},{name}))" for digit in range(10))
    at_an_end = f'{LARGEST}=1,{LARGEST}>=SUMPRODUCT(--(w_name<>""))'
    return f'AND(OR({digits}=0,RIGHT({name},2)="99"),LEN({name})>1,OR({_SOME}>5,{at_an_end}))'


def total_by(time: str) -> str:
    """The patients of a log or a grid whose day or month had ended by a time up to 0."""
    day = f"(w_census+{time})"
    return first(
        (f"{time}>=0", "w_recruited"),
        ("w_log", f'COUNTIF(w_log_day,"<"&(INT({day})+1))'),
        otherwise=f'SUMIF(w_month_end,"<="&INT({day}),w_month_total)',
    )


def problem() -> str:
    """A formula for the first thing that is wrong with the counts as a whole, or ""."""
    total = phrases.number("w_recruited")

    def about(place: str, text: str) -> str:
        return say(
            "{source} ({name}): " + text, source="w_source", name=f"LEFT(INDEX(w_name,{place}),40)"
        )

    return first(
        ("w_read=0", '""'),
        (
            "IF(w_log,w_recruited<w_logged,FALSE)",
            f'"Patients has too many centres: {listed.TOO_MANY}"',
        ),
        ("SUM(w_summary)>0", about("MATCH(1,w_summary,0)", listed.SUMMARY)),
        (
            "IF(ISNUMBER(w_typed_total_so_far),w_typed_total_so_far<>w_recruited,FALSE)",
            say(
                "The counts on {source} add up to {total} by the census, but Total so far says "
                "{stated}. Correct whichever is wrong, or clear it.",
                source="w_source",
                total=total,
                stated=phrases.number("w_typed_total_so_far"),
            ),
        ),
        (
            f"IF({HALF},{_unlike_a_centre()},FALSE)",
            about(LARGEST, f"Its count is the sum of all the others. {listed.SUMMARY}"),
        ),
        (
            "w_recruited=0",
            '"Nobody has been recruited by the census, so there is no rate to forecast from. '
            'Until then, use the template planning."',
        ),
        (
            "SUM(w_starters)=w_recruited",
            f'IF(AND(w_log,{_SOME}=w_recruited,w_recruited>={_ALL_SINGLE}),"Every row of Patients '
            'has a different centre. Column A must name the centre, not the patient.",'
            '"No centre has recruited since its first patients, so there is no rate yet. Give the '
            'opening dates on Centres.")',
        ),
    )


def write(sheet: Workings, typed: Sequence[dict[str, str]]) -> list[dict[str, str]]:
    """Two sections of one row a centre, given its row of Centres. Gives the rows of the second."""
    sheet.section(
        "Each centre's patients",
        "With no dates on Centres, the centres are those of the log or the grid. A centre with no "
        "opening date starts its clock at the end of its first patient's day or month. Those "
        "starters count in every total, but not in the rates.",
    )
    table = sheet.table(
        place="Centre",
        lowest="its lowest code in the log | shrink",
        number="its number there, or its row of the grid",
        upto="patients of the log up to it",
        name="name | shrink",
        total="patients",
        starters="starters",
        begins="start of their day or month",
        first="its end",
        then=GAP,
        summary="1 if named as a summary",
    )
    counted = [
        table.add(place, when="w_read", **_patients(row)) for place, row in enumerate(typed, 1)
    ]
    table.name(
        **{key: f"w_{key}" for key in ("name", "total", "starters", "begins", "first", "summary")}
    )

    sheet.section(
        "Each centre's times",
        "Time is in days from the end of the census day. A centre opens at the start of its first "
        "day and closes at the end of its last. One that is overdue adds no patients, but still "
        "has its share of the target. A row that is not used is all zeros.",
    )
    table = sheet.table(
        place="Centre",
        planned="planned opening",
        closing="closing",
        opening="opening",
        used="1 if used",
        overdue="1 if overdue",
        start="start",
        end="end",
        due="target: from",
        due_until="target: until",
    )
    rows = [
        {**own, **table.add(place, when="w_read", **_times(row, own))}
        for place, (row, own) in enumerate(zip(typed, counted, strict=True), 1)
    ]
    table.name(
        **{key: f"w_{key}" for key in ("used", "overdue", "start", "end", "due", "due_until")}
    )
    return rows


def _patients(typed: dict[str, str]) -> dict[str, str]:
    before, undated = "N({upto^})", f'{typed["opened"]}=""'
    known = '{number}<>""'
    heading = "INDEX(w_month_end,INDEX(w_months_first,{number})-1)"
    started = f"AND({undated},{{total}}>0)"
    first_day = f"({{lowest}}-{{number}}*{STEP}-w_census)"
    return {
        "lowest": only(
            f"AND(w_log,{undated},{before}<N(w_logged))", f"SMALL(w_log_code,{before}+1)"
        ),
        "number": first(
            (
                "w_listed",
                first(
                    (f'{typed["key"]}=""', '""'),
                    ("w_grid", 'IFERROR(MATCH({place},w_months_place,0),"")'),
                    otherwise="{place}",
                ),
            ),
            ("w_grid", only('INDEX(w_months_key,{place})<>""', "{place}")),
            ('{lowest}<>""', f"INT({{lowest}}/{STEP})"),
        ),
        "upto": f'IF(AND(w_log,{known}),COUNTIF(w_log_code,"<"&({{number}}+1)*{STEP}),{before})',
        "name": first(
            ("w_listed", typed["name"]),
            ('{number}=""', '""'),
            ("w_grid", "INDEX(w_months_name,{number})"),
            otherwise=patients.TABLE.own_cells("{number}+1")[0],
        ),
        "total": first(
            ('{number}=""', "0"),
            ("w_log", f"{{upto}}-{before}"),
            ("w_grid", "INDEX(w_months_total,{number})"),
            otherwise=f"N({typed['recruited']})",
        ),
        "starters": first(
            (f"NOT({started})", "0"),
            ("w_log", "COUNTIF(w_log_code,{lowest})"),
            otherwise="INDEX(w_months_first_count,{number})",
        ),
        "begins": only(started, f"IF(w_log,{first_day}-1,{month_end(heading, '-1')}-w_census)"),
        "first": only(started, f"IF(w_log,{first_day},MIN({heading}-w_census,0))"),
        "summary": first(
            (
                f"AND(w_log,w_listed=0,{known})",
                "IF("
                + listed.is_summary("LOWER(INDEX(w_log_key,{number}))", "{total}<w_logged")
                + ",1,0)",
            ),
            otherwise="0",
        ),
    }


def _times(typed: dict[str, str], own: dict[str, str]) -> dict[str, str]:
    waits = "IF(ISNUMBER({planned}),{closing}>MAX({planned},0),FALSE)"
    return {
        "planned": only(f"ISNUMBER({typed['planned']})", f"INT({typed['planned']})-w_census-1"),
        "closing": f"MIN({typed['until']}-1-w_census,{NEVER})",
        "opening": first(
            (f"ISNUMBER({typed['opened']})", f"{typed['from']}-w_census-1"),
            (f"{own['total']}>0", f"MIN({own['first']},{{closing}})"),
            (f"AND({waits},N({{planned}})>=0)", "{planned}"),
        ),
        "used": "COUNT({opening})",
        "overdue": f"IF(AND({{used}}=0,{waits}),1,0)",
        "start": "N({opening})",
        "end": "{used}*{closing}",
        "due": "IF({used}+{overdue}=0,0,IF(ISNUMBER({planned}),{planned},{opening}))",
        "due_until": "IF({used}+{overdue}=0,0,MAX(MIN({closing},N(w_horizon)),{due}))",
    }
