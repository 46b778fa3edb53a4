"""`recruitxl doctor`: what works on this machine, and how to mend the rest."""

from __future__ import annotations

import argparse
import json
import platform
import re
import sys
import sysconfig
import textwrap
import threading
from datetime import date
from importlib import import_module, metadata, resources
from pathlib import Path

import recruitxl as rx
from recruitxl import checks, files
from recruitxl.cli.libreoffice import add_profile
from recruitxl.excel.addin import install as addin
from recruitxl.excel.doctor import health
from recruitxl.excel.doctor.health import Finding
from recruitxl.reading import load

_PACKAGES = {
    "matplotlib": "plots",
    "openpyxl": "reading .xlsx",
    "defusedxml": "reading workbooks safely",
    "xlrd": "reading .xls",
    "xlsxwriter": "writing workbooks",
    "docx": "Word reports",
    "jinja2": "HTML reports",
    "tomlkit": "settings files",
    "xlwings": "Excel",
    "pyopenvba": "building the Excel add-in",
    "tqdm": "progress bars",
    "loky": "simulation studies",
}
_REINSTALL = "In the recruitxl folder, run `pip install --force-reinstall .`."
_REPORT = "recruitxl-self-test.txt"
_TIME_LIMIT = 600
_STATES = {"works": "works", "absent": "not set up", "broken": "BROKEN"}


def configure(parser: argparse.ArgumentParser) -> None:
    add_profile(parser)
    group = parser.add_argument_group(
        "self-test", "calculate the templates and the functions, and compare them with Python"
    )
    program = group.add_mutually_exclusive_group()
    program.add_argument("--excel", action="store_true", help="in an Excel of its own (Windows)")
    program.add_argument("--libreoffice", action="store_true", help="in a LibreOffice of its own")
    group.add_argument("--out", metavar="FILE", help=f"where to write the report ({_REPORT})")
    group.add_argument("--overwrite", action="store_true", help="replace that file if it exists")
    group.add_argument(
        "--time-limit", metavar="SECONDS", type=float, help=f"when to give up ({_TIME_LIMIT})"
    )


def run(args: argparse.Namespace) -> int:
    """The status is 1 if something is broken. What is only not set up does not count."""
    if args.excel or args.libreoffice:
        return _self_test(args)
    if args.out or args.overwrite or args.time_limit is not None:
        raise rx.InputError("That option is for the self-test. Add --excel or --libreoffice.")
    print(f"recruitxl {rx.__version__}, Python {platform.python_version()} at {sys.executable}\n")
    parts = {
        "Forecasts": _forecasts,
        "Packages": _packages,
        "Excel": health.excel,
        "LibreOffice": lambda: health.libreoffice(args.profile),
        "R": _r,
    }
    broken = False
    for name, check in parts.items():
        try:
            finding = check()
        except Exception as error:
            # This is run when something is wrong, so one failure must not hide the other checks.
            finding = Finding("broken", f"{type(error).__name__}: {error}")
        broken |= finding.state == "broken"
        print(_entry(name, finding, 13), flush=True)
    return int(broken)


def _entry(name: str, finding: Finding, width: int) -> str:
    head = f"{name:<{width}}{_STATES[finding.state]:<12}"
    room = 100 - len(head)
    lines = textwrap.wrap(finding.text, room, break_long_words=False, break_on_hyphens=False)
    return head + f"\n{' ' * len(head)}".join(lines)


def _self_test(args: argparse.Namespace) -> int:
    from recruitxl.excel.doctor import in_excel, in_libreoffice, selftest

    limit = _TIME_LIMIT if args.time_limit is None else args.time_limit
    limit = min(checks.positive(limit, "--time-limit"), threading.TIMEOUT_MAX)
    path = files.check_output(args.out or _REPORT, overwrite=args.overwrite)
    program = in_excel.Excel() if args.excel else in_libreoffice.LibreOffice(args.profile, limit)
    print("This takes a minute or two. Open no workbook until it ends.\n", flush=True)
    findings = selftest.run(program, limit)
    # The report is for passing on, and a home folder is named after its owner.
    home = re.compile(re.escape(str(Path.home())) + r"(?=[\\/])", re.IGNORECASE)
    entries = (
        _entry(name, Finding(state, home.sub("~", text)), 22)
        for name, (state, text) in findings.items()
    )
    report = "\n".join(
        [
            f"Self-test of recruitxl {rx.__version__} on {date.today()}, with simulated data only.",
            f"Python {platform.python_version()} ({sysconfig.get_platform()}), xlwings "
            f"{metadata.version('xlwings')}, {platform.system()} {platform.release()}.\n",
            *entries,
        ]
    )
    print(report)
    with files.writing(path) as scratch:
        scratch.write_text(f"{report}\n", "utf-8")
    print(f"\nThis report is in {path}.")
    return int(any(finding.state == "broken" for finding in findings.values()))


def _forecasts() -> Finding:
    folder = resources.files("recruitxl") / "data" / "reference"
    cases = json.loads((folder / "expected.json").read_text())
    for case in cases:
        with resources.as_file(folder / case["file"]) as path:
            trial = load(path, census=case["census"])
        total = rx.fit(trial).total_by(case["by"])
        low, high = total.interval()
        if [low, total.median, high] != case["adjusted"]["total"]:
            return Finding("broken", f"{case['file']} gives the wrong totals. {_REINSTALL}")
    return Finding("works", f"The {len(cases)} reference trials give the totals that R gives.")


def _packages() -> Finding:
    failed = []
    for name, purpose in _PACKAGES.items():
        try:
            # Once imported, xlwings acts on Excel when Python ends, so it is only looked for.
            addin.xlwings_folder() if name == "xlwings" else import_module(name)
        except (ImportError, rx.SetupError):
            failed.append(f"{name} (for {purpose})")
    if failed:
        return Finding("broken", f"Cannot load {', '.join(failed)}. {_REINSTALL}")
    return Finding("works", "Those for plots, reports, workbooks and add-ins are all there.")


def _r() -> Finding:
    try:
        versions = import_module("r_bridge").versions()
    except rx.SetupError as error:
        return Finding("absent", f"Only the cross-check and the R package need it. {error}")
    running = import_module("r_bridge.session").started()
    listed = ", ".join(f"{name} {text}" for name, text in versions.items())
    return Finding("works", f"{listed}. {running.note or f'It runs through {running.name}.'}")
