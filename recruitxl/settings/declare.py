"""What a row of the settings table holds, and the commands that share rows."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Literal

from recruitxl.settings.kinds import Kind

# `rx.ask`, R's `recruit_ask` and the worksheet function `RECRUIT` take the settings marked "ask".
ANSWERS = ("ask", "forecast", "plan", "report")
FITS = (*ANSWERS, "crosscheck")
READS = (*FITS, "read", "check", "backtest", "simulate", "template")


@dataclass(frozen=True)
class Setting:
    """One thing that a user may say. Its `name` has underscores between its words.

    A settings file and a formula never write an "output" or run "code". An "input" is a table: in
    a settings file, its name is taken from that file's folder. One that is not `saved` is true of
    a single export, and is never written to a settings file. Giving a setting overrules any of its
    `rivals` in a settings file. An `everyday` setting leads a command's help.
    """

    name: str
    kind: Kind
    help: str
    role: Literal["value", "input", "output", "code"] = "value"
    default: Any = None
    commands: tuple[str, ...] = ()
    saved: bool = True
    rivals: tuple[str, ...] = ()
    everyday: bool = False
    topic: str = ""


def topic(title: str, commands: tuple[str, ...], *settings: Setting) -> tuple[Setting, ...]:
    """Settings that are listed together. They serve `commands`, unless they name their own."""
    return tuple(replace(one, topic=title, commands=one.commands or commands) for one in settings)
