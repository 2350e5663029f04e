"""Noodle's evolution, scoring included, against PonyGE2's loop with a fitness that costs nothing.

Both have the spec's grammar and settings. Noodle has one worker thread unless told otherwise.
"""

import argparse
import statistics
import time
from pathlib import Path

from _specs import changed_spec
from _tables import print_row, print_table

import pynoodle
from pynoodle._synthesis.propose.ponyge2 import PonyGE2


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path, help="of PonyGE2")
    parser.add_argument("--problem", default="tsp")
    parser.add_argument("--population", type=int, default=1000)
    parser.add_argument("--generations", type=int, default=50)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    changes = {
        "evolution": {"population": options.population, "generations": options.generations},
        "enumeration": {"size": 0},
        "selection": {"candidates": 1, "operators": 1, "effort": 1000},
    }
    pony, rows = PonyGE2(options.checkout), []
    print_table(["Seed", "PonyGE2, s", "Noodle, s", "Noodle, CPU s", "Ratio"])
    with changed_spec(options.problem, changes) as spec:
        for seed in options.seeds:
            problem = pynoodle.load(spec)
            theirs = pony.run(problem.grammar(), problem._setup.spec.evolution, seed, None)
            rows.append((theirs, *evolution_seconds(problem, seed, options.jobs)))
            show(seed, *rows[-1])
    show("mean", *map(statistics.fmean, zip(*rows, strict=True)))


def evolution_seconds(problem, seed, jobs):
    """On the wall clock, and of all threads together."""
    cpu_at = {}

    def note(progress):
        cpu_at[progress.stage] = time.process_time()

    result = problem.synthesise(seed=seed, jobs=jobs, progress=note)
    # This counts from the start of training, so it is a little too large.
    return result.seconds["evolution"], cpu_at["evolution"] - cpu_at["training"]


def show(seed, theirs, ours, cpu):
    print_row(seed, *(f"{figure:.1f}" for figure in (theirs, ours, cpu, theirs / ours)))


if __name__ == "__main__":
    main()
