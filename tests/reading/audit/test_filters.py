"""Filters and corrections."""

import pytest

from tests.reading.tables import counts, read, refusal, warned

LOG = (
    "patient,site,date,arm,Fit (a=b) / 1,A,2026-03-01,X,Yes / 2,A,2026-03-02,Y,y / "
    "3,B,2026-03-03,Z, / 4,B,2026-03-04,Z,Yes"
)


@pytest.mark.parametrize(
    ("where", "total"),
    [
        ("arm=x", 1),
        ("ARM != z", 2),
        ("arm=X|Y", 2),
        (["arm=X", "arm=Z"], 3),
        (["site=B", "Fit (a=b)=TRUE"], 1),
        ({"Fit (a=b)": "yes"}, 3),
        ("Fit (a=b)!=", 3),
        ("date!=2026-03-0*|x", None),
        ("arm=__import__('os').getcwd()", None),
    ],
)
def test_a_filter_is_a_comparison(where, total):
    if total is None:
        assert "leaves no row" in refusal(LOG, where=where)
    else:
        assert read(LOG, where=where, accept="Fit (a=b)").total == total


@pytest.mark.parametrize("where", ["colour=red", "date>=2026-03-02"])
def test_a_filter_needs_a_column_and_a_sign(where):
    assert "names no column, or does not compare" in refusal(LOG, where=where)


def test_an_answer_on_one_row_holds_for_the_patient():
    forms = "patient,site,date,ok / 1,A,,Y / 1,,2026-03-01, / 2,A,,N / 2,,2026-03-02,"
    assert counts(read(forms, where="ok=Y")) == {"A": 1}


def test_corrections_are_noted():
    trial = read(LOG, correct={"B": "A", "2026-03-04": "2026-07-04"}, accept="Fit (a=b)")
    assert counts(trial) == {"A": 3} and warned(trial, '"B" was read as "A" in rows 4 and 5')
