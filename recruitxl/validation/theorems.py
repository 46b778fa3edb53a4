"""Mountain and Sherlock's two theorems, against simulated trials."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial

from recruitxl.analysis.simulation import (
    Design,
    LimitComparison,
    SummedRates,
    compare_with_limit,
    simulate,
)
from recruitxl.model.fitting import fit
from recruitxl.report.study import plots as study_plots
from recruitxl.report.validation.result import Check, Findings, near, rounded

_P = 0.25
_TRIAL_LENGTH = 400
# Kolmogorov's bound, which √trials times the distance passes by chance once in 1,000 runs.
_KOLMOGOROV = 1.95
_ORDERS = range(3, 7)
LIMIT = (
    "With many centres that open together, the true chance of being at or under a plug-in p "
    "quantile does not settle at p. It tends to Φ(sZ + rΦ⁻¹(p)), where Z is standard normal, "
    "s² = h/t, and r² = 1 + h/(β+t) is the squared ratio of the plug-in width to the width at "
    "known rates. For counts h is the horizon. For the time to n more patients at C centres it is "
    "nβ/(Cα). "
    f"Here p = {_P}, α = 2 and β = 150, with 2,000 trials a setting. The distance is the largest "
    "gap between the law's cdf and that of the trials. The limit drops terms of the order of 1/√m, "
    "where m is the fewer of the patients expected before and after the census. So the width "
    "ratio may be out by that share, and the distance may be that much above the 99.9% point of "
    "Kolmogorov's statistic. The quick run leaves out the largest trials."
)
SUMMED = (
    "When centres open at different times, the sum of their rates has no standard law, and the "
    "method takes the gamma with the same mean and variance. The theorem says that from the third "
    "on, that gamma's cumulants lie above the normal's, which are 0, and at most at the true ones. "
    "Each case is the fitted rates of one simulated trial (α = 2, β = 150, census 400), whose true "
    "law is computed as a series. The gamma's cdf must also be nearer the true one than the "
    "normal's is."
)


def limit(quick: bool) -> Findings:
    """Both parts of Theorem 1, as the census and the number of centres vary."""
    sizes = (15, 150) if quick else (15, 150, 1500)
    settings: dict[str, dict[str, tuple[Design, float | None, int | None]]] = {
        f"Counts by day {_TRIAL_LENGTH}, 150 centres": {
            f"Census {t}": (Design(census=t), _TRIAL_LENGTH - t, None) for t in (50, 200, 300, 350)
        },
        f"Counts by day {_TRIAL_LENGTH}, census 200": {
            f"{size:,} centres": (Design(centres=size), 200, None) for size in sizes
        },
        "Time to 200 more, 150 centres": {
            f"Census {t:,}": (Design(census=t), None, 200) for t in (50, 100, 300, 1000)
        },
        "Time to 4 more for every 3 centres, census 200": {
            f"{size:,} centres": (Design(centres=size), None, 4 * size // 3) for size in sizes
        },
    }
    panels = {
        title: {
            label: compare_with_limit(design, _P, horizon=horizon, more=more)
            for label, (design, horizon, more) in panel.items()
        }
        for title, panel in settings.items()
    }
    checks = [
        check
        for title, panel in panels.items()
        for label, one in panel.items()
        for check in _near_limit(title, label, one)
    ]
    caption = "Lines are the limit law. Points are the simulated trials, in bins of 0.05."
    return Findings(checks, ((caption, partial(study_plots.limit, panels)),))


def _near_limit(title: str, label: str, one: LimitComparison) -> Iterator[Check]:
    design = one.design
    time = min(design.census, one.law.spread**2 * design.census)
    dropped = 1 / math.sqrt(design.centres * design.mean_rate * time)
    allowed = dropped + _KOLMOGOROV / math.sqrt(len(one.chances))
    yield near((title, label, "Distance"), rounded(one.distance), 0.0, points=allowed)
    ratios = rounded(one.width_ratio), rounded(one.law.width_ratio)
    yield near((title, label, "Width ratio"), *ratios, share=dropped)


def summed(quick: bool) -> Findings:
    """Theorem 2, with few and many centres under each kind of uneven opening."""
    sums = {
        f"{size} centres, {openings} openings": _summed(size, openings)
        for openings in ("uniform", "half")
        for size in (6, 20, 150)
    }
    checks = []
    for name, rates in sums.items():
        for order in _ORDERS:
            normal, gamma, true = (
                rates.cumulant(order, law) for law in ("normal", "gamma", "true")
            )
            place = ("The gamma's cumulants, and under each the true one", name, f"Order {order}")
            ordered = 0 == normal < gamma <= true
            checks.append(Check(*place, rounded(gamma), rounded(true), "0 < gamma ≤ true", ordered))
        gamma, normal = rates.distance("gamma"), rates.distance("normal")
        place = (
            "The gamma's largest error in the cdf, and under it the normal's",
            name,
            "Distance",
        )
        nearer = gamma < normal
        checks.append(Check(*place, rounded(gamma), rounded(normal), "gamma < normal", nearer))
    caption = "The summed rate of one simulated trial of each size, and its two approximations."
    return Findings(checks, ((caption, partial(study_plots.summed, dict([*sums.items()][:3]))),))


def _summed(centres: int, openings: str) -> SummedRates:
    """The first simulated trial whose rates are uncertain: at the boundary the sum is known."""
    drawn = simulate(Design(centres=centres, openings=openings, census=_TRIAL_LENGTH), trials=20)
    models = (fit(drawn.trial(index)) for index in range(len(drawn)))
    model = next(one for one in models if math.isfinite(one.alpha))
    return SummedRates(model.alpha + model.trial.recruited, model.beta + model.trial.exposure)
