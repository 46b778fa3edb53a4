"""A portfolio's page: a table of its trials, and a chart of each range against its deadline."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np

from recruitxl import words
from recruitxl.analysis.progress.targets import whole
from recruitxl.model.fitting import OUTLOOK
from recruitxl.report import canvas, style
from recruitxl.report.blocks import Block, Chart, Column, Paragraph, Report, Table
from recruitxl.report.committee import phrases
from recruitxl.trial import DAYS_PER_MONTH

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Row = Mapping[str, Any]

TITLE = "Recruitment portfolio"
HEADINGS = ("Trial", "Census", "Recruited", "Vs plan", "Chance", "Date", "Moved", "Read-out")
_MARKS = {"event_date": "E", "last_visit": "V"}


def page(trials: Sequence[Row]) -> Report:
    """The whole page."""
    read, unread = split(trials)
    shown: list[Block] = [Paragraph(lead(trials), "Lead")]
    if read:
        filled = [one for one in zip(HEADINGS, *map(_cells, read), strict=True) if any(one[1:])]
        shown += [Table.of(list(zip(*filled, strict=True))), Paragraph(notes(read), "Note")]
    if unread:
        columns = [Column("Not read", False), Column("Problem", False)]
        shown.append(Table(columns, [[one["name"], one["problem"]] for one in unread]))
    if read:
        shown.append(chart(read))
    return Report(TITLE, subtitle(trials), shown, [])


def split(trials: Sequence[Row]) -> tuple[list[Row], list[Row]]:
    """The trials that were read, and those that were not."""
    return [one for one in trials if not one["problem"]], [one for one in trials if one["problem"]]


def subtitle(trials: Sequence[Row]) -> str:
    """How many trials there are, and their order."""
    return f"{words.count(len(trials), 'trial')}, the most at risk first"


def lead(trials: Sequence[Row]) -> str:
    """How many are at risk, and how many could not be read."""
    read, unread = split(trials)
    running = [one for one in read if not one["finished"]]
    late = sum((one["chance"] or 0) < 0.5 for one in running)
    said = [
        f"Likely to miss the deadline: {late or 'none'} of "
        f"{words.count(len(running), 'trial')} still recruiting."
    ] * bool(running)
    said += [f"Finished recruiting: {len(read) - len(running)}."] * (len(running) < len(read))
    return " ".join(said + [f"Not read: {len(unread)}."] * bool(unread))


def gap(trial: Row) -> int | None:
    """The patients ahead of the target to date, while there are any to find."""
    return None if trial["finished"] else trial["recruited"] - whole(trial["target_to_date"])


def when(trial: Row, key: str) -> date | str:
    """A forecast date, or words where there is none worth giving."""
    if key == "date" and trial["finished"]:
        return trial["reached"] or "reached"
    if trial[key] is None:
        return words.day(None)
    return "over 10 years" if phrases.is_remote(trial[key], trial["census"]) else trial[key]


def _cells(trial: Row) -> list[str]:
    def day(key: str) -> str:
        value = when(trial, key)
        return value if isinstance(value, str) else words.day(value)

    at, ahead = trial["read_out_at"], gap(trial)
    return [
        trial["name"],
        words.day(trial["census"]),
        f"{trial['recruited']:,} of {trial['target']:,}",
        "" if ahead is None else phrases.signed(ahead),
        "finished" if trial["finished"] else words.chance(trial["chance"] or 0),
        day("date"),
        "" if trial["moved"] is None else f"{phrases.signed(trial['moved'])} days",
        f"{day('read_out')} {_MARKS[at]}" if at else "",
    ]


def notes(trials: Sequence[Row], *, marked: bool = True) -> str:
    """What the columns mean, and what qualifies a trial's row."""

    def names(some: Any) -> str:
        return words.listed([one["name"] for one in some])

    even = [one for one in trials if not one["planned"] and not one["finished"]]
    unplanned = f", as for {names(even)}" * (0 < len(even) < sum(not t["finished"] for t in trials))
    said = [
        "Vs plan is the patients ahead of the target to date"
        + (f", which is an even spread where no plan was given{unplanned}." if even else "."),
        "The chance is of reaching the target by the deadline, and the date is when it is reached.",
    ]
    if any(one["moved"] is not None for one in trials):
        said.append("Moved is how many days later that is than when it was last reported.")
    if marked and any(one["read_out_at"] for one in trials):
        said.append("Read-out is at the events wanted (E) or the last visit (V).")
    for one in trials:
        if one["events_by"] and one["event_chance"] is not None:
            said.append(
                f"{one['name']}: the chance of {words.count(one['events'], 'event')} by "
                f"{words.day(one['events_by'])} is {words.chance(one['event_chance'])}."
            )
        said += [f"{one['name']}: {one['what_if']}"] * bool(one["what_if"])
    if steady := names(one for one in trials if one["method"] != OUTLOOK):
        said.append(f"The figures of {steady} hold if every centre keeps its average rate so far.")
    if alerted := names(one for one in trials if one["alerts"]):
        said.append(f"Check the census of {alerted}: the data go on past it, or stop short.")
    if warned := [f"{one['name']} ({len(one['warnings'])})" for one in trials if one["warnings"]]:
        said.append(f"Warnings to check in a trial's own report: {', '.join(warned)}.")
    return " ".join(said)


def chart(trials: Sequence[Row]) -> Chart:
    """Each trial's date and its range, in months from its own deadline."""

    def months(key: str) -> Any:
        days = [np.nan if t["finished"] else ((t[key] or date.max) - t["by"]).days for t in trials]
        return np.array(days) / DAYS_PER_MONTH

    low, median, high = map(months, ("date_early", "date", "date_late"))
    # Late ends can run to decades, which would flatten the rest.
    reach = np.clip(1.5 * np.nanmax([0, *median[median < 60]]), 24, 66)
    right = max(min(np.nanmax([0, *high]), reach), 1)
    left = min(np.nanmin([0, *low]), -right / 10)
    levels, y = {trial["level"] for trial in trials}, np.arange(len(trials))

    def draw(axes: Axes) -> None:
        label = f"{words.level(min(levels))} range" if len(levels) == 1 else "Range"
        axes.hlines(y, *np.minimum([low, high], right), color=style.SKY, lw=5, label=label)
        shown = np.where(median <= right, median, np.nan)
        axes.plot(shown, y, "o", color=style.BLUE, ms=5, label="Date of the target")
        if (cut := high > right).any():
            look: dict[str, Any] = {"color": style.BLUE, "ms": 5, "label": "Runs on"}
            axes.plot(np.full(cut.sum(), right), y[cut], ">", **look)
        for place in np.flatnonzero(np.isnan(median)):
            axes.annotate("finished", (0, place), (4, 0), va="center", **canvas.LABEL)
        axes.axvline(0, label="Deadline", **canvas.TARGET_LINE)
        names = [canvas.short_name(trial["name"], place) for place, trial in enumerate(trials)]
        axes.set_yticks(y, names, parse_math=False)
        margin = 0.03 * (right - left)
        axes.set(xlim=(left - margin, right + margin), ylim=(len(trials) - 0.4, -0.6))
        axes.set_xlabel("Months after the trial's own deadline", fontsize=canvas.TEXT_SIZE)

    alt = "Chart of each trial's date of reaching its target, and its range, against its deadline."
    return canvas.chart(alt, draw, min(1.1 + 0.18 * len(trials), 9), dated=False)
