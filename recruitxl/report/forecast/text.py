"""A forecast in sentences: the outlook for a trial manager, then the rest for a statistician."""

from __future__ import annotations

import math
from collections.abc import Callable
from datetime import date

from recruitxl import words
from recruitxl.analysis.forecast import LIKELY, Forecast
from recruitxl.analysis.planning.openings import is_plan
from recruitxl.errors import Message, Use
from recruitxl.model.fitting import OUTLOOK, Model, is_plain
from recruitxl.model.methods.drift import Drift, age_of
from recruitxl.trial import DAYS_PER_MONTH, Trial

NAMES = {"plugin": "plug-in", "adjusted": "adjusted", "bayes": "bayes", "drift": "drift"}


def answer(outlook: Forecast) -> list[str]:
    """One sentence for each of the total, the date and the chance that were asked for."""
    time, trial = outlook.time, outlook.model.trial
    said = [] if outlook.total is None else [expected_total(outlook, "patient")]
    if time is None:
        return said
    target = f"the target of {time.target:,}"
    if time.target <= trial.total:
        return [*said, f"With {trial.total:,} recruited, {target} has already been reached."]
    if time.target > outlook.most_patients:
        most = words.count(outlook.most_patients, "patient")
        return [*said, f"The caps allow at most {most} in all, so {target} cannot be reached."]
    if math.isinf(time.median):
        ever = words.chance(outlook.model.time_to(time.target).chance_ever)
        said.append(
            f"These centres will probably never reach {target} "
            f"(the chance that they will is {ever})."
        )
    elif words.is_remote(time.median):
        said.append(f"The likeliest date for {target} is {words.REMOTE}.")
    else:
        spans = ranges(outlook, date_range)
        said.append(f"Expect to reach {target} around {moments(outlook)[1]} ({spans}).")
    if outlook.chance is not None:
        chance = words.chance(outlook.chance)
        said.append(f"The chance of reaching it by {deadline(outlook)} is {chance}.")
    return said


def expected_total(forecast: Forecast, noun: str) -> str:
    """A sentence on how many patients, or events, there will be by the deadline."""
    assert forecast.total is not None
    count = words.count(forecast.total.median, noun)
    return f"By {deadline(forecast)}, expect {count} in all ({ranges(forecast, total_range)})."


def at_each_level(forecast: Forecast) -> list[Forecast]:
    """The forecast with 50% ranges and with its own, the narrower first."""
    return [one for _, one in sorted({LIKELY: forecast.likely, forecast.level: forecast}.items())]


def ranges(forecast: Forecast, span: Callable[[Forecast], str]) -> str:
    """`total_range` or `date_range` at each level, as "50% range 8 to 9; 90% range 6 to 12"."""
    named = (f"{words.level(one.level)} range {span(one)}" for one in at_each_level(forecast))
    return "; ".join(named)


def unlisted(model: Model, *, remedy: bool = True) -> str:
    """How many centres a model adds to those that it knows, and the setting that changes it."""
    trial, more = model.trial, model.unlisted_centres
    if not more:
        return ""
    centres, by = words.count(more, "more centre"), day_at(trial, age_of(trial))
    if model.more_centres is not None:
        return f"This includes {centres}, as given, opening evenly between now and {by}."
    said = (
        f"No list of centres was given, so this assumes that they go on opening as they have been: "
        f"{centres} by {by}."
    )
    setting = Message(" Set that number with ", Use("more_centres"), " (0 if all are open).")
    return said + setting if remedy else said


def if_steady(outlook: Forecast) -> str:
    """One sentence on what steady rates would give; nothing if there is no more to say."""
    steady = outlook.steady
    keeps = "a steady rate" if is_plan(outlook.model.trial) else "its average rate so far"
    if steady is None:
        name = NAMES[outlook.model.method]
        return f"These figures, by the {name} method, hold only if every centre keeps {keeps}."
    says = []
    if (total := steady.total) is not None:
        says.append(f"{words.count(total.median, 'patient')} ({total_range(steady)})")
    if (time := steady.time) is not None and time.high > 0:
        when = moments(steady)[1]
        if not words.is_remote(time.median):
            when = f"around {when} ({date_range(steady)})"
        if time.target <= outlook.most_patients:
            says.append(f"the target {when}")
    if not says:
        return ""
    fewer = steady.model.unlisted_centres < outlook.model.unlisted_centres
    return (
        f"If every centre keeps {keeps}{' and no more open' if fewer else ''}, the "
        f"{words.level(steady.level)} {NAMES[steady.model.method]} interval gives "
        f"{words.listed(says)}."
    )


