"""Behind `recruit_fit` and its methods."""

from __future__ import annotations

import warnings
from typing import Any

from r_bridge import fits
from r_bridge.adapter import state, trials, wording
from r_bridge.adapter.values import Answer, Table, given, several, table_or_path
from recruitxl.analysis.forecast import Forecast, ask, bands
from recruitxl.answer import pages
from recruitxl.answer.sections.headline import counted
from recruitxl.errors import InputError, RecruitWarning, Use
from recruitxl.model.curve import TimeCurve
from recruitxl.model.fitting import OUTLOOK, method_named
from recruitxl.reading import read_curve
from recruitxl.report import layout, style
from recruitxl.report.forecast import fan_chart
from recruitxl.report.forecast import text as forecast_text


def fit(
    data: Any,
    earlier: str | None,
    centres: Any,
    census: Any,
    options: Any,
    method: str | None,
    curve: Any,
    prior: str | None,
    delay: str | None,
    objects: fits.Objects | None,
    said: dict[str, Any],
    more_centres: int | None = None,
) -> Answer:
    """Fit `data`, or fit the trial of an `earlier` fit again with some settings changed."""
    parts: dict[str, Any]
    if earlier is None:
        parts = {"trial": trials.load(data, centres, census, dict(options))}
    elif centres is None and census is None and not options:
        parts = state.load(earlier)
    else:
        raise InputError("This trial has been read already. Leave out the centres and the census.")
    parts |= given(
        method=method and method_named(method),
        curve=time_curve(curve, dict(options).get("date_order")),
    )
    parts |= given(named=True if method else None, more_centres=more_centres)
    parts |= state.load(prior or "{}") | state.load(delay or "{}")
    if objects is not None:
        chosen = fits.find(objects, "`fit`", said["name"], said["parameters"])
        parts["alpha"], parts["beta"] = fits.parameters(chosen, parts["trial"], said["unit"])
    elif named := [Use(f"fit_{name}") for name in given(**said)]:
        raise InputError(named[0], " goes with an existing fit, or alpha and beta. Leave it out.")
    return described(**parts)


def time_curve(source: Any, date_order: str | None = None) -> TimeCurve | None:
    """The curve in a data frame or a file."""
    if source is None:
        return None
    return read_curve(table_or_path(source, "curve"), date_order=date_order)


def described(**parts: Any) -> Answer:
    """The list that R gives the class `recruit_fit`."""
    text = state.dump(**parts)
    results = state.results(text)
    model, outlook = results.model, results.outlook
    trial, by_group = model.trial, model.group_fit
    opening = [
        *forecast_text.answer(outlook),
        counted(results),
        forecast_text.unlisted(outlook.model),
        forecast_text.if_steady(outlook),
    ]
    value = {
        "method": model.method,
        "census": trial.census,
        "centres": len(trial),
        "recruited": trial.total,
        **{name: getattr(model, name) for name in ("alpha", "beta", "mean_rate", "t_star")},
        "standard_errors": model.standard_errors._asdict(),
        "log_likelihood": model.log_likelihood,
        "observations": int((model.steady.exposure > 0).sum()),
        "basis": "given" if "alpha" in parts else "data" if trial.counted.any() else "prior",
        "unlisted_centres": model.unlisted_centres,
        "group_fit": by_group
        and by_group._asdict()
        | {"rates": Table({"group": [one.name for one in trial.groups], "rate": by_group.rates})},
        "warnings": list(map(wording.for_r, model.warnings)),
        # Kept, so that a saved fit prints without Python.
        "opening": {
            "method": outlook.model.method,
            "text": layout.page(*(layout.paragraph(wording.for_r(one)) for one in opening)),
            "warnings": list(map(wording.for_r, outlook.model.warnings)),
        },
        "state": text,
    }
    # A prior and a delay gave their own warnings when they were made.
    said = [text for name in ("prior", "delay") if name in parts for text in parts[name].warnings]
    return Answer(value, [text for text in model.warnings if text not in said])


def _row(forecast: Forecast) -> dict[str, Any]:
    row: dict[str, Any] = {}
    if (total := forecast.total) is not None:
        row |= {"by": total.by, "horizon": forecast.horizon, **total._asdict()}
    if (time := forecast.time) is not None:
        row |= {"target": time.target}
        row |= {"low_date": time.low_date, "median_date": time.median_date}
        row |= {"high_date": time.high_date}
        row |= {"low_days": time.low, "median_days": time.median, "high_days": time.high}
    if forecast.chance is not None:
        row["chance"] = forecast.chance
    dated = forecast.model.trial.census is not None
    return {key: x for key, x in row.items() if dated or not (key == "by" or key.endswith("date"))}


