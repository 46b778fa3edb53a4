"""Groups, caps, screening and the cheapest mix on the command line, and the table of groups."""

import json
import shlex
from datetime import date
from pathlib import Path

import pytest

import recruitxl as rx
from recruitxl import planning
from tests.support import run

TRIAL = "export.csv --centres sites.csv --census 2026-06-30"
GROUPED = f"{TRIAL} --column group=Country --groups countries.csv"
ASKED = "--target 720 --by 2027-06-30"


pytestmark = pytest.mark.usefixtures("among_the_examples")


def _read(**more):
    return rx.read("export.csv", "sites.csv", "2026-06-30", **more)


def _edit(name, old, new):
    text = Path(name).read_text(encoding="utf-8")
    assert old in text
    Path(name).write_text(text.replace(old, new, 1), encoding="utf-8")


def test_the_json_gives_pythons_numbers_under_each_method(capsys):
    line = f"plan {GROUPED} {ASKED} --column 'screened=Screening date' --cheapest --json"
    found = json.loads(run(capsys, *shlex.split(line))[1])
    columns = {"group": "Country", "screened": "Screening date"}
    trial, by = _read(columns=columns, groups="countries.csv"), "2027-06-30"
    for keys, model in ((found, rx.fit(trial)), (found["outlook"], rx.outlook(trial))):
        row, shown = planning.groups(model, by=by)[2], keys["by_group"][2]
        assert (shown["group"], shown["centres"], shown["recruited"]) == ("Poland", 7, 116)
        assert shown["rate"] == row.rate
        assert shown["total"] == {"by": by, "low": row.low, "median": row.median, "high": 240}
        assert keys["screening"]["pass_rate"] == 269 / 432
        assert (
            keys["screening"]["to_screen"]
            == planning.screening(model, target=720).to_screen._asdict()
        )
        mix = planning.cheapest(model, target=720, by=by)
        assert [keys["cheapest"][key] for key in ("extra", "cost", "chance")] == [
            mix.extra,
            mix.cost,
            mix.chance,
        ]
        assert (keys["caps"][0]["name"], keys["most_patients"]) == ("Poland", None)


def test_a_column_that_is_not_named_adds_no_key(capsys):
    found = json.loads(run(capsys, *shlex.split(f"forecast {TRIAL} {ASKED} --json"))[1])
    assert not {"by_group", "caps", "screening", "groups"} & {
        *found,
        *found["outlook"],
        *found["fit"],
    }


def test_a_plan_without_data_takes_groups_and_caps(capsys):
    Path("plan.csv").write_text("Site,Country,Opened\nA,Poland,2027-01-04\nB,Spain,2027-02-01\n")
    line = "plan --centres plan.csv --column group=Country --groups countries.csv --rate 2"
    status, out, _ = run(capsys, *shlex.split(f"{line} --target 90 --by 2027-12-31 --cheapest"))
    assert status == 0 and "The cheapest way" in out and "No centre is in Germany" in out


def test_the_table_of_groups_is_read_as_people_write_it():
    Path("groups.csv").write_text(
        "Country;Patient cap;Cost per site (EUR);Max extra;Earliest opening;Notes\n"
        "germany;no cap;€ 28000;;Oct 2026;slow\nSpain;;19000;0;;\nPoland;240;14000;8;;\n"
        "United Kingdom;;;;;\nUnited States;;;;;\nBrazil;;;;;\nChile;50;;;;\n",
        encoding="utf-8",
    )
    trial = _read(columns={"group": "Country"}, groups="groups.csv")
    assert trial.groups[0] == rx.Group("germany", None, 28000, None, None, date(2026, 10, 1))
    assert trial.groups[2] == rx.Group("Poland", 240, 14000, None, 8)
    assert (trial.groups[-1].name, (trial.group == 0).sum()) == ("Chile", 9)
    assert any('"Notes" was not used' in text for text in trial.warnings)


@pytest.mark.parametrize(
    ("name", "old", "new", "said"),
    [
        ("countries.csv", "Brazil,", "Brasil,", 'no row for "Brazil", the group of centre BR01'),
        ("countries.csv", "Brazil,,22000", "Brazil,,-22000", "-22000"),
        ("countries.csv", "Brazil,,", "Spain,,", "has a row already"),
        ("countries.csv", "240", "many", "many"),
        ("countries.csv", ",5,2026", ",2.5,2026", "2.5"),
        ("countries.csv", "2026-12-01", "2026-13-01", "2026-13-01"),
        ("countries.csv", "Group,", "Place,", "must hold one table"),
        ("sites.csv", "DE02,Germany", "DE02,", "centre DE02 has no group"),
    ],
)
def test_a_bad_file_gets_one_clear_message(capsys, name, old, new, said):
    _edit(name, old, new)
    status, out, err = run(capsys, *shlex.split(f"forecast {GROUPED}"))
    assert (status, out) == (2, "") and said in err and name in err


@pytest.mark.parametrize(
    ("line", "said"),
    [
        (f"forecast {TRIAL} --groups countries.csv", "no centre is in one"),
        (f"forecast {TRIAL} --group-plot a.png", "in no groups"),
        (f"forecast {GROUPED} --plot a.png --group-plot a.png", "name the same file"),
        (f"plan {TRIAL} {ASKED} --cheapest", "in no groups"),
        (f"plan {GROUPED} --target 720 --cheapest", "needs a deadline. Give --by"),
        (f"plan {GROUPED} {ASKED} --cheapest --pace 2", "--pace was given, but so was --cheapest"),
        (f"plan {GROUPED} {ASKED} --in-group Peru", "No group is named 'Peru'"),
        (f"plan {GROUPED} --by 2027-06-30 --what-if group=Spain", "adds none"),
        (f"plan {GROUPED} --by 2027-06-30 --what-if add=2 group=Spain stop=Spain", "both stops"),
    ],
)
def test_a_bad_request_gets_one_clear_message(capsys, line, said):
    status, out, err = run(capsys, *shlex.split(line))
    assert (status, out) == (2, "") and said in err
    assert not Path("a.png").exists()
