"""Trials for the tests of events."""

from dataclasses import replace
from functools import cache

import numpy as np

import recruitxl as rx
from benchmarks.events import simulated
from recruitxl.trial.follow_up import FollowUp


@cache
def midway(design: simulated.Design, seed: int, share: float = 0.4) -> rx.Trial:
    """A simulated trial on the day when this share of its wanted events were in."""
    finished = simulated.trial(design, seed)
    return finished.as_at(np.sort(finished.follow_up.event)[round(share * design.events) - 1])


def one_centre(entered, event=np.inf, left=np.inf, last_seen=np.inf) -> rx.Trial:
    """A trial with no dates, whose patients have these times after the census."""
    times = [np.array(one, float) for one in np.broadcast_arrays(entered, event, left, last_seen)]
    trial = rx.Trial.from_counts([len(times[0])], [-times[0].min()])
    return replace(trial, follow_up=FollowUp(*times, {"event": "event", "left": "left"}))


def together(patients: int, events: int, left: int = 0, age: float = 100.0) -> rx.Trial:
    """Patients who all entered `age` ago, and whose events and leavings are spread evenly since."""
    event, leaving = np.full((2, patients), np.inf)
    event[:events] = -age * (np.arange(events) + 0.5) / max(events, 1)
    leaving[events : events + left] = -age * (np.arange(left) + 0.5) / max(left, 1)
    return one_centre(np.full(patients, -age), event, leaving)
