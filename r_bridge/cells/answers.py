"""Set the answers that a workbook has saved beside recruitxl's and R's."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import product
from typing import Any, NamedTuple

from r_bridge.cells import formulas, originals
from r_bridge.cells.formulas import Change
from r_bridge.cells.saved import Workbook
from r_bridge.checking.explain import Explanation
from r_bridge.checking.sides import ENDS
from r_bridge.checking.verdicts import AGREE, DIFFER, SUPERSEDED, Row, is_huge
from recruitxl import words
from recruitxl.analysis.progress.checkpoints import COLOURS
from recruitxl.answer import sections
from recruitxl.answer.results import Results
from recruitxl.errors import InputError
from recruitxl.model.fitting import METHOD, OUTLOOK
from recruitxl.model.forecasts import tails
from recruitxl.settings import Settings

# The defined names that R has no side for, with their answers and their text for None.
_ANSWERS = {
    "Recruited": ("recruited", ""),
    "Safe_Date": ("safe date", "never"),
    "Outlook_Extra_Centres": ("centres needed", "none is enough"),
    "Last_Visit": ("last visit", "never"),
    "Last_Visit_Early": ("last visit early", "never"),
    "Last_Visit_Late": ("last visit late", "never"),
    "Evaluable": ("evaluable", ""),
    "Evaluable_Low": ("evaluable low", ""),
    "Evaluable_High": ("evaluable high", ""),
    "To_Recruit": ("to recruit", ""),
    "Target_To_Date": ("target to date", ""),
    "Recent_Rate": ("recent rate", ""),
    "Required_Rate": ("required rate", ""),
}
_WHAT_IF = {"What_If_Chance": ("chance", ""), "What_If_Date": ("date", "never")}
_CHANGES = {
    "What_If_Centres": "add_centres",
    "What_If_Rate": "rate_factor",
    "What_If_Deadline": "by",
}
# A workbook's searches stop when they are this near, in probability.
_SEARCH = 1e-6
_MOST_NAMED = 12


class Cell(NamedTuple):
    """A named cell at its `place`, with what it has `saved`. `r` is None where R has no side."""

    name: str
    place: str
    saved: float | date | str
    ours: float | date | str
    r: float | date | str | None
    verdict: str


@dataclass(frozen=True)
class Checked:
    """A workbook's `cells`, the `changes` to its template's `formulas`, and the `faults` shown."""

    file: str
    version: int
    formulas: int
    cells: Sequence[Cell]
    changes: Sequence[Change]
    faults: Sequence[Explanation]
    not_checked: Sequence[str]


class _Expected(NamedTuple):
    """Our value, R's, and the ends of what a cell may hold. `steady` ones have never changed."""

    ours: Any
    r: Row | None
    least: Any
    most: Any
    steady: bool = False


def check(file: str, book: Workbook, results: Results, rows: Mapping[str, Row]) -> Checked:
    """Compare a workbook with the `results` of its own question, and with R's `rows` for that."""
    comparison, version = formulas.closest(book), originals.version_of(book)
    cells = []
    for name, expected in _expected(results, rows, book):
        if (place := comparison.place_of_name(name)) is not None:
            saved = book.sheets[place[0]].values.get(place[1], "")
            shown = _cell(name, formulas.address(*place), saved, expected, book, results)
            if any(change.place == shown.place for change in comparison.changes):
                shown = shown._replace(verdict=DIFFER)
            elif shown.verdict == DIFFER and not (comparison.current or expected.steady):
                shown = shown._replace(verdict=SUPERSEDED)
            cells.append(shown)
    # Blank on both sides is no figure.
    cells = [cell for cell in cells if (cell.saved, cell.ours) != ("", "")]
    not_checked = [
        f"In {file}: labels, formats and charts; and the saved values of the cells that are not "
        "listed, though their formulas were compared."
    ]
    if not comparison.current:
        superseded = [cell.name for cell in cells if cell.verdict == SUPERSEDED]
        corrected = (
            f", whose outlook has since been corrected: {words.listed(superseded)} differ from "
            "today's, and are not signed off. Its adjusted cells are still checked"
        )
        not_checked.append(
            f"{file} is from an earlier release{corrected if superseded else ''}. To upgrade it, "
            f"run `recruitxl template {originals.name_of(book)} --from FILE --out NEW.xlsx`."
        )
    faults = list(_changed(comparison.changes))
    # A program that cannot calculate saves nothing for a formula, or 0.
    if not any(cell.saved for cell in cells):
        cells, faults = [], [*faults, _no_answers(book)]
    elif not faults and (places := [cell.place for cell in cells if cell.verdict == DIFFER]):
        # A changed formula may spoil any figure, so only an unchanged workbook needs this reason.
        faults.append(_stale(places))
    return Checked(
        file, version, comparison.formulas, cells, comparison.changes, faults, not_checked
    )


