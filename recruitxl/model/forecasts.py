"""The two forecasts: the total by a time, and the time to a total."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeAlias, TypeVar, overload

import numpy as np
from numpy.typing import NDArray
from scipy import special

from recruitxl import checks
from recruitxl.errors import InputError
from recruitxl.frames import Columns, Tabular
from recruitxl.model import counts
from recruitxl.model.methods.engine import Engine
from recruitxl.model.optimise import root
from recruitxl.model.schedule import Schedule
from recruitxl.trial import Floats, Ints, Trial, When

T = TypeVar("T")
# A list or array in place of one value.
Many: TypeAlias = list[Any] | tuple[Any, ...] | range | NDArray[Any]

LEVEL = 0.9
# A wait this many times the trial's own span stands for "never".
FOREVER = 2.0**24
# With this many centres recruiting, the others cannot skew the total enough to matter.
_MANY = 30
# A mean is summed over this many points.
_MEAN_POINTS = 200


class Interval(NamedTuple, Generic[T]):
    """An interval that includes both of its ends."""

    low: T
    high: T


def tails(level: float) -> tuple[float, float]:
    """The probabilities at the ends of the central interval of this level."""
    level = checks.probability(level, "The level")
    return (1 - level) / 2, (1 + level) / 2


def is_many(value: Any) -> bool:
    """Whether an argument is a list, an array or the like, and not a single value."""
    listed = hasattr(value, "__iter__") and not isinstance(value, str | bytes)
    return listed and getattr(value, "ndim", 1) > 0


def for_each(function: Callable[..., Any], *arguments: Any, dtype: Any = float) -> Any:
    """A function of single values, or an array of its results if any argument has many values."""
    if not any(map(is_many, arguments)):
        return function(*arguments)
    arrays = [_as_objects(one) for one in arguments]
    try:
        together = np.broadcast(*arrays)
    except ValueError:
        shapes = " and ".join(str(one.shape) for one in arrays)
        raise InputError(f"Arrays of the shapes {shapes} do not match. Give one length.") from None
    return np.array([function(*values) for values in together], dtype).reshape(together.shape)


def _as_objects(values: Any) -> NDArray[Any]:
    if isinstance(values, np.ndarray) and values.dtype.kind == "M":
        # As objects, times in nanoseconds would become plain numbers.
        values = values.astype("datetime64[D]")
    return np.array(list(values) if is_many(values) else values, object)


def _further(trial: Trial, engine: Engine, schedule: Schedule, horizon: float) -> counts.Law:
    """The engine's law, with the centres that have recruited as a floor under bayes and drift.

    A few very unequal centres make an untried one's rate very skewed. Matching two moments then
    spreads the total downwards too, as if opening a centre could lose patients.
    """
    law = engine.further(schedule, horizon)
    if not isinstance(law, counts.Mixture):
        return law
    tried = schedule.padded(np.minimum(trial.counted, 1.0))
    if not 0 < tried.sum() < min(_MANY, len(schedule)):
        return law
    alone = replace(schedule, copies=schedule.copies * tried)
    return counts.AtLeast(law, engine.further(alone, horizon))


@dataclass(frozen=True)
class TotalForecast:
    """The total number of patients `horizon` after the census, with those already `recruited`.

    `method` made it. `k` is the factor by which the adjustment widened it: 1 under every method but
    `adjusted`. `quantile` and `cdf` take one number or an array, and give the same.
    """

    recruited: int
    horizon: float
    k: float
    law: counts.Law = field(repr=False)
    method: str = ""

    @classmethod
    def of(
        cls, trial: Trial, engine: Engine, schedule: Schedule, horizon: float, method: str = ""
    ) -> TotalForecast:
        """What a fitted method expects of a schedule of centres."""
        law, k = _further(trial, engine, schedule, horizon), engine.widening(schedule, horizon)
        if isinstance(law, counts.NegativeBinomial):
            law = replace(law, k=k)
        return cls(trial.total, horizon, k, law, method)

    def quantiles(self, p: Sequence[float]) -> list[int]:
        """`quantile` for a list of probabilities that are known to be sound."""
        return [self.recruited + int(n) for n in counts.quantile(self.law, p).tolist()]

    @overload
    def quantile(self, p: float) -> int: ...
    @overload
    def quantile(self, p: Many) -> Ints: ...
    def quantile(self, p: Any) -> Any:
        """The smallest total whose cdf reaches `p`."""
        p = for_each(lambda one: checks.probability(one, "The probability"), p)
        totals = self.quantiles(np.ravel(p).tolist()) if np.size(p) else []
        return np.array(totals, np.int64).reshape(p.shape) if is_many(p) else totals[0]

    def interval(self, level: float = LEVEL) -> Interval[int]:
        """The central prediction interval."""
        return Interval(*self.quantiles(tails(level)))

    @property
    def median(self) -> int:
        """The total that is as likely to be passed as not."""
        return self.quantile(0.5)

    @cached_property
    def mean(self) -> float:
        """The expected total.

        The outlook's upper tail is too heavy to have one, unless caps end it. Its mean is then
        infinite, as scipy gives it for such a distribution: use the `median`.
        """
        law = self.law
        if isinstance(law, counts.NegativeBinomial) and law.k == 1:
            return self.recruited + float(law.mean)
        if self.method == "drift" and law.probit_cdf(np.array([2.0**50]))[0] < math.inf:
            return math.inf
        low, high = counts.quantile(law, [1e-7, 1 - 1e-7])
        n = np.unique(np.rint(np.geomspace(low + 1, high + 1, 2 * _MEAN_POINTS))) - 1
        more = special.ndtr(-law.probit_cdf(n))
        # The sum of P(N > n) over every n, taken as straight between the counts in `n`.
        return self.recruited + float(low + np.trapezoid(more, n) + (more[0] + more[-1]) / 2)

    @overload
    def cdf(self, total: float) -> float: ...
    @overload
    def cdf(self, total: Many) -> Floats: ...
    def cdf(self, total: Any) -> Any:
        """The chance of at most this total."""
        return for_each(self._cdf, total)

    def _cdf(self, total: float) -> float:
        further = math.floor(checks.number(total, "The total")) - self.recruited
        if further < 0:
            return 0.0
        return float(special.ndtr(self.law.probit_cdf(np.array([float(further)])))[0])


@dataclass(frozen=True, eq=False)
class TotalForecasts(Tabular):
    """The totals by several deadlines, each as a `TotalForecast` gives it, in arrays.

    The arguments of `quantile` and `cdf` broadcast against the deadlines, as in scipy.stats.
    `[i]` is one deadline's forecast, and `to_frame` has the medians and 90% intervals.
    """

    method: str
    _each: NDArray[Any] = field(repr=False)

    @classmethod
    def of(cls, total_by: Callable[[Any], TotalForecast], by: Any, method: str) -> TotalForecasts:
        """From the function that forecasts one deadline, and a list or array of them."""
        return cls(method, for_each(total_by, by, dtype=object))

    def __getitem__(self, index: Any) -> Any:
        picked = self._each[index]
        return replace(self, _each=picked) if is_many(picked) else picked

    def __len__(self) -> int:
        return len(self._each)

    @property
    def horizon(self) -> Floats:
        """The time from the census to each deadline."""
        return for_each(lambda total: total.horizon, self._each)

    def quantile(self, p: float | Many) -> Ints:
        """The smallest totals whose cdf reaches `p`."""
        return for_each(TotalForecast.quantile, self._each, p, dtype=np.int64)

    def interval(self, level: float = LEVEL) -> Interval[Ints]:
        """The central prediction intervals, as an array of low ends and one of high ends."""
        return Interval(*map(self.quantile, tails(level)))

    @property
    def median(self) -> Ints:
        """The totals that are as likely to be passed as not."""
        return self.quantile(0.5)

    @property
    def mean(self) -> Floats:
        """The expected totals, which are infinite for the outlook unless caps end it."""
        return for_each(lambda total: total.mean, self._each)

    def cdf(self, total: float | Many) -> Floats:
        """The chances of at most this total."""
        return for_each(TotalForecast.cdf, self._each, total)

    def _columns(self) -> Columns:
        low, high = self.interval()
        columns = {"horizon": self.horizon, "low": low, "median": self.median, "high": high}
        return {name: values.ravel().tolist() for name, values in columns.items()}


def first_time(rising: Callable[[float], float], span: float) -> float:
    """When a rising function of time first reaches zero, searching from the scale of `span`."""
    low, high = 0.0, span
    while rising(high) < 0:
        if high >= span * FOREVER:
            return math.inf
        low, high = high, 2 * high
    return root(rising, low, high, tolerance=1e-12 * high)


class Waiting(ABC):
    """A forecast of a time after a trial's census, with its intervals and dates.

    `quantile`, `date_quantile` and `cdf` take one value or an array, and give the same.
    """

    _trial: Trial

    @abstractmethod
    def _quantile(self, p: float) -> float: ...

    @abstractmethod
    def _cdf(self, time: float) -> float: ...

    @overload
    def quantile(self, p: float) -> float: ...
    @overload
    def quantile(self, p: Many) -> Floats: ...
    def quantile(self, p: Any) -> Any:
        """The time by which the target is reached with probability `p`."""
        return for_each(lambda one: self._quantile(checks.probability(one, "The probability")), p)

    @overload
    def cdf(self, time: When) -> float: ...
    @overload
    def cdf(self, time: Many) -> Floats: ...
    def cdf(self, time: Any) -> Any:
        """The chance of reaching the target by this time or date."""
        return for_each(lambda one: self._cdf(self._trial.time_of(one, "The time")), time)

    def interval(self, level: float = LEVEL) -> Interval[float]:
        """The central prediction interval, as times after the census."""
        low, high = tails(level)
        return Interval(self.quantile(low), self.quantile(high))

    @property
    def median(self) -> float:
        """The time by which the target is as likely to be reached as not."""
        return self.quantile(0.5)

    @overload
    def date_quantile(self, p: float) -> date | None: ...
    @overload
    def date_quantile(self, p: Many) -> NDArray[np.datetime64]: ...
    def date_quantile(self, p: Any) -> Any:
        """The date by which the target is reached with probability `p`. Never is None, or NaT."""
        return for_each(self._trial.date_at, self.quantile(p), dtype="datetime64[D]")

    def date_interval(self, level: float = LEVEL) -> Interval[date | None]:
        """The central prediction interval, as dates."""
        low, high = tails(level)
        return Interval(self.date_quantile(low), self.date_quantile(high))

    @property
    def median_date(self) -> date | None:
        """The date by which the target is as likely to be reached as not."""
        return self.date_quantile(0.5)


@dataclass(frozen=True)
class TimeForecast(Waiting):
    """The time from the census until the total reaches `target`.

    It is 0 for a target already reached. Where centres close it may be infinite, and its date None.
    `method` made it.
    """

    target: int
    _trial: Trial = field(repr=False)
    engine: Engine = field(repr=False)
    schedule: Schedule = field(repr=False)
    method: str = ""

    @property
    def needed(self) -> int:
        """The patients still to recruit."""
        return self.target - self._trial.total

    @cached_property
    def time_scale(self) -> float:
        """A length of time on the trial's own scale, from which searches start."""
        times = np.abs(self.schedule.start)
        return float(times[np.isfinite(times)].max(initial=0.0)) or 1.0

    @cached_property
    def k(self) -> float:
        """The adjustment, taken at the time when the expected total reaches the target."""
        engine, schedule = self.engine, self.schedule
        if self.needed <= 0 or engine.widening(schedule, self.time_scale * FOREVER) == 1:
            return 1.0
        when = first_time(
            lambda h: engine.by_centre(schedule, h).sum() - self.needed, self.time_scale
        )
        return engine.widening(schedule, min(when, self.time_scale * FOREVER))

    def probit_cdf(self, time: float) -> float:
        """Φ⁻¹ of the chance of the target within this time, finite far into the tails."""
        law = _further(self._trial, self.engine, self.schedule, time)
        return -float(law.probit_cdf(np.array([self.needed - 1.0]))[0]) / self.k

    def _quantile(self, p: float) -> float:
        if self.needed <= 0:
            return 0.0
        z = special.ndtri(p)
        return first_time(
            lambda time: min(max(self.probit_cdf(time) - z, -50.0), 50.0), self.time_scale
        )

    def _cdf(self, time: float) -> float:
        if time < 0 or self.needed <= 0:
            return float(time >= 0)
        return float(special.ndtr(self.probit_cdf(time)))

    @property
    def chance_ever(self) -> float:
        """The chance of reaching the target at all, which is below 1 if every centre closes."""
        return self._cdf(self.time_scale * FOREVER)

    @cached_property
    def mean(self) -> float:
        """The expected time.

        It is infinite where the target may never be reached, and where long waits are too likely
        for an average to settle, as they always are under the outlook: use the `median`.
        """
        median = self.median
        if median in (0, math.inf):
            return median
        if self.method == "drift" or (1 - self._cdf(median * FOREVER)) * FOREVER > 1e-2:
            return math.inf
        # The integral of P(T > t), over logs of t that are closest about the median.
        width = max(math.log(median / self.quantile(0.16)), 1e-6)
        steps = np.linspace(-1, 1, _MEAN_POINTS) * math.asinh(math.log(FOREVER) / width)
        times = median * np.exp(width * np.sinh(steps))
        return float(np.trapezoid((1 - self.cdf(times)) * times * width * np.cosh(steps), steps))
