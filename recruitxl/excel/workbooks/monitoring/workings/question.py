"""The typed cells of both monitoring templates: what is asked, and which counts are used."""

from __future__ import annotations

from typing import Any

from recruitxl.analysis.planning.needed import MOST
from recruitxl.analysis.planning.scenarios import FACTORS
from recruitxl.excel.workbooks.kit import entry, phrases
from recruitxl.excel.workbooks.kit.entry import Input
from recruitxl.excel.workbooks.kit.phrases import not_date, not_whole, say
from recruitxl.excel.workbooks.kit.question import DEADLINE, LEVEL, TARGET
from recruitxl.excel.workbooks.kit.workings import Workings, first, only
from recruitxl.excel.workbooks.monitoring import centres, months, patients, targets
from recruitxl.excel.workbooks.monitoring.contents import Contents
from recruitxl.reading.shapes.template.format_2 import AUTOMATIC, SOURCES
from recruitxl.reading.shapes.template.format_3 import LAYOUT

_MOST_MORE = 10_000
_MOST_DAYS = 36_525
_CENSUS = Input(
    "Census", "Census (counts run up to)", "date", entry.DATE, "The last day that the counts cover."
)
QUESTION = (
    Input("Trial_Name", "Trial's name", "shrink", entry.ANY, "Optional. It heads each page."),
    _CENSUS,
    DEADLINE,
    TARGET,
    Input(
        "Total_So_Far",
        "Total so far (optional check)",
        "count",
        entry.whole(1),
        "The patients that you know to be in by the census. Data check objects if the counts "
        "differ.",
    ),
)
OPTIONAL = (
    LEVEL,
    Input(
        "Data_From",
        "Counts come from",
        "shrink",
        entry.choice([AUTOMATIC, *SOURCES]),
        "Centres: its column Recruited. Patients: the log. Months: the grid.",
    ),
    Input(
        "More_Centres",
        "Unlisted centres still to open",
        "count",
        entry.whole(0, _MOST_MORE),
        "How many centres that are not on Centres will still open. 0 says that there are none. If "
        "this is blank and Centres has no dates, openings are assumed to go on.",
    ),
)
FOLLOW_UP = (
    Input(
        "Follow_Up",
        "Follow-up, in days",
        "count",
        entry.whole(1, _MOST_DAYS),
        "From a patient's entry to their last visit. It gives the trial's last visit.",
    ),
    Input(
        "Dropout",
        "Dropout",
        "percent",
        entry.between(0, 0.99, "Enter a percentage below 100. For 10%, type 10."),
        "The share of patients that you expect to leave before their last visit. For 10%, type 10.",
    ),
    Input(
        "Evaluable_Target",
        "Evaluable patients wanted",
        "count",
        entry.whole(1),
        "With the dropout, it gives the number to recruit.",
    ),
)
EXTRA = (
    Input(
        "Extra_From",
        "The first of them opens on",
        "date",
        entry.DATE,
        "If this is blank or has passed, it follows three whole months of set-up.",
    ),
    Input(
        "Extra_Pace",
        "They open at this many a month",
        "",
        entry.between(0.01, 1000, "Enter a number of centres a month, such as 2."),
        "If blank, all open on your date. With no date either, at this trial's own pace so far.",
    ),
)
WHAT_IF = (
    Input("What_If_Centres", "Extra centres", "count", entry.whole(0, MOST), "How many to add."),
    Input(
        "What_If_Rate",
        "Every rate is multiplied by",
        "",
        entry.between(*FACTORS, "For 20% faster, enter 1.2. For 20% slower, enter 0.8."),
        "For 20% faster, enter 1.2.",
    ),
    Input("What_If_Deadline", "Another deadline", "date", entry.DATE, "Such as an extension's."),
)
CHECKPOINT = (
    Input("Checkpoint_Date", "Checkpoint date", "date", entry.DATE, "When the pilot is judged."),
    Input(
        "Checkpoint_Target",
        "Checkpoint target",
        "count",
        entry.whole(1),
        "The total wanted by then. Red is under 50% of it, and green is 80% or more.",
    ),
)
INPUTS = (*QUESTION, *OPTIONAL, *FOLLOW_UP, *CHECKPOINT, *EXTRA, *WHAT_IF)
EXAMPLE_INPUTS = (_CENSUS, DEADLINE, TARGET, *CHECKPOINT)


def typed_values(data: Contents) -> dict[str, Any]:
    """What goes in each named cell."""
    pilot, wanted = data.checkpoint or (None, None)
    return {field.name: getattr(data, field.name.lower(), None) for field in INPUTS} | {
        "Method": data.method,
        "Data_From": data.source or AUTOMATIC,
        "Checkpoint_Date": pilot,
        "Checkpoint_Target": wanted,
    }


