"""`recruitxl report`: the monthly report for a trial's committee."""

from __future__ import annotations

import argparse
import sys

from recruitxl import shell
from recruitxl.analysis.progress import reported
from recruitxl.answer import pages, sections
from recruitxl.answer.results import Results
from recruitxl.cli.common import inputs, options
from recruitxl.errors import InputError, Use
from recruitxl.report import strict_json


def configure(parser: argparse.ArgumentParser) -> None:
    options.add(parser, "report", out="write the report: .docx (Word) or .html")


def run(args: argparse.Namespace) -> int:
    with inputs.asked(args, out=tuple(pages.REPORTS)) as (results, paths):
        if results.settings.json:
            printed = strict_json.dumps(sections.document(results, "report"))
        else:
            hint = "For the whole report, add --out report.docx (Word) or --out report.html."
            printed = f"{pages.digest(results)}\n\n" + (f"Wrote {paths['out']}." if paths else hint)
        if results.settings.save_record:
            _save_record(results)
        if paths:
            pages.write(results, paths["out"])
        print(printed)
    return 0


def _save_record(results: Results) -> None:
    settings = results.settings
    if settings.record is None:
        named = Use("record", "record.csv")
        raise InputError(Use("save_record"), " needs a file to keep it in. Give ", named, ".")
    if results.what_if is not None:
        raise InputError("A what-if is not for the record. Leave out ", Use("save_record"), ".")
    row = results.progress.as_reported
    reported.save(settings.record, row, overwrite=bool(settings.overwrite))
    print(f"Added this census to {shell.printable(str(settings.record))}.", file=sys.stderr)
