"""The alerts and notes of Forecast: what was read, what was left out, and what was assumed."""

from __future__ import annotations

from recruitxl.excel.workbooks.kit import phrases
from recruitxl.excel.workbooks.kit.phrases import count, say
from recruitxl.excel.workbooks.kit.workings import Workings, first, only
from recruitxl.excel.workbooks.monitoring.workings import counts
from recruitxl.model.cautions import FEW_CENTRES
from recruitxl.model.gap import WEEKS
from recruitxl.trial import DAYS_PER_MONTH


def write(sheet: Workings) -> dict[str, str]:
    """A section that gives `w_alerts` and `w_unlisted_words`. Gives the formula of each note."""
    sheet.section("What to say of the data", "Page one gives the alerts beside its answer.")
    for name, label, formula in (
        ("w_monthly", "Patients a centre a month", f"w_mu*{DAYS_PER_MONTH}"),
        ("w_informative", "Centres with days open", "SUMPRODUCT(--(w_t>0))"),
        ("w_planned", "Centres planned", "SUMPRODUCT(w_used*(w_start>=0)*(w_total=0))"),
        ("w_undated", "Centres with no opening date", "COUNT(w_begins)"),
        ("w_left_out", "Centres left out", 'SUMPRODUCT(--(w_name<>""))-SUM(w_used,w_overdue)'),
        (
            "w_later",
            "Patients after the census",
            first(("w_log", "w_log_dated-w_logged"), ("w_grid", "w_grid_later"), otherwise="0"),
        ),
    ):
        sheet.value(name, label, formula, "w_ok")
    sheet.message("w_alerts", "Alerts", only("w_ok", _alerts()))
    more = say(
        "{n} by {day}", n=count("w_more", "more centre"), day=phrases.day("(w_census+w_age)")
    )
    unlisted = first(
        ("w_more=0", '""'),
        ("ISNUMBER(w_typed_more_centres)", say("This includes {more}, as given.", more=more)),
        otherwise=say(
            "No opening dates were given, so this assumes that centres go on opening as they have "
            "been: {more}.",
            more=more,
        ),
    )
    sheet.message("w_unlisted_words", "Centres in no list", only("w_ok", unlisted))

    def counting(number: str, noun: str, text: str) -> str:
        return only(f"N({number})>0", say(text, n=count(number, noun)))

    return {
        "more": only(
            'AND(w_more>0,w_typed_more_centres="")',
            '"To replace the centres that are assumed, list your own with their dates on Centres. '
            'If all are open, enter 0 under Unlisted centres."',
        ),
        "totals": only(
            "w_totals",
            '"Totals cannot show how the pace has changed, so the outlook allows for the usual '
            'amount. With Patients or Months, it learns from this trial."',
        ),
        "undated": counting(
            "w_undated",
            "centre",
            "With no opening date, the clock starts after the first patient: {n}.",
        ),
        "overdue": counting(
            "SUM(w_overdue)",
            "centre",
            "Overdue to open, and adding no patients until given a new date: {n}.",
        ),
        "left_out": counting(
            "w_left_out",
            "centre",
            "Left out, with no patient by the census and no date to open on: {n}.",
        ),
        "dateless": counting("w_log_undated", "row", "Not counted, with no date: {n} of Patients."),
        "half": only(
            counts.HALF,
            say(
                "{name} has as many patients as all the others. If it is a summary, delete it.",
                name=f"LEFT(INDEX(w_name,{counts.LARGEST}),40)",
            ),
        ),
        "few": only(
            f"AND(w_informative<{FEW_CENTRES},w_planned>w_informative)",
            '"Many planned centres are judged from few open ones, so the adjusted range '
            'covers less than it says."',
        ),
        "never": only(
            'w_outlook_date_high="never"',
            '"The target may never be reached: recruitment ends first."',
        ),
    }


def _alerts() -> str:
    later = say(
        "Not counted, as after the census: {n}. If the counts are newer than the census, move it. ",
        n=count("w_later", "patient"),
    )
    gap = say(
        "{who} came in the {days} since {day}, when the earlier pace would have given about {n}. "
        "{so} If the counts stop on that day, make it the census.",
        who=f'IF(w_gap_recruited=0,"No patient","Only "&{count("w_gap_recruited", "patient")})',
        days=count("w_gap_days", "day"),
        day=phrases.day("(w_census-w_gap_days)"),
        n=phrases.number("w_gap_expected"),
        so=f'IF(AND(w_gap_recruited=0,w_gap_days>{7 * WEEKS[-1]}),"Recruitment looks to have '
        'stopped.","This lowers the forecast.")',
    )
    return f"TRIM({only('w_later>0', later)}&{only('w_gap', gap)})"
