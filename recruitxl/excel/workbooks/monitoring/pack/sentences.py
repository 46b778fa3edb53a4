"""What the pack says in words, and its named results that stand only in sentences.

Besides what the sheets show, Workings supplies `w_target_to_date`, `w_required_rate`, `w_alerts`
(what page one must say of the data, or ""), and `w_unlisted_words`. For the extra centres it gives
`w_extra` (a number, or text if none is enough), `w_extra_chance` (with them, or the best) and
`w_offered` (how many could open in time).
"""

from __future__ import annotations

from collections.abc import Mapping

from recruitxl import words
from recruitxl.analysis.forecast import SAFE
from recruitxl.analysis.planning.needed import CHANCE
from recruitxl.analysis.progress.checkpoints import BANDS
from recruitxl.excel.workbooks.kit import phrases, question
from recruitxl.excel.workbooks.kit.phrases import say
from recruitxl.excel.workbooks.kit.workings import Workings, first, only
from recruitxl.reading.shapes.template.format_2 import SOURCES
from recruitxl.trial import DAYS_PER_MONTH

_START = (
    '"To begin, paste a patient log into the sheet Patients, counts by month into Months, or each '
    "centre's total into Centres. Then fill in the yellow cells. This example goes as you do.\""
)
_KINDS = ("each centre's total", "a patient log", "counts by month")
_REACHED = "IF(ISNUMBER(w_target),w_recruited>=w_target,FALSE)"
_NAMED = (
    ("Target_To_Date", "w_target_to_date", "count"),
    ("Required_Rate", "w_required_rate", "tenths"),
    ("Outlook_Extra_Centres", "w_extra", "count"),
    ("Outlook_Extra_Chance", "w_extra_chance", "chance"),
    ("To_Call", "w_to_call", "count"),
)


def write(sheet: Workings) -> None:
    """A section, to which `notes` adds."""
    sheet.section("The answers in words", "What the first five sheets say around their numbers.")
    sheet.message("Status", "OK, or why there is no answer", "w_status")
    for name, source, style in _NAMED:
        sheet.value(name, name.replace("_", " ").capitalize(), source, "w_ok", style)
    question.sentence(sheet)
    _headings(sheet)
    _bands(sheet)
    said = {
        "lead": _lead(),
        "beside_recruited": _against_the_plan(),
        "beside_rate": _required(),
        "beside_chance": first(
            (
                "ISNUMBER(w_outlook_chance)",
                say(
                    "{n} by {day}",
                    n=phrases.count("w_target", "patient"),
                    day=phrases.day("w_typed_deadline"),
                ),
            ),
            otherwise='"Enter a target and a deadline"',
        ),
        "beside_safe": _safe(),
        "chart_words": _caption(),
        "opening_words": f'IF(w_extra_pace="","on ","at "&w_extra_pace&" a month from ")&'
        f"{phrases.day('w_extra_from')}",
        "extra_words": _extra_centres(),
        "pilot_words": only(
            "ISNUMBER(w_red)",
            say(
                "The checkpoint of {n} by {day}: green {green}, amber {amber}, red {red}.",
                n=phrases.number("w_typed_checkpoint_target"),
                day=phrases.day("w_typed_checkpoint_date"),
                **{colour: phrases.chance(f"w_{colour}") for colour in ("green", "amber", "red")},
            ),
        ),
        "also_words": _also(),
    }
    for key, formula in said.items():
        sheet.message(f"w_{key}", key.replace("_", " ").capitalize(), only("w_ok", formula))


def _headings(sheet: Workings) -> None:
    name = first(
        ("w_example", '"Simulated example"'),
        ('w_typed_trial_name<>""', 'w_typed_trial_name&""'),
        otherwise='"Recruitment forecast"',
    )
    kinds = (
        (f'w_source="{title}"', f'"{kind}"') for title, kind in zip(SOURCES, _KINDS, strict=True)
    )
    census = phrases.day("w_census")
    facts = say(
        "Recruitment to {census}, from {kind}. {unlisted}",
        census=census,
        kind=first(*kinds),
        unlisted="w_unlisted_words",
    )
    byline = say("{name}, with data to {census}", name="w_title", census=census)
    late = 'IF(N(w_outlook_date_safe)>N(w_census)+N(w_horizon),"Safe date to ask for","Safe date")'
    for cell, label, formula in (
        ("w_title", "The title", name),
        ("w_subtitle", "Under it", first(("w_example", _START), ("w_ok", facts))),
        (
            "w_byline",
            "Under the others",
            f'IF(w_ok,{byline},"No forecast yet: see Data check on Forecast.")',
        ),
        (
            "w_data_check",
            "Data check",
            first(("w_ok=0", "w_status"), ('w_alerts<>""', "w_alerts"), otherwise='"OK"'),
        ),
        (
            "w_safe_label",
            "The safe date's label",
            f'IF(AND(w_ok,ISNUMBER(w_horizon)),{late},"Safe date")',
        ),
    ):
        sheet.message(cell, label, formula)


def _bands(sheet: Workings) -> None:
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
        label = f'IF({pilot},{text},"{colour.title()}")'
        sheet.value(f"w_{colour}_words", f"The band {colour}", label, style="shrink")


