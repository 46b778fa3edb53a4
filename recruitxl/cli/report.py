"""`recruitxl report`: the monthly report for a trial's committee."""

from __future__ import annotations

import argparse

from recruitxl.answer import pages, sections
from recruitxl.cli.common import inputs, options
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
        if paths:
            pages.write(results, paths["out"])
        print(printed)
    return 0
