"""The functions that prepare the data, and check it and the model."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterable

import recruitxl as rx
from recruitxl import words
from recruitxl.analysis.forecast import Forecast
from recruitxl.errors import RecruitError
from recruitxl.excel.calling.function import Rows, function
from recruitxl.excel.calling.given import Given
from recruitxl.excel.calling.messages import IN_OPTIONS, LONGEST_TEXT
from recruitxl.excel.functions.forecasts import DATA, EXTRAS, TRIAL
from recruitxl.reading import load
from recruitxl.reading.findings import listing
from recruitxl.reading.worksheet import trials
from recruitxl.trial import Source

_REPLAYED = "level closed curve names options"


@function("centre randomised census", "centres options", (None, 4), example="centres")
def table(given: Given) -> Rows:
    """A centre table made from a patient log: centre, opened, recruited, closed.

    The first row holds the headings. Patients after the census are not counted. The list of
    `centres` supplies the opening dates, and the centres that have recruited nobody. A centre
    with no opening date has that cell blank, as the date of its first patient would overstate its
    rate: to forecast without opening dates, give the log as `history`.
    """
    log = {"centre": given["centre"], "randomised": given["randomised"]}
    listed = None
    if given["centres"]:
        headings = ("centre", "opened", "closed")
        listed = trials.table(given["centres"], "centres", given.date1904, headings)
    lines = trials.side_by_side(log, given.date1904)
    trial = load(lines, listed, given.day("census"), **trials.stated_options(given["options"]))
    rows: list[tuple[object, ...]] = [("Centre", "Opened", "Recruited", "Closed")]
    for place, name in enumerate(trial.names):
        start, end = float(trial.start[place]), float(trial.end[place])
        dated = math.isfinite(start) and not trial.first_recruits[place]
        opened = trial.date_at(start + 1) if dated else None
        closed = trial.date_at(end) if math.isfinite(end) else None
        rows.append((name, opened, int(trial.recruited[place]), closed))
    return rows


@function(TRIAL, f"deadline target method {EXTRAS} screened", (None, 1), example="deadline target")
def check(given: Given) -> Rows:
    """What a number cannot show: what was read, and each warning.

    Keep one beside every forecast, with the same arguments. Where other cells show the first
    problem in the data, this lists them all; where they ask a question, it gives each way to
    answer. It accounts for every row and column of a `history`. With no method, it has the
    warnings of the outlook too.
    """
    from recruitxl.analysis.planning.openings import is_plan
    from recruitxl.report.forecast import text as forecast_text

    try:
        model, outlook = given.fitted(None), given.model
        trial = model.trial
        horizon = trial.horizon(given.day("deadline")) if given.has("deadline") else None
        target = given.target if given.has("target") else None
    except RecruitError as error:
        return _lines(IN_OPTIONS.in_full(error))
    waiting = int(((trial.start >= 0) & (trial.recruited == 0) & (trial.end > 0)).sum())
    closed = int((trial.end <= 0).sum())
    read = (
        f"({len(trial) - waiting - closed:,} open, {closed:,} closed, {waiting:,} yet to open) "
        f"and {words.count(trial.total, 'patient')} up to {words.day(trial.census)}"
    )
    aside = "" if outlook.method == model.method else f", and {outlook.method} for the outlook"
    notes = [
        f"Read {words.count(len(trial), 'centre')} {'for a plan' if is_plan(trial) else read}. "
        f"The method is {model.method}{aside}."
    ]
    if trial.group is not None:
        names = listing(group.name for group in trial.groups)
        notes.append(f"The centres are in {words.count(len(trial.groups), 'group')}: {names}.")
    if given["history"]:
        notes.append(_tally(trial.source))
    if assumed := forecast_text.unlisted(outlook):
        notes.append(f"The outlook: {IN_OPTIONS.text(assumed)}")
    if target is not None and target <= trial.total:
        notes.append(f"The target of {target:,} is already met, so its date is the census.")
    both = (Forecast(one, horizon, target, given.level) for one in (outlook, model))
    warnings = dict.fromkeys(text for forecast in both for text in forecast.warnings)
    return _lines([*notes, *_warnings(warnings)])


@function(TRIAL, DATA, (7, 4), example="history names")
def diagnostics(given: Given) -> Rows:
    """Tests of whether rates have been steady, each with its verdict, p-value and a sentence.

    The tests for slowing, speeding up, centre age and pauses need a `history`. With a `curve`,
    they look for what it leaves unexplained.
    """
    from recruitxl.report.diagnostics import TITLES, VERDICTS

    findings = rx.check(given.trial, curve=given.curve).findings
    rows = (
        (TITLES[one.name], VERDICTS[one.flagged], one.p_value, IN_OPTIONS.text(one.sentence))
        for one in findings
    )
    return [("Check", "Verdict", "p-value", "Finding"), *rows]


@function(f"{TRIAL} history", _REPLAYED, (7, 6), example="names")
def outlook_backtest(given: Given) -> Rows:
    """How the outlook would have done on this trial's own past, beside a straight line.

    The forecasts are of the whole trial: its total by a date, and the date of a total. The outlook
    is `drift`. Covered is the share whose interval held the outcome. The typical miss and actual
    over forecast are of the patients or days still to come.
    """
    whole = rx.backtest(given.trial, level=given.level, curve=given.curve).whole_trial
    records = [one for one in whole if one.question != "finish"]
    return [("Question", "Method", "Forecasts", "Covered", "Miss", "Actual / forecast"), *records]


@function(f"{TRIAL} history", _REPLAYED, (5, 7), example="names")
def backtest(given: Given) -> Rows:
    """How each method would have done on this trial's own past, one method a row.

    The columns are the number of forecasts, the share whose interval held the real total, the
    totals that came in under and over it, actual over forecast further patients, and the interval
    score, where lower is better. The forecasts overlap, so they are not independent tests. They
    are of the centres seen by each census: `RECRUIT_OUTLOOK_BACKTEST` has the whole trial.
    """
    scores = rx.backtest(given.trial, level=given.level, curve=given.curve).scores
    headings = ("Method", "Forecasts", "Covered", "Under", "Over", "Actual / forecast", "Score")
    return [headings, *scores.values()]


def _tally(source: Source) -> str:
    """What became of the rows and columns of a history."""
    assert source.rows is not None
    left = (f", {count:,} left out ({why})" for why, count in source.rows["left_out"].items())
    unused = words.listed([f'"{heading}"' for heading in source.unused])
    return (
        f"The history was read as: {source.shape}. Rows: {source.rows['read']:,} read, "
        f"{source.rows['used']:,} used{''.join(left)}. Columns not used: {unused or 'none'}."
    )


def _warnings(texts: Iterable[str]) -> list[str]:
    return [f"Warning: {IN_OPTIONS.text(text)}" for text in texts]


def _lines(sentences: Iterable[str]) -> Rows:
    """One row each, or more for one that is too long for a cell of an array."""
    return [[line] for sentence in sentences for line in textwrap.wrap(sentence, LONGEST_TEXT)]
