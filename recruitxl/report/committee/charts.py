"""The report's charts. Each series has its own line or hatching, so that none relies on colour."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np

from recruitxl import words
from recruitxl.analysis.forecast import LIKELY, SAFE, drawn_bands
from recruitxl.analysis.planning.by_group import GroupForecast
from recruitxl.analysis.progress import Progress, so_far, targets
from recruitxl.analysis.progress.past import PastForecast
from recruitxl.report import canvas, style
from recruitxl.report.blocks import Chart
from recruitxl.report.canvas import TARGET_LINE, TEXT_SIZE, x_of_day, x_of_time
from recruitxl.report.committee import phrases
from recruitxl.report.groups.plots import draw_totals
from recruitxl.trial import Trial

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_POINTS = 41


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
        x = x_of_time(trial, 0.0)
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
        axes.plot(x + time, curve.at(time), label=phrases.plan(progress), zorder=4, **TARGET_LINE)
        if fans:
            canvas.draw_fan(axes, x, fans, progress.level, label="Outlook", zorder=4)
            time = np.array([so_far.beginning(trial), reach])
            line = trial.total + so_far.straight_line(trial) * time
            label = "Straight line (average rate)"
            axes.plot(x + time, line, color="#444444", lw=1.2, ls=(0, (1, 2)), label=label)
        has_room = deadline - first > 0.2 * (reach - first)
        canvas.mark_deadline(axes, x + deadline, label_before=has_room)
        axes.set(xlim=(x + first, x + reach), ylim=(0, top))
        canvas.count_axis(axes, "Patients")

    return canvas.chart(alt, draw, 4.0 - 0.5 * alerts)


def moved(
    progress: Progress, rows: list[PastForecast], actual: date | None, across: str, alt: str
) -> Chart:
    """The forecast date of the target against its census, whose axis is labelled `across`."""
    trial = progress.model.trial
    census, low, median, high = (
        np.array([np.inf if day is None else x_of_day(day) for day in column])
        for column in list(zip(*rows, strict=True))[:4]
    )
    low, high = (np.where([row.has_range for row in rows], end, median) for end in (low, high))
    deadline = x_of_day(progress.by)
    bottom = min(low.min(), deadline)
    # Early forecasts can run to decades, which would flatten the recent ones.
    span = max(deadline, census[-1]) - x_of_time(trial, so_far.beginning(trial))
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
        axes.axhline(deadline, label="Deadline", **TARGET_LINE)
        if actual is not None:
            axes.axhline(x_of_day(actual), color=style.INK, lw=1.2, label="Target reached")
        axes.set_ylim(bottom - margin, edge)
        pad = max(0.03 * np.ptp(census), 8)
        axes.set_xlim(census[0] - pad, census[-1] + pad)
        canvas.date_axis(axes.yaxis, 7)
        axes.set_xlabel(across, fontsize=TEXT_SIZE)
        axes.set_ylabel("Date of reaching the target", fontsize=TEXT_SIZE)

    return canvas.chart(alt, draw, 2.9, [(x_of_day(row.census), row.census) for row in rows])


def months(spans: list[so_far.Span], wanted: list[float], plan: str, alt: str) -> Chart:
    """Each month's patients as a bar, under those `wanted` by the `plan` as a stepped line."""
    edges = np.array([x_of_day(spans[0].first) - 1, *(x_of_day(span.last) for span in spans)])
    middle, counts = (edges[:-1] + edges[1:]) / 2, [span.recruited for span in spans]

    def draw(axes: Axes) -> None:
        bars = axes.bar(middle, counts, 0.8 * np.diff(edges), color=style.SKY)
        bars.set_label("Recruited")
        axes.stairs(wanted, edges, baseline=None, label=plan, **TARGET_LINE)
        axes.set_xlim(edges[0], edges[-1])
        canvas.count_axis(axes, "Patients")

    return canvas.chart(alt, draw, 2.2, [(x, s.last) for x, s in zip(middle, spans, strict=True)])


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
            axes.step(
                x_of_time(trial, np.array([start, *times, end])),
                counts,
                where="post",
                **look,
            )

        steps(opened, first - margin, 0.0, 0, color=style.INK, lw=2, label=label)
        if len(coming):
            look = {"color": style.BLUE, "lw": 1.6, "ls": (0, (1, 1)), "label": "Still to open"}
            steps(coming, 0.0, last + margin, len(opened), **look)
        if trial.planned is not None:
            steps(planned, first - margin, last + margin, 0, label="Planned", **TARGET_LINE)
        axes.set_xlim(x_of_time(trial, first - margin), x_of_time(trial, last + margin))
        canvas.count_axis(axes, "Centres")

    return canvas.chart(alt, draw, 2.0)


def groups(rows: Sequence[GroupForecast], by: str, level: float, alt: str) -> Chart:
    """Each group's patients so far as a bar, with its forecast and its cap."""

    def draw(axes: Axes) -> None:
        draw_totals(axes, rows, level, 5)
        names = [canvas.short_name(row.group, place) for place, row in enumerate(rows)]
        axes.set_yticks(range(len(rows)), names, parse_math=False)
        axes.set_xlabel(f"Patients, so far and by {by}", fontsize=TEXT_SIZE)
        style.count_ticks(axes.xaxis, 5)

    return canvas.chart(alt, draw, 1.2 + 0.2 * len(rows), dated=False)
