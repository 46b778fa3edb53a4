"""Each group's rate and forecast, and which caps are likely to be reached, and when."""

from __future__ import annotations

import datetime
import math
from typing import NamedTuple

import numpy as np
from scipy import special

from recruitxl.analysis.planning import openings
from recruitxl.errors import InputError
from recruitxl.frames import Rows
from recruitxl.model import counts
from recruitxl.model.fitting import Model
from recruitxl.model.forecasts import LEVEL, tails
from recruitxl.model.groups import posterior
from recruitxl.trial import DAYS_PER_MONTH, Floats, Ints, When
from recruitxl.trial.caps import has_caps, remaining_by_group

YEAR = 365.0
# When a cap is reached is read between this many times up to the deadline.
_TIMES = 24


class GroupForecast(NamedTuple):
    """One group, and its total by the deadline, with those already `recruited`.

    Rates are patients per centre per month so far, drawn towards the trial's mean.
    """

    group: str
    centres: int
    recruited: int
    rate: float
    rate_low: float
    rate_high: float
    cap: int | None
    low: int
    median: int
    high: int


class Cap(NamedTuple):
    """A cap on a "group" or a "centre", and the `chance` that it is reached by the deadline.

    `days` and `date` say when that is as likely as not: 0 if it is reached already, and infinity
    and None if not by the deadline.
    """

    kind: str
    name: str
    cap: int
    recruited: int
    chance: float
    days: float
    date: datetime.date | None


def groups(model: Model, *, by: When | None = None, level: float = LEVEL) -> Rows[GroupForecast]:
    """Each group's rate, and its total by a deadline (365 days on unless given).

    >>> import recruitxl as rx
    >>> trial = rx.Trial.from_counts([14, 11, 17, 2, 5, 3], 180, group=["UK"] * 3 + ["US"] * 3)
    >>> [(row.group, row.recruited, round(row.rate)) for row in groups(rx.fit(trial))]
    [('UK', 42, 2), ('US', 10, 1)]
    """
    openings.check_model(model)
    trial, (low, high) = model.trial, tails(level)
    if trial.group is None:
        raise InputError(openings.NO_GROUPS)
    horizon = YEAR if by is None else openings.deadline(trial, by)
    rates = DAYS_PER_MONTH * posterior.quantiles(
        model.grouped.centre_rates.layers, [0.5, low, high]
    )
    rows = zip(trial.groups, rates.tolist(), _totals(model, horizon, level).tolist(), strict=True)
    return Rows(
        GroupForecast(
            group.name,
            int((trial.group == place).sum()),
            int(trial.recruited[trial.group == place].sum()),
            rate,
            rate_low,
            rate_high,
            int(group.cap) if group.cap < math.inf else None,
            *total,
        )
        for place, (group, (rate, rate_low, rate_high), total) in enumerate(rows)
    )


def _totals(model: Model, horizon: float, level: float) -> Ints:
    """The low end, median and high end of each group's total (rows)."""
    trial, (low, high) = model.trial, tails(level)
    assert trial.group is not None
    laws = [
        model.grouped.of_group(model.full_schedule, horizon, g) for g in range(len(trial.groups))
    ]
    further = [counts.quantile(law, [low, 0.5, high]) for law in laws]
    recruited = np.bincount(trial.group, trial.recruited, len(trial.groups))
    return (recruited[:, None] + further).astype(np.int64)


def caps(model: Model, *, by: When | None = None) -> Rows[Cap]:
    """Every cap, the likeliest to be reached by a deadline (365 days on unless given) first.

    A centre is judged only until its group is likely to be full.

    >>> import recruitxl as rx
    >>> trial = rx.Trial.from_counts([14, 11, 17, 9], 180, cap=[100, None, 20, None])
    >>> [(cap.name, round(cap.chance, 2)) for cap in caps(rx.fit(trial))]
    [('3', 1.0), ('1', 0.0)]
    """
    openings.check_model(model)
    trial = model.trial
    horizon = YEAR if by is None else openings.deadline(trial, by)
    if not has_caps(trial):
        return Rows()
    engine, room = model.grouped, remaining_by_group(trial)
    size, group = len(room), engine.centre_rates.data.group

    def full(time: float, wanted: np.ndarray) -> Floats:
        """The chance of being full, for the `wanted` groups and then for every centre."""
        chances = (room == 0).astype(float)
        for place in np.flatnonzero(wanted[:size] & (room > 0)).tolist():
            law = engine.of_group(model.full_schedule, time, place)
            chances[place] = special.ndtr(-law.probit_cdf(room[place : place + 1] - 1))[0]
        return np.append(chances, engine.outcomes(model.full_schedule, time).centres_full())

    cap = np.array([one.cap for one in trial.groups] or [np.inf])
    cap = np.append(cap, np.full(len(trial), np.inf) if trial.cap is None else trial.cap)
    chance, days = full(horizon, cap < np.inf), np.full(len(cap), np.inf)
    if (likely := chance >= 0.5).any():
        times = horizon * np.linspace(0, 1, _TIMES + 1) ** 1.5
        path = np.array([*(full(time, likely) for time in times[:-1]), chance])
        probits = special.ndtri(np.clip(np.maximum.accumulate(path), 1e-9, 1 - 1e-9)).T
        days[likely] = [
            np.interp(0.0, row, times) if row[0] < 0 else 0.0 for row in probits[likely]
        ]
        for centre in size + np.flatnonzero(days[group] < horizon):
            stop = days[group[centre - size]]
            chance[centre] = np.interp(stop, times, path[:, centre])
            days[centre] = days[centre] if days[centre] <= stop else np.inf
    recruited = np.append(np.bincount(group, trial.recruited, size), trial.recruited)
    names = [*([one.name for one in trial.groups] or [""]), *trial.names]
    rows = [
        Cap(
            "group" if place < size else "centre",
            names[place],
            int(cap[place]),
            int(recruited[place]),
            float(chance[place]),
            float(days[place]),
            trial.census and trial.date_at(days[place]),
        )
        for place in np.flatnonzero(cap < np.inf)
    ]
    return Rows(sorted(rows, key=lambda row: (-round(row.chance, 2), row.days, row.name)))
