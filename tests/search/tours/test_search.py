import threading
import time
from itertools import permutations

import numpy as np
import pytest
from support.distances import distance_between
from support.tour_operators import OPERATORS, cities_of, lifted, successors_of
from support.tour_search import search_tour, solved, tour_instance

from pynoodle._formats.instances import read_instance
from pynoodle._model.data import Metric
from pynoodle._search.tours import Routes, TourProblem

USUAL = "two_opt_and_one_city"
KINDS = ("symmetric", "asymmetric", "routes", "asymmetric routes")


class Case:
    """A random problem, with an evaluation of its own."""

    def __init__(self, kind, size, seed=0):
        rng = np.random.default_rng(seed)
        self.symmetric = "asymmetric" not in kind
        self.distance = (
            Metric("EUC_2D", rng.random((size, 2)) * 1000)
            if self.symmetric
            else rng.integers(0, 100, (size, size))
        )
        self.sites, self.routes = np.arange(size), None
        if "routes" in kind:
            depots = [0, *range(size - size // 4, size)]
            self.sites[depots] = 0
            demands = rng.integers(1, 10, size)
            capacity = 4 + int(demands[self.sites > 0].sum()) // len(depots)
            self.routes = Routes(depots, demands, capacity)
        self.instance = tour_instance(self.distance, self.sites, self.routes)
        self.start = successors_of(rng.permutation(size).tolist())

    def score(self, successors):
        cities, excess, load = cities_of(successors), 0, 0
        for city in [*cities[1:], 0] if self.routes else []:
            if city in self.routes.depots:
                excess, load = excess + max(0, load - self.routes.capacity), 0
            else:
                load += self.routes.demands[city]
        return excess, distance_between(self.distance, self.sites, self.sites[successors]).sum()

    def search(self, name=USUAL, **options):
        result = search_tour(self.instance, name, **{"seed": 1, **options})
        assert result.violation == self.score(result.values)[0]
        return result


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", OPERATORS)
def test_every_move_is_one_of_the_operator(name, kind):
    case = Case(kind, 12)
    moves = case.search(name, start=case.start, iterations=30, check=True).audited_moves
    assert moves
    for before, after in moves[:: 1 + len(moves) // 25]:
        neighbours = list(OPERATORS[name](before))
        turned = successors_of(cities_of(after)[::-1])
        assert after in neighbours or (case.symmetric and turned in neighbours)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", OPERATORS)
def test_deltas_are_exact_at_every_size(name, kind):
    for size in (1, 2, 3, 4, 5, 6, 7, 9, 40):
        case = Case(kind, size, seed=size)
        result = case.search(name, start=case.start, effort=40_000, check=True)
        assert case.score(result.values) <= case.score(case.start)


@pytest.mark.parametrize("name", [USUAL, "segment_insertion"])
def test_deltas_are_exact_on_a_tour_of_many_blocks(name):
    case = Case("symmetric", 700)
    result = case.search(name, start=case.start, effort=3_000_000, check=True)
    assert case.score(result.values)[1] < case.score(case.start)[1] / 2


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", [USUAL, "two_opt", "one_city", "swap"])
def test_small_problems_reach_the_optimum(name, kind):
    for size in range(1, 8):
        case = Case(kind, size, seed=size)
        tours = (successors_of([0, *rest]) for rest in permutations(range(1, size)))
        result = case.search(name, start=case.start, iterations=1500)
        assert case.score(result.values) == min(map(case.score, tours))


def test_descent_leaves_no_improving_two_opt_move_when_all_cities_are_candidates():
    for seed in range(20):
        case = Case("symmetric", 6, seed)
        result = case.search("two_opt", start=case.start, strategy="descent")
        neighbours = OPERATORS["two_opt"](result.values)
        assert all(case.score(tour) >= case.score(result.values) for tour in neighbours)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("limit", [{"effort": 300_000}, {"iterations": 100}])
def test_a_seed_repeats_even_across_threads(kind, limit):
    case, results = Case(kind, 150), []
    lifted(USUAL)
    threads = [
        threading.Thread(target=lambda: results.append(case.search(**limit))) for _ in range(2)
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    first, second = results
    assert first.values == second.values
    assert (first.effort, first.moves) == (second.effort, second.moves)
    assert case.search(seed=2, **limit).moves != first.moves


@pytest.mark.parametrize("kind", KINDS)
def test_effort_is_spent_and_barely_exceeded(kind):
    assert 500_000 <= Case(kind, 100).search(effort=500_000).effort < 525_000


def test_an_interrupt_in_the_report_comes_through():
    def interrupt(objective, violation):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        Case("symmetric", 60).search(report=interrupt)


def test_the_trace_falls_to_the_result():
    case = Case("symmetric", 300)
    result = case.search(start=case.start, effort=2_000_000)
    times, costs = zip(*result.trace, strict=True)
    assert list(times) == sorted(times)
    assert list(costs) == sorted(set(costs), reverse=True)
    assert (costs[0], costs[-1]) == (case.score(case.start)[1], case.score(result.values)[1])


def test_without_time_the_start_comes_back():
    case = Case("symmetric", 30)
    assert case.search(start=case.start, deadline=time.monotonic()).values == case.start


@pytest.mark.parametrize("name", [USUAL, "one_city"])
def test_cities_at_the_same_point(name):
    corners = np.array([[0.0, 0], [0, 10], [10, 10], [10, 0]])
    for points, length in ((np.zeros((200, 2)), 0), (np.tile(corners, (50, 1)), 40)):
        assert solved(tour_instance(Metric("EUC_2D", points)), name, iterations=200) == (0, length)


def test_the_initial_tour_is_short_and_keeps_to_a_loose_capacity():
    case = Case("symmetric", 1000)
    # A shortest tour of n random points in the unit square is about 0.7124 sqrt(n) long.
    assert case.score(TourProblem(case.distance).greedy(0))[1] < 1.35 * 712.4 * 1000**0.5
    case = Case("routes", 100)
    case.routes = Routes(case.routes.depots, case.routes.demands, 2 * case.routes.capacity)
    assert case.score(TourProblem(case.distance, case.sites, case.routes).greedy(0))[0] == 0


@pytest.mark.parametrize(
    ("file", "optimum"),
    [
        ("berlin52.tsp", 7542),
        ("att48.tsp", 10628),
        ("ulysses22.tsp", 7013),
        ("bays29.tsp", 2020),
        ("a280.tsp", 2579),
        ("br17.atsp", 39),
        ("ftv33.atsp", 1286),
    ],
)
def test_published_optima(shared_data, file, optimum):
    instance = tour_instance(read_instance(shared_data / "tsplib" / file)["distance"])
    assert solved(instance, effort=20_000_000) == (0, optimum)


@pytest.mark.parametrize("name", [USUAL, "two_opt"])
@pytest.mark.parametrize(("file", "optimum"), [("E-n22-k4.vrp", 375), ("A-n32-k5.vrp", 784)])
def test_published_optima_of_routes(shared_data, file, optimum, name):
    data = read_instance(shared_data / "cvrplib" / file)
    sites = np.array([*range(data["n"]), *[0] * 7])
    routes = Routes(np.flatnonzero(sites == 0), data["demand"][sites], data["capacity"])
    instance = tour_instance(data["distance"], sites, routes)
    assert solved(instance, name, effort=20_000_000) == (0, optimum)
