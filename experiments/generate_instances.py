"""Writes the random instances that the shipped specs train, verify and race on.

Usage: python generate_instances.py. The seeds are fixed, so the files never change.
"""

import itertools
import json
import math
import random
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from generate_sequencing import sequencing_instances

HOME = Path(__file__).parent / "instances"


def write(name: str, lines: Iterable[str]) -> None:
    (HOME / name).parent.mkdir(parents=True, exist_ok=True)
    (HOME / name).write_text("\n".join([*lines, ""]))


def points(rng: random.Random, count: int, side: int = 10_000) -> list[tuple[int, int]]:
    return [(rng.randrange(side), rng.randrange(side)) for _ in range(count)]


def header(name: str, kind: str, sites: Sequence[tuple[int, int]], *more: str) -> list[str]:
    keys = [f"NAME : {Path(name).stem}", f"TYPE : {kind}", f"DIMENSION : {len(sites)}", *more]
    rows = [f"{number} {x} {y}" for number, (x, y) in enumerate(sites, 1)]
    return [*keys, "EDGE_WEIGHT_TYPE : EUC_2D", "NODE_COORD_SECTION", *rows]


def table(rows: Iterable[Iterable[int]]) -> list[str]:
    return [" ".join(map(str, row)) for row in rows]


def distances(sites: Sequence[tuple[int, int]]) -> list[list[int]]:
    return [[round(math.dist(a, b)) for b in sites] for a in sites]


def tour(name: str, size: int) -> None:
    write(name, [*header(name, "TSP", points(random.Random(name), size)), "EOF"])


def routes(name: str, size: int, capacity: int) -> None:
    rng = random.Random(name)
    top = header(name, "CVRP", points(rng, size, 1000), f"CAPACITY : {capacity}")
    demands = ["1 0", *(f"{site} {rng.randint(1, 30)}" for site in range(2, size + 1))]
    write(name, [*top, "DEMAND_SECTION", *demands, "DEPOT_SECTION", "1", "-1", "EOF"])


def graph(name: str, size: int, density: float, parts: int) -> None:
    """Edges join only different parts, so `parts` colours are enough."""
    rng = random.Random(name)
    part = [number % parts for number in range(size)]
    rng.shuffle(part)
    pairs = itertools.combinations(range(size), 2)
    edges = [(a + 1, b + 1) for a, b in pairs if part[a] != part[b] and rng.random() < density]
    write(name, [f"p edge {size} {len(edges)}", *(f"e {a} {b}" for a, b in edges)])


def assignment(name: str, size: int) -> None:
    rng = random.Random(name)
    flow = [[0] * size for _ in range(size)]
    for a, b in itertools.combinations(range(size), 2):
        flow[a][b] = flow[b][a] = max(0, rng.randint(-5, 9))
    write(name, [str(size), *table(flow), *table(distances(points(rng, size, 100)))])


def league(name: str, size: int) -> None:
    write(name, table(distances(points(random.Random(name), size, 1000))))


def party(name: str, hosts: int, guests: int, periods: int, slack: int) -> None:
    """The hosts have room for all the guests, and `slack` more each."""
    rng = random.Random(name)
    crew = [rng.choice((1, 2, 2, 2, 3, 4)) for _ in range(guests)]
    spare = [math.ceil(sum(crew) / hosts) + slack + rng.randint(0, 1) for _ in range(hosts)]
    sizes = {"hosts": hosts, "guests": guests, "periods": periods}
    write(name, [json.dumps({**sizes, "spare": spare, "crew": crew})])


def dzn(name: str, **fields: object) -> None:
    write(name, [f"{field} = {value};" for field, value in fields.items()])


def matrix(rows: Iterable[Iterable[int]]) -> str:
    return "[| " + "\n  | ".join(", ".join(map(str, row)) for row in rows) + " |]"


def cities(name: str, size: int) -> None:
    dzn(name, n=size, distance=matrix(distances(points(random.Random(name), size, 1000))))


