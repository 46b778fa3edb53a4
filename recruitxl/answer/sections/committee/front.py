"""Page one, which stands alone: one answer, in words that need no statistics."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

from recruitxl import words
from recruitxl.analysis.forecast import SAFE
from recruitxl.analysis.progress import so_far
from recruitxl.analysis.progress.targets import whole
from recruitxl.answer.results import Results
from recruitxl.answer.section import Section
from recruitxl.answer.sections import alerts, checks, needed, notes
from recruitxl.answer.sections.committee import reported
from recruitxl.answer.sections.headline import counted, supposing
from recruitxl.model.cautions import idle_at_caps
from recruitxl.model.fitting import OUTLOOK
from recruitxl.report.blocks import Block, Paragraph, Tile, Tiles
from recruitxl.report.committee import charts, phrases
from recruitxl.report.forecast import text as forecast_text
from recruitxl.report.groups import text as groups_text
from recruitxl.report.plan import text as plan_text
from recruitxl.trial import DAYS_PER_MONTH

section = Section()


@section.shown_on("front")
def page(results: Results) -> list[Block]:
    """The outlook, four figures, the chart, the extra centres and what the page rests on."""
    lead, *more = _finish(results) if results.finished else _outlook(results)
    cautions = _cautions(results)
    return [
        Paragraph(lead, "Lead"),
        Paragraph(supposing(results), "Alert"),
        Paragraph(counted(results), "Note"),
        *(Paragraph(text, "Alert") for text in cautions),
        *map(Paragraph, (" ".join(more), reported.since(results), _premises(results))),
        Tiles(
            [
                _recruited(results),
                *(_achieved(results) if results.finished else _prospects(results)),
            ]
        ),
        charts.outlook(results.progress, _alt(results, lead), len(cautions)),
        *needed.advice(results),
        Paragraph(words.joined(_basis(results)), "Note"),
    ]


def _cautions(results: Results) -> list[str]:
    said, is_poor = ("", False) if results.finished else checks.track_record(results)
    return [*alerts.of_data(results), *[said] * is_poor]


@section.json_of("report")
def _keys(results: Results) -> dict[str, Any]:
    return {"alerts": _cautions(results)}


def _outlook(results: Results) -> list[str]:
    """The forecast's own sentences, with the date first and set beside the deadline."""
    progress, outlook = results.progress, results.outlook
    time, sentences = outlook.time, forecast_text.answer(outlook)
    assert time is not None
    total, dated = sentences[0], sentences[outlook.total is not None]
    if not outlook.horizon:
        total = f"The deadline of {words.day(progress.by)} has passed."
    if time.median_date is None or words.is_remote(time.median):
        return [dated, total]
    ranges = (
        f"The {words.level(one.level)} range is {forecast_text.date_range(one)}."
        for one in forecast_text.at_each_level(outlook)
    )
    return [
        f"Expect to reach the target of {progress.target:,} around {words.day(time.median_date)}, "
        f"{phrases.against(time.median_date, progress.by)}.",
        " ".join(ranges),
        total,
    ]


def _premises(results: Results) -> str:
    """What the answer takes for granted that the data do not say."""
    model = results.progress.model
    if results.finished:
        return ""
    said = [forecast_text.unlisted(model, remedy=False), _expected_rate(results)]
    if caps := results.details.caps:
        full = sum(cap.chance >= 0.5 for cap in caps)
        said.append(
            f"The forecast allows for {words.count(len(caps), 'cap')} on patients, with "
            f"{full or 'none'} likely to be reached by {groups_text.deadline(results.details)}."
        )
    if idle := idle_at_caps(model.trial):
        said.append(
            f"It is too low if the {words.count(idle, 'centre')} at a cap stopped some time ago: "
            "give their closing dates."
        )
    if model.method != OUTLOOK:
        said.append("These figures hold only if every centre keeps its average rate so far.")
    return " ".join(filter(None, said))


def _expected_rate(results: Results) -> str:
    """The rate that the forecast implies, where the recent rate would suggest the other verdict."""
    progress, total = results.progress, results.outlook.total
    if total is None or progress.days_left <= 0 or (recent := progress.recent_rate) is None:
        return ""
    expected = (total.median - progress.recruited) * DAYS_PER_MONTH / progress.days_left
    if (recent >= progress.required_rate) == (expected >= progress.required_rate):
        return ""
    return (
        f"The forecast has the rate {'rising' if expected > recent else 'falling'}, to an average "
        f"of {phrases.rate(expected)} a month up to the deadline."
    )


