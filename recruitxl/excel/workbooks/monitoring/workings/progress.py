"""Progress against the target, and the pilot's checkpoint, as `analysis.progress` gives them."""

from __future__ import annotations

from recruitxl.analysis.progress.so_far import RECENT_DAYS
from recruitxl.excel.workbooks.kit import phrases, table_checks
from recruitxl.excel.workbooks.kit.phrases import month_end, say
from recruitxl.excel.workbooks.kit.workings import GAP, Workings, first, only
from recruitxl.excel.workbooks.monitoring.targets import MOST, TABLE
from recruitxl.excel.workbooks.monitoring.workings.counts import total_by
from recruitxl.excel.workbooks.monitoring.workings.outlook import LAW
from recruitxl.trial import DAYS_PER_MONTH

_ROW_PROBLEM = first(
    ('{day}&{total}=""', '""'),
    *phrases.date_faults("{day}", "Date"),
    (
        f"IF(ISNUMBER({{total}}),OR({{total}}<0,{{total}}>{phrases.MOST_PATIENTS}),TRUE)",
        '"Target is not a number of patients. Retype it."',
    ),
    ("{last_day}<=N({last_day^})", '"This date is not after the one above. Put them in order."'),
    (
        "{last_total}<N({last_total^})",
        '"The target falls. Give running totals, not each month\'s own patients."',
    ),
)


def problem() -> str:
    """A formula for the first thing that is wrong with Targets, or ""."""
    last = "MAX(w_targets_last_total)"
    return first(
        ("w_has_targets=0", '""'),
        (f"ISNUMBER(INDEX({TABLE.columns[1]},1))", TABLE.headings_message()),
        (TABLE.overflows(), f'"Targets goes on below row {MOST + 1}. Keep at most {MOST} dates."'),
        TABLE.row_problem(named=False),
        (
            f"ROUND({last},0)<>N(w_typed_target)",
            say(
                "Targets ends at {last}, which is not the target on Forecast. Make the two agree.",
                last=phrases.number(last),
            ),
        ),
    )


def read_targets(sheet: Workings) -> None:
    """A section with one row for each row of Targets."""
    sheet.section("Targets, as typed", "A blank row carries on the last point above it.")
    table = sheet.table(
        row="Row of Targets",
        day="date | date",
        total="target",
        last_day="last date so far",
        last_total="its target",
        then=GAP,
        **table_checks.COLUMNS,
    )
    for row in range(2, MOST + 2):
        table.add(
            row,
            **TABLE.read(row, "day", "total"),
            last_day="IF(ISNUMBER({day}),INT({day}),N({last_day^}))",
            last_total="IF(ISNUMBER({total}),{total},N({last_total^}))",
            problem=_ROW_PROBLEM,
        )
    table.name(**TABLE.names("day", "last_day", "last_total"))


def target_at(time: str) -> str:
    """The running total that the trial is meant to have at a time, or "" if there is none."""
    days, totals, day = "w_targets_last_day", "w_targets_last_total", f"(w_census+{time})"
    place = f'COUNTIF({days},"<="&{day})'
    before, after = (f"INDEX({days},{place}{step})" for step in ("", "+1"))
    low, high = (f"INDEX({totals},{place}{step})" for step in ("", "+1"))
    typed = first(
        (f"{day}>=MAX({days})", f"MAX({totals})"),
        (
            f"{time}<w_first_point",
            f"w_first_total*MAX({time}-w_curve_from,0)/(w_first_point-w_curve_from)",
        ),
        otherwise=f"{low}+({high}-{low})*({day}-{before})/({after}-{before})",
    )
    shared = f"SUMPRODUCT(({time}>w_due)*({time}-w_due)-({time}>w_due_until)*({time}-w_due_until))"
    return first(
        ("w_has_targets", typed),
        ("N(w_centre_days)>0", f"w_target*{shared}/w_centre_days"),
    )


