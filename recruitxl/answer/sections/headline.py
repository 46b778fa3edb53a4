"""The answer itself: the total by the deadline, the date of the target, and the chance in time."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date
from typing import Any

from recruitxl import words
from recruitxl.analysis.forecast import SAFE, Forecast, Time
from recruitxl.analysis.planning import openings, scenarios
from recruitxl.answer.results import Results, computed
from recruitxl.answer.section import NEVER, Section
from recruitxl.answer.sections import alerts
from recruitxl.errors import Message
from recruitxl.report.blocks import Block, Paragraph

_TOTAL = ("Total by the deadline", "Total, low end of the range", "Total, high end of the range")

section = Section()


@section.figure("headline")
def headline(results: Results) -> str:
    """The answer in sentences, with a notice if the last weeks are far emptier than before."""
    return Message.joined(" ", [*sentences(results), *alerts.silence(results)])


def sentences(results: Results) -> list[str]:
    """Any what-if, and then the total, the date and the chance in words."""
    # Loaded here, since most formulas ask for a number.
    from recruitxl.report.forecast import text

    return list(filter(None, [supposing(results), *text.answer(results.outlook)]))


def supposing(results: Results) -> str:
    """The what-if under which every figure is given; nothing for the trial as it stands."""
    if results.what_if is None:
        return ""
    change = scenarios.described(results.what_if, results.trial)
    return f"This is a what-if: {change[0].lower()}{change[1:]}."


@section.figure("counted")
def counted(results: Results) -> str:
    """How many patients and centres were counted, to which date, and by what rule."""
    trial = results.trial
    if openings.is_plan(trial):
        return f"This is a plan for {words.count(len(trial), 'centre')}, with no patient yet."
    recruiting = int((trial.recruited > 0).sum())
    some = f"{recruiting:,} of " if recruiting < len(trial) else ""
    census = f", to {words.day(trial.census)}" if trial.census else ""
    rule = f": {trial.source.rule}" if trial.source.rule else ""
    patients, centres = words.count(trial.total, "patient"), words.count(len(trial), "centre")
    return f"Counted {patients} at {some}{centres}{census}{rule}."


@section.figure("recruited", label="Recruited so far")
def recruited(results: Results) -> int:
    """The patients in by the census."""
    return results.trial.total


@section.figure("census")
def census(results: Results) -> date | None:
    """The last day that the data cover."""
    return results.trial.census


@section.with_range("total", "deadline", labels=_TOTAL)
def total(results: Results) -> tuple[int, ...]:
    """The total by the deadline that is as likely to be passed as not."""
    results.need_time_left()
    assert results.outlook.total is not None
    return results.outlook.total[1:]


def _until_met(label: str, afterwards: str = "") -> Callable[[Results], str]:
    return lambda results: afterwards if results.finished else label


_DATE = (
    _until_met("Date of the target", "Reached by"),
    _until_met("Date, early end of the range"),
    _until_met("Date, late end of the range"),
)


@section.with_range("date", "target", labels=_DATE, dates=True)
def target_date(results: Results) -> tuple[date | None, ...]:
    """The date by which the target is as likely to be reached as not, or by which it was."""
    time = results.outlook.time
    assert time is not None
    if results.finished:
        from recruitxl.analysis.progress import so_far

        return (so_far.reached(results.trial, time.target) or results.trial.date_at(0.0),) * 3
    return dates(results, time)


def dates(results: Results, time: Time) -> tuple[date | None, ...]:
    """The early, median and late date of a forecast time. A trial with no dates is refused."""
    results.trial.date_at(0.0)
    return time.low_date, time.median_date, time.high_date


@section.figure(
    "safe date", "target", label=_until_met(f"Safe date ({SAFE:.0%} chance by then)"), none=NEVER
)
@computed
def safe_date(results: Results) -> date | None:
    """The date by which the target is reached 4 times in 5. Once it is, this is the census."""
    assert results.outlook.target is not None
    return results.outlook.model.time_to(results.outlook.target).date_quantile(SAFE)


@section.figure("chance", "target", "deadline", label="Chance in time", none="not known")
def chance(results: Results) -> float | None:
    """The chance of reaching the target by the deadline."""
    return results.chance


@section.figure("method")
def method(results: Results) -> str:
    """The method behind the figures: drift, which is the outlook, unless another was named."""
    return results.outlook.model.method


@section.shown_on("forecast", "plan")
def _opening(results: Results) -> list[Block]:
    from recruitxl.report.forecast import text

    results.need_time_left()
    rest = [counted(results), text.unlisted(results.outlook.model)]
    return [*(Paragraph(one, "Lead") for one in sentences(results)), *map(Paragraph, rest)]


def answers(forecast: Forecast) -> dict[str, Any]:
    """`total` is None with no deadline, `time` with no target, and `chance` without both."""
    return {
        "total": forecast.total and forecast.total._asdict(),
        "time": forecast.time and forecast.time._asdict(),
        "chance": forecast.chance,
    }


def by_method(results: Results, keys: Callable[[Results], dict[str, Any]]) -> dict[str, Any]:
    """Some keys at the top level, under the method promised to programs, and under "outlook"."""
    return keys(results.under(results.model.method)) | {"outlook": keys(results)}


def _trial_keys(results: Results) -> dict[str, Any]:
    trial, outlook = results.trial, results.outlook
    return {
        "census": trial.census,
        "centres": len(trial),
        "recruited": trial.total,
        "level": outlook.level,
        **({} if results.what_if is None else {"supposing": supposing(results)}),
        "outlook": {
            "method": outlook.model.method,
            **answers(outlook),
            "more_centres": outlook.model.unlisted_centres,
            "warnings": outlook.warnings,
        },
    }


@section.json_of("forecast")
def _forecast_keys(results: Results) -> dict[str, Any]:
    results.need_time_left()
    return _trial_keys(results) | {"method": results.model.method, **answers(results.forecast)}


@section.json_of("plan")
def _plan_keys(results: Results) -> dict[str, Any]:
    return _forecast_keys(results) | {"drift": answers(results.under("drift").outlook)}


section.json_of("report")(_trial_keys)
