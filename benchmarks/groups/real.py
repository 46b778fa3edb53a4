"""The spread between groups' paces, set from real trials, and how much rests on it."""

import csv
import itertools
from dataclasses import replace
from pathlib import Path

import numpy as np

import recruitxl as rx
from benchmarks import trials
from benchmarks.groups import simulate
from recruitxl import planning

SPREADS = (0.0, 0.25, 0.5, 0.75, 1.0)
P = np.array([0.05, 0.5, 0.95])
# Only COPCOV's codes give a country. In the others each centre stands for a group.
STUDIES = ("copcov", "rhdnase", "cgd", "iud", "oropharynx", "csp546", "csp558", "pph_a", "ulcer")


def with_spread(model, spread):
    """An outlook with groups, under another spread between their paces."""
    engine = replace(model.engine, paces=replace(model.engine.paces, spread=spread))
    return replace(model, engine=engine)


def marks(total, came):
    """The score (twice the mean pinball loss of ln(1 + x)), and whether the 90% range held."""
    error = np.log((1 + came) / (1 + np.array(total)))
    return 2 * np.mean(error * (P - (error < 0))), error[0] >= 0 >= error[2]


def replay(name, group_of, spreads=SPREADS):
    """Mean marks by spread (rows): of the groups, of the trial, and of the trial as one pool.

    The censuses are when 20, 40 and 60% were in. Each looks a third and all of the way to 90%.
    """
    whole = rx.read(trials.FOLDER / f"{name}.csv")
    labels = sorted(set(map(group_of, whole.names)))
    group = np.array([labels.index(group_of(centre)) for centre in whole.names])
    whole = replace(whole, group=group, groups=tuple(map(rx.Group, labels)))
    (times, totals), cases = whole.history.running_total(), []
    for share in (0.2, 0.4, 0.6):
        census, end = times[np.searchsorted(totals, np.array([share, 0.9]) * whole.total)]
        then = whole.rewound(census)
        model = rx.outlook(then, more_centres=0)
        pooled = rx.outlook(replace(then, group=None, groups=()), more_centres=0)
        for part, spread in itertools.product((1 / 3, 1), spreads):
            horizon = times[np.searchsorted(times, census + part * (end - census))] - census
            later = then.later.where(then.later.end <= horizon)
            came = np.bincount(then.group[later.centre], later.count, len(labels))
            changed = with_spread(model, spread)
            rows = zip(planning.groups(changed, by=horizon), came, strict=True)
            each = [marks(np.subtract(r[-3:], r.recruited), n) for r, n in rows if r.centres]
            trial = [
                marks(one.total_by(horizon).quantile(P) - then.total, came.sum())
                for one in (changed, pooled)
            ]
            cases.append(np.ravel([np.mean(each, axis=0), *trial]))
    return np.reshape(cases, (-1, len(spreads), 6)).mean(axis=0)


def _line(name, row):
    return f"{name:>16}  " + "  ".join(f"{score:.3f} {held:4.0%}" for score, held in row)


def main(countries: Path | None = None):
    """`countries` is a CSV file of each of the IST's centres and its country."""
    by_study = np.array(
        [replay(name, (lambda code: code[0]) if name == "copcov" else str) for name in STUDIES]
    )
    print(f"The groups' score and coverage at the spreads {SPREADS}")
    for name, table in zip((*STUDIES, "all"), (*by_study, by_study.mean(axis=0)), strict=True):
        print(_line(name, table[:, :2]))
    print(_line("the whole trial", by_study.mean(axis=0)[:, 2:4]))
    print(_line("as one pool", by_study.mean(axis=0)[:1, 4:]))
    best = (by_study.sum(axis=0) - by_study)[..., 0].argmin(axis=1)
    left_out = by_study[np.arange(len(best)), best, :2].mean(axis=0)
    print(_line("each left out", [left_out]), "with", sorted({SPREADS[one] for one in best}))
    if countries:
        country = dict(csv.reader(countries.read_text().splitlines()))
        table = replay("ist", country.__getitem__)
        print(
            _line("IST's countries", table[:, :2]), _line("the whole IST", table[:, 2:4]), sep="\n"
        )

    model = rx.outlook(simulate.capped_countries())
    target = model.total_by(365).quantile(0.7)
    print(f"The chance of {target} in 150 simulated centres, a third of their 20 countries capped")
    for spread in SPREADS:
        print(f"{spread:16.2f}  {with_spread(model, spread).chance(target, 365):.0%}")
