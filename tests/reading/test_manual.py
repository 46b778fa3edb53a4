"""The tables and headings in docs/data.md are read as it says."""

import re

from recruitxl.reading.cells import headings
from recruitxl.reading.layout import ROLES
from recruitxl.reading.shapes.side_files.curves import read_curve
from tests.reading.tables import INPUTS, read, text
from tests.support import ROOT, run

PAGE = (ROOT / "docs" / "data.md").read_text(encoding="utf-8")


def test_the_example_tables():
    *trials, curve = re.findall(r"```csv\n(.*?)```", PAGE, re.S)
    assert [read(table).total for table in trials] == [18, 2, 6, 6]
    assert len(read_curve(text(curve)).calendar) == 2


def test_the_question(capsys):
    (shown,) = re.findall(r"```text\n(.*?)```", PAGE, re.S)
    assert run(capsys, "read", INPUTS / "exports" / "eligible_flag.csv")[2] == shown


def test_the_headings_and_their_order():
    rows = re.findall(r"^\| `(\w+)` \| (.*) \|$", PAGE, re.M)
    assert [role for role, _ in rows] == list(ROLES)
    for role, listed in rows:
        groups = [{headings.role(name) for name in part.split(", ")} for part in listed.split("; ")]
        assert all(name in (role, "event") for group in groups for name, _ in group), role
        ranks = [rank for group in groups for rank in {rank for _, rank in group}]
        assert ranks == sorted(set(ranks)), role
