"""What a method must supply for totals, dates and chances to be built on it."""

from __future__ import annotations

from typing import Protocol

from recruitxl.model.counts import Law
from recruitxl.model.schedule import Schedule
from recruitxl.trial import Floats


class Engine(Protocol):
    """A method fitted to a trial. It can be asked about any schedule without a refit."""

    def further(self, schedule: Schedule, horizon: float) -> Law:
        """The distribution of further recruits within the horizon, before any adjustment."""

    def widening(self, schedule: Schedule, horizon: float) -> float:
        """The adjustment k at this horizon; 1 for a method that makes none."""

    def by_centre(self, schedule: Schedule, horizon: float) -> Floats:
        """Each centre's expected further recruits within the horizon, all its copies together."""
