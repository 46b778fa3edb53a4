"""Put one question to recruitxl, to R and to a workbook's cells, and compare the answers."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from r_bridge import session, units
from r_bridge.checking import events, explain, groups, source, verdicts
from r_bridge.checking.result import Crosscheck, label
from r_bridge.checking.sides import METHODS, STEADY, Sides, ask_r
from r_bridge.checking.source import SOURCES, Source
from r_bridge.fits import Fit
from recruitxl import words
from recruitxl._version import __version__
from recruitxl.analysis.fitting import Assumptions
from recruitxl.analysis.planning.openings import delay_of
from recruitxl.answer.python import as_keyword
from recruitxl.answer.results import Results
from recruitxl.answer.sections import last_visit
from recruitxl.errors import InputError, RecruitError, Use
from recruitxl.files import PathLike
from recruitxl.model import fitting
from recruitxl.model.curve import TimeCurve
from recruitxl.model.delay import Delay
from recruitxl.model.prior import Prior
from recruitxl.settings import Settings
from recruitxl.settings import crosscheck as r_side
from recruitxl.settings import events as after_recruitment
from recruitxl.trial import Trial, When

if TYPE_CHECKING:
    from r_bridge.cells.answers import Checked

__all__ = ["SOURCES", "Crosscheck", "compare", "crosscheck"]

_FITTERS = ("glm.nb", "glmmTMB")
_LARGEST_TOLERANCE = 0.2


def crosscheck(
    trial: Trial,
    *,
    by: When | None = None,
    target: int | None = None,
    level: float | None = None,
    method: str | None = None,
    curve: TimeCurve | None = None,
    more_centres: int | None = None,
    prior: Prior | None = None,
    against: str | None = None,
    fit: PathLike | None = None,
    alpha: float | None = None,
    beta: float | None = None,
    fit_unit: str | float | None = None,
    script: PathLike | None = None,
    delay: Delay | None = None,
    workbook: PathLike | None = None,
    **settings: Any,
) -> Crosscheck:
    """Compare the fit, the plug-in and adjusted forecasts and the outlook with R's.

    R's side is one of: `against`, which is "reference" (the default), "glm.nb" or "glmmTMB"; a
    saved `fit`, or its `alpha` and `beta`; or your own `script`. Their time is in `fit_unit`, days
    by default. A script or a saved fit is code that you trust. `method` checks the forecasts of
    that one method. `workbook` is a filled-in template, whose formulas and saved answers are then
    checked too. The other `settings` are `fit_name`, `fit_parameters`, `figure` and `tolerance`,
    as in docs/crosscheck.md, and those of what follows recruitment, such as `events`.
    """
    rows = {one.name: one for module in (r_side, after_recruitment) for one in module.SETTINGS}
    named = {"against": against, "script": script, **settings}
    elsewhere = {"fit": fit, "alpha": alpha, "beta": beta, "fit_unit": fit_unit}
    try:
        given = Settings.of(named, rows).changed(by=by, target=target, level=level, **elsewhere)
        assumptions = Assumptions(
            method and fitting.method_named(method), prior, curve, delay, more_centres
        )
        return compare(trial, assumptions, given, workbook)
    except RecruitError as error:
        error.spell = as_keyword
        raise


def compare(
    trial: Trial, assumptions: Assumptions, settings: Settings, workbook: PathLike | None = None
) -> Crosscheck:
    """The cross-check of a trial that has been read. `settings` give the question and R's side."""
    results = Results.of_trial(trial, assumptions, settings)
    method, prior = assumptions.method, assumptions.prior
    # The fit of one pool is compared in every trial, and its forecasts where that is the model.
    one_pool = replace(assumptions, method=method or (fitting.OUTLOOK if prior else fitting.METHOD))
    question = Results.of_trial(groups.pooled(trial), one_pool, settings).forecast
    plain = fitting.is_plain(trial)
    if not trial.counted.any() and (
        {"script", "fit", "alpha"} & {*settings} or settings.against in _FITTERS or not plain
    ):
        raise InputError(
            "With no patients there is no fit to compare. Leave out R's side, and any groups or "
            "caps, to check the plan's forecasts."
        )
    side = source.of(settings, question)
    methods = (method,) if method else _usual_methods(trial, prior, side)
    reply = ask_r(question, methods * plain, side.kind, side.estimates)
    found = dict(reply.value["found"])
    sides = Sides(question, methods * plain, found, reply.value["derived"], side.figures)
    tolerances = _tolerances(side.kind, settings.tolerance)
    if side.kind in _FITTERS and not verdicts.same_fit(sides, tolerances):
        sides = _if_short(sides)
    rows = verdicts.rows(sides, tolerances)
    explanations = explain.explain(sides, rows, tolerances, side.fit or _fit_of(found), side.unit)
    if side.kind == "reference":
        rows = [row._replace(stated=True) for row in rows]
    not_checked = list(side.not_checked)
    if question.horizon is None and results.question[1] is not None:
        not_checked.append("The total and the chance, since the deadline has passed.")
    if not plain:
        whole = replace(question, model=one_pool.fit(trial))
        by_group, left_out = groups.compare(whole, methods, side.kind)
        rows, not_checked = [*by_group, *rows], [*left_out, *not_checked]
        explanations += groups.explanations(by_group)
    if last_visit.is_asked(results) and plain and results.outlook.model.method not in STEADY:
        after = events.rows(results, {row.quantity: row for row in rows})
        rows += after
        explanations += [explain.formula("events")] * any(not row.agrees for row in after)
    elif last_visit.is_asked(results):
        not_checked.append("What follows recruitment, under this method or with groups or caps.")
    verdicts_given = {row.verdict for row in rows}
    notes = [*side.notes, *source.at_boundary(side, found), session.started().note]
    notes += [text for verdict, text in verdicts.MEANINGS.items() if verdict in verdicts_given]
    warned = (text for one in (side.reply, reply) if one for text in one.warnings)
    checked = _cells(Path(workbook), trial) if workbook else None
    return Crosscheck(
        side.name,
        tuple(rows),
        (*(checked.faults if checked else ()), *explanations),
        tuple(filter(None, notes)),
        (*question.warnings, *(f"R warned: {text}" for text in warned)),
        _versions(side.kind),
        side.reply.printed if side.reply else reply.printed,
        question,
        side.kind,
        (*(checked.not_checked if checked else ()), *not_checked, *_left_out(sides, bool(checked))),
        checked,
        found,
    )


