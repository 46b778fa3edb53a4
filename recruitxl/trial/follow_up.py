"""What became of each patient after entry. It holds no id, centre or arm."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from recruitxl.trial.parts import Floats


@dataclass(frozen=True, eq=False)
class FollowUp:
    """Times on the trial's clock, one entry a patient, with infinity where the log gives none.

    `event` is the first event, `left` the leaving, and `last_seen` the last contact. Times after
    the census are kept, so that the trial can be rewound or replayed. `columns` maps each role that
    was read to its heading, and `named` says that the user chose one. `notes`
    and `problem` concern only forecasts that use these times: a
    problem stops those, and not the forecast of recruitment.
    """

    entered: Floats
    event: Floats
    left: Floats
    last_seen: Floats
    columns: Mapping[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    problem: str | None = None
    named: bool = False

    def shifted(self, time: float) -> FollowUp:
        """The same patients on a clock whose zero is at `time`."""
        names = ("entered", "event", "left", "last_seen")
        return replace(self, **{name: getattr(self, name) - time for name in names})

    @property
    def latest(self) -> float:
        """The last time at which anything is recorded."""
        times = np.concatenate([self.entered, self.event, self.left, self.last_seen])
        return float(times[np.isfinite(times)].max(initial=-np.inf))
