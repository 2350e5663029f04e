"""The shipped routes and schedules, from their files to their solutions."""

import itertools
import json
from pathlib import Path

import numpy as np
import pytest
from support.engines import EXPERIMENTS

import pynoodle
from pynoodle._model.operator import relaxes
from pynoodle._search.reference import prolog_engine

ROUTING = ["vrptw", "prize-vrptw", "multi-depot", "mixed-fleet"]
SCHEDULING = ["jobshop", "flexible-jobshop", "flowshop", "rcpsp"]
CASES = Path(__file__).parent.parent / "cases"


def shipped(name, size="small"):
    problem = pynoodle.load(EXPERIMENTS / f"{name}.yaml")
    (file,) = (EXPERIMENTS / "instances" / name).glob(f"{size}.*")
    return problem, problem.instance(file)


@pytest.mark.parametrize("name", ROUTING + SCHEDULING)
def test_the_reference_operators_solve_and_keep_what_is_kept(name):
    problem, instance = shipped(name)
    solution = problem.solve(instance, iterations=3000, check=True)
    values = instance.values(solution.solution)
    assert solution.feasible
    assert prolog_engine(instance).evaluate(values) == instance.evaluate(values)
    small = [operator for operator in problem.operators() if not relaxes(operator.body)]
    assert all(verdict.verified for verdict in problem.verify(small or problem.operators()))


@pytest.mark.parametrize("name", SCHEDULING)
def test_schedules_reach_the_optimum_that_cp_sat_proves(name):
    problem, instance = shipped(name)
    proof = problem.solve(instance, strategy="cp-sat")
    assert proof.proven_optimal
    found = problem.solve(instance, strategy="operators-only", iterations=3000)
    assert found.objective == proof.objective


@pytest.mark.parametrize("name", ROUTING + SCHEDULING)
def test_a_search_is_repeatable(name):
    problem, instance = shipped(name, "race-a")
    one, other = (problem.solve(instance, iterations=1500, seed=3) for _ in range(2))
    assert one.feasible
    assert one.solution == other.solution


@pytest.mark.parametrize("name", ROUTING)
def test_routes_are_saved_and_read_again(name, tmp_path):
    problem, instance = shipped(name, "race-a")
    solution = problem.solve(instance, iterations=300)
    solution.save(tmp_path / "a.sol")
    assert problem.evaluate(instance, tmp_path / "a.sol").objective == solution.objective
    lines = (tmp_path / "a.sol").read_text().splitlines()
    routes = [[int(word) + 1 for word in line.split()[2:]] for line in lines[:-1]]
    differ = name in ("multi-depot", "mixed-fleet")
    assert routes == [route for route in solution.solution["route"] if route or differ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Route #1: 7\n", "customer 7 is not in the instance"),
        ("Route #1: 1\nRoute #1: 2\n", "each route needs its own number in 1..3"),
        ("".join(f"Route #{n}: {n}\n" for n in range(1, 5)), "4 routes for 3 vehicles"),
    ],
)
def test_routes_that_do_not_fit_are_refused(text, cause, tmp_path):
    problem, instance = shipped("mixed-fleet")
    (tmp_path / "a.sol").write_text(text)
    with pytest.raises(pynoodle.InputError, match=cause):
        problem.evaluate(instance, tmp_path / "a.sol")


@pytest.mark.parametrize(
    ("name", "file", "cost"),
    [
        ("vrptw", "solomon/RC208.txt", 776.1),
        ("vrptw", "vrp-variants/R1_10_1.vrp", 53026.1),
        ("prize-vrptw", "vrp-variants/R1_10_2.vrp", 26311.6),
        ("multi-depot", "vrp-variants/PR11A.vrp", 6655.548),
        ("mixed-fleet", "vrp-variants/X115-HVRP.vrp", pytest.approx(19412.56e2, abs=0.5)),
    ],
)
def test_published_routes_have_their_published_cost(shared_data, name, file, cost):
    problem, path = pynoodle.load(EXPERIMENTS / f"{name}.yaml"), shared_data / file
    found = problem.evaluate(path, path.with_suffix(".sol"))
    assert (found.feasible, found.objective) == (True, cost)


