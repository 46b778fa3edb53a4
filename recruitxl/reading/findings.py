"""Collect what is wrong and what was assumed, so that the user hears it all at once."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from recruitxl.errors import Choice, InputError, Message, QuestionError

SHOWN = 20


class Problems(InputError):
    """Everything wrong with an input. `problems` holds the first twenty, a sentence or two each."""

    problems: tuple[str, ...] = ()


class Question(QuestionError, Problems):
    """A question as a stage puts it, before its choices have been tried.

    One that is `moot` if they all give the same trial is then never asked. One that is `of_total`
    is answered by the total that the user expects. If a reading was made before the question arose,
    `as_read` is the place of that choice.
    """

    def __init__(
        self,
        question: str,
        choices: Sequence[Choice] = (),
        *,
        moot: bool = False,
        of_total: bool = False,
        as_read: int = -1,
    ) -> None:
        super().__init__(question, choices)
        self.moot, self.of_total, self.as_read = moot, of_total, as_read


class Findings:
    """The problems that stop a reading, and the notes that go with a good one."""

    def __init__(self) -> None:
        self.notes: list[str] = []
        self._problems: list[tuple[int, str]] = []
        self._unshown = 0
        self._choices: list[Choice] = []

    def note(self, text: str) -> None:
        """Record something assumed or left out."""
        if text not in self.notes:
            self.notes.append(text)

    def problem(self, text: str, row: int = -1) -> None:
        """Record a problem. They are reported in the order of their rows."""
        self._problems.append((row, text))

    def each(
        self, bad: NDArray[np.bool_], rows: NDArray[Any], describe: Callable[[int], str]
    ) -> None:
        """Record a problem for each place marked `bad`, wording only those that can be shown."""
        places = np.flatnonzero(bad)
        for place in places[:SHOWN].tolist():
            self.problem(describe(place), int(rows[place]))
        self._unshown += max(len(places) - SHOWN, 0)

    def offer(self, choices: Iterable[Choice]) -> None:
        """Record ways round a problem. They make a question of the error."""
        self._choices += [choice for choice in choices if choice not in self._choices]

    def take(self, other: Findings) -> None:
        """Add what was found in another table."""
        self.notes += other.notes
        self._problems += other._problems
        self._unshown += other._unshown
        self.offer(other._choices)

    def stop_if_any(self) -> None:
        """Raise one error for all the problems so far."""
        if not self._problems:
            return
        texts = list(dict.fromkeys(text for _, text in sorted(self._problems, key=lambda p: p[0])))
        total = len(texts) + self._unshown
        lines = [f"{total:,} problems need mending:", *("- " + text for text in texts[:SHOWN])]
        if total > SHOWN:
            lines.append(f"... and {total - SHOWN:,} more.")
        text = texts[0] if total == 1 else Message.joined("\n", lines)
        error = (
            Question(text, self._choices[:9], of_total=True) if self._choices else Problems(text)
        )
        error.problems = tuple(texts[:SHOWN])
        raise error


def listing(items: Iterable[object], most: int = 8, joint: str = "and") -> str:
    """Items in a sentence, cut short where they are many.

    >>> listing("ABC"), listing(range(9), most=2)
    ('A, B and C', '0, 1 and 7 more')
    """
    texts = [str(item) for item in items]
    if len(texts) > most:
        texts[most:] = [f"{len(texts) - most:,} more"]
    return f"{', '.join(texts[:-1])} {joint} {texts[-1]}" if len(texts) > 1 else "".join(texts)


def centres(names: Sequence[str]) -> str:
    """ "centre A" or "centres A and B"."""
    return f"centre{'s' * (len(names) > 1)} {listing(names)}"


def sentence(text: str) -> str:
    """The text with a capital first letter."""
    first, *rest = Message(text).parts
    return Message(first[:1].upper() + first[1:] if isinstance(first, str) else first, *rest)
