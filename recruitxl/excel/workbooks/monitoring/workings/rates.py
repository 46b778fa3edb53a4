"""Each centre as the model sees it, with its rate."""

from __future__ import annotations

from collections.abc import Sequence

from recruitxl.excel.workbooks.kit.workings import GAP, Workings, only
from recruitxl.excel.workbooks.monitoring.workings.fit import SUMMED
from recruitxl.excel.workbooks.monitoring.workings.listed import NEVER
from recruitxl.model.methods.drift import BLOCKS

_COLUMNS = {
    "since": "start",
    "till": "end",
    "n": "recruits n",
    "t": "days open t",
    "opens": "days until it opens",
    "closes": "days until it closes",
    "open": "1 if opened by the census's end",
    "own_rate": "n/t",
    "n_large": f"n, or {SUMMED} if more",
    "then": GAP,
    "pooling": "β/(β+t)",
    "mean": "steady rate (α+n)/(β+t)",
    "variance": "its variance (α+n)/(β+t)²",
    "pace_rate": "outlook: r",
    "unseen": "q",
    "seen_rate": "r (1 − q)",
    "unseen_rate": "r q",
}


def write(sheet: Workings, counted: Sequence[dict[str, str]]) -> None:
    """A section with one row a centre, from its row of `counts`, and then the unlisted ones."""
    sheet.section(
        "The centres, in the model",
        "Given the data, a centre's steady rate is gamma with shape α+n and rate β+t. In the "
        "outlook, q = exp(−4 × its age ÷ A) is how far it is missing from the recent pace. An "
        f"empty row adds nothing to any sum. The last {BLOCKS} rows are equal batches of the "
        "centres in no list, which open over as long again as the trial has run.",
    )
    table = sheet.table(place="Centre", **_COLUMNS)
    for place, cell in enumerate(counted, 1):
        used, n = cell["used"], f"{cell['total']}-{cell['starters']}"
        table.add(place, **_row(cell["start"], cell["end"], n, used, used))
    for batch in range(BLOCKS):
        # Steady rates take only the centres that the user has said will open.
        copies = (f"{more}/{BLOCKS}" for more in ("N(w_typed_more_centres)", "w_more"))
        table.add(
            f"Batch {batch + 1}", **_row(f"w_age*{batch + 0.5}/{BLOCKS}", NEVER, "0", *copies)
        )
    table.name(**{key: f"w_{key}" for key in _COLUMNS if _COLUMNS[key] != GAP})


def _row(start: str, end: str, n: str, steady: str, outlook: str) -> dict[str, str]:
    """`steady` and `outlook` are how many centres the row stands for in each forecast."""
    data = {
        "since": start,
        "till": end,
        "n": n,
        "t": "MAX(MIN({till},0)-{since},0)",
        "opens": "MAX({since},0)",
        "closes": "MAX({till},0)",
        "open": f"IF({{opens}}=0,{steady},0)",
        "own_rate": "IF({t}>0,{n}/{t},0)",
        "n_large": f"MAX({{n}},{SUMMED})",
    }
    fitted = {
        "pooling": f"{steady}/(1+w_g*{{t}})",
        "mean": "(w_mu+w_g*{n})*{pooling}",
        "variance": "{mean}*w_g/(1+w_g*{t})",
        "pace_rate": f"{outlook}*(w_pace_alpha+{{n}})/(w_pace_alpha/w_mu+{{t}})",
        "unseen": "EXP(4*MIN({since},0)/w_age)",
        "seen_rate": "{pace_rate}*(1-{unseen})",
        "unseen_rate": "{pace_rate}*{unseen}",
    }
    return {key: only("w_ready", formula) for key, formula in data.items()} | {
        key: only("w_fitted", formula) for key, formula in fitted.items()
    }
