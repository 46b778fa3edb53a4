"""LibreOffice as the self-test's program."""

from __future__ import annotations

import shutil
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path

from recruitxl.excel.doctor import health
from recruitxl.excel.doctor.health import Finding
from recruitxl.excel.workbooks import calc

# The rest of a profile holds backups of the user's documents, among other things.
_SETTINGS = ("basic", "uno_packages", "extensions", "registrymodifications.xcu")


class LibreOffice(calc.Calc):
    """LibreOffice on a copy of a profile, since one that is open would answer for the original."""

    def __init__(self, profile: Path, limit: float) -> None:
        super().__init__(patience=limit)
        self._original = profile

    def __enter__(self) -> LibreOffice:
        with ExitStack() as stack:
            folder = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
            self._profile, user = folder, Path(folder, "user")
            user.mkdir()
            for part in filter(Path.exists, (self._original / "user" / n for n in _SETTINGS)):
                (shutil.copytree if part.is_dir() else shutil.copy)(part, user / part.name)
            super().__enter__()
            self._copy = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        with self._copy:
            super().__exit__()

    def version(self) -> str:
        return f"LibreOffice {health.libreoffice_version()}."

    def load_functions(self) -> Finding:
        return health.libreoffice(self._original)

    def reenter(self, book: calc.Book) -> None:
        """LibreOffice looks a function up at every calculation, so there is nothing to do."""

    def abandon(self) -> None:
        # With its helper gone the request fails, and leaving the block then ends LibreOffice.
        self._patience = 0
        with suppress(AttributeError):
            self._helper.kill()
