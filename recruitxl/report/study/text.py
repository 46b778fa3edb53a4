"""A coverage study, for the terminal."""

from __future__ import annotations

import math

from recruitxl import words
from recruitxl.analysis.simulation import Design, Study
from recruitxl.report import layout
from recruitxl.report.forecast.text import NAMES
from recruitxl.trial import DAYS_PER_MONTH

_OPENINGS = {
    "simultaneous": "all opening at the start",
    "uniform": "opening at random up to the census",
    "half": "half opening at the start and half at the census",
}


def text(study: Study) -> str:
    """Each method's coverage, and what was simulated."""
    if study.more is None:
        subject, unit = f"the recruits in the next {study.horizon:,g} days", "patients"
    else:
        subject, unit = f"the time to {words.count(study.more, 'more patient')}", "days"
    rows = [["", "Coverage (%)", "Came in under (%)", "Came in over (%)", f"Width ({unit})"]]
    rows += [
        [
            NAMES[one.method],
            _with_error(100 * one.coverage, 100 * one.coverage_error),
            f"{100 * one.below:.1f}",
            f"{100 * one.above:.1f}",
            _with_error(one.width, one.width_error),
        ]
        for one in study.results.values()
    ]
    covered = [f"{one.coverage:.0%} under {NAMES[name]}" for name, one in study.results.items()]
    fits = (
        f"The fit had an infinite alpha in {study.boundary:.1%} of trials. The mean t* was "
        f"{study.t_star:,.1f} days, or {study.t_star_ratio:.3f} of the mean exposure; n* was "
        f"{study.n_star_ratio:.3f} of the number recruited."
    )
    like = study.design.model_trial
    return layout.page(
        layout.paragraph(
            f"In {words.count(study.trials, 'simulated trial')}, the {words.level(study.level)} "
            f"interval for {subject} covered {words.listed(covered)}."
        ),
        layout.table(rows),
        layout.paragraph(
            "Each figure is a mean over the trials, ± its Monte Carlo standard error. Simulated "
            "centres keep a steady rate. Real ones often do not, and coverage is then lower: see "
            "`recruitxl backtest`."
        ),
        layout.bullets("Warnings", study.warnings),
        layout.bullets(f"What was simulated (seed {study.seed})", [*described(study.design), fits]),
        layout.bullets("What was read", layout.what_was_read(like) if like else ()),
    )


def described(design: Design) -> list[str]:
    """Sentences on the centres and on their rates."""
    centres = (
        f"{words.count(design.centres, 'centre')}, "
        f"{_OPENINGS.get(design.openings, 'opening and closing as in the trial')}, with the "
        f"census at day {design.census:,g}."
    )
    if design.planned:
        centres += f" Another {design.planned:,} open over the next {design.planned_over:,g} days."
    law = f"gamma with alpha {design.alpha:.4g} and beta {design.beta:.4g}"
    law += "" if design.beta2 is None else f" or, with an even chance, {design.beta2:.4g}"
    return [
        centres,
        f"Rates are {'equal' if math.isinf(design.alpha) else law}: a mean of "
        f"{design.mean_rate * DAYS_PER_MONTH:.3g} patients per centre per month.",
    ]


def _with_error(value: float, error: float) -> str:
    if math.isinf(value):
        return "infinite"
    return f"{value:,.1f}" + (f" ± {error:,.1f}" if math.isfinite(error) else "")
