"""The sheet About."""

from __future__ import annotations

from recruitxl.excel.workbooks.kit import about
from recruitxl.excel.workbooks.monitoring import centres
from recruitxl.excel.workbooks.monitoring.about import METHODS, PROGRAM, READING, STEPS

SECTIONS = {
    "How to use it": (
        "Install the worksheet functions once: run 'recruitxl excel install' for Excel on Windows, "
        "or 'recruitxl libreoffice install'. If you cannot, use the template monitoring.",
        *STEPS,
    ),
    "Reading the answers": READING,
    "The methods": (
        *METHODS,
        "Leave Method blank unless a statistician asks for one. It then gives every answer on "
        "Forecast. The method bayes averages over the estimates, and suits a trial with few "
        "centres open. Like adjusted and plugin, it assumes steady rates.",
    ),
    "This file": (
        "It takes any number of centres and patients: carry on below the yellow rows. By centre "
        f"has room for {centres.MOST}. It holds no macros of its own. {about.TESTED}",
        "Every figure is a call of RECRUIT on the sheet Workings. For a figure or a table of your "
        "own, copy one of those and change the name of the answer.",
        "Forecast is protected against slips, with no password: choose Review, Unprotect Sheet to "
        "trace or change it.",
        PROGRAM,
    ),
}
