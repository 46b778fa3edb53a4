"""The Python side of the R functions, whether reticulate or rpy2 makes the call.

Only dicts, lists, text, numbers and None cross. To add an R function, write its Python half in a
module here, list it in `_FUNCTIONS`, and call it from R with `ask_python`.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from r_bridge.adapter import answers, checks, forecasts, groups, planning, progress, trials, wording
from r_bridge.adapter.values import Answer, to_plain
from recruitxl.errors import NoRecruitsError, QuestionError, RecruitError, SetupError

_FUNCTIONS: dict[str, Callable[..., Answer]] = {
    "ask": answers.ask,
    "figure": answers.figure,
    "printed": answers.printed,
    "read": trials.read,
    "fit": forecasts.fit,
    "frame": trials.frame,
    "predict": forecasts.predict,
    "quantile": forecasts.quantile,
    "simulate": forecasts.simulate,
    "summary": forecasts.summary,
    "fan": forecasts.fan,
    "check": checks.check,
    "backtest": checks.backtest,
    "prior": planning.prior,
    "delay": planning.delay,
    "evenly": planning.evenly,
    "plan": planning.plan,
    "centres_needed": planning.centres_needed,
    "centres": planning.centres,
    "what_if": planning.what_if,
    "groups": groups.groups,
    "caps": groups.caps,
    "screening": groups.screening,
    "cheapest": groups.cheapest,
    "progress": progress.progress,
    "report": progress.report,
}


def call(name: str, arguments: dict[str, Any]) -> dict[str, Any]:
    """A function's `value` and `warnings`, or its `error` and the `kinds` of R condition.

    It never raises, because rpy2 would turn an exception into a silent NULL.
    """
    try:
        if name not in _FUNCTIONS:
            raise SetupError("The R package is newer than the Python one. Upgrade both together.")
        value, warnings = _FUNCTIONS[name](**arguments)
        return {
            "value": to_plain(value),
            "warnings": list(map(wording.for_r, dict.fromkeys(warnings))),
        }
    except SetupError as error:
        return {"error": str(error), "kinds": ["setup"]}
    except QuestionError as error:
        return {
            "error": wording.for_r(error.worded(wording.arguments)),
            "kinds": ["question", "input"],
            "details": to_plain(wording.question(error)),
        }
    except RecruitError as error:
        kinds = ["no_recruits", "input"] if isinstance(error, NoRecruitsError) else ["input"]
        return {"error": wording.for_r(error.message), "kinds": kinds}
    except Exception as error:
        text = f"recruitxl failed ({type(error).__name__}: {error}). Please report this."
        return {"error": text, "kinds": ["internal"]}
