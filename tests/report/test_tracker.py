"""The centres week by week, the months, and the timing of extra centres, worked by hand."""

from datetime import date, timedelta

import numpy as np
import pytest
from scipy import stats

import recruitxl as rx
from recruitxl.analysis.progress import extra_centres, progress, tracker
from tests.report.test_progress import CENSUS, CENTRES, MONTH, QUESTION, log, monthly, totals


def trial_of(centres, listed=True):
    """A log from each centre's days open and the days before the census on which it recruited."""
    rows = [(name, CENSUS - timedelta(ago)) for name, (_, days) in centres.items() for ago in days]
    table = dict(zip(("centre", "date"), map(list, zip(*rows, strict=True)), strict=True))
    opened = [CENSUS - timedelta(days - 1) for days, _ in centres.values()]
    sites = {"centre": list(centres), "opened": opened, "planned opening": opened}
    late = {"centre": "late", "opened": None, "planned opening": date(2026, 3, 3)}
    sites = {heading: [*cells, late[heading]] for heading, cells in sites.items()}
    return rx.read(table, sites if listed else None, CENSUS)


TROUBLED = {
    **{f"fine {n}": (300, range(n % 3, 300, 3)) for n in range(12)},
    "slow": (300, range(0, 300, 10)),
    "new and slow": (59, [0, 30]),
    "stopped": (300, [day for day in range(21, 300) for _ in range(2)]),
    "paused": (300, [day for day in range(20, 300) for _ in range(2)]),
}


def test_only_lasting_trouble_is_called_and_the_most_at_stake_first():
    model = rx.outlook(trial_of(TROUBLED))
    flagged = {row.name for row in rx.planning.centres(model) if row.flag}
    assert {"new and slow", "paused"} <= flagged
    rows = [row for row in tracker.to_call(tracker.centres(model)) if "fine" not in row.centre]
    assert [(row.centre, row.flag) for row in rows] == [
        ("stopped", "silent"),
        ("late", "overdue"),
        ("slow", "behind"),
    ]
    alpha, beta, average = model.alpha, model.beta, MONTH * model.mean_rate
    own = [MONTH * (alpha + n) / (beta + 300) for n in (558, 30)]
    assert [row.at_stake for row in rows] == pytest.approx([own[0], average, average - own[1]])
    assert "21 days" in rows[0].reason and "3 Mar 2026" in rows[1].reason
    assert not tracker.to_call(tracker.centres(model, target=model.trial.total))


def test_behind_is_the_tail_of_an_average_centre_whose_rate_is_estimated():
    exposure = np.arange(100, 400, 5)
    recruited = np.random.default_rng(1).negative_binomial(3, 3 / (3 + exposure / 20))
    model = rx.fit(rx.Trial.from_counts(recruited, exposure, names=range(60)))
    mean = model.mean_rate * exposure
    size = (mean / (1 + mean / model.alpha)).sum()
    expected = np.flatnonzero(stats.nbinom.cdf(recruited, size, size / (size + mean)) < 0.025)
    behind = sorted(int(row.name) for row in rx.planning.centres(model) if "behind" in row.flag)
    assert behind == expected.tolist() != []


@pytest.mark.parametrize("method", ["drift", "adjusted"])
def test_the_centres_add_up_to_the_headline(method):
    trial = trial_of({**TROUBLED, "newer": (20, [3, 19])}, listed=False)
    model = rx.fit(trial, method, more_centres=4)
    rows = tracker.centres(model, 200)
    assert (len(rows), rows[-1].centre) == (len(trial) + 1, tracker.UNLISTED)
    assert sum(row.recruited + row.further for row in rows) == pytest.approx(
        model.total_by(200).median
    )
    if method == "drift":
        planned = {row.name: row.further for row in rx.planning.centres(model, by=200)}
        assert planned == {row.centre: row.further for row in rows[:-1]}


def test_each_centres_last_patient_and_last_three_months():
    assert [row[:7] for row in tracker.centres(rx.outlook(log()))] == [
        ("A", "open", 18, date(2026, 1, 1), date(2026, 6, 24), 6, 9),
        ("B", "open", 13, date.fromisoformat(CENTRES["opened"][1]), date(2026, 6, 24), 6, 13),
        ("C", "planned", 0, None, None, None, 0),
    ]
    (row,) = tracker.centres(rx.outlook(monthly((2, 4, 6, 8, 10, 0))))
    assert row[4:7] == (date(2026, 5, 31), 30, 18)
    assert tracker.centres(rx.outlook(totals()))[0][4:7] == (None, None, None)


def test_the_months_add_up_and_meet_at_the_census():
    model = rx.outlook(log(census="2026-06-20"))
    figures = progress(model, targets={"2026-02-28": 5, "2026-04-30": 10, "2026-12-31": 100})
    rows = figures.months
    assert rows[0].month == date(2026, 1, 31)
    assert [row.actual for row in rows[:7]] == [3, 3, 3, 8, 7, 5, None]
    # 5 × 31/59 and 5 + 5 × 31/61.
    assert [row.planned_total for row in rows[:4]] == [3, 5, 8, 10]
    assert sum(row.planned for row in rows) == 100
    assert [row.forecast is None for row in rows[4:6]] == [True, False]
    assert sum((row.actual or 0) + (row.forecast or 0) for row in rows) == rows[-1].forecast_total
    december = model.total_by("2026-12-31")
    assert rows[11][-3:] == (december.median, *december.interval())
    assert rows[-2].month < model.time_to(100).median_date <= rows[-1].month


def test_totals_alone_give_no_past_months():
    rows = progress(rx.outlook(totals()), **QUESTION).months
    assert {row.actual for row in rows} == {None}
    assert [(row.month, row.actual_total) for row in rows if row.actual_total] == [(CENSUS, 31)]


def test_extra_centres_need_time_to_set_up_and_open_at_the_trials_own_pace():
    # 13 centres opened over 120 days are 3.3 a month.
    trial = rx.Trial.from_counts([5] * 13, range(100, 221, 10), census="2026-11-15")
    assert extra_centres.timing(trial) == (date(2027, 3, 1), 3)
    assert extra_centres.timing(trial, pace=8) == (date(2027, 3, 1), 8)
    assert extra_centres.timing(trial, "2027-01-04") == ("2027-01-04", None)
    assert extra_centres.timing(rx.Trial.from_counts([5], 100)) == (None, None)
