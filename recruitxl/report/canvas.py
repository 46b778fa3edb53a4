"""What the charts on a report's page share: their size, axes, fan and legend."""

from __future__ import annotations

import io
import math
from collections.abc import Callable
from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np

from recruitxl import words
from recruitxl.analysis.forecast import LIKELY, Bands
from recruitxl.analysis.progress import so_far
from recruitxl.report import style
from recruitxl.report.blocks import Chart
from recruitxl.trial import Trial

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Places on the axis of time, each with the date that it stands for.
Marks = list[tuple[float, date]]

# In inches: the width of the page's text, and of a phone's screen.
_WIDE, _NARROW = 6.7, 3.7
TEXT_SIZE = 8.5
TARGET_LINE: dict[str, Any] = {"color": style.VERMILION, "lw": 1.6, "ls": (0, (5, 2))}
LABEL: dict[str, Any] = {"fontsize": TEXT_SIZE, "textcoords": "offset points", "color": style.INK}


def draw_fan(axes: Axes, x: float, fans: list[Bands], level: float, **line: Any) -> None:
    """The median within two `fans`, at `level` and at 50%, from a census that is at `x`."""
    wide, likely = fans
    axes.plot(x + wide.time, wide.median, lw=1.8, ls="-.", color=style.BLUE, **line)
    for fan, share, depth in ((likely, LIKELY, 0.28), (wide, level, 0.14)):
        look: dict[str, Any] = {"alpha": depth, "lw": 0, "label": f"{words.level(share)} range"}
        axes.fill_between(x + fan.time, fan.low, fan.high, color=style.BLUE, **look)


def mark_deadline(axes: Axes, x: float, *, label_before: bool = True) -> None:
    """An upright line, with its label at the foot."""
    side, shift = ("right", -3) if label_before else ("left", 3)
    axes.axvline(x, color=style.GREY, lw=0.8)
    axes.annotate("Deadline", (x, 0), (shift, 4), ha=side, **LABEL)


def short_name(name: str, place: int) -> str:
    """A user's name, cut short; or its row in the table, if the chart's font cannot show it."""
    from matplotlib import font_manager

    letters = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    if not all(letters.get_char_index(ord(letter)) for letter in name):
        return f"Row {place + 1}"
    return name if len(name) <= 18 else f"{name[:17]}…"


def x_of_day(day: date) -> float:
    """Where the end of a day goes on an axis: matplotlib counts days from 1970."""
    return float((day - date(1970, 1, 1)).days + 1)


def x_of_time(trial: Trial, time: Any) -> Any:
    """Where a time after the census, in days, goes on an axis of dates."""
    return x_of_day(so_far.day_at(trial, 0)) + time


def count_axis(axes: Axes, label: str) -> None:
    """Make the upright axis one of whole numbers from 0."""
    style.count_ticks(axes.yaxis, 7)
    axes.set_ylabel(label, fontsize=TEXT_SIZE)
    axes.set_ylim(0, max(axes.get_ylim()[1], 1))


def date_axis(axis: Any, most: int) -> None:
    """At most so many ticks, on whole years or months where the span allows."""
    from matplotlib import dates

    locator: dates.DateLocator
    step = np.ptp(axis.get_view_interval()) / most
    if step > 183:
        locator, shown = dates.YearLocator(int(np.ceil(step / 365.25))), "%b %Y"
    elif step * most > 75:
        every = next(n for n in (1, 2, 3, 4, 6) if 30.5 * n >= step)
        locator, shown = dates.MonthLocator(range(1, 13, every)), "%b %Y"
    else:
        locator, shown = dates.AutoDateLocator(minticks=2, maxticks=most), "%d %b"
    axis.set_major_locator(locator)
    axis.set_major_formatter(dates.DateFormatter(shown))


def _month(day: date, marks: Marks) -> str:
    """The name of a month, with the day if another mark is in the same month."""
    alone = sum((other.year, other.month) == (day.year, day.month) for _, other in marks) == 1
    return words.day(day).partition(" ")[2] if alone else words.day(day)


def chart(
    alt: str,
    draw: Callable[[Axes], None],
    height: float,
    marks: Marks | None = None,
    dated: bool = True,
) -> Chart:
    """A chart `height` inches tall, with its legend below, which `draw` fills when it is shown.

    With `marks`, the ticks of time stand under those points, and not on the 1st of a month.
    """

    def png(narrow: bool) -> bytes:
        figure, (axes,) = style.new_figure()
        figure.set_size_inches(_NARROW if narrow else _WIDE, height)
        axes.tick_params(labelsize=TEXT_SIZE)
        draw(axes)
        most = 4 if narrow else 7
        if marks is None and dated:
            date_axis(axes.xaxis, most)
        elif marks:
            # Counted back from the last, so that the latest is always named.
            least = len(marks) / most
            every = next((n for n in (1, 2, 3, 4, 6) if n >= least), 12 * math.ceil(least / 12))
            named = marks[::-every]
            axes.set_xticks([x for x, _ in named], [_month(day, marks) for _, day in named])
        entries = len(axes.get_legend_handles_labels()[1])
        columns = 2 if narrow else 3 if entries > 4 else entries
        look: dict[str, Any] = {"frameon": False, "fontsize": TEXT_SIZE, "columnspacing": 1.0}
        figure.legend(loc="outside lower center", ncols=columns, handletextpad=0.5, **look)
        picture = io.BytesIO()
        figure.savefig(picture, format="png", dpi=220, metadata={"Software": None})
        return picture.getvalue()

    return Chart(alt, png)
