"""The child process that answers LibreOffice: one JSON request a line, and one reply a line."""

from __future__ import annotations

import json
import sys
from typing import Any

from recruitxl.excel.calling.function import Value, numbered
from recruitxl.excel.functions import FUNCTIONS
from recruitxl.reading.worksheet.argument import ERROR, Range


def answer(name: str, described: list[dict[str, Any]]) -> list[list[Value]]:
    """A function's cells, with dates as the workbook's own serial numbers."""
    function = FUNCTIONS.get(name)
    if function is None or len(described) > len(function.arguments):
        return [[f"{ERROR}The extension is out of date. Run `recruitxl libreoffice install`."]]
    given: list[Range] = []
    for argument, place in zip(function.arguments, described, strict=False):
        values, year = place.pop("values"), place.pop("day_zero", 1899)
        if year not in (1899, 1904):
            return [[f"{ERROR}This workbook counts days from {year}. Set Calc to 30 Dec 1899."]]
        # Basic gets an argument that was skipped as a typed 0. After a setting's name, it is a 0.
        skippable = argument in function.optional or argument.kind in ("line", "table")
        if values == 0 and skippable and not (argument.kind == "any" and given[-1]):
            values = None
        given.append(Range.of(values, **place, date1904=year == 1904))
    rows = numbered(function(*given), any(cells.date1904 for cells in given))
    return [[float(cell) if isinstance(cell, int) else cell for cell in row] for row in rows]


def main() -> None:
    """Answer until LibreOffice closes the pipe."""
    replies, sys.stdout = sys.stdout, sys.stderr
    for line in sys.stdin:
        print(json.dumps(answer(*json.loads(line))), file=replies, flush=True)


if __name__ == "__main__":
    main()
