"""The figures of progress, against cases worked by hand."""

import math
from dataclasses import replace
from datetime import date, timedelta

import pytest
from scipy import stats

import recruitxl as rx
from recruitxl.analysis.progress import progress, so_far
from recruitxl.trial import Source

MONTH = 30.4375
CENSUS = date(2026, 6, 30)
# By the census A has had 181 days and B 91; by the deadline, 365 and 275, and C 92.
CENTRES = {"centre": ["A", "B", "C"], "opened": ["2026-01-01", "2026-04-01", "2026-10-01"]}
QUESTION = {"target": 100, "by": "2026-12-31"}


def log(centres=CENTRES, census=CENSUS):
    """A recruits every 10 days from 5 January (18), and B every 7 from 1 April (13)."""
    rows = [("A", date(2026, 1, 5) + timedelta(10 * i)) for i in range(18)]
    rows += [("B", date(2026, 4, 1) + timedelta(7 * i)) for i in range(13)]
    table = {"centre": [row[0] for row in rows], "date": [row[1] for row in rows]}
    return rx.read(table, centres, census)


def monthly(counts=(2, 4, 6, 8, 10, 12), census=CENSUS):
    months = [f"2026-{month:02}" for month in range(1, len(counts) + 1)]
    table = {"centre": ["A"] * len(counts), "month": months, "recruited": list(counts)}
    return rx.read(table, {"centre": ["A"], "opened": ["2026-01-01"]}, census, cumulative=False)


def totals():
    return rx.read({**CENTRES, "recruited": [18, 13, 0]}, census=CENSUS)


def found(trial, **options):
    return progress(rx.fit(trial), **{**QUESTION, **options})


@pytest.mark.parametrize("trial", [log, totals])
def test_the_figures_worked_by_hand(trial):
    figures = found(trial())
    assert figures.target_to_date == pytest.approx(100 * 272 / 732)
    assert figures.required_rate == pytest.approx(69 / (184 / MONTH))
    # 69 more at 31 in 181 days take 402.9 days.
    assert figures.straight_line_date == CENSUS + timedelta(403)


def test_planned_openings_take_the_place_of_actual_ones():
    centres = {**CENTRES, "planned opening": [None, "2026-02-01", "2026-06-01"]}
    assert found(log(centres)).target_to_date == pytest.approx(
        100 * (181 + 150 + 30) / (365 + 334 + 214)
    )


def test_a_closed_centre_has_no_more_days():
    centres = {**CENTRES, "closed": ["2026-07-31", None, None]}
    assert found(log(centres)).target_to_date == pytest.approx(100 * 272 / (212 + 275 + 92))


def test_the_recent_rate_is_that_of_91_days():
    # From 1 April: A's nine from 5 April, and all 13 of B.
    assert found(log()).recent_rate == pytest.approx(22 / (91 / MONTH))
    assert found(totals()).recent_rate is None


def test_a_young_trial_has_the_rate_of_its_whole_life():
    assert found(log(census="2026-01-31")).recent_rate == pytest.approx(3 / (31 / MONTH))


def test_monthly_counts_give_the_last_three_whole_months():
    assert so_far.recent(monthly()) == (date(2026, 4, 1), CENSUS, 30)
    assert so_far.recent(monthly(census="2026-04-30")) == (date(2026, 2, 1), date(2026, 4, 30), 18)


def test_a_month_cut_short_is_left_out_of_the_recent_rate(tmp_path):
    rows = [f"A,2026-{month:02},{n}" for month, n in enumerate([5, 2, 6, 3, 1], 1)]
    path = tmp_path / "counts.csv"
    path.write_text("\n".join(["Data as of 2026-05-10", "centre,month,recruited", *rows]))
    assert so_far.recent(rx.read(path)) == (date(2026, 2, 1), date(2026, 4, 30), 11)


def test_the_months_add_up_to_the_trial():
    months = so_far.months(log(census="2026-06-20"))
    assert [month.recruited for month in months] == [3, 3, 3, 3 + 5, 3 + 4, 2 + 3]
    assert (months[0].first, months[-1].last) == (date(2026, 1, 1), date(2026, 6, 20))


def test_the_safe_date_is_the_80_percent_quantile_of_the_wait():
    # One centre at a known rate: the wait for 58 more is gamma.
    figures = progress(rx.fit(monthly(), "plugin"), **QUESTION)
    assert figures.safe_date == CENSUS + timedelta(math.ceil(stats.gamma.ppf(0.8, 58) * 181 / 42))


