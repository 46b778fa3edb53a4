"""The sheet About."""

from __future__ import annotations

from recruitxl.excel.workbooks.kit import about
from recruitxl.excel.workbooks.monitoring.centres import MOST as MOST_CENTRES

SECTIONS = {
    "How to use it": (
        "On Openings, enter one row for each group of centres: how many, and "
        "when the first and the last are due to open. For a single centre, give one date.",
        "On Plan, give the deadline, the target and your assumptions in the yellow cells. Select "
        "a cell to see what it means. The example goes as soon as you enter your own plan.",
        about.STATUS,
        "Try changes in the three scenarios. A blank there means no change.",
        "Milestones has the months and quarters for a funder. When the trial starts, copy its "
        "columns Date and Target into Targets in monitoring.xlsx, with Paste Special, Values.",
    ),
    "The assumptions": (
        "The rate is the mean over all centres, in patients per centre per month. Its range says "
        "how sure you are: the true mean should lie inside it 9 times in 10. The plan keeps the "
        "rate and the ratio of the two ends, and the notes on Plan give the range that it used.",
        "The spread is how much centres differ: the standard deviation of their rates as a share "
        "of the mean.",
        "Each centre, extra ones included, opens late by its own random delay, or never opens.",
    ),
    "Reading the answers": (
        about.READING[0],
        "A centre recruits from the start of its opening day, and a deadline falls at the end of "
        "its day. A month is 30.4375 days.",
        "The extra centres needed are the fewest that give the chance wanted of the target by the "
        "deadline, if they open as you have said.",
        "A milestone is your target times the share of the forecast that is due by its date, so "
        "the last is the target on the deadline. Quarters are those of the calendar.",
    ),
    "The methods": (
        "Plan on the outlook, which is that of 'recruitxl plan'. Its median is the typical rate "
        "times the days that centres are expected to be open. Its range allows for your doubt of "
        "the rate, for the spread between centres, and for a pace that changes, as it does in most "
        "real trials. The extra centres, the scenarios and the chart all come from it.",
        "The sheet Steady rates, by the method bayes, holds only if rates stay steady. Each "
        "centre then recruits at random (as a Poisson process) at its own rate, the rates vary "
        "between centres as a gamma distribution, and the forecast is averaged over what the mean "
        "rate and the spread might be.",
        "The program can also learn the assumptions from earlier trials, and close centres.",
    ),
    "This file": (
        f"It holds up to {MOST_CENTRES} centres. {about.MACRO_FREE}",
        f"Workings shows every step. {about.PROTECTION}",
    ),
}
