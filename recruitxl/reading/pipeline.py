"""The steps from a source to a `Trial`."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from recruitxl.errors import InputError, Message, Use
from recruitxl.reading.audit import account, settle
from recruitxl.reading.audit.evidence import Reading
from recruitxl.reading.cells import dates, headings, values
from recruitxl.reading.findings import listing
from recruitxl.reading.formats.sheet import Book
from recruitxl.reading.guess import offers, selection, sheets
from recruitxl.reading.layout import CENTRES, COUNTS, GRID, LIST, LOG, Layout
from recruitxl.reading.options import ASKED_FOR, Options
from recruitxl.reading.records import assemble, census, centres
from recruitxl.reading.records.dated import Records
from recruitxl.reading.shapes import attributes, grid, per_centre, per_patient, per_period, template
from recruitxl.reading.shapes.side_files import groups
from recruitxl.reading.tables import laid_out, locate
from recruitxl.reading.tables.table import Table, naming
from recruitxl.trial import Source, Trial


def trial(
    source: Any, centre_source: Any, when: Any, options: Options, *, plan: bool = False
) -> Trial:
    """Read a source, with its list of centres and its census if there are any."""
    book = locate.open_book(source, options)
    filled = template.read(book, options, own_census=when is None)
    options = replace(filled.options, layout=None) if filled else options
    if plan and options.layout and options.layout.shape not in (LIST, CENTRES):
        options = replace(options, layout=options.layout.listed)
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
        table = sheets.recruitment(Book([sheet], sheet.name), options, wants_list=False)[0]
        listed = sheets.centre_list(Book([own_list], own_list.name), options) if own_list else None
        for note in notes:
            table.findings.note(note)
    else:
        table, listed = sheets.recruitment(book, options, wants_list=lists is None)
    if lists is not None:
        listed = sheets.centre_list(lists, options)
    _check_named(table, listed, options)
    whole = selection.select(table, listed)
    _check(table, listed, options)
    known = None if listed is None else _centre_list(listed, table)
    try:
        result, records, origin = _read(table, known, when, named, plan)
    except per_centre.NoCountError:
        raise offers.lacking(table) from None
    if listed is not None and known is not None and result.history is not None:
        guessed = lists is None and options.sheet is None and not filled
        _compare_counts(listed, known, result, table if guessed else None)
    result = attributes.added(result, table, listed, whole, records)
    _note_screening(table)
    if book.guessed_encoding and not all(map(str.isascii, result.names)):
        table.findings.note(
            f"The file is not UTF-8, and was read as {book.guessed_encoding}. If the centres' "
            "names look wrong, give " + Message(Use("encoding"), ".")
        )
    if len(book.titles) > 1 and options.sheet is None and not filled:
        table.findings.note(f"The recruitment was read from {table.sheet.name}.")
    layout = _layout(table, book)
    if listed is not None:
        layout = replace(layout, listed=_layout(listed, lists or book))
    reading = Reading(result, table, listed, records)
    about = replace(
        about,
        name=book.name,
        shape=records.shape if records else CENTRES,
        columns={**({} if listed is None else listed.used), **table.used},
        census_from=origin,
        rule=account.rule(reading),
        rows=account.tally(reading),
        unused=account.unused(table, listed),
        splits=account.splits(reading),
        layout=() if filled else layout.texts(),
    )
    result = replace(result, source=about, warnings=tuple(table.findings.notes))
    return replace(reading, trial=result)


def _layout(table: Table, book: Book) -> Layout:
    return laid_out.of(table, sheets.title_of(book, table) if len(book.titles) > 1 else None)


def _check_named(table: Table, listed: Table | None, options: Options) -> None:
    """Refuse a heading that the user gave and no table has."""
    tables = [table] if listed is None else [table, listed]
    for role, given in options.named.items():
        for name in given if role not in ("patient", "screened") else ():
            own, rank = headings.role(name) or ("", 0)
            index = table.find(name) if own == "patient" and rank < 3 else None
            counts = role in ("recruited", "cap") and index is not None
            if index is not None and not (
                counts and any(map(values.number, table.column(index).distinct))
            ):
                text = f'"{name}" holds patients\' ids, which are never shown. Name another with '
                raise InputError(table.about(text), naming(role), ".")
        there = (
            each.find(given[0]) is not None if role in ASKED_FOR else each.rank(role) < 0
            for each in tables
        )
        if given and not any(there):
            found = (values.shown(text) for each in tables for text in each.headings if text)
            if not any(table.headings):
                raise table.lacking(f'"{given[0]}"', role, given[0])
            raise InputError(
                table.about(f'no column is headed "{given[0]}". Give {listing(found, 40, "or")}.')
            )


def _check(table: Table, listed: Table | None, options: Options) -> None:
    """Refuse a table that lacks a column or has no rows."""
    if table.shape is None:
        raise offers.lacking(table)
    if not len(table) and not (listed is not None and table.shape == LOG):
        raise InputError(table.about("there are no rows under the headings. Give the data."))
    scheduled = listed is not None or any(map(table.has, ("opened", "planned", "exposure")))
    if table.shape == CENTRES and not (scheduled and (listed is None or table.has("centre"))):
        raise offers.lacking(table)
    if table.shape == LOG:
        offers.refuse_empty_date(table)
    if options.cumulative and table.shape not in (COUNTS, GRID):
        raise InputError(
            table.about(f"this is a {table.shape}. Leave out "), Use("cumulative"), "."
        )


def _centre_list(table: Table, main: Table) -> centres.Centres:
    main.findings.take(table.findings)
    table.findings = main.findings
    table.shape = LIST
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
        used = main.first("centre").distinct[:500]
        wanted = {values.key(values.text(cell)) for cell in used}

        def shared(candidate: tuple[int, int]) -> tuple[int, int]:
            cells = listed.column(candidate[1]).distinct
            return len(wanted & {values.key(values.text(cell)) for cell in cells}), -candidate[0]

        listed.roles["centre"] = [max(listed.roles["centre"], key=shared)]


def _read(
    table: Table, listed: centres.Centres | None, when: Any, named: int | None, plan: bool
) -> tuple[Trial, Records | None, str]:
    """The trial, its records unless it is a centre table, and where its census came from."""
    given = None
    if (cell := values.plain(when)) is not None:
        plain_time = isinstance(cell, int | float) and abs(cell) < dates.FIRST_SERIAL
        if plain_time and table.shape == CENTRES and listed is None:
            return per_centre.read_undated(table, float(cell)), None, "given"
    if when is not None:
        given = census.one_day(when, "The census", table.options.date_order, table.sheet.date1904)
    if table.shape in (CENTRES, LIST):
        result, found = per_centre.read(table, listed, given, named, plan=plan)
        return result, None, found.origin if found else "not given"
    if plan:
        raise InputError(
            table.about("this holds patients, not a list of planned centres. Give it as the trial.")
        )
    if table.shape == LOG:
        records = per_patient.read(table)
    else:
        records = (grid if table.shape == GRID else per_period).read(table)
    own = records.centres
    said = census.known(table, given, named)
    records = assemble.checked(records, listed, said.stated if said else None)
    found = census.of_records(replace(records, centres=own), said)
    return assemble.from_records(records, found, listed is not None), records, found.origin


def _is_vague(table: Table) -> bool:
    """Whether nothing in a table, and no option, says what it is that it dates or counts."""
    rank = min(map(table.rank, ("date", "recruited", "is event")))
    return rank >= headings.VAGUE and rank != headings.CONSENTED and not table.rule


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
    column = table.first("recruited")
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
