"""The calls of `RECRUIT`, whose results get the names that monitoring.xlsx gives its own."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from recruitxl.analysis.progress.checkpoints import COLOURS, Checkpoint
from recruitxl.analysis.progress.months import Month
from recruitxl.analysis.progress.tracker import TrackedCentre
from recruitxl.answer.sections.needed import EXTRA_CENTRES
from recruitxl.answer.sections.steady import ADJUSTED
from recruitxl.excel.workbooks.functions.ranges import call
from recruitxl.excel.workbooks.kit import fan_data, phrases
from recruitxl.excel.workbooks.kit.pages import Formula
from recruitxl.excel.workbooks.kit.workings import Workings, first, only
from recruitxl.excel.workbooks.monitoring import centres, sheets
from recruitxl.excel.workbooks.monitoring.pack import by_centre, by_month
from recruitxl.reading.worksheet.argument import ERROR
from recruitxl.trial import DAYS_PER_MONTH

SECTIONS = 6
_TOTAL, _DATE = "ISNUMBER(w_horizon)", "ISNUMBER(w_target)"
_BOTH = f"AND({_TOTAL},{_DATE})"
# Each result of the outlook, with the answer that gives it and the question that it needs.
_OUTLOOK = {
    "total_low": ("total low", _TOTAL),
    "total_median": ("total", _TOTAL),
    "total_high": ("total high", _TOTAL),
    "date_low": ("date early", _DATE),
    "date_median": ("date", _DATE),
    "date_high": ("date late", _DATE),
    "date_safe": ("safe date", _DATE),
    "chance": ("chance", _BOTH),
}
_LIKELY = {"low": "quarter", "high": "three_quarters"}
_MISSING = (
    "\"The worksheet functions did not answer. If they are not installed, run 'recruitxl doctor', "
    'or use the template monitoring. If they are, press Ctrl+H and replace "&"REC"&"RUIT( with '
    'REC"&"RUIT( within the workbook."'
)


def write(sheet: Workings) -> None:
    """All the sections that call the function."""
    sheet.section("The answers", f"A cell that starts with {ERROR.strip(': ')} holds a message.")
    names = _figures(sheet)
    tables = [_steady(sheet), _extra_centres(sheet)]
    broken = ",".join(f"ISERROR({cell})" for cell in names)
    messages = ((_is_message(cell), _message(cell)) for cell in (*names, *tables))
    sheet.message("w_failure", "The first failure", first((f"OR({broken})", _MISSING), *messages))
    sheet.flag("w_ok", "the answers can be shown", 'AND(w_ready,w_failure="")')
    sheet.message("w_status", "Status", 'IF(w_ok,"OK",w_problem&w_failure)')
    _checkpoint(sheet)
    _what_if(sheet)
    listed, calendar = _centres(sheet), _months(sheet)
    notes = {"counted": "w_counted", "read": "w_read_notes"}
    for key, cell in (("centres", listed), ("months", calendar["month"][0])):
        notes[key] = only(_is_message(cell), f'"The {key} are not shown. "&{_message(cell)}')
    sheets.workings(sheet, notes)
    _fan(sheet, calendar)


def _is_message(cell: str) -> str:
    return f'LEFT({cell},{len(ERROR)})="{ERROR}"'


def _message(cell: str) -> str:
    return f"MID({cell},{len(ERROR) + 1},255)"


def _table(
    sheet: Workings, what: str, columns: Sequence[str], rows: int, when: str, **pairs: str
) -> dict[str, list[str]]:
    """One call that gives a table of up to so many rows. Gives the cells under each heading."""
    table = sheet.table(**{key: what.capitalize() * (key == columns[0]) for key in columns})
    heading, *body = (table.add() for _ in range(rows + 1))
    formula = only(when, call(what, rows=str(rows + 1), **pairs))
    area = f"{heading[columns[0]]}:{body[-1][columns[-1]]}"
    sheet.page.put_array(area, Formula(formula), "right shrink")
    return {key: [row[key] for row in body] for key in columns}


def _figures(sheet: Workings) -> list[str]:
    """Those of one cell each. Gives their names."""
    calls = {"recruited": call("recruited"), "recent_rate": call("recent rate")}
    for key, (what, asked) in _OUTLOOK.items():
        calls[f"outlook_{key}"] = only(asked, call(what))
        kind, _, end = key.partition("_")
        if end in _LIKELY:
            calls[f"outlook_{kind}_{_LIKELY[end]}"] = only(asked, call(what, level="0.5"))
    calls["target_to_date"] = only(f"OR({_BOTH},w_has_targets)", call("target to date"))
    calls["required_rate"] = only(_BOTH, call("required rate"))
    for key, formula in calls.items():
        unsure = key.endswith("rate")
        sheet.value(f"w_{key}" + "_given" * unsure, key.replace("_", " "), formula, "w_ready")
    for key, otherwise in (("recent", '""'), ("required", only(_BOTH, '"too late"'))):
        rate = f"w_{key}_rate_given"
        shown = f"IF(ISNUMBER({rate}),{rate},{otherwise})"
        sheet.value(f"w_{key}_rate", f"{key} rate, as shown", shown)
    for name, what in (("counted", "counted"), ("alerts", "alerts"), ("read_notes", "notes")):
        sheet.message(f"w_{name}", what, only("w_ready", call(what)))
    # The notes say how many centres are assumed.
    sheet.value("w_unlisted_words", "more on the centres", '""')
    return [f"w_{key}" + "_given" * key.endswith("rate") for key in calls]


def _steady(sheet: Workings) -> str:
    """The sheet Adjusted. Its first table is that of the method, where one is chosen."""
    steady = _table(sheet, "adjusted", ADJUSTED, 2, "w_ready")
    fit = _table(sheet, "fit", ("term", "estimate", "error"), 6, "w_ready")["estimate"]
    for key, (what, asked) in _OUTLOOK.items():
        if key != "date_safe":
            adjusted, plugin = (
                only(asked, f'IF({cell}="","never",{cell})')
                for cell in steady[what.replace(" ", "_")]
            )
            chosen = f'IF(w_method="",{adjusted},w_outlook_{key})'
            sheet.value(f"w_{key}", f"{what}, steady", chosen, "w_ok")
            sheet.value(f"w_plugin_{key}", f"{what}, plug-in", plugin, "w_ok")
    monthly = f"{fit[2]}*{DAYS_PER_MONTH}"
    for name, formula in (("alpha", fit[0]), ("beta", fit[1]), ("monthly", monthly)):
        sheet.value(f"w_{name}", name, formula, "w_ok")
    return steady["method"][0]


def _extra_centres(sheet: Workings) -> str:
    cells = {
        k: v[0] for k, v in _table(sheet, "extra centres", EXTRA_CENTRES, 1, "w_ready").items()
    }
    needed = only(_BOTH, f'IF({cells["needed"]}="","none is enough",{cells["needed"]})')
    for name, formula in (
        ("extra", needed),
        ("extra_chance", cells["chance"]),
        ("offered", cells["on_offer"]),
        ("extra_from", cells["open_on"]),
        ("extra_pace", cells["pace"]),
    ):
        sheet.value(f"w_{name}", name.replace("_", " "), formula, "w_ok")
    return cells["needed"]


def _checkpoint(sheet: Workings) -> None:
    # The table is part of the trial's progress, which needs some target and some deadline.
    lacking = {
        "target": only('AND(w_target="",w_has_targets=0)', "w_typed_checkpoint_target"),
        "deadline": only('AND(w_horizon="",w_has_targets=0)', "w_census"),
    }
    asked = "AND(w_ok,ISNUMBER(w_pilot))"
    pilot = _table(sheet, "checkpoints", Checkpoint._fields, 1, asked, **lacking)
    for colour in COLOURS:
        # A checkpoint that has passed may have no known colour, which the notes then say.
        (cell,) = pilot[colour]
        sheet.value(f"w_{colour}", colour, only(f"ISNUMBER({cell})", cell))


def _what_if(sheet: Workings) -> None:
    sheet.section("What if: the outlook", "The same calls, each with three pairs more.")
    changes = {"add_centres": "w_if_centres", "rate_factor": "w_if_factor"}
    for key, (what, asked) in _OUTLOOK.items():
        changed = call(what, **changes, deadline="w_if_deadline")
        formula = only(asked.replace("w_horizon", "w_if_deadline"), changed)
        sheet.value(f"w_outlook_{key}_if", what, formula, "w_if_go")


def _centres(sheet: Workings) -> str:
    """The columns `w_each_`. Gives a cell that holds the call's message, if it has one."""
    sheet.section("The centres", "Each one's country and own target are looked up on Centres.")
    given = _table(sheet, "centres", TrackedCentre._fields, centres.MOST + 1, "w_ok")
    status, further = (f"{given[key][0]}:{given[key][-1]}" for key in ("status", "further"))
    unlisted = only(f'COUNTIF({status},"assumed")', f'SUMIF({status},"assumed",{further})')
    sheet.value("w_unlisted_further", "The share of centres in no list", unlisted, "w_ok")
    own = {"name": "centre", "last": "last_patient", "silent": "days_silent", "stake": "at_stake"}
    own |= {"recent": "last_three_months"}
    name, *_ = centres.TABLE.cells(2, "{place}+1")
    *_, country, wanted = centres.TABLE.cells(2, "{label}")
    table = sheet.table(
        place="Row",
        key="that row of Centres | shrink",
        then="",
        label="the centre's own row",
        **{key: f"{key} | shrink" for key in by_centre.SUPPLIED},
    )
    for place in range(centres.MOST):
        cells = {
            key: given.get(own.get(key, key), [""] * centres.MOST)[place]
            for key in by_centre.SUPPLIED
        }
        cells["label"] = f'IFERROR(MATCH({phrases.key(cells["name"])},w_centres_key,0)+1,"")'
        cells["country"] = only('{label}<>""', f"TRIM({country})")
        cells["target"] = only('{label}<>""', only(f"ISNUMBER({wanted})", wanted))
        used = f'AND(ISNUMBER({cells["recruited"]}),{cells["status"]}<>"assumed")'
        filled = {key: only(used, formula) for key, formula in cells.items()}
        table.add(place + 1, key=phrases.key(name), **filled)
    table.name(key="w_centres_key", **{key: f"w_each_{key}" for key in by_centre.SUPPLIED})
    return given["centre"][0]


