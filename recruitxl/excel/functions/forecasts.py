"""The functions that forecast."""

from __future__ import annotations

from datetime import date

import numpy as np

from recruitxl.analysis import forecast
from recruitxl.excel.calling.function import Rows, function
from recruitxl.excel.calling.given import Given
from recruitxl.model import rates
from recruitxl.trial import DAYS_PER_MONTH, Floats

TRIAL = "opened recruited census"
QUESTION = f"{TRIAL} target deadline"
DATA = "closed history curve names options"
EXTRAS = "closed history curve names assumptions planned options group cap groups"
NEVER = "never"
NOT_ENOUGH = "no number is enough"


def extras(first: str = "", but: str = "") -> str:
    """The usual optional arguments after some that come `first`, less those that are required."""
    names = dict.fromkeys(f"{first} {EXTRAS}".split())
    return " ".join(name for name in names if name not in but.split())


@function(f"{TRIAL} deadline", f"level method {EXTRAS}", (1, 3), steady=True)
def total(given: Given) -> Rows:
    """The total number of patients by the deadline: low, median and high, in a row.

    The totals include the patients already recruited. The interval includes both of its ends.
    """
    found = forecast.bands(given.model, _horizons(given, [given.day("deadline")]), given.level)
    return [[int(column[0]) for column in (found.low, found.median, found.high)]]


@function(f"{TRIAL} target", f"level method {EXTRAS}", (1, 3), steady=True)
def date_(given: Given) -> Rows:
    """The date on which the target is reached: early, median and late, in a row.

    Format the cells as dates. A target that is already met gives the census date. Where centres
    close too soon for the target, a cell says `never`.
    """
    wait = given.model.time_to(given.target)
    low, high = wait.date_interval(given.level)
    return [[low or NEVER, wait.median_date or NEVER, high or NEVER]]


@function(f"{TRIAL} deadline probability", f"method {EXTRAS}", (1, 1), steady=True)
def total_quantile(given: Given) -> Rows:
    """One quantile of the total by the deadline, in one cell.

    It is the smallest total that has at least this probability of not being passed: 0.05, 0.5
    and 0.95 give the three cells of `RECRUIT_TOTAL`.
    """
    return [
        [given.model.total_by(given.day("deadline")).quantile(given.probability("probability"))]
    ]


@function(f"{TRIAL} target probability", f"method {EXTRAS}", (1, 1), steady=True)
def date_quantile(given: Given) -> Rows:
    """The date by which the target is reached with this probability, in one cell.

    0.05, 0.5 and 0.95 give the three cells of `RECRUIT_DATE`.
    """
    wait = given.model.time_to(given.target)
    return [[wait.date_quantile(given.probability("probability")) or NEVER]]


@function(QUESTION, f"method {EXTRAS}", (1, 1), steady=True)
def chance(given: Given) -> Rows:
    """The chance of reaching the target by the deadline, from 0 to 1.

    It agrees with the dates: by the median date of `RECRUIT_DATE` it has reached one half.
    """
    return [[given.model.chance(given.target, given.day("deadline"))]]


@function(f"{TRIAL} dates", f"level method {EXTRAS}", (None, 4), steady=True)
def bands(given: Given) -> Rows:
    """The forecast total at each of several dates, as a table to chart: date, low, median, high.

    The first row holds the headings. Select the table and insert a line chart.
    """
    model = given.model
    days = given.days(model.trial.census, earlier=False)
    found = forecast.bands(model, _horizons(given, days), given.level)
    columns = (found.low.tolist(), found.median.tolist(), found.high.tolist())
    return [("Date", "Low", "Median", "High"), *zip(days, *columns, strict=True)]


@function(TRIAL, DATA, (11, 2), steady=True)
def fit(given: Given) -> Rows:
    """The fitted model, as a table of labels and values.

    This is the maximum-likelihood fit of steady rates, with time in days. Alpha and beta are
    `infinite` where the centres differ no more than chance would make them.
    """
    model = given.model
    trial, errors = model.trial, model.standard_errors
    return [
        ("Centres", len(trial)),
        ("Recruited", trial.total),
        ("Alpha", model.alpha),
        ("Beta (days)", model.beta),
        ("Mean rate (per centre per day)", model.mean_rate),
        ("Mean rate (per centre per month)", model.mean_rate * DAYS_PER_MONTH),
        ("t* (days)", model.t_star),
        ("n*", model.n_star),
        ("Standard error of alpha", errors.alpha),
        ("Standard error of the daily rate", errors.mean_rate),
        ("Log-likelihood", model.log_likelihood),
    ]


@function(f"{TRIAL} deadline probability", DATA, (1, 1), steady=True)
def pstar(given: Given) -> Rows:
    """p*: the probability at which to read the plug-in total to get the adjusted quantile.

    `RECRUIT_TOTAL_QUANTILE` at p* with the method `plugin` equals the same function at p with
    the method `adjusted`.
    """
    k = given.model.total_by(given.day("deadline")).k
    return [[rates.adjusted_probability(given.probability("probability"), k)]]


def _horizons(given: Given, days: list[date]) -> Floats:
    trial = given.model.trial
    return np.array([trial.horizon(day) for day in days])
