"""A gap at the end of the data: last weeks that are far emptier than those before them.

The outlook reads such weeks as a slowdown, but their patients may only not have been entered yet.
The data cannot tell which, so the notice belongs beside the headline.
"""

from __future__ import annotations

from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from recruitxl import words
from recruitxl.errors import Message, Use
from recruitxl.model import history
from recruitxl.model.methods.steady import Steady
from recruitxl.model.schedule import Schedule

# The spans tried are these numbers of weeks, and the time since the last patient.
WEEKS = range(2, 14)
# A span is compared with this many days before it, taken as at least the second number.
BASELINE_DAYS = 182
LEAST_BASELINE_DAYS = 28
# A span is a gap where the patients expected are at least RATIO times those seen, plus MARGIN.
RATIO = 4
MARGIN = 6


class Gap(NamedTuple):
    """The `days` after the date `since`, up to the census, with the patients seen and expected.

    A census on `since` would leave the gap out.
    """

    since: date
    days: int
    recruited: int
    expected: float

    @property
    def silence(self) -> bool:
        """Whether nobody has come for over 13 weeks, which late entry would hardly explain."""
        return not self.recruited and self.days > 7 * WEEKS[-1]

    @property
    def message(self) -> Message:
        """What was seen, what the forecast makes of it, and what to do if that is wrong."""
        who = f"Only {words.count(self.recruited, 'patient')}" if self.recruited else "No patient"
        seen = (
            f"{who} came in the {words.count(self.days, 'day')} since {words.day(self.since)}, "
            f"when the earlier pace would have given about {self.expected:,.0f}. "
        )
        census = Use("census", self.since.isoformat())
        if self.silence:
            return Message(
                seen + "Recruitment looks to have stopped. If it is on hold, give the hold a "
                "multiplier of 0 in ", Use("curve"), "; if the data are out of date, give ",
                census, ".",
            )  # fmt: skip
        return Message(
            seen + "This lowers the forecast. If the latest patients have not been entered yet, "
            "give ", census, " to leave those days out.",
        )  # fmt: skip


def final_gap(steady: Steady) -> Gap | None:
    """The span up to the census that falls furthest short of the pace before it, if it is a gap.

    Closures and a time curve lower the patients expected. Centres that opened do not raise them.
    """
    trial = steady.trial
    if trial.census is None or trial.history is None or history.timed(trial) is None:
        return None
    first = float(trial.start.min())
    ends = np.append(first, history.period_ends(trial))
    record_ends, totals = trial.history.running_total()
    totals = np.append(0, totals)

    def end_before(times: np.ndarray) -> np.ndarray:
        return ends[np.maximum(np.searchsorted(ends, times, "right") - 1, 0)]

    since = end_before(np.append(min(record_ends[-1], -7.0 * WEEKS[0]), -7.0 * np.array(WEEKS)))
    edges = np.array([end_before(since - BASELINE_DAYS), since, 0 * since])
    before, within = np.diff(totals[np.searchsorted(record_ends, edges, "right")], axis=0)
    opened, closed = trial.start[:, None, None], trial.end[:, None, None]
    exposure = steady.clock.between(opened, edges[:-1], np.minimum(closed, edges[1:]))
    capacity = np.tensordot(steady.posterior(Schedule.of(trial)).mean, exposure, 1)
    by_time = -since / np.maximum(since - edges[0], LEAST_BASELINE_DAYS)
    expected = before * np.minimum(by_time, capacity[1] / (capacity[0] + 1e-100))
    # Rounding makes equal spans tie, whatever the processor.
    shortfall = np.round(expected - RATIO * within, 6)
    worst = int(np.argmax(shortfall))
    if shortfall[worst] < MARGIN:
        return None
    days = int(-since[worst])
    return Gap(trial.census - timedelta(days), days, int(within[worst]), float(expected[worst]))
