"""Fit a trial, and ask the fit for forecasts."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from importlib import import_module
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from recruitxl import checks
from recruitxl.errors import InputError, NoRecruitsError
from recruitxl.frames import Columns, Tabular
from recruitxl.model import cautions, history, likelihood, rates
from recruitxl.model.curve import Clock, TimeCurve
from recruitxl.model.forecasts import (
    Many,
    TimeForecast,
    TotalForecast,
    TotalForecasts,
    for_each,
    is_many,
)
from recruitxl.model.gap import Gap, final_gap
from recruitxl.model.methods.bayes import Bayes
from recruitxl.model.methods.drift import BLOCKS, Drift, age_of, usual_more_centres
from recruitxl.model.methods.engine import Engine
from recruitxl.model.methods.steady import Steady
from recruitxl.model.paths import Paths, simulate
from recruitxl.model.prior import Prior
from recruitxl.model.schedule import Schedule
from recruitxl.trial import Floats, Trial, When
from recruitxl.trial.caps import closed_when_full, has_caps

if TYPE_CHECKING:
    from recruitxl.model.groups.engine import Grouped
    from recruitxl.model.groups.laplace import GroupFit


METHODS = ("plugin", "adjusted", "bayes", "drift")
METHOD = "adjusted"
OUTLOOK = "drift"


@dataclass(frozen=True, eq=False, repr=False)
class Model(Tabular):
    """A trial with a method fitted to it. Make one with `fit`.

    Under every method, `alpha`, `beta`, `mean_rate`, `t_star`, `n_star`, `log_likelihood` and
    `standard_errors` describe the maximum-likelihood fit of steady rates. With a prior and no
    recruits there is none, and `alpha`, `beta` and `mean_rate` are the prior's central values.
    They take all centres as one pool: with groups, the forecasts rest on `group_fit`.
    `to_frame` gives the first three with their standard errors.
    `more_centres` is as it was given, and `unlisted_centres` is the number that the forecasts use.

    `steady`, `engine`, `grouped`, `schedule`, `full_schedule`, `gap`, `pauses` and `under` serve
    the package's other layers. They are not part of the public interface, and may change.
    """

    trial: Trial
    method: str
    prior: Prior | None
    curve: TimeCurve | None
    steady: Steady = field(repr=False)
    engine: Engine = field(repr=False)
    schedule: Schedule = field(repr=False)
    _given: bool = field(default=False, repr=False)
    more_centres: int | None = None
    # Where unlisted centres open: a group (-1 for any), its share of them, and when it stops.
    _unlisted: tuple[tuple[int, float, float], ...] = field(default=((-1, 1, np.inf),), repr=False)

    def __repr__(self) -> str:
        head = (
            f"Model({self.method}, {self.trial}, alpha={self.alpha:.4g}, beta={self.beta:.4g}, "
            f"mean_rate={self.mean_rate:.4g})"
        )
        return "\n".join([head, *(f"Warning: {text}" for text in self.warnings)])

    @property
    def alpha(self) -> float:
        """The shape of the gamma distribution of rates; infinite if centres do not differ."""
        return self.steady.alpha

    @property
    def beta(self) -> float:
        """The rate parameter of that distribution, in days (or the trial's own unit)."""
        return self.alpha / self.mean_rate

    @property
    def mean_rate(self) -> float:
        """Patients per centre per day (or per the trial's own unit)."""
        return self.steady.mean_rate

    @property
    def t_star(self) -> float:
        """The open centres' effective common exposure."""
        steady = self.steady
        if not steady.exposure.any():
            return 0.0
        posterior = steady.posterior(Schedule.of(self.trial))
        return float(rates.t_star(posterior, steady.exposure, self.trial.start <= 0))

    @property
    def n_star(self) -> float:
        """The open centres' effective number of recruits."""
        steady, n = self.steady, self.trial.counted.astype(float)
        if not steady.exposure.any():
            return 0.0
        posterior = steady.posterior(Schedule.of(self.trial))
        return float(
            rates.n_star(posterior, n, steady.exposure, self.mean_rate, self.trial.start <= 0)
        )

    @property
    def log_likelihood(self) -> float:
        """The log of the probability of the counts, as R's `logLik` gives it for `glm.nb`."""
        n, t = self.trial.counted.astype(float), self.steady.exposure
        # At this α the likelihood equals its Poisson limit to rounding.
        alpha = np.array([min(self.alpha, 1e30)])
        value = likelihood.log_likelihood(n, t, alpha, np.array([[self.mean_rate]]))
        return float(value[0, 0]) + likelihood.constant(n, t)

    @property
    def standard_errors(self) -> likelihood.StandardErrors:
        """The standard errors of `alpha`, `beta` and `mean_rate`."""
        n, t = self.trial.counted.astype(float), self.steady.exposure
        return likelihood.standard_errors(n, t, self.alpha, self.mean_rate)

    @property
    def group_fit(self) -> GroupFit | None:
        """The maximum-likelihood fit with groups; None without two groups and a recruit."""
        return self.grouped.centre_rates.fit if len(self.trial.groups) > 1 else None

    @cached_property
    def grouped(self) -> Grouped:
        """The engine by group. One pool of centres with no cap counts as a single group."""
        from recruitxl.model.groups.engine import Grouped

        if isinstance(self.engine, Grouped):
            return self.engine
        return Grouped.fit(self.method, self.steady, self.prior, self.engine)

    @cached_property
    def unlisted_centres(self) -> int:
        """How many centres in no list are taken to open, in as long again as the trial has run."""
        if self.more_centres is not None:
            return self.more_centres
        return usual_more_centres(self.trial) if self.method == OUTLOOK else 0

    @cached_property
    def full_schedule(self) -> Schedule:
        """The schedule with the unlisted centres, which open in even batches."""
        if not self.unlisted_centres:
            return self.schedule
        times = age_of(self.trial) * (np.arange(BLOCKS)[:, None] + 0.5) / BLOCKS
        ahead, each = self.schedule, self.unlisted_centres / BLOCKS
        for group, share, end in self._unlisted:
            ahead = ahead.plus(times, np.ones(times.shape), share * each, group, end)
        return ahead

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What a reader of the forecast should know, from the reading and from the fit."""
        return (
            *self.trial.warnings,
            *(self.prior.warnings if self.prior else ()),
            *([cautions.GIVEN] if self._given else ()),
            *cautions.about_fit(self.trial, self.method, self.alpha, len(self.full_schedule)),
            *cautions.about_caps(self.trial),
            *cautions.about_pauses(self.trial, self.pauses, self.gap),
        )

    @cached_property
    def gap(self) -> Gap | None:
        """The last weeks of the data, if they are far emptier than those before them."""
        return final_gap(self.steady)

    @cached_property
    def pauses(self) -> list[history.Pause]:
        posterior = self.steady.posterior(Schedule.of(self.trial))
        return history.pauses(self.trial, self.steady.clock, posterior.mean)

    def under(self, method: str) -> Model:
        """The same trial, estimates, prior, curve and schedule under another method."""
        if (method := method_named(method)) == self.method:
            return self
        steady = replace(self.steady, adjust=method == "adjusted")
        # There is one outlook, whatever estimates were brought from elsewhere.
        own = fit(self.trial, curve=self.curve).steady if self._given else steady
        engine = _engine(method, own if method == OUTLOOK else steady, self.prior)
        return replace(self, method=method, steady=steady, engine=engine)

    @overload
    def total_by(self, by: When) -> TotalForecast: ...
    @overload
    def total_by(self, by: Many) -> TotalForecasts: ...
    def total_by(self, by: Any) -> Any:
        """The total by a date, or by a length of time after the census; or by each of several.

        >>> model = fit(Trial.from_counts(recruited=[23], exposure=[181]))
        >>> model.total_by([90, 365]).median
        array([34, 69])
        """
        if is_many(by):
            return TotalForecasts.of(self.total_by, by, self.method)
        horizon = self.trial.horizon(by)
        return TotalForecast.of(self.trial, self.engine, self.full_schedule, horizon, self.method)

    def time_to(self, target: int) -> TimeForecast:
        """The time from the census until the total reaches `target`."""
        target = checks.patients(target, "The target")
        if is_plain(self.trial):
            return TimeForecast(target, self.trial, self.engine, self.full_schedule, self.method)
        from recruitxl.model.groups.wait import Wait

        return Wait(target, self.trial, self.grouped, self.full_schedule, self.method)

    @overload
    def chance(self, target: int, by: When) -> float: ...
    @overload
    def chance(self, target: Many, by: When | Many) -> Floats: ...
    @overload
    def chance(self, target: int, by: Many) -> Floats: ...
    def chance(self, target: Any, by: Any) -> Any:
        """The chance that the total reaches `target` by a date or a time after the census.

        Either may be an array, and the two broadcast.
        """
        return for_each(lambda n, when: self.time_to(n).cdf(self.trial.horizon(when)), target, by)

    def simulate(self, by: When | Many, paths: int = 1000, seed: int = 0) -> Paths:
        """Seeded future paths of the total, at each time in `by` or each month's end up to one.

        At each time the paths have this model's own quantiles, and no path falls. Between times,
        they are correlated as if arrivals were Poisson, each centre kept one rate, and the rest
        of the forecast's variance were one pace that all centres share.

        >>> fit(Trial.from_counts(recruited=[23], exposure=[181])).simulate([90, 365]).totals.shape
        (1000, 2)
        """
        return simulate(self.total_by, self.steady, self.full_schedule, by, paths, seed)

    def summary(
        self, *, by: When | None = None, target: int | None = None, level: float | None = None
    ) -> str:
        """The text of `recruitxl forecast`.

        The outlook leads and the steady interval follows, unless this model's method is neither
        the outlook's nor the default ("adjusted", or "bayes" with a prior).
        """
        return _views().summary(self, by, target, level)

    def plot(
        self,
        *,
        by: When | None = None,
        target: int | None = None,
        level: float | None = None,
        ax: Any = None,
    ) -> Any:
        """The fan chart of `summary`, as a matplotlib figure. Give axes as `ax` to draw there."""
        return _views().plot(self, by, target, level, ax)

    def _columns(self) -> Columns:
        errors = self.standard_errors
        estimates = [getattr(self, name) for name in errors._fields]
        return {"term": errors._fields, "estimate": estimates, "std_error": errors}

    def _repr_html_(self) -> str:
        head = f"<p>The method {self.method}, fitted to {self.trial}</p>"
        return head + super()._repr_html_()


def _views() -> Any:
    """The model's one way to the layers after it. Loading by name keeps them out of its imports."""
    return import_module("recruitxl.answer.python")


def method_named(name: str) -> str:
    """One of `METHODS`, from its name or, for "drift", from "outlook"."""
    if name not in (*METHODS, "outlook"):
        raise InputError(f"The method is {name!r}. Choose one of {', '.join(METHODS)} or outlook.")
    return OUTLOOK if name == "outlook" else name


def fit(
    trial: Trial,
    method: str = METHOD,
    *,
    prior: Prior | None = None,
    curve: TimeCurve | None = None,
    alpha: float | None = None,
    beta: float | None = None,
    more_centres: int | None = None,
) -> Model:
    """Fit Poisson recruitment with gamma-distributed centre rates.

    `method` is "adjusted" (Mountain and Sherlock, "Recruitment prediction for multi-centre
    clinical trials based on a hierarchical Poisson-gamma model"), "plugin" (the usual interval,
    which is too narrow), "bayes" (for few centres) or "drift" (for rates that change, also
    called "outlook"). A `prior` serves the last two. A `curve` gives known changes in the rates.
    `alpha` and `beta` together take the place of the estimates, so that a fit made elsewhere gets
    the adjusted interval.
    `more_centres` is as for `outlook`; unless it is given, only "drift" assumes any.
    A trial's groups and caps count under every method. In the model's `trial`, a centre that has
    reached a cap is closed at its last patient, where the data say when that was.

    >>> model = fit(Trial.from_counts(recruited=[23], exposure=[181]))
    >>> model.total_by(365).interval(0.9)
    Interval(low=51, high=90)
    """
    if not isinstance(trial, Trial):
        raise InputError(
            f"fit needs a Trial, not a {type(trial).__name__}. Make one with recruitxl.read."
        )
    for value, kind, maker in ((prior, Prior, "Prior.assume"), (curve, TimeCurve, "read_curve")):
        if not isinstance(value, kind | None):
            raise InputError(f"{value!r} is not a {kind.__name__}. Make one with {maker}.")
    if len(trial.groups) > checks.MOST_GROUPS:
        raise InputError(
            f"The centres are in {len(trial.groups):,} groups, and the limit is "
            f"{checks.MOST_GROUPS}. Check that the groups are countries or regions, or join some."
        )
    method = method_named(method)
    estimated = method in ("plugin", "adjusted")
    if estimated and prior is not None:
        raise InputError(f"The method {method} takes no prior. Choose bayes or drift.")
    if (alpha, beta) != (None, None) and not is_plain(trial):
        raise InputError(
            "Alpha and beta describe one pool of centres with no cap, and this trial has groups or "
            "caps. Leave out one or the other."
        )
    trial = trial if is_plain(trial) else closed_when_full(trial)
    more_centres = _more_centres(trial, more_centres)
    clock = Clock(trial, curve)
    n, t = trial.counted.astype(float), clock.past(trial)
    if n.any():
        if alpha is None and beta is None:
            shape, rate = (float(value[0]) for value in likelihood.maximise(n[None], t[None]))
        elif estimated and alpha is not None and beta is not None:
            shape = checks.positive(alpha, "alpha")
            rate = shape / checks.positive(beta, "beta")
        else:
            raise InputError("Give alpha and beta together, with the method plugin or adjusted.")
    elif prior is not None and math.isfinite(prior.log_rate_sd):
        shape, rate = prior.spread**-2 if prior.spread else math.inf, math.exp(prior.log_rate)
    else:
        raise NoRecruitsError(_no_recruits(trial))
    steady = Steady(trial, clock, t, shape, rate, method == "adjusted")
    engine = _engine(method, steady, prior)
    schedule, given = Schedule.of(trial), alpha is not None
    return Model(trial, method, prior, curve, steady, engine, schedule, given, more_centres)


def outlook(
    trial: Trial,
    *,
    prior: Prior | None = None,
    curve: TimeCurve | None = None,
    more_centres: int | None = None,
) -> Model:
    """The forecast to plan on, which allows for a pace that changes: `fit` with "drift".

    `more_centres` is how many centres are still to open that the trial does not list. They open
    evenly over as long again as the trial has run. Unless it is given, a list of centres is taken
    as complete, and with a log alone centres go on opening at their recent rate.

    >>> outlook(Trial.from_counts(recruited=[23], exposure=[181])).total_by(365).median
    67
    """
    return fit(trial, OUTLOOK, prior=prior, curve=curve, more_centres=more_centres)


def _more_centres(trial: Trial, given: int | None) -> int | None:
    given = trial.source.more_centres if given is None else given
    if given is None:
        return None
    count = checks.centres(given, "The number of centres still to come")
    if count and not age_of(trial):
        raise InputError(
            f"The number of centres still to come is {count}, but no centre has opened, so "
            "nothing says how soon they would. List them with their planned opening dates."
        )
    return count


def is_plain(trial: Trial) -> bool:
    """Whether the centres are one pool with no cap."""
    return len(trial.groups) < 2 and not has_caps(trial)


def _engine(method: str, steady: Steady, prior: Prior | None) -> Engine:
    plain: Engine = steady
    if method == "bayes" and len(steady.trial.groups) < 2:
        plain = Bayes.fit(steady.trial, steady.clock, prior or Prior())
    elif method == "drift":
        plain = Drift.fit(steady, prior)
    if is_plain(steady.trial):
        return plain
    # Imported here so that a plain trial does not wait for it.
    from recruitxl.model.groups.engine import Grouped

    return Grouped.fit(method, steady, prior, plain)


def _no_recruits(trial: Trial) -> str:
    if trial.total:
        return (
            "No centre has recruited since its first patient, and with no opening dates that "
            "gives no rate. Give the centres' opening dates, a later census, or a prior."
        )
    return (
        "No patient had been recruited by the census, so there is no rate to forecast from. "
        "Give a later census, or an assumed rate as a prior."
    )
