"""Each centre's rate and prospects, which ones need a call, and the numbers of a funnel plot."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import special

from recruitxl.analysis.planning import openings
from recruitxl.frames import Rows
from recruitxl.model import counts
from recruitxl.model.fitting import OUTLOOK, Model, is_plain
from recruitxl.model.forecasts import LEVEL, tails
from recruitxl.model.methods.drift import MOST_ALPHA
from recruitxl.model.methods.grid import posterior_grid
from recruitxl.model.prior import Prior
from recruitxl.model.schedule import Schedule
from recruitxl.trial import DAYS_PER_MONTH, Floats, Trial, When
from recruitxl.trial.caps import is_full

# The chances below which a centre is flagged. Together they flag under 5% of average centres.
BEHIND = 0.025
SILENT = 0.01
# The days ahead over which further recruits are given, where there is no deadline.
YEAR = 365.0
# Enough of a grid for the rates' intervals, whose cost is grid points × centres × bisections.
_COARSE = (13, 9)
_STATUSES = ("overdue", "open", "planned", "closed")


class Centre(NamedTuple):
    """One centre. Rates are patients per month, shrunk towards its group's or the trial's.

    `status` is "open", "closed", "planned" or "overdue". `further` is its expected further
    recruits; under the outlook, its share of the median total. `shortfall` is how many more an
    average centre would have had by now. `days_silent` is None where the data do not say. `flag`
    is "behind", "silent", "behind and silent" or "".
    """

    name: str
    status: str
    recruited: int
    days_open: float
    rate: float
    rate_low: float
    rate_high: float
    further: float
    shortfall: float
    days_silent: float | None
    flag: str


class Funnel(NamedTuple):
    """Centres' raw monthly rates against their months open, and the limits of an average centre."""

    names: list[str]
    months: Floats
    rate: Floats
    mean_rate: float
    limit_months: Floats
    low: Floats
    high: Floats


def centres(model: Model, *, by: When | None = None, level: float = LEVEL) -> Rows[Centre]:
    """Every centre, those that most need action first, with its further recruits by a deadline.

    An open centre is behind if an average one would recruit as few less than 1 time in 40. It is
    silent if, at its own earlier rate, so long a wait would happen less than 1 time in 100. With
    no deadline, further recruits are those of 365 days.

    >>> import recruitxl as rx
    >>> trial = rx.Trial.from_counts(recruited=[14, 11, 2, 15, 17, 12, 16, 13], exposure=180)
    >>> worst = centres(rx.fit(trial))[0]
    >>> worst.name, worst.flag
    ('3', 'behind')
    """
    openings.check_model(model)
    horizon = YEAR if by is None else openings.deadline(model.trial, by)
    rows = in_list_order(model, horizon, level)

    def urgency(row: Centre) -> tuple[bool, int, float]:
        # A busy centre that has gone silent has no shortfall, but is costing the most.
        missed = (row.days_silent or 0) * row.rate / DAYS_PER_MONTH
        lost = max(row.shortfall, missed) if "silent" in row.flag else row.shortfall
        return not row.flag, _STATUSES.index(row.status), -lost

    return Rows(sorted(rows, key=urgency))


def in_list_order(model: Model, horizon: float, level: float = LEVEL) -> list[Centre]:
    """The rows of `centres` in the trial's own order, with further recruits in `horizon` days."""
    trial, ends = model.trial, tails(level)
    clock, n, t = model.steady.clock, trial.counted.astype(float), model.steady.exposure
    rate, low, high = DAYS_PER_MONTH * _rates(model, ends)
    average = _average_centre(model, t)
    status, shortfall = statuses(trial), average.mean - n
    running = (status == "open") & (t > 0) & ~is_full(trial)
    behind = running & (special.ndtr(average.probit_cdf(n)) < BEHIND)
    silence = _days_silent(trial)
    gap = clock.between(trial.start, -np.nan_to_num(silence), 0.0)
    silent = running & (_chance_of_silence(model, np.minimum(gap, t)) < SILENT)
    schedule = model.full_schedule
    if model.method == OUTLOOK:
        further = shares_of_median(model, horizon)
    elif not is_plain(trial):
        further = model.engine.by_centre(schedule, horizon)
    else:
        ahead = schedule.expected(schedule.exposure(clock, horizon))
        further = rate / DAYS_PER_MONTH * ahead[: len(trial)]
    flags = ("", "behind", "silent", "behind and silent")
    return [
        Centre(
            name=name,
            status=str(status[c]),
            recruited=int(trial.recruited[c]),
            days_open=float(days),
            rate=float(rate[c]),
            rate_low=float(low[c]),
            rate_high=float(high[c]),
            further=float(further[c]),
            shortfall=float(shortfall[c]),
            days_silent=None if np.isnan(silence[c]) or status[c] != "open" else float(silence[c]),
            flag=flags[int(behind[c]) + 2 * int(silent[c])],
        )
        for c, (name, days) in enumerate(zip(trial.names, trial.exposure, strict=True))
    ]