def _finish(results: Results) -> list[str]:
    progress, history = results.progress, results.trial.history
    target, day = (
        f"The target of {progress.target:,}",
        so_far.reached(results.trial, progress.target),
    )
    if day is None or history is None:
        return [f"{target} has been reached.", "Centre totals do not say on which day."]
    if history.period == "day":
        return [f"{target} was reached on {words.day(day)}, {phrases.against(day, progress.by)}."]
    return [
        f"{target} was reached by {words.day(day)}.",
        f"The counts are by {history.period}, so they do not say on which day.",
    ]


def _recruited(results: Results) -> Tile:
    recruited, wanted = results.trial.total, whole(results.progress.target_to_date)
    gap = recruited - wanted
    state = f"{abs(gap):,} {'ahead of' if gap > 0 else 'behind'}" if gap else "Level with"
    plan = f"the target to date of {wanted:,}"
    if not results.progress.targets:
        plan = f"an even spread ({wanted:,}), since no plan was given"
    return Tile("Recruited so far", f"{recruited:,}", f"{state} {plan}")


def _prospects(results: Results) -> list[Tile]:
    progress, census = results.progress, so_far.day_at(results.trial, 0)
    recent, safe = so_far.recent(results.trial), progress.safe_date
    required = phrases.rate(progress.required_rate)
    wanted = f"{required} a month are needed from now on"
    if progress.by <= census:
        wanted = f"{words.count(progress.target - results.trial.total, 'patient')} still to find"
    if recent is not None:
        span = phrases.length((recent.last - recent.first).days + 1)
        rate = Tile(f"Rate in the last {span}", f"{phrases.rate(recent.rate)} a month", wanted)
    elif progress.by > census:
        rate = Tile("Rate now needed", f"{required} a month", "Totals do not show the recent rate")
    else:
        rate = Tile("Recent rate", "Not known", wanted)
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
    assert results.chance is not None
    chance = plan_text.percent(results.chance, needed.goal(results))
    return [rate, Tile("Chance of finishing in time", chance, _goal(results)), ask]


def _achieved(results: Results) -> list[Tile]:
    trial = results.trial
    average = phrases.rate(so_far.straight_line(trial) * DAYS_PER_MONTH)
    in_time = "Not known" if results.chance is None else "Yes" if results.chance else "No"
    opened = f"Of {so_far.has_opened(trial).sum():,} that opened" if trial.listed else "In all"
    return [
        Tile("Average rate", f"{average} a month", "Since the trial began"),
        Tile("Finished in time", in_time, _goal(results)),
        Tile("Centres with patients", f"{(trial.recruited > 0).sum():,}", opened),
    ]


def _goal(results: Results) -> str:
    return f"{words.count(results.progress.target, 'patient')} by {words.day(results.progress.by)}"


def _alt(results: Results, lead: str) -> str:
    tile = _recruited(results)
    return (
        f"Chart of patients against time, beside the target. Recruited so far: {tile.figure}, "
        f"which is {tile.beside.lower()}. {lead}"
    )


def _basis(results: Results) -> list[str]:
    progress, trial = results.progress, results.trial
    if progress.targets:
        source = results.settings.get("targets", results.settings.data)
        name = Path(source).name if isinstance(source, str | Path) else "the targets given"
        said = [f"The target to date comes from {name}."]
    else:
        openings = "planned openings" if trial.planned is not None else "openings"
        said = [
            f"The even spread shares the {progress.target:,} over the centres' days, from their "
            f"{openings} to the deadline, so it moves when those do."
        ]
        if progress.model.unlisted_centres and not results.finished:
            said.append("It counts only the centres in the data.")
    if not results.finished:
        level, (held, is_poor) = words.level(progress.level), checks.track_record(results)
        if not is_poor:
            said += [f"The outcome should fall in the {level} range {level} of the time.", held]
    if trial.history is None:
        said.append("The data are totals by centre, so the chart cannot show the path so far.")
    if warnings := notes.remaining(results):
        said.append(f"The appendix has {words.count(len(warnings), 'warning')} to check.")
    return said
