"""Solve CVRPLIB instances with Noodle and its peers, one run at a time, and print Markdown tables.

Noodle's time limit includes its set-up; the peers' limits do not. OR-Tools takes no seed and
runs once.
"""

from _gaps import Table
from _peers import or_tools, run_peer
from _running import Instance, noodle_rows, parser_for, run_noodle

INSTANCES = ["X-n101-k25", "X-n200-k36", "X-n502-k39", "X-n1001-k43"]


def py_vrp(instance, seconds, seed):
    import pyvrp
    from pyvrp.stop import MaxRuntime

    data = pyvrp.read(instance.path, round_func="round")
    best = pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False).best
    walk = []
    for route in best.routes() if best.is_feasible() else []:
        walk += [0, *(data.client(stop.idx).location for stop in route if stop.is_client())]
    return walk


def main():
    options = parser_for(__doc__, INSTANCES, 30, ["ortools", "pyvrp"]).parse_args()
    paths = [options.data / "cvrplib" / f"{name}.vrp" for name in options.instances]
    table = Table([Instance(options.data, path) for path in paths])
    for instance in table.instances:
        for seed in options.seeds:
            for name, strategy in noodle_rows("built-in ruin and recreate").items():
                arguments = options.operators, options.seconds, seed, strategy
                table.add(name, instance, run_noodle("cvrp.yaml", instance, *arguments))
            if "pyvrp" in options.peers:
                run = run_peer(py_vrp, instance, options.peer_cap, options.seconds, seed)
                table.add("PyVRP", instance, run)
        if "ortools" in options.peers:
            run = run_peer(or_tools, instance, options.peer_cap, options.seconds)
            table.add("OR-Tools", instance, run)
    table.show()


if __name__ == "__main__":
    main()
