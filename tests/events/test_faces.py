"""Events, the last visit and the evaluable patients, as an answer gives them to each face."""

import json
from datetime import date, timedelta

import docx
import pytest
from scipy import stats

import recruitxl as rx
from tests.faces import faces
from tests.support import REFERENCE, run

LOG, CENTRES = (REFERENCE.parent / f"simulated_{name}.csv" for name in ("events", "centres"))
QUESTION = {"census": "2026-06-30", "target": 600, "by": "2027-06-30"}
EVENTS = {"events": 350, "events_by": "2028-06-30"}
FLAGS = (LOG, "--centres", CENTRES, "--census", "2026-06-30", "--target", 600, "--by", "2027-06-30")
PLAN = {"planned_centres": 20, "first_opening": "2027-01-01", "last_opening": "2027-06-01"}


def ask(**settings):
    return rx.ask(LOG, CENTRES, **QUESTION | settings)


def document(capsys, *arguments):
    status, out, err = run(capsys, *arguments, "--json")
    assert status == 0, err
    return json.loads(out)


@pytest.mark.parametrize("command", ["forecast", "report"])
def test_python_the_answer_and_the_json_agree(command, capsys):
    events = rx.events(rx.outlook(rx.read(LOG, CENTRES, census="2026-06-30")), 600, 730)
    wait, total = events.time_to(350), events.total_by("2028-06-30")
    answer = ask(**EVENTS, follow_up=730)
    flags = ("--events", 350, "--events-by", "2028-06-30", "--follow-up", 730)
    keys = document(capsys, command, *FLAGS, *flags)

    dates = [answer[f"event date{end}"] for end in (" early", "", " late")]
    assert dates == [wait.date_quantile(p) for p in (0.05, 0.5, 0.95)]
    assert [keys["events"]["time"][f"{end}_date"] for end in ("low", "median", "high")] == [
        str(day) for day in dates
    ]
    assert answer["events by deadline"] == keys["events"]["total"]["median"] == total.median
    assert answer["event chance"] == keys["events"]["chance"] == wait.cdf("2028-06-30")
    assert answer["events so far"] == keys["events"]["observed"] == 41
    assert answer["last visit"] == answer["date"] + timedelta(730)
    assert keys["last_visit"]["high_date"] == str(answer["last visit late"])
    assert keys["evaluable"]["median"] == answer["evaluable"]


def test_nothing_is_added_unless_it_is_asked_for(capsys):
    assert not {"events", "last_visit", "evaluable"} & {*document(capsys, "forecast", *FLAGS)}
    named = document(capsys, "forecast", *FLAGS, "--column", "event=event")["events"]
    assert named["time"] is None and named["total"]["by"] == "2027-06-30"


def test_a_what_if_moves_the_read_out():
    plain, more = ask(**EVENTS, follow_up=900), ask(**EVENTS, follow_up=900, add_centres=20)
    assert more["event date"] < plain["event date"] and more["last visit"] < plain["last visit"]
    assert more["event backtest"].rows == plain["event backtest"].rows


def test_events_that_may_never_come_are_said_with_their_chance(capsys):
    flags = (*FLAGS, "--events", 330, "--follow-up", 365)
    events = document(capsys, "forecast", *flags)["events"]
    assert 0.05 < events["chance_ever"] < 0.95 and events["time"]["high_date"] is None
    for command in ("forecast", "report"):
        said = " ".join(run(capsys, command, *flags)[1].split())
        assert f"the chance of ever having them is {events['chance_ever']:.0%}" in said


def test_events_already_in_are_dated():
    days = sorted(filter(None, (line.split(",")[3] for line in LOG.read_text().splitlines()[1:])))
    answer = ask(events=20)
    assert answer["event chance"] == 1
    day = date.fromisoformat(days[19])
    assert f"has the 20 events wanted, since {day.day} {day:%b %Y}" in repr(answer)


def test_the_backtest_uses_only_what_was_known(tmp_path):
    row = dict(zip((table := ask(**EVENTS)["event backtest"]).columns, table.rows[2], strict=True))
    then = rx.ask(LOG, CENTRES, census=row["census"], target=600, events=row["target"])
    assert (then["events so far"], then["event date"]) == (row["observed"], row["median"])
    assert row["held"] == (row["early"] <= row["actual"] <= row["late"])


def test_the_months_join_what_was_seen_to_the_forecast():
    answer = ask(**EVENTS)
    months = {row[0]: row[1:] for row in answer["event months"].rows}
    assert months[date(2026, 6, 30)][0] == 41
    assert months[date(2028, 6, 30)][2] == answer["events by deadline"]


def test_a_plan_with_no_data_takes_an_assumed_rate():
    answer = rx.ask(
        **PLAN, rate=1, target=300, by="2035-01-01", events=90, event_rate=0.4, follow_up=365
    )
    assert answer["events by deadline"] == pytest.approx(0.4 * 300, abs=4)
    assert answer["event date"] < answer["last visit"] and "90 events" in repr(answer)


def test_an_assumed_dropout_needs_no_log():
    sites = {"Site": ["A", "B"], "Opened": ["2026-01-01", "2026-03-01"], "Enrolled": [19, 7]}
    answer = rx.ask(sites, census="2026-06-30", target=200, dropout="15%", evaluable=180)
    ends = [answer[f"evaluable{end}"] for end in (" low", "", " high")]
    assert ends == stats.binom.ppf([0.05, 0.5, 0.95], 200, 0.85).tolist()
    assert answer["to recruit"] == 212
    assert "recruit 212 for 180" in repr(
        rx.ask(sites, census="2026-06-30", dropout=0.15, evaluable=180)
    )


@pytest.mark.parametrize(
    "settings, what, said",
    [
        ({}, "event date", "Give events"),
        ({}, "last visit", "Give follow_up"),
        ({"events": 0}, "event date", "number of events"),
        ({"follow_up": -3}, "last visit", "follow-up"),
        ({"follow_up": 90, "dropout": 15}, "evaluable", "dropout"),
        ({"events": 9, "event_rate": 30}, "event date", "event rate"),
        ({"events": 350, "events_by": "2020-01-01"}, "event chance", "after the census"),
        ({"events": 350, "dropout": 0.1}, "evaluable", "Give follow_up"),
    ],
)
def test_what_is_missing_or_wrong_is_named(settings, what, said):
    with pytest.raises(rx.InputError, match=said):
        ask(**settings)[what]


def test_the_demo_writes_its_report_and_chart(capsys, tmp_path):
    report, chart = tmp_path / "demo.docx", tmp_path / "demo.svg"
    status, out, _ = run(capsys, "demo", "--event-driven", "--out", report, "--plot", chart)
    assert status == 0 and "Expect to have 350 events" in out
    assert "350 wanted" in chart.read_text(encoding="utf-8")
    written = docx.Document(report)
    assert {"After recruitment", "Events"} < {one.text for one in written.paragraphs}
    assert any("Chart of events" in one._inline.docPr.get("descr") for one in written.inline_shapes)


def test_cells_and_r_give_the_same_figures(tmp_path):
    settings = {"data": LOG, "centres": CENTRES, **QUESTION, **EVENTS}
    settings |= {"follow_up": 900, "event_rate": 0.8, "dropout": 0.1, "evaluable": 560}
    whats = ["event date", "event date late", "events by deadline", "event chance"]
    whats += ["last visit early", "evaluable", "to recruit"]
    expected = faces.in_python(settings, whats)
    assert faces.in_cells(settings, whats) == expected
    assert faces.in_r([(settings, whats)], tmp_path) == [expected]
