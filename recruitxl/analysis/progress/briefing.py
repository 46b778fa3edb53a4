"""Everything that a committee is told: the numbers behind the report and its JSON."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from recruitxl import words
from recruitxl.analysis.backtest import Backtest, backtest
from recruitxl.analysis.diagnostics import Diagnostics, check
from recruitxl.analysis.forecast import Forecast
from recruitxl.analysis.planning import Centre, Cheapest, Needed, centres, centres_needed, cheapest
from recruitxl.analysis.planning.details import Details
from recruitxl.analysis.planning.needed import CHANCE
from recruitxl.analysis.progress import Progress, record
from recruitxl.errors import InputError
from recruitxl.model.fitting import METHOD
from recruitxl.trial import Trial, When


@dataclass(frozen=True)
class Briefing:
    """A trial's progress, with what could be done about it and how far to trust it.

    Extra centres would open on `open_on`, or at `pace` a month from then, for a chance of `goal`.
    With `cheapest`, they are chosen by group, at the least cost.
    """

    progress: Progress
    name: str = ""
    # What the user's targets came from, in words.
    targets_from: str = "the targets given"
    open_on: When | None = None
    pace: float | None = None
    goal: float = CHANCE
    cheapest: bool = False

    @property
    def trial(self) -> Trial:
        """The trial at its census."""
        return self.progress.model.trial

    @property
    def outlook(self) -> Forecast:
        """The one answer."""
        return self.progress.forecast

    @property
    def finished(self) -> bool:
        """Whether the target has been reached."""
        return self.trial.total >= self.progress.target

    @cached_property
    def chance(self) -> float | None:
        """The chance of finishing in time. None where it is past, and the data cannot tell."""
        if self.outlook.chance is not None:
            return self.outlook.chance
        least, most = record.total_between(self.trial, self.progress.days_left)
        met = least >= self.progress.target
        return float(met) if met or most < self.progress.target else None

    @cached_property
    def details(self) -> Details:
        """The outlook's groups, caps and screening."""
        return Details(self.outlook)

    @property
    def behind(self) -> bool:
        """Whether the trial is likely to be late, or short of both its target to date and goal."""
        progress = self.progress
        if progress.days_left <= 0 or self.chance is None or self.chance >= self.goal:
            return False
        return self.chance < 0.5 or self.trial.total < round(progress.target_to_date)

    @cached_property
    def mix(self) -> Cheapest | None:
        """The cheapest extra centres by group, if that was asked for and the trial is behind."""
        progress = self.progress
        if not (self.cheapest and self.behind):
            return None
        return cheapest(
            progress.model,
            target=progress.target,
            by=progress.by,
            chance=self.goal,
            open_on=self.open_on,
        )

    @cached_property
    def needed(self) -> Needed | None:
        """The extra centres, if the trial is behind and there is no `mix` to say so."""
        progress = self.progress
        if self.cheapest or not self.behind:
            return None
        return centres_needed(
            progress.model,
            target=progress.target,
            by=progress.by,
            open_on=self.open_on,
            pace=self.pace,
            chance=self.goal,
        )

    @cached_property
    def to_call(self) -> list[Centre]:
        """The centres that are behind, silent or overdue, the most urgent first."""
        if self.finished:
            return []
        return [row for row in centres(self.progress.model) if row.flag or row.status == "overdue"]

    @cached_property
    def checks(self) -> Diagnostics | None:
        """The tests of steady rates. None until there are recruits to test."""
        if not self.trial.counted.any():
            return None
        return check(self.trial, curve=self.progress.model.curve)

    @cached_property
    def backtest(self) -> Backtest | str:
        """The methods' record on this trial's own past, or why there is none."""
        level, curve = self.progress.level, self.progress.model.curve
        try:
            # The record on the whole trial, which is all that is shown, does not use `methods`.
            return backtest(self.trial, methods=[METHOD], level=level, curve=curve)
        except InputError as error:
            return str(error)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of the outlook, and any about the targets."""
        found, targets = list(self.outlook.warnings), self.progress.targets
        if targets:
            end = next(day for day, total in targets if total == targets[-1][1])
            if end != self.progress.by:
                found.append(
                    f"The targets reach {self.progress.target:,} on {words.day(end)}, but the "
                    f"deadline is {words.day(self.progress.by)}. The target to date follows the "
                    "targets; the rate needed and the chance follow the deadline."
                )
        return tuple(found)
