"""The report's charts. Each series has its own line or hatching, so that none relies on colour."""

from __future__ import annotations

import io
import math
from collections.abc import Callable, Sequence
from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np

from recruitxl import words
from recruitxl.analysis.forecast import LIKELY, SAFE, drawn_bands
from recruitxl.analysis.planning.by_group import GroupForecast
from recruitxl.analysis.progress import Progress, so_far, targets
from recruitxl.analysis.progress.past import PastForecast
from recruitxl.report import style
from recruitxl.report.blocks import Chart
from recruitxl.report.committee import phrases
from recruitxl.trial import Trial

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Marks = list[tuple[float, date]]

# In inches: the width of the page's text, and of a phone's screen.
_WIDE, _NARROW = 6.7, 3.7
_TEXT = 8.5
_POINTS = 41
_TARGET: dict[str, Any] = {"color": style.VERMILION, "lw": 1.6, "ls": (0, (5, 2))}
_RULE: dict[str, Any] = {"color": style.GREY, "lw": 0.8}
_LABEL: dict[str, Any] = {"fontsize": _TEXT, "textcoords": "offset points", "color": style.INK}


def outlook(progress: Progress, alt: str, alerts: int = 0) -> Chart:
    """Patients so far, the plan, the outlook's fan and the straight line, to just past the target.

    It gives up some height to each of the `alerts` on its page.
    """
    trial, curve, deadline = progress.model.trial, progress.target_curve, progress.days_left
    first = min(so_far.beginning(trial), float(curve.time[0]))
    running = trial.total < progress.target
    reach = max(deadline, float(curve.time[-1]), 0.0)
    wait = progress.model.time_to(progress.target)
    if running and not words.is_remote(wait.median):
        # Far enough to show the safe date, unless that would squeeze the trial into a corner.
        reach = max(reach, min(wait.quantile(SAFE), reach + 0.75 * (reach - first)))
    reach += 0.03 * (reach - first)
    ahead = np.linspace(0, reach, _POINTS)
    fans = drawn_bands(progress.model, ahead, progress.level, LIKELY) if running else []
    top = 1.15 * max(progress.target, trial.total)

    def draw(axes: Axes) -> None:
        x = _days(trial, 0.0)
        look: dict[str, Any] = {"color": style.INK, "zorder": 5}
        if trial.history is None:
            axes.plot(x, trial.total, "o", ms=6, label="Recruited", **look)
        else:
            ends, totals = trial.history.running_total()
            time, total = np.array([so_far.beginning(trial), *ends, 0]), [0, *totals, trial.total]
            steps = "steps-post" if trial.history.period == "day" else "default"
            axes.plot(x + time, total, lw=2, drawstyle=steps, label="Recruited", **look)
            axes.plot(x, trial.total, "o", ms=4, **look)
        time = np.append(curve.time, reach)
        axes.plot(x + time, curve.at(time), label=phrases.plan(progress), zorder=4, **_TARGET)
        if fans:
            wide, half = fans
            blue: dict[str, Any] = {"color": style.BLUE}
            axes.plot(x + ahead, wide.median, lw=1.8, ls="-.", label="Outlook", zorder=4, **blue)
            for fan, level, depth in ((half, LIKELY, 0.28), (wide, progress.level, 0.14)):
                label = f"{words.level(level)} range"
                axes.fill_between(
                    x + ahead, fan.low, fan.high, alpha=depth, lw=0, label=label, **blue
                )
            time = np.array([so_far.beginning(trial), reach])
            line = trial.total + so_far.straight_line(trial) * time
            label = "Straight line (average rate)"
            axes.plot(x + time, line, color="#444444", lw=1.2, ls=(0, (1, 2)), label=label)
        axes.axvline(x + deadline, **_RULE)
        side = "right" if deadline - first > 0.2 * (reach - first) else "left"
        shift = -3 if side == "right" else 3
        axes.annotate("Deadline", (x + deadline, 0), (shift, 4), ha=side, **_LABEL)
        axes.set(xlim=(x + first, x + reach), ylim=(0, top))
        _count_axis(axes, "Patients")

    return _chart(alt, draw, 4.0 - 0.5 * alerts)


