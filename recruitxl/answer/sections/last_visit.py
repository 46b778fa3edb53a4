"""The last patient's last visit, and how many patients will be evaluable."""

from __future__ import annotations

from datetime import date
from typing import Any

from recruitxl import words
from recruitxl.analysis.events.completion import Evaluable, evaluable, last_visit
from recruitxl.analysis.forecast import Time
from recruitxl.answer.results import Results, computed
from recruitxl.answer.section import Section
from recruitxl.answer.sections import events
from recruitxl.answer.sections.headline import dates
from recruitxl.errors import InputError, Message, Use
from recruitxl.model.forecasts import tails
from recruitxl.report.blocks import Block, Heading, Paragraph
from recruitxl.report.forecast import text

_SETTINGS = ("follow_up", "dropout", "evaluable")
_VISIT = ("Last visit", "Last visit, early end of the range", "Last visit, late end of the range")


def is_asked(results: Results) -> bool:
    """Whether anything was asked about what follows recruitment."""
    return events.is_asked(results) or any(name in results.settings for name in _SETTINGS)


section = Section(is_asked)


def _needed(results: Results, name: str, what: str) -> Any:
    if (value := results.settings.get(name)) is None:
        raise InputError(f"This needs {what}. Give ", Use(name), ".")
    return value


@computed
def visit(results: Results) -> Time:
    """The range and median of the last visit."""
    outlook, trial = results.outlook, results.trial
    follow_up = _needed(results, "follow_up", "the length of follow-up")
    assert outlook.time is not None
    return last_visit(trial, outlook.time, follow_up)


@section.with_range("last visit", "target", labels=_VISIT, dates=True)
def visit_date(results: Results) -> tuple[date | None, ...]:
    """The date of the last patient's last visit: the target's date plus the follow-up."""
    return dates(results, visit(results))


@computed
def completing(results: Results) -> Evaluable:
    """The distribution of the evaluable patients."""
    if events.is_asked(results):
        # Without it, the dropout is that of a year.
        _needed(results, "follow_up", "the length of follow-up")
    target = results.question[0] or _needed(results, "evaluable", "the evaluable patients wanted")
    return evaluable(results.trial, target, results.settings.follow_up, results.settings.dropout)


@section.with_range("evaluable", "target", labels=("Evaluable patients", "", ""))
def evaluable_range(results: Results) -> list[int]:
    """The patients, of the target, who will finish their follow-up without leaving."""
    low, high = tails(results.outlook.level)
    return [completing(results).quantile(p) for p in (low, 0.5, high)]


@section.figure("to recruit", label="To recruit, for the evaluable wanted")
def to_recruit(results: Results) -> int:
    """The patients in all who give, on average, the number of evaluable patients wanted."""
    wanted = _needed(results, "evaluable", "the evaluable patients wanted")
    return completing(results).to_recruit(wanted)


def _has_visit(results: Results) -> bool:
    return None not in (results.question[0], results.settings.follow_up)


@computed
def _evaluable_keys(results: Results) -> dict[str, Any] | None:
    """None where nobody asked, and the data do not show the dropout."""
    wanted, target = results.settings.evaluable, results.question[0]
    assumed = results.settings.dropout is not None
    yearly = events.is_asked(results) and not _has_visit(results)
    if wanted is None and (target is None or yearly):
        return None
    try:
        result = completing(results)
    except InputError:
        if assumed or wanted is not None:
            raise
        return None
    ends = evaluable_range(results) if target else [None] * 3
    return {
        "patients": target and result.patients,
        **dict(zip(("low", "median", "high"), ends, strict=True)),
        "dropout": result.dropout,
        "assumed": assumed,
        "wanted": wanted,
        "chance": target and wanted and result.chance(wanted),
        "to_recruit": None if wanted is None else to_recruit(results),
    }


def _visit_words(results: Results) -> str:
    time, history = visit(results), results.trial.history
    early, likeliest, late = map(text.moment, time[4:], time[1:4])
    days = words.count(results.settings.follow_up, "day")
    lead = f"With {days} of follow-up, the last visit"
    if results.finished:
        exact = history is not None and history.period == "day"
        return f"{lead} is on {likeliest}{' at the latest' * (not exact)}."
    if words.is_remote(time.median):
        return f"{lead} is {words.REMOTE}."
    return f"{lead}'s date is {likeliest} ({_range(results)} {early} to {late})."


def _range(results: Results) -> str:
    return f"{words.level(results.outlook.level)} range"


def _evaluable_words(results: Results, keys: dict[str, Any]) -> list[str]:
    said = f"At the rate seen so far {keys['dropout']:.0%} drop out, so"
    if keys["assumed"]:
        said = f"If {words.level(keys['dropout'])} drop out,"
    ask = f"{keys['to_recruit'] or 0:,} for {keys['wanted'] or 0:,} evaluable on average"
    if keys["patients"] is None:
        return [f"{said} recruit {ask}."]
    sentences = [
        f"{said} about {keys['median']:,} of the {words.count(keys['patients'], 'patient')} will "
        f"be evaluable ({_range(results)} {keys['low']:,} to {keys['high']:,})."
    ]
    if keys["wanted"]:
        chance = words.chance(keys["chance"])
        sentences.append(f"The chance of {keys['wanted']:,} is {chance}. Recruit {ask}.")
    return sentences


@section.shown_on("forecast", "plan")
def sentences(results: Results) -> list[Block]:
    said = [_visit_words(results)] if _has_visit(results) else []
    if keys := _evaluable_keys(results):
        said += _evaluable_words(results, keys)
    return [Paragraph(" ".join(said))] if said else []


@section.shown_on("front")
def _front(results: Results) -> list[Block]:
    """The heading also serves the events, which come next."""
    said = sentences(results)
    return [Heading("After recruitment", 2), *said] if said or events.is_asked(results) else []


@section.warns
def _warnings(results: Results) -> list[str]:
    if results.question[0] is not None or events.is_asked(results):
        return []
    needs = "The last visit and the evaluable patients need a target. Give "
    return [Message(needs, Use("target"), ".")]


@section.json_of("forecast", "plan", "report")
def _keys(results: Results) -> dict[str, Any]:
    last = visit(results)._asdict() if _has_visit(results) else None
    return {"last_visit": last, "evaluable": _evaluable_keys(results)}
