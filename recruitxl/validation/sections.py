"""The sections of a qualification, and the running of them."""

from __future__ import annotations

import hashlib
import platform
from collections.abc import Callable
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

from tqdm import tqdm

import r_bridge
import recruitxl
from recruitxl.report.validation.result import Findings, Qualification, Section
from recruitxl.validation import outlook, programs, published, reference, theorems

# A key, a title, the method in words, and the job, which is told whether to be quick.
SECTIONS: tuple[tuple[str, str, str, Callable[[bool], Findings]], ...] = (
    ("published", "The published coverage tables", published.TABLES, published.tables),
    ("single_trials", "The study against single fits", published.SINGLY, published.singly),
    ("reference", "The reference cases", reference.CASES, reference.compare),
    ("outlook", "The outlook", outlook.METHOD, outlook.qualify),
    ("r", "The cross-check with R", programs.WITH_R, programs.with_r),
    ("workbooks", "The workbooks in LibreOffice", programs.WORKBOOKS, programs.workbooks),
    ("theorem_1", "Theorem 1, the limit law", theorems.LIMIT, theorems.limit),
    ("theorem_2", "Theorem 2, the summed rates", theorems.SUMMED, theorems.summed),
)


def validate(*, quick: bool = False, progress: bool = False) -> Qualification:
    """Run every section. One that fails, even with an error, does not stop the others."""
    when, versions, sections = datetime.now(UTC).replace(microsecond=0), _versions(), []
    bar = tqdm(SECTIONS, "Validating", unit=" section", leave=False, disable=not progress or None)
    for key, title, method, job in bar:
        try:
            section = Section(key, title, method, job(quick))
        except programs.Absent as reason:
            section = Section(key, title, method, Findings([]), str(reason), ran=False)
        except Exception as error:
            note = f"It stopped with {type(error).__name__}: {error}"
            section = Section(key, title, method, Findings([]), note)
        sections.append(section)
        versions |= section.findings.versions
    return Qualification(when, quick, versions, tuple(sections))


def _versions() -> dict[str, str]:
    return {
        "recruitxl": recruitxl.__version__,
        "Source digest": _digest(),
        "System": platform.platform(),
        "Python": platform.python_version(),
        **{name: version(name) for name in ("numpy", "scipy", "matplotlib")},
    }


def _digest() -> str:
    """SHA-256 of the code and the reference data, which a version number alone does not pin."""
    digest = hashlib.sha256()
    for package in (recruitxl, r_bridge):
        folder = Path(package.__path__[0])
        for name in sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*")):
            if name.endswith((".py", ".R", ".csv", ".json")):
                # Git on Windows changes the line ends, and nothing else.
                digest.update(name.encode() + (folder / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()
