"""What page one must say, and that every face gives its figures."""

import json
import re
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest

import recruitxl as rx
from recruitxl import words
from recruitxl.analysis.backtest import backtest
from recruitxl.answer import pages, sections
from recruitxl.answer.results import Results
from recruitxl.excel.workbooks import templates
from recruitxl.excel.workbooks.monitoring import contents
from recruitxl.report import blocks
from recruitxl.settings import Settings
from tests.report.test_documents import QUESTION, said
from tests.support import run

CENSUS = date(2026, 6, 30)
ASKED = {"census": CENSUS, "target": 600, "by": "2027-06-30"}


def printed(capsys, *arguments):
    status, out, _ = run(capsys, *arguments)
    assert status == 0
    return json.loads(out) if "--json" in arguments else " ".join(out.split())


def front(days_ago, target):
    """Page one of ten centres that took turns to recruit a patient on each of these days."""
    dates = [CENSUS - timedelta(int(days)) for days in days_ago]
    log = {"centre": [f"C{place % 10}" for place in range(len(dates))], "date": dates}
    listed = {"centre": [f"C{place}" for place in range(10)], "opened": [min(dates)] * 10}
    trial = rx.read(log, listed, CENSUS)
    page = sections.blocks(Results.of_model(rx.outlook(trial), target=target, horizon=365), "front")
    alerts = [b.text for b in page if isinstance(b, blocks.Paragraph) and b.style == "Alert"]
    return trial, said(page), list(filter(None, alerts))


def test_a_steady_trial_has_no_alert_and_gives_its_record():
    _, page, alerts = front(range(0, 600, 2), 450)
    assert not alerts and "that range held 15 of 15 totals" in page


def test_a_year_of_silence_is_an_alert():
    _, page, (alert,) = front(range(366, 730, 3), 170)
    assert "No patient came in the 366 days" in alert and "in time | under 1%" in page


