"""Each function's answer, through xlwings: against R's reference answers, or the Python face."""

import math
from collections import Counter
from datetime import date, timedelta
from statistics import NormalDist

import pytest

import recruitxl as rx
from recruitxl.analysis import fitting
from recruitxl.excel import examples, manual
from recruitxl.excel.calling import cache, fits
from recruitxl.excel.functions import FUNCTIONS
from recruitxl.reading import load
from tests.excel.cases import CENSUS, DEADLINE, EXAMPLE, LISTED, LOG, TABLE, columns, dates, message
from tests.excel.standin import Worksheet, call
from tests.support import CASES, REFERENCE, ROOT

each_case = pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])


def table(case):
    return {**columns(case), "census": case["census"]}


def totals(model):
    total = model.total_by(DEADLINE)
    return [[total.quantile(p) for p in (0.05, 0.5, 0.95)]]


@each_case
@pytest.mark.parametrize("method", ["adjusted", "plugin"])
def test_forecasts_against_R(case, method):
    given, by, target = {**table(case), "method": method}, case["by"], case["target"]
    assert call("RECRUIT_TOTAL", **given, deadline=by) == [case[method]["total"]]
    assert call("RECRUIT_DATE", **given, target=target) == [dates(case, method)]
    [[chance]] = call("RECRUIT_CHANCE", **given, target=target, deadline=by)
    assert chance == pytest.approx(case[method]["chance"], rel=1e-4)
    expected = zip((0.05, 0.5, 0.95), case[method]["total"], dates(case, method), strict=True)
    for p, total, day in expected:
        assert call("RECRUIT_TOTAL_QUANTILE", **given, deadline=by, probability=p) == [[total]]
        assert call("RECRUIT_DATE_QUANTILE", **given, target=target, probability=p) == [[day]]
    heading, first, *_, last = call("RECRUIT_BANDS", **given, dates=by)
    assert heading == ["Date", "Low", "Median", "High"]
    assert first == [CENSUS, *[case["recruited"]] * 3]
    assert last == [DEADLINE, *case[method]["total"]]


@each_case
def test_fit_against_R(case):
    fit = dict(call("RECRUIT_FIT", **table(case)))
    for label, key in (("Alpha", "alpha"), ("Beta (days)", "beta"), ("t* (days)", "t_star")):
        assert fit[label] == (pytest.approx(case[key], rel=1e-5) if case[key] else "infinite")
    monthly = fit["Mean rate (per centre per month)"]
    assert monthly == pytest.approx(case["mean_rate"] * 30.4375, rel=1e-5)
    assert fit["Recruited"] == case["recruited"]


def test_pstar_is_the_papers_formula_and_gives_the_adjusted_quantile():
    case, normal = CASES[0], NormalDist()
    beta, t = case["beta"], case["t_star"]
    k = math.sqrt((beta + t) * (t + 365) / (t * (beta + t + 365)))
    given = {**table(case), "deadline": DEADLINE}
    [[p]] = call("RECRUIT_PSTAR", **given, probability=0.05)
    assert p == pytest.approx(normal.cdf(k * normal.inv_cdf(0.05)), rel=1e-5)
    low = call("RECRUIT_TOTAL_QUANTILE", **given, probability=p, method="plugin")
    assert low == [case["adjusted"]["total"][:1]]


@pytest.mark.parametrize("method", ["bayes", "drift"])
def test_the_other_methods_match_python(method):
    trial = load(REFERENCE / "planned_openings.csv", census=CENSUS)
    cells = call("RECRUIT_TOTAL", **TABLE, deadline=DEADLINE, method=f" {method.title()} ")
    assert cells == totals(rx.fit(trial, method))


def test_bands_at_chosen_dates():
    days = ["Month end", CENSUS, None, DEADLINE]
    assert call("RECRUIT_BANDS", **TABLE, dates=days)[1:] == [
        [CENSUS, 129, 129, 129],
        [DEADLINE, 540, 698, 890],
    ]
    early = Worksheet().put([DEADLINE, CENSUS - timedelta(1)], top=7)
    assert "Row 8, dates: 2026-06-29" in message(call("RECRUIT_BANDS", **TABLE, dates=early))


