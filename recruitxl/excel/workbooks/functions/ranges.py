"""The tables and the block of settings that `RECRUIT` is given, and a call on those in use."""

from __future__ import annotations

from xlsxwriter.utility import xl_col_to_name

from recruitxl.excel.workbooks.kit import phrases
from recruitxl.excel.workbooks.kit.workings import Workings, first, only
from recruitxl.excel.workbooks.monitoring import centres, months, patients, targets
from recruitxl.model.fitting import METHODS

# The columns of Centres that bear on the forecast. Country and Own target only label it.
_LISTED = 5
# Each setting that is a typed cell.
_TYPED = {
    "census": "w_census",
    "target": "w_target",
    "deadline": only("ISNUMBER(w_horizon)", "w_census+w_horizon"),
    "level": "w_typed_level",
    "method": "w_method",
    "more centres": "w_typed_more_centres",
    "expect": "w_typed_total_so_far",
    "open on": only("N(w_typed_extra_from)>=N(w_census)+1", "w_typed_extra_from"),
    "pace": "w_typed_extra_pace",
    "checkpoint": only("ISNUMBER(w_pilot)", '(w_census+w_pilot)&"="&w_typed_checkpoint_target'),
    "options": phrases.typed("Options"),
}
# What the template's own layout settles, which the reader would otherwise ask of a table.
_KNOWN = (
    ("cumulative", only("w_grid", '"no"')),
    ("accept", only("w_grid", '"census"')),
    ("column", only("w_has_totals*(w_totals=0)", '"recruited="')),
)


def call(what: str, **pairs: str) -> str:
    """`RECRUIT` on the example, or on the counts that are chosen. Each of `pairs` is a formula."""
    named = (f',"{name.replace("_", " ")}",{value}' for name, value in pairs.items())
    rest = f'w_settings,"targets",w_target_rows{"".join(named)}'

    def on(data: str, listed: str) -> str:
        return f'RECRUIT("{what}",{data},{listed},{rest})'

    return first(
        ("w_example", on("w_example_log", "w_example_list")),
        ("w_log", on("w_log_rows", "w_list")),
        ("w_grid", on(months.AREA, "w_list")),
        otherwise=on("w_list", ""),
    )


def write(sheet: Workings) -> None:
    """A section that names the ranges and the settings, and gives `w_problem` and `w_ready`."""
    sheet.section(
        "The data and the settings",
        "Each table is whole columns, and so follows whatever is pasted, sorted or deleted there. "
        "A setting with no value sets nothing.",
    )
    define, listed = sheet.page.draft.define, centres.TABLE.columns
    last = f"INDEX({listed[_LISTED - 1]},IF(w_listed,ROWS({listed[0]}),1))"
    define("w_list", f"INDEX({listed[0]},1):{last}")
    define("w_log_rows", ":".join(patients.TABLE.columns))
    define("w_target_rows", ":".join(f"INDEX({one},0,1)" for one in targets.TABLE.columns))
    for name, table, width in (("list", centres.TABLE, _LISTED), ("log", patients.TABLE, 2)):
        left, right = (xl_col_to_name(table.example_column + step) for step in (0, width - 1))
        define(f"w_example_{name}", f"Example!${left}$1:${right}${table.example_rows + 1}")
    known = ",".join(f'w_method="{method}"' for method in ("", *METHODS))
    problem = first(
        ('w_question_problem<>""', "w_question_problem"),
        (f"NOT(OR({known}))", f'"Clear Method, or choose one of {", ".join(METHODS)}."'),
        *((f"IF(w_log,{test},FALSE)", why) for test, why in patients.LAYOUT_PROBLEMS),
    )
    sheet.message("w_problem", "First fault", problem)
    sheet.flag("w_ready", "there is no fault", 'w_problem=""')
    block = sheet.table(name="Setting | left", value="value")
    rows = [block.add(name, when="w_ready", value=one) for name, one in (*_TYPED.items(), *_KNOWN)]
    block.name_cell("w_settings", f"{rows[0]['name']}:{rows[-1]['value']}")