def moved(
    progress: Progress, rows: list[PastForecast], actual: date | None, across: str, alt: str
) -> Chart:
    """The forecast date of the target against its census, whose axis is labelled `across`."""
    trial = progress.model.trial
    census, low, median, high = (
        np.array([np.inf if day is None else _number(day) for day in column])
        for column in list(zip(*rows, strict=True))[:4]
    )
    low, high = (np.where([row.has_range for row in rows], end, median) for end in (low, high))
    deadline = _number(progress.by)
    bottom = min(low.min(), deadline)
    # Early forecasts can run to decades, which would flatten the recent ones.
    span = max(deadline, census[-1]) - _days(trial, so_far.beginning(trial))
    limit = max(deadline, census[-1]) + max(span, 30)
    if median[-1] < census[-1] + words.TEN_YEARS:
        limit = max(limit, median[-1] + 0.25 * span)
    top = max(min(high.max(), limit), deadline, bottom + 30)
    margin = 0.07 * (top - bottom)
    edge = top + margin
    cut = bool(high.max() > edge)

    def draw(axes: Axes) -> None:
        shown = median <= edge - margin / 2
        middle = np.where(shown, median, np.nan)
        size = 4 if len(rows) < 30 else 2.5
        axes.plot(census, middle, "o-", ms=size, color=style.BLUE, lw=1.4, label="Forecast date")
        thick = min(7.0, 0.4 * 72 * axes.figure.bbox.width / axes.figure.dpi / len(rows))
        axes.vlines(
            census,
            np.minimum(low, edge),
            np.minimum(high, edge),
            color=style.BLUE,
            alpha=0.22,
            lw=thick,
            label=f"{words.level(progress.level)} range{', cut at the top' * cut}",
        )
        if not shown.all():
            beyond = np.full((~shown).sum(), edge - margin / 2)
            label = "Later than the chart shows"
            axes.plot(census[~shown], beyond, "^", ms=size + 1, color=style.BLUE, label=label)
        axes.axhline(deadline, label="Deadline", **_TARGET)
        if actual is not None:
            axes.axhline(_number(actual), color=style.INK, lw=1.2, label="Target reached")
        axes.set_ylim(bottom - margin, edge)
        pad = max(0.03 * np.ptp(census), 8)
        axes.set_xlim(census[0] - pad, census[-1] + pad)
        _date_axis(axes.yaxis, 7)
        axes.set_xlabel(across, fontsize=_TEXT)
        axes.set_ylabel("Date of reaching the target", fontsize=_TEXT)

    return _chart(alt, draw, 2.9, [(_number(row.census), row.census) for row in rows])


def months(spans: list[so_far.Span], wanted: list[float], plan: str, alt: str) -> Chart:
    """Each month's patients as a bar, under those `wanted` by the `plan` as a stepped line."""
    edges = np.array([_number(spans[0].first) - 1, *(_number(span.last) for span in spans)])
    middle, counts = (edges[:-1] + edges[1:]) / 2, [span.recruited for span in spans]

    def draw(axes: Axes) -> None:
        bars = axes.bar(middle, counts, 0.8 * np.diff(edges), color=style.SKY)
        bars.set_label("Recruited")
        axes.stairs(wanted, edges, baseline=None, label=plan, **_TARGET)
        axes.set_xlim(edges[0], edges[-1])
        _count_axis(axes, "Patients")

    return _chart(alt, draw, 2.2, [(x, s.last) for x, s in zip(middle, spans, strict=True)])


def openings(trial: Trial, label: str, alt: str) -> Chart:
    """The number of centres that have opened, those that were meant to, and those to come."""
    opened = np.sort(trial.start[so_far.has_opened(trial)])
    coming = np.sort(trial.start[~so_far.has_opened(trial) & np.isfinite(trial.start)])
    planned = np.sort(targets.planned_openings(trial))
    first = min(float(planned[0]), so_far.beginning(trial))
    last = max(float(planned[-1]), float(coming.max(initial=0.0)))
    margin = 0.02 * (last - first) + 1

    def draw(axes: Axes) -> None:
        def steps(times: Any, start: float, end: float, base: int, **look: Any) -> None:
            counts = base + np.array([*range(len(times) + 1), len(times)])
            axes.step(_days(trial, np.array([start, *times, end])), counts, where="post", **look)

        steps(opened, first - margin, 0.0, 0, color=style.INK, lw=2, label=label)
        if len(coming):
            look = {"color": style.BLUE, "lw": 1.6, "ls": (0, (1, 1)), "label": "Still to open"}
            steps(coming, 0.0, last + margin, len(opened), **look)
        if trial.planned is not None:
            steps(planned, first - margin, last + margin, 0, label="Planned", **_TARGET)
        axes.set_xlim(_days(trial, first - margin), _days(trial, last + margin))
        _count_axis(axes, "Centres")

    return _chart(alt, draw, 2.0)


