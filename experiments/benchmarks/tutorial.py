"""The tutorial's roster: synthesised operators, the default moves and CP-SAT, on one thread.

The wishes are drawn afresh for each run, so synthesis has seen none of them.
"""

import argparse
import random
import statistics
from pathlib import Path

from _tables import EXPERIMENTS, print_table

import pynoodle

FOLDER = EXPERIMENTS.parent / "docs" / "tutorial"
WISHES = (0, 0, 0, 1, 2, 3, 4, 5)


def costs(problem, given, **options):
    for seed in range(1, given.runs + 1):
        chance = random.Random(100 + seed)
        wish = [chance.choices(WISHES, k=28) for _ in range(24)]
        instance = problem.instance([FOLDER / "need.csv", {"wish": wish}])
        answer = problem.solve(instance, time_limit=given.seconds, seed=seed, **options)
        yield answer.objective if answer.feasible else None


def weights_alone(problem, path):
    """The portfolio without its inventions, so that what its weights earn shows apart."""
    instance = problem.instance([FOLDER / "need.csv", FOLDER / "wish.csv"])
    names = {
        each.name for each in problem.operators(source="default_weight(1).", instance=instance)
    }
    return [each for each in problem.operators(path, instance=instance) if each.name in names]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("operators", type=Path, help="what the tutorial's synthesis wrote")
    parser.add_argument("--seconds", type=float, default=5)
    parser.add_argument("--runs", type=int, default=5)
    given = parser.parse_args()
    problem = pynoodle.load(FOLDER / "roster.pl")
    sides = {
        "Synthesised": {"operators": given.operators},
        "Its weights alone": {"operators": weights_alone(problem, given.operators)},
        "Default moves": {},
        "CP-SAT's single worker": {"strategy": "cp-sat"},
        "CP-SAT's portfolio": {"strategy": "cp-sat-portfolio"},
    }

    def row(name):
        found = list(costs(problem, given, **sides[name]))
        mean = "" if None in found else f"{statistics.fmean(found):.0f}"
        return [name, *("none" if each is None else each for each in found), mean]

    print_table(["Cost", *map(str, range(1, given.runs + 1)), "Mean"], map(row, sides))


if __name__ == "__main__":
    main()
