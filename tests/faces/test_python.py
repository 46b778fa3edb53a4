"""`rx.ask` and its answer, as a user of Python meets them."""

import pickle
import subprocess
import sys
from datetime import date

import pytest
from matplotlib.figure import Figure

import recruitxl as rx
from tests.faces import faces
from tests.support import REFERENCE, ROOT

DEMO = {name: REFERENCE.parent / f"simulated_{name}.csv" for name in ("patients", "centres")}
QUESTION = {"census": "2026-06-30", "target": 600, "by": "2027-06-30"}


@pytest.fixture(scope="module")
def answer():
    return rx.ask(*DEMO.values(), **QUESTION)


def test_the_figures_are_the_outlooks(answer):
    model = rx.outlook(rx.read(*DEMO.values(), "2026-06-30"))
    assert answer.method == "drift"
    assert answer["Safe_Date"] == model.time_to(600).date_quantile(0.8) > date(2027, 6, 30)
    assert answer["chance"] == model.chance(600, "2027-06-30")
    assert len(answer["centres"].to_frame()) == 40
    assert repr(answer).startswith(answer["headline"][:40])


def test_every_name_gives_a_value_or_says_what_it_needs(answer):
    for name in answer:
        try:
            answer[name]
        except rx.InputError as error:
            assert " --" not in str(error), name


def test_an_error_carries_its_remedy_as_data_and_spells_it_as_python_takes_it():
    with pytest.raises(rx.InputError) as raised:
        rx.ask(*DEMO.values(), census="2026-06-30")["groups"]
    assert "columns={'group': 'Country'}" in str(raised.value)
    assert [tuple(use) for use in raised.value.remedies] == [("columns", {"group": "Country"})]
    with pytest.raises(rx.InputError, match="Write add centres"):
        rx.ask(DEMO["patients"], add_centre=3)


def test_a_pickled_answer_has_the_same_figures_and_none_of_the_rows():
    log = {"Patient": [f"ID-{n}" for n in range(12)], "Site": ["A", "B", "C"] * 4}
    log["Randomised"] = [date(2026, 1 + n // 2, 3 + n) for n in range(12)]
    with pytest.warns(rx.RecruitWarning):
        answer = rx.ask(log, **QUESTION | {"target": 40})
    data = pickle.dumps(answer)
    assert pickle.loads(data)["date"] == answer["date"] and b"ID-" not in data


def test_it_draws_on_given_axes_and_writes_each_kind_of_file(answer, tmp_path):
    figure = Figure()
    axes = figure.add_subplot()
    assert answer.plot(ax=axes) is figure and axes.lines
    for name in ("committee.docx", "committee.html", "results.xlsx"):
        assert answer.write(tmp_path / name).stat().st_size > 5000
    with pytest.raises(rx.InputError, match="already exists"):
        answer.write(tmp_path / "committee.html")


def test_a_learned_delay_is_learned_again_at_each_past_census():
    folder = ROOT / "docs" / "examples" / "planning"
    given = {"data": folder / "patients.csv", "centres": folder / "centres.csv", "fit_delay": True}
    given |= {"target": 600, "by": "2027-12-31"}
    trial = rx.read(given["data"], given["centres"], "2026-09-30")
    model = rx.planning.with_delay(rx.outlook(trial), rx.planning.Delay.from_trial(trial))
    first = rx.progress(model, target=600, by="2027-12-31").past_forecasts[0]
    assert faces.in_python(given | {"census": first.census}, ["date"]) == [str(first.median_date)]


def test_the_promised_modules_can_be_imported_from():
    code = "from recruitxl.planning import Prior; import recruitxl.simulation as s; s.__all__"
    subprocess.run([sys.executable, "-c", code], check=True)
