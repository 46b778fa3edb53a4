"""Calculate the templates and the functions in a real spreadsheet, and compare them with Python."""

from __future__ import annotations

import math
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from functools import partial
from pathlib import Path
from typing import Any, Protocol

from recruitxl.errors import RecruitError
from recruitxl.excel.doctor import cases
from recruitxl.excel.doctor.health import Finding
from recruitxl.excel.workbooks import templates
from recruitxl.excel.workbooks.calc import CellError

_SHOWN = 3
# After the time limit, the seconds that the program gets in which to close.
_GRACE = 15
_REENTER = (
    "Formulas show #NAME? when the file opens, and work once they are entered again. In each such "
    "workbook press Ctrl+H, and replace RECRUIT_ with RECRUIT_ within the workbook."
)


class Book(Protocol):
    """An open workbook, as `calc.Book` is."""

    @property
    def sheets(self) -> list[str]: ...
    def recalculate(self) -> None: ...
    def rows(self, place: str) -> list[list[Any]]: ...


class Program(Protocol):
    """A spreadsheet program of our own, for a `with` block."""

    def __enter__(self) -> Any: ...
    def __exit__(self, *_: object) -> None: ...
    def open(self, path: Path) -> AbstractContextManager[Book]: ...

    def version(self) -> str:
        """What it is, for the report."""

    def load_functions(self) -> Finding:
        """Make the worksheet functions available, if they are installed."""

    def reenter(self, book: Any) -> None:
        """Enter again every formula that calls one of the functions."""

    def abandon(self) -> None:
        """From another thread, end whatever it is waiting for."""


def run(program: Program, limit: float) -> dict[str, Finding]:
    """A finding for each check. It stops after `limit` seconds, with those that were done."""
    findings: dict[str, Finding] = {}

    def work() -> None:
        try:
            with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, program:
                for name, finding in _checks(program, Path(folder)):
                    findings[name] = finding
        except Exception as error:
            findings["Stopped"] = _failed(error)

    # A call to a program that shows a dialog never returns, so the calls have their own thread.
    worker = threading.Thread(target=work, daemon=True)
    worker.start()
    try:
        worker.join(limit)
    finally:
        late, done = worker.is_alive(), dict(findings)
        if late:
            program.abandon()
            worker.join(_GRACE)
    if late:
        text = f"The {limit:g} seconds ran out. To allow more, give --time-limit."
        done["Stopped"] = Finding("broken", text)
    return done


def _failed(error: Exception) -> Finding:
    kind = "" if isinstance(error, RecruitError) else f"{type(error).__name__}: "
    return Finding("broken", f"{kind}{error}")


def _checks(program: Program, folder: Path) -> Iterator[tuple[str, Finding]]:
    yield "Program", Finding("works", program.version())
    addin = program.load_functions()
    yield "Add-in", addin
    checks: dict[str, Callable[[], Finding]] = {}
    for name in sorted(templates.TITLES, key=lambda name: "functions" in name):
        if addin.state == "works" or "functions" not in name:
            checks[name] = partial(_template, program, folder, name)
    if addin.state == "works":
        checks["Functions"] = partial(_functions, program, folder, date1904=False)
        checks["With 1904 dates"] = partial(_functions, program, folder, date1904=True)
    for title, check in checks.items():
        try:
            yield title, check()
        except RecruitError:
            raise
        except Exception as error:
            # A workbook that will not open must not cost the evidence on the others.
            yield title, _failed(error)


def _template(program: Program, folder: Path, name: str) -> Finding:
    path = folder / f"{name}.xlsx"
    due = {place: [[value]] for place, value in cases.template(name, path).items()}
    return _calculated(program, path, due, "named answers", native=True)


def _functions(program: Program, folder: Path, *, date1904: bool) -> Finding:
    path = folder / f"functions_{int(date1904)}.xlsx"
    return _calculated(program, path, cases.functions(path, date1904), "functions", native=False)


def _calculated(
    program: Program, path: Path, due: dict[str, list[list[Any]]], what: str, *, native: bool
) -> Finding:
    with program.open(path) as book:
        faults = _faults(book, due, native)
        if faults and "functions" in path.stem:
            program.reenter(book)
            if not (faults := _faults(book, due, native)):
                return Finding("broken", f"{_REENTER} Then all {len(due)} {what} agree.")
    if faults:
        more = f"; and {len(faults) - _SHOWN} more" if len(faults) > _SHOWN else ""
        return Finding("broken", f"{'; '.join(faults[:_SHOWN])}{more}.")
    return Finding("works", f"All {len(due)} {what} agree with Python.")


def _faults(book: Book, due: dict[str, list[list[Any]]], native: bool) -> list[str]:
    """The first cell that differs at each place, and then any error on the front sheet."""
    book.recalculate()
    faults = []
    for place, rows in due.items():
        name = place.partition("!")[0]
        both = zip(book.rows(place), rows, strict=True)
        for cell, value in (pair for row, own in both for pair in zip(row, own, strict=True)):
            if not _agrees(cell, value, name if native else None):
                faults.append(f"{name} shows {_shown(cell)} where Python has {_shown(value)}")
                break
    front = book.sheets[0]
    errors = {c.shown for row in book.rows(f"{front}!") for c in row if isinstance(c, CellError)}
    return faults + [f"the sheet {front} shows {error}" for error in sorted(errors)]


def _agrees(cell: Any, value: Any, name: str | None) -> bool:
    """A function must give Python's very figures. A template's named formula may round its own."""
    if isinstance(value, str) or not isinstance(cell, int | float):
        return bool(cell == value)
    if name is None:
        return math.isclose(cell, value, rel_tol=1e-9, abs_tol=1e-12)
    if "Chance" in name:
        return abs(cell - value) <= 0.005
    return (
        abs(cell - value) <= 1
        if isinstance(value, int)
        else math.isclose(cell, value, rel_tol=1e-3)
    )


def _shown(cell: Any) -> str:
    if isinstance(cell, CellError):
        return cell.shown
    return f'"{cell}"' if isinstance(cell, str) else f"{cell:.10g}"
