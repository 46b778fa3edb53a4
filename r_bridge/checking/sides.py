"""The same figures from each side, under the same keys."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from r_bridge import session, units
from recruitxl.analysis.forecast import Forecast
from recruitxl.analysis.planning.openings import delay_of, due_times, with_delay
from recruitxl.model import likelihood
from recruitxl.model.curve import Clock, checked_spans
from recruitxl.model.fitting import Model, fit
from recruitxl.model.history import period_ends
from recruitxl.model.methods.grid import Belief
from recruitxl.trial import Trial
from recruitxl.trial.caps import remaining_by_centre

# The first two follow from α and β, and so from any fit made in R. The others make their own.
STEADY = ("plugin", "adjusted")
METHODS = (*STEADY, "bayes", "drift")
ENDS = ("low", "median", "high")
# `fit` takes only a finite α. At this one, every figure equals its limit to rounding.
_ALMOST_INFINITE = 1e30

Figures = dict[str, float]


def flat(method: str, parts: Mapping[str, Any]) -> Figures:
    """One method's answers as R gives them, under keys such as `plugin_total_low`."""
    figures = {}
    for part, values in parts.items():
        if part in ("chance", "coverage"):
            figures[f"{method}_{part}"] = values
        else:
            figures |= {f"{method}_{part}_{end}": v for end, v in zip(ENDS, values, strict=True)}
    return figures


def our_figures(question: Forecast, model: Model) -> Figures:
    """The fit's figures, and its plug-in and adjusted answers; none before any recruit."""
    if not model.trial.counted.any():
        return {}
    figures = {
        name: getattr(model, name)
        for name in ("alpha", "beta", "mean_rate", "log_likelihood", "t_star")
    }
    for method in STEADY:
        figures |= _answers(question, model.under(method))
    return figures


def _answers(question: Forecast, model: Model) -> Figures:
    answer = Forecast(model, question.horizon, question.target, question.level)
    parts: dict[str, Any] = {}
    if answer.total is not None and question.horizon is not None:
        parts["total"] = [getattr(answer.total, end) for end in ENDS]
        if model.method not in STEADY:
            cdf = model.total_by(question.horizon).cdf
            parts["coverage"] = cdf(answer.total.high) - cdf(answer.total.low - 1)
    if answer.time is not None:
        parts["days"] = [getattr(answer.time, end) for end in ENDS]
    if answer.chance is not None:
        parts["chance"] = answer.chance
    return flat(model.method, parts)


def model_at(model: Model, alpha: float, mean_rate: float) -> Model:
    """The same trial and curve, with these values in place of the estimates."""
    alpha = min(alpha, _ALMOST_INFINITE)
    settings: dict[str, Any] = {"curve": model.curve, "more_centres": model.more_centres}
    other = fit(model.trial, alpha=alpha, beta=alpha / mean_rate, **settings)
    return with_delay(other, delay_of(model))


