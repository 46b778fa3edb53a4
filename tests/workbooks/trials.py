"""Seeded trials of every kind that the macro-free workbook must handle, and Python's answers."""

import warnings
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

import recruitxl as rx
from recruitxl.excel.workbooks import calc, verify
from recruitxl.excel.workbooks.monitoring.contents import Centre, Contents, Grid

CENSUS = date(2026, 6, 30)
PROGRESS = ("Target_To_Date", "Required_Rate", "Recent_Rate")


def on(days):
    """The date so many days after the census."""
    return CENSUS + timedelta(days=int(days))


def table(recruited, days_open, **question):
    """Centres that are still open. A negative number of days is a wait until opening."""
    rows = zip(recruited, days_open, strict=True)
    centres = (Centre(f"S{i}", on(1 - days), n, None) for i, (n, days) in enumerate(rows))
    return Contents(CENSUS, tuple(centres), **question)


def seeded(seed, size):
    """A simulated trial with a question whose answer is in doubt."""
    rng = np.random.default_rng([seed, size])
    span, mean = rng.choice([30, 200, 900]), rng.choice([0.003, 0.02, 0.3])
    shape = rng.choice([0.3, 2, 20, 1e6, 1e6])
    first = 1 - rng.integers(1, span + 1, size) if rng.random() < 0.8 else np.full(size, 1 - span)
    planned = (rng.random(size) < rng.choice([0, 0.3, 0.8])) & (np.arange(size) > 0)
    first = np.where(planned, rng.choice([1, *range(1, 300, 40)], size), first)
    closing = rng.random(size) < rng.choice([0, 0, 0.3, 1])
    last = np.where(closing, first + rng.integers(0, span + 500, size), np.inf)
    days = np.maximum(np.minimum(last, 0) - first + 1, 0)
    recruited = rng.poisson(rng.gamma(shape, mean / shape, size) * days)
    recruited[0] += recruited.sum() == 0
    centres = tuple(
        Centre(f"S{i}", on(first[i]), int(recruited[i]), on(last[i]) if closing[i] else None)
        for i in range(size)
    )
    data = Contents(CENSUS, centres, on(rng.choice([20, 180, 365, 1200])))
    target = model(data).total_by(data.deadline).quantile(rng.uniform(0.02, 0.98)) + 1
    level = float(rng.choice([0.8, 0.9, 0.95, 0.99]))
    return Contents(CENSUS, centres, data.deadline, target, level)


