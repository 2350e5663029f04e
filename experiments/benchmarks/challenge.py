"""The MiniZinc Challenge's families on one thread, compiling included.

Gecode checks each solution against the original model. Each run adds a line to the results file,
and runs that it already holds are not repeated, so several copies can share the work by `--part`.
"""

import argparse
import csv
import json
from pathlib import Path

from _gecode import completion
from _process import solve
from _tables import print_table

STRATEGIES = ["auto", "native", "cp-sat", "cp-sat-portfolio"]


def confirmed(files, answer, sense):
    """Whether Gecode completes the solution to one as good."""
    found = completion(files, answer["solution"])
    if found is None or sense == "sat":
        return found is not None
    return standing(found["_objective"], sense) <= standing(answer["objective"], sense)


def standing(objective, sense):
    return {"min": objective, "max": -objective, "sat": 0}[sense]


def run(row, strategy, given):
    files = [given.models / row[key] for key in ("model", "data") if row[key]]
    options = "--strategy", strategy, "--time-limit", given.seconds, "--seed", given.seed
    result = {"model": row["model"], "strategy": strategy, "objective": None, "seconds": 0}
    try:
        solved = solve(files[0], *files[1:], *options)
    except SystemExit as error:
        return result | {"error": str(error)[-200:]}
    answer = solved.answer
    result |= {
        "seconds": round(solved.seconds, 1),
        "credit": answer["credit"],
        "optimal": answer["proven_optimal"],
    }
    if answer["feasible"] and not confirmed(files, answer, row["sense"]):
        return result | {"error": f"Gecode does not confirm {answer['objective']}"}
    return result | {"objective": answer["objective"] if answer["feasible"] else None}


def results_in(path):
    lines = path.read_text().splitlines() if path.exists() else []
    return {(each["model"], each["strategy"]): each for each in map(json.loads, lines)}


def summary(strategy, rows, results):
    def value(row, of):
        objective = results.get((row["model"], of), {}).get("objective")
        return float("inf") if objective is None else standing(objective, row["sense"])

    runs = [results[key] for row in rows if (key := (row["model"], strategy)) in results]
    return [
        strategy,
        len(runs),
        sum(each["objective"] is not None for each in runs),
        sum(value(row, strategy) <= standing(int(row["best_known"]), row["sense"]) for row in rows),
        sum(value(row, "auto") < value(row, strategy) for row in rows),
        sum(value(row, "auto") > value(row, strategy) for row in rows),
        max((each["seconds"] for each in runs), default=0),
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds challenge.csv")
    parser.add_argument("models", type=Path, help="a checkout of MiniZinc/mzn-challenge")
    parser.add_argument("results", type=Path)
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--strategies", nargs="*", default=STRATEGIES)
    parser.add_argument("--part", nargs=2, type=int, default=[1, 1], metavar=("K", "N"))
    given = parser.parse_args()
    with (given.data / "challenge.csv").open(newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["benchmark"] == "yes"]
    for strategy in given.strategies:
        for row in rows[given.part[0] - 1 :: given.part[1]]:
            if (row["model"], strategy) not in results_in(given.results):
                result = run(row, strategy, given)
                with given.results.open("a") as file:
                    file.write(json.dumps(result) + "\n")
    header = [
        "Strategy",
        "Runs",
        "A solution",
        "The best known",
        "auto wins",
        "auto loses",
        "Longest (s)",
    ]
    print_table(header, (summary(each, rows, results_in(given.results)) for each in STRATEGIES))


if __name__ == "__main__":
    main()
