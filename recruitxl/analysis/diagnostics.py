"""Check a trial against the assumptions of the steady-rate methods."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from recruitxl import words
from recruitxl.analysis import trend
from recruitxl.frames import Columns, Tabular, columns_of
from recruitxl.model import cautions, counts, history
from recruitxl.model.curve import TimeCurve
from recruitxl.model.fitting import Model, fit
from recruitxl.trial import DAYS_PER_MONTH, Floats, Trial

SIGNIFICANT = 0.05
# With fewer, the χ² approximation is poor: two early patients and no late one give p = 0.048.
_FEWEST_PATIENTS = 10
_NO_HISTORY = "Not tested: this needs a patient log, or counts for several months or weeks."
# Beyond this many centres, the Q-Q plot shows evenly spaced ranks.
_MOST_POINTS = 200


class Finding(NamedTuple):
    """One check. `flagged` is None where the data do not allow it."""

    name: str
    flagged: bool | None
    p_value: float | None
    sentence: str


class QQ(NamedTuple):
    """Centres' sorted counts in their first `days`, and the fitted distribution's quantiles.

    With no history, `days` is None and each centre's count is over all of its own time.
    """

    days: float | None
    expected: Floats
    observed: Floats


@dataclass(frozen=True)
class Diagnostics(Tabular):
    """The findings, and the numbers behind the two plots. `to_frame` gives the findings."""

    findings: tuple[Finding, ...]
    qq: QQ
    by_age: trend.AgeBands | None
    warnings: tuple[str, ...]

    def _columns(self) -> Columns:
        return columns_of(self.findings)

    def as_dict(self) -> dict[str, Any]:
        """The findings and the plots' numbers, under the keys of `recruitxl check --json`."""
        return {
            "findings": [finding._asdict() for finding in self.findings],
            "qq": self.qq._asdict(),
            "by_age": self.by_age and self.by_age._asdict(),
            "warnings": list(self.warnings),
        }


def check(trial: Trial, *, curve: TimeCurve | None = None) -> Diagnostics:
    """Test for slowing, speeding up, rates that vary with age, pauses, non-gamma rates and too
    few centres. With a `curve`, the tests look for what it leaves unexplained.

    >>> diagnostics = check(Trial.from_counts(recruited=[4, 0, 9], exposure=[120, 45, 200]))
    >>> [finding.name for finding in diagnostics.findings if finding.flagged]
    ['centres']
    """
    model = fit(trial, curve=curve)
    ages = trend.by_age(model.trial, model.steady.clock)
    qq, gamma = _gamma_rates(model)
    findings = (*trends(model), _ageing(ages), pauses(model), gamma, centres(trial))
    return Diagnostics(findings, qq, ages, trial.warnings)


def trends(model: Model) -> tuple[Finding, Finding]:
    """The tests for slowing and for speeding up."""
    test = trend.halves(model.trial, model.steady.clock)
    if test is None:
        untested = Finding("slowing", None, None, _NO_HISTORY)
        return untested, untested._replace(name="speeding")
    halves = (
        f"they recruited {test.early:,.0f} in the first half of their time open "
        f"and {test.late:,.0f} in the second"
    )

    def finding(name: str, p: float, doing: str) -> Finding:
        flagged = p < SIGNIFICANT and test.early + test.late >= _FEWEST_PATIENTS
        verdict = "Centres are" if flagged else "There is no clear sign that centres are"
        return Finding(name, flagged, p, f"{verdict} {doing}: {halves}.")

    return (
        finding("slowing", test.slowing, "slowing down"),
        finding("speeding", test.speeding, "speeding up"),
    )


def pauses(model: Model) -> Finding:
    """Spans in which nobody was recruited."""
    if history.timed(model.trial) is None:
        return Finding("pauses", None, None, _NO_HISTORY)
    notes = cautions.about_pauses(model.trial, model.pauses)
    sentence = notes[0] if notes else "Recruitment has not paused for longer than chance explains."
    return Finding("pauses", bool(notes), None, sentence)


