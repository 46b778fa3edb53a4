"""The settings that a fit takes beside its trial: the method, and what is assumed."""

from recruitxl.model.fitting import METHODS, OUTLOOK
from recruitxl.model.prior import SPREAD
from recruitxl.settings import kinds
from recruitxl.settings.declare import FITS, Setting, topic

METHOD = topic(
    "the method",
    FITS,
    Setting(
        "method",
        kinds.choice(METHODS, {"outlook": OUTLOOK, "plug-in": "plugin"}),
        f"use this method in place of the outlook, which is {OUTLOOK}",
    ),
    Setting(
        "more_centres",
        kinds.WHOLE,
        "centres still to open that no list gives; 0 if all are open (default: with a log alone, "
        "the outlook assumes that they go on opening at their recent rate)",
        commands=(*FITS, "template"),
    ),
    Setting(
        "curve",
        kinds.TABLE,
        "known changes in the rate, such as holidays or a hold: a table with the columns from, to "
        "and multiplier, or from_age, to_age and multiplier",
        "input",
        commands=(*FITS, "check", "backtest"),
    ),
)

PRIOR = topic(
    "assumed rates, which the trial's own data then update",
    FITS,
    Setting("rate", kinds.number("RATE"), "the mean patients per centre per month"),
    Setting(
        "rate_range",
        kinds.two_numbers("LOW", "HIGH"),
        "where that mean lies, 9 times in 10 (default: about half to double)",
    ),
    Setting(
        "spread",
        kinds.number("SHARE"),
        "how much centres differ: the sd of their rates as a share of the mean, from 0 (alike) to "
        "1 (a lot) or more",
        default=SPREAD,
    ),
    Setting(
        "earlier",
        kinds.repeated(kinds.TABLE),
        "learn the rates from an earlier trial instead",
        "input",
    ),
    Setting(
        "earlier_centres",
        kinds.repeated(kinds.TABLE),
        "its list of centres: one for each earlier trial, in order, with none to skip one",
        "input",
    ),
    Setting(
        "earlier_census",
        kinds.DATES,
        "the last day that it covers: one for each earlier trial, likewise",
    ),
)

DELAY = topic(
    "late openings",
    FITS,
    Setting("delay", kinds.number("DAYS"), "the mean delay in opening, in days"),
    Setting("delay_sd", kinds.number("DAYS"), "its sd, in days (default: the mean)"),
    Setting("never_open", kinds.number("P"), "the chance that a centre never opens"),
    Setting("fit_delay", kinds.SWITCH, "learn the delay from the planned and actual openings"),
)

ESTIMATES = topic(
    "a fit made elsewhere, in place of our estimates",
    ("ask", "forecast", "crosscheck"),
    Setting("alpha", kinds.number("ALPHA"), "the shape of the gamma distribution of rates"),
    Setting("beta", kinds.number("BETA"), "its rate parameter"),
    Setting("fit", kinds.TABLE, "a saved R fit (.rds or .RData), which needs R", "input"),
    Setting("fit_unit", kinds.text("UNIT"), "its unit of time: day, week, month, year or N days"),
)

PLAN = topic(
    "a plan without data: give a list of centres, or these",
    ("ask", "plan"),
    Setting("planned_centres", kinds.WHOLE, "how many centres the plan has"),
    Setting("first_opening", kinds.DATE, "when the first opens"),
    Setting("last_opening", kinds.DATE, "when the last does, with the rest evenly between"),
)

SETTINGS = (*METHOD, *PRIOR, *DELAY, *ESTIMATES, *PLAN)
