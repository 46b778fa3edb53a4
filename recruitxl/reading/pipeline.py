"""The steps from a source to a `Trial`."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from recruitxl.errors import InputError, Message, Use
from recruitxl.reading.audit import settle
from recruitxl.reading.audit.evidence import Reading
from recruitxl.reading.cells import dates, headings, values
from recruitxl.reading.findings import listing
from recruitxl.reading.formats.sheet import Book
from recruitxl.reading.guess import detect, selection, sheets
from recruitxl.reading.guess.detect import CENTRES, COUNTS, GRID, LIST, LOG, Found
from recruitxl.reading.options import ASKED_FOR, Options
from recruitxl.reading.records import assemble, census, centres
from recruitxl.reading.records.dated import Records
from recruitxl.reading.shapes import attributes, grid, per_centre, per_patient, per_period, template
from recruitxl.reading.shapes.side_files import groups
from recruitxl.reading.tables import filters, locate
from recruitxl.reading.tables.table import Table
from recruitxl.trial import Source, Trial
from recruitxl.trial.parts import Tally


def trial(
    source: Any, centre_source: Any, when: Any, options: Options, *, plan: bool = False
) -> Trial:
    """Read a source, with its list of centres and its census if there are any."""
    book = locate.open_book(source, options)
    filled = template.read(book, options, own_census=when is None)
    options = filled.options if filled else options
    lists = None
    if centre_source is not None:
        lists = locate.open_book(centre_source, options, "the list of centres")
    found = settle.trial(partial(_reading, book, filled, lists, when, plan), options)
    return found if options.groups is None else groups.with_table(found, options.groups, options)


def _reading(
    book: Book,
    filled: template.Filled | None,
    lists: Book | None,
    when: Any,
    plan: bool,
    options: Options,
) -> Reading:
    """One pass from sheets to a trial. A doubt may call for several, with other options."""
    about, named = Source(), None
    if filled:
        about, named, sheet, own_list, _, notes = filled
        main = sheets.recruitment(Book([sheet], sheet.name), options, wants_list=False)[0]
        listed = sheets.centre_list(Book([own_list], own_list.name), options) if own_list else None
        for note in notes:
            main.table.findings.note(note)
    else:
        main, listed = sheets.recruitment(book, options, wants_list=lists is None)
    if lists is not None:
        listed = sheets.centre_list(lists, options)
    table, schedule = main.table, listed.table if listed else None
    _check_named(table, schedule, options)
    main, whole = selection.selected(main, schedule)
    _check(main, listed, options)
    known = None if listed is None else _centre_list(listed.table, table)
    result, records, origin = _read(main, known, when, named, plan)
    if listed is not None and known is not None and result.history is not None:
        guessed = lists is None and options.sheet is None and not filled
        _compare_counts(listed.table, known, result, table if guessed else None)
    result = attributes.added(result, table, schedule, whole, records)
    _note_screening(table)
    if book.guessed_encoding and not all(map(str.isascii, result.names)):
        table.findings.note(
            f"The file is not UTF-8, and was read as {book.guessed_encoding}. If the centres' "
            "names look wrong, give " + Message(Use("encoding"), ".")
        )
    if len(book.titles) > 1 and options.sheet is None and not filled:
        table.findings.note(f"The recruitment was read from {table.sheet.name}.")
    about = replace(
        about,
        name=book.name,
        shape=records.shape if records else CENTRES,
        columns={**(schedule.used if schedule else {}), **table.used},
        census_from=origin,
        rule=_rule(table, records),
        rows=_tally(table, records, result),
        unused=_unused(table, schedule),
    )
    result = replace(result, source=about, warnings=tuple(table.findings.notes))
    return Reading(result, table, schedule, records, main.grand)


def _rule(table: Table, records: Records | None) -> str:
    """What was counted, in a phrase that can follow "counting"."""
    used, kind = table.used, "running totals" if table.options.cumulative else "numbers"
    if records is not None and records.shape == "patient log":
        when = next(used[role] for role in ("date", "week", "month") if role in used)
        rule = f'{"people" if "patient" in used else "rows"} with a date under "{when}"'
    elif "recruited" in used:
        rule = f'the {kind} under "{used["recruited"]}"'
    elif records is not None:
        rule = f"the {kind} for each {records.period}"
    else:
        return ""
    return f"{rule}, where {' and '.join(table.conditions)}" if table.conditions else rule


def _tally(table: Table, records: Records | None, trial: Trial) -> Tally:
    """What became of each row of the main table."""
    rows = np.ones(len(table), bool)
    if records is not None and trial.census is not None:
        rows = np.bincount(records.row, minlength=len(table)) > 0
        seen = records.first <= trial.census.toordinal()
        early = np.bincount(records.row[seen], minlength=len(table)) > 0
        table.set_aside(rows & ~early, "after the census")
        rows = early
    if records is None or records.shape != "patient log":
        kept = centres.of_rows(table, trial.names) >= 0
        table.set_aside(rows & ~kept, "a centre that has not opened and is not due to")
        rows &= kept
    return Tally(read=table.read, used=int(rows.sum()), left_out=dict(table.left_out))


def _unused(*tables: Table | None) -> tuple[str, ...]:
    found = (
        column.heading
        for table in tables
        if table is not None
        for column in table.unused()
        if any(map(values.text, column.distinct)) or column.heading in table.headings
        if column.index not in filters.columns_named(table)
    )
    return tuple(dict.fromkeys(found))


def _check_named(table: Table, listed: Table | None, options: Options) -> None:
    """Refuse a heading that the user gave and no table has."""
    tables = [table] if listed is None else [table, listed]
    for role, given in options.named.items():
        there = (
            each.find(given[0]) is not None if role in ASKED_FOR else each.rank(role) < 0
            for each in tables
        )
        if given and not any(there):
            found = (values.shown(text) for each in tables for text in each.headings if text)
            if not table.header.score:
                raise table.lacking(f'"{given[0]}"', role, given[0])
            raise InputError(
                table.about(f'no column is headed "{given[0]}". Give {listing(found, 40, "or")}.')
            )


def _check(main: Found, listed: Found | None, options: Options) -> None:
    """Refuse a table that lacks a column or has no rows."""
    table = main.table
    if main.shape is None:
        raise detect.shapeless(table)
    if not len(table) and not (listed and main.shape == LOG):
        raise InputError(table.about("there are no rows under the headings. Give the data."))
    scheduled = listed or any(map(table.has, ("opened", "planned", "exposure")))
    if main.shape == CENTRES and not scheduled:
        raise detect.shapeless(table)
    if main.shape == CENTRES and listed and not table.has("centre"):
        raise table.lacking("the centre", "centre", "Centre")
    if options.cumulative and main.shape not in (COUNTS, GRID):
        raise InputError(table.about(f"this is a {main.shape}. Leave out "), Use("cumulative"), ".")


def _centre_list(table: Table, main: Table) -> centres.Centres:
    main.findings.take(table.findings)
    table.findings = main.findings
    if not table.has("centre"):
        raise table.lacking("the centre", "centre", "Centre")
    if (
        not table.has("opened")
        and table.rank("date") == headings.VAGUE
        and not table.has("planned")
    ):
        table.roles["opened"] = table.roles["date"]
        table.findings.note(table.about("its one date was taken as each centre's opening."))
    if not table.has("opened") and not table.has("planned"):
        raise table.lacking("each centre's opening date", "opened", "Opened")
    if not len(table):
        raise InputError(table.about("no centres are listed under the headings. List them."))
    _agree_on_ids(table, main)
    return centres.read(table)


def _agree_on_ids(listed: Table, main: Table) -> None:
    """Where a list has both ids and names, use whichever the other table has."""
    if len(listed.roles["centre"]) > 1 and main.has("centre"):
        used = main.column(main.best("centre")[0]).distinct[:500]
        wanted = {values.key(values.text(cell)) for cell in used}

        def shared(candidate: tuple[int, int]) -> tuple[int, int]:
            cells = listed.column(candidate[1]).distinct
            return len(wanted & {values.key(values.text(cell)) for cell in cells}), -candidate[0]

        listed.roles["centre"] = [max(listed.roles["centre"], key=shared)]


def _read(
    main: Found, listed: centres.Centres | None, when: Any, named: int | None, plan: bool
) -> tuple[Trial, Records | None, str]:
    """The trial, its records unless it is a centre table, and where its census came from."""
    table, given = main.table, None
    if (cell := values.plain(when)) is not None:
        plain_time = isinstance(cell, int | float) and abs(cell) < dates.FIRST_SERIAL
        if plain_time and main.shape == CENTRES and listed is None:
            return per_centre.read_undated(table, float(cell)), None, "given"
    if when is not None:
        given = census.one_day(when, "The census", table.options.date_order, table.sheet.date1904)
    if main.shape in (CENTRES, LIST):
        result, found = per_centre.read(table, main.grand, listed, given, named, plan=plan)
        return result, None, found.origin if found else "not given"
    if plan:
        raise InputError(
            table.about("this holds patients, not a list of planned centres. Give it as the trial.")
        )
    if main.shape == LOG:
        records = per_patient.read(table)
    else:
        records = (grid if main.shape == GRID else per_period).read(table, main.grand)
    own = records.centres
    said = census.known(table, given, named)
    records = assemble.checked(records, listed, said.stated if said else None)
    found = census.of_records(replace(records, centres=own), said)
    return assemble.from_records(records, found, listed is not None), records, found.origin


def _is_vague(table: Table) -> bool:
    """Whether nothing in a table, and no option, says what it is that it dates or counts."""
    rank = min(map(table.rank, ("date", "recruited", "is event")))
    return rank >= headings.VAGUE and rank != headings.CONSENTED and "outcome" not in table.used


def _note_screening(table: Table) -> None:
    """Where no heading says that these are recruits, a word about screening is a warning sign."""
    if not _is_vague(table):
        return
    cells = (cell for row in (*table.asides, table.headings) for cell in row)
    said = " ".join([table.sheet.name, *map(values.text, cells)]).lower()
    if "screen" in said and not re.search("randomi|enrol|recruit", said):
        table.findings.note(
            table.about(
                "screening is mentioned, and no heading says who was randomised. Check that only "
                "randomised patients were counted."
            )
        )


def _compare_counts(
    table: Table, listed: centres.Centres, result: Trial, guess: Table | None
) -> None:
    """Say so if the list of centres has counts of its own that the patients do not bear out.

    `guess` is the table of patients, if it was we who chose its sheet.
    """
    if not table.has("recruited", headings.VAGUE):
        return
    column = table.column(table.best("recruited")[0])
    stated = column.each(lambda cell: values.number(cell, "."), float)[listed.row]
    now = dict(zip(result.names, result.recruited.tolist(), strict=True))
    ever = result.recruited.copy()
    if result.later is not None:
        np.add.at(ever, result.later.centre, result.later.count)
    in_all = dict(zip(result.names, ever.tolist(), strict=True))
    differing = [
        name
        for name, count in zip(listed.names, stated, strict=True)
        if count >= 0 and count not in (now.get(name, 0), in_all.get(name, 0))
    ]
    mostly = 2 * len(differing) > (stated > 0).sum()
    if guess is not None and mostly and (_is_vague(guess) or ever.sum() < np.nansum(stated)):
        # A sheet of withdrawals, adverse events or targets has centres and dates too.
        raise InputError(
            table.about(
                f'"{column.heading}" disagrees with {guess.sheet.name} for {listing(differing)}. '
                "Say which sheet holds the recruitment, with " + Message(Use("sheet"), ".")
            )
        )
    if differing:
        table.findings.note(
            table.about(
                f'"{column.heading}" disagrees with the dated records for {listing(differing)}, '
                "and was not used."
            )
        )
