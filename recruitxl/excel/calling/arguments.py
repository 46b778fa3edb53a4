"""The arguments of the worksheet functions. A name means the same in every function."""

from __future__ import annotations

from typing import Literal, NamedTuple

from recruitxl.model.fitting import METHOD, METHODS
from recruitxl.model.forecasts import LEVEL


class Argument(NamedTuple):
    """`kind` is one value, one column or row ("line"), a block of cells ("table"), or "any"."""

    name: str
    kind: Literal["date", "number", "text", "line", "table", "any"]
    help: str


PAIRS = tuple((f"name{place}", f"value{place}") for place in range(1, 5))

_ALL = (
    Argument(
        "what",
        "text",
        "The answer wanted: summary, total, date, safe date, chance, centres needed, centres, "
        "months, adjusted and more. A mistyped name gets the nearest ones.",
    ),
    Argument(
        "data",
        "table",
        "The whole table with its headings: a patient log, counts by month, or centres with their "
        "totals.",
    ),
    Argument(
        "settings",
        "table",
        "Two columns, of names and values, such as census, target and deadline.",
    ),
    *(Argument(name, "text", "A setting's name, such as add centres.") for name, _ in PAIRS),
    *(
        Argument(value, "any", "Its value, which overrules the settings. It may be a range.")
        for _, value in PAIRS
    ),
    Argument(
        "opened",
        "line",
        "Each centre's opening date, in one column or row. A date after the census is a planned "
        "centre.",
    ),
    Argument("recruited", "line", "Each centre's patients up to the census, in the same order."),
    Argument("census", "date", "The last day that the counts include."),
    Argument("deadline", "date", "The last day on which a patient counts."),
    Argument("target", "number", "The total wanted, with those already recruited."),
    Argument("probability", "number", "A probability between 0 and 1. 0.5 gives the median."),
    Argument(
        "dates",
        "line",
        "The dates wanted. One date alone gives 25 even dates up to it: from the census, or in "
        "RECRUIT_TRACK from the trial's start.",
    ),
    Argument("level", "number", f"The level of the interval. Blank means {LEVEL}."),
    Argument(
        "method",
        "text",
        f"One of outlook, {', '.join(METHODS)}; drift is the outlook. In a function that assumes "
        f"steady rates, blank means {METHOD}, or bayes where a rate is assumed.",
    ),
    Argument(
        "closed", "line", "Each centre's closing date, past or planned. Blank where it stays open."
    ),
    Argument(
        "history",
        "table",
        "When the patients came: a patient log (centre, date) or a grid with a column a month, "
        "with its headings. The outlook learns from it.",
    ),
    Argument(
        "curve",
        "table",
        "Known changes in the rate, such as holidays: a table headed from, to, multiplier (dates) "
        "or from_age, to_age, multiplier (days since a centre opened).",
    ),
    Argument(
        "names",
        "line",
        "Each centre's name, in the order of opened. It ties the centres to a history, and "
        "labels them in results.",
    ),
    Argument(
        "assumptions",
        "table",
        "Labels beside values: rate, low, high (patients per centre per month, and a 90% range), "
        "spread, delay, delay sd (days), never open, more centres (still to open, in no list). "
        "One number alone is the rate.",
    ),
    Argument(
        "planned",
        "line",
        "Each centre's planned opening date, beside opened. A centre that is past it and has a "
        "blank in opened is overdue.",
    ),
    Argument(
        "targets",
        "table",
        "The plan: a table headed date, target, with the running total wanted by each date.",
    ),
    Argument("amber", "number", "The share of the target at which amber starts. Blank means 0.5."),
    Argument("green", "number", "The share of the target at which green starts. Blank means 0.8."),
    Argument(
        "options",
        "line",
        "Answers to the questions that a cell asks about your data, such as: where Eligible=Yes. "
        "Give one a cell, or put ; between them. With expect 40, any total but 40 is refused.",
    ),
    Argument(
        "group",
        "line",
        "Each centre's country, region or kind, beside opened. Each group then has its own rate.",
    ),
    Argument(
        "cap", "line", "The most patients that each centre may have in all. Blank means no cap."
    ),
    Argument("screened", "line", "Each centre's people screened so far, with those recruited."),
    Argument(
        "groups",
        "table",
        "One row for each group, under the heading group and any of: cap, cost per centre, cost "
        "per patient, most extra, earliest opening.",
    ),
    Argument("open_in", "text", "The group in which the extra centres open."),
    Argument("trials", "line", "The earlier trial to which each centre belongs, beside opened."),
    Argument("chance", "number", "The chance wanted of meeting the deadline. Blank means 0.8."),
    Argument(
        "open_on", "date", "When the extra centres open. Blank means straight after the census."
    ),
    Argument("pace", "number", "Open this many a month from that date. Blank means all at once."),
    Argument(
        "scenarios",
        "table",
        "One scenario a row, under any of these headings: name, add, open on, pace, close (names, "
        "with ; between), close on, deadline, target, rate factor, group (of those added), stop "
        "(groups).",
    ),
    Argument("number", "number", "How many centres."),
    Argument("first", "date", "When the first centre opens."),
    Argument("last", "date", "When the last centre opens."),
    Argument("centre", "line", "Each patient's centre, in one column or row."),
    Argument("randomised", "line", "Each patient's date of recruitment, in the same order."),
    Argument(
        "centres",
        "table",
        "The list of centres with its headings: centre, opened and, if any, closed.",
    ),
)

ARGUMENTS = {argument.name: argument for argument in _ALL}