def with_history(seed, size, kind):
    """A simulated log or grid, whose pace changes. Some have no list, or a list with gaps."""
    rng = np.random.default_rng([seed, size, kind == "log"])
    span = int(rng.choice([40, 200, 700, 1800] if kind == "log" else [150, 400, 1800]))
    census = CENSUS if kind == "grid" and seed % 2 else on(-int(rng.integers(25)))
    first = -rng.integers(0, span, size)
    first[0] = -span
    planned = (rng.random(size) < rng.choice([0, 0.3])) & (np.arange(size) > 0)
    first = np.where(planned, rng.integers(1, 300, size), first)
    closing = (rng.random(size) < rng.choice([0, 0.3])) & (np.arange(size) > 0)
    last = np.where(closing, first + rng.integers(20, span + 400, size), 10**5)
    days = np.arange(-span, 1)
    pace = np.exp(rng.choice([-2, 0, 0, 2.5]) * days / span)
    pace *= rng.gamma(3, 1 / 3, span // 30 + 1).repeat(30)[: span + 1] ** rng.choice([0, 1])
    shape = rng.choice([0.5, 2, 1e6])
    rate = rng.gamma(shape, 1, size)[:, None] * pace * (days >= first[:, None])
    rate *= days <= last[:, None]
    counts = rng.poisson(rate / rate.sum() * max(rng.choice([60, 400, 3000]), 3 * size))

    def day(number):
        return census + timedelta(int(number))

    log = [(f"S{i}", day(days[j])) for j, i in np.argwhere(counts.T) for _ in range(counts[i, j])]
    centres = []
    listing = ("none", "whole", "gaps")[seed % 3]
    for i in range(size * (listing != "none")):
        gap = listing == "gaps" and rng.random() < 0.4
        due = day(first[i] - rng.integers(60)) if listing == "gaps" and i % 2 else None
        closed = day(last[i]) if closing[i] else None
        centres.append(Centre(f"S{i}", None if gap else day(first[i]), None, closed, due))
    data = Contents(census, tuple(centres), day(rng.choice([30, 365, 900])), patients=tuple(log))
    data = replace(data, more_centres=[None, None, None, 0, 7][rng.integers(5)])
    data = by_month(data) if kind == "grid" else data
    total = rx.outlook(read(data), more_centres=data.more_centres).total_by(data.deadline)
    target = total.quantile(rng.uniform(0.05, 0.95)) + 1
    pilot = day(rng.choice([-span // 3, 20, 100]))
    checkpoint = (pilot, int(len(log) * rng.uniform(1, 2.5)))
    aims = ((day(-span // 2), target // 9), (day(15), target / 2), (data.deadline, target))
    level = float(rng.choice([0.8, 0.9, 0.95]))
    return replace(
        data, target=target, level=level, checkpoint=checkpoint, targets=aims * (seed % 4 == 1)
    )


def by_month(data):
    """The same trial, with its log counted into a grid."""
    counts = Counter((name, day.replace(day=1)) for name, day in data.patients)
    ends = np.array([min(day for _, day in counts), data.census], "M8[M]")
    months = tuple(np.arange(ends[0], ends[1] + np.timedelta64(1, "M")).tolist())
    names = dict.fromkeys(name for name, _ in data.patients)
    rows = tuple((name, *(counts.get((name, month)) for month in months)) for name in names)
    return replace(data, patients=(), grid=Grid(months, rows))


def read(data):
    """The rows, read as plain tables by the package."""

    def frame(headings, rows):
        return dict(zip(headings, map(list, zip(*rows, strict=True)), strict=True))

    dated = any(centre.opened or centre.closed or centre.planned for centre in data.centres)
    headings = ("centre", "opened", "recruited", "closed", "planned opening")
    source = listed = frame(headings, [c[:5] for c in data.centres]) if dated else None
    if listed and not any(listed["planned opening"]):
        del listed["planned opening"]
    options = {}
    if data.patients:
        source = frame(("centre", "randomised"), data.patients)
    elif data.grid.rows:
        source = frame(("centre", *(f"{m:%Y-%m}" for m in data.grid.months)), data.grid.rows)
        options = {"cumulative": False, "accept": "census"}
    if listed and source is not listed:
        options["centres"] = {key: cells for key, cells in listed.items() if key != "recruited"}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return rx.read(source, census=data.census, **options)


def assert_whole_front(book, data, trial=None):
    """Every figure on the front sheet is Python's, to within the last digits."""
    trial, found = trial or read(data), verify.answers(book)
    assert found["status"] == "OK", found["status"]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        fits = {
            key: rx.fit(trial, method, more_centres=data.more_centres)
            for key, method in (("outlook", "drift"), ("adjusted", "adjusted"), ("plugin",) * 2)
        }
    for key, fitted in fits.items():
        assert_agrees(found[key], fitted, data)
    (_, *totals, _), (_, *days, _) = book.rows("Forecast!E31:I32")
    days = [calc.day(day).isoformat() if day != "never" else day for day in days]
    likely = found["outlook"] | {"total": totals, "dates": days}
    assert_agrees(likely, fits["outlook"], replace(data, level=0.5))
    progress = rx.progress(
        fits["outlook"],
        target=data.target,
        by=data.deadline,
        targets=list(data.targets) or None,
        checkpoints=[data.checkpoint] if data.checkpoint else [],
    )
    due = {name: getattr(progress, name.lower()) for name in PROGRESS}
    for pilot in progress.checkpoints:
        due |= {f"Checkpoint_{c}": getattr(pilot, c.lower()) for c in ("Red", "Amber", "Green")}
    for name, value in due.items():
        value = {None: "", np.inf: "too late"}.get(value, value)
        assert book.get(name) == pytest.approx(value, abs=1e-5), name
    return fits


def assert_chart(book, outlook, data):
    """The bands are Python's to a 200th of their width, and the record is exact. Gives the days."""
    keys = ("times", "low", "lower", "middle", "upper", "median", "target")
    rows = zip(*([cell for (cell,) in book.rows(f"w_fan_{key}")] for key in keys), strict=True)
    days = []
    for time, *bands, median, target in rows:
        days.append(day := calc.day(time))
        if day > data.census:
            total = outlook.total_by(day)
            (low, high), likely = total.interval(data.level), total.interval(0.5)
            ends = np.minimum((low, *likely, high, total.median), data.target)
            exact = pytest.approx(ends, abs=1 + (high - low) / 200)
            assert [*np.cumsum(bands), median] == exact
        assert target == data.target or day < data.deadline
    if data.patients:
        counted = [sum(came <= day for _, came in data.patients) for day in days]
        past = [cell for (cell,) in book.rows("w_fan_actual") if cell != ""]
        assert past == counted[: len(past)] and past[-1] == len(data.patients)
    assert days == sorted(days) and data.deadline in days
    return days


def model(data, method="adjusted"):
    """Python's fit of the rows, with the days counted here and not by the package."""
    start = np.array([(centre.opened - data.census).days - 1 for centre in data.centres])
    end = np.array([(c.closed - data.census).days if c.closed else np.inf for c in data.centres])
    trial = rx.Trial.from_counts(
        [centre.recruited or 0 for centre in data.centres],
        np.maximum(np.minimum(end, 0) - start, 0),
        np.maximum(start, 0),
        np.maximum(end, 0),
        census=data.census,
    )
    return rx.fit(trial, method)


def assert_agrees(found, fitted, data):
    """Totals and dates are equal, or one apart where the cdf is within 1e-6 of the level."""
    total, wait = fitted.total_by(data.deadline), fitted.time_to(data.target)
    levels = ((1 - data.level) / 2, 0.5, (1 + data.level) / 2)
    for p, count, text in zip(levels, found["total"], found["dates"], strict=True):
        if count != (expected := total.quantile(p)):
            assert abs(count - expected) == 1, (count, expected)
            assert total.cdf(min(count, expected)) == pytest.approx(p, abs=1e-6)
        day = None if text == "never" else date.fromisoformat(text)
        if day != (expected := wait.date_quantile(p)):
            assert day and expected and abs((day - expected).days) == 1, (day, expected)
            assert wait.cdf(min(day, expected)) == pytest.approx(p, abs=1e-6)
    assert found["chance"] == pytest.approx(wait.cdf(data.deadline), abs=1e-5)