def _lead() -> str:
    late = "(w_outlook_date_median-w_census-w_horizon)"
    against = first(
        ('w_horizon=""', '""'),
        (f"{late}=0", '", on the deadline"'),
        otherwise=say(
            ", {span} {side} the deadline",
            span=phrases.length(f"ABS({late})"),
            side=f'IF({late}>0,"after","before")',
        ),
    )
    undated = f"OR({_REACHED},ISTEXT(w_outlook_date_median),N(w_outlook_date_median)>w_far)"
    return first(
        ('w_target=""', "TRIM(w_total_words)"),
        (undated, "w_date_words"),
        otherwise=say(
            "Expect to reach the target of {n} around {day}{against}.",
            n=phrases.number("w_target"),
            day="w_said_median",
            against=against,
        ),
    )


def _caption() -> str:
    dashed = first(
        ("w_has_targets", '" The dashed line is the plan."'),
        ("ISNUMBER(w_target_to_date)", '" The dashed line is an even spread of the target."'),
    )
    upright = only("w_deadline_point>0", '" The upright line is the deadline."')
    stops = only("ISNUMBER(w_target)", '", up to the target"')
    return f'"Patients at each month\'s end"&{stops}&"."&{dashed}&{upright}'


def _against_the_plan() -> str:
    gap = "(w_recruited-ROUND(w_target_to_date,0))"

    def standing(above: str, below: str) -> str:
        size = phrases.number(f"ABS({gap})")
        return f'IF({gap}=0,"Level with",{size}&IF({gap}>0," {above}"," {below}"))'

    due = phrases.number("w_target_to_date")
    return first(
        ('w_target_to_date=""', '""'),
        (
            "w_has_targets",
            say("{how} the target to date of {n}", how=standing("ahead of", "behind"), n=due),
        ),
        otherwise=say(
            "{how} an even spread ({n}), since no plan was given",
            how=standing("ahead of", "behind"),
            n=due,
        ),
    )


def _required() -> str:
    needed = first(
        (_REACHED, '""'),
        (
            "ISNUMBER(w_required_rate)",
            say("{n} a month are needed from now on", n=phrases.rate("w_required_rate")),
        ),
        (
            'w_required_rate<>""',
            say("{n} still to find", n=phrases.count("(w_target-w_recruited)", "patient")),
        ),
    )
    return only('w_recent_rate=""', '"Totals do not show it. "') + f"&{needed}"


def _safe() -> str:
    likely, late = f"{SAFE:.0%} chance by then", "(w_outlook_date_safe-w_census-w_horizon)"
    return first(
        ('w_target=""', '"Enter a target"'),
        (_REACHED, '"The target has been reached"'),
        (
            "OR(ISTEXT(w_outlook_date_safe),N(w_outlook_date_safe)>w_far)",
            f'"Not {SAFE:.0%} likely within ten years"',
        ),
        ('w_horizon=""', f'"{likely}"'),
        (f"{late}<=0", f'"{likely}: no extension is needed"'),
        # Rounded up, or an extension of that length would fall short of the date.
        otherwise=say(
            likely + ", which is an extension of {span}", span=phrases.length(late, "ROUNDUP")
        ),
    )


def _extra_centres() -> str:
    goal = words.level(CHANCE)
    near = f"ABS(w_extra_chance-{CHANCE})<0.01"
    chance = f'IF({near},FIXED(100*w_extra_chance,1)&"%",{phrases.chance("w_extra_chance")})'
    how = {"how": "w_opening_words", "p": chance}
    sentence = first(
        (
            "ISNUMBER(w_extra)",
            say(
                f"To raise the chance to {goal}, open {{n}} {{how}}: that gives {{p}}.",
                n=phrases.count("w_extra", "extra centre"),
                **how,
            ),
        ),
        ("w_offered=0", say("Extra centres that open {how} would be too late to help.", **how)),
        otherwise=say(
            f"No number of extra centres, opening {{how}}, raises the chance to {goal}. With all "
            "{n} that could open in time, it is {p}.",
            n=phrases.number("w_offered"),
            **how,
        ),
    )
    besides = only('w_unlisted_words<>""', '" They are on top of those assumed above."')
    usual = only("N(w_typed_extra_from)<w_census+1", '" That date allows three months to set up."')
    return first(
        ('w_extra=""', '"Enter a target and a deadline to see the extra centres needed."'),
        (_REACHED, '"Nothing more: the target has been reached."'),
        ("w_extra=0", f'"No extra centres are needed: the chance is already {goal} or more."'),
        otherwise=f'{sentence}&{usual}&{besides}&" Try other changes on the sheet What if."',
    )


def _also() -> str:
    calls = only(
        "w_to_call>0", say(" The sheet By centre names {n} to call.", n=phrases.number("w_to_call"))
    )
    ahead = f"(w_outlook_total_median-w_recruited)*{DAYS_PER_MONTH}/w_horizon"
    pace = say("The forecast averages {n} a month up to the deadline. ", n=phrases.rate(ahead))
    lines = (f"w_{key}_words" for key in ("since", "pilot", "visit", "evaluable"))
    return "&".join(
        [
            *(only(f'{line}<>""', f"{line}&CHAR(10)") for line in lines),
            only(f"AND(N(w_horizon)>0,NOT({_REACHED}))", pace),
            "w_centres_words",
            calls,
        ]
    )


def notes(sheet: Workings, others: Mapping[str, str]) -> None:
    """Make `w_notes` of a template's own notes, and those that need nothing but the question."""
    pointer = (
        '"The outlook allows for rates that change, as they do in most trials. The sheet Adjusted '
        'has the interval if every centre keeps its average rate so far."'
    )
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
    question.notes(sheet, pointer, shared | dict(others))
