"""The arguments of one call, as the values, trial and fit that a function's body needs."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date, timedelta

import numpy as np

import recruitxl as rx
from recruitxl import checks
from recruitxl.errors import InputError
from recruitxl.excel.calling import fits
from recruitxl.model.curve import TimeCurve
from recruitxl.model.fitting import OUTLOOK, Model
from recruitxl.model.forecasts import LEVEL
from recruitxl.reading import Sheet
from recruitxl.reading.cells import values
from recruitxl.reading.worksheet import argument, trials
from recruitxl.reading.worksheet.argument import BLANK, Range
from recruitxl.reading.worksheet.trials import TrialRanges
from recruitxl.settings import TABLE, kinds
from recruitxl.trial import Trial

_STEPS = 24


class Given:
    """What a formula gave. An argument that it left out, or that a function lacks, is blank."""

    def __init__(self, arguments: Mapping[str, Range], steady: bool = False) -> None:
        self._arguments, self._steady = arguments, steady
        self.date1904 = any(cells.date1904 for cells in arguments.values())

    def __getitem__(self, name: str) -> Range:
        return self._arguments.get(name, BLANK)

    def _needed(self, name: str, kind: str) -> argument.Cell:
        cell = self[name].single(name)
        if cell is None:
            raise InputError(f"{name} is blank. Give {kind}.")
        return cell

    def has(self, name: str) -> bool:
        """Whether an argument of one value was filled in."""
        return self[name].single(name) is not None

    def number(self, name: str, default: float | None = None) -> float:
        """A number, which is needed unless it has a default."""
        if default is not None and not self.has(name):
            return default
        return argument.number(self._needed(name, "a number"), name)

    def probability(self, name: str, default: float | None = None) -> float:
        """A number between 0 and 1."""
        return checks.probability(self.number(name, default), name)

    def text(self, name: str) -> str | None:
        """A name, or None for a blank."""
        return values.text(self[name].single(name)) or None

    def day(self, name: str) -> date:
        """A date."""
        return argument.day(self._needed(name, "a date"), name, self.date1904)

    def days(self, start: date | None, *, earlier: bool = True) -> list[date]:
        """The argument `dates`. One alone stands for even steps from `start` to it."""
        assert start is not None
        cells, days = self["dates"], []
        for index, cell in enumerate(cells.line("dates")):
            if cell is None or (index == 0 and cells.size > 1 and argument.is_label(cell)):
                continue
            place = f"{cells.place(index)}, dates" if cells.size > 1 else "dates"
            days.append(argument.day(cell, place, self.date1904))
            if days[-1] < start and not earlier:
                raise InputError(f"{place}: {days[-1]} is before the census. Start at {start}.")
        if not days:
            raise InputError("dates is blank. Give the dates to forecast for, or one deadline.")
        if cells.size > 1:
            return days
        steps = np.unique(np.linspace(0, (days[0] - start).days, _STEPS + 1).round())
        return [start + timedelta(step) for step in steps.tolist()]

    def table(self, name: str, usual: tuple[str, ...]) -> Sheet | None:
        """A side table, with the `usual` headings if it has none. None while it has no rows."""
        return trials.side_table(self[name], name, self.date1904, usual)

    @property
    def target(self) -> int:
        """The target."""
        return checks.patients(self.number("target"), "target")

    @property
    def chance(self) -> float:
        """The chance wanted, or its default."""
        return self.probability("chance", rx.planning.needed.CHANCE)

    @property
    def level(self) -> float:
        """The level, or its default."""
        return self.probability("level", LEVEL)

    @property
    def _ranges(self) -> TrialRanges:
        # Assumptions with no census and no counts are a plan.
        plan = self["assumptions"] and not (self.has("census") or self["recruited"])
        return TrialRanges(
            self["opened"],
            self["recruited"],
            self["closed"],
            self["planned"],
            self["names"],
            self["history"],
            None if plan and not self["history"] else self.day("census"),
            self.date1904,
            *(self[name] for name in ("options", "group", "cap", "screened", "groups")),
        )

    @property
    def trial(self) -> Trial:
        """The trial in the ranges."""
        return fits.trial(self._ranges)

    @property
    def trials(self) -> list[Trial]:
        """The trials that the argument `trials` tells apart; or the one trial, without it."""
        return trials.several(self._ranges, self["trials"]) if self["trials"] else [self.trial]

    @property
    def curve(self) -> TimeCurve | None:
        """The time curve, if one was given."""
        return fits.curve(self["curve"], self.date1904)

    @property
    def model(self) -> Model:
        """The trial or plan, fitted with the method, the curve and the assumptions."""
        return self.fitted(None if self._steady else OUTLOOK)

    def fitted(self, default: str | None) -> Model:
        """The same, with the method that a blank stands for. None is the one for steady rates."""
        method = self.text("method")
        if method is not None:
            method = kinds.read(TABLE["method"].kind, "method", method, kinds.Calendar())
        return fits.model(self._ranges, method or default, self["curve"], self["assumptions"])