def other_warnings(outlook: Forecast) -> list[str]:
    """The warnings of the forecast for steady rates that the outlook does not share."""
    others = dict.fromkeys((outlook.steady or outlook).warnings)
    return [text for text in others if text not in outlook.warnings]


def day_at(trial: Trial, days: float) -> str:
    """A time after the census as its date; or, where it has none, as "day 120"."""
    day = trial.census and trial.date_at(days)
    return words.day(day) if day else f"day {math.ceil(days):,}"


def deadline(forecast: Forecast) -> str:
    """The deadline in words."""
    assert forecast.horizon is not None
    return day_at(forecast.model.trial, forecast.horizon)


def moments(forecast: Forecast) -> list[str]:
    """The earliest, median and latest time of the target in words."""
    assert forecast.time is not None
    return [moment(*pair) for pair in zip(forecast.time[4:], forecast.time[1:4], strict=True)]


def moment(day: date | None, time: float) -> str:
    """A forecast time in words, from its date and its days after the census."""
    if math.isinf(time):
        return words.day(None)
    if words.is_remote(time):
        return words.REMOTE
    return words.day(day) if day else f"day {math.ceil(time):,}"


def total_range(forecast: Forecast) -> str:
    """The interval of the total."""
    assert forecast.total is not None
    return f"{forecast.total.low:,} to {forecast.total.high:,}"


def date_range(forecast: Forecast) -> str:
    """The interval of the target's date."""
    assert forecast.time is not None
    low, _, high = moments(forecast)
    if words.is_remote(forecast.time.low):
        return low
    if words.is_remote(forecast.time.high):
        return f"from {low}, and perhaps {high}"
    return f"{low} to {high}"


def by_method(forecast: Forecast) -> dict[str, Forecast]:
    """The outlook, the answer for steady rates, and then the rest."""
    leading = filter(None, (forecast, forecast.steady))
    return {one.model.method: one for one in leading} | forecast.beside


def comparison(outlook: Forecast) -> list[list[str]]:
    """The rows of a table with a column for each method, the outlook's first."""
    shown = by_method(outlook)
    low, high = (f"{words.level(outlook.level)} interval, {end}" for end in ("from", "to"))
    rows = [["", *(NAMES[method] for method in shown)]]

    def section(title: str, cells: list[list[str]]) -> None:
        for label, place in ((title, 1), (f"  {low}", 0), (f"  {high}", 2)):
            rows.append([label, *(column[place] for column in cells)])

    if outlook.total is not None:
        totals = [[f"{n:,}" for n in one.total[1:]] for one in shown.values() if one.total]
        section(f"Patients by {deadline(outlook)}", totals)
    if outlook.time is not None and outlook.time.high > 0:
        section(f"Target of {outlook.time.target:,} reached", [*map(moments, shown.values())])
        if outlook.chance is not None:
            chances = [words.chance(one.chance or 0.0) for one in shown.values()]
            rows.append(["Chance of it by the deadline", *chances])
    return rows if len(rows) > 1 else [[""]]


def legend(forecast: Forecast) -> str:
    """What the methods of `comparison` are."""
    if len(comparison(forecast)) == 1:
        return ""
    leads = " is the outlook: it" if forecast.model.method == OUTLOOK else ""
    drift = f"Drift{leads} allows for a pace that changes. The others take rates as steady."
    if "plugin" not in forecast.beside:
        return drift
    return (
        f"{drift} Plug-in, the usual method, also takes the estimated rates as exact, so even with "
        f"steady rates its {words.level(forecast.level)} interval would really cover about "
        f"{forecast.plugin_coverage:.0%} of outcomes here. Adjusted allows for that."
    )


def estimates(forecast: Forecast) -> list[str]:
    """Sentences that give the fitted parameters."""
    model, said = forecast.model, []
    engine = model.engine if is_plain(model.trial) else model.grouped.uncapped
    if (fit := model.group_fit) is not None:
        said.append(
            f"The steady fit has {fit.mean_rate * DAYS_PER_MONTH:.3g} patients per centre per "
            f"month in a middling group (tau = {fit.tau:.3g} between groups, "
            f"alpha = {fit.alpha:.4g} within them)."
        )
    elif model.trial.counted.any():
        spread = (
            "the same for every centre"
            if math.isinf(model.alpha)
            else f"alpha = {model.alpha:.4g}, beta = {model.beta:.4g} days"
        )
        rate = model.mean_rate * DAYS_PER_MONTH
        said.append(f"The steady fit has {rate:.3g} patients per centre per month ({spread}).")
    if said and isinstance(engine, Drift):
        pace = engine.pace
        said.append(
            f"Drift has the level f = {pace.level:.3g}, dispersion u = {pace.dispersion:.2g} "
            f"and trend b = {pace.trend + 0.0:.2g}."
        )
    return said
