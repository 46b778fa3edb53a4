"""The centres week by week: what each has done, its share of the forecast, and whom to call."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from recruitxl import words
from recruitxl.analysis.planning import centre_performance
from recruitxl.analysis.planning.centre_performance import YEAR, Centre, statuses
from recruitxl.analysis.progress import so_far
from recruitxl.analysis.progress.targets import planned_openings, whole
from recruitxl.frames import Rows
from recruitxl.model.fitting import Model
from recruitxl.model.forecasts import LEVEL
from recruitxl.trial import DAYS_PER_MONTH, Trial

# A centre is not worth a call until it has been open, or silent, for this many days.
BEHIND_AFTER = 60
SILENT_AFTER = 21
# How many of the centres to call a page shows.
SHOWN = 10
NO_COUNTRY = "No country given"
UNLISTED = "Centres not yet listed"


class TrackedCentre(NamedTuple):
    """One centre at the census. What does not apply, or the data cannot give, is None.

    `last_patient` is the end of the period, for counts by period. `last_three_months` counts the
    patients behind the trial's recent rate. `rate` is in patients a month, drawn towards the
    trial's mean, and has a range. `further` is the centre's share of the patients in the median
    forecast. `flag` is "" unless the centre is one to call, with `at_stake` patients a month.
    `country` is that of a template's list, or else the centre's group.
    """

    centre: str
    status: str
    recruited: int
    opened: date | None = None
    last_patient: date | None = None
    days_silent: int | None = None
    last_three_months: int | None = None
    own_target: float | None = None
    rate: float | None = None
    rate_low: float | None = None
    rate_high: float | None = None
    further: float = 0.0
    flag: str = ""
    reason: str = ""
    at_stake: float | None = None
    country: str | None = None


class Country(NamedTuple):
    """The sums over a country's centres, of which `to_call` are flagged."""

    country: str
    centres: int
    open: int
    recruited: int
    own_target: float | None
    last_patient: date | None
    last_three_months: int | None
    further: float
    to_call: int


def centres(
    model: Model, horizon: float | None = None, target: int | None = None, level: float = LEVEL
) -> Rows[TrackedCentre]:
    """Every centre in the list's order, and a last row for any that are assumed or added.

    `further` runs to `horizon` days after the census, or to 365 if there is none, and adds up to
    the median forecast. Nobody is to be called once the `target` has been reached.

    >>> import recruitxl as rx
    >>> trial = rx.Trial.from_counts([14, 11, 2, 15, 17, 12, 16, 13], exposure=180)
    >>> [(row.centre, row.reason) for row in to_call(centres(rx.outlook(trial)))]
    [('3', 'Behind: an average centre would have 13 by now.')]
    """
    trial = model.trial
    horizon = YEAR if horizon is None else horizon
    further = centre_performance.shares_of_median(model, horizon)
    opened, last, recent = _openings(trial), _last_patients(trial), _recent_patients(trial)
    calling = target is None or trial.total < target
    own_targets = trial.source.centre_targets
    groups = (
        [None] * len(trial) if trial.group is None else [trial.groups[g].name for g in trial.group]
    )
    rows = []
    for place, one in enumerate(centre_performance.in_list_order(model, horizon, level)):
        flag, reason, at_stake = _call(model, one, place) if calling else ("", "", None)
        rows.append(
            TrackedCentre(
                centre=one.name,
                status=one.status,
                recruited=one.recruited,
                opened=opened[place],
                last_patient=last[place],
                days_silent=None if one.days_silent is None else whole(one.days_silent),
                last_three_months=recent[place],
                own_target=own_targets.get(one.name),
                rate=one.rate,
                rate_low=one.rate_low,
                rate_high=one.rate_high,
                further=float(further[place]),
                flag=flag,
                reason=reason,
                at_stake=at_stake,
                country=trial.source.countries.get(one.name) or groups[place],
            )
        )
    if len(further) > len(trial):
        rows.append(
            TrackedCentre(UNLISTED, "assumed", 0, further=float(further[len(trial) :].sum()))
        )
    return Rows(rows)


