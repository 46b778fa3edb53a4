"""The checks that need another program: R, and LibreOffice."""

from __future__ import annotations

import math

import r_bridge
from r_bridge.checking.result import label
from recruitxl.errors import SetupError
from recruitxl.excel.doctor.health import libreoffice_version
from recruitxl.excel.workbooks import calc, verify
from recruitxl.report.validation.result import Check, Findings, near
from recruitxl.validation import outlook
from recruitxl.validation.reference import cases, judged

WITH_R = (
    "R on this machine fits each case again: with a second implementation of every formula, the "
    "outlook's too, and with MASS::glm.nb, whose estimates then go through that implementation's "
    "formulas. The expected figures are R's. The quick run leaves out glm.nb."
)
WORKBOOKS = (
    "The monitoring workbook, whose formulas need no Python, is filled with each case and "
    "recalculated in LibreOffice. The expected answers are the stored ones, the outlook's too. "
    "This section does not run Excel."
)
_CHANCE = 1e-5


class Absent(Exception):
    """A program is not installed, so its section is not run. The message gives the remedy."""


def with_r(quick: bool) -> Findings:
    """Every figure of `recruitxl crosscheck`, for each case."""
    try:
        versions = r_bridge.versions()
    except SetupError as error:
        raise Absent(str(error)) from None
    checks = []
    for against in ["reference"] if quick or "MASS" not in versions else ["reference", "glm.nb"]:
        for name, trial, expected in outlook.cases() if against == "reference" else cases():
            question = {"by": expected["by"], "target": expected["target"]}
            result = r_bridge.crosscheck(trial, against=against, **question)
            for row in result.rows:
                # An agreement with a reason, such as the boundary, is judged by that reason.
                rule = row.verdict.partition(": ")[2] or row.tolerance
                place = (f"Against {result.against}", label(row.quantity), name)
                checks.append(Check(*place, row.ours, row.r, rule, row.agrees))
    return Findings(checks, versions={k: v for k, v in versions.items() if k != "glmmTMB"})


def workbooks(quick: bool) -> Findings:
    """The monitoring workbook's answer to every case."""
    if not calc.available():
        raise Absent("This needs LibreOffice: install it, with its Python support (python3-uno).")
    answers, checks = verify.reference_answers(), []
    for case in cases():
        shown = answers[case.name]
        checks.append(near(("The fit", case.name, "Status"), shown["status"], "OK"))
        shown |= {key: math.inf for key in ("alpha", "beta") if shown[key] == "infinite"}
        checks += judged(case, shown, _CHANCE)
    of_outlook = {case.name: case for case in outlook.cases()}
    for name, shown in answers.items():
        if "outlook" in shown:
            checks += judged(of_outlook[name], shown, _CHANCE)
    return Findings(checks, versions={"LibreOffice": libreoffice_version()})
