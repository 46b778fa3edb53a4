"""The rows under a sheet's headings: their columns, what is left out, and their places."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable
from copy import copy
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from recruitxl.errors import Choice, InputError, Message, Use
from recruitxl.reading.cells import dates, headings, values
from recruitxl.reading.findings import Findings, Question, listing, sentence
from recruitxl.reading.formats.packed import Packed, factorise
from recruitxl.reading.formats.sheet import Sheet, column_letter
from recruitxl.reading.layout import ROLES
from recruitxl.reading.options import ASKED_FOR, Options
from recruitxl.reading.tables import locate
from recruitxl.trial import Ints


@dataclass(frozen=True, eq=False)
class Column:
    """One column, held as its distinct values so that each is parsed only once."""

    index: int
    heading: str
    distinct: list[Any]
    codes: Ints

    def __getitem__(self, row: int) -> Any:
        return self.distinct[self.codes[row]]

    def each(self, function: Callable[[Any], Any], dtype: Any = bool) -> NDArray[Any]:
        """The function's value for every row."""
        return self.spread(map(function, self.distinct), dtype)

    def spread(self, results: Iterable[Any], dtype: Any = bool) -> NDArray[Any]:
        """One result for each distinct value, as one for each row."""
        return np.fromiter(results, dtype, len(self.distinct))[self.codes]

    def blank(self) -> NDArray[np.bool_]:
        """Whether each row has no value."""
        return self.each(values.is_missing)

    def is_empty(self) -> bool:
        """Whether no row has a value."""
        return all(map(values.is_missing, self.distinct))

    def varies_within(self, group: Ints) -> bool:
        """Whether some rows that share a number in `group` have different cells here."""
        return len(np.unique(group * len(self.distinct) + self.codes)) > len(np.unique(group))

    def sample(self, size: int = 40) -> list[Any]:
        """The first few values, less blanks."""
        return [cell for cell in self.distinct[:size] if not values.is_missing(cell)]

    def commonest(self, most: int) -> list[Any]:
        """The values that the most rows have."""
        return [
            self.distinct[i] for i in np.argsort(-np.bincount(self.codes), kind="stable")[:most]
        ]

    def holds_dates(self) -> bool:
        """Whether the cells are mostly dates. Plain numbers may be ids, and are not taken."""
        sample = self.sample()
        dated = (dates.day(cell) and values.number(cell, ".") is None for cell in sample)
        return 2 * sum(map(bool, dated)) > len(sample)

    def where(self, keep: NDArray[np.bool_]) -> Column:
        """The rows marked in `keep`."""
        codes = self.codes[keep]
        used = np.bincount(codes, minlength=len(self.distinct)) > 0
        distinct = list(compress(self.distinct, used.tolist()))
        return Column(self.index, self.heading, distinct, (used.cumsum() - 1)[codes])


