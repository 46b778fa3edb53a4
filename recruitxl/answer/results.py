"""The numbers that every section shares: the trial, its fit, the outlook and the progress."""

from __future__ import annotations

import copy
import os
from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from datetime import date
from functools import cached_property, wraps
from typing import TYPE_CHECKING, Any, TypeVar

from recruitxl import words
from recruitxl.analysis.fitting import Assumptions
from recruitxl.analysis.forecast import Forecast, ask, default_method
from recruitxl.analysis.planning import openings, scenarios
from recruitxl.answer import inputs
from recruitxl.errors import InputError, Message, NoRecruitsError, Use
from recruitxl.model.fitting import OUTLOOK, Model
from recruitxl.settings import Settings
from recruitxl.trial import Trial, When

if TYPE_CHECKING:
    from recruitxl.analysis.planning.details import Details
    from recruitxl.analysis.progress import Progress

T = TypeVar("T")
# It is given a key, and how to make the value for that key.
Cache = Callable[[Hashable, Callable[[], Any]], Any]


class Results:
    """One trial under one set of settings. Each part is worked out when it is first asked for.

    A face that asks many questions of one trial gives a `cache`, which then keeps the trial and
    its fit under the settings on which they depend. Its tables must be hashable.
    """

    def __init__(self, settings: Settings, cache: Cache | None = None) -> None:
        self.given, self._cache = settings, cache
        self.kept: dict[Any, Any] = {}

    @classmethod
    def of_trial(cls, trial: Trial, assumptions: Assumptions, settings: Settings) -> Results:
        """Those of a trial that has been read. Of the settings, only the question then counts."""
        results = cls(settings.changed(method=assumptions.method))
        results.trial, results.assumptions = trial, assumptions
        return results

    @classmethod
    def of_model(cls, model: Model, **question: Any) -> Results:
        """Those of a fitted model. The `question` is settings in their own types."""
        named = None if model.method == default_method(model.prior) else model.method
        assumed = Assumptions(
            named, model.prior, model.curve, openings.delay_of(model), model.more_centres
        )
        results = cls.of_trial(model.trial, assumed, Settings().changed(**question))
        results.model, results.named = model, named is not None
        return results

    def asking(self, **question: Any) -> Results:
        """Another question of the same fit."""
        results = Results.of_trial(self.trial, self.assumptions, self.given.changed(**question))
        results.model = self.model
        return results

    def without(self, *names: str) -> Results:
        """The same results without these parts of the what-if, or without any of it."""
        names = names or ("add_centres", "rate_factor")
        if self.what_if is None or not {*names} & {*self.settings}:
            return self
        if names not in self.kept:
            other = Results(self.given.changed(**dict.fromkeys(names)), self._cache)
            other.trial, other.assumptions = self.trial, self.assumptions
            other.model, other.named = self.model, self.named
            self.kept[names] = other.under(self.outlook.model.method)
        return self.kept[names]

    def without_data(self) -> Results:
        """The same question, with each table replaced by what was read from it."""
        from recruitxl.analysis.progress import reported

        unread = dict.fromkeys(one.name for one in inputs.OF_FIT)
        settings = self.given.changed(**unread, targets=self.targets, record=None)
        rows = tuple(map(tuple, reported.of(self.trial, self.given.record)))
        trial = replace(self.trial, source=replace(self.trial.source, reported=rows))
        return Results.of_trial(trial, self.assumptions, settings)

    def _cached(self, name: str, rows: Any, make: Callable[[], T]) -> T:
        if self._cache is None:
            return make()
        return self._cache((name, *self.given.among(rows).items()), make)

    @cached_property
    def trial(self) -> Trial:
        """The trial as it was read."""
        return self._cached("trial", inputs.of_trial(self.given), lambda: inputs.trial(self.given))

    @cached_property
    def settings(self) -> Settings:
        """Those that were `given`, over those in the cells of a filled template."""
        return self.given.over(Settings(self.trial.source.settings))

    @cached_property
    def assumptions(self) -> Assumptions:
        """What the fit takes beside the trial."""
        return inputs.assumptions(self.settings, self.trial)

    @cached_property
    def named(self) -> bool:
        """Whether the user chose a method, which then takes the outlook's place."""
        return Assumptions(self.settings.method).named_method(self.trial) is not None

    @cached_property
    def model(self) -> Model:
        """The trial as it stands, under the method named or the one that programs are promised."""
        try:
            return self._cached("fit", inputs.OF_FIT, lambda: self.assumptions.fit(self.trial))
        except NoRecruitsError:
            if self.trial.total:
                raise
            nobody = "No patient had been recruited by the census, so there is no rate to go on. "
            raise NoRecruitsError(nobody, inputs.NO_RATES) from None

    @cached_property
    def open_on(self) -> When | None:
        """The user's date for extra centres. A stored one that has since passed is set aside."""
        day, census = self.settings.open_on, self.trial.census
        return None if "open_on" in self.settings.stored and census and day < census else day

    @cached_property
    def timing(self) -> tuple[When | None, float | None]:
        """When extra centres open, and how many a month: as the user says, or else as is usual."""
        from recruitxl.analysis.progress import extra_centres

        settings, said = self.settings, (self.open_on, self.settings.pace)
        dated = any(group.earliest_opening is not None for group in self.trial.groups)
        if dated and (settings.cheapest or settings.in_group):
            return said
        return extra_centres.timing(self.trial, *said)

    @cached_property
    def what_if(self) -> scenarios.Scenario | None:
        """The change under which every figure is given, if the settings ask for one."""
        settings = self.settings
        change = {"rate_factor": settings.rate_factor} if "rate_factor" in settings else {}
        if settings.add_centres:
            change |= {"add": settings.add_centres, "group": settings.in_group}
            change["open_on"], change["pace"] = self.timing
        return scenarios.Scenario(**change) if change not in ({}, {"rate_factor": 1}) else None

    @cached_property
    def targets(self) -> list[tuple[date, float]] | None:
        """The planned running totals by date, from their own table or from a template."""
        given = self.settings.targets
        if given is None:
            given = self.trial.source.targets or None
        if given is None:
            return None
        from recruitxl.analysis.progress import targets
        from recruitxl.reading.shapes.side_files.targets import read_targets

        if not isinstance(given, Mapping | list | tuple):
            given = read_targets(given, date_order=self.settings.date_order)
        return targets.checked(given)

    @cached_property
    def question(self) -> tuple[int | None, When | None]:
        """The target and the deadline: as given, as a template states them, or as `targets` end."""
        target, by = self.settings.target, self.settings.get("by", self.settings.horizon)
        if self.targets and None in (target, by):
            from recruitxl.analysis.progress import targets

            target, end = targets.final(self.targets, target)
            by = end if by is None else by
        return target, by

    def need(self, *, target: bool = False, deadline: bool = False) -> None:
        """Refuse to go on without these parts of the question."""
        wanted = zip(("target", "by"), (target, deadline), self.question, strict=True)
        if missing := [name for name, needed, value in wanted if needed and value is None]:
            nouns = words.listed([{"by": "a deadline"}.get(name, "a target") for name in missing])
            uses = Message.joined(" and ", map(Use, missing))
            raise InputError(f"This needs {nouns}. Give ", uses, ".")

    def need_time_left(self) -> None:
        """Refuse a deadline that has passed, or that comes before any centre opens."""
        if (by := self.question[1]) is not None:
            self.trial.horizon(by)

    def _asked(self, model: Model) -> Forecast:
        target, by = self.question
        if self.what_if is not None:
            model = scenarios.changed(model, self.what_if)
        # A deadline that has passed has no total to forecast, but the target still has a date.
        dated = target is not None and by is not None and not openings.is_plan(model.trial)
        passed = dated and by is not None and model.trial.time_of(by, "The deadline") < 0
        level = self.settings.level
        asked = ask(model, by=0.0 if passed else by, target=target, level=level)
        return replace(asked, horizon=None) if passed else asked

    @cached_property
    def forecast(self) -> Forecast:
        """The question put to `model`: the top-level keys of the JSON."""
        return self._asked(self.model)

    @cached_property
    def outlook(self) -> Forecast:
        """The one answer that a person gets: the outlook, unless they named a method."""
        if self.named:
            return self.forecast
        return self._asked(
            self._cached("outlook", inputs.OF_FIT, lambda: self.model.under(OUTLOOK))
        )

    def under(self, method: str) -> Results:
        """The same results with another method, `model`'s or drift, in the outlook's place."""
        if method == self.outlook.model.method:
            return self
        if method not in self.kept:
            other = self.kept[method] = copy.copy(self)
            own = method == self.model.method
            other.kept, other.outlook = {}, self.forecast if own else self.outlook.beside[method]
            for name in ("details", "progress", "chance"):
                vars(other).pop(name, None)
        return self.kept[method]

    @cached_property
    def details(self) -> Details:
        """The outlook's groups, caps and screening."""
        from recruitxl.analysis.planning.details import Details

        return Details(self.outlook)

    @cached_property
    def progress(self) -> Progress:
        """The trial beside its target and deadline."""
        from recruitxl.analysis.progress import progress

        target, by = self.question
        settings = self.settings
        # A record that is to be started does not exist yet.
        is_new = settings.save_record and not os.path.exists(settings.record or "")
        return progress(
            self.outlook.model,
            target=target,
            by=by,
            targets=self.targets,
            checkpoints=settings.checkpoint,
            level=settings.level,
            record=None if is_new else settings.record,
            **{"bands": settings.bands} if settings.bands else {},
        )

    @property
    def name(self) -> str:
        """The trial's name, on one line; or nothing."""
        return " ".join((self.settings.name or "").split())

    @property
    def finished(self) -> bool:
        """Whether the target has been reached."""
        target = self.question[0]
        return target is not None and self.trial.total >= target

    @cached_property
    def chance(self) -> float | None:
        """The chance of the target in time. None where that is past, and the data cannot tell."""
        from recruitxl.analysis.progress import so_far

        self.need(target=True, deadline=True)
        if self.outlook.chance is not None:
            return self.outlook.chance
        target = self.progress.target
        least, most = so_far.total_between(self.trial, self.progress.days_left)
        return float(least >= target) if least >= target or most < target else None


def computed(work: Callable[[Results], T]) -> Callable[[Results], T]:
    """Make a function of the results do its work once, however many sections and faces ask."""

    @wraps(work)
    def once(results: Results) -> T:
        if once not in results.kept:
            results.kept[once] = work(results)
        return results.kept[once]

    return once
