"""Each centre's rate and prospects, which ones need a call, and the numbers of a funnel plot."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import special

from recruitxl.analysis.planning import openings
from recruitxl.frames import Rows
from recruitxl.model import counts
from recruitxl.model.fitting import Model, is_plain
from recruitxl.model.forecasts import LEVEL, tails
from recruitxl.model.grid import Grid, posterior_grid
from recruitxl.model.prior import Prior
from recruitxl.model.schedule import Schedule
from recruitxl.trial import DAYS_PER_MONTH, Floats, Trial, When
from recruitxl.trial.room import is_full

# The chances below which a centre is flagged. Together they flag under 5% of average centres.
BEHIND = 0.025
SILENT = 0.01
_YEAR = 365.0
# Enough of a grid for the rates' intervals, whose cost is grid points × centres × bisections.
_COARSE = (13, 9)
_STATUSES = ("overdue", "open", "planned", "closed")


class Centre(NamedTuple):
    """One centre. Rates are patients per month, shrunk towards its group's or the trial's.

    `status` is "open", "closed", "planned" or "overdue". `further` is its expected further
    recruits. `shortfall` is how many more an average centre would have had by now. `days_silent`
    is None where the data do not say. `flag` is "behind", "silent", "behind and silent" or "".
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
    trial, ends = model.trial, tails(level)
    horizon = _YEAR if by is None else openings.deadline(trial, by)
    grid, clock = _posterior(model), model.steady.clock
    n, t = trial.counted.astype(float), model.steady.exposure
    rate, low, high = DAYS_PER_MONTH * _rates(model, ends)
    average = _average_centre(model, grid, t)
    status, shortfall = _status(trial), average.mean - n
    running = (status == "open") & (t > 0) & ~is_full(trial)
    behind = running & (special.ndtr(average.score(n)) < BEHIND)
    silence = _days_silent(trial)
    gap = clock.between(trial.start, -np.nan_to_num(silence), 0.0)
    silent = running & (_chance_of_silence(grid, n, t, np.minimum(gap, t)) < SILENT)
    schedule = model.full_schedule
    if model.method == "drift" or not is_plain(trial):
        further = model.engine.by_centre(schedule, horizon)
    else:
        ahead = schedule.expected(schedule.exposure(clock, horizon))
        further = rate / DAYS_PER_MONTH * ahead[: len(trial)]
    flags = ("", "behind", "silent", "behind and silent")
    rows = [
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
    # A busy centre that has gone silent has no shortfall, but is costing the most.
    lost = np.where(silent, np.maximum(shortfall, gap * rate / DAYS_PER_MONTH), shortfall)
    order = np.lexsort((-lost, list(map(_STATUSES.index, status)), ~(behind | silent)))
    return Rows(rows[c] for c in order)


def funnel(model: Model) -> Funnel:
    """The numbers of the funnel plot. An open centre below the lower limit is flagged as behind."""
    trial, t = model.trial, model.steady.exposure
    grid, shown = _posterior(model), t > 0
    times = np.union1d(np.linspace(0, 1.05 * (t.max() or _YEAR), 401)[1:], t[shown])
    law = _average_centre(model, grid, times)
    low, high = (crossing(law, np.full(times.shape, p)) for p in (BEHIND, 1 - BEHIND))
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


def _posterior(model: Model) -> Grid:
    """Steady rates with α and μ uncertain, so that a flag does not depend on the method.

    Once there are recruits the prior is left out, or a hopeful plan would put every centre behind.
    """
    prior = None if model.trial.counted.any() else model.prior
    n, t = model.trial.counted.astype(float), model.steady.exposure
    return posterior_grid(n, t, prior or Prior())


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
    seats = model.grouped.seats
    n, _, group, _ = seats.data
    weight = np.vstack([layer.mass[group].T for layer in seats.layers])
    mean = np.vstack([rate[: len(n)].T for rate in seats.rates])
    # Beyond this shape the nodes are further apart than a rate is in doubt, and would leave steps.
    shape = np.minimum([layer.alpha + n for layer in seats.layers], 1e4)
    shape = shape.repeat(len(mean) // len(shape), axis=0)
    return _with_ends(seats.middle[: len(n)], weight, shape, shape / mean, ends)


def _with_ends(
    rate: Floats, weight: Floats, shape: Floats, beta: Floats, ends: tuple[float, float]
) -> Floats:
    """The rates, and two quantiles of each one's mixture of gammas (points by centres)."""
    # Bisection on the log of the rate, to 1 part in 10,000.
    found = np.log([rate, rate]) - 16
    for step in 2.0 ** np.arange(4, -15, -1):
        below = (weight * special.gammainc(shape, beta * np.exp(found)[:, None])).sum(axis=1)
        found += np.where(below < np.array(ends)[:, None], step, -step)
    return np.array([rate, *np.exp(found)])


def _average_centre(model: Model, grid: Grid, t: Floats) -> counts.NegativeBinomial:
    """The recruits in exposures `t` of a centre whose rate is the trial's uncertain mean."""
    logs = np.log(grid.mean_rate)
    # With few centres μ has a long upper tail, so its relative variance is taken from ln μ.
    mean = model.mean_rate * t
    return counts.NegativeBinomial(mean, mean**2 * (grid.weight @ (logs - grid.weight @ logs) ** 2))


def crossing(law: counts.Law, p: Floats) -> Floats:
    """Where the cdf, joined up between whole numbers, reaches `p`: a limit without steps."""
    n = counts.quantile(law, p)
    below, at = special.ndtr(law.score(np.array([np.maximum(n - 1, 0.0), n])))
    return n - (at - p) / (at - below * (n > 0))


def _days_silent(trial: Trial) -> Floats:
    """The time since each centre's last patient, or since it opened; NaN where not known."""
    last = np.where(trial.recruited == 0, np.minimum(trial.start, 0.0), np.nan)
    if trial.history is not None:
        np.fmax.at(last, trial.history.centre, np.minimum(trial.history.end, 0.0))
    return np.abs(last)


def _chance_of_silence(grid: Grid, n: Floats, t: Floats, gap: Floats) -> Floats:
    """The chance of nobody in the last `gap` of exposure, for the rate as known before it."""
    alpha = grid.alpha[:, None]
    beta = alpha / grid.mean_rate[:, None]
    return grid.weight @ np.exp(-(alpha + n) * np.log1p(gap / (beta + t - gap)))


def _status(trial: Trial) -> np.ndarray:
    cases = [trial.end <= 0, np.isinf(trial.start), openings.due_times(trial) >= 0]
    return np.select(cases, ["closed", "overdue", "planned"], "open")
