"""The reference cases and the example trial, as the arguments of formulas."""

import csv
from datetime import date

from recruitxl.excel import examples
from tests.support import REFERENCE

EXAMPLE = examples.values()
CENSUS, DEADLINE = EXAMPLE["census"], EXAMPLE["deadline"]
TABLE = {name: EXAMPLE[name] for name in ("opened", "recruited", "closed", "census")}
LOG = {"centre": EXAMPLE["centre"], "date": EXAMPLE["randomised"]}
LISTED = {"centre": EXAMPLE["names"], "opened": EXAMPLE["opened"], "closed": EXAMPLE["closed"]}


def columns(case):
    """The columns of a case's file, by the name of the argument that takes each."""
    with open(REFERENCE / case["file"], newline="") as file:
        rows = list(csv.DictReader(file))
    return {
        "names": [row["centre"] for row in rows],
        "opened": [date.fromisoformat(row["opened"]) for row in rows],
        "recruited": [int(row["recruited"]) for row in rows],
        "closed": [
            date.fromisoformat(row["closed"]) if row.get("closed") else None for row in rows
        ],
    }


def dates(case, method):
    """The dates of the target, as R found them."""
    return [date.fromisoformat(day) for day in case[method]["dates"]]


def message(cells):
    """The text of a refusal, which must be one short cell and no fault of our own."""
    [[text]] = cells
    assert text.startswith("#RECRUIT: ") and len(text) <= 255
    assert "itself failed" not in text and " --" not in text and "\n" not in text, text
    return text


def demo(name):
    """The rows of one of the simulated trial's files, with its headings."""
    with open(REFERENCE.parent / f"simulated_{name}.csv", newline="") as file:
        return list(csv.reader(file))
