"""From the groups' rates and a schedule to what each group and centre will add."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cache, cached_property, partial
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from recruitxl.model import counts
from recruitxl.model.groups import sums
from recruitxl.model.groups.centre_rates import CentreRates
from recruitxl.model.groups.posterior import Layer
from recruitxl.model.groups.sums import Limited, Part, Sum, scale_of
from recruitxl.model.schedule import Schedule
from recruitxl.trial import Floats, Ints
from recruitxl.trial.caps import remaining_by_centre, remaining_by_group

# Capped centres are convolved in batches of about this many possible counts.
_BATCH = 2048
_Pools: TypeAlias = tuple[Floats, Floats, NDArray[np.bool_]]


class _Cells(NamedTuple):
    """One layer by source and node: the rate, and the mean M and variance V of what it brings."""

    layer: Layer
    mass: Floats
    rate: Floats
    mean: Floats
    variance: Floats


@cache
def _slopes(nodes: int) -> Floats:
    """What turns values at the nodes into their change from one node to the next."""
    return np.array(np.gradient(np.eye(nodes), axis=1))


class Outcomes:
    """What a schedule may bring within a horizon, given each layer's `rates` by source and node."""

    def __init__(
        self,
        centre_rates: CentreRates,
        schedule: Schedule,
        horizon: float,
        layers: list[Layer],
        rates: list[Floats],
    ) -> None:
        self.centre_rates, self.schedule = centre_rates, schedule
        self._group = centre_rates.each.group
        self._rows = schedule.exposure(centre_rates.steady.clock, horizon)
        first, second = schedule.expected(self._rows), schedule.expected(self._rows**2)
        self._each = np.array([first, second, np.maximum(second - first**2, 0.0)])
        # By source, as in `Schedule.moments`: Σ E[w], Σ E[w²] and Σ Var(w).
        self._w, square, slip = centre_rates.by_source(schedule, schedule.copies * self._each)
        self._cells = []
        for layer, rate in zip(layers, rates, strict=True):
            spread = square / (layer.alpha + centre_rates.each.n) + slip
            moments = self._w[:, None] * rate, spread[:, None] * rate**2
            self._cells.append(_Cells(layer, layer.mass, rate, *moments))
        self._group_room = remaining_by_group(centre_rates.trial)
        self._room = np.where(
            (self._w > 0) & (self._group_room[self._group] > 0), centre_rates.remaining_cap, 0.0
        )
        self._full = (self._w > 0) & (self._room == 0)
        self._centres_room = np.bincount(self._group, self._room).astype(float)
        # The most that each group can add.
        self.room = np.minimum(self._centres_room, self._group_room)
        self._parts: dict[tuple[int, int, float], Part] = {}
        self._pools: dict[tuple[int, int], _Pools] = {}

    @cached_property
    def _limited(self) -> NDArray[np.bool_]:
        """The sources whose caps are within reach."""
        some, chance = (self._room > 0) & (self._room < np.inf), np.zeros(len(self._room))
        for cells in self._cells:
            mean, room = cells.mean[some], self._room[some, None]
            reach = sums.beyond(mean, scale_of(mean, cells.variance[some]), room)
            chance[some] += np.vecdot(reach, cells.mass[self._group[some]])
        return chance > sums.ACCURACY / 100

    @cached_property
    def _binding(self) -> NDArray[np.bool_]:
        """The groups whose caps are within reach."""
        chance = np.zeros(len(self.room))
        for cells in self._cells:
            mean, variance = map(self.centre_rates.by_group, (cells.mean, cells.variance))
            reach = sums.beyond(mean, scale_of(mean, variance), self._group_room[:, None])
            chance += np.vecdot(reach, cells.mass)
        return (chance > sums.ACCURACY / 100) & (self._group_room < self._centres_room)

    @cached_property
    def binds(self) -> NDArray[np.bool_]:
        """The groups in which any cap makes a difference."""
        return self._binding | (self.centre_rates.by_group(1.0 * (self._limited | self._full)) > 0)

    @cached_property
    def _past_caps(self) -> Floats:
        """For each group, a count above the room under any cap that makes a difference."""
        most = np.where(self._binding, self._group_room, 0.0)
        np.maximum.at(most, self._group[self._limited], self._room[self._limited])
        return (most + 1) * self.binds

    @cached_property
    def _members(self) -> list[Ints]:
        """Each group's rows, those with most room first."""
        order = np.lexsort((-self._room, self._group))
        return np.split(order, np.bincount(self._group).cumsum()[:-1])

    def _batches(self, group: int, size: float) -> Iterator[Ints]:
        """A group's limited centres with less room than `size`, in batches of much the same."""
        left = self._members[group]
        left = left[self._limited[left] & (self._room[left] < size)]
        while len(left):
            room = self._room[left[0]]
            many = 1 if room > sums.EXACT_ROOM else 1 + int(_BATCH / room)
            yield left[:many]
            left = left[many:]

    def _batch(self, cells: _Cells, centres: Ints) -> Limited:
        schedule, rows, owner = self.schedule, centres, centres
        first, chance = np.arange(len(centres)), np.ones(len(centres))
        if schedule.first_row is not None and schedule.chance is not None:
            many = np.diff(schedule.first_row, append=len(self._rows))[centres]
            first, owner = many.cumsum() - many, centres.repeat(many)
            rows = (schedule.first_row[centres] - first).repeat(many) + np.arange(many.sum())
            chance = schedule.chance[rows]
        mean = self._rows[rows, None] * cells.rate[owner]
        shape = cells.layer.alpha + self.centre_rates.each.n[owner, None]
        variance = mean**2 / shape
        if self._room[centres[0]] > sums.EXACT_ROOM:
            # As in `_part`: counts this large vary too little to hide the steps between nodes.
            variance += (mean @ _slopes(mean.shape[1])) ** 2 / 12
        return Limited(mean, scale_of(mean, variance), chance, first, self._room[centres])

    def _pooled(self, place: int, size: float) -> _Pools:
        """The mean and scale by group, pool and node in one layer, and which pools have a centre.

        Centres with less room than `size` under a cap that matters are left out.
        """
        apart = (self._limited | self._full) & (self._room < size) if size else np.False_
        if (key := (place, int(apart.sum()))) not in self._pools:
            cells, by_group = self._cells[place], self.centre_rates.by_group
            # Centres with data and those without differ most in shape, so they are pooled apart.
            tried = self.centre_rates.each.t > 0
            pools = np.array([tried, ~tried]) & ~apart & (self._w > 0)
            mean, variance = (
                by_group(pools[..., None] * values).swapaxes(0, 1)
                for values in (cells.mean, cells.variance)
            )
            # A node stands for the rates half way to its neighbours; alone, it would leave steps.
            step = mean @ _slopes(mean.shape[-1])
            variance += step * step.sum(axis=1, keepdims=True) / 12
            self._pools[key] = mean, scale_of(mean, variance), by_group(pools.T) > 0
        return self._pools[key]

    def _part(self, place: int, group: int, size: float, pools: _Pools | None = None) -> Part:
        """A group in one layer, under the caps that leave less room than `size`."""
        own = min(size, self._past_caps[group]) if size else 0.0
        if (key := (place, group, own)) not in self._parts:
            cells, room = self._cells[place], self._group_room[group]
            mean, scale, used = (values[group] for values in pools or self._pooled(place, size))
            limited = [self._batch(cells, one) for one in self._batches(group, own)] if own else []
            room = room if room < own and self._binding[group] else math.inf
            self._parts[key] = Part(mean[used], scale[used], cells.mass[group], limited, room)
        return self._parts[key]

    def _parts_of(self, groups: list[int], capped: bool, size: float) -> list[dict[int, Part]]:
        size *= capped
        layers = enumerate(self._pooled(place, size) for place in range(len(self._cells)))
        return [{g: self._part(k, g, size, pools) for g in groups} for k, pools in layers]

    def law(self, groups: list[int], *, capped: bool) -> Sum:
        """The law of these groups' further patients together."""
        mean = square = 0.0
        for layer, _, _, by_source, spread in self._cells:
            m, v = self.centre_rates.by_group(np.array([by_source, spread]))[:, groups, :, None]
            first, second = layer.chance[groups] @ m, layer.chance[groups] @ (v + m**2)
            mean += layer.weight @ first.sum(axis=(0, 2))
            square += layer.weight @ ((second - first**2).sum((0, 2)) + first.sum((0, 2)) ** 2)
        return Sum(
            [cells.layer for cells in self._cells],
            partial(self._parts_of, groups, capped),
            counts.NegativeBinomial(mean, max(square - mean**2, 0.0)),
        )

    def expected(self, *, capped: bool) -> Floats:
        """Each centre's expected further patients. A group's cap cuts all its centres alike."""
        by_source = np.zeros(len(self._room))
        for place, cells in enumerate(self._cells):
            mean = cells.mean * ~(self._full & capped)[:, None]
            for group in np.flatnonzero(self.binds & capped).tolist():
                part, members = self._part(place, group, math.inf), self._members[group]
                for centres, one in zip(self._batches(group, math.inf), part.limited, strict=True):
                    mean[centres] = one.expected
                mean[members] *= np.clip(part.expected / (mean[members].sum(axis=0) + 1e-300), 0, 1)
            by_source += np.vecdot(mean, cells.mass[self._group])
        rate = self.centre_rates.by_centre(self.schedule, by_source / (self._w + 1e-300))
        return self.schedule.copies * self._each[0] * rate

    def centres_full(self) -> Floats:
        """The chance that each of the trial's centres reaches its cap, were its group uncapped."""
        chance = np.zeros(len(self._room))
        for cells in self._cells:
            for group, mass in enumerate(cells.mass):
                for batch in self._batches(group, math.inf):
                    chance[batch] += self._batch(cells, batch).full @ mass
        trial = self.centre_rates.trial
        return np.where(remaining_by_centre(trial) == 0, 1.0, chance[: len(trial)])

    def gains(self, centre: int, group: int, most: int) -> Floats:
        """The patients that 0 to `most` more copies of a new centre add under its group's cap."""
        copies, room = np.arange(most + 1.0), self._group_room[group]
        first, second, slip = self._each[:, centre]
        gains = np.zeros(most + 1)
        for place, cells in enumerate(self._cells if room else []):
            rate, mass = cells.rate[len(self.centre_rates.trial) + group], cells.mass[group]
            mean, variance = first * rate, (second / cells.layer.alpha + slip) * rate**2
            m, v = self.centre_rates.by_group(np.array([cells.mean, cells.variance]))[:, group]
            m, v = m + most * mean, v + most * variance
            if mass @ sums.beyond(m, scale_of(m, v), room) < sums.ACCURACY:
                gains += copies * (mass @ mean)
                continue
            part = self._part(place, group, math.inf)
            if room > sums.EXACT_ROOM:
                old, scale = part.pooled
                m, v = old + np.outer(copies, mean), old * scale + np.outer(copies, variance)
                totals = sums.capped_mean(m, scale_of(m, v), room) @ mass
                gains += totals - totals[0]
                continue
            # The room expected to be left is Σ P(new = y) Σ P(old ≤ x), over x + y < room.
            below = part.at_most(np.arange(room)).cumsum(axis=1)[:, ::-1]
            left = np.zeros(most + 1)
            for k in range(most + 1):
                new = sums.chances(k * mean, scale_of(mean, variance), int(room))
                left[k] = mass @ np.vecdot(below, new)
                if left[k] < sums.ACCURACY:
                    break
            gains += left[0] - left
        return np.maximum.accumulate(gains)
