"""The calls whose results Forecast shows, under the names that monitoring.xlsx gives them."""

from __future__ import annotations

from collections.abc import Sequence

from recruitxl.analysis.progress.checkpoints import COLOURS
from recruitxl.excel.functions import FUNCTIONS
from recruitxl.excel.workbooks.functions.ranges import on_the_trial
from recruitxl.excel.workbooks.kit import fan_data
from recruitxl.excel.workbooks.kit.front import ENDS
from recruitxl.excel.workbooks.kit.pages import Formula
from recruitxl.excel.workbooks.kit.question import CHANCES
from recruitxl.excel.workbooks.kit.workings import Table, Workings, first, only
from recruitxl.excel.workbooks.monitoring import centres, sheets
from recruitxl.excel.workbooks.monitoring.pack import by_centre, by_month
from recruitxl.reading.worksheet.argument import ERROR

_NOTE_LINES = 10
_TOTAL, _DATE = "ISNUMBER(w_horizon)", "ISNUMBER(w_target)"
_MISSING = (
    "\"The worksheet functions did not answer. If they are not installed, run 'recruitxl doctor', "
    'or use the template monitoring. If they are, press Ctrl+H and replace "&"RECRUIT"&"_ with '
    'RECRUIT"&"_ within the workbook."'
)


def write(sheet: Workings) -> None:
    """All the sections that call a function."""
    sheet.section("The answers", "A cell that starts with #RECRUIT holds a function's message.")
    firsts = [_outlook(sheet), *_steady(sheet), _fit(sheet), _progress(sheet), _notes(sheet)]
    _checkpoint(sheet)
    sheet.message("w_failure", "The first failure", _failure(firsts))
    sheet.flag("w_ok", "the answers can be shown", 'AND(w_ready,w_failure="")')
    sheet.message("w_status", "Status", 'IF(w_ok,"OK",w_problem&w_failure)')
    _tracker(sheet)
    sheets.workings(sheet, {"read": _joined_notes()})
    _fan(sheet)


def _tracker(sheet: Workings) -> None:
    """The results that no function gives, which leave their places on the sheets blank."""
    outlook = (
        "chance",
        "date_safe",
        *(f"{k}_{e.lower()}" for k in ("date", "total") for e in ENDS),
    )
    for name in (
        *("alerts", "unlisted_words", "unlisted_further", "extra", "extra_chance", "offered"),
        *("extra_from", "extra_pace", *(f"outlook_{key}_if" for key in outlook)),
    ):
        sheet.value(f"w_{name}", name.replace("_", " ").capitalize(), '""')
    for prefix, keys, most in (
        ("each", by_centre.SUPPLIED, centres.MOST),
        ("calendar", by_month.COLUMNS, by_month.MOST),
    ):
        table = sheet.table(place="Row", **{key: key for key in keys})
        for place in range(1, most + 1):
            table.add(place, **dict.fromkeys(keys, '""'))
        table.name(**{key: f"w_{prefix}_{key}" for key in keys})


def _block(
    table: Table, height: int, when: str, formula: str, style: str | Sequence[str] = "right shrink"
) -> list[dict[str, str]]:
    """One call that fills so many whole rows of a table. Gives their cells."""
    rows = [table.add() for _ in range(height)]
    (top, *_), (*_, bottom) = rows[0].values(), rows[-1].values()
    table.page.put_array(f"{top}:{bottom}", Formula(only(when, formula)), style)
    return rows


def _outlook(sheet: Workings) -> str:
    table = sheet.table(what="The outlook | left", **{e: e.replace("_", " ") for e in CHANCES})
    styles = [f"right shrink {s}" for s in ("", "count", "date", "") for _ in range(6)]
    heading, total, date, chance = _block(
        table, 4, "w_ready", on_the_trial("RECRUIT_OUTLOOK"), styles
    )
    for end in CHANCES:
        table.name_cell(f"w_outlook_total_{end}", total[end])
        table.name_cell(f"w_outlook_date_{end}", date[end])
    table.name_cell("w_outlook_chance", chance["median"])
    return heading["what"]


