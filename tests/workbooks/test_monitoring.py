"""The shipped macro-free workbook, recalculated by LibreOffice, against R and Python."""

import math
import warnings
from dataclasses import replace
from datetime import timedelta

import pytest

import recruitxl as rx
from recruitxl import words
from recruitxl.analysis.forecast import ask
from recruitxl.excel.workbooks import verify
from recruitxl.excel.workbooks.monitoring import contents
from recruitxl.excel.workbooks.monitoring.contents import Centre, Contents
from recruitxl.report.committee import phrases
from recruitxl.report.forecast import text as forecast_text
from tests.support import CASES, ROOT, real_trial
from tests.workbooks import pack, trials
from tests.workbooks.trials import CENSUS, on, table

SIZES = [1, 2, 3, 5, 8, 20, 40, 150, 300, 500]
SEEDED = [trials.seeded(seed, size) for seed in range(3) for size in SIZES]
WITH_HISTORY = [(seed, size, kind) for seed, size in enumerate(SIZES) for kind in ("log", "grid")]
REAL = """cgd copcov csp546 csp558 gbsg ist iud jasa myplate oropharynx pph_a quinact rhdnase shiva
two_iud udca ulcer""".split()  # noqa: SIM905
EXAMPLE = contents.example()


@pytest.fixture(scope="module")
def book(office):
    with office.open(ROOT / "workbooks" / "monitoring.xlsx") as opened:
        yield opened


def answers(book, data):
    verify.enter(book, data)
    book.recalculate()
    return verify.answers(book)


def checked(book, data):
    found, trial = answers(book, data), trials.read(data)
    fitted = trials.assert_whole_front(book, data, trial)["adjusted"]
    pack.assert_whole_pack(book, data, trial)
    expected = "infinite" if math.isinf(fitted.alpha) else pytest.approx(fitted.alpha, rel=1e-3)
    assert found["alpha"] == expected
    return found


def in_words(model, data):
    return " ".join(forecast_text.answer(ask(model, by=data.deadline, target=data.target)))


def test_reference_cases_against_R(office):
    found = verify.reference_answers()
    assert len(CASES) == 4
    for case in CASES:
        ours = found[case["file"]]
        for name in ("alpha", "beta"):
            assert ours[name] == (pytest.approx(case[name], 1e-5) if case[name] else "infinite")
        for method in ("adjusted", "plugin"):
            assert ours[method]["total"] == case[method]["total"]
            assert ours[method]["dates"] == case[method]["dates"]
            assert ours[method]["chance"] == pytest.approx(case[method]["chance"], abs=1e-6)


def test_the_seeded_trials_are_of_every_kind():
    fits = [trials.model(data) for data in SEEDED]
    assert len(SEEDED) >= 30
    assert sum(math.isinf(fit.alpha) for fit in fits) >= 5
    assert sum(math.isfinite(fit.alpha) for fit in fits) >= 5
    assert sum(fit.trial.opens_in.any() for fit in fits) >= 5
    assert sum((fit.trial.closes_in == 0).any() for fit in fits) >= 5
    assert {data.level for data in SEEDED} == {0.8, 0.9, 0.95, 0.99}


@pytest.mark.parametrize("seed", range(len(SEEDED)))
def test_seeded_trials_against_python(book, seed):
    checked(book, pack.with_every_input(SEEDED[seed], seed))


@pytest.mark.parametrize(("seed", "size", "kind"), WITH_HISTORY)
def test_seeded_logs_and_grids_against_python(book, seed, size, kind):
    checked(book, pack.with_every_input(trials.with_history(seed, size, kind), size + len(kind)))


def test_the_logs_and_grids_reach_every_part_of_the_outlook():
    made = [trials.with_history(*case) for case in WITH_HISTORY]
    models = [rx.outlook(trials.read(data), more_centres=data.more_centres) for data in made]
    trends = [model.engine.pace.trend for model in models]
    assert min(trends) < -0.3 and 0 in trends and max(trends) > 0.3
    assert any(m.unlisted_centres and m.more_centres is None for m in models)
    assert {data.more_centres for data in made} == {None, 0, 7}
    assert any(data.targets for data in made)
    assert any(m.trial.listed and m.trial.first_recruits.any() for m in models)
    assert any(math.isinf(m.trial.start.max()) for m in models), "an overdue centre"


@pytest.mark.parametrize("name", REAL)
def test_real_trials_against_python(book, name):
    path = real_trial(f"{name}.csv")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        whole = rx.read(path)
        ends, totals = whole.history.running_total()
        trial = rx.read(path, census=whole.date_at(ends[totals >= 0.4 * whole.total][0]))
    data = replace(contents.of(trial), deadline=whole.census, target=whole.total)
    data = pack.with_every_input(data, len(name))
    answers(book, data)
    trials.assert_whole_front(book, data, trial)
    pack.assert_whole_pack(book, data, trial)


