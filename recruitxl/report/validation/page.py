"""A qualification as one HTML file, with no script and nothing to fetch."""

from __future__ import annotations

import base64
import io
from collections.abc import Callable, Iterable, Iterator
from html import escape
from typing import TYPE_CHECKING

from recruitxl import words
from recruitxl.report import style
from recruitxl.report.validation.result import Check, Qualification, Section
from recruitxl.report.validation.text import figure, ours

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_STYLE = f"""
body {{ font: 15px/1.45 system-ui, sans-serif; color: {style.INK}; background: #FFF;
  max-width: 68rem; margin: 2rem auto; padding: 0 1rem; }}
p {{ max-width: 48rem; }}
h2 {{ margin-top: 2.5rem; border-bottom: 2px solid #E4E4E4; }}
table {{ border-collapse: collapse; margin: 1rem 0 1.5rem; font-variant-numeric: tabular-nums; }}
table, figure {{ break-inside: avoid; }}
caption {{ text-align: left; font-weight: bold; padding: 0.3rem 0; }}
th, td {{ padding: 0.2em 0.7em; border-bottom: 1px solid #E4E4E4; text-align: left; }}
thead th {{ vertical-align: bottom; border-color: {style.GREY}; }}
tbody th {{ font-weight: normal; }}
.figures {{ min-width: 48rem; font-size: 13px; }}
.figures tbody {{ white-space: nowrap; }}
.figures .failed {{ white-space: normal; }}
@media print {{ .figures {{ min-width: 0; font-size: 8px; }} }}
.figures td, .figures thead th + th {{ text-align: right; }}
small {{ display: block; color: #666; font-weight: normal; }}
figure {{ margin: 1rem 0; }}
img {{ width: 100%; }}
.passed {{ color: #00694D; font-weight: bold; }}
.failed {{ color: #A33C00; background: #FDEBDD; font-weight: bold; }}
.not-run {{ color: #666; font-weight: bold; }}
.conclusion {{ font-size: 1.2rem; }}
"""


def html(outcome: Qualification) -> str:
    """The whole report."""
    when = f"{words.day(outcome.when.date())}, {outcome.when:%H:%M:%S} UTC"
    overview = (
        f'<tr><th><a href="#{one.key}">{escape(one.title)}</a></th>'
        f"{_verdict('td', one)}<td>{escape(one.summary)}</td></tr>"
        for one in outcome.sections
    )
    versions = (
        f"<tr><th>{escape(name)}</th><td>{escape(value)}</td></tr>"
        for name, value in {"Run on": when, **outcome.versions}.items()
    )
    verdict = "passed" if outcome.passed else "failed"
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>recruitxl qualification report</title>\n<style>{_STYLE}</style>",
            "</head>\n<body>\n<h1>recruitxl qualification report</h1>",
            f'<p class="conclusion {verdict}">{escape(outcome.conclusion)}</p>',
            "<table><caption>Verdicts</caption>",
            *overview,
            "</table>\n<table><caption>The installation</caption>",
            *versions,
            "</table>\n<p>All data here are simulated. In each cell below, this installation's "
            "figure stands over the one expected, and ± is one Monte Carlo standard error. The "
            "report tests whether the method is computed correctly. It cannot show that a real "
            "trial's rates are steady: <code>recruitxl check</code> and <code>recruitxl backtest"
            "</code> test that.</p>",
            *(line for one in outcome.sections for line in _section(one)),
            "</body>\n</html>\n",
        ]
    )


def _verdict(tag: str, section: Section) -> str:
    return f'<{tag} class="{section.verdict.replace(" ", "-")}">{section.verdict}</{tag}>'


def _section(section: Section) -> Iterator[str]:
    yield f'<h2 id="{section.key}">{escape(section.title)}: {_verdict("span", section)}</h2>'
    yield from (f"<p>{escape(text)}</p>" for text in (section.method, section.note) if text)
    yield from (_picture(*picture) for picture in section.findings.pictures)
    checks = section.findings.checks
    for name in _distinct(check.table for check in checks):
        yield from _table(name, [check for check in checks if check.table == name])


def _picture(caption: str, draw: Callable[[], Figure]) -> str:
    picture = io.BytesIO()
    draw().savefig(picture, format="png", dpi=110, metadata={"Software": None})
    data, text = base64.b64encode(picture.getvalue()).decode(), escape(caption)
    return (
        f'<figure><img alt="{text}" src="data:image/png;base64,{data}">'
        f"<figcaption>{text}</figcaption></figure>"
    )


def _table(name: str, checks: list[Check]) -> Iterator[str]:
    """A rule that a whole column shares goes in its heading; others go in their cells."""
    rules = {
        column: _distinct(check.rule for check in checks if check.column == column)
        for column in _distinct(check.column for check in checks)
    }
    yield f'<table class="figures"><caption>{escape(name)}</caption><thead><tr><th></th>'
    for column, (first, *others) in rules.items():
        yield f"<th>{escape(column)}<small>{'' if others else escape(first)}</small></th>"
    yield "</tr></thead><tbody>"
    for row in _distinct(check.row for check in checks):
        in_row = {check.column: check for check in checks if check.row == row}
        cells = (_cell(in_row.get(column), len(rules[column]) > 1) for column in rules)
        yield f"<tr><th>{escape(row)}</th>{''.join(cells)}</tr>"
    yield "</tbody></table>"


def _cell(check: Check | None, with_rule: bool) -> str:
    if check is None:
        return "<td></td>"
    expected = figure(check.expected) + (f" ({check.rule})" if with_rule else "")
    start = "<td>" if check.passed else '<td class="failed">FAILED '
    return f"{start}{escape(ours(check))}<small>{escape(expected)}</small></td>"


def _distinct(names: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(names))