def to_call(rows: Iterable[TrackedCentre]) -> Rows[TrackedCentre]:
    """The flagged centres: most patients at stake first, and then the longest silent."""
    flagged = [row for row in rows if row.flag]
    flagged.sort(key=lambda row: (-round(row.at_stake or 0.0, 6), -(row.days_silent or 0)))
    return Rows(flagged, TrackedCentre)


def by_country(rows: Iterable[TrackedCentre]) -> Rows[Country]:
    """Each country in order of its first centre; none if no centre has a country."""
    countries: dict[str, list[TrackedCentre]] = {}
    for row in rows:
        if row.status != "assumed":
            countries.setdefault(row.country or NO_COUNTRY, []).append(row)
    if list(countries) == [NO_COUNTRY]:
        return Rows(kind=Country)

    def known(own: list[TrackedCentre], field: str, combine: Any = sum) -> Any:
        values = [value for row in own if (value := getattr(row, field)) is not None]
        return combine(values) if values else None

    sums = (
        Country(
            country=name,
            centres=len(own),
            open=sum(row.status == "open" for row in own),
            recruited=known(own, "recruited"),
            own_target=known(own, "own_target"),
            last_patient=known(own, "last_patient", max),
            last_three_months=known(own, "last_three_months"),
            further=known(own, "further"),
            to_call=sum(bool(row.flag) for row in own),
        )
        for name, own in countries.items()
    )
    return Rows(sums, Country)


def count_of_centres(trial: Trial) -> str:
    """The whole list of centres, and how it divides.

    >>> count_of_centres(Trial.from_counts([4, 9, 0], [90, 120, 0], opens_in=[0, 0, 30]))
    '3 centres: 2 open and 1 still to open'
    """
    counts = Counter(statuses(trial).tolist())
    labels = {"open": "open", "closed": "closed", "planned": "still to open", "overdue": "overdue"}
    parts = [f"{counts[status]:,} {label}" for status, label in labels.items() if counts[status]]
    return f"{words.count(len(trial), 'centre')}: {words.listed(parts)}"


def _call(model: Model, centre: Centre, place: int) -> tuple[str, str, float | None]:
    """The flag, its reason and the patients a month at stake, for the centre at this place."""
    trial, average = model.trial, DAYS_PER_MONTH * model.mean_rate
    if centre.status == "overdue":
        due = trial.date_at(planned_openings(trial)[place] + 1)
        return "overdue", f"Overdue: due to open on {words.day(due)}.", average
    days, reasons = centre.days_silent or 0, {}
    if "behind" in centre.flag and centre.days_open >= BEHIND_AFTER:
        expected = whole(centre.recruited + centre.shortfall)
        reasons["behind"] = f"Behind: an average centre would have {expected:,} by now."
    if "silent" in centre.flag and days >= SILENT_AFTER:
        reasons["silent"] = f"Silent: no patient for {words.count(days, 'day')}."
    flag = " and ".join(reasons)
    stakes = {"behind": max(average - centre.rate, 0.0), "silent": centre.rate, "": None}
    return flag, " ".join(reasons.values()), stakes.get(flag, average)


def _openings(trial: Trial) -> list[date | None]:
    """A clock that starts at the first patient is no opening date, and must not pass for one."""
    known = so_far.has_opened(trial) & (trial.first_recruits == 0) & (trial.census is not None)
    starts = zip(trial.start.tolist(), known, strict=True)
    return [trial.date_at(start + 1) if is_known else None for start, is_known in starts]


def _last_patients(trial: Trial) -> list[date | None]:
    if trial.history is None or trial.census is None:
        return [None] * len(trial)
    times = np.minimum(trial.history.latest(len(trial)), 0.0).tolist()
    return [trial.date_at(time) if np.isfinite(time) else None for time in times]


def _recent_patients(trial: Trial) -> list[int | None]:
    history, span = trial.history, so_far.recent(trial) if trial.census else None
    if history is None or span is None:
        return [None] * len(trial)
    first, last = (trial.time_of(day, "The recent span") for day in span[:2])
    within = history.where((first - 1 < history.end) & (history.end <= last))
    return [int(n) for n in np.bincount(within.centre, within.count, len(trial))]
