"""Groups, caps, screening and the cheapest mix in the report."""

import json
import re
import warnings

import pytest

import recruitxl as rx
from recruitxl.answer import sections
from recruitxl.answer.results import Results
from recruitxl.answer.sections import groups
from recruitxl.report import blocks
from tests.report.test_documents import STATISTICS, content, said, word_texts
from tests.support import ROOT, run

FOLDER = ROOT / "docs" / "examples" / "countries"
SIX = [FOLDER / "export.csv", "--centres", FOLDER / "sites.csv", "--groups"]
SIX += [FOLDER / "countries.csv", "--column", "group=Country", "--column", "cap=Cap"]
SIX += ["--column", "screened=Screening date", "--target", 700, "--by", "2027-06-30"]


def printed(capsys, command, *options, census="2026-06-30"):
    status, out, err = run(capsys, command, *SIX, "--census", census, *options, "--json")
    assert (status, err) == (0, "")
    return json.loads(out)


def two_groups(names=("North", "South"), **options):
    group = [names[0]] * 3 + [names[1]] * 3
    counts = [14, 11, 17, 2, 5, 3]
    return rx.Trial.from_counts(counts, 180, census="2026-06-30", group=group, **options)


def test_the_figures_are_those_of_forecast_and_plan(capsys, tmp_path):
    found = printed(capsys, "report", "--cheapest", "--out", tmp_path / "six.docx")
    outlook = printed(capsys, "forecast")["outlook"]
    assert found["outlook"] == outlook
    assert all(found[key] == outlook[key] for key in ("by_group", "caps", "screening"))
    mix = printed(capsys, "plan", "--cheapest")["outlook"]["cheapest"]
    assert (found["cheapest"], found["extra_centres"]) == (mix, sum(mix["extra"].values()))
    for past in found["past_forecasts"][::4]:
        then = printed(capsys, "forecast", census=past["census"])["outlook"]["time"]
        assert all(past[f"{end}_date"] == then[f"{end}_date"] for end in ("low", "median", "high"))

    text = "|".join(word_texts(tmp_path / "six.docx"))
    front = text.partition("A replay of past forecasts")[0]
    assert f"is {found['extra_centres']} extra centres" in front
    assert f"allows for {len(outlook['caps'])} caps" in front
    assert not re.search(STATISTICS, front, re.I)
    for row in outlook["by_group"]:
        counts = f"{row['group']}|{row['centres']}|{row['recruited']}|{row['rate']:.2f}"
        assert "{}|{median}|{low} to {high}".format(counts, **row["total"]) in text
    assert f"expect to screen {outlook['screening']['to_screen']['median']:,} more" in text
    assert "PL01 (full)" in text
    subjects = {line.split(",")[0] for line in (FOLDER / "export.csv").read_text().splitlines()[1:]}
    assert not [subject for subject in subjects if subject in text]


def test_caps_that_rule_out_the_target_are_the_answer():
    trial = two_groups(groups=[rx.Group("North", cap=60), rx.Group("South", cap=20)])
    front, _ = content(trial, target=100, by="2027-06-30")
    assert front.startswith("The caps allow at most 80 patients in all")
    assert "Chance of finishing in time | 0%" in front
    assert "No number of extra centres" in front


@pytest.mark.parametrize(("target", "by"), [(50, "2027-06-30"), (90, "2026-05-31")])
def test_a_finished_or_late_trial_still_lists_its_groups(target, by):
    _, rest = content(two_groups(cap=30, screened=25), target=target, by=by)
    assert "North | 3 | 42 |" in rest
    assert "Of 150 screened, 52 were recruited" in rest
    assert ("Expected" in rest) == (target > 52)


def test_any_name_of_a_group_can_be_drawn():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        _, rest = content(two_groups(("日本", r"$\bad{$")), target=200, by="2027-06-30")
    assert "日本 | 3 | 42 |" in rest


def test_many_groups_leave_page_one_short_and_the_table_bounded():
    names = [f"Country {place}" for place in range(45)]
    table = [rx.Group(name, cost_per_centre=10, most_extra=1) for name in names]
    trial = rx.Trial.from_counts([9] * 45, 180, census="2026-06-30", group=names, groups=table)
    asked = {"target": 1250, "by": "2027-06-30", "open_on": "2026-07-01"}
    found = Results.of_model(rx.outlook(trial), cheapest=True, **asked)
    assert "Country" not in said(sections.blocks(found, "front"))
    assert 'See "Where to add centres"' in said(sections.blocks(found, "front"))
    (listed,) = (b for b in groups.section.pages["body"](found) if isinstance(b, blocks.Table))
    assert len(listed.rows) == 40


def test_the_cheapest_mix_needs_groups(demo, capsys):
    status, _, err = run(capsys, "report", *demo, "--target", 300, "--horizon", 365, "--cheapest")
    assert status == 2
    assert "group=" in err
