"""Weights, mending, `relax` and proofs, as a user meets them."""

import subprocess
import sys

import pytest
from support.engines import instance_of, matrix, moves_of
from support.specs import write_spec

import pynoodle

KNAPSACK = """
domain item = 1..12. parameter weight[item]. parameter worth[item]. variable take[item] in 0..1.
constraint fits: sum(I in item, weight[I] * take[I]) =< 200.
maximise sum(I in item, worth[I] * take[I]).
"""
ITEMS = {"weight": matrix(13, 1, False)[0, 1:], "worth": matrix(13, 2, False)[0, 1:]}
FREE = "neighbourhood(free) :- variable(take, _, T), relax(T)."


def best_worth():
    best = {0: 0}
    for weight, worth in zip(*ITEMS.values(), strict=True):
        for used, gained in list(best.items()):
            if used + weight <= 200:
                best[used + weight] = max(best.get(used + weight, 0), gained + worth)
    return max(best.values())


def test_the_neighbours_of_relax_are_the_completions():
    instance = instance_of("variable x[1..3] in 0..1.")
    body = "variable(x, 3, B), relax(B), variable(x, 1, A), relax(A), relax(B)"
    assert moves_of(instance, body, [0, 0, 0]) == [(1, 0, 0), (0, 0, 1), (1, 0, 1)]
    assert moves_of(instance, body + ", ensuring(x[1] = x[3])", [0, 0, 0]) == [(1, 0, 1)]


def test_a_set_is_relaxed_whole():
    instance = instance_of("variable s[1..2] in subsets(1..2).")
    found = moves_of(instance, "variable(s, 2, S), relax(S)", [1, 0, 0, 0])
    assert found == [(1, 0, 0, 1), (1, 0, 1, 0), (1, 0, 1, 1)]


@pytest.mark.parametrize("strategy", ["large-neighbourhood", "operators-only"])
def test_an_operator_that_frees_one_variable_frees_as_many_as_it_needs(tmp_path, strategy):
    problem = pynoodle.load(write_spec(tmp_path, KNAPSACK))
    first, second = (
        problem.solve(ITEMS, problem.operators(source=FREE), strategy=strategy, iterations=50_000)
        for _ in range(2)
    )
    assert (first.objective, first.feasible) == (best_worth(), True)
    assert (first.solution, first.credit) == (second.solution, second.credit)
    assert (first.credit[0]["component"], first.credit[0]["operator"]) == ("CP-SAT repair", "free")


def test_a_proof_ends_the_search(tmp_path):
    solution = pynoodle.load(write_spec(tmp_path, KNAPSACK)).solve(ITEMS, iterations=10**8)
    assert (solution.objective, solution.proven_optimal) == (best_worth(), True)


def test_the_native_strategy_never_starts_cp_sat(tmp_path):
    spec = write_spec(
        tmp_path,
        "variable x[1..9] in 0..9. constraint c: sum(x) = 31. minimise x[1] * x[2] - x[3].",
    )
    code = (
        "import sys, pynoodle; problem = pynoodle.load(sys.argv[1]);"
        "print(problem.solve({}, strategy='native', iterations=10**5).objective,"
        " 'ortools' in sys.modules or bool(pynoodle._search.cp_sat._HELPERS.idle))"
    )
    assert subprocess.check_output([sys.executable, "-c", code, spec], text=True) == "-9 False\n"


@pytest.mark.parametrize(
    ("constraint", "best"),
    [
        ("sum(I in 1..4, I * x[I]) = 21", 11),
        ("table(x, rows)", 12),
        ("regular(x, step, 1, [1])", 15),
    ],
    ids=["linear", "table", "regular"],
)
def test_a_move_that_breaks_a_kept_constraint_is_mended(tmp_path, constraint, best):
    model = f"""
    parameter rows[I in 1..3, J in 1..4] = I.
    parameter step[S in 1..5, V in 0..4] = (S - 1 + V) mod 5 + 1.
    variable x[1..4] in 0..4. constraint c: {constraint}. maximise sum(x)."""
    problem = pynoodle.load(write_spec(tmp_path, model, keep=["c"]))
    one = problem.operators(
        source="neighbourhood(one) :- variable(_, T), constant(0..4, D), set(T, D)."
    )
    solution = problem.solve({}, one, strategy="operators-only", iterations=5000, check=True)
    assert (solution.feasible, solution.objective) == (True, best)
