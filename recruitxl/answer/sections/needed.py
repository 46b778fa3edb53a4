"""The extra centres that would give the chance wanted, and the cheapest mix of them by group."""

from __future__ import annotations

from dataclasses import fields
from typing import Any

from recruitxl import frames, words
from recruitxl.analysis.planning import Cheapest, Needed, centres_needed, cheapest, openings
from recruitxl.analysis.planning.needed import CHANCE
from recruitxl.answer.results import Results, computed
from recruitxl.answer.section import Section
from recruitxl.errors import InputError, Message, Use
from recruitxl.model.fitting import Model
from recruitxl.report.blocks import Block, Heading, Paragraph, Table
from recruitxl.report.plan import text
from recruitxl.trial import When

EXTRA_CENTRES = ("needed", "chance", "on_offer", "open_on", "pace")
_SHOWN_POINTS = 8
# More groups than this would crowd page one.
_NAMED_GROUPS = 6

section = Section()


def goal(results: Results) -> float:
    """The chance wanted."""
    return results.settings.get("chance", CHANCE)


def is_asked(results: Results) -> bool:
    """Whether there is a target, and a deadline still to come."""
    return results.outlook.chance is not None


def _question(results: Results, open_on: When | None) -> dict[str, Any]:
    results.need(target=True, deadline=True)
    results.need_time_left()
    outlook, most = results.outlook, results.settings.most
    asked = {"target": outlook.target, "by": outlook.horizon, "chance": goal(results)}
    return asked | {"open_on": open_on} | ({} if most is None else {"most": most})


@computed
def needed(results: Results) -> Needed:
    """The fewest extra centres."""
    return _fewest(results, *results.timing)


def _fewest(results: Results, open_on: When | None, pace: float | None) -> Needed:
    asked, group = _question(results, open_on), results.settings.in_group
    return centres_needed(_before_adding(results), **asked, pace=pace, group=group)


def _before_adding(results: Results) -> Model:
    """The centres needed include any that a what-if adds, or both lots would open at one pace."""
    return results.without("add_centres").outlook.model


@computed
def as_promised(results: Results) -> Needed:
    """The fewest extra centres at the top level of a plan's JSON: undated ones open at once."""
    said = (results.open_on, results.settings.pace)
    own = results.under(results.model.method)
    return needed(own) if said == results.timing else _fewest(own, *said)


@computed
def mix(results: Results) -> Cheapest:
    """The cheapest extra centres by group."""
    return _cheapest(results, results.timing[0])


def _cheapest(results: Results, open_on: When | None) -> Cheapest:
    results.settings.refuse(("pace", "in_group"), "so was ", Use("cheapest"), ". Leave one out")
    return cheapest(_before_adding(results), **_question(results, open_on))


@section.figure(
    "centres needed", "target", "deadline", label="Extra centres needed", none="no number is enough"
)
def extra_centres(results: Results) -> int | None:
    """The fewest extra centres that give the chance wanted; with `cheapest`, those of the mix.

    They take the place of any that `add centres` adds.
    """
    if not results.settings.cheapest:
        return needed(results).extra_centres
    extra = mix(results).extra
    return None if extra is None else sum(extra.values())


@section.figure("extra centres")
def terms(results: Results) -> frames.Table:
    """The centres needed, their chance, how many could open in time, from when, and how fast.

    Where no number is enough, the chance is the best to be had.
    """
    figures: tuple[Any, ...] = (None, None, None)
    if is_asked(results):
        fewest = needed(results)
        figures = (fewest.extra_centres, fewest.chance, fewest.candidates)
    return frames.Table.from_rows(EXTRA_CENTRES, [(*figures, *results.timing)])


@section.figure("centres curve", "target", "deadline")
def curve(results: Results) -> frames.Table:
    """The chance in time against the number of extra centres."""
    return frames.Table.of(needed(results))


@section.figure("cheapest", "target", "deadline")
def mix_table(results: Results) -> frames.Table:
    """How many extra centres to open in each group, at the least cost."""
    return frames.Table.of(mix(results))


def falls_short(results: Results) -> bool:
    """Whether the chance is under the one wanted, with time left to do something about it."""
    if results.settings.cheapest and not results.trial.groups:
        raise InputError(openings.NO_GROUPS)
    chance = results.chance
    return results.progress.days_left > 0 and chance is not None and chance < goal(results)


def advice(results: Results) -> list[Block]:
    """The extra centres for page one of the report, if it falls short."""
    if not falls_short(results):
        return []
    if results.settings.cheapest:
        said = [_short_mix(mix(results)), in_all(results), assumed_timing(results, remedy=False)]
    else:
        fewest = needed(results)
        said = [text.headline(fewest), in_all(results), assumed_timing(results, remedy=False)]
        said += [one for one in (openings.UNCAPPED, openings.UNLIMITED) if one in fewest.warnings]
    if results.outlook.model.unlisted_centres:
        said.append("Extra centres are on top of those assumed above.")
    return [Heading("Extra centres needed", 2), Paragraph(words.joined(said))]


def in_all(results: Results) -> str:
    """That the centres needed are not on top of those that a what-if adds."""
    if not (added := results.settings.add_centres):
        return ""
    return f"That counts from the trial without the what-if's {words.count(added, 'centre')}."


