"""Synthesised operators against the reference ones and the default moves, on nine problems.

Synthesis gets some public instances, and all three sides then solve others for the same time and
seeds, on one thread.
"""

import argparse
import statistics
import time
import warnings
from pathlib import Path

from _results import Results
from _tables import EXPERIMENTS, best_known, print_table
from scipy.stats import wilcoxon

import pynoodle

LEVEL, NO_SOLUTION = 0.05, 10**6
# Each spec's instances to learn from, and those to be judged on.
PROBLEMS = {
    "jobshop": ("ta01 ta11 ta31", "ta21 ta41"),
    "flexible-jobshop": ("mk06 mk15 dpp07a", "mk10 dpp18a"),
    "flowshop": ("ta021 ta081", "ta051 ta111"),
    "rcpsp": ("j120_1_1 j120_27_1 j120_56_1", "j120_11_1 j120_31_1"),
    "cvrp": ("X-n101-k25 X-n502-k39", "X-n200-k36 X-n1001-k43"),
    "vrptw": ("R112 R211 C1_10_1", "RC208 R1_10_1"),
    "rostering": ("Instance5 Instance7 Instance12", "Instance10 Instance15"),
    "colouring": ("DSJC125.5 flat300_28_0 le450_15a", "DSJC250.5 DSJC500.1"),
    "ttp": ("CIRC8 NL8", "NL10 NL12"),
}


def files_of(names, given):
    found = (given.data.glob(f"*/{name}.*") for name in names.split())
    return [next(path for path in each if path.suffix != ".sol") for each in found]


def synthesised(name, given):
    began, files = time.monotonic(), files_of(PROBLEMS[name][0], given)
    result = pynoodle.load(EXPERIMENTS / f"{name}.yaml", *files).synthesise(
        out=folder_of(name, given), jobs=given.jobs, seed=given.seed, time_limit=given.time_limit
    )
    invented = sum(each.is_invented for each in result.portfolio)
    return [result.outcome, invented, round(time.monotonic() - began)]


def folder_of(name, given):
    return given.out / f"{name}-{given.time_limit or 'default'}-{given.seed}"


def gaps(name, operators, given):
    """For each instance and seed; a run with no solution counts as worse than any other."""
    problem, found = pynoodle.load(EXPERIMENTS / f"{name}.yaml"), []
    for path in files_of(PROBLEMS[name][1], given):
        instance, best = problem.instance(path), best_known(given.data)[path.stem]
        listed = operators
        if operators == "default":
            listed = problem.operators(source="default_weight(1).", instance=instance)
        for seed in range(1, given.runs + 1):
            answer = problem.solve(instance, listed, time_limit=given.seconds, seed=seed)
            gap = answer.objective / best - 1
            found.append(100 * gap if answer.feasible else NO_SOLUTION)
    return found


def verdict(ours, theirs):
    """By Wilcoxon's test on the pairs."""
    if ours == theirs or wilcoxon(ours, theirs).pvalue >= LEVEL:
        return "level"
    return "better" if statistics.fmean(ours) < statistics.fmean(theirs) else "worse"


def row(name, results, given):
    folder, key = folder_of(name, given), (name, given.seconds, given.runs)
    if given.stage != "synthesis":
        reference = results.get((*key, "reference"), gaps, name, None, given)
        ours = default = results.get((*key, "default"), gaps, name, "default", given)
    if given.stage == "baselines":
        return [name, "", "", "", *(f"{statistics.fmean(e):.2f}" for e in (default, reference))]
    found = results.get((folder.name,), synthesised, name, given)
    if given.stage == "synthesis":
        return [name, *found]
    if found[0] == "better":
        ours = results.get((*key, folder.name), gaps, name, folder / "operators.pl", given)
    means = (f"{statistics.fmean(each):.2f}" for each in (default, reference, ours))
    return [name, *found, *means, verdict(ours, reference)]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds best-known.csv")
    parser.add_argument("out", type=Path, help="a folder for the results, which it goes on from")
    parser.add_argument("--problems", nargs="+", choices=PROBLEMS, default=list(PROBLEMS))
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--seed", type=int, default=0, help="of the synthesis")
    parser.add_argument("--time-limit", type=int, help="of the synthesis")
    parser.add_argument("--jobs", type=int, default=2, help="of the synthesis")
    parser.add_argument("--stage", choices=["baselines", "synthesis", "all"], default="all")
    given = parser.parse_args()
    given.out.mkdir(exist_ok=True, parents=True)
    warnings.simplefilter("ignore")
    results = Results(given.out / "runs.jsonl")
    header = ["Problem", "Its own verdict", "Invented", "Seconds", "Default (%)", "Reference (%)"]
    rows = (row(name, results, given) for name in given.problems)
    print_table([*header, "Synthesised (%)", "Against the reference"], rows)


if __name__ == "__main__":
    main()
