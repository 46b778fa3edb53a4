"""What `recruitxl report` prints: page one and the checkpoints, or every figure as JSON."""

from __future__ import annotations

from typing import Any

from recruitxl.analysis.progress.briefing import Briefing
from recruitxl.report import blocks, layout
from recruitxl.report.committee import course, front, titles
from recruitxl.report.forecast import json_keys as forecast_json
from recruitxl.report.groups import json_keys


def text(found: Briefing) -> str:
    """The words and figures of page one and of the checkpoints, and the warnings."""
    shown = [*front.page(found), *course.checkpoints(found)]
    heading = "\n".join(map(blocks.printable, titles(found)))
    return layout.page(heading, *map(_block, shown), layout.bullets("Warnings", found.warnings))


def _block(block: blocks.Block) -> str:
    match block:
        case blocks.Heading(text) | blocks.Paragraph(text):
            return layout.paragraph(text)
        case blocks.Tiles(tiles):
            return "\n".join(f"{label}: {figure}. {beside}." for label, figure, beside in tiles)
        case blocks.Table(columns, rows):
            return layout.table([[column.heading for column in columns], *rows])
    return ""


def as_dict(found: Briefing) -> dict[str, Any]:
    """The keys of `recruitxl report --json`."""
    progress, trial, needed = found.progress, found.trial, found.needed
    mix, extra = found.mix, needed and needed.extra_centres
    if mix is not None and mix.extra is not None:
        extra = sum(mix.extra.values())
    return {
        "name": found.name or None,
        "census": trial.census,
        "centres": len(trial),
        "recruited": trial.total,
        "level": progress.level,
        "target": progress.target,
        "by": progress.by,
        "outlook": forecast_json.outlook(found.outlook),
        **progress.as_dict(),
        "extra_centres": extra,
        **({"cheapest": mix and json_keys.of_cheapest(mix)} if found.cheapest else {}),
        **json_keys.of_forecast(found.outlook),
        "to_call": [row.name for row in found.to_call],
        "warnings": found.warnings,
    }
