"""The look shared by plots and workbooks, and the one way that a figure is made and saved."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from recruitxl import files

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
BLUE = "#0072B2"
SKY = "#56B4E9"
ORANGE = "#E69F00"
VERMILION = "#D55E00"
GREEN = "#009E73"
INK = "#222222"
GREY = "#767676"
METHOD_COLOURS = {"plugin": GREY, "adjusted": BLUE, "bayes": GREEN, "drift": ORANGE}
PLOT_SUFFIXES = (".png", ".svg", ".pdf")


def new_figure(rows: int = 1, columns: int = 1) -> tuple[Figure, list[Axes]]:
    """A figure in the shape of a slide. It needs no screen and leaves pyplot's state alone."""
    from recruitxl.report.figure import Shown

    figure = Shown(figsize=(12, 6.75), layout="constrained")
    panels = list(figure.subplots(rows, columns, squeeze=False).flat)
    for axes in panels:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(axis="y", color="#E4E4E4")
        axes.set_axisbelow(True)
        axes.tick_params(labelsize=11)
    return figure, panels


def title(figure: Figure, text: str, letters: int = 98, size: int = 14) -> None:
    """A sentence over the whole figure, in lines of so many `letters`."""
    look: dict[str, Any] = {"fontsize": size, "fontweight": "bold", "color": INK}
    figure.suptitle(textwrap.fill(text, letters), x=0.01, ha="left", parse_math=False, **look)


def subtitle(axes: Axes, sentences: Iterable[str], letters: int = 135, size: int = 11) -> None:
    """Sentences over the axes, each from a new line of so many `letters`."""
    lines = (line for sentence in sentences for line in textwrap.wrap(sentence, letters))
    axes.set_title("\n".join(lines), loc="left", fontsize=size, color=INK)


def legend_below(figure: Figure) -> None:
    """One legend for the whole figure."""
    figure.legend(loc="outside lower center", ncols=4, frameon=False, fontsize=11)


def count_ticks(axis: Any, most: int = 10) -> None:
    """Round whole numbers along an axis, in at most so many steps."""
    from matplotlib import ticker

    axis.set_major_locator(ticker.MaxNLocator(most, integer=True, steps=[1, 2, 5, 10]))
    axis.set_major_formatter("{x:,.0f}")


def save(figure: Figure, path: files.PathLike) -> None:
    """Write the figure as PNG, SVG or PDF, by the end of its name."""
    with files.writing(path) as scratch:
        figure.savefig(scratch, dpi=150, format=Path(path).suffix[1:].lower())