def _usual_methods(trial: Trial, prior: Prior | None, side: Source) -> tuple[str, ...]:
    """With bayes where a prior, a template or a script's own figures call for it."""
    wanted = {fitting.OUTLOOK, trial.source.method, "bayes" if prior else None}
    wanted |= {name.partition("_")[0] for name in side.figures}
    return tuple(
        one for one in METHODS if (trial.counted.any() if one in STEADY else one in wanted)
    )


def _tolerances(kind: str, simulation: float | None) -> verdicts.Tolerances:
    if not 0 <= (simulation or 0) <= _LARGEST_TOLERANCE:
        raise InputError(
            Use("tolerance"),
            f" is {simulation:g}. Give a share of the further recruits, from 0 to "
            f"{_LARGEST_TOLERANCE:.0%}, like 1%.",
        )
    usual = verdicts.TIGHT if kind in ("reference", "glm.nb") else verdicts.LOOSE
    return usual._replace(simulation=simulation or 0.0)


def _fit_of(found: Mapping[str, Any]) -> Fit | None:
    """That of a fitter that we ran."""
    if not found:
        return None
    return Fit("fit", (found["alpha"], found["mean_rate"]), units.SHAPE_AND_MEAN, model=found)


def _if_short(sides: Sides) -> Sides:
    """Mark a fit that fell short, if R confirms our height at our estimates and finds no higher."""
    model, slack = sides.model, verdicts.TIGHT.log_likelihood
    ours = {"alpha": model.alpha, "mean_rate": model.mean_rate}
    at_ours = ask_r(sides.question, (), "fit", ours).value["derived"]
    peak = ask_r(sides.question, (), "reference", {}).value["derived"]["log_likelihood"]
    height = at_ours["log_likelihood"]
    confirmed = abs(height - model.log_likelihood) <= slack and peak <= height + slack
    if not (confirmed and height > sides.derived["log_likelihood"]):
        return sides
    reached = {"log_likelihood": sides.derived["log_likelihood"]}
    return replace(sides, derived={**sides.derived, **at_ours, **reached}, fell_short=True)


def _cells(path: Path, trial: Trial) -> Checked | None:
    """The check of a template, for its own question whatever else was asked; or None."""
    # Loaded here, since they bring the templates' builders with them.
    from r_bridge.cells import answers, saved
    from recruitxl.reading import load

    if (book := saved.read_template(path)) is None:
        return None
    # Where it cannot be read as it stands, the user has said how.
    with suppress(InputError):
        trial = load(path)
    rows = {row.quantity: row for row in compare(trial, Assumptions(), Settings()).rows}
    return answers.check(path.name, book, Results.of_trial(trial, Assumptions(), Settings()), rows)


def _versions(kind: str) -> Mapping[str, str]:
    used = ("R", "rpy2", {"glm.nb": "MASS"}.get(kind, kind))
    found = session.versions()
    return {"recruitxl": __version__, **{name: found[name] for name in used if name in found}}


def _left_out(sides: Sides, with_cells: bool) -> Iterator[str]:
    model = sides.model
    if unasked := {label(key).partition(",")[0] for key in sides.stated.keys() - sides.ours.keys()}:
        yield f"R's own {words.listed(sorted(unasked))}, which this question leaves out."
    if not with_cells:
        yield "Any spreadsheet's cells. To check a filled-in template, give it as .xlsx or .ods."
    if (delay := delay_of(model)) is not None and delay.learned:
        yield "The fit of the delay, whose mean, sd and chance of never opening R was given."
    if model.prior is not None:
        yield "How the assumed rates became a prior, whose four numbers R was given."
    yield "The reading of the data: our reference starts from the centres as recruitxl read them."
    yield "In R: progress against the target, the centres needed and what-ifs."
