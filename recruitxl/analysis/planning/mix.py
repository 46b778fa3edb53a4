"""The cheapest mix of extra centres, by group, that gives a chosen chance of the target."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np

from recruitxl import checks, words
from recruitxl.analysis.planning import mix_search, openings
from recruitxl.analysis.planning.mix_search import Counts
from recruitxl.analysis.planning.needed import CHANCE
from recruitxl.errors import InputError
from recruitxl.frames import Columns, Rows, Tabular, columns_of
from recruitxl.model.counts import smooth_quantile
from recruitxl.model.fitting import Model
from recruitxl.trial import Floats, Group, When

MOST_IN_GROUP = 100
# The search takes several forecasts for each group that can have extra centres.
MOST_ON_OFFER = 60
_CURVE_POINTS = 25


class Purchase(NamedTuple):
    """One group's extra centres, the day they open, the patients they should add, and the cost."""

    group: str
    centres: int
    opens: date | None
    patients: float
    cost: float


class Step(NamedTuple):
    """A mix of this many extra `centres`: its cost, and the chance that it gives."""

    cost: float
    chance: float
    centres: int


class _Market:
    """The extra centres on offer: by group, what 0, 1, 2, ... of them add and cost."""

    def __init__(
        self, model: Model, target: int, horizon: float, goal: float, due: Floats, most: list[int]
    ) -> None:
        self.model, self.target, self.horizon, self.goal = model, target, horizon, goal
        self.due, self._chances, self._spares = due, dict[Counts, float](), dict[Counts, float]()
        # One more centre in every group, standing for nobody, shows what such a centre would bring.
        first, each = len(model.full_schedule), model.full_schedule
        for place in range(len(most)):
            each = openings.with_extra(replace(model, schedule=each), due[[place]], place).schedule
        tiny = np.where(np.arange(len(each)) < first, each.copies, 1e-9)
        each, engine = replace(each, copies=tiny), model.grouped
        outcomes = engine.outcomes(each, horizon)
        free = engine.uncapped
        one = free.by_centre(each, horizon) if free else outcomes.expected(capped=False)
        self.patients = [
            np.minimum(unit * np.arange(most[g] + 1), outcomes.gains(first + g, g, most[g]))
            if unit > 0
            else np.zeros(1)
            for g, unit in enumerate(one[first:] / 1e-9)
        ]

    def bought(self, mix: Counts) -> Model:
        model = self.model
        for place, count in enumerate(mix):
            model = openings.with_extra(model, np.full(count, self.due[place]), place)
        return model

    def chance(self, mix: Counts) -> float:
        if mix not in self._chances:
            self._chances[mix] = self.bought(mix).chance(self.target, self.horizon)
        return self._chances[mix]

    def spare(self, mix: Counts) -> float:
        """The patients to spare in the total that is reached with the chance wanted."""
        if mix not in self._spares:
            total = self.bought(mix).total_by(self.horizon)
            reached = smooth_quantile(total.law, np.array([1 - self.goal]))
            self._spares[mix] = total.recruited + float(reached[0]) + 1 - self.target
        return self._spares[mix]


@dataclass(frozen=True)
class Cheapest(Tabular):
    """The extra centres, by group, that give a chance of `goal` of the `target` at least `cost`.

    `extra` names every group. Where no mix is enough it and `cost` are None, and `mix` and `chance`
    are those of all the centres on offer. `proved` says that no cheaper mix is enough; otherwise
    there were too many to try, and none is estimated to cost under `least_cost`.
    `to_frame` gives `mix`, which has a row for each group with extra centres.
    """

    extra: dict[str, int] | None
    cost: float | None
    chance: float
    chance_now: float
    goal: float
    target: int
    by: date | None
    proved: bool
    least_cost: float | None
    mix: Rows[Purchase]
    method: str
    warnings: tuple[str, ...]
    _market: _Market = field(repr=False, compare=False)
    _search: mix_search.Search = field(repr=False, compare=False)

    def _columns(self) -> Columns:
        return columns_of(self.mix) or {name: [] for name in Purchase._fields}

    @cached_property
    def curve(self) -> Rows[Step]:
        """The best chance found for each outlay, from nothing to well past the answer."""
        search, steps = self._search, Rows[Step]()
        path = search.path(2.0)
        places = np.linspace(0, len(path) - 1, _CURVE_POINTS).round().astype(int)
        for mix in sorted({search.best, *(path[place] for place in places)}, key=search.cost):
            chance = self._market.chance(mix)
            if not steps or chance > steps[-1].chance or mix == search.best:
                steps.append(Step(search.cost(mix), chance, sum(mix)))
        return steps


