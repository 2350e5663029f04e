"""Time the sequence store, in processor milliseconds of native code on random points.

routing: the experiment in section 6 of the sequence variable paper, as time against k/n.
two-opt: the store against an array with positions, as the tour of one and the same 2-opt search.
"""

import argparse
import statistics
from functools import partial

import numpy as np
from _tables import print_row, print_table
from scipy.spatial import KDTree

from pynoodle._native import _core

VEHICLES = 100
# No detour in this square costs as much as the paper's 10,000 for a node left out.
ROUTING_SIDE = 3_000
TOUR_SIDE = 1_000_000


def nearest(points, count):
    found = KDTree(points).query(points, min(count + 1, len(points)))[1].tolist()
    return [[other for other in row if other != node][:count] for node, row in enumerate(found)]


def in_strips(points):
    """Order the points along a path that goes up and down strips, as a first tour."""
    strip = (points[:, 0] / TOUR_SIDE * np.sqrt(len(points) / 3)).astype(int)
    return points[np.lexsort((np.where(strip % 2, -points[:, 1], points[:, 1]), strip))]


def measure(search, ratios, runs):
    """The outcome, which every structure must agree on, and the median time for each ratio."""
    rounds = [[search(ratio) for ratio in ratios] for _ in range(runs)]
    if len({(tuple(o.nodes), o.evaluations) for outcomes in rounds for o in outcomes}) > 1:
        raise SystemExit("the searches differ, so their times cannot be compared")
    columns = zip(*rounds, strict=True)
    return rounds[0][0], [1000 * statistics.median(o.seconds for o in each) for each in columns]


def row(*numbers):
    print_row(*(f"{number:,.{int(isinstance(number, float))}f}" for number in numbers))


def routing(options):
    print_table(
        ["nodes", "routed", "neighbours", "moves", *(f"k/n {p:g}%" for p in options.percent)]
    )
    for n in options.sizes or range(1_000, 11_001, 2_000):
        points = np.random.default_rng(options.seed).uniform(0, ROUTING_SIDE, (n, 2))
        search = partial(_core.benchmark_routing, points, nearest(points, 20), VEHICLES)
        outcome, times = measure(search, [p / 100 for p in options.percent], options.runs)
        row(n, len(outcome.nodes), outcome.evaluations, outcome.moves, *times)


def two_opt(options):
    stores = ("store, k = √n / 2", "store, k = 2√n", "store, k/n 4%")
    print_table(["cities", "kicks", "evaluations", "reversals", "array", *stores])
    for n in options.sizes or (1_000, 10_000, 100_000):
        points = in_strips(np.random.default_rng(options.seed).uniform(0, TOUR_SIDE, (n, 2)))
        neighbours = nearest(points, 10)
        for kicks in (0, options.kicks):
            search = partial(_core.benchmark_two_opt, points, neighbours, kicks)
            outcome, times = measure(search, [None, 0.5 / n**0.5, 2 / n**0.5, 0.04], options.runs)
            row(n, kicks, outcome.evaluations, outcome.moves, *times)


def main():
    experiments = {"routing": routing, "two-opt": two_opt}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("experiment", choices=experiments)
    parser.add_argument("--sizes", type=int, nargs="+", help="numbers of nodes")
    parser.add_argument("--runs", type=int, default=3, help="report the median of this many")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument(
        "--percent", type=float, nargs="+", default=[0, 0.25, 1, 2, 4, 20], help="k/n, for routing"
    )
    parser.add_argument("--kicks", type=int, default=20_000, help="for two-opt")
    options = parser.parse_args()
    print(f"Milliseconds, the median of {options.runs} runs:")
    experiments[options.experiment](options)


if __name__ == "__main__":
    main()