def funnel(model: Model) -> Funnel:
    """The numbers of the funnel plot. An open centre below the lower limit is flagged as behind."""
    trial, t = model.trial, model.steady.exposure
    shown = t > 0
    times = np.union1d(np.linspace(0, 1.05 * (t.max() or YEAR), 401)[1:], t[shown])
    law = _average_centre(model, times)
    low, high = (counts.smooth_quantile(law, np.full(times.shape, p)) for p in (BEHIND, 1 - BEHIND))
    months, limit_months = t[shown] / DAYS_PER_MONTH, times / DAYS_PER_MONTH
    return Funnel(
        names=[name for name, kept in zip(trial.names, shown, strict=True) if kept],
        months=months,
        rate=trial.counted[shown] / months,
        mean_rate=float(np.asarray(law.mean)[0] / limit_months[0]),
        limit_months=limit_months,
        low=np.maximum(low, 0.0) / limit_months,
        high=(high + 1) / limit_months,
    )


def shares_of_median(model: Model, horizon: float) -> Floats:
    """The median's further patients within `horizon` days, shared as the centres are expected to.

    The trial's centres come first, in order, and then any that are assumed but not listed.
    """
    expected = model.engine.by_centre(model.full_schedule, horizon)
    further = model.total_by(horizon).median - model.trial.total
    return expected * (further / expected.sum()) if expected.any() else expected


def statuses(trial: Trial) -> np.ndarray:
    """Whether each centre is "closed", "overdue", "planned" or "open" at the census."""
    cases = [trial.end <= 0, np.isinf(trial.start), openings.due_times(trial) >= 0]
    return np.select(cases, ["closed", "overdue", "planned"], "open")


def _rates(model: Model, ends: tuple[float, float]) -> Floats:
    """Each centre's rate, and the two ends of its interval.

    Only `plugin` takes α and μ as known, which leaves no width at all where α is infinite.
    """
    if len(model.trial.groups) > 1:
        return _rates_in_groups(model, ends)
    fitted = model.steady.posterior(Schedule.of(model.trial))
    rate = fitted.mean
    if model.method == "plugin":
        shape = rate**2 / np.maximum(fitted.variance, 1e-18 * rate**2)
        return np.array([rate, *(special.gammaincinv(shape, p) * rate / shape for p in ends)])
    n, t = model.trial.counted.astype(float), model.steady.exposure
    grid = posterior_grid(n, t, model.prior or Prior(), _COARSE)
    alpha = grid.alpha[:, None]
    shape, beta = alpha + n, alpha / grid.mean_rate[:, None] + t
    if model.prior is not None:
        # With few centres μ has a long upper tail, which would rule a plain mean over the grid.
        rate = np.exp(grid.weight @ np.log(shape / beta))
    return _with_ends(rate, grid.weight[:, None], shape, beta, ends)


def _rates_in_groups(model: Model, ends: tuple[float, float]) -> Floats:
    posterior = model.grouped.centre_rates
    n, _, group, _ = posterior.data
    weight = np.vstack([layer.mass[group].T for layer in posterior.layers])
    mean = np.vstack([rate[: len(n)].T for rate in posterior.rates])
    # Beyond this shape the nodes are further apart than a rate is in doubt, and would leave steps.
    shape = np.minimum([layer.alpha + n for layer in posterior.layers], 1e4)
    shape = shape.repeat(len(mean) // len(shape), axis=0)
    return _with_ends(posterior.median[: len(n)], weight, shape, shape / mean, ends)


def _with_ends(
    rate: Floats, weight: Floats, shape: Floats, beta: Floats, ends: tuple[float, float]
) -> Floats:
    """The rates, and two quantiles of each one's mixture of gammas (points by centres)."""
    # Bisection on the log of the rate, to 1 part in 10,000.
    logs = np.log([rate, rate]) - 16
    for step in 2.0 ** np.arange(4, -15, -1):
        below = (weight * special.gammainc(shape, beta * np.exp(logs)[:, None])).sum(axis=1)
        logs += np.where(below < np.array(ends)[:, None], step, -step)
    return np.array([rate, *np.exp(logs)])


def _average_centre(model: Model, t: Floats) -> counts.NegativeBinomial:
    """The recruits in exposures `t` of a centre whose rate is the trial's uncertain mean μ.

    The relative variance of μ is the inverse of the Fisher information for ln μ. A prior counts
    only until there are recruits, or a hopeful plan would put every centre behind.
    """
    expected = model.mean_rate * model.steady.exposure
    information = (expected / (1 + expected / min(model.alpha, MOST_ALPHA))).sum()
    if model.prior is not None and not model.trial.counted.any():
        information += max(model.prior.log_rate_sd, 1e-6) ** -2
    mean = model.mean_rate * t
    return counts.NegativeBinomial(mean, mean**2 / information)


def _days_silent(trial: Trial) -> Floats:
    """The time since each centre's last patient, or since it opened; NaN where not known."""
    last = np.where(trial.recruited == 0, np.minimum(trial.start, 0.0), np.nan)
    if trial.history is not None:
        np.fmax.at(last, trial.history.centre, np.minimum(trial.history.end, 0.0))
    return np.abs(last)


def _chance_of_silence(model: Model, gap: Floats) -> Floats:
    """Each centre's chance of nobody in its last `gap` of exposure, at its rate before then.

    Centres are taken to differ at least a little, as in the outlook, even if the fit finds not.
    """
    alpha = min(model.alpha, MOST_ALPHA)
    beta = alpha / model.mean_rate + model.steady.exposure
    return np.exp((alpha + model.trial.counted) * np.log1p(-gap / beta))
