"""One set of settings, put to each face. A table among them is the path of a CSV file."""

import csv
import json
import os
import re
import subprocess
import sys
from datetime import date
from pathlib import Path

import pytest

import recruitxl as rx
from recruitxl.answer import sections
from recruitxl.excel.functions import FUNCTIONS
from recruitxl.frames import Table
from recruitxl.settings import TABLE
from tests.support import ROOT, require, run

_R = r"""
library(recruitxl)
paths <- commandArgs(TRUE)
frame <- function(x) {
  if (is.list(x)) return(lapply(x, frame))
  if (grepl("csv$", x)) read.csv(x, check.names = FALSE) else x
}
values <- function(x) if (is.list(x) && is.list(x[[1]])) lapply(x, unlist) else unlist(x)
answers <- lapply(jsonlite::read_json(paths[1]), function(case) {
  given <- Map(
    function(value, is_table) if (is_table) frame(value) else values(value),
    case$settings, names(case$settings) %in% unlist(case$tables)
  )
  tryCatch({
    answer <- suppressWarnings(do.call(recruit_ask, given))
    lapply(case$whats, function(what) answer[[what]])
  }, error = conditionMessage)
})
jsonlite::write_json(answers, paths[2], digits = NA, auto_unbox = TRUE, dataframe = "values",
  na = "null")
"""


def write(path, rows):
    with open(path, "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return path


def plain(value):
    """A figure in the terms that all faces share: dates as text, and a table as its rows."""
    if isinstance(value, Table):
        value = value.rows
    if isinstance(value, list | tuple):
        return list(map(plain, value))
    if isinstance(value, float):
        return pytest.approx(value, rel=1e-9) if abs(value) < float("inf") else None
    return str(value) if isinstance(value, date) else None if value == "" else value


def in_python(settings, whats):
    answer = rx.ask(**settings)
    return [plain(answer[what]) for what in whats]


def flags(settings):
    words = []
    for name, value in settings.items():
        flag, kind = [f"--{name.replace('_', '-')}"] * (name != "data"), TABLE[name].kind
        for each in value if kind.repeated else [value]:
            if kind.words == 0:
                words += flag if each else [f"--no-{name}"]
            else:
                words += [*flag, *(each if isinstance(each, list) else [each])]
    return words


def command(capsys, name, *words):
    status, out, err = run(capsys, name, *words, "--json")
    assert status == 0, err
    return json.loads(out)


def in_cells(settings, whats):
    """Tables go as ranges, and all else in the block, with spaces in its names."""

    def cells(path):
        with open(path, newline="", encoding="utf-8") as file:
            return list(csv.reader(file))

    tables, block, pairs = dict.fromkeys(("data", "centres")), [], []
    for name, value in settings.items():
        label = name.replace("_", " ").capitalize()
        for each in value if TABLE[name].kind.repeated else [value]:
            if name in tables:
                tables[name] = cells(each)
            elif isinstance(each, Path):
                pairs += [label, cells(each)]
            else:
                block.append((label, " ".join(map(str, each)) if isinstance(each, list) else each))

    def asked(what):
        rows = FUNCTIONS["RECRUIT"](what, *tables.values(), block, *pairs)
        nothing = ("", "infinite", sections.figure(what).none)
        rows = [[None if cell in nothing else cell for cell in row] for row in rows]
        rows = [[str(cell) if isinstance(cell, date) else cell for cell in row] for row in rows]
        return rows[0][0] if len(rows[0]) == 1 else rows[1:]

    return list(map(asked, whats))


def in_r(cases, folder):
    """For each of the `cases`, a pair of settings and names, the figures; or R's message."""
    install = ["R", "CMD", "INSTALL", "--no-docs", "--no-test-load", "--no-byte-compile"]
    try:
        subprocess.run([*install, "-l", folder, ROOT / "r_bridge" / "rpkg"], capture_output=True)
    except FileNotFoundError:
        require(False, "R")
    tables = [name for name, one in TABLE.items() if one.role == "input"]
    asked = [{"settings": given, "whats": whats, "tables": tables} for given, whats in cases]
    (folder / "asked.json").write_text(json.dumps(asked, default=str))
    (folder / "ask.R").write_text(_R)
    environment = {"R_LIBS": str(folder), "RETICULATE_PYTHON": sys.executable}
    done = subprocess.run(
        ["Rscript", "--vanilla", "ask.R", "asked.json", "answers.json"],
        cwd=folder,
        env=os.environ | environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    # An empty text is nothing, as it is in a cell.
    return json.loads(re.sub(r'(?<=[\[,])""', "null", (folder / "answers.json").read_text()))
