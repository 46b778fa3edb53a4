"""The settings that say what is asked of a fit."""

from recruitxl.model.forecasts import LEVEL
from recruitxl.settings import kinds
from recruitxl.settings.declare import ANSWERS, FITS, Setting, topic

_ASKS = (*FITS, "simulate", "template")
_PILOT = ("ask", "plan", "report")

QUESTION = topic(
    "the question",
    _ASKS,
    Setting(
        "target",
        kinds.WHOLE,
        "the total wanted, with those already recruited",
        commands=(*_ASKS, "backtest"),
        everyday=True,
    ),
    Setting("by", kinds.DATE, "the deadline, as 2027-06-30", rivals=("horizon",), everyday=True),
    Setting(
        "horizon", kinds.number("DAYS"), "the deadline, in days after the census", rivals=("by",)
    ),
    Setting(
        "level",
        kinds.number("LEVEL"),
        f"the level of the wider range (default {LEVEL})",
        commands=(*_ASKS, "backtest"),
    ),
)

PROGRESS = topic(
    "progress against the plan",
    ("ask", "report", "template"),
    Setting("name", kinds.text("NAME"), "the trial's name, for the title"),
    Setting(
        "targets",
        kinds.TABLE,
        "the planned running total: a table with the columns date and target (default: the target "
        "shared evenly over the centres' days)",
        "input",
    ),
    Setting(
        "record",
        kinds.TABLE,
        "what was reported at earlier censuses, to compare with: a CSV file",
        "input",
    ),
    Setting(
        "save_record",
        kinds.SWITCH,
        "add this census to the record, or start it",
        "output",
        commands=("report",),
    ),
    Setting(
        "checkpoint",
        kinds.DATED_COUNTS,
        "a pilot's target by a date, as 2026-12-31=200",
        commands=(*_PILOT, "template"),
    ),
    Setting(
        "bands",
        kinds.two_numbers("AMBER", "GREEN"),
        "the shares of a checkpoint's target at which amber and green start (default 0.5 and 0.8)",
        commands=_PILOT,
    ),
)

WHAT_IF = topic(
    "what if",
    ANSWERS,
    Setting("add_centres", kinds.WHOLE, "answer as if this many extra centres opened"),
    Setting(
        "rate_factor",
        kinds.number("FACTOR"),
        "answer as if every rate were multiplied by this from the census on: 1.2 is 20% faster",
    ),
    Setting(
        "what_if",
        kinds.CHANGES,
        "a scenario to set beside the trial as it stands, as add=10 open-on=2026-09-01. The "
        "changes: name, add, group, open-on, pace, close, stop, close-on, by, target, rate-factor",
        commands=("ask", "plan"),
    ),
)

EXTRA = topic(
    "extra centres, whether needed or added",
    (*ANSWERS, "template"),
    Setting(
        "open_on",
        kinds.DATE,
        "when they open (default, in a running trial: after three whole months of set-up)",
    ),
    Setting(
        "pace",
        kinds.number("N"),
        "open this many a month from then (default: all on a date that is given, or else as "
        "fast as the trial opened its own)",
    ),
    Setting("in_group", kinds.text("NAME"), "open them all in this group", commands=ANSWERS),
)

NEEDED = topic(
    "the extra centres needed, for a target and a deadline",
    ("ask", "plan", "report"),
    Setting("chance", kinds.number("P"), "the chance wanted (default 0.8)"),
    Setting("most", kinds.WHOLE, "the most on offer; for the cheapest mix, in each group"),
    Setting(
        "cheapest",
        kinds.SWITCH,
        "choose how many to open in each group, at the least cost by the table of groups",
    ),
    Setting("all_centres", kinds.SWITCH, "list every centre in the text", commands=("plan",)),
)

SETTINGS = (*QUESTION, *PROGRESS, *WHAT_IF, *EXTRA, *NEEDED)