def test_a_target_already_met_and_one_never_met():
    assert call("RECRUIT_DATE", **TABLE, target=100) == [[CENSUS] * 3]
    assert "already met" in str(call("RECRUIT_CHECK", **TABLE, target=100))
    closing = {"opened": "2026-01-01", "recruited": 23, "census": CENSUS, "closed": "2026-07-31"}
    assert call("RECRUIT_DATE", **closing, target=500) == [["never"] * 3]
    assert call("RECRUIT_DATE_QUANTILE", **closing, target=500, probability=0.5) == [["never"]]
    notes = str(call("RECRUIT_CHECK", **closing, target=500))
    assert "may never be reached" in notes and "One centre says nothing" in notes


def test_check_says_what_was_read_and_lists_every_problem():
    [read] = call("RECRUIT_CHECK", **TABLE)[0]
    assert "54 centres (23 open, 1 closed, 30 yet to open) and 129 patients" in read
    bad = {"opened": ["2026-01-01", "soon?", "2026-02-01"], "recruited": [-1, 2, 1.5]}
    listed = call("RECRUIT_CHECK", **bad, census=CENSUS)
    assert [message([row])[10:15] for row in listed[:3]] == ["Row 1", "Row 2", "Row 3"]
    assert listed[3][0].endswith('"correct soon?="')
    assert "2 more: see RECRUIT_CHECK" in message(call("RECRUIT_FIT", **bad, census=CENSUS))


def test_a_table_from_a_log_gives_the_reference_table():
    log = {"centre": LOG["centre"], "randomised": LOG["date"]}
    case = columns(CASES[2])
    rows = zip(case["names"], case["opened"], case["recruited"], case["closed"], strict=True)
    expected = [[name, opened, count, closed or ""] for name, opened, count, closed in rows]
    for centres in (EXAMPLE["centres"], EXAMPLE["centres"][1:]):
        assert call("RECRUIT_TABLE", **log, census=CENSUS, centres=centres)[1:] == expected


def test_a_table_from_a_log_alone_invents_no_opening_date():
    census = date(2026, 3, 31)
    _, *rows = call("RECRUIT_TABLE", centre=LOG["centre"], randomised=LOG["date"], census=census)
    names, opened, recruited, _ = zip(*rows, strict=True)
    log = [(centre, day) for centre, day in EXAMPLE["history"][1:] if day <= census]
    seen = Counter(centre for centre, _ in log)
    assert dict(zip(names, recruited, strict=True)) == seen and set(opened) == {""}
    given = {"opened": opened, "recruited": recruited, "census": census, "deadline": DEADLINE}
    assert "history" in message(call("RECRUIT_TOTAL", **given))
    cells = call("RECRUIT_TOTAL", **given, history=log, names=names)
    assert cells == totals(rx.fit(load(LOG, census=census)))


@pytest.mark.parametrize("start", [0, 1], ids=["headings", "no headings"])
def test_a_log_as_history(start):
    given = {"history": EXAMPLE["history"][start:], "deadline": DEADLINE, "method": "drift"}
    expected = totals(rx.fit(load(LOG, LISTED, CENSUS), "drift"))
    assert expected != call("RECRUIT_TOTAL", **TABLE, deadline=DEADLINE, method="drift")
    for counts in (TABLE, {**TABLE, "recruited": ""}):
        assert call("RECRUIT_TOTAL", **counts, **given, names=EXAMPLE["names"]) == expected
    alone = call("RECRUIT_TOTAL", opened="", recruited="", census=CENSUS, **given)
    assert alone == totals(rx.fit(load(LOG, census=CENSUS), "drift"))
    assert "argument names" in message(call("RECRUIT_TOTAL", **TABLE, **given))


def test_a_grid_as_history_with_or_without_names():
    counts = Counter((centre, day.replace(day=1)) for centre, day in EXAMPLE["history"][1:])
    months = sorted({month for _, month in counts})
    grid = {f"{m:%Y-%m}": [counts[name, m] for name in EXAMPLE["names"]] for m in months}
    trial = load({"centre": EXAMPLE["names"], **grid}, LISTED, CENSUS)
    body = [[count or None for count in row] for row in zip(*grid.values(), strict=True)]
    named = [[name, *row] for name, row in zip(EXAMPLE["names"], body, strict=True)]
    given = {**TABLE, "deadline": DEADLINE, "method": "drift"}
    for history in (
        {"history": [months, *body]},
        {"history": [["Site", *months], *named], "names": EXAMPLE["names"]},
    ):
        assert call("RECRUIT_TOTAL", **given, **history) == totals(rx.fit(trial, "drift"))
    assert "53 rows" in message(call("RECRUIT_TOTAL", **given, history=[months, *body[1:]]))


