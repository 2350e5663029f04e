"""Circuits are recognised by structure, and operators lifted by behaviour."""

import itertools

import pytest
from support.engines import (
    ANY_SWAP,
    EVEN_SWAP,
    EXPERIMENTS,
    instance_of,
    matrix,
    operator_of,
    shipped_operators,
    tsp,
)
from support.specs import write_spec
from support.tour_operators import successors_of

import pynoodle
from pynoodle._search.circuit import circuit_of

HEAD = "parameter n. domain d = 0..n - 1. parameter c[d, d]. variable to[d] in d. "
COST = " minimise sum(I in d, c[I, to[I]])."
CIRCUIT = "constraint all_diff_next: circuit(to)."
TWO_OPT = shipped_operators("tsp")["two_opt"].source
FIXPOINT = (EXPERIMENTS / "paper" / "two_opt_fixpoint.pl").read_text()
ONE_CITY = """
neighbourhood(odd) :-
    variable(Here, City), value(Before, Here), value(City, After),
    value(Host, There), Host \\= City, Host \\= Before, variable(_, Idle), Idle = Host,
    set(Host, Here), set(City, There), set(Before, After).
"""


def lifting(instance, source):
    return circuit_of(instance).lifting(operator_of(instance, source).body)


def length(costs, order):
    return sum(costs[a, b] for a, b in itertools.pairwise([*order, order[0]]))


@pytest.mark.parametrize(
    ("rest", "worth"),
    [
        (CIRCUIT + COST, lambda total, back: total),
        (CIRCUIT + " minimise 7 + sum(I in d, 2 * c[to[I], I]).", lambda total, back: 7 + 2 * back),
        (CIRCUIT + " maximise sum(I in d, c[I, to[I]] - 60).", lambda total, back: total - 420),
        (
            "derived at[I in d] = if(I = 0, 3, to[at[I - 1]]). constraint once: all_different(at)."
            " constraint all_diff_next: all_different(I in d, to[I])." + COST,
            lambda total, back: total,
        ),
    ],
    ids=["circuit", "scaled and backwards", "maximised", "walk"],
)
def test_other_spellings_are_lifted_and_solved(tmp_path, rest, worth):
    problem, costs = pynoodle.load(write_spec(tmp_path, HEAD + rest)), matrix(7, 1, False)
    orders = [(0, *others) for others in itertools.permutations(range(1, 7))]
    best = (max if "maximise" in rest else min)(
        worth(length(costs, order), length(costs.T, order)) for order in orders
    )
    operators = problem.operators(source=TWO_OPT + ONE_CITY)
    solution = problem.solve({"n": 7, "c": costs}, operators, iterations=2000, check=True)
    assert all(path.startswith("lifted") for path in solution.paths.values())
    assert (solution.objective, solution.feasible, solution.trace[-1][1]) == (best, True, best)


@pytest.mark.parametrize(
    "rest",
    [
        "constraint c: all_different(to)." + COST,
        "derived at[I in d] = if(I = 0, 0, to[at[I - 1]]). constraint c: all_different(at)." + COST,
        "constraint c: all_different(to). constraint e: forall(I in d, to[I] \\= I)." + COST,
    ],
    ids=["permutation", "open path", "derangement"],
)
def test_what_is_no_circuit(rest):
    assert circuit_of(instance_of(HEAD + rest, n=6, c=matrix(6))) is None


@pytest.mark.parametrize(
    "rest",
    [
        CIRCUIT + " minimise max(I in d, c[I, to[I]]).",
        CIRCUIT + " minimise sum(I in d, c[I, to[to[I]]]).",
    ],
    ids=["bottleneck", "second successor"],
)
def test_a_cost_that_is_no_sum_of_arcs_takes_the_general_path(rest):
    assert lifting(instance_of(HEAD + rest, n=6, c=matrix(6)), TWO_OPT) is None


@pytest.mark.parametrize("strategy", ["auto", "operators-only"])
@pytest.mark.parametrize(
    ("more", "holds", "extra"),
    [
        (" constraint early: to[0] < 3." + COST, lambda to: to[0] < 3, lambda to: 0),
        (" constraint apart: to[to[1]] = 5." + COST, lambda to: to[to[1]] == 5, lambda to: 0),
        (COST[:-1] + " + 9 * to[2] * to[3].", lambda to: True, lambda to: 9 * to[2] * to[3]),
    ],
    ids=["bound", "second successor", "product in the objective"],
)
def test_one_more_constraint_leaves_operators_lifted(tmp_path, more, holds, extra, strategy):
    problem, costs = pynoodle.load(write_spec(tmp_path, HEAD + CIRCUIT + more)), matrix(7, 2)
    orders = [(0, *others) for others in itertools.permutations(range(1, 7))]
    tours = {order: successors_of(order) for order in orders}
    best = min(length(costs, order) + extra(to) for order, to in tours.items() if holds(to))
    operators, data = problem.operators(source=TWO_OPT + ONE_CITY), {"n": 7, "c": costs}
    solution = problem.solve(data, operators, iterations=5000, check=True, strategy=strategy)
    assert all(path.startswith("lifted") for path in solution.paths.values())
    assert (solution.objective, solution.feasible) == (best, True)


def test_spelling_does_not_matter_to_lifting():
    instance = tsp(30)
    two_opt, one_city = (lifting(instance, op.source) for op in shipped_operators("tsp").values())
    assert two_opt and one_city and two_opt != one_city
    assert lifting(instance, FIXPOINT).patterns == two_opt.patterns
    assert lifting(instance, ONE_CITY).patterns == one_city.patterns


@pytest.mark.parametrize(
    "source",
    [
        EVEN_SWAP,
        ANY_SWAP,
        ONE_CITY.replace("Idle = Host", "Here < There"),
        ONE_CITY.replace("Idle = Host", "Here < 25"),
        ONE_CITY.replace("Idle = Host", "Here < 5 * 5"),
    ],
    ids=["parity", "breaks tours", "by number", "large number", "computed number"],
)
def test_what_no_pattern_describes_is_not_lifted(source):
    assert lifting(tsp(30), source) is None
