"""What recent formulas worked out, so that many formulas over one table read it and fit it once."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from recruitxl.errors import RecruitError

T = TypeVar("T")

# Enough for several trials under every method, while old versions of an edited table fall out.
SIZE = 96
kept: dict[Hashable, Any] = {}
_NEW = object()


def remembered(key: Hashable, make: Callable[[], T]) -> T:
    """What `make` gives, or the error that it raises. Under a recent key it is not called again."""
    value = kept.pop(key, _NEW)
    if value is _NEW:
        try:
            value = make()
        except RecruitError as error:
            value = error
    kept[key] = value
    if len(kept) > SIZE:
        del kept[next(iter(kept))]
    if isinstance(value, RecruitError):
        raise value.with_traceback(None)
    return value
