"""Curtois and Qu's rosters on one thread: the reference operators, and CP-SAT alone."""

import argparse
import statistics
from pathlib import Path

from _process import solve
from _rosters import roster_cost
from _tables import EXPERIMENTS, best_known, print_table

from pynoodle._formats.instances import read_instance

STRATEGIES = ["auto", "cp-sat", "cp-sat-portfolio"]


def gap(path, strategy, given):
    options = "--strategy", strategy, "--time-limit", given.seconds, "--seed", given.seed
    answer = solve(EXPERIMENTS / "rostering.yaml", path, *options).answer
    if not answer["feasible"]:
        return None
    if roster_cost(read_instance(path), answer["solution"]["shift"]) != answer["objective"]:
        raise SystemExit(f"{path}: the roster does not cost {answer['objective']}")
    return 100 * (answer["objective"] / best_known(given.data)[path.stem] - 1)


def row(strategy, paths, given):
    gaps = [gap(path, strategy, given) for path in paths]
    gaps.append(None if None in gaps else statistics.fmean(gaps))
    return [strategy, *("none" if each is None else f"{each:.1f}" for each in gaps)]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds best-known.csv")
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--strategies", nargs="+", default=STRATEGIES)
    arguments = parser.parse_args()
    files = sorted(
        (arguments.data / "rostering").glob("*.txt"), key=lambda path: (len(path.stem), path)
    )
    print_table(
        ["Gap (%)", *(path.stem for path in files), "Mean"],
        (row(strategy, files, arguments) for strategy in arguments.strategies),
    )