def test_a_poor_record_replaces_the_promise_of_the_range():
    """The rate is steady, and then suddenly ten times as high."""
    trial, page, (alert,) = front(np.append(np.arange(30, 630, 3), np.arange(300) // 10), 900)
    totals = [one for one in backtest(trial).whole_forecasts if one[:2] == ("total", "drift")]
    assert f"held only {sum(one.held for one in totals)} of {len(totals)} totals" in alert
    assert "mostly faster" in alert and "90% of the time" not in page


@pytest.mark.parametrize("command", ["report", "forecast", "plan"])
def test_patients_after_the_census_are_said_beside_the_answer(demo, capsys, command):
    june = Path("patients.csv").read_text().count("2026-06-")
    out = printed(capsys, command, *demo[:-1], "2026-05-31", *QUESTION)
    opening = re.split("Warnings|Extra centres|Recruited so far", out)[0]
    assert f"Counted {184 - june} patients" in opening
    assert f"leaves out the {june} patients who came after 31 May 2026" in opening


def test_a_rate_that_must_rise_is_explained_where_the_target_is_likely(demo, capsys):
    out = printed(capsys, "report", *demo, "--target", 505, "--by", "2027-06-30")
    recent, needed, expected = re.search(
        r"(?=.*3 months: ([\d.]+) a month\. ([\d.]+) a month)(?=.*an average of ([\d.]+))", out
    ).groups()
    assert float(recent) < float(needed) < float(expected)


def test_last_month_is_quoted_as_it_was_reported(demo, capsys):
    keep = ("--record", "record.csv", "--save-record", *QUESTION)
    may = printed(capsys, "report", *demo[:-1], "2026-05-31", *keep, "--json")
    with Path("centres.csv").open("a") as listed:
        listed.writelines(f"New {place},2026-08-01\n" for place in range(10))
    june = printed(capsys, "report", *demo, *keep, "--json")
    was, now = (date.fromisoformat(one["outlook"]["time"]["median_date"]) for one in (may, june))
    assert june["past_forecasts"][-1]["median_date"] != str(was)
    assert [row["median_date"] for row in june["reported"]] == [str(was), str(now)]
    assert len(Path("record.csv").read_text().splitlines()) == 3

    answer = rx.ask("patients.csv", "centres.csv", record="record.csv", **ASKED)
    assert now < was and f"earlier (it was {words.day(was)})" in answer["since last time"]
    assert answer["since last time"] in printed(capsys, "report", *demo, *keep)
    page = answer.write("june.html").read_text(encoding="utf-8")
    assert "what was reported at the time" in page and "replay" not in page.lower()
    moved = rx.ask("patients.csv", "centres.csv", record="record.csv", **ASKED | {"target": 500})
    assert "do not compare" in moved["since last time"]


def test_a_workbook_brings_its_name_its_record_and_its_countries(tmp_path):
    example, day = contents.example(), date(2027, 8, 1)
    filled = replace(
        example,
        trial_name="Alder",
        centres=tuple(one._replace(country="Peru") for one in example.centres),
        extra_from=date(2026, 8, 3),
        reported=(
            (date(2026, 4, 30), 90, None, None, None, None, None, None),
            (date(2026, 5, 31), 105, example.target, example.deadline, day, None, None, 0.4),
        ),
    )
    (path := tmp_path / "trial.xlsx").write_bytes(templates.build("monitoring", filled))
    report = pages.report(Results(Settings.of({"data": str(path)})))
    front, rest = said(report.front), said(report.rest)
    assert report.title == "Alder" and "on 3 Aug 2026" in front
    assert "31 May 2026: 24 more recruited" in front and "the chance was 40%" in front
    assert "\n31 May 2026 | 105 | 1 Aug 2027 |  | \n" in rest and "30 Apr 2026 | 90" not in rest
    assert re.search(rf"Peru \| {len(example.centres)} \| \d+ \| {len(example.patients)} ", rest)


@pytest.mark.parametrize(
    ("options", "remedy"),
    [
        (["--save-record"], "--record record.csv"),
        (["--record", "record.csv"], "record.csv"),
        (["--record", "record.txt", "--save-record"], "end its name with .csv"),
        (["--record", "record.csv", "--save-record", "--add-centres", 3], "not for the record"),
        (["--record", "centres.csv", "--save-record"], "not a record"),
    ],
)
def test_a_record_that_cannot_be_kept_leaves_no_file(demo, capsys, options, remedy):
    status, out, err = run(capsys, "report", *demo, *QUESTION, "--out", "r.html", *options)
    assert (status, out) == (2, "") and remedy in err
    assert sorted(path.name for path in Path().iterdir()) == ["centres.csv", "patients.csv"]


def test_a_what_if_does_not_move_the_plan(demo):
    plain, changed = (
        rx.ask("patients.csv", "centres.csv", **ASKED, **change)
        for change in ({}, {"add_centres": 10, "rate_factor": 1.2})
    )
    assert changed["target to date"] == plain["target to date"]
    assert changed["total"] > plain["total"]
    for answer in (plain, changed):
        assert 184 + sum(answer["centres"]["further"]) == pytest.approx(answer["total"])


def test_the_plan_the_report_and_a_what_if_agree_on_the_centres_needed(demo, capsys):
    question = ("--target", 600, "--by", "2027-11-30")
    asked = ASKED | {"by": "2027-11-30"}
    report = printed(capsys, "report", *demo, *question, "--json")
    plan = printed(capsys, "plan", *demo, *question, "--json")["outlook"]
    needed = rx.ask("patients.csv", "centres.csv", **asked)["centres needed"]
    assert report["extra_centres"] == plan["extra_centres"] == needed > 0
    assert report["open_on"] == plan["open_on"] == "2026-10-01"
    fewer, enough = (
        rx.ask("patients.csv", "centres.csv", add_centres=count, **asked)["chance"]
        for count in (needed - 1, needed)
    )
    assert fewer < 0.8 <= enough


def test_a_group_with_no_open_centre_has_no_rate_so_far():
    made = {"opens_in": [0, 0, 30], "census": CENSUS, "group": ["UK", "UK", "Peru"]}
    answer = rx.ask(rx.Trial.from_counts([9, 14, 0], [200, 200, 0], **made), by="2027-06-30")
    assert [row.rate is None for row in answer["groups"]] == [False, True]
    assert re.search(r"Peru +1 +0 +none open", repr(answer))


@pytest.mark.parametrize(
    "name", ["centres", "to call", "countries", "months", "checkpoints", "past", "reported"]
)
def test_a_table_is_tidy_even_when_it_is_empty(name):
    trial = rx.Trial.from_counts([9, 8], 200, census=CENSUS)
    table = rx.ask(trial, target=60, by="2027-06-30")[name]
    assert len(table.columns) > 4 and table.to_frame().shape == (len(table), len(table.columns))
    assert all(isinstance(v, str | int | float | date | None) for row in table for v in row)
