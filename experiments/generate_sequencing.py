"""The random instances of the routing and scheduling specs, as lines. See generate_instances.py."""

import math
import random
from collections.abc import Iterable, Iterator

ROUTING = ("vrptw", "prize-vrptw", "multi-depot", "mixed-fleet")
_HORIZON, _SERVICE = 1000, 10


def section(name: str, rows: Iterable[Iterable[int]]) -> list[str]:
    return [name, *(" ".join(map(str, [number, *row])) for number, row in enumerate(rows, 1))]


def routing(kind: str, seed: str, customers: int, side: int = 200) -> list[str]:
    """Each customer can be served on a route of its own, from any depot."""
    rng, depots = random.Random(seed), 2 if kind == "multi-depot" else 1
    vehicles = 2 + customers // 4
    sites = [(side // 2 + 30 * depot, side // 2) for depot in range(depots)]
    sites += [(rng.randrange(side), rng.randrange(side)) for _ in range(customers)]
    types = dict(zip(ROUTING, ("VRPTW", "PCVRPTW", "MDVRPTW", "HFVRP"), strict=True))
    lines = [f"TYPE : {types[kind]}", f"DIMENSION : {len(sites)}", f"VEHICLES : {vehicles}"]
    lines += ["CAPACITY : 150", f"SERVICE_TIME : {_SERVICE}"] * (kind != "mixed-fleet")
    lines += ["VEHICLES_MAX_DURATION : 600"] * (kind == "multi-depot")
    lines += ["EDGE_WEIGHT_TYPE : EUC_2D", *section("NODE_COORD_SECTION", sites)]
    demands = [[0]] * depots + [[rng.randint(1, 30)] for _ in range(customers)]
    lines += section("DEMAND_SECTION", demands)
    if kind == "mixed-fleet":
        sizes = [1 + vehicle % 3 for vehicle in range(vehicles)]
        lines += section("CAPACITY_SECTION", ([60 * size] for size in sizes))
        lines += section("VEHICLES_FIXED_COST_SECTION", ([500 * size] for size in sizes))
        lines += section("VEHICLES_UNIT_DISTANCE_COST_SECTION", ([4 + size] for size in sizes))
    else:
        windows = [(0, _HORIZON)] * depots
        for site in sites[depots:]:
            way = math.ceil(max(math.dist(site, depot) for depot in sites[:depots]))
            closes = rng.randint(way, _HORIZON - way - _SERVICE)
            windows.append((max(0, closes - rng.randint(30, 250)), closes))
        lines += section("TIME_WINDOW_SECTION", windows)
    if kind == "prize-vrptw":
        prizes = ([round(demand * rng.uniform(1, 3))] for [demand] in demands)
        lines += section("PRIZE_SECTION", prizes)
    if kind == "multi-depot":
        lines += section("VEHICLES_DEPOT_SECTION", ([1 + v % depots] for v in range(vehicles)))
    return [*lines, "DEPOT_SECTION", *map(str, range(1, depots + 1)), "-1", "EOF"]


def shop(kind: str, seed: str, jobs: int, machines: int) -> Iterator[str]:
    rng = random.Random(seed)
    yield f"{jobs} {machines}"
    for _ in range(jobs):
        order = range(machines) if kind == "flowshop" else rng.sample(range(machines), machines)
        yield " ".join(f"{machine} {rng.randint(1, 99)}" for machine in order)


def flexible_shop(seed: str, jobs: int, machines: int) -> Iterator[str]:
    rng = random.Random(seed)
    yield f"{jobs} {machines} 2"
    for _ in range(jobs):
        words = [machines]
        for _ in range(machines):
            offered = rng.sample(range(1, machines + 1), rng.randint(1, min(3, machines)))
            words += [len(offered), *(n for m in offered for n in (m, rng.randint(5, 30)))]
        yield " ".join(map(str, words))


def project(seed: str, tasks: int, resources: int) -> Iterator[str]:
    rng = random.Random(seed)
    yield f"{tasks} {resources}"
    yield " ".join(str(rng.randint(10, 12 + tasks // 4)) for _ in range(resources))
    for task in range(1, tasks + 1):
        later = range(task + 1, min(tasks, task + 3 + tasks // 3) + 1)
        successors = sorted(rng.sample(later, min(len(later), rng.randint(0, 2))))
        demands = [rng.randint(0, 10) for _ in range(resources)]
        yield " ".join(map(str, [rng.randint(1, 10), *demands, len(successors), *successors]))


def sequencing_instances() -> Iterator[tuple[str, Iterable[str]]]:
    """Each file's name, and its lines."""
    names = "small", "race-a", "race-b", "holdout"
    for kind in ROUTING:
        for name, customers in zip(names, (6, 80, 150, 120), strict=True):
            yield f"{kind}/{name}.vrp", routing(kind, f"{kind} {name}", customers)
    for kind, sizes in {
        "jobshop": ((3, 3), (15, 15), (20, 15), (20, 20)),
        "flowshop": ((6, 3), (40, 20), (80, 15), (50, 20)),
    }.items():
        for name, size in zip(names, sizes, strict=True):
            yield f"{kind}/{name}.txt", shop(kind, f"{kind} {name}", *size)
    for name, size in zip(names, ((2, 3), (15, 10), (20, 10), (18, 12)), strict=True):
        yield f"flexible-jobshop/{name}.txt", flexible_shop(f"flexible {name}", *size)
    for name, size in zip(names, ((7, 2), (60, 4), (120, 4), (90, 4)), strict=True):
        yield f"rcpsp/{name}.rcp", project(f"project {name}", *size)
