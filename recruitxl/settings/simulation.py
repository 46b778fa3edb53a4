"""The settings of `recruitxl simulate`, which studies the methods on simulated trials."""

from recruitxl.settings import kinds
from recruitxl.settings.declare import Setting, topic

DESIGN = topic(
    "the simulated trials, where there is no FILE",
    ("simulate",),
    Setting("beta2", kinds.number("BETA"), "draw about half the rates with this in place of beta"),
    Setting(
        "openings",
        kinds.text("HOW"),
        "when the centres open: simultaneous (the default), uniform or half",
    ),
    Setting("planned", kinds.WHOLE, "more centres, which open after the census"),
    Setting("planned_over", kinds.number("DAYS"), "the days over which those open"),
)

STUDY = topic(
    "the study",
    ("simulate",),
    Setting(
        "more",
        kinds.WHOLE,
        "forecast the time to this many further patients",
        rivals=("horizon", "by", "target"),
    ),
    Setting("trials", kinds.WHOLE, "how many trials to simulate (default 2000)"),
    Setting("seed", kinds.WHOLE, "the seed of the random numbers"),
    Setting(
        "workers", kinds.WHOLE, "processes to use (default one a core; the result is the same)"
    ),
)

SETTINGS = (*DESIGN, *STUDY)
