"""Set each of our figures beside R's, and say whether they agree."""

from __future__ import annotations

import math
from typing import NamedTuple

from r_bridge.checking.sides import Sides
from recruitxl.model.fitting import Model

AGREE = "agree"
DIFFER = "DIFFER"
BOUNDARY = "agree: boundary"
FLAT = "agree: flat likelihood"
HIGHER = "agree: ours is higher"
CARRIED = "agree: at R's estimates"
SHORT = "agree: R's fit fell short"
SIMULATED = "agree: simulation"
CONSTANT = "agree: but for a constant"
# Of a workbook's cell, which then counts neither way.
SUPERSEDED = "not checked: earlier release"

# What each qualified agreement means, for the notes under the table.
MEANINGS = {
    BOUNDARY: "The centres differ little or no more than chance would make them, so the best alpha "
    "is infinite or nearly so. R's fitters cannot reach that and stop at a huge value, which is "
    "no disagreement.",
    FLAT: "The two sets of estimates give the same likelihood: these data cannot tell them apart.",
    HIGHER: "Our log-likelihood is above R's, so R's estimates are not quite at the maximum.",
    CARRIED: "The estimates agree, and what little they differ by moves some figures past their "
    "tolerance. Given R's estimates, recruitxl gives R's figures.",
    SHORT: "R's fit fell short of the peak, which is no disagreement. Given our estimates, R "
    "confirms our higher log-likelihood, and the reference implementation finds none above it.",
    SIMULATED: "With groups or caps, R draws 20,000 futures. The tolerance is four standard "
    "errors, and up to a point of probability for the approximations in our own sum.",
    CONSTANT: "R's log-likelihood leaves out sum(n * log(t)), sum(lfactorial(n)) or both, which "
    "logLik() includes. They do not depend on the estimates.",
}
# Beyond this many times the largest expected count, α adds under 1% to any count's variance.
_HUGE = 100.0
# Each side gives up its search for a date somewhere past this many days (27,000 years).
NEVER = 1e7
_ESTIMATES = ("alpha", "beta", "mean_rate")


class Tolerances(NamedTuple):
    """Relative, except those of the log-likelihood and the chance. Totals must be equal.

    `simulation` is what a user allows their own forecasts: a share of the further recruits or of
    the wait, and that much in a chance.
    """

    alpha: float
    mean_rate: float
    forecast: float
    log_likelihood: float = 1e-6
    simulation: float = 0.0


# For the fits that we run to convergence ourselves; and for those that stop where they stop.
TIGHT = Tolerances(alpha=1e-4, mean_rate=1e-6, forecast=1e-6)
LOOSE = Tolerances(alpha=1e-3, mean_rate=1e-3, forecast=1e-4)


class Row(NamedTuple):
    """One figure on both sides.

    `difference` is ours less R's. `stated` says that R's fit or script gave the figure itself;
    otherwise the reference formulas gave it, in R, from that fit's α and β.
    """

    quantity: str
    ours: float
    r: float
    difference: float
    tolerance: str
    verdict: str
    stated: bool

    @property
    def agrees(self) -> bool:
        """Whether the verdict is any kind of agreement."""
        return self.verdict != DIFFER


def _limits(sides: Sides, quantity: str, tolerances: Tolerances) -> tuple[float, float]:
    """The relative and the absolute tolerance."""
    share = tolerances.simulation if quantity in sides.own and quantity != "t_star" else 0.0
    if "total" in quantity:
        return 0.0, share * (sides.ours[quantity] - sides.model.trial.total)
    if quantity == "log_likelihood":
        return 0.0, tolerances.log_likelihood
    if quantity.endswith(("chance", "coverage")):
        return 0.0, max(tolerances.forecast, share)
    if quantity in _ESTIMATES:
        return tolerances.mean_rate if quantity == "mean_rate" else tolerances.alpha, 0.0
    return max(tolerances.forecast, share), 0.0


def close(sides: Sides, quantity: str, value: float, tolerances: Tolerances) -> bool:
    """Whether a value is within this quantity's tolerance of R's."""
    theirs = sides.theirs[quantity]
    if "days" in quantity and max(value, theirs) == math.inf:
        return min(value, theirs) > NEVER
    return within(value, theirs, *_limits(sides, quantity, tolerances))


def within(one: float, other: float, relative: float, absolute: float) -> bool:
    """Whether two values meet either tolerance."""
    return math.isclose(one, other, rel_tol=relative, abs_tol=absolute)


def is_huge(alpha: float, model: Model) -> bool:
    """Whether an α is as good as infinite for this trial."""
    return alpha >= _HUGE * max(model.mean_rate * model.steady.exposure.max(), 1.0)


def _alpha_verdict(sides: Sides, tolerances: Tolerances) -> str:
    ours, theirs = sides.ours["alpha"], sides.theirs["alpha"]
    if close(sides, "alpha", ours, tolerances):
        return AGREE
    if is_huge(ours, sides.model) and is_huge(theirs, sides.model):
        return BOUNDARY
    return FLAT if abs(sides.shortfall) <= 10 * tolerances.log_likelihood else DIFFER


def same_fit(sides: Sides, tolerances: Tolerances) -> bool:
    """Whether the estimates agree."""
    same_rate = close(sides, "mean_rate", sides.ours["mean_rate"], tolerances)
    return same_rate and _alpha_verdict(sides, tolerances) != DIFFER


def rows(sides: Sides, tolerances: Tolerances) -> list[Row]:
    """A row for each of our figures."""
    ours, theirs = sides.ours, sides.theirs
    alpha = _alpha_verdict(sides, tolerances) if sides.found else AGREE
    alike = bool(sides.found) and same_fit(sides, tolerances)

    def verdict(name: str) -> str:
        if close(sides, name, ours[name], tolerances):
            return AGREE
        if sides.fell_short and name in (*_ESTIMATES, "log_likelihood"):
            return SHORT
        if name == "alpha" or (name == "beta" and alike):
            return alpha
        if name in _ESTIMATES or name not in sides.ours_at_theirs:
            return DIFFER
        if name == "log_likelihood":
            # A lower value counts only if it is this likelihood, and not one on another scale.
            gap = sides.ours_at_theirs[name] - theirs[name]
            if alike and abs(gap) > 1e-3 and any(abs(gap - one) < 1e-5 for one in sides.constants):
                return CONSTANT
            if not (abs(gap) <= 1e-3 and alike):
                return DIFFER
            if ours[name] > theirs[name]:
                return HIGHER
            # R's lgamma() terms cancel at a huge α, which can lift its value a little.
            return BOUNDARY if alpha == BOUNDARY else DIFFER
        carried = alike and close(sides, name, sides.ours_at_theirs[name], tolerances)
        return CARRIED if carried else DIFFER

    return [
        Row(
            name,
            value,
            theirs[name],
            0.0 if value == theirs[name] else value - theirs[name],
            described(*_limits(sides, name, tolerances)),
            verdict(name),
            name in sides.stated,
        )
        for name, value in ours.items()
    ]


def described(relative: float, absolute: float) -> str:
    """A tolerance as the table shows it."""
    if not relative and not absolute:
        return "equal"
    size = relative or absolute
    shown = f"{size:.3g}" if size > 1e-3 else f"{size:.0e}".replace("e-0", "e-")
    return shown + (" relative" if relative else "")
