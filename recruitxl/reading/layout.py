"""How a sheet is laid out, in a form that settings can keep, so that it need not be guessed."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from recruitxl.errors import InputError, Use

CENTRES, LIST, LOG, COUNTS, GRID = "centre table", "centre list", "patient log", "counts", "grid"
ROLES = (
    "centre", "opened", "planned", "closed", "exposure", "recruited", "status",
    "patient", "date", "month", "week",
)  # fmt: skip
# These are told from a table's cells, so only a layout can name their columns.
OTHER_ROLES = ("year", "from", "to", "census", "parts", "is opened", "is closed")
DATE_ORDERS = ("dmy", "mdy", "ymd")
_OF_LIST = "list "
_YES_OR_NO = {"yes": True, "no": False}
_CHOICES: dict[str, dict[str, Any]] = {
    "shape": {shape: shape for shape in (CENTRES, LIST, LOG, COUNTS, GRID)},
    "date order": {order: order for order in DATE_ORDERS},
    "cumulative": _YES_OR_NO,
    "sideways": _YES_OR_NO,
}


@dataclass(frozen=True)
class Layout:
    """Which table holds the recruitment, which of its columns are used, and who counts.

    >>> layout = Layout.of(["shape=patient log", "headings=3", "date=Day", "rule=Arm!="])
    >>> layout.columns, layout.rule, Layout.of(layout.texts()) == layout
    ((('date', 'Day'),), ('Arm!=',), True)
    """

    shape: str = LIST
    sheet: str | None = None
    # The first and last row of headings, counted from 1. They are looked for if they have moved.
    headings: tuple[int, int] | None = None
    # Whether a grid has a column for each centre.
    sideways: bool | None = None
    # Each role, with the heading of its column.
    columns: tuple[tuple[str, str], ...] = ()
    # Filters: the rows that are about recruitment, and the dated people who are recruits.
    rows: tuple[str, ...] = ()
    rule: tuple[str, ...] = ()
    date_order: str | None = None
    cumulative: bool | None = None
    # The layout of the list of centres.
    listed: Layout | None = None

    def texts(self) -> tuple[str, ...]:
        """The layout as a setting holds it: each part as NAME=VALUE."""
        rows = self.headings and "-".join(map(str, sorted({*self.headings})))
        parts = [
            *(("shape", self.shape), ("sheet", self.sheet), ("headings", rows)),
            *(("sideways", self.sideways), *self.columns),
            *(("rows", text) for text in self.rows),
            *(("rule", text) for text in self.rule),
            *(("date order", self.date_order), ("cumulative", self.cumulative)),
        ]
        spelt: dict[Any, str] = {answer: word for word, answer in _YES_OR_NO.items()}
        own = (f"{name}={spelt.get(value, value)}" for name, value in parts if value is not None)
        return (*own, *(_OF_LIST + text for text in (self.listed.texts() if self.listed else ())))

    @classmethod
    def of(cls, texts: Iterable[str]) -> Layout:
        """The layout that `texts` wrote."""
        texts = list(texts)
        own = [text for text in texts if not text.startswith(_OF_LIST)]
        theirs = [text.removeprefix(_OF_LIST) for text in texts if text not in own]
        layout = cls(listed=cls.of(theirs) if theirs else None)
        for text in own:
            layout = _with_part(layout, text)
        if not any(text.startswith("shape") for text in own):
            raise InputError(Use("layout"), ' has no shape. Add one, like "shape=patient log".')
        return layout


def _with_part(layout: Layout, text: str) -> Layout:
    name, _, value = (part.strip() for part in text.partition("="))
    changes: dict[str, Any]
    if name in (*ROLES, *OTHER_ROLES) and value:
        changes = {"columns": (*layout.columns, (name, value))}
    elif name in ("rows", "rule") and "=" in value:
        changes = {name: (*getattr(layout, name), value)}
    elif name == "headings" and (
        rows := re.fullmatch(r"([1-9]\d{0,6})(?:-([1-9]\d{0,6}))?", value)
    ):
        changes = {name: (int(rows[1]), int(rows[2] or rows[1]))}
    elif name == "sheet" or value in _CHOICES.get(name, ()):
        changes = {name.replace(" ", "_"): _CHOICES.get(name, {}).get(value, value)}
    else:
        raise InputError(
            Use("layout"),
            f" has {text!r}, which is not understood. Correct it; or leave out the layout, and ",
            "write a new one with ",
            Use("save_settings"),
            ".",
        )
    return replace(layout, **changes)
