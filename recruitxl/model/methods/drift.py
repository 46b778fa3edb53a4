"""The `drift` method: the whole trial's pace, scaled by how its capacity will change.

Real centres do not keep their rates, so they serve only to measure capacity. docs/method.md has
the formulas and the reason for each, under the symbols used here.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import special

from recruitxl.model import history, rates
from recruitxl.model.curve import Clock
from recruitxl.model.methods.grid import rate_mode
from recruitxl.model.methods.steady import Steady
from recruitxl.model.prior import Prior
from recruitxl.model.schedule import Schedule
from recruitxl.trial import Floats, Trial

BLOCKS = 12
MOST_ALPHA = 12.0
DEGREES = 4
# A default, a plan or the average pace so far counts for as much as this many patients.
PRIOR_PATIENTS = 20.0
# A decline is shrunk as if the blocks had this much more dispersion about it. Else one bad month
# would discredit a smooth decline, and so raise the forecast.
DECLINE_DISPERSION = 0.05
# The variance of ln(recruits) that a plan adds for changes of pace.
PLAN_VARIANCE = 0.2**2
# The level is at most this multiple of the latest pace, whose weights fall by 1/e in so many days.
MOST_OVER_LATEST = 3.0
LATEST_DAYS = 45.0


class Constants(NamedTuple):
    """What was chosen on real and simulated trials: see docs/accuracy.md."""

    # A block that lies d times the trial's age ago has the weight exp(-forgetting × d).
    forgetting: float = 3.0
    # The part of the level that is carried forward: real trials tend to finish late.
    carried: float = 0.95
    # The part of its share that added capacity brings. Learning it made real forecasts worse.
    follow: float = 0.75
    # The blocks' relative variance beyond Poisson, in a trial that has not shown its own.
    dispersion: float = 0.15
    # This much of a trend in the log rate is not carried forward: most trials speed up at first.
    ignored_trend: float = 0.3
    # The future log pace has these multiples of √dispersion in its scale, each side of the median,
    scale_below: float = 0.8
    scale_above: float = 0.6
    # and this much from a random walk by the time that the trial has doubled its patients.
    walk_scale: float = 0.2


CONSTANTS = Constants()


class Pace(NamedTuple):
    """What the blocks of the past say: f, γ, b, u, u⁺ and Y′ in docs/method.md."""

    level: float
    follow: float
    trend: float
    dispersion: float
    upward_dispersion: float
    effective_patients: float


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
    """Compare each block's patients with its capacity, which is those that steady rates give."""
    used, usual = capacity > 0, constants.dispersion
    y, c = patients[used], capacity[used]
    if not y.any():
        return Pace(1.0, constants.follow, 0.0, usual, usual, 0.0)
    d = ((edges[1:] + edges[:-1]) / (-2 * edges[0]))[used]
    v = np.exp(constants.forgetting * d)
    weighted = float(v @ y)

    def pooled(excess: float, size: float) -> float:
        """An excess of squared errors over `size` patients, drawn towards the usual dispersion."""
        own = min(max((excess + PRIOR_PATIENTS * usual) / (size + PRIOR_PATIENTS), 0.0), 1.0)
        return usual + (own - usual) * (len(y) - 1) / (BLOCKS - 1)

    def dispersion_about(shape: Floats) -> float:
        e = shape * weighted / (v @ shape)
        return pooled(v @ (((y - e) ** 2 - e) / (e + 1)), weighted)

    # Only a block that beat the forecast from those before it widens the upper side.
    forecast = c[1:] * (np.cumsum(v * y) / np.cumsum(v * c))[:-1]
    size, surplus = (y[1:] + forecast) / 2, np.maximum(y[1:] - forecast, 0.0)
    upward = pooled(v[1:] @ ((2 * surplus**2 - size) / (size + 1)), v[1:] @ size)

    e = c * weighted / (v @ c)
    centred = d - (v * e) @ d / weighted
    score, information = (v * y) @ centred, (v * e) @ centred**2
    slope = min(max(score / (information + 1e-9), -5.0), 5.0)
    about_trend = dispersion_about(c * np.exp(slope * d)) + DECLINE_DISPERSION * (score < 0)
    trend = score / (information + 1 + about_trend * weighted)
    trend = math.copysign(min(max(abs(trend) - constants.ignored_trend, 0.0), 2.0), trend)

    recent = (weighted + PRIOR_PATIENTS) / (v @ c + PRIOR_PATIENTS * c.sum() / y.sum())
    z = np.exp(edges[1:][used] / LATEST_DAYS)
    silent = c[np.flatnonzero(y)[-1] + 1 :].sum()
    latest = z @ y / (z @ c + 1e-100) + 0.5 / max(z @ c, silent, 1e-100)
    effective = weighted**2 / (v**2 @ y)
    level = constants.carried * float(min(recent, MOST_OVER_LATEST * latest))
    return Pace(level, constants.follow, trend, dispersion_about(c), upward, effective)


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

    Of the median, `seen` comes from centres whose pace has been seen. `patients` is those so far.
    The other fields are the parts of the squared scale: a constant for counts `below` the median
    and another for those `above`, and the factors of the random walk, the trend and untried
    centres. Those three are taken at the smaller of the median and the count asked about, so that
    no quantile can fall as the median rises.
    """

    median: float
    seen: float
    patients: float
    below: float
    above: float
    walk: float
    trend: float
    untried: float

    def log_scale(self, x: Floats) -> Floats:
        """The scale s of the t distribution at x, which is a count plus ⅔."""
        m = np.minimum(x, self.median)
        return np.sqrt(
            2 / (x + self.median)
            + np.where(x < self.median, self.below, self.above)
            + self.walk * np.sqrt(m / self.patients)
            + self.trend * (m / (m + self.patients)) ** 2
            + self.untried * (np.maximum(m - self.seen, 0.0) / x) ** 2
        )

    def probit_cdf(self, n: Floats) -> Floats:
        """Φ⁻¹ of the chance of at most `n` further recruits."""
        if self.median <= 0:
            return np.full(n.shape, np.inf)
        # A Poisson count is at most n half of the time when its mean is about n + ⅔.
        x = n + 2 / 3
        t = np.log(x / self.median) / self.log_scale(x)
        return -np.sign(t) * special.ndtri(special.stdtr(DEGREES, -np.abs(t)))

    def guess(self, z: Floats) -> Floats:
        """Roughly the counts whose `probit_cdf` is `z`, from which to start a search."""
        t = special.stdtrit(DEGREES, special.ndtr(np.clip(z, -8.0, 8.0)))
        x = (self.median + 1e-9) * np.exp(0.1 * np.sign(t))
        for _ in range(3):
            x = (self.median + 1e-9) * np.exp(np.clip(t * self.log_scale(x), -40.0, 40.0))
        return x - 2 / 3


@dataclass(frozen=True)
class Drift:
    """The outlook's engine.

    `rate` gives each centre in a schedule its capacity, in patients a day, and `age` is the trial's
    in days. The fields after `pace` are passed to `Further`.
    """

    clock: Clock
    rate: Callable[[Schedule], Floats]
    age: float
    pace: Pace
    patients: float
    below: float
    above: float
    walk: float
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
        # The weight of the trial's own past against a plan, and the plan's variance.
        own, planned = 1.0, 0.0
        if prior is not None and math.isfinite(prior.log_rate_sd):
            own = n.sum() / (n.sum() + PRIOR_PATIENTS)
            between = own / alpha + (1 - own) * prior.spread**2
            alpha = 1 / max(between, 1 / MOST_ALPHA)
            (mode,), (sd,) = rate_mode(n, t, np.array([alpha]), prior)
            mean_rate = math.exp(mode)
            planned = sd**2 + between / min(len(trial), 10) + PLAN_VARIANCE
        known = rates.posterior(n, t, alpha, mean_rate).mean
        rate = rate or partial(Schedule.extended, values=known)

        edges, patients = blocks(trial)
        opened, closed = trial.start[:, None], trial.end[:, None]
        exposure = steady.clock.between(opened, edges[:-1], np.minimum(closed, edges[1:]))
        past = learn(edges, patients, rate(Schedule.of(trial)) @ exposure, constants)
        pace = past._replace(
            level=past.level**own, follow=1 - own * (1 - past.follow), trend=own * past.trend
        )
        age = age_of(trial)
        shared = own / (pace.effective_patients + 1) + (1 - own) * planned
        below = shared + own * constants.scale_below**2 * pace.dispersion
        above = shared + own * constants.scale_above**2 * pace.upward_dispersion
        walk = own * constants.walk_scale**2
        untried = own * 0.5 / max((1 - _unseen(trial.start, age)).sum(), 1.0)
        so_far = max(patients.sum(), 1.0)
        return cls(steady.clock, rate, age, pace, so_far, below, above, walk, untried)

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
        """The distribution of further recruits within the horizon."""
        return self.law(*(float(part.sum()) for part in self.parts(schedule, horizon)))

    def law(self, seen: float, new: float) -> Further:
        """The distribution of further recruits, from the sums of the two `parts`."""
        growth, trend = float(self.growth(seen + new)), (self.pace.trend / 2) ** 2
        spread = (self.below, self.above, self.walk, trend, self.untried)
        return Further(growth * (seen + new), growth * seen, self.patients, *spread)

    def widening(self, schedule: Schedule, horizon: float) -> float:
        """The outlook takes no adjustment."""
        return 1.0

    def by_centre(self, schedule: Schedule, horizon: float) -> Floats:
        """Each centre's share of the median further recruits within the horizon."""
        seen, new = self.parts(schedule, horizon)
        return (seen + new) * self.growth(seen.sum() + new.sum())


def _unseen(start: Floats, age: float) -> Floats:
    """How far each centre is missing from the recent pace: 1 until it opens, then fading."""
    return np.exp(4 * np.minimum(start, 0.0) / age) if age else np.ones(start.shape)
