"""The points of a live fan chart: month ends, which follow the question that is asked."""

from __future__ import annotations

from collections.abc import Sequence

from recruitxl.excel.workbooks.kit.chart import Fan
from recruitxl.excel.workbooks.kit.pages import Draft
from recruitxl.excel.workbooks.kit.phrases import month_end, months_between
from recruitxl.excel.workbooks.kit.workings import Workings, first

PAST, AHEAD = 36, 24
# Drawn this far below the axis, a point is out of sight.
_HIDDEN = "-1000000"
_SHORTEST = 90
_LONGEST = 3653


def points(sheet: Workings, when: str, *, past: bool) -> list[dict[str, str]]:
    """A row for each point, with its `date` and its days `h` from the census.

    First come `PAST` rows back to `w_chart_from`, if `past`; then the census, and `AHEAD` more.
    """
    median, high = "(w_outlook_date_median-w_census)", "(w_outlook_date_high-w_census)"
    most = f"1.25*MAX({median},N(w_horizon))"
    wait = first(
        ("ISNUMBER(w_outlook_date_high)", f"MIN({high},{most})"),
        ("ISNUMBER(w_outlook_date_median)", most),
        otherwise="0",
    )
    # A deadline long after the target has been reached is left off.
    to_deadline = "1.05*N(w_horizon)*OR(w_wait=0,N(w_horizon)<2*w_wait)"
    reach = f"IF(w_wait+N(w_horizon)>0,MAX(w_wait,{to_deadline},{_SHORTEST}),365)"
    due = months_between("w_census", "w_census+w_horizon")
    for name, label, formula in (
        ("w_wait", "Days that it takes to show the target", f"MIN({wait},{_LONGEST})"),
        ("w_reach", "Days shown after the census", reach),
        ("w_ahead", "Months shown after it", months_between("w_census", "w_census+w_reach")),
        ("w_stride", "Months from point to point", f"ROUNDUP(w_ahead/{AHEAD},0)"),
        (
            "w_deadline_point",
            "The point that is moved onto the deadline",
            f"IF(AND(N(w_horizon)>0,N(w_horizon)<=w_reach),MAX(1,ROUNDUP({due}/w_stride,0)),0)",
        ),
    ):
        sheet.value(name, label, formula, when)
    if past:
        behind = f"MAX({months_between('w_chart_from', 'w_census')},0)+1"
        sheet.value("w_behind", "Months shown before the census", behind, when)
        sheet.value("w_stride_back", "Months between those", f"ROUNDUP(w_behind/{PAST},0)", when)
    table = sheet.table(point="Point", date="date | date", h="h, days")
    back = month_end("w_census", "MAX({point}*w_stride_back,-w_behind)")
    on = month_end("w_census", "MIN({point}*w_stride,w_ahead)")
    on = f"IF({{point}}=w_deadline_point,w_census+w_horizon,{on})"
    return [
        table.add(
            point,
            when=when,
            date=back if point < 0 else on if point else "w_census",
            h="{date}-w_census",
        )
        for point in range(-PAST * past, AHEAD + 1)
    ]


def write(
    sheet: Workings,
    rows: Sequence[dict[str, str]],
    bands: Sequence[Sequence[str]],
    targets: Sequence[str],
    actual: Sequence[str] = (),
) -> None:
    """The section that the chart reads.

    `rows` are the points, and each has its target. Those after the census have the five `bands`,
    and those up to it their `actual` totals. Where a target is blank, the final one is drawn.
    The bands stop at the target, as recruitment does.
    """
    sheet.section(
        "The chart: what is drawn",
        "Point 0 is the census. The bands are stacked, so each is given as a width. All are blank "
        "unless there is a forecast, and a value below 0 is not drawn.",
    )
    top = "IF(ISNUMBER(w_target),MAX(w_target,w_recruited),10^10)"
    sheet.value("w_fan_top", "The total at which recruitment stops", top, "w_ok")
    table = sheet.table(
        point="Point",
        times="date | date",
        low="low | count",
        lower="from there to the 50% range | count",
        middle="the 50% range | count",
        upper="from there to high | count",
        median="median | count",
        target="target | count",
        deadline="deadline | count",
        actual="recruited | count",
        now="now | count",
    )
    for place, (row, target) in enumerate(zip(rows, targets, strict=True)):
        point = place - len(rows) + AHEAD + 1
        cells = {"times": row["date"], "target": _drawn(target, _drawn("w_target"))}
        if place < len(actual):
            cells["actual"] = _drawn(actual[place])
        if point <= 0:
            cells |= {"low": "MAX(N({actual}),0)", "lower": "0", "middle": "0", "upper": "0"}
        if point == 0:
            cells |= dict.fromkeys(("low", "median", "now"), "w_recruited")
        if point > 0:
            low, quarter, median, three_quarters, high = (
                f"MIN({total},w_fan_top)" for total in bands[point - 1]
            )
            cells |= {
                "low": f"MIN({low},{quarter})",
                "lower": f"{quarter}-{{low}}",
                "middle": f"{three_quarters}-{quarter}",
                "upper": f"MAX({high}-{three_quarters},0)",
                "median": median,
                "deadline": f"IF({{point}}=w_deadline_point,MAX({high},N(w_target)),-1)",
            }
        table.add(point, when="w_ok", **cells)
    drawn = Fan._fields if actual else Fan._fields[:-2]
    table.name(**{key: f"w_fan_{key}" for key in drawn})


def _drawn(value: str, otherwise: str = _HIDDEN) -> str:
    """A chart would draw text as 0."""
    return f"IF(ISNUMBER({value}),{value},{otherwise})"


def references(draft: Draft) -> Fan:
    """Where `write` put each series."""
    found = {key: draft.names.get(f"w_fan_{key}") for key in Fan._fields}
    return Fan(**{key: place for key, place in found.items() if place})
