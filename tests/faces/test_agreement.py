"""Fifty simulated trials, with random settings, get one answer from every face."""

from datetime import date, timedelta
from functools import reduce

import numpy as np
import pytest

from tests.faces import faces

pytestmark = pytest.mark.filterwarnings("ignore::recruitxl.RecruitWarning")

SEEDS, CENSUS = range(50), date(2026, 6, 30)
# Each answer, with its command and its place in the JSON.
KEYS = {
    "recruited": "report recruited",
    "method": "report outlook method",
    "total": "report outlook total median",
    "total low": "report outlook total low",
    "total high": "report outlook total high",
    "date": "report outlook time median_date",
    "date early": "report outlook time low_date",
    "date late": "report outlook time high_date",
    "chance": "report outlook chance",
    "safe date": "report progress safe_date",
    "target to date": "report progress target_to_date",
    "recent rate": "report progress recent_rate",
    "required rate": "report progress required_rate",
    "centres needed": "plan outlook extra_centres",
}
WHATS = [*KEYS, "centres"]


def trial(seed, folder):
    """The settings of a small trial, whose tables are written in the folder."""
    random = np.random.default_rng(seed)

    def day(days):
        return str(CENSUS + timedelta(int(days)))

    def sometimes(share):
        return random.random() < share

    opened = np.r_[random.integers(-130, -60, 7), random.integers(20, 90, random.integers(3))]
    countries = [("Spain", "Poland")[place % 2] for place in range(len(opened))]
    log = [
        (f"C{place}", day(random.integers(start, 1)), "No" if sometimes(0.1) else "Yes")
        for place, start in enumerate(opened[:7])
        for _ in range(3 + random.poisson(random.gamma(3, 2)))
    ]
    centres = [
        (f"C{place}", day(start), day(start - random.integers(40) * (start < 0)), countries[place])
        for place, start in enumerate(opened)
    ]

    def table(name, headings, rows):
        return faces.write(folder / f"{name}{seed}.csv", [headings.split(","), *rows])

    settings = {
        "data": table("log", "Site,Randomised,Eligible", log),
        "census": str(CENSUS),
        "target": int(len(log) * random.uniform(2, 3.5)),
        "by": day(random.integers(120, 240)),
    }
    settings |= {"where": ["Eligible=Yes"]} if sometimes(0.5) else {"accept": ["Eligible"]}
    if sometimes(0.8):
        settings["centres"] = table("centres", "Site,Opened,Planned opening,Country", centres)
        if sometimes(0.25):
            settings["column"] = ["group=Country"]
            if sometimes(0.6):
                settings["groups"] = table(
                    "caps", "Country,Cap", [("Spain", len(log) + 10), ("Poland", "")]
                )
        if sometimes(0.4):
            late = {"delay": int(random.integers(60)), "never_open": 0.1}
            settings |= {"fit_delay": True} if sometimes(0.4) else late
    elif sometimes(0.5):
        settings["more_centres"] = int(random.integers(4))
    if sometimes(0.25):
        settings |= {"rate": 2.5, "rate_range": [1.5, 4]}
    elif sometimes(0.25):
        settings["method"] = str(random.choice(["adjusted", "plugin", "bayes", "outlook"]))
    if sometimes(0.3):
        settings["curve"] = table("curve", "from,to,multiplier", [(day(30), day(60), 0.5)])
    if sometimes(0.3):
        settings |= {"add_centres": int(random.integers(1, 5)), "open_on": day(45)}
    if sometimes(0.2):
        settings["rate_factor"] = round(random.uniform(0.7, 1.4), 2)
    if sometimes(0.3):
        settings["level"] = 0.8
    return settings


@pytest.fixture(scope="module")
def trials(tmp_path_factory):
    folder = tmp_path_factory.mktemp("trials")
    return [trial(seed, folder) for seed in SEEDS]


@pytest.fixture(scope="module")
def expected(trials):
    return [faces.in_python(settings, WHATS) for settings in trials]


def test_the_trials_have_every_kind_of_setting(trials):
    kinds = "column groups rate delay fit_delay curve where method more_centres add_centres"
    assert all(sum(name in one for one in trials) > 2 for name in kinds.split())


@pytest.mark.parametrize("seed", SEEDS)
def test_the_command_line_and_the_cells_agree_with_python(seed, trials, expected, capsys):
    assert faces.in_cells(trials[seed], WHATS) == expected[seed]
    words = faces.flags(trials[seed])
    printed = {name: faces.command(capsys, name, *words) for name in ("report", "plan")}
    figures = [reduce(dict.get, path.split(), printed) for path in KEYS.values()]
    assert figures == expected[seed][: len(KEYS)]


def test_r_agrees_with_python(trials, expected, tmp_path):
    answers = faces.in_r([(settings, WHATS) for settings in trials], tmp_path)
    for seed in SEEDS:
        assert answers[seed] == expected[seed], seed
