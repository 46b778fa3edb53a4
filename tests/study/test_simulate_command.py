"""`recruitxl simulate`."""

import io
import json
import sys

import pytest

import recruitxl as rx
from recruitxl.analysis.simulation import Design, coverage
from recruitxl.report.strict_json import plain
from tests.support import REFERENCE, run

FILE = (REFERENCE / "planned_openings.csv", "--census", "2026-06-30")


def test_every_option_reaches_the_study(capsys):
    flags = (
        "--centres 12 --alpha 3 --beta 90 --beta2 200 --census 120 --openings half --planned 4 "
        "--planned-over 50 --more 30 --level 0.8 --method plugin --trials 40 --seed 7 --json"
    )
    status, out, _ = run(capsys, "simulate", *flags.split())
    layout = {"centres": 12, "census": 120, "openings": "half", "planned": 4, "planned_over": 50}
    design = Design(alpha=3, beta=90, beta2=200, **layout)
    study = coverage(design, more=30, level=0.8, methods="plugin", trials=40, seed=7)
    assert (status, json.loads(out)) == (0, plain(study.as_dict()))


@pytest.mark.parametrize(
    ("flags", "question"),
    [
        (["--by", "2026-07-30"], {"horizon": 30}),
        (["--target", "200"], {"more": 71}),
        (["--more", "9"], {"more": 9}),
        ([], {"horizon": 365}),
    ],
)
def test_a_trial_like_the_one_in_a_file(capsys, flags, question):
    _, out, _ = run(capsys, "simulate", *FILE, *flags, "--trials", 30, "--json")
    design = Design.like(rx.read(FILE[0], census=FILE[2]))
    assert json.loads(out) == plain(coverage(design, trials=30, **question).as_dict())


def test_the_text_gives_the_answer_first_and_says_what_was_simulated(capsys):
    _, out, err = run(capsys, "simulate")
    text = " ".join(out.split())
    assert text.startswith("In 2,000 simulated trials, the 90% interval for the recruits in the")
    assert "90% under adjusted" in text and "150 centres, all opening at the start" in text
    assert err == ""


def test_a_trial_at_the_boundary_is_told_how_to_add_spread(capsys):
    trial = (REFERENCE / "underdispersed.csv", "--census", "2026-06-30", "--trials", 1)
    assert "Give an alpha" in " ".join(run(capsys, "simulate", *trial)[1].split())
    assert json.loads(run(capsys, "simulate", *trial, "--json")[1])["design"]["alpha"] is None


def test_a_terminal_shows_progress(capsys, monkeypatch):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", terminal)
    run(capsys, "simulate", "--trials", 600)
    assert "/600" in terminal.getvalue()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--centres", "sites.csv"], "Without a FILE, give a number"),
        (["--census", "2026-06-30"], "Without a FILE, give a number"),
        (["--target", "500"], "need a FILE"),
        (["--sheet", "Sites"], "need a FILE"),
        (["--horizon", "5", "--more", "5"], "cannot go together"),
        ([*FILE, "--openings", "half"], "does not go with a FILE"),
        ([*FILE, "--beta", "50"], "beta needs alpha"),
        ([*FILE, "--target", "100"], "already reached"),
    ],
)
def test_bad_input_gets_one_message(capsys, arguments, message):
    status, out, err = run(capsys, "simulate", *arguments)
    assert (status, out) == (2, "")
    assert message in err and err.count("\n") == 1
