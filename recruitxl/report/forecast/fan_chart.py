"""The fan chart: recruitment so far, and where the outlook says that it is going."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from recruitxl import words
from recruitxl.analysis.forecast import LIKELY, Bands, Forecast, drawn_bands
from recruitxl.analysis.planning.openings import is_plan
from recruitxl.report import style
from recruitxl.report.forecast import text as forecast_text
from recruitxl.trial import Floats, Ints, Trial

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_POINTS = 41


class Path(NamedTuple):
    """Totals at times on the trial's clock."""

    time: Floats
    total: Ints


class Fan(NamedTuple):
    """The numbers of the chart. `past` and `later` are None where the data do not give them.

    `bands` goes by method: the outlook's, then the steady one if that is another. `likely` is the
    outlook's 50% range.
    """

    past: Path | None
    later: Path | None
    bands: dict[str, Bands]
    likely: Bands


def numbers(forecast: Forecast) -> Fan:
    """The totals so far and the forecast's bands, for `draw` and for R's own chart."""
    trial = forecast.model.trial
    span = reach(forecast)
    times = np.linspace(0, span, _POINTS)
    past = later = None
    if trial.history is not None and trial.total:
        ends, totals = trial.history.running_total()
        first = min(trial.start.min(), trial.history.start.min())
        past = Path(np.array([first, *ends, 0.0]), np.array([0, *totals, trial.total]))
    if trial.later is not None and trial.known_until > 0:
        after = trial.later.joined(trial.later_elsewhere) if trial.later_elsewhere else trial.later
        ends, totals = after.running_total()
        time = np.array([0.0, *ends, trial.known_until])
        total = trial.total + np.array([0, *totals, after.count.sum()])
        later = Path(time[time <= span], total[time <= span])
    shown = [one.model for one in (forecast, forecast.steady) if one]
    fans = {model.method: drawn_bands(model, times, forecast.level, LIKELY) for model in shown}
    wide = {method: both[0] for method, both in fans.items()}
    return Fan(past, later, wide, fans[shown[0].method][1])


def draw(forecast: Forecast, ax: Axes | None = None, supposing: str = "") -> Figure:
    """The chart, with the answer as its title; or, on the axes `ax`, with a legend alone.

    `supposing` names a what-if that the forecast is under.
    """
    from matplotlib import dates

    fan, trial = numbers(forecast), forecast.model.trial
    axes = style.new_figure()[1][0] if ax is None else ax
    figure: Any = axes.get_figure()
    _draw_record(axes, trial, fan)
    _draw_bands(axes, forecast, fan)
    _draw_marks(axes, forecast, fan)
    if trial.census is None:
        axes.set_xlabel("Days after the census", fontsize=12)
    else:
        locator = dates.AutoDateLocator(minticks=5, maxticks=11)
        axes.xaxis.set_major_locator(locator)
        long = np.ptp(axes.get_xlim()) > 180
        axes.xaxis.set_major_formatter(dates.DateFormatter("%b %Y" if long else "%d %b %Y"))
    style.count_ticks(axes.yaxis)
    axes.set_ylabel("Patients recruited", fontsize=12)
    if ax is not None:
        ax.legend(frameon=False, fontsize="small")
        return figure
    style.legend_below(figure)

    headline, *rest = forecast_text.answer(forecast)
    style.title(figure, headline, 108, size=13)
    rest.append(forecast_text.unlisted(forecast.model, remedy=False))
    rest.append(supposing)
    if forecast.steady is None:
        rest.append(forecast_text.if_steady(forecast))
    style.subtitle(axes, rest)
    return figure


def reach(forecast: Forecast) -> float:
    """How far ahead to draw: to the deadline and the likely dates of the target, within reason."""
    trial, time = forecast.model.trial, forecast.likely.time
    starts = np.abs(trial.start[np.isfinite(trial.start)])
    age = float(starts.max(initial=30.0))
    days = forecast.horizon or 0.0
    if time is not None:
        likely = [1.1 * time.high, time.median, time.low]
        wanted = max((value for value in likely if math.isfinite(value)), default=0.0)
        days = max(days, min(wanted, 2.5 * (days or time.median), 40 * age, words.TEN_YEARS))
    return min(1.04 * (days or age), 36525.0)


