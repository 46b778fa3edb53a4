"""What follows recruitment: the last visit and the evaluable patients, from assumed figures."""

from __future__ import annotations

from recruitxl.excel.workbooks.kit import phrases
from recruitxl.excel.workbooks.kit.phrases import say
from recruitxl.excel.workbooks.kit.question import CHANCES
from recruitxl.excel.workbooks.kit.workings import Workings, first, only
from recruitxl.words import REMOTE


def workings(sheet: Workings) -> None:
    """A section with the named results, which gives `w_visit_words` and `w_evaluable_words`."""
    sheet.section(
        "After recruitment",
        "The last visit is the target's date plus the follow-up. The evaluable patients are "
        "binomial: each of the target's patients stays with the same chance.",
    )
    _last_visit(sheet)
    _evaluable(sheet)


def _last_visit(sheet: Workings) -> None:
    asked = "IF(w_ok,COUNT(w_target,w_typed_follow_up)=2,FALSE)"
    latest = "IF(w_totals,w_census,MAX(w_each_last))"
    said = {}
    for end, name in (("median", ""), ("low", "_Early"), ("high", "_Late")):
        day, name = f"w_outlook_date_{end}", f"Last_Visit{name}"
        formula = first(
            ("w_recruited>=w_target", f"{latest}+w_typed_follow_up"),
            (f"ISNUMBER({day})", f"{day}+w_typed_follow_up"),
            otherwise=day,
        )
        sheet.value(name, f"The last visit, {end}", formula, asked, "date")
        said[end] = f'IF(N({day})>w_far,"{REMOTE}",{phrases.day(name)})'
    days = phrases.count("w_typed_follow_up", "day")
    words = first(
        (
            "w_recruited>=w_target",
            say(
                "With {days} of follow-up, the last visit is on {median}{latest}.",
                days=days,
                median=said["median"],
                latest=only("w_log=0", '" at the latest"'),
            ),
        ),
        otherwise=say(
            "With {days} of follow-up, the last visit's date is {median} ({band} {low} to {high}).",
            days=days,
            band="w_band_words",
            **said,
        ),
    )
    sheet.message("w_visit_words", "The last visit in words", only(asked, words))


def _evaluable(sheet: Workings) -> None:
    asked = "IF(w_ok,COUNT(w_target,w_typed_dropout)=2,FALSE)"
    stays, wanted = "(1-w_typed_dropout)", "w_typed_evaluable_target"
    sheet.value("w_entered", "Patients entered", "MAX(w_target,w_recruited)", asked, "count")
    for end, name in (("median", ""), ("low", "_Low"), ("high", "_High")):
        count = f"IF({stays}<1,BINOM.INV(w_entered,{stays},{CHANCES[end]}),w_entered)"
        sheet.value(f"Evaluable{name}", f"Evaluable patients, {end}", count, asked, "count")
    aimed = f"IF(w_ok,COUNT({wanted},w_typed_dropout)=2,FALSE)"
    needed = f"ROUNDUP(ROUND({wanted}/{stays},9),0)"
    sheet.value("To_Recruit", "Patients to recruit for those wanted", needed, aimed, "count")
    expected = say(
        "If {share} drop out, about {median} of the {all} will be evaluable ({band} {low} to "
        "{high}). ",
        share=phrases.level("w_typed_dropout"),
        all=phrases.count("w_entered", "patient"),
        median=phrases.number("Evaluable"),
        band="w_band_words",
        low=phrases.number("Evaluable_Low"),
        high=phrases.number("Evaluable_High"),
    )
    recruit = say(
        "For {wanted} evaluable on average, recruit {n}.",
        wanted=phrases.number(wanted),
        n=phrases.number("To_Recruit"),
    )
    words = f"TRIM({only(asked, expected)}&{only(aimed, recruit)})"
    sheet.message("w_evaluable_words", "The evaluable in words", words)
