"""What a section is: one topic of an answer, with its figures, its blocks and its JSON keys."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeVar

from recruitxl.answer.results import Results
from recruitxl.errors import Message, Speller
from recruitxl.frames import Table
from recruitxl.report.blocks import Block

# The texts of `forecast` and `plan`; and the committee's report, whose "front" is page one and
# whose "body" is the rest. In a terminal, the "digest" follows the front in place of the body.
Page = Literal["forecast", "plan", "front", "body", "digest"]
Document = Literal["forecast", "plan", "report"]
Needs = Literal["target", "deadline"]
# Or a function that gives the label, or "" to leave the figure out.
Label = str | Callable[[Results], str]

NEVER = "never"

Work = TypeVar("Work", bound=Callable[[Results], Any])


class Figure(NamedTuple):
    """Something that can be asked for by name: a number, a date, a text or a `frames.Table`.

    `label` puts it in the summary. `none` is what None means for it, in words. A table with a
    `sheet` is in the results workbook under that title, wherever it has a meaning and any rows.
    """

    name: str
    value: Callable[[Results], Any]
    description: str
    needs: tuple[Needs, ...] = ()
    label: Label = ""
    none: str = ""
    sheet: str = ""

    @property
    def help(self) -> str:
        """The first paragraph of its `description`, on one line."""
        return " ".join(self.description.split("\n\n")[0].split())

    def of(self, results: Results) -> Any:
        """The figure's value. A part of the question that it needs and lacks is asked for."""
        results.need(**dict.fromkeys(self.needs, True))
        return self.value(results)

    def shown(self, results: Results, spell: Speller) -> Any:
        """The figure's value, with each setting in its text written as one face writes it."""

        def own(value: Any) -> Any:
            return value.spelled(spell) if isinstance(value, Message) else value

        value = self.of(results)
        if isinstance(value, Table):
            return Table({name: list(map(own, each)) for name, each in value.columns.items()})
        return own(value)

    def is_asked(self, results: Results) -> bool:
        """Whether the question has the parts that it needs."""
        given = dict(zip(("target", "deadline"), results.question, strict=True))
        return all(given[part] is not None for part in self.needs)


@dataclass
class Section:
    """A topic. Where it does not apply, it adds nothing to a page, the JSON or the summary.

    Its figures can always be asked for: one that has no meaning here raises an `InputError`.
    """

    applies: Callable[[Results], object] = lambda results: True
    figures: dict[str, Figure] = field(default_factory=dict)
    pages: dict[Page, Callable[[Results], list[Block]]] = field(default_factory=dict)
    documents: dict[Document, Callable[[Results], dict[str, Any]]] = field(default_factory=dict)
    warnings: list[Callable[[Results], Any]] = field(default_factory=list)

    def figure(
        self, name: str, *needs: Needs, label: Label = "", none: str = "", sheet: str = ""
    ) -> Callable[[Work], Work]:
        """Give a function's value under a name. Its docstring's first paragraph is its help."""

        def add(work: Work) -> Work:
            description = inspect.getdoc(work) or ""
            self.figures[name] = Figure(name, work, description, needs, label, none, sheet)
            return work

        return add

    def with_range(
        self, name: str, *needs: Needs, labels: Sequence[Label] = ("", "", ""), dates: bool = False
    ) -> Callable[[Work], Work]:
        """Give a function's (low, median, high) as the figures `name`, "name low" and "name high".

        The ends of `dates` are "name early" and "name late". The `labels` are in the figures'
        order, and the function's docstring describes the median.
        """
        ends, none = (("early", "late"), NEVER) if dates else (("low", "high"), "")

        def add(work: Work) -> Work:
            def figure(own: str, place: int, description: str, label: Label) -> None:
                self.figures[own] = Figure(
                    own, lambda results: work(results)[place], description, needs, label, none
                )

            figure(name, 1, inspect.getdoc(work) or "", labels[0])
            for end, place, label in zip(ends, (0, 2), labels[1:], strict=True):
                figure(f"{name} {end}", place, f"The {end} end of the range of `{name}`.", label)
            return work

        return add

    def shown_on(self, *pages: Page) -> Callable[[Work], Work]:
        """Put a function's blocks on these pages."""

        def add(work: Work) -> Work:
            self.pages.update(dict.fromkeys(pages, work))
            return work

        return add

    def json_of(self, *documents: Document) -> Callable[[Work], Work]:
        """Merge a function's keys into the JSON of these commands."""

        def add(work: Work) -> Work:
            self.documents.update(dict.fromkeys(documents, work))
            return work

        return add

    def warns(self, work: Work) -> Work:
        """Add a function's sentences to the warnings of every page and face."""
        self.warnings.append(work)
        return work
