"""What follows recruitment, beside R's: events, the last visit and the evaluable patients."""

from __future__ import annotations

from typing import Any

import numpy as np

from r_bridge import session
from r_bridge.checking import sides, verdicts
from r_bridge.checking.verdicts import Row
from recruitxl.analysis.events import cohort
from recruitxl.analysis.forecast import Forecast
from recruitxl.answer.results import Results
from recruitxl.answer.sections import events, last_visit
from recruitxl.model.forecasts import tails
from recruitxl.trial import Trial

_TIMES = ("entered", "event", "left", "last_seen")
# The paths of recruits are whole-number quantiles, which a search may find one apart.
_TOLERANCE = 1e-4


def rows(results: Results, outlook: dict[str, Row]) -> list[Row]:
    """A row for each figure that was asked for. `outlook` has those of recruitment, by name."""
    trial, method, level = results.trial, results.outlook.model.method, results.outlook.level
    follow_up, dropout = results.settings.follow_up, results.settings.dropout
    shared = {"follow_up": follow_up or np.inf, "dropout": dropout}
    ours: dict[str, float] = {}
    theirs: dict[str, float] = {}
    if events.is_asked(results):
        asked = events.forecast(results)
        ours |= _figures(asked)
        reply = session.run(
            "events",
            **sides.trial_for_r(results.outlook.model),
            history=sides.history_for_r(trial),
            question=sides.question_for_r(results.outlook),
            method=method,
            patients=_patients(trial, cohort.log_with(trial, "event") or cohort.unobserved(trial)),
            assumed=shared | {"event_rate": results.settings.event_rate},
            asked={"horizon": asked.horizon, "target": asked.target, "level": level},
        )
        theirs |= sides.flat("events", reply.value)
    if (target := results.question[0]) is not None and follow_up and target > trial.total:
        for end in sides.ENDS:
            ours[f"visit_days_{end}"] = getattr(last_visit.visit(results), end)
            theirs[f"visit_days_{end}"] = outlook[f"{method}_days_{end}"].r + follow_up
    log = cohort.log_with(trial, "left")
    # With no fixed follow-up, nothing says how long a patient must stay.
    timed = follow_up or not (log or events.is_asked(results))
    if target is not None and timed and (dropout is not None or log):
        low, high = tails(level)
        counts = list(map(last_visit.completing(results).quantile, (low, 0.5, high)))
        patients = {"patients": log and _patients(trial, log), "target": max(target, trial.total)}
        reply = session.run("evaluable", **patients, **shared, level=level)
        ours |= sides.flat("evaluable", {"total": counts})
        theirs |= sides.flat("evaluable", {"total": reply.value})
    return [_row(name, value, theirs[name]) for name, value in ours.items()]


def _figures(asked: Forecast) -> dict[str, float]:
    parts: dict[str, Any] = {"chance": asked.chance} if asked.chance is not None else {}
    for part, ends in (("total", asked.total), ("days", asked.time)):
        if ends is not None:
            parts[part] = [getattr(ends, end) for end in sides.ENDS]
    return sides.flat("events", parts)


def _patients(trial: Trial, log: Any) -> dict[str, Any]:
    """The times of those recruited by the census, and nothing else of them."""
    recruited = np.argsort(log.entered, kind="stable")[: trial.total]
    return {name: getattr(log, name)[recruited] for name in _TIMES}


def _row(name: str, ours: float, theirs: float) -> Row:
    limits = (_TOLERANCE * ("days" in name), _TOLERANCE * ("chance" in name))
    agrees = verdicts.within(ours, theirs, *limits) or min(ours, theirs) > verdicts.NEVER
    verdict = verdicts.AGREE if agrees else verdicts.DIFFER
    difference = 0.0 if ours == theirs else ours - theirs
    return Row(name, ours, theirs, difference, verdicts.described(*limits), verdict, False)