def _new_warnings(forecast: Forecast) -> list[str]:
    return [text for text in forecast.warnings if text not in forecast.model.warnings]


def predict(fit: str, by: Any, target: Any, level: Any, method: str | None = None) -> Answer:
    """One row for each deadline and target, at each level.

    A single deadline or target goes with all of the other.
    """
    deadlines, targets, levels = several(by), several(target), several(level) or [None]
    sizes = {len(deadlines), len(targets)}
    if 0 in sizes or len(sizes - {1}) > 1:
        raise InputError(
            f"`by` has {len(deadlines)} values and `target` has {len(targets)}. "
            "Give the same number of each, or one of either."
        )
    if any(len(values) > 1 and None in values for values in (deadlines, targets, levels)):
        raise InputError("`by`, `target` or `level` holds an NA. Remove it.")
    size = max(sizes)
    pairs = zip(*(values * (size // len(values)) for values in (deadlines, targets)), strict=True)
    model = state.model(fit)
    if method is not None:
        model = model.under(method_named(method))
    asked = [
        ask(model, by=when, target=total, level=one) for when, total in pairs for one in levels
    ]
    said = [text for forecast in asked for text in _new_warnings(forecast)]
    rows = [_row(one) | {"level": one.level, "method": model.method} for one in asked]
    return Answer(Table.of(rows), said)


def quantile(fit: str, probs: Any, by: Any, target: Any) -> Answer:
    """Those of the total by a deadline, or of a target's date (its wait, with no census)."""
    if (by is None) == (target is None) or isinstance(by, list) or isinstance(target, list):
        raise InputError(
            "Give one ", Use("by"), " for totals, or one ", Use("target"), " for dates."
        )
    model = state.model(fit)
    if target is None:
        return Answer({"value": [model.total_by(by).quantile(p) for p in several(probs)]})
    wait = model.time_to(target)
    if model.trial.census is None:
        return Answer({"value": [wait.quantile(p) for p in several(probs)]})
    return Answer({"date": [wait.date_quantile(p) for p in several(probs)]})


def simulate(fit: str, by: Any, paths: Any, seed: Any) -> Answer:
    """The totals, one path after another, with the dates or times that each path has."""
    # R's whole numbers are mostly doubles.
    paths, seed = (int(x) if isinstance(x, float) and x.is_integer() else x for x in (paths, seed))
    with warnings.catch_warnings(record=True, action="always", category=RecruitWarning) as raised:
        drawn = state.model(fit).simulate(by, paths, seed)
    value = {"by": drawn.dates or drawn.times, "totals": drawn.totals.ravel()}
    return Answer(value, [str(one.message) for one in raised])


def summary(fit: str, by: Any, target: Any, level: float | None) -> Answer:
    """The outlook, the methods side by side, and the report of `recruitxl forecast`."""
    results = state.asked(fit, by=by, target=target, level=level)
    results.need_time_left()
    forecast = results.forecast
    rows = {method: {"method": method, **_row(one)} for method, one in forecast.beside.items()}
    return Answer(
        {
            "outlook": Table.of([rows[results.outlook.model.method]]),
            "forecasts": Table.of(list(rows.values())),
            # Scripts read this to learn which row of `forecasts` to use.
            "advice": {"method": OUTLOOK, "reason": "It is the outlook, which leads every report."},
            "text": pages.text(results, "forecast", wording.as_argument),
        }
    )


def fan(fit: str, by: Any, target: Any, level: float | None) -> Answer:
    """The numbers and words of the fan chart, with the bands of the methods that it leaves out."""
    results = state.asked(fit, by=by, target=target, level=level)
    results.need_time_left()
    forecast = results.outlook
    numbers = fan_chart.numbers(forecast)
    every = {
        method: numbers.bands.get(method) or bands(one.model, numbers.likely.time, forecast.level)
        for method, one in forecast.beside.items()
    }
    rows = [
        {"method": method, **dict(zip(band._fields, values, strict=True))}
        for method, band in (every | numbers.bands).items()
        for values in zip(*band, strict=True)
    ]
    return Answer(
        {
            "census": results.trial.census,
            "recruited": results.trial.total,
            "past": numbers.past and Table(numbers.past._asdict()),
            "later": numbers.later and Table(numbers.later._asdict()),
            "bands": Table.of(rows),
            "likely": Table(numbers.likely._asdict()),
            "drawn": list(numbers.bands),
            "horizon": forecast.horizon,
            "target": forecast.target,
            "level": forecast.level,
            "answer": forecast_text.answer(forecast),
            "colours": style.METHOD_COLOURS,
        }
    )
