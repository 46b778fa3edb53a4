"""Trials simulated a patient at a time, by code that shares nothing with the product's model."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

import recruitxl as rx
from recruitxl.trial import Group


class Simulated(NamedTuple):
    trial: rx.Trial
    rates: np.ndarray


def arrivals(rng, rate, start, end):
    """The times of one centre's patients, by adding up exponential waits."""
    times, now = [], start
    while (now := now + rng.exponential(1 / max(rate, 1e-300))) <= end:
        times.append(now)
    return times


def trial(
    seed,
    groups=8,
    tau=0.5,
    *,
    alpha=2.0,
    rate=0.02,
    opened=None,
    planned=0,
    lopsided=False,
    age=300,
):
    """`opened` centres that opened over `age` days, and `planned` that open in the next 120.

    With `lopsided`, four fifths of the planned centres are in the first group.
    """
    rng = np.random.default_rng(seed)
    opened = opened or max(6 * groups, 30)
    group = np.append(rng.permutation(opened) % groups, rng.integers(groups, size=planned))
    if lopsided:
        group[opened : opened + 4 * planned // 5] = 0
    means = rate * np.exp(tau * rng.standard_normal(groups))
    rates = rng.gamma(alpha, means[group] / alpha)
    start = np.append(-rng.uniform(10, age, opened), rng.uniform(0, 120, planned))
    recruited = [len(arrivals(rng, *pair, 0.0)) for pair in zip(rates, start, strict=True)]
    made = rx.Trial.from_counts(
        recruited,
        np.maximum(-start, 0),
        np.maximum(start, 0),
        group=[f"G{g}" for g in group],
        groups=[Group(f"G{g}") for g in range(groups)],
    )
    return Simulated(made, rates)


def go_on(rng, made, rates, horizon):
    """The times and centres of the patients who follow, each turned away if a cap is full."""
    queue = sorted(
        (time, centre)
        for centre, rate in enumerate(rates)
        for time in arrivals(rng, rate, made.opens_in[centre], min(horizon, made.end[centre]))
    )
    at_centre, taken = made.recruited.copy(), []
    in_group = np.bincount(made.group, made.recruited, len(made.groups))
    for time, centre in queue:
        group = made.group[centre]
        if made.cap is not None and at_centre[centre] >= made.cap[centre]:
            continue
        if in_group[group] < made.groups[group].cap:
            at_centre[centre] += 1
            in_group[group] += 1
            taken.append((time, centre))
    times, centres = np.array(taken).reshape(-1, 2).T
    return times, centres.astype(int)


def capped(made, centres=None, groups=None):
    """The trial with room for this many more at each centre, and for each centre of each group."""
    changes = {}
    if centres is not None:
        changes["cap"] = made.recruited + np.full(len(made), centres, float)
    if groups is not None:
        caps = np.bincount(made.group, made.recruited + groups, len(made.groups))
        pairs = zip(made.groups, caps, strict=True)
        changes["groups"] = tuple(replace(group, cap=cap) for group, cap in pairs)
    return replace(made, **changes)


def countries_tables(seed=1, centres=150, countries=20, age=730):
    """A patient log, a list of centres and a table of countries, of which a third have caps."""
    rng, census = np.random.default_rng(seed), np.datetime64("2026-06-30")
    country = np.arange(centres) % countries
    rates = rng.gamma(2, 0.01 * np.exp(0.5 * rng.standard_normal(countries))[country])
    start = rng.integers(-age, 120, centres)
    log = [(c, day) for c in range(centres) for day in arrivals(rng, rates[c], start[c], 0)]
    centre, day = np.array(log).T
    so_far, a_year = np.bincount(country[centre.astype(int)]), np.bincount(country, 365 * rates)
    caps = [int(n + a_year[g] * 0.8) if g % 3 == 0 else None for g, n in enumerate(so_far)]
    dates = [(census + np.ceil(days).astype("m8[D]")).astype(str) for days in (day, start + 1)]
    names = np.array([f"S{c}" for c in range(centres)])
    return (
        {"Site": names[centre.astype(int)], "Randomised": dates[0]},
        {"Site": names, "Opened": dates[1], "Country": [f"G{g}" for g in country]},
        {"group": [f"G{g}" for g in range(countries)], "cap": caps},
    )


def capped_countries():
    """The trial of `countries_tables`, at its census."""
    log, centres, countries = countries_tables()
    return rx.read(log, centres, "2026-06-30", columns={"group": "Country"}, groups=countries)
