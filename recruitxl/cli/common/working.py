"""Show on a terminal that a command is still working, once it has been silent for three seconds."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO

PATIENCE, _TICK = 3.0, 0.25


class Line:
    """A line on the `terminal` that counts the seconds, and gives way to any other output."""

    def __init__(self, terminal: TextIO) -> None:
        self._terminal, self._lock = terminal, threading.RLock()
        self._began = self._spoke = time.monotonic()
        self._shown, self._mid_line = "", False

    def tick(self, now: float) -> None:
        """Bring it up to this time of `time.monotonic`, unless a prompt or a bar is there."""
        text = f"recruitxl: working, {now - self._began:.0f} s (Ctrl-C stops it)"
        with self._lock:
            if now - self._spoke >= PATIENCE and not self._mid_line and text != self._shown:
                self._show(f"\r{text}", text)

    def erase(self) -> None:
        """Take it off the terminal."""
        with self._lock:
            if self._shown:
                self._show(f"\r{' ' * len(self._shown)}\r", "")

    def give_way(self, stream: TextIO, text: str) -> int:
        """Write other text to the same terminal."""
        with self._lock:
            self.erase()
            if text:
                self._spoke, self._mid_line = time.monotonic(), text[-1] not in "\r\n"
            return stream.write(text)

    def _show(self, written: str, shown: str) -> None:
        self._shown = shown
        with suppress(OSError):
            print(written, end="", file=self._terminal, flush=True)


class _Shared:
    """A stream that writes to the terminal where the line is."""

    def __init__(self, stream: TextIO, line: Line) -> None:
        self._stream, self._line = stream, line

    def write(self, text: str) -> int:
        return self._line.give_way(self._stream, text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


@contextmanager
def shown() -> Iterator[None]:
    """Keep the line up to date on standard error, if that is a terminal that has none yet."""
    on_terminal = sys.stderr and sys.stdout and sys.stderr.isatty()
    if not on_terminal or isinstance(sys.stderr, _Shared):
        yield
        return
    line, done = Line(sys.stderr), threading.Event()

    def keep_ticking() -> None:
        while not done.wait(_TICK):
            line.tick(time.monotonic())

    # Output to a pipe is wrapped too, since a pager or `head` may pass it to the same terminal.
    out: Any = _Shared(sys.stdout, line)
    err: Any = _Shared(sys.stderr, line)
    ticker = threading.Thread(target=keep_ticking, daemon=True)
    ticker.start()
    try:
        with redirect_stdout(out), redirect_stderr(err):
            yield
    finally:
        done.set()
        ticker.join()
        line.erase()