class Table:
    """A sheet's data rows. `at[i]` is the index in the sheet of `row(i)`."""

    def __init__(
        self, sheet: Sheet, found: locate.Header, options: Options, findings: Findings
    ) -> None:
        self.sheet, self.header, self.options, self.findings = sheet, found, options, findings
        self.headings = [values.text(cell) for cell in found.cells]
        self.at = np.arange(found.row + 1, len(sheet.rows))
        rows = sheet.rows
        widths = (
            rows.widths() if isinstance(rows, Packed) else np.fromiter(map(len, rows), np.int64)
        )
        self.widths = widths[self.at]
        self.labels = self._labels()
        # The headings that were used, by role; and the rows of titles and footnotes.
        self.used: dict[str, str] = {}
        self.asides = [row for row in sheet.rows[: found.row] if len(row)]
        # The order of day and month, once some column has shown it.
        self.date_order: str | None = None
        self._columns: dict[int, Column] = {}
        # The places of the columns that the sheet only implies, and of those that one adds up.
        self._implied: dict[str, int] = {}
        self.terms: list[int] = []
        # The rows that hold anything, and how many of them were left out for each reason.
        self.read = len(self.at)
        # What a row must be to count, each as a phrase such as '"Eligible" is Yes'.
        self.conditions: list[str] = []
        # The parts of the layout that are settled as the table is read. See `Layout`.
        self.shape: str | None = None
        self.rows: list[str] = []
        self.rule: list[str] = []
        # Whether the dates are those up to which each count was taken.
        self.as_of = False
        # The last row that totals the others.
        self.grand: list[Any] | None = None
        self.left_out: Counter[str] = Counter()
        self.drop(self.widths == 0)
        # Each role's columns, as rank and place, and those of a grid. `roles.headed` finds both.
        self.roles: dict[str, list[tuple[int, int]]] = {}
        self.periods: list[int] = []

    def _labels(self) -> list[str]:
        """What messages and options call each column. No two are the same."""
        own, full = self.headings, list(map(self.full_heading, range(len(self.headings))))
        times, full_times = Counter(map(values.key, own)), Counter(map(values.key, full))
        labels = []
        for i in range(max(len(own), self.widths.max(initial=0))):
            place = f"column {column_letter(i)}"
            if i >= len(own) or not own[i]:
                labels.append(place)
            elif times[values.key(own[i])] == 1:
                labels.append(own[i])
            else:
                told = full_times[values.key(full[i])] == 1
                labels.append(full[i] if told else f"{own[i]} ({place})")
        return labels

    def full_heading(self, index: int) -> str:
        """A column's heading, with the one above it if there are two rows."""
        above = values.text(self.header.above[index]) if index < len(self.header.above) else ""
        own = self.headings[index]
        return own if own.startswith(above) else f"{above} {own}"

    def find(self, name: str) -> int | None:
        """The place of the column that a user names, if need be without its punctuation."""
        for plain in (lambda text: values.key(values.text(text)), headings.squashed):
            found = [i for i, label in enumerate(self.labels) if plain(label) == plain(name)]
            if len(found) == 1:
                return found[0]
        return None

    def asked_for(self) -> list[int]:
        """The places of the columns that were named as a group, a cap or the screened."""
        names = (name for role in ASKED_FOR for name in self.options.named.get(role, ()))
        return [index for name in names if (index := self.find(name)) is not None]

    def __len__(self) -> int:
        return len(self.at)

    def row(self, row: int) -> list[Any]:
        """The cells of a data row."""
        return [values.plain(cell) for cell in self.sheet.rows[int(self.at[row])]]

    def _read(self, index: int, heading: str) -> Column:
        rows = self.sheet.rows
        if isinstance(rows, Packed):
            keep = np.zeros(len(rows), bool)
            keep[self.at] = True
            return Column(index, heading, *rows.column(index)).where(keep)
        own = map(rows.__getitem__, self.at.tolist())
        cells = [values.plain(row[index]) if len(row) > index else None for row in own]
        return Column(index, heading, *factorise(cells))

    def column(self, index: int) -> Column:
        """A column by its place."""
        if index not in self._columns:
            self._columns[index] = self._read(index, self.labels[index])
        return self._columns[index]

    def replace(self, column: Column) -> None:
        """Put a mended column in the place of the one that was read."""
        self._columns[column.index] = column

    def add(self, heading: str, cells: list[Any]) -> int | None:
        """The place of a new column, with a cell for each row; None if the heading is taken."""
        if values.key(heading) in map(values.key, self.labels):
            return None
        index = self._implied[heading] = len(self.labels)
        self.labels.append(heading)
        self.replace(Column(index, heading, *factorise(cells)))
        return index

    def implied(self, heading: str) -> Column | None:
        """A column that was added, if it was."""
        return self.column(self._implied[heading]) if heading in self._implied else None

    def drop(self, unwanted: NDArray[np.bool_], reason: str = "") -> None:
        """Leave out the marked rows. Only blank rows need no reason."""
        if unwanted.any():
            self.set_aside(unwanted, reason)
            keep = ~unwanted
            self.at, self.widths = self.at[keep], self.widths[keep]
            self._columns = {index: old.where(keep) for index, old in self._columns.items()}

    def set_aside(self, rows: NDArray[np.bool_], reason: str) -> None:
        """Count the marked rows as left out, while they stay in the table."""
        if not reason:
            self.read -= int(rows.sum())
        elif rows.any():
            self.left_out[reason] += int(rows.sum())

    def rank(self, role: str) -> int:
        """The rank of the best heading for a role; above every rank if there is none."""
        return min((rank for rank, _ in self.roles.get(role, ())), default=99)

    def has(self, role: str, below: int = headings.SCREENED) -> bool:
        """Whether some heading has this role, with a rank better than `below`."""
        return self.rank(role) < below

    def best(self, role: str) -> list[int]:
        """The places of the columns whose headings suit a role best."""
        return [index for rank, index in self.roles.get(role, ()) if rank == self.rank(role)]

    def first(self, role: str) -> Column:
        """The first of the columns that suit a role best."""
        return self.column(self.best(role)[0])

    def taken(self, role: str) -> Column | None:
        """The column that has played a role."""
        label = self.used.get(role)
        return self.column(self.labels.index(label)) if label in self.labels else None

    def names_patient(self, cell: Any) -> bool:
        """Whether a cell of another column holds what looks like a patient's id."""
        texts = {text := values.text(cell), *re.split(r"[ ,;:()]+", text)}
        forms = {values.form(text) for text in texts if text and values.number(text) is None}
        own = (self.column(index).distinct[:500] for _, index in self.roles.get("patient", ()))
        return any(not forms.isdisjoint(map(values.form, ids)) for ids in own)

    def pick(self, role: str) -> Column:
        """The one column for a role that the table has. Two that differ are a question."""
        best = [self.column(index) for index in self.best(role)]
        filled = [each for each in best if not each.is_empty()]
        if not filled and self.rank(role) >= 0 and role in ("recruited", "opened"):
            lesser = (
                self.column(i) for rank, i in sorted(self.roles[role]) if rank < headings.VAGUE
            )
            if choices := [using(role, each) for each in lesser if not each.is_empty()]:
                asked = self.about(f'"{best[0].heading}" is empty. Which column should be used?')
                raise Question(asked, [*choices, using(role, best[0])], of_total=True)
        # Beside each centre's own date or count, an export may repeat the whole trial's.
        own = [each for each in filled if len(each.distinct) > 1 and "site" in each.heading.lower()]
        alike = all(len(each.distinct) == 1 for each in filled if each not in own)
        first, *others = own if own and alike and role != "centre" else filled or best
        if not all(_agree(first, other, role) for other in others):
            names = listing(f'"{each.heading}"' for each in (first, *others))
            asked = self.about(f"{names} could each be the {role} column.")
            if role not in ROLES:
                raise InputError(f"{asked} Rename or remove all but one.")
            choices = [using(role, each) for each in (first, *others)]
            choices += adding([first, *others]) if role == "recruited" else []
            asked += " Which is it?"
            if role == "centre" and self.headings[first.index] == self.headings[others[0].index]:
                asked += " If two tables stand side by side, put one under the other."
            raise Question(asked, choices, moot=True, of_total=True)
        if self.rank(role) == headings.CONSENTED:
            self.findings.note(
                f'Consent ("{first.heading}") stands for recruitment, because no column gives '
                "randomisation or enrolment."
            )
        self.used[role] = first.heading
        return first

    def optional(self, role: str, below: int = headings.SCREENED) -> Column | None:
        """The column for a role, if there is one."""
        return self.pick(role) if self.has(role, below) else None

    def spare(self) -> list[Column]:
        """The columns with a heading that is neither a role nor a period."""
        taken = {index for found in self.roles.values() for _, index in found} | {*self.periods}
        taken |= {*self.asked_for(), *self.terms}
        return [self.column(i) for i, text in enumerate(self.headings) if text and i not in taken]

    def columns(self) -> list[Column]:
        """The sheet's own columns, as far as a little beyond the headings."""
        own = range(min(len(self.labels) - len(self._implied), len(self.headings) + 20))
        return [self.column(index) for index in own]

    def unused(self) -> list[Column]:
        """The columns that have played no part so far."""
        taken, used = {*self.periods, *self.asked_for(), *self.terms}, {*self.used.values()}
        return [c for c in self.columns() if c.index not in taken and c.heading not in used]

    def accepts(self, *names: str) -> bool:
        """Whether the user has said of each of these that it is right as it stands."""
        accepted = {values.key(values.text(text)) for text in self.options.accept}
        return all(values.key(name) in accepted for name in names)

    def heading_row(self, size: int) -> Table:
        """A stand-in with `size` rows that are all the row of headings, to read those as cells."""
        top = copy(self)
        top.at = np.full(size, self.header.row)
        return top

    def about(self, text: str) -> str:
        """A message about the whole table."""
        return self._opening(f"{self.sheet.name}: " + text if self.sheet.name else text)

    def lacking(self, what: str, role: str, usual: str) -> InputError:
        """The error for a column that is needed and was not found."""
        cells = [cell for cell in self.header.cells if cell is not None]
        found = f"The columns are {listing(map(values.shown, cells), most=40)}"
        found = found if cells else "No row of headings was recognised"
        return InputError(
            self.about(
                f'no column gives {what}. {found}. Head that column "{usual}", or name it with '
                + naming(role)
                + "."
            )
        )

    def place(self, row: int) -> str:
        """What a message calls one of the data rows."""
        return self.sheet.place(int(self.at[row]))

    def places(self, rows: Iterable[int]) -> str:
        """Several rows in a sentence, as "rows 3, 5 and 9"."""
        names = [self.place(row) for row in rows]
        noun = names[0].split()[0]
        numbers = listing(name.removeprefix(f"{noun} ") for name in names)
        return f"{noun}{'s' * (len(names) > 1)} {numbers}"

    def where(self, place: str, column: Column | None = None) -> str:
        """The start of a message, as "sites.csv, row 14, Activation date"."""
        parts = filter(None, (self.sheet.name, place, column.heading if column else ""))
        return self._opening(", ".join(parts))

    def _opening(self, text: str) -> str:
        """The text with a capital, unless it starts with a file's name."""
        return text if "." in self.sheet.name else sentence(text)

    def refuse(
        self, bad: NDArray[np.bool_], column: Column | None, why: Callable[[int], str]
    ) -> None:
        """Record a problem for each marked row."""
        self.findings.each(
            bad, self.at, lambda row: self.where(self.place(row), column) + ": " + why(row)
        )