def assumed_timing(results: Results, *, remedy: bool = True) -> str:
    """What was assumed of when extra centres open, where the user did not say."""
    if results.open_on is not None or results.timing[0] is None:
        return ""
    said, uses = "That date allows three months to set up", [Use("open_on")]
    if results.settings.pace is None and not results.settings.cheapest:
        said, uses = f"{said}, and the pace is the trial's own so far", [*uses, Use("pace")]
    own = Message(" For your own, give ", Message.joined(" and ", uses), ".")
    return f"{said}." + own if remedy else f"{said}."


def _short_mix(chosen: Cheapest) -> str:
    if chosen.cost is None or len(chosen.mix) <= _NAMED_GROUPS:
        return text.cheapest_headline(chosen)
    centres = sum(row.centres for row in chosen.mix)
    return (
        f"To raise the chance to {words.level(chosen.goal)}, open {centres:,} extra centres in "
        f'{len(chosen.mix):,} groups, at a cost of {text.money(chosen.cost)}. See "Where to add '
        'centres".'
    )


@section.shown_on("body")
def _where(results: Results) -> list[Block]:
    if not (results.settings.cheapest and falls_short(results) and mix(results).mix):
        return []
    chosen = mix(results)
    note = Paragraph(words.joined([text.how_near(chosen), *chosen.warnings]), "Note")
    return [Heading("Where to add centres"), Table.of(text.mix_rows(chosen)), note]


def _is_wanted_in_plan(results: Results) -> bool:
    """A plan gives the centres needed where it can. To ask for more than that is refused."""
    settings = results.settings
    if (by := results.question[1]) is not None:
        openings.deadline(results.trial, by)
    own = {"chance", "most", "cheapest"}
    own |= set() if settings.add_centres or settings.what_if else {"open_on", "pace", "in_group"}
    if own & {*settings} - settings.stored:
        results.need(target=True, deadline=True)
    return is_asked(results)


@section.shown_on("plan")
def _plan(results: Results) -> list[Block]:
    if not _is_wanted_in_plan(results):
        return []
    if results.settings.cheapest:
        chosen = mix(results)
        terms = [in_all(results), assumed_timing(results)] if chosen.mix else []
        said = words.joined([text.cheapest_headline(chosen), text.how_near(chosen), *terms])
        return [Paragraph(said), *([Table.of(text.mix_rows(chosen))] if chosen.mix else [])]
    fewest = needed(results)
    if fewest.extra_centres == 0:
        return [Paragraph(text.headline(fewest))]
    said = words.joined([text.headline(fewest), in_all(results), assumed_timing(results)])
    advised = Paragraph(said)
    if not fewest.candidates:
        return [advised]
    top = fewest.curve[-1].extra_centres
    steps = {round(top * step / (_SHOWN_POINTS - 2)) for step in range(_SHOWN_POINTS - 1)}
    counts = sorted(steps | {fewest.centres, max(fewest.centres - 1, 0)})
    chances = (text.percent(fewest.chance_with(count), fewest.goal) for count in counts)
    rows = [["Extra centres", *(f"{count:,}" for count in counts)], ["Chance", *chances]]
    return [advised, Table.of(rows)]


def warnings(results: Results) -> tuple[str, ...]:
    """What to know about the extra centres."""
    if not is_asked(results):
        return ()
    return (mix if results.settings.cheapest else needed)(results).warnings


def _fields(result: Needed | Cheapest) -> dict[str, Any]:
    values = {part.name: getattr(result, part.name) for part in fields(result) if part.repr}
    if isinstance(result, Cheapest):
        values["mix"] = [row._asdict() for row in result.mix]
    return values | {"curve": [point._asdict() for point in result.curve]}


def _keys(fewest: Needed, chosen: Cheapest | None) -> dict[str, Any]:
    best = fewest.chance if fewest.extra_centres is None else None
    keys = {"extra_centres": fewest.extra_centres, "best_chance": best}
    return keys | ({"cheapest": _fields(chosen)} if chosen else {})


@section.json_of("plan")
def _plan_keys(results: Results) -> dict[str, Any]:
    # Null means that no number is enough, so those keys are left out where nobody asked.
    if not _is_wanted_in_plan(results):
        return {"needed": None}
    by_group, own = results.settings.cheapest, results.under(results.model.method)
    chosen = None
    if by_group:
        is_same = results.open_on == results.timing[0]
        chosen = mix(own) if is_same else _cheapest(own, results.open_on)
    keys = {"needed": _fields(as_promised(results)), **_keys(as_promised(results), chosen)}
    for name, one in (("outlook", results), ("drift", results.under("drift"))):
        keys[name] = _keys(needed(one), mix(one) if by_group else None)
    keys["outlook"] |= {"open_on": needed(results).open_on, "pace": needed(results).pace}
    return keys


@section.json_of("report")
def _report_keys(results: Results) -> dict[str, Any]:
    short = falls_short(results)
    keys: dict[str, Any] = {"extra_centres": extra_centres(results) if short else None}
    if results.settings.cheapest:
        keys["cheapest"] = _fields(mix(results)) if short else None
    elif short:
        keys |= {"open_on": needed(results).open_on, "pace": needed(results).pace}
    return keys
