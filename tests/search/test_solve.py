"""Solving, against brute force."""

import itertools
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from support.engines import EXPERIMENTS, is_tour, matrix
from support.moves import coloured_graph
from support.specs import write_spec

import pynoodle
from pynoodle._model.strategies import STRATEGIES

KNAPSACK = """
parameter n. domain item = 1..n. parameter weight[item]. parameter worth[item].
variable take[item] in 0..1.
constraint fits: sum(I in item, weight[I] * take[I]) =< 150.
maximise sum(I in item, worth[I] * take[I]).
"""
ITEMS = {"n": 9, "weight": matrix(10, 1, False)[0, 1:], "worth": matrix(10, 2, False)[0, 1:]}
QAP = {"n": 6, "flow": matrix(6, 3, False), "distance": matrix(6, 4)}
SEARCHES = [strategy for strategy in STRATEGIES if strategy != "descent"]
# For these an iteration is a little effort, and one call of CP-SAT takes many.
BY_CP_SAT = ("large-neighbourhood", "cp-sat", "cp-sat-portfolio")


@cache
def shipped(name):
    return pynoodle.load(EXPERIMENTS / f"{name}.yaml")


def best_knapsack():
    choices = np.array(list(itertools.product([0, 1], repeat=9)))
    return (choices @ ITEMS["worth"])[choices @ ITEMS["weight"] <= 150].max()


def best_assignment():
    orders = itertools.permutations(range(6))
    return min((QAP["flow"] * QAP["distance"][np.ix_(p, p)]).sum() for p in orders)


def iterations(strategy):
    if strategy in BY_CP_SAT:
        return 5_000_000 if strategy.startswith("cp-sat") else 300_000
    return 300 if strategy in ("tabu", "iterated") else 20_000


@pytest.mark.parametrize("strategy", SEARCHES)
def test_each_strategy_minimises_and_maximises(tmp_path, strategy):
    options = {"strategy": strategy, "iterations": iterations(strategy)}
    assert shipped("qap").solve(QAP, **options).objective == best_assignment()
    solution = pynoodle.load(write_spec(tmp_path, KNAPSACK)).solve(ITEMS, **options)
    assert (solution.objective, solution.feasible) == (best_knapsack(), True)
    assert solution.objective == ITEMS["worth"] @ solution.solution["take"] == solution.trace[-1][1]


@pytest.mark.parametrize("symmetric", [True, False])
@pytest.mark.parametrize("strategy", [name for name in SEARCHES if not name.startswith("cds")])
def test_each_strategy_finds_the_shortest_tour(strategy, symmetric):
    costs = matrix(7, 5, symmetric)
    orders = ((0, *rest, 0) for rest in itertools.permutations(range(1, 7)))
    best = min(sum(costs[leg] for leg in itertools.pairwise(order)) for order in orders)
    data = {"n": 7, "distance": costs}
    solution = shipped("tsp").solve(data, strategy=strategy, iterations=iterations(strategy))
    assert (solution.objective, is_tour(solution.solution["next"])) == (best, True)


@pytest.mark.parametrize("strategy", SEARCHES)
def test_each_strategy_places_queens(strategy):
    queens = shipped("queens").solve(12, strategy=strategy, iterations=10**6).solution["queen"]
    for step in (-1, 0, 1):
        assert len({column + step * row for row, column in enumerate(queens)}) == 12


@pytest.mark.parametrize("engine", ["native", "prolog"])
def test_descent_ends_at_a_local_optimum(engine):
    problem = shipped("qap")
    solution = problem.solve(QAP, strategy="descent", engine=engine, iterations=10**6)
    instance = problem.instance(QAP)
    around = problem.neighbours(instance, solution, problem.operators())
    assert min(problem.evaluate(instance, n).objective for n in around) >= solution.objective
    assert solution.objective < solution.initial_objective


@pytest.mark.parametrize("seed", range(3))
def test_colouring_reaches_the_chromatic_number(seed):
    instance, edges, _ = coloured_graph(seed, 7, 5)
    proper = (
        max(values)
        for values in itertools.product(range(1, 5), repeat=7)
        if all(values[a] != values[b] for a, b in edges)
    )
    solution = shipped("colouring").solve(instance, iterations=2000, parameters={"colours": 7})
    assert (solution.objective, solution.feasible) == (min(proper), True)