@dataclass(frozen=True)
class Sides:
    """Our figures and R's for one question."""

    question: Forecast
    # Those whose forecasts are compared.
    methods: tuple[str, ...]
    # R's estimates, with their likelihood and data if known. A plan with no patients has none.
    found: Mapping[str, Any]
    # The reference formulas at R's estimates, which fill in the rest.
    derived: Mapping[str, Any]
    # The figures that a script gave beside its fit.
    own: Figures = field(default_factory=dict)
    # R's fitter missed a peak that R itself confirms. `derived` is then at that peak.
    fell_short: bool = False

    @property
    def model(self) -> Model:
        """Our fit."""
        return self.question.model

    @cached_property
    def ours(self) -> Figures:
        """Our figures."""
        figures = our_figures(self.question, self.model)
        for method in self.methods:
            if method not in STEADY:
                figures |= _answers(self.question, self.model.under(method))
        unwanted = tuple(method for method in STEADY if method not in self.methods)
        return {name: value for name, value in figures.items() if not name.startswith(unwanted)}

    @cached_property
    def stated(self) -> Figures:
        """The figures that R's fit or script gave itself."""
        if not self.found:
            return {}
        beta = self.found["alpha"] / self.found["mean_rate"]
        return {"beta": beta, **_figures_in(self.found), **self.own}

    @cached_property
    def theirs(self) -> Figures:
        """R's figures."""
        return _figures_in(self.derived) | self.stated

    @cached_property
    def their_model(self) -> Model:
        """Our formulas at R's estimates, which tell a different fit from a different formula."""
        return model_at(self.model, self.found["alpha"], self.found["mean_rate"])

    @cached_property
    def ours_at_theirs(self) -> Figures:
        """The figures of `their_model`."""
        return our_figures(self.question, self.their_model) if self.found else {}

    @cached_property
    def shortfall(self) -> float:
        """How far the log-likelihood at R's estimates lies below that at ours."""
        return self.model.log_likelihood - self.their_model.log_likelihood

    @cached_property
    def constants(self) -> list[float]:
        """What a script may leave out of the log-likelihood: Σ n ln t, Σ −ln n!, or both."""
        counts, exposure = self.model.trial.counted.astype(float), self.model.steady.exposure
        factorials = likelihood.constant(counts, np.ones(len(counts)))
        both = [likelihood.constant(counts, exposure / days) for days in units.UNITS.values()]
        return [factorials, *both, *(one - factorials for one in both)]


def _figures_in(values: Mapping[str, Any]) -> Figures:
    names = ("alpha", "mean_rate", "log_likelihood", "t_star")
    figures = {name: values[name] for name in names if values.get(name) is not None}
    for method in METHODS:
        figures |= flat(method, values.get(method) or {})
    return figures


def trial_for_r(model: Model) -> dict[str, Any]:
    """The `centres`, `curve` and `delay`, as R's jobs take them. Nothing of our fit is in them."""
    trial, curve = model.trial, model.curve
    periods = None
    if curve is not None and not Clock(trial, curve).plain:
        periods = {}
        for kind in ("calendar", "age"):
            columns = np.array(checked_spans(getattr(curve, kind), trial, kind)).reshape(-1, 3).T
            periods[kind] = dict(zip(("from", "to", "multiplier"), columns, strict=True))
    centres = {
        "name": np.array(trial.names, str),
        "n": trial.counted,
        "first_recruits": trial.first_recruits,
        "start": trial.start,
        "end": trial.end,
        "group": np.ones(len(trial)) if trial.group is None else trial.group + 1,
    }
    delay = delay_of(model)
    late = delay and {"mean": delay.mean, "sd": delay.sd, "never": delay.never}
    centres["room"] = remaining_by_centre(trial)
    return {
        "centres": centres,
        "curve": periods,
        "delay": late and late | {"due": due_times(trial)},
    }


def history_for_r(trial: Trial) -> dict[str, Any] | None:
    """The `history`, as R's jobs take it."""
    if (history := trial.history) is None:
        return None
    counts = {"centre": history.centre + 1, "end": history.end, "count": history.count}
    return {"counts": counts, "ends": period_ends(trial)}


def question_for_r(question: Forecast) -> dict[str, Any]:
    """The `question`, as R's jobs take it."""
    trial, prior = question.model.trial, question.model.prior
    return {
        "plan": prior and {name: getattr(prior, name) for name in asdict(Belief())},
        "listed": trial.listed,
        "more_centres": question.model.more_centres,
        "census": trial.census and trial.census.isoformat(),
        "recruited": trial.total,
        "horizon": question.horizon,
        "target": question.target,
        "level": question.level,
    }


def ask_r(
    question: Forecast, methods: Sequence[str], against: str, given: Mapping[str, Any]
) -> session.Reply:
    """Send R the centres and the question, for the answers of `job_crosscheck`."""
    return session.run(
        "crosscheck",
        **trial_for_r(question.model),
        history=history_for_r(question.model.trial),
        question=question_for_r(question),
        against=against,
        given=dict(given),
        methods=list(methods),
    )
