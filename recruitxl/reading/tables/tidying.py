"""Take out the rows that are not data: blanks, totals, footnotes and repeated headings."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from recruitxl.reading.cells import headings, values
from recruitxl.reading.cells.periods import is_period
from recruitxl.reading.tables.table import Column, Table
from recruitxl.trial import Floats, Ints

_TOTAL = (
    r"(?:grand |sub[ -]?|overall |study |trial )?totals?|sum|summe|(?:ins)?gesamt(?:ergebnis)?"
    r"|total[et]|totaal"
)
_ONLY_TOTAL = re.compile(
    rf"(?:{_TOTAL}|overall|all|(?:totals?[ ,(-]+)?all (?:sites|cent(?:re|er)s)\)?)"
    r"(?: ?\(.*\))?[ :*]*",
    re.I,
)
_WITH_TOTAL = re.compile(rf"\b(?:{_TOTAL})\b", re.I)
# A row of figures about the whole trial: each word is one of these, and one is of the first kind.
_FIGURE = (
    r"average|mean|median|cumulative|targets?|plan(?:ned)?|expected|projected|projection"
    r"|goal|budget|soll|ziel|objectif|objetivo|screen(?:ed|ing)?|consented"
    r"|fail(?:ure)?s|withdraw(?:n|als)|required|needed"
    r"|predicted|forecast|actual|remaining|difference|variance|shortfall|%|sites|cent(?:re|er)s"
)
_BESIDE = (
    r"total|running|overall|monthly|weekly|per|month|week|site|rate|of|to|vs|date|no|number|new|cum"
    r"|open(?:ed)?|active|activated|recruit\w*|enrol\w*|randomi\w*|accrual|patients|original|revised"
)
_REMARK = re.compile(
    r"[*†‡#]+ ?[^\W\d]|\[?\(?\d\)?\]? \w+ \w+ \w+|-{3}|={3}|.*\w: |\(?\d+ (rows?|records?)\b"
    r"|(notes?|source|generated|printed|exported|created|report|page|end of|confidential|data)\b",
    re.I,
)
_VALUED = ("opened", "planned", "closed", "exposure", "recruited", "date", "month", "week")


def _is_total(cell: Any) -> bool:
    return isinstance(cell, str) and _WITH_TOTAL.search(cell) is not None


def is_summary(cell: Any) -> bool:
    """Whether a label is that of figures for the whole trial, and not of a centre.

    >>> is_summary("Cumulative target"), is_summary("Sites open"), is_summary("Target Clinic")
    (True, True, False)
    """
    text = values.text(cell)
    telling = [w for w in re.findall(r"\w+|%", text) if not re.fullmatch(_BESIDE, w, re.I)]
    figures = telling and all(re.fullmatch(_FIGURE, word, re.I) for word in telling)
    return bool(figures or _ONLY_TOTAL.fullmatch(text))


def fill_merged(table: Table, centre: Column) -> Column:
    """Give a label that is merged down several rows to each of them."""
    codes = centre.codes.copy()
    for top, left, bottom, _ in table.sheet.merged:
        first, last = np.searchsorted(table.at, (top, bottom + 1))
        if left == centre.index and first < last and table.at[first] == top:
            codes[first:last] = codes[first]
    return Column(centre.index, centre.heading, centre.distinct, codes)


def _fill_down(table: Table, centre: Column) -> Column:
    """Give a centre to the rows below it, in a report that names each centre only once."""
    blank = centre.each(lambda cell: not values.text(cell))
    if blank.sum() < 2 or 3 * blank.sum() < len(table):
        return centre
    named = ~centre.each(lambda cell: _is_odd(values.text(cell), centre.heading))
    if np.bincount(centre.codes[named]).max(initial=0) != 1:
        return centre
    others = [table.column(i) for i in range(len(table.headings)) if i != centre.index]
    told, summed = np.zeros((2, len(table)), bool)
    for column in others:
        # A row of numbers alone may be a total that has no label.
        told |= column.each(lambda c: values.number(c, ".") is None and not values.is_missing(c))
        told |= column.each(is_period)
        summed |= column.each(_is_total)
    above = np.maximum.accumulate(np.where(blank, -1, np.arange(len(table))))
    filled = blank & told & ~summed & (above >= 0)
    if filled.sum() < max(2, named.sum() / 2):
        return centre
    table.findings.note(
        table.about(f'"{centre.heading}" names each centre once, and was filled down from there.')
    )
    codes = np.where(filled, centre.codes[above], centre.codes)
    return Column(centre.index, centre.heading, centre.distinct, codes)


def _is_remark(cells: list[Any], valued: list[int], apart: bool) -> bool:
    """Whether a row is a footnote. `apart` says that a gap or a total comes before it."""
    filled = [values.text(cell) for cell in cells if values.text(cell)]
    label = filled[0]
    if label.endswith(":") or re.fullmatch(r"(data )?(as (of|at)|census|cut-?off).*", label, re.I):
        return True
    held = [cells[index] for index in valued if index < len(cells)]
    if any(values.number(cell, ".") is not None or is_period(cell) for cell in held):
        return False
    if _REMARK.match(label):
        return True
    return len(filled) == 1 and len(label.split()) >= (2 if apart else 5)


def drop_asides(table: Table) -> None:
    """Leave out a side file's blank rows, ruled lines and footnotes, and refuse a shifted row."""
    rows = [[*filter(None, map(values.text, table.row(row)))] for row in range(len(table))]
    remarks = [len(cells) == 1 and _is_remark(cells, [0], apart=False) for cells in rows]
    blank = table.at[[not re.search(r"[^\W_]", "".join(cells)) for cells in rows]]
    table.drop(np.array(remarks, bool) & ~np.isin(table.at, blank), "remark")
    table.drop(np.isin(table.at, blank))
    refuse_long_rows(table)


