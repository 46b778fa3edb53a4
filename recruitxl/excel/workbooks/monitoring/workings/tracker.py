"""Each centre's standing and each month's patients, as `analysis.progress` gives them."""

from __future__ import annotations

from collections.abc import Sequence

from recruitxl.analysis.planning.centre_performance import BEHIND, SILENT
from recruitxl.analysis.progress.tracker import BEHIND_AFTER, SILENT_AFTER
from recruitxl.excel.workbooks.kit import phrases
from recruitxl.excel.workbooks.kit.phrases import month_end, months_between, say
from recruitxl.excel.workbooks.kit.workings import GAP, Workings, first, only
from recruitxl.excel.workbooks.monitoring.log_rows import STEP
from recruitxl.excel.workbooks.monitoring.months import AREA, HEADINGS
from recruitxl.excel.workbooks.monitoring.pack import by_centre, by_month
from recruitxl.excel.workbooks.monitoring.workings import progress
from recruitxl.excel.workbooks.monitoring.workings.adjusted import exposure
from recruitxl.excel.workbooks.monitoring.workings.counts import total_by
from recruitxl.excel.workbooks.monitoring.workings.outlook import LAW
from recruitxl.trial import DAYS_PER_MONTH


def centres(
    sheet: Workings, typed: Sequence[dict[str, str]], counted: Sequence[dict[str, str]]
) -> None:
    """A section with one row a centre, from its rows of `listed` and `counts`."""
    sheet.section(
        "Each centre's standing",
        f"A centre is behind if an average one would have as few with a chance under {BEHIND}, "
        f"once open {BEHIND_AFTER} days. It is silent if at its earlier rate so long a wait has a "
        f"chance under {SILENT}, and is {SILENT_AFTER} days or more. Its share of the "
        "outlook's median is in proportion to its part of B.",
    )
    information = "SUMPRODUCT(w_mu*w_t/(1+w_mu*w_t/w_pace_alpha))"
    sheet.value("w_information", "1 ÷ the variance of ln μ", information, "w_ok")
    days = "IF(ISNUMBER(w_horizon),w_horizon,365)"
    sheet.value("w_share_days", "Days ahead that are shared out", days, "w_ok")
    table = sheet.table(at="At | left", **LAW.columns)
    then = table.add("Those days", when="w_ok", **LAW.median("w_share_days"))
    parts = f"SUMPRODUCT((w_seen_rate+w_follow*w_unseen_rate)*{exposure('w_share_days')})"
    sheet.value("w_share_parts", "All the centres' parts", parts, "w_ok")
    sheet.value("w_share_total", "The median of further patients", LAW.middle(then), "w_ok")
    unlisted = only("w_more>0", "MAX(w_share_total-SUM(w_each_further),0)")
    sheet.value("w_unlisted_further", "The share of centres in no list", unlisted, "w_ok")
    table = sheet.table(
        place="Centre",
        status="status",
        name="name | shrink",
        label="its row of Centres",
        country="country | shrink",
        target="own target",
        recruited="patients",
        last="last patient | date",
        silent="days silent",
        recent="in the recent span",
        rate="rate a month",
        further="share",
        then=GAP,
        is_behind="1 if behind",
        is_silent="1 if silent",
        flag="flag",
        stake="at stake a month",
        reason="reason | left",
    )
    for place, (row, own) in enumerate(zip(typed, counted, strict=True), 1):
        status = first(
            (f"{own['used']}+{own['overdue']}=0", '""'),
            (own["overdue"], '"overdue"'),
            (f"{own['end']}<=0", '"closed"'),
            (f"AND({own['start']}>=0,{own['total']}=0)", '"planned"'),
            otherwise='"open"',
        )
        cells = _figures(own) | _flags(row, own)
        table.add(
            place,
            status=only("w_ok", status),
            **{key: only('{status}<>""', formula) for key, formula in cells.items()},
        )
    table.name(**{key: f"w_each_{key}" for key in by_centre.SUPPLIED})


def _own(name: str) -> str:
    return f"INDEX(w_{name},{{place}})"


def _figures(own: dict[str, str]) -> dict[str, str]:
    base, upto = f"{own['number']}*{STEP}", own["upto"]
    last = first(
        ("w_log", f"SMALL(w_log_code,{upto})-{base}"),
        ("w_grid", f"MIN(INDEX(w_months_last,{own['number']}),w_census)"),
    )
    before = f'COUNTIF(w_log_code,"<="&({base}+w_census+w_recent_start))'
    row = f"INDEX({AREA},{own['number']}+1,0)"
    into = "(DAY(w_census+w_recent_start+1)-1)"
    recent = first(
        ("w_totals", '""'),
        ("{recruited}=0", "0"),
        ("w_log", f"{upto}-{before}"),
        otherwise=f'SUMIFS({row},{HEADINGS},">="&(w_census+w_recent_start+1-{into}),{HEADINGS},'
        '"<"&(w_census+w_recent_end+1+(w_recent_end=0)*(w_census_month-w_census)))',
    )
    ahead = f"MAX(MIN({_own('closes')},w_share_days)-{_own('opens')},0)"
    part = f"({_own('seen_rate')}+w_follow*{_own('unseen_rate')})*{ahead}"
    return {
        "name": own["name"],
        "label": first(
            ("w_listed", "{place}"),
            ("w_has_list", f'IFERROR(MATCH({phrases.key("{name}")},w_centres_key,0),"")'),
        ),
        "country": only('{label}<>""', "TRIM(INDEX(w_centres_country,{label}))"),
        "target": only('{label}<>""', "INDEX(w_centres_target,{label})"),
        "rate": f"{DAYS_PER_MONTH}*IF({own['used']},{_own('mean')},w_mu)",
        "recruited": own["total"],
        "last": only("{recruited}>0", last),
        "silent": first(
            ('{status}<>"open"', '""'),
            ("{recruited}=0", f"-{own['start']}"),
            ("ISNUMBER({last})", "w_census-{last}"),
        ),
        "recent": recent,
        "further": f"IF(w_share_parts>0,w_share_total*{part}/w_share_parts,0)",
    }


