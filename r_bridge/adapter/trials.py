"""Behind `recruit_read`, and the reading that `recruit_fit` does."""

from __future__ import annotations

import math
from dataclasses import fields, replace
from typing import Any

import numpy as np

from r_bridge.adapter import state
from r_bridge.adapter.values import Answer, Table, given, table_or_path
from recruitxl import checks, frames, reading
from recruitxl.errors import InputError
from recruitxl.reading import Options, Sheet
from recruitxl.report import understood
from recruitxl.trial import Trial


def read(data: Any, centres: Any, census: Any, options: Any) -> Answer:
    """The list that R gives the class `recruit_trial`."""
    text = state.dump(trial=load(data, centres, census, dict(options)))
    trial = state.load(text)["trial"]
    source = trial.source
    rows = source.rows and {
        **source.rows,
        "left_out": Table.pairs(source.rows["left_out"], "reason", "rows"),
    }
    value = {
        "census": trial.census,
        "centres": len(trial),
        "recruited": trial.total,
        "columns": Table.pairs(source.columns, "role", "heading"),
        "unused": source.unused,
        "rows": rows,
        "warnings": list(trial.warnings),
        "text": understood.text(trial),
        "state": text,
    }
    return Answer(value, trial.warnings)


def frame(fit: str) -> Answer:
    """The centres."""
    columns = frames.Table.of(state.load(fit)["trial"]).columns
    return Answer(Table({name.replace(" ", "_"): values for name, values in columns.items()}))


def load(data: Any, centres: Any, census: Any, options: dict[str, Any]) -> Trial:
    """The trial in a data frame or a file."""
    known = [field.name for field in fields(Options)]
    for name in options:
        if name not in known:
            raise InputError(f"There is no argument `{name}`. To read with: {', '.join(known)}.")
    source = table_or_path(data, "data")
    if source is None:
        raise InputError("`data` is NULL. Give a data frame, or the name of a file.")
    if isinstance(source, Sheet) and {"opens_in", "closes_in"} & set(source.rows[0]):
        if centres is not None or options:
            raise InputError("A table with opens_in or closes_in takes no centres and no options.")
        return _from_counts(dict(zip(data["headings"], data["columns"], strict=True)), census)
    options = given(**options | {"groups": table_or_path(options.get("groups"), "groups")})
    return reading.load(source, table_or_path(centres, "centres"), census, **options)


def _from_counts(columns: dict[str, list[Any]], census: Any) -> Trial:
    """The table that a script is given, or one like it: lengths of time in place of dates."""
    if not {"recruited", "exposure"} <= set(columns):
        raise InputError("A table with opens_in or closes_in needs recruited and exposure too.")
    waits = columns.get("opens_in", [0] * len(columns["exposure"]))
    overdue = np.array([wait == math.inf for wait in waits])
    trial = Trial.from_counts(
        columns["recruited"],
        columns["exposure"],
        [0 if never else wait for never, wait in zip(overdue, waits, strict=True)],
        columns.get("closes_in"),
        census=census,
        names=columns.get("centre"),
    )
    if (overdue & (trial.exposure > 0)).any():
        raise InputError("A centre has exposure, but its opens_in is Inf. Give 0 once it is open.")
    first = np.zeros(len(trial), np.int64)
    for place, value in enumerate(columns.get("first_recruits", ())):
        if value != 0:
            first[place] = checks.patients(value, f"Centre {place + 1}: first_recruits")
    start = np.where(overdue, np.inf, trial.start)
    return replace(trial, recruited=trial.recruited + first, first_recruits=first, start=start)
