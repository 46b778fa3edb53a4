"""The outlook's distribution of further recruits, and the searches that read it.

It is `model.drift.Further` in native formulas. A workbook supplies the median and the spread.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from recruitxl.analysis.forecast import SAFE
from recruitxl.excel.workbooks.kit import search
from recruitxl.excel.workbooks.kit.question import CHANCES
from recruitxl.excel.workbooks.kit.workings import Table, Workings, first, only
from recruitxl.model.methods.drift import DEGREES

EXPLANATION = (
    "The chance of at most j further recruits is Student's t with 4 degrees of freedom, at the "
    "score ln(x/M) ÷ s, where x = j + ⅔. A total is the least count, and a date the first day, "
    "that reaches its probability."
)
_COUNT_HALVINGS = 32
# The chart's points are found to within a 2,000th of the search's width, on the log scale.
_CHART_HALVINGS = 11


def quantile_of_t(end: str) -> str:
    """The score at one of the five ends, or at the safe date."""
    return "0" if end == "median" else f"T.INV({SAFE if end == 'safe' else CHANCES[end]},{DEGREES})"


@dataclass(frozen=True)
class Law:
    """`columns` head the cells that `median` gives for a horizon, one of which is `M`.

    `spread` gives s² less its first term, for a count x and the addresses of those cells.
    """

    columns: Mapping[str, str]
    median: Callable[[str], dict[str, str]]
    spread: Callable[[str, Mapping[str, str]], str]

    @property
    def own_row(self) -> dict[str, str]:
        """The cells of `columns` in a table's own row."""
        return {key: f"{{{key}}}" for key in self.columns}

    def _scale(self, x: str, at: Mapping[str, str]) -> str:
        return f"SQRT(2/({x}+{at['M']})+{self.spread(x, at)})"

    def score(self, further: str, at: Mapping[str, str]) -> str:
        """The score of at most so many further recruits."""
        x = f"({further}+2/3)"
        return f"IF({at['M']}>0,LN({x}/{at['M']})/{self._scale(x, at)},10^9)"

    def at_most(self, further: str, at: Mapping[str, str]) -> str:
        """The chance of at most so many further recruits."""
        cdf = f"T.DIST({self.score(further, at)},{DEGREES},TRUE)"
        return first((f"{further}<0", "0"), (f"{at['M']}>0", cdf), otherwise="1")

    def middle(self, at: Mapping[str, str]) -> str:
        """The median of further recruits, which is the least count whose score is not below 0."""
        return f"MAX(-INT(2/3-{at['M']}),0)"

    def table(self, sheet: Workings) -> Table:
        """Start a table for searches."""
        return sheet.table(**search.SEARCH_COLUMNS, **self.columns, score="score")

    def answers(
        self, sheet: Workings, go: str, horizon: str, tag: str = "", *, safe: bool = False
    ) -> list[str]:
        """The totals, the dates and the chance, named `w_outlook_...` and then `tag`.

        Gives their names. The sheet must have `w_recruited`, `w_needed` and `w_last_day`. Those
        with a tag have no 50% range. With `safe`, the safe date is one of the dates.
        """
        wanted = ("low", "median", "high") if tag else tuple(CHANCES)
        total, date = f"AND({go},ISNUMBER({horizon}))", f"AND({go},N(w_needed)>0)"
        table, found = self.table(sheet), {}
        deadline = table.add("At the deadline", when=total, tried=horizon, **self.median("{tried}"))
        most = 2**_COUNT_HALVINGS - 1
        for end in wanted:
            name = end.replace("_", " ")
            cells = search.at_each_try(score=self.score("{tried}", deadline))
            reached = f"{{score^}}>={quantile_of_t(end)}"
            ends = ("-1", str(most))
            result = search.halve(
                table, f"Patients, {name}", total, ends, _COUNT_HALVINGS, cells, reached
            )
            count = f'IF({result["enough"]}<{most},w_recruited+{result["enough"]},"no result")'
            found[f"total_{end}"] = (f"Patients, {name}", only(total, count), "count")
        met = f"AND({go},ISNUMBER(w_needed))"
        cells = self.median("{tried}") | {"score": self.score("w_needed-1", self.own_row)}
        for end in (*wanted, "safe") if safe else wanted:
            name = end.replace("_", " ")
            days = search.halve(
                table,
                f"Days, {name}",
                date,
                ("0", "w_last_day+1"),
                search.DAY_HALVINGS,
                search.at_each_try(**cells),
                f"-{{score^}}>={quantile_of_t(end)}",
                likely=search.LIKELY_DAYS,
            )["enough"]
            formula = first((date, search.date_after(days)), (met, "w_census"))
            found[f"date_{end}"] = (f"Date, {name}", formula, "date")
        chance = only(f"AND({met},{total})", f"1-{self.at_most('w_needed-1', deadline)}")
        found["chance"] = ("Chance of the target in time", chance, "")
        for key, (label, formula, style) in found.items():
            sheet.value(f"w_outlook_{key}{tag}", label, formula, "", style)
        return [f"w_outlook_{key}{tag}" for key in found]

    def bands(self, sheet: Workings, horizons: Sequence[str]) -> list[list[str]]:
        """The five totals at each horizon, as finely as a chart can show them."""
        table = sheet.table(point="Point", h="h, days", **self.columns)
        points = [
            table.add(place, when="w_ok", h=h, **self.median("{h}"))
            for place, h in enumerate(horizons, 1)
        ]
        steps = {f"z{step}": f"ln(x/M), try {step + 1}" for step in range(_CHART_HALVINGS + 1)}
        table = sheet.table(
            search="Search | left", t="score wanted", **steps, total="total | count"
        )
        return [
            [self._band(table, place, end, at) for end in CHANCES]
            for place, at in enumerate(points, 1)
        ]

    def _band(self, table: Table, place: int, end: str, at: Mapping[str, str]) -> str:
        """Each step along the row halves the one before. The deadline has its exact answer."""
        median = at["M"]
        # The spread is widest beside the median, on the side of it that this end lies.
        beside = f"({median}*(1+SIGN({{t}})/10^6))"
        widest = f"SQRT(2/MAX({median},2/3)+{self.spread(beside, at)})"
        cells = {"t": quantile_of_t(end), "z0": f"MAX(-20,MIN(20,{{t}}*{widest}/2))"}
        last = 0 if end == "median" else _CHART_HALVINGS
        for step in range(last):
            z = f"{{z{step}}}"
            short = f"{z}<{{t}}*{self._scale(f'({median}*EXP({z}))', at)}"
            cells[f"z{step + 1}"] = f"{z}+IF({short},1,-1)*ABS({{z0}})/{2 ** (step + 1)}"
        further = f"IF({median}>0,MAX(-INT(2/3-{median}*EXP({{z{last}}})),0),0)"
        exact = f"w_outlook_total_{end}"
        return table.add(
            f"Point {place}, {end.replace('_', ' ')}",
            **{key: only(f"N({median})>0", formula) for key, formula in cells.items()},
            total=only("w_ok", f"IF({place}=w_deadline_point,{exact},w_recruited+{further})"),
        )["total"]
