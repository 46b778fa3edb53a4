"""The settings that ask what follows recruitment."""

from recruitxl.settings import kinds
from recruitxl.settings.declare import FITS, Setting, topic

_WITHIN = "within the follow-up, or within a year if that has no fixed length"
_TYPED = (*FITS, "template")

SETTINGS = topic(
    "after recruitment: events, the last visit and the evaluable patients",
    FITS,
    Setting("events", kinds.WHOLE, "the number of events wanted, with those already seen"),
    Setting("events_by", kinds.DATE, "the date by which they are wanted (default: the deadline)"),
    Setting(
        "follow_up",
        kinds.number("DAYS"),
        "how long each patient is followed, in days",
        commands=_TYPED,
    ),
    Setting(
        "event_rate",
        kinds.number("SHARE"),
        f"the share of patients assumed to have an event {_WITHIN}; it counts as ten events",
    ),
    Setting(
        "dropout",
        kinds.number("SHARE"),
        f"the share of patients assumed to leave {_WITHIN} (default: as seen in the log)",
        commands=_TYPED,
    ),
    Setting("evaluable", kinds.WHOLE, "the number of evaluable patients wanted", commands=_TYPED),
    Setting(
        "event_driven", kinds.SWITCH, "show a trial that ends at its events", commands=("demo",)
    ),
)
