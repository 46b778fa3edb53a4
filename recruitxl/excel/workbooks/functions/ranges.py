"""The ranges that the functions are given, and a call on whichever of them are in use."""

from __future__ import annotations

from collections.abc import Mapping

from xlsxwriter.utility import xl_col_to_name

from recruitxl.excel.functions import FUNCTIONS
from recruitxl.excel.workbooks.kit import phrases
from recruitxl.excel.workbooks.kit.table_checks import filled
from recruitxl.excel.workbooks.kit.workings import Workings, first, only
from recruitxl.excel.workbooks.monitoring import centres, months, patients, targets
from recruitxl.model.fitting import METHODS

_LIST = ("names", "opened", "recruited", "closed", "planned")


def call(name: str, arguments: Mapping[str, str]) -> str:
    """A call of a function with those of the arguments that it takes, and gaps for the rest.

    >>> call("RECRUIT_FIT", {"opened": "A:A", "recruited": "B:B", "census": "C1", "history": "L"})
    'RECRUIT_FIT(A:A,B:B,C1,,L)'
    """
    given = (arguments.get(argument.name, "") for argument in FUNCTIONS[name].arguments)
    return f"{name}({','.join(given).rstrip(',')})"


def on_the_trial(name: str, **more: str) -> str:
    """A call on the example, or on the list of centres with the counts that are chosen."""
    asked = {key: f"w_{key}" for key in ("census", "target", "method", "assumptions", "options")}
    asked |= {"deadline": "w_typed_deadline", "level": "w_typed_level", **more}
    own = {key: f"w_list_{key}" for key in _LIST}
    dated = {"recruited": '""'}
    example = {key: f"w_example_{key}" for key in (*_LIST, "history")}
    return first(
        ("w_example", call(name, asked | example | dated)),
        ("w_log", call(name, asked | own | dated | {"history": "w_log_rows"})),
        ("w_grid", call(name, asked | own | dated | {"history": "w_grid_rows"})),
        otherwise=call(name, asked | own),
    )


def _last(*lines: str) -> str:
    """The place of the last entry: a search for more than any ends on the last number, or text."""
    ends = (f"IFERROR(MATCH({top},{line},1),1)" for line in lines for top in ("1E+300", '"Ωω"'))
    return f"MAX({','.join(ends)})"


def write(sheet: Workings) -> None:
    """A section that names the ranges, and gives `w_problem` and `w_ready`."""
    sheet.section(
        "The data",
        "Each range runs from row 1 of its sheet to the last filled row, and so follows whatever "
        "is pasted, sorted or deleted there. With Centres empty, its ranges are one blank cell.",
    )
    define, log, aims = sheet.page.draft.define, patients.TABLE.columns, targets.TABLE.columns
    listed = centres.TABLE.columns[: len(_LIST)]
    for key, label, formula in (
        ("first_centre", "First row of Centres", "IF(w_listed,1,2)"),
        ("last_centre", "Its last", f"MAX(w_listed*{_last(*listed)},2)"),
        ("last_patient", "Last row of Patients", _last(*log)),
        ("last_in_grid", "Last row of Months", _last(*months.TABLE.columns)),
        ("last_month", "Its last column", _last(months.HEADINGS)),
        ("last_target", "Last row of Targets", _last(*aims)),
    ):
        sheet.value(f"w_{key}", label, formula)
    for place, (key, column) in enumerate(zip(_LIST, listed, strict=True)):
        define(f"w_list_{key}", f"INDEX({column},w_first_centre):INDEX({column},w_last_centre)")
        define(f"w_example_{key}", _example(place, place, centres.TABLE.example_rows))
    at = patients.TABLE.example_column
    define("w_example_history", _example(at, at + 1, patients.TABLE.example_rows))
    define("w_log_rows", f"INDEX({patients.AREA},1,1):INDEX({patients.AREA},w_last_patient,2)")
    define("w_target_rows", f"INDEX({aims[0]},1):INDEX({aims[1]},w_last_target)")
    corner = f"INDEX({months.AREA},w_last_in_grid,w_last_month)"
    define("w_grid_rows", f"INDEX({months.AREA},1,1):{corner}")
    _settings(sheet)
    known = ",".join(f'w_method="{method}"' for method in ("", *METHODS))
    stray = '"Something beyond the last {} is not a name, a date or a count. Clear it."'
    in_use = "+".join(filled(f"w_list_{key}") for key in _LIST)
    problem = first(
        ('w_question_problem<>""', "w_question_problem"),
        (f"NOT(OR({known}))", f'"Clear Method, or choose one of {", ".join(METHODS)}."'),
        (
            f"IF(w_listed,{'+'.join(map(filled, listed))}>{in_use},FALSE)",
            stray.format("row of Centres"),
        ),
        *((f"IF(w_log,{test},FALSE)", why) for test, why in patients.LAYOUT_PROBLEMS),
        (
            f"IF(w_log,{filled(patients.AREA)}>{filled('w_log_rows')},FALSE)",
            stray.format("row of Patients"),
        ),
        (
            f"IF(w_grid,{filled(months.AREA)}>{filled('w_grid_rows')},FALSE)",
            '"Months has counts with no centre or no month. Give those, or clear the counts."',
        ),
    )
    sheet.message("w_problem", "First fault", problem)
    sheet.flag("w_ready", "there is no fault", 'w_problem=""')


def _example(left: int, right: int, rows: int) -> str:
    return f"Example!${xl_col_to_name(left)}$1:${xl_col_to_name(right)}${rows + 1}"


def _settings(sheet: Workings) -> None:
    table = sheet.table(label="Assumptions | left", value="value", options="Options | left")
    total = "ISNUMBER(w_typed_total_so_far)"
    more = table.add(
        "More centres",
        value="w_typed_more_centres",
        options=only(total, '"expect "&w_typed_total_so_far'),
    )
    table.add(options=only(f"AND(w_grid,{total})", '"cumulative no"'))
    table.add(options=only("w_grid", '"accept census"'))
    table.add(options=phrases.typed("Options"))
    table.name(options="w_options")
    table.name_cell("w_assumptions", f"{more['label']}:{more['value']}")
