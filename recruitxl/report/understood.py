"""What was understood of a file: as text, as JSON, and as clean tables that can be read again."""

from __future__ import annotations

import csv
import io
from collections import Counter
from datetime import date
from pathlib import Path
from typing import Any, TypeAlias

from recruitxl import files, frames, words
from recruitxl.report import layout
from recruitxl.trial import Trial

Table: TypeAlias = list[dict[str, Any]]

SUFFIXES = (".xlsx", ".csv")


def _centres(trial: Trial) -> Table:
    columns = frames.Table.of(trial).columns
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _counts(trial: Trial) -> Table:
    """Each centre's recruits by period. The running total shows that they are the period's own."""
    history, rows = trial.history, []
    totals: Counter[int] = Counter()
    if history is not None:
        parts = (history.centre, history.start, history.end, history.count)
        for centre, start, end, count in sorted(zip(*(p.tolist() for p in parts), strict=True)):
            totals[centre] += count
            span = {"from": trial.date_at(start + 1), "to": trial.date_at(end)}
            counts = {"recruited": count, "running total": totals[centre]}
            rows.append({"centre": trial.names[centre], **span, **counts})
    return rows


def _shown(value: Any) -> str:
    if isinstance(value, date):
        return words.day(value)
    return "" if value is None else value if isinstance(value, str) else f"{value:,.10g}"


def text(trial: Trial) -> str:
    """The columns, the tally of rows, each centre's count and the notes."""
    source, centres = trial.source, _centres(trial)
    _, *about = layout.what_was_read(trial)
    roles = (f'{role}: "{heading}"' for role, heading in source.columns.items())
    unused = words.listed([f'"{heading}"' for heading in source.unused]) or "none"
    splits = [
        f'"{heading}": {", ".join(f"{label} ({number:,})" for label, number in labels.items())}'
        for heading, labels in source.splits.items()
    ]
    tally = []
    if source.rows:
        left = [(f"  left out: {why}", n) for why, n in source.rows["left_out"].items()]
        counted = [("Rows read", source.rows["read"]), ("  used", source.rows["used"]), *left]
        tally = [[label, f"{number:,}"] for label, number in counted]
    held = [name for name in centres[0] if any(row[name] is not None for row in centres)]
    names = {"exposure": "days open"} if trial.census else {}
    head = [names.get(name, name).capitalize() for name in held]
    return layout.page(
        "\n".join([f"{source.name or 'The data'} was read as: {source.shape}.", *about]),
        layout.paragraph(f"Counted: {source.rule}.") if source.rule else "",
        layout.bullets("Columns used", roles),
        layout.paragraph(f"Columns not used: {unused}."),
        layout.bullets("Columns that split those counted, and were not used", splits),
        layout.table(tally) if tally else "",
        layout.table([head, *([_shown(row[name]) for name in held] for row in centres)]),
        layout.bullets("Notes", trial.warnings),
    )


def as_dict(trial: Trial) -> dict[str, Any]:
    """The same, for a program."""
    source = trial.source
    return {
        "census": trial.census,
        "centres": len(trial),
        "recruited": trial.total,
        "shape": source.shape,
        "columns": source.columns,
        "unused_columns": source.unused,
        "rule": source.rule,
        "splits": source.splits,
        "layout": source.layout,
        "rows": source.rows,
        "by_centre": [{k.replace(" ", "_"): v for k, v in row.items()} for row in _centres(trial)],
        "warnings": trial.warnings,
    }


def write(trial: Trial, path: Path) -> None:
    """Write the centres and their counts: a sheet each, or as one table in a CSV file."""
    centres, counts = _centres(trial), _counts(trial)
    stamp = {"census": trial.census} if trial.census else {}
    if counts:
        for row in centres:
            del row["exposure"]
    with files.writing(path) as scratch:
        if path.suffix.lower() == ".csv":
            _write_csv([row | stamp for row in _joined(centres, counts)], scratch)
        else:
            # With its centres' dates, the sheet of counts reads back alone.
            tables = {"Centres": centres, "Counts": counts and _joined(centres, counts)}
            _write_xlsx({k: [row | stamp for row in v] for k, v in tables.items() if v}, scratch)


def _joined(centres: Table, counts: Table) -> Table:
    """A row for each count, and one for each centre that has none."""
    if not counts:
        return centres
    own: dict[str, Table] = {}
    for row in counts:
        own.setdefault(row["centre"], []).append(row)
    none = dict.fromkeys(("from", "to")) | {"recruited": 0, "running total": 0}
    rows = []
    for centre in centres:
        about = {name: value for name, value in centre.items() if name != "recruited"}
        for number, row in enumerate(own.get(centre["centre"], [none])):
            # The screened are added up over a centre's rows, so only the first has them.
            rows.append(
                about | row | ({"screened": None} if number and "screened" in about else {})
            )
    return rows


def _write_csv(rows: Table, path: Path) -> None:
    def inert(value: Any) -> Any:
        """A spreadsheet would run a name that starts like a formula."""
        return f"'{value}" if isinstance(value, str) and value[:1] in tuple("=+-@") else value

    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows([rows[0], *(map(inert, row.values()) for row in rows)])


def _write_xlsx(sheets: dict[str, Table], path: Path) -> None:
    import xlsxwriter

    made = io.BytesIO()
    with xlsxwriter.Workbook(
        made, {"default_date_format": "yyyy-mm-dd", "in_memory": True}
    ) as book:
        bold = book.add_format({"bold": True})
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            sheet.write_row(0, 0, list(rows[0]), bold)
            for i, row in enumerate(rows, 1):
                for j, value in enumerate(row.values()):
                    (sheet.write_string if isinstance(value, str) else sheet.write)(i, j, value)
            sheet.set_column(0, 0, min(max(len(row["centre"]) for row in rows), 50) + 8)
            sheet.set_column(1, len(rows[0]), 16)
            sheet.freeze_panes(1, 1)
    path.write_bytes(made.getvalue())