def steel_mill(name: str, orders: int, colours: int, capacities: list[int]) -> None:
    rng = random.Random(name)
    sets = {"ITEMS": orders, "BINS": orders, "COLORS": colours, "CAPACITIES": len(capacities)}
    dzn(
        name,
        nItems=orders,
        **{field: f"1..{size}" for field, size in sets.items()},
        capacities=capacities,
        size=[rng.randint(2, capacities[-1] * 2 // 3) for _ in range(orders)],
        color=[rng.randint(1, colours) for _ in range(orders)],
    )


def curricula(name: str, courses: int, periods: int, count: int, each: int) -> None:
    """A hidden timetable, with `each` courses a period in every curriculum, breaks no rule."""
    rng = random.Random(name)
    hidden = {course: course % periods for course in rng.sample(range(1, courses + 1), courses)}
    taught = [[course for course in hidden if hidden[course] == p] for p in range(periods)]
    members = [sorted(c for held in taught for c in rng.sample(held, each)) for _ in range(count)]
    in_order = [(a, b) for a in hidden for b in hidden if hidden[a] < hidden[b]]
    slots = list(itertools.product(range(1, courses + 1), range(1, periods + 1)))
    dzn(
        name,
        n_courses=courses,
        n_periods=periods,
        n_curricula=count,
        n_precedences=courses // 3,
        n_undesirables=courses // 2,
        min_courses=each - 1,
        max_courses=each + 1,
        w1=1,
        w2=2,
        course_load=[rng.randint(1, 10) for _ in hidden],
        courses_of=f"[{', '.join('{' + ', '.join(map(str, held)) + '}' for held in members)}]",
        precedes=matrix(sorted(rng.sample(in_order, courses // 3))),
        undesirable=matrix(sorted(rng.sample(slots, courses // 2))),
    )


def cars(name: str, size: int, stations: Sequence[tuple[int, int]], keenness: float) -> None:
    """The classes are read off a hidden sequence that keeps the stations nearly full."""
    rng = random.Random(name)
    fitted: list[list[int]] = [[] for _ in stations]
    for row, (most, block) in zip(fitted, stations, strict=True):
        for _ in range(size):
            row.append(int(sum(row[1 - block :]) < most and rng.random() < keenness))
    classes = sorted(Counter(zip(*fitted, strict=True)).items())
    dzn(
        name,
        n_cars=size,
        n_options=len(stations),
        n_classes=len(classes),
        option_max_per_block=[most for most, _ in stations],
        option_block_size=[block for _, block in stations],
        cars_in_class=[count for _, count in classes],
        class_option_need=matrix(needs for needs, _ in classes),
    )


def communities(name: str, size: int, groups: int, inside: float, between: float) -> None:
    """Edges are likelier inside hidden groups, with which the given links agree."""
    rng = random.Random(name)
    group = {node: node % groups for node in range(1, size + 1)}
    pairs = list(itertools.combinations(group, 2))
    together = [(a, b) for a, b in pairs if group[a] == group[b]]
    apart = [(a, b) for a, b in pairs if group[a] != group[b]]
    edges = [pair for pair in together if rng.random() < inside]
    edges += [pair for pair in apart if rng.random() < between]
    dzn(
        name,
        n=size,
        k=groups + 1,
        maxsize=size // groups + 2,
        E=matrix(sorted(edges)),
        ML=matrix(sorted(rng.sample(together, size // 7))),
        CL=matrix(sorted(rng.sample(apart, size // 3))),
    )


def minizinc_instances() -> None:
    for name, size in {"small-1": 6, "small-2": 7, "race": 60}.items():
        cities(f"tsp/{name}.dzn", size)
    steel_mill("steelmill/small-1.dzn", 6, 4, [11, 15])
    steel_mill("steelmill/small-2.dzn", 7, 5, [13, 19])
    steel_mill("steelmill/race.dzn", 50, 40, [23, 38])
    curricula("gbac/small-1.dzn", 8, 3, 2, 2)
    curricula("gbac/small-2.dzn", 9, 3, 3, 2)
    curricula("gbac/race.dzn", 72, 6, 14, 3)
    stations = [(1, 2), (2, 3), (1, 3), (2, 5), (1, 5)]
    cars("cars/small-1.dzn", 8, stations[:3], 0.8)
    cars("cars/small-2.dzn", 9, stations[:3], 0.8)
    cars("cars/race.dzn", 80, stations, 0.85)
    communities("community/small-1.dzn", 8, 2, 0.8, 0.15)
    communities("community/small-2.dzn", 9, 3, 0.9, 0.15)
    communities("community/race.dzn", 80, 8, 0.35, 0.05)


def roster(name: str, people: int, weeks: int, shifts: str) -> None:
    rng, days, staff = random.Random(name), 7 * weeks, [f"P{p}" for p in range(1, people + 1)]
    limits = "|".join(f"{shift}={days}" for shift in shifts)
    lines = ["SECTION_HORIZON", str(days), "SECTION_SHIFTS"]
    lines += [f"{shift},480,{'|'.join(shifts[:at])}" for at, shift in enumerate(shifts)]
    lines += ["SECTION_STAFF"]
    lines += [f"{p},{limits},{2400 * weeks},{1440 * weeks},5,2,2,{(weeks + 1) // 2}" for p in staff]
    lines += ["SECTION_DAYS_OFF", *(f"{p},{rng.randrange(days)}" for p in staff)]
    for kind in ("ON", "OFF"):
        lines += [f"SECTION_SHIFT_{kind}_REQUESTS"]
        lines += [
            f"{p},{day},{rng.choice(shifts)},{rng.randint(1, 3)}"
            for p in staff
            for day in rng.sample(range(days), weeks)
        ]
    need = 0.65 * people / len(shifts)
    lines += ["SECTION_COVER"]
    lines += [
        f"{day},{shift},{round(need * rng.uniform(0.7, 1.3))},100,1"
        for day in range(days)
        for shift in shifts
    ]
    write(name, lines)


def main() -> None:
    minizinc_instances()
    for name, lines in sequencing_instances():
        write(name, lines)
    for name, size in {"small": 40, "race-a": 300, "race-b": 700, "holdout": 500}.items():
        tour(f"tsp/{name}.tsp", size)
    for name, size, capacity in (
        ("small", 30, 100),
        ("race-a", 80, 100),
        ("race-b", 150, 300),
        ("holdout", 120, 150),
    ):
        routes(f"cvrp/{name}.vrp", size, capacity)
    for size in (4, 5, 6, 7):
        graph(f"colouring/tiny-{size}.col", size, 0.8, 3)
    for size in (8, 9):
        graph(f"colouring/training-{size}.col", size, 0.6, 3)
    for size, density in ((15, 0.5), (20, 0.3), (31, 0.2)):
        graph(f"colouring/sampled-{size}.col", size, density, 3)
    for name, size, density in (("race-a", 60, 0.5), ("race-b", 100, 0.2), ("holdout", 80, 0.4)):
        graph(f"colouring/{name}.col", size, density, size)
    for name, size in {"race-a": 20, "race-b": 30, "holdout": 25}.items():
        assignment(f"qap/{name}.dat", size)
    for name, size in {"league": 12, "holdout": 8}.items():
        league(f"ttp/{name}.txt", size)
    party("party/small.json", 5, 8, 3, 2)
    party("party/race-a.json", 9, 20, 5, 1)
    party("party/race-b.json", 11, 24, 6, 1)
    party("party/holdout.json", 10, 22, 6, 1)
    roster("rostering/small.txt", 3, 1, "D")
    roster("rostering/race-a.txt", 16, 4, "EL")
    roster("rostering/race-b.txt", 30, 4, "EDL")
    roster("rostering/holdout.txt", 24, 4, "EDL")
    write("golfer/holdout.json", [json.dumps({"groups": 8, "size": 4, "weeks": 7})])


if __name__ == "__main__":
    main()
