"""The sheet About, and the passages that monitoring_functions.xlsx shares with it."""

from __future__ import annotations

from recruitxl.excel.workbooks.kit import about
from recruitxl.excel.workbooks.monitoring import centres, months, patients

STEPS = (
    "Put your counts on one sheet, with Paste Special, Values. Patients takes a log, with a centre "
    "and a date for each patient. Months takes a row for each centre and a column for each month. "
    "Centres takes each centre's total. The first two give the better forecast, since they show "
    "how the pace has changed. When you paste newer data, clear the old rows first.",
    "On Centres, list every centre with its opening date: those that have recruited nobody, and "
    "those still to open. With Patients or Months this is optional, and a date may be left blank.",
    "On Forecast, enter the census (the last day that your counts cover) and a deadline, a target "
    "or both. The target and every total include the patients already recruited.",
    about.STATUS,
    "If the trial has a plan, give its running totals on Targets. Try a rescue on What if.",
    "To print the pack, click the tab Forecast, hold Shift, click What if, and print. Then click "
    "a yellow tab, so that the five are no longer selected together.",
    "On Reported, paste this census's row into the log. Next time, Forecast compares with it.",
)
READING = (
    "Plan on Forecast, which gives the outlook. The interval on Adjusted holds only if every "
    "centre keeps its average rate so far, which in real trials is seldom so.",
    *about.READING,
    "The recent rate is that of the last 91 days, or of the last three whole months on Months. The "
    "safe date is the one by which the target is reached 4 times in 5.",
    "A centre is behind if it has been open for 60 days, and an average one would have so few less "
    "than 1 time in 40. It is silent after 21 days with no patient, if at its own rate so long a "
    "wait comes less than 1 time in 100. It is overdue once its planned opening has passed.",
    "At a checkpoint, red is a total under 50% of its target, green is 80% or more, and amber lies "
    "between.",
)
METHODS = (
    "The outlook (the method drift) forecasts the pace of the whole trial. It takes the recent "
    "pace and its trend, and scales them by how the open centres will change. Its range allows "
    "for a pace that swings and wanders as it has so far. Planned centres open on time.",
    "For steady rates, each centre recruits at random (as a Poisson process) at its own rate, and "
    "the rates vary between centres as a gamma distribution with shape Alpha and rate Beta. The "
    "range is the adjusted one of Mountain and Sherlock, 'Recruitment prediction for multi-centre "
    "clinical trials based on a hierarchical Poisson-gamma model', extended to centres that open "
    "or close after the census. Adjusted gives the fit. Alpha and Beta are infinite where "
    "centres differ no more than chance would make them.",
)
PROGRAM = "The recruitxl program reads this file as it stands: recruitxl forecast FILE."
SECTIONS = {
    "How to use it": STEPS,
    "Reading the answers": READING,
    "The methods": METHODS,
    "This file": (
        f"It holds up to {centres.MOST} centres, with {patients.MOST:,} patients on Patients or "
        f"{months.MOST} months on Months. Its forecast takes no account of countries, caps or "
        "screening. "
        f"{about.MACRO_FREE}",
        f"Workings and Log rows show every step. {about.PROTECTION}",
        PROGRAM,
    ),
}