def _steady(sheet: Workings) -> list[str]:
    ends = [end.lower() for end in ENDS]
    table, firsts = sheet.table(what="Answer | left", **{end: end for end in ends}), []
    for prefix, aside, method in (("w_", "", "w_method"), ("w_plugin_", ", plug-in", '"plugin"')):
        for kind, asked, style in (("total", _TOTAL, "count"), ("date", _DATE, "date")):
            row = table.add(f"{kind.capitalize()}{aside}")
            found = on_the_trial(f"RECRUIT_{kind.upper()}", method=method)
            formula = Formula(only(f"AND(w_ready,{asked})", found))
            sheet.page.put_array(f"{row['low']}:{row['high']}", formula, f"right shrink {style}")
            for end in ends:
                table.name_cell(f"{prefix}{kind}_{end}", row[end])
            firsts.append(row["low"])
        chance = only(
            f"AND(w_ready,{_TOTAL},{_DATE})", on_the_trial("RECRUIT_CHANCE", method=method)
        )
        firsts.append(table.add(f"Chance{aside}", median=chance)["median"])
        table.name_cell(f"{prefix}chance", firsts[-1])
    return firsts


def _labelled(sheet: Workings, heading: str, function: str, **more: str) -> tuple[str, str]:
    """A call that gives labels beside values. Gives its first cell, and a look-up of `{}`."""
    table = sheet.table(label=f"{heading} | left shrink", value="value")
    height = FUNCTIONS[function].shape[0]
    assert height is not None
    rows = _block(table, height, "w_ready", on_the_trial(function, **more), ["shrink", "right"])
    labels, values = table.column("label"), table.column("value")
    return rows[0]["label"], f'INDEX({values},MATCH("{{}}",{labels},0))'


def _fit(sheet: Workings) -> str:
    cell, look_up = _labelled(sheet, "The fit", "RECRUIT_FIT")
    for name, label in (
        ("w_recruited", "Recruited"),
        ("w_alpha", "Alpha"),
        ("w_beta", "Beta (days)"),
        ("w_monthly", "Mean rate (per centre per month)"),
    ):
        sheet.value(name, label, look_up.format(label), "w_ok")
    sheet.value("w_g", "1/β", "IF(ISNUMBER(w_beta),1/w_beta,0)", "w_ok")
    return cell


def _progress(sheet: Workings) -> str:
    both = f"AND({_TOTAL},{_DATE})"
    sheet.flag("w_aimed", "there is a target for each day", f"OR({both},w_has_targets)")
    # The recent rate needs neither, so any will do where one is missing.
    sheet.value("w_any_target", "The target, or any", "IF(w_aimed,w_target,1)")
    sheet.value("w_any_deadline", "The deadline, or any", "IF(w_aimed,w_typed_deadline,w_census)")
    asked = {"target": "w_any_target", "deadline": "w_any_deadline", "targets": "w_target_rows"}
    cell, look_up = _labelled(sheet, "Progress", "RECRUIT_PROGRESS", **asked)
    to_date, required, recent = (
        look_up.format(label)
        for label in ("Target to date", "Required rate (per month)", "Recent rate (per month)")
    )
    late = f'IF(ISNUMBER({required}),{required},"too late")'
    sheet.value("w_target_to_date", "Target to date", to_date, "AND(w_ok,w_aimed)")
    sheet.value("w_required_rate", "Required rate, a month", late, f"AND(w_ok,{both})")
    sheet.value("w_recent_rate", "Recent rate, a month", recent, "w_ok")
    safe = only(_DATE, on_the_trial("RECRUIT_DATE", level="0.6", method="w_leading"))
    table = sheet.table(low="The 60% range of the date", median="", high="")
    (row,) = _block(table, 1, "w_ok", safe, "right date")
    table.name_cell("w_outlook_date_safe", row["high"])
    return cell


