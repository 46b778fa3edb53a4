"""docs/settings.md, from the code. `python -m recruitxl.answer.manual` prints it."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence

from recruitxl.answer import sections
from recruitxl.settings import TABLE
from recruitxl.settings.declare import Setting

_HEAD = """\
# Answers and settings

<!-- Made by `python -m recruitxl.answer.manual > docs/settings.md`. Edit the code. -->

## Answers

Ask for one as `=RECRUIT("safe date", …)`, as `answer["safe date"]` in Python, or as
`answer[["safe date"]]` in R. Each follows the outlook, unless `method` is given. Ranges are 90%,
unless `level` is.
"""
_SETTINGS = """\
## Settings

A setting is a row `add centres | 10` in cells, `add_centres = 10` in Python, R and a
[settings file](forecasting.md#a-settings-file), and `--add-centres 10` on the command line. In
cells and files, case makes no difference, nor does a space, dash or underscore between words. One
marked … may be given several times. `recruitxl COMMAND --help` has those that only a command takes.
"""


def text() -> str:
    """The whole page."""
    answers = [
        [f"`{name}`", one.help, ", ".join(one.needs)] for name, one in sections.figures().items()
    ]
    asked = [one for one in TABLE.values() if "ask" in one.commands]
    parts = [_HEAD, table([["Answer", "Is", "Needs"], *answers]), _SETTINGS]
    for topic in dict.fromkeys(one.topic for one in asked):
        rows = [_row(one) for one in asked if one.topic == topic]
        parts += [
            f"### {topic[0].upper()}{topic[1:]}\n",
            table([["Setting", "Value", "Is"], *rows]),
        ]
    return "\n".join(parts)


def _row(setting: Setting) -> list[str]:
    kind = setting.kind
    value = kind.placeholder if isinstance(kind.placeholder, str) else " ".join(kind.placeholder)
    value = {"": "yes or no", "FILE": "a table"}.get(value, value.strip("{}").replace(",", ", "))
    return [f"`{setting.name.replace('_', ' ')}`", value + " …" * kind.repeated, setting.help]


def table(rows: Sequence[Iterable[str]]) -> str:
    """A Markdown table, whose first row holds the headings."""
    heading, *body = map(list, rows)
    return "".join(f"| {' | '.join(row)} |\n" for row in [heading, ["---"] * len(heading), *body])


if __name__ == "__main__":
    sys.stdout.buffer.write(text().encode())
