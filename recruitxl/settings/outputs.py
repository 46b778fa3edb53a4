"""The settings that write something. They must be typed: no file or formula can give them."""

from recruitxl.settings import kinds
from recruitxl.settings.declare import READS, Setting, topic

_FILE = kinds.text("FILE")
_COMMANDS = tuple(name for name in (*READS, "demo", "validate") if name != "ask")


def _but(*names: str) -> tuple[str, ...]:
    return tuple(name for name in _COMMANDS if name not in names)


SETTINGS = topic(
    "what to write",
    ("plan",),
    Setting(
        "out",
        _FILE,
        "write the result to this file",
        "output",
        commands=_but("check", "backtest", "simulate"),
        everyday=True,
    ),
    Setting(
        "plot",
        _FILE,
        "draw a chart: .png, .svg or .pdf",
        "output",
        commands=("forecast", "plan", "check", "backtest", "demo"),
        everyday=True,
    ),
    Setting("fan", _FILE, "draw the fan chart of the total", "output"),
    Setting("funnel", _FILE, "draw the centres' funnel plot", "output"),
    Setting(
        "group_plot", _FILE, "draw each group's forecast", "output", commands=("forecast", "plan")
    ),
    Setting("event_plot", _FILE, "draw the forecast of events", "output", commands=("forecast",)),
    Setting(
        "json",
        kinds.SWITCH,
        "print one JSON object instead of text",
        "output",
        commands=_but("template"),
    ),
    Setting(
        "overwrite",
        kinds.SWITCH,
        "replace an existing output file",
        "output",
        commands=_but("simulate"),
    ),
    Setting(
        "save_settings",
        _FILE,
        "keep these settings, and the answers to any questions, in a settings file (.toml)",
        "output",
        commands=_but("demo", "validate"),
    ),
)