def test_counts_that_disagree_with_the_history_are_refused():
    given = {**TABLE, "recruited": [7, 27, *TABLE["recruited"][2:]], "names": EXAMPLE["names"]}
    text = message(call("RECRUIT_FIT", **given, history=EXAMPLE["history"]))
    assert "Row 2, recruited: it is 27, but the history has 28 patients" in text


@pytest.mark.parametrize("method", ["plugin", "adjusted", "bayes", "drift"])
def test_a_curve_under_every_method(method):
    trial = load(REFERENCE / "planned_openings.csv", census=CENSUS)
    given = {**TABLE, "deadline": DEADLINE, "method": method}
    holiday, ramp = (date(2026, 8, 1), date(2026, 8, 31), 0.5), (0, 30, 0.25)
    for headings, row, curve in (
        (("From", "To", "Multiplier"), holiday, rx.TimeCurve(calendar=[holiday])),
        (("from_age", "to_age", "multiplier"), ramp, rx.TimeCurve(age=[ramp])),
    ):
        expected = totals(rx.fit(trial, method, curve=curve))
        assert call("RECRUIT_TOTAL", **given, curve=[headings, row]) == expected
        assert call("RECRUIT_TOTAL", **given, curve=[row]) == expected
    assert call("RECRUIT_TOTAL", **given, curve=[headings]) == totals(rx.fit(trial, method))


def test_a_hold_to_the_deadline_brings_nobody():
    hold = [(CENSUS + timedelta(1), DEADLINE, 0)]
    assert call("RECRUIT_TOTAL", **TABLE, deadline=DEADLINE, curve=hold) == [[129, 129, 129]]


def test_diagnostics_and_backtest_match_python():
    trial = load(LOG, LISTED, CENSUS)
    given = {**TABLE, "history": EXAMPLE["history"], "names": EXAMPLE["names"]}
    rows = call("RECRUIT_DIAGNOSTICS", **given)[1:]
    assert [row[2] for row in rows] == [
        "" if one.p_value is None else pytest.approx(one.p_value)
        for one in rx.check(trial).findings
    ]
    assert rows[0][:2] == ["Slowing down", "not flagged"]
    assert call("RECRUIT_DIAGNOSTICS", **TABLE)[1][:2] == ["Slowing down", "not tested"]
    scores = rx.backtest(trial, level=0.8).scores.values()
    assert call("RECRUIT_BACKTEST", **given, level=0.8)[1:] == [list(one) for one in scores]


def test_many_formulas_fit_once_and_the_cache_is_bounded(monkeypatch):
    fitted = []
    monkeypatch.setattr(fitting, "fit", lambda *a, **k: fitted.append(1) or rx.fit(*a, **k))
    cache.kept.clear()
    for step in range(200):
        call("RECRUIT_TOTAL", **TABLE, deadline=CENSUS + timedelta(step))
    call("RECRUIT_DATE", **TABLE, target=650)
    assert len(fitted) == 1
    one = {"opened": "2026-01-01", "census": CENSUS}
    for count in range(1, cache.SIZE):
        assert call("RECRUIT_FIT", **one, recruited=count)[1] == ["Recruited", count]
    assert len(cache.kept) == cache.SIZE
    call("RECRUIT_FIT", **one, recruited=1)
    assert "TRUE" in message(call("RECRUIT_FIT", **one, recruited=True))


def test_a_fault_of_ours_is_a_message_that_quotes_no_data(monkeypatch):
    monkeypatch.setattr(fits, "model", lambda *_: {}["patient 1001"])
    [[text]] = call("RECRUIT_FIT", **TABLE)
    assert text.startswith("#RECRUIT: recruitxl itself failed (KeyError)") and "1001" not in text


@pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)
def test_a_result_has_its_stated_shape_and_fits_in_cells(function):
    cells = call(function.name, **examples.arguments(function))
    rows, width = function.shape
    assert {len(row) for row in cells} == {width} and rows in (None, len(cells))
    for cell in (cell for row in cells for cell in row):
        assert type(cell) in (int, float, str, date)
        assert not isinstance(cell, float) or math.isfinite(cell)
        assert len(str(cell)) <= 255 and not str(cell).startswith("#")


def test_the_manual_is_current():
    page = (ROOT / "docs" / "functions.md").read_text("utf-8")
    assert page == manual.text(), "Run: python -m recruitxl.excel.manual > docs/functions.md"
