"""`recruitxl simulate`."""

from __future__ import annotations

import argparse
from dataclasses import replace
from typing import Any

from recruitxl.analysis.forecast import ask
from recruitxl.analysis.simulation import Design, coverage
from recruitxl.analysis.simulation.study import ARRAY_METHODS
from recruitxl.answer.results import Results
from recruitxl.cli.common import inputs, options
from recruitxl.errors import InputError
from recruitxl.model.fitting import fit
from recruitxl.model.forecasts import LEVEL
from recruitxl.report import strict_json
from recruitxl.report.study import text as study_text
from recruitxl.settings import TABLE, Settings, kinds, of_command, reading, simulation

# The horizon that completes the published study's default trial.
_HORIZON = 200.0
_DESIGN = [one.name for one in simulation.DESIGN]
_HELPS = {
    "data": "a real trial, to simulate ones like it; without it, the options give the design",
    "centres": "the number of centres (default 150); with FILE, a list of centres",
    "census": "the days from the start to the census (default 200); with FILE, the census date",
    "alpha": "the shape of the gamma law of rates (default 2, or fitted)",
    "beta": "its rate parameter, in days (default 150, or fitted)",
    "horizon": "forecast the count in these days (default 200; with FILE, 365)",
    "by": "with FILE: forecast the count by this date",
    "target": "with FILE: forecast the time to what this total still needs",
    "method": "a method to study (default plugin and adjusted)",
}


def configure(parser: argparse.ArgumentParser) -> None:
    """Some settings mean something of their own here."""
    own = {
        name: replace(TABLE[name], topic=simulation.DESIGN[0].topic) for name in ("alpha", "beta")
    }
    own["method"] = replace(TABLE["method"], kind=kinds.repeated(TABLE["method"].kind))
    own["target"] = replace(TABLE["target"], rivals=("by", "horizon"))
    own["centres"] = replace(TABLE["centres"], kind=kinds.text("N|FILE"), role="value")
    own["census"] = replace(TABLE["census"], kind=kinds.text("DAYS|DATE"))
    options.add(parser, "simulate", rows=of_command("simulate") | own, **_HELPS)


def run(args: argparse.Namespace) -> int:
    if args.data is None:
        settings = options.settings(args)
        _study(settings, *_described(settings))
        inputs.save(args, settings)
        return 0
    args.rows = args.rows | {name: TABLE[name] for name in ("centres", "census")}
    with inputs.asked(args) as (results, _):
        _study(results.given, *_like(results))
    return 0


def _study(settings: Settings, design: Design, question: dict[str, Any]) -> None:
    study = coverage(
        design,
        **question,
        **{name: settings[name] for name in ("trials", "seed", "workers") if name in settings},
        methods=settings.method or ARRAY_METHODS,
        progress=not settings.json,
    )
    print(strict_json.dumps(study.as_dict()) if settings.json else study_text.text(study))


def _described(settings: Settings) -> tuple[Design, dict[str, Any]]:
    if settings.by is not None or settings.target is not None:
        raise InputError("--by and --target need a FILE. Without one, give --horizon or --more.")
    if settings.among(reading.OPTIONS):
        raise InputError("The options for reading a file need a FILE. Give one, or leave them out.")
    given = {name: settings[name] for name in ("alpha", "beta", *_DESIGN) if name in settings}
    for name in {"centres", "census"} & {*settings}:
        try:
            given[name] = float(settings[name])
        except ValueError:
            raise InputError(
                f"--{name} is {settings[name]!r}. Without a FILE, give a number, as --{name} 150."
            ) from None
    horizon = settings.get("horizon", _HORIZON if settings.more is None else None)
    question = {"horizon": horizon, "more": settings.more, "level": settings.get("level", LEVEL)}
    return Design(**given), question


def _like(results: Results) -> tuple[Design, dict[str, Any]]:
    settings, trial = results.given, results.trial
    settings.refuse(_DESIGN, "it does not go with a FILE. Leave one out")
    (target, by), more = results.question, settings.more
    asked = ask(fit(trial), by=by, target=target, level=settings.level)
    # A template may state a target and no deadline.
    if more is None and asked.target and (settings.target or asked.horizon is None):
        more = asked.target - trial.total
        if more <= 0:
            raise InputError(
                f"The target ({asked.target:,}) is already reached, with {trial.total:,} "
                "recruited. Give a larger one."
            )
    question = {"horizon": asked.horizon} if more is None else {"more": more}
    design = Design.like(trial, alpha=settings.alpha, beta=settings.beta)
    return design, {**question, "level": asked.level}
