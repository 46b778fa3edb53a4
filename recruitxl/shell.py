"""Text as a terminal needs it: commands that can be pasted, and names that are safe to print."""

from __future__ import annotations

import re
import shlex
import sys
from collections.abc import Iterable

WINDOWS = sys.platform == "win32"
# Control codes but the line feed; overrides of the direction of text; and what XML cannot hold.
_UNPRINTABLE = re.compile(
    r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def printable(text: str) -> str:
    r"""The text with each control character but the line feed written out as its escape.

    >>> print(printable("Łódź\x1b[2J"))
    Łódź\x1b[2J
    """
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def command(words: Iterable[str]) -> str:
    """A line that gives a program these words: for cmd on Windows, and for sh elsewhere."""
    return " ".join(map(quoted_if_needed, words))


def quoted_if_needed(word: str) -> str:
    """One word of a command, bare if the shell would leave it alone."""
    plain = r"[\w.:/\\=+-]+" if WINDOWS else r"[\w.:/=+,@%-]+"
    return word if re.fullmatch(plain, word, re.ASCII) else quoted(word)


def quoted(word: str) -> str:
    """One word of a command, in double quotes wherever those keep it as it is."""
    if not WINDOWS:
        return shlex.quote(word) if re.search(r'["$`\\]|!(?!=)', word) else f'"{word}"'
    # cmd expands %NAME% even within quotes, so such signs are escaped outside them.
    pieces = word.split("%") if word.count("%") > 1 else [word]
    # Backslashes are doubled only before a quote, and a doubled quote stands for one.
    doubled = (re.sub(r'(\\+)(?="|\Z)', r"\1\1", piece).replace('"', '""') for piece in pieces)
    return "^%".join(f'"{piece}"' if piece or not word else "" for piece in doubled)
