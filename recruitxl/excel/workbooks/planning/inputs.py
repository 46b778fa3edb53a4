"""The inputs of planning.xlsx, and the formulas that check them."""

from __future__ import annotations

from datetime import date
from typing import Any

from recruitxl.analysis.planning.scenarios import FACTORS
from recruitxl.excel.workbooks.kit import entry, phrases, question
from recruitxl.excel.workbooks.kit.entry import Input
from recruitxl.excel.workbooks.kit.phrases import not_date, not_whole, say
from recruitxl.excel.workbooks.kit.workings import Workings, first
from recruitxl.model.prior import MOST_SPREAD, RANGE_RATIO, SPREAD

MOST_EXTRA = 1000
SCENARIOS = ("A", "B", "C")
# Below this BETA.DIST would get shapes in the hundreds of millions.
_LEAST_SPREAD = 0.1
_LONGEST_DELAY = 3650
_RATE = entry.between(1e-4, 1000, "Enter patients per centre per month, such as 0.8.")
_DAYS = entry.between(0, _LONGEST_DELAY, f"Enter days, from 0 to {_LONGEST_DELAY:,}.")
_SPREAD = entry.between(_LEAST_SPREAD, MOST_SPREAD, f"Enter {_LEAST_SPREAD} to {MOST_SPREAD:g}.")

Field = tuple[Input, Any]
Fields = tuple[Field, ...]


def _field(
    name: str, label: str, style: str, rule: entry.Rule, hint: str, example: Any = None
) -> Field:
    return Input(name, label, style, rule, hint), example


# The value beside each input is the example's, or for those in `USUAL`, where every plan starts.
USUAL = ("Level", "Chance_Wanted", "Spread")
QUESTION: Fields = (
    (question.DEADLINE, date(2028, 6, 30)),
    (question.TARGET._replace(hint="The number of patients wanted."), 500),
    (question.LEVEL, 0.9),
    _field("Chance_Wanted", "Chance wanted", "percent", entry.LEVEL, "80% is usual.", 0.8),
)
PILOT: Fields = (
    _field(
        "Checkpoint_Date",
        "The pilot ends on",
        "date",
        entry.DATE,
        "The end of an internal pilot, if there is one.",
        date(2027, 9, 30),
    ),
    _field(
        "Checkpoint_Target",
        "The pilot's target",
        "count",
        entry.whole(1),
        "Red is under 50% of this, and green is 80% or more. Milestones may suggest a number.",
        140,
    ),
)
EXTRA: Fields = (
    _field(
        "Extra_From",
        "First extra one opens on",
        "date",
        entry.DATE,
        "When extra centres would open. Blank means with the plan's first centre.",
        date(2027, 7, 1),
    ),
    _field(
        "Extra_Pace",
        "Then so many a month",
        "",
        entry.between(0.01, 1000, "Enter a number of centres above 0."),
        "Blank means that they all open on that day.",
        4,
    ),
)
_END = (
    f"One end of a range that is right 9 times in 10. Blank ends mean a {RANGE_RATIO:g}-fold range."
)
ASSUMPTIONS: Fields = (
    _field("Mean_Rate", "Patients a centre a month", "hundredths", _RATE, "Your best guess.", 1),
    _field("Rate_Low", "    could be as low as", "hundredths", _RATE, _END, 0.7),
    _field("Rate_High", "    could be as high as", "hundredths", _RATE, _END, 1.4),
    _field(
        "Spread",
        "Spread between centres",
        "hundredths",
        _SPREAD,
        f"The sd of their rates as a share of the mean, 1 if very unlike. Try {SPREAD}.",
        SPREAD,
    ),
    _field("Delay_Mean", "Days late in opening", "", _DAYS, "On average. Blank means none.", 30),
    _field("Delay_SD", "    give or take (sd)", "", _DAYS, "Blank means as much as the mean.", 30),
    _field(
        "Never_Open",
        "Share that never open",
        "percent",
        entry.between(0, 0.99, "Enter a percentage below 100%."),
        "Blank means that all open.",
        0.05,
    ),
)
_ALL = (*QUESTION, *PILOT, *EXTRA, *ASSUMPTIONS)
EXAMPLE = tuple(pair for pair in _ALL if pair[0].name not in USUAL)
UNTOUCHED = "&".join(phrases.typed(field.name) for field, _ in EXAMPLE) + '=""'
# A scenario may be tried on the example too.
CHANGES: Fields = (
    _field(
        "w_in_extra",
        "Extra centres",
        "count",
        entry.whole(0, MOST_EXTRA),
        "They open as set out on the right.",
    ),
    _field(
        "w_in_factor",
        "Rate factor",
        "hundredths",
        entry.between(*FACTORS, "For 20% faster, enter 1.2."),
        "For 20% faster, enter 1.2. Blank means no change.",
    ),
    _field("w_in_deadline", "Another deadline", "date", entry.DATE, "Blank means the plan's."),
)


def typed(name: str) -> str:
    """The name of the cell of Workings that repeats an input."""
    return f"w_typed_{name.lower().removeprefix('w_in_')}"


def of_example(name: str) -> str:
    """The name of the cell of Example that stands in for an input."""
    return f"w_example_{name.lower()}"


def at_first(fields: Fields) -> Fields:
    """The inputs with what they hold in a new file."""
    return tuple((field, value if field.name in USUAL else None) for field, value in fields)


def _outside(cell: str, least: float, most: float) -> str:
    return f"IF(ISNUMBER({cell}),OR({cell}<{least:g},{cell}>{most:g}),TRUE)"


def _unless_blank(cell: str, test: str) -> str:
    return f'IF({cell}="",FALSE,{test})'


def _too_early(cell: str) -> str:
    return _unless_blank(cell, f"INT({cell})<=w_census")


