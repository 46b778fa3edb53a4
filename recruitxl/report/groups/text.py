"""Groups, caps and screening, in sentences and tables."""

from __future__ import annotations

import math

from recruitxl import words
from recruitxl.analysis.planning import Cap
from recruitxl.analysis.planning.details import Details
from recruitxl.analysis.progress.so_far import has_opened
from recruitxl.reading.findings import listing
from recruitxl.report.committee import phrases
from recruitxl.report.forecast.text import day_at

# A cap is worth a mention from this chance of being reached.
_POSSIBLE = 0.2
_SHOWN = 10


def deadline(details: Details) -> str:
    """The time that the groups' totals and the caps are given for."""
    return day_at(details.forecast.model.trial, details.horizon)


def begun(details: Details) -> set[str]:
    """The groups that have a rate so far, because a centre of theirs has opened."""
    trial = details.forecast.model.trial
    assert trial.group is not None
    return {trial.groups[place].name for place in trial.group[has_opened(trial)]}


def group_rows(details: Details) -> list[list[str]]:
    """A heading, and a row for each group."""
    span = f"{words.level(details.forecast.level)} range"
    rows = [["Group", "Centres", "Recruited", "Rate", span, "Expected", span, "Cap"]]
    opened = begun(details)
    for row in details.groups:
        counts = [f"{n:,}" for n in (row.centres, row.recruited)]
        total = [f"{row.median:,}", f"{row.low:,} to {row.high:,}"]
        cap = "" if row.cap is None else f"{row.cap:,}"
        rates = ["none open", ""]
        if row.group in opened:
            rates = phrases.rate_and_range(row.rate, row.rate_low, row.rate_high)
        rows.append([row.group, *counts, *rates, *total, cap])
    return rows if any(row[-1] for row in rows[1:]) else [row[:-1] for row in rows]


def group_legend(details: Details) -> str:
    """What the columns of `group_rows` are."""
    return (
        "Rate is patients per centre per month so far, drawn towards the trial's mean. Expected is "
        f"the group's total by {deadline(details)}, as likely to be passed as not; such figures "
        "do not add up exactly."
    )


def cap_sentences(details: Details) -> list[str]:
    """Which caps have been reached, which may be by the deadline, and when."""
    if not details.caps:
        return []
    trial, by = details.forecast.model.trial, deadline(details)

    def said(cap: Cap) -> str:
        name = f"{'Centre ' * (cap.kind == 'centre')}{cap.name}"
        if cap.recruited >= cap.cap:
            return f"{name} is full, with {cap.recruited:,} against a cap of {cap.cap:,}."
        chance = f"chance by {by}: {words.chance(min(cap.chance, 0.999))}"
        if math.isinf(cap.days):
            return f"{name} may reach its cap of {cap.cap:,} ({chance})."
        around = day_at(trial, cap.days)
        return f"{name} is likely to reach its cap of {cap.cap:,} around {around} ({chance})."

    groups, centres = ([cap for cap in details.caps if cap.kind == k] for k in ("group", "centre"))
    sentences = [said(cap) for cap in groups if cap.chance >= _POSSIBLE]
    likely = sorted((cap for cap in centres if cap.chance >= 0.5), key=lambda cap: cap.days)
    if len(likely) <= 3:
        sentences += map(said, likely)
    else:
        named = [f"{c.name} ({day_at(trial, c.days) if c.days else 'full'})" for c in likely]
        sentences.append(
            f"{len(likely):,} of the {len(centres):,} centres with a cap are likely to be at it by "
            f"{by}: {listing(named, _SHOWN)}."
        )
    return sentences or [f"No cap is likely to be reached by {by}."]


def screening_sentences(details: Details) -> list[str]:
    """The pass rate, the number still to screen, and the centres that stand out."""
    screening, forecast = details.screening, details.forecast
    if screening is None:
        return []
    if screening.pass_rate is None:
        return ["Nobody has been screened yet."]
    says = [
        f"Of {screening.screened:,} screened, {screening.recruited:,} were recruited: a pass "
        f"rate of {screening.pass_rate:.0%}."
    ]
    if (more := screening.to_screen) and more.high:
        says.append(
            f"To reach {forecast.target:,}, expect to screen {more.median:,} more "
            f"({words.level(forecast.level)} range {more.low:,} to {more.high:,})."
        )
    for flag, word in (("low", "fewer"), ("high", "more")):
        rows = [row for row in screening.centres if row.flag == flag]
        named = [f"{row.name} ({row.recruited:,} of {row.screened:,})" for row in rows]
        if named:
            says.append(f"Passing clearly {word} than the other centres: {listing(named, _SHOWN)}.")
    if not any(row.flag for row in screening.centres) and len(screening.centres) > 1:
        says.append("No centre's pass rate stands out from the others'.")
    return [*says, *screening.warnings]
