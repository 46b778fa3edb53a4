"""Milestones for a funder: running totals by month and quarter that end at the target, in time."""

from __future__ import annotations

from datetime import date
from typing import NamedTuple

import numpy as np

from recruitxl import words
from recruitxl.analysis.progress import so_far
from recruitxl.analysis.progress.targets import whole
from recruitxl.errors import InputError
from recruitxl.frames import Rows
from recruitxl.model.fitting import Model


class Milestone(NamedTuple):
    """The running total to promise by a `date`, as its `target`, and the `chance` of meeting it.

    `in_month` and `in_quarter` are the patients that it asks for. The second is None except at the
    end of a calendar quarter, and on the deadline. `centres_open` is the number expected to be
    recruiting on that date, and `forecast` is the median total.
    """

    date: date
    target: int
    in_month: int
    in_quarter: int | None
    centres_open: int
    forecast: int
    chance: float


def milestones(model: Model, target: int, horizon: float) -> Rows[Milestone]:
    """One for each month's end before the deadline, `horizon` days on, and one for the deadline.

    The patients still to find are shared over time as the forecast's are, so the milestones follow
    the openings and their delays. A running trial's start with its total at the census.

    >>> from recruitxl import planning
    >>> model = planning.plan(["2027-01-01", "2027-03-01"], planning.Prior.assume(10))
    >>> [(row.target, row.in_quarter) for row in milestones(model, 181, 120)]
    [(31, None), (59, None), (121, 121), (181, 60)]
    """
    trial, schedule = model.trial, model.full_schedule
    recruited, needed = trial.total, target - trial.total
    if needed <= 0:
        raise InputError(f"There are no milestones to set: the target of {target:,} is reached.")
    if words.is_remote(horizon):
        raise InputError("Milestones cover at most ten years. Give an earlier deadline.")
    if not (expected := model.engine.by_centre(schedule, horizon).sum()) > 0:
        raise InputError("There are no milestones to set: no centre recruits before the deadline.")
    month_ends = so_far.calendar_months(trial, 0.0, horizon)[1:-1]
    rows, last_month, last_quarter = Rows[Milestone](), recruited, recruited
    for time in [*([0.0] if recruited else []), *month_ends, horizon]:
        share = model.engine.by_centre(schedule, time).sum() / expected
        day, total = so_far.day_at(trial, time), recruited + whole(needed * share)
        closes_quarter = time == horizon or (time > 0 and day.month % 3 == 0)
        is_open = ((schedule.start < time) & (time <= schedule.end)).astype(float)
        forecast = model.total_by(time)
        rows.append(
            Milestone(
                date=day,
                target=total,
                in_month=total - last_month,
                in_quarter=total - last_quarter if closes_quarter else None,
                centres_open=whole(np.sum(schedule.copies * schedule.expected(is_open))),
                forecast=forecast.median,
                chance=1 - forecast.cdf(total - 1),
            )
        )
        last_month, last_quarter = total, total if closes_quarter else last_quarter
    return rows
