"""A method's law of further patients once caps are applied."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from recruitxl.model import counts
from recruitxl.trial import Floats

if TYPE_CHECKING:
    from recruitxl.model.groups.sums import Sum

# The probits at which a convolution is matched to a method's own law.
_MATCHED = np.linspace(-2.6, 2.6, 27)


class Matched:
    """A method's own `law` under caps, from one convolution with them and one without.

    The two say how many patients without caps are as likely as `n` with them, and `law` gives the
    chance of that many. So each method keeps its own spread.
    """

    def __init__(self, capped: Sum, uncapped: Sum, law: counts.Law) -> None:
        self._capped, self._uncapped, self._law = capped, uncapped, law
        self.kept = capped.kept

    def probit_cdf(self, n: Floats) -> Floats:
        z = self._capped.probit_cdf(n)
        return z + np.interp(z, *self._shift)

    @cached_property
    def _shift(self) -> tuple[Floats, Floats]:
        """Probits of the convolution at some counts, and what to add to get those of the law."""
        n = np.unique(np.floor(np.clip(self._law.guess(_MATCHED), 0.0, 2.0**40)))
        theirs, own = (np.clip(law.probit_cdf(n), -8.0, 8.0) for law in (self._uncapped, self._law))
        theirs = np.maximum.accumulate(theirs)
        return theirs, own - theirs


@dataclass(frozen=True)
class Cut:
    """A method's own law `base` under caps that leave this much `room`.

    `capped` is the law with the caps, or None if none is within reach. It can only lower `base`.
    """

    base: counts.Law
    room: float
    capped: Sum | Matched | None = None

    def probit_cdf(self, n: Floats) -> Floats:
        z, short = np.full(n.shape, np.inf), n < self.room
        if short.any():
            capped = self.capped.probit_cdf(n[short]) if self.capped else -np.inf
            z[short] = np.maximum(self.base.probit_cdf(n[short]), capped)
        return z

    def guess(self, z: Floats) -> Floats:
        guess = self.base.guess(z)
        if self.capped is None:
            return np.minimum(guess, self.room)
        kept = self.capped.kept(min(max(float(guess.max()), 0.0), self.room))
        # Just under the room the cdf is at its slowest to work out, so a search starts below it.
        middle = kept * self.base.guess(np.zeros(1))
        return np.minimum(kept * guess, np.minimum((middle + self.room) / 2, self.room))
