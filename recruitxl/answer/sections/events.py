"""The events of an event-driven trial: their date, their number by a date, and the chance."""

from __future__ import annotations

from datetime import date
from functools import partial
from typing import TYPE_CHECKING, Any

from recruitxl import frames
from recruitxl.analysis.events import Events
from recruitxl.analysis.events import events as forecast_events
from recruitxl.analysis.events.backtest import Replay, backtest
from recruitxl.analysis.fitting import refit
from recruitxl.analysis.forecast import Forecast, Time
from recruitxl.answer.results import Results, computed
from recruitxl.answer.section import Section
from recruitxl.answer.sections.headline import answers, dates
from recruitxl.errors import InputError, Use
from recruitxl.report import events as shown
from recruitxl.report.blocks import Block, Heading, Paragraph

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DATE = ("Date of the events", "Events, early end of the range", "Events, late end of the range")


def is_asked(results: Results) -> bool:
    """Whether events were asked about. A column that merely looks like them is not enough."""
    log = results.trial.follow_up
    named = log is not None and log.named and "event" in log.columns
    return named or bool({"events", "events_by", "event_rate"} & {*results.settings})


section = Section(is_asked)


@computed
def events(results: Results) -> Events:
    """The events that follow from the outlook, under any what-if."""
    return forecast_events(
        results.outlook.model,
        results.question[0],
        results.settings.follow_up,
        event_rate=results.settings.event_rate,
        dropout=results.settings.dropout,
    )


@computed
def forecast(results: Results) -> Forecast:
    """The events wanted and their deadline. One that has passed has no total to forecast."""
    by, horizon = results.settings.events_by, results.outlook.horizon
    if by is not None:
        time = results.trial.time_of(by, "The date by which the events are wanted")
        horizon = time if time >= 0 else None
    return events(results).asked(results.settings.events, horizon, results.outlook.level)


def _time(results: Results) -> Time:
    # This refuses a trial that has no dates.
    results.trial.date_at(0.0)
    if (time := forecast(results).time) is None:
        raise InputError("This needs the number of events wanted. Give ", Use("events"), ".")
    if time.target <= events(results).observed:
        day = results.trial.date_at(float(events(results).event_times[time.target - 1]))
        return time._replace(low_date=day, median_date=day, high_date=day)
    return time


@section.figure("events so far", label=lambda results: "Events so far" * events(results).recorded)
def observed(results: Results) -> int:
    """The events seen by the census."""
    return events(results).observed


@section.with_range("event date", labels=_DATE, dates=True)
def event_date(results: Results) -> tuple[date | None, ...]:
    """The date by which the events wanted are as likely to be in as not, or on which they were."""
    return dates(results, _time(results))


@section.with_range("events by deadline", labels=("Events by their deadline", "", ""))
def total(results: Results) -> tuple[int, ...]:
    """The number of events by their deadline that is as likely to be passed as not."""
    asked = results.settings.events_by or results.question[1] is not None
    if not asked or (by_then := forecast(results).total) is None:
        raise InputError("This needs a date after the census. Give ", Use("events_by"), ".")
    return by_then[1:]


@section.figure("event chance", label="Chance of the events in time")
def chance(results: Results) -> float | None:
    """The chance of having the events wanted by their deadline."""
    _time(results), total(results)
    return forecast(results).chance


@section.figure("event months", sheet="Events")
def months(results: Results) -> frames.Table:
    """The events in all at each month's end, seen and then forecast: the numbers for a chart."""
    return shown.by_month(events(results), forecast(results))


@computed
def _replays(results: Results) -> frames.Rows[Replay]:
    unchanged = results.model.under(results.outlook.model.method)
    return backtest(events(results), partial(refit, unchanged), results.outlook.level)


@section.figure("event backtest")
def replays(results: Results) -> frames.Table:
    """A replay of the trial's own events: what would have been forecast, and what happened."""
    return frames.Table.of(_replays(results))


@section.warns
def _warnings(results: Results) -> list[str]:
    return [*filter(None, [shown.never(forecast(results))]), *events(results).warnings]


@section.shown_on("forecast", "plan")
def _text(results: Results) -> list[Block]:
    said = shown.answer(events(results), forecast(results))
    basis = shown.basis(events(results), _replays(results), results.outlook.level)
    return [Heading("Events"), *(Paragraph(one, "Lead") for one in said), Paragraph(basis)]


@section.shown_on("front")
def _front(results: Results) -> list[Block]:
    # While recruitment runs, its deadline is not one for the events.
    dated = results.finished or "events_by" in results.settings
    return [Paragraph(shown.in_brief(events(results), forecast(results), dated))]


@section.shown_on("body")
def _body(results: Results) -> list[Block]:
    return shown.page(events(results), forecast(results), _replays(results))


def plot(results: Results, ax: Any = None) -> Figure:
    """The chart of events, on its own."""
    return shown.plot(events(results), forecast(results), ax)


@section.json_of("forecast", "plan", "report")
def _keys(results: Results) -> dict[str, Any]:
    fit, asked = events(results), forecast(results)
    counts = ("observed", "left", "at_risk", "hazard", "leaving_hazard")
    keys = {
        "method": fit.model.method,
        **answers(asked),
        "chance_ever": asked.target and fit.time_to(asked.target).chance_ever,
        **{name: getattr(fit, name) for name in counts},
        "constancy": fit.constancy and fit.constancy._asdict(),
        "backtest": [row._asdict() for row in _replays(results)],
        "warnings": _warnings(results),
    }
    return {"events": keys}