def write(sheet: Workings) -> None:
    """A section that gives `w_question_problem`, the question as numbers, and `w_source`."""
    sheet.section(
        "The question, and which counts are used",
        "The example is used only while every sheet and cell for the user is empty.",
    )
    tables = {
        "list": ("Centres", centres.TABLE.entries()),
        "totals": ("Its column Recruited", centres.TABLE.entries(2)),
        "dates": ("Any of its dates", centres.TABLE.entries(1, 3, 4)),
        "log": ("Patients", patients.TABLE.entries()),
        "grid": ("Months", months.ENTRIES),
        "targets": ("Targets", targets.TABLE.entries()),
    }
    for key, (label, entries) in tables.items():
        sheet.flag(f"w_has_{key}", f"{label} is filled in", f"IFERROR({entries}>0,TRUE)")
    blank = "&".join(phrases.typed(name) for name in LAYOUT.typed)
    any_table = "+".join(f"w_has_{key}" for key in tables)
    sheet.flag("w_example", "the example is shown", f'AND({any_table}=0,{blank}="")')
    for field in INPUTS:
        name, typed = field.name.lower(), phrases.typed(field.name)
        if field in EXAMPLE_INPUTS:
            typed = f"IF(w_example,w_example_{name},{typed})"
        sheet.value(f"w_typed_{name}", f"{field.label}, as typed", typed, "", field.style)
    holding = dict(zip(SOURCES, ("w_has_totals", "w_has_log", "w_has_grid"), strict=True))
    sheet.value("w_sources", "Sheets that hold counts", "+".join(holding.values()))
    source = first(
        ("w_example", '"Patients"'),
        (f'AND(w_typed_data_from<>"",w_typed_data_from<>"{AUTOMATIC}")', "TRIM(w_typed_data_from)"),
        ("w_sources=1", first(*((flag, f'"{title}"') for title, flag in holding.items()))),
    )
    sheet.value("w_source", "The sheet whose counts are used", source)
    listed = 'w_example+w_has_dates+(w_source="Centres")>0'
    sheet.flag("w_listed", "Centres lists the centres, and does not only label them", listed)
    sheet.message("w_question_problem", "Fault in the question", _problem(holding))
    good = 'w_question_problem=""'
    for name, title in zip(("w_totals", "w_log", "w_grid"), SOURCES, strict=True):
        sheet.flag(name, f"the counts come from {title}", f'AND({good},w_source="{title}")')
    sheet.value("w_census", "The census, as a whole day", "INT(w_typed_census)", good, "date")
    for name, label, cell in (
        ("w_horizon", "Days to the deadline", "w_typed_deadline"),
        ("w_pilot", "Days to the checkpoint", "w_typed_checkpoint_date"),
    ):
        sheet.value(name, label, only(f"ISNUMBER({cell})", f"INT({cell})-w_census"), good)
    sheet.value("w_target", "The target", "w_typed_target", good, "count")


def _problem(holding: dict[str, str]) -> str:
    def unless_blank(name: str, test: str) -> str:
        return f'IF(w_typed_{name}="",FALSE,{test.format(f"w_typed_{name}")})'

    dated, counted = not_date("{0}"), not_whole("{0}", 1)
    whole = f"must be a whole number from 1 to {phrases.MOST_PATIENTS:,}, or blank."
    chosen = "+".join(f'(w_source="{title}")*{flag}' for title, flag in holding.items())
    return first(
        *centres.LAYOUT_PROBLEMS,
        (
            "w_sources+w_example=0",
            '"There are no counts yet. Paste a log into Patients, a grid into Months, or each '
            "centre's total into the column Recruited of Centres.\"",
        ),
        (
            'w_source=""',
            "\"More than one sheet holds counts. Choose one under 'Counts come from'.\"",
        ),
        (
            f"{chosen}+w_example=0",
            say(
                "There are no counts on {source}. Choose where the counts come from.",
                source="LEFT(w_source,40)",
            ),
        ),
        ('w_typed_census=""', '"Enter the census: the last day that your counts cover."'),
        (not_date("w_typed_census"), '"Census is not a date. Enter one, like 2026-06-30."'),
        ('w_typed_deadline&w_typed_target=""', '"Enter a deadline, a target or both."'),
        (
            unless_blank("deadline", dated),
            '"Deadline is not a date. Enter one, like 2027-06-30, or clear it."',
        ),
        (
            unless_blank("deadline", "INT({0})<INT(w_typed_census)"),
            '"The deadline is before the census. Enter a later deadline."',
        ),
        (unless_blank("target", counted), f'"Target {whole}"'),
        (
            phrases.not_between("w_typed_level", 0, 1),
            '"Level must lie between 0% and 100%. Try 90%."',
        ),
        (
            unless_blank("more_centres", not_whole("{0}", 0, _MOST_MORE)),
            f'"Unlisted centres must be a whole number from 0 to {_MOST_MORE:,}, or blank."',
        ),
        (unless_blank("total_so_far", counted), f'"Total so far {whole}"'),
        (
            '(w_typed_checkpoint_date="")<>(w_typed_checkpoint_target="")',
            '"The checkpoint needs both a date and a target. Give both, or clear both."',
        ),
        (unless_blank("checkpoint_date", dated), '"The checkpoint date is not a date. Retype it."'),
        (unless_blank("checkpoint_target", counted), f'"The checkpoint target {whole}"'),
        (
            unless_blank("follow_up", not_whole("{0}", 1, _MOST_DAYS)),
            '"Follow-up must be a whole number of days, or blank."',
        ),
        (
            unless_blank("dropout", "IF(ISNUMBER({0}),OR({0}<0,{0}>=1),TRUE)"),
            '"Dropout must be at least 0% and under 100%, or blank."',
        ),
        (unless_blank("evaluable_target", counted), f'"Evaluable patients wanted {whole}"'),
        (
            unless_blank("extra_from", dated),
            '"On What if, the first opening is not a date. Retype it, or clear it."',
        ),
        (
            unless_blank("extra_pace", phrases.not_between("{0}", 0, 10_000)),
            '"On What if, the centres a month must be a number above 0, or blank."',
        ),
    )
