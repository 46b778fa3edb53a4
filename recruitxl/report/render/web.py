"""A report as one HTML file, with no script and nothing to fetch."""

from __future__ import annotations

import base64
from importlib import resources

import jinja2

from recruitxl.report import blocks, style


def render(report: blocks.Report) -> bytes:
    """The bytes of the .html file."""
    environment = jinja2.Environment(
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: blocks.printable(value) if _is_plain(value) else value,
    )
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.filters["base64"] = lambda data: base64.b64encode(data).decode()
    page = resources.files(__package__).joinpath("page.html").read_text(encoding="utf-8")
    return environment.from_string(page).render(report=report, look=blocks, ink=style.INK).encode()


def _is_plain(value: object) -> bool:
    """Whether this is text of the report's, and not markup that the template has made."""
    return isinstance(value, str) and not hasattr(value, "__html__")