def _expected(
    results: Results, rows: Mapping[str, Row], book: Workbook
) -> Iterator[tuple[str, _Expected]]:
    model, named = results.model, results.trial.source.method
    for name in ("alpha", "beta"):
        ours = getattr(model, name)
        # Past this α, the likelihood is too flat for any search to say where it peaks.
        huge = is_huge(model.alpha, model)
        least, most = (0.1 * min(ours, 1e3), math.inf) if huge else (0.999 * ours, 1.001 * ours)
        yield name.title(), _Expected(ours, rows[name], least, most, True)
    methods = {"Outlook_": named or OUTLOOK, "": named or METHOD, "w_shown_plugin_": "plugin"}
    for prefix, method in methods.items():
        for name, expected in _forecasts(results, method, rows):
            yield prefix + name, expected._replace(steady=method != OUTLOOK)
    yield from _others(results, _ANSWERS, book)
    typed = results.trial.source.own_cells
    if changes := {key: typed[name] for name, key in _CHANGES.items() if typed.get(name)}:
        with suppress(InputError):
            yield from _others(results.asking(**Settings.of(changes)), _WHAT_IF, book)
    if results.trial.source.checkpoints and None not in results.question:
        for pilot, colour in product(results.progress.checkpoints[:1], COLOURS):
            yield f"Checkpoint_{colour.title()}", _near(getattr(pilot, colour))


def _others(
    results: Results, names: Mapping[str, tuple[str, str]], book: Workbook
) -> Iterator[tuple[str, _Expected]]:
    """Those that this template has, and whose question has been filled in."""
    for name, (figure, none) in names.items():
        if book.area(name):
            with suppress(InputError):
                yield name, _near(sections.figure(figure).of(results), none)


def _near(value: Any, none: str = "", r: Row | None = None) -> _Expected:
    if not isinstance(value, float):
        value = none if value is None else value
        return _Expected(value, r, value, value)
    return _Expected(value, r, value - 10 * _SEARCH, value + 10 * _SEARCH)


def _forecasts(
    results: Results, method: str, rows: Mapping[str, Row]
) -> Iterator[tuple[str, _Expected]]:
    model, (target, by), blank = results.model.under(method), results.question, _near(None)
    passed = by is not None and results.forecast.horizon is None
    low, high = tails(results.forecast.level)
    for end, p in zip(ENDS, (low, 0.5, high), strict=True):
        total = wait = blank
        chances = (p, p - _SEARCH, p + _SEARCH)
        if by is not None and not passed:
            ours, least, most = model.total_by(by).quantiles(chances)
            total = _Expected(ours, rows[f"{method}_total_{end}"], least, most)
        if target is not None:
            day, first, last = (
                model.time_to(target).date_quantile(one) or "never" for one in chances
            )
            wait = _Expected(day, rows[f"{method}_days_{end}"], first, last)
        if not passed:
            yield f"Total_{end.title()}", total
        yield f"Date_{end.title()}", wait
    if not passed:
        row = rows.get(f"{method}_chance")
        yield "Chance", _near(row and row.ours, r=row)


def _cell(
    name: str, place: str, saved: Any, expected: _Expected, book: Workbook, results: Results
) -> Cell:
    ours, row, least, most, _ = expected
    dated = row is not None and "days" in row.quantity
    if isinstance(saved, float) and (dated or isinstance(ours, date)) and 0 < saved < 2.9e6:
        saved = (book.day_zero + timedelta(saved)).date()
    value = math.inf if saved in ("infinite", "too late") else saved
    try:
        agrees = value in (least, most) or least <= value <= most
    except TypeError:
        agrees = False
    theirs = row and ((results.trial.date_at(row.r) or "never") if dated else row.r)
    return Cell(
        name, place, saved, ours, theirs, AGREE if agrees and (not row or row.agrees) else DIFFER
    )


def _changed(changes: list[Change]) -> Iterator[Explanation]:
    if changes:
        named = [f"{place} ({what})" for place, what in changes[:_MOST_NAMED]]
        more = [f"{len(changes) - _MOST_NAMED:,} more"] * (len(changes) > _MOST_NAMED)
        yield Explanation(
            "changed",
            f"The workbook is not as its template has it: {words.listed([*named, *more])}. To "
            "move its data into a sound one, give it to `recruitxl template --from`.",
        )


def _no_answers(book: Workbook) -> Explanation:
    if status := book.value("Status"):
        text = f'The workbook shows no answers, and says: "{status}" Mend that, and save it.'
        return Explanation("no_answers", text)
    return Explanation(
        "unsaved",
        "The workbook has no saved values, so it cannot be signed. Open it in Excel or "
        "LibreOffice, choose Enable Editing if asked, save it, and check it again.",
    )


def _stale(places: list[str]) -> Explanation:
    return Explanation(
        "stale",
        f"The formulas are the template's, but its inputs do not give what is saved in "
        f"{words.listed(places)}. Most likely that is out of date: recalculate (Ctrl+Alt+F9 in "
        "Excel, Ctrl+Shift+F9 in LibreOffice), save, and check again. If it still differs, please "
        "report it.",
    )
