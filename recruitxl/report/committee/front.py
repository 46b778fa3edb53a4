"""Page one, which stands alone: one answer, in words that need no statistics."""

from __future__ import annotations

import math

from recruitxl import words
from recruitxl.analysis.forecast import LIKELY
from recruitxl.analysis.planning import Cheapest
from recruitxl.analysis.planning.openings import UNCAPPED, UNLIMITED
from recruitxl.analysis.progress import SAFE, record
from recruitxl.analysis.progress.briefing import Briefing
from recruitxl.model.cautions import idle_at_caps
from recruitxl.model.fitting import OUTLOOK
from recruitxl.report.blocks import Block, Heading, Paragraph, Tile, Tiles
from recruitxl.report.committee import charts, phrases
from recruitxl.report.forecast import text as forecast_text
from recruitxl.report.groups import text as groups_text
from recruitxl.report.plan import text as plan_text
from recruitxl.trial import DAYS_PER_MONTH


def page(found: Briefing) -> list[Block]:
    """The outlook, four figures, the chart, the extra centres and what the page rests on."""
    lead, *more = _finish(found) if found.finished else _outlook(found)
    return [
        Paragraph(lead, "Lead"),
        *(Paragraph(text) for text in (*more, _premises(found)) if text),
        Tiles([_recruited(found), *(_achieved(found) if found.finished else _prospects(found))]),
        charts.outlook(found.progress, _alt(found, lead)),
        *_extra_centres(found),
        Paragraph(" ".join(_basis(found)), "Note"),
    ]


def _outlook(found: Briefing) -> list[str]:
    """The forecast's own sentences, with the date first and set beside the deadline."""
    progress, outlook = found.progress, found.outlook
    time, sentences = outlook.time, forecast_text.answer(outlook)
    assert time is not None
    total, dated = sentences[0], sentences[outlook.total is not None]
    if not outlook.horizon:
        total = f"The deadline of {words.day(progress.by)} has passed."
    if time.median_date is None or words.is_remote(time.median):
        return [dated, total]
    ranges = (
        f"The {words.level(one.level)} range is {forecast_text.date_range(one)}."
        for _, one in sorted({LIKELY: outlook.likely, outlook.level: outlook}.items())
    )
    return [
        f"Expect to reach the target of {progress.target:,} around {words.day(time.median_date)}, "
        f"{phrases.against(time.median_date, progress.by)}.",
        " ".join(ranges),
        total,
    ]


def _premises(found: Briefing) -> str:
    """What the answer takes for granted that the data do not say."""
    model = found.progress.model
    if found.finished:
        return ""
    said = [forecast_text.unlisted(model)]
    if caps := found.details.caps:
        full = sum(cap.chance >= 0.5 for cap in caps)
        said.append(
            f"The forecast allows for {words.count(len(caps), 'cap')} on patients, with "
            f"{full or 'none'} likely to be reached by {groups_text.deadline(found.details)}."
        )
    if idle := idle_at_caps(model.trial):
        said.append(
            f"It is too low if the {words.count(idle, 'centre')} at a cap stopped some time ago: "
            "give their closing dates."
        )
    if model.method != OUTLOOK:
        said.append("These figures hold only if rates stay as they are.")
    return " ".join(filter(None, said))


def _finish(found: Briefing) -> list[str]:
    progress, history = found.progress, found.trial.history
    target, day = f"The target of {progress.target:,}", record.reached(found.trial, progress.target)
    if day is None or history is None:
        return [f"{target} has been reached.", "Centre totals do not say on which day."]
    if history.period == "day":
        return [f"{target} was reached on {words.day(day)}, {phrases.against(day, progress.by)}."]
    return [
        f"{target} was reached by {words.day(day)}.",
        f"The counts are by {history.period}, so they do not say on which day.",
    ]


def _recruited(found: Briefing) -> Tile:
    recruited, wanted = found.trial.total, round(found.progress.target_to_date)
    gap = recruited - wanted
    state = f"{abs(gap):,} {'ahead of' if gap > 0 else 'behind'}" if gap else "Level with"
    return Tile("Recruited so far", f"{recruited:,}", f"{state} the target to date of {wanted:,}")


