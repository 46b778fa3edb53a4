"""A row among the centres that may be no centre: a total of others, or a plan."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from recruitxl.reading.audit.evidence import Reading, accepting
from recruitxl.reading.cells import values
from recruitxl.reading.findings import Question, listing
from recruitxl.reading.guess.vocabulary import spaced
from recruitxl.reading.tables import filters, tidying
from recruitxl.trial import Floats, Ints

_WHOLE = re.compile(r"\b(all|whole|entire|overall|combined|global|study|trial|summary|total)\b")
_REGION = re.compile(r"\b(region|country|all|overall|combined|sites|cent(re|er)s)\b")
_ENDING = re.compile(r"(.+?)((?: - | ?[:,(_] ?)[^\W\d]+\)?)")


def doubts(reading: Reading) -> Iterator[Question]:
    """A question about rows that add up others, unless the table's own total bears them out."""
    table, trial = reading.table, reading.trial
    if reading.is_log or _is_confirmed(reading):
        return
    yield from _pairs(reading)
    yield from _level(reading)
    # The centres that have patients, in the table's order.
    rows = np.flatnonzero((reading.centre >= 0) & (reading.patients > 0))
    rows = np.sort(rows[np.unique(reading.centre[rows], return_index=True)[1]])
    centre = reading.centre[rows]
    if len(centre) < 3:
        return
    counts = _by_period(reading)[centre]
    names = [trial.names[c] for c in centre]
    opened = trial.start[centre] if "opened" in table.used else np.zeros(len(centre))
    found = _total(counts, trial.start[centre], names) or _subtotals(counts, opened)
    found = found or _regions(counts, names) or _wholes(counts, names)
    names = [trial.names[centre[i]] for i in found]
    column = reading.table.taken("centre")
    if not found or (column and _are_like_the_rest(names, trial.names)):
        return
    if column is None:
        column = reading.table.taken("recruited")
        if column is None or found != [len(centre) - 1] or len(centre) < 5:
            return
        names = [values.text(column[rows[-1]])]
    if table.accepts(*names):
        return
    shown = listing(map(values.shown, names))
    where = table.where(table.places(rows[found]), column)
    if len(names) == 1:
        text = f"{where}: {shown} looks like the sum of the others. Is it a total or a centre?"
    else:
        text = f"{where}: {shown} each add up the rows beside them. Are they totals or centres?"
    leave = filters.keeping("Leave out as a total", column, names, equal=False)
    yield reading.doubt(text, [leave], accepting("Count as a centre", *names))


def _pairs(reading: Reading) -> Iterator[Question]:
    """Every centre is there twice, with two endings, as "Leeds - Soll" and "Leeds - Ist"."""
    names, column = reading.trial.names, reading.table.taken("centre")
    found = [match for name in names if (match := _ENDING.fullmatch(name))]
    stems, endings = ({*(match[i] for match in found)} for i in (1, 2))
    paired = len(endings) == 2 < len(stems) and len(found) == len(names) == 2 * len(stems)
    if column and paired and not reading.table.accepts(column.heading):
        one, other = (values.shown(ending.strip(" :,()_-")) for ending in sorted(endings))
        text = f'"{column.heading}" has each name twice, with {one} and {other}. Which rows count?'
        choices = [
            filters.keeping(f"Those with {shown}", column, [f"*{ending}"])
            for shown, ending in zip((one, other), sorted(endings), strict=True)
        ]
        apart = accepting("Each is a centre", column.heading)
        yield reading.doubt(reading.table.about(text), choices, apart)


def _level(reading: Reading) -> Iterator[Question]:
    """No centre recruits the same number in every period, as a target does."""
    counts, column = _by_period(reading), reading.table.taken("centre")
    level = (counts == counts[:, :1]).all(1) & (counts[:, 0] > 1)
    if column and counts.shape[1] > 5 and level.sum() == 1 and len(counts) > 2:
        name = reading.trial.names[level.argmax()]
        if not reading.table.accepts(name) and not _are_like_the_rest([name], reading.trial.names):
            text = f"{values.shown(name)} has the same count throughout. Is it a plan or a centre?"
            leave = filters.keeping("Leave out as a plan", column, [name], equal=False)
            as_read = accepting("Count as a centre", name)
            yield reading.doubt(reading.table.about(text), [leave], as_read)


def _is_confirmed(reading: Reading) -> bool:
    chosen, grand = reading.table.taken("recruited"), reading.table.grand or []
    indices = [chosen.index] if chosen else reading.table.periods
    stated = sum(values.number(grand[i], ".") or 0 for i in indices if i < len(grand))
    return bool(stated == reading.patients.sum())


