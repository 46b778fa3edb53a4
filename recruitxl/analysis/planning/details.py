"""What a forecast has to say of groups, caps and screening: the numbers behind their reports."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

from recruitxl import checks
from recruitxl.analysis.forecast import Forecast
from recruitxl.analysis.planning import by_group, screened
from recruitxl.trial.caps import has_caps


@dataclass(frozen=True)
class Details:
    """Each part is empty, or None, for a trial that did not name its column."""

    forecast: Forecast

    @cached_property
    def horizon(self) -> float:
        """The deadline; without one, the target's likeliest day, or else a year on."""
        forecast = self.forecast
        if forecast.horizon is not None:
            return forecast.horizon
        median = forecast.time.median if forecast.time else 0.0
        return math.ceil(median) if 0 < median <= checks.MOST_HORIZON else by_group.YEAR

    @cached_property
    def groups(self) -> list[by_group.GroupForecast]:
        """Each group's rate and total."""
        model, level = self.forecast.model, self.forecast.level
        return by_group.groups(model, by=self.horizon, level=level) if model.trial.groups else []

    @cached_property
    def caps(self) -> list[by_group.Cap]:
        """Every cap, the likeliest to be reached first."""
        model = self.forecast.model
        return by_group.caps(model, by=self.horizon) if has_caps(model.trial) else []

    @cached_property
    def screening(self) -> screened.Screening | None:
        """The pass rate, and the number still to screen for the target."""
        forecast = self.forecast
        if forecast.model.trial.screened is None:
            return None
        return screened.screening(forecast.model, target=forecast.target, level=forecast.level)
