"""The settings that say what R's side of a cross-check is."""

from recruitxl.settings import kinds
from recruitxl.settings.declare import Setting, topic

SETTINGS = topic(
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
        "your own R script: see docs/r.md",
        "code",
        rivals=("against", "fit", "alpha", "beta"),
        everyday=True,
    ),
)
