"""The settings that say what R's side of a cross-check is, and how to read what it leaves."""

from recruitxl.settings import fitting, kinds
from recruitxl.settings.declare import Setting, topic

_UNIT = fitting.ESTIMATES[-1]

OF_A_FIT = topic(
    _UNIT.topic,
    _UNIT.commands,
    Setting(
        "fit_name",
        kinds.text("NAME"),
        "which of R's objects is the fit: one name, or those of two numbers, as shape,rate",
    ),
    Setting(
        "fit_parameters",
        kinds.text("FIRST,SECOND"),
        "what its two numbers are: shape or dispersion, and rate, scale or mean, each perhaps "
        "after log",
    ),
)

SETTINGS = OF_A_FIT + topic(
    "R's side (a script or a saved fit is code that runs as you: use only ones that you trust)",
    ("crosscheck",),
    Setting(
        "against",
        kinds.text("NAME"),
        "what R fits with: reference (the default), glm.nb or glmmTMB",
        rivals=("script", "fit", "alpha", "beta", "fit_unit"),
    ),
    Setting(
        "script",
        kinds.TABLE,
        "your own R script, as it is: see docs/crosscheck.md",
        "code",
        rivals=("against", "fit", "alpha", "beta"),
        everyday=True,
    ),
    Setting(
        "figure",
        kinds.repeated(kinds.text("FIGURE=NAME")),
        'an object of yours to compare, as "plugin total=my_interval"',
    ),
    Setting(
        "tolerance",
        kinds.number("SHARE"),
        "the simulation error to allow in your own forecasts, as a share of the further recruits",
    ),
)
