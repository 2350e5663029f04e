"""Routing with time windows and its variants, on one thread, beside PyVRP.

PyVRP also reads each of Noodle's `.sol` files, and says whether it is feasible and what it costs.
Noodle's time limit includes its set-up; PyVRP's does not.
"""

import argparse
import json
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyvrp
import vrplib
from _process import solve
from _results import Results, mean, with_mean
from _tables import EXPERIMENTS, print_table
from pyvrp.stop import MaxRuntime

import pynoodle

sys.path.append(str(EXPERIMENTS))
from generate_sequencing import routing


class Case(NamedTuple):
    file: str
    spec: str = "vrptw.yaml"
    rounding: str = "dimacs"  # PyVRP's name for the collection's rule


GROUPS = {
    "solomon": (10, [Case(f"solomon/{n}.txt") for n in ("C101", "R101", "R112", "R211", "RC208")]),
    "large": (60, [Case(f"vrp-variants/{n}_10_1.vrp") for n in ("C1", "R1", "RC2")]),
    "variants": (
        60,
        [
            Case("vrp-variants/R1_10_2.vrp", "prize-vrptw.yaml"),
            Case("vrp-variants/PR11A.vrp", "multi-depot.yaml", "exact"),
            Case("vrp-variants/X115-HVRP.vrp", "mixed-fleet.yaml", "exact"),
        ],
    ),
}


def peer_data(path, rounding, folder):
    if path.suffix == ".txt":
        table = vrplib.read_instance(path, "solomon", compute_edge_weights=False)
        fields = {"DIMENSION": len(table["demand"]), "EDGE_WEIGHT_TYPE": "EUC_2D"}
        fields |= {name.upper(): table[name] for name in ("vehicles", "capacity")}
        columns = "node_coord", "demand", "time_window", "service_time"
        fields |= {f"{name.upper()}_SECTION": table[name] for name in columns}
        vrplib.write_instance(path := folder / "peer.vrp", fields | {"DEPOT_SECTION": [1, -1]})
    return pyvrp.read(path, round_func=rounding)


def cost_of(solution):
    if not solution.is_feasible() or not solution.is_complete():
        raise SystemExit("PyVRP finds a solution infeasible")
    return pyvrp.CostEvaluator([0], 0, 0).cost(solution)


def run_noodle(case, path, data, folder, seconds, seed):
    options = "--time-limit", seconds, "--seed", seed, "--out", folder / "found.sol"
    answer = solve(EXPERIMENTS / case.spec, path, *options).answer
    return cost_of(pyvrp.read_solution(folder / "found.sol", data)) if answer["feasible"] else None


def run_minizinc(case, path, data, folder, seconds, seed):
    """The plain model's circuit passes one copy of the depot for each vehicle."""
    given = pynoodle.load(EXPERIMENTS / case.spec).instance(path).plain_data()
    (folder / "data.json").write_text(json.dumps(given, default=np.ndarray.tolist))
    options = "--time-limit", seconds, "--seed", seed
    answer = solve(EXPERIMENTS / "minizinc/vrptw.mzn", folder / "data.json", *options).answer
    following, routes, stop = answer["solution"]["next"], [[]], 1
    while answer["feasible"] and (stop := following[stop - 1]) != 1:
        routes[-1].append(stop - 1) if stop <= given["n"] else routes.append([])
    vrplib.write_solution(folder / "found.sol", [route for route in routes if route])
    return cost_of(pyvrp.read_solution(folder / "found.sol", data)) if answer["feasible"] else None


def run_peer(case, path, data, folder, seconds, seed):
    best = pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False).best
    return cost_of(best) if best.is_feasible() else None


SOLVERS = {"Noodle": run_noodle, "PyVRP": run_peer, "MiniZinc": run_minizinc}


def row(solver, cases, seconds, given, folder):
    gaps = []
    for case in cases:
        path = given.data / case.file
        data = peer_data(path, case.rounding, folder)
        best = cost_of(pyvrp.read_solution(path.with_suffix(".sol"), data))
        costs = (
            given.results.get(
                (solver, path.stem, seconds, seed),
                *(SOLVERS[solver], case, path, data, folder, seconds, seed),
            )
            for seed in given.seeds
        )
        gaps.append((cost := mean(costs)) and 100 * (cost / best - 1))
    return with_mean(solver, gaps)


def ten_thousand(folder):
    (path := folder / "large.vrp").write_text("\n".join(routing("vrptw", "large", 10_000)))
    solved = solve(EXPERIMENTS / "vrptw.yaml", path, "--time-limit", 10)
    first = solved.answer["trace"][0][0] if solved.answer["feasible"] else "never"
    row = [first, f"{solved.seconds:.1f}", f"{solved.megabytes:.0f}"]
    print_table(["10,000 customers: feasible after (s)", "Ends after (s)", "Peak MB"], [row])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds solomon/ and vrp-variants/")
    parser.add_argument("--results", type=Path, help="a file of runs that need no repeating")
    parser.add_argument("--groups", nargs="*", default=[*GROUPS, "minizinc", "growth"])
    parser.add_argument("--solvers", nargs="*", default=["Noodle", "PyVRP"])
    parser.add_argument("--seeds", nargs="+", type=int, default=[1])
    given = parser.parse_args()
    given.results = Results(given.results)
    with tempfile.TemporaryDirectory() as name:
        for group in given.groups:
            if group == "growth":
                ten_thousand(Path(name))
                continue
            seconds, cases = GROUPS.get(group) or (30, GROUPS["solomon"][1][-1:])
            solvers = given.solvers if group in GROUPS else ["MiniZinc"]
            print_table(
                [f"Gap (%) in {seconds} s", *(Path(case.file).stem for case in cases), "Mean"],
                (row(solver, cases, seconds, given, Path(name)) for solver in solvers),
            )


if __name__ == "__main__":
    main()
