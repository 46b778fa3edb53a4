"""Run a command so that whatever stops it gives one message at most, and an exit status."""

from __future__ import annotations

import errno
import io
import os
import sys
import warnings
from collections.abc import Callable
from typing import Any

from recruitxl import shell
from recruitxl.cli.common import working
from recruitxl.errors import RecruitError, RecruitWarning

REFUSED, INTERRUPTED, PIPE_CLOSED = 2, 130, 141


def run(command: Callable[[], int]) -> int:
    """The command's own exit status, or that of what stopped it."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows gives a file or a pipe a legacy code page, which cannot hold every name.
            legacy = shell.WINDOWS and "PYTHONIOENCODING" not in os.environ
            stream.reconfigure(encoding="utf-8" if legacy else None, errors="backslashreplace")
    show_warning = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        if issubclass(category, RecruitWarning):
            _say(str(message))
        else:
            show_warning(message, category, *place, **more)

    warnings.showwarning = show
    try:
        try:
            with working.shown():
                return command()
        finally:
            warnings.showwarning = show_warning
            _flush()
    except RecruitError as error:
        _say(str(error))
        return REFUSED
    except KeyboardInterrupt:
        return INTERRUPTED
    except OSError as error:
        # Windows reports a closed pipe as an invalid argument.
        closed = (errno.EPIPE, errno.EINVAL) if shell.WINDOWS else (errno.EPIPE,)
        if error.errno in closed and not error.filename:
            return PIPE_CLOSED
        failed = f"Cannot use {error.filename}" if error.filename else "Cannot write the output"
        _say(f"{failed}: {error.strerror or error}. Choose another name or place.")
        return REFUSED


def _flush() -> None:
    """Write what is waiting now, since a failure as Python exits cannot be caught."""
    try:
        if sys.stdout:
            sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise


def _say(text: str) -> None:
    print(f"recruitxl: {shell.printable(text)}", file=sys.stderr)
