"""The `drift` method: the whole trial's pace, scaled by how its capacity will change.

Real centres do not keep their rates, so they serve only to measure capacity. docs/method.md has
the formulas, under the symbols used here.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from recruitxl.model import history, rates
from recruitxl.model.curve import Clock
from recruitxl.model.grid import rate_mode
from recruitxl.model.prior import Prior
from recruitxl.model.schedule import Schedule
from recruitxl.model.steady import Steady
from recruitxl.trial import Floats, Trial

BLOCKS = 12
MOST_ALPHA = 12.0
DEGREES = 4
# A default, or a plan, counts for as much as this many patients.
PRIOR_PATIENTS = 20.0
# The variance of ln(recruits) that a plan has beyond the doubt in its rate and its centres.
PLAN_VARIANCE = 0.2**2


class Constants(NamedTuple):
    """What was chosen on real and simulated trials: see docs/accuracy.md. Times are in ages."""

    # A block that lies d ago has the weight exp(-forgetting × d).
    forgetting: float = 2.0
    # The part of its share that added capacity brings. Learning it made real forecasts worse.
    follow: float = 0.75
    # The unrest of a trial that has not shown its own.
    unrest: float = 0.15
    # This much of a trend in the log rate is not carried forward: most trials speed up at first.
    ignored_trend: float = 0.3
    # The sd of the log pace as a multiple of √unrest, and what is added by the time the trial has
    # doubled its patients.
    swing: float = 0.75
    wander: float = 0.1


CONSTANTS = Constants()


class Pace(NamedTuple):
    """The terms of the pace: f, γ, b, u, and Y, the weighted patients behind them."""

    level: float
    follow: float
    trend: float
    unrest: float
    recent: float


def age_of(trial: Trial) -> float:
    """The time since the first centre's clock started; 0 before it has."""
    return max(-float(trial.start.min()), 0.0)


def blocks(trial: Trial) -> tuple[Floats, Floats]:
    """The edges of up to 12 blocks of the past, and the patients that a fit counts in each."""
    age, seen = age_of(trial), history.timed(trial)
    if seen is None:
        return np.array([-age, 0.0]), np.array([float(trial.counted.sum())])
    ends = np.append(-age, history.period_ends(trial))
    wanted = age * np.arange(-BLOCKS, 1) / BLOCKS
    edges = np.unique(ends[np.searchsorted(ends, wanted, "right") - 1])
    place = np.searchsorted(edges[1:-1], seen.end)
    return edges, np.bincount(place, seen.count, len(edges) - 1).astype(float)


def learn(edges: Floats, patients: Floats, capacity: Floats, constants: Constants) -> Pace:
    """Compare each block's patients with its capacity."""
    used = capacity > 0
    y, c = patients[used], capacity[used]
    if not y.any():
        return Pace(1.0, constants.follow, 0.0, constants.unrest, 0.0)
    when = ((edges[1:] + edges[:-1]) / (-2 * edges[0]))[used]
    w = np.exp(constants.forgetting * when)
    recent = w @ y
    e = c * recent / (w @ c)

    def unrest_about(shape: Floats) -> float:
        e = shape * recent / (w @ shape)
        excess = w @ (((y - e) ** 2 - e) / (e + 1)) + PRIOR_PATIENTS * constants.unrest
        own = min(max(excess / (recent + PRIOR_PATIENTS), 0.0), 1.0)
        return constants.unrest + (own - constants.unrest) * (len(y) - 1) / (BLOCKS - 1)

    centred = when - (w * e) @ when / recent
    score, information = (w * y) @ centred, (w * e) @ centred**2
    slope = min(max(score / (information + 1e-9), -5.0), 5.0)
    trend = score / (information + 1 + unrest_about(c * np.exp(slope * when)) * recent)
    trend = math.copysign(min(max(abs(trend) - constants.ignored_trend, 0.0), 2.0), trend)

    level = (recent + 1) / (w @ c + c.sum() / y.sum())
    return Pace(level, constants.follow, trend, unrest_about(c), recent)


def usual_more_centres(trial: Trial) -> int:
    """How many centres would open in as long again as the trial has run, at their recent rate."""
    age = age_of(trial)
    if trial.listed or not age:
        return 0
    ago = -trial.start[(trial.start <= 0) & (BLOCKS * trial.start > (1 - BLOCKS) * age)] / age
    return round(2 * np.exp(-2 * ago).sum())


@dataclass(frozen=True)
class Further:
    """Further recruits, whose log is Student's t about that of the `median`.

    Of the median, `seen` comes from centres whose pace has been seen. The other fields are the
    parts of the squared scale. Those that grow with the forecast are taken at the smaller of the
    median and the count asked about, so that no quantile can fall as the median rises.
    """

    median: float
    seen: float
    patients: float
    base: float
    wander: float
    trend: float
    untried: float

    def log_scale(self, x: Floats) -> Floats:
        m = np.minimum(x, self.median)
        return np.sqrt(
            2 / (x + self.median)
            + self.base
            + self.wander * np.sqrt(m / self.patients)
            + self.trend * (m / (m + self.patients)) ** 2
            + self.untried * (np.maximum(m - self.seen, 0.0) / x) ** 2
        )

    def probit_cdf(self, n: Floats) -> Floats:
        if self.median <= 0:
            return np.full(n.shape, np.inf)
        # A Poisson count is at most n half of the time when its mean is about n + ⅔.
        x = n + 2 / 3
        t = np.log(x / self.median) / self.log_scale(x)
        return -np.sign(t) * special.ndtri(special.stdtr(DEGREES, -np.abs(t)))

    score = probit_cdf
    _scale = log_scale

    def guess(self, z: Floats) -> Floats:
        t = special.stdtrit(DEGREES, special.ndtr(np.clip(z, -8.0, 8.0)))
        x = np.full(t.shape, self.median + 1e-9)
        for _ in range(3):
            x = (self.median + 1e-9) * np.exp(np.clip(t * self.log_scale(x), -40.0, 40.0))
        return x - 2 / 3


