"""The options that state a plan's assumptions, which its later forecasts take as well."""

from __future__ import annotations

import argparse

from recruitxl import checks
from recruitxl.analysis.planning import Delay, Prior, with_delay
from recruitxl.cli.common import options
from recruitxl.errors import InputError
from recruitxl.model.curve import TimeCurve
from recruitxl.model.fitting import METHOD, OUTLOOK, Model, fit
from recruitxl.model.prior import SPREAD
from recruitxl.reading import load
from recruitxl.trial import Trial


def add(parser: argparse.ArgumentParser) -> None:
    """The options for the prior and for late openings."""
    group = parser.add_argument_group("assumed rates, which the trial's own data then update")
    group.add_argument("--rate", type=float, help="the mean patients per centre per month")
    group.add_argument(
        "--rate-range",
        metavar=("LOW", "HIGH"),
        type=float,
        nargs=2,
        help="where that mean lies, 9 times in 10 (default: about half to double)",
    )
    group.add_argument(
        "--spread",
        type=float,
        help="how much centres differ: the sd of their rates as a share of the mean, "
        f"from 0 (alike) to 1 (a lot) or more (default {SPREAD})",
    )
    group.add_argument(
        "--earlier",
        metavar="FILE",
        action="append",
        help="learn the rates from an earlier trial instead; repeat for several",
    )
    group.add_argument(
        "--earlier-centres",
        metavar="FILE",
        action="append",
        help="its list of centres: one for each --earlier, in order, with none to skip one",
    )
    group.add_argument(
        "--earlier-census",
        metavar="DATE",
        action="append",
        help="the last day that it covers: one for each --earlier, likewise",
    )
    group = parser.add_argument_group("late openings")
    group.add_argument("--delay", metavar="DAYS", type=float, help="the mean delay in opening")
    group.add_argument("--delay-sd", metavar="DAYS", type=float, help="its sd (default: the mean)")
    group.add_argument(
        "--never-open", metavar="P", type=float, help="the chance that a centre never opens"
    )
    group.add_argument(
        "--fit-delay",
        action="store_true",
        help="learn the delay from the planned and actual openings instead",
    )


def model(args: argparse.Namespace, trial: Trial, curve: TimeCurve | None = None) -> Model:
    """The trial fitted under --method and these assumptions."""
    assumed, method = prior(args), options.method(args, trial) or METHOD
    if assumed is not None and args.method is None and method != OUTLOOK:
        method = "bayes"
    fitted = fit(trial, method, prior=assumed, curve=curve, more_centres=args.more_centres)
    return with_delay(fitted, delay(args, trial))


def outlook(args: argparse.Namespace, trial: Trial, curve: TimeCurve | None = None) -> Model:
    """The model that a text would lead with."""
    fitted = model(args, trial, curve)
    return fitted if options.method(args, trial) else fitted.under(OUTLOOK)


def prior(args: argparse.Namespace) -> Prior | None:
    """The prior from --rate or --earlier, if either was given."""
    if args.earlier:
        refuse(args, ("rate", "rate_range", "spread"), "--earlier gives the rates. Leave one out")
        lists, days = (_each_earlier(args, name) for name in ("centres", "census"))
        return Prior.from_trials(list(map(_earlier_trial, args.earlier, lists, days)))
    refuse(args, ("earlier_centres", "earlier_census"), "there is no --earlier. Add it")
    if args.rate is None:
        refuse(args, ("rate_range", "spread"), "there is no --rate. Add it")
        return None
    low, high = args.rate_range or (None, None)
    spread = SPREAD if args.spread is None else args.spread
    return Prior.assume(args.rate, low=low, high=high, spread=spread)


def delay(args: argparse.Namespace, trial: Trial | None) -> Delay | None:
    """The delay from --delay, --never-open or --fit-delay, if any was given."""
    if args.fit_delay:
        refuse(args, ("delay", "delay_sd", "never_open"), "so was --fit-delay. Leave one out")
        if trial is None:
            raise InputError("--fit-delay needs a trial whose centres have opened. Give --delay.")
        return Delay.from_trial(trial)
    if args.delay is None:
        refuse(args, ("delay_sd",), "there is no --delay. Add it")
        if args.never_open is None:
            return None
    return Delay(args.delay or 0.0, sd=args.delay_sd, never=args.never_open or 0.0)


def refuse(args: argparse.Namespace, names: tuple[str, ...], reason: str) -> None:
    """Stop at the first of these options that was given, since it would have no effect."""
    for name in names:
        if getattr(args, name) is not None:
            raise InputError(f"--{name.replace('_', '-')} was given, but {reason}.")


def _each_earlier(args: argparse.Namespace, name: str) -> list[str | None]:
    values = getattr(args, f"earlier_{name}") or ["none"] * len(args.earlier)
    if len(values) != len(args.earlier):
        raise InputError(
            f"There are {len(args.earlier)} of --earlier and {len(values)} of --earlier-{name}. "
            f"Give one for each, in order, with `--earlier-{name} none` where there is none."
        )
    return [None if value == "none" else value for value in values]


def _earlier_trial(path: str, centres: str | None, census: str | None) -> Trial:
    day = None if census is None else checks.day(census, "--earlier-census")
    try:
        return load(path, centres, day)
    except InputError as error:
        message = str(error).replace("--census", "--earlier-census")
        raise InputError(
            f"Earlier trial {path}: {message.replace('--centres ', '--earlier-centres ')}"
        ) from None
