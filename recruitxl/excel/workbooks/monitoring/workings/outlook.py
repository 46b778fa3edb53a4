"""The outlook in native formulas: `model.drift`, line for line, with its constants."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from recruitxl.excel.workbooks.kit import law, search
from recruitxl.excel.workbooks.kit.phrases import month_end
from recruitxl.excel.workbooks.kit.workings import GAP, Workings, first
from recruitxl.excel.workbooks.monitoring.workings.adjusted import exposure
from recruitxl.excel.workbooks.monitoring.workings.counts import total_by
from recruitxl.model import gap
from recruitxl.model.methods import drift
from recruitxl.model.methods.drift import BLOCKS, CONSTANTS, MOST_ALPHA, PRIOR_PATIENTS


def _clip(value: str, least: float, most: float) -> str:
    return f"MIN(MAX({value},{least:g}),{most:g})"


def _spread(x: str, at: Mapping[str, str]) -> str:
    m = f"MIN({x},{at['M']})"
    return (
        f"IF({x}<{at['M']},w_spread_below,w_spread_above)+{CONSTANTS.walk_scale}^2*SQRT({m}/w_counted)"
        f"+(w_trend/2/(1+w_counted/{m}))^2+w_untried*(MAX({m}-{at['seen']},0)/{x})^2"
    )


def law_with(extra_days: Callable[[str], str] | None = None, factor: str = "") -> law.Law:
    """The outlook's law, as `scenarios` would change it.

    `extra_days` gives, for a horizon, a formula for the summed days that added centres of the
    average rate are open within it. `factor` is a formula that multiplies every rate.
    """
    level = f"w_level*({factor})" if factor else "w_level"

    def median(horizon: str) -> dict[str, str]:
        w = exposure(horizon)
        added = f"+w_mu*({extra_days(horizon)})" if extra_days else ""
        return {
            "old": f"{level}*SUMPRODUCT(w_seen_rate*{w})",
            "flat": f"{{old}}+w_follow*{level}*(SUMPRODUCT(w_unseen_rate*{w}){added})",
            "growth": "EXP(w_trend*(0.25+{flat}/({flat}+w_counted)))",
            "seen": "{old}*{growth}",
            "M": "{flat}*{growth}",
        }

    columns = {"old": "B₁", "flat": "B", "growth": "growth", "seen": "M₁", "M": "M"}
    return law.Law(columns, median, _spread)


LAW = law_with()


def write(sheet: Workings) -> None:
    """Two sections, which give the `w_outlook_` answers, `w_outlook_searched` and `w_gap_...`."""
    _pace(sheet)
    _gap(sheet)
    sheet.section(
        "The outlook: totals, dates and the chance",
        "A centre is open for w of the next h days. B₁ = f Σ r w (1 − q), B = B₁ + γ f Σ r w q, "
        "and the median is M = B exp(b (¼ + B/(B + N))), of which M₁ comes from B₁. With m the "
        "lesser of x and M, s² = 2/(x + M) + the constant for x's side of M "
        f"+ {CONSTANTS.walk_scale}² √(m/N) + (b/2 × m/(m + N))² + untried (max(m − M₁, 0)/x)². "
        f"{law.EXPLANATION}",
    )
    names = LAW.answers(sheet, "w_fitted", "w_horizon", safe=True)
    sheet.flag(
        "w_outlook_searched", "every search ended", f"AND(w_fitted,{search.all_ended(names)})"
    )


def _pace(sheet: Workings) -> None:
    sheet.section(
        "The outlook: what the past shows",
        "Centres serve only to measure capacity: c = Σ r × time open, where r = (α+n)/(β+t) with "
        f"α at most {MOST_ALPHA:g}. The trial's age A is cut into up to {BLOCKS} blocks, and each "
        "block's patients y are compared with its capacity. Totals alone make one block. A block "
        "with no capacity has the weight 0. The program's page on the method derives each line.",
    )
    usual, steadying = CONSTANTS.dispersion, f"{PRIOR_PATIENTS:g}"

    def pooled(excess: str, size: str) -> str:
        own = _clip(f"({excess}+{PRIOR_PATIENTS * usual:g})/({size}+{PRIOR_PATIENTS:g})", 0, 1)
        return f"{usual}+({own}-{usual})*(w_blocks-1)/{BLOCKS - 1}"

    def dispersion(e: str) -> str:
        return pooled(f"SUMPRODUCT(w_v*((w_y-{e})^2-{e})/({e}+1))", "w_recent")

    below = f"1/(w_effective+1)+{CONSTANTS.scale_below}^2*w_dispersion"
    above = f"1/(w_effective+1)+{CONSTANTS.scale_above}^2*w_upward"
    recently = f"(w_start<=0)*({BLOCKS}*w_start>{1 - BLOCKS}*w_age)"
    usual_more = f"ROUND(2*SUMPRODUCT(w_used*{recently}*EXP(2*w_start*(w_start<0)/w_age)),0)"
    about_trend = f"(w_dispersion_about_trend+{drift.DECLINE_DISPERSION}*(w_ago_score<0))"
    shrunk = f"w_ago_score/(w_ago_information+1+{about_trend}*w_recent)"
    sheet.value(
        "w_age", "A, days since the first centre's clock started", "-MIN(w_start,0)", "w_ready"
    )
    for name, label, formula in (
        (
            "w_more",
            "Centres in no list that are taken to open",
            first(
                ("ISNUMBER(w_typed_more_centres)", "w_typed_more_centres"),
                ("w_listed", "0"),
                otherwise=usual_more,
            ),
        ),
        ("w_pace_alpha", "α, as held", f"IF(w_g>0,MIN(w_mu/w_g,{MOST_ALPHA:g}),{MOST_ALPHA:g})"),
        ("w_blocks", "k, the blocks with any capacity", 'COUNTIF(w_c,">0")'),
        ("w_recent", "Y = Σ v y", "SUMPRODUCT(w_v*w_y)"),
        ("w_effective", "Y′ = Y² ÷ Σ v² y", "w_recent^2/SUMPRODUCT(w_v^2*w_y)"),
        ("w_recent_capacity", "Σ v c", "SUMPRODUCT(w_v*w_c)"),
        (
            "w_recent_pace",
            "The recent pace over capacity",
            f"(w_recent+{steadying})/(w_recent_capacity+{steadying}*SUM(w_c)/w_counted)",
        ),
        ("w_latest_capacity", "Σ z c", "SUMPRODUCT(w_fade*w_c)+10^-100"),
        (
            "w_silent_capacity",
            "c₀, the capacity since the last block with a patient",
            "SUMPRODUCT(w_c*(w_y=0)*(w_upto=MAX(w_upto)))",
        ),
        (
            "w_latest_pace",
            "The latest pace over capacity",
            "SUMPRODUCT(w_fade*w_y)/w_latest_capacity+0.5/MAX(w_latest_capacity,w_silent_capacity)",
        ),
        (
            "w_level",
            "f, the level that is carried forward",
            f"{CONSTANTS.carried}*MIN(w_recent_pace,{drift.MOST_OVER_LATEST:g}*w_latest_pace)",
        ),
        ("w_dispersion", "u, the blocks' relative variance beyond Poisson", dispersion("w_e")),
        (
            "w_upward",
            "u⁺, the same from blocks that beat their forecast",
            pooled("SUMPRODUCT(w_v*(2*w_surplus^2-w_size)/(w_size+1))", "SUMPRODUCT(w_v*w_size)"),
        ),
        ("w_ago_mean", "The mean of d, Σ v e d ÷ Y", "SUMPRODUCT(w_v*w_e*w_ago)/w_recent"),
        ("w_ago_score", "The slope's score S", "SUMPRODUCT(w_v*w_y*(w_ago-w_ago_mean))"),
        ("w_ago_information", "Its information I", "SUMPRODUCT(w_v*w_e*(w_ago-w_ago_mean)^2)"),
        ("w_follow", "γ, the part of its share that added capacity brings", f"{CONSTANTS.follow}"),
        (
            "w_slope",
            "The slope as it stands",
            _clip("w_ago_score/(w_ago_information+10^-9)", -5, 5),
        ),
        ("w_recent_shape", "Σ v g", "SUMPRODUCT(w_v*w_shape)"),
        (
            "w_dispersion_about_trend",
            "The dispersion about that slope",
            dispersion("(w_shape*w_recent/w_recent_shape)"),
        ),
        ("w_shrunk", "b₀, the slope drawn towards 0", shrunk),
        (
            "w_trend",
            "b, the growth of the log pace in a time A",
            f"SIGN(w_shrunk)*{_clip(f'ABS(w_shrunk)-{CONSTANTS.ignored_trend}', 0, 2)}",
        ),
        ("w_spread_below", "The constant of s² below the median", below),
        ("w_spread_above", "The constant of s² above it", above),
        ("w_untried", "Untried: 1 ÷ 2 Σ (1 − q)", "0.5/MAX(SUMPRODUCT(1-w_unseen),1)"),
    ):
        sheet.value(name, label, formula, "w_fitted")
    _blocks(sheet)


def _end_before(time: str) -> str:
    """The latest end of a day of the log, or a month of the grid, up to a time; at least −A."""
    month = f"{month_end(f'w_census+{time}+1', '-1')}-w_census"
    return f"MAX({first(('w_log', time), ('w_grid', month), otherwise='-w_age')},-w_age)"


def _capacity(rates: str, start: str, end: str) -> str:
    """The patients that centres with these rates would bring between two past times."""

    def days_open(time: str) -> str:
        return f"(({time}>w_since)*({time}-w_since)-({time}>w_till)*({time}-w_till))"

    return f"SUMPRODUCT({rates}*({days_open(end)}-{days_open(start)}))"


def _blocks(sheet: Workings) -> None:
    columns = {
        "y": "patients y",
        "c": "capacity c",
        "ago": "d, its middle in ages",
        "v": "weight v",
        "fade": "weight z",
        "vy": "Σ v y before it",
        "vc": "Σ v c before it",
        "ahead": "its forecast p",
        "size": "a = (y + p)/2",
        "surplus": "max(y − p, 0)",
        "then": GAP,
        "e": "e = c Y ÷ Σ v c",
        "last": GAP,
        "shape": "g = c exp(slope × d)",
    }
    table = sheet.table(
        block="Block", edge="its end, days", upto="patients in the rates by then", **columns
    )
    edge = _end_before(f"INT(w_age*({{block}}-{BLOCKS})/{BLOCKS})")
    starters = 'SUMIF(w_first,"<="&{edge},w_starters)'
    for block in range(1, BLOCKS + 1):
        start, before = ("{edge^}", "{upto^}") if block > 1 else ("(-w_age)", "0")
        table.add(
            block,
            when="w_fitted",
            edge=edge if block < BLOCKS else "0",
            upto=f"{total_by('{edge}')}-{starters}",
            y=f"{{upto}}-{before}",
            c=_capacity("w_pace_rate", start, "{edge}"),
            ago=f"({{edge}}+{start})/2/w_age",
            v=f"IF({{c}}>0,EXP({CONSTANTS.forgetting:g}*{{ago}}),0)",
            fade=f"IF({{c}}>0,EXP({{edge}}/{drift.LATEST_DAYS:g}),0)",
            vy="{vy^}+{v^}*{y^}" if block > 1 else "0",
            vc="{vc^}+{v^}*{c^}" if block > 1 else "0",
            ahead="IF({vc}>0,{c}*{vy}/{vc},0)",
            size="IF({vc}>0,({y}+{ahead})/2,0)",
            surplus="IF({vc}>0,MAX({y}-{ahead},0),0)",
            e="{c}*w_recent/w_recent_capacity",
            shape="{c}*EXP(w_slope*{ago})",
        )
    named = ("upto", "y", "c", "ago", "v", "fade", "size", "surplus", "e", "shape")
    table.name(**{key: f"w_{key}" for key in named})


def _gap(sheet: Workings) -> None:
    """`model.gap.final_gap`: `w_gap` is 1 if there is one, and the other names are its fields."""
    dated = "AND(w_fitted,OR(w_log,w_grid))"
    table = sheet.table(
        span="A gap at the end? | left",
        since="its start, days",
        start="start of the time before it",
        before="patients before it",
        within="patients in it",
        capacity="capacity before it",
        expected="patients expected",
        short=f"expected − {gap.RATIO} × patients",
    )
    last_day = "INT(IF(w_log,MAX(w_log_day),INDEX(w_month_end,w_month_last-1)))-w_census"
    spans = {"Since the last patient": f"MIN({last_day},{-7 * gap.WEEKS[0]})"}
    spans |= {f"{weeks} weeks": f"({-7 * weeks})" for weeks in gap.WEEKS}
    by_time = f"-{{since}}/MAX({{since}}-{{start}},{gap.LEAST_BASELINE_DAYS})"
    by_capacity = f"{_capacity('w_mean', '{since}', '0')}/({{capacity}}+10^-100)"
    for label, time in spans.items():
        table.add(
            label,
            when=dated,
            since=_end_before(time),
            start=_end_before(f"({{since}}-{gap.BASELINE_DAYS})"),
            before=f"{total_by('{since}')}-{total_by('{start}')}",
            within=f"w_recruited-{total_by('{since}')}",
            capacity=_capacity("w_mean", "{start}", "{since}"),
            expected=f"{{before}}*MIN({by_time},{by_capacity})",
            short=f"ROUND({{expected}}-{gap.RATIO}*{{within}},6)",
        )
    short = table.column("short")
    sheet.flag("w_gap", "the last weeks are far emptier than before", f"MAX({short})>={gap.MARGIN}")
    for name, label, sign, key in (
        ("w_gap_days", "The gap's days", "-", "since"),
        ("w_gap_recruited", "Its patients", "", "within"),
        ("w_gap_expected", "Those expected", "", "expected"),
    ):
        worst = f"{sign}INDEX({table.column(key)},MATCH(MAX({short}),{short},0))"
        sheet.value(name, label, worst, "w_gap")
