"""The fewest extra centres that give a chosen chance of the target by the deadline."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import special

from recruitxl import checks, words
from recruitxl.analysis.planning import openings
from recruitxl.frames import Columns, Tabular, columns_of
from recruitxl.model.cautions import FEW_CENTRES
from recruitxl.model.counts import NegativeBinomial
from recruitxl.model.fitting import Model, is_plain
from recruitxl.model.forecasts import TimeForecast, first_time
from recruitxl.trial import Floats, When

CHANCE = 0.8
MOST = 1000
# Where no number is enough, the best chance is found to within this.
_CLOSE_ENOUGH = 5e-4
_CURVE_POINTS = 41


class Point(NamedTuple):
    """The chance of the target by the deadline with this many extra centres."""

    extra_centres: int
    chance: float


class _Search:
    """The chance with the first `n` candidates, and searches over `n` that skip only what is safe.

    More centres nearly always raise the chance, but under `adjusted` they also change k, and so
    the chance can fall. A range of `n` is therefore skipped only where a ceiling rules it out.
    """

    def __init__(
        self, model: Model, target: int, horizon: float, due: Floats, group: int = -1
    ) -> None:
        self.model, self.target, self.horizon, self.due = model, target, horizon, due
        self.group = group
        self._tried: dict[int, tuple[TimeForecast, float]] = {}
        self._on_target: dict[int, float] = {}

    def _try(self, n: int) -> tuple[TimeForecast, float]:
        if n not in self._tried:
            wait = openings.with_extra(self.model, self.due[:n], self.group).time_to(self.target)
            self._tried[n] = wait, wait.probit_cdf(self.horizon) if wait.needed > 0 else math.inf
        return self._tried[n]

    def chance(self, n: int) -> float:
        return float(special.ndtr(self._try(n)[1]))

    def ceiling(self, few: int, many: int) -> float:
        """No `n` from `few` to `many` has a higher chance than this.

        The unadjusted probit peaks at an end of the range. In k² = 1 + X/(M+V), taken when M
        reaches the target, X grows with `n`, that time falls with `n`, and V grows with both `n`
        and time. So X at one end, over M+V with the other end's centres, bounds k.
        """
        if self.model.method != "adjusted" or not is_plain(self.model.trial):
            return max(self.chance(few), self.chance(many))
        probit = max(wait.k * z for wait, z in map(self._try, (few, many)))
        end, other = (few, many) if probit > 0 else (many, few)
        wait = self._try(end)[0]
        engine, needed = wait.engine, wait.needed
        if end not in self._on_target:
            self._on_target[end] = first_time(
                lambda time: engine.by_centre(wait.schedule, time).sum() - needed, wait.time_scale
            )
        if math.isinf(when := self._on_target[end]):
            return float(special.ndtr(max(probit, 0.0)))
        own, crossed = (engine.further(self._try(n)[0].schedule, when) for n in (end, other))
        assert isinstance(own, NegativeBinomial) and isinstance(crossed, NegativeBinomial)
        added = (wait.k**2 - 1) * (needed + own.variance)
        return float(special.ndtr(probit / math.sqrt(1 + added / (needed + crossed.variance))))

    def _ranges(self) -> list[tuple[int, int]]:
        """A stack of ranges, lowest on top. Most answers are small, and small `n` costs least."""
        most = len(self.due)
        return list(pairwise([n for n in (0, 16, 128) if n < most] + [most]))[::-1]

    def fewest(self, goal: float) -> int | None:
        """The smallest `n` whose chance reaches the goal."""
        if self.chance(0) >= goal:
            return 0
        ranges = self._ranges()
        while ranges:
            few, many = ranges.pop()
            reached = self.chance(many) >= goal
            if many - few == 1:
                if reached:
                    return many
            elif reached or self.ceiling(few, many) >= goal:
                middle = (few + many) // 2
                ranges += [(middle, many), (few, middle)]
        return None

    def best(self) -> int:
        """An `n` with the highest chance."""
        best = max(sorted({0, len(self.due), *self._tried}), key=self.chance)
        ranges = self._ranges()
        while ranges:
            few, many = ranges.pop()
            if many - few > 1 and self.ceiling(few, many) > self.chance(best) + _CLOSE_ENOUGH:
                middle = (few + many) // 2
                best = max(best, middle, key=self.chance)
                ranges += [(middle, many), (few, middle)]
        return best


@dataclass(frozen=True)
class Needed(Tabular):
    """How many extra centres give a chance of `goal` of the `target` by the deadline.

    `extra_centres` is None where no number is enough. `chance` is the chance with `centres` extra:
    with the answer, or else the best that can be had. `candidates` is how many were on offer,
    which leaves out any that would open after the deadline. `to_frame` gives the `curve`.
    """

    extra_centres: int | None
    chance: float
    centres: int
    chance_now: float
    goal: float
    target: int
    by: date | None
    open_on: date | None
    pace: float | None
    candidates: int
    method: str
    warnings: tuple[str, ...]
    _search: _Search = field(repr=False, compare=False)
    group: str | None = None

    def _columns(self) -> Columns:
        return columns_of(self.curve)

    def chance_with(self, extra_centres: int) -> float:
        """The chance of the target by the deadline with this many of the `candidates`."""
        return self._search.chance(extra_centres)

    @cached_property
    def curve(self) -> list[Point]:
        """The chance against extra centres, from none to well past the answer."""
        top = self.candidates
        if self.extra_centres is not None:
            top = min(top, max(2 * self.extra_centres, 10))
        counts = {*np.linspace(0, top, _CURVE_POINTS).round().astype(int).tolist()}
        counts |= {self.centres, max(self.centres - 1, 0)}
        return [Point(n, self._search.chance(n)) for n in sorted(counts)]


def centres_needed(
    model: Model,
    *,
    target: int,
    by: When,
    open_on: When | None = None,
    pace: float | None = None,
    chance: float = CHANCE,
    most: int = MOST,
    group: str | None = None,
) -> Needed:
    """The fewest extra centres, up to `most`, that give this `chance` of the target by a deadline.

    They all open on `open_on` (the day after the census unless given), or at `pace` centres a
    month from that day. They are drawn from the same population as the trial's own, and slip by
    the model's delay if it has one. They have no caps of their own. They join `group`, within its
    limit and from its earliest opening, or else are shared among the groups as the others are.

    >>> import recruitxl as rx
    >>> model = rx.fit(rx.Trial.from_counts(recruited=[4, 0, 9, 15, 7], exposure=180))
    >>> centres_needed(model, target=60, by=365).extra_centres
    0
    """
    openings.check_model(model)
    trial = model.trial
    target = checks.patients(target, "The target")
    goal = checks.probability(chance, "The chance wanted")
    horizon = openings.deadline(trial, by)
    most = checks.centres(most, "The most extra centres", least=1)
    place = openings.group_named(trial, group)
    due = openings.extra_openings(trial, most, open_on, pace, place)
    first = trial.census and trial.date_at(math.floor(due[0]) + 1)
    # A centre that opens too late brings nobody, yet would move an adjusted chance through k.
    delay = openings.delay_of(model)
    soonest = delay.mean if delay and not delay.sd else 0.0
    limit = trial.groups[place].most_extra if place >= 0 else None
    search = _Search(model, target, horizon, due[due + soonest < horizon][:limit], place)
    fewest = search.fewest(goal)
    centres = search.best() if fewest is None else fewest
    notes = []
    if fewest != 0 and limit == 0:
        notes.append(f"The table of groups allows no extra centre in {group}.")
    elif fewest != 0 and not len(search.due):
        when = f" ({words.day(first)})" if first else ""
        notes.append(f"The extra centres would open{when} too late to recruit by the deadline.")
    elif fewest != 0 and open_on is None and due[0] == 0:
        notes.append(
            "No opening date was given for the extra centres, so they open at once, "
            "which is the best case."
        )
    if centres and trial.cap is not None and np.isfinite(trial.cap).any():
        notes.append(openings.UNCAPPED)
    limits = ((one.most_extra, one.earliest_opening) != (None, None) for one in trial.groups)
    if centres and place < 0 and any(limits):
        notes.append(openings.UNLIMITED)
    informative = int((trial.exposure > 0).sum())
    if model.method in ("plugin", "adjusted") and informative < min(FEW_CENTRES, centres):
        notes.append(
            f"The rates of {words.count(centres, 'extra centre')} are judged from only "
            f"{informative} open, where the {model.method} chance is too sure of itself. "
            "The outlook allows for this."
        )
    return Needed(
        extra_centres=fewest,
        chance=search.chance(centres),
        centres=centres,
        chance_now=search.chance(0),
        goal=goal,
        target=target,
        by=trial.census and trial.date_at(horizon),
        open_on=first,
        pace=None if pace is None else float(pace),
        candidates=len(search.due),
        method=model.method,
        warnings=tuple(notes),
        _search=search,
        group=trial.groups[place].name if place >= 0 else None,
    )