def groups(rows: Sequence[GroupForecast], by: str, level: float, alt: str) -> Chart:
    """Each group's patients so far as a bar, with its forecast and its cap."""
    y, top = np.arange(len(rows)), max(row.high for row in rows)

    def draw(axes: Axes) -> None:
        recruited, low, median, high = zip(*((r.recruited, *r[-3:]) for r in rows), strict=True)
        axes.barh(y, recruited, 0.6, color=style.GREY, alpha=0.55, label="Recruited")
        axes.hlines(y, low, high, color=style.SKY, lw=4, label=f"{words.level(level)} range")
        axes.plot(median, y, "o", color=style.BLUE, ms=5, label="Expected")
        # A cap far beyond every forecast would squeeze the rest against the axis.
        near = [(row.cap, g) for g, row in enumerate(rows) if 0 < (row.cap or 0) <= 1.3 * top]
        if near:
            look: dict[str, Any] = {"color": style.VERMILION, "ms": 12, "mew": 2}
            axes.plot(*zip(*near, strict=True), "|", label="Cap", **look)
        axes.set_yticks(y, [_label(row.group, g) for g, row in enumerate(rows)], parse_math=False)
        axes.set(xlim=(0, None), ylim=(len(rows) - 0.4, -0.6))
        axes.set_xlabel(f"Patients, so far and by {by}", fontsize=_TEXT)
        _count_ticks(axes.xaxis, 5)

    return _chart(alt, draw, 1.2 + 0.2 * len(rows), dated=False)


def _label(name: str, place: int) -> str:
    """A user's name, cut short; or its row in the table, if the chart's font cannot show it."""
    from matplotlib import font_manager

    letters = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    if not all(letters.get_char_index(ord(letter)) for letter in name):
        return f"Row {place + 1}"
    return name if len(name) <= 18 else f"{name[:17]}…"


def _number(day: date) -> float:
    """Where the end of a day goes on an axis: matplotlib counts days from 1970."""
    return float((day - date(1970, 1, 1)).days + 1)


def _days(trial: Trial, time: Any) -> Any:
    return _number(so_far.day_at(trial, 0)) + time


def _count_ticks(axis: Any, most: int) -> None:
    from matplotlib import ticker

    axis.set_major_locator(ticker.MaxNLocator(most, integer=True, steps=[1, 2, 5, 10]))
    axis.set_major_formatter("{x:,.0f}")


def _count_axis(axes: Axes, label: str) -> None:
    _count_ticks(axes.yaxis, 7)
    axes.set_ylabel(label, fontsize=_TEXT)
    axes.set_ylim(0, max(axes.get_ylim()[1], 1))


def _date_axis(axis: Any, most: int) -> None:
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


def _chart(
    alt: str,
    draw: Callable[[Axes], None],
    height: float,
    marks: Marks | None = None,
    dated: bool = True,
) -> Chart:
    """With `marks`, the ticks of time stand under those points, and not on the 1st of a month."""

    def png(narrow: bool) -> bytes:
        figure, (axes,) = style.new_figure()
        figure.set_size_inches(_NARROW if narrow else _WIDE, height)
        axes.tick_params(labelsize=_TEXT)
        draw(axes)
        most = 4 if narrow else 7
        if marks is None and dated:
            _date_axis(axes.xaxis, most)
        elif marks:
            # Counted back from the last, so that the latest is always named.
            least = len(marks) / most
            every = next((n for n in (1, 2, 3, 4, 6) if n >= least), 12 * math.ceil(least / 12))
            named = marks[::-every]
            axes.set_xticks([x for x, _ in named], [_month(day, marks) for _, day in named])
        entries = len(axes.get_legend_handles_labels()[1])
        columns = 2 if narrow else 3 if entries > 4 else entries
        look: dict[str, Any] = {"frameon": False, "fontsize": _TEXT, "columnspacing": 1.0}
        figure.legend(loc="outside lower center", ncols=columns, handletextpad=0.5, **look)
        picture = io.BytesIO()
        figure.savefig(picture, format="png", dpi=220, metadata={"Software": None})
        return picture.getvalue()

    return Chart(alt, png)
