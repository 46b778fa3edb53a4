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
from recruitxl.model.curve import TimeCurve
from recruitxl.model.fitting import Model, fit, outlook
from recruitxl.model.forecasts import Interval
from recruitxl.trial import Group, Trial

__all__ = [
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
    "backtest",
    "check",
    "crosscheck",
    "events",
    "fit",
    "outlook",
    "planning",
    "progress",
    "read",
    "read_curve",
    "simulation",
]

# The rest are loaded on first use, because Excel waits for this import at its first formula.
if TYPE_CHECKING:
    from r_bridge import crosscheck
    from recruitxl.analysis import planning, simulation
    from recruitxl.analysis.backtest import backtest
    from recruitxl.analysis.diagnostics import check
    from recruitxl.analysis.events import events
    from recruitxl.analysis.progress import progress
    from recruitxl.reading import read, read_curve

_FUNCTIONS = {
    "backtest": "recruitxl.analysis.backtest",
    "check": "recruitxl.analysis.diagnostics",
    "crosscheck": "r_bridge",
    "events": "recruitxl.analysis.events",
    "progress": "recruitxl.analysis.progress",
    "read": "recruitxl.reading",
    "read_curve": "recruitxl.reading",
}


def __getattr__(name: str) -> Any:
    if name in _FUNCTIONS:
        return getattr(import_module(_FUNCTIONS[name]), name)
    if name in ("planning", "simulation"):
        return import_module(f"recruitxl.analysis.{name}")
    raise AttributeError(f"module 'recruitxl' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
