"""Solve TSPLIB instances with Noodle and its peers, one run at a time, and print Markdown tables.

Noodle's time limit and evaluation rate include its set-up. The peers take no seed: the yardstick
runs beside each run of Noodle, and the others once. LKH makes one run, however long that takes.
"""

import re
import subprocess
import tempfile
import time
from pathlib import Path

from _gaps import Table
from _peers import or_tools, run_peer
from _running import Instance, Run, noodle_rows, parser_for, run_noodle

INSTANCES = ["pcb442", "rat783", "pr1002", "pr2392", "fnl4461", "rl11849"]
LARGEST_MATRIX = 5_000
LARGEST_FOR_YARDSTICK = 20_000


def lkh(instance):
    import elkai

    points = dict(enumerate(map(tuple, instance.metric.points.tolist())))
    tour = elkai.Coordinates2D(points).solve_tsp(runs=1)[:-1]
    return tour[tour.index(0) :] + tour[: tour.index(0)]


def run_yardstick(program, instance, seconds):
    started = time.perf_counter()
    command = [program, instance.path, str(instance.best_known), str(seconds)]
    output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    found = re.search(r"cost (\d+) .* ([\d.]+)M evals/s", output)
    if not found:
        raise SystemExit(f"the yardstick printed no cost and rate: {output!r}")
    return Run(int(found[1]), time.perf_counter() - started, float(found[2]) * 1e6)


def compare(options, yardstick):
    paths = [options.data / "tsplib" / f"{name}.tsp" for name in options.instances]
    table = Table([Instance(options.data, path) for path in paths])
    for instance in table.instances:
        is_rounded = instance.metric.kind == "EUC_2D"
        for seed in options.seeds:
            for name, strategy in noodle_rows("built-in Lin–Kernighan").items():
                arguments = options.operators, options.seconds, seed, strategy
                table.add(name, instance, run_noodle("tsp.yaml", instance, *arguments))
            if yardstick and is_rounded and instance.size <= LARGEST_FOR_YARDSTICK:
                table.add(
                    "Yardstick", instance, run_yardstick(yardstick, instance, options.seconds)
                )
        if "ortools" in options.peers and instance.size <= LARGEST_MATRIX:
            run = run_peer(or_tools, instance, options.peer_cap, options.seconds)
            table.add("OR-Tools", instance, run)
        if "lkh" in options.peers and is_rounded:
            table.add("LKH (elkai)", instance, run_peer(lkh, instance, options.peer_cap))
    table.show()


def main():
    parser = parser_for(__doc__, INSTANCES, 10, ["ortools", "lkh"])
    parser.add_argument(
        "--yardstick",
        type=Path,
        help="a solver in C that takes FILE OPTIMUM SECONDS and prints `cost N ... RATEM evals/s`",
    )
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        yardstick = options.yardstick and Path(folder) / "yardstick"
        if yardstick:
            subprocess.run(["cc", "-O3", "-o", yardstick, options.yardstick, "-lm"], check=True)
        compare(options, yardstick)


if __name__ == "__main__":
    main()
