"""What the five sheets of the pack show, beside what `rx.ask` says of the same trial."""

import warnings
from collections import defaultdict
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

import recruitxl as rx
from recruitxl.excel.workbooks import calc
from recruitxl.excel.workbooks.monitoring.contents import Centre
from recruitxl.excel.workbooks.monitoring.pack import by_centre, by_month, what_if

# The figure that each defined name stands for, and what the workbook writes for None.
NAMED = {
    "Recruited": ("recruited", ""),
    "Recent_Rate": ("recent rate", ""),
    "Safe_Date": ("safe date", "never"),
    "Outlook_Extra_Centres": ("centres needed", "none is enough"),
}
AFTER = {
    "Last_Visit": ("last visit", "never"),
    "Last_Visit_Early": ("last visit early", "never"),
    "Last_Visit_Late": ("last visit late", "never"),
    "Evaluable": ("evaluable", ""),
    "Evaluable_Low": ("evaluable low", ""),
    "Evaluable_High": ("evaluable high", ""),
    "To_Recruit": ("to recruit", ""),
}
WHAT_IF = (
    "chance", "date", "date early", "date late", "safe date", "total", "total low", "total high"
)  # fmt: skip


def with_every_input(data, seed):
    """The same trial with countries, own targets, a follow-up and a what-if, all at random."""
    rng = np.random.default_rng(seed)

    def pick(*options):
        return options[rng.integers(len(options))]

    names = [row[0] for row in (*data.patients, *data.grid.rows)]
    centres = data.centres or [Centre(name, None, None, None) for name in dict.fromkeys(names)]
    return replace(
        data,
        centres=tuple(
            one._replace(country=pick("UK", "France", "Peru", None), target=pick(0, 20, 35))
            for one in centres
        ),
        extra_from=pick(None, data.census + timedelta(1), data.census + timedelta(45)),
        extra_pace=pick(None, None, 0.7, 4),
        follow_up=pick(28, 365),
        dropout=pick(0, 0.05, 0.3),
        evaluable_target=pick(100, 777),
        what_if_centres=pick(None, 3, 40),
        what_if_rate=pick(None, 0.5, 1.2),
        what_if_deadline=pick(None, data.deadline + timedelta(100)),
    )


def ask(trial, data, **changes):
    settings = {"target": data.target, "by": data.deadline, "level": data.level}
    settings |= {"targets": list(data.targets) or None, "more_centres": data.more_centres}
    settings |= {"open_on": data.extra_from, "pace": data.extra_pace}
    settings |= {"follow_up": data.follow_up, "dropout": data.dropout}
    settings |= {"evaluable": data.evaluable_target} | changes
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return rx.ask(trial, **{name: one for name, one in settings.items() if one is not None})


def as_cell(value, none=""):
    """What a cell should hold."""
    if isinstance(value, date):
        return calc.serial(value)
    if isinstance(value, float):
        return pytest.approx(value, rel=1e-5, abs=1e-5)
    return none if value is None else value


def filled_rows(book, sheet, columns, first, count):
    left, right = columns
    return [r for r in book.rows(f"{sheet}!{left}{first}:{right}{first + count}") if r[0]]


def assert_whole_pack(book, data, trial):
    """Every figure that `trials.assert_whole_front` leaves out."""
    answer = ask(trial, data)
    for name, (figure, none) in (NAMED | (AFTER if data.follow_up else {})).items():
        assert book.get(name) == as_cell(answer[figure], none), name
    _assert_centres(book, data, answer)
    months = filled_rows(book, "By month", "BH", by_month.FIRST_ROW, by_month.MOST)
    assert sorted(row for row in months if not isinstance(row[0], str)) == [
        [as_cell(getattr(month, key)) for key in by_month.COLUMNS] for month in answer["months"]
    ]
    changes = {"add_centres": data.what_if_centres, "rate_factor": data.what_if_rate}
    changed = ask(trial, data, **changes, by=data.what_if_deadline or data.deadline)
    assert book.rows(f"What if!C{what_if.FIRST_ROW}:D{what_if.FIRST_ROW + 7}") == [
        [as_cell(one[figure], "never") for one in (answer, changed)] for figure in WHAT_IF
    ]


def _assert_centres(book, data, answer):
    rows = filled_rows(book, "By centre", "BM", by_centre.FIRST_ROW, by_centre.ROWS)
    shown, labels = {row[0]: row for row in rows}, {one.name: one for one in data.centres}
    countries = defaultdict(list)
    for one in answer["centres"]:
        if one.status == "assumed":
            assert shown.pop(one.centre)[9] == as_cell(one.further)
            continue
        *_, country, target = labels.get(one.centre, (None, None))
        countries[country or "No country given"].append(one)
        figures = (
            *(one.centre, country, one.status, one.recruited, target, one.last_patient),
            *(one.days_silent, one.last_three_months, one.rate, one.further, one.flag, one.reason),
        )
        assert shown.pop(one.centre) == [as_cell(figure) for figure in figures]
    whole = shown.pop("Whole trial")
    assert (whole[3], whole[3] + whole[9]) == (answer["recruited"], pytest.approx(answer["total"]))
    if not any(one.country for one in data.centres):
        countries.clear()
    assert {name: (row[3], row[9]) for name, row in shown.items()} == {
        name: (sum(c.recruited for c in ones), as_cell(sum(c.further for c in ones)))
        for name, ones in countries.items()
    }
    calls = filled_rows(book, "By centre", "BL", by_centre.FIRST_CALL_ROW, by_centre.CALLS - 1)
    assert book.get("To_Call") == len(answer["to call"])
    assert [(row[0], row[2], row[-1]) for row in calls] == [
        (one.centre, one.reason, as_cell(one.at_stake)) for one in answer["to call"]
    ][:10]
