"""For the statistician: the forecast under each method, and the fitted parameters."""

from __future__ import annotations

from typing import Any

from recruitxl import frames, words
from recruitxl.answer.results import Results
from recruitxl.answer.section import Section
from recruitxl.answer.sections import steady
from recruitxl.report.blocks import Block, Heading, Paragraph, Table, listing
from recruitxl.report.committee import phrases
from recruitxl.report.forecast import text

_ESTIMATES = ("alpha", "beta", "mean_rate", "t_star", "n_star", "log_likelihood")
_OTHERS = "Warnings about the other methods"

section = Section()


@section.figure("fit")
def fit(results: Results) -> frames.Table:
    """The maximum-likelihood fit of steady rates, in days, with standard errors."""
    model = results.model
    errors = model.standard_errors._asdict()
    rows = [(name, getattr(model, name), errors.get(name)) for name in _ESTIMATES]
    return frames.Table.from_rows(("term", "estimate", "std_error"), rows)


@section.figure("methods", sheet="Methods")
def methods(results: Results) -> frames.Table:
    """The total by the deadline, the target's date and the chance under each method.

    Drift is the outlook. The others hold only if every centre keeps a steady rate. A date that is
    blank never comes.
    """
    return steady.by_method(text.by_method(results.outlook).values())


@section.shown_on("forecast")
def _of_forecast(results: Results) -> list[Block]:
    outlook = results.outlook
    return [
        Heading("For the statistician"),
        Table.of(text.comparison(outlook)),
        Paragraph(words.joined([text.legend(outlook), *text.estimates(outlook)])),
        *listing(_OTHERS, text.other_warnings(outlook)),
    ]


@section.shown_on("body")
def _of_report(results: Results) -> list[Block]:
    if results.finished:
        return []
    outlook, census = results.outlook, results.trial.census
    assert census is not None
    line = phrases.when(results.progress.straight_line_date, census)
    about = [
        text.legend(outlook),
        *text.estimates(outlook),
        f"The straight line's date, at the average rate since the first opening: {line}.",
        "The safe date is the 80% quantile of the wait. A month is 30.4375 days.",
    ]
    return [
        Heading("The forecast under each method", 2),
        Paragraph(text.if_steady(outlook)),
        Table.of(text.comparison(outlook)),
        Paragraph(words.joined(about), "Note"),
        *listing(_OTHERS, text.other_warnings(outlook)),
    ]


@section.json_of("forecast")
def _keys(results: Results) -> dict[str, Any]:
    model = results.model
    keys = {name: getattr(model, name) for name in _ESTIMATES}
    keys["standard_errors"] = model.standard_errors._asdict()
    return {"fit": keys | ({"groups": model.group_fit._asdict()} if model.group_fit else {})}
