"""Recruitment forecasts for multi-centre clinical trials.

The names in `__all__` are the public interface, with those in the `__all__` of `planning` and
`simulation`. Other modules are the package's own and may change, except `recruitxl.excel.udfs`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from recruitxl._version import __version__
from recruitxl.errors import (
    InputError,
    NoRecruitsError,
    QuestionError,
    RecruitError,
    RecruitWarning,
    SetupError,
)

__all__ = [
    "Answer",
    "Group",
    "InputError",
    "Interval",
    "Model",
    "NoRecruitsError",
    "QuestionError",
    "RecruitError",
    "RecruitWarning",
    "SetupError",
    "TimeCurve",
    "Trial",
    "__version__",
    "ask",
    "backtest",
    "check",
    "crosscheck",
    "events",
    "fit",
    "outlook",
    "planning",
    "portfolio",
    "progress",
    "read",
    "read_curve",
    "simulation",
]

# The rest are loaded on first use, since Excel waits for this import at its first formula, and
# Ctrl-C cannot be caught until it is over.
if TYPE_CHECKING:
    from r_bridge import crosscheck
    from recruitxl.analysis import planning, simulation
    from recruitxl.analysis.backtest import backtest
    from recruitxl.analysis.diagnostics import check
    from recruitxl.analysis.events import events
    from recruitxl.analysis.progress import progress
    from recruitxl.answer.portfolio import portfolio
    from recruitxl.answer.python import Answer, ask
    from recruitxl.model.curve import TimeCurve
    from recruitxl.model.fitting import Model, fit, outlook
    from recruitxl.model.forecasts import Interval
    from recruitxl.reading import read, read_curve
    from recruitxl.trial import Group, Trial

_HOMES = {
    "recruitxl.trial": ("Group", "Trial"),
    "recruitxl.model.curve": ("TimeCurve",),
    "recruitxl.model.fitting": ("Model", "fit", "outlook"),
    "recruitxl.model.forecasts": ("Interval",),
    "recruitxl.reading": ("read", "read_curve"),
    "recruitxl.analysis.backtest": ("backtest",),
    "recruitxl.analysis.diagnostics": ("check",),
    "recruitxl.analysis.events": ("events",),
    "recruitxl.analysis.progress": ("progress",),
    "recruitxl.answer.portfolio": ("portfolio",),
    "recruitxl.answer.python": ("Answer", "ask"),
    "r_bridge": ("crosscheck",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(module), name)
    if name in ("planning", "simulation"):
        return import_module(f"recruitxl.{name}")
    raise AttributeError(f"module 'recruitxl' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
