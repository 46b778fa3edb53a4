"""A trial's progress against its target: the figures of the committee's report."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from recruitxl import checks
from recruitxl.analysis.forecast import SAFE, Forecast
from recruitxl.analysis.planning import openings
from recruitxl.analysis.progress import past, reported, so_far
from recruitxl.analysis.progress import targets as curves
from recruitxl.analysis.progress.checkpoints import BANDS, Checkpoint, checked_bands, checkpoint
from recruitxl.analysis.progress.months import Month, by_month
from recruitxl.errors import InputError, Use
from recruitxl.frames import Columns, Rows, Tabular
from recruitxl.model.fitting import Model
from recruitxl.model.forecasts import LEVEL
from recruitxl.trial import DAYS_PER_MONTH, When

FIGURES = ("target_to_date", "required_rate", "recent_rate", "straight_line_date", "safe_date")


@dataclass(frozen=True, eq=False, repr=False)
class Progress(Tabular):
    """A trial beside its `target` and the deadline `by`. Make one with `progress`.

    Rates are patients a month. A date of None is never. Each figure is computed when first asked
    for, so the past forecasts cost nothing until then.
    """

    model: Model
    target: int
    by: date
    level: float
    bands: tuple[float, float]
    checkpoints: Rows[Checkpoint]
    # The user's running totals. Where there are none, the target is shared over the centre-days.
    targets: tuple[tuple[date, float], ...]
    target_curve: curves.TargetCurve
    # What was reported at each earlier census, in order of date.
    record: tuple[reported.Reported, ...] = ()

    def __repr__(self) -> str:
        figures = ", ".join(f"{name}={_short(getattr(self, name))}" for name in FIGURES)
        return f"Progress({self.recruited} of {self.target} by {self.by}, {figures})"

    @property
    def recruited(self) -> int:
        """The patients in by the census."""
        return self.model.trial.total

    @property
    def days_left(self) -> float:
        return self.model.trial.time_of(self.by, "The deadline")

    @cached_property
    def forecast(self) -> Forecast:
        """The model's answer. A deadline that has passed has no total to forecast."""
        horizon = self.days_left if self.days_left >= 0 else None
        return Forecast(self.model, horizon, self.target, self.level)

    @property
    def target_to_date(self) -> float:
        """The total that the trial was meant to have at the census."""
        return float(self.target_curve.at(0.0))

    @property
    def required_rate(self) -> float:
        """The rate that meets the target on the deadline: 0 once met, infinite if too late."""
        needed = self.target - self.recruited
        if needed <= 0:
            return 0.0
        return needed * DAYS_PER_MONTH / self.days_left if self.days_left > 0 else math.inf

    @property
    def recent_rate(self) -> float | None:
        """The rate of the last 91 days, or three whole months. None without a history."""
        span = so_far.recent(self.model.trial)
        return None if span is None else span.rate

    @property
    def straight_line_date(self) -> date | None:
        """When the target falls at the average rate since the first opening."""
        trial = self.model.trial
        needed, pace = self.target - self.recruited, so_far.straight_line(trial)
        if needed <= 0:
            return trial.census
        # Rounded, so that a whole number of days is not carried into the next by a last digit.
        return trial.date_at(round(needed / pace, 6)) if pace else None

    @cached_property
    def safe_date(self) -> date | None:
        """The date by which the target is reached 4 times in 5: the extension to ask for."""
        return self.model.time_to(self.target).date_quantile(SAFE)

    @cached_property
    def past_forecasts(self) -> Rows[past.PastForecast]:
        """The target's date, replayed at each past month's end. Empty without a history."""
        return Rows(past.forecasts(self.model, self.target, self.level))

    @cached_property
    def months(self) -> Rows[Month]:
        """Planned, actual and forecast patients, to the deadline or the target's date if later."""
        start = curves.start(self.model.trial, self.targets)
        return by_month(self.forecast, self.target_curve, start)

    @property
    def as_reported(self) -> reported.Reported:
        """This census's row of the record."""
        time, census = self.forecast.time, so_far.day_at(self.model.trial, 0)
        assert time is not None
        dates = (time.median_date, time.low_date, time.high_date)
        chance = self.forecast.chance
        return reported.Reported(census, self.recruited, self.target, self.by, *dates, chance)

    @property
    def last_reported(self) -> reported.Reported | None:
        """The record's latest row before this census, if it has one."""
        census = so_far.day_at(self.model.trial, 0)
        return next((row for row in reversed(self.record) if row.census < census), None)

    def _columns(self) -> Columns:
        return {name: [getattr(self, name)] for name in ("recruited", "target", "by", *FIGURES)}

    def as_dict(self) -> dict[str, Any]:
        """Its figures and tables, under the keys of `recruitxl report --json`."""
        return {
            "progress": {name: getattr(self, name) for name in FIGURES},
            "checkpoints": [one._asdict() for one in self.checkpoints],
            "past_forecasts": [one._asdict() for one in self.past_forecasts],
        }


def progress(
    model: Model,
    *,
    target: int | None = None,
    by: When | None = None,
    targets: Any = None,
    checkpoints: Any = None,
    bands: Sequence[float] = BANDS,
    level: float | None = None,
    record: Any = None,
) -> Progress:
    """Set a trial beside its `target` and the deadline `by`. See docs/report.md.

    Forecasts come from `model`: give `outlook(trial)` for those of the committee's report.
    `targets` maps dates to running totals, or is a file or data frame with the columns date and
    target. Its end serves for a `target` or `by` that is left out. `checkpoints` maps a pilot's
    dates to their targets. At one of them, amber and green start at the two shares in `bands`.
    `record` is a file or data frame of what was reported at earlier censuses.
    What is left out comes from the trial's file, if that is a template.

    >>> import recruitxl as rx
    >>> trial = rx.Trial.from_counts([30, 18], exposure=[200, 100], census="2026-06-30")
    >>> figures = progress(rx.fit(trial), target=100, by="2026-10-08")
    >>> figures.target_to_date, round(figures.required_rate, 1), str(figures.straight_line_date)
    (60.0, 15.8, '2027-02-02')
    """
    openings.check_model(model)
    trial, stated = model.trial, model.trial.source
    if trial.census is None:
        raise InputError("Progress is measured by dates, and this trial has none. Give a census.")
    target = stated.target if target is None else checks.patients(target, "The target")
    by = stated.deadline if by is None else by
    targets = (stated.targets or None) if targets is None else targets
    points = [] if targets is None else curves.checked(targets)
    if points:
        target, reached = curves.final(points, target)
        by = reached if by is None else by
    if target is None or by is None:
        raise InputError(
            "Progress is measured against a target and a deadline. Give both (",
            *(Use("target"), " and ", Use("by"), "), or running totals by date (", Use("targets")),
            ").",
        )
    deadline = trial.date_at(trial.time_of(by, "The deadline"))
    if deadline is None:
        raise InputError(f"The deadline ({by}) is off the calendar. Give an earlier one.")
    time = trial.time_of(deadline, "The deadline")
    curve = curves.through(trial, points) if points else curves.by_centre_days(trial, target, time)
    bands = checked_bands(bands)
    pilots = curves.pairs(stated.checkpoints if checkpoints is None else checkpoints, "checkpoint")
    return Progress(
        model,
        target,
        deadline,
        checks.probability((stated.level or LEVEL) if level is None else level, "The level"),
        bands,
        Rows(checkpoint(model, day, total, bands) for day, total in pilots),
        tuple(points),
        curve,
        reported.of(trial, record),
    )


def _short(figure: float | date | None) -> str:
    return f"{figure:.1f}" if isinstance(figure, float) else str(figure)