def _checkpoint(sheet: Workings) -> None:
    table = sheet.table(**{colour: f"Checkpoint: {colour}" for colour in COLOURS})
    pilot = {"target": "w_typed_checkpoint_target", "deadline": "w_typed_checkpoint_date"}
    found = on_the_trial("RECRUIT_CHECKPOINT", **pilot)
    _, chances = _block(table, 2, "AND(w_ok,ISNUMBER(w_pilot))", found)
    for colour, cell in chances.items():
        # A checkpoint that has passed may have no known colour, which the notes then say.
        sheet.value(f"w_{colour}", colour.title(), only(f"ISNUMBER({cell})", cell))


def _notes(sheet: Workings) -> str:
    """One line a call, since an array that is longer than its result would end in #N/A."""
    table = sheet.table(line="What was read | left")
    before = ""
    for line in range(1, _NOTE_LINES + 2):
        found = f"INDEX({on_the_trial('RECRUIT_CHECK')},{line},1)"
        if before:
            found = only(f'AND(w_ok,{before}<>"")', f'IFERROR({found},"")')
        before = table.add()["line"]
        sheet.page.put_array(f"{before}:{before}", Formula(only("w_ready", found)), "left")
        table.name_cell(f"w_line_{line}", before)
    return "w_line_1"


def _joined_notes() -> str:
    joined = "w_line_1"
    for line in range(2, _NOTE_LINES + 2):
        gap = f'IF(RIGHT(w_line_{line - 1})=".",CHAR(10)," ")'
        text = f"w_line_{line}" if line <= _NOTE_LINES else '"There are more: see Examples."'
        joined += "&" + only(f'w_line_{line}<>""', f"{gap}&{text}")
    return joined


def _failure(cells: list[str]) -> str:
    """The first cell of each call is where a message, or the lack of the functions, shows."""
    broken = ",".join(f"ISERROR({cell})" for cell in cells)
    size = len(ERROR)
    messages = ((f'LEFT({c},{size})="{ERROR}"', f"MID({c},{size + 1},255)") for c in cells)
    return first((f"OR({broken})", _MISSING), *messages)


def _fan(sheet: Workings) -> None:
    sheet.section("The chart: its points", "The outlook and the target at the ends of months.")
    # Given one date, the function starts at the trial's beginning.
    began = f"INDEX({on_the_trial('RECRUIT_TRACK', dates='w_census')},2,1)+1"
    aimed = f"IF(w_has_targets,MIN({began},INDEX(w_target_rows,0,1)),{began})"
    table = sheet.table(day="The first day shown")
    (first_day,) = _block(table, 1, "w_ok", aimed, "right date")
    table.name_cell("w_chart_from", first_day["day"])
    points = fan_data.points(sheet, "w_ok", past=True)
    every, ahead = (
        f"{p['date']}:{points[-1]['date']}" for p in (points[0], points[-fan_data.AHEAD])
    )
    styles = ["right date", *["right count"] * 3]
    table = sheet.table(day="The record", actual="", target="")
    found = on_the_trial("RECRUIT_TRACK", dates=every, targets="w_target_rows")
    track = _block(table, len(points) + 1, "w_ok", found, styles[:3])[1:]
    sheet.value("w_leading", "The outlook's method", 'IF(w_method="","outlook",w_method)')
    ranges = []
    for label, level in (("The wider range", "w_typed_level"), ("The 50% range", "0.5")):
        table = sheet.table(day=label, low="", median="", high="")
        found = on_the_trial("RECRUIT_BANDS", dates=ahead, level=level, method="w_leading")
        ranges.append(_block(table, fan_data.AHEAD + 1, "w_ok", found, styles)[1:])
    bands = [
        [wide["low"], likely["low"], wide["median"], likely["high"], wide["high"]]
        for wide, likely in zip(*ranges, strict=True)
    ]
    actual = [row["actual"] for row in track[: -fan_data.AHEAD]]
    fan_data.write(sheet, points, bands, [row["target"] for row in track], actual)
