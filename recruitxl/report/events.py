"""A forecast of events in words, as a table and as a chart."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from recruitxl import frames, words
from recruitxl.analysis.events import Events
from recruitxl.analysis.events.backtest import Replay
from recruitxl.analysis.events.cohort import YEAR
from recruitxl.analysis.forecast import LIKELY, Forecast, bands
from recruitxl.report import canvas, style
from recruitxl.report.blocks import Block, Bullets, Heading, Paragraph, Table
from recruitxl.report.committee import phrases
from recruitxl.report.forecast import text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Above this chance of ever having the events, nothing is said of never having them.
_SURE = 0.99
_POINTS = 41


def answer(events: Events, asked: Forecast) -> list[str]:
    """A sentence for each of the date, the number by a date and the chance that were asked for."""
    said, time, trial = [], asked.time, events.trial
    if time is not None:
        wanted = words.count(time.target, "event")
        if time.target <= events.observed:
            last = float(events.event_times[time.target - 1])
            when = f", since {words.day(trial.date_at(last))}" if trial.census else ""
            return [f"The trial has the {wanted} wanted{when}."]
        if words.is_remote(time.median):
            how = "never" if np.isinf(time.median) else "not within ten years"
            said.append(f"The trial will probably {how} have {wanted}.")
        else:
            ranges = text.ranges(asked, text.date_range)
            said.append(f"Expect to have {wanted} around {text.moments(asked)[1]} ({ranges}).")
    if asked.total is not None:
        said.append(text.expected_total(asked, "event"))
    if asked.chance is not None:
        said.append(f"The chance of {asked.target:,} by then is {words.chance(asked.chance)}.")
    return said


def never(asked: Forecast) -> str:
    """That the events wanted may never come, if that is so."""
    if asked.target is None or (ever := asked.model.time_to(asked.target).chance_ever) >= _SURE:
        return ""
    return (
        f"The {words.count(asked.target, 'event')} may never be reached, since too few patients "
        f"may stay at risk: the chance of ever having them is {words.chance(ever)}."
    )


def in_brief(events: Events, asked: Forecast, dated: bool) -> str:
    """For page one. Unless `dated`, the deadline is left out where there is a date to give."""
    brief = asked if dated or asked.time is None else replace(asked, horizon=None)
    changing = events.constancy is not None and events.constancy.rejected
    said = [f"Events so far: {events.observed:,}." * events.recorded]
    said += [*answer(events, brief), never(asked)]
    said.append("The hazard is not constant, so these ranges may miss." * changing)
    return " ".join(filter(None, said))


def basis(events: Events, replays: Sequence[Replay], level: float) -> str:
    """What was counted, the hazard, its test, and how the trial's own past was forecast."""
    trial, test, cohort = events.trial, events.constancy, events.engine.cohort
    said = []
    if trial.follow_up is not None and events.recorded:
        columns = ", ".join(f'{role} = "{name}"' for role, name in trial.follow_up.columns.items())
        said.append(
            f"Counted {words.count(events.observed, 'event')}, {words.count(events.left, 'leaver')}"
            f" and {words.count(events.at_risk, 'patient')} still at risk, with {columns}."
        )
    if trial.census:
        event, leaving = (100 * YEAR * one for one in (events.hazard, events.leaving_hazard))
        said.append(
            f"The forecast is blind to the arms. It takes {event:,.1f} events and {leaving:,.1f} "
            "leavers in 100 patient-years at risk."
        )
    if events.target is not None and events.target > trial.total:
        said.append(f"Recruitment follows the outlook, up to {events.target:,}.")
    if test is not None and not test.rejected:
        longest = phrases.length(float((cohort.until - cohort.entered).max()))
        said.append(
            f"A constant hazard fits so far (p = {test.p_value:.2f}), with nobody followed for "
            f"over {longest}."
        )
    if replays:
        said.append(
            f"Replayed on this trial's own past, the {words.level(level)} range held "
            f"{sum(row.held for row in replays)} of {words.count(len(replays), 'time')}."
        )
    return " ".join(said)


