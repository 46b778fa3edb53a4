"""`python -m benchmarks.groups [PART ...]`: the figures of docs/countries.md."""

import argparse
import itertools
import warnings
from pathlib import Path

import numpy as np

import recruitxl as rx
from benchmarks.groups import real, simulate, study
from recruitxl.model.fitting import METHODS

STEADY = ("adjusted", "bayes")


def specification():
    print("The largest gap in points to 40,000 simulated futures, over five sets of caps")
    for groups, opened, planned in ((1, 30, 10), (2, 6, 3), (3, 9, 20), (8, 40, 15), (20, 120, 20)):
        made, _ = simulate.trial(groups, groups, opened=opened, planned=planned, lopsided=True)
        caps = study.CAPS.values()
        gaps = {one: study.gaps_to_specification(made, one, caps, 40_000).max() for one in METHODS}
        gaps["drift, 30 days"] = study.gaps_to_specification(made, "drift", caps, 40_000, 30).max()
        print(
            groups, "groups:", ", ".join(f"{k} {100 * v:.1f}" for k, v in gaps.items()), flush=True
        )


def full():
    print("All groups but one are full: the largest gap in patients to their sum, in 25 trials")
    for method in METHODS:
        print(method, max(study.all_but_one_full(seed, method) for seed in range(25)))


def coverage():
    print("method, groups, lopsided: % held for the total, a group, the time")
    for case in itertools.product(STEADY, (3, 8, 20), (False, True)):
        print(*case, (100 * study.coverage(*case, 400)).round(1), flush=True)
    for tau in (0.0, 1.0):
        print("bayes 8 True, tau", tau, (100 * study.coverage("bayes", 8, True, 400, tau)).round(1))
    for method in ("plugin", "drift"):
        print(method, "8 True", (100 * study.coverage(method, 8, True, 200)).round(1), flush=True)


def caps():
    print("method, caps: chance less frequency in points, over trials of 8 groups")
    for method, pair in (("adjusted", (15, 9)), ("adjusted", (4, 3)), ("bayes", (8, 5))):
        print(method, pair, (100 * study.caps_over_trials(method, 8, pair, 2500)).round(1))


def screening():
    print("open, planned, beta of the pass rates: % held")
    for case in ((30, 10, (6, 4)), (30, 10, (60, 40)), (10, 30, (6, 4)), (30, 10, (2, 5))):
        print(*case, round(100 * study.screening(500, *case), 1), flush=True)


def order():
    gaps = np.array([study.out_of_order(seed) for seed in range(400)])
    for name, some in (("raised by a cap", gaps[:, :2]), ("lowered by centres", gaps[:, 2])):
        print(f"quantiles {name}, of {some.size}:", sorted(some[some > 0].tolist()))


def mix():
    pairs = [study.mix_both_ways(seed) for seed in range(50)]
    same = sum(ours.extra == listed for ours, listed in pairs)
    print(same, "of 50 equal;", sum(listed is None for _, listed in pairs), "have no mix")


def main():
    parts = {
        one.__name__: one for one in (specification, full, coverage, caps, screening, order, mix)
    }
    parts["real"] = lambda: real.main(args.countries)
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--countries", type=Path, help="a CSV file of the IST's centres' countries")
    args = parser.parse_args()
    if unknown := set(args.parts) - set(parts):
        parser.error(f"no part is called {', '.join(unknown)}")
    warnings.simplefilter("ignore", rx.RecruitWarning)
    for name in args.parts or parts:
        parts[name]()


if __name__ == "__main__":
    main()
