"""The figures of docs/countries.md: `python -m benchmarks.groups [PART ...]`.

The tests run a small sample of each.
"""

import itertools
from dataclasses import replace

import numpy as np

import recruitxl as rx
from benchmarks.groups import simulate, specification
from recruitxl import planning

HORIZON = 365.0
# Room for this many more at each centre, and for each centre of each group.
CAPS = {
    "loose on centres": (15, None),
    "tight on centres": (3, None),
    "loose on groups": (None, 9),
    "tight on groups": (None, 4),
    "both": (8, 5),
}


def coverage(method, groups, lopsided, trials, tau=0.5, futures=4):
    """How often 90% intervals hold the trial's total, a group's total, and the target's time."""
    held = []
    for seed in range(trials):
        planned = 60 if lopsided else 15
        made, rates = simulate.trial(seed, groups, tau, planned=planned, lopsided=lopsided)
        model, rng = rx.fit(made, method), np.random.default_rng([seed, 1])
        rows, (low, high) = planning.groups(model, by=HORIZON), model.total_by(HORIZON).interval()
        first, last = model.time_to(2 * made.total).interval()
        for _ in range(futures):
            times, centres = simulate.go_on(rng, made, rates, max(HORIZON, last + 1))
            further = np.bincount(made.group[centres[times <= HORIZON]], minlength=groups)
            each = [r.low <= r.recruited + n <= r.high for r, n in zip(rows, further, strict=True)]
            wait = times[made.total - 1] if len(times) >= made.total else np.inf
            whole = low <= made.total + further.sum() <= high
            held.append([whole, np.mean(each), first <= wait <= last])
    return np.mean(held, axis=0)


def gap(total, simulated):
    """The largest gap between a forecast's cdf and that of some simulated totals."""
    points = np.unique(np.quantile(simulated, np.linspace(0.02, 0.98, 13)).astype(int))
    return np.abs(total.cdf(points) - (simulated[:, None] <= points).mean(axis=0)).max()


def gaps_to_specification(made, method, caps, futures, horizon=HORIZON):
    """That gap for a trial under each of some caps. Caps leave the draws of steady rates alone."""
    rng, gaps = np.random.default_rng(0), []
    if method != "drift":
        rates = specification.steady_rates(rx.fit(made, method), rng, futures)
    for pair in caps:
        model = rx.fit(simulate.capped(made, *pair), method)
        if method == "drift":
            totals = specification.totals(model, horizon, futures)
        else:
            expected = rates * specification.time_open(made, horizon)
            totals = specification.recruit(model.trial, expected, rng)
        gaps.append(gap(model.total_by(horizon), totals.sum(axis=1)))
    return np.array(gaps)


def all_but_one_full(seed, method):
    """By how many patients the trial's range differs from the sum of its groups', when all groups
    but one are full or a few patients short of it."""
    rng = np.random.default_rng([seed, 5])
    count = int(rng.integers(2, 6))
    made, _ = simulate.trial(seed, count, rate=0.1, opened=4 * count, planned=int(rng.integers(6)))
    caps = np.bincount(made.group, made.recruited) + rng.integers(0, 4, count)
    table = [replace(group, cap=cap) for group, cap in zip(made.groups[1:], caps[1:], strict=True)]
    model = rx.fit(replace(made, groups=(made.groups[0], *table)), method)
    summed = np.sum([row[-3:] for row in planning.groups(model, by=2 * HORIZON)], axis=0)
    return np.abs(model.total_by(2 * HORIZON).quantile([0.05, 0.5, 0.95]) - summed).max()


def caps_over_trials(method, groups, caps, trials, futures=2):
    """Chances of targets near the 20, 50 and 80% points, less how often they were then reached."""
    gaps = []
    for seed in range(trials):
        made, rates = simulate.trial(seed, groups, planned=15)
        made, rng = simulate.capped(made, *caps), np.random.default_rng([seed, 2])
        forecast = rx.fit(made, method).total_by(HORIZON)
        targets = np.array(forecast.quantiles([0.2, 0.5, 0.8]))
        chances = np.array([1 - forecast.cdf(target - 1) for target in targets])
        for _ in range(futures):
            total = made.total + len(simulate.go_on(rng, made, rates, HORIZON)[0])
            gaps.append(chances - (total >= targets))
    return np.mean(gaps, axis=0)


