"""Simulated trials, day by day, whose rates behave in a known way."""

from __future__ import annotations

import zlib
from collections.abc import Callable
from datetime import date

import numpy as np

from benchmarks.trials import Log
from recruitxl.trial import DAYS_PER_MONTH, Floats, History, Trial

Shape = Callable[[np.random.Generator, Floats], Floats]


def _steady(random: np.random.Generator, age: Floats) -> Floats:
    return np.ones(age.shape)


def _ageing(random: np.random.Generator, age: Floats) -> Floats:
    """Urbas, Sherlock and Metcalfe's curves, with 15 to 50% of the rate left at the end."""
    power, left = random.choice([0.5, 1, 2]), random.uniform(0.15, 0.5)
    return (1 + (left ** (-1 / power) - 1) * age) ** -power


def _ramp_up(random: np.random.Generator, age: Floats) -> Floats:
    """From a tenth of the full rate, with a time constant of 5 to 30% of the trial."""
    return 1 - 0.9 * np.exp(-age / random.uniform(0.05, 0.3))


def _stopping(random: np.random.Generator, age: Floats) -> Floats:
    """Each centre stops for good, on average after 0.5 to 1.5 times the trial's length."""
    return 1.0 * (age < random.exponential(random.uniform(0.5, 1.5), (len(age), 1)))


def _seasons(random: np.random.Generator, age: Floats) -> Floats:
    """A yearly wave of 20 to 50%."""
    years = np.arange(age.shape[1]) / 365.25 + random.uniform()
    return 1 + random.uniform(0.2, 0.5) * np.sin(2 * np.pi * years) + 0 * age


def _random_walk(random: np.random.Generator, age: Floats) -> Floats:
    """The log rate of the whole trial wanders, with an sd of 0.3 to 0.8 by the end."""
    days = age.shape[1]
    return np.exp(random.normal(0, random.uniform(0.3, 0.8) / days**0.5, days).cumsum()) + 0 * age


def _rising(random: np.random.Generator, age: Floats) -> Floats:
    """The whole trial speeds up without levelling off, to 1.5 to 4 times its first rate."""
    return random.uniform(1.5, 4) ** np.linspace(0, 1, age.shape[1]) + 0 * age


def _doubling(random: np.random.Generator, age: Floats) -> Floats:
    """The rate doubles in each quarter of the trial."""
    return 16 ** np.linspace(0, 1, age.shape[1]) + 0 * age


# Centres, the days over which they open, the trial's days, and patients per centre per month.
STEADY = {
    "20 centres at once": (20, 1, 730, 1.0),
    "40 over a year": (40, 365, 730, 1.0),
    "120 over 20 months": (120, 609, 913, 0.8),
    "the same, twice as fast": (120, 609, 913, 1.6),
}
FAMILIES: dict[str, Shape] = {
    "steady": _steady,
    "ageing": _ageing,
    "ramp-up": _ramp_up,
    "centres that stop": _stopping,
    "seasons": _seasons,
    "random walk": _random_walk,
    "rising": _rising,
    "doubling, no new centre": _doubling,
}


def simulate(family: str, seed: int) -> Trial:
    """A finished trial of a family. Odd seeds hide the opening dates."""
    counts, opened = daily(family, seed)
    return from_daily(counts, None if seed % 2 else opened)


def log(family: str, seed: int) -> Log:
    """The same trial's patients."""
    return _log(daily(family, seed)[0])


def steady(design: str, seed: int) -> Log:
    """A trial of one of the `STEADY` designs, with α = 2."""
    centres, opening, days, rate = STEADY[design]
    random = np.random.default_rng([seed, centres])
    is_open = np.arange(days) >= random.integers(0, opening, (centres, 1))
    return _log(random.poisson(is_open * random.gamma(2, rate / DAYS_PER_MONTH / 2, (centres, 1))))


def daily(family: str, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """Counts by centre and day, and opening days: 8 to 150 centres, and 150 to 3,000 patients.

    It lasts 1 to 3 years, and centres open evenly over the first 20 to 70% of that.
    """
    random = np.random.default_rng([seed, zlib.crc32(family.encode())])
    centres = round(np.exp(random.uniform(*np.log([8, 150]))))
    patients = np.clip(centres * np.exp(random.uniform(np.log(6), np.log(30))), 150, 3000)
    days = int(random.integers(365, 1096))
    opened = random.integers(0, days * random.uniform(0.2, 0.7), centres)
    if FAMILIES[family] is _doubling:
        centres, opened = 1 + seed % 8, np.zeros(1 + seed % 8, int)
    age = (np.arange(days) + 0.5 - opened[:, None]) / days
    mean = random.gamma(random.uniform(1, 3), size=(centres, 1)) * (age > 0)
    mean *= FAMILIES[family](random, np.maximum(age, 0))
    return random.poisson(mean * patients / mean.sum()), opened


def _log(counts: np.ndarray) -> Log:
    centre, day = (np.repeat(index, counts[counts > 0]) for index in np.nonzero(counts))
    return Log.of(
        np.char.add("C", centre.astype(str)), np.datetime64("2020-01-01") + day.astype("m8[D]")
    )


def from_daily(counts: np.ndarray, opened: np.ndarray | None) -> Trial:
    """A trial from counts by centre and day, and the index of each opening day if it is known."""
    if opened is None:
        counts = counts[counts.any(axis=1)]
        opened = (counts > 0).argmax(axis=1) + 1
    days = counts.shape[1]
    centre, day = np.nonzero(counts)
    end = day + 1.0 - days
    return Trial(
        names=tuple(map(str, range(len(counts)))),
        recruited=counts.sum(axis=1),
        start=opened - float(days),
        end=np.full(len(counts), np.inf),
        first_recruits=(counts * (np.arange(days) < opened[:, None])).sum(axis=1),
        census=date(2026, 6, 30),
        history=History(centre, end - 1, end, counts[centre, day], "day"),
    )