def _prospects(found: Briefing) -> list[Tile]:
    progress, census = found.progress, record.day_at(found.trial, 0)
    recent, safe = record.recent(found.trial), progress.safe_date
    required = phrases.rate(progress.required_rate)
    needed = f"{required} a month are needed from now on"
    if progress.by <= census:
        needed = f"{words.count(progress.target - found.trial.total, 'patient')} still to find"
    if recent is not None:
        span = phrases.length((recent.last - recent.first).days + 1)
        rate = Tile(f"Rate in the last {span}", f"{phrases.rate(recent.rate)} a month", needed)
    elif progress.by > census:
        rate = Tile("Rate now needed", f"{required} a month", "Totals do not show the recent rate")
    else:
        rate = Tile("Recent rate", "Not known", needed)
    likely = f"{SAFE:.0%} chance by then"
    if safe is None or phrases.is_remote(safe, census):
        ask = Tile("Safe date to ask for", "None", f"Not {SAFE:.0%} likely within ten years")
    elif safe <= progress.by:
        ask = Tile("Safe date", words.day(safe), f"{likely}: no extension is needed")
    else:
        # Rounded up, or an extension of that length would fall short of the date.
        extension = phrases.length((safe - progress.by).days, math.ceil)
        ask = Tile(
            "Safe date to ask for", words.day(safe), f"{likely}: an extension of {extension}"
        )
    assert found.chance is not None
    chance = plan_text.percent(found.chance, found.goal)
    return [rate, Tile("Chance of finishing in time", chance, _goal(found)), ask]


def _achieved(found: Briefing) -> list[Tile]:
    trial = found.trial
    average = phrases.rate(record.straight_line(trial) * DAYS_PER_MONTH)
    in_time = "Not known" if found.chance is None else "Yes" if found.chance else "No"
    opened = f"Of {record.has_opened(trial).sum():,} that opened" if trial.listed else "In all"
    return [
        Tile("Average rate", f"{average} a month", "Since the trial began"),
        Tile("Finished in time", in_time, _goal(found)),
        Tile("Centres with patients", f"{(trial.recruited > 0).sum():,}", opened),
    ]


def _goal(found: Briefing) -> str:
    return f"{words.count(found.progress.target, 'patient')} by {words.day(found.progress.by)}"


def _alt(found: Briefing, lead: str) -> str:
    tile = _recruited(found)
    return (
        f"Chart of patients against time, beside the target. Recruited so far: {tile.figure}, "
        f"which is {tile.beside.lower()}. {lead}"
    )


def _extra_centres(found: Briefing) -> list[Block]:
    mix, needed = found.mix, found.needed
    if mix is not None:
        said, enough = [_mix(mix)], mix.extra is not None
    elif needed is not None:
        said, enough = [plan_text.headline(needed)], needed.extra_centres is not None
        if enough and found.open_on is None:
            said.append("That is the best case: centres that open later bring fewer patients.")
        said += [note for note in (UNCAPPED, UNLIMITED) if note in needed.warnings]
    else:
        return []
    if enough and found.progress.model.unlisted_centres:
        said.append("The extra centres are on top of those assumed above.")
    return [Heading("Extra centres needed", 2), Paragraph(" ".join(said))]


def _mix(mix: Cheapest) -> str:
    """The headline, unless its list of groups would crowd the page."""
    if mix.cost is None or len(mix.mix) <= 6:
        return plan_text.cheapest_headline(mix)
    centres = sum(row.centres for row in mix.mix)
    return (
        f"To raise the chance to {words.level(mix.goal)}, open {centres:,} extra centres in "
        f'{len(mix.mix):,} groups, at a cost of {plan_text.money(mix.cost)}. See "Where to add '
        'centres".'
    )


def _basis(found: Briefing) -> list[str]:
    progress, trial = found.progress, found.trial
    if progress.targets:
        said = [f"The target to date comes from {found.targets_from}."]
    else:
        openings = "planned openings" if trial.planned is not None else "openings"
        said = [
            f"No targets by date were given, so the target to date shares the {progress.target:,} "
            f"evenly over the centres' days, from their {openings} to the deadline."
        ]
        if progress.model.unlisted_centres and not found.finished:
            said.append("It counts only the centres in the data.")
    if not found.finished:
        level = words.level(progress.level)
        said.append(f"The outcome should fall in the {level} range {level} of the time.")
    if trial.history is None:
        said.append("The data are totals by centre, so the chart cannot show the path so far.")
    if found.warnings:
        said.append(f"The appendix has {words.count(len(found.warnings), 'warning')} to check.")
    return said
