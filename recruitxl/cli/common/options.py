"""A command's flags, made from the settings table, and the settings that they give."""

from __future__ import annotations

import argparse
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from recruitxl import files
from recruitxl.errors import InputError, Message, Use
from recruitxl.settings import Rows, Settings, file, kinds, of_command
from recruitxl.settings.declare import Setting

_EVERYDAY = "everyday options"


def add(
    parser: argparse.ArgumentParser,
    command: str,
    *,
    rows: Rows | None = None,
    data_flag: str | None = None,
    **helps: str,
) -> None:
    """Give a command a flag for each of its settings, or of `rows`, with `helps` of its own.

    The data are its FILE, unless a `data_flag` such as "--from" gives them.
    """
    rows = of_command(command) if rows is None else rows
    parser.set_defaults(rows=rows)
    groups = {_EVERYDAY: parser.add_argument_group(_EVERYDAY)}
    for name, setting in rows.items():
        title = _EVERYDAY if setting.everyday or len(rows) < 5 else setting.topic
        group = groups.get(title) or groups.setdefault(title, parser.add_argument_group(title))
        look = _look(replace(setting, help=helps.get(name, setting.help)))
        if name != "data":
            group.add_argument(f"--{name.replace('_', '-')}", dest=name, **look)
        elif data_flag:
            group.add_argument(data_flag, dest=name, **look)
        else:
            group.add_argument(name, nargs="?", metavar="FILE", help=look["help"])
    if "data" in rows:
        stored = "take settings from a file; what is typed overrules it"
        groups[_EVERYDAY].add_argument("--settings", metavar="FILE", help=stored)


def _look(setting: Setting) -> dict[str, Any]:
    kind, said = setting.kind, setting.help.replace("%", "%%")
    if kind.words == 0:
        action = argparse.BooleanOptionalAction if kind is kinds.YES_OR_NO else "store_true"
        return {"action": action, "default": None, "help": said}
    said += "" if setting.default is None else f" (default {setting.default})"
    return {
        "action": "append" if kind.repeated else "store",
        "nargs": kind.words,
        "metavar": kind.placeholder,
        "help": said + "; repeat as needed" * kind.repeated,
    }


def settings(args: argparse.Namespace) -> Settings:
    """What was typed, over what the settings file holds."""
    path = getattr(args, "settings", None)
    stored = None if path is None else file.read(path, args.rows)
    return Settings.of({name: getattr(args, name) for name in args.rows}, args.rows, over=stored)


def outputs(given: Settings, **suffixes: tuple[str, ...]) -> Mapping[str, Path]:
    """The files asked for among these settings, each checked as safe to write before slow work."""
    paths = {
        name: files.check_output(
            given[name], overwrite=bool(given.overwrite), inputs=given.files, suffixes=allowed
        )
        for name, allowed in suffixes.items()
        if name in given
    }
    if len({path.resolve() for path in paths.values()}) < len(paths):
        names = Message.joined(", ", map(Use, paths))
        raise InputError("Two of ", names, " name the same file. Give each its own.")
    return paths