def test_a_checkpoint_has_the_chances_of_the_total():
    model = rx.fit(monthly(), "plugin")
    (one,) = progress(
        model, **QUESTION, checkpoints={"2026-12-31": 110}, bands=(0.7, 0.8)
    ).checkpoints
    further = stats.poisson(42 / 181 * 184)
    assert (one.amber_from, one.green_from, one.result) == (77, 88, None)
    assert one.red == pytest.approx(further.cdf(76 - 42), abs=1e-9)
    assert one.green == pytest.approx(further.sf(87 - 42), abs=1e-9)
    assert one.red + one.amber + one.green == pytest.approx(1)


@pytest.mark.parametrize(
    ("target", "result"), [(15, "green"), (16, "amber"), (24, "amber"), (25, "red")]
)
def test_a_past_checkpoint_shows_its_result(target, result):
    (one,) = found(monthly(), checkpoints={"2026-03-31": target}).checkpoints
    assert (one.recruited, one.result, getattr(one, result)) == (12, result, 1)
    assert one.red + one.amber + one.green == 1


def test_a_past_checkpoint_is_not_guessed():
    # In mid-March the total lay between 6 and 12.
    sure, unsure = found(
        monthly(), checkpoints=[("2026-03-15", 30), ("2026-03-16", 14)]
    ).checkpoints
    assert (sure.result, sure.recruited) == ("red", None)
    assert (unsure.result, unsure.red, unsure.amber, unsure.green) == (None,) * 4
    assert found(totals(), checkpoints={"2026-05-31": 30}).checkpoints[0].result is None


def test_targets_are_read_straight_between_their_points():
    model = rx.fit(log())
    figures = progress(model, targets={"2026-12-31": 100, "2026-05-31": 20, "2026-07-30": 50})
    assert (figures.target, figures.by) == (100, date(2026, 12, 31))
    assert figures.target_to_date == pytest.approx(35)
    from_the_first_opening = progress(model, targets={"2026-12-31": 730})
    assert from_the_first_opening.target_to_date == pytest.approx(362)


def test_a_target_that_is_met_or_missed():
    met, missed = found(log(), target=30, by="2026-05-31"), found(log(), by="2026-05-31")
    assert (met.required_rate, met.target_to_date, met.safe_date) == (0, 30, CENSUS)
    assert (missed.required_rate, missed.target_to_date) == (math.inf, 100)
    assert so_far.reached(log(), 10) == date(2026, 4, 1)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"targets": {"2026-03-31": 60, "2026-04-30": 50}}, "falls from 60 on 31 Mar 2026 to 50"),
        (
            {"targets": {"2026-12-31": 90}},
            "end at 90 on 31 Dec 2026, but the trial's target is 100",
        ),
        ({"targets": [("2026-12-31", 90), ("2026-12-31", 100)]}, "two targets for 31 Dec 2026"),
        ({"targets": {"2026-01-31": -1, "2026-12-31": 100}}, "31 Jan 2026 is -1"),
        ({"target": None}, "--target and --by"),
        ({"by": "2025-12-31"}, "No centre opens before the deadline"),
        ({"bands": (50, 80)}, "give 0.5 and 0.8"),
        ({"bands": (0.8, 0.5)}, "bands are 0.8 and 0.5"),
        ({"checkpoints": {"soon": 10}}, "'soon', which is not a date"),
        ({"checkpoints": {"2026-09-30": 0}}, "checkpoint on 2026-09-30 is 0"),
        ({"checkpoints": "2026-09-30=10"}, "Give dates with totals"),
    ],
)
def test_bad_input_is_named(options, said):
    with pytest.raises(rx.InputError, match=said):
        found(log(), **options)


def test_a_template_states_its_own_targets_and_checkpoints():
    stated = Source(targets=((date(2026, 12, 31), 730),), checkpoints=((date(2026, 3, 31), 20),))
    model = rx.fit(replace(log(), source=stated))
    assert progress(model).target_to_date == pytest.approx(362)
    assert [one.result for one in progress(model).checkpoints] == ["red"]
    assert progress(model, checkpoints={}).checkpoints == []


def test_the_results_are_data_frames():
    figures = found(monthly(), checkpoints={"2026-03-31": 15})
    assert figures.to_frame().loc[0, "recent_rate"] == pytest.approx(30 / (91 / MONTH))
    assert figures.checkpoints.to_frame()["result"].tolist() == ["green"]
    assert figures.past_forecasts.to_frame()["recruited"].tolist() == [2, 6, 12, 20, 30]
