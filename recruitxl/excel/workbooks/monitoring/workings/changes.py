"""The outlook with changes: the extra centres needed, and the what-if."""

from __future__ import annotations

from collections.abc import Callable

from recruitxl.analysis.planning.needed import CHANCE, MOST
from recruitxl.excel.workbooks.kit import search
from recruitxl.excel.workbooks.kit.phrases import month_end
from recruitxl.excel.workbooks.kit.workings import Workings, first, only
from recruitxl.excel.workbooks.monitoring.workings import outlook
from recruitxl.trial import DAYS_PER_MONTH


def _days_open(count: str) -> Callable[[str], str]:
    """The days that the first `count` extra centres are open within a horizon, summed."""
    return lambda h: (
        f"IF({count}>0,SUMPRODUCT((w_extra_place<={count})*({h}>w_extra_due)*({h}-w_extra_due)),0)"
    )


def write(sheet: Workings) -> None:
    """Two sections, which give `w_extra` with its chance, and the results that end in `_if`."""
    sheet.section(
        "Extra centres",
        "They have the average rate. Unless you say otherwise, they start with the fourth month "
        "after the census's, and open at the pace at which the trial's own centres did. Those "
        f"needed are the fewest, up to {MOST:,}, that give a chance of {CHANCE:.0%}.",
    )
    opened = "w_used*((w_start<0)+(w_total>0)>0)"
    # Times before the census are below 0, so the latest is found as a distance from the first.
    months = f"SUMPRODUCT(MAX({opened}*(w_start+w_age)))/{DAYS_PER_MONTH}"
    own_pace = f"MAX(ROUND(SUMPRODUCT({opened})/MAX({months},1),0),1)"
    dated = "N(w_typed_extra_from)>=w_census+1"
    start = f"IF({dated},INT(w_typed_extra_from),{month_end('w_census', '3')}+1)"
    pace = f'IF(w_typed_extra_pace<>"",w_typed_extra_pace,IF({dated},"",{own_pace}))'
    sheet.value("w_extra_from", "The first opens", start, "w_ok", "date")
    sheet.value("w_extra_pace", "Centres a month; blank for all at once", pace, "w_ok")
    asked = "IF(w_ok,COUNT(w_horizon,w_target)=2,FALSE)"
    offered = 'COUNTIF(w_extra_due,"<"&w_horizon)'
    sheet.value("w_offered", "Those that could open in time", offered, asked)
    more = outlook.law_with(_days_open("{tried}"))
    cells = more.median("w_horizon") | {"chance": f"1-{more.at_most('w_needed-1', more.own_row)}"}
    table = sheet.table(**search.SEARCH_COLUMNS, **more.columns, chance="chance")
    fewest = search.halve(
        table,
        "Extra centres",
        asked,
        ("-1", "w_offered+1"),
        (MOST + 1).bit_length(),
        search.at_each_try(**cells),
        f"{{chance^}}>={CHANCE}",
    )["enough"]
    best = table.add("With them", when=asked, tried=f"MIN({fewest},w_offered)", **cells)
    answer = first((f"{fewest}<=w_offered", fewest), otherwise='"none is enough"')
    sheet.value("w_extra", "Extra centres needed", answer, asked)
    sheet.value("w_extra_chance", "Chance with them, or the best", best["chance"], asked)
    table = sheet.table(place="Extra centre", due="days until it opens")
    later = f'IF(w_extra_pace="",0,INT(({{place}}-1)*({DAYS_PER_MONTH}/w_extra_pace)))'
    for place in range(1, MOST + 1):
        table.add(place, when="w_ok", due=f"w_extra_from-w_census-1+{later}")
    table.name(place="w_extra_place", due="w_extra_due")

    sheet.section(
        "What if: the outlook", "The same searches, with the changes. Nothing is refitted."
    )
    horizon = only("ISNUMBER(w_if_deadline)", "INT(w_if_deadline)-w_census")
    sheet.value("w_if_horizon", "Days to the deadline", horizon)
    changed = outlook.law_with(_days_open("w_if_centres"), "w_if_factor")
    changed.answers(sheet, "w_if_go", "w_if_horizon", "_if", safe=True)
