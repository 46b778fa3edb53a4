"""A plan with no data in native formulas: the prior's grid, the delay, and the count's cdf.

The grid and the delay's bins are those of `model.grid` and `model.delay`, point for point, so
that a plan has the same numbers here as everywhere else.
"""

from __future__ import annotations

import numpy as np

from recruitxl.excel.workbooks.kit.workings import GAP, Workings, first, only
from recruitxl.model import delay
from recruitxl.model.methods import grid
from recruitxl.model.prior import RANGE_RATIO, SPREAD_RELATIVE_SD
from recruitxl.trial import DAYS_PER_MONTH

# More than the points that keep any weight, at any spread that the sheet takes.
_SLOTS = 310
MOMENTS = {"A": "A = Σ E[w]", "B": "B = Σ E[w²]", "S": "S = Σ Var(w)"}


def moments(horizon: str, mask: str) -> dict[str, str]:
    """Sums of the days open within the horizon, over the centres that a mask picks."""
    u = f"({horizon}-w_due)"
    share, first_moment, second = (f"LOOKUP({u},w_late,w_late_{key})" for key in "pqr")
    mean = f"({u}*{share}-{first_moment})"
    return {
        "A": f"SUMPRODUCT({mask}{mean})",
        "B": f"SUMPRODUCT({mask}({u}^2*{share}-2*{u}*{first_moment}+{second}))",
        "S": f"MAX({{B}}-SUMPRODUCT({mask}{mean}^2),0)",
    }


def cdf(n: str, at: dict[str, str]) -> str:
    """The chance of at most `n` patients, given the cells of the moments."""
    spread = f"(w_grid_square*{at['B']}+{at['S']})"
    odds = f"w_grid_rate*{spread}/{at['A']}"
    each = f"BETA.DIST(1/(1+{odds}),{at['A']}^2/{spread},{n}+1,TRUE)"
    return f"IF({at['A']}>0.000001,SUMPRODUCT(w_grid_weight*{each}),1)"


def bounds(p: str, at: dict[str, str]) -> tuple[str, str]:
    """Counts that lie either side of a quantile, by Cantelli's inequality."""
    mean = f"w_rate_mean*{at['A']}"
    square = f"w_rate_square*({at['A']}^2+{at['S']})+w_both_square*{at['B']}"
    sd = f"SQRT(MAX({mean}+{square}-({mean})^2,0))"
    return f"MAX(INT({mean}-{sd}*SQRT((1-{p})/{p}))-1,-1)", f"INT({mean}+{sd}*SQRT({p}/(1-{p})))+1"


def write_delay(sheet: Workings) -> None:
    """The section that gives `w_late` and its running sums, and `w_delay_found`."""
    sheet.section(
        "Late openings",
        "A delay is gamma, cut into bins that each stand at their own mean. A centre due u days "
        "ago has been open for w = u − delay, if that is positive. With the running sums P, Q and "
        "R up to u, E[w] = uP − Q and E[w²] = u²P − 2uQ + R.",
    )
    for name, label, formula in (
        ("w_delay", "Mean delay", "N(w_typed_delay_mean)"),
        ("w_delay_sd", "Its sd", 'IF(w_typed_delay_sd="",w_delay,w_typed_delay_sd)'),
        ("w_shape", "Its gamma shape", only("w_delay_sd>0", "(w_delay/w_delay_sd)^2")),
    ):
        sheet.value(name, label, formula, "w_ready")
    table = sheet.table(
        below="Share of delays up to the edge",
        edge="edge ÷ scale",
        miss="error of GAMMA.INV",
        held="share of the mean up to the edge",
        late="delay of the bin",
        chance="its chance",
        p="P = Σ chance",
        q="Q = Σ chance × delay",
        r="R = Σ chance × delay²",
    )
    table.add(0, held=0, late=-(10**7), p=0, q=0, r=0)
    edges = (1 - delay.BIN_EDGES[1:]).round(15).tolist()
    varies, width = "ISNUMBER(w_shape)", "({below}-{below^})"
    for place, edge in enumerate(edges):
        inner = {
            "edge": only(varies, "GAMMA.INV({below},w_shape,1)"),
            "miss": only(varies, "ABS(GAMMA.DIST({edge},w_shape,1,TRUE)-{below})"),
            "held": only(varies, "GAMMA.DIST({edge},w_shape+1,1,TRUE)"),
        }
        # With no sd the first bin takes all the chance, and the rest only keep the order rising.
        table.add(
            edge,
            when="w_ready",
            **(inner if edge < 1 else {"held": 1}),
            late=f"IF({varies},w_delay*({{held}}-{{held^}})/{width},w_delay+{place})",
            chance=f"(1-N(w_typed_never_open))*IF({varies},{width},{int(place == 0)})",
            p="{p^}+{chance}",
            q="{q^}+{chance}*{late}",
            r="{r^}+{chance}*{late}^2",
        )
    table.name(late="w_late", **{key: f"w_late_{key}" for key in "pqr"})
    converged = f"IFERROR(MAX({table.column('miss')},0)<0.000001,FALSE)"
    sheet.flag("w_delay_found", "GAMMA.INV found every edge", converged)


