"""`recruitxl demo`: the forecast and the report of a simulated trial that comes with recruitxl."""

from __future__ import annotations

import argparse
from pathlib import Path

from recruitxl import files
from recruitxl.answer import pages
from recruitxl.answer.results import Results
from recruitxl.answer.sections import events
from recruitxl.cli import forecast
from recruitxl.cli.common import options
from recruitxl.errors import InputError, Message, Use
from recruitxl.report import style
from recruitxl.settings import TABLE, Settings

_DATA = Path(__file__).parent.parent / "data"
_QUESTION = {"census": "2026-06-30", "target": 600, "by": "2027-06-30"}
_TRIAL = {
    "data": str(_DATA / "simulated_patients.csv"),
    "centres": str(_DATA / "simulated_centres.csv"),
    "name": "Simulated trial",
    "checkpoint": {"2026-03-31": 120, "2026-12-31": 400},
}
# The same patients, with a median of 11 months to an event, and 7% leaving a year.
_EVENTS = {"events": 350, "events_by": "2028-06-30"}
_REPORT = "recruitxl-demo.html"


def configure(parser: argparse.ArgumentParser) -> None:
    out = (
        "write the committee's report (.docx or .html) or a workbook of the results (.xlsx) "
        f"(default, if no other output is asked for: {_REPORT})"
    )
    options.add(parser, "demo", out=out)


def run(args: argparse.Namespace) -> int:
    typed = options.settings(args)
    paths = options.outputs(typed, out=pages.SUFFIXES, plot=style.PLOT_SUFFIXES)
    trial, asked, draw = _TRIAL, _QUESTION, pages.fan
    if typed.event_driven:
        trial = _TRIAL | {"data": str(_DATA / "simulated_events.csv")}
        asked, draw = _QUESTION | _EVENTS, events.plot
    results = Results(Settings.of({**trial, **asked, **typed}, TABLE))
    printed = forecast.shown(results, "forecast")
    if "plot" in paths:
        style.save(draw(results), paths["plot"])
    wrote = _write(results, paths["out"], args.command_line) if "out" in paths else ""
    print(printed)
    if typed.json:
        return 0
    if not paths:
        try:
            path = files.check_output(_REPORT, overwrite=bool(typed.overwrite))
            wrote = _write(results, path, args.command_line)
        except InputError as error:
            wrote = f"The committee's report was not written. {error}"
    question = Message.joined(" ", (Use(*pair) for pair in asked.items()))
    own = f"patients.csv --centres centres.csv {question}"
    if wrote:
        print(f"\n{wrote}")
    print(
        "\nThis trial is simulated. Add --plot demo.png for its chart, or --event-driven for a\n"
        "trial that ends at a number of events. For your own trial:\n"
        f"  recruitxl forecast {own}\n"
        f"  recruitxl report {own} --out report.docx"
    )
    return 0


def _write(results: Results, path: Path, command: str) -> str:
    pages.write(results, path, command=command)
    if path.suffix.lower() not in pages.REPORTS:
        return ""
    return f"Wrote the committee's report to {path}. Open it to see what you would circulate."