def cheapest(
    model: Model,
    *,
    target: int,
    by: When,
    chance: float = CHANCE,
    open_on: When | None = None,
    most: int = MOST_IN_GROUP,
) -> Cheapest:
    """The cheapest whole numbers of extra centres, by group, that give this `chance` of the target.

    A group's extra centres cost its `cost_per_centre` each, plus its `cost_per_patient` for every
    patient that they are expected to add by the deadline. They open on `open_on` (at once unless
    given) or at its earliest opening if that is later. It takes its `most_extra`, or else `most`.

    >>> import recruitxl as rx
    >>> table = [rx.Group("UK", cost_per_centre=30), rx.Group("US", cost_per_centre=20)]
    >>> countries = ["UK"] * 3 + ["US"] * 3
    >>> trial = rx.Trial.from_counts([14, 11, 17, 2, 5, 3], 180, group=countries, groups=table)
    >>> cheapest(rx.fit(trial), target=190, by=365).extra
    {'UK': 2, 'US': 0}
    """
    openings.check_model(model)
    trial = model.trial
    if trial.group is None:
        raise InputError(openings.NO_GROUPS)
    target = checks.patients(target, "The target")
    goal = checks.probability(chance, "The chance wanted")
    horizon = openings.deadline(trial, by)
    most = checks.centres(most, "The most extra centres", least=1)
    groups, notes = _priced(trial.groups)
    due = np.concatenate(
        [openings.extra_openings(trial, 1, open_on, None, g) for g in range(len(groups))]
    )
    limits = [most if group.most_extra is None else group.most_extra for group in groups]
    limits = [checks.centres(limit, "A group's most extra centres") for limit in limits]
    if (offered := np.count_nonzero(limits)) > MOST_ON_OFFER:
        raise InputError(
            f"{offered} groups can take extra centres, and the cheapest mix chooses among at most "
            f'{MOST_ON_OFFER}. Give the others a "most extra" of 0 in the table of groups.'
        )
    market = _Market(model, target, horizon, goal, due, limits)
    costs = [
        (group.cost_per_centre or 0) * np.arange(len(added)) + (group.cost_per_patient or 0) * added
        for group, added in zip(groups, market.patients, strict=True)
    ]
    # Where more centres also widen the interval, they can lower a chance.
    rising = model.grouped.uncapped is None or model.method in ("plugin", "bayes")
    search = mix_search.Search(costs, market.patients, market.chance, market.spare, goal, rising)
    least = search.run()
    best, cost = search.best, search.cost(search.best)
    enough = market.chance(best) >= goal
    mix = Rows(
        Purchase(
            group.name,
            count,
            trial.census and trial.date_at(math.floor(due[g]) + 1),
            float(market.patients[g][count]),
            float(costs[g][count]),
        )
        for g, (group, count) in enumerate(zip(groups, best, strict=True))
        if count
    )
    at_once = [group.name for g, group in enumerate(groups) if best[g] and not due[g]]
    if at_once and open_on is None:
        notes.append(
            f"No opening date was given for extra centres in {words.listed(at_once)}, so they open "
            "at once, which is the best case."
        )
    if mix and trial.cap is not None and np.isfinite(trial.cap).any():
        notes.append(openings.UNCAPPED)
    return Cheapest(
        extra={g.name: n for g, n in zip(groups, best, strict=True)} if enough else None,
        cost=cost if enough else None,
        chance=market.chance(best),
        chance_now=market.chance((0,) * len(groups)),
        goal=goal,
        target=target,
        by=trial.census and trial.date_at(horizon),
        proved=least is None,
        least_cost=(cost if least is None else least) if enough else None,
        mix=mix,
        method=model.method,
        warnings=tuple(notes),
        _market=market,
        _search=search,
    )


def _priced(groups: tuple[Group, ...]) -> tuple[list[Group], list[str]]:
    """The groups with their gaps in the costs settled, and notes that say how."""
    parts = ("cost_per_centre", "cost_per_patient")
    used = [part for part in parts if any(getattr(group, part) is not None for group in groups)]
    if not used:
        note = "No costs were given, so every extra centre costs 1 and this is the fewest of them."
        return [replace(group, cost_per_centre=1.0) for group in groups], [note]
    priced, notes = [], []
    for group in groups:
        missing = [part for part in used if getattr(group, part) is None]
        if missing and group.most_extra != 0:
            notes.append(
                f"{group.name} has no {words.listed(missing).replace('_', ' ')}, so no extra "
                "centre goes there. Give its cost, or 0 if it is free."
            )
        priced.append(replace(group, most_extra=0) if missing else group)
    return priced, notes