def tidy(table: Table) -> None:
    """Leave only the rows of data, and keep the last row that totals them as `table.grand`."""
    valued = [index for role in _VALUED for index in table.best(role)] + table.periods
    dated = [index for role in ("opened", "date", "month", "week") for index in table.best(role)]
    suspect = np.ones(len(table), bool)
    centre = None
    if table.has("centre"):
        centre = _fill_down(table, fill_merged(table, table.first("centre")))
        table.replace(centre)
        # Looking at each distinct centre first spares a long log from a loop over its rows.
        suspect = centre.each(lambda cell: _is_odd(values.text(cell), centre.heading))
        for index in (*table.best("month"), *table.best("week")):
            suspect |= table.column(index).each(_is_total)
        suspect[:1] = suspect[-30:] = True
    unwanted = np.zeros(len(table), bool)
    totals, remarks, repeats, grand = [], [], [], None
    for row in np.flatnonzero(suspect).tolist():
        cells = table.row(row)
        texts = [values.text(cell) for cell in cells]
        label = values.text(centre[row]) if centre else ""
        has_date = any(is_period(cells[index]) for index in dated if index < len(cells))
        apart = row > 0 and bool(unwanted[row - 1] or table.at[row] > table.at[row - 1] + 1)
        again = _same(texts, table.headings) or (not row and _are_headings(table, texts, valued))
        if again or not any(text.strip("-=_ ") for text in texts):
            unwanted[row] = True
            repeats += [row] * again
        elif _is_total_row(table, cells, label, has_date):
            totals.append(row)
            first = label or next(filter(None, texts))
            whole = _ONLY_TOTAL.fullmatch(first) and not first.lower().startswith("sub")
            grand = cells if whole and not has_date else grand
        elif not (label and has_date and cells[0] is not None and not apart) and _is_remark(
            cells, valued, apart
        ):
            remarks.append(row)
            table.asides.append(cells)
    if centre:
        rest = np.setdiff1d(np.flatnonzero(~unwanted), totals + remarks, assume_unique=True)
        if grand is None and _ends_in_bare_total(table, centre, rest):
            totals, grand, rest = [*totals, int(rest[-1])], table.row(rest[-1]), rest[:-1]
        totals = sorted(totals + _group_totals(table, rest, dated, grand))
    for rows, noun in ((totals, "total"), (remarks, "remark")):
        if rows:
            verb, what = ("were", f"{noun}s") if len(rows) > 1 else ("was", f"a {noun}")
            table.findings.note(table.about(f"{table.places(rows)} {verb} left out as {what}."))
    places = table.at
    for rows, reason in ((totals, "total"), (remarks, "remark"), (repeats, "repeated headings")):
        if rows:
            table.drop(np.isin(table.at, places[rows]), reason)
    table.drop(np.isin(table.at, places[unwanted]))
    refuse_long_rows(table)
    table.grand = grand


def _is_total_row(table: Table, cells: list[Any], label: str, has_date: bool) -> bool:
    if not has_date:
        return is_summary(label) or (_labels(table, cells) if label else any(map(_is_total, cells)))
    # With a date, it may be a centre that is coded ALL or is called Total Care.
    if label.upper() in ("ALL", "SUM"):
        return table.has("recruited") and any(map(table.has, ("month", "week", "date")))
    if is_summary(label) or re.search(r"sub.?total|\btotals?\W*$", label, re.I):
        return True
    if _is_total(label):
        table.findings.note(f"{values.shown(label)} was read as a centre, and not as a total.")
    return False


def _counts(table: Table, indices: list[int], rows: Ints) -> Floats:
    """The numbers in these columns and rows, with 0 for anything else."""
    each = (table.column(i).each(lambda c: values.number(c, ".") or 0, float) for i in indices)
    return np.column_stack(list(each))[rows]


