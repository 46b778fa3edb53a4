"""The functions that plan a trial, and show what would rescue one."""

from __future__ import annotations

import recruitxl as rx
from recruitxl import checks
from recruitxl.errors import InputError
from recruitxl.excel.calling import assumptions as tables
from recruitxl.excel.calling.function import Rows, function
from recruitxl.excel.calling.given import Given
from recruitxl.excel.functions import forecasts
from recruitxl.excel.functions.forecasts import EXTRAS, NEVER, NOT_ENOUGH, QUESTION, TRIAL

_RESCUE = f"chance open_on pace method {EXTRAS} open_in"


@function(
    "opened assumptions target deadline",
    "level method closed curve options group cap groups",
    (5, 4),
    steady=True,
)
def plan(given: Given) -> Rows:
    """A forecast before the first patient, from planned opening dates and assumptions.

    It is a labelled table of the total, the date, the chance and the rate as it was used. Every
    function that takes `assumptions` also works for a plan: give `""` as `recruited` and `census`.
    """
    if not given["assumptions"]:
        raise InputError("assumptions is blank. Give a rate, or a table of labels and values.")
    prior = given.model.prior
    used = prior.assumptions if prior else None
    assert used is not None
    return [
        ("", "Low", "Median", "High"),
        ("Total by the deadline", *forecasts.total.body(given)[0]),
        ("Date of the target", *forecasts.date_.body(given)[0]),
        ("Chance", None, *forecasts.chance.body(given)[0], None),
        ("Rate assumed (90% range and mean)", used.low, used.rate, used.high),
    ]


@function("number first last", "", (None, 1))
def openings(given: Given) -> Rows:
    """Opening dates spread evenly from the first to the last, in a column, for a plan."""
    number = checks.centres(given.number("number"), "number", least=1)
    return [[day] for day in rx.planning.evenly(number, given.day("first"), given.day("last"))]


@function(TRIAL, "closed history names trials options", (5, 2))
def assumptions(given: Given) -> Rows:
    """Assumptions for a new trial, learned from earlier ones and ready to give as assumptions.

    The range allows for the differences between trials, so it is wide even after a large one.
    For several, list their centres in one table, each with its trial in `trials` and a date in
    `closed`, and give the latest of those dates as the census.
    """
    prior = rx.planning.Prior.from_trials(given.trials)
    assert prior.assumptions is not None
    labels = ("Rate (per centre per month)", "Low", "High", "Spread", "Spread sd")
    return list(zip(labels, (*prior.assumptions, prior.spread_sd), strict=True))


@function(f"{TRIAL} planned", "closed options", (3, 2))
def delay(given: Given) -> Rows:
    """How late centres open, fitted to planned and actual dates and ready to give as assumptions.

    Leave `opened` blank for a centre that has not opened. One that is overdue counts as being at
    least that late.
    """
    found = rx.planning.Delay.from_trial(given.trial)
    return [("Delay (days)", found.mean), ("Delay sd", found.sd), ("Never open", found.never)]


def _needed(given: Given) -> rx.planning.Needed:
    return rx.planning.centres_needed(
        given.model,
        target=given.target,
        by=given.day("deadline"),
        open_on=given.day("open_on") if given.has("open_on") else None,
        pace=given.number("pace") if given.has("pace") else None,
        chance=given.chance,
        group=given.text("open_in"),
    )


@function(QUESTION, _RESCUE, (1, 2), example="chance open_on", steady=True)
def centres_needed(given: Given) -> Rows:
    """The fewest extra centres that give the chance wanted, and the chance with them, in a row.

    If 1,000 would not do, the cells are `no number is enough` and the best chance to be had.
    """
    found = _needed(given)
    enough = found.extra_centres is not None
    return [[found.extra_centres if enough else NOT_ENOUGH, found.chance]]


@function(QUESTION, _RESCUE, (None, 2), example="chance open_on", steady=True)
def centres_curve(given: Given) -> Rows:
    """The chance of the target by the deadline against extra centres, as a table to chart.

    It runs from none to well past the number needed.
    """
    return [("Extra centres", "Chance"), *_needed(given).curve]


@function(
    TRIAL, f"deadline level method {EXTRAS}", (None, 11), example="deadline names", steady=True
)
def centres(given: Given) -> Rows:
    """Each centre's rate and expected further patients, with those that need action first.

    Rates are patients a month, shrunk towards the trial's mean. Further patients are up to the
    deadline, or over 365 days without one. The shortfall is how many more an average centre would
    have by now. The flag says `behind` or `silent`; the latter needs a `history`, except for a
    centre with no patients. Without `names`, a centre is called by its row.
    """
    by = given.day("deadline") if given.has("deadline") else None
    headings = (
        "Centre", "Status", "Recruited", "Days open", "Rate", "Rate low", "Rate high",
        "Further", "Shortfall", "Days silent", "Flag",
    )  # fmt: skip
    return [headings, *rx.planning.centres(given.model, by=by, level=given.level)]


@function(f"{QUESTION} scenarios", f"level method {EXTRAS}", (None, 11), steady=True)
def what_if(given: Given) -> Rows:
    """Scenarios side by side: add or close centres, move the deadline or change the rate.

    The first row under the headings is the trial as it stands. To close centres, give `names`.
    To add them to a group, or to stop one, give `group`.
    """
    outcomes = rx.planning.what_if(
        given.model,
        tables.scenarios(given["scenarios"], given.date1904),
        by=given.day("deadline"),
        target=given.target,
        level=given.level,
    )
    headings = (
        "Scenario", "Centres", "Deadline", "Target", "Chance", "Total low", "Total median",
        "Total high", "Date early", "Date median", "Date late",
    )  # fmt: skip
    rows = (
        (
            *(one.name, one.centres, one.by, one.target, one.chance, one.low, one.median, one.high),
            *(day or NEVER for day in (one.low_date, one.median_date, one.high_date)),
        )
        for one in outcomes
    )
    return [headings, *rows]
