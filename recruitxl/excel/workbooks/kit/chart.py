"""The native fan chart that every workbook shows."""

from __future__ import annotations

from typing import Any, NamedTuple

from recruitxl.excel.workbooks.kit.pages import RULE, Draft
from recruitxl.report.style import BLUE, INK, SKY, VERMILION

_FONT = {"name": "Calibri", "size": 10, "color": INK}
_NONE = {"none": True}


class Fan(NamedTuple):
    """References to columns of equal length. Where a series is blank or below 0 it is not drawn.

    The bands are stacked on `low`: `lower` reaches the 50% range, `middle` spans it and `upper`
    goes on to the high end. `deadline` is the height of the upright line, on the deadline's row,
    and `now` is the total on the row of the census.
    """

    times: str
    low: str
    lower: str
    middle: str
    upper: str
    median: str
    target: str | None = None
    deadline: str | None = None
    actual: str | None = None
    now: str | None = None


def fan_chart(
    draft: Draft,
    fan: Fan,
    size: tuple[int, int],
    level: str,
    *,
    dated: bool = True,
    months: int | None = None,
) -> Any:
    """Two bands with their median, the record so far, the target and the deadline.

    `level` names the wider band, as text or as `=` and a reference. With `months` between the
    labels, points are placed by the day; without, by the month, and the labels follow the data.
    """
    chart = draft.book.add_chart({"type": "area", "subtype": "stacked"})
    pale, deep = ({"color": SKY, "transparency": share} for share in (70, 30))
    bands = [
        ("Low", fan.low, _NONE),
        (level, fan.lower, pale),
        ("50% range", fan.middle, deep),
        ("High", fan.upper, pale),
    ]
    for name, values, fill in bands:
        chart.add_series(
            {"name": name, "categories": fan.times, "values": values, "fill": fill, "border": _NONE}
        )
    # An error bar is the one upright line that both Excel and LibreOffice put on a date axis.
    bar = {"type": "percentage", "value": 100, "direction": "minus", "end_style": 0}
    bar["line"] = {"color": INK, "width": 1.25, "dash_type": "square_dot"}
    dot = {"type": "circle", "size": 6, "fill": {"color": INK}, "border": {"color": INK}}
    lines: list[tuple[str, str | None, dict[str, Any]]] = [
        ("Median", fan.median, {"line": {"color": BLUE, "width": 2.5}}),
        ("Target", fan.target, {"line": {"color": VERMILION, "width": 1.5, "dash_type": "dash"}}),
        ("Recruited", fan.actual, {"line": {"color": INK, "width": 2.25}}),
        ("Now", fan.now, {"line": {"none": True, "color": INK}, "marker": dot}),
        ("Deadline", fan.deadline, {"line": _NONE, "y_error_bars": bar}),
    ]
    over, names = draft.book.add_chart({"type": "line"}), [name for name, _, _ in bands]
    for name, drawn, look in lines:
        if drawn:
            over.add_series({"name": name, "categories": fan.times, "values": drawn, **look})
            names.append(name)
    chart.combine(over)
    across = {"date_axis": dated, "position_axis": "on_tick", "line": {"color": INK}}
    # A full turn is how XlsxWriter says level. `pages` brings it into range.
    across |= {
        "num_format": "mmm yyyy" if dated else "0",
        "num_font": _FONT | {"size": 9, "rotation": 360},
    }
    across |= {"major_tick_mark": "outside", "minor_tick_mark": "none"}
    if dated and months:
        across |= {"major_unit": months, "major_unit_type": "months"}
    chart.set_x_axis(across)
    over.set_x_axis(across)
    chart.set_y_axis(
        {
            "name": "Patients in total",
            "name_font": _FONT | {"bold": False},
            "num_font": _FONT,
            "num_format": "#,##0",
            "min": 0,
            "line": _NONE,
            "major_gridlines": {"visible": True, "line": {"color": RULE}},
        }
    )
    hidden = [at for at, name in enumerate(names) if name in ("Low", "High", "Now", "Deadline")]
    chart.set_legend({"position": "bottom", "font": _FONT, "delete_series": hidden})
    chart.set_title(_NONE)
    chart.set_chartarea({"border": _NONE})
    chart.set_size({"width": size[0], "height": size[1]})
    return chart
