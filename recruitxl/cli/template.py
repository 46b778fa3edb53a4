"""recruitxl template: write a workbook to fill in, with its example or with a trial's data."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from recruitxl import checks, words
from recruitxl.analysis.progress import targets
from recruitxl.answer.results import Results
from recruitxl.cli.common import inputs, options
from recruitxl.errors import InputError, Use
from recruitxl.excel.workbooks import templates
from recruitxl.excel.workbooks.kit import pages, phrases
from recruitxl.excel.workbooks.monitoring import contents, patients
from recruitxl.excel.workbooks.monitoring.contents import Contents
from recruitxl.reading.shapes.side_files.record import read_record
from recruitxl.settings import file

_ROWS = 1_000_000
# The settings that go into a cell as they are, each with its field of `Contents` and its check.
_CELLS: dict[str, tuple[str, Callable[[Any, str], Any]]] = {
    "name": ("trial_name", lambda name, _: name),
    "open_on": ("extra_from", checks.day),
    "pace": ("extra_pace", checks.positive),
    "follow_up": ("follow_up", checks.positive),
    "dropout": ("dropout", checks.probability),
    "evaluable": ("evaluable_target", checks.patients),
}


def configure(parser: argparse.ArgumentParser) -> None:
    """The template's name, where to write it, and what to fill it with."""
    parser.add_argument(
        "template",
        metavar="NAME",
        choices=templates.TITLES,
        help="monitoring (needs nothing installed), monitoring_functions (uses the RECRUIT_ "
        "functions) or planning (before the first patient)",
    )
    options.add(parser, "template", data_flag="--from", out="the file to write (default NAME.xlsx)")


def run(args: argparse.Namespace) -> int:
    """Write the template."""
    args.out = args.out or f"{args.template}.xlsx"
    settings = options.settings(args)
    given = [name for name in settings if name not in ("out", "overwrite")]
    if given and args.template == "planning":
        raise InputError("The template planning takes no data: type the assumptions into it.")
    if given and settings.data is None:
        remedy = " needs a trial to apply to. Add --from FILE, or leave it out."
        raise InputError(Use(given[0]), remedy)
    if not given:
        path = options.outputs(settings, out=(".xlsx",))["out"]
        pages.save(templates.build(args.template, None), path)
        print(f"Wrote {path}. It shows a simulated example until you enter your own trial.")
        return 0
    with inputs.asked(args, out=(".xlsx",)) as (results, paths):
        data = _contents(args, results)
        pages.save(templates.build(args.template, data), paths["out"])
    for note in data.notes:
        print(f"Warning: {note}", file=sys.stderr)
    step = "Open it" if data.deadline or data.target else "Enter a deadline or a target in it"
    print(f"Wrote {paths['out']}. {step} to see the forecast.")
    return 0


def _contents(args: argparse.Namespace, results: Results) -> Contents:
    settings, trial = results.settings, results.trial
    room = patients.MOST if args.template == "monitoring" else _ROWS
    data, stated = contents.of(trial, most_patients=room), trial.source
    if stated.settings and trial.after_census:
        # An upgrade keeps the patients after the census, of whom the new workbook warns in turn.
        last = trial.date_at(trial.known_until)
        whole = Results(results.given.changed(census=last, expect=None)).trial
        counts = contents.of(whole, most_patients=room)
        data = replace(data, patients=counts.patients, grid=counts.grid)
    target, by = results.question
    deadline = None if by is None else trial.date_at(trial.horizon(by))
    target = None if target is None else checks.patients(target, "The target")
    if results.targets:
        targets.final(results.targets, target)
    if (target or 0) > phrases.MOST_PATIENTS:
        raise InputError(f"The target is {target:,}. A template takes {phrases.MOST_PATIENTS:,}.")
    if by is not None and (deadline is None or deadline > phrases.LATEST):
        raise InputError(f"A template takes deadlines up to {phrases.LATEST}. Give an earlier one.")
    level = (stated.level or data.level) if settings.level is None else settings.level
    more = data.more_centres if stated.more_centres is None else stated.more_centres
    if settings.more_centres is not None:
        more = checks.centres(settings.more_centres, "--more-centres")
    lost = []
    if stated.method and args.template == "monitoring":
        lost.append(f"The method {stated.method} was not kept: this template has no choice.")
    pilots = targets.pairs(settings.get("checkpoint", stated.checkpoints), "checkpoint")
    if len(pilots) > 1:
        lost.append("The template has room for one checkpoint, so only the first was kept.")
    stored = file.names_in(args.settings) if args.settings else []
    if unused := [name.replace("_", "-") for name in stored if name not in args.rows]:
        lost.append(
            f"The template has none of these settings, so its figures may differ from the "
            f"program's: {words.listed(unused)}."
        )
    own = {name.lower(): value for name, value in stated.own_cells.items()}
    for name, (cell, checked) in _CELLS.items():
        value = settings.get(name)
        own[cell] = value and checked(value, name.replace("_", " ").capitalize())
    own["total_so_far"] = settings.expect or own.get("total_so_far")
    return replace(
        data,
        deadline=deadline,
        target=target,
        level=checks.probability(level, "The level"),
        method=stated.method,
        more_centres=more,
        targets=tuple(results.targets or ()),
        checkpoint=pilots[0] if pilots else None,
        reported=(*stated.reported, *(read_record(settings.record) if settings.record else ())),
        notes=(*trial.warnings, *data.notes, *lost),
        **own,
    )
