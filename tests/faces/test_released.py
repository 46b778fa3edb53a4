"""The JSON and the cells of release b5b0623, recorded for its examples, are still given.

Keys may be added and sentences reworded. A figure may differ only where it has been corrected.
"""

import json
import re
import shlex
from datetime import date
from pathlib import Path

import pytest

from recruitxl.excel import examples
from recruitxl.excel.functions import FUNCTIONS
from tests.support import ROOT, run


def recorded(name):
    lines = (Path(__file__).parent / "released" / f"{name}.jsonl").read_text().splitlines()
    return list(map(json.loads, lines))


def differences(old, new, path=""):
    """The places where `new` lacks a key of `old`, and those where it has another value."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key in new:
                yield from differences(value, new[key], f"{path}/{key}")
            else:
                yield f"lost {path}/{key}"
    elif isinstance(old, list) and isinstance(new, list) and not path.endswith("warnings"):
        if len(old) != len(new):
            yield f"{path}/length"
        for place, pair in enumerate(zip(old, new, strict=False)):
            yield from differences(*pair, f"{path}/{place}")
    elif isinstance(old, float):
        # A fitted delay's search used to stop early, in its fifth digit.
        if new != pytest.approx(old, rel=2e-4, abs=1e-7):
            yield path
    elif isinstance(old, list) or (isinstance(old, str) and old.count(" ") > 5):
        if type(new) is not type(old) and not isinstance(new, str):
            yield path
    elif old != (str(new) if isinstance(new, date) else new):
        yield path


# By command, the keys that hold the outlook where no method is named.
# The report's `to_call` leaves out new centres and short silences, and goes by what is at stake.
OUTLOOK = {
    "forecast": "/outlook/",
    "plan": "/(outlook|drift)/",
    "report": "/(outlook|(progress/)?safe_date|extra_centres|past_forecasts|checkpoints|to_call)",
    "backtest": r"/(whole_\w+|forecasts|scores/drift)/",
}
# Whatever the method, the report's extra centres no longer open on the day after the census.
NAMED = {"report": "/(to_call|extra_centres)"}


@pytest.mark.parametrize("case", recorded("commands"), ids=lambda case: case["line"][:60])
def test_the_json_is_kept(case, capsys, monkeypatch):
    monkeypatch.chdir(ROOT / case["folder"])
    command, *options = shlex.split(case["line"])
    status, out, _ = run(capsys, command, *options, "--json")
    assert status == 0
    corrected = (
        NAMED.get(command, "/drift/") if "--method" in options else OUTLOOK.get(command, "$^")
    )
    changed = differences(case["json"], json.loads(out))
    assert [path for path in changed if not re.match(corrected, path)] == []


@pytest.mark.parametrize("case", recorded("cells"), ids=lambda c: f"{c['function']} {c['method']}")
def test_the_cells_are_kept(case):
    function = FUNCTIONS[case["function"]]
    given = {name: examples.values()[name] for name in case["given"]}
    cells = function(**given, **{"method": case["method"]} if case["method"] else {})
    assert len(cells[0]) == len(case["cells"][0]) and function.shape[0] in (None, len(cells))
    if "[method]" in function.signature and not (function.steady or case["method"]):
        assert cells[0] == case["cells"][0] or len(cells) == 1 or function.name == "RECRUIT_CHECK"
    else:
        old, new = ([row for row in rows if "drift" not in row] for rows in (case["cells"], cells))
        assert list(differences(old, new)) == []
