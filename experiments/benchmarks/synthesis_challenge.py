"""Synthesis on MiniZinc Challenge families, judged on an instance that it never saw.

A family is eligible if the default solves its benchmark row, but not to the best known. Synthesis
gets three other rows of the family: those whose files are nearest in size. Both sides then solve
the benchmark row for the same time and seeds, on one thread, with the model already loaded.
"""

import argparse
import csv
import math
import random
import statistics
import time
import warnings
from pathlib import Path

from _results import Results, apart
from _tables import print_table
from scipy.stats import mannwhitneyu

import pynoodle

FAMILIES, DRAW, TRAINING_FILES, LEVEL = 20, 2026, 3, 0.05


def family_of(row):
    return str(Path(row["model"]).parent)


def objectives(row, operators, seeds, given):
    """Signed so that less is better, and None where there is no solution."""
    warnings.simplefilter("ignore")
    problem = pynoodle.load(given.models / row["model"])
    instance = problem.instance([given.models / row["data"]])
    answers = (problem.solve(instance, operators, time_limit=given.seconds, seed=s) for s in seeds)
    return [sign(row) * each.objective if each.feasible else None for each in answers]


def sign(row):
    return -1 if row["sense"] == "max" else 1


def first_try(row, given):
    try:
        return objectives(row, None, [0], given)
    except pynoodle.InputError:  # the compiler may crash
        return None


def is_eligible(row, results, given):
    key = row["model"], "eligible", given.seconds
    (found,) = results.get(key, apart, 100, first_try, row, given) or [None]
    return found is not None and found > sign(row) * int(row["best_known"])


def synthesised(row, rows, given):
    def size(each):
        return math.log((given.models / each["data"]).stat().st_size)

    warnings.simplefilter("ignore")
    others = [each for each in rows if each["model"] == row["model"] and each is not row]
    others.sort(key=lambda each: abs(size(each) - size(row)))
    files = [given.models / each["data"] for each in others[:TRAINING_FILES]]
    began, problem = time.monotonic(), pynoodle.load(given.models / row["model"], *files)
    result = problem.synthesise(out=given.out / family_of(row), jobs=2, seed=given.seed)
    return {
        "outcome": result.outcome,
        "invented": sum(each.is_invented for each in result.portfolio),
        "seconds": round(time.monotonic() - began),
    }


def judged(row, rows, results, given):
    name, seeds = row["model"], range(1, given.runs + 1)
    key = name, given.seconds, given.runs
    if given.stage != "synthesis":
        theirs = ours = results.get((*key, "default"), objectives, row, None, seeds, given)
    if given.stage == "default":
        return [family_of(row), "", "", "", row["best_known"], mean_text(theirs, row)]
    found = results.get((name, "synthesis", given.seed), apart, 3000, synthesised, row, rows, given)
    found = found or {"outcome": "did not end", "invented": 0, "seconds": ""}
    if given.stage == "synthesis":
        return [family_of(row), *found.values()]
    if found["outcome"] == "better":
        operators = given.out / family_of(row) / "operators.pl"
        ours = results.get((*key, given.seed), objectives, row, operators, seeds, given)
    cells = [mean_text(each, row) for each in (theirs, ours)]
    return [family_of(row), *found.values(), row["best_known"], *cells, verdict(ours, theirs)]


def mean_text(values, row):
    found = [sign(row) * value for value in values if value is not None]
    failed = f" ({len(values) - len(found)} unsolved)" if None in values else ""
    return (f"{statistics.fmean(found):,.1f}" if found else "none") + failed


def verdict(ours, theirs):
    """By the runs without a solution, and then by the mean; a one-sided rank test says "clear"."""

    def standing(values):
        return values.count(None), statistics.fmean([v for v in values if v is not None] or [0])

    if standing(ours) == standing(theirs):
        return "level"
    wins = standing(ours) < standing(theirs)
    sides = ([math.inf if value is None else value for value in each] for each in (ours, theirs))
    is_clear = mannwhitneyu(*sides, alternative="less" if wins else "greater").pvalue < LEVEL
    return "clear " * bool(is_clear) + ("win" if wins else "loss")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds challenge.csv")
    parser.add_argument("models", type=Path, help="a checkout of MiniZinc/mzn-challenge")
    parser.add_argument("out", type=Path, help="a folder for the results, which it goes on from")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--seed", type=int, default=0, help="of the synthesis")
    parser.add_argument("--stage", choices=["draw", "default", "synthesis", "all"], default="all")
    parser.add_argument("--only", nargs="+", default=[""], help="parts of the families' names")
    given = parser.parse_args()
    given.out.mkdir(exist_ok=True, parents=True)
    with (given.data / "challenge.csv").open(newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["sense"] != "sat" and row["data"]]
    results = Results(given.out / "runs.jsonl")
    pool = [row for row in rows if row["benchmark"] == "yes" and is_eligible(row, results, given)]
    drawn = sorted(random.Random(DRAW).sample(pool, min(FAMILIES, len(pool))), key=family_of)
    print(f"Drawn: {', '.join(map(family_of, drawn))}")
    print(f"Left: {', '.join(family_of(row) for row in pool if row not in drawn)}")
    wanted = [row for row in drawn if any(part in family_of(row) for part in given.only)]
    header = ["Family", "Its own verdict", "Invented", "Seconds", "Best known", "Default"]
    if given.stage != "draw":
        judgements = (judged(row, rows, results, given) for row in wanted)
        print_table([*header, "Synthesised", "Result"], judgements)


if __name__ == "__main__":
    main()
