"""The kind of trial to simulate: its centres, when they open, and the law of their rates."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

import numpy as np

from recruitxl import checks
from recruitxl.errors import InputError
from recruitxl.model.fitting import Model, fit
from recruitxl.trial import Trial

OPENINGS = ("simultaneous", "uniform", "half")
_AS_GIVEN = "as in the trial"
_MOST_CENTRES = 10**6
# A centre's rate can be hundreds of times the mean, and its count must stay one that a fit takes.
_MOST_EXPECTED = 10**6


def whole(value: Any, name: str, least: int, most: int = 10**9) -> int:
    """A whole number within bounds."""
    result = checks.number(value, name)
    if not result.is_integer() or not least <= result <= most:
        raise InputError(f"{name} is {result:.12g}. Give a whole number from {least} to {most:,}.")
    return int(result)


@dataclass(frozen=True, kw_only=True)
class Design:
    """Trials whose rates are Gamma(shape `alpha`, rate `beta`), seen `census` days from the start.

    The `centres` open at the start ("simultaneous"), at random up to the census ("uniform"), or
    half at the start and half at the census ("half"). `planned` more open at even steps over the
    `planned_over` days that follow. With `beta2`, each rate has an even chance of being drawn
    with that in place of `beta`. The defaults are those of Mountain and Sherlock's study.

    >>> Design(centres=40, alpha=2, beta=100).mean_rate
    0.02
    """

    centres: int = 150
    alpha: float = 2.0
    beta: float = 150.0
    census: float = 200.0
    openings: str = "simultaneous"
    beta2: float | None = None
    planned: int = 0
    planned_over: float = 0.0
    _like: Model | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        checked: dict[str, float] = {
            "centres": whole(self.centres, "The number of centres", 1, _MOST_CENTRES),
            "planned": whole(self.planned, "The number of planned centres", 0, _MOST_CENTRES),
            "census": checks.positive(self.census, "The census"),
            "planned_over": checks.number(self.planned_over, "The time to open the planned"),
        }
        if self._like is None or not self.alpha == self.beta == math.inf:
            checked["alpha"] = checks.positive(self.alpha, "alpha")
            checked["beta"] = checks.positive(self.beta, "beta")
        if self.beta2 is not None:
            checked["beta2"] = checks.positive(self.beta2, "beta2")
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        if self._like is None:
            self._check_openings()
        elif any(getattr(self, key) != value for key, value in _layout(self._like.trial).items()):
            raise InputError("A design like a trial keeps that trial's centres. Change the trial.")
        if self.mean_rate * self.census > _MOST_EXPECTED:
            raise InputError(
                f"A centre would recruit about {self.mean_rate * self.census:.3g} patients by the "
                "census. The mean rate a day is alpha / beta: give a larger beta."
            )

    def _check_openings(self) -> None:
        if self.openings not in OPENINGS:
            raise InputError(
                f"The openings are {self.openings!r}. Choose one of {', '.join(OPENINGS)}."
            )
        if self.planned_over < 0 or (self.planned > 0) != (self.planned_over > 0):
            raise InputError(
                f"{self.planned:,} planned centres are to open over {self.planned_over:g} days. "
                "Give both the number and the days, above 0, or neither."
            )

    @classmethod
    def like(cls, trial: Trial, *, alpha: float | None = None, beta: float | None = None) -> Design:
        """Trials whose centres open and close as this one's do, with new rates from its fit.

        `alpha` alone changes the spread of the rates and keeps their mean.
        """
        model = fit(trial)
        if alpha is None and beta is not None:
            raise InputError("beta needs alpha too. Give both, alpha alone, or neither.")
        shape = model.alpha if alpha is None else checks.positive(alpha, "alpha")
        rate = shape / model.mean_rate if beta is None else beta
        return cls(alpha=shape, beta=rate, _like=model, **_layout(trial))

    @property
    def mean_rate(self) -> float:
        """The mean of the centres' true rates."""
        if self._like is not None and math.isinf(self.alpha):
            return self._like.mean_rate
        return self.alpha * (1 / self.beta + 1 / (self.beta2 or self.beta)) / 2

    @property
    def model_trial(self) -> Trial | None:
        """The real trial whose centres these have, for a design made by `like`."""
        return self._like.trial if self._like else None

    @cached_property
    def _template(self) -> Trial:
        """A trial with these centres. Under uniform openings, each draw shortens its exposures."""
        if self._like is not None:
            return self._like.trial
        size = self.centres + self.planned
        exposure, opens_in = np.zeros(size), np.zeros(size)
        early = (self.centres + 1) // 2 if self.openings == "half" else self.centres
        exposure[:early] = self.census
        opens_in[self.centres :] = np.linspace(0, self.planned_over, self.planned + 1)[1:]
        return Trial.from_counts(np.zeros(size), exposure, opens_in)

    def _as_dict(self) -> dict[str, Any]:
        stated = {one.name: getattr(self, one.name) for one in fields(self) if one.repr}
        return {**stated, "mean_rate": self.mean_rate}


def _layout(trial: Trial) -> dict[str, Any]:
    waits = trial.start[(trial.start > 0) & np.isfinite(trial.start)]
    return {
        "centres": int((trial.start <= 0).sum()),
        "census": float(-trial.start.min()),
        "openings": _AS_GIVEN,
        "planned": len(waits),
        "planned_over": float(waits.max(initial=0.0)),
    }
