"""A person gets one answer, and a program gets what it got before."""

import json
from datetime import date

import pytest

import recruitxl as rx
from recruitxl.words import day
from tests.forecast.test_command import STAGGERED, words
from tests.support import REFERENCE, real_trial, run

QUESTION = ("--by", "2027-06-30", "--target", 650)
LOG = ("forecast", REFERENCE.parent / "simulated_patients.csv", "--census", "2026-06-30")


def answers(capsys, *arguments):
    return json.loads(words(capsys, *arguments, "--json"))


@pytest.fixture(scope="module")
def trial():
    return rx.read(STAGGERED[1], census="2026-06-30")


def test_the_text_opens_with_the_outlook_and_then_steady_rates(capsys, trial):
    model = rx.outlook(trial)
    total, wait = model.total_by("2027-06-30"), model.time_to(650)
    totals = ["{:,} to {:,}".format(*total.interval(level)) for level in (0.5, 0.9)]
    dates = [" to ".join(map(day, wait.date_interval(level))) for level in (0.5, 0.9)]
    text = words(capsys, *STAGGERED, *QUESTION)
    # The adjusted interval has the figures of the reference case, from R.
    assert text.startswith(
        f"By 30 Jun 2027, expect {total.median} patients in all (50% range {totals[0]}; 90% range "
        f"{totals[1]}). Expect to reach the target of 650 around {day(wait.median_date)} (50% "
        f"range {dates[0]}; 90% range {dates[1]}). The chance of reaching it by 30 Jun 2027 is "
        f"{model.chance(650, '2027-06-30'):.0%}."
    )
    assert (
        "If every centre keeps its average rate so far, the 90% adjusted "
        "interval gives 576 patients (498 to 664) and the target around 31 Aug 2027 (19 Jun 2027 "
        "to 30 Nov 2027)."
    ) in text
    manager, statistician = text.split("For the statistician")
    assert not any(word in manager.lower() for word in ("plug-in", "drift", "alpha", "plan on"))
    assert "498 513" in statistician
    assert "would really cover about 81%" in statistician


def test_the_json_keeps_its_keys_and_gains_the_outlook(capsys):
    found, drift = (
        answers(capsys, *STAGGERED, *QUESTION, *more) for more in ((), ("--method", "drift"))
    )
    assert (found["method"], found["total"]["median"]) == ("adjusted", 576)
    for key in ("method", "total", "time", "chance"):
        assert found["outlook"][key] == drift[key] == drift["outlook"][key]


@pytest.mark.parametrize("method", ["adjusted", "plugin", "bayes"])
def test_a_named_method_leads(capsys, method):
    line = (*STAGGERED, *QUESTION, "--method", method)
    found, text = answers(capsys, *line), words(capsys, *line)
    assert (found["outlook"]["method"], found["outlook"]["total"]) == (method, found["total"])
    assert text.startswith(f"By 30 Jun 2027, expect {found['total']['median']} patients")
    assert "hold only if every centre keeps its average rate" in " ".join(text.split())


def test_a_fit_made_elsewhere_leaves_the_outlook_alone(capsys):
    own, given = (
        answers(capsys, *STAGGERED, *QUESTION, *more) for more in ((), ("--alpha", 3, "--beta", 90))
    )
    assert given["total"] != own["total"]
    for key in ("total", "time", "chance"):
        assert given["outlook"][key] == own["outlook"][key]


def test_a_log_alone_says_how_many_centres_it_assumes(capsys):
    usual, none, many = (
        answers(capsys, *LOG, *QUESTION, *more)
        for more in ((), ("--more-centres", 0), ("--more-centres", 200))
    )
    assumed = usual["outlook"]["more_centres"]
    assert none["outlook"]["more_centres"] == 0 < assumed < many["outlook"]["more_centres"] == 200
    medians = [one["outlook"]["total"]["median"] for one in (none, usual, many)]
    assert medians == sorted(set(medians))
    assert usual["total"] == none["total"]
    text = words(capsys, *LOG, *QUESTION)
    assert f"{assumed} more centres by" in text and "--more-centres" in text
    assert "If every centre keeps its average rate so far and no more open" in text
    assert "more centres" not in words(capsys, *LOG, *QUESTION, "--more-centres", 0)


def test_a_negative_number_of_centres_is_refused(capsys):
    status, _, error = run(capsys, *LOG, "--more-centres", -1)
    assert status == 2 and "centres still to come is -1" in error


@pytest.mark.parametrize(
    ("target", "said"),
    [(3500, ", and perhaps not within ten years)"), (9000, "9,000 is not within ten years.")],
)
def test_a_far_date_is_kept_in_json_and_out_of_the_text(capsys, target, said):
    late = answers(capsys, *STAGGERED, "--target", target)["outlook"]["time"]["high_date"]
    text = words(capsys, *STAGGERED, "--target", target)
    assert date.fromisoformat(late).year > 2036
    assert said in text and day(date.fromisoformat(late)) not in text


def test_the_international_stroke_trial_in_mid_1994(capsys):
    line = ("forecast", real_trial("ist.csv"), "--census", "1994-06-30", "--by", "1996-05-31")
    total = answers(capsys, *line)["outlook"]["total"]
    assert total["low"] < 19435 < total["high"]


def test_a_model_gives_the_same_text_and_a_chart(capsys, trial):
    question = {"by": "2027-06-30", "target": 650}
    summary = rx.fit(trial).summary(**question)
    assert " ".join(repr(summary).split()) == words(capsys, *STAGGERED, *QUESTION)
    assert "by the bayes method" in rx.fit(trial, "bayes").summary(**question)
    figure = rx.outlook(trial).plot(**question)
    assert figure.get_suptitle() == summary.splitlines()[0]
    assert figure._repr_png_().startswith(b"\x89PNG")
