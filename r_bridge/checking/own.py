"""The figures that a user's script or saved file gives itself, beside its fit."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from r_bridge import fits
from r_bridge.checking.sides import ENDS, METHODS, Figures
from r_bridge.fits import Objects
from recruitxl import words
from recruitxl.errors import InputError, Use
from recruitxl.settings import plain_name

_PARTS = ("total", "further", "days", "wait", "chance")
# Each figure, and the object that gives it unless the user names another.
_USUAL = {"log_likelihood": "log_likelihood", "t_star": "t_star"} | {
    f"{method}_{part}": f"{method}${part}" for method in METHODS for part in _PARTS
}


def named(texts: Iterable[str]) -> dict[str, str]:
    """The object that the user names for each figure.

    >>> named(["Plug-in total=pi90", "outlook chance = res$p"])
    {'plugin_total': 'pi90', 'drift_chance': 'res$p'}
    """
    objects = {}
    for text in texts:
        figure, _, name = text.partition("=")
        key = plain_name(figure).replace("plug_in", "plugin").replace("outlook", "drift")
        if key not in _USUAL or not name.strip():
            raise InputError(
                Use("figure"),
                f" is {text!r}. Write it like ",
                Use("figure", "adjusted total=my_interval"),
                f", with a method and one of {', '.join(_PARTS)}; or log likelihood, or t star.",
            )
        objects[key] = name.strip()
    return objects


def figures(
    objects: Objects, names: Mapping[str, str], recruited: int, unit: float, source: str
) -> Figures:
    """Those that are there, as totals and days. A wait and t* are in the fit's `unit` of days."""
    present, stated = {one["name"]: one["kind"] for one in objects}, {}
    for key, name in (_USUAL | dict(names)).items():
        values, (method, _, part) = fits.numbers(objects, name), key.partition("_")
        # A script may well have a function called log_likelihood, which is no result.
        if key not in names and (name not in present or (values is None and "$" not in name)):
            continue
        single = method not in METHODS or part == "chance"
        if values is None or (len(values) == 1) != single:
            wanted = "one number" if single else "low and high, or low, median and high"
            is_there = f"`{name}` must be {wanted}" if name in present else f"there is no `{name}`"
            raise InputError(f"{source}: {is_there}. It is taken as the {key.replace('_', ' ')}.")
        scale = unit if key == "t_star" or part == "wait" else 1
        values = [value * scale + recruited * (part == "further") for value in values]
        if single:
            stated[key] = values[0]
            continue
        kind = {"further": "total", "wait": "days"}.get(part, part)
        for end, value in zip(ENDS[:: 4 - len(values)], values, strict=True):
            stated[f"{method}_{kind}_{end}"] = value
    return stated


def unnamed(objects: Objects, used: Iterable[str], recruited: int) -> str:
    """The objects that look like an interval for the total, and were not compared; or nothing."""
    used = {*used, *_USUAL.values()}
    intervals = [
        f"`{one['name']}`"
        for one in objects
        if len(values := one.get("values", ())) > 1
        and one["name"] not in used
        and values == sorted(values)
        and values[0] >= recruited
    ]
    return words.listed(intervals[:5])