HARD = {
    "a centre that opens at the census instant": table([9, 1, 4, 0, 0], [90, 60, 20, 0, 0]),
    "k in the hundreds": table([2] + [0] * 499, [1] + [-5] * 499),
    "one centre with every recruit": table([3000] + [0] * 499, [400] * 500),
    "counts past the summed steps": table([5000, 130, 51, 50, 49], [900, 300, 200, 30, 400]),
    "alpha past the end of the scan": table([100_317, 99_683], [1000, 1000]),
    "exactly Poisson in spread": table([0, 2], [100, 100]),
    "one recruit": table([1, 0, 0], [3, 700, 40]),
}


@pytest.mark.parametrize("name", HARD)
def test_hard_trials_against_python(book, name):
    data = replace(HARD[name], deadline=on(200))
    target = trials.model(data).total_by(200).quantile(0.3) + 1
    checked(book, replace(data, target=target))


@pytest.mark.parametrize(
    ("recruited", "days", "peaks", "infinite"),
    [
        ([31, 6, 42, 0, 13], [157, 11, 207, 32, 45], 1, False),  # a peak above the boundary's
        ([140, 0, 153, 18, 6, 6], [678, 27, 753, 75, 25, 7], 1, True),  # and one below it
        ([115, 244, 14, 6, 1, 0], [628, 992, 58, 3, 16, 2], 2, False),  # the first of two
        ([3, 193, 268, 5, 0], [16, 575, 1019, 2, 3], 2, False),  # the second of two
    ],
)
def test_the_highest_peak_wins(book, recruited, days, peaks, infinite):
    found = checked(book, table(recruited, days, deadline=on(100), target=2 * sum(recruited)))
    assert book.get("w_peaks") == peaks
    assert (found["alpha"] == "infinite") == infinite


def test_a_target_that_closures_put_out_of_reach(book):
    centres = (Centre("A", on(-99), 20, on(50)), Centre("B", on(-49), 3, on(10)))
    found = checked(book, Contents(CENSUS, centres, on(365), 45))
    assert found["adjusted"]["dates"][1:] == ["never", "never"]
    assert "will probably never reach" in book.get("Forecast!B4")
    assert "may never be reached" in book.get("w_notes")


def test_every_centre_closed(book):
    centres = (Centre("A", on(-99), 20, on(-5)), Centre("B", on(-49), 3, CENSUS))
    found = checked(book, Contents(CENSUS, centres, on(365), 24))["adjusted"]
    assert found["total"] == [23] * 3
    assert found["dates"] == ["never"] * 3
    assert "never reach the target of 24. The chance" in book.get("Forecast!B4")


def test_a_target_already_reached_and_a_deadline_on_the_census(book):
    found = checked(book, table([7, 3], [50, 80], deadline=CENSUS, target=10))
    assert found["adjusted"] == {"total": [10] * 3, "dates": ["2026-06-30"] * 3, "chance": 1}
    assert "has already been reached" in book.get("Forecast!B4")


def test_a_deadline_or_a_target_alone(book):
    whole = answers(book, EXAMPLE)
    totals, dates = (answers(book, replace(EXAMPLE, **{k: None})) for k in ("target", "deadline"))
    assert (totals["status"], dates["status"]) == ("OK", "OK")
    for method in ("outlook", "adjusted"):
        assert totals[method] == whole[method] | {"dates": [""] * 3, "chance": ""}
        assert dates[method] == whole[method] | {"total": [""] * 3, "chance": ""}
    assert {row[0] for row in book.rows("w_fan_target")} == {650}


def test_a_date_past_ten_years_is_put_in_words_and_kept_in_its_cell(book):
    for target, remote in ((70, "perhaps not within"), (200, "is not within")):
        data = table([4, 3], [300, 280], deadline=on(365), target=target)
        assert checked(book, data)["outlook"]["dates"][2] > "2036-07"
        said = book.get("w_total_words") + book.get("w_date_words")
        assert said == in_words(trials.model(data, "drift"), data) and remote in said


def test_the_sentence_and_the_chart(book):
    answers(book, EXAMPLE)
    fits = trials.assert_whole_front(book, EXAMPLE)
    median = fits["outlook"].time_to(650).date_quantile(0.5)
    assert book.get("Forecast!B4") == (
        f"Expect to reach the target of 650 around {words.day(median)}, "
        f"{phrases.against(median, EXAMPLE.deadline)}."
    )
    days = trials.assert_chart(book, fits["outlook"], EXAMPLE)
    assert days[0] < min(day for _, day in EXAMPLE.patients) and median < days[-1]
    assert all((day + timedelta(1)).day == 1 for day in days)
