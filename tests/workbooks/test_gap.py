"""The workbook's outlook, and its notice of a gap, after the patients have stopped coming."""

from dataclasses import replace
from datetime import timedelta

import pytest

import recruitxl as rx
from recruitxl.excel.workbooks import verify
from recruitxl.excel.workbooks.monitoring import contents
from recruitxl.model.gap import final_gap
from tests.support import ROOT
from tests.workbooks import trials


def test_a_gap_and_a_break_against_python(office):
    example = replace(contents.example(), targets=(), checkpoint=None)
    with office.open(ROOT / "workbooks" / "monitoring.xlsx") as book:
        for days, shape in ((0, replace), (25, replace), (184, trials.by_month), (365, replace)):
            census = example.census + timedelta(days)
            data = shape(replace(example, census=census, deadline=census + timedelta(200)))
            verify.enter(book, data)
            book.recalculate()
            model = rx.outlook(trials.read(data), more_centres=data.more_centres)
            trials.assert_agrees(verify.answers(book)["outlook"], model, data)
            gap = final_gap(model.steady)
            assert book.get("w_gap") == (gap is not None) == (days > 0)
            if gap:
                shown = [book.get(f"w_gap_{name}") for name in ("days", "recruited", "expected")]
                assert shown == pytest.approx(gap[1:], rel=1e-5)