@dataclass(frozen=True)
class Drift:
    """`rate` gives the rate of each centre in a schedule. The rest is as in `Further`."""

    clock: Clock
    rate: Callable[[Schedule], Floats]
    age: float
    pace: Pace
    patients: float
    base: float
    wander: float
    untried: float

    @classmethod
    def fit(
        cls,
        steady: Steady,
        prior: Prior | None,
        constants: Constants = CONSTANTS,
        rate: Callable[[Schedule], Floats] | None = None,
    ) -> Drift:
        """Measure capacity by `rate`, else the steady fit's or a prior's as the data move them."""
        trial = steady.trial
        n, t = np.append(trial.counted, 0.0), np.append(steady.exposure, 0.0)
        alpha, mean_rate = min(steady.alpha, MOST_ALPHA), steady.mean_rate
        own, planned = 1.0, 0.0
        if prior is not None and math.isfinite(prior.log_rate_sd):
            own = n.sum() / (n.sum() + PRIOR_PATIENTS)
            between = own / alpha + (1 - own) * prior.spread**2
            alpha = 1 / max(between, 1 / MOST_ALPHA)
            (mode,), (sd,) = rate_mode(n, t, np.array([alpha]), prior)
            mean_rate = math.exp(mode)
            planned = sd**2 + between / min(len(trial), 10) + PLAN_VARIANCE
        known = rates.posterior(n, t, alpha, mean_rate).mean
        rate = rate or (lambda schedule: schedule.extended(known))
        return cls.of(trial, steady.clock, rate, own, planned, constants)

    @classmethod
    def of(
        cls,
        trial: Trial,
        clock: Clock,
        rate: Callable[[Schedule], Floats],
        own: float = 1.0,
        planned: float = 0.0,
        constants: Constants = CONSTANTS,
    ) -> Drift:
        """`own` is the weight of the trial's past against a plan, whose variance is `planned`."""
        edges, patients = blocks(trial)
        opened, closed = trial.start[:, None], trial.end[:, None]
        exposure = clock.between(opened, edges[:-1], np.minimum(closed, edges[1:]))
        found = learn(edges, patients, rate(Schedule.of(trial)) @ exposure, constants)
        pace = found._replace(
            level=found.level**own, follow=1 - own * (1 - found.follow), trend=own * found.trend
        )
        age = age_of(trial)
        tried = max((1 - _unseen(trial.start, age)).sum(), 1.0)
        base = 1 / (pace.recent + 1) + constants.swing**2 * pace.unrest
        return cls(
            clock,
            rate,
            age,
            pace,
            patients=max(patients.sum(), 1.0),
            base=own * base + (1 - own) * planned,
            wander=own * (constants.wander**2 + pace.unrest / 16),
            untried=own * 0.5 / tried,
        )

    def parts(self, schedule: Schedule, horizon: float) -> tuple[Floats, Floats]:
        """Each centre's patients with no trend: for the pace that has been seen, and the rest."""
        w, unseen = schedule.exposure(self.clock, horizon), _unseen(schedule.start, self.age)
        rate = self.pace.level * schedule.copies * self.rate(schedule)
        seen = rate * schedule.expected(w * (1 - unseen))
        return seen, rate * schedule.expected(w * unseen) * self.pace.follow

    def growth(self, flat: Floats | float) -> Floats:
        """What the trend makes of each of these `flat` patients."""
        return np.exp(self.pace.trend * (0.25 + flat / (flat + self.patients)))

    def further(self, schedule: Schedule, horizon: float) -> Further:
        return self.law(*(float(part.sum()) for part in self.parts(schedule, horizon)))

    def law(self, seen: float, new: float) -> Further:
        """From the sums of the two `parts`."""
        growth, trend = float(self.growth(seen + new)), (self.pace.trend / 2) ** 2
        median, seen = growth * (seen + new), growth * seen
        return Further(median, seen, self.patients, self.base, self.wander, trend, self.untried)

    def widening(self, schedule: Schedule, horizon: float) -> float:
        return 1.0

    def by_centre(self, schedule: Schedule, horizon: float) -> Floats:
        seen, new = self.parts(schedule, horizon)
        return (seen + new) * self.growth(seen.sum() + new.sum())


def _unseen(start: Floats, age: float) -> Floats:
    """How far each centre is missing from the recent pace: 1 until it opens, then fading."""
    return np.exp(4 * np.minimum(start, 0.0) / age) if age else np.ones(start.shape)
