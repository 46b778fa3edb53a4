"""The fit of groups beside R's."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from r_bridge import session
from r_bridge.checking import sides, verdicts
from r_bridge.checking.explain import Explanation
from r_bridge.checking.verdicts import Row
from recruitxl.model.fitting import Model, is_plain
from recruitxl.trial import Trial
from recruitxl.trial.caps import closed_when_full

# glmmTMB searches in ln τ and ln α, so it only creeps towards τ = 0 and α = ∞, and stops when the
# likelihood barely rises. So those two are compared as the variances τ² and 1/α, which are 0 there.
_VARIANCE = _RATE = _HEIGHT = 1e-4


def pooled(trial: Trial) -> Trial:
    """The trial without groups or caps, as one pool of centres. Those that are full stay closed."""
    if is_plain(trial):
        return trial
    return replace(closed_when_full(trial), group=None, groups=(), cap=None, listed_end=None)


def limit(found: Sequence[Row], against: str) -> str:
    """What is compared, and what is not, in a trial with groups or caps and these `rows`."""
    source = "glmmTMB" if against == "glmmTMB" else "the reference implementation"
    fits = f"the fit with groups, against {source}, and " if found else ""
    return (
        f"R has no forecasts with groups or caps, so none is checked. The rows are {fits}the fit "
        "of one pool of centres. To check that pool's forecasts, leave out the groups and caps."
    )


def explanations(found: Sequence[Row]) -> list[Explanation]:
    """Why any of `rows` differ."""
    text = (
        "The fits with groups differ, and R does not confirm that ours is at the peak of the "
        "likelihood. Please report it."
    )
    return [] if all(row.agrees for row in found) else [Explanation("groups", text)]


def _figures(fit: Mapping[str, Any], names: list[str]) -> dict[str, float]:
    return {
        "groups_inverse_alpha": 1 / fit["alpha"],
        "groups_tau_squared": fit["tau"] ** 2,
        "groups_mean_rate": fit["mean_rate"],
        "groups_log_likelihood": fit["log_likelihood"],
        **{f"groups_rate:{name}": rate for name, rate in zip(names, fit["rates"], strict=True)},
    }


def _limits(quantity: str) -> tuple[float, float]:
    """The relative and the absolute tolerance."""
    if quantity == "groups_log_likelihood":
        return 0.0, _HEIGHT
    return (
        (_RATE, 0.0)
        if quantity.startswith(("groups_mean_rate", "groups_rate"))
        else (0.0, _VARIANCE)
    )


def rows(model: Model, against: str) -> list[Row]:
    """A row for each estimate. R's side is glmmTMB if that was asked for, or else the reference."""
    fit = model.group_fit
    if fit is None:
        return []
    names = [group.name for group in model.trial.groups]

    def ask(source: str, **given: float) -> dict[str, Any]:
        trial = sides.trial_for_r(model)
        return dict(session.run("groups", **trial, size=len(names), by=source, given=given).value)

    found = ask("glmmTMB" if against == "glmmTMB" else "reference")
    ours, theirs = _figures(fit._asdict(), names), _figures(found, names)
    beyond = [
        name for name in ours if not verdicts.within(ours[name], theirs[name], *_limits(name))
    ]
    verdict = verdicts.DIFFER
    if beyond:
        # Other estimates are no disagreement if R finds that ours are at the peak.
        estimates = {name: getattr(fit, name) for name in ("alpha", "mean_rate", "tau")}
        at_ours = _figures(ask("given", **estimates), names)
        confirmed = all(verdicts.within(ours[name], at_ours[name], 1e-8, 1e-6) for name in ours)
        peak = max(found["log_likelihood"], ask("reference")["log_likelihood"])
        if confirmed and peak <= fit.log_likelihood + verdicts.TIGHT.log_likelihood:
            level = math.isclose(fit.log_likelihood, found["log_likelihood"], abs_tol=_HEIGHT)
            verdict = verdicts.FLAT if level else verdicts.SHORT
    return [
        Row(
            name,
            ours[name],
            theirs[name],
            ours[name] - theirs[name],
            verdicts.described(*_limits(name)),
            verdict if name in beyond else verdicts.AGREE,
            against == "glmmTMB",
        )
        for name in ours
    ]