def _flags(typed: dict[str, str], own: dict[str, str]) -> dict[str, str]:
    n, t, rate = _own("n"), _own("t"), _own("mean")
    recruiting = 'OR(w_needed="",N(w_needed)>0)'
    running = f'{recruiting},{{status}}="open"'
    as_few = f"BETA.DIST(1/(1+w_mu*{t}/w_information),w_information,{n}+1,TRUE)"
    as_long = f"(1-MIN({{silent}},{t})/(w_pace_alpha/w_mu+{t}))^(w_pace_alpha+{n})"
    flags = '"","behind","silent","behind and silent"'
    behind = say(
        "Behind: an average centre would have {n} by now. ",
        n=phrases.number(f"w_mu*{t}+{own['starters']}"),
    )
    return {
        "is_behind": f"IF(AND({running},{t}>={BEHIND_AFTER}),IF({as_few}<{BEHIND},1,0),0)",
        "is_silent": f"IF(AND({running},N({{silent}})>={SILENT_AFTER}),"
        f"IF({as_long}<{SILENT},1,0),0)",
        "flag": first(
            (f"AND({recruiting},{own['overdue']})", '"overdue"'),
            otherwise=f"CHOOSE(1+{{is_behind}}+2*{{is_silent}},{flags})",
        ),
        "stake": only(
            '{flag}<>""',
            f"{DAYS_PER_MONTH}*"
            + first(
                ('{flag}="behind"', f"MAX(w_mu-{rate},0)"),
                ('{flag}="silent"', rate),
                otherwise="w_mu",
            ),
        ),
        "reason": first(
            (
                '{flag}="overdue"',
                say("Overdue: due to open on {day}.", day=phrases.day(typed["planned"])),
            ),
            otherwise=f"TRIM({only('{is_behind}', behind)}&"
            + only(
                "{is_silent}", say("Silent: no patient for {n} days.", n=phrases.number("{silent}"))
            )
            + ")",
        ),
    }


def months(sheet: Workings) -> None:
    """A section with one row a month, and one before them that they are counted from."""
    sheet.section(
        "Each month's patients",
        "The months run from the trial's beginning to its deadline or the target's date, whichever "
        "is later. Each month's own patients are the step in its running total.",
    )
    median = "N(w_outlook_date_median)"
    last = f"MAX(w_census+MIN(N(w_horizon),w_far-w_census),IF({median}<=w_far,{median},0))"
    sheet.value("w_calendar_to", "The last month", month_end(last), "w_ok", "date")
    count = f"MIN({months_between('w_chart_from', 'w_calendar_to')}+1,{by_month.MOST})"
    sheet.value("w_calendar_count", "Months", count, "w_ok")
    columns = {key: f"{key.replace('_', ' ')} | count" for key in by_month.COLUMNS[1:]}
    table = sheet.table(
        place="Month", month="its end | date", h="h, days", **LAW.columns, **columns
    )
    planned = progress.target_at("{h}")
    begun = "{h}<DAY({month})"
    cells = {
        "month": month_end("w_calendar_to", "{place}-w_calendar_count"),
        "h": "{month}-w_census",
        **{key: only("{h}>0", formula) for key, formula in LAW.median("{h}").items()},
        "planned_total": only("ISNUMBER(w_target_to_date)", f"ROUND(ROUND({planned},6),0)"),
        "actual_total": only(f"AND({begun},OR(w_totals=0,{{h}}>=0))", total_by("{h}")),
        "forecast_total": only("{h}>0", f"w_recruited+{LAW.middle(LAW.own_row)}"),
    }
    steps = {
        "planned": only("ISNUMBER({planned_total})", "{planned_total}-{planned_total^}"),
        "actual": only("COUNT({actual_total},{actual_total^})=2", "{actual_total}-{actual_total^}"),
        "forecast": only("{h}>0", "{forecast_total}-MAX(N({forecast_total^}),w_recruited)"),
    }
    table.add(0, when="w_ok", **cells)
    table.begin()
    for place in range(1, by_month.MOST + 1):
        table.add(place, when="{place}<=N(w_calendar_count)", **cells, **steps)
    table.name(**{key: f"w_calendar_{key}" for key in by_month.COLUMNS})
