"""What was read, and what was assumed."""

from __future__ import annotations

from typing import Any

from recruitxl import frames, words
from recruitxl.analysis.planning.openings import delay_of, is_plan
from recruitxl.answer.results import Results
from recruitxl.answer.section import Section
from recruitxl.answer.sections import last_visit
from recruitxl.answer.sections.headline import counted
from recruitxl.report import assumed, layout
from recruitxl.report.blocks import Block, listing
from recruitxl.report.forecast import text
from recruitxl.trial import Source

section = Section()


@section.figure("read")
def read(results: Results) -> frames.Table:
    """What was understood of the data: the count, each column's role, and the rows left out."""
    source = results.trial.source
    rows: list[tuple[str, Any]] = [("Counted", counted(results)), ("Shape", source.shape)]
    rows += [("Census", source.census_from)]
    followed = results.trial.follow_up if last_visit.is_asked(results) else None
    columns = {**source.columns, **(followed.columns if followed else {})}
    rows += [(f"Column: {role}", heading) for role, heading in columns.items()]
    rows += [("Column not used", one) for one in source.unused if one not in columns.values()]
    if source.rows:
        rows += [("Rows read", source.rows["read"]), ("Rows used", source.rows["used"])]
        rows += [(f"Rows left out: {why}", n) for why, n in source.rows["left_out"].items()]
    rows += [("Note", note) for note in results.trial.warnings]
    return frames.Table.from_rows(("item", "value"), rows)


def _read(results: Results, *more: str) -> list[Block]:
    trial = results.trial
    return [] if is_plan(trial) else listing("What was read", [*layout.what_was_read(trial), *more])


@section.shown_on("forecast")
def _of_forecast(results: Results) -> list[Block]:
    said = assumed.of_forecast(results.outlook.model)
    return [*_read(results), *listing("What was assumed", said)]


@section.shown_on("plan")
def _of_plan(results: Results) -> list[Block]:
    return [*_read(results), *listing("What was assumed", assumed.of_plan(results.outlook.model))]


@section.shown_on("body")
def _of_report(results: Results) -> list[Block]:
    model = results.outlook.model
    said = [text.unlisted(model), *assumed.of_forecast(model)]
    premises = [] if results.finished else listing("What was assumed", said)
    return [*_read(results, *_rows(results.trial.source)), *premises]


def _rows(source: Source) -> list[str]:
    """The tally of rows. Its reasons can quote the file's cells, so they stay out of the report."""
    if not source.rows:
        return []
    read, used = source.rows["read"], source.rows["used"]
    why = ' The command "recruitxl read" says why the others were left out.' * (used < read)
    return [f"{words.count(read, 'row')} read, and {used:,} used.{why}"]


@section.json_of("forecast")
def _forecast_keys(results: Results) -> dict[str, Any]:
    source = results.trial.source
    return {"read": {name: getattr(source, name) for name in ("shape", "columns", "census_from")}}


@section.json_of("plan")
def _plan_keys(results: Results) -> dict[str, Any]:
    model = results.model
    stated, delay = model.prior and model.prior.assumptions, delay_of(model)
    return {
        "assumptions": stated and stated._asdict(),
        "delay": delay and {"mean": delay.mean, "sd": delay.sd, "never": delay.never},
    }
