"""The routing model's default fleet, and solutions stored for a smaller one."""

import json
import random
from pathlib import Path

import numpy as np
import pytest
from support.engines import EXPERIMENTS

import pynoodle

CASES = Path(__file__).parent.parent / "cases"
MIXED, STORED = CASES / "mixed-loads.vrp", CASES / "mixed-loads-13-vehicles"
SIZES = [[0], [100], [51], [50], [34], [26], [21], [51, 34], [51, 26, 0], [67, 34, 21, 1]]


@pytest.fixture(scope="module")
def cvrp():
    return pynoodle.load(EXPERIMENTS / "cvrp.yaml")


def data_of(demands):
    points = np.random.default_rng(0).uniform(0, 1e4, (len(demands) + 1, 2))
    distance = {"metric": "EUC_2D", "points": points}
    return {"n": len(points), "capacity": 100, "demand": [0, *demands], "distance": distance}


def test_half_loads_take_a_route_each(cvrp, tmp_path):
    solution = cvrp.solve(CASES / "half-loads.vrp", iterations=50)
    solution.save(tmp_path / "a.sol")
    assert (solution.objective, solution.feasible) == (1100, True)
    assert (tmp_path / "a.sol").read_text().count("Route") == 10


@pytest.mark.parametrize("sizes", [*SIZES, range(101), range(20, 55)], ids=str)
def test_any_demands_get_a_feasible_plan(cvrp, tmp_path, sizes):
    demands = random.Random(0).choices(sizes, k=120)
    cvrp.solve(data_of(demands), iterations=300).save(tmp_path / "a.sol")
    lines = (tmp_path / "a.sol").read_text().splitlines()[:-1]
    routes = [[int(word) for word in line.split()[2:]] for line in lines]
    assert sorted(c for route in routes for c in route) == list(range(1, 121))
    assert max(sum(demands[c - 1] for c in route) for route in routes) <= 100


@pytest.mark.parametrize(
    ("demands", "vehicles"),
    [([10] * 80, 13), ([50] * 80, 53), ([0] * 80, 3), ([51] * 80, 80), ([34] * 81, 41)],
)
def test_the_fleet_grows_only_for_demands_that_pack_badly(cvrp, demands, vehicles):
    assert cvrp.instance(data_of(demands)).size == len(demands) + vehicles


@pytest.mark.parametrize("suffix", [".json", ".sol"])
def test_solutions_for_a_smaller_fleet_open_whole(cvrp, run, suffix):
    stored = json.loads(STORED.with_suffix(".json").read_text())
    assert len(stored["solution"]["next"]) < cvrp.instance(MIXED).size
    path, spec = STORED.with_suffix(suffix), EXPERIMENTS / "cvrp.yaml"
    for given in (path, stored["solution"], {"next": np.array(stored["solution"]["next"])}):
        found = cvrp.evaluate(MIXED, given)
        assert (found.objective, found.feasible) == (stored["objective"], True)
    again = run("solve", spec, MIXED, "--start", path, "--iterations", 1, "--json").json
    assert again["initial_objective"] == stored["objective"]
    moves = EXPERIMENTS / "operators" / "cvrp.pl", "--operator", "swap"
    listed = run("neighbours", spec, *moves, "--instance", MIXED, "--from", path, "--json").lines
    assert cvrp.evaluate(MIXED, listed[0]).violations["tour"] == 0


def test_idle_vehicles_change_no_evaluation(cvrp):
    data, rng = data_of([51, 60, 40, 70]), random.Random(0)
    few, many = (cvrp.instance(data, {"vehicles": count}) for count in (2, 5))
    for _ in range(50):
        order = rng.sample(range(1, 7), 6)
        given = {"next": [order[(order.index(stop) + 1) % 6] for stop in range(1, 7)]}
        assert cvrp.evaluate(many, given) == cvrp.evaluate(few, given)


@pytest.mark.parametrize(
    ("successors", "cause"),
    [
        ([2, 3, 1], "expected a list of 35 items, found 3"),
        ([34] * 33, "expected an integer in 1..33"),
        ([1] * 40, "found 40 items; vehicles = 15, by default"),
    ],
)
def test_other_lengths_are_refused(cvrp, successors, cause):
    with pytest.raises(pynoodle.InputError, match=cause):
        cvrp.evaluate(MIXED, {"next": successors})


def test_too_many_routes_name_the_default(cvrp, tmp_path):
    (path := tmp_path / "a.sol").write_text("".join(f"Route #{c}: {c}\n" for c in range(1, 21)))
    with pytest.raises(
        pynoodle.InputError, match=r"20 routes .* = 15, by default .*--set vehicles"
    ):
        cvrp.evaluate(MIXED, path)
    with pytest.raises(pynoodle.InputError, match=r"20 routes for 19 vehicles$"):
        cvrp.evaluate(cvrp.instance(MIXED, {"vehicles": 19}), path)
    assert cvrp.evaluate(cvrp.instance(MIXED, {"vehicles": 20}), path).feasible
