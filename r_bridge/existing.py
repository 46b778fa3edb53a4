"""Take α and β from a fit saved in R."""

from __future__ import annotations

from pathlib import Path

from r_bridge import session
from r_bridge.fits import Objects, find, given, parameters
from recruitxl.errors import InputError
from recruitxl.files import PathLike
from recruitxl.trial import Trial

__all__ = ["find", "given", "input_file", "parameters", "read", "saved_parameters"]


def input_file(path: PathLike, what: str) -> str:
    """The full path of a file that R is to read. R itself would also open a web address."""
    if not Path(path).is_file():
        raise InputError(f"Cannot read the {what} {path}: there is no such file. Check the name.")
    return str(Path(path).absolute())


def read(path: PathLike) -> Objects:
    """What a saved file holds."""
    return list(session.run("saved", path=input_file(path, "saved fit")).value)


def saved_parameters(
    path: PathLike,
    trial: Trial | None = None,
    *,
    unit: str | float | None = None,
    fit_name: str | None = None,
    fit_parameters: str | None = None,
) -> tuple[float, float]:
    """α and β, in days, from an `.rds` or `.RData` file, to give to `recruitxl.fit`.

    Reading the file can run code, so read only ones that you trust. `unit` is the fit's unit of
    time: "day", "week", "month", "year" or a number of days. Without one it is days, and given the
    `trial`, a fit whose mean rate is not within a factor of 3 of the trial's own is refused.
    `fit_name` chooses among several fits, and `fit_parameters` says what an optimiser's two
    numbers are, as "log shape, log rate".
    """
    return parameters(find(read(path), Path(path).name, fit_name, fit_parameters), trial, unit)
