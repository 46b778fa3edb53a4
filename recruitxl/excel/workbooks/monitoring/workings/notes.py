"""The notes at the foot of Forecast: what was read, what was left out, and what was assumed."""

from __future__ import annotations

from recruitxl.excel.workbooks.kit import phrases
from recruitxl.excel.workbooks.kit.phrases import count, say
from recruitxl.excel.workbooks.kit.workings import Workings, first, only
from recruitxl.excel.workbooks.monitoring.pack import sentences
from recruitxl.excel.workbooks.monitoring.workings import counts
from recruitxl.model.cautions import FEW_CENTRES
from recruitxl.trial import DAYS_PER_MONTH

# A silence is noted once it is this many days long, and the trial's pace would have broken it.
_SILENCE, _MISSED = 14, 5


def write(sheet: Workings) -> None:
    """Add them to the section of words."""
    last_month = "MIN(INDEX(w_month_end,w_month_last-1),w_census)"
    for name, label, formula in (
        ("w_monthly", "Patients a centre a month", f"w_mu*{DAYS_PER_MONTH}"),
        ("w_informative", "Centres with days open", "SUMPRODUCT(--(w_t>0))"),
        ("w_planned", "Centres planned", "SUMPRODUCT(w_used*(w_start>=0)*(w_total=0))"),
        ("w_closing", "Centres that close", "SUMPRODUCT(w_used*(w_end<10^6))"),
        ("w_undated", "Centres with no opening date", "COUNT(w_begins)"),
        ("w_left_out", "Centres left out", 'SUMPRODUCT(--(w_name<>""))-SUM(w_used,w_overdue)'),
        (
            "w_later",
            "Patients after the census",
            first(("w_log", "w_log_dated-w_logged"), ("w_grid", "w_grid_later"), otherwise="0"),
        ),
        (
            "w_silence",
            "Days since the last count",
            first(
                ("w_totals", "0"),
                ("w_log", "w_census-INT(MAX(w_log_day))"),
                otherwise=f"w_census-{last_month}",
            ),
        ),
    ):
        sheet.value(name, label, formula, "w_ok")
    counted = say(
        "{all}{planned}. {closing} a closing date.",
        all=count("SUM(w_used)", "centre"),
        planned=only("w_planned>0", say(", with {n} yet to open", n="w_planned")),
        closing='IF(w_closing=0,"None has",w_closing&IF(w_closing=1," has"," have"))',
    )

    def counting(number: str, noun: str, text: str) -> str:
        return only(f"N({number})>0", say(text, n=count(number, noun)))

    notes = {
        "more": first(
            (
                "ISNUMBER(w_typed_more_centres)",
                counting(
                    "w_more",
                    "unlisted centre",
                    "As you say, {n} will open, evenly over as long again as the trial has run.",
                ),
            ),
            (
                "w_listed=0",
                say(
                    "With no list on Centres, the outlook assumes that they go on opening as they "
                    "have been: {n}. The figures beneath it assume none. List your centres there, "
                    "or enter the number under Unlisted centres.",
                    n=count("w_more", "more centre"),
                ),
            ),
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
        "later": counting("w_later", "patient", "Not counted, as after the census: {n}."),
        "silence": only(
            f"AND(w_silence>={_SILENCE},w_silence*w_recruited>-{_MISSED}*w_beginning)",
            say(
                "Nobody has been recruited since {day}. If your counts stop there, make that the "
                "census: the days since lower the forecast.",
                day=phrases.day("(w_census-w_silence)"),
            ),
        ),
        "half": only(
            counts.HALF,
            say(
                "{name} has as many patients as all the others. If it is a summary, delete it.",
                name=f"LEFT(INDEX(w_name,{counts.LARGEST}),40)",
            ),
        ),
        "few": only(
            f"AND(w_informative<{FEW_CENTRES},w_planned>w_informative)",
            '"Many planned centres are judged from few open ones, so the range for steady rates '
            'covers less than it says."',
        ),
        "never": only(
            'w_outlook_date_high="never"',
            '"The target may never be reached: recruitment ends first."',
        ),
    }
    sentences.notes(sheet, counted, notes)
