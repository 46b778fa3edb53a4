"""The sections of an answer, in the order in which pages show them.

A section is a module here with a `section`, and a name in `NAMES`. Each is loaded when it is first
needed, so that a worksheet's first formula does not wait for them all.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import Any

from recruitxl.answer.results import Results
from recruitxl.answer.section import Document, Figure, Page, Section
from recruitxl.errors import InputError
from recruitxl.report.blocks import Block
from recruitxl.settings import nearest, plain_name

NAMES = (
    "headline",
    "alerts",
    "committee.front",
    "committee.progress",
    "needed",
    "committee.milestones",
    "what_if",
    "steady",
    "last_visit",
    "events",
    "committee.checkpoints",
    "committee.reported",
    "committee.past",
    "committee.months",
    "centres",
    "groups",
    "notes",
    "basis",
    "methods",
    "checks",
    "summary",
)


def every() -> Iterator[Section]:
    """Each section in turn."""
    return (import_module(f"{__name__}.{name}").section for name in NAMES)


def figures() -> dict[str, Figure]:
    """All that can be asked for, by name."""
    return {name: one for section in every() for name, one in section.figures.items()}


def figure(what: Any) -> Figure:
    """The figure that a user means. A name that is not known gets the nearest ones."""
    name = plain_name(what).replace("_", " ")
    for section in every():
        if name in section.figures:
            return section.figures[name]
    near = nearest(name, figures()) or "summary, date, total or chance"
    raise InputError(f"There is no answer called {what!r}. Try {near}.")


def applying(results: Results) -> Iterator[Section]:
    """The sections that apply."""
    return (section for section in every() if section.applies(results))


def blocks(results: Results, page: Page) -> list[Block]:
    """What a page shows."""
    shown = (one.pages[page] for one in applying(results) if page in one.pages)
    return [block for make in shown for block in make(results)]


def document(results: Results, name: Document) -> dict[str, Any]:
    """The JSON of a command, as plain dicts and lists."""
    keys: dict[str, Any] = {}
    for section in applying(results):
        if name in section.documents:
            keys = _merged(keys, section.documents[name](results))
    return keys


def _merged(keys: Mapping[str, Any], more: Mapping[str, Any]) -> dict[str, Any]:
    shared = (key for key in more if isinstance(keys.get(key), dict))
    return {**keys, **more, **{key: _merged(keys[key], more[key]) for key in shared}}


def warnings(results: Results) -> list[str]:
    """Everything to check before the answer is used."""
    said = (text for one in applying(results) for warn in one.warnings for text in warn(results))
    return list(dict.fromkeys(said))
