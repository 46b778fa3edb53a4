"""The sheet Plan. It only shows what Workings has found."""

from __future__ import annotations

from recruitxl.analysis.progress.checkpoints import COLOURS
from recruitxl.excel.workbooks.kit import front, phrases
from recruitxl.excel.workbooks.kit.front import shown
from recruitxl.excel.workbooks.kit.pages import Formula, Page
from recruitxl.excel.workbooks.kit.phrases import say
from recruitxl.excel.workbooks.kit.workings import first, only
from recruitxl.excel.workbooks.planning import inputs
from recruitxl.excel.workbooks.planning.inputs import SCENARIOS

_SUBTITLE = first(
    (
        "w_example",
        '"To begin, list your centres on the sheet Openings, and fill in the yellow cells here. '
        'This plan is on the sheet Example, and goes as soon as you enter your own."',
    ),
    (
        "w_ok",
        say(
            "A plan for {centres}, opening from {day}. It rests on your assumptions alone: once "
            "patients arrive, forecast from them. Milestones has the months and quarters.",
            centres=phrases.count("w_centres", "centre"),
            day=phrases.day("w_first_opening"),
        ),
    ),
)
_LOW, _HIGH = phrases.number("w_amber_from"), phrases.number("w_green_from")
_TOTALS = (
    say("under {low}", low=_LOW),
    say("{low} to under {high}", low=_LOW, high=_HIGH),
    say("{high} or more", high=_HIGH),
)
_EXTRA = (
    ("Needed for the chance wanted", "extra", "count", "Extra_Centres"),
    ("Chance with them (or the best)", "extra_chance", "chance", "Extra_Chance"),
)


def write(page: Page, answer: str) -> None:
    """The whole sheet."""
    front.head(page, "Recruitment plan", Formula(_SUBTITLE), answer, filled=False)
    page.section("B5:G5", "The answer")
    front.answers(page, 6, "Outlook", "w_outlook_", "Outlook_", main=True)
    _pilot(page, 10)
    page.section("B14:G14", "Extra centres")
    extra_centres(page, 15, "w_outlook_", "Outlook_")
    for row, title, fields in (
        (5, "Your question (yellow cells)", inputs.QUESTION),
        (10, "The pilot (optional)", inputs.PILOT),
        (14, "If centres are added", inputs.EXTRA),
        (18, "Your assumptions", inputs.ASSUMPTIONS),
    ):
        page.section(f"I{row}:J{row}", title)
        front.inputs(page, row + 1, inputs.at_first(fields))
    front.foot(page, front.chart(page, _scenarios(page, 18)), 48)


def extra_centres(page: Page, row: int, source: str, names: str) -> None:
    """Three rows, which show the cells of Workings that start with `source`, under `names`."""
    for step, (label, key, style, name) in enumerate(_EXTRA):
        page.row(f"B{row + step}", [label, *[None] * 5], "ruled")
        look = f"ruled right shrink bold {style}"
        page.put(f"E{row + step}", shown(source + key), look, name=names + name)
    timing = only("w_ok", say("They would open {when}.", when="w_extra_timing"))
    page.put(f"B{row + 2}:G{row + 2}", Formula(timing), "note")


def _pilot(page: Page, row: int) -> None:
    page.section(f"B{row}:G{row}", "The pilot: red, amber or green?")
    for step, (colour, totals) in enumerate(zip(COLOURS, _TOTALS, strict=True), row + 1):
        page.row(f"B{step}", [colour.title(), *[None] * 5], [f"ruled {colour}", *["ruled"] * 5])
        band = Formula(only("AND(w_ok,ISNUMBER(w_red))", totals))
        page.put(f"C{step}:D{step}", band, "ruled right")
        name = f"Checkpoint_{colour.title()}"
        page.put(f"E{step}", shown(f"w_{colour}"), "ruled right shrink chance bold", name=name)
        page.height(step, 19)


def _scenarios(page: Page, row: int) -> int:
    page.section(f"B{row}:G{row}", "What if? The outlook with changes")
    headings = ["Scenario", SCENARIOS[0], None, SCENARIOS[1], None, SCENARIOS[2]]
    page.row(f"B{row + 1}", headings, ["heading", *["heading right"] * 5])
    row += 2
    tags = dict(zip("CEG", (scenario.lower() for scenario in SCENARIOS), strict=True))
    for field, _ in inputs.CHANGES:
        page.row(f"B{row}", [field.label, *[None] * 5], "ruled")
        for column, tag in tags.items():
            field._replace(name=f"{field.name}_{tag}").put(page, f"{column}{row}", None)
        row += 1
    lines = [("Chance of the target in time", "chance", "chance bold")]
    for kind, label, style in (
        ("total", "Patients", "count"),
        ("date", "Date of the target", "date"),
    ):
        for end in ("low", "median", "high"):
            lines.append((f"{label}, {end}", f"{kind}_{end}", style + " bold" * (end == "median")))
    for label, source, style in lines:
        page.row(f"B{row}", [label, *[None] * 5], "ruled")
        for column, tag in tags.items():
            look = f"ruled right shrink {style}"
            changes = "&".join(inputs.typed(f"{one.name}_{tag}") for one, _ in inputs.CHANGES)
            result = only(f'AND(w_ok,{changes}<>"")', f"w_outlook_{source}_{tag}")
            page.put(f"{column}{row}", Formula(result), look)
        page.height(row, 19)
        row += 1
    front.mark_far(page, f"C{row - 3}:G{row - 1}")
    return row