def test_a_target_ends_the_search(tmp_path):
    knapsack = pynoodle.load(write_spec(tmp_path, KNAPSACK))
    for problem, data, best in (
        (shipped("qap"), QAP, best_assignment),
        (knapsack, ITEMS, best_knapsack),
    ):
        solution = problem.solve(data, target=int(best()), iterations=10**7)
        assert solution.objective == best()
        assert solution.moves_evaluated < 10**6


@pytest.mark.parametrize(
    ("name", "file"),
    [
        ("tsp", "small.tsp"),
        ("cvrp", "small.vrp"),
        ("qap", "race-a.dat"),
        ("colouring", "race-a.col"),
        ("ttp", "holdout.txt"),
    ],
)
def test_iterations_make_a_run_repeatable_and_more_jobs_do_no_harm(name, file):
    path = EXPERIMENTS / "instances" / name / file
    one, first, second = (shipped(name).solve(path, iterations=300, jobs=j) for j in (1, 3, 3))
    assert (first.solution, first.moves_evaluated) == (second.solution, second.moves_evaluated)
    assert first.moves_evaluated > one.moves_evaluated
    assert not one.feasible or (first.feasible and first.objective <= one.objective)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_start_is_never_made_worse(strategy):
    start = shipped("qap").solve(QAP, iterations=20_000)
    solution = shipped("qap").solve(QAP, start=start, strategy=strategy, iterations=20)
    assert solution.objective == solution.initial_objective == best_assignment()


def test_infeasibility_is_claimed_only_when_proven(tmp_path):
    unproven = shipped("queens").solve(3, iterations=100, strategy="annealing")
    assert (unproven.feasible, unproven.proven_infeasible) == (False, False)
    assert shipped("queens").solve(3, iterations=10_000).proven_infeasible
    kept = pynoodle.load(write_spec(tmp_path, "queens", penalise=[])).solve(3, iterations=100)
    assert (kept.feasible, kept.proven_infeasible) == (False, True)


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize(
    ("model", "best"),
    [
        ("variable x in -20..20. minimise abs(x - 7).", 0),
        ("variable x[1..3] in 5..5. maximise sum(x).", 15),
        ("variable x[1..0] in 0..1. minimise sum(x) + 2.", 2),
        ("variable x[1..3] in 0..1.", 0),
        ("variable x[1..3] in -4..4. constraint c: all_different(x). minimise max(x).", -2),
        (
            "variable x[1..2] in 0..3. variable top in 0..9."
            " constraint c: x[1] + x[2] + 2 =< top. minimise 2 * top - x[1].",
            4,
        ),
    ],
    ids=["scalar", "one value", "no variables", "no goal", "negative values", "two arrays"],
)
def test_unusual_models(tmp_path, strategy, model, best):
    solution = pynoodle.load(write_spec(tmp_path, model)).solve(
        {}, strategy=strategy, iterations=5000
    )
    assert solution.feasible
    assert solution.objective == best or (strategy == "descent" and "top" in model)


def test_steps_find_a_value_in_a_very_wide_domain(tmp_path):
    model = "variable x[1..3] in 0..1000000000. minimise sum(I in 1..3, abs(x[I] - 12345678 * I))."
    solution = pynoodle.load(write_spec(tmp_path, model)).solve({}, iterations=1_000_000, target=0)
    assert solution.solution == {"x": [12345678, 24691356, 37037034]}


def test_a_recurrence_whose_intervals_grow_but_whose_values_do_not(tmp_path):
    cases = Path(__file__).parent.parent / "cases"
    problem = pynoodle.load(write_spec(tmp_path, (cases / "false-overflow.pl").read_text()))
    solution = problem.solve(cases / "false-overflow.json", iterations=2000)
    assert solution.feasible
    assert 930 <= solution.objective < solution.initial_objective


def test_a_tiny_instance_ends_at_its_proven_optimum():
    found = shipped("qap").solve(QAP, time_limit=600)
    assert (found.objective, found.proven_optimal) == (best_assignment(), True)