def _months(sheet: Workings) -> dict[str, list[str]]:
    sheet.section("The months", "Planned, actual and forecast patients.")
    calendar = _table(sheet, "months", Month._fields, by_month.MOST, "w_ok")
    for key in by_month.COLUMNS:
        area = sheet.page.reference(f"{calendar[key][0]}:{calendar[key][-1]}")
        sheet.page.draft.define(f"w_calendar_{key}", area)
    return calendar


def _fan(sheet: Workings, calendar: Mapping[str, Sequence[str]]) -> None:
    sheet.section("The chart: its points", "Each is looked up in the months up to the last point.")
    began = f"IF(ISNUMBER({calendar['month'][0]}),{calendar['month'][0]},w_census)"
    sheet.value("w_chart_from", "The first month shown", began, "w_ok", "date")
    points = fan_data.points(sheet, "w_ok", past=True)
    wide, likely = (
        _table(sheet, "months", Month._fields, by_month.MOST, "w_ok", **pairs)
        for pairs in (
            {"deadline": points[-1]["date"]},
            {"deadline": points[-1]["date"], "level": "0.5"},
        )
    )

    def at(day: str, table: Mapping[str, Sequence[str]], key: str, otherwise: str) -> str:
        values, days = (f"{table[one][0]}:{table[one][-1]}" for one in (key, "month"))
        return f"IFERROR(INDEX({values},MATCH({day},{days},0)),{otherwise})"

    ends = {
        "low": (wide, "forecast_low"),
        "quarter": (likely, "forecast_low"),
        "median": (wide, "forecast_total"),
        "three_quarters": (likely, "forecast_high"),
        "high": (wide, "forecast_high"),
    }
    table = sheet.table(day="Point", actual="actual", target="target", **{end: end for end in ends})
    rows = []
    for step, point in enumerate(points, -fan_data.PAST):
        day = point["date"]
        if step < 0:
            # The first point comes before the first month.
            none_due, none_in = only("ISNUMBER(w_target_to_date)", "0"), only("w_totals=0", "0")
            cells = {"target": at(day, calendar, "planned_total", none_due)}
            cells["actual"] = at(day, calendar, "actual_total", none_in)
        elif step == 0:
            cells = {"target": "w_target_to_date", "actual": "w_recruited"}
        else:
            cells = {"target": at(day, calendar, "planned_total", '""')}
            cells |= {
                end: f"IF(w_deadline_point={step},w_outlook_total_{end},{at(day, *place, '0')})"
                for end, place in ends.items()
            }
        rows.append(table.add(step, when="w_ok", **cells))
    bands = [[row[end] for end in ends] for row in rows[-fan_data.AHEAD :]]
    actual = [row["actual"] for row in rows[: -fan_data.AHEAD]]
    fan_data.write(sheet, points, bands, [row["target"] for row in rows], actual)
