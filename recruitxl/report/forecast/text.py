"""A forecast in sentences: the outlook for a trial manager, then the rest for a statistician."""

from __future__ import annotations

import math
from datetime import date

from recruitxl import words
from recruitxl.analysis.forecast import LIKELY, Forecast
from recruitxl.analysis.planning.openings import is_plan
from recruitxl.errors import Message, Use
from recruitxl.model.drift import Drift, age_of
from recruitxl.model.fitting import OUTLOOK, Model, is_plain
from recruitxl.trial import DAYS_PER_MONTH

NAMES = {"plugin": "plug-in", "adjusted": "adjusted", "bayes": "bayes", "drift": "drift"}


def answer(forecast: Forecast) -> list[str]:
    """The outlook: one sentence for each of the total, the date and the chance asked for."""
    outlook = forecast.outlook
    total, time, trial = outlook.total, outlook.time, outlook.model.trial
    levels = {LIKELY: outlook.likely, outlook.level: outlook}
    ranges = [(f"{words.level(level)} range", levels[level]) for level in sorted(levels)]
    found = []
    if total is not None:
        spans = "; ".join(f"{name} {total_range(one)}" for name, one in ranges)
        found.append(
            f"By {deadline(outlook)}, expect {words.count(total.median, 'patient')} in all "
            f"({spans})."
        )
    if time is None:
        return found
    target = f"the target of {time.target:,}"
    if time.target <= trial.total:
        return [*found, f"With {trial.total:,} recruited, {target} has already been reached."]
    if time.target > outlook.most_patients:
        most = words.count(outlook.most_patients, "patient")
        return [*found, f"The caps allow at most {most} in all, so {target} cannot be reached."]
    if math.isinf(time.median):
        ever = words.chance(outlook.model.time_to(time.target).chance_ever)
        found.append(
            f"These centres will probably never reach {target} "
            f"(the chance that they will is {ever})."
        )
    elif words.is_remote(time.median):
        found.append(f"The likeliest date for {target} is {words.REMOTE}.")
    else:
        spans = "; ".join(f"{name} {date_range(one)}" for name, one in ranges)
        found.append(f"Expect to reach {target} around {moments(outlook)[1]} ({spans}).")
    if outlook.chance is not None:
        chance = words.chance(outlook.chance)
        found.append(f"The chance of reaching it by {deadline(outlook)} is {chance}.")
    return found


def unlisted(model: Model, *, remedy: bool = True) -> str:
    """How many centres a model adds to those that it knows, and the setting that changes it."""
    trial, more = model.trial, model.unlisted_centres
    if not more:
        return ""
    age = age_of(trial)
    by = words.day(trial.date_at(age)) if trial.census else f"day {math.ceil(age):,}"
    centres = words.count(more, "more centre")
    if model.more_centres is not None:
        return f"This includes {centres}, as given, opening evenly between now and {by}."
    said = (
        f"No list of centres was given, so this assumes that they go on opening as they have been: "
        f"{centres} by {by}."
    )
    setting = Message(" Set that number with ", Use("more_centres"), " (0 if all are open).")
    return said + setting if remedy else said


def if_steady(forecast: Forecast) -> str:
    """One sentence on what steady rates would give; nothing if there is no more to say."""
    steady, outlook = forecast.steady, forecast.outlook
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


def other_warnings(forecast: Forecast) -> list[str]:
    """Those that bear only on the figures beside it."""
    others = dict.fromkeys([*forecast.warnings, *(forecast.steady or forecast).warnings])
    return [text for text in others if text not in forecast.outlook.warnings]


def deadline(forecast: Forecast) -> str:
    """The deadline in words."""
    assert forecast.total is not None and forecast.horizon is not None
    by = forecast.total.by
    return words.day(by) if by else f"day {math.ceil(forecast.horizon):,}"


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
    leading = filter(None, (forecast.outlook, forecast.steady))
    return {one.model.method: one for one in leading} | forecast.beside


def comparison(forecast: Forecast) -> list[list[str]]:
    """The rows of a table with a column for each method, the outlook's first."""
    outlook, shown = forecast.outlook, by_method(forecast)
    low, high = (f"{words.level(forecast.level)} interval, {end}" for end in ("from", "to"))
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
    leads = " is the outlook: it" if forecast.outlook.model.method == OUTLOOK else ""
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
    model, leading, found = forecast.model, forecast.outlook.model, []
    engine = leading.engine if is_plain(model.trial) else leading.grouped.uncapped
    if (fit := model.group_fit) is not None:
        found.append(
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
        found.append(f"The steady fit has {rate:.3g} patients per centre per month ({spread}).")
    if found and isinstance(engine, Drift):
        pace = engine.pace
        found.append(
            f"Drift has the level f = {pace.level:.3g}, dispersion u = {pace.dispersion:.2g} "
            f"and trend b = {pace.trend + 0.0:.2g}."
        )
    return found
