"""The functions for groups of centres, caps, screening and the cheapest way to catch up."""

from __future__ import annotations

import recruitxl as rx
from recruitxl.errors import InputError
from recruitxl.excel.calling.function import Rows, function
from recruitxl.excel.calling.given import Given
from recruitxl.excel.calling.messages import IN_OPTIONS
from recruitxl.excel.functions.forecasts import NEVER, NOT_ENOUGH, QUESTION, TRIAL, extras

_MIX = extras("cap chance open_on method", but="group groups")


@function(f"{TRIAL} group deadline", extras("cap groups level method", but="group"), (None, 10))
def groups(given: Given) -> Rows:
    """Each country or group: its rate, its cap, and its total by the deadline.

    Rates are patients per centre per month, drawn towards the trial's mean. The groups' ranges do
    not add up to the trial's, as they will not all do well, or badly, at once.
    """
    headings = (
        "Group", "Centres", "Recruited", "Rate", "Rate low", "Rate high", "Cap",
        "Total low", "Total median", "Total high",
    )  # fmt: skip
    return [
        headings,
        *rx.planning.groups(given.model, by=given.day("deadline"), level=given.level),
    ]


@function(
    f"{TRIAL} cap deadline",
    extras("group groups names method", but="cap"),
    (None, 6),
    example="group groups names",
)
def caps(given: Given) -> Rows:
    """Each cap's chance of being reached by the deadline, and when, the likeliest first.

    The date is when that is as likely as not, and is blank if this is after the deadline. Where
    only the `groups` have caps, give `""` as `cap`. Without `names`, a centre is called by its row.
    """
    found = rx.planning.caps(given.model, by=given.day("deadline"))
    if not found:
        raise InputError("Nothing has a cap. Give each centre's as cap, or each group's in groups.")
    rows = ((one.kind, one.name, one.cap, one.recruited, one.chance, one.date) for one in found)
    return [("Kind", "Name", "Cap", "Recruited", "Chance", "Likely by"), *rows]


@function(f"{TRIAL} screened", "names closed history options", (None, 5), example="names")
def screening(given: Given) -> Rows:
    """The share of those screened who were recruited: in all, and then centre by centre.

    The centres that stand out come first. One is flagged `low` or `high` if, at the others' pass
    rate, so few or so many would pass less than 1 time in 100. Without `names`, a centre is called
    by its row.
    """
    found = rx.planning.screening(given.model)
    whole = ("All centres", found.screened, found.recruited, found.pass_rate, None)
    return [("Centre", "Screened", "Recruited", "Pass rate", "Flag"), whole, *found.centres]


@function(f"{TRIAL} screened target", extras("group cap groups level method"), (1, 3))
def to_screen(given: Given) -> Rows:
    """How many more people must be screened to reach the target: low, median and high, in a row.

    Where the target will probably never be reached, the cells say `never`.
    """
    found = rx.planning.screening(given.model, target=given.target, level=given.level)
    if found.to_screen is None and not found.recruited:
        raise InputError(" ".join(found.warnings))
    return [found.to_screen or [NEVER] * 3]


def _cheapest(given: Given) -> rx.planning.Cheapest:
    return rx.planning.cheapest(
        given.model,
        target=given.target,
        by=given.day("deadline"),
        chance=given.chance,
        open_on=given.day("open_on") if given.has("open_on") else None,
    )


@function(f"{QUESTION} group groups", _MIX, (None, 5), example="chance open_on")
def cheapest(given: Given) -> Rows:
    """The cheapest extra centres, by group, that give the chance wanted, with their cost.

    The costs and limits are those in `groups`. Patients are those that the extra centres are
    expected to recruit by the deadline. Below the mix come its chance, and any notes on it. If no
    mix is enough, the chance is that with every centre on offer.
    """
    from recruitxl.report.plan import text as plan_text

    found = _cheapest(given)
    rows: list[tuple[object, ...]] = [("In all", NOT_ENOUGH)]
    if found.extra is not None:
        patients = sum(one.patients for one in found.mix)
        rows = [*found.mix, ("In all", sum(found.extra.values()), None, patients, found.cost)]
    notes = filter(None, (*found.warnings, plan_text.how_near(found)))
    rows += [("Chance", found.chance), *((f"Note: {IN_OPTIONS.text(note)}",) for note in notes)]
    headings = ("Group", "Extra centres", "Open on", "Patients", "Cost")
    return [headings, *((*row, *[None] * (len(headings) - len(row))) for row in rows)]


@function(f"{QUESTION} group groups", _MIX, (None, 3), example="chance open_on")
def cost_curve(given: Given) -> Rows:
    """The chance of the target by the deadline against the cost of extra centres, to chart."""
    return [("Cost", "Chance", "Extra centres"), *_cheapest(given).curve]
