"""The answers and the notes, in words."""

from __future__ import annotations

from recruitxl.excel.workbooks.kit import phrases, question
from recruitxl.excel.workbooks.kit.phrases import say
from recruitxl.excel.workbooks.kit.workings import Workings, first, only


def write(sheet: Workings) -> str:
    """The section of Plan's sentences and notes. Gives the formula of its headline."""
    sheet.section("The answers in words", "What Plan says above and below its numbers.")
    answer = question.sentence(sheet)
    wanted = phrases.level("w_typed_chance_wanted")
    day = phrases.day("(w_first_opening+w_extra_due)")
    paced = say("at {pace} a month from {day}", pace="w_typed_extra_pace", day=day)
    timing = f'IF(w_typed_extra_pace="",{say("on {day}", day=day)},{paced})'
    sheet.message("w_extra_timing", "When extra centres open", only("w_ok", timing))
    centres, when = phrases.count("w_outlook_extra", "centre"), "w_extra_timing"
    extra = first(
        ("w_outlook_extra=0", '""'),
        (
            "ISNUMBER(w_outlook_extra)",
            say(" For {p}, add {n}, opening {when}.", p=wanted, n=centres, when=when),
        ),
        otherwise=say(" No number of extra centres opening {when} gives {p}.", p=wanted, when=when),
    )
    sheet.message("w_extra_words", "The extra centres", only("w_ok", extra))
    used = say(
        "The rate is taken to lie between {low} and {high}, 9 times in 10.",
        low="FIXED(w_used_low,MAX(2,1-INT(LOG10(w_used_low))))",
        high="FIXED(w_used_high,MAX(2,1-INT(LOG10(w_used_low))))",
    )
    lopsided = first(
        ('w_typed_rate_low=""', '""'),
        (
            "ABS(LN(w_used_low/w_typed_rate_low))>LN(1.2)",
            '" Your range is lopsided about your rate, so it has been moved: check both."',
        ),
    )
    notes = {
        "extra": only(
            "w_outlook_extra<>0",
            first(
                ("w_offered=0", '"The extra centres would open too late for the deadline."'),
                (
                    'w_typed_extra_from=""',
                    '"The extra centres have no date, so they open at once: the best case."',
                ),
            ),
        ),
    }
    question.notes(sheet, f"{used}&{lopsided}", notes)
    return f"{answer}&w_extra_words"
