"""Behind the R functions for groups, caps and screening."""

from __future__ import annotations

from dataclasses import fields
from typing import Any

from r_bridge.adapter import state
from r_bridge.adapter.values import Answer, Table, given
from recruitxl import frames
from recruitxl.analysis import planning
from recruitxl.analysis.planning.details import Details
from recruitxl.report import layout
from recruitxl.report.groups import text
from recruitxl.report.plan import text as plan_text


def groups(fit: str, **options: Any) -> Answer:
    """Each group's rate and total."""
    return Answer(Table.of(planning.groups(state.model(fit), **given(**options))))


def caps(fit: str, by: Any) -> Answer:
    """Each cap's chance of being reached, and when."""
    return Answer(Table.of(planning.caps(state.model(fit), by=by), planning.Cap._fields))


def screening(fit: str, target: Any, level: float | None) -> Answer:
    """The pass rate, the centres that stand out, and the number still to screen."""
    forecast = state.asked(fit, target=target, level=level).forecast
    found = planning.screening(forecast.model, target=forecast.target, level=forecast.level)
    said = text.screening_sentences(Details(forecast))
    ends = zip(("low", "median", "high"), found.to_screen or [None] * 3, strict=True)
    value = {
        "screened": found.screened,
        "recruited": found.recruited,
        "pass_rate": [found.pass_rate],
        "target": [forecast.target],
        "to_screen": Table({name: [end] for name, end in ends}),
        "centres": Table.of(found.centres, ("name", "screened", "recruited", "pass_rate", "flag")),
        "text": "\n".join(map(layout.paragraph, said)),
    }
    return Answer(value, found.warnings)


def cheapest(fit: str, target: int, by: Any, **options: Any) -> Answer:
    """The cheapest mix of extra centres, with the curve of chance against cost."""
    found = planning.cheapest(state.model(fit), target=target, by=by, **given(**options))
    value = {part.name: getattr(found, part.name) for part in fields(found) if part.repr}
    value |= {
        "extra": found.extra and Table.pairs(found.extra, "group", "centres"),
        # NA, not NULL, where no mix is enough.
        "cost": [found.cost],
        "least_cost": [found.least_cost],
        "mix": Table(frames.Table.of(found).columns),
        "curve": Table.of(found.curve),
        "headline": plan_text.cheapest_headline(found),
        "how_near": plan_text.how_near(found),
    }
    return Answer(value, found.warnings)
