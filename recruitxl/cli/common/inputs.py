"""Read a command's trial, putting the reader's questions to the user, and keep the settings."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from recruitxl import files, shell
from recruitxl.answer.results import Results
from recruitxl.cli.common import options
from recruitxl.errors import Choice, InputError, Message, QuestionError, Use
from recruitxl.reading.findings import listing
from recruitxl.settings import Settings, file

Work = Callable[[Results], object]


class Asked(NamedTuple):
    """A command's results, and the files that it is to write, by the settings that name them."""

    results: Results
    paths: Mapping[str, Path]


@contextmanager
def asked(
    args: argparse.Namespace, work: Work | None = None, /, **suffixes: tuple[str, ...]
) -> Iterator[Asked]:
    """Check the outputs, which may have these `suffixes`, and read the trial.

    `work` is done once the trial is read, and may ask questions as the reader does.
    If the block then succeeds and `--save-settings` was given, the settings are saved.
    """
    settings = options.settings(args)
    # Only a command that can describe a plan has a use without data.
    if settings.data is None and "planned_centres" not in args.rows:
        raise InputError("Give the FILE that holds the trial's data.")
    paths = options.outputs(settings, **suffixes)
    _destination(args, settings)
    results = _answered(args, settings, work)
    yield Asked(results, paths)
    kept = results.given
    for answer in results.trial.source.answers:
        kept = kept.answered(answer)
    save(args, kept.changed(layout=results.trial.source.layout or None))


def save(args: argparse.Namespace, settings: Settings) -> None:
    """Write the settings to the file that `--save-settings` names, if it was given."""
    if path := _destination(args, settings):
        file.save(path, settings, args.rows)
        advice = Message("Saved the settings. Next time, give ", Use("settings", str(path)))
        print(advice, file=sys.stderr)


def _destination(args: argparse.Namespace, settings: Settings) -> Path | None:
    """Where settings are to be saved. The file that was read may be brought up to date."""
    if (name := settings.save_settings) is None:
        return None
    same = bool(args.settings) and Path(name).exists() and Path(name).samefile(args.settings)
    path = files.check_output(name, overwrite=same or bool(settings.overwrite), suffixes=(".toml",))
    file.check(path)
    return path


def _answered(args: argparse.Namespace, settings: Settings, work: Work | None) -> Results:
    """Read, putting each question to whoever is at the terminal."""
    given: list[str] = []
    while True:
        results = Results(settings)
        try:
            _ = results.trial, work and work(results)
            break
        except QuestionError as error:
            if not (sys.stdin and sys.stdin.isatty() and sys.stderr.isatty()):
                raise
            choice = _prompt(error)
        settings = settings.answered(choice.options)
        given.append(choice.flags)
    if given:
        args.command_line = " ".join([args.command_line, *given])
    if given and not settings.save_settings:
        advice = f"Next time add {' '.join(given)}; or keep it with --save-settings trial.toml."
        print(f"{shell.printable(advice)}\n", file=sys.stderr)
    return results


def _prompt(error: QuestionError) -> Choice:
    print("\n".join(map(shell.printable, str(error).splitlines())), file=sys.stderr)
    numbers = {str(number): choice for number, choice in enumerate(error.choices, 1)}
    while True:
        offered = listing(numbers, most=len(numbers), joint="or")
        print(f"Type {offered}, or just Enter to stop: ", end="", file=sys.stderr, flush=True)
        typed = sys.stdin.readline().strip().rstrip(".")
        if not typed:
            raise InputError("The question was not answered, so nothing was read.")
        if typed in numbers:
            return numbers[typed]