def _by_period(reading: Reading) -> Floats:
    """The counts, with a row for each centre and a column for each period."""
    history, size = reading.trial.history, len(reading.trial)
    if history is None or size * len(np.unique(history.end)) > 10**7:
        return reading.trial.recruited[:, None].astype(float)
    ends, period = np.unique(history.end, return_inverse=True)
    counts = np.zeros((size, max(len(ends), 1)))
    counts[history.centre, period] = history.count
    return counts


def _total(counts: Floats, start: Floats, names: list[str]) -> list[int]:
    """The one row that equals all the others, if there are signs enough that this is not chance."""
    for row in np.flatnonzero((2 * counts == counts.sum(0)).all(1) & counts.any(1)).tolist():
        own, others = start[row], np.delete(start, row)
        first, last = row == 0, row == len(counts) - 1
        inside = others.min() < own < others.max()
        signs: tuple[Any, ...] = (
            min(len(others), 4),
            last * (1 if inside and own not in others else 2),
            # A summary shows the first or the last opening, or a date beyond them all.
            2 * (own in (others.min(), others.max()) and others.min() < others.max()),
            (first or last) and not inside,
            3 * (np.count_nonzero(counts[row]) > 2),
            3 * bool(_WHOLE.search(spaced(names[row]))),
        )
        if sum(signs) >= 5 and counts[row].sum() > 4:
            return [row]
    return []


def _subtotals(counts: Floats, opened: Floats) -> list[int]:
    """The rows that head or end groups, as countries do, if every row is in such a group."""
    order: Ints = np.arange(len(counts))
    whole = (3 * counts == counts.sum(0)).all(1)
    # With a grand total as well, everyone has been counted three times.
    for grand in ([], *([row] for row in (0, len(counts) - 1) if whole[row])):
        rest = np.delete(order, grand)
        for heads in tidying.group_heads(counts[rest]):
            many = len(heads) > 1 and len(rest) >= 2 * len(heads) + 2
            patients = counts[rest[heads]].sum() if many else 0
            # Small counts often add up by chance, so their dates must fit too.
            if patients > 24 or (patients > 9 and _dated_like_groups(heads, opened[rest])):
                return sorted([*rest[heads].tolist(), *grand])
    return []


def _dated_like_groups(heads: list[int], opened: Floats) -> bool:
    """A group opens with one of its centres or shortly before, unless all groups show one date."""
    ends = [*heads[1:], len(opened) if heads[0] == 0 else -1]
    groups = (
        (opened[head], opened[min(head, end) + 1 : max(head, end)])
        for head, end in zip(heads, ends, strict=True)
    )
    same = len({*opened[heads].tolist()}) == 1
    return same or all(day in own or 0 < own.min() - day <= 90 for day, own in groups if len(own))


def _regions(counts: Floats, names: list[str]) -> list[int]:
    """The rows that are named like a region, and add up two or more of those next to them."""
    return [
        row
        for row, name in enumerate(names)
        if _REGION.search(spaced(name))
        and any(
            (beside.cumsum(0)[1:] == counts[row]).all(1).any()
            for beside in (counts[:row][::-1], counts[row + 1 :])
        )
    ]


def _wholes(counts: Floats, names: list[str]) -> list[int]:
    """Rows for the whole trial that are no plain total: running, repeated or out of date."""
    totals = counts.sum(1)
    top = int(totals.argmax())
    same = np.flatnonzero((counts == counts[top]).all(1))
    rest = np.delete(counts, same, 0)
    running = counts.shape[1] > 2 and (rest.sum(0).cumsum() == counts[top]).all()
    repeated = len(same) > 1 and len(rest) > 3 and (rest.sum(0) == counts[top]).all()
    repeated = repeated and same.tolist() in ([0, 1], [len(counts) - 2, len(counts) - 1])
    stale = _WHOLE.search(spaced(names[top])) and abs(totals[top] - rest.sum()) < rest.sum() / 5
    return same.tolist() if len(rest) > 1 and (running or repeated or stale) else []


def _are_like_the_rest(names: list[str], every: tuple[str, ...]) -> bool:
    """Whether these are codes of the same form as other centres', such as S04 beside S01."""

    def forms(some: Iterable[str]) -> set[str]:
        return {re.sub(r"\d+", "9", name) if len(name) > 1 else "9" for name in some}

    special = any(re.fullmatch(r"\D*(0+|99+)", name) for name in names)
    coded = {form for form in forms({*every} - {*names}) if "9" in form}
    return forms(names) <= coded and not special