def _ends_in_bare_total(table: Table, centre: Column, rows: Ints) -> bool:
    """Whether the last row has no label and holds just the sums of the counts above it."""
    indices = [*table.best("recruited"), *table.periods]
    if len(rows) < 2 or not indices or values.text(centre[rows[-1]]):
        return False
    counts = _counts(table, indices, rows)
    return not any(map(is_period, table.row(rows[-1]))) and all(counts[-1] == counts[:-1].sum(0))


def _group_totals(table: Table, rows: Ints, dated: list[int], grand: list[Any] | None) -> list[int]:
    """The totals of a grid whose labels do not say so: a pivot table's countries, or "Razem".

    One row may equal the sum of its neighbours by chance. So every row must fall into a group, with
    the total always first or always last, and the totals must span enough patients and periods.
    """
    if len(table.periods) < 3:
        return _undated_totals(table, rows)
    counts = _counts(table, table.periods, rows)
    stated = [values.number(grand[i], ".") or 0 for i in table.periods if grand and i < len(grand)]
    if sum(stated) == counts.sum():
        return []
    rows, counts = rows[counts.any(1)], counts[counts.any(1)]
    for places in group_heads(counts):
        heads, totals = rows[places].tolist(), counts[places]
        sure = len(rows) > 2 * len(heads) and np.count_nonzero(totals) > 2 and totals.sum() > 8
        if sure and not any(is_period(table.column(i)[row]) for i in dated for row in heads):
            return list(heads)
    return []


def _undated_totals(table: Table, rows: Ints) -> list[int]:
    """In a centre table, the rows with no opening date, if they are just the totals of the rest."""
    if not table.has("opened") or not table.has("recruited") or table.has("patient"):
        return []
    counts = _counts(table, table.best("recruited")[:1], rows)
    rows, counts = rows[counts.any(1)], counts[counts.any(1)]
    undated = rows[table.first("opened").blank()[rows]].tolist()
    if 0 < 2 * len(undated) < len(rows) - 1:
        for places in group_heads(counts):
            if sorted(rows[places].tolist()) == undated:
                return list(undated)
    return []


def group_heads(counts: Floats) -> Iterator[list[int]]:
    """The rows that total a group, if all rows fall into groups with the total first, or last."""
    for step in (1, -1):
        heads, owed = [], np.zeros(counts.shape[1])
        for row in range(len(counts))[::step]:
            if not owed.any():
                heads.append(row)
            owed = owed - counts[row] if owed.any() else counts[row]
        if not owed.any():
            yield heads


def _is_odd(label: str, heading: str) -> bool:
    """Whether a centre's cell might belong to something other than a centre."""
    if label.isdigit():
        return False
    return bool(
        not label.strip("-=_ ")
        or label == heading
        or label.endswith(":")
        or _is_total(label)
        or is_summary(label)
        or _REMARK.match(label)
    )


def _labels(table: Table, cells: list[Any]) -> bool:
    """Whether "total" stands where the centre or the period should, and not in some comment."""
    places = (index for role in ("centre", "month", "week", "date") for index in table.best(role))
    return any(_is_total(cells[index]) for index in places if index < len(cells))


def _are_headings(table: Table, texts: list[str], valued: list[int]) -> bool:
    """Whether a row names the variables that the headings above it label, or the reverse."""
    if not any(texts) or any(values.number(t) or is_period(t) for t in texts):
        return False
    own = [i for i in (*valued, *table.best("centre"), *table.best("patient")) if i < len(texts)]
    return sum(headings.role(texts[index]) is not None for index in own) > 1


def _same(texts: list[str], others: list[str]) -> bool:
    return [*filter(None, texts)] == [*filter(None, others)]


def refuse_long_rows(table: Table) -> None:
    """In text, a cell beyond the headings means that a separator has shifted the row."""
    if not table.sheet.separator:
        return
    width = len(table.headings)
    long = table.widths > width
    for row in np.flatnonzero(long).tolist():
        long[row] = any(cell.strip() for cell in table.row(row)[width:])
    table.refuse(
        long,
        None,
        lambda row: (
            f"there are {table.widths[row]} cells under {width} headings. Put quotes round "
            f"any value that holds {table.sheet.separator!r}, or add the missing heading."
        ),
    )


def check_total(table: Table, index: int, found: float) -> bool:
    """Whether the table's own total row confirms a column's sum. Note it if it does not."""
    grand = table.grand
    stated = values.number(grand[index], ".") if grand and index < len(grand) else None
    if stated is None:
        return False
    if found not in (stated, values.number(grand and grand[index], ",")):
        table.findings.note(
            table.about(
                f'the total of "{table.column(index).heading}" is given as {stated:,.0f}, but its '
                f"rows add up to {found:,.0f}. The rows were used: check that none is "
                f"{'missing' if found < stated else 'a subtotal'}."
            )
        )
        return False
    return True
