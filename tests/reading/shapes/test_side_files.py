"""Numbers in any usual spelling mean the same in every side file."""

import csv
import io
from random import Random

import pytest

from recruitxl import InputError
from recruitxl.reading import read_targets
from recruitxl.reading.shapes.side_files.record import HEADINGS, read_record
from tests.reading.tables import read

# A thousands mark, what follows the units, and the separators that go with them.
SPELLINGS = [
    ("", "", ",;\t"), (",", "", ",\t"), (".", "", ";"), (" ", "", ",;\t"), ("\u202f", "", ";"),
    ("'", "", ",;"), (",", ".00", ",;\t"), (".", ",00", ",;\t"), ("", ".0", ",;"), ("", ",0", ";"),
]  # fmt: skip
SITES = [["Site", "Country", "Opened", "Recruited"], *([c, c, "2026-01-05", 3] for c in "ABC")]


def file(rows, separator):
    lines = io.StringIO()
    csv.writer(lines, delimiter=separator).writerows(rows)
    return io.StringIO(lines.getvalue())


def numbers_read(cells, separator):
    """What the targets, the groups' caps and costs, the centres' caps and a record make of them."""

    def beside(rows, *headings):
        more = [headings, *([cell] * len(headings) for cell in cells)]
        return file([[*row, *own] for row, own in zip(rows, more, strict=True)], separator)

    days = [[f"2026-0{month}-15"] for month in (1, 2, 3)]
    yield [n for _, n in read_targets(beside([["Date"], *days], "Target"))]
    table = beside([["Group"], *"ABC"], "Cap", "Cost per centre")
    groups = read(SITES, columns={"group": "Country"}, groups=table).groups
    yield from ([group.cap for group in groups], [group.cost_per_centre for group in groups])
    yield read(beside(SITES, "Most"), columns={"cap": "Most"}).cap.tolist()
    rest = [heading for heading in HEADINGS[2:] if heading != "Target"]
    record = [[*HEADINGS[:2], *rest], *([*day, 1, *[""] * len(rest)] for day in days)]
    yield [row[2] for row in read_record(beside(record, "Target"))]


@pytest.mark.parametrize(("thousands", "decimals", "separators"), SPELLINGS)
def test_any_usual_spelling(thousands, decimals, separators):
    for seed in range(8):
        random = Random(seed)
        step = random.choice([1000, 1000, 250, 7])
        numbers = sorted(step * random.choice([1, 2, 60, 150, 900]) for _ in range(3))
        cells = [f"{number:,}".replace(",", thousands) + decimals for number in numbers]
        assert list(numbers_read(cells, random.choice(separators))) == [numbers] * 5, seed


@pytest.mark.parametrize(("cell", "separator"), [("2.000", ","), ("2,000", ";"), ("2.000", "\t")])
def test_a_mark_that_could_be_either_is_refused(cell, separator):
    with pytest.raises(InputError, match="decimal mark or a thousands mark"):
        read_targets(file([["Date", "Target"], ["2026-06-30", cell]], separator))


def test_one_centres_thousands():
    assert read('Site,Opened,Recruited / A,2020-01-05,"2,000"').total == 2000


def test_a_side_file_may_have_a_title_and_a_footnote():
    rows = [["Plan"], ["Date", "Target"], ["2026-06-30", 20], ["---"], ["Source: the grant"]]
    assert [total for _, total in read_targets(file(rows, ","))] == [20]
