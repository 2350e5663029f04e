"""Colouring, queens, assignment and tournaments, on one thread.

`compare` sets a file of synthesised operators against the reference ones, set and swap, and
CP-SAT, at equal time. `targets` runs the shipped operators until a mark is reached or time is up.
"""

import argparse
import resource
import statistics
from collections.abc import Iterator
from pathlib import Path

from _tables import EXPERIMENTS, best_known, print_table

import pynoodle
from pynoodle._formats.instances import read_instance
from pynoodle._search.generic_moves import basic_operators

FILES = {"colouring": "dimacs/{}.col", "qap": "qaplib/{}.dat", "ttp": "ttp/{}.xml"}
HELD_OUT = {
    "colouring": ["queen8_8", "DSJC125.5"],
    "queens": ["1000", "50000"],
    "qap": ["nug30", "tai50a"],
    "ttp": ["NL6", "NL8"],
}
MARGINS = {"qap": {"nug30": 0, "tai50a": 0.02}, "ttp": {"NL6": 0, "NL8": 0.03}}
# Local search is not known to reach this graph's planted colouring in minutes.
COLOURS_ALLOWED = {"flat300_28_0": 32}


def source_of(problem: str, name: str, data: Path) -> Path | int:
    return int(name) if problem == "queens" else data / FILES[problem].format(name)


def cell(problem: str, runs: list[tuple[int, float] | None]) -> str:
    found = [run for run in runs if run]
    if not found:
        return "none"
    objective, seconds = (statistics.fmean(column) for column in zip(*found, strict=True))
    text = f"{seconds:.2f} s" if problem == "queens" else f"{objective:,.1f}".removesuffix(".0")
    return text if len(found) == len(runs) else f"{text} ({len(found)} of {len(runs)})"


def compare(given: argparse.Namespace) -> Iterator[list[object]]:
    import _cp_sat

    name = given.problem
    problem = pynoodle.load(EXPERIMENTS / f"{name}.yaml")
    teams = (
        problem.operators(given.operators),
        problem.operators(),
        basic_operators(problem._definition.model),
    )
    # By default a min-max objective is lowered by repair, in which the operators have no part.
    strategy = "annealing" if name == "colouring" else "auto"
    for instance in HELD_OUT[name]:
        source, cells = source_of(name, instance, given.data), []
        for team in teams:
            solutions = (
                problem.solve(source, team, time_limit=given.seconds, seed=seed, strategy=strategy)
                for seed in given.seeds
            )
            cells.append(
                cell(name, [(s.objective, s.seconds) if s.feasible else None for s in solutions])
            )
        data = {"n": source} if isinstance(source, int) else read_instance(source)
        peer = cell(name, [_cp_sat.solve(name, data, given.seconds)])
        yield [instance, *cells, peer, best_known(given.data).get(instance, "")]


def targets(given: argparse.Namespace) -> Iterator[list[object]]:
    name, known = given.problem, best_known(given.data)
    problem = pynoodle.load(EXPERIMENTS / f"{name}.yaml")
    marks: dict[str, int | None] = {"100000": None}
    if name == "colouring":
        graphs = sorted(path.stem for path in (given.data / "dimacs").glob("*.col"))
        marks = {graph: COLOURS_ALLOWED.get(graph, known[graph] + 1) for graph in graphs}
    elif name in MARGINS:
        marks = {i: int(known[i] * (1 + margin)) for i, margin in MARGINS[name].items()}
    for instance, mark in marks.items():
        source = source_of(name, instance, given.data)
        runs = [
            problem.solve(source, time_limit=given.seconds, target=mark, seed=s)
            for s in given.seeds
        ]
        reached = sum(run.feasible and run.objective <= (mark or 0) for run in runs)
        worst = max(run.objective for run in runs)
        megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1000
        longest = f"{max(run.seconds for run in runs):.1f}"
        yield [
            instance,
            known.get(instance, ""),
            mark or "",
            f"{reached} of {len(runs)}",
            worst,
            longest,
            megabytes,
        ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds best-known.csv")
    parser.add_argument("problem", choices=HELD_OUT)
    modes = parser.add_subparsers(required=True)
    comparing, aiming = modes.add_parser("compare"), modes.add_parser("targets")
    for mode in (comparing, aiming):
        mode.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3])
    comparing.add_argument("operators", type=Path, help="the operators.pl of a synthesis")
    comparing.add_argument("--seconds", type=float, default=5)
    header = ["Instance", "Synthesised", "Reference", "Set and swap", "CP-SAT", "Best known"]
    comparing.set_defaults(rows=compare, header=header)
    aiming.add_argument("--seconds", type=float, default=60)
    header = ["Instance", "Best known", "Mark", "Reached", "Worst", "Longest (s)", "Peak MB so far"]
    aiming.set_defaults(rows=targets, header=header)
    arguments = parser.parse_args()
    print_table(arguments.header, arguments.rows(arguments))
