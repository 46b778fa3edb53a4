"""`recruitxl validate`."""

from __future__ import annotations

import argparse
from datetime import datetime

from recruitxl import files
from recruitxl.cli.common import options
from recruitxl.report import strict_json
from recruitxl.report.validation import page as validation_html
from recruitxl.report.validation import text as validation_text
from recruitxl.validation import validate


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--quick", action="store_true", help="fewer cases, at the same tolerances, in less time"
    )
    out = "the report, as .html (default: a dated name in this folder; none with --json)"
    options.add(parser, "validate", out=out)


def run(args: argparse.Namespace) -> int:
    settings = options.settings(args)
    if settings.out is None and not settings.json:
        settings = settings.changed(out=f"recruitxl-validation-{datetime.now():%Y%m%d-%H%M%S}.html")
    path = options.outputs(settings, out=(".html", ".htm")).get("out")
    outcome = validate(quick=args.quick, progress=not args.json)
    if not args.json:
        # Before the file, so that a folder that cannot be written does not hide the verdict.
        print(validation_text.text(outcome))
    if path is not None:
        with files.writing(path) as scratch:
            scratch.write_text(validation_html.html(outcome), encoding="utf-8")
    print(strict_json.dumps(outcome.as_dict()) if args.json else f"The report is {path}")
    return 0 if outcome.passed else 1