def page(events: Events, asked: Forecast, replays: Sequence[Replay]) -> list[Block]:
    """The report's section."""
    said = answer(events, asked)
    alt = " ".join(["Chart of events against time, so far and forecast.", *said[:1]])
    shown: list[Block] = [
        Heading("Events"),
        Paragraph(" ".join(said)),
        canvas.chart(alt, lambda axes: _draw(axes, events, asked), 3.4),
        Paragraph(basis(events, replays, asked.level), "Note"),
    ]
    if notes := [*filter(None, [never(asked)]), *events.warnings]:
        shown.append(Bullets(notes))
    if not replays:
        return shown
    headings = ("Events then", "Forecast date", f"{words.level(asked.level)} range, from", "to")
    rows = [
        [
            words.day(row.census),
            f"{row.observed:,}",
            *(phrases.when(day, row.census) for day in (row.median, row.early, row.late)),
            "Held" if row.held else "Missed",
        ]
        for row in replays
        if row.census
    ]
    return [
        *shown,
        Paragraph(
            f"Event number {replays[0].target:,} came on {words.day(replays[0].actual)}. "
            "This is how it would have been forecast."
        ),
        Table.of([["Forecast on", *headings, "Outcome"], *rows]),
    ]


def _reach(events: Events, asked: Forecast) -> float:
    """How far ahead to show: to the deadline and the late date, unless that squeezes the past."""
    days, age = asked.horizon or 0.0, events.engine.age
    if asked.time is not None:
        likely = max((time for time in asked.time[1:3] if not words.is_remote(time)), default=age)
        days = max(days, min(asked.time.high, 1.5 * likely + age / 4))
    return 1.04 * max(days, age / 10)


def by_month(events: Events, asked: Forecast) -> frames.Table:
    """The running total at each month's end: as seen, and after the census as forecast."""
    trial, reach = events.trial, min(_reach(events, asked), words.TEN_YEARS)
    first, last = (np.datetime64(trial.date_at(t), "M") for t in (-events.engine.age, reach))
    month, one_day = np.timedelta64(1, "M"), np.timedelta64(1, "D")
    ends = ((np.arange(first, last + month, month) + month).astype("M8[D]") - one_day).tolist()
    seen, rows = events.event_times, list[tuple[Any, ...]]()
    for day in ends:
        if (time := trial.time_of(day, "The date")) <= 0:
            rows.append((day, int((seen <= time).sum()), None, None, None))
        else:
            forecast = replace(asked, horizon=time).total
            rows.append((day, None, *(forecast or ())[1:]))
    return frames.Table.from_rows(("date", "events", "low", "median", "high"), rows)


def _draw(axes: Axes, events: Events, asked: Forecast) -> None:
    x, reach, seen = canvas.x_of_time(events.trial, 0.0), _reach(events, asked), events.event_times
    first = -events.engine.age if events.trial.total else 0.0
    if events.engine.cohort.exposure:
        counts = [*range(len(seen) + 1), len(seen)]
        look: dict[str, Any] = {"where": "post", "color": style.INK, "lw": 2, "zorder": 5}
        axes.step(x + np.array([first, *seen, 0]), counts, label="Events so far", **look)
    ahead = np.linspace(0, reach, _POINTS)
    wide, likely = (bands(asked.model, ahead, level) for level in (asked.level, LIKELY))
    canvas.draw_fan(axes, x, [wide, likely], asked.level, label="Forecast")
    if asked.target:
        axes.axhline(asked.target, label=f"{asked.target:,} wanted", **canvas.TARGET_LINE)
    if asked.horizon:
        canvas.mark_deadline(axes, x + asked.horizon)
    top = max(min(wide.high[-1], 1.5 * wide.median[-1]), asked.target or 1)
    axes.set(xlim=(x + first, x + reach), ylim=(0, 1.08 * top))
    canvas.count_axis(axes, "Events")


def plot(events: Events, asked: Forecast, ax: Axes | None = None) -> Figure:
    """The chart, with the answer as its title; or, on the axes `ax`, with a legend alone."""
    # This refuses a trial that has no dates.
    events.trial.date_at(0.0)
    axes = style.new_figure()[1][0] if ax is None else ax
    _draw(axes, events, asked)
    canvas.date_axis(axes.xaxis, 8)
    axes.yaxis.label.set_fontsize("large")
    axes.legend(frameon=False)
    if ax is None:
        style.subtitle(axes, [*answer(events, asked), never(asked)], 125, size=12)
    figure: Any = axes.get_figure()
    return figure
