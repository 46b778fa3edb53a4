"""A gap at the end of the data: when it is noticed, and what the outlook makes of it."""

import json
from datetime import date, timedelta

import pytest

import recruitxl as rx
from tests.support import run

START, LAST = date(2025, 1, 1), date(2025, 12, 31)
# One patient a day for a year, at two centres in turn.
LOG = {"centre": ["A", "B"] * 182 + ["A"], "date": [START + timedelta(n) for n in range(365)]}
CENTRES = {"centre": ["A", "B"], "opened": [START, START]}


def outlook(empty_days, log=LOG, centres=CENTRES, **more):
    return rx.outlook(rx.read(log, centres, LAST + timedelta(empty_days)), **more)


@pytest.mark.parametrize("days", [14, 25, 100, 365])
def test_the_gap_runs_from_the_last_patient_at_the_pace_before_it(days):
    gap = outlook(days).gap
    assert gap == (LAST, days, 0, pytest.approx(days))
    assert gap.silence == (days > 91)
    assert ("census", "2025-12-31") in [(use.setting, use.value) for use in gap.message.remedies]


def test_a_trickle_of_entries_does_not_hide_a_gap():
    late = [LAST + timedelta(n) for n in (12, 27)]
    log = {"centre": LOG["centre"] + ["A", "B"], "date": LOG["date"] + late}
    assert outlook(28, log).gap == (LAST, 28, 2, pytest.approx(28))


def test_a_few_days_a_closure_or_a_known_hold_is_no_gap():
    hold = rx.TimeCurve(calendar=[("2026-01-01", "2026-03-31", 0)])
    closed = CENTRES | {"closed": [LAST, LAST]}
    models = (outlook(0), outlook(4), outlook(60, curve=hold), outlook(60, centres=closed))
    assert [model.gap for model in models] == [None] * 4


def test_a_gap_is_one_warning_and_not_also_a_pause():
    model = outlook(60)
    assert model.warnings == (model.gap.message,)


def test_an_empty_year_leaves_next_to_nothing_for_the_year_after():
    low, high = outlook(365).total_by(365).interval()
    assert low == 365 and high <= 365 + 10


def test_the_notice_stands_beside_the_headline_in_every_face(capsys, tmp_path):
    file = tmp_path / "log.csv"
    file.write_text(
        "centre,date\n" + "".join(f"{c},{d}\n" for c, d in zip(*LOG.values(), strict=True))
    )
    question = {"census": "2026-01-25", "target": 700, "by": "2026-12-31"}
    flags = [part for name, value in question.items() for part in (f"--{name}", value)]
    notice = "No patient came in the 25 days since 31 Dec 2025"
    for command in ("forecast", "plan", "report"):
        printed = " ".join(run(capsys, command, file, *flags)[1].split())
        assert printed.index(notice) < printed.index("--census 2025-12-31") < 800
        assert printed.count(notice) == 1
        keys = json.loads(run(capsys, command, file, *flags, "--json")[1])
        assert keys["gap"].pop("expected") == pytest.approx(25)
        assert keys["gap"] == {"since": "2025-12-31", "days": 25, "recruited": 0}
    answer = rx.ask(file, **question)
    assert notice in answer["headline"] and "--census" not in answer["headline"]
    assert notice not in rx.ask(file, **question | {"target": 365})["headline"]
