"""A trial, with what it was fitted with, as text that an R object can hold.

A pointer to a Python object would not outlive `saveRDS`, and the user's own rows would carry
patient identifiers into the saved file.
"""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import fields
from datetime import date
from functools import lru_cache
from typing import Any

import numpy as np

from r_bridge.adapter import wording
from recruitxl.analysis.fitting import Assumptions
from recruitxl.analysis.forecast import default_method
from recruitxl.analysis.planning import Delay, Prior
from recruitxl.answer.results import Results
from recruitxl.errors import InputError, Message
from recruitxl.model.curve import TimeCurve
from recruitxl.model.fitting import Model
from recruitxl.settings import Settings
from recruitxl.trial import Group, History, Source, Trial
from recruitxl.trial.follow_up import FollowUp

_KINDS: list[type] = [Trial, History, Source, Group, FollowUp, TimeCurve, Prior, Delay]
_KINDS += Trial.__subclasses__()
_CLASSES: dict[str, Any] = {kind.__name__: kind for kind in _KINDS}


def dump(**parts: Any) -> str:
    """Named parts: for a fit, the arguments of `fit`, its `delay`, and whether the user `named`
    the method."""
    return json.dumps(_spelled(parts), default=_encode)


def load(text: str) -> dict[str, Any]:
    """The parts again."""
    try:
        return dict(json.loads(text, object_hook=_decode))
    except (TypeError, ValueError, KeyError):
        raise InputError(
            "This object is damaged, or comes from another version of recruitxl. Make it again."
        ) from None


def of_results(results: Results) -> str:
    """The trial, the assumptions and the question of some results."""
    kept = results.without_data()
    assumed = {name: value for name, value in vars(kept.assumptions).items() if value is not None}
    return dump(
        trial=kept.trial,
        **assumed,
        named=kept.named,
        settings=kept.given.given,
        notes=kept.given.notes,
        stored=sorted(kept.given.stored),
    )


@lru_cache(maxsize=8)
def results(text: str) -> Results:
    """Those that a fit or an answer describes. Recent ones are kept for further questions."""
    parts = load(text)
    trial, named = parts.pop("trial"), parts.pop("named", None)
    given = Settings.of(parts.pop("settings", {})).given
    settings = Settings(given, frozenset(parts.pop("stored", ())), tuple(parts.pop("notes", ())))
    if not named and parts.get("method") == default_method(parts.get("prior")):
        del parts["method"]
    return Results.of_trial(trial, Assumptions(**parts), settings)


def model(text: str) -> Model:
    """The model that a fit's parts describe."""
    return results(text).model


def asked(text: str, **question: Any) -> Results:
    """The same results, with these settings in place of their own."""
    return results(text).asking(**{name: one for name, one in question.items() if one is not None})


def _spelled(value: Any) -> Any:
    """Each message as R spells it. JSON would keep its plain text, which has flags."""
    if isinstance(value, Message):
        return wording.for_r(value)
    if isinstance(value, dict):
        return {key: _spelled(one) for key, one in value.items()}
    return list(map(_spelled, value)) if isinstance(value, tuple) else value


def _encode(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return {"$array": value.tolist(), "type": value.dtype.name}
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, date):
        return {"$date": value.isoformat()[:10]}
    if isinstance(value, Mapping):
        return dict(value)
    parts = {field.name: getattr(value, field.name) for field in fields(value)}
    return {"$class": type(value).__name__, **_spelled(parts)}


def _decode(value: dict[str, Any]) -> Any:
    if "$array" in value:
        return np.array(value["$array"], value["type"])
    if "$date" in value:
        return date.fromisoformat(value["$date"])
    if "$class" in value:
        kind = _CLASSES[value.pop("$class")]
        if issubclass(kind, Trial):
            # A fit saved by version 0.1.0 does not say whether its centres came from a list.
            value.setdefault("listed", not value["first_recruits"].all())
        return kind(**{k: tuple(v) if isinstance(v, list) else v for k, v in value.items()})
    return value
