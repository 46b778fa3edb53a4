"""The search for the cheapest whole numbers of extra centres, given the chance of any one mix.

That chance takes a forecast, so a cheap guide picks the mixes worth trying. It takes a mix's worth
to be a sum over groups of the patients that it should bring, each group's weighted by how far they
move the total that is reached with the chance wanted. That makes a knapsack problem. Where few
enough mixes are cheaper than the best found, all are then tried, which proves the answer.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from recruitxl.trial import Floats, Ints

Counts: TypeAlias = tuple[int, ...]

# The steps of worth in the knapsack, and the most mixes that are listed at once.
_STEPS, _LISTED = 4000, 20_000
# The most mixes that are tried to prove an answer, and otherwise to improve on one.
_PROOF, _POLISH = 600, 60
# The guide may be out by this share of the patients wanted, beyond the errors seen in it.
_ALLOWANCE = 0.02


class Search:
    """`costs[g][k]` and `gains[g][k]` are the cost and expected patients of `k` centres in `g`.

    A mix is enough if its `chance` reaches the `goal`, which is about where it has 0 patients to
    `spare`. `rising` says that a centre never lowers the chance.
    """

    def __init__(
        self,
        costs: list[Floats],
        gains: list[Floats],
        chance: Callable[[Counts], float],
        spare: Callable[[Counts], float],
        goal: float,
        rising: bool,
    ) -> None:
        self._prices, self._gains, self._worths = costs, gains, gains
        # Of mixes that cost the same, this puts the one with fewer centres first.
        nudge = 1e-10 * (max(table[-1] for table in costs) or 1.0)
        self._costs = [table + nudge * np.arange(len(table)) for table in costs]
        self._chance, self._spare, self._goal, self._rising = chance, spare, goal, rising
        self._tried: set[Counts] = set()
        self._found = False
        self.best: Counts = tuple(len(table) - 1 for table in costs)

    def cost(self, mix: Counts) -> float:
        """What a mix costs."""
        return _sum(self._prices, mix)

    def run(self) -> float | None:
        """Find `best`, which stays at every centre on offer if no mix is enough.

        Return None if that answer is proved, or else the least that any mix may cost.
        """
        if self._enough((0,) * len(self.best)):
            return None
        if not self._enough(self.best) and (self._rising or not self._any_on_path()):
            return None if self._rising or self._prove() else 0.0
        for turn in range(3):
            before, path = self.best, self.path(1.0)
            low, high = 0, len(path)
            while high - low > 1:
                middle = (low + high) // 2
                low, high = (low, middle) if self._enough(path[middle]) else (middle, high)
            if turn and self.best == before:
                break
            self._weigh()
        least = self._polish()
        return None if self._prove() else least

    def path(self, times: float) -> list[Counts]:
        """The guide's cheapest mix for each worth, up to so many `times` that of the best."""
        some = max(worth[:2].sum() for worth in self._worths) * 5 * (times - 1)
        most = sum(worth[-1] for worth in self._worths)
        top = min(max(times * _sum(self._worths, self.best), some), most)
        _, choices, units = self._knapsack(top / _STEPS + 1e-300)
        left, mixes = np.arange(_STEPS + 1), []
        for choice, unit in zip(choices, units, strict=True):
            mixes.append(choice[left])
            left = np.maximum(left - unit[mixes[-1]], 0)
        return list(dict.fromkeys(map(tuple, np.transpose(mixes).tolist())))

    def _enough(self, mix: Counts) -> bool:
        self._tried.add(mix)
        if enough := self._chance(mix) >= self._goal:
            if not self._found or _sum(self._costs, mix) < _sum(self._costs, self.best):
                self.best = mix
            self._found = True
        return enough

    def _any_on_path(self) -> bool:
        path = self.path(1.0)
        return any(map(self._enough, path[:: 1 + len(path) // 20]))

    def _weigh(self) -> None:
        """Weigh each group's patients by what one centre more, or fewer, does to the best mix."""
        at, self._worths = self.best, []
        for g, gain in enumerate(self._gains):
            other = at[g] - 1 if at[g] else min(1, len(gain) - 1)
            moved = self._spare((*at[:g], other, *at[g + 1 :])) - self._spare(at)
            slope = abs(moved) / (abs(gain[other] - gain[at[g]]) + 1e-9)
            self._worths.append(gain * min(max(slope, 1e-3), 10.0))

    def _knapsack(self, step: float) -> tuple[list[Floats], list[Ints], list[Ints]]:
        """For each group with those after it: the least cost of each worth, and its own count."""
        units = [np.minimum(np.ceil(w / step), _STEPS).astype(np.int64) for w in self._worths]
        wanted = np.arange(_STEPS + 1)
        least, choices = [np.where(wanted > 0, np.inf, 0.0)], []
        for cost, unit in zip(self._costs[::-1], units[::-1], strict=True):
            useful = int(np.searchsorted(unit, unit[-1])) + 1
            ways = least[0][np.maximum(wanted - unit[:useful, None], 0)] + cost[:useful, None]
            choices.append(ways.argmin(axis=0))
            least.insert(0, ways.min(axis=0))
        return least, choices[::-1], units

    def _cheaper(self, worth: float) -> tuple[Ints, bool, float]:
        """Mixes that cost less than the best and have this worth, the worthiest first.

        Then whether those are all of them, and the least that any mix of this worth costs.
        """
        least, _, units = self._knapsack(max(worth, 0.0) / _STEPS + 1e-300)
        budget, complete = _sum(self._costs, self.best) * (1 - 1e-13), True
        mixes, spent = np.zeros((1, 0), np.int64), np.zeros(1)
        left = np.array([_STEPS * (worth > 0)])
        most = min(_LISTED, 40 * _LISTED // max(map(len, self._costs)))
        for cost, unit, rest in zip(self._costs, units, least[1:], strict=True):
            paid, short = spent[:, None] + cost, np.maximum(left[:, None] - unit, 0)
            bound = paid + rest[short]
            rows, counts = np.nonzero(bound < budget)
            if len(rows) > most:
                kept, complete = np.argsort(bound[rows, counts], kind="stable")[:most], False
                rows, counts = rows[kept], counts[kept]
            mixes = np.column_stack([mixes[rows], counts])
            spent, left = paid[rows, counts], short[rows, counts]
        order = np.argsort(-_sums(self._worths, mixes), kind="stable")
        return mixes[order], complete, float(least[0][-1])

    def _polish(self) -> float:
        """Try the likeliest of the cheaper mixes, and say how cheap the others could be."""
        needed = _sum(self._worths, self.best) - self._spare(self.best)
        mixes = list(map(tuple, self._cheaper(needed * (1 - _ALLOWANCE))[0][:_POLISH].tolist()))
        for mix in mixes:
            if _sum(self._costs, mix) < _sum(self._costs, self.best):
                self._enough(mix)
        errors = [self._spare(mix) + needed - _sum(self._worths, mix) for mix in mixes[::10]]
        least = self._cheaper(needed * (1 - _ALLOWANCE) - max([0.0, *errors]))[2]
        return min(least, self.cost(self.best))

    def _prove(self) -> bool:
        """Try every cheaper mix that no other rules out, if those are few enough."""
        left = _PROOF
        while True:
            mixes, complete, _ = self._cheaper(0.0)
            if self._rising:
                # A mix that could afford one more centre fails if that larger one does.
                over = _sum(self._costs, self.best) * (1 - 1e-12) - _sums(self._costs, mixes)
                steps = [np.append(np.diff(table), np.inf) for table in self._costs]
                nearest = [step[counts] for step, counts in zip(steps, mixes.T, strict=True)]
                mixes = mixes[np.min(nearest, axis=0) >= over]
            untried = [mix for mix in map(tuple, mixes.tolist()) if mix not in self._tried]
            if not complete or len(untried) > left:
                return False
            for mix in untried:
                left -= 1
                if self._enough(mix):
                    break
            else:
                return True


def _sum(tables: list[Floats], mix: Counts) -> float:
    return float(sum(table[count] for table, count in zip(tables, mix, strict=True)))


def _sums(tables: list[Floats], mixes: Ints) -> Floats:
    return np.sum([table[counts] for table, counts in zip(tables, mixes.T, strict=True)], axis=0)
