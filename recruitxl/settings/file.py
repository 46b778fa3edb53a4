"""A trial's settings in a TOML file, so that next month's command is short.

One file serves every command: each takes the settings that it has. It can write nothing and names
no script, so a colleague's file does neither.
"""

from __future__ import annotations

import os
import re
import tomllib
from dataclasses import replace
from pathlib import Path
from typing import Any

from recruitxl import files
from recruitxl.errors import InputError, Message, Use
from recruitxl.settings import TABLE, Rows, Settings, kinds, name_of, plain_name

# Earlier releases saved these pictures' names, so a file that has them must still open.
_PASSED_OVER = ("fan", "funnel", "group_plot")


def read(path: files.PathLike, rows: Rows) -> Settings:
    """Those of a file's settings that are among `rows`. A name that no command has is refused."""
    place, given, notes = f"{path}: ", [], []
    for key, value in tomllib.loads(_text(path)).items():
        if plain_name(key) in ("settings", "from"):
            raise InputError(f"{place}{key} cannot be a setting. Remove it.")
        name = name_of(key, TABLE, place)
        if name in _PASSED_OVER:
            unused = f"{place}{key} was passed over, since settings write nothing. Give "
            notes.append(Message(unused, Use(name), " to draw it."))
        elif TABLE[name].role in ("output", "code"):
            refused = f"{place}{key} cannot be a setting. Remove it, and give "
            raise InputError(refused, Use(name), ".")
        elif name in rows:
            if rows[name].kind.words == 0 and not isinstance(value, bool):
                raise InputError(f"{place}{key} is {value!r}. Give true or false, without quotes.")
            is_file = rows[name].role == "input"
            given.append((name, _located(value, Path(path).parent) if is_file else value))
    return replace(Settings.of(given, rows, place=place), notes=tuple(notes))


def names_in(path: files.PathLike) -> list[str]:
    """The settings that a file holds."""
    return [name_of(key, TABLE, f"{path}: ") for key in tomllib.loads(_text(path))]


def _located(value: Any, folder: Path) -> Any:
    if isinstance(value, list):
        return [_located(each, folder) for each in value]
    if not isinstance(value, str):
        return value
    return kinds.NONE if Path(value).name == kinds.NONE else str(folder / value)


def _text(path: files.PathLike) -> str:
    """The file as valid TOML, in which a Windows path means what it says."""
    try:
        text = Path(path).read_text(encoding="utf-8-sig")
        text = re.sub(r"""(?m)^\s*["']?([\w -]+?)["']?\s*=\s*(\[[^\]]*\]|.*)""", _with_paths, text)
        tomllib.loads(text)
    except OSError as error:
        raise InputError(f"Cannot read the settings {path}: {error.strerror}.") from None
    except ValueError as error:
        raise InputError(
            f"{path} is not a settings file: {error}. Write lines like target = 650 or "
            'where = ["Eligible=Yes"], in UTF-8. Put text that has a backslash in single quotes.'
        ) from None
    return text


def _with_paths(line: re.Match[str]) -> str:
    r"""In the name of a file, a lone backslash divides folders: "new\trial.csv" has no tab."""
    setting = TABLE.get(plain_name(line[1]))
    if setting is None or setting.role != "input":
        return line[0]

    def literal(quoted: re.Match[str]) -> str:
        lone = quoted[0][0] == '"' and "\\" in quoted[0].replace("\\\\", "")
        return quoted[0].replace("\\", "\\\\") if lone else quoted[0]

    return re.sub(r"""'[^'\n]*'|"[^"\n]*\"""", literal, line[0])


def check(path: files.PathLike) -> None:
    """Refuse to save over a file that holds something other than settings."""
    if Path(path).exists():
        _text(path)


def save(path: Path, settings: Settings, rows: Rows) -> None:
    """Write the settings among `rows`. The file's comments, and other commands' settings, stay."""
    import tomlkit

    heading = "# Options for recruitxl. Use them with --settings.\n"
    document = tomlkit.parse(_text(path) if path.exists() else heading)
    spellings = {name_of(key, TABLE, f"{path}: "): key for key in document}
    for name in _PASSED_OVER:
        document.pop(spellings.get(name, name), None)
    for name, setting in rows.items():
        if setting.role in ("output", "code") or not setting.saved:
            continue
        key, value = spellings.get(name, name.replace("_", "-")), settings.get(name)
        if value is None:
            document.pop(key, None)
        elif setting.kind is kinds.DATED_COUNTS:
            document[key] = [f"{day}={count}" for day, count in value]
        else:
            document[key] = _written(value, path.parent if setting.role == "input" else None)
    with files.writing(path) as scratch:
        scratch.write_text(tomlkit.dumps(document), encoding="utf-8")


def _written(value: Any, folder: Path | None) -> Any:
    if isinstance(value, tuple):
        return [_written(each, folder) for each in value]
    if folder is None or value == kinds.NONE:
        return value if isinstance(value, bool | int | float | dict) else str(value)
    try:
        return Path(os.path.relpath(Path(value).resolve(), folder.resolve())).as_posix()
    except ValueError:
        # On another drive.
        return Path(value).resolve().as_posix()