def _agree(one: Column, other: Column, role: str) -> bool:
    """Whether two columns say the same. Ids do if they group the rows alike."""
    if role == "centre" and len(one.distinct) == len(other.distinct):
        pairs = np.unique(one.codes * len(one.distinct) + other.codes)
        return len(pairs) == len(one.distinct)
    return np.array_equal(other.each(values.text, object), one.each(values.text, object))


def using(role: str, column: Column, **more: Any) -> Choice:
    """The choice that gives a column a role."""
    return Choice(f'Use "{column.heading}"', {"columns": {role: column.heading}, **more})


def adding(parts: list[Column]) -> list[Choice]:
    """The choice that adds up counts, if they are headed like the arms or other parts of one."""
    words = [{*re.findall(r"[^\W\d]{3,}", part.heading.lower())} for part in parts]
    if not 1 < len(parts) < 7 or any(own & {"total", "overall", "cumulative"} for own in words):
        return []
    arms = any(own & {"control", "placebo", "intervention"} for own in words)
    one, other = (part.each(lambda c: values.number(c, ".") or 0, float) for part in parts[:2])
    if not (arms or set.intersection(*words)) or 4 * (one != other).sum() <= (one > 0).sum():
        return []
    return [summing(parts)]


def summing(parts: list[Column]) -> Choice:
    """The choice that counts the sum of some columns."""
    name = " + ".join(part.heading for part in parts)
    return Choice(f"Add up {name}", {"columns": {"recruited": name}})


def naming(role: str, heading: str = "HEADING") -> Message:
    """The option that gives a column its role."""
    return Message(Use("columns", {role: heading}))
