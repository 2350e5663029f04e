"""Noodle's CPU time to read and ground each Challenge instance, against the compiler's own."""

import argparse
import csv
import os
import statistics
import warnings
from pathlib import Path

from _results import apart
from _tables import print_table

import pynoodle


def seconds(files):
    warnings.simplefilter("ignore")
    problem, before = pynoodle.load(files[0]), os.times()
    try:
        problem.instance(files[1:])
    except pynoodle.InputError:
        return None
    user, system, compiler_user, compiler_system, _ = map(float.__sub__, os.times(), before)
    return user + system, compiler_user + compiler_system


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds challenge.csv")
    parser.add_argument("models", type=Path, help="a checkout of MiniZinc/mzn-challenge")
    given = parser.parse_args()
    with (given.data / "challenge.csv").open(newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["benchmark"] == "yes"]
    times = {}
    for row in rows:
        files = [given.models / row[key] for key in ("model", "data") if row[key]]
        if found := apart(300, seconds, files):
            times[str(Path(row["model"]).parent)] = found
    ratios = {name: own / compiler for name, (own, compiler) in times.items()}
    own, compiler = map(sum, zip(*times.values(), strict=True))
    print(f"{len(times)} instances: {own:.0f} s against {compiler:.0f} s;", end=" ")
    print(f"median ratio {statistics.median(ratios.values()):.2f}")
    worst = sorted(ratios, key=ratios.get, reverse=True)[:8]
    cells = ([name, *(f"{each:.2f}" for each in (*times[name], ratios[name]))] for name in worst)
    print_table(["The highest ratios", "Noodle (s)", "Compiler (s)", "Ratio"], cells)


if __name__ == "__main__":
    main()
