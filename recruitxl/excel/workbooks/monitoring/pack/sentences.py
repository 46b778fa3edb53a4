"""What the sheet Forecast of both monitoring templates says in words."""

from __future__ import annotations

from collections.abc import Mapping

from recruitxl.analysis.progress.checkpoints import BANDS
from recruitxl.excel.workbooks.kit import phrases, question
from recruitxl.excel.workbooks.kit.phrases import say
from recruitxl.excel.workbooks.kit.workings import Workings, first, only
from recruitxl.model.fitting import OUTLOOK
from recruitxl.reading.shapes.template.format_2 import SOURCES

_START = (
    '"To begin, paste a patient log into the sheet Patients, counts by month into Months, or each '
    "centre's total into Centres. Then fill in the yellow cells here. This example goes as soon "
    'as you enter anything."'
)
_KINDS = ("each centre's total", "a patient log", "counts by month")


def write(sheet: Workings, *, named: str = "", more: str = "") -> str:
    """A section, to which `notes` adds. Gives the formula for the answer.

    `named` is the test that `w_method` stands in for the outlook. `more` is the number of
    centres in no list that are taken to open.
    """
    sheet.section("The answers in words", "What Forecast says around its numbers.")
    answer = question.sentence(sheet)
    kinds = (
        (f'w_source="{title}"', f'"{kind}"') for title, kind in zip(SOURCES, _KINDS, strict=True)
    )
    assumes = '"The outlook allows for rates that change, as they do in most trials."'
    if named:
        steady = say("The method {name} assumes steady rates, which are rare.", name="w_method")
        assumes = f'IF(AND({named},w_method<>"{OUTLOOK}"),{steady},{assumes})'
    if more:
        text = " It assumes that {n} will open: see Notes."
        assumes += "&" + only(f"{more}>0", say(text, n=phrases.count(more, "more centre")))
    facts = say(
        "{patients} by {census}, from {kind}. {assumes}",
        assumes=assumes,
        patients=phrases.count("w_recruited", "patient"),
        census=phrases.day("w_census"),
        kind=first(*kinds),
    )
    sheet.message("w_subtitle", "Under the title", first(("w_example", _START), ("w_ok", facts)))
    sheet.message("w_progress_words", "Progress", only("w_ok", _progress()))
    pilot = 'AND(w_question_problem="",ISNUMBER(w_pilot))'
    for band, share in zip(("amber", "green"), BANDS, strict=True):
        least = f"MAX(ROUNDUP(ROUND({share}*w_typed_checkpoint_target,6),0),1)"
        sheet.value(f"w_{band}_from", f"The least total that is {band}", least, pilot)
    amber, green = phrases.number("w_amber_from"), phrases.number("w_green_from")
    for colour, text in (
        ("red", say("Red: under {n}", n=amber)),
        ("amber", say("Amber: {n} to under {m}", n=amber, m=green)),
        ("green", say("Green: {n} or more", n=green)),
    ):
        words = f'IF({pilot},{text},"{colour.title()}")'
        sheet.value(f"w_{colour}_words", f"The band {colour}", words, style="shrink")
    return answer


def _progress() -> str:
    gap = "(w_recruited-ROUND(w_target_to_date,0))"
    standing = first(
        ('w_target_to_date=""', '"Enter a target and a deadline to see progress against them."'),
        (f"{gap}=0", '"Recruitment is level with the target to date."'),
        otherwise=say(
            "Recruitment is {gap} {side} the target to date.",
            gap=phrases.count(f"ABS({gap})", "patient"),
            side=f'IF({gap}>0,"ahead of","behind")',
        ),
    )
    rise = phrases.number("MAX(100*(w_required_rate/w_recent_rate-1),1)")
    pace = first(
        ("w_totals", '" Totals alone give no recent rate."'),
        ("COUNT(w_recent_rate,w_required_rate)<2", '""'),
        ("w_required_rate=0", '""'),
        ("w_recent_rate=0", '" Nobody has been recruited in the last three months."'),
        ("w_recent_rate>=w_required_rate", '" The recent rate is enough to meet the deadline."'),
        (
            "w_required_rate>=2*w_recent_rate",
            say(
                " To meet the deadline, the rate must average {n} times that of late.",
                n="FIXED(w_required_rate/w_recent_rate,1)",
            ),
        ),
        otherwise=say(
            " To meet the deadline, the rate must average {rise}% above the recent one.", rise=rise
        ),
    )
    return f"{standing}&{pace}"


def notes(sheet: Workings, opening: str, others: Mapping[str, str]) -> None:
    """The workbook's own notes, with those that need nothing but the question."""
    shared = {
        "unused": only(
            "w_sources>1",
            say(
                "The counts come from {source}. Those on other sheets are not used.",
                source="w_source",
            ),
        ),
        "checkpoint": first(
            ("N(w_pilot)>0", '""'),
            ("ISNUMBER(w_red)", '"The checkpoint has passed, so its colour is known."'),
            (
                "ISNUMBER(w_pilot)",
                '"The checkpoint has passed, and these counts cannot tell its colour."',
            ),
        ),
    }
    question.notes(sheet, opening, shared | dict(others))