def _x(trial: Trial, time: Any) -> Any:
    """Where a time goes on the axis: matplotlib counts days from 1970."""
    return time if trial.census is None else time + np.datetime64(trial.census).astype(float)


def _draw_record(axes: Axes, trial: Trial, fan: Fan) -> None:
    daily = trial.history is not None and trial.history.period == "day"
    shape: dict[str, Any] = {"drawstyle": "steps-post" if daily else "default", "zorder": 5}
    if fan.past is not None:
        x = _x(trial, fan.past.time)
        axes.plot(x, fan.past.total, color=style.INK, lw=2.2, label="Recruited so far", **shape)
    label = "Recruited by the census" if fan.past is None else None
    if not is_plan(trial):
        axes.plot(_x(trial, 0.0), trial.total, "o", color=style.INK, zorder=6, label=label)
    if fan.later is not None:
        x, label = _x(trial, fan.later.time), "What then happened"
        axes.plot(x, fan.later.total, color=style.INK, lw=2, ls=(0, (1, 1)), label=label, **shape)


def _draw_bands(axes: Axes, forecast: Forecast, fan: Fan) -> None:
    outer, *steady = fan.bands.values()
    x, level = _x(forecast.model.trial, outer.time), words.level(forecast.level)
    axes.plot(x, outer.median, color=style.BLUE, lw=2.2, label="Outlook", zorder=4)
    for share, band in {words.level(LIKELY): fan.likely, level: outer}.items():
        look: dict[str, Any] = {"color": style.BLUE, "lw": 0, "label": f"{share} range"}
        axes.fill_between(x, band.low, band.high, alpha=0.15 if band is outer else 0.3, **look)
    for band in steady:
        fewer = forecast.model.unlisted_centres and forecast.model.more_centres is None
        label = (
            f"If centres keep their average rates{' and none open' * bool(fewer)}, {level} range"
        )
        for edge, named in ((band.low, label), (band.high, None)):
            axes.plot(x, edge, color=style.GREY, lw=1.1, ls="--", label=named, zorder=3)


def _draw_marks(axes: Axes, forecast: Forecast, fan: Fan) -> None:
    trial = forecast.model.trial
    own = next(iter(fan.bands.values()))
    # Past the deadline the fan's far edge may leave the chart, so as not to flatten all else.
    asked = forecast.total.high if forecast.total else 0
    top = max(min(float(own.high.max()), 1.1 * float(fan.likely.high.max())), asked)
    later = 0 if fan.later is None else int(fan.later.total.max())
    top = 1.08 * max(top, 1.06 * (forecast.target or 1), later)
    note: dict[str, Any] = {"fontsize": 11, "textcoords": "offset points", "zorder": 7}
    if forecast.target is not None:
        axes.axhline(forecast.target, color=style.VERMILION, lw=1.4)
        place, label = (0, forecast.target), f"Target {forecast.target:,}"
        across = axes.get_yaxis_transform()
        axes.annotate(label, place, (6, 4), xycoords=across, color=style.VERMILION, **note)
    census = None if is_plan(trial) else 0.0
    for time, label, lift in ((census, "Census", -12), (forecast.horizon, "Deadline", -26)):
        if time is not None:
            axes.axvline(_x(trial, time), color=style.GREY, lw=0.9)
            axes.annotate(label, (_x(trial, time), top), (-4, lift), ha="right", **note)
    opened = trial.start[trial.start <= own.time[-1]]
    inferred = (trial.first_recruits > 0).any()
    label = "A centre's first patient" if inferred else "A centre opens"
    foot = np.full(len(opened), -0.025 * top)
    axes.plot(_x(trial, opened), foot, "|", ms=10, color=style.GREEN, alpha=0.7, label=label)
    first = min(opened.min(initial=0.0), 0.0 if fan.past is None else fan.past.time[0])
    margin = 0.01 * (own.time[-1] - first)
    axes.set(xlim=_x(trial, np.array([first - margin, own.time[-1]])), ylim=(-0.05 * top, top))