def _before(what: str) -> str:
    text = " is before the first opening ({day}). Give a later date."
    return say(what + text, day=phrases.day("w_first_opening"))


def write(sheet: Workings) -> list[str]:
    """Repeat the inputs and check them. Gives the cells that hold what is wrong with them."""
    for field, _ in _ALL:
        value = phrases.typed(field.name)
        if field.name not in USUAL:
            value = f"IF(w_example,{of_example(field.name)},{value})"
        sheet.value(typed(field.name), field.label.strip(), value, "", field.style)
    for scenario in SCENARIOS:
        for field, _ in CHANGES:
            name = f"{field.name}_{scenario.lower()}"
            label = f"Scenario {scenario}: {field.label}"
            sheet.value(typed(name), label, phrases.typed(name), "", field.style)
    problems = {"question": _question(), "pilot": _pilot(), "rate": _rate(), "delay": _delay()}
    problems |= {f"scenario_{name.lower()}": _scenario(name) for name in SCENARIOS}
    for key, cases in problems.items():
        # Dates are judged against the first opening, so Openings must be sound first.
        formula = first(('w_openings_fault<>""', '""'), *cases)
        sheet.message(f"w_{key}_problem", f"Fault: {key.replace('_', ' ')}", formula, lines=2)
    return [f"w_{key}_problem" for key in problems]


def _question() -> list[tuple[str, str]]:
    start, pace = typed("Extra_From"), typed("Extra_Pace")
    return [
        ('w_typed_deadline=""', '"Enter the deadline, the target and your assumptions here."'),
        (not_date("w_typed_deadline"), '"Deadline is not a date. Enter one, like 2028-06-30."'),
        (_too_early("w_typed_deadline"), _before("The deadline")),
        (
            not_whole("w_typed_target", 1),
            f'"Target must be a whole number from 1 to {phrases.MOST_PATIENTS:,}."',
        ),
        (phrases.not_between("w_typed_level", 0, 1), '"Level must lie between 0% and 100%."'),
        (
            phrases.not_between(typed("Chance_Wanted"), 0, 1),
            '"The chance wanted must lie between 0% and 100%."',
        ),
        (_unless_blank(start, not_date(start)), '"The opening of extra centres is not a date."'),
        (_too_early(start), _before("The opening of extra centres")),
        (
            _unless_blank(pace, _outside(pace, 0.01, 1000)),
            '"The pace of extra centres must be from 0.01 to 1,000 a month, or blank."',
        ),
    ]


def _pilot() -> list[tuple[str, str]]:
    day, wanted = (typed(field.name) for field, _ in PILOT)
    return [
        (f'{day}&{wanted}=""', '""'),
        (
            not_date(day),
            '"The pilot needs a date, like 2027-09-30. Give one, or clear its target."',
        ),
        (_too_early(day), _before("The end of the pilot")),
        (not_whole(wanted, 1), '"The pilot needs a whole number of patients. Or clear its date."'),
    ]


def _rate() -> list[tuple[str, str]]:
    rate, low, high = map(typed, ("Mean_Rate", "Rate_Low", "Rate_High"))
    return [
        (_outside(rate, 1e-4, 1000), '"The rate must be patients a centre a month, such as 0.8."'),
        (
            _outside("w_typed_spread", _LEAST_SPREAD, MOST_SPREAD),
            f'"The spread between centres must be from {_LEAST_SPREAD} to {MOST_SPREAD:g}."',
        ),
        (f'{low}&{high}=""', '""'),
        (
            f"OR({_outside(low, 1e-6, 1e6)},{_outside(high, 1e-6, 1e6)})",
            '"The range of the rate needs a number above 0 at both ends, or two blanks."',
        ),
        (f"{high}<{low}", '"The range of the rate runs backwards. Give the low end first."'),
        (
            f"OR({rate}<{low},{rate}>{high})",
            '"The range of the rate excludes the rate itself. Widen it, or move the rate."',
        ),
        (f"{high}>1000*{low}", '"The range of the rate is over 1,000-fold. Narrow it."'),
    ]


def _delay() -> list[tuple[str, str]]:
    mean, sd, never = map(typed, ("Delay_Mean", "Delay_SD", "Never_Open"))
    days = f"must be from 0 to {_LONGEST_DELAY:,} days, or blank."
    return [
        (_unless_blank(mean, _outside(mean, 0, _LONGEST_DELAY)), f'"The delay in opening {days}"'),
        (_unless_blank(sd, _outside(sd, 0, _LONGEST_DELAY)), f'"The sd of the delay {days}"'),
        (
            f"AND(N({sd})>0,OR(N({sd})>3*N({mean}),N({sd})<N({mean})/100))",
            '"The sd of the delay must be 0, or from a hundredth of its mean to 3 times its mean."',
        ),
        (
            _unless_blank(never, _outside(never, 0, 0.99)),
            '"The share that never open must be from 0% to 99%, or blank."',
        ),
    ]


def _scenario(name: str) -> list[tuple[str, str]]:
    extra, factor, by = (typed(f"{field.name}_{name}") for field, _ in CHANGES)
    return [
        (
            _unless_blank(extra, not_whole(extra, 0, MOST_EXTRA)),
            f'"Scenario {name}: extra centres must be a whole number up to {MOST_EXTRA:,}."',
        ),
        (
            _unless_blank(factor, _outside(factor, *FACTORS)),
            f'"Scenario {name}: the rate factor must be from {FACTORS[0]} to {FACTORS[1]}. '
            'For 20% faster, 1.2."',
        ),
        (_unless_blank(by, not_date(by)), f'"Scenario {name}: the deadline is not a date."'),
        (_too_early(by), _before(f"Scenario {name}: the deadline")),
    ]