def centres(trial: Trial) -> Finding:
    """Whether there are enough centres for the adjustment, which is exact only for many."""
    number = int((trial.exposure > 0).sum())
    few = number < cautions.FEW_CENTRES
    sentence = (
        f"With only {words.count(number, 'centre')} to learn from, the spread between centres is "
        "poorly known, which bayes and drift allow for and the adjusted interval does not."
        if few
        else f"{words.count(number, 'centre')} are enough for the adjusted interval."
    )
    return Finding("centres", few, None, sentence)


def _ageing(ages: trend.AgeBands | None) -> Finding:
    if ages is None or len(ages.rate) < 2:
        return Finding("age", None, None, _NO_HISTORY)
    deviance = 2 * special.xlogy(ages.recruited, ages.recruited / ages.expected).sum()
    p = float(special.chdtrc(len(ages.rate) - 1, max(deviance, 0.0)))
    verdict = "changes" if p < SIGNIFICANT else "shows no clear change"
    return Finding(
        "age",
        p < SIGNIFICANT,
        p,
        f"The rate {verdict} with a centre's age: {ages.rate[0]:.2g} patients a month in its first "
        f"{ages.to_age[0] / DAYS_PER_MONTH:.1f} months, and {ages.rate[-1]:.2g} after "
        f"{ages.from_age[-1] / DAYS_PER_MONTH:.1f} months.",
    )


def _first_days(model: Model) -> tuple[float | None, Floats, Floats]:
    """The median time open, and the exposure and count within it of each centre open so long."""
    trial, clock = model.trial, model.steady.clock
    seen, informative = history.timed(trial), trial.exposure > 0
    if seen is None:
        return None, model.steady.exposure[informative], trial.counted[informative].astype(float)
    days = float(np.quantile(trial.exposure[informative], 0.5, method="lower"))
    old = trial.exposure >= days
    # Counts are exact only at the ends of periods, so each window runs to the next of those.
    ends = history.period_ends(trial)
    until = ends[np.minimum(np.searchsorted(ends, trial.start + days), len(ends) - 1)]
    early = np.bincount(seen.centre, seen.count * (seen.end <= until[seen.centre]), len(trial))
    exposure = clock.between(trial.start, -np.inf, np.minimum(until, trial.end))
    return days, exposure[old], early[old].astype(float)


def _gamma_rates(model: Model) -> tuple[QQ, Finding]:
    days, exposure, observed = _first_days(model)
    size = len(observed)
    ranks = np.linspace(0, size - 1, min(size, _MOST_POINTS)).round().astype(int)
    lengths, times = np.unique(np.sort(exposure)[ranks], return_counts=True)
    mean = model.mean_rate * lengths
    fitted = counts.Mixture(times / times.sum(), mean, mean * mean / model.alpha)
    observed = np.sort(observed)
    qq = QQ(days, counts.quantile(fitted, (ranks + 0.5) / size), observed[ranks])
    if size < 5:
        return qq, Finding("gamma", None, None, "Not tested: this needs at least 5 centres.")
    # Kolmogorov's distance. With whole counts and fitted parameters its p-value is too large.
    points = np.unique(np.maximum([qq.observed - 1, qq.observed], 0))
    seen = np.searchsorted(observed, points, side="right") / size
    distance = np.abs(seen - special.ndtr(fitted.probit_cdf(points))).max()
    p = float(special.kolmogorov(distance * np.sqrt(size)))
    sentence = (
        "The centres' counts do not follow the fitted distribution: rates may have changed, or "
        "there may be distinct kinds of centre."
        if p < SIGNIFICANT
        else "The centres' counts are in keeping with gamma-distributed rates."
    )
    return qq, Finding("gamma", p < SIGNIFICANT, p, sentence)
