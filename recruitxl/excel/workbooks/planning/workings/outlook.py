"""The outlook of a plan with no data: its answers, the scenarios, the extra centres, the chart."""

from __future__ import annotations

from recruitxl.analysis.progress.checkpoints import BANDS
from recruitxl.excel.workbooks.kit import fan_data, law, search
from recruitxl.excel.workbooks.kit.workings import Workings
from recruitxl.excel.workbooks.planning.inputs import SCENARIOS
from recruitxl.excel.workbooks.planning.workings import extra, model
from recruitxl.model.methods.drift import PLAN_VARIANCE
from recruitxl.trial import DAYS_PER_MONTH


def _law(mask: str, factor: str = "1") -> law.Law:
    """The law of the centres that a mask picks, at a multiple of the rate."""

    def median(horizon: str) -> dict[str, str]:
        days = model.moments(horizon, mask)["A"]
        return {"A": days, "M": f"{factor}*w_typical/{DAYS_PER_MONTH}*MAX({{A}},0)"}

    return law.Law({"A": model.MOMENTS["A"], "M": "M"}, median, lambda x, at: "w_base")


PLAN = _law("(w_place<=w_centres)*")


def write(sheet: Workings) -> None:
    """The sections, which give the `w_outlook_` answers and `w_outlook_searched`."""
    sheet.section(
        "The outlook",
        "The median M is the median rate times A, the days that centres are expected to be open. "
        f"The spread is s² = 2/(x + M) + base. {law.EXPLANATION}",
    )
    base = f"w_log_sd^2+w_typed_spread^2/MIN(w_centres,10)+{PLAN_VARIANCE:g}"
    sheet.value("w_base", "Base: the rate's doubt, the spread, and changes of pace", base, "w_go")
    names = PLAN.answers(sheet, "w_go", "w_horizon")
    _pilot(sheet)
    for scenario in SCENARIOS:
        names += _scenario(sheet, scenario)
    extra.offered(sheet)
    more = _law(extra.WITH_TRIED)
    cells = more.median("w_horizon") | {"chance": f"1-{more.at_most('w_target-1', more.own_row)}"}
    names += extra.needed(sheet, "w_outlook_", more.columns, cells)
    sheet.flag("w_outlook_searched", "every search ended", f"AND(w_go,{search.all_ended(names)})")
    sheet.section("The chart: its points", "The outlook at the ends of months.")
    rows = fan_data.points(sheet, "w_ok", past=False)
    bands = PLAN.bands(sheet, [row["h"] for row in rows[1:]])
    fan_data.write(sheet, rows, bands, ["w_target"] * len(rows))


def _pilot(sheet: Workings) -> None:
    sheet.section("The outlook: the pilot", "Its chances come from the total by its date.")
    asked = "AND(w_go,ISNUMBER(w_typed_checkpoint_date))"
    cells = PLAN.median("(INT(w_typed_checkpoint_date)-w_census)")
    then = sheet.table(at="At | left", **PLAN.columns).add("Its end", when=asked, **cells)
    for band, share in zip(("amber", "green"), BANDS, strict=True):
        least = f"MAX(ROUNDUP(ROUND({share}*w_typed_checkpoint_target,6),0),1)"
        sheet.value(f"w_{band}_from", f"The least total that is {band}", least, asked)
    for name, label, formula in (
        ("w_red", "Chance of red", PLAN.at_most("w_amber_from-1", then)),
        ("w_green", "Chance of green", f"1-{PLAN.at_most('w_green_from-1', then)}"),
        ("w_amber", "Chance of amber", "MAX(1-w_red-w_green,0)"),
    ):
        sheet.value(name, label, formula, asked)


def _scenario(sheet: Workings, scenario: str) -> list[str]:
    sheet.section(f"The outlook: scenario {scenario}", "The same, with the scenario's changes.")
    tag = f"_{scenario.lower()}"
    factor, horizon, count = (f"w_{key}{tag}" for key in ("factor", "horizon", "centres"))
    by = f"w_typed_deadline{tag}"
    for name, label, formula in (
        (count, "Centres", f"w_centres+N(w_typed_extra{tag})"),
        (factor, "Rate factor", f'IF(w_typed_factor{tag}="",1,w_typed_factor{tag})'),
        (horizon, "Days to the deadline", f'IF({by}="",w_horizon,INT({by})-w_census)'),
    ):
        sheet.value(name, label, formula, "w_go")
    return _law(f"(w_place<={count})*", factor).answers(sheet, "w_go", horizon, tag)