def write(sheet: Workings) -> None:
    """Two sections, which give the figures that Forecast shows."""
    sheet.section(
        "Progress",
        "The target to date is read off Targets, straight between its points. With none, it is "
        "the target times the share of all centre-days up to the deadline that have passed. The "
        f"recent rate is that of the last {RECENT_DAYS} days, or the last three whole months.",
    )
    both = "AND(w_ready,ISNUMBER(w_target),ISNUMBER(w_horizon))"
    typed, timed = "AND(w_ready,w_has_targets)", "AND(w_ready,w_totals=0)"
    required = first(
        ("w_needed<=0", "0"),
        ("w_horizon>0", f"w_needed*{DAYS_PER_MONTH}/w_horizon"),
        otherwise='"too late"',
    )
    last_month = f"({month_end('w_census+1', '-1')}-w_census)"
    three_months = f"({month_end('w_census+w_recent_end', '-3')}-w_census)"
    aim = f"(w_recent_end-{RECENT_DAYS})"
    opened = "MIN(w_start,0)"
    later = (
        f"IF({three_months}>{opened},{three_months},IF({opened}<w_recent_end,{opened},w_beginning))"
    )
    start = first(
        ("w_log", f"MAX(-{RECENT_DAYS},w_beginning)"),
        (f"ABS({later}-{aim})<ABS(w_beginning-{aim})", later),
        otherwise="w_beginning",
    )
    recent = f"({total_by('w_recent_end')}-{total_by('w_recent_start')})"
    first_total = "INDEX(w_targets_last_total,MATCH(w_census+w_first_point,w_targets_last_day,0))"
    for name, label, formula, when in (
        ("w_beginning", "When the trial began", "MIN(w_start,w_begins,0)", "w_ready"),
        ("w_first_point", "The first date of Targets", "INT(MIN(w_targets_day))-w_census", typed),
        ("w_first_total", "Its target", first_total, typed),
        ("w_curve_from", "When it was 0", "MIN(w_due,w_beginning,w_first_point-1)", typed),
        ("w_centre_days", "Centre-days up to the deadline", "SUM(w_due_until)-SUM(w_due)", both),
        ("w_target_to_date", "Target to date", target_at("0"), "w_ready"),
        ("w_required_rate", "Required rate, a month", required, both),
        (
            "w_recent_end",
            "The end of the recent span",
            f"IF(AND(w_grid,{last_month}>w_beginning),{last_month},0)",
            timed,
        ),
        ("w_recent_start", "Its start", start, timed),
        (
            "w_recent_rate",
            "Recent rate, a month",
            f"{recent}*{DAYS_PER_MONTH}/(w_recent_end-w_recent_start)",
            timed,
        ),
    ):
        sheet.value(name, label, formula, when)
    _checkpoint(sheet)


def _checkpoint(sheet: Workings) -> None:
    sheet.section(
        "The pilot's checkpoint",
        "Its chances come from the outlook's total by that date. Once the date has passed, they "
        "come from the record, if that can tell.",
    )
    past = "AND(w_ready,ISNUMBER(w_pilot),N(w_pilot)<=0)"
    least = (
        f"IF(AND(w_totals,w_pilot<0),SUMPRODUCT(w_total*(w_end<=w_pilot)),{total_by('w_pilot')})"
    )
    month = f"({month_end('w_census+w_pilot')}-w_census)"
    most = first(
        ("w_totals", "SUMPRODUCT(w_total*(w_start<w_pilot))"),
        ("w_grid", total_by(month)),
        otherwise="w_pilot_least",
    )
    sheet.value("w_pilot_least", "The least that the total can have been", least, past)
    sheet.value("w_pilot_most", "The most", most, past)
    coming = "AND(w_fitted,N(w_pilot)>0)"
    table = sheet.table(at="At | left", **LAW.columns)
    then = table.add("The checkpoint", when=coming, **LAW.median("w_pilot"))
    told = (
        "AND("
        + ",".join(
            f"(w_pilot_least<w_{band}_from)=(w_pilot_most<w_{band}_from)"
            for band in ("amber", "green")
        )
        + ")"
    )
    for name, band in (("w_red", "amber"), ("w_not_green", "green")):
        ahead = only(coming, LAW.at_most(f"w_{band}_from-1-w_recruited", then))
        settled = only(told, f"IF(w_pilot_least<w_{band}_from,1,0)")
        sheet.value(name, f"Chance of a total short of {band}", f"IF({past},{settled},{ahead})")
    sheet.value("w_amber", "Amber", "w_not_green-w_red", "ISNUMBER(w_red)")
    sheet.value("w_green", "Green", "1-w_not_green", "ISNUMBER(w_red)")
