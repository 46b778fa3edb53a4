"""A portfolio as one sheet of values, with its chart."""

from __future__ import annotations

import io
from collections.abc import Sequence
from typing import Any

from recruitxl import files
from recruitxl.excel.workbooks.kit.pages import Draft
from recruitxl.report import portfolio as shown

_COLUMNS = {
    "Trial": "text left wrap",
    "Census": "",
    **dict.fromkeys(("Recruited", "Target", "Vs plan"), "count"),
    "Deadline": "",
    "Chance": "chance",
    **dict.fromkeys(("Date", "Early end", "Late end"), ""),
    "Moved": "count",
    **dict.fromkeys(("Read-out", "Read-out at"), ""),
}
_READ_OUTS = {"event_date": "events", "last_visit": "last visit"}
_NAME_WIDTH = 26


def write(trials: Sequence[shown.Row], path: files.PathLike) -> None:
    """Write the workbook, whole or not at all."""
    read, unread = shown.split(trials)
    draft = Draft(shown.TITLE)
    page = draft.page("Portfolio", [_NAME_WIDTH, *[12.5] * 12], landscape=True)
    page.sheet.fit_to_pages(1, 1)
    page.put("A1", shown.TITLE, "title")
    page.height(1, 30)
    page.paragraph("A2:M2", f"{shown.subtitle(trials)}. {shown.lead(trials)}", "big")
    page.table("A4", list(_COLUMNS), map(_values, read), list(_COLUMNS.values()))
    for row, trial in enumerate([*read, *unread], 5):
        page.fit(row, trial["name"], _NAME_WIDTH)
        if trial["problem"]:
            page.put(f"A{row}", trial["name"], "ruled text left wrap")
            page.paragraph(f"B{row}:M{row}", " ".join(trial["problem"].split()), "ruled warning")
    if read:
        row, chart = len(trials) + 6, shown.chart(read)
        page.paragraph(f"A{row}:M{row}", shown.notes(read, marked=False), "note")
        picture = {"image_data": io.BytesIO(chart.png(False)), "description": chart.alt}
        page.sheet.insert_image(
            f"A{row + 2}", "chart.png", picture | {"x_scale": 1.4, "y_scale": 1.4}
        )
    draft.save(path)


def _values(trial: shown.Row) -> list[Any]:
    at, running = trial["read_out_at"], not trial["finished"]
    return [
        *(trial[key] for key in ("name", "census", "recruited", "target")),
        shown.gap(trial),
        trial["by"],
        trial["chance"] if running else "finished",
        shown.when(trial, "date"),
        *(shown.when(trial, key) if running else None for key in ("date_early", "date_late")),
        trial["moved"],
        at and shown.when(trial, "read_out"),
        _READ_OUTS.get(at),
    ]
