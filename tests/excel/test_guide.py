"""The formulas in the manual, typed over the sheets that it describes."""

import re
from collections import defaultdict

import pytest
from openpyxl.utils import range_boundaries

from recruitxl.excel.functions import FUNCTIONS
from tests.excel.cases import demo
from tests.excel.standin import LAST_ROW, MISSING, Cells, Worksheet, call
from tests.support import ROOT

GUIDE = "".join(
    (ROOT / "docs" / f"{page}.md").read_text("utf-8") for page in ("start-formulas", "excel")
)
ROWS = [
    [c.strip() for c in line.split("|")[1:-1]] for line in GUIDE.splitlines() if line[:1] == "|"
]


@pytest.fixture(scope="module")
def sheets():
    book = defaultdict(Worksheet)
    book[""].put([row[1:] for row in ROWS if row[0].isdigit()])
    book[""].put(3, top=30)
    book[""].put([("From", "To", "Multiplier"), ("2026-08-01", "2026-08-31", 0.5)], left=20)
    head, *log = demo("patients")
    book["Patients"].put([head, *log])
    book["Centres"].put(demo("centres"))
    flagged = [(*row, "Yes" if place % 30 else "No") for place, row in enumerate(log)]
    book["Export"].put([(*head, "Eligible"), *flagged])
    return book


def typed(formula, sheets):
    name, inside = re.fullmatch(r"=(\w+)\((.*)\)", formula).groups()

    def value(text):
        if not text or text[0] == '"':
            return text.strip('"') if text else MISSING
        if text[0].isdigit():
            return float(text)
        sheet, _, cells = text.rpartition("!")
        left, top, right, bottom = range_boundaries(cells)
        top, bottom = top or 1, bottom or LAST_ROW
        return Cells(sheets[sheet], top, left, bottom - top + 1, right - left + 1)

    pairs = zip(FUNCTIONS[name].arguments, inside.split(","), strict=False)
    return call(name, **{argument.name: value(text.strip()) for argument, text in pairs})


@pytest.mark.parametrize("formula", re.findall(r"`(=RECRUIT.*?)`", GUIDE))
def test_every_formula_works_and_gives_what_is_stated(formula, sheets):
    cells = typed(formula, sheets)
    first = cells[0][0]
    asked = f"`{formula}`:\n\n    {first}\n" in GUIDE
    assert asked == str(first).startswith("#") == (f"`{formula}`:" in GUIDE), cells
    for _, stated in (row for row in ROWS if row[0] == f"`{formula}`" and len(cells) == 1):
        assert stated == (f"{first:.2f}" if isinstance(first, float) else str(first))
