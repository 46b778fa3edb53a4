"""The Python face: `ask`, its `Answer`, and what a model's own `summary` and `plot` give."""

from __future__ import annotations

import html
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from recruitxl import files
from recruitxl.answer import pages, sections
from recruitxl.answer.results import Results
from recruitxl.errors import InputError, Message, RecruitError, RecruitWarning, Use
from recruitxl.model.fitting import Model
from recruitxl.settings import Settings, file, of_command
from recruitxl.trial import When

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def as_keyword(use: Use) -> str:
    """A setting as Python takes it.

    >>> print(as_keyword(Use("census", "2026-06-30")), as_keyword(Use("more_centres")))
    census='2026-06-30' more_centres
    """
    return use.setting if use.value is None else f"{use.setting}={use.value!r}"


@contextmanager
def _in_python() -> Iterator[None]:
    try:
        yield
    except RecruitError as error:
        error.spell = as_keyword
        raise


class Answer:
    """All that recruitxl says of a trial under some settings. Make one with `ask`.

    `answer["safe date"]` gives one figure, text or table, and `keys` lists their names. A date of
    None is never. A table has `to_frame`. Each is worked out when it is first asked for.
    """

    def __init__(self, results: Results) -> None:
        self._results = results

    @property
    def method(self) -> str:
        """The method behind the figures: "drift", the outlook, unless another was named."""
        return self["method"]

    def keys(self) -> list[str]:
        """The names that can be asked for."""
        return list(sections.figures())

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def __getitem__(self, what: str) -> Any:
        with _in_python():
            return sections.figure(what).shown(self._results, as_keyword)

    def __repr__(self) -> str:
        """The text of `recruitxl forecast`, or of `recruitxl plan` where there are no data."""
        with _in_python():
            return pages.printed(self._results, as_keyword)

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"

    def __getstate__(self) -> dict[str, Any]:
        """The trial goes in place of the data, whose rows could name patients."""
        return {"_results": self._results.without_data()}

    def plot(self, ax: Any = None) -> Figure:
        """The fan chart, as a matplotlib figure. Give axes as `ax` to draw on those."""
        with _in_python():
            return pages.fan(self._results, ax)

    def write(self, path: files.PathLike, *, overwrite: bool = False) -> Path:
        """Write the committee's report (.docx or .html), or a workbook of results (.xlsx)."""
        with _in_python():
            inputs = self._results.settings.files
            target = files.check_output(
                path, overwrite=overwrite, inputs=inputs, suffixes=pages.SUFFIXES
            )
            pages.write(self._results, target, as_keyword)
        return target


def ask(
    data: Any = None, centres: Any = None, *, settings: files.PathLike | None = None, **given: Any
) -> Answer:
    """Ask about a trial's recruitment. Every figure follows the outlook, unless `method` is given.

    `data` is a patient log, a table of centres or counts by month: a file's name, a data frame, a
    dict of columns or a `Trial`. `centres` is a list of centres with their opening dates. The other
    arguments are the settings of docs/settings.md, such as `census`, `target` and `by`; they
    overrule those in the file `settings`. With no data, it answers for a plan.

    >>> sites = {"Site": ["A", "B"], "Opened": ["2026-01-01", "2026-03-01"], "Enrolled": [19, 7]}
    >>> answer = ask(sites, census="2026-06-30", target=60, by="2027-06-30")
    >>> answer["recruited"], round(answer["required rate"], 1), answer.method
    (26, 2.8, 'drift')
    """
    with _in_python():
        rows = of_command("ask")
        if not isinstance(settings, str | os.PathLike | None):
            raise InputError("settings must name a file. Give a dict's settings as **settings.")
        stored = None if settings is None else file.read(settings, rows)
        results = Results(Settings.of({"data": data, "centres": centres, **given}, over=stored))
        for warning in results.trial.warnings:
            warnings.warn(Message(warning).spelled(as_keyword), RecruitWarning, stacklevel=2)
    return Answer(results)


class _Text(str):
    """Text that a prompt or a notebook shows as it stands, without quotes."""

    def __repr__(self) -> str:
        return str(self)


def summary(model: Model, by: When | None, target: int | None, level: float | None) -> str:
    """`Model.summary`."""
    results = Results.of_model(model, by=by, target=target, level=level)
    return _Text(pages.text(results, "forecast", as_keyword))


def plot(
    model: Model, by: When | None, target: int | None, level: float | None, ax: Any = None
) -> Figure:
    """`Model.plot`."""
    results = Results.of_model(model, by=by, target=target, level=level)
    results.need_time_left()
    return pages.fan(results, ax)
