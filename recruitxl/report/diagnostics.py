"""The checks of a trial, as text and as a plot."""

from __future__ import annotations

from typing import TYPE_CHECKING

from recruitxl.analysis.diagnostics import QQ, Diagnostics
from recruitxl.analysis.trend import AgeBands
from recruitxl.report import layout, style
from recruitxl.trial import DAYS_PER_MONTH, Trial

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

TITLES = {
    "slowing": "Slowing down",
    "speeding": "Speeding up",
    "age": "Rate by centre age",
    "pauses": "Pauses",
    "gamma": "Spread of rates",
    "centres": "Number of centres",
}
VERDICTS = {True: "flagged", False: "not flagged", None: "not tested"}


def text(tests: Diagnostics, trial: Trial) -> str:
    """The conclusion, then each check."""
    flagged = [TITLES[one.name].lower() for one in tests.findings if one.flagged]
    if flagged:
        head = f"Flagged: {', '.join(flagged)}. The adjusted interval may not hold here."
    elif tests.by_age is None:
        head = "Nothing is flagged, but centre totals cannot show whether rates have been steady."
    else:
        head = "Nothing is flagged. That does not promise that rates will stay as they have been."
    return layout.page(
        layout.paragraph(head),
        layout.bullets("Checks", sentences(tests)),
        layout.bullets("Warnings", tests.warnings),
        layout.bullets("What was read", layout.what_was_read(trial)),
    )


def sentences(tests: Diagnostics) -> list[str]:
    """Each check's name, verdict and finding."""
    checks = []
    for one in tests.findings:
        p = ""
        if one.p_value is not None:
            p = ", p < 0.001" if one.p_value < 0.001 else f", p = {one.p_value:.2g}"
        sentence = one.sentence.removeprefix("Not tested: ")
        checks.append(
            f"{TITLES[one.name]} ({VERDICTS[one.flagged]}{p}). {sentence[0].upper()}{sentence[1:]}"
        )
    return checks


def draw(tests: Diagnostics) -> Figure:
    """The Q-Q plot and, where there is a history, the rate by centre age."""
    figure, panels = style.new_figure(1, 1 if tests.by_age is None else 2)
    _draw_qq(panels[0], tests.qq)
    if tests.by_age is not None:
        _draw_ages(panels[1], tests.by_age)
    for axes in panels:
        axes.legend(frameon=False, loc="upper center", bbox_to_anchor=(0.5, -0.1), ncols=2)
    return figure


def _draw_qq(axes: Axes, qq: QQ) -> None:
    top = max(qq.expected.max(), qq.observed.max(), 1)
    axes.plot([0, top], [0, top], color=style.GREY, lw=1, label="A perfect fit")
    axes.plot(qq.expected, qq.observed, "o", color=style.BLUE, alpha=0.6, label="Centres, in order")
    window = (
        "so far" if qq.days is None else f"in the first {qq.days:,.0f} days, at centres that old"
    )
    axes.set_title("Do the centres' rates follow a gamma distribution?", loc="left")
    axes.set(xlabel="Patients that the fit expects", ylabel=f"Patients {window}")


def _draw_ages(axes: Axes, ages: AgeBands) -> None:
    young, old = ages.from_age / DAYS_PER_MONTH, ages.to_age / DAYS_PER_MONTH
    steady = (ages.rate @ ages.expected) / ages.expected.sum()
    axes.axhline(float(steady), color=style.GREY, lw=1, label="A steady rate")
    axes.bar(
        young,
        ages.high - ages.low,
        old - young,
        ages.low,
        align="edge",
        color=style.BLUE,
        alpha=0.25,
        label="The rate, with its 90% interval",
    )
    axes.hlines(ages.rate, young, old, color=style.BLUE, lw=2.2)
    axes.set_title("Does a centre keep its rate?", loc="left")
    axes.set(xlabel="Months since the centre opened", ylabel="Patients per centre per month")
    axes.set_ylim(0, 1.08 * ages.high.max())
