"""What one more constraint costs: moves a second, and the gap to the plain problem's best known."""

import argparse
import json
import tempfile
from pathlib import Path

from _process import solve
from _tables import EXPERIMENTS, best_known, print_table

BEFORE = "position(route, 9) < position(route, 5) and list_of(route, 9) = list_of(route, 5)"
SQUARES = "sum(V in vehicle, load[V] * load[V]) div 1000 * 0.1"
ADDITIONS = {
    ("tsp", "tsplib/pr1002.tsp"): {
        "A forbidden arc": "constraint side: next[1] \\= 2.",
        "One before another": "variable rank[city] in city. constraint first: rank[1] = 1."
        " constraint ranked: forall(I in city, next[I] \\= 1 implies rank[next[I]] = rank[I] + 1)."
        " constraint side: rank[700] < rank[300].",
    },
    ("vrptw", "solomon/RC208.txt"): {
        "A forbidden arc": "constraint side: next(route, 62) \\= 43.",
        "One before another": f"constraint side: {BEFORE}.",
        "Two on different routes": "constraint side: list_of(route, 62) \\= list_of(route, 43).",
        "A limit on stops": "constraint side: forall(V in vehicle, size(route[V]) =< 25).",
        "Squares of loads": "derived load[V in vehicle] = sum(C in route[V], demand[C]).",
    },
}


def rows(problem, path, additions, given, folder):
    source, plain = (EXPERIMENTS / f"models/{problem}.pl").read_text(), None
    operators = json.dumps(str(EXPERIMENTS / f"operators/{problem}.pl"))
    (folder / "spec.yaml").write_text(f"model: model.pl\noperators: {operators}\n")
    for name, text in ({"None": ""} | additions).items():
        start = f"minimise {SQUARES} +" if text.startswith("derived") else "minimise"
        (folder / "model.pl").write_text(source.replace("minimise", f"{text}\n{start}"))
        solved = solve(folder / "spec.yaml", path, "--time-limit", given.seconds)
        answer, rate = solved.answer, solved.answer["moves_evaluated"] / solved.cpu_seconds
        plain = plain or rate
        gap = 100 * (answer["objective"] / best_known(given.data)[path.stem] - 1)
        shown = f"{gap:.2f}" if answer["feasible"] else "none"
        yield name, f"{rate / 1e6:.1f}", f"{rate / plain:.2f}", shown


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds best-known.csv")
    parser.add_argument("--seconds", type=float, default=10)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for (problem, file), additions in ADDITIONS.items():
            path = given.data / file
            print_table(
                [f"Added to {path.stem}", "Million moves a second", "Share", "Gap (%)"],
                rows(problem, path, additions, given, Path(folder)),
            )


if __name__ == "__main__":
    main()