def write_grid(sheet: Workings) -> None:
    """The section that gives the `w_grid_` columns, and their moments."""
    sheet.section(
        "What the rate and the spread might be",
        "The mean rate μ is log-normal about the rate given, with the width of its range. The "
        "spread c is normal about the one given, with a third of it as its sd. A fixed grid of "
        "pairs covers both. Those with any weight are gathered in the first table.",
    )
    ratio = f'IF(w_typed_rate_low="",{RANGE_RATIO:g},w_typed_rate_high/w_typed_rate_low)'
    spreads, rates = grid.GRID
    top = f"{1 + 12 * SPREAD_RELATIVE_SD:g}*w_typed_spread"
    for name, label, formula in (
        ("w_log_sd", "sd of ln μ", f"LN({ratio})/2/NORM.S.INV(0.95)"),
        ("w_typical", "Median μ, a month", "w_typed_mean_rate*EXP(-(w_log_sd^2)/2)"),
        ("w_used_low", "Low end of the range as used", "w_typical*EXP(NORM.S.INV(0.05)*w_log_sd)"),
        ("w_used_high", "High end", "w_typical*EXP(NORM.S.INV(0.95)*w_log_sd)"),
        ("w_spread_step", "Step of the grid in asinh c", f"ASINH({top})/{spreads}"),
        ("w_all_weight", "Weight of the whole grid", "SUM(w_all_weights)"),
        ("w_kept", "Points with any weight", "MAX(w_all_kept)"),
        ("w_kept_weight", "Their weight", "SUM(w_kept_weights)"),
        ("w_rate_mean", "E[μ], a day", "SUMPRODUCT(w_grid_weight*w_grid_rate)"),
        ("w_rate_square", "E[μ²]", "SUMPRODUCT(w_grid_weight*w_grid_rate^2)"),
        ("w_both_square", "E[μ²c²]", "SUMPRODUCT(w_grid_weight*w_grid_rate^2*w_grid_square)"),
    ):
        sheet.value(name, label, formula, "w_ready")
    sheet.flag("w_grid_found", "they all fit below", f"N(w_kept)<={_SLOTS}")
    table = sheet.table(
        slot="Slot",
        point="point",
        raw="its weight",
        then=GAP,
        weight="as a share",
        rate="μ",
        square="c²",
    )
    for slot in range(1, _SLOTS + 1):
        table.add(
            slot,
            when="w_ready",
            point="MATCH(MIN({slot},w_kept),w_all_kept,0)",
            raw=first(("{slot}<=w_kept", "INDEX(w_all_weights,{point})"), otherwise="0"),
            weight="{raw}/w_kept_weight",
            rate=f"w_typical/{DAYS_PER_MONTH}*EXP(w_log_sd*SINH(INDEX(w_all_steps,{{point}})))",
            square="INDEX(w_all_spreads,{point})^2",
        )
    table.name(raw="w_kept_weights", **{k: f"w_grid_{k}" for k in ("weight", "rate", "square")})

    table = sheet.table(
        row="asinh c, in steps",
        step="asinh of μ's normal score",
        spread="c",
        weight="weight",
        then=GAP,
        kept="points kept so far",
    )
    score = f"(({{spread}}/w_typed_spread-1)*{1 / SPREAD_RELATIVE_SD:g})"
    kept = f"IF({{weight}}>{grid.NEGLIGIBLE:f}*w_all_weight,1,0)"
    for row in range(spreads):
        shift = (row * (5**0.5 - 1) / 2 + 0.5) % 1
        for place, step in enumerate(6 * ((np.arange(rates) + shift) / rates - 0.5)):
            table.add(
                row + 0.5,
                when="w_ready",
                step=round(float(step), 12),
                spread="SINH({row}*w_spread_step)",
                weight=f"COSH({{row}}*w_spread_step)*COSH({{step}})"
                f"*EXP(-({score}^2+SINH({{step}})^2)/2)",
                kept=kept + ("+{kept^}" if row or place else ""),
            )
    table.name(
        step="w_all_steps", spread="w_all_spreads", weight="w_all_weights", kept="w_all_kept"
    )