def test_times_along_a_successor_array_need_no_rewriting(tmp_path):
    problem, instance = shipped("vrptw")
    (tmp_path / "spec.yaml").write_text(json.dumps({"model": str(CASES / "time-windows.pl")}))
    written = pynoodle.load(tmp_path / "spec.yaml").solve(instance.given, iterations=3000)
    assert (written.feasible, written.objective) == (
        True,
        problem.solve(instance, iterations=3000).objective,
    )


def test_linked_variables_follow_an_operator_that_moves_only_the_circuit(tmp_path):
    (tmp_path / "model.pl").write_text(
        (EXPERIMENTS / "models/tsp.pl").read_text()
        + "variable rank[city] in city. constraint first: rank[1] = 1. constraint ranked:"
        " forall(I in city, next[I] \\= 1 implies rank[next[I]] = rank[I] + 1)."
        " constraint side: rank[5] + 2 < rank[3]."
    )
    (tmp_path / "spec.yaml").write_text("model: model.pl")
    far = np.random.default_rng(0).integers(1, 99, (8, 8))
    tours = (t for t in itertools.permutations(range(1, 8)) if t.index(4) + 2 < t.index(2))
    least = min(far[[0, *tour], [*tour, 0]].sum() for tour in tours)
    found = pynoodle.load(tmp_path / "spec.yaml").solve(
        {"n": 8, "distance": far},
        EXPERIMENTS / "operators/tsp.pl",
        strategy="operators-only",
        iterations=30_000,
    )
    assert (found.feasible, found.objective) == (True, least)


PRIZES = pynoodle.model("""
parameter n. domain site = 1..n. domain customer = 2..n.
parameter distance[site, site]. variable trip in lists(customer).
maximise sum(C in trip, 40) - sum(A-B in pairs(trip, 1, 1), distance[A, B]).
""")


def test_a_remote_group_is_visited_though_none_of_it_pays_alone():
    along = np.array([0, 1, 2, *range(100, 108)])
    solution = PRIZES.solve({"distance": abs(along - along[:, None])}, iterations=5000)
    assert solution.objective == 10 * 40 - 2 * 107


@pytest.mark.parametrize("seed", range(3))
def test_two_remote_groups_are_visited_though_neither_pays_alone(seed):
    group = np.repeat([0, 1, 2], [11, 20, 20])
    between = np.array([[0, 600, 600], [600, 0, 200], [600, 200, 0]])
    solution = PRIZES.solve({"distance": between[group][:, group]}, iterations=20_000, seed=seed)
    assert solution.objective == 50 * 40 - (600 + 200 + 600)


@pytest.mark.parametrize("seed", range(3))
def test_two_full_lorries_replace_vans_that_are_each_cheaper(seed):
    problem = pynoodle.model("""
        domain site = 1..61. domain customer = 2..61. domain vehicle = 1..7.
        parameter distance[site, site]. parameter capacity[vehicle]. parameter hire[vehicle].
        variable trip[vehicle] in lists(customer).
        constraint served: partition(trip).
        constraint fits: forall(V in vehicle, size(trip[V]) =< capacity[V]).
        minimise sum(V in vehicle, hire[V] * (size(trip[V]) > 0))
            + sum(A-B in pairs(trip, 1, 1), distance[A, B]).""")
    points = np.random.default_rng(seed).integers(0, 10, (61, 2))
    data = {
        "distance": abs(points[:, None] - points).sum(axis=2),
        "capacity": [12] * 5 + [30] * 2,
        "hire": [10_000] * 5 + [23_000] * 2,
    }
    trips = problem.solve(data, iterations=20_000, seed=seed).solution["trip"]
    assert list(map(len, trips)) == [0] * 5 + [30] * 2
