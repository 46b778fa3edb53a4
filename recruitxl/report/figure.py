"""A figure that can hold any name, and shows in a notebook. Importing this loads matplotlib."""

from __future__ import annotations

import io
import warnings
from typing import Any

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text

from recruitxl.errors import RecruitWarning
from recruitxl.shell import printable


class Shown(Figure):
    """A notebook draws a plain figure only once pyplot has been used, and we leave that alone."""

    def savefig(self, *args: Any, **options: Any) -> None:
        """Save it, with any installed font that its text needs. What no font has is one warning."""
        texts = self._printable_texts()
        families, missing = _fonts_for({letter for text in texts for letter in text.get_text()})
        for text in texts if families else ():
            text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *families])))
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
            super().savefig(*args, **options)
        if missing:
            warnings.warn(
                f"No font here has {''.join(sorted(missing)[:10])}, so the chart shows a box for "
                "each. Install a font for that script, or give those names in Latin letters.",
                RecruitWarning,
                stacklevel=1,
            )

    def _printable_texts(self) -> list[Text]:
        """All the figure's text, rid of control characters, which would break an SVG."""
        for axis in (axis for axes in self.axes for axis in (axes.xaxis, axes.yaxis)):
            # Each drawing writes the labels of ticks anew, so they are changed on their axis.
            labels = [label.get_text() for label in axis.get_ticklabels()]
            if (cleaned := list(map(printable, labels))) != labels:
                axis.set_ticklabels(cleaned)
        texts = self.findobj(Text)
        for text in texts:
            text.set_text(printable(text.get_text()))
        return texts

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png", dpi=80)
        return image.getvalue()


def _fonts_for(letters: set[str]) -> tuple[list[str], set[str]]:
    """The font families that add letters which the usual font lacks, and the letters left over."""

    def lacking(path: str, wanted: set[str]) -> set[str]:
        try:
            font = font_manager.get_font(path)
        except (OSError, RuntimeError):
            return wanted
        return {letter for letter in wanted if not font.get_char_index(ord(letter))}

    missing = lacking(font_manager.findfont(font_manager.FontProperties()), letters - {"\n"})
    families = []
    for font in sorted(font_manager.fontManager.ttflist, key=lambda font: font.name):
        # Last Resort has every letter, as a box.
        plain = (font.style, font.weight) == ("normal", 400) and "Last Resort" not in font.name
        if missing and plain and (left := lacking(font.fname, missing)) != missing:
            families.append(font.name)
            missing = left
    return families, missing