def screening(trials, centres=30, planned=10, passing=(6, 4), futures=4):
    """How often the 90% interval holds the number screened until the total has tripled."""
    held = []
    for seed in range(trials):
        rng = np.random.default_rng([seed, 3])
        start = np.append(-rng.uniform(10, 300, centres), rng.uniform(0, 120, planned))
        rates, shares = rng.gamma(2, 0.02, len(start)), rng.beta(*passing, len(start))
        seen = [len(simulate.arrivals(rng, *one, 0.0)) for one in zip(rates, start, strict=True)]
        past, wait = np.maximum(-start, 0), np.maximum(start, 0)
        made = rx.Trial.from_counts(rng.binomial(seen, shares), past, wait, screened=seen)
        low, _, high = planning.screening(rx.fit(made), target=3 * made.total).to_screen
        for _ in range(futures):
            queue = sorted(
                (time, rng.random() < share)
                for rate, first, share in zip(rates, wait, shares, strict=True)
                for time in simulate.arrivals(rng, rate, first, 1200.0)
            )
            passed = np.cumsum([outcome for _, outcome in queue])
            held.append(low <= np.searchsorted(passed, 2 * made.total) + 1 <= high)
    return np.mean(held)


def mix_problem(seed):
    """A small priced trial, with a method, and a target that it is unlikely to reach."""
    rng = np.random.default_rng([seed, 4])
    made, _ = simulate.trial(seed, int(rng.integers(2, 5)), opened=16)
    if seed % 3 == 0:
        made = simulate.capped(made, groups=rng.integers(6, 16))
    priced = tuple(
        replace(
            group,
            cost_per_centre=float(rng.integers(10, 40)),
            cost_per_patient=float(rng.integers(0, 4)),
            most_extra=int(rng.integers(1, 5)),
            earliest_opening=float(rng.integers(0, 150)),
        )
        for group in made.groups
    )
    made, method = replace(made, groups=priced), ("plugin", "adjusted", "bayes", "drift")[seed % 4]
    model = rx.fit(made, method)
    return model, model.total_by(HORIZON).quantile(rng.uniform(0.3, 0.55))


def enumerated(model, target, costs, goal=0.8):
    """The cheapest mix, by listing its centres as planned ones and fitting afresh; or None."""
    made, mixes = model.trial, itertools.product(*(range(len(table)) for table in costs))
    for mix in sorted(mixes, key=lambda mix: sum(c[k] for c, k in zip(costs, mix, strict=True))):
        extra = np.repeat(range(len(mix)), mix)
        opens, none = [made.groups[g].earliest_opening for g in extra], np.zeros(len(extra))
        larger = rx.Trial.from_counts(
            np.append(made.recruited, none),
            np.append(made.exposure, none),
            np.append(made.opens_in, opens),
            group=[made.groups[g].name for g in np.append(made.group, extra)],
            groups=made.groups,
        )
        if rx.fit(larger, model.method).chance(target, HORIZON) >= goal:
            return {group.name: count for group, count in zip(made.groups, mix, strict=True)}
    return None


def mix_both_ways(seed):
    """Our answer, and that of the enumeration. What a centre adds is tested apart."""
    model, target = mix_problem(seed)
    found = planning.cheapest(model, target=target, by=HORIZON)
    costs = [
        group.cost_per_centre * np.arange(len(added)) + group.cost_per_patient * added
        for group, added in zip(model.trial.groups, found._market.patients, strict=True)
    ]
    return found, enumerated(model, target, costs)


def out_of_order(seed):
    """By how much a further cap (of each kind) raises a quantile of the outlook, and added
    centres lower one, in a random trial."""
    rng = np.random.default_rng(seed)
    size, count = rng.choice([2, 5, 10, 30]), rng.integers(1, 5)
    start, seen = rng.integers(-400, 100, size), rng.poisson(rng.gamma(2, rng.choice([1, 5]), size))
    start[0], seen[0] = -abs(start[0]) - 1, seen[0] + 1
    seen, group = seen * (start < 0), rng.integers(0, count, size)

    def caps(recruited, most):
        free, room = rng.random(len(recruited)) < 0.4, rng.integers(-2, most, len(recruited))
        return np.where(free, np.inf, np.maximum(recruited + room, 0))

    limits = caps(np.bincount(group, seen, count), 8 * size)
    made = rx.Trial.from_counts(
        seen,
        np.maximum(-start, 0),
        np.maximum(start, 0),
        group=list(map(str, group)),
        groups=[rx.Group(str(g), cap) for g, cap in enumerate(limits)],
        cap=caps(seen, 40),
    )
    by, p = rng.choice([30.0, 90, 400, 3000]), (0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99)
    fewer = replace(made, groups=tuple(rx.Group(g.name) for g in made.groups))
    both, *others = (
        np.array(rx.outlook(one).total_by(by).quantiles(p))
        for one in (made, fewer, replace(made, cap=None))
    )
    add, where = int(rng.choice([1, 5, 30])), str(rng.integers(count)) if count > 1 else None
    now, more = planning.what_if(rx.outlook(made), [planning.Scenario(add=add, group=where)], by=by)
    return *(max(both - other) for other in others), max(np.subtract(now[5:8], more[5:8]))
