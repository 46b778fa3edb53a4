"""Keep the monitoring templates of a commit, so that workbooks made from them can still be checked.

    python -m tests.r.freeze [COMMIT ...]

`tests.workbooks.rebuild` does this for the committed templates that it replaces.
"""

import hashlib
import json
import lzma
import subprocess
import sys
import tempfile
from pathlib import Path

from r_bridge.cells import formulas, originals, saved
from tests.support import ROOT

NAMES = ("monitoring", "monitoring_functions")


def packed(book):
    """A template as `originals` keeps it."""
    # A filled template has text where an empty one has a formula to say that it is an example.
    front = book.sheets["Forecast"].formulas
    for place in [one for one in front if one[0] == 1 and "imulated" in front[one].text]:
        del front[place]
    compared, sheets = formulas.Comparison(book, book, True), {}
    for title in (*compared.fixed, *compared.tables):
        cells, runs, numbers = book.sheets[title], [], []
        for (row, column), one in sorted(cells.formulas.items(), key=lambda item: item[0][::-1]):
            if one.down:
                runs[-1][2] += 1
            else:
                runs.append([column, row, 1, one.text, *one.size])
        for (row, column), value in sorted(cells.values.items(), key=lambda item: item[0][::-1]):
            if (
                isinstance(value, str)
                or (row, column) in cells.formulas
                or title in compared.tables
            ):
                continue
            run = numbers[-1] if numbers else [None]
            if run[0] == column and (run[1] + run[2], run[3] + run[2]) == (row, value):
                run[2] += 1
            else:
                numbers.append([column, row, 1, value])
        sheets[title] = {"formulas": runs, "numbers": numbers}
    names = {name: one.text for name, one in book.names.items() if "!" not in name}
    return json.dumps({"names": names, "sheets": sheets}).encode()


def keep(name, commit="HEAD"):
    """Add a commit's template to those issued, unless it is there, or is still built today."""
    with tempfile.TemporaryDirectory() as folder:
        command = ["git", "show", f"{commit}:workbooks/{name}.xlsx"]
        (path := Path(folder, "shipped.xlsx")).write_bytes(
            subprocess.check_output(command, cwd=ROOT)
        )
        book = saved.read_template(path)
    issued = originals.issued(name, originals.version_of(book))
    if all(formulas.Comparison(book, *one).changes for one in issued):
        content = packed(book)
        stem = f"{name}-{originals.version_of(book)}-{hashlib.sha256(content).hexdigest()[:8]}"
        (originals.ISSUED / f"{stem}.json.xz").write_bytes(lzma.compress(content))


if __name__ == "__main__":
    for commit in sys.argv[1:] or ["HEAD"]:
        for name in NAMES:
            keep(name, commit)
