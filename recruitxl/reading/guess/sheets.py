"""Choose the sheet that holds the recruitment, and the one that lists the centres."""

from __future__ import annotations

from dataclasses import replace

from recruitxl.errors import Choice, InputError
from recruitxl.reading.cells import headings, values
from recruitxl.reading.findings import Question, listing
from recruitxl.reading.formats.sheet import Book
from recruitxl.reading.guess import detect, offers, stacked
from recruitxl.reading.layout import CENTRES, COUNTS, GRID, LIST, LOG
from recruitxl.reading.options import Options
from recruitxl.reading.tables.table import Table, naming


def _named(book: Book, title: str, options: Options) -> Table:
    if not book.titles:
        raise InputError(
            f"{book.name or 'The table'} is not a workbook. Leave out the sheet's name."
        )
    if title == stacked.EVERY and title not in book.titles:
        return _stacked(book, options)
    keys = [values.key(each) for each in book.titles]
    if values.key(str(title)) not in keys:
        titles = listing(map(values.shown, book.titles), most=30, joint="or")
        raise InputError(f'{book.name} has no sheet "{title}". Give {titles}.')
    sheet = book.sheets[keys.index(values.key(str(title)))]
    found = detect.examine(sheet, options)
    if found is None:
        raise InputError(f"{sheet.name} is empty. Give the sheet that holds the data.")
    return found


def _laid_out(book: Book, title: str | None, options: Options) -> Table:
    """The table of a layout. The only sheet of a file may change its title from month to month."""
    if title is None and len(book.titles) > 1:
        title = options.layout.sheet or book.titles[0]
    return (
        _likeliest(book, _visible(book, options)) if title is None else _named(book, title, options)
    )


def _visible(book: Book, options: Options) -> list[Table]:
    found = [detect.examine(sheet, options) for sheet in book.sheets if not sheet.hidden]
    return [each for each in found if each is not None]


def _fitting(found: list[Table]) -> list[Table]:
    """The sheets of the shape that says most about the recruitment."""
    found = [each for each in found if len(each)]
    for kinds in ((LOG, COUNTS, GRID), (CENTRES,)):
        if fitting := [each for each in found if each.shape in kinds]:
            return fitting
    # With a sheet for each centre, none needs a column of centres.
    logs = [each for each in found if each.has("date") and not each.has("centre")]
    if stacked.are_alike(logs):
        return logs
    return [each for each in found if each.shape == LIST]


def _stacked(book: Book, options: Options) -> Table:
    parts = _fitting(_visible(book, replace(options, layout=None)))
    if len(parts) == 1:
        return _named(book, title_of(book, parts[0]), options)
    if not stacked.are_alike(parts):
        raise InputError(
            f"{book.name}: only sheets of recruitment with the same headings can be read as one. "
            "Name one sheet, or give them the same columns."
        )
    tables = {title_of(book, each): each for each in parts}
    found = detect.examine(stacked.sheet(book.name, tables), options)
    assert found is not None
    titles = listing((f'"{title}"' for title in tables), most=20)
    found.findings.note(f"The sheets {titles} were read as one.")
    return found


def _only(book: Book, found: list[Table], what: str, option: str) -> Table:
    if len(found) > 1:
        titles = [title_of(book, each) for each in found]
        named = listing((f'"{title}"' for title in titles), most=20)
        text = f"{book.name}: the sheets {named} could each hold {what}. Which is it?"
        choices = [Choice(f'Use "{title}"', {option: title}) for title in titles[:20]]
        if option == "sheet" and not stacked.are_alike(found):
            text += " If each holds a part, put them on one sheet."
        elif option == "sheet" and not stacked.overlap(found):
            choices.append(Choice("Use them all together", {option: stacked.EVERY}))
        raise Question(text, choices, of_total=option == "sheet")
    return found[0]


def title_of(book: Book, found: Table) -> str:
    """The title of a table's sheet, or the name for all the sheets together."""
    titles = dict(zip((sheet.name for sheet in book.sheets), book.titles, strict=False))
    return titles.get(found.sheet.name, stacked.EVERY)


def _likeliest(book: Book, found: list[Table]) -> Table:
    """The sheet that comes nearest to a table, so that the message can say what it lacks."""
    if not found:
        raise InputError(f"{book.name or 'The table'} is empty. Give the data with their headings.")
    return max(found, key=lambda each: each.header.score)


def _lists(found: list[Table]) -> list[Table]:
    lists = [each for each in found if each.shape in (LIST, CENTRES) and len(each)]
    return [e for e in lists if e.has("centre") and any(map(e.has, ("opened", "planned")))]


def recruitment(book: Book, options: Options, *, wants_list: bool) -> tuple[Table, Table | None]:
    """The table of recruitment; and the workbook's own list of centres, if that goes with it."""
    if options.layout:
        listed = options.layout.listed
        own = wants_list and (options.centres_sheet or (listed and listed.sheet))
        return _laid_out(book, options.sheet, options), centre_list(book, options) if own else None
    others = _visible(book, options) if options.sheet is None else None
    if others is None:
        main = _named(book, options.sheet or "", options)
    elif not (fitting := _fitting(others)):
        main = _likeliest(book, others)
    elif fitting[0].shape is None:
        columns = [choice for some in offers.centres(fitting[0]) for choice in some][:3]
        raise Question(
            f"{book.name}: no column gives the centre, and several sheets have the same headings. "
            f'Is each a centre? If not, add a column "Centre", or name it with '
            + naming("centre")
            + ".",
            [Choice("Each sheet is a centre", {"sheet": stacked.EVERY}), *columns],
            of_total=True,
        )
    else:
        main = _only(book, fitting, "the recruitment", "sheet")
    if not wants_list:
        return main, None
    if options.centres_sheet is not None:
        return main, _named(book, options.centres_sheet, options)
    if any(main.has(role, headings.VAGUE) for role in ("opened", "exposure")):
        return main, None
    others = _visible(book, options) if others is None else others
    lists = [each for each in _lists(others) if each.sheet.name != main.sheet.name]
    if not lists or main.shape in (None, LIST):
        return main, None
    listed = _only(book, lists, "the list of centres", "centres_sheet")
    main.findings.note(f'The centres were taken from the sheet "{title_of(book, listed)}".')
    return main, listed


def centre_list(book: Book, options: Options) -> Table:
    """The list of centres in a source that was given for that purpose."""
    options = replace(options, layout=options.layout and options.layout.listed)
    if options.layout:
        return _laid_out(book, options.centres_sheet, options)
    if options.centres_sheet is not None:
        return _named(book, options.centres_sheet, options)
    found = _visible(book, options)
    lists = _lists(found)
    if lists:
        return _only(book, lists, "the list of centres", "centres_sheet")
    return _likeliest(book, found)
