"""The one place where a face's choices become a fit: the method, and all that is assumed."""

from __future__ import annotations

from dataclasses import dataclass

from recruitxl.analysis.forecast import default_method
from recruitxl.model.curve import TimeCurve
from recruitxl.model.delay import Delay
from recruitxl.model.fitting import METHOD, Model, fit
from recruitxl.model.prior import Prior
from recruitxl.trial import Trial


@dataclass(frozen=True)
class Assumptions:
    """All that a fit takes beside its trial. A `method` of None is one that the user left out.

    `alpha` and `beta` are estimates from elsewhere, in days.
    """

    method: str | None = None
    prior: Prior | None = None
    curve: TimeCurve | None = None
    delay: Delay | None = None
    more_centres: int | None = None
    alpha: float | None = None
    beta: float | None = None

    def named_method(self, trial: Trial) -> str | None:
        """The method that the user chose, here or in a template that has the default filled in."""
        stated = trial.source.method
        return self.method or (None if stated == METHOD else stated)

    def fit(self, trial: Trial) -> Model:
        """The trial under the method named, or else under the one that programs are promised.

        A person gets the outlook, which is this model `under` drift.
        """
        method = self.named_method(trial) or default_method(self.prior)
        if self.prior is not None or self.delay:
            # Loaded only for a fit that needs it.
            from recruitxl.analysis.planning import openings
        if self.prior is not None and not self.more_centres and openings.is_plan(trial):
            return openings.plan_of(trial, self.prior, method, self.delay, self.curve)
        model = fit(
            trial,
            method,
            prior=self.prior,
            curve=self.curve,
            alpha=self.alpha,
            beta=self.beta,
            more_centres=self.more_centres,
        )
        return openings.with_delay(model, self.delay) if self.delay else model


def refit(model: Model, time: float) -> Model:
    """A model as it would have been fitted at an earlier census, `time` days from its own.

    A delay that was learned from the openings is learned again from those seen by then.
    """
    from recruitxl.analysis.planning import openings

    then, delay = model.trial.as_at(time), openings.delay_of(model)
    assumptions = Assumptions(
        model.method,
        model.prior,
        model.curve and model.curve.seen_from(time),
        Delay.from_trial(then) if delay and delay.learned else delay,
        model.more_centres,
    )
    return assumptions.fit(then)
