"""Questions that can be put in two ways, and trials at the edges."""

from datetime import date

import pandas as pd
import pytest

import recruitxl as rx
from recruitxl.excel.functions import FUNCTIONS
from recruitxl.settings import Settings
from tests.faces import faces
from tests.faces.test_python import DEMO, QUESTION

pytestmark = pytest.mark.filterwarnings("ignore::recruitxl.RecruitWarning")


def ask(**settings):
    return rx.ask(*DEMO.values(), **QUESTION | settings)


@pytest.mark.parametrize("change", [{"add_centres": 10}, {"rate_factor": 1.5}])
def test_a_what_if_is_named_and_leaves_the_record_and_the_trial_as_it_stands(change, capsys):
    plain, changed = ask(what_if="add=2"), ask(what_if="add=2", **change)
    assert changed["reported"].rows == plain["reported"].rows
    stands, supposed, scenario = changed["what if"].rows
    assert [stands, scenario] == list(plain["what if"].rows)
    assert changed["chance"] in supposed and changed["chance"] > plain["chance"]
    assert changed["notes"].startswith("This is a what-if")
    words = faces.flags({"data": DEMO["patients"], **QUESTION, **change})
    assert faces.command(capsys, "forecast", *words)["supposing"].startswith("This is a what-if")


def test_the_centres_needed_keep_to_one_pace_under_a_what_if_that_adds_some():
    added = ask(add_centres=10, chance=0.45)
    needed = added["centres needed"]
    assert ask(add_centres=needed - 1)["chance"] < 0.45 <= ask(add_centres=needed)["chance"]
    assert "without the what-if's 10 centres" in str(added["summary"].rows)


def test_a_target_that_is_met_has_the_day_of_its_last_patient():
    days = sorted(line.split(",")[1] for line in DEMO["patients"].read_text().split()[1:])
    answer = ask(target=100)
    assert answer["date"] == answer["date late"] == date.fromisoformat(days[99])
    assert not [item for item, _ in answer["summary"].rows if item.startswith(("Date", "Safe"))]


def test_the_summary_words_what_a_number_cannot_say_and_hides_no_bad_setting():
    said = ask(by="2026-03-31", target=100_000)["summary"].rows
    assert "The deadline has passed." in [value for _, value in said]
    assert dict(said)["Rate needed (patients a month)"] == "no time is left"
    assert dict(said)["Date of the target"] == "not within ten years"
    with pytest.raises(rx.InputError, match="dropout"):
        ask(dropout=10)["summary"]


def test_a_plan_can_be_written_as_a_report(tmp_path):
    plan = {"planned_centres": 1, "first_opening": "2027-01-01", "rate": 2}
    path = rx.ask(**plan, target=20, by="2027-12-31").write(tmp_path / "plan.html")
    assert "The months ahead" in path.read_text(encoding="utf-8")


def test_the_table_of_what_was_reported_is_next_months_record():
    may = ask(census="2026-05-31")["reported"]
    june = ask(record=may.to_frame())
    assert june["reported"].rows[0] == may.rows[0]
    assert june["since last time"].startswith("Since the report of 31 May 2026: 24 more")


def test_settings_in_the_place_of_the_centres_are_pointed_out():
    sites = [["Site", "Opened", "Enrolled"], ["A", "2026-01-01", 19]]
    [[said]] = FUNCTIONS["RECRUIT"]("chance", sites, list(QUESTION.items()))
    assert "centres holds settings" in said


def test_a_column_that_gives_the_events_is_not_called_unused():
    log = DEMO["patients"].with_name("simulated_events.csv")
    rows = rx.ask(log, **QUESTION, events=100)["read"].rows
    assert dict(rows)["Column: event"] == "event" and "Column not used" not in dict(rows)


def test_events_that_are_in_have_the_day_of_the_last_and_unrecorded_ones_are_not_counted():
    log = DEMO["patients"].with_name("simulated_events.csv")
    days = sorted(filter(None, (line.split(",")[3] for line in log.read_text().split()[1:])))
    assert str(rx.ask(log, **QUESTION, events=30)["event date"]) == days[29]
    assert "Events so far" not in dict(ask(events=30, event_rate=0.2)["summary"].rows)


def test_an_earlier_trials_census_is_read_as_every_other_date():
    given = Settings.of({"earlier_census": [44741, "none"]}, date1904=True)
    assert given.earlier_census == (date(2026, 6, 30), "none")
    given = Settings.of({"earlier_census": "01/02/2026", "date_order": "dmy"})
    assert given.earlier_census == (date(2026, 2, 1),)


@pytest.mark.parametrize("given", [{"by": pd.NaT}, {"settings": {"target": 600}}])
def test_a_python_value_of_the_wrong_kind_is_refused_in_words(given):
    with pytest.raises(rx.InputError, match=next(iter(given))):
        ask(**given)
