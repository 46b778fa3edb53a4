"""The line that says that a slow command is still working."""

import io
import sys
import threading
import time

from recruitxl.cli.common import terminal, working


class Terminal(io.StringIO):
    def __init__(self):
        super().__init__()
        self.ticked = threading.Event()

    def isatty(self):
        return True

    def flush(self):
        if "working" in self.getvalue():
            self.ticked.set()

    def seen(self):
        """What is left on the screen, where a carriage return writes over its line."""
        lines = []
        for line in self.getvalue().split("\n"):
            lines.append("")
            for part in line.split("\r"):
                lines[-1] = part + lines[-1][len(part) :]
        return [line.rstrip() for line in lines]


def test_it_waits_three_seconds_and_leaves_a_prompt_alone():
    screen = Terminal()
    line, now = working.Line(screen), time.monotonic()
    line.tick(now + 2)
    assert screen.getvalue() == ""
    line.tick(now + 4)
    assert "working" in screen.seen()[0]
    line.give_way(screen, "Type 1 or 2: ")
    line.tick(time.monotonic() + 60)
    assert screen.seen() == ["Type 1 or 2:"]


def test_a_slow_command_shows_it_on_the_terminal_alone_and_leaves_no_trace(monkeypatch, capsys):
    screen = Terminal()
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(working, "PATIENCE", 0.0)

    def slow():
        assert screen.ticked.wait(60)
        print("{}")
        return 0

    assert terminal.run(slow) == 0
    assert (capsys.readouterr().out, screen.seen()) == ("{}\n", [""])


def test_nothing_is_shown_without_a_terminal(capsys):
    before = threading.active_count()
    assert terminal.run(threading.active_count) == before
    assert capsys.readouterr() == ("", "")
