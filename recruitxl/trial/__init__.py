"""A trial at its census: centres, exposure, recruits, and their history where it is known.

Every time here is on one clock. Zero is the end of the census day, the past is negative, and the
unit is a day wherever there are dates. So the day `d` is the span `(d - census - 1, d - census]`.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from recruitxl import checks
from recruitxl.errors import InputError, NoRecruitsError
from recruitxl.frames import Tabular
from recruitxl.trial import given
from recruitxl.trial.follow_up import FollowUp
from recruitxl.trial.parts import DAYS_PER_MONTH, Floats, Group, History, Ints, Source, When

__all__ = ["DAYS_PER_MONTH", "Floats", "Group", "History", "Ints", "Source", "Trial", "When"]


@dataclass(frozen=True, eq=False, repr=False)
class Trial(Tabular):
    """The centres of a trial as they stood at the census. Make one with `read` or `from_counts`.

    The public attributes are `names`, `recruited`, `exposure`, `opens_in`, `closes_in` (one entry
    a centre), `census`, `total` and `warnings`; and, where they were asked for, `group`, `groups`,
    `cap` and `screened`. The rest is the package's own.
    """

    names: tuple[str, ...]
    recruited: Ints
    # When each centre's clock starts and stops. An overdue centre starts at infinity.
    start: Floats
    end: Floats
    # Patients who started the clock of a centre with no opening date. They are in `recruited`
    # and in every total, but a fit that counted them would overstate the rates.
    first_recruits: Ints
    census: date | None = None
    # When each centre was meant to open, NaN where that is not known.
    planned: Floats | None = None
    # Everyone in `recruited`; and what these same centres did from the census to `known_until`.
    history: History | None = None
    later: History | None = None
    known_until: float = 0.0
    source: Source = field(default_factory=Source)
    warnings: tuple[str, ...] = ()
    # False where the centres are known only by their patients, so that more may be on the way.
    listed: bool = True
    # Each centre's place in `groups`, which may also hold groups that have no centre yet.
    group: Ints | None = None
    groups: tuple[Group, ...] = ()
    # Each centre's most patients in all, infinite for no cap.
    cap: Floats | None = None
    # Each centre's people screened by the census, its recruits included; NaN where not known.
    screened: Floats | None = None
    # The centres whose status says that they have stopped, with no closing date.
    stopped: NDArray[np.bool_] | None = None
    # Later patients at centres that were unknown at the census. Its `centre` means nothing.
    later_elsewhere: History | None = None
    # `end` as the data gave it, where a fit has since closed the centres that reached a cap.
    listed_end: Floats | None = None
    # Each patient's event, leaving and last contact, where a log gives any of them.
    follow_up: FollowUp | None = None

    def __post_init__(self) -> None:
        for array in (self.recruited, self.start, self.end, self.first_recruits):
            array.setflags(write=False)

    @classmethod
    def from_counts(
        cls,
        recruited: ArrayLike,
        exposure: ArrayLike,
        opens_in: ArrayLike | None = None,
        closes_in: ArrayLike | None = None,
        *,
        census: date | str | None = None,
        names: Sequence[str] | None = None,
        group: Sequence[str] | None = None,
        groups: Sequence[Group] | None = None,
        cap: ArrayLike | None = None,
        screened: ArrayLike | None = None,
    ) -> Trial:
        """A trial from one entry a centre, with times in any one unit (days, given a `census`).

        `exposure` is the time open up to the census. `opens_in` is the wait from the census until
        a planned centre opens, and 0 for the others. `closes_in` is the time from the census
        until a centre closes: 0 if it has closed, infinity if it stays open.

        `group` names each centre's country or region, and `groups` may say more of each. `cap` is
        the most patients that a centre may have in all, and `screened` the people that it has
        screened, recruits included. In these two, None leaves a centre out.

        >>> Trial.from_counts(recruited=[4, 0, 9], exposure=[120, 45, 200])
        Trial(3 centres, 13 recruited)
        """
        counts = given.column(recruited, "recruited", None)
        size = len(counts)
        past = given.column(exposure, "exposure", size)
        wait = np.zeros(size) if opens_in is None else given.column(opens_in, "opens_in", size)
        end = np.full(size, np.inf)
        if closes_in is not None:
            end = given.column(closes_in, "closes_in", size, finite=False)
            given.refuse(end < wait, end, "closes_in", "A centre cannot close before it opens.")
        given.refuse(
            (counts != np.rint(counts)) | (counts > checks.MOST_PATIENTS),
            counts,
            "recruited",
            f"Give a whole number of patients, at most {checks.MOST_PATIENTS:,}.",
        )
        given.refuse(
            (counts > 0) & (past == 0),
            counts,
            "recruited",
            "Its exposure is 0: give the time for which the centre has been open.",
        )
        if opens_in is not None:
            given.refuse((wait > 0) & (past > 0), wait, "opens_in", "It has exposure, so give 0.")
        if names is not None and len(names) != size:
            raise InputError(f"names has {len(names)} entries for {size} centres. Give one each.")
        if cap is not None:
            cap = given.people(cap, "cap", size, np.inf)
        if screened is not None:
            screened = given.people(screened, "screened", size, np.nan)
            remedy = "That is fewer than it recruited: count the recruits among those screened."
            given.refuse(screened < counts, screened, "screened", remedy)
        places, table = given.grouped(group, groups, size)
        return cls(
            names=given.numbered(size) if names is None else tuple(map(str, names)),
            recruited=counts.astype(np.int64),
            start=wait - past,
            end=end,
            first_recruits=np.zeros(size, np.int64),
            census=None if census is None else checks.day(census, "The census"),
            group=places,
            groups=table,
            cap=cap,
            screened=screened,
        )

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        census = f", census {self.census}" if self.census else ""
        return f"Trial({len(self)} centres, {self.total} recruited{census})"

    @property
    def total(self) -> int:
        """Patients recruited by the census."""
        return int(self.recruited.sum())

    @property
    def after_census(self) -> int:
        """Patients whom the data date after the census, at any centre. They are not in `total`."""
        return sum(int(each.count.sum()) for each in (self.later, self.later_elsewhere) if each)

    @property
    def counted(self) -> Ints:
        """Each centre's recruits within its exposure: those that a fit uses."""
        return self.recruited - self.first_recruits

    @property
    def exposure(self) -> Floats:
        """Each centre's time open up to the census."""
        return np.maximum(np.minimum(self.end, 0.0) - self.start, 0.0)

    @property
    def opens_in(self) -> Floats:
        """The wait from the census until each centre opens; 0 once it has."""
        return np.maximum(self.start, 0.0)

    @property
    def closes_in(self) -> Floats:
        """The time from the census until each centre closes; 0 once it has, infinity if never."""
        return np.maximum(self.end, 0.0)

    def _day(self, time: float) -> date | None:
        return self.date_at(time) if self.census and math.isfinite(time) else None

    def _columns(self) -> dict[str, list[Any]]:
        """One entry a centre, under headings that `read` understands."""
        columns: dict[str, list[Any]] = {"centre": list(self.names)}
        if self.census:
            # A clock that a first patient started is no opening date.
            opened = np.where(self.first_recruits > 0, np.nan, self.start)
            planned = np.full(len(self), np.nan) if self.planned is None else self.planned
            columns["opened"] = [self._day(time + 1) for time in opened.tolist()]
            columns["closed"] = [self._day(time) for time in self.end.tolist()]
            if self.planned is not None:
                columns["planned opening"] = [self._day(time + 1) for time in planned.tolist()]
        columns |= {"exposure": self.exposure.tolist(), "recruited": self.recruited.tolist()}
        if not self.census:
            columns |= {"opens_in": self.opens_in.tolist(), "closes_in": self.closes_in.tolist()}
        if self.group is not None:
            columns["group"] = [self.groups[place].name for place in self.group]
        for name, people in (("cap", self.cap), ("screened", self.screened)):
            if people is not None:
                columns[name] = [int(n) if math.isfinite(n) else None for n in people.tolist()]
        return columns

    def time_of(self, when: When, name: str) -> float:
        """A number as it stands, or the end of a date on the trial's clock."""
        if not isinstance(when, date | str | np.datetime64):
            return checks.number(when, name)
        day = checks.day(when, name)
        if self.census is None:
            raise InputError(
                f"{name} is the date {day}, but this trial has no census date. "
                "Give the census, or give a length of time in place of the date."
            )
        return float((day - self.census).days)

    def horizon(self, when: When) -> float:
        """The time from the census to a later date, or a length of time as it stands."""
        return self.deadline(when, any_length=not isinstance(when, date | str | np.datetime64))

    def deadline(self, when: When, *, any_length: bool = False) -> float:
        """The time from the census to a user's deadline, which may be at most 100 years."""
        time = self.time_of(when, "The deadline")
        # Without a census the unit may be less than a day, so the trial's own age sets the scale.
        age = 0.0 if self.census else float(self.exposure.max())
        if time > (most := max(checks.MOST_HORIZON, 100 * age)) and not any_length:
            raise InputError(
                f"The deadline ({when}) is beyond the limit of "
                f"{'100 years' if self.census else f'{most:,.0f}'} after the census. "
                "Give an earlier one."
            )
        if time < 0:
            census = f" ({self.census})" if self.census else ""
            shown = self.date_at(time) if isinstance(when, date | str) else when
            raise InputError(
                f"The deadline ({shown}) is before the census{census}. "
                "Give a later deadline or an earlier census."
            )
        return time

    def date_at(self, time: float) -> date | None:
        """The day on which a time falls, or None for never and for days off the calendar."""
        if self.census is None:
            raise InputError("This trial has no census date, so it gives no dates. Give a census.")
        try:
            return self.census + timedelta(days=math.ceil(time))
        except OverflowError:
            return None

    def _history(self) -> History:
        if self.history is None:
            raise InputError(
                "This needs to know when patients were recruited, and a centre table does not "
                "say. Give a patient log or counts by month or week."
            )
        return self.history

    def as_at(self, time: float) -> Trial:
        """The trial as `read` gives it for an earlier census, at the end of a period.

        Unlike `rewound`, it has today's list of the openings and closings that were to come.
        """
        history, size = self._history(), len(self)
        every = history.joined(self.later) if self.later else history
        seen = every.end <= time
        recruited = np.bincount(every.centre[seen], every.count[seen], size).astype(np.int64)
        latest = every.latest(size) - time
        planned = np.full(size, np.nan) if self.planned is None else self.planned - time
        stopped = np.zeros(size, bool) if self.stopped is None else self.stopped
        start, end = self.start - time, self.end if self.listed_end is None else self.listed_end
        end = np.where(stopped, np.maximum(latest, 0.0), end - time)
        # With no opening date, a centre is known only by its plan until its first patient comes.
        unopened = np.isinf(start) | ((self.first_recruits > 0) & (recruited == 0))
        start = np.where(unopened, np.where(planned < 0, np.inf, planned), start)
        never = unopened & ~stopped & (end <= np.fmax(planned, 0))
        keep = ~np.isnan(start) & ~never & ~(stopped & np.isinf(latest) & ~(start < 0))
        if not keep.any():
            raise NoRecruitsError("No centre had opened or recruited by then.")
        moved = replace(
            every,
            centre=(keep.cumsum() - 1)[every.centre],
            start=every.start - time,
            end=every.end - time,
        )
        elsewhere = moved.where(~keep[every.centre])
        if known := self.later_elsewhere:
            shifted = replace(known, start=known.start - time, end=known.end - time)
            elsewhere = elsewhere.joined(shifted)
        return replace(
            self,
            later_elsewhere=elsewhere if len(elsewhere.count) else None,
            names=tuple(compress(self.names, keep)),
            recruited=recruited[keep],
            start=start[keep],
            end=end[keep],
            first_recruits=np.where(unopened, 0, self.first_recruits)[keep],
            census=self.census and self.date_at(time),
            planned=None if np.isnan(planned[keep]).all() else planned[keep],
            history=moved.where(seen),
            later=moved.where(~seen & keep[every.centre]),
            known_until=self.known_until - time,
            warnings=(),
            group=None if self.group is None else self.group[keep],
            cap=None if self.cap is None else self.cap[keep],
            screened=None,
            stopped=None if self.stopped is None else stopped[keep],
            listed_end=None,
            follow_up=self.follow_up and self.follow_up.shifted(time),
        )

    def rewound(self, time: float) -> Trial:
        """The trial as it was known at an earlier `time`, which must end a period of its history.

        It holds the centres open by then and no closure that was still to come. What those
        centres did next becomes `later`.
        """
        history = self._history()
        seen = history.end <= time
        recruited = np.bincount(history.centre[seen], history.count[seen], len(self))
        keep = (self.start < time) | (recruited > 0)
        moved = replace(
            history,
            centre=(keep.cumsum() - 1)[history.centre],
            start=history.start - time,
            end=history.end - time,
        )
        return Trial(
            names=tuple(name for name, kept in zip(self.names, keep, strict=True) if kept),
            recruited=recruited[keep].astype(np.int64),
            start=self.start[keep] - time,
            end=np.where(self.end <= time, self.end - time, np.inf)[keep],
            first_recruits=self.first_recruits[keep],
            census=self.census and self.date_at(time),
            history=moved.where(seen),
            later=moved.where(~seen & keep[history.centre]),
            known_until=-time,
            source=self.source,
            listed=self.listed,
            follow_up=self.follow_up and self.follow_up.shifted(time),
            group=None if self.group is None else self.group[keep],
            groups=self.groups,
            cap=None if self.cap is None else self.cap[keep],
        )
