"""A backtest, as text and as a plot."""

from __future__ import annotations

from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from recruitxl import words
from recruitxl.analysis.backtest import Backtest
from recruitxl.analysis.whole_trial import LINE, Guess
from recruitxl.model.fitting import METHOD, OUTLOOK
from recruitxl.report import layout, style
from recruitxl.report.forecast.text import NAMES
from recruitxl.trial import Trial

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_METHODS = {OUTLOOK: "Outlook", LINE: "Straight line", METHOD: "Steady rates (adjusted)"}
_QUESTIONS = {"total": "Total by a date", "date": "Date of a total", "finish": "The finish"}
# The plot's scale ends at this many times the outcome, each way.
_FARTHEST = 8


def text(past: Backtest, trial: Trial) -> str:
    """The record on the whole trial, and then every method's on the centres that it had seen."""
    seen = [["", "Covered", "Came in under", "Came in over", "Actual / forecast", "Score"]]
    for one in past.scores.values():
        figures = (f"{one.coverage:.0%}", str(one.below), str(one.above))
        seen.append([NAMES[one.method], *figures, f"{one.bias:.2f}", f"{one.score:.2f}"])
    return layout.page(
        layout.paragraph(verdict(past)),
        layout.table(rows(past)),
        layout.paragraph(legend(trial)),
        layout.bullets("Warnings", past.warnings),
        layout.bullets("What was read", layout.what_was_read(trial)),
        "For the statistician: the total of only those centres seen by each census",
        layout.table(seen),
        layout.paragraph(
            "The score adds an interval's width to a penalty for each miss, so lower is better."
        ),
    )


def verdict(past: Backtest) -> str:
    """How the outlook and the straight line did on the whole trial, in two sentences."""
    return (
        f"On this trial's own past, the outlook's {words.level(past.level)} range held "
        f"{held(past, OUTLOOK)}. That of a straight line held {held(past, LINE)}."
    )


def held(past: Backtest, method: str) -> str:
    """How many of a method's ranges held, as "13 of 15 totals and 12 of 15 dates"."""
    own = [one for one in past.whole_trial if one.method == method]
    return words.listed(
        [
            f"{round(one.coverage * one.forecasts)} of "
            + words.count(one.forecasts, one.question.replace("finish", "finishing date"))
            for one in own
        ]
    )


def _asked(past: Backtest) -> list[str]:
    """The questions that were scored."""
    return list(dict.fromkeys(one.question for one in past.whole_trial))


def rows(past: Backtest) -> list[list[str]]:
    """The table of the whole trial."""
    table = [["", "Range held", "Typical miss", "Actual / forecast"]]
    for question in _asked(past):
        table.append([_QUESTIONS[question], "", "", ""])
        table += [
            [
                f"  {_METHODS[one.method]}",
                f"{one.coverage:.0%}",
                f"{one.miss:.0%}" if one.miss < 10 else "over 1,000%",
                f"{one.bias:.2f}",
            ]
            for one in past.whole_trial
            if one.question == question
        ]
    return table


def legend(trial: Trial) -> str:
    """How to read `rows`."""
    openings = ", and today's list of opening dates" if trial.listed else ""
    return (
        "Each forecast is of the whole trial, from the patients in by an earlier "
        f"census{openings}. The straight line carries on at the average rate so far, and its "
        "range allows for chance alone. The miss and actual / forecast are of the patients or days "
        "still to come. The forecasts overlap in time, so they are not independent tests."
    )


def draw(past: Backtest) -> Figure:
    """The ranges of the outlook and of the straight line, as shares of what really happened."""
    questions = _asked(past)
    figure, panels = style.new_figure(len(questions), 2)
    for axes, (question, method) in zip(panels, product(questions, (OUTLOOK, LINE)), strict=True):
        shown = [one for one in past.whole_forecasts if one[:2] == (question, method)]
        _draw_guesses(axes, shown, style.BLUE if method == OUTLOOK else style.GREY)
        title = f"{_QUESTIONS[question]}: {_METHODS[method].lower()}"
        held = f"held {sum(one.held for one in shown)} of {len(shown)}"
        axes.set_title(f"{title}, {held}", loc="left", fontsize=12)
        if method == OUTLOOK:
            unit = "Further patients" if question == "total" else "Days to wait"
            axes.set_ylabel(f"{unit},\nforecast ÷ actual")
    figure.supxlabel("The census, with its near, middle and far forecasts", fontsize=11)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="upper right", frameon=False, ncols=2)
    title = f"Past {words.level(past.level)} ranges for the whole trial, beside what happened"
    style.title(figure, title)
    return figure


def _draw_guesses(axes: Axes, shown: list[Guess], colour: str) -> None:
    values = np.maximum(np.reshape([one[4:] for one in shown], (-1, 4)), 0.5)
    low, median, high = np.clip(values[:, :3] / values[:, 3:], 1 / _FARTHEST, _FARTHEST).T
    censuses = list(dict.fromkeys(one.census for one in shown))
    group = np.array([censuses.index(one.census) for one in shown])
    x, held = np.arange(len(shown)) + group, np.array([one.held for one in shown], bool)
    axes.axhline(1, color=style.INK, lw=1)
    axes.vlines(x, low, high, color=colour, lw=7, alpha=0.6)
    axes.plot(x[held], median[held], "o", color=style.INK, ms=4, label="Median; held")
    axes.plot(x[~held], median[~held], "x", color=style.VERMILION, label="Median; missed")
    axes.set_yscale("log", base=2)
    axes.set_ylim(0.9 / _FARTHEST, _FARTHEST / 0.9)
    axes.set_yticks(2.0 ** np.arange(-3, 4), ["⅛", "¼", "½", "1", "2", "4", "8"])
    middles = [x[group == place].mean() for place in range(len(censuses))]
    axes.set_xticks(middles, list(map(words.day, censuses)), fontsize=10)
