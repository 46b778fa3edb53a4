"""docs/functions.md, from the table. `python -m recruitxl.excel.manual` prints it."""

from __future__ import annotations

import sys

from recruitxl import words
from recruitxl.answer import manual
from recruitxl.excel.calling.arguments import ARGUMENTS, PAIRS, Argument
from recruitxl.excel.calling.function import Function
from recruitxl.excel.functions import FUNCTIONS

_HEAD = """\
# Worksheet functions

<!-- Made by `python -m recruitxl.excel.manual > docs/functions.md`. Edit the function table. -->

Start with `RECRUIT`: [excel.md](excel.md) is its guide. The others take a column for each
argument, and are kept for the workbooks that use them. Those that say so assume steady rates, and
so differ from the report unless their method is `"outlook"`. An argument in brackets may be left
out or blank.
"""
_KINDS = {"line": "column or row", "table": "table"}


def text() -> str:
    """The whole page."""
    arguments = [[f"`{a.name}`", _KINDS.get(a.kind, a.kind), a.help] for a in _described()]
    listed = manual.table([["Argument", "Kind", "What to give"], *arguments])
    return "\n".join([_HEAD, *map(_section, FUNCTIONS.values()), "## Arguments\n", listed])


def _described() -> list[Argument]:
    """Every argument but the later pairs, which are like the first."""
    later = {name for pair in PAIRS[1:] for name in pair}
    return [argument for name, argument in ARGUMENTS.items() if name not in later]


def _section(function: Function) -> str:
    rows, columns = function.shape
    height = words.count(rows, "row") if rows else "as many rows as it needs"
    size = f" Size: {words.count(columns, 'column')}, {height}." * (function.name != "RECRUIT")
    parts = [f"## {function.name}\n", f"    ={function.signature}\n", f"{function.summary}{size}\n"]
    return "\n".join(parts + [f"{function.details}\n"] * bool(function.details))


if __name__ == "__main__":
    sys.stdout.buffer.write(text().encode())
